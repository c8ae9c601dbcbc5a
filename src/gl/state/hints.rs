//! Hints (2.1 §5.6). They are stored and change nothing.

use crate::gl::prelude::*;

const TARGETS: [(GLenum, Features); 8] = [
    (GL_PERSPECTIVE_CORRECTION_HINT, V1_0),
    (GL_POINT_SMOOTH_HINT, V1_0),
    (GL_LINE_SMOOTH_HINT, V1_0),
    (GL_POLYGON_SMOOTH_HINT, V1_0),
    (GL_FOG_HINT, V1_0),
    (GL_TEXTURE_COMPRESSION_HINT, V1_3.or(ARB_TEXTURE_COMPRESSION)),
    (GL_GENERATE_MIPMAP_HINT, V1_4.or(SGIS_GENERATE_MIPMAP)),
    (GL_FRAGMENT_SHADER_DERIVATIVE_HINT, V2_0.or(ARB_FRAGMENT_SHADER)),
];

#[derive(Clone)]
pub struct Hints([GLenum; TARGETS.len()]);

impl Default for Hints {
    fn default() -> Hints {
        Hints([GL_DONT_CARE; _])
    }
}

fn position(gl: &Context, target: GLenum) -> Option<usize> {
    TARGETS.iter().position(|&(name, features)| name == target && gl.has(features) && gl.knows(name))
}

pub(in crate::gl) fn query(gl: &Context, name: GLenum) -> Option<Value> {
    Some(gl.state.hints.0[position(gl, name)?].into())
}

impl Context {
    pub fn hint(&mut self, target: GLenum, mode: GLenum) -> GlResult {
        let index = position(self, target).ok_or_else(|| invalid_enum!("{} is not a hint", Enum(target)))?;
        self.state.hints.0[index] = one_of(mode, &[GL_DONT_CARE, GL_FASTEST, GL_NICEST])?;
        Ok(())
    }
}
