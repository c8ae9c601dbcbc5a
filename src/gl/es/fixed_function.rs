//! What only OpenGL ES 1 has of the fixed functions: OES_draw_texture, and the coordinates of OES_texture_cube_map.

use patina_image::clamp_unit;
use patina_render::{MAX_SIZE, MAX_TEXTURE_UNITS, Rect};
use patina_shader::attribute::{POSITION, TEX_COORD};

use crate::gl::prelude::*;
use crate::gl::state::State;
use crate::gl::state::parameters::{self};
use crate::gl::vertex::Attribute;

/// The coordinates that GL_TEXTURE_GEN_STR_OES stands for.
const GENERATED: [GLenum; 3] = [GL_S, GL_T, GL_R];

fn check_generator(coordinate: GLenum, name: GLenum) -> GlResult {
    one_of(coordinate, &[GL_TEXTURE_GEN_STR_OES])?;
    if name == GL_TEXTURE_GEN_MODE { Ok(()) } else { Err(parameters::unknown(name)) }
}

/// Exchanges the state that a texture rectangle goes round.
fn exchange_geometry_state(first: &mut State, second: &mut State) {
    use std::mem::swap;
    swap(&mut first.matrices, &mut second.matrices);
    swap(&mut first.transform, &mut second.transform);
    swap(&mut first.tex_gen, &mut second.tex_gen);
    swap(&mut first.polygon, &mut second.polygon);
    swap(&mut first.lighting.enabled, &mut second.lighting.enabled);
    swap(&mut first.viewport.area, &mut second.viewport.area);
}

impl State {
    /// ES 1 lacks the mode with which desktop OpenGL starts.
    pub(in crate::gl) fn start_with_reflections(&mut self) {
        let generators = self.tex_gen.iter_mut().flat_map(|unit| &mut unit.0[..GENERATED.len()]);
        generators.for_each(|generator| generator.mode = GL_REFLECTION_MAP);
    }
}

impl Context {
    pub fn tex_gen_oes<T: Number>(&mut self, coordinate: GLenum, name: GLenum, mode: T) -> GlResult {
        check_generator(coordinate, name)?;
        let mode = one_of(mode, &[GL_NORMAL_MAP, GL_REFLECTION_MAP])?;
        GENERATED.iter().try_for_each(|&coordinate| self.tex_gen(coordinate, name, mode))
    }

    pub fn es_tex_gen_value(&self, coordinate: GLenum, name: GLenum) -> GlResult<Value> {
        check_generator(coordinate, name)?;
        self.tex_gen_value(GL_S, name)
    }

    pub(in crate::gl) fn generate_cube_coordinates(&mut self, enabled: bool) -> GlResult {
        let unit = self.coordinate_unit()?;
        self.state.tex_gen[unit].0[..GENERATED.len()].iter_mut().for_each(|generator| generator.enabled = enabled);
        self.changed(Dirty::COORDINATES)
    }

    /// Draws two triangles, with the state that would move, light, clip or cull them put aside.
    pub fn draw_tex_oes<T: Number>(&mut self, x: T, y: T, z: T, width: T, height: T) -> GlResult {
        let [x, y, z, width, height] = [x, y, z, width, height].map(T::to_f32);
        require!(width > 0.0 && height > 0.0, invalid_value, "a size of {width}×{height} is not positive");
        let mut plain = State::default();
        plain.viewport.area = Rect { x: 0, y: 0, width: MAX_SIZE as i32, height: MAX_SIZE as i32 };
        // The projection gives the depth, which leaves the distance for fog at zero.
        let scale = 2.0 / MAX_SIZE as f32;
        let depth = 2.0 * clamp_unit(z) - 1.0;
        let columns = [[scale, 0.0, 0.0, 0.0], [0.0, scale, 0.0, 0.0], [0.0; 4], [-1.0, -1.0, depth, 1.0]];
        plain.matrices.projection.top = bytemuck::cast(columns);
        let current = *self.immediate.current();

        exchange_geometry_state(&mut self.state, &mut plain);
        self.dirty = Dirty::all();
        let drawn = self.draw_cropped([x, y], [width, height]);
        exchange_geometry_state(&mut self.state, &mut plain);
        self.dirty = Dirty::all();
        let mut slots = TEX_COORD..TEX_COORD + MAX_TEXTURE_UNITS as u8;
        slots.try_for_each(|slot| self.set_attribute(Attribute::new(slot, current[usize::from(slot)]))).and(drawn)
    }

    pub fn draw_tex_v_oes<T: Number>(&mut self, [x, y, z, width, height]: [T; 5]) -> GlResult {
        self.draw_tex_oes(x, y, z, width, height)
    }

    fn draw_cropped(&mut self, [x, y]: [f32; 2], [width, height]: [f32; 2]) -> GlResult {
        let crops: [_; MAX_TEXTURE_UNITS] = std::array::from_fn(|unit| self.crop_rectangle(unit));
        self.begin(GL_TRIANGLE_STRIP)?;
        let emitted = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].into_iter().try_for_each(|[right, up]| {
            for (slot, crop) in (TEX_COORD..).zip(crops) {
                let Some([s, t, across, upwards]) = crop else { continue };
                self.set_attribute(Attribute::new(slot, [s + right * across, t + up * upwards]))?;
            }
            self.set_attribute(Attribute::new(POSITION, [x + right * width, y + up * height]))
        });
        emitted.and(self.end()).and(self.flush_geometry())
    }

    /// The top of the current matrix stack.
    pub fn current_matrix_value(&mut self) -> GlResult<Value> {
        self.state_value(match self.state.transform.matrix_mode {
            GL_MODELVIEW => GL_MODELVIEW_MATRIX,
            GL_PROJECTION => GL_PROJECTION_MATRIX,
            _ => GL_TEXTURE_MATRIX,
        })
    }
}
