//! Clip planes, the scaling of normals and the viewport (2.1 §2.11, §2.12).

use crate::gl::prelude::*;
use crate::render::{MAX_CLIP_PLANES, Rect};

#[derive(Clone)]
pub struct TransformGroup {
    pub matrix_mode: GLenum,
    pub normalize: bool,
    pub rescale_normal: bool,
    pub depth_clamp: bool,
    /// In eye coordinates.
    pub clip_planes: [[f32; 4]; MAX_CLIP_PLANES],
    pub clip_enabled: [bool; MAX_CLIP_PLANES],
}

impl Default for TransformGroup {
    fn default() -> TransformGroup {
        TransformGroup {
            matrix_mode: GL_MODELVIEW,
            normalize: false,
            rescale_normal: false,
            depth_clamp: false,
            clip_planes: Default::default(),
            clip_enabled: Default::default(),
        }
    }
}

#[derive(Clone)]
pub struct ViewportGroup {
    pub area: Rect,
    pub depth_range: [f32; 2],
}

impl Default for ViewportGroup {
    fn default() -> ViewportGroup {
        ViewportGroup { area: Rect::default(), depth_range: [0.0, 1.0] }
    }
}
