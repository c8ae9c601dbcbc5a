//! Rows of an `Image`.

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use half::f16;

use crate::image::number::*;
use crate::image::{Format, Layout, Precision};
use crate::simd::vectorize;

#[inline(always)]
fn read<P: Pod, T>(row: &[u8], x: usize, values: &mut [T], decode: impl Fn(P) -> T) {
    for (value, &pixel) in values.iter_mut().zip(&cast_slice(row)[x..]) {
        *value = decode(pixel);
    }
}

/// `encode` also gets the pixel's old value.
#[inline(always)]
fn write<P: Pod, T: Copy>(row: &mut [u8], x: usize, values: &[T], encode: impl Fn(T, P) -> P) {
    for (pixel, &value) in cast_slice_mut(row)[x..].iter_mut().zip(values) {
        *pixel = encode(value, *pixel);
    }
}

/// Any number of pixels. A depth reads as grey.
pub fn decode_colors(format: Format, row: &[u8], x: usize, colors: &mut [Rgba]) {
    vectorize(
        #[inline(always)]
        || match format.layout() {
            Layout::Bgra8 => read(row, x, colors, |p: u32| [16, 8, 0, 24].map(|bit| from_unorm(p >> bit & 255, 255))),
            Layout::Rgba16 => read(row, x, colors, |p: [u16; 4]| p.map(|c| from_unorm(c.into(), 65535))),
            Layout::RgbaF32 => read(row, x, colors, |p| p),
            Layout::DepthStencil => read(row, x, colors, |p| [from_depth(p) as f32; 4]),
        },
    );
    // A window without alpha may hold anything there.
    if !format.base.channels()[3] {
        colors.iter_mut().for_each(|color| color[3] = 1.0);
    }
}

/// Any number of pixels, which are first reduced to the base format in place. A depth takes red.
pub fn encode_colors(format: Format, colors: &mut [Rgba], row: &mut [u8], x: usize) {
    colors.iter_mut().for_each(|color| *color = format.base.expand(*color, 0.0, 1.0));
    vectorize(
        #[inline(always)]
        || match format.precision {
            Precision::Unorm8 | Precision::Index8 => write(row, x, colors, |color, _| {
                let [r, g, b, a] = color.map(|c| to_unorm(c, 255));
                a << 24 | r << 16 | g << 8 | b
            }),
            Precision::Unorm16 => write(row, x, colors, |color, _| color.map(|c| to_unorm(c, 65535) as u16)),
            Precision::Signed => write(row, x, colors, |color, _| color.map(|c| clamp_unit(c) - clamp_unit(-c))),
            Precision::Half => write(row, x, colors, |color, _| color.map(|c| f16::from_f32(canonical(c)).to_f32())),
            Precision::Float | Precision::IndexFloat => write(row, x, colors, |color, _| color.map(canonical)),
            Precision::DepthStencil => write(row, x, colors, |color, old| with_depth(color[0].into(), old)),
        },
    );
}

/// As `decode_colors`, undoing the sRGB encoding for a filter to work on.
pub fn decode_linear(format: Format, row: &[u8], x: usize, colors: &mut [Rgba]) {
    decode_colors(format, row, x, colors);
    if format.srgb {
        map_rgb(colors, srgb_to_linear);
    }
}

pub fn encode_linear(format: Format, colors: &mut [Rgba], row: &mut [u8], x: usize) {
    if format.srgb {
        map_rgb(colors, linear_to_srgb);
    }
    encode_colors(format, colors, row, x);
}

/// Colour or stencil indices.
pub fn decode_indices(format: Format, row: &[u8], x: usize, indices: &mut [u32]) {
    match format.layout() {
        Layout::DepthStencil => read(row, x, indices, |p: u32| p >> 24),
        Layout::RgbaF32 => read(row, x, indices, |p: Rgba| p[0] as u32),
        _ => read(row, x, indices, |p: u32| p >> 16 & 255),
    }
}

pub fn encode_indices(format: Format, indices: &[u32], row: &mut [u8], x: usize) {
    match format.layout() {
        Layout::DepthStencil => write(row, x, indices, |index, old: u32| index << 24 | old & DEPTH_MAX),
        Layout::RgbaF32 => write(row, x, indices, |index, _| [(index & 255) as f32, 0.0, 0.0, 1.0]),
        _ => write(row, x, indices, |index, _| (index & 255) << 16),
    }
}

pub fn decode_depths(row: &[u8], x: usize, depths: &mut [f64]) {
    read(row, x, depths, from_depth);
}

pub fn encode_depths(depths: &[f64], row: &mut [u8], x: usize) {
    write(row, x, depths, with_depth);
}

fn with_depth(depth: f64, old: u32) -> u32 {
    old & !DEPTH_MAX | to_depth(depth)
}
