//! The samplers for every format and kind of texture.
//!
//! A lookup goes through phases, each a loop over the blocks of a batch, so that the format, the wrap modes and the
//! filter are decided once for all of them:
//!
//! 1. `levels` finds each pixel's levels, and goes through the levels that the batch uses.
//! 2. `locate` turns coordinates into offsets and weights within one level.
//! 3. `slice` and `seams` find where in memory each block's texels are.
//! 4. `load` reads them by their size, and `filter` mixes them by their kind of number.
//!
//! `direct` is a short cut through the last three, for linear filters away from edges.
//!
//! The phases work on stored channels; base format and swizzle apply once, at the end. A pixel's result depends only on
//! its own block, never on the rest of the batch.

mod direct;
mod filter;
mod levels;
mod load;
mod locate;
mod seams;
mod slice;
mod unfiltered;

use bytemuck::Zeroable;
use patina_image::{Field, Format, Image};
use patina_shader::{Access, SampleRequest};
use patina_simd::{BLOCKS, F32x8, I32x8, Isa, Lanes, outline};

use super::cube::{CubeFaces, FACES};
use super::lod::load_vector;
use crate::fragment::ColorRegister;
use crate::plan::RangeTest;
use crate::{Bits, BoundTexture, Color, Swizzle, Texture, TextureKind, Wrap};

#[derive(Zeroable)]
pub struct Scratch {
    faces: Lanes,
    on_face: [Lanes; 2],
    layers: Lanes,
    references: Lanes,
    levels: levels::Scratch,
}

/// The numbers of the blocks that have a bit in a mask.
#[inline(always)]
fn each(blocks: u32) -> Bits {
    Bits(u64::from(blocks) & ((1 << BLOCKS) - 1))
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
    /// For a cube, on the face.
    coordinates: [&'a Lanes; 3],
    /// Whether the coordinates count texels, instead of going from 0 to 1.
    counts_texels: bool,
    offset: [i8; 3],
    wrap: [Wrap; 3],
    /// Integers within the image: rows of a 1D array, and slices of anything else.
    layers: Option<&'a Lanes>,
    faces: Option<&'a Lanes>,
    /// By stored channel.
    border: Color,
    comparison: Option<Comparison<'a>>,
    /// A bit for each stored channel that is wanted.
    channels: u8,
}

impl Lookup<'_> {
    #[inline(always)]
    fn format(&self) -> Format {
        self.texture.format
    }

    #[inline(always)]
    fn channels(&self) -> Bits {
        Bits((self.channels & 0xf).into())
    }
}

/// One level of a texture, without any stored border. The texture keeps its images alive.
struct MipImage {
    /// Texel (0, 0, 0) of each face.
    origins: [*const u8; FACES],
    size: [i32; 3],
    /// The texels from one to the next along each axis.
    strides: [i32; 3],
    /// Whether a copy of each row's first texel follows its last.
    has_wrapped_apron: bool,
}

impl MipImage {
    #[inline(always)]
    fn new(texture: &Texture, level: usize) -> MipImage {
        let images = &texture.images[level * texture.kind.images()..][..texture.kind.images()];
        images.iter().for_each(|image| image.settle());
        let first = &*images[0];
        let strides = first.strides();
        let border = i32::from(texture.has_border);
        let corner: i32 = strides[..texture.kind.axes()].iter().map(|stride| border * stride).sum();
        let origin = |image: &Image, slice: usize| {
            let texels = corner as isize + slice as isize * strides[2] as isize;
            image.origin().cast_const().wrapping_offset(texels * texture.format.layout.pixel_bytes() as isize)
        };
        MipImage {
            origins: match texture.kind {
                TextureKind::Cube => std::array::from_fn(|face| origin(&images[face], 0)),
                TextureKind::CubeArray => std::array::from_fn(|face| origin(first, face)),
                _ => [origin(first, 0); FACES],
            },
            size: texture.inner_size(first),
            strides,
            has_wrapped_apron: !texture.has_border && first.has_wrapped_apron(),
        }
    }
}

#[inline(always)]
pub fn sample<S: Isa>(bound: &BoundTexture, request: &SampleRequest, scratch: &mut Scratch, to: &mut ColorRegister) {
    outline!(S, {
        let texture = &*bound.texture;
        if request.access == Access::Size {
            return unfiltered::size::<S>(texture, request, to);
        }
        let Scratch { faces, on_face, layers, references, levels } = scratch;
        let sources = texture.sources();
        let mut lookup = Lookup {
            texture,
            coordinates: request.coordinates,
            counts_texels: texture.kind == TextureKind::Rectangle,
            offset: request.offset,
            wrap: texture.wrap(),
            layers: None,
            faces: None,
            border: texture.stored_border(),
            comparison: None,
            channels: Bits((request.channels & 0xf).into()).fold(0, |all, channel| all | sources[channel].bit()),
        };
        if request.access == Access::Fetch {
            unfiltered::fetch::<S>(lookup, request, layers, levels, to);
            return arrange::<S>(texture, sources, request, to);
        }
        if texture.kind.is_cube() {
            project::<S>(request, faces, on_face);
            lookup.coordinates = [&on_face[0], &on_face[1], &on_face[1]];
            lookup.faces = Some(faces);
        }
        if texture.kind.is_array() {
            for block in each(request.blocks) {
                layers.set_bits(block, texture.slice_of_layer::<S>(request.layer.get(block)));
            }
            lookup.layers = Some(layers);
        }
        if let (Some(compare), Some(given)) = (texture.sampler.compare, request.reference) {
            let field = texture.format.field(0);
            for block in each(request.blocks) {
                references.set_bits(block, comparable::<S>(field, given.get(block)));
            }
            lookup.comparison = Some(Comparison { test: RangeTest::new(compare), references });
        }
        if let Access::Gather(channel) = request.access {
            return unfiltered::gather::<S>(lookup, sources[usize::from(channel % 4)], request.blocks, levels, to);
        }
        if lookup.channels != 0 {
            levels::filter::<S>(&lookup, bound, request, levels, to);
        }
        arrange::<S>(texture, sources, request, to);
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

/// Turns stored channels into those of the result, in place.
#[inline(always)]
fn arrange<S: Isa>(texture: &Texture, sources: [Swizzle; 4], request: &SampleRequest, to: &mut ColorRegister) {
    let moved = (0..4).fold(0, |moved, channel| moved | u8::from(sources[channel] as usize != channel) << channel);
    if moved & request.channels == 0 {
        return;
    }
    let (zero, one) = (F32x8::<S>::splat(0.0), F32x8::splat(texture.format.one()));
    for block in each(request.blocks) {
        let choices = [to[0].get(block), to[1].get(block), to[2].get(block), to[3].get(block), zero, one];
        for channel in 0..4 {
            to[channel].set(block, choices[sources[channel] as usize]);
        }
    }
}
