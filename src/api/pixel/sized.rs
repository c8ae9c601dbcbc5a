//! The forms of the pixel queries that are told the size of the program's memory (ARB_robustness).

use super::pointer::Output;
use crate::gl::prelude::*;

pub unsafe fn readn_pixels(
    gl: &mut Context,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    kind: GLenum,
    capacity: GLsizei,
    pixels: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let mut memory = unsafe { Output::new(pixels) }.with_capacity(capacity);
    gl.read_rectangle([x, y, width, height], [format, kind], &mut memory)
}

pub unsafe fn getn_polygon_stipple_arb(gl: &mut Context, capacity: GLsizei, bits: *mut GLubyte) -> GlResult {
    // SAFETY: the handlers' contract.
    let mut memory = unsafe { Output::new(bits) }.with_capacity(capacity);
    gl.download_polygon_stipple(&mut memory)
}

pub unsafe fn getn_pixel_mapfv_arb(gl: &mut Context, map: GLenum, capacity: GLsizei, values: *mut f32) -> GlResult {
    // SAFETY: the handlers' contract.
    let mut memory = unsafe { Output::new(values) }.with_capacity(capacity);
    gl.download_pixel_map::<f32>(map, &mut memory)
}

pub unsafe fn getn_pixel_mapuiv_arb(gl: &mut Context, map: GLenum, capacity: GLsizei, values: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    let mut memory = unsafe { Output::new(values) }.with_capacity(capacity);
    gl.download_pixel_map::<GLuint>(map, &mut memory)
}

pub unsafe fn getn_pixel_mapusv_arb(
    gl: &mut Context,
    map: GLenum,
    capacity: GLsizei,
    values: *mut GLushort,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let mut memory = unsafe { Output::new(values) }.with_capacity(capacity);
    gl.download_pixel_map::<GLushort>(map, &mut memory)
}

pub unsafe fn getn_color_table_arb(
    gl: &mut Context,
    target: GLenum,
    format: GLenum,
    kind: GLenum,
    capacity: GLsizei,
    entries: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let mut memory = unsafe { Output::new(entries) }.with_capacity(capacity);
    gl.download_color_table(target, [format, kind], &mut memory)
}

pub unsafe fn getn_convolution_filter_arb(
    gl: &mut Context,
    target: GLenum,
    format: GLenum,
    kind: GLenum,
    capacity: GLsizei,
    weights: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let mut memory = unsafe { Output::new(weights) }.with_capacity(capacity);
    gl.download_filter(target, [format, kind], &mut memory)
}

pub unsafe fn getn_histogram_arb(
    gl: &mut Context,
    target: GLenum,
    reset: bool,
    format: GLenum,
    kind: GLenum,
    capacity: GLsizei,
    counts: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let mut memory = unsafe { Output::new(counts) }.with_capacity(capacity);
    gl.download_histogram(target, reset, [format, kind], &mut memory)
}

pub unsafe fn getn_minmax_arb(
    gl: &mut Context,
    target: GLenum,
    reset: bool,
    format: GLenum,
    kind: GLenum,
    capacity: GLsizei,
    extremes: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let mut memory = unsafe { Output::new(extremes) }.with_capacity(capacity);
    gl.download_minmax(target, reset, [format, kind], &mut memory)
}

pub unsafe fn getn_separable_filter_arb(
    gl: &mut Context,
    target: GLenum,
    format: GLenum,
    kind: GLenum,
    row_capacity: GLsizei,
    row: *mut c_void,
    column_capacity: GLsizei,
    column: *mut c_void,
    _span: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let mut row = unsafe { Output::new(row) }.with_capacity(row_capacity);
    // SAFETY: the handlers' contract.
    let mut column = unsafe { Output::new(column) }.with_capacity(column_capacity);
    gl.download_separable_filter(target, [format, kind], [&mut row, &mut column])
}
