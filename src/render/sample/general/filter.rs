//! Filters within one image of any texture.

use patina_image::{Image, Words};
use patina_shader::SampleRequest;
use patina_simd::{F32x8, I32x8, Isa};

use crate::color::{Shade, Wide};
use crate::range_test::RangeTest;
use crate::sample::batch::comparable;
use crate::sample::{NUDGE, fold};
use crate::{Color, Compare, Texture, TextureKind, Wrap};

/// A texture, with what all its lookups have in common.
#[derive(Clone, Copy)]
pub(super) struct Lookup<'a> {
    pub texture: &'a Texture,
    pub wrap: [Wrap; 3],
    pub offset: [i8; 3],
    /// The width of the stored border.
    pub border: i32,
    pub border_color: Color,
    pub compare: Option<Compare>,
}

impl<'a> Lookup<'a> {
    pub fn new(texture: &'a Texture, request: &SampleRequest) -> Lookup<'a> {
        Lookup {
            texture,
            wrap: texture.wrap(),
            offset: request.offset,
            border: texture.has_border.into(),
            border_color: texture.format.unpack(texture.stored_border(), 0.0, texture.format.one()),
            compare: texture.sampler.compare.filter(|_| request.reference.is_some()),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Tap<S> {
    pub coordinates: [F32x8<S>; 3],
    /// The row of a 1D array, or the slice of any other.
    pub layer: I32x8<S>,
    pub reference: F32x8<S>,
}

/// The two neighbouring texels along one axis.
#[derive(Clone, Copy)]
struct Neighbours<S> {
    /// Within the stored image.
    texels: [I32x8<S>; 2],
    takes_border_color: [I32x8<S>; 2],
    weight: F32x8<S>,
}

#[inline(always)]
fn neighbours<S: Isa>(
    source: &Lookup,
    image: &Image,
    axis: usize,
    coordinate: F32x8<S>,
    is_linear: bool,
) -> Neighbours<S> {
    let wrap = source.wrap[axis];
    let size = [image.width(), image.height(), image.layers()][axis] as i32 - 2 * source.border;
    let scale = if source.texture.kind == TextureKind::Rectangle { 1.0 } else { size as f32 };
    let coordinate = fold(wrap, coordinate + f32::from(source.offset[axis]) / scale, size as f32, scale);
    let position = if wrap == Wrap::Repeat { coordinate.fract() } else { coordinate } * scale;
    // Beyond the middle of the border nothing changes, and integers must hold what is left.
    let position = position.clamp(-0.5, size as f32 + 0.5) + if is_linear { -0.5 } else { NUDGE };
    let low = position.floor().round();
    let mut result =
        Neighbours { texels: [low, low + 1], takes_border_color: [I32x8::splat(0); 2], weight: position.fract() };
    for n in 0..2 {
        let texel = result.texels[n];
        let is_before = texel >> 31;
        let is_after = texel.greater(I32x8::splat(size - 1));
        let reaches_border = wrap.reaches_border(is_linear);
        let texel = match wrap {
            Wrap::Repeat => texel + (is_before & size) - (is_after & size),
            _ if reaches_border => texel,
            _ => texel.clamp(0, size - 1),
        };
        if reaches_border && source.border == 0 {
            result.takes_border_color[n] = is_before | is_after;
        }
        result.texels[n] = (texel + source.border).clamp(0, size + 2 * source.border - 1);
    }
    result
}

#[inline(always)]
pub(super) fn filter_image<S: Isa>(source: &Lookup, image: &Image, place: &Tap<S>, is_linear: bool) -> Wide<S> {
    image.settle();
    let kind = source.texture.kind;
    let format = source.texture.format;
    let zero = I32x8::<S>::splat(0);
    let mut axes = [Neighbours { texels: [zero; 2], takes_border_color: [zero; 2], weight: zero.to_f32() }; 3];
    axes[if kind == TextureKind::OneDArray { 1 } else { 2 }].texels = [place.layer; 2];
    for axis in 0..kind.axes() {
        axes[axis] = neighbours(source, image, axis, place.coordinates[axis], is_linear);
    }
    // Each odd corner is mixed with the one before, each odd pair of them with the pair before, and so on.
    let mut waiting = [Wide::<S>::splat([0.0; 4]); 4];
    let mixed_axes = if is_linear { kind.axes() } else { 0 };
    for corner in 0..1usize << mixed_axes {
        let x = corner & 1;
        let y = corner >> 1 & 1;
        let z = corner >> 2 & 1;
        // SAFETY: `neighbours` and `LayerChoice` clamped each texel to the image, and a texture has no empty one.
        let words = unsafe { gather_words(image, [axes[0].texels[x], axes[1].texels[y], axes[2].texels[z]]) };
        let mut texel = format.decode(words);
        let is_border = axes[0].takes_border_color[x] | axes[1].takes_border_color[y] | axes[2].takes_border_color[z];
        for n in 0..4 {
            texel[n] = texel[n].replace(is_border, F32x8::splat(source.border_color[n]));
        }
        if let Some(compare) = source.compare {
            let field = format.field(0);
            let depth = comparable(field, format.pack(texel, texel[0], texel[0])[0]);
            let fails = RangeTest::new(compare).fails(comparable(field, place.reference), depth);
            texel = format.unpack([F32x8::splat(1.0).masked(!fails); 4], zero.to_f32(), F32x8::splat(1.0));
        }
        let finished_axes = (corner.trailing_ones() as usize).min(3);
        for axis in 0..finished_axes {
            for n in 0..4 {
                texel[n] = waiting[axis].0[n].lerp(texel[n], axes[axis].weight);
            }
        }
        waiting[finished_axes] = Wide(texel);
    }
    waiting[mixed_axes]
}

/// The words of the pixel at each lane's x, y and slice.
///
/// # Safety
/// Every lane names a pixel of the image.
#[inline(always)]
pub unsafe fn gather_words<S: Isa>(image: &Image, [x, y, slice]: [I32x8<S>; 3]) -> Words<S> {
    let [_, row, slice_stride] = image.strides();
    let offsets = (x + y * row + slice * slice_stride).to_array();
    // SAFETY: the caller vouches for the pixels, and an image can be read for a vector's length past any of them.
    unsafe { crate::sample::gather::four_words(image.origin(), image.layout().pixel_bytes(), &offsets) }
}
