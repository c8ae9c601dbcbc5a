//! The program's selection and feedback buffers.

use super::memory::write_all;
use crate::gl::feedback::Outcome;
use crate::gl::prelude::*;

pub unsafe fn select_buffer(gl: &mut Context, size: GLsizei, buffer: *mut GLuint) -> GlResult {
    gl.set_select_buffer(size, buffer.expose_provenance())
}

pub unsafe fn feedback_buffer(gl: &mut Context, size: GLsizei, layout: GLenum, buffer: *mut GLfloat) -> GlResult {
    gl.set_feedback_buffer(size, layout, buffer.expose_provenance())
}

pub unsafe fn render_mode(gl: &mut Context, mode: GLenum) -> GlResult<GLint> {
    let Outcome { address, records, count } = gl.change_render_mode(mode)?;
    // SAFETY: the program lent this buffer for as long as the mode lasted, and the records fit its size.
    unsafe { write_all(std::ptr::with_exposed_provenance_mut(address), records) };
    Ok(count)
}
