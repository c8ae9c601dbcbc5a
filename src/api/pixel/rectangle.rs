//! Pixel rectangles, bitmaps and pixel maps.

use super::pointer::{Input, Output};
use crate::gl::prelude::*;

const BITS: [GLenum; 2] = [GL_COLOR_INDEX, GL_BITMAP];

/// The largest width or height of a rectangle to draw.
const LIMIT: usize = 1 << 24;

pub unsafe fn draw_pixels(
    gl: &mut Context,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    kind: GLenum,
    pixels: *const c_void,
) -> GlResult {
    // This error comes before any about the type.
    if gl.is_integer_format(format) {
        return gl.listable(|_| Err(invalid_operation!("integers cannot be drawn")));
    }
    // SAFETY: the handlers' contract.
    let pixels = gl.upload([format, kind], &[width, height], LIMIT, &unsafe { Input::new(pixels) });
    gl.listable_upload(&pixels, move |gl, pixels| gl.draw_rectangle([width, height], pixels))
}

pub unsafe fn read_pixels(
    gl: &mut Context,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    kind: GLenum,
    pixels: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.read_rectangle([x, y, width, height], [format, kind], &mut unsafe { Output::new(pixels) })
}

pub unsafe fn bitmap(
    gl: &mut Context,
    width: GLsizei,
    height: GLsizei,
    x_origin: f32,
    y_origin: f32,
    x_step: f32,
    y_step: f32,
    bits: *const GLubyte,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let bits = gl.upload(BITS, &[width, height], LIMIT, &unsafe { Input::new(bits) });
    gl.list_bitmap([width, height], [x_origin, y_origin], [x_step, y_step], &bits)
}

pub unsafe fn polygon_stipple(gl: &mut Context, bits: *const GLubyte) -> GlResult {
    // SAFETY: the handlers' contract.
    let bits = gl.upload(BITS, &[32, 32], LIMIT, &unsafe { Input::new(bits) });
    gl.listable_upload(&bits, Context::load_polygon_stipple)
}

pub unsafe fn get_polygon_stipple(gl: &mut Context, bits: *mut GLubyte) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.download_polygon_stipple(&mut unsafe { Output::new(bits) })
}

pub unsafe fn pixel_map_v<T: Number>(gl: &mut Context, map: GLenum, size: GLsizei, values: *const T) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = gl.upload_pixel_map::<T>(size, &unsafe { Input::new(values) });
    gl.listable_upload(&values, move |gl, values| gl.load_pixel_map::<T>(map, size, values))
}

pub unsafe fn get_pixel_map_v<T: Number>(gl: &mut Context, map: GLenum, values: *mut T) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.download_pixel_map::<T>(map, &mut unsafe { Output::new(values) })
}
