//! Mixes the texels within one slice.
//!
//! Most layouts are loaded into lanes and mixed a channel at a time, which skips the channels that nobody wants. The
//! commonest ones of four channels are mixed as they lie in memory instead, and transposed once at the end.

use patina_image::{Field, Layout, Number};
use patina_simd::{BLOCKS, F32x8, I32x8, Isa, Lanes, TexelPairs, outline};

use super::load::{self, Corners};
use super::{Lookup, each};
use crate::fragment::{ColorRegister, Narrow, Shade};
use crate::sample::bytes::wide_texel;

/// Where each pixel's texels are.
pub(super) struct Footprints<'a> {
    /// The offset of the left texel, in one row or two.
    pub rows: &'a [Lanes],
    /// Across and up; none for a nearest filter.
    pub weights: Option<[&'a Lanes; 2]>,
    /// Each origin of the offsets, with its blocks. Together they have `blocks`.
    pub sources: &'a [(*const u8, u32)],
    pub blocks: u32,
}

/// # Safety
/// 32 bytes are readable at every offset.
#[inline(always)]
pub(super) unsafe fn run<S: Isa>(
    lookup: &Lookup,
    footprints: &Footprints,
    corners: &mut Corners,
    to: &mut ColorRegister,
) {
    let format = lookup.format();
    let sources = footprints.sources.iter().filter(|source| source.1 != 0);
    let is_packed = matches!(format.layout, Layout::BGRA8 | Layout::RGBA_HALF | Layout::RGBA_FLOAT) && !format.srgb;
    if let (Some(weights), true) = (footprints.weights, is_packed) {
        for &(origin, blocks) in sources {
            let packed = Packed { origin, rows: footprints.rows, weights, blocks };
            // SAFETY: the caller vouches for the memory.
            unsafe {
                match format.layout {
                    Layout::BGRA8 => outline!(S, packed.mix_bytes::<S>(to)),
                    Layout::RGBA_HALF => outline!(S, packed.mix_floats::<S, 8>(to)),
                    _ => outline!(S, packed.mix_floats::<S, 16>(to)),
                }
            }
        }
        return;
    }
    for &(origin, blocks) in sources {
        for (offsets, row) in footprints.rows.iter().zip(&mut corners.0) {
            // SAFETY: the caller vouches for the memory.
            unsafe {
                load::row::<S>(origin, format.layout.pixel_bytes(), offsets, blocks, footprints.weights.is_some(), row)
            };
        }
    }
    outline!(S, {
        for channel in lookup.channels() {
            mix_channel::<S>(lookup, format.field(channel), footprints, corners, &mut to[channel]);
        }
    })
}

#[inline(always)]
fn mix_channel<S: Isa>(lookup: &Lookup, field: Field, footprints: &Footprints, corners: &Corners, to: &mut Lanes) {
    let Footprints { rows, weights, blocks, .. } = *footprints;
    let [lower, upper] = corners.0.each_ref().map(|[left, right]| [&left[field.word % 4], &right[field.word % 4]]);
    // `$value` decodes a word, and `$scale` is what the mix of those is then divided by.
    macro_rules! linear {
        ($weights:ident, |$word:ident, $block:ident| $value:expr, $scale:expr) => {
            for $block in each(blocks) {
                let mut values = [F32x8::<S>::splat(0.0); 2];
                for (row, words) in [lower, upper].into_iter().enumerate() {
                    if row < rows.len() {
                        let $word = words[0].get_bits::<S>($block);
                        let left: F32x8<S> = $value;
                        let $word = words[1].get_bits::<S>($block);
                        values[row] = left.lerp($value, $weights[0].get($block));
                    }
                }
                let mixed = if rows.len() > 1 { values[0].lerp(values[1], $weights[1].get($block)) } else { values[0] };
                let scale: Option<f32> = $scale;
                to.set($block, if let Some(scale) = scale { mixed / scale } else { mixed });
            }
        };
    }
    // A loop for each kind of number, so that none has to ask which it is.
    macro_rules! by_number {
        ($($number:ident)*) => {
            match field.number {
                $(Number::$number => {
                    let field = Field { number: Number::$number, ..field };
                    match weights {
                        Some(weights) => linear!(weights, |word, block| field.unscaled(word), field.full_scale()),
                        None => each(blocks).for_each(#[inline(always)] |block| to.set(block, field.decode::<S>(lower[0].get_bits(block)))),
                    }
                })*
                // Integers are never mixed: a texture with such a filter is incomplete.
                Number::Uint | Number::Sint => {
                    for block in each(blocks) {
                        to.set(block, field.decode::<S>(lower[0].get_bits(block)));
                    }
                }
            }
        };
    }
    match (lookup.comparison, weights) {
        (Some(comparison), Some(weights)) => {
            linear!(weights, |word, block| comparison.apply(word & field.ones(), block), None)
        }
        (Some(comparison), None) => {
            for block in each(blocks) {
                to.set(block, comparison.apply::<S>(lower[0].get_bits(block) & field.ones(), block));
            }
        }
        (None, _) => by_number!(Unorm Srgb Snorm Half Float SmallFloat SharedExponent),
    }
}

/// A linear filter of four-channel texels from one origin. Its methods need 32 readable bytes at every offset.
#[derive(Clone, Copy)]
struct Packed<'a> {
    origin: *const u8,
    rows: &'a [Lanes],
    weights: [&'a Lanes; 2],
    blocks: u32,
}

impl Packed<'_> {
    /// Mixes in 16-bit lanes, with 7 bits of weight across.
    #[inline(always)]
    unsafe fn mix_bytes<S: Isa>(self, to: &mut ColorRegister) {
        for block in each(self.blocks) {
            let across = (self.weights[0].get::<S>(block) * 128.0).round();
            // SAFETY: the caller vouches for the texels.
            let lower = unsafe { TexelPairs::gather(self.origin.cast(), &self.rows[0].integers()[block % BLOCKS]) };
            let mut mixed = Narrow(lower.mix_negated(across));
            if let Some(offsets) = self.rows.get(1) {
                // SAFETY: as above.
                let upper = unsafe { TexelPairs::gather(self.origin.cast(), &offsets.integers()[block % BLOCKS]) };
                let up = (self.weights[1].get::<S>(block) * 32767.0).round().as_i16().spread_low();
                mixed = mixed.lerp(Narrow(upper.mix_negated(across)), Narrow([up; 2]));
            }
            wide_texel(mixed).store(to, block);
        }
    }

    /// A left and a right texel, of halves if they have 8 bytes, as eight floats.
    #[inline(always)]
    unsafe fn pair<S: Isa, const BYTES: usize>(self, offset: i32) -> F32x8<S> {
        // SAFETY: the caller vouches for the texels.
        unsafe {
            let start = self.origin.offset(offset as isize * BYTES as isize);
            match BYTES {
                8 => F32x8::from_f16(start.cast::<[u16; 8]>().read_unaligned()),
                _ => F32x8::from_array(start.cast::<[f32; 8]>().read_unaligned()),
            }
        }
    }

    /// Mixes each pixel's two pairs into one, and then the left halves of two pixels' pairs with their right halves.
    #[inline(always)]
    unsafe fn mix_floats<S: Isa, const BYTES: usize>(self, to: &mut ColorRegister) {
        macro_rules! each_block {
            (|$block:ident, $lane:ident| $pair:expr) => {
                for block in each(self.blocks) {
                    let $block = block % BLOCKS;
                    // Item n has the weight of pixel n in its low half, and that of pixel n + 4 in its high half.
                    let mut items = I32x8::<S>::transpose([self.weights[0].get_bits(block); 4]);
                    for n in 0..4 {
                        let mut pairs = [[[0; 4]; 2]; 2];
                        for half in 0..2 {
                            let $lane = 4 * half + n;
                            // SAFETY: the caller vouches for the texels.
                            let pair: F32x8<S> = unsafe { $pair };
                            pairs[half] = pair.to_bits().to_halves();
                        }
                        let left = F32x8::<S>::from_bits(I32x8::from_halves(pairs[0][0], pairs[1][0]));
                        let right = F32x8::from_bits(I32x8::from_halves(pairs[0][1], pairs[1][1]));
                        items[n] = left.lerp(right, F32x8::from_bits(items[n])).to_bits();
                    }
                    let channels = I32x8::transpose(items);
                    for channel in 0..4 {
                        to[channel].set_bits(block, channels[channel]);
                    }
                }
            };
        }
        let lower = self.rows[0].integers();
        let Some(upper) = self.rows.get(1) else {
            return each_block!(|block, lane| self.pair::<S, BYTES>(lower[block][lane]));
        };
        let (upper, ups) = (upper.integers(), self.weights[1].integers());
        each_block!(|block, lane| {
            let up = F32x8::from_bits(I32x8::splat(ups[block][lane]));
            self.pair::<S, BYTES>(lower[block][lane]).lerp(self.pair::<S, BYTES>(upper[block][lane]), up)
        })
    }
}
