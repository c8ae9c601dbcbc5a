//! glClampColor: whether colours are kept within [0, 1] (3.3 compatibility §2.13.6, §3.8 and §4.3.2).
//!
//! Colours in the state are stored as they were given, and clamped where they are used or queried. The core profile
//! clamps only what is read.

use patina_image::{Format, clamp_unit};
use patina_render::Color;

use crate::gl::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clamping {
    Off,
    On,
    FixedOnly,
}

const MODES: &[Named<Clamping>] = &[
    (GL_FALSE as GLenum, Clamping::Off, ANY_API),
    (GL_TRUE as GLenum, Clamping::On, ANY_API),
    (GL_FIXED_ONLY, Clamping::FixedOnly, ANY_API),
];

/// The state that depends on whether colours are clamped.
pub const DEPENDENTS: Dirty = Dirty::OUTPUT.union(Dirty::FOG).union(Dirty::TEXTURES).union(Dirty::LIGHTING);

pub fn is_fixed_point(format: Format) -> bool {
    format.precision().is_unorm() || format.precision().is_snorm()
}

impl Clamping {
    pub fn applies(self, has_fixed_point_buffers: bool) -> bool {
        self == Clamping::On || self == Clamping::FixedOnly && has_fixed_point_buffers
    }
}

state_table! {
    pub(in crate::gl) fn query(gl) {
        GL_CLAMP_VERTEX_COLOR if ARB_COLOR_BUFFER_FLOAT => name_of(MODES, gl.state.lighting.clamps_vertices),
        GL_CLAMP_FRAGMENT_COLOR if ARB_COLOR_BUFFER_FLOAT => name_of(MODES, gl.state.color.clamps_fragments),
        GL_CLAMP_READ_COLOR if ARB_COLOR_BUFFER_FLOAT => name_of(MODES, gl.state.color.clamps_reads),
    }
}

impl Context {
    pub fn clamp_color(&mut self, target: GLenum, mode: GLenum) -> GlResult {
        let mode = self.look_up(MODES, mode, "a way of clamping")?;
        let has_all = self.has(COMPATIBILITY);
        let setting = match target {
            GL_CLAMP_VERTEX_COLOR if has_all => &mut self.state.lighting.clamps_vertices,
            GL_CLAMP_FRAGMENT_COLOR if has_all => &mut self.state.color.clamps_fragments,
            GL_CLAMP_READ_COLOR => &mut self.state.color.clamps_reads,
            _ => return Err(invalid_enum!("{} is not a colour that can be clamped", Enum(target))),
        };
        self.dirty.assign(setting, mode, DEPENDENTS)
    }

    /// For the target that the renderer has.
    pub(in crate::gl) fn clamps_vertices(&self) -> bool {
        self.state.lighting.clamps_vertices.applies(self.derived.has_fixed_point_target())
    }

    /// For the target that the renderer has.
    pub(in crate::gl) fn clamps_fragments(&self) -> bool {
        self.has(COMPATIBILITY | ES1_1)
            && self.state.color.clamps_fragments.applies(self.derived.has_fixed_point_target())
    }

    /// A colour of the state, as fragments take it.
    pub(in crate::gl) fn fragment_color(&self, color: Color) -> Color {
        if self.clamps_fragments() { color.map(clamp_unit) } else { color }
    }

    /// A colour of the state, as a query returns it.
    pub(in crate::gl) fn queried_color(&self, color: Color) -> Value {
        Value::normalized(if self.clamps_queries() { color.map(clamp_unit) } else { color })
    }

    pub(in crate::gl) fn clamps_queries(&self) -> bool {
        let is_fixed = self.draw_formats().into_iter().all(is_fixed_point);
        let is_optional = self.has(ARB_COLOR_BUFFER_FLOAT | ES3_0);
        !is_optional || self.has(COMPATIBILITY) && self.state.color.clamps_fragments.applies(is_fixed)
    }
}
