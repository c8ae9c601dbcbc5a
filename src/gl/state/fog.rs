//! Fog and the colour sum (2.1 §3.9, §3.10).

use crate::gl::prelude::*;
use crate::render::Color;

#[derive(Clone)]
pub struct FogGroup {
    pub enabled: bool,
    pub color_sum: bool,
    pub mode: GLenum,
    pub source: GLenum,
    pub color: Color,
    pub index: f32,
    pub density: f32,
    pub start: f32,
    pub end: f32,
}

impl Default for FogGroup {
    fn default() -> FogGroup {
        FogGroup {
            enabled: false,
            color_sum: false,
            mode: GL_EXP,
            source: GL_FRAGMENT_DEPTH,
            color: [0.0; 4],
            index: 0.0,
            density: 1.0,
            start: 0.0,
            end: 1.0,
        }
    }
}
