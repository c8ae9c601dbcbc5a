//! Lookups that mix nothing: fetches, gathers, sizes, and any in a texture of one texel.

use patina_shader::{Lod, SampleRequest};
use patina_simd::{BLOCKS, F32x8, I32x8, Isa, Lanes, outline};

use super::levels::{MipmapWorkspace, common_value};
use super::{Lookup, Wrapping, each, nearest, slice};
use crate::color::ColorRegister;
use crate::sample::cube::{FACES, cross_edge};
use crate::{Swizzle, TextureKind, Wrap};

/// The level, or the sample of a multisample texture.
#[inline(always)]
fn level_of<'a>(request: &SampleRequest<'a>) -> &'a Lanes {
    if let Lod::Explicit(levels) = request.lod { levels } else { &Lanes::ZERO }
}

/// A texel outside the image is zeros. A level, layer or sample that the texture lacks gives the nearest one.
#[inline(always)]
pub(super) fn fetch<S: Isa>(
    lookup: &Lookup,
    request: &SampleRequest,
    workspace: &mut MipmapWorkspace,
    to: &mut ColorRegister,
) {
    outline!(S, {
        let MipmapWorkspace { shifted: [inside, ..], of_tap: of_level, level, .. } = workspace;
        let last = lookup.prepared.levels.len() - 1;
        let common = if last == 0 { Some(0) } else { common_value::<S>(level_of(request), request.blocks) };
        let levels = match common.map(|level| (level.max(0) as usize).min(last)) {
            Some(level) => level..level + 1,
            None => 0..last + 1,
        };
        // Each level gives zeros in the lanes of the others.
        for number in levels.clone() {
            let is_first = number == levels.start;
            let result = if is_first { &mut *to } else { &mut *of_level };
            fetch_from::<S>(lookup, request, number, inside, &mut level.slice, result);
            for channel in lookup.channels().filter(|_| !is_first) {
                for block in each(request.blocks) {
                    to[channel].set_bits(block, to[channel].get_bits::<S>(block) | of_level[channel].get_bits(block));
                }
            }
        }
    })
}

#[inline(always)]
fn fetch_from<S: Isa>(
    lookup: &Lookup,
    request: &SampleRequest,
    level: usize,
    inside: &mut Lanes,
    workspace: &mut slice::SliceWorkspace,
    to: &mut ColorRegister,
) {
    let texture = lookup.texture;
    let image = lookup.level(level);
    let axes = texture.kind.axes();
    let samples = texture.images[0].samples() as i32;
    let last_layer = if texture.kind.is_array() { texture.layers() as i32 - 1 } else { 0 };
    let last_level = lookup.prepared.levels.len() as i32 - 1;
    let offsets = &mut workspace.footprints.rows[0];
    let mut with_zeros = 0;
    for block in each(request.blocks) {
        let given = level_of(request).get_bits::<S>(block);
        let mut is_inside = given.clamp(0, last_level).equal(I32x8::splat(level as i32));
        let mut offset = I32x8::splat(0);
        for axis in 0..3 {
            if axis < axes {
                let texel = request.coordinates[axis].get_bits::<S>(block) + i32::from(request.offset[axis]);
                is_inside = is_inside & I32x8::splat(image.size[axis]).greater(texel).and_not(texel >> 31);
                offset = offset + if axis == 0 { texel } else { texel * image.strides[axis] };
            }
        }
        if last_layer > 0 {
            offset = offset + request.layer.get_bits::<S>(block).clamp(0, last_layer) * (samples * image.layer_stride);
        }
        if samples > 1 {
            offset = offset + given.clamp(0, samples - 1) * image.layer_stride;
        }
        offsets.set_bits(block, offset & is_inside);
        inside.set_bits(block, is_inside);
        with_zeros |= u32::from(is_inside.sign_bits() != 0xff) << block;
    }
    // SAFETY: each offset is inside the image, which can be read for a vector's length past any texel.
    unsafe {
        nearest::take::<S>(lookup, image.origins[0], offsets, request.blocks, &mut workspace.filter.corners.0[0], to)
    };
    for block in each(with_zeros) {
        for channel in lookup.channels() {
            to[channel].set(block, to[channel].get::<S>(block).masked(inside.get_bits(block)));
        }
    }
}

/// Decodes one block, and copies it to all.
#[inline(always)]
pub(super) fn only_texel<S: Isa>(lookup: &Lookup, workspace: &mut MipmapWorkspace, to: &mut ColorRegister) {
    let row = &mut workspace.level.slice.filter.corners.0[0];
    // SAFETY: an image can be read for a vector's length past its texel.
    unsafe { nearest::take::<S>(lookup, lookup.level(0).origins[0], &Lanes::ZERO, 1, row, to) };
    for channel in lookup.channels() {
        let value = to[channel].get::<S>(0);
        for block in 1..BLOCKS {
            to[channel].set(block, value);
        }
    }
}

/// `source` is the stored channel to take, or a constant.
#[inline(always)]
pub(super) fn gather<S: Isa>(
    lookup: &Lookup,
    source: Swizzle,
    blocks: u32,
    workspace: &mut MipmapWorkspace,
    to: &mut ColorRegister,
) {
    /// From the lower left texel to each result, in the order of ARB_texture_gather.
    const STEPS: [[f32; 2]; 4] = [[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]];
    outline!(S, {
        let texture = lookup.texture;
        if source.bit() == 0 {
            let value = if source == Swizzle::One { texture.format.one() } else { 0.0 };
            return to.iter_mut().for_each(|channel| channel.0.fill(value));
        }
        let image = &lookup.prepared.levels[0];
        let scale = image.scale;
        // A nearest filter would keep away from the border, which a linear one reaches.
        let modes = lookup.wrapping.modes.map(|wrap| if wrap == Wrap::Clamp { Wrap::ClampToBorder } else { wrap });
        let wrapping = &Wrapping::new(modes, texture.kind);
        for (step, result) in STEPS.into_iter().zip(to) {
            let [s, t, faces] = &mut workspace.shifted;
            for block in each(blocks) {
                let mut texel = [F32x8::<S>::splat(0.0); 2];
                for axis in 0..2 {
                    let mut position = lookup.coordinates[axis].get::<S>(block) * scale[axis];
                    if lookup.wrapping.modes[axis] == Wrap::Clamp {
                        position = position.clamp(0.0, image.size[axis] as f32);
                    }
                    texel[axis] = (position - 0.5).floor() + step[axis];
                }
                let mut face = lookup.faces.unwrap_or(&Lanes::ZERO).get_bits(block);
                if texture.is_seamless_cube() {
                    (face, texel) = cross_edge(face, texel, scale[0]);
                }
                s.set(block, (texel[0] + 0.5) / scale[0]);
                t.set(block, (texel[1] + 0.5) / scale[1]);
                faces.set_bits(block, face);
            }
            let corner = Lookup {
                coordinates: [s, t, t],
                faces: lookup.faces.and(Some(faces)),
                wrapping,
                channels: source.bit(),
                ..*lookup
            };
            slice::sample::<S>(&corner, 0, false, blocks, &mut workspace.level.slice, &mut workspace.of_tap);
            *result = workspace.of_tap[source as usize % 4];
        }
    })
}

#[inline(always)]
pub(super) fn size<S: Isa>(lookup: &Lookup, request: &SampleRequest, to: &mut ColorRegister) {
    let texture = lookup.texture;
    let size = lookup.prepared.levels[0].size;
    let layers = texture.layers() / if texture.kind == TextureKind::CubeArray { FACES } else { 1 };
    let axes = texture.kind.axes().min(3);
    for axis in 0..axes {
        for block in each(request.blocks) {
            // Two to the power of minus the level.
            let shrink =
                F32x8::from_bits((I32x8::splat(127) - level_of(request).get_bits::<S>(block).clamp(0, 31)) << 23);
            to[axis].set_bits(block, (shrink * size[axis] as f32).floor().round().max(I32x8::splat(1)));
        }
    }
    if request.channels >> axes & 1 != 0 {
        to[axes].fill::<S>(BLOCKS, f32::from_bits(layers as u32));
    }
}
