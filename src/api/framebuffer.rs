//! The framebuffer and renderbuffer commands that take pointers.

use patina_render::MAX_DRAW_BUFFERS;

use super::memory::{elements, read_up_to_4, write_all, write_names, write_value};
use crate::gl::prelude::*;

unsafe fn list_draw_buffers(gl: &mut Context, which: Which, count: GLsizei, buffers: *const GLenum) -> GlResult {
    let is_allowed = count as usize <= MAX_DRAW_BUFFERS;
    // SAFETY: the handlers' contract.
    let buffers = unsafe { elements(buffers, if is_allowed { count } else { 0 }) }?.into_owned();
    gl.listable(move |gl| {
        require!(is_allowed, invalid_value, "there cannot be {count} draw buffers");
        gl.select_draw_buffers(which, &buffers)
    })
}

pub unsafe fn gen_framebuffers(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.generate_framebuffers(count)) }
}

pub unsafe fn create_framebuffers(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.create_framebuffers(count)) }
}

pub unsafe fn delete_framebuffers(gl: &mut Context, count: GLsizei, names: *const GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.delete_framebuffers(&unsafe { elements(names, count) }?)
}

pub unsafe fn gen_renderbuffers(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.generate_renderbuffers(count)) }
}

pub unsafe fn create_renderbuffers(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.create_renderbuffers(count)) }
}

pub unsafe fn delete_renderbuffers(gl: &mut Context, count: GLsizei, names: *const GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.delete_renderbuffers(&unsafe { elements(names, count) }?)
}

pub unsafe fn get_renderbuffer_parameter_v(
    gl: &mut Context,
    target: GLenum,
    name: GLenum,
    value: *mut GLint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.renderbuffer_value(Which::Bound(target), name)) }
}

pub unsafe fn get_framebuffer_attachment_parameter_v(
    gl: &mut Context,
    target: GLenum,
    attachment: GLenum,
    name: GLenum,
    value: *mut GLint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.attachment_value(Which::Bound(target), attachment, name)) }
}

pub unsafe fn get_named_renderbuffer_parameter_v(
    gl: &mut Context,
    object: GLuint,
    name: GLenum,
    value: *mut GLint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.renderbuffer_value(Which::Named(object), name)) }
}

pub unsafe fn get_named_framebuffer_attachment_parameter_v(
    gl: &mut Context,
    object: GLuint,
    attachment: GLenum,
    name: GLenum,
    value: *mut GLint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.attachment_value(Which::Named(object), attachment, name)) }
}

pub unsafe fn draw_buffers(gl: &mut Context, count: GLsizei, buffers: *const GLenum) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { list_draw_buffers(gl, Which::Bound(GL_FRAMEBUFFER), count, buffers) }
}

pub unsafe fn named_framebuffer_draw_buffers(
    gl: &mut Context,
    framebuffer: GLuint,
    count: GLsizei,
    buffers: *const GLenum,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { list_draw_buffers(gl, Which::Named(framebuffer), count, buffers) }
}

pub unsafe fn clear_named_framebuffer_v<T: Number>(
    gl: &mut Context,
    framebuffer: GLuint,
    buffer: GLenum,
    output: GLint,
    values: *const T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { list_clear(gl, Which::Named(framebuffer), buffer, output, values) }
}

pub unsafe fn clear_buffer_v<T: Number>(gl: &mut Context, buffer: GLenum, output: GLint, values: *const T) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { list_clear(gl, Which::Bound(GL_FRAMEBUFFER), buffer, output, values) }
}

unsafe fn list_clear<T: Number>(
    gl: &mut Context,
    which: Which,
    buffer: GLenum,
    output: GLint,
    values: *const T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = unsafe { read_up_to_4(values, if buffer == GL_COLOR { 4 } else { 1 }) }?;
    gl.listable(move |gl| gl.clear_one_buffer(which, buffer, output, values))
}

pub unsafe fn get_multisample_v(gl: &mut Context, name: GLenum, sample: GLuint, values: *mut f32) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.multisample_value(name, sample)) }
}

pub unsafe fn get_internalformat_v(
    gl: &mut Context,
    target: GLenum,
    internal: GLenum,
    name: GLenum,
    capacity: GLsizei,
    values: *mut GLint,
) -> GlResult {
    let value = gl.internal_format_value(target, internal, name)?;
    require!(capacity >= 0, invalid_value, "the buffer size {capacity} is negative");
    // SAFETY: the handlers' contract.
    unsafe { write_all(values, value.numbers().take(capacity as usize)) };
    Ok(())
}

pub unsafe fn invalidate_framebuffer(
    gl: &mut Context,
    target: GLenum,
    count: GLsizei,
    points: *const GLenum,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.invalidate_attachments(Which::Bound(target), &unsafe { elements(points, count) }?, [0; 2])
}

pub unsafe fn invalidate_sub_framebuffer(
    gl: &mut Context,
    target: GLenum,
    count: GLsizei,
    points: *const GLenum,
    _x: GLint,
    _y: GLint,
    width: GLsizei,
    height: GLsizei,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.invalidate_attachments(Which::Bound(target), &unsafe { elements(points, count) }?, [width, height])
}

pub unsafe fn invalidate_named_framebuffer_data(
    gl: &mut Context,
    framebuffer: GLuint,
    count: GLsizei,
    points: *const GLenum,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.invalidate_attachments(Which::Named(framebuffer), &unsafe { elements(points, count) }?, [0; 2])
}

pub unsafe fn invalidate_named_framebuffer_sub_data(
    gl: &mut Context,
    framebuffer: GLuint,
    count: GLsizei,
    points: *const GLenum,
    _x: GLint,
    _y: GLint,
    width: GLsizei,
    height: GLsizei,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.invalidate_attachments(Which::Named(framebuffer), &unsafe { elements(points, count) }?, [width, height])
}
