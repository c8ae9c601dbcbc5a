//! Between the rows of the program's memory and colours, integers, indices or depths.
//!
//! The rows may have any alignment and either byte order. `read` and `write` alone deal with that.

use half::f16;
use half::slice::HalfFloatSliceExt;
use patina_simd::vectorize;

use super::{CHUNK, specialized, stored};
use crate::number::*;
use crate::{BaseFormat, Channels, ClientLayout, Element, Format};

/// How signed integers stand for numbers within [-1, 1] (3.3 §2.1.5).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SignedScale {
    /// The least integer is -1, the greatest is 1, and none is 0.
    Full,
    /// As in a signed normalised image: 0 is 0, and the least two are both -1.
    Symmetric,
}

/// Where pixel `x` starts in its row, in bytes.
fn offset(layout: &ClientLayout, x: usize) -> usize {
    x * (layout.format.pixel_bits() / 8)
}

/// Passes each element's bits to `decode`.
#[inline(always)]
fn read<T>(layout: &ClientLayout, row: &[u8], x: usize, values: &mut [T], decode: impl Fn(u32) -> T) {
    let bytes = &row[offset(layout, x)..];
    let swap = layout.swap_bytes;
    match layout.format.element.bytes() {
        1 => {
            for (value, &byte) in values.iter_mut().zip(bytes) {
                *value = decode(byte.into());
            }
        }
        2 => {
            for (value, &bytes) in values.iter_mut().zip(bytes.as_chunks().0) {
                let bits = u16::from_ne_bytes(bytes);
                *value = decode(if swap { bits.swap_bytes() } else { bits }.into());
            }
        }
        _ => {
            for (value, &bytes) in values.iter_mut().zip(bytes.as_chunks().0) {
                let bits = u32::from_ne_bytes(bytes);
                *value = decode(if swap { bits.swap_bytes() } else { bits });
            }
        }
    }
}

/// Stores the low bits of each word as an element.
#[inline(always)]
fn write(layout: &ClientLayout, words: &[u32], row: &mut [u8], x: usize) {
    let bytes = &mut row[offset(layout, x)..];
    let swap = layout.swap_bytes;
    match layout.format.element.bytes() {
        1 => bytes.iter_mut().zip(words).for_each(|(byte, &word)| *byte = word as u8),
        2 => bytes.as_chunks_mut().0.iter_mut().zip(words).for_each(|(bytes, &word)| {
            *bytes = if swap { (word as u16).swap_bytes() } else { word as u16 }.to_ne_bytes();
        }),
        _ => bytes.as_chunks_mut().0.iter_mut().zip(words).for_each(|(bytes, &word)| {
            *bytes = if swap { word.swap_bytes() } else { word }.to_ne_bytes();
        }),
    }
}

/// An integer element with all its bits set.
#[inline(always)]
fn all_ones(element: Element) -> u32 {
    u32::MAX >> (32 - 8 * element.bytes())
}

/// The largest value of an integer element.
fn largest(element: Element) -> u32 {
    all_ones(element) >> u32::from(element.is_signed_integer())
}

/// The number that an element's bits stand for, unscaled.
#[inline(always)]
fn number(element: Element, bits: u32) -> f64 {
    match element {
        Element::I8 => (bits as i8).into(),
        Element::I16 => (bits as i16).into(),
        Element::I32 => (bits as i32).into(),
        Element::F16 => f16::from_bits(bits as u16).to_f64(),
        Element::F32 => f32::from_bits(bits).into(),
        _ => bits.into(),
    }
}

#[inline(always)]
fn float_bits(element: Element, value: f32) -> u32 {
    if element == Element::F16 { f16::from_f32(canonical(value)).to_bits().into() } else { canonical(value).to_bits() }
}

/// 2.1 table 2.9.
#[inline(always)]
fn normalized(element: Element, bits: u32) -> f64 {
    let value = number(element, bits);
    match element {
        Element::F16 | Element::F32 => value,
        Element::Depth24Stencil8 => from_depth(bits >> 8),
        _ if element.is_signed_integer() => (2.0 * value + 1.0) / f64::from(all_ones(element)),
        _ => value / f64::from(all_ones(element)),
    }
}

/// 2.1 table 4.7.
#[inline(always)]
fn denormalized(element: Element, value: f64) -> u32 {
    if element.is_float() {
        return float_bits(element, value as f32);
    }
    if !element.is_signed_integer() {
        return to_wide_unorm(value, all_ones(element));
    }
    libm::floor(value.clamp(-1.0, 1.0) * f64::from(all_ones(element)) / 2.0) as i32 as u32
}

pub fn decode_colors(layout: &ClientLayout, scale: SignedScale, row: &[u8], x: usize, colors: &mut [Rgba]) {
    let channels = layout.format.channels;
    if let Element::PackedFloat(precision) = layout.format.element {
        let words = &mut [0u32; CHUNK][..colors.len()];
        read(layout, row, x, words, |bits| bits);
        return stored::decode_colors(Format::new(BaseFormat::Rgb, precision), bytemuck::cast_slice(words), 0, colors);
    }
    if let Element::Packed(packing) = layout.format.element {
        return decode_packed(layout, channels.spread(&packing.fields(), (0, 0), (0, 0)), row, x, colors);
    }
    if channels == Channels::Rgba {
        return decode_components(layout, scale, row, x, colors.as_flattened_mut());
    }
    let components = &mut [0.0; 4 * CHUNK][..channels.order().len() * colors.len()];
    decode_components(layout, scale, row, x, components);
    specialized!(channels in [Channels::Rgb, Channels::Bgra, Channels::Red, Channels::Luminance, Channels::Alpha] {
        for (color, components) in colors.iter_mut().zip(components.chunks_exact(channels.order().len())) {
            *color = channels.spread(components, 0.0, 1.0);
        }
    });
}

/// `fields` has the lowest bit and the largest value of red, green, blue and alpha. Only alpha can be missing.
fn decode_packed(layout: &ClientLayout, fields: [(u32, u32); 4], row: &[u8], x: usize, colors: &mut [Rgba]) {
    let shifts = fields.map(|field| field.0);
    let masks = fields.map(|field| field.1);
    // A missing field reads as 1 out of 1.
    let fills = masks.map(|mask| u32::from(mask == 0));
    let largest = masks.map(|mask| mask.max(1));
    let components = &mut [[0; 4]; CHUNK][..colors.len()];
    vectorize(
        #[inline(always)]
        || {
            read(layout, row, x, components, |bits| [bits; 4]);
            for (color, bits) in colors.iter_mut().zip(components) {
                for c in 0..4 {
                    color[c] = from_unorm(bits[c] >> (shifts[c] & 31) & masks[c] | fills[c], largest[c]);
                }
            }
        },
    );
}

fn decode_components(layout: &ClientLayout, scale: SignedScale, row: &[u8], x: usize, components: &mut [f32]) {
    let element = layout.format.element;
    vectorize(
        #[inline(always)]
        || match element {
            Element::U8 => read(layout, row, x, components, |bits| from_unorm(bits, 255)),
            Element::U16 => read(layout, row, x, components, |bits| from_unorm(bits, 65535)),
            Element::F32 => read(layout, row, x, components, f32::from_bits),
            Element::F16 => {
                let halves = &mut [f16::ZERO; 4 * CHUNK][..components.len()];
                read(layout, row, x, halves, |bits| f16::from_bits(bits as u16));
                halves.convert_to_f32_slice(components);
            }
            _ if scale == SignedScale::Symmetric && element.is_signed_integer() => {
                let one = f64::from(largest(element));
                read(layout, row, x, components, |bits| (number(element, bits) / one).max(-1.0) as f32)
            }
            _ => read(layout, row, x, components, |bits| normalized(element, bits) as f32),
        },
    );
}

/// Stores pixels whose components `word` turns into bits, given the largest value of a packed field.
#[inline(always)]
fn write_pixels<T: Copy>(
    layout: &ClientLayout,
    pixels: &[[T; 4]],
    row: &mut [u8],
    x: usize,
    word: impl Fn(T, Option<u32>) -> u32,
) {
    let channels = layout.format.channels;
    let words = &mut [[0; 4]; CHUNK][..pixels.len()];
    if let Element::Packed(packing) = layout.format.element {
        let fields = channels.spread(&packing.fields(), (0, 0), (0, 0));
        let shifts = fields.map(|field| field.0);
        let largest = fields.map(|field| field.1);
        for (words, pixel) in words.iter_mut().zip(pixels) {
            (0..4).for_each(|c| words[c] = word(pixel[c], Some(largest[c])) << (shifts[c] & 31));
        }
        let packed = &mut [0; CHUNK][..pixels.len()];
        packed.iter_mut().zip(words).for_each(|(bits, [r, g, b, a])| *bits = *r | *g | *b | *a);
        return write(layout, packed, row, x);
    }
    words.as_flattened_mut().iter_mut().zip(pixels.as_flattened()).for_each(|(bits, &value)| *bits = word(value, None));
    write_channels(layout, words, row, x);
}

/// Stores those of each pixel's four words that the format has, in its order.
fn write_channels(layout: &ClientLayout, pixels: &[[u32; 4]], row: &mut [u8], x: usize) {
    let channels = layout.format.channels;
    if channels == Channels::Rgba {
        return write(layout, pixels.as_flattened(), row, x);
    }
    let words = &mut [0; 4 * CHUNK][..pixels.len() * channels.order().len()];
    specialized!(channels in [Channels::Rgb, Channels::Bgra, Channels::Red, Channels::Luminance] {
        for (words, pixel) in words.chunks_exact_mut(channels.order().len()).zip(pixels) {
            words.iter_mut().zip(channels.order()).for_each(|(bits, &place)| *bits = pixel[place]);
        }
    });
    write(layout, words, row, x);
}

/// Luminance takes red. Only integer types clamp.
pub fn encode_colors(layout: &ClientLayout, scale: SignedScale, colors: &[Rgba], row: &mut [u8], x: usize) {
    vectorize(
        #[inline(always)]
        || match layout.format.element {
            element @ (Element::U8 | Element::U16 | Element::Packed(_)) => {
                let whole = all_ones(element);
                write_pixels(layout, colors, row, x, |value, field| to_unorm(value, field.unwrap_or(whole)));
            }
            Element::F32 => write_pixels(layout, colors, row, x, |value, _| canonical(value).to_bits()),
            Element::F16 => {
                let halves = &mut [[f16::ZERO; 4]; CHUNK][..colors.len()];
                halves.as_flattened_mut().convert_from_f32_slice(colors.as_flattened());
                write_pixels(layout, halves, row, x, |half, _| {
                    if half.is_nan() { f16::NAN } else { half }.to_bits().into()
                });
            }
            Element::PackedFloat(precision) => {
                let words = &mut [0u32; CHUNK][..colors.len()];
                stored::encode_colors(
                    Format::new(BaseFormat::Rgb, precision),
                    colors,
                    bytemuck::cast_slice_mut(words),
                    0,
                );
                write(layout, words, row, x);
            }
            element if scale == SignedScale::Symmetric && element.is_signed_integer() => {
                let one = f64::from(largest(element));
                let nearest = |value: f32| libm::rint(f64::from(value.clamp(-1.0, 1.0)) * one) as i32 as u32;
                write_pixels(layout, colors, row, x, |value, _| nearest(value));
            }
            element => write_pixels(layout, colors, row, x, |value, _| denormalized(element, value.into())),
        },
    );
}

/// Integer colours, sign-extended if the type is signed.
pub fn decode_integers(layout: &ClientLayout, row: &[u8], x: usize, pixels: &mut [[u32; 4]]) {
    let channels = layout.format.channels;
    let element = layout.format.element;
    if let Element::Packed(packing) = element {
        let fields = packing.fields();
        let split = |bits: u32| channels.spread(&fields.map(|(shift, mask)| bits >> (shift & 31) & mask), 0, 1);
        return read(layout, row, x, pixels, split);
    }
    let components = &mut [0; 4 * CHUNK][..channels.order().len() * pixels.len()];
    // Shifting up and back down extends the sign.
    let spare_bits = if element.is_signed_integer() { 32 - 8 * element.bytes() } else { 0 };
    read(layout, row, x, components, |bits| ((bits << spare_bits) as i32 >> spare_bits) as u32);
    specialized!(channels in [Channels::RgbaInteger, Channels::RgbInteger, Channels::RgInteger, Channels::RedInteger] {
        for (pixel, components) in pixels.iter_mut().zip(components.chunks_exact(channels.order().len())) {
            *pixel = channels.spread(components, 0, 1);
        }
    });
}

/// The integers are signed if the type is. Each is clamped to the type's range.
pub fn encode_integers(layout: &ClientLayout, pixels: &[[u32; 4]], row: &mut [u8], x: usize) {
    let greatest = largest(layout.format.element);
    if layout.format.element.is_signed_integer() {
        write_pixels(layout, pixels, row, x, |value, _| (value as i32).clamp(!greatest as i32, greatest as i32) as u32);
    } else {
        write_pixels(layout, pixels, row, x, |value, field| value.min(field.unwrap_or(greatest)));
    }
}

/// Stores a row of histogram entries, which are clamped to the type's range instead of scaled (2.1 §6.1.9).
pub fn encode_counts(layout: &ClientLayout, counts: &[[u32; 4]], bytes: &mut [u8]) {
    let element = layout.format.element;
    for (index, counts) in counts.chunks(CHUNK).enumerate() {
        write_pixels(layout, counts, &mut bytes[layout.row(0, 0)], index * CHUNK, |count, field| match element {
            Element::F16 => float_bits(element, (count as f32).min(f16::MAX.to_f32())),
            Element::F32 => float_bits(element, count as f32),
            _ => count.min(field.unwrap_or(largest(element))),
        });
    }
}

/// The byte and the bit that hold a pixel of a bitmap.
fn bit(layout: &ClientLayout, x: usize) -> (usize, u8) {
    let position = layout.first_bit + x;
    (position / 8, if layout.lsb_first { 1 << (position % 8) } else { 0x80 >> (position % 8) })
}

/// Colour or stencil indices, as fixed-point numbers with no fraction bits.
pub fn decode_indices(layout: &ClientLayout, row: &[u8], x: usize, indices: &mut [u32]) {
    match layout.format.element {
        Element::Bit => {
            for (x, index) in (x..).zip(indices) {
                let (byte, mask) = bit(layout, x);
                *index = u32::from(row[byte] & mask != 0);
            }
        }
        Element::U8 | Element::U16 | Element::U32 => read(layout, row, x, indices, |bits| bits),
        Element::Depth24Stencil8 => read(layout, row, x, indices, |bits| bits & 255),
        Element::Depth32Stencil8 => read_word(layout, row, x, 1, indices, |bits| bits & 255),
        element => read(layout, row, x, indices, |bits| libm::floor(number(element, bits) + 0.5) as i64 as u32),
    }
}

/// Integer types take the bits of 2.1 table 4.6.
pub fn encode_indices(layout: &ClientLayout, indices: &[u32], row: &mut [u8], x: usize) {
    match layout.format.element {
        Element::Bit => {
            for (x, index) in (x..).zip(indices) {
                let (byte, mask) = bit(layout, x);
                row[byte] = if index & 1 == 0 { row[byte] & !mask } else { row[byte] | mask };
            }
        }
        Element::Depth24Stencil8 => replace(layout, indices, row, x, 0xff, |index| index),
        Element::Depth32Stencil8 => write_word(layout, indices, row, x, 1, |index| index & 255),
        element if element.is_float() => {
            replace(layout, indices, row, x, !0, |index| float_bits(element, index as i32 as f32));
        }
        element => {
            let largest = largest(element);
            replace(layout, indices, row, x, !0, |index| index & largest);
        }
    }
}

pub fn decode_depths(layout: &ClientLayout, row: &[u8], x: usize, depths: &mut [f64]) {
    let element = layout.format.element;
    if element == Element::Depth32Stencil8 {
        return read_word(layout, row, x, 0, depths, |bits| f32::from_bits(bits).into());
    }
    vectorize(
        #[inline(always)]
        || {
            specialized!(element in [Element::F32, Element::U32, Element::U16] {
                read(layout, row, x, depths, #[inline(always)] move |bits| normalized(element, bits))
            })
        },
    );
}

pub fn encode_depths(layout: &ClientLayout, depths: &[f64], row: &mut [u8], x: usize) {
    vectorize(
        #[inline(always)]
        || match layout.format.element {
            Element::Depth24Stencil8 => replace(layout, depths, row, x, !0xff, |depth| to_depth(depth) << 8),
            Element::Depth32Stencil8 => {
                write_word(layout, depths, row, x, 0, |depth| denormalized(Element::F32, depth.clamp(0.0, 1.0)))
            }
            element => specialized!(element in [Element::F32, Element::U32, Element::U16] {
                replace(layout, depths, row, x, !0, #[inline(always)] move |depth| denormalized(element, depth.clamp(0.0, 1.0)))
            }),
        },
    );
}

/// As `read`, for one of the two words of each pixel.
fn read_word<T>(layout: &ClientLayout, row: &[u8], x: usize, word: usize, values: &mut [T], decode: impl Fn(u32) -> T) {
    for (x, value) in (x..).zip(values.chunks_mut(1)) {
        read(layout, &row[4 * word..], x, value, &decode);
    }
}

fn write_word<T: Copy>(
    layout: &ClientLayout,
    values: &[T],
    row: &mut [u8],
    x: usize,
    word: usize,
    encode: impl Fn(T) -> u32,
) {
    for (x, &value) in (x..).zip(values) {
        write(layout, &[encode(value)], &mut row[4 * word..], x);
    }
}

/// Changes the bits in `mask` of one element for each value.
#[inline(always)]
fn replace<T: Copy>(layout: &ClientLayout, values: &[T], row: &mut [u8], x: usize, mask: u32, word: impl Fn(T) -> u32) {
    let mut words = [0; CHUNK];
    let words = &mut words[..values.len()];
    if mask != !0 {
        read(layout, row, x, words, |old| old & !mask);
    }
    for (bits, &value) in words.iter_mut().zip(values) {
        *bits |= word(value) & mask;
    }
    write(layout, words, row, x);
}
