//! Mixes the two, four or eight texels around each pixel.
//!
//! Most layouts are loaded into lanes and mixed a channel at a time, which skips the channels that nobody wants. The
//! commonest ones of one channel are mixed as they are loaded. Those of four are mixed as they lie in memory, and
//! transposed once at the end.

use bytemuck::Zeroable;
use patina_image::{Field, Layout, Number};
use patina_simd::{BLOCKS, F32x8, I32x8, Isa, Lanes, TexelPairs, outline};

use super::load::{self, Corners};
use super::locate::Footprints;
use super::{Lookup, MipImage, each};
use crate::color::{ColorRegister, Narrow, Shade};
use crate::sample::bytes::wide_texel;

#[derive(Zeroable)]
pub(super) struct FilterWorkspace {
    pub corners: Corners,
    of_back: ColorRegister,
}

/// Some blocks whose offsets have one origin. 32 bytes must be readable at each of those.
#[derive(Clone, Copy)]
pub(super) struct Texels<'a> {
    pub origin: *const u8,
    pub footprints: &'a Footprints,
    pub image: &'a MipImage,
    pub blocks: u32,
}

/// The same within one slice.
#[derive(Clone, Copy)]
struct Slice<'a> {
    origin: *const u8,
    /// One or two.
    rows: &'a [Lanes],
    /// Across and up.
    weights: [&'a Lanes; 2],
    blocks: u32,
}

/// # Safety
/// See `Texels`.
#[inline(always)]
pub(super) unsafe fn mix<S: Isa>(
    lookup: &Lookup,
    texels: Texels,
    workspace: &mut FilterWorkspace,
    to: &mut ColorRegister,
) {
    // SAFETY: the caller vouches for the memory.
    if unsafe { mix_one_channel::<S>(lookup, texels, &mut to[0]) } {
        return;
    }
    let Texels { origin, footprints, image: &MipImage { axes, .. }, blocks } = texels;
    let [across, up, deep] = &footprints.weights;
    for side in 0..axes.div_ceil(2) {
        let slice = Slice { origin, rows: &footprints.rows[2 * side..][..axes.min(2)], weights: [across, up], blocks };
        let result = if side == 0 { &mut *to } else { &mut workspace.of_back };
        // SAFETY: as above.
        unsafe { mix_slice::<S>(lookup, slice, &mut workspace.corners, result) };
    }
    if axes > 2 {
        for channel in lookup.channels() {
            for block in each(blocks) {
                let front = to[channel].get::<S>(block);
                to[channel].set(block, front.lerp(workspace.of_back[channel].get(block), deep.get(block)));
            }
        }
    }
}

/// Returns false, having done nothing, unless the texels are of a common kind with one channel.
///
/// # Safety
/// See `Texels`.
#[inline(always)]
unsafe fn mix_one_channel<S: Isa>(lookup: &Lookup, texels: Texels, to: &mut Lanes) -> bool {
    if lookup.texture.format.layout.channels() != 1 {
        return false;
    }
    let field = lookup.prepared.fields[0];
    // `$pair` loads the left and right values at `$offsets`, and their mix is divided by `$scale`.
    macro_rules! filter {
        ($scale:expr, |$origin:ident, $offsets:ident, $block:ident| $pair:expr) => {
            outline!(
                S,
                match texels.image.axes {
                    1 => filter!(1, false, $scale, |$origin, $offsets, $block| $pair),
                    2 => filter!(2, false, $scale, |$origin, $offsets, $block| $pair),
                    _ if Option::<f32>::is_some(&$scale) && texels.image.has_fixed_steps => {
                        filter!(4, true, $scale, |$origin, $offsets, $block| $pair)
                    }
                    _ => filter!(4, false, $scale, |$origin, $offsets, $block| $pair),
                }
            )
        };
        ($rows:literal, $fixed_steps:literal, $scale:expr, |$origin:ident, $offsets:ident, $block:ident| $pair:expr) => {{
            let Texels { origin, footprints: Footprints { rows, weights, .. }, image, blocks } = texels;
            let [_, up, deep] = image.strides.map(|stride| stride as isize * lookup.prepared.texel_bytes as isize);
            let steps = if $fixed_steps { [0, up, deep, up + deep] } else { [0; 4] };
            let origins = steps.map(|step| origin.wrapping_offset(step));
            let to = &mut *to;
            for $block in each(blocks) {
                let mut values = [F32x8::<S>::splat(0.0); 4];
                for row in 0..$rows {
                    let $origin = origins[row];
                    let $offsets = &rows[if $fixed_steps { 0 } else { row }].integers()[$block % BLOCKS];
                    // SAFETY: the caller vouches for the memory.
                    let [left, right]: [F32x8<S>; 2] = unsafe { $pair };
                    values[row] = left.lerp(right, weights[0].get($block));
                }
                to.set($block, mix_rows::<S, $rows>(values, weights, $block, $scale));
            }
        }};
    }
    match (lookup.comparison, field.number, lookup.prepared.texel_bytes) {
        (Some(comparison), _, 4) => filter!(None, |origin, offsets, block| {
            let [left, right] = TexelPairs::<S>::gather(origin.cast(), offsets).split();
            [comparison.apply(left & field.ones(), block), comparison.apply(right & field.ones(), block)]
        }),
        (Some(comparison), _, 2) => filter!(None, |origin, offsets, block| {
            let both = I32x8::<S>::gather(origin.cast::<u16>(), offsets);
            [comparison.apply(both & 0xffff, block), comparison.apply(both.shr_unsigned(16), block)]
        }),
        (None, Number::Unorm, 1) => filter!(Some(255.0), |origin, offsets, block| {
            let both = I32x8::<S>::gather(origin, offsets);
            [(both & 0xff).to_f32(), ((both >> 8) & 0xff).to_f32()]
        }),
        (None, Number::Unorm, 2) => filter!(Some(65535.0), |origin, offsets, block| {
            let both = I32x8::<S>::gather(origin.cast::<u16>(), offsets);
            [(both & 0xffff).to_f32(), both.shr_unsigned(16).to_f32()]
        }),
        (None, Number::Float, 4) => filter!(None, |origin, offsets, block| {
            let [left, right] = TexelPairs::<S>::gather(origin.cast(), offsets).split();
            [F32x8::from_bits(left), F32x8::from_bits(right)]
        }),
        _ => return false,
    }
    true
}

/// Goes on from values that are mixed across their rows.
#[inline(always)]
fn mix_rows<S: Isa, const ROWS: usize>(
    rows: [F32x8<S>; 4],
    [_, up, deep]: &[Lanes; 3],
    block: usize,
    scale: Option<f32>,
) -> F32x8<S> {
    let mixed = match ROWS {
        1 => rows[0],
        2 => rows[0].lerp(rows[1], up.get(block)),
        _ => rows[0].lerp(rows[1], up.get(block)).lerp(rows[2].lerp(rows[3], up.get(block)), deep.get(block)),
    };
    if let Some(scale) = scale { mixed / scale } else { mixed }
}

/// # Safety
/// See `Texels`.
#[inline(always)]
unsafe fn mix_slice<S: Isa>(lookup: &Lookup, slice: Slice, corners: &mut Corners, to: &mut ColorRegister) {
    let format = lookup.texture.format;
    // SAFETY: the caller vouches for the memory.
    unsafe {
        match format.layout {
            Layout::BGRA8 if !format.srgb => return outline!(S, slice.mix_bytes::<S>(to)),
            Layout::RGBA_HALF => return outline!(S, slice.mix_floats::<S, 8>(to)),
            Layout::RGBA_FLOAT => return outline!(S, slice.mix_floats::<S, 16>(to)),
            _ => {}
        }
        for (offsets, row) in slice.rows.iter().zip(&mut corners.0) {
            load::row::<S>(slice.origin, lookup.prepared.texel_bytes, offsets, slice.blocks, true, row);
        }
    }
    outline!(S, {
        for channel in lookup.channels() {
            mix_channel::<S>(lookup, lookup.prepared.fields[channel], slice, corners, &mut to[channel]);
        }
    })
}

#[inline(always)]
fn mix_channel<S: Isa>(lookup: &Lookup, field: Field, slice: Slice, corners: &Corners, to: &mut Lanes) {
    let Slice { rows, weights, blocks, .. } = slice;
    let [lower, upper] = corners.0.each_ref().map(|[left, right]| [&left[field.word % 4], &right[field.word % 4]]);
    // `$value` decodes a word, and `$scale` is what the mix of those is then divided by.
    macro_rules! each_block {
        (|$word:ident, $block:ident| $value:expr, $scale:expr) => {
            for $block in each(blocks) {
                let mut values = [F32x8::<S>::splat(0.0); 2];
                for (row, words) in [lower, upper].into_iter().enumerate() {
                    if row < rows.len() {
                        let $word = words[0].get_bits::<S>($block);
                        let left: F32x8<S> = $value;
                        let $word = words[1].get_bits::<S>($block);
                        values[row] = left.lerp($value, weights[0].get($block));
                    }
                }
                let mixed = if rows.len() > 1 { values[0].lerp(values[1], weights[1].get($block)) } else { values[0] };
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
                    each_block!(|word, block| field.unscaled(word), field.full_scale())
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
    match lookup.comparison {
        Some(comparison) => each_block!(|word, block| comparison.apply(word & field.ones(), block), None),
        None => by_number!(Unorm Srgb Snorm Half Float SmallFloat SharedExponent),
    }
}

/// The filters of texels with four channels. They are safe where `Texels` says.
impl Slice<'_> {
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
        let upper = upper.integers();
        let ups = self.weights[1].integers();
        each_block!(|block, lane| {
            let up = F32x8::from_bits(I32x8::splat(ups[block][lane]));
            self.pair::<S, BYTES>(lower[block][lane]).lerp(self.pair::<S, BYTES>(upper[block][lane]), up)
        })
    }
}
