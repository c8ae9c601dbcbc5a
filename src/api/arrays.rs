//! Vertex arrays and the commands that draw from them (2.1 §2.8).

use patina_shader::attribute::*;

use super::memory::{bytes, elements, write_address, write_names, write_value};
use crate::gl::prelude::*;
use crate::gl::vertex::INDEX;
use crate::gl::vertex::pointers::Layout;

fn layout(size: GLint, kind: GLenum, stride: GLsizei, count: GLsizei, pointer: *const c_void) -> Layout {
    Layout { size, kind, stride, count, pointer: pointer.expose_provenance() }
}

/// Only for the commands below, whose contract covers the indices and the elements of enabled arrays that they use.
fn client_memory<'a>(address: usize, length: usize) -> GlResult<&'a [u8]> {
    // SAFETY: the handlers' contract.
    unsafe { bytes(std::ptr::with_exposed_provenance(address), length) }
}

pub unsafe fn vertex_pointer(
    gl: &mut Context,
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(POSITION, layout(size, kind, stride, 0, pointer))
}

pub unsafe fn vertex_pointer_ext(
    gl: &mut Context,
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    count: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(POSITION, layout(size, kind, stride, count, pointer))
}

pub unsafe fn normal_pointer(gl: &mut Context, kind: GLenum, stride: GLsizei, pointer: *const c_void) -> GlResult {
    gl.set_array(NORMAL, layout(3, kind, stride, 0, pointer))
}

pub unsafe fn normal_pointer_ext(
    gl: &mut Context,
    kind: GLenum,
    stride: GLsizei,
    count: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(NORMAL, layout(3, kind, stride, count, pointer))
}

pub unsafe fn color_pointer(
    gl: &mut Context,
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(COLOR, layout(size, kind, stride, 0, pointer))
}

pub unsafe fn color_pointer_ext(
    gl: &mut Context,
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    count: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(COLOR, layout(size, kind, stride, count, pointer))
}

pub unsafe fn secondary_color_pointer(
    gl: &mut Context,
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(SECONDARY_COLOR, layout(size, kind, stride, 0, pointer))
}

pub unsafe fn index_pointer(gl: &mut Context, kind: GLenum, stride: GLsizei, pointer: *const c_void) -> GlResult {
    gl.set_array(INDEX, layout(1, kind, stride, 0, pointer))
}

pub unsafe fn index_pointer_ext(
    gl: &mut Context,
    kind: GLenum,
    stride: GLsizei,
    count: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(INDEX, layout(1, kind, stride, count, pointer))
}

pub unsafe fn fog_coord_pointer(gl: &mut Context, kind: GLenum, stride: GLsizei, pointer: *const c_void) -> GlResult {
    gl.set_array(FOG, layout(1, kind, stride, 0, pointer))
}

pub unsafe fn tex_coord_pointer(
    gl: &mut Context,
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(TEX_COORD, layout(size, kind, stride, 0, pointer))
}

pub unsafe fn tex_coord_pointer_ext(
    gl: &mut Context,
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    count: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(TEX_COORD, layout(size, kind, stride, count, pointer))
}

pub unsafe fn edge_flag_pointer(gl: &mut Context, stride: GLsizei, pointer: *const c_void) -> GlResult {
    gl.set_array(EDGE_FLAG, layout(1, GL_UNSIGNED_BYTE, stride, 0, pointer))
}

pub unsafe fn edge_flag_pointer_ext(
    gl: &mut Context,
    stride: GLsizei,
    count: GLsizei,
    pointer: *const GLboolean,
) -> GlResult {
    gl.set_array(EDGE_FLAG, layout(1, GL_UNSIGNED_BYTE, stride, count, pointer.cast()))
}

pub unsafe fn vertex_attrib_pointer(
    gl: &mut Context,
    index: GLuint,
    size: GLint,
    kind: GLenum,
    normalized: bool,
    stride: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_generic_array(index, layout(size, kind, stride, 0, pointer), normalized)
}

pub unsafe fn interleaved_arrays(
    gl: &mut Context,
    format: GLenum,
    stride: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_interleaved_arrays(format, stride, pointer.expose_provenance())
}

pub unsafe fn array_element(gl: &mut Context, index: GLint) -> GlResult {
    match u32::try_from(index) {
        Ok(index) => gl.emit_element(index, &client_memory),
        Err(_) => gl.listable_error(invalid_value!("the index {index} is negative")),
    }
}

pub unsafe fn draw_arrays(gl: &mut Context, mode: GLenum, first: GLint, count: GLsizei) -> GlResult {
    gl.draw_ranges(mode, &[first], &[count], &client_memory)
}

pub unsafe fn multi_draw_arrays(
    gl: &mut Context,
    mode: GLenum,
    firsts: *const GLint,
    counts: *const GLsizei,
    draws: GLsizei,
) -> GlResult {
    // SAFETY: the handlers' contract.
    match unsafe { (elements(firsts, draws), elements(counts, draws)) } {
        (Ok(firsts), Ok(counts)) => gl.draw_ranges(mode, &firsts, &counts, &client_memory),
        (Err(error), _) | (_, Err(error)) => gl.listable_error(error),
    }
}

pub unsafe fn draw_elements(
    gl: &mut Context,
    mode: GLenum,
    count: GLsizei,
    kind: GLenum,
    indices: *const c_void,
) -> GlResult {
    gl.draw_indexed(mode, kind, &[count], &[indices.expose_provenance()], &client_memory)
}

/// Programs get the range wrong, so it is only checked.
pub unsafe fn draw_range_elements(
    gl: &mut Context,
    mode: GLenum,
    start: GLuint,
    end: GLuint,
    count: GLsizei,
    kind: GLenum,
    indices: *const c_void,
) -> GlResult {
    if end < start {
        return gl.listable_error(invalid_value!("the range ends at {end}, before its start at {start}"));
    }
    // SAFETY: the handlers' contract.
    unsafe { draw_elements(gl, mode, count, kind, indices) }
}

pub unsafe fn multi_draw_elements(
    gl: &mut Context,
    mode: GLenum,
    counts: *const GLsizei,
    kind: GLenum,
    indices: *const *const c_void,
    draws: GLsizei,
) -> GlResult {
    // SAFETY: the handlers' contract.
    match unsafe { (elements(counts, draws), elements(indices.cast::<usize>(), draws)) } {
        (Ok(counts), Ok(indices)) => gl.draw_indexed(mode, kind, &counts, &indices, &client_memory),
        (Err(error), _) | (_, Err(error)) => gl.listable_error(error),
    }
}

pub unsafe fn gen_vertex_arrays(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.generate_vertex_arrays(count, false)) }
}

pub unsafe fn create_vertex_arrays(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.generate_vertex_arrays(count, true)) }
}

pub unsafe fn delete_vertex_arrays(gl: &mut Context, count: GLsizei, names: *const GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { elements(names, count) }?.iter().try_for_each(|&name| gl.delete_vertex_array(name))
}

pub unsafe fn get_vertex_attrib_v<T: Number>(
    gl: &mut Context,
    index: GLuint,
    name: GLenum,
    values: *mut T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.generic_attribute_value(index, name)) }
}

pub unsafe fn get_vertex_attrib_pointer_v(
    gl: &mut Context,
    index: GLuint,
    name: GLenum,
    pointer: *mut *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_address(pointer, gl.generic_array_pointer(index, name)) }
}

pub unsafe fn get_vertex_array_iv(gl: &mut Context, object: GLuint, name: GLenum, value: *mut GLint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.vertex_array_value(object, name)) }
}

pub unsafe fn get_vertex_array_indexed_iv(
    gl: &mut Context,
    object: GLuint,
    index: GLuint,
    name: GLenum,
    value: *mut GLint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.generic_array_value(object, index, name)) }
}
