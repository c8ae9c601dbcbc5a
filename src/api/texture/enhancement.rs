//! The functions of SGIS_detail_texture and SGIS_sharpen_texture.

use crate::api::memory::{elements, write_all};
use crate::gl::prelude::*;
use crate::gl::texture::Method;
use crate::gl::try_copy;

unsafe fn set_weights(
    gl: &mut Context,
    method: Method,
    target: GLenum,
    count: GLsizei,
    points: *const f32,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let points = try_copy(&unsafe { elements(points.cast::<[f32; 2]>(), count.max(0)) }?)?;
    gl.listable(move |gl| gl.set_weights(method, target, count, &points))
}

unsafe fn get_weights(gl: &mut Context, method: Method, target: GLenum, points: *mut f32) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_all(points.cast(), gl.weights(method, target)?.iter().copied()) };
    Ok(())
}

pub unsafe fn detail_tex_func_sgis(gl: &mut Context, target: GLenum, count: GLsizei, points: *const f32) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { set_weights(gl, Method::Detail, target, count, points) }
}

pub unsafe fn get_detail_tex_func_sgis(gl: &mut Context, target: GLenum, points: *mut f32) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { get_weights(gl, Method::Detail, target, points) }
}

pub unsafe fn sharpen_tex_func_sgis(gl: &mut Context, target: GLenum, count: GLsizei, points: *const f32) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { set_weights(gl, Method::Sharpen, target, count, points) }
}

pub unsafe fn get_sharpen_tex_func_sgis(gl: &mut Context, target: GLenum, points: *mut f32) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { get_weights(gl, Method::Sharpen, target, points) }
}
