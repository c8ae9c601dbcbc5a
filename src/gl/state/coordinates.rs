//! Generating texture coordinates (2.1 §2.11.4).

use patina_render::{CoordinateSet, IDENTITY, TexGen};

use super::State;
use super::matrix::{MatrixStack, transform_plane};
use super::parameters::{self, Parameters};
use crate::gl::prelude::*;

#[derive(Clone, Copy)]
pub struct Generator {
    pub enabled: bool,
    pub mode: GLenum,
    pub object_plane: [f32; 4],
    pub eye_plane: [f32; 4],
}

/// For s, t, r and q.
#[derive(Clone, Copy)]
pub struct TexGenUnit(pub [Generator; 4]);

impl Default for TexGenUnit {
    fn default() -> TexGenUnit {
        let planes = [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0; 4], [0.0; 4]];
        TexGenUnit(planes.map(|plane| Generator {
            enabled: false,
            mode: GL_EYE_LINEAR,
            object_plane: plane,
            eye_plane: plane,
        }))
    }
}

impl Generator {
    fn active(&self) -> Option<TexGen> {
        self.enabled.then_some(match self.mode {
            GL_OBJECT_LINEAR => TexGen::ObjectLinear(self.object_plane),
            GL_EYE_LINEAR => TexGen::EyeLinear(self.eye_plane),
            GL_SPHERE_MAP => TexGen::SphereMap,
            GL_REFLECTION_MAP => TexGen::ReflectionMap,
            _ => TexGen::NormalMap,
        })
    }
}

impl State {
    /// The sets of texture coordinates that do not simply pass through.
    pub fn coordinate_sets(&self) -> Vec<CoordinateSet> {
        let set = |(unit, (generators, stack)): (usize, (&TexGenUnit, &MatrixStack))| {
            let matrix = (stack.top != IDENTITY).then_some(stack.top);
            let is_changed = matrix.is_some() || generators.0.iter().any(|generator| generator.enabled);
            is_changed.then(|| CoordinateSet {
                unit: unit as u8,
                generate: generators.0.each_ref().map(Generator::active),
                matrix,
            })
        };
        self.tex_gen.iter().zip(&self.matrices.texture).enumerate().filter_map(set).collect()
    }
}

fn coordinate_index(coordinate: GLenum) -> GlResult<usize> {
    numbered(coordinate, GL_S, 4).ok_or_else(|| invalid_enum!("{} is not a texture coordinate", Enum(coordinate)))
}

impl Context {
    pub fn tex_gen<T: Number>(&mut self, coordinate: GLenum, name: GLenum, value: T) -> GlResult {
        self.with_one_value(name, value, |gl, values| gl.set_tex_gen(coordinate, name, values))
    }

    pub fn set_tex_gen(&mut self, coordinate: GLenum, name: GLenum, values: Parameters) -> GlResult {
        let unit = self.coordinate_unit()?;
        let index = coordinate_index(coordinate)?;
        let has_cube_modes = self.has(V1_3 | ARB_TEXTURE_CUBE_MAP | EXT_TEXTURE_CUBE_MAP | NV_TEXGEN_REFLECTION);
        let generator = &mut self.state.tex_gen[unit].0[index];
        match name {
            GL_TEXTURE_GEN_MODE => {
                let mode = values[0].to_enum();
                let coordinates = match mode {
                    GL_OBJECT_LINEAR | GL_EYE_LINEAR => 4,
                    GL_REFLECTION_MAP | GL_NORMAL_MAP if has_cube_modes => 3,
                    GL_SPHERE_MAP => 2,
                    _ => 0,
                };
                require!(index < coordinates, invalid_enum, "{} cannot generate {}", Enum(mode), Enum(coordinate));
                generator.mode = mode;
            }
            GL_OBJECT_PLANE => generator.object_plane = values,
            GL_EYE_PLANE => {
                generator.eye_plane = transform_plane(&self.state.matrices.model_view.top, values.map(f64::from))
            }
            _ => return Err(parameters::unknown(name)),
        }
        self.changed(Dirty::COORDINATES)
    }

    pub fn tex_gen_value(&self, coordinate: GLenum, name: GLenum) -> GlResult<Value> {
        let generator = &self.state.tex_gen[self.coordinate_unit()?].0[coordinate_index(coordinate)?];
        match name {
            GL_TEXTURE_GEN_MODE => Ok(generator.mode.into()),
            GL_OBJECT_PLANE => Ok(generator.object_plane.into()),
            GL_EYE_PLANE => Ok(generator.eye_plane.into()),
            _ => Err(parameters::unknown(name)),
        }
    }
}
