//! The framebuffer and renderbuffer commands that take pointers.

use patina_render::MAX_DRAW_BUFFERS;

use super::memory::{elements, read_up_to_4, write_names, write_value};
use crate::gl::prelude::*;
use crate::gl::texture::Which;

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
    unsafe { write_names(names, gl.reserve_framebuffer_names(count)) }
}

pub unsafe fn create_framebuffers(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.make_framebuffers(count)) }
}

pub unsafe fn delete_framebuffers(gl: &mut Context, count: GLsizei, names: *const GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.remove_framebuffers(&unsafe { elements(names, count) }?)
}

pub unsafe fn gen_renderbuffers(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.reserve_renderbuffer_names(count)) }
}

pub unsafe fn create_renderbuffers(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.make_renderbuffers(count)) }
}

pub unsafe fn delete_renderbuffers(gl: &mut Context, count: GLsizei, names: *const GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.remove_renderbuffers(&unsafe { elements(names, count) }?)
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
    let values = unsafe { read_up_to_4(values, if buffer == GL_COLOR { 4 } else { 1 }) }?;
    gl.listable(move |gl| gl.clear_one_buffer(framebuffer, buffer, output, values))
}
