//! Rows of an `Image`.

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use half::f16;
use half::slice::HalfFloatSliceExt;
use patina_simd::vectorize;

use super::{CHUNK, specialized};
use crate::number::*;
use crate::{BaseFormat, Format, Layout, Precision};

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

/// Turns a `Bgra8` pixel into a word with red in its lowest byte, and back.
#[inline(always)]
fn swap_red_and_blue(pixel: u32) -> u32 {
    pixel & 0xff00_ff00 | (pixel & 0x00ff_00ff).rotate_left(16)
}

/// Any number of pixels. A depth reads as grey.
pub fn decode_colors(format: Format, row: &[u8], x: usize, colors: &mut [Rgba]) {
    vectorize(
        #[inline(always)]
        || match format.layout() {
            Layout::Bgra8 => {
                for (x, colors) in (x..).step_by(CHUNK).zip(colors.chunks_mut(CHUNK)) {
                    let words = &mut [0; CHUNK][..colors.len()];
                    read(row, x, words, |pixel| swap_red_and_blue(pixel).to_le());
                    read(cast_slice(words), 0, colors.as_flattened_mut(), |byte: u8| from_unorm(byte.into(), 255));
                }
            }
            Layout::Rgba16 => read(row, 4 * x, colors.as_flattened_mut(), |value: u16| from_unorm(value.into(), 65535)),
            Layout::RgbaF32 => read(row, x, colors, |pixel| pixel),
            Layout::DepthStencil => read(row, x, colors, |pixel| [from_depth(pixel) as f32; 4]),
        },
    );
    // A window without alpha may hold anything there.
    if !format.base.channels()[3] {
        colors.iter_mut().for_each(|color| color[3] = 1.0);
    }
}

/// Any number of pixels, which are first reduced to the base format in place. A depth takes red.
pub fn encode_colors(format: Format, colors: &mut [Rgba], row: &mut [u8], x: usize) {
    let base = format.base;
    specialized!(base in [BaseFormat::Rgba, BaseFormat::Rgb, BaseFormat::Luminance, BaseFormat::Red] {
        colors.iter_mut().for_each(|color| *color = base.expand(*color, 0.0, 1.0))
    });
    for (x, colors) in (x..).step_by(CHUNK).zip(colors.chunks_mut(CHUNK)) {
        vectorize(
            #[inline(always)]
            || encode_chunk(format.precision, colors, row, x),
        );
    }
}

/// Loops over components, not pixels, vectorise without shuffles.
#[inline(always)]
fn encode_chunk(precision: Precision, colors: &mut [Rgba], row: &mut [u8], x: usize) {
    let (count, values) = (colors.len(), colors.as_flattened_mut());
    match precision {
        Precision::Unorm8 | Precision::Index8 => {
            let words = &mut [0u32; CHUNK][..count];
            write(cast_slice_mut(words), 0, values, |value, _| to_unorm(value, 255) as u8);
            write(row, x, words, |word, _| swap_red_and_blue(u32::from_le(word)));
        }
        Precision::Unorm16 => write(row, 4 * x, values, |value, _| to_unorm(value, 65535) as u16),
        Precision::Signed => write(row, 4 * x, values, |value, _| clamp_unit(value) - clamp_unit(-value)),
        Precision::Half => {
            let halves = &mut [f16::ZERO; 4 * CHUNK][..values.len()];
            halves.convert_from_f32_slice(values);
            halves.convert_to_f32_slice(values);
            write(row, 4 * x, values, |value, _| canonical(value));
        }
        Precision::Float | Precision::IndexFloat => write(row, 4 * x, values, |value, _| canonical(value)),
        Precision::DepthStencil => write(row, x, colors, |color, old| with_depth(color[0].into(), old)),
    }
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
    vectorize(
        #[inline(always)]
        || read(row, x, depths, from_depth),
    );
}

pub fn encode_depths(depths: &[f64], row: &mut [u8], x: usize) {
    vectorize(
        #[inline(always)]
        || write(row, x, depths, with_depth),
    );
}

#[inline(always)]
fn with_depth(depth: f64, old: u32) -> u32 {
    old & !DEPTH_MAX | to_depth(depth)
}
