//! Lookups that mix nothing: fetches, gathers and sizes. The first two are nearest filters at texels' centres.

use patina_shader::{Lod, SampleRequest};
use patina_simd::{F32x8, I32x8, Isa, Lanes, outline};

use super::levels::{self, Chooser, Scratch, key_of};
use super::{Lookup, MipImage, each, slice};
use crate::fragment::ColorRegister;
use crate::sample::cube::{FACES, cross_edge};
use crate::{Swizzle, Texture, TextureKind, Wrap};

/// The level, or the sample of a multisample texture.
#[inline(always)]
fn level_of<'a>(request: &SampleRequest<'a>) -> &'a Lanes {
    if let Lod::Explicit(levels) = request.lod { levels } else { &Lanes::ZERO }
}

/// A texel outside the image is zeros. A level, layer or sample that the texture lacks gives the nearest one.
#[inline(always)]
pub(super) fn fetch<S: Isa>(
    lookup: Lookup,
    request: &SampleRequest,
    layers: &mut Lanes,
    scratch: &mut Scratch,
    to: &mut ColorRegister,
) {
    outline!(S, {
        let Scratch { choice, shifted, level, .. } = scratch;
        let texture = lookup.texture;
        let samples = texture.images[0].samples() as i32;
        let has_layers = texture.kind.is_array() || samples > 1;
        let last_layer = if texture.kind.is_array() { texture.layers() as i32 - 1 } else { 0 };
        choice.is_linear = [false; 2];
        let mut chooser = Chooser::<S>::new(choice);
        for block in each(request.blocks) {
            for axis in 0..texture.kind.axes().min(3) {
                shifted[axis].set(block, request.coordinates[axis].get_bits::<S>(block).to_f32() + 0.5);
            }
            let given = level_of(request).get_bits::<S>(block);
            chooser.set(block, key_of(given.clamp(0, texture.levels() as i32 - 1)), F32x8::splat(0.0));
            if has_layers {
                let layer = request.layer.get_bits::<S>(block).clamp(0, last_layer);
                layers.set_bits(block, layer * samples + given.clamp(0, samples - 1));
            }
        }
        chooser.finish();
        let lookup = Lookup {
            coordinates: shifted.each_ref(),
            counts_texels: true,
            wrap: [Wrap::ClampToBorder; 3],
            layers: has_layers.then_some(&*layers),
            border: [0.0; 4],
            ..lookup
        };
        levels::sample::<S>(&lookup, choice, request.blocks, level, to);
    })
}

/// `source` is the stored channel to take, or a constant.
#[inline(always)]
pub(super) fn gather<S: Isa>(
    lookup: Lookup,
    source: Swizzle,
    blocks: u32,
    scratch: &mut Scratch,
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
        let image = MipImage::new(texture, 0);
        let scale = texture.scale(&texture.images[0]);
        for (step, result) in STEPS.into_iter().zip(to) {
            let [s, t, faces] = &mut scratch.shifted;
            for block in each(blocks) {
                let mut texel = [F32x8::<S>::splat(0.0); 2];
                for axis in 0..2 {
                    let mut position = lookup.coordinates[axis].get::<S>(block) * scale[axis];
                    if lookup.wrap[axis] == Wrap::Clamp {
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
                // A nearest filter would keep away from the border, which a linear one reaches.
                wrap: lookup.wrap.map(|wrap| if wrap == Wrap::Clamp { Wrap::ClampToBorder } else { wrap }),
                channels: source.bit(),
                ..lookup
            };
            slice::sample::<S>(&corner, &image, false, blocks, &mut scratch.level.slice, &mut scratch.of_tap);
            *result = scratch.of_tap[source as usize % 4];
        }
    })
}

#[inline(always)]
pub(super) fn size<S: Isa>(texture: &Texture, request: &SampleRequest, to: &mut ColorRegister) {
    let size = texture.inner_size(&texture.images[0]);
    let layers = texture.layers() / if texture.kind == TextureKind::CubeArray { FACES } else { 1 };
    let axes = texture.kind.axes().min(3);
    for block in each(request.blocks) {
        // Two to the power of minus the level.
        let shrink = F32x8::from_bits((I32x8::splat(127) - level_of(request).get_bits::<S>(block).clamp(0, 31)) << 23);
        for axis in 0..axes {
            to[axis].set_bits(block, (shrink * size[axis] as f32).floor().round().max(I32x8::splat(1)));
        }
        to[axes].set_bits(block, I32x8::<S>::splat(layers as i32));
    }
}
