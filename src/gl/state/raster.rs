//! Points, lines, polygons and the scissor box (2.1 §3.3 to §3.5, §4.1.2).

use std::sync::Arc;

use crate::render::Rect;

#[derive(Clone, Default)]
pub struct ScissorGroup {
    pub enabled: bool,
    pub area: Rect,
}

impl ScissorGroup {
    pub fn active(&self) -> Option<Rect> {
        self.enabled.then_some(self.area)
    }
}

#[derive(Clone)]
pub struct Stipple(pub Arc<[u32; 32]>);

impl Default for Stipple {
    fn default() -> Stipple {
        Stipple(Arc::new([!0; 32]))
    }
}
