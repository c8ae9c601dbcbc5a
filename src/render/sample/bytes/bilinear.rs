//! Filters within one level of an 8-bit texture.
//!
//! Positions are in fixed point. Across a row they have 7 bits after the point, since those weights are multiplied as signed
//! bytes. A texel and its right neighbour take one load, which the image's apron makes possible at the end of a row.

use bytemuck::Zeroable;
use patina_image::Image;
use patina_simd::outline;
use patina_simd::{BLOCKS, F32x8, I16x16, I32x8, Isa, Lanes, TexelPairs};

use super::srgb;
use crate::blocks::BlockRange;
use crate::color::{ColorRegister, Narrow, Shade};
use crate::sample::gather::{gather_texels, lie_in_rows};
use crate::{Bits, Wrap};

/// The bits after the point of a position in texels, across and up.
const FRACTION_BITS: [i32; 2] = [7, 8];

/// A type of the size of a stored texel, which says how its bytes become colours.
trait Texel: Sized {
    #[inline(always)]
    fn unfiltered<S: Isa>(texels: I32x8<S>) -> Narrow<S> {
        unfiltered(texels)
    }

    /// `weight` is that of the right texel, below 128.
    #[inline(always)]
    fn mix<S: Isa>(pairs: TexelPairs<S>, weight: I32x8<S>) -> Narrow<S> {
        Narrow(pairs.mix_negated(weight))
    }
}

impl Texel for u8 {}
impl Texel for u16 {}
impl Texel for u32 {}

#[repr(transparent)]
struct SrgbBytes(u32);

impl Texel for SrgbBytes {
    #[inline(always)]
    fn unfiltered<S: Isa>(texels: I32x8<S>) -> Narrow<S> {
        srgb::decode(texels)
    }

    #[inline(always)]
    fn mix<S: Isa>(pairs: TexelPairs<S>, weight: I32x8<S>) -> Narrow<S> {
        srgb::mix(pairs, weight)
    }
}

/// How coordinates along one axis become texels.
#[derive(Clone, Copy)]
struct Axis {
    /// Half a texel, in coordinates.
    half: f32,
    /// From coordinates to fixed-point texels, and the limits of those.
    scale: f32,
    low: f32,
    high: f32,
    last: i32,
    /// All bits if the image repeats, or if it is surrounded by the border colour.
    repeats: i32,
    has_border: i32,
}

/// An image, in the form that the loops want. Its texture keeps the image alive.
#[derive(Clone, Copy)]
pub struct MipLevel {
    image: *const Image,
    texels: *const u8,
    texel_bytes: usize,
    is_srgb: bool,
    pitch: i32,
    axes: [Axis; 2],
    border: i32,
    /// Whether the border is the nearest texel beyond the image, along each axis.
    is_border_nearest: [bool; 2],
}

// SAFETY: the texels are only read, and the image that they belong to may be shared.
unsafe impl Send for MipLevel {}
// SAFETY: as above.
unsafe impl Sync for MipLevel {}

impl MipLevel {
    pub(super) fn fits(image: &Image) -> bool {
        image.row_step() > 0 && image.pitch_pixels().max(image.height()) < i16::MAX as usize
    }

    /// The image `fits`. A mirrored axis counts as clamped to the edge, because its coordinates come folded.
    pub(super) fn new(
        image: &Image,
        wrap: [Wrap; 2],
        border: i32,
        has_texel_coordinates: bool,
        is_srgb: bool,
    ) -> MipLevel {
        let has_border = |wrap: Wrap| matches!(wrap, Wrap::Clamp | Wrap::ClampToBorder);
        let axis = |n: usize, size: usize| {
            let one = (1 << FRACTION_BITS[n]) as f32;
            let per_unit = if has_texel_coordinates { 1.0 } else { size as f32 };
            let (low, high) = match wrap[n] {
                Wrap::Repeat => (0.0, size as f32),
                Wrap::Clamp => (-0.5, size as f32 - 0.5),
                Wrap::ClampToBorder => (-1.0, size as f32),
                _ => (0.0, size as f32 - 1.0),
            };
            let repeats = -i32::from(wrap[n] == Wrap::Repeat);
            let has_border = -i32::from(has_border(wrap[n]));
            Axis {
                half: 0.5 / per_unit,
                scale: per_unit * one,
                low: low * one,
                high: high * one,
                last: size as i32 - 1,
                repeats,
                has_border,
            }
        };
        MipLevel {
            image,
            texels: image.origin(),
            texel_bytes: image.layout().pixel_bytes(),
            is_srgb,
            pitch: image.pitch_pixels() as i32,
            axes: [axis(0, image.width()), axis(1, image.height())],
            border,
            is_border_nearest: wrap.map(|wrap| wrap == Wrap::ClampToBorder),
        }
    }

    #[inline(always)]
    fn image(&self) -> &Image {
        // SAFETY: the texture that owns this level keeps the image alive.
        unsafe { &*self.image }
    }

    /// Whether the memory past the last row and column can stand for whatever lies there.
    #[inline(always)]
    fn is_seamless(&self) -> bool {
        let [across, up] = &self.axes;
        across.has_border | up.has_border == 0 && (across.repeats | up.repeats == 0 || self.image().has_wrapped_apron())
    }

    /// Samples the blocks that have a bit in `blocks`, with a linear filter if they also have one in `linear_blocks`.
    #[inline(always)]
    pub(super) fn sample<S: Isa>(
        &self,
        coordinates: [&Lanes; 2],
        blocks: u32,
        linear_blocks: u32,
        addresses: &mut Addresses,
        to: &mut ColorRegister,
    ) {
        self.image().settle();
        macro_rules! with_texel {
            ($texel:ty) => {{
                if blocks & linear_blocks != 0 {
                    linear::<S, $texel>(self, coordinates, blocks & linear_blocks, addresses, to);
                }
                if blocks & !linear_blocks != 0 {
                    nearest::<S, $texel>(self, coordinates, blocks & !linear_blocks, addresses, to);
                }
            }};
        }
        match self.texel_bytes {
            4 if self.is_srgb => with_texel!(SrgbBytes),
            4 => with_texel!(u32),
            2 => with_texel!(u16),
            _ => with_texel!(u8),
        }
    }
}

#[derive(Zeroable)]
pub(super) struct Addresses {
    offsets: Lanes,
    /// Fixed-point positions of the lower left texel.
    positions: [Lanes; 2],
}

/// Coordinates less `shift`, repeated if the axis repeats.
#[inline(always)]
fn repeated<S: Isa, const SURELY: bool>(axis: &Axis, coordinates: F32x8<S>, shift: f32) -> F32x8<S> {
    let shifted = coordinates - shift;
    shifted - if SURELY { shifted.floor() } else { shifted.floor().masked(I32x8::splat(axis.repeats)) }
}

/// Samples the blocks that have a bit in `blocks`.
#[inline(always)]
#[expect(clippy::redundant_locals, reason = "what an outlined loop captures is loaded again after each store")]
fn nearest<S: Isa, T: Texel>(
    level: &MipLevel,
    coordinates: [&Lanes; 2],
    blocks: u32,
    addresses: &mut Addresses,
    to: &mut ColorRegister,
) {
    outline!(S, {
        let level = *level;
        let coordinates = coordinates;
        let blocks = Bits(blocks.into());
        let offsets = &mut addresses.offsets;
        let to = to;
        for block in blocks {
            let mut texel = [I32x8::<S>::splat(0); 2];
            for n in 0..2 {
                let position = nearest_position(&level, n, coordinates[n].get(block));
                texel[n] = position.clamp(0.0, level.axes[n].last as f32).floor().round();
            }
            offsets.set_bits(block, texel[1].mul_small(I32x8::splat(level.pitch)) + texel[0]);
        }
        // SAFETY: the texels were clamped to the image.
        unsafe { load_singly::<S, T>(level.texels.cast(), offsets, blocks, to) };
        for n in (0..2).filter(|&n| level.is_border_nearest[n]) {
            let Narrow(border) = unfiltered(I32x8::<S>::splat(level.border));
            let size = level.axes[n].last as f32 + 1.0;
            for block in blocks {
                let position = nearest_position::<S>(&level, n, coordinates[n].get(block));
                let is_outside = position.less(F32x8::splat(0.0)) | F32x8::splat(size).less_or_equal(position);
                for half in 0..2 {
                    to[half].set_bits(block, to[half].get_bits(block).replace(is_outside, border[half].as_i32()));
                }
            }
        }
    })
}

/// In texels along axis `n`. The small shift settles pixel centres that fall on a texel's edge.
#[inline(always)]
fn nearest_position<S: Isa>(level: &MipLevel, n: usize, coordinates: F32x8<S>) -> F32x8<S> {
    let axis = &level.axes[n];
    repeated::<S, false>(axis, coordinates, axis.half / -1024.0) * (axis.scale / (1 << FRACTION_BITS[n]) as f32)
}

#[inline(always)]
fn unfiltered<S: Isa>(texels: I32x8<S>) -> Narrow<S> {
    let zero = I16x16::splat(0);
    let even_bytes = 0x00ff_00ff;
    Narrow([zero - (texels & even_bytes).as_i16().shl_bits(7), zero - (texels & !even_bytes).as_i16().shr_unsigned(1)])
}

/// # Safety
/// A word is readable at each offset of those blocks.
#[inline(always)]
unsafe fn load_singly<S: Isa, T: Texel>(texels: *const T, offsets: &Lanes, blocks: Bits, to: &mut ColorRegister) {
    macro_rules! each_block {
        ($is_in_rows:literal) => {
            for block in blocks {
                // SAFETY: the caller vouches for the texels.
                let words = unsafe { gather_texels::<S>(texels.cast(), size_of::<T>(), offsets, block, $is_in_rows) };
                T::unfiltered(words[0]).store(to, block);
            }
        };
    }
    if lie_in_rows::<S>(offsets, blocks.0 as u32) { each_block!(true) } else { each_block!(false) }
}

/// A texel of one or two bytes is the low part of a word, whose other bytes have any value.
///
/// # Safety
/// Eight bytes are readable at each offset.
#[inline(always)]
unsafe fn load_pairs<S: Isa, T: Texel>(texels: *const T, offsets: &[i32; 8]) -> TexelPairs<S> {
    // SAFETY: the caller vouches for the texels.
    unsafe {
        if size_of::<T>() == 4 {
            return TexelPairs::gather(texels.cast(), offsets);
        }
        let both = I32x8::gather(texels, offsets);
        TexelPairs::new(both, both >> (8 * size_of::<T>() as i32))
    }
}

/// Samples the blocks that have a bit in `blocks`. Texels are loaded in pairs, unless a block is at a seam.
#[inline(always)]
#[expect(clippy::redundant_locals, reason = "what an outlined loop captures is loaded again after each store")]
fn linear<S: Isa, T: Texel>(
    level: &MipLevel,
    coordinates: [&Lanes; 2],
    blocks: u32,
    addresses: &mut Addresses,
    to: &mut ColorRegister,
) {
    outline!(S, {
        let level = level;
        let coordinates = coordinates;
        let blocks = blocks;
        let addresses = addresses;
        let to = to;
        let has_fractions = match level.axes[0].repeats & level.axes[1].repeats {
            0 => locate::<S, false>(*level, coordinates, blocks, addresses),
            _ => locate::<S, true>(*level, coordinates, blocks, addresses),
        };
        let at_seam = if level.is_seamless() { 0 } else { find_seams::<S>(*level, blocks, addresses) };
        let lower = level.texels.cast::<T>();
        let upper = lower.wrapping_add(level.pitch as usize);
        let inside = Bits((blocks & !at_seam).into());
        // SAFETY: no position is negative or more than one texel past the last, so all texels are in the apron at most.
        unsafe {
            if has_fractions == [false; 2] {
                load_singly::<S, T>(lower, &addresses.offsets, inside, to);
            } else if !has_fractions[1] {
                for block in inside {
                    let row = load_pairs::<S, T>(lower, &addresses.offsets.integers()[block % BLOCKS]);
                    T::mix(row, weight_across(addresses, block)).store(to, block);
                }
            } else {
                for block in inside {
                    let offsets = &addresses.offsets.integers()[block % BLOCKS];
                    let rows = [load_pairs(lower, offsets), load_pairs(upper, offsets)];
                    mix::<S, T>(rows, addresses, block).store(to, block);
                }
            }
        }
        for block in Bits(at_seam.into()) {
            mix::<S, T>(gather_at_seam::<S, T>(level, addresses, block), addresses, block).store(to, block);
        }
    })
}

/// Tells for each axis whether any pixel falls between texels. None does in a picture that is drawn at its own size.
#[inline(always)]
fn locate<S: Isa, const REPEATS: bool>(
    level: MipLevel,
    coordinates: [&Lanes; 2],
    blocks: u32,
    addresses: &mut Addresses,
) -> [bool; 2] {
    let mut all_bits = [I32x8::<S>::splat(0); 2];
    for block in BlockRange::around(blocks) {
        let mut texel = [I32x8::<S>::splat(0); 2];
        for n in 0..2 {
            let axis = &level.axes[n];
            let position = repeated::<S, REPEATS>(axis, coordinates[n].get(block), axis.half) * axis.scale;
            let position =
                if REPEATS { position.min(F32x8::splat(axis.high)) } else { position.clamp(axis.low, axis.high) }
                    .round();
            addresses.positions[n].set_bits(block, position);
            all_bits[n] = all_bits[n] | position;
            texel[n] = position >> FRACTION_BITS[n];
        }
        addresses.offsets.set_bits(block, texel[1].mul_small(I32x8::splat(level.pitch)) + texel[0]);
    }
    [
        (all_bits[0] << (32 - FRACTION_BITS[0])).non_zero().any(),
        (all_bits[1] << (32 - FRACTION_BITS[1])).non_zero().any(),
    ]
}

/// The blocks that need a texel outside the image.
#[inline(always)]
fn find_seams<S: Isa>(level: MipLevel, blocks: u32, addresses: &Addresses) -> u32 {
    let mut at_seam = 0;
    for block in Bits(blocks.into()) {
        let mut outside = I32x8::<S>::splat(0);
        for n in 0..2 {
            let position = addresses.positions[n].get_bits(block);
            outside = outside | position | (I32x8::splat(level.axes[n].last << FRACTION_BITS[n]) - position);
        }
        at_seam |= u32::from(outside.any()) << block;
    }
    at_seam
}

#[inline(always)]
fn weight_across<S: Isa>(addresses: &Addresses, block: usize) -> I32x8<S> {
    addresses.positions[0].get_bits(block) & ((1 << FRACTION_BITS[0]) - 1)
}

#[inline(always)]
fn mix<S: Isa, T: Texel>([lower, upper]: [TexelPairs<S>; 2], addresses: &Addresses, block: usize) -> Narrow<S> {
    let across = weight_across(addresses, block);
    let up = ((addresses.positions[1].get_bits(block) << (15 - FRACTION_BITS[1])) & 0x7fff).as_i16().spread_low();
    T::mix(lower, across).lerp(T::mix(upper, across), Narrow([up; 2]))
}

#[inline(always)]
fn gather_at_seam<S: Isa, T: Texel>(level: &MipLevel, addresses: &Addresses, block: usize) -> [TexelPairs<S>; 2] {
    let zero = I32x8::<S>::splat(0);
    // By axis, then by the lower and the higher neighbour.
    let mut texels = [[zero; 2]; 2];
    let mut in_border = [[zero; 2]; 2];
    for n in 0..2 {
        let axis = &level.axes[n];
        let low = addresses.positions[n].get_bits::<S>(block) >> FRACTION_BITS[n];
        let last = I32x8::splat(axis.last);
        for neighbour in 0..2 {
            let texel = low + neighbour as i32;
            let is_after = texel.greater(last);
            texels[n][neighbour] = texel.max(zero).min(last).and_not(is_after & axis.repeats);
            in_border[n][neighbour] = ((texel >> 31) | is_after) & axis.has_border;
        }
    }
    let mut offsets = [[[0; 8]; 2]; 2];
    for y in 0..2 {
        let start = texels[1][y].mul_small(I32x8::splat(level.pitch));
        offsets[y] = [(start + texels[0][0]).to_array(), (start + texels[0][1]).to_array()];
    }
    // Loading the offsets one by one is quicker than taking them out of registers.
    let offsets = std::hint::black_box(&offsets);
    let mut rows = [TexelPairs::new(zero, zero); 2];
    for y in 0..2 {
        let mut pair = [zero; 2];
        for x in 0..2 {
            // SAFETY: the texels were clamped to the image.
            pair[x] = unsafe { I32x8::gather(level.texels.cast::<T>(), &offsets[y][x]) };
            pair[x] = pair[x].replace(in_border[0][x] | in_border[1][y], I32x8::splat(level.border));
        }
        rows[y] = TexelPairs::new(pair[0], pair[1]);
    }
    rows
}
