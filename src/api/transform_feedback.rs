//! The commands of transform feedback objects that take pointers.

use super::memory::{elements, write_names, write_value};
use crate::gl::prelude::*;

pub unsafe fn gen_transform_feedbacks(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.generate_transform_feedbacks(count, false)) }
}

pub unsafe fn create_transform_feedbacks(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.generate_transform_feedbacks(count, true)) }
}

pub unsafe fn delete_transform_feedbacks(gl: &mut Context, count: GLsizei, names: *const GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.delete_transform_feedbacks(&unsafe { elements(names, count) }?)
}

pub unsafe fn get_transform_feedback_iv(gl: &mut Context, object: GLuint, name: GLenum, value: *mut GLint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.transform_feedback_value(object, name)) }
}

pub unsafe fn get_transform_feedback_indexed(
    gl: &mut Context,
    object: GLuint,
    name: GLenum,
    index: GLuint,
    value: *mut GLint,
) -> GlResult {
    let names = [GL_TRANSFORM_FEEDBACK_BUFFER_BINDING];
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.transform_feedback_range_value(object, name, &names, index)) }
}

pub unsafe fn get_transform_feedback_i64_v(
    gl: &mut Context,
    object: GLuint,
    name: GLenum,
    index: GLuint,
    value: *mut GLint64,
) -> GlResult {
    let names = [GL_TRANSFORM_FEEDBACK_BUFFER_START, GL_TRANSFORM_FEEDBACK_BUFFER_SIZE];
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.transform_feedback_range_value(object, name, &names, index)) }
}
