//! The current raster position (2.1 §2.13).

use patina_image::clamp_unit;
use patina_render::{MAX_TEXTURE_UNITS, WindowVertex};
use patina_shader::attribute::{COLOR, FOG, SECONDARY_COLOR, TEX_COORD};

use crate::gl::prelude::*;
use crate::gl::vertex::{INDEX, ORIGIN, padded, routed_values};

#[derive(Clone, Copy)]
pub struct RasterPosition {
    /// In a colour-index context, the first component of the colour is the index.
    pub vertex: WindowVertex,
    pub valid: bool,
}

impl Default for RasterPosition {
    fn default() -> RasterPosition {
        let tex_coords = [ORIGIN; MAX_TEXTURE_UNITS];
        let vertex = WindowVertex { position: ORIGIN, color: [1.0; 4], secondary_color: ORIGIN, fog: 0.0, tex_coords };
        RasterPosition { vertex, valid: true }
    }
}

impl Context {
    pub fn raster_pos_n<T: Number, const N: usize>(&mut self, position: [T; N]) -> GlResult {
        self.transform_raster_position(padded(position.map(T::to_f32)))
    }

    pub fn window_pos_n<T: Number, const N: usize>(&mut self, position: [T; N]) -> GlResult {
        self.place_raster_position(padded(position.map(T::to_f32)));
        Ok(())
    }

    pub fn window_pos_n_mesa<T: Number, const N: usize>(&mut self, position: [T; N]) -> GlResult {
        self.window_pos_n(position)
    }

    fn transform_raster_position(&mut self, position: [f32; 4]) -> GlResult {
        self.prepare_geometry()?;
        let current = routed_values(self.immediate.current(), self.is_color_index());
        let clips_sides = !self.state.transform.raster_position_unclipped;
        match self.renderer.transform_point(position, &current, clips_sides) {
            Some(vertex) => self.set_raster_position(vertex),
            None => self.state.raster_position.valid = false,
        }
        Ok(())
    }

    fn place_raster_position(&mut self, [x, y, z, w]: [f32; 4]) {
        let current = |slot: u8| self.immediate.current()[slot as usize];
        let [near, far] = self.state.viewport.depth_range;
        self.set_raster_position(WindowVertex {
            position: [x, y, near + clamp_unit(z) * (far - near), w],
            color: if self.is_color_index() { current(INDEX) } else { current(COLOR).map(clamp_unit) },
            secondary_color: current(SECONDARY_COLOR).map(clamp_unit),
            fog: if self.state.fog.uses_coordinate() { current(FOG)[0] } else { 0.0 },
            tex_coords: std::array::from_fn(|unit| current(TEX_COORD + unit as u8)),
        });
    }

    fn set_raster_position(&mut self, mut vertex: WindowVertex) {
        vertex.secondary_color[3] = 1.0;
        self.state.raster_position = RasterPosition { vertex, valid: true };
        self.feedback.hit(&vertex);
    }
}
