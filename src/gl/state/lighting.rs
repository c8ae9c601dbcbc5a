//! Lights and the light model (2.1 §2.14).

use patina_render::{Color, Light, Lighting, MAX_LIGHTS, Material};

use super::Choice;
use super::matrix::transform_point;
use super::parameters::{self, Parameters, within};
use crate::gl::prelude::*;

/// The greatest shininess and spot exponent.
pub const MAX_EXPONENT: f32 = 128.0;

/// A set of material properties of both faces: bit n stands for attribute `MATERIAL + n`.
pub type Properties = u16;

/// The first two properties of each face.
const AMBIENT_AND_DIFFUSE: Properties = 0b000011_000011;

#[derive(Clone)]
pub struct LightingGroup {
    pub enabled: bool,
    pub lights: [Light; MAX_LIGHTS],
    pub light_enabled: [bool; MAX_LIGHTS],
    pub ambient: Color,
    pub local_viewer: bool,
    pub two_sided: bool,
    pub color_control: GLenum,
    /// Front and back.
    pub materials: [Material; 2],
    pub color_material: bool,
    pub color_material_face: GLenum,
    /// The meaning is the set of properties that it and the face name.
    pub color_material_mode: Choice<Properties>,
    pub shade_model: GLenum,
    pub provoking_vertex: GLenum,
    pub clamps_vertices: super::clamping::Clamping,
}

impl Default for LightingGroup {
    fn default() -> LightingGroup {
        let black = [0.0, 0.0, 0.0, 1.0];
        let light = |index| Light {
            ambient: black,
            diffuse: if index == 0 { [1.0; 4] } else { black },
            specular: if index == 0 { [1.0; 4] } else { black },
            position: [0.0, 0.0, 1.0, 0.0],
            spot_direction: [0.0, 0.0, -1.0],
            spot_exponent: 0.0,
            spot_cutoff: 180.0,
            attenuation: [1.0, 0.0, 0.0],
        };
        LightingGroup {
            enabled: false,
            lights: std::array::from_fn(light),
            light_enabled: [false; MAX_LIGHTS],
            ambient: [0.2, 0.2, 0.2, 1.0],
            local_viewer: false,
            two_sided: false,
            color_control: GL_SINGLE_COLOR,
            materials: Default::default(),
            color_material: false,
            color_material_face: GL_FRONT_AND_BACK,
            color_material_mode: Choice { name: GL_AMBIENT_AND_DIFFUSE, value: AMBIENT_AND_DIFFUSE },
            shade_model: GL_SMOOTH,
            provoking_vertex: GL_LAST_VERTEX_CONVENTION,
            clamps_vertices: super::clamping::Clamping::On,
        }
    }
}

impl LightingGroup {
    pub fn active(&self) -> Option<Lighting> {
        let lights =
            self.lights.iter().zip(self.light_enabled).filter_map(|(&light, enabled)| enabled.then_some(light));
        self.enabled.then(|| Lighting {
            lights: lights.collect(),
            ambient: self.ambient,
            local_viewer: self.local_viewer,
            separate_specular: self.color_control == GL_SEPARATE_SPECULAR_COLOR,
            materials: self.materials,
            color_material: self.tracked_properties(),
        })
    }
}

fn light_index(light: GLenum) -> GlResult<usize> {
    numbered(light, GL_LIGHT0, MAX_LIGHTS).ok_or_else(|| invalid_enum!("{} is not a light", Enum(light)))
}

impl Context {
    pub fn provoking_vertex(&mut self, convention: GLenum) -> GlResult {
        let convention = one_of(convention, &[GL_FIRST_VERTEX_CONVENTION, GL_LAST_VERTEX_CONVENTION])?;
        self.dirty.assign(&mut self.state.lighting.provoking_vertex, convention, Dirty::RASTER)
    }

    pub fn shade_model(&mut self, mode: GLenum) -> GlResult {
        self.dirty.assign(&mut self.state.lighting.shade_model, one_of(mode, &[GL_FLAT, GL_SMOOTH])?, Dirty::RASTER)
    }

    pub fn light<T: Number>(&mut self, light: GLenum, name: GLenum, value: T) -> GlResult {
        self.with_one_value(name, value, |gl, values| gl.set_light(light, name, values))
    }

    pub fn set_light(&mut self, light: GLenum, name: GLenum, values: Parameters) -> GlResult {
        let stored = &mut self.state.lighting.lights[light_index(light)?];
        let mut light = *stored;
        let model_view = &self.state.matrices.model_view.top;
        let [value, ..] = values;
        match name {
            GL_AMBIENT => light.ambient = values,
            GL_DIFFUSE => light.diffuse = values,
            GL_SPECULAR => light.specular = values,
            GL_POSITION => light.position = transform_point(model_view, values),
            GL_SPOT_DIRECTION => {
                let [x, y, z, _] = transform_point(model_view, [values[0], values[1], values[2], 0.0]);
                light.spot_direction = [x, y, z];
            }
            GL_SPOT_EXPONENT => light.spot_exponent = within(name, value, 0.0, MAX_EXPONENT)?,
            GL_SPOT_CUTOFF => light.spot_cutoff = if value == 180.0 { value } else { within(name, value, 0.0, 90.0)? },
            GL_CONSTANT_ATTENUATION..=GL_QUADRATIC_ATTENUATION => {
                light.attenuation[(name - GL_CONSTANT_ATTENUATION) as usize] = within(name, value, 0.0, f32::INFINITY)?;
            }
            _ => return Err(parameters::unknown(name)),
        }
        self.dirty.assign(stored, light, Dirty::LIGHTING)
    }

    pub fn light_value(&self, light: GLenum, name: GLenum) -> GlResult<Value> {
        let light = &self.state.lighting.lights[light_index(light)?];
        Ok(match name {
            GL_AMBIENT => Value::normalized(light.ambient),
            GL_DIFFUSE => Value::normalized(light.diffuse),
            GL_SPECULAR => Value::normalized(light.specular),
            GL_POSITION => light.position.into(),
            GL_SPOT_DIRECTION => light.spot_direction.into(),
            GL_SPOT_EXPONENT => light.spot_exponent.into(),
            GL_SPOT_CUTOFF => light.spot_cutoff.into(),
            GL_CONSTANT_ATTENUATION..=GL_QUADRATIC_ATTENUATION => {
                light.attenuation[(name - GL_CONSTANT_ATTENUATION) as usize].into()
            }
            _ => return Err(parameters::unknown(name)),
        })
    }

    pub fn light_model<T: Number>(&mut self, name: GLenum, value: T) -> GlResult {
        self.with_one_value(name, value, |gl, values| gl.set_light_model(name, values))
    }

    pub fn set_light_model(&mut self, name: GLenum, values: Parameters) -> GlResult {
        if !self.knows(name) {
            return Err(parameters::unknown(name));
        }
        let has_color_control = self.has(V1_2 | EXT_SEPARATE_SPECULAR_COLOR);
        let lighting = &mut self.state.lighting;
        match name {
            GL_LIGHT_MODEL_AMBIENT => self.dirty.assign(&mut lighting.ambient, values, Dirty::LIGHTING),
            GL_LIGHT_MODEL_LOCAL_VIEWER => {
                self.dirty.assign(&mut lighting.local_viewer, values[0].to_bool(), Dirty::LIGHTING)
            }
            GL_LIGHT_MODEL_TWO_SIDE => self.dirty.assign(&mut lighting.two_sided, values[0].to_bool(), Dirty::LIGHTING),
            GL_LIGHT_MODEL_COLOR_CONTROL if has_color_control => {
                let control = one_of(values[0], &[GL_SINGLE_COLOR, GL_SEPARATE_SPECULAR_COLOR])?;
                self.dirty.assign(&mut lighting.color_control, control, Dirty::LIGHTING)
            }
            _ => Err(parameters::unknown(name)),
        }
    }
}
