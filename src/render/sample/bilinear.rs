//! Filters within one level of an 8-bit texture, for the fast sampler.

use bytemuck::Zeroable;

use crate::image::Image;
use crate::render::fragment::{ColorRegister, Narrow, Shade};
use crate::render::{Bits, Color, Wrap};
use crate::simd::{BLOCKS, I16x16, I32x8, Isa, Lanes, TexelPairs};

/// The bits after the point of a position in texels, across and up.
const FRACTION_BITS: [i32; 2] = [7, 15];

/// An image, in the form that the loops want. The recording keeps the image alive.
pub struct MipLevel {
    texels: *const i32,
    pitch: i32,
    last: [i32; 2],
    /// From coordinates to fixed-point texels.
    scale: [f32; 2],
}

// SAFETY: the texels are only read, and the image that they belong to may be shared.
unsafe impl Send for MipLevel {}
// SAFETY: as above.
unsafe impl Sync for MipLevel {}

impl MipLevel {
    pub(super) fn fits(image: &Image) -> bool {
        image.row_step() > 0 && image.height() > 0 && image.pitch_pixels().max(image.height()) <= i16::MAX as usize
    }

    pub(super) fn new(image: &Image, has_texel_coordinates: bool) -> MipLevel {
        let size = [image.width() as i32, image.height() as i32];
        MipLevel {
            texels: image.origin().cast(),
            pitch: image.pitch_pixels() as i32,
            last: size.map(|size| size - 1),
            scale: [0, 1].map(|n| ((if has_texel_coordinates { 1 } else { size[n] }) << FRACTION_BITS[n]) as f32),
        }
    }
}

/// What lies just beyond the image along each axis.
pub(super) struct Edges {
    /// All bits if it is the other side of the image, or the border colour.
    repeats: [i32; 2],
    has_border: [i32; 2],
    border: i32,
}

impl Edges {
    pub fn new(wrap: [Wrap; 2], [red, green, blue, alpha]: Color) -> Edges {
        Edges {
            repeats: wrap.map(|wrap| -i32::from(wrap == Wrap::Repeat)),
            has_border: wrap.map(|wrap| -i32::from(wrap == Wrap::Clamp)),
            border: i32::from_le_bytes([blue, green, red, alpha].map(|value| (value * 255.0 + 0.5) as u8)),
        }
    }
}

#[derive(Zeroable)]
pub(super) struct Addresses {
    offsets: Lanes,
    /// Fixed-point positions of the lower left texel.
    positions: [Lanes; 2],
}

#[derive(Clone, Copy)]
pub(super) struct Lookup<'a> {
    pub levels: &'a [MipLevel],
    pub chosen: &'a [[i32; 8]; BLOCKS / 8],
    /// Within the image.
    pub coordinates: &'a [Lanes; 2],
    pub edges: &'a Edges,
    /// A bit for each block that is filtered.
    pub linear: u32,
}

impl Lookup<'_> {
    #[inline(always)]
    fn level(&self, block: usize) -> &MipLevel {
        &self.levels[self.chosen.as_flattened()[block % BLOCKS] as usize]
    }
}

/// Samples the blocks that have a bit in `blocks`.
#[inline(always)]
pub(super) fn filter<S: Isa>(lookup: &Lookup, blocks: u32, addresses: &mut Addresses, to: &mut ColorRegister) {
    crate::outline!(S, {
        if blocks & lookup.linear != 0 {
            linear::<S>(lookup, blocks & lookup.linear, addresses, to);
        }
        if blocks & !lookup.linear != 0 {
            nearest::<S>(lookup, blocks & !lookup.linear, &mut addresses.offsets, to);
        }
    })
}

#[inline(always)]
fn nearest<S: Isa>(lookup: &Lookup, blocks: u32, offsets: &mut Lanes, to: &mut ColorRegister) {
    for block in Bits(blocks.into()) {
        let (level, mut texel) = (lookup.level(block), [I32x8::<S>::splat(0); 2]);
        for n in 0..2 {
            // Rounding to a fraction of a texel first settles pixel centres that fall on a texel's edge.
            let position = (lookup.coordinates[n].get::<S>(block) * (level.scale[n] * [256.0, 1.0][n])).round();
            let index = (position + 16) >> FRACTION_BITS[1];
            let last = I32x8::splat(level.last[n]);
            texel[n] = index.min(last).and_not(index.greater(last) & lookup.edges.repeats[n]);
        }
        offsets.set_bits(block, texel[1].mul_small(I32x8::splat(level.pitch)) + texel[0]);
    }
    for block in Bits(blocks.into()) {
        // SAFETY: the coordinates are not negative, and the texels were limited to the last ones.
        let texels = unsafe { I32x8::<S>::gather(lookup.level(block).texels, &offsets.integers()[block % BLOCKS]) };
        let (zero, even_bytes) = (I16x16::splat(0), 0x00ff_00ff);
        let (even, odd) = ((texels & even_bytes).as_i16().shl_bits(7), (texels & !even_bytes).as_i16().shr_unsigned(1));
        Narrow([zero - even, zero - odd]).store(to, block);
    }
}

/// Blocks whose texels all lie inside the image load them in pairs.
#[inline(always)]
fn linear<S: Isa>(lookup: &Lookup, blocks: u32, addresses: &mut Addresses, to: &mut ColorRegister) {
    let mut at_edge = 0;
    for block in Bits(blocks.into()) {
        let (level, mut texel, mut outside) = (lookup.level(block), [I32x8::<S>::splat(0); 2], I32x8::splat(0));
        for n in 0..2 {
            let position =
                (lookup.coordinates[n].get::<S>(block) * level.scale[n]).round() - (1 << (FRACTION_BITS[n] - 1));
            addresses.positions[n].set_bits(block, position);
            texel[n] = position >> FRACTION_BITS[n];
            outside = outside | texel[n] | !(texel[n] - level.last[n]);
        }
        addresses.offsets.set_bits(block, texel[1].mul_small(I32x8::splat(level.pitch)) + texel[0]);
        at_edge |= u32::from(outside.any()) << block;
    }
    for block in Bits((blocks & !at_edge).into()) {
        let (level, offsets) = (lookup.level(block), &addresses.offsets.integers()[block % BLOCKS]);
        // SAFETY: each texel is in the image, and not in its last row or column.
        let rows = unsafe {
            [
                TexelPairs::gather(level.texels, offsets),
                TexelPairs::gather(level.texels.add(level.pitch as usize), offsets),
            ]
        };
        mix::<S>(rows, addresses, block).store(to, block);
    }
    for block in Bits(at_edge.into()) {
        mix::<S>(gather_at_edge(lookup, addresses, block), addresses, block).store(to, block);
    }
}

#[inline(always)]
fn mix<S: Isa>([lower, upper]: [TexelPairs<S>; 2], addresses: &Addresses, block: usize) -> Narrow<S> {
    let across = addresses.positions[0].get_bits(block) & ((1 << FRACTION_BITS[0]) - 1);
    let up = (addresses.positions[1].get_bits(block) & ((1 << FRACTION_BITS[1]) - 1)).as_i16().spread_low();
    Narrow(lower.mix_negated(across)).lerp(Narrow(upper.mix_negated(across)), Narrow([up; 2]))
}

#[inline(always)]
fn gather_at_edge<S: Isa>(lookup: &Lookup, addresses: &Addresses, block: usize) -> [TexelPairs<S>; 2] {
    let (level, edges, zero) = (lookup.level(block), lookup.edges, I32x8::<S>::splat(0));
    // By axis, then by the lower and the higher neighbour.
    let (mut texels, mut in_border) = ([[zero; 2]; 2], [[zero; 2]; 2]);
    for n in 0..2 {
        let (low, last) =
            (addresses.positions[n].get_bits::<S>(block) >> FRACTION_BITS[n], I32x8::splat(level.last[n]));
        let (is_before, is_after) = (low >> 31, low.equal(last));
        texels[n] =
            [low.replace(is_before, last & edges.repeats[n]), (low + 1).replace(is_after, last & !edges.repeats[n])];
        in_border[n] = [is_before & edges.has_border[n], is_after & edges.has_border[n]];
    }
    let mut rows = [TexelPairs::new(zero, zero); 2];
    for y in 0..2 {
        let (start, mut pair) = (texels[1][y].mul_small(I32x8::splat(level.pitch)), [zero; 2]);
        for x in 0..2 {
            let offsets = std::hint::black_box((start + texels[0][x]).to_array());
            // SAFETY: a lower neighbour is at least -1 and at most the last texel, and both were then brought inside.
            pair[x] = unsafe { I32x8::gather(level.texels, &offsets) };
            pair[x] = pair[x].replace(in_border[0][x] | in_border[1][y], I32x8::splat(edges.border));
        }
        rows[y] = TexelPairs::new(pair[0], pair[1]);
    }
    rows
}
