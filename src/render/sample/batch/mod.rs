//! The samplers for every format and kind of texture.
//!
//! A lookup goes through phases, each a loop over the blocks of a batch, so that the format, the wrap modes and the
//! filter are decided once for all of them:
//!
//! 1. `levels` finds each pixel's levels, and goes through the levels that the batch uses.
//! 2. `locate` turns coordinates into offsets and weights within one level.
//! 3. `slice` and `seams` find where in memory each block's texels are.
//! 4. `nearest` takes them as they are, or `linear` mixes them.
//!
//! The phases work on stored channels; base format and swizzle apply once, at the end. A pixel's result depends only on
//! its own block, never on the rest of the batch.

mod levels;
mod linear;
mod load;
mod locate;
mod nearest;
mod seams;
mod slice;
mod surroundings;
mod texture;
mod unfiltered;

use bytemuck::Zeroable;
use patina_image::Field;
use patina_shader::{Access, SampleRequest};
use patina_simd::{BLOCKS, F32x8, I32x8, Isa, Lanes, outline};
pub use texture::BatchTexture;
use texture::{MipImage, Wrapping};

use super::cube::CubeFaces;
use super::lod::load_vector;
use crate::color::ColorRegister;
use crate::range_test::RangeTest;
use crate::{Bits, BoundTexture, Swizzle, Texture};

#[derive(Zeroable)]
pub struct BatchWorkspace {
    faces: Lanes,
    on_face: [Lanes; 2],
    layers: Lanes,
    references: Lanes,
    levels: levels::MipmapWorkspace,
}

/// The numbers of the blocks that have a bit in a mask.
#[inline(always)]
fn each(blocks: u32) -> Bits {
    Bits(blocks.into())
}

/// A shadow comparison, made between integers: the bits of a float depth keep its order, as it is never negative.
#[derive(Clone, Copy)]
struct Comparison<'a> {
    test: RangeTest,
    /// What `comparable` makes of them.
    references: &'a Lanes,
}

impl Comparison<'_> {
    /// One where the reference passes, and zero elsewhere.
    #[inline(always)]
    fn apply<S: Isa>(&self, depths: I32x8<S>, block: usize) -> F32x8<S> {
        let fails = self.test.fails(self.references.get_bits(block), depths);
        F32x8::from_bits(F32x8::splat(1.0).to_bits().and_not(fails))
    }
}

/// A depth as a texel with this field would hold it. Only a fixed-point one is clamped (3.3 §3.9.16); for floats, any
/// value beyond the range of texels compares like any other on its side.
#[inline(always)]
pub(super) fn comparable<S: Isa>(field: Field, depth: F32x8<S>) -> I32x8<S> {
    match field.full_scale() {
        Some(scale) => (depth.saturate() * scale).round(),
        // Adding zero turns -0 into 0.
        None => (depth.clamp(-1.0, 1.5) + 0.0).to_bits().max(I32x8::splat(-1)),
    }
}

/// What the phases of one lookup have in common.
#[derive(Clone, Copy)]
struct Lookup<'a> {
    texture: &'a Texture,
    prepared: &'a BatchTexture,
    wrapping: &'a Wrapping,
    /// For a cube, on the face.
    coordinates: [&'a Lanes; 3],
    offset: [i8; 3],
    /// Integers within the image: rows of a 1D array, and slices of anything else.
    layers: Option<&'a Lanes>,
    faces: Option<&'a Lanes>,
    comparison: Option<Comparison<'a>>,
    /// A bit for each stored channel that is wanted.
    channels: u8,
}

impl<'a> Lookup<'a> {
    #[inline(always)]
    fn channels(&self) -> Bits {
        Bits((self.channels & 0xf).into())
    }

    /// A level whose texels are ready to be read.
    #[inline(always)]
    fn level(&self, level: usize) -> &'a MipImage {
        let faces = self.texture.kind.images();
        self.texture.images[level * faces..][..faces].iter().for_each(|image| image.settle());
        &self.prepared.levels[level]
    }

    /// Whether a copy of each row's first texel follows its last.
    #[inline(always)]
    fn has_wrapped_apron(&self, level: usize) -> bool {
        let faces = self.texture.kind.images();
        let images = &self.texture.images[level * faces..][..faces];
        !self.texture.has_border && images.iter().all(|image| image.has_wrapped_apron())
    }
}

#[inline(always)]
pub fn sample<S: Isa>(
    bound: &BoundTexture,
    request: &SampleRequest,
    workspace: &mut BatchWorkspace,
    to: &mut ColorRegister,
) {
    outline!(S, {
        let texture = &*bound.texture;
        let prepared = texture.for_batches();
        if request.blocks == 0 {
            return;
        }
        let BatchWorkspace { faces, on_face, layers, references, levels } = workspace;
        let mut lookup = Lookup {
            texture,
            prepared,
            wrapping: &prepared.wrapping,
            coordinates: request.coordinates,
            offset: request.offset,
            layers: None,
            faces: None,
            comparison: None,
            channels: prepared.stored_channels[usize::from(request.channels & 0xf)],
        };
        match request.access {
            Access::Size => return unfiltered::size::<S>(&lookup, request, to),
            Access::Fetch => {
                unfiltered::fetch::<S>(&lookup, request, levels, to);
                return arrange::<S>(prepared, request.channels, request.blocks, to);
            }
            Access::Filter if prepared.is_one_texel => {
                unfiltered::only_texel::<S>(&lookup, levels, to);
                return arrange::<S>(prepared, request.channels, request.blocks, to);
            }
            Access::Filter | Access::Gather(_) => {}
        }
        if texture.kind.is_cube() {
            project::<S>(request, faces, on_face);
            lookup.coordinates = [&on_face[0], &on_face[1], &on_face[1]];
            lookup.faces = Some(faces);
        }
        if let Some(choice) = prepared.layer_choice {
            for block in each(request.blocks) {
                layers.set_bits(block, choice.slice::<S>(request.layer.get(block)));
            }
            lookup.layers = Some(layers);
        }
        if let (Some(compare), Some(given)) = (texture.sampler.compare, request.reference) {
            let field = prepared.fields[0];
            for block in each(request.blocks) {
                references.set_bits(block, comparable::<S>(field, given.get(block)));
            }
            lookup.comparison = Some(Comparison { test: RangeTest::new(compare), references });
        }
        if let Access::Gather(channel) = request.access {
            let source = prepared.sources[usize::from(channel % 4)];
            return unfiltered::gather::<S>(&lookup, source, request.blocks, levels, to);
        }
        if lookup.channels != 0 {
            levels::filter::<S>(&lookup, bound, request, levels, to);
        }
        arrange::<S>(prepared, request.channels, request.blocks, to);
    })
}

#[inline(always)]
fn project<S: Isa>(request: &SampleRequest, faces: &mut Lanes, on_face: &mut [Lanes; 2]) {
    for block in each(request.blocks) {
        let cube = CubeFaces::<S>::of(load_vector(request.coordinates, block));
        let [s, t, _] = cube.coordinates();
        faces.set_bits(block, cube.face);
        on_face[0].set(block, s);
        on_face[1].set(block, t);
    }
}

/// Turns stored channels into the `wanted` ones of the result, in place.
#[inline(always)]
fn arrange<S: Isa>(texture: &BatchTexture, wanted: u8, blocks: u32, to: &mut ColorRegister) {
    let moved = texture.moved_channels & wanted;
    if moved == 0 {
        return;
    }
    let zero = F32x8::<S>::splat(0.0);
    let one = F32x8::splat(texture.one);
    if !texture.only_moves_up {
        for block in each(blocks) {
            let choices = [to[0].get(block), to[1].get(block), to[2].get(block), to[3].get(block), zero, one];
            for channel in 0..4 {
                to[channel].set(block, choices[texture.sources[channel] as usize]);
            }
        }
        return;
    }
    // Going down, no channel is overwritten before it has been read. Whole registers take no loop.
    for channel in (0..4).rev() {
        match texture.sources[channel] {
            _ if moved >> channel & 1 == 0 => {}
            Swizzle::Zero => to[channel].fill::<S>(BLOCKS, 0.0),
            Swizzle::One => to[channel].fill::<S>(BLOCKS, texture.one),
            stored => {
                for block in 0..BLOCKS {
                    to[channel].set(block, to[stored as usize % 4].get::<S>(block));
                }
            }
        }
    }
}
