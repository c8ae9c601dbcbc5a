//! The commands of buffer objects that take or give pointers.

use std::ptr;

use super::memory::{bytes, bytes_mut, elements, read_nth, write_address, write_names, write_value};
use super::pixel::pointer::Input;
use crate::gl::buffer::{Buffer, RangeRequest};
use crate::gl::prelude::*;

/// Lends the bytes at a pointer, unless it is null. The caller vouches for as many as the command asks for.
unsafe fn lend<'a>(data: *const c_void) -> impl Fn(usize) -> GlResult<Option<&'a [u8]>> {
    // SAFETY: the handlers' contract.
    move |length| (!data.is_null()).then(|| unsafe { bytes(data, length) }).transpose()
}

unsafe fn read(gl: &mut Context, buffer: &Buffer, offset: isize, size: isize, data: *mut c_void) -> GlResult {
    let part = gl.read_from_buffer(buffer, offset, size)?;
    // SAFETY: the handlers' contract.
    unsafe { bytes_mut(data, part.range.len()) }?.copy_from_slice(part.bytes());
    Ok(())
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
    let buffer = gl.bound_buffer(target)?;
    // SAFETY: the handlers' contract.
    gl.define_buffer(&buffer, size, usage, &unsafe { lend(data) })
}

pub unsafe fn named_buffer_data(
    gl: &mut Context,
    buffer: GLuint,
    size: isize,
    data: *const c_void,
    usage: GLenum,
) -> GlResult {
    let buffer = gl.named_buffer(buffer)?;
    // SAFETY: the handlers' contract.
    gl.define_buffer(&buffer, size, usage, &unsafe { lend(data) })
}

pub unsafe fn buffer_sub_data(
    gl: &mut Context,
    target: GLenum,
    offset: isize,
    size: isize,
    data: *const c_void,
) -> GlResult {
    let buffer = gl.bound_buffer(target)?;
    // SAFETY: the handlers' contract.
    gl.replace_in_buffer(&buffer, offset, size, &unsafe { lend(data) })
}

pub unsafe fn named_buffer_sub_data(
    gl: &mut Context,
    buffer: GLuint,
    offset: isize,
    size: isize,
    data: *const c_void,
) -> GlResult {
    let buffer = gl.named_buffer(buffer)?;
    // SAFETY: the handlers' contract.
    gl.replace_in_buffer(&buffer, offset, size, &unsafe { lend(data) })
}

pub unsafe fn get_buffer_sub_data(
    gl: &mut Context,
    target: GLenum,
    offset: isize,
    size: isize,
    data: *mut c_void,
) -> GlResult {
    let buffer = gl.bound_buffer(target)?;
    // SAFETY: the handlers' contract.
    unsafe { read(gl, &buffer, offset, size, data) }
}

pub unsafe fn get_named_buffer_sub_data(
    gl: &mut Context,
    buffer: GLuint,
    offset: isize,
    size: isize,
    data: *mut c_void,
) -> GlResult {
    let buffer = gl.named_buffer(buffer)?;
    // SAFETY: the handlers' contract.
    unsafe { read(gl, &buffer, offset, size, data) }
}

pub fn map_buffer(gl: &mut Context, target: GLenum, access: GLenum) -> GlResult<*mut c_void> {
    let buffer = gl.bound_buffer(target)?;
    gl.map_all(&buffer, access).map(ptr::with_exposed_provenance_mut)
}

pub fn map_named_buffer(gl: &mut Context, buffer: GLuint, access: GLenum) -> GlResult<*mut c_void> {
    let buffer = gl.named_buffer(buffer)?;
    gl.map_all(&buffer, access).map(ptr::with_exposed_provenance_mut)
}

pub fn map_buffer_range(
    gl: &mut Context,
    target: GLenum,
    offset: isize,
    length: isize,
    access: GLbitfield,
) -> GlResult<*mut c_void> {
    let buffer = gl.bound_buffer(target)?;
    gl.map_part(&buffer, offset, length, access).map(ptr::with_exposed_provenance_mut)
}

pub fn map_named_buffer_range(
    gl: &mut Context,
    buffer: GLuint,
    offset: isize,
    length: isize,
    access: GLbitfield,
) -> GlResult<*mut c_void> {
    let buffer = gl.named_buffer(buffer)?;
    gl.map_part(&buffer, offset, length, access).map(ptr::with_exposed_provenance_mut)
}

pub unsafe fn get_buffer_parameter_v<T: Number>(
    gl: &mut Context,
    target: GLenum,
    name: GLenum,
    value: *mut T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.bound_buffer(target)?.value(gl, name)) }
}

pub unsafe fn get_named_buffer_parameter_v<T: Number>(
    gl: &mut Context,
    buffer: GLuint,
    name: GLenum,
    value: *mut T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.named_buffer(buffer)?.value(gl, name)) }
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

pub unsafe fn buffer_storage(
    gl: &mut Context,
    target: GLenum,
    size: isize,
    data: *const c_void,
    flags: GLbitfield,
) -> GlResult {
    let buffer = gl.bound_buffer(target)?;
    // SAFETY: the handlers' contract.
    gl.define_buffer_for_good(&buffer, size, flags, &unsafe { lend(data) })
}

pub unsafe fn named_buffer_storage(
    gl: &mut Context,
    buffer: GLuint,
    size: isize,
    data: *const c_void,
    flags: GLbitfield,
) -> GlResult {
    let buffer = gl.named_buffer(buffer)?;
    // SAFETY: the handlers' contract.
    gl.define_buffer_for_good(&buffer, size, flags, &unsafe { lend(data) })
}

/// Without names, the points are unbound.
pub unsafe fn bind_buffers_base(
    gl: &mut Context,
    target: GLenum,
    first: GLuint,
    count: GLsizei,
    names: *const GLuint,
) -> GlResult {
    // SAFETY: the handlers' contract, as `n` is below `count`.
    gl.bind_points(target, first, count, &|n| Ok((unsafe { read_nth(names, n) }.unwrap_or(0), RangeRequest::default())))
}

pub unsafe fn bind_buffers_range(
    gl: &mut Context,
    target: GLenum,
    first: GLuint,
    count: GLsizei,
    names: *const GLuint,
    offsets: *const GLintptr,
    sizes: *const GLsizeiptr,
) -> GlResult {
    // SAFETY: the handlers' contract, as `n` is below `count`.
    gl.bind_points(target, first, count, &|n| unsafe {
        match read_nth(names, n).unwrap_or(0) {
            0 => Ok((0, RangeRequest::default())),
            name => Ok((name, RangeRequest { offset: read_nth(offsets, n)?, size: Some(read_nth(sizes, n)?) })),
        }
    })
}

/// For these commands, a target with no buffer is a bad value.
unsafe fn clear_bound(
    gl: &mut Context,
    target: GLenum,
    internal: GLenum,
    part: Option<[isize; 2]>,
    pixel: [GLenum; 2],
    data: *const c_void,
) -> GlResult {
    let buffer = gl.bound_buffer(target).map_err(|error| match error.code() {
        GL_INVALID_OPERATION => invalid_value!("no buffer is bound to {}", Enum(target)),
        _ => error,
    })?;
    // SAFETY: the handlers' contract.
    gl.clear_part_of_buffer(&buffer, internal, part, pixel, &unsafe { Input::new(data) })
}

unsafe fn clear_named(
    gl: &mut Context,
    buffer: GLuint,
    internal: GLenum,
    part: Option<[isize; 2]>,
    pixel: [GLenum; 2],
    data: *const c_void,
) -> GlResult {
    let buffer = gl.named_buffer(buffer)?;
    // SAFETY: the handlers' contract.
    gl.clear_part_of_buffer(&buffer, internal, part, pixel, &unsafe { Input::new(data) })
}

pub unsafe fn clear_buffer_data(
    gl: &mut Context,
    target: GLenum,
    internal: GLenum,
    format: GLenum,
    kind: GLenum,
    data: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { clear_bound(gl, target, internal, None, [format, kind], data) }
}

pub unsafe fn clear_buffer_sub_data(
    gl: &mut Context,
    target: GLenum,
    internal: GLenum,
    offset: isize,
    size: isize,
    format: GLenum,
    kind: GLenum,
    data: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { clear_bound(gl, target, internal, Some([offset, size]), [format, kind], data) }
}

pub unsafe fn clear_named_buffer_data(
    gl: &mut Context,
    buffer: GLuint,
    internal: GLenum,
    format: GLenum,
    kind: GLenum,
    data: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { clear_named(gl, buffer, internal, None, [format, kind], data) }
}

pub unsafe fn clear_named_buffer_sub_data(
    gl: &mut Context,
    buffer: GLuint,
    internal: GLenum,
    offset: isize,
    size: isize,
    format: GLenum,
    kind: GLenum,
    data: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { clear_named(gl, buffer, internal, Some([offset, size]), [format, kind], data) }
}
