//! The commands of buffer objects that take or give pointers.

use std::ptr;

use super::memory::{bytes, bytes_mut, elements, write_address, write_names, write_value};
use crate::gl::buffer::Buffer;
use crate::gl::prelude::*;

unsafe fn define(buffer: &Buffer, size: isize, data: *const c_void, usage: GLenum) -> GlResult {
    // SAFETY: the handlers' contract.
    buffer.define(size, usage, |length| (!data.is_null()).then(|| unsafe { bytes(data, length) }).transpose())
}

/// Null data changes nothing, as with other drivers.
unsafe fn replace(buffer: &Buffer, offset: isize, size: isize, data: *const c_void) -> GlResult {
    buffer.write(offset, size, |space| {
        if !data.is_null() {
            // SAFETY: the handlers' contract.
            space.copy_from_slice(unsafe { bytes(data, space.len()) }?);
        }
        Ok(())
    })
}

unsafe fn read(buffer: &Buffer, offset: isize, size: isize, data: *mut c_void) -> GlResult {
    // SAFETY: the handlers' contract.
    buffer.read(offset, size, |part| unsafe { bytes_mut(data, part.len()) }.map(|space| space.copy_from_slice(part)))
}

pub unsafe fn gen_buffers(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.generate_buffers(count, false)) }
}

pub unsafe fn create_buffers(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.generate_buffers(count, true)) }
}

pub unsafe fn delete_buffers(gl: &mut Context, count: GLsizei, names: *const GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { elements(names, count) }?.iter().for_each(|&name| gl.delete_buffer(name));
    Ok(())
}

pub unsafe fn buffer_data(
    gl: &mut Context,
    target: GLenum,
    size: isize,
    data: *const c_void,
    usage: GLenum,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { define(&*gl.bound_buffer(target)?, size, data, usage) }
}

pub unsafe fn named_buffer_data(
    gl: &mut Context,
    buffer: GLuint,
    size: isize,
    data: *const c_void,
    usage: GLenum,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { define(&*gl.named_buffer(buffer)?, size, data, usage) }
}

pub unsafe fn buffer_sub_data(
    gl: &mut Context,
    target: GLenum,
    offset: isize,
    size: isize,
    data: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { replace(&*gl.bound_buffer(target)?, offset, size, data) }
}

pub unsafe fn named_buffer_sub_data(
    gl: &mut Context,
    buffer: GLuint,
    offset: isize,
    size: isize,
    data: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { replace(&*gl.named_buffer(buffer)?, offset, size, data) }
}

pub unsafe fn get_buffer_sub_data(
    gl: &mut Context,
    target: GLenum,
    offset: isize,
    size: isize,
    data: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { read(&*gl.bound_buffer(target)?, offset, size, data) }
}

pub unsafe fn get_named_buffer_sub_data(
    gl: &mut Context,
    buffer: GLuint,
    offset: isize,
    size: isize,
    data: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { read(&*gl.named_buffer(buffer)?, offset, size, data) }
}

pub fn map_buffer(gl: &mut Context, target: GLenum, access: GLenum) -> GlResult<*mut c_void> {
    gl.bound_buffer(target)?.map(access).map(ptr::with_exposed_provenance_mut)
}

pub fn map_named_buffer(gl: &mut Context, buffer: GLuint, access: GLenum) -> GlResult<*mut c_void> {
    gl.named_buffer(buffer)?.map(access).map(ptr::with_exposed_provenance_mut)
}

pub fn map_buffer_range(
    gl: &mut Context,
    target: GLenum,
    offset: isize,
    length: isize,
    access: GLbitfield,
) -> GlResult<*mut c_void> {
    gl.bound_buffer(target)?.map_range(offset, length, access).map(ptr::with_exposed_provenance_mut)
}

pub fn map_named_buffer_range(
    gl: &mut Context,
    buffer: GLuint,
    offset: isize,
    length: isize,
    access: GLbitfield,
) -> GlResult<*mut c_void> {
    gl.named_buffer(buffer)?.map_range(offset, length, access).map(ptr::with_exposed_provenance_mut)
}

pub unsafe fn get_buffer_parameter_v<T: Number>(
    gl: &mut Context,
    target: GLenum,
    name: GLenum,
    value: *mut T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.bound_buffer(target)?.value(name, gl.features())) }
}

pub unsafe fn get_named_buffer_parameter_v<T: Number>(
    gl: &mut Context,
    buffer: GLuint,
    name: GLenum,
    value: *mut T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.named_buffer(buffer)?.value(name, gl.features())) }
}

pub unsafe fn get_buffer_pointer_v(
    gl: &mut Context,
    target: GLenum,
    name: GLenum,
    pointer: *mut *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_address(pointer, gl.bound_buffer(target)?.pointer(name)) }
}

pub unsafe fn get_named_buffer_pointer_v(
    gl: &mut Context,
    buffer: GLuint,
    name: GLenum,
    pointer: *mut *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_address(pointer, gl.named_buffer(buffer)?.pointer(name)) }
}
