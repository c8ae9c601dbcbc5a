//! The commands of GL_EXT_direct_state_access that take pointers, and are more than a plain command under a selector.

use std::ptr;

use super::arrays::tex_coord_pointer;
use super::memory::{write_address, write_value};
use crate::gl::Selector;
use crate::gl::prelude::*;

pub unsafe fn get_float_i_v(gl: &mut Context, name: GLenum, index: GLuint, values: *mut GLfloat) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.indexed_value(name, index)) }
}

pub unsafe fn get_double_i_v(gl: &mut Context, name: GLenum, index: GLuint, values: *mut GLdouble) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.indexed_value(name, index)) }
}

pub unsafe fn get_pointer_i_v_ext(
    gl: &mut Context,
    name: GLenum,
    index: GLuint,
    pointer: *mut *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_address(pointer, gl.indexed_pointer(name, index)) }
}

pub unsafe fn get_pointer_indexed_v_ext(
    gl: &mut Context,
    name: GLenum,
    index: GLuint,
    pointer: *mut *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { get_pointer_i_v_ext(gl, name, index, pointer) }
}

pub unsafe fn get_framebuffer_parameter_iv_ext(
    gl: &mut Context,
    framebuffer: GLuint,
    name: GLenum,
    value: *mut GLint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.named_framebuffer_value(framebuffer, name)) }
}

pub unsafe fn get_named_program_iv_ext(
    gl: &mut Context,
    program: GLuint,
    target: GLenum,
    name: GLenum,
    value: *mut GLint,
) -> GlResult {
    let named = gl.under(Selector::Program(program, target), |gl| gl.assembly_parameter(target, name))?;
    // The binding is the target's state, and not the program's.
    let answer = if name == GL_PROGRAM_BINDING_ARB { gl.assembly_parameter(target, name) } else { Ok(named) };
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, answer) }
}

pub unsafe fn get_vertex_array_integer_v_ext(
    gl: &mut Context,
    object: GLuint,
    name: GLenum,
    value: *mut GLint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.named_array_value(object, name)) }
}

pub unsafe fn get_vertex_array_integer_i_v_ext(
    gl: &mut Context,
    object: GLuint,
    index: GLuint,
    name: GLenum,
    value: *mut GLint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.named_array_value_at(object, index, name)) }
}

pub unsafe fn get_vertex_array_pointer_v_ext(
    gl: &mut Context,
    object: GLuint,
    name: GLenum,
    pointer: *mut *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_address(pointer, gl.named_array_pointer(object, name)) }
}

pub unsafe fn get_vertex_array_pointer_i_v_ext(
    gl: &mut Context,
    object: GLuint,
    index: GLuint,
    name: GLenum,
    pointer: *mut *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_address(pointer, gl.named_array_pointer_at(object, index, name)) }
}

pub unsafe fn vertex_array_multi_tex_coord_offset_ext(
    gl: &mut Context,
    object: GLuint,
    buffer: GLuint,
    unit: GLenum,
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    offset: isize,
) -> GlResult {
    let pointer = ptr::with_exposed_provenance(offset as usize);
    // SAFETY: the handlers' contract.
    let set_array = |gl: &mut Context| unsafe { tex_coord_pointer(gl, size, kind, stride, pointer) };
    gl.under(Selector::ArraySource(object, buffer, offset), |gl| gl.under(Selector::ClientUnit(unit), set_array))
}
