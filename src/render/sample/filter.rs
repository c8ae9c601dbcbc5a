//! Filters within one image of any texture.

use patina_image::{Image, Layout, srgb_to_linear};
use patina_simd::{F32x8, I32x8, Isa, TexelPairs};

use super::fast::wide_texel;
use super::{mirror, packed_bytes};
use crate::fragment::{Narrow, Shade, Wide, decode_words};
use crate::scene::MAX_DEPTH;
use crate::{Color, Compare, Texture, TextureKind, Wrap};

/// A texture, with what all its lookups have in common.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub texture: &'a Texture,
    pub dimensions: usize,
    pub faces: i32,
    pub wrap: [Wrap; 3],
    /// The width of the stored border.
    pub border: i32,
    pub border_color: Color,
    pub border_bytes: i32,
    pub compare: Option<Compare>,
}

impl Source<'_> {
    pub fn new(texture: &Texture, has_reference: bool) -> Source<'_> {
        let (sampler, layout) = (&texture.sampler, texture.images[0].layout());
        let clamped = sampler.border_color.map(|value| value.clamp(0.0, 1.0));
        Source {
            texture,
            dimensions: match texture.kind {
                TextureKind::OneD => 1,
                TextureKind::ThreeD => 3,
                _ => 2,
            },
            faces: if texture.kind == TextureKind::Cube { 6 } else { 1 },
            wrap: sampler.wrap,
            border: texture.has_border.into(),
            border_color: match layout {
                Layout::DepthStencil => [clamped[0]; 4],
                Layout::RgbaF32 => texture.base.expand(sampler.border_color, 0.0, 1.0),
                _ => texture.base.expand(clamped, 0.0, 1.0),
            },
            border_bytes: packed_bytes(texture.base.expand(clamped, 0.0, 1.0)),
            compare: sampler.compare.filter(|_| has_reference && layout == Layout::DepthStencil),
        }
    }

    /// Without the border.
    #[inline(always)]
    fn size(&self, image: &Image, axis: usize) -> i32 {
        [image.width(), image.height(), image.layers()][axis] as i32 - 2 * self.border
    }

    /// The texels per unit of a coordinate.
    #[inline(always)]
    pub fn scale(&self, image: &Image, axis: usize) -> f32 {
        if self.texture.kind == TextureKind::Rectangle { 1.0 } else { self.size(image, axis) as f32 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Place<S> {
    pub coordinates: [F32x8<S>; 3],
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
    source: &Source,
    image: &Image,
    axis: usize,
    coordinate: F32x8<S>,
    is_linear: bool,
) -> Neighbours<S> {
    let (wrap, size) = (source.wrap[axis], source.size(image, axis));
    let position = match wrap {
        Wrap::Repeat => coordinate.fract(),
        Wrap::MirroredRepeat => mirror(coordinate),
        _ => coordinate,
    } * source.scale(image, axis);
    let margin = if wrap == Wrap::ClampToBorder { 0.5 } else { 0.0 };
    // The small addition settles pixel centres that fall on a texel's edge, as the fast sampler does.
    let position = position.clamp(-margin, size as f32 + margin) + if is_linear { -0.5 } else { 1.0 / 2048.0 };
    let low = position.floor().round();
    let mut result =
        Neighbours { texels: [low, low + 1], takes_border_color: [I32x8::splat(0); 2], weight: position.fract() };
    for n in 0..2 {
        let texel = result.texels[n];
        let (is_before, is_after) = (texel >> 31, texel.greater(I32x8::splat(size - 1)));
        let reaches_border = wrap == Wrap::ClampToBorder || (wrap == Wrap::Clamp && is_linear);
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
pub(super) fn filter_image<S: Isa>(source: &Source, image: &Image, place: &Place<S>, is_linear: bool) -> Wide<S> {
    if image.width() * image.height() * image.layers() == 0 {
        return Wide::splat(source.border_color);
    }
    let zero = I32x8::<S>::splat(0);
    let mut axes = [Neighbours { texels: [zero; 2], takes_border_color: [zero; 2], weight: zero.to_f32() }; 3];
    for axis in 0..source.dimensions {
        axes[axis] = neighbours(source, image, axis, place.coordinates[axis], is_linear);
    }
    if is_linear && image.layout() == Layout::Bgra8 && !source.texture.srgb {
        return filter_bytes(source, image, &axes);
    }
    // Each odd corner is mixed with the one before, each odd pair of them with the pair before, and so on.
    let mut waiting = [Wide::<S>::splat([0.0; 4]); 4];
    let mixed_axes = if is_linear { source.dimensions } else { 0 };
    for corner in 0..1usize << mixed_axes {
        let (x, y, z) = (corner & 1, corner >> 1 & 1, corner >> 2 & 1);
        // SAFETY: `neighbours` clamped each texel to the image, which is not empty.
        let words = unsafe { gather_words(image, [axes[0].texels[x], axes[1].texels[y], axes[2].texels[z]]) };
        let mut texel = decode_words(image.layout(), words);
        if source.texture.srgb {
            texel = decode_srgb(texel);
        }
        let is_border = axes[0].takes_border_color[x] | axes[1].takes_border_color[y] | axes[2].takes_border_color[z];
        for n in 0..4 {
            texel[n] = texel[n].replace(is_border, F32x8::splat(source.border_color[n]));
        }
        if let Some(compare) = source.compare {
            texel = [shadow(compare, place.reference, texel[0]); 4];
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

/// Mixes 8-bit texels in integers, as the fast sampler does.
#[inline(always)]
fn filter_bytes<S: Isa>(source: &Source, image: &Image, [x, y, z]: &[Neighbours<S>; 3]) -> Wide<S> {
    let (row, slice) = ((image.row_step() / 4) as i32, (image.layer_step() / 4) as i32);
    let mut offsets = [[[[0; 8]; 2]; 2]; 2];
    for n in 0..4 {
        let start = z.texels[n / 2] * slice + y.texels[n % 2] * row;
        offsets[n / 2][n % 2] = [(start + x.texels[0]).to_array(), (start + x.texels[1]).to_array()];
    }
    let (offsets, across) = (std::hint::black_box(&offsets), (x.weight * 128.0).round());
    let mut slices = [Narrow::<S>::splat([0.0; 4]); 2];
    for layer in 0..if source.dimensions == 3 { 2 } else { 1 } {
        let mut rows = slices;
        for n in 0..2 {
            let mut pair = [across; 2];
            for side in 0..2 {
                let is_border = x.takes_border_color[side] | y.takes_border_color[n] | z.takes_border_color[layer];
                // SAFETY: `neighbours` clamped each texel to the image, whose pixels can be numbered in 32 bits.
                let texels = unsafe { I32x8::gather(image.origin().cast(), &offsets[layer][n][side]) };
                pair[side] = texels.replace(is_border, I32x8::splat(source.border_bytes));
            }
            rows[n] = Narrow(TexelPairs::new(pair[0], pair[1]).mix_negated(across));
        }
        slices[layer] = rows[0].lerp(rows[1], Narrow::gray(y.weight));
    }
    wide_texel(slices[0].lerp(slices[1], Narrow::gray(z.weight)))
}

/// One where the reference passes. It is compared at the precision of the depth.
#[inline(always)]
fn shadow<S: Isa>(compare: Compare, reference: F32x8<S>, depth: F32x8<S>) -> F32x8<S> {
    let (reference, depth) = ((reference.saturate() * MAX_DEPTH as f32).round(), (depth * MAX_DEPTH as f32).round());
    F32x8::splat(1.0).masked(!crate::plan::RangeTest::new(compare).fails(reference, depth))
}

/// The words of the pixel at each lane's x, y and layer.
///
/// # Safety
/// Every lane names a pixel of the image.
#[inline(always)]
pub unsafe fn gather_words<S: Isa>(image: &Image, [x, y, layer]: [I32x8<S>; 3]) -> [I32x8<S>; 4] {
    let bytes = image.layout().pixel_bytes();
    let (row, slice) = ((image.row_step() / bytes as isize) as i32, (image.layer_step() / bytes) as i32);
    let (offsets, origin) = (std::hint::black_box((x + y * row + layer * slice).to_array()), image.origin());
    // SAFETY: the caller vouches for the pixels, and an image's pixels can be numbered in 32 bits.
    unsafe {
        match bytes {
            4 => [I32x8::gather(origin.cast(), &offsets); 4],
            8 => {
                let mut items = [[0; 4]; 8];
                for lane in 0..8 {
                    let [low, high] = origin.cast::<[i32; 2]>().offset(offsets[lane] as isize).read();
                    items[lane] = [low, high, 0, 0];
                }
                I32x8::from_items(items)
            }
            _ => {
                let mut items = [[0; 4]; 8];
                for lane in 0..8 {
                    items[lane] = origin.cast::<[i32; 4]>().offset(offsets[lane] as isize).read();
                }
                I32x8::from_items(items)
            }
        }
    }
}

#[inline(always)]
pub fn decode_srgb<S: Isa>(mut color: [F32x8<S>; 4]) -> [F32x8<S>; 4] {
    for channel in &mut color[..3] {
        *channel = F32x8::from_array(channel.to_array().map(srgb_to_linear));
    }
    color
}
