//! Clip planes, the scaling of normals and the viewport (2.1 §2.11, §2.12).

use patina_image::clamp_unit;
use patina_render::{MAX_CLIP_PLANES, MAX_SIZE, NormalScaling, Rect};

use super::matrix::transform_plane;
use super::rectangle;
use crate::gl::prelude::*;

#[derive(Clone)]
pub struct TransformGroup {
    pub matrix_mode: GLenum,
    pub normalize: bool,
    pub rescale_normal: bool,
    pub depth_clamp: bool,
    pub raster_position_unclipped: bool,
    pub clip_origin: GLenum,
    pub clip_depth_mode: GLenum,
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
            raster_position_unclipped: false,
            clip_origin: GL_LOWER_LEFT,
            clip_depth_mode: GL_NEGATIVE_ONE_TO_ONE,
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

impl TransformGroup {
    pub fn normal_scaling(&self) -> NormalScaling {
        match (self.normalize, self.rescale_normal) {
            (true, _) => NormalScaling::Normalize,
            (false, true) => NormalScaling::Rescale,
            (false, false) => NormalScaling::None,
        }
    }

    /// A bit for each plane or distance that is enabled.
    pub fn enabled_distances(&self) -> u8 {
        self.clip_enabled.iter().rev().fold(0, |bits, &enabled| bits << 1 | u8::from(enabled))
    }

    pub fn enabled_planes(&self) -> Vec<[f32; 4]> {
        self.clip_planes
            .iter()
            .zip(self.clip_enabled)
            .filter_map(|(&plane, enabled)| enabled.then_some(plane))
            .collect()
    }
}

fn plane_index(plane: GLenum) -> GlResult<usize> {
    numbered(plane, GL_CLIP_PLANE0, MAX_CLIP_PLANES).ok_or_else(|| invalid_enum!("{} is not a clip plane", Enum(plane)))
}

impl Context {
    pub fn clip_plane(&mut self, plane: GLenum, equation: [f64; 4]) -> GlResult {
        let equation = transform_plane(&self.state.matrices.model_view.top, equation);
        self.dirty.assign(&mut self.state.transform.clip_planes[plane_index(plane)?], equation, Dirty::CLIP_PLANES)
    }

    pub fn clip_plane_value(&self, plane: GLenum) -> GlResult<Value> {
        Ok(self.state.transform.clip_planes[plane_index(plane)?].into())
    }

    pub fn clip_control(&mut self, origin: GLenum, depth_mode: GLenum) -> GlResult {
        one_of(origin, &[GL_LOWER_LEFT, GL_UPPER_LEFT])?;
        one_of(depth_mode, &[GL_NEGATIVE_ONE_TO_ONE, GL_ZERO_TO_ONE])?;
        self.dirty.assign(&mut self.state.transform.clip_origin, origin, Dirty::RASTER)?;
        self.dirty.assign(&mut self.state.transform.clip_depth_mode, depth_mode, Dirty::RASTER)
    }

    pub fn viewport(&mut self, x: i32, y: i32, width: i32, height: i32) -> GlResult {
        let area = rectangle(x, y, width.min(MAX_SIZE as i32), height.min(MAX_SIZE as i32))?;
        if let Some(surface) = self.draw_surface.clone() {
            surface.check_size([area.width as usize, area.height as usize], self);
        }
        self.dirty.assign(&mut self.state.viewport.area, area, Dirty::RASTER)
    }

    pub fn depth_range(&mut self, near: f64, far: f64) -> GlResult {
        let range = [near, far].map(|depth| clamp_unit(depth as f32));
        self.dirty.assign(&mut self.state.viewport.depth_range, range, Dirty::RASTER)
    }

    pub fn depth_rangef(&mut self, near: f32, far: f32) -> GlResult {
        self.depth_range(near.into(), far.into())
    }
}
