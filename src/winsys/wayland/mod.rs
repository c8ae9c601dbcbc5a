//! Showing frames on a Wayland compositor, through `wl_shm`.
//!
//! The program's `wl_display` belongs to libwayland, so that library makes the requests. Every object of ours is on an
//! event queue of ours: the program's dispatching never runs our code, nor ours the program's.

mod client;
mod compositor;
mod presenter;
mod window;

pub use compositor::Compositor;
pub use presenter::WaylandPresenter;
pub use window::{Window, WindowError};
