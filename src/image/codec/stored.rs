//! Between the rows of an `Image` and colours, indices or depths.
//!
//! Colours go eight at a time through `texel`, so that a format is described nowhere but in its `Layout`.

use bytemuck::{Pod, cast, cast_slice, cast_slice_mut};
use patina_simd::{F32x8, I32x8, Isa, Level, VectorCode, dispatch, vectorize};

use crate::number::*;
use crate::{BaseFormat, Format, Layout, Precision, load_words, store_words};

/// The memory of eight of the largest pixels.
const MAX_VECTOR_BYTES: usize = 8 * 16;

/// Evaluates the body with `$format` as a constant if it is a common one, so that its loops do not branch.
macro_rules! with_common_formats {
    ($format:ident, $body:block) => {{
        const RGB8: Format = Format::new(BaseFormat::Rgb, Precision::Unorm8);
        const RGBA_HALF: Format = Format::new(BaseFormat::Rgba, Precision::Half);
        super::specialized!($format in [Format::RGBA8, RGB8, RGBA_HALF, Format::RGBA_FLOAT] $body)
    }};
}

struct Decode<'a> {
    format: Format,
    pixels: &'a [u8],
    colors: &'a mut [[Rgba; 8]],
}

impl VectorCode for Decode<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Isa>(self) {
        let Decode { format, pixels, colors } = self;
        with_common_formats!(format, {
            let bytes = format.layout.pixel_bytes();
            for (pixels, colors) in pixels.chunks_exact(8 * bytes).zip(colors) {
                // SAFETY: the chunk has eight pixels.
                let words = unsafe { load_words::<S>([pixels.as_ptr(), pixels.as_ptr().add(4 * bytes)], bytes) };
                let [red, green, blue, alpha] = format.decode(words);
                *colors = cast(I32x8::to_items([red.to_bits(), green.to_bits(), blue.to_bits(), alpha.to_bits()]));
            }
        })
    }
}

struct Encode<'a> {
    format: Format,
    colors: &'a [[Rgba; 8]],
    pixels: &'a mut [u8],
}

impl VectorCode for Encode<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Isa>(self) {
        let Encode { format, colors, pixels } = self;
        with_common_formats!(format, {
            let bytes = format.layout.pixel_bytes();
            for (pixels, &colors) in pixels.chunks_exact_mut(8 * bytes).zip(colors) {
                let [r, g, b, a] = I32x8::<S>::from_items(cast(colors));
                let words =
                    format.encode([F32x8::from_bits(r), F32x8::from_bits(g), F32x8::from_bits(b), F32x8::from_bits(a)]);
                let start = pixels.as_mut_ptr();
                // SAFETY: the chunk has eight pixels.
                unsafe { store_words([start, start.add(4 * bytes)], bytes, words) };
            }
        })
    }
}

/// Any number of pixels, with the sRGB encoding undone if the format has it. A depth reads as grey.
pub fn decode_colors(format: Format, row: &[u8], x: usize, colors: &mut [Rgba]) {
    let bytes = format.layout.pixel_bytes();
    let pixels = &row[x * bytes..][..colors.len() * bytes];
    let (vectors, rest) = colors.as_chunks_mut();
    dispatch(Level::current(), Decode { format, pixels, colors: vectors });
    if !rest.is_empty() {
        let mut padded = [0; MAX_VECTOR_BYTES];
        padded[..rest.len() * bytes].copy_from_slice(&pixels[vectors.len() * 8 * bytes..]);
        let mut last = [[[0.0; 4]; 8]];
        dispatch(Level::current(), Decode { format, pixels: &padded, colors: &mut last });
        rest.copy_from_slice(&last[0][..rest.len()]);
    }
}

/// Undoes `decode_colors`. A depth takes red, and its stencil becomes zero.
pub fn encode_colors(format: Format, colors: &[Rgba], row: &mut [u8], x: usize) {
    let bytes = format.layout.pixel_bytes();
    let pixels = &mut row[x * bytes..][..colors.len() * bytes];
    let (vectors, rest) = colors.as_chunks();
    dispatch(Level::current(), Encode { format, colors: vectors, pixels });
    if !rest.is_empty() {
        let mut last = [[[0.0; 4]; 8]];
        last[0][..rest.len()].copy_from_slice(rest);
        let mut padded = [0; MAX_VECTOR_BYTES];
        dispatch(Level::current(), Encode { format, colors: &last, pixels: &mut padded });
        pixels[vectors.len() * 8 * bytes..].copy_from_slice(&padded[..rest.len() * bytes]);
    }
}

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

/// Colour or stencil indices. A colour index is in red, which is the third byte of a `BGRA8` pixel.
pub fn decode_indices(format: Format, row: &[u8], x: usize, indices: &mut [u32]) {
    match format.precision() {
        Precision::Depth24 => read(row, x, indices, |word: u32| word >> Layout::STENCIL_SHIFT),
        Precision::DepthFloatStencil => read(row, x, indices, |[_, word]: [u32; 2]| word >> Layout::STENCIL_SHIFT),
        Precision::Float => read(row, x, indices, |color: Rgba| color[0] as u32),
        _ => read(row, x, indices, |word: u32| word >> 16 & 255),
    }
}

pub fn encode_indices(format: Format, indices: &[u32], row: &mut [u8], x: usize) {
    let stencil = |index: u32| index << Layout::STENCIL_SHIFT;
    match format.precision() {
        Precision::Depth24 => write(row, x, indices, |index, old: u32| stencil(index) | old & MAX_DEPTH24),
        Precision::DepthFloatStencil => write(row, x, indices, |index, [depth, _]: [u32; 2]| [depth, stencil(index)]),
        Precision::Float => write(row, x, indices, |index, _| [(index & 255) as f32, 0.0, 0.0, 1.0]),
        _ => write(row, x, indices, |index, _| (index & 255) << 16),
    }
}

pub fn decode_depths(format: Format, row: &[u8], x: usize, depths: &mut [f64]) {
    vectorize(
        #[inline(always)]
        || match format.precision() {
            Precision::Unorm16 => read(row, x, depths, |depth: u16| f64::from(depth) / 65535.0),
            Precision::Float => read(row, x, depths, |depth: f32| depth.into()),
            Precision::DepthFloatStencil => read(row, x, depths, |[depth, _]: [f32; 2]| depth.into()),
            _ => read(row, x, depths, from_depth),
        },
    );
}

/// Depths are clamped to [0, 1], also as floats. Stencil stays.
pub fn encode_depths(format: Format, depths: &[f64], row: &mut [u8], x: usize) {
    vectorize(
        #[inline(always)]
        || match format.precision() {
            Precision::Unorm16 => write(row, x, depths, |depth, _| to_wide_unorm(depth, 65535) as u16),
            Precision::Float => write(row, x, depths, |depth, _| clamp_unit(depth as f32)),
            Precision::DepthFloatStencil => {
                write(row, x, depths, |depth, [_, stencil]: [u32; 2]| [clamp_unit(depth as f32).to_bits(), stencil])
            }
            _ => write(row, x, depths, |depth, old: u32| old & !MAX_DEPTH24 | to_depth(depth)),
        },
    );
}
