//! Fog and the colour sum (2.1 §3.9, §3.10).

use patina_render::{Color, Fog, FogDistance, FogMode};

use super::parameters::{self, Parameters, within};
use crate::gl::prelude::*;
use crate::gl::settings;

#[derive(Clone, PartialEq)]
pub struct FogGroup {
    pub enabled: bool,
    pub color_sum: bool,
    pub mode: GLenum,
    pub source: GLenum,
    pub distance_mode: GLenum,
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
            distance_mode: GL_EYE_PLANE_ABSOLUTE_NV,
            color: [0.0; 4],
            index: 0.0,
            density: 1.0,
            start: 0.0,
            end: 1.0,
        }
    }
}

impl FogGroup {
    pub fn active(&self, color_index: bool) -> Option<Fog> {
        let mode = match self.mode {
            GL_LINEAR => FogMode::Linear { start: self.start, end: self.end },
            GL_EXP => FogMode::Exp { density: self.density },
            _ => FogMode::Exp2 { density: self.density },
        };
        self.enabled.then_some(Fog { mode, color: if color_index { [self.index, 0.0, 0.0, 0.0] } else { self.color } })
    }

    pub fn distance(&self) -> FogDistance {
        match self.distance_mode {
            _ if self.uses_coordinate() => FogDistance::Coordinate,
            GL_EYE_RADIAL_NV => FogDistance::Radial,
            GL_EYE_PLANE => FogDistance::SignedZ,
            _ if settings().quirks.vertex_fog => FogDistance::AbsoluteVertexZ,
            _ => FogDistance::AbsoluteZ,
        }
    }

    pub fn uses_coordinate(&self) -> bool {
        self.source == GL_FOG_COORD
    }
}

impl Context {
    pub fn fog<T: Number>(&mut self, name: GLenum, value: T) -> GlResult {
        self.with_one_value(name, value, |gl, values| gl.set_fog(name, values))
    }

    pub fn set_fog(&mut self, name: GLenum, values: Parameters) -> GlResult {
        let mut fog = self.state.fog.clone();
        let value = values[0];
        match name {
            _ if !self.knows(name) => return Err(parameters::unknown(name)),
            GL_FOG_MODE => fog.mode = one_of(value, &[GL_LINEAR, GL_EXP, GL_EXP2])?,
            GL_FOG_COORD_SRC if self.has(V1_4 | EXT_FOG_COORD) => {
                fog.source = one_of(value, &[GL_FOG_COORD, GL_FRAGMENT_DEPTH])?
            }
            GL_FOG_DISTANCE_MODE_NV if self.has(NV_FOG_DISTANCE) => {
                fog.distance_mode = one_of(value, &[GL_EYE_PLANE_ABSOLUTE_NV, GL_EYE_PLANE, GL_EYE_RADIAL_NV])?
            }
            GL_FOG_DENSITY => fog.density = within(name, value, 0.0, f32::INFINITY)?,
            GL_FOG_START => fog.start = value,
            GL_FOG_END => fog.end = value,
            GL_FOG_INDEX => fog.index = value,
            GL_FOG_COLOR => fog.color = values,
            _ => return Err(parameters::unknown(name)),
        }
        self.dirty.assign(&mut self.state.fog, fog, Dirty::FOG)
    }
}
