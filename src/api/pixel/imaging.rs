//! Colour tables, palettes, convolution filters, the histogram and the minmax table.

use patina_image::{Filter, FilterKind};

use super::pointer::{Input, Output};
use crate::api::memory::{read_up_to_4, write_value};
use crate::gl::pixel::{MAX_TABLE_WIDTH, convolution_value_count, is_proxy_table};
use crate::gl::prelude::*;

pub unsafe fn color_table(
    gl: &mut Context,
    target: GLenum,
    internal: GLenum,
    width: GLsizei,
    format: GLenum,
    kind: GLenum,
    entries: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let entries = gl.upload([format, kind], &[width], MAX_TABLE_WIDTH, &unsafe { Input::new(entries) });
    if is_proxy_table(target) {
        return gl.load_color_table(target, internal, width, &entries);
    }
    gl.listable_upload(&entries, move |gl, entries| gl.load_color_table(target, internal, width, entries))
}

pub unsafe fn color_sub_table(
    gl: &mut Context,
    target: GLenum,
    start: GLsizei,
    count: GLsizei,
    format: GLenum,
    kind: GLenum,
    entries: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let entries = unsafe { Input::new(entries) };
    let entries = gl.upload([format, kind], &[count.min(MAX_TABLE_WIDTH as GLsizei)], MAX_TABLE_WIDTH, &entries);
    gl.listable_upload(&entries, move |gl, entries| gl.load_color_sub_table(target, [start, count], entries))
}

pub unsafe fn get_color_table(
    gl: &mut Context,
    target: GLenum,
    format: GLenum,
    kind: GLenum,
    entries: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.download_color_table(target, [format, kind], &mut unsafe { Output::new(entries) })
}

pub unsafe fn color_table_parameter_v<T: Number>(
    gl: &mut Context,
    target: GLenum,
    name: GLenum,
    values: *const T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = unsafe {
        read_up_to_4(values, if matches!(name, GL_COLOR_TABLE_SCALE | GL_COLOR_TABLE_BIAS) { 4 } else { 0 })
    }?;
    gl.listable(move |gl| gl.set_color_table_parameter(target, name, values.map(T::to_f32)))
}

pub unsafe fn get_color_table_parameter_v<T: Number>(
    gl: &mut Context,
    target: GLenum,
    name: GLenum,
    values: *mut T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.color_table_value(target, name)) }
}

pub unsafe fn convolution_filter_1d(
    gl: &mut Context,
    target: GLenum,
    internal: GLenum,
    width: GLsizei,
    format: GLenum,
    kind: GLenum,
    weights: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let weights = gl.upload([format, kind], &[width], Filter::MAX_SIZE, &unsafe { Input::new(weights) });
    gl.listable_upload(&weights, move |gl, weights| {
        gl.load_filter(FilterKind::OneD, [target, internal], [width, 1], weights)
    })
}

pub unsafe fn convolution_filter_2d(
    gl: &mut Context,
    target: GLenum,
    internal: GLenum,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    kind: GLenum,
    weights: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let weights = gl.upload([format, kind], &[width, height], Filter::MAX_SIZE, &unsafe { Input::new(weights) });
    gl.listable_upload(&weights, move |gl, weights| {
        gl.load_filter(FilterKind::TwoD, [target, internal], [width, height], weights)
    })
}

pub unsafe fn separable_filter_2d(
    gl: &mut Context,
    target: GLenum,
    internal: GLenum,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    kind: GLenum,
    row: *const c_void,
    column: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let mut keep =
        |length, line| gl.upload([format, kind], &[length], Filter::MAX_SIZE, &unsafe { Input::new(line) }).keep();
    let lines = [keep(width, row)?, keep(height, column)?];
    gl.listable(move |gl| gl.load_separable_filter([target, internal], [width, height], &lines))
}

pub unsafe fn get_convolution_filter(
    gl: &mut Context,
    target: GLenum,
    format: GLenum,
    kind: GLenum,
    weights: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.download_filter(target, [format, kind], &mut unsafe { Output::new(weights) })
}

pub unsafe fn get_separable_filter(
    gl: &mut Context,
    target: GLenum,
    format: GLenum,
    kind: GLenum,
    row: *mut c_void,
    column: *mut c_void,
    _span: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let [mut row, mut column] = [row, column].map(|line| unsafe { Output::new(line) });
    gl.download_separable_filter(target, [format, kind], [&mut row, &mut column])
}

pub unsafe fn convolution_parameter_v<T: Number>(
    gl: &mut Context,
    target: GLenum,
    name: GLenum,
    values: *const T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = unsafe { read_up_to_4(values, convolution_value_count(name)) }?;
    gl.listable(move |gl| gl.set_convolution_parameter(target, name, values))
}

pub unsafe fn get_convolution_parameter_v<T: Number>(
    gl: &mut Context,
    target: GLenum,
    name: GLenum,
    values: *mut T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.convolution_value(target, name)) }
}

pub unsafe fn get_histogram(
    gl: &mut Context,
    target: GLenum,
    reset: bool,
    format: GLenum,
    kind: GLenum,
    counts: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.download_histogram(target, reset, [format, kind], &mut unsafe { Output::new(counts) })
}

pub unsafe fn get_histogram_parameter_v<T: Number>(
    gl: &mut Context,
    target: GLenum,
    name: GLenum,
    values: *mut T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.histogram_value(target, name)) }
}

pub unsafe fn get_minmax(
    gl: &mut Context,
    target: GLenum,
    reset: bool,
    format: GLenum,
    kind: GLenum,
    extremes: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.download_minmax(target, reset, [format, kind], &mut unsafe { Output::new(extremes) })
}

pub unsafe fn get_minmax_parameter_v<T: Number>(
    gl: &mut Context,
    target: GLenum,
    name: GLenum,
    values: *mut T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.minmax_value(target, name)) }
}
