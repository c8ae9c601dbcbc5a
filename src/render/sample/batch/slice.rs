//! Samples one level: a row, a slice, or two slices that are then mixed.

use bytemuck::Zeroable;
use patina_simd::{F32x8, I32x8, Isa, Lanes, outline};

use super::filter::{self, Footprints};
use super::load::Corners;
use super::locate::{Located, locate};
use super::seams::{self, Staging};
use super::{Lookup, MipImage, comparable, direct, each};
use crate::TextureKind;
use crate::fragment::ColorRegister;
use crate::sample::cube::FACES;

#[derive(Zeroable)]
pub(super) struct Scratch {
    direct: direct::Scratch,
    located: Located,
    of_back: ColorRegister,
    memory: SliceScratch,
}

#[derive(Zeroable)]
struct SliceScratch {
    rows: [Lanes; 2],
    corners: Corners,
    staging: Staging,
}

#[inline(always)]
pub(super) fn sample<S: Isa>(
    lookup: &Lookup,
    image: &MipImage,
    is_linear: bool,
    blocks: u32,
    scratch: &mut Scratch,
    to: &mut ColorRegister,
) {
    let Scratch { direct, located, of_back, memory } = scratch;
    let blocks = match is_linear {
        true => outline!(S, direct::sample::<S>(lookup, image, blocks, direct, (&mut memory.corners, of_back), to)),
        false => blocks,
    };
    if blocks == 0 {
        return;
    }
    outline!(S, {
        let kind = lookup.texture.kind;
        locate::<S>(lookup, image, is_linear, blocks, located);
        if let Some(layers) = lookup.layers {
            let stride = image.strides[if kind == TextureKind::OneDArray { 1 } else { 2 }];
            for block in each(blocks) {
                located.axes[2].offsets[0].set_bits(block, layers.get_bits::<S>(block) * stride);
            }
        }
        let slices = if kind == TextureKind::ThreeD && is_linear { 2 } else { 1 };
        for side in 0..slices {
            let result = if side == 0 { &mut *to } else { &mut *of_back };
            sample_slice::<S>(lookup, image, is_linear, blocks, (located, side), memory, result);
        }
        if slices == 2 {
            for channel in lookup.channels() {
                for block in each(blocks) {
                    let front = to[channel].get::<S>(block);
                    to[channel].set(block, front.lerp(of_back[channel].get(block), located.axes[2].weight.get(block)));
                }
            }
        }
        if located.has_border {
            mix_in_border::<S>(lookup, is_linear, blocks, &located.inside, to);
        }
    })
}

/// `side` picks the front or the back slice of a 3D texture.
#[inline(always)]
fn sample_slice<S: Isa>(
    lookup: &Lookup,
    image: &MipImage,
    is_linear: bool,
    blocks: u32,
    (located, side): (&mut Located, usize),
    SliceScratch { rows, corners, staging }: &mut SliceScratch,
    to: &mut ColorRegister,
) {
    let kind = lookup.texture.kind;
    let row_count = if is_linear && kind.axes() > 1 { 2 } else { 1 };
    let [across, up, deep] = &mut located.axes;
    let slices = if kind.axes() > 2 || lookup.layers.is_some() { &deep.offsets[side % 2] } else { &Lanes::ZERO };
    for row in 0..row_count {
        let row_starts = if kind.axes() > 1 { &up.offsets[row] } else { &Lanes::ZERO };
        for block in each(blocks) {
            let start = slices.get_bits::<S>(block) + row_starts.get_bits(block);
            rows[row].set_bits(block, start + across.offsets[0].get_bits(block));
        }
    }
    let mut crossing = 0;
    if is_linear && lookup.texture.is_seamless_cube() {
        crossing = seams::find_crossings::<S>(lookup, image, blocks);
    }
    // The blocks of each face, and then those whose texels are copied together first.
    let mut sources = [(staging.origin(), 0); FACES + 1];
    let mut scattered = located.seams & !crossing;
    match lookup.faces {
        None => sources[0] = (image.origins[0], blocks & !scattered),
        Some(faces) => {
            for block in each(blocks & !crossing & !scattered) {
                let first = faces.integers()[block % faces.integers().len()][0];
                let face = first as usize % FACES;
                if faces.get_bits::<S>(block).equal(I32x8::splat(first)).sign_bits() == 0xff {
                    sources[face] = (image.origins[face], sources[face].1 | 1 << block);
                } else {
                    scattered |= 1 << block;
                }
            }
        }
    }
    if scattered | crossing != 0 {
        outline!(S, {
            staging.copy_scattered::<S>(lookup, image, scattered, is_linear.then_some(across), &mut rows[..row_count]);
            staging.copy_crossing::<S>(lookup, image, crossing, slices, [&mut across.weight, &mut up.weight], rows);
        });
        sources[FACES] = (staging.origin(), scattered | crossing);
    }
    let weights = is_linear.then_some([&across.weight, &up.weight]);
    let footprints = Footprints { rows: &rows[..row_count], weights, sources: &sources, blocks };
    // SAFETY: `locate` keeps every offset inside the image and staging inside its own memory. Both can be read for a
    // vector's length past their last texel.
    unsafe { filter::run::<S>(lookup, &footprints, corners, to) };
}

#[inline(always)]
fn mix_in_border<S: Isa>(lookup: &Lookup, is_linear: bool, blocks: u32, inside: &Lanes, to: &mut ColorRegister) {
    for channel in lookup.channels() {
        let color = F32x8::<S>::splat(lookup.border[channel]);
        let depth = comparable(lookup.format().field(0), color);
        for block in each(blocks) {
            let border = match &lookup.comparison {
                Some(comparison) => comparison.apply(depth, block),
                None => color,
            };
            let (texels, share) = (to[channel].get::<S>(block), inside.get::<S>(block));
            // The two ends must be exact, and integers have only those.
            let mixed = if is_linear { border.lerp(texels, share) } else { border };
            let mixed = mixed.replace(share.equal(F32x8::splat(0.0)), border);
            to[channel].set(block, mixed.replace(share.equal(F32x8::splat(1.0)), texels));
        }
    }
}
