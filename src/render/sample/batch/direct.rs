//! A shorter way through a linear filter, for the blocks whose texels need no border, no mirror, no seam and no second
//! face. That is nearly all of them, and the rest are left to `slice`.
//!
//! It goes from coordinates straight to the offsets of rows, and filters a texture of one channel as it loads it.
//! Both ways give the same bits, because which one a block takes can depend on whether the apron is ready.

use bytemuck::Zeroable;
use patina_image::Number;
use patina_simd::{BLOCKS, F32x8, I32x8, Isa, Lanes, TexelPairs, outline};

use super::filter::{self, Footprints};
use super::load::Corners;
use super::{Lookup, MipImage, each};
use crate::fragment::ColorRegister;
use crate::sample::cube::FACES;
use crate::{TextureKind, Wrap};

#[derive(Zeroable)]
pub(super) struct Scratch {
    /// The offsets of the left texels: the lower and upper row of the front slice, then those of the back slice.
    rows: [Lanes; 4],
    weights: [Lanes; 3],
}

/// Samples those of `blocks` that it can. Returns the others.
#[inline(always)]
pub(super) fn sample<S: Isa>(
    lookup: &Lookup,
    image: &MipImage,
    blocks: u32,
    scratch: &mut Scratch,
    (corners, of_back): (&mut Corners, &mut ColorRegister),
    to: &mut ColorRegister,
) -> u32 {
    let axes = lookup.texture.kind.axes();
    let mut served = scratch.locate::<S, 0>(lookup, image, blocks);
    if let Some(layers) = lookup.layers {
        let stride = image.strides[if lookup.texture.kind == TextureKind::OneDArray { 1 } else { 2 }];
        for block in each(served) {
            let start = layers.get_bits::<S>(block) * stride;
            scratch.rows[0].set_bits(block, scratch.rows[0].get_bits(block) + start);
        }
    }
    if axes > 1 {
        served = scratch.locate::<S, 1>(lookup, image, served);
    }
    if axes > 2 {
        served = scratch.locate::<S, 2>(lookup, image, served);
    }

    let mut left = blocks & !served;
    while served != 0 {
        let (face, these) = lookup.faces.map_or(
            (0, served),
            #[inline(always)]
            |faces| first_face::<S>(faces, served),
        );
        if these == 0 {
            left |= 1 << served.trailing_zeros();
            served &= served - 1;
            continue;
        }
        served &= !these;
        // SAFETY: `locate` keeps every offset inside the image, which can be read for a vector's length past any texel.
        unsafe { scratch.filter::<S>(lookup, image.origins[face], these, (corners, of_back), to) };
    }
    left
}

/// The face of the first block, and the blocks that lie wholly on it. None do, if the first does not.
#[inline(always)]
fn first_face<S: Isa>(faces: &Lanes, blocks: u32) -> (usize, u32) {
    let face = faces.integers()[blocks.trailing_zeros() as usize % BLOCKS][0];
    let mut these = 0;
    for block in each(blocks) {
        these |= u32::from(faces.get_bits::<S>(block).equal(I32x8::splat(face)).sign_bits() == 0xff) << block;
    }
    (face as usize % FACES, if these.trailing_zeros() == blocks.trailing_zeros() { these } else { 0 })
}

impl Scratch {
    /// Adds one axis to the offsets. Returns the blocks for which that is right; the others' are only harmless.
    #[inline(always)]
    fn locate<S: Isa, const AXIS: usize>(&mut self, lookup: &Lookup, image: &MipImage, blocks: u32) -> u32 {
        let (coordinates, size) = (lookup.coordinates[AXIS], image.size[AXIS]);
        let scale = if lookup.counts_texels { 1.0 } else { size as f32 };
        let shift = f32::from(lookup.offset[AXIS]) / scale;
        let stride = image.strides[AXIS];
        let wrap = if lookup.texture.is_seamless_cube() { Wrap::ClampToBorder } else { lookup.wrap[AXIS] };
        let repeats = wrap == Wrap::Repeat;
        if !matches!(wrap, Wrap::Repeat | Wrap::ClampToEdge | Wrap::ClampToBorder | Wrap::Clamp) {
            return 0;
        }
        macro_rules! position {
            ($block:ident) => {{
                let given = coordinates.get::<S>($block);
                let shifted = if lookup.offset[AXIS] == 0 { given } else { given + shift };
                (if repeats { shifted.fract() } else { shifted }) * scale - 0.5
            }};
        }

        // Across a row, the texel after the last must be a copy of the first.
        if repeats && size.count_ones() == 1 && (AXIS > 0 || image.has_wrapped_apron) {
            for block in each(blocks) {
                // The maximum only catches NaN.
                let position = position!(block).max(F32x8::splat(-0.5));
                let floor = position.floor();
                let low = floor.round() & (size - 1);
                self.add::<S, AXIS>(block, [low, (low + 1) & (size - 1)], stride, position - floor);
            }
            return blocks;
        }
        let mut outside = 0;
        for block in each(blocks) {
            let position = position!(block);
            let clamped = position.clamp(0.0, size as f32 - 1.0);
            if wrap != Wrap::ClampToEdge {
                outside |= u32::from(clamped.equal(position).sign_bits() != 0xff) << block;
            }
            // At the last texel the weight is zero, so what follows it in memory does not matter as long as it is finite.
            let floor = clamped.floor();
            let low = floor.round();
            self.add::<S, AXIS>(block, [low, (low + 1).min(I32x8::splat(size - 1))], stride, clamped - floor);
        }
        blocks & !outside
    }

    /// Each axis after the first doubles the number of rows.
    #[inline(always)]
    fn add<S: Isa, const AXIS: usize>(&mut self, block: usize, texels: [I32x8<S>; 2], stride: i32, weight: F32x8<S>) {
        self.weights[AXIS].set(block, weight);
        if AXIS == 0 {
            return self.rows[0].set_bits(block, texels[0]);
        }
        let (low, high) = (texels[0] * stride, texels[1] * stride);
        for row in 0..AXIS {
            let start = self.rows[row].get_bits::<S>(block);
            self.rows[row].set_bits(block, start + low);
            self.rows[row + AXIS].set_bits(block, start + high);
        }
    }

    /// # Safety
    /// 32 bytes are readable at every offset.
    #[inline(always)]
    unsafe fn filter<S: Isa>(
        &self,
        lookup: &Lookup,
        origin: *const u8,
        blocks: u32,
        (corners, of_back): (&mut Corners, &mut ColorRegister),
        to: &mut ColorRegister,
    ) {
        let axes = lookup.texture.kind.axes();
        // SAFETY: the caller vouches for the memory.
        if axes > 1 && unsafe { self.filter_one_channel::<S>(lookup, origin, blocks, &mut to[0]) } {
            return;
        }
        let weights = Some([&self.weights[0], &self.weights[1]]);
        for (slice, result) in [&mut *to, &mut *of_back].into_iter().enumerate().take(axes.div_ceil(2)) {
            let rows = &self.rows[2 * slice..][..axes.min(2)];
            let footprints = Footprints { rows, weights, sources: &[(origin, blocks)], blocks };
            // SAFETY: as above.
            unsafe { filter::run::<S>(lookup, &footprints, corners, result) };
        }
        if axes > 2 {
            for channel in lookup.channels() {
                for block in each(blocks) {
                    let front = to[channel].get::<S>(block);
                    to[channel].set(block, front.lerp(of_back[channel].get(block), self.weights[2].get(block)));
                }
            }
        }
    }

    /// Returns false, having done nothing, unless the texels are of a common kind with one channel.
    ///
    /// # Safety
    /// 32 bytes are readable at every offset.
    #[inline(always)]
    unsafe fn filter_one_channel<S: Isa>(
        &self,
        lookup: &Lookup,
        origin: *const u8,
        blocks: u32,
        to: &mut Lanes,
    ) -> bool {
        let format = lookup.format();
        if format.layout.channels() != 1 {
            return false;
        }
        let field = format.field(0);
        let is_deep = lookup.texture.kind.axes() > 2;
        // `$pair` loads the left and right values at `$offsets`, and their mix is divided by `$scale`.
        macro_rules! filter {
            ($scale:expr, |$offsets:ident, $block:ident| $pair:expr) => {
                outline!(S, {
                    for $block in each(blocks) {
                        let mut slices = [F32x8::<S>::splat(0.0); 2];
                        for slice in 0..2 {
                            if slice == 0 || is_deep {
                                let mut rows = slices;
                                for row in 0..2 {
                                    let $offsets = &self.rows[2 * slice + row].integers()[$block % BLOCKS];
                                    // SAFETY: the caller vouches for the memory.
                                    let [left, right]: [F32x8<S>; 2] = unsafe { $pair };
                                    rows[row] = left.lerp(right, self.weights[0].get($block));
                                }
                                let mixed = rows[0].lerp(rows[1], self.weights[1].get($block));
                                let scale: Option<f32> = $scale;
                                slices[slice] = if let Some(scale) = scale { mixed / scale } else { mixed };
                            }
                        }
                        let mixed =
                            if is_deep { slices[0].lerp(slices[1], self.weights[2].get($block)) } else { slices[0] };
                        to.set($block, mixed);
                    }
                })
            };
        }
        match (lookup.comparison, field.number, format.layout.pixel_bytes()) {
            (Some(comparison), _, 4) => filter!(None, |offsets, block| {
                let [left, right] = TexelPairs::<S>::gather(origin.cast(), offsets).split();
                [comparison.apply(left & field.ones(), block), comparison.apply(right & field.ones(), block)]
            }),
            (Some(comparison), _, 2) => filter!(None, |offsets, block| {
                let both = I32x8::<S>::gather(origin.cast::<u16>(), offsets);
                [comparison.apply(both & 0xffff, block), comparison.apply(both.shr_unsigned(16), block)]
            }),
            (None, Number::Unorm, 1) => filter!(Some(255.0), |offsets, block| {
                let both = I32x8::<S>::gather(origin, offsets);
                [(both & 0xff).to_f32(), ((both >> 8) & 0xff).to_f32()]
            }),
            (None, Number::Unorm, 2) => filter!(Some(65535.0), |offsets, block| {
                let both = I32x8::<S>::gather(origin.cast::<u16>(), offsets);
                [(both & 0xffff).to_f32(), both.shr_unsigned(16).to_f32()]
            }),
            (None, Number::Float, 4) => filter!(None, |offsets, block| {
                let [left, right] = TexelPairs::<S>::gather(origin.cast(), offsets).split();
                [F32x8::from_bits(left), F32x8::from_bits(right)]
            }),
            _ => return false,
        }
        true
    }
}
