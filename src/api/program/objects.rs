//! Shader and program objects.

use patina_shader::glsl::is_utf_16;

use crate::api::memory::{elements, string, write, write_all, write_string, write_value};
use crate::gl::prelude::*;
use crate::gl::program::Kind;

pub unsafe fn shader_source(
    gl: &mut Context,
    shader: GLuint,
    count: GLsizei,
    strings: *const *const GLchar,
    lengths: *const GLint,
) -> GlResult {
    gl.source_of(shader)?;
    // SAFETY: the pointers are the command's.
    gl.set_shader_source(shader, unsafe { joined_source(count, strings, lengths) }?)
}

pub unsafe fn create_shader_programv(
    gl: &mut Context,
    kind: GLenum,
    count: GLsizei,
    strings: *const *const GLchar,
) -> GlResult<GLuint> {
    // SAFETY: there are `count` strings with terminators.
    gl.program_from_source(kind, unsafe { joined_source(count, strings, std::ptr::null()) }?)
}

unsafe fn joined_source(count: GLsizei, strings: *const *const GLchar, lengths: *const GLint) -> GlResult<Vec<u8>> {
    require!(count >= 0, invalid_value, "the count {count} is negative");
    require!(count == 0 || !strings.is_null(), invalid_value, "the array of strings is null");
    // SAFETY: there are `count` lengths, or none.
    let lengths = unsafe { elements(lengths, if lengths.is_null() { 0 } else { count }) }?;
    let mut source = Vec::new();
    for index in 0..count as usize {
        // SAFETY: there are `count` strings, each of its length or with a terminator.
        let piece = unsafe { string(strings.add(index).read_unaligned(), lengths.get(index).copied().unwrap_or(-1)) }?;
        // Some programs count the terminator in the length. UTF-16 is kept whole, for the compiler to name.
        let piece = piece.split(|&byte| byte == 0 && !is_utf_16(piece)).next().unwrap_or_default();
        source.try_reserve(piece.len())?;
        source.extend_from_slice(piece);
    }
    Ok(source)
}

pub unsafe fn get_shader_source(
    gl: &mut Context,
    shader: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    buffer: *mut GLchar,
) -> GlResult {
    // SAFETY: the buffer holds `capacity` bytes.
    unsafe { write_string(&gl.source_of(shader)?, capacity, length, buffer) }
}

pub unsafe fn get_shader_info_log(
    gl: &mut Context,
    name: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    buffer: *mut GLchar,
) -> GlResult {
    // SAFETY: the buffer holds `capacity` bytes.
    unsafe { write_string(gl.info_log(name, Kind::Shader)?.as_bytes(), capacity, length, buffer) }
}

pub unsafe fn get_program_info_log(
    gl: &mut Context,
    name: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    buffer: *mut GLchar,
) -> GlResult {
    // SAFETY: the buffer holds `capacity` bytes.
    unsafe { write_string(gl.info_log(name, Kind::Program)?.as_bytes(), capacity, length, buffer) }
}

pub unsafe fn get_info_log_arb(
    gl: &mut Context,
    name: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    buffer: *mut GLchar,
) -> GlResult {
    // SAFETY: the buffer holds `capacity` bytes.
    unsafe { write_string(gl.info_log(name, Kind::Either)?.as_bytes(), capacity, length, buffer) }
}

pub unsafe fn get_shaderiv(gl: &mut Context, name: GLuint, parameter: GLenum, result: *mut GLint) -> GlResult {
    // SAFETY: each parameter is one number.
    unsafe { write_value(result, gl.object_parameter(name, Kind::Shader, parameter)) }
}

pub unsafe fn get_programiv(gl: &mut Context, name: GLuint, parameter: GLenum, result: *mut GLint) -> GlResult {
    // SAFETY: each parameter is one number.
    unsafe { write_value(result, gl.object_parameter(name, Kind::Program, parameter)) }
}

pub unsafe fn get_object_parameter_v_arb<T: Number>(
    gl: &mut Context,
    name: GLuint,
    parameter: GLenum,
    result: *mut T,
) -> GlResult {
    // SAFETY: each parameter is one number.
    unsafe { write_value(result, gl.object_parameter(name, Kind::Either, parameter)) }
}

pub unsafe fn get_attached_shaders(
    gl: &mut Context,
    program: GLuint,
    capacity: GLsizei,
    count: *mut GLsizei,
    names: *mut GLuint,
) -> GlResult {
    let mut attached = gl.attached_shaders(program)?;
    require!(capacity >= 0, invalid_value, "the capacity {capacity} is negative");
    attached.truncate(capacity as usize);
    // SAFETY: there is room for one count and `capacity` names.
    unsafe {
        write(count, attached.len() as GLsizei);
        write_all(names, attached);
    }
    Ok(())
}

pub unsafe fn get_attached_objects_arb(
    gl: &mut Context,
    program: GLuint,
    capacity: GLsizei,
    count: *mut GLsizei,
    names: *mut GLuint,
) -> GlResult {
    // SAFETY: the commands are alike.
    unsafe { get_attached_shaders(gl, program, capacity, count, names) }
}
