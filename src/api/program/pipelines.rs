//! Program pipeline objects.

use crate::api::memory::{elements, write_names, write_string, write_value};
use crate::gl::prelude::*;

pub unsafe fn gen_program_pipelines(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: there is room for `count` names.
    unsafe { write_names(names, gl.generate_pipelines(count, false)) }
}

pub unsafe fn create_program_pipelines(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: there is room for `count` names.
    unsafe { write_names(names, gl.generate_pipelines(count, true)) }
}

pub unsafe fn delete_program_pipelines(gl: &mut Context, count: GLsizei, names: *const GLuint) -> GlResult {
    // SAFETY: there are `count` names.
    unsafe { elements(names, count) }?.iter().try_for_each(|&name| gl.delete_pipeline(name))
}

pub unsafe fn get_program_pipelineiv(
    gl: &mut Context,
    name: GLuint,
    parameter: GLenum,
    result: *mut GLint,
) -> GlResult {
    // SAFETY: each parameter is one number.
    unsafe { write_value(result, gl.pipeline_parameter(name, parameter)) }
}

pub unsafe fn get_program_pipeline_info_log(
    gl: &mut Context,
    name: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    buffer: *mut GLchar,
) -> GlResult {
    // SAFETY: the buffer holds `capacity` bytes.
    unsafe { write_string(gl.pipeline_log(name)?.as_bytes(), capacity, length, buffer) }
}
