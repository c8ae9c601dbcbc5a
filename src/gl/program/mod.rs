//! GLSL shaders and programs, and ARB assembly programs.

use super::Label;
use super::prelude::*;
use crate::render::Shader;

pub const MAX_VERTEX_ATTRIBS: usize = 16;

#[derive(Default)]
pub struct SharedPrograms {}

#[derive(Default)]
pub struct ProgramState {
    /// GL_VERTEX_PROGRAM_TWO_SIDE. Changing it dirties `PROGRAM`.
    pub two_side: bool,
    /// GL_PROGRAM_ERROR_STRING_ARB.
    pub error_string: std::ffi::CString,
}

impl ProgramState {
    /// The vertex stage as of the last `update_shaders`; none for fixed function.
    pub(super) fn vertex_shader(&self) -> Option<Shader> {
        None
    }

    /// The fragment stage as of the last `update_shaders`; none for fixed function.
    pub(super) fn fragment_shader(&self) -> Option<Shader> {
        None
    }
}

impl Context {
    /// Called before every draw that follows a change of state, with all that has changed since the last success.
    /// Returns whether the vertex and the fragment stage differ from before. An error cancels the draw.
    #[inline]
    pub(super) fn update_shaders(&mut self, _changed: Dirty) -> GlResult<[bool; 2]> {
        Ok([false; 2])
    }
}

/// This area's part of glGet. Write it with `state_table!`.
pub(super) fn query(_gl: &Context, _name: GLenum) -> Option<Value> {
    None
}

/// This area's part of glEnable, glIsEnabled and glGet. Write it with `capability_table!`.
pub(super) fn capability(_gl: &mut Context, _name: GLenum) -> Option<(&mut bool, Dirty)> {
    None
}

/// This area's part of an entry of the attribute stack.
pub struct Saved {}

/// Saves what `mask` names, GL_ENABLE_BIT included.
pub(super) fn save(_gl: &Context, _mask: GLbitfield) -> Saved {
    Saved {}
}

/// Restores it, possibly into another context. The caller marks everything dirty.
pub(super) fn restore(_gl: &mut Context, _saved: Saved) {}

/// The label of the object of kind GL_SHADER or GL_PROGRAM, if there is such an object.
pub(super) fn with_label(_gl: &Context, _kind: GLenum, _name: GLuint, _visit: &mut dyn FnMut(&Label)) -> Option<()> {
    None
}
