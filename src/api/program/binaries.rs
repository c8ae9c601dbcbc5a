//! Binaries of shaders and programs. No format is on offer, so that nothing is ever stored.

use crate::api::memory::{write, write_all};
use crate::gl::prelude::*;

pub fn shader_binary(
    _: &mut Context,
    count: GLsizei,
    _shaders: *const GLuint,
    format: GLenum,
    _binary: *const c_void,
    length: GLsizei,
) -> GlResult {
    require!(count >= 0 && length >= 0, invalid_value, "the count {count} or the length {length} is negative");
    Err(invalid_enum!("{} is not a format of shader binaries, as there are none", Enum(format)))
}

pub fn program_binary(
    gl: &mut Context,
    program: GLuint,
    format: GLenum,
    _binary: *const c_void,
    length: GLsizei,
) -> GlResult {
    gl.refuse_binary(program, format, length)
}

pub unsafe fn get_program_binary(
    gl: &mut Context,
    program: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    _format: *mut GLenum,
    _binary: *mut c_void,
) -> GlResult {
    gl.attached_shaders(program)?;
    require!(capacity >= 0, invalid_value, "the capacity {capacity} is negative");
    // Programs that never look at the error use the length.
    // SAFETY: the length is one number.
    unsafe { write(length, 0) };
    Err(invalid_operation!("there are no formats of program binaries"))
}

pub unsafe fn get_shader_precision_format(
    gl: &mut Context,
    stage: GLenum,
    kind: GLenum,
    range: *mut GLint,
    precision: *mut GLint,
) -> GlResult {
    let (exponents, bits) = gl.precision_format(stage, kind)?;
    // SAFETY: the range is two numbers, and the precision one.
    unsafe {
        write_all(range, exponents);
        write(precision, bits);
    }
    Ok(())
}
