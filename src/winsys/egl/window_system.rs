//! What a session draws on.

use std::sync::Arc;

use crate::winsys::wayland::Compositor;
use crate::winsys::x11::Connection;

#[derive(Clone)]
pub enum WindowSystem {
    None,
    X11 { connection: Arc<Connection>, screen: usize },
    Wayland(Arc<Compositor>),
}
