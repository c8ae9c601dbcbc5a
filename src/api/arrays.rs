//! The commands of vertex arrays that take pointers (3.3 §2.8, §2.10).

use patina_shader::attribute::*;

use super::memory::{elements, read_nth, write_address, write_names, write_value};
use crate::gl::prelude::*;
use crate::gl::vertex::INDEX;
use crate::gl::vertex::bindings::BindingRequest;
use crate::gl::vertex::pointers::{ArrayArguments, Reading};

pub(super) fn array_arguments(
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    count: GLsizei,
    pointer: *const c_void,
) -> ArrayArguments {
    ArrayArguments { size, kind, stride, count, pointer: pointer.expose_provenance() }
}

pub unsafe fn vertex_pointer(
    gl: &mut Context,
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(POSITION, array_arguments(size, kind, stride, 0, pointer))
}

pub unsafe fn vertex_pointer_ext(
    gl: &mut Context,
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    count: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(POSITION, array_arguments(size, kind, stride, count, pointer))
}

pub unsafe fn normal_pointer(gl: &mut Context, kind: GLenum, stride: GLsizei, pointer: *const c_void) -> GlResult {
    gl.set_array(NORMAL, array_arguments(3, kind, stride, 0, pointer))
}

pub unsafe fn normal_pointer_ext(
    gl: &mut Context,
    kind: GLenum,
    stride: GLsizei,
    count: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(NORMAL, array_arguments(3, kind, stride, count, pointer))
}

pub unsafe fn color_pointer(
    gl: &mut Context,
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(COLOR, array_arguments(size, kind, stride, 0, pointer))
}

pub unsafe fn color_pointer_ext(
    gl: &mut Context,
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    count: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(COLOR, array_arguments(size, kind, stride, count, pointer))
}

pub unsafe fn secondary_color_pointer(
    gl: &mut Context,
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(SECONDARY_COLOR, array_arguments(size, kind, stride, 0, pointer))
}

pub unsafe fn index_pointer(gl: &mut Context, kind: GLenum, stride: GLsizei, pointer: *const c_void) -> GlResult {
    gl.set_array(INDEX, array_arguments(1, kind, stride, 0, pointer))
}

pub unsafe fn index_pointer_ext(
    gl: &mut Context,
    kind: GLenum,
    stride: GLsizei,
    count: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(INDEX, array_arguments(1, kind, stride, count, pointer))
}

pub unsafe fn fog_coord_pointer(gl: &mut Context, kind: GLenum, stride: GLsizei, pointer: *const c_void) -> GlResult {
    gl.set_array(FOG, array_arguments(1, kind, stride, 0, pointer))
}

pub unsafe fn tex_coord_pointer(
    gl: &mut Context,
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(TEX_COORD, array_arguments(size, kind, stride, 0, pointer))
}

pub unsafe fn tex_coord_pointer_ext(
    gl: &mut Context,
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    count: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(TEX_COORD, array_arguments(size, kind, stride, count, pointer))
}

pub unsafe fn edge_flag_pointer(gl: &mut Context, stride: GLsizei, pointer: *const c_void) -> GlResult {
    gl.set_array(EDGE_FLAG, array_arguments(1, GL_UNSIGNED_BYTE, stride, 0, pointer))
}

pub unsafe fn edge_flag_pointer_ext(
    gl: &mut Context,
    stride: GLsizei,
    count: GLsizei,
    pointer: *const GLboolean,
) -> GlResult {
    gl.set_array(EDGE_FLAG, array_arguments(1, GL_UNSIGNED_BYTE, stride, count, pointer.cast()))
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
    gl.set_generic_array(index, array_arguments(size, kind, stride, 0, pointer), Reading::of_floats(normalized))
}

pub unsafe fn vertex_attrib_i_pointer(
    gl: &mut Context,
    index: GLuint,
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_generic_array(index, array_arguments(size, kind, stride, 0, pointer), Reading::Integer)
}

pub unsafe fn interleaved_arrays(
    gl: &mut Context,
    format: GLenum,
    stride: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_interleaved_arrays(format, stride, pointer.expose_provenance())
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
    unsafe { write_value(values, gl.generic_attribute_value(index, name, Value::from)) }
}

pub unsafe fn get_vertex_attrib_iiv(gl: &mut Context, index: GLuint, name: GLenum, values: *mut GLint) -> GlResult {
    let current_value = |words| bytemuck::cast::<[f32; 4], [i32; 4]>(words).into();
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.generic_attribute_value(index, name, current_value)) }
}

pub unsafe fn get_vertex_attrib_iuiv(gl: &mut Context, index: GLuint, name: GLenum, values: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract. The bits are the same for either type.
    unsafe { get_vertex_attrib_iiv(gl, index, name, values.cast()) }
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
    unsafe { write_value(value, gl.indexed_array_value(object, index, name)) }
}

pub unsafe fn get_vertex_array_indexed_64_iv(
    gl: &mut Context,
    object: GLuint,
    index: GLuint,
    name: GLenum,
    value: *mut GLint64,
) -> GlResult {
    let offset = gl.indexed_array_value(object, index, GL_VERTEX_BINDING_OFFSET)?;
    require!(name == GL_VERTEX_BINDING_OFFSET, invalid_enum, "{} is not GL_VERTEX_BINDING_OFFSET", Enum(name));
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, Ok(offset)) }
}

unsafe fn bind_several(
    gl: &mut Context,
    object: Option<GLuint>,
    first: GLuint,
    count: GLsizei,
    buffers: *const GLuint,
    offsets: *const GLintptr,
    strides: *const GLsizei,
) -> GlResult {
    gl.set_bindings(object, first, count, &|n| {
        if buffers.is_null() {
            return Ok(BindingRequest::NOTHING);
        }
        // SAFETY: the handlers' contract, as `n` is below `count`.
        unsafe {
            Ok(BindingRequest {
                buffer: read_nth(buffers, n)?,
                offset: read_nth(offsets, n)?,
                stride: read_nth(strides, n)?,
            })
        }
    })
}

pub unsafe fn bind_vertex_buffers(
    gl: &mut Context,
    first: GLuint,
    count: GLsizei,
    buffers: *const GLuint,
    offsets: *const GLintptr,
    strides: *const GLsizei,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { bind_several(gl, None, first, count, buffers, offsets, strides) }
}

pub unsafe fn vertex_array_vertex_buffers(
    gl: &mut Context,
    object: GLuint,
    first: GLuint,
    count: GLsizei,
    buffers: *const GLuint,
    offsets: *const GLintptr,
    strides: *const GLsizei,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { bind_several(gl, Some(object), first, count, buffers, offsets, strides) }
}
