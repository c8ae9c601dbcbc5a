//! The specification's filter, a block at a time and one texel at a time: chooses each pixel's face and levels.

mod filter;

pub use filter::gather_words;
use filter::{Lookup, Tap, filter_image};
use patina_image::BaseFormat;
use patina_shader::SampleRequest;
use patina_simd::{F32x8, I32x8, Isa, outline};

use super::cube::CubeFaces;
use super::lod::{Levels, PixelLod, along, load_vector};
use crate::color::{ColorRegister, Shade, Wide};
use crate::{Bits, BoundTexture, Detail, DetailKind, Filter, Texture, TextureKind, Wrap};

#[inline(always)]
pub fn sample<S: Isa>(bound: &BoundTexture, request: &SampleRequest, to: &mut ColorRegister) {
    outline!(S, {
        let source = Lookup::new(&bound.texture, request);
        for block in Bits(request.blocks.into()) {
            swizzle(&bound.texture, sample_block::<S>(bound, &source, request, block)).store(to, block);
        }
    })
}

#[inline(always)]
fn sample_block<S: Isa>(bound: &BoundTexture, source: &Lookup, request: &SampleRequest, block: usize) -> Wide<S> {
    let texture = &*bound.texture;
    let zero = I32x8::<S>::splat(0);
    let reference = if let Some(reference) = request.reference { reference.get(block) } else { zero.to_f32() };
    let layer = if texture.kind.is_array() { texture.layer_choice().slice(request.layer.get(block)) } else { zero };
    let mut place = Tap { coordinates: load_vector(request.coordinates, block), layer, reference };
    // Among the images of a level.
    let mut image = zero;
    if texture.kind.is_cube() {
        let cube = CubeFaces::of(place.coordinates);
        place.coordinates = cube.coordinates();
        if texture.kind == TextureKind::Cube {
            image = cube.face;
        } else {
            place.layer = place.layer + cube.face;
        }
    }
    let pixels = PixelLod::<S>::of::<false>(bound, request, texture.scale(&texture.images[0]), block);
    let levels = Levels::choose(&texture.sampler, pixels.lod, texture.levels());
    let mut color = Wide::splat([0.0; 4]);
    let mut tap = 0.0;
    while F32x8::splat(tap).less(pixels.taps).any() {
        let mut tapped = place;
        for axis in 0..3 {
            tapped.coordinates[axis] = place.coordinates[axis] + pixels.axis[axis] * along(tap, pixels.taps);
        }
        let sample = filter_levels(source, &tapped, image, &levels);
        let share = F32x8::splat(1.0 / (tap + 1.0)).masked(F32x8::splat(tap).less(pixels.taps));
        color = if tap == 0.0 { sample } else { mix(color, sample, share) };
        tap += 1.0;
    }
    match &texture.detail {
        Some(detail) => add_detail(texture, detail, source, &place, pixels.lod, color),
        None => color,
    }
}

/// Leaves `from` exactly as it is where the share is zero.
#[inline(always)]
fn mix<S: Isa>(mut from: Wide<S>, to: Wide<S>, share: F32x8<S>) -> Wide<S> {
    for n in 0..4 {
        from.0[n] = from.0[n].replace(F32x8::splat(0.0).less(share), from.0[n].lerp(to.0[n], share));
    }
    from
}

#[inline(always)]
fn filter_levels<S: Isa>(source: &Lookup, place: &Tap<S>, face: I32x8<S>, levels: &Levels<S>) -> Wide<S> {
    let faces = source.texture.kind.images() as i32;
    let first = levels.first * faces + face;
    let has_next = F32x8::splat(0.0).less(levels.share_of_next);
    let color = filter_images(source, place, first, levels.is_linear);
    if !has_next.any() {
        return color;
    }
    mix(color, filter_images(source, place, first + (has_next & faces), levels.is_linear), levels.share_of_next)
}

/// Filters once for each distinct image and filter among the lanes.
#[inline(always)]
fn filter_images<S: Isa>(source: &Lookup, place: &Tap<S>, images: I32x8<S>, is_linear: I32x8<S>) -> Wide<S> {
    let keys = (images << 1) | (is_linear & 1);
    let mut color = Wide::splat([0.0; 4]);
    let mut remaining = 0xffu32;
    while remaining != 0 {
        let key = keys.to_array()[remaining.trailing_zeros() as usize % 8];
        let lanes = keys.equal(I32x8::splat(key));
        let image = &source.texture.images[key as usize / 2];
        let filtered = outline!(S, filter_image(source, image, place, key % 2 == 1));
        for n in 0..4 {
            color.0[n] = color.0[n].replace(lanes, filtered.0[n]);
        }
        remaining &= !lanes.sign_bits();
    }
    color
}

#[inline(always)]
fn swizzle<S: Isa>(texture: &Texture, Wide(color): Wide<S>) -> Wide<S> {
    let zero = F32x8::splat(0.0);
    let one = F32x8::splat(texture.format.one());
    let choices = [color[0], color[1], color[2], color[3], zero, one];
    let [red, green, blue, alpha] = texture.swizzle;
    Wide([choices[red as usize], choices[green as usize], choices[blue as usize], choices[alpha as usize]])
}

/// What the full weight of a detail adds to a colour.
#[inline(always)]
fn detail_at<S: Isa>(texture: &Texture, detail: &Detail, source: &Lookup, place: &Tap<S>, color: Wide<S>) -> Wide<S> {
    let DetailKind::Tiles { level, modulates } = detail.kind else {
        return color.minus(outline!(S, filter_image(source, &detail.image, place, true)));
    };
    let mut tiled = *place;
    for (axis, size) in [detail.image.width(), detail.image.height()].into_iter().enumerate() {
        let texels = libm::scalbnf(texture.scale(&texture.images[0])[axis], level.saturating_neg());
        tiled.coordinates[axis] = place.coordinates[axis] * (texels / size as f32);
    }
    let tiles = Lookup { wrap: [Wrap::Repeat; 3], border: 0, offset: [0; 3], ..*source };
    let fine = outline!(S, filter_image(&tiles, &detail.image, &tiled, true));
    let signed = fine.plus(fine).minus(Wide::splat([1.0; 4]));
    if modulates { color.times(signed) } else { signed }
}

/// Under magnification, adds as much of the detail as its function of the level of detail says.
#[inline(always)]
fn add_detail<S: Isa>(
    texture: &Texture,
    detail: &Detail,
    source: &Lookup,
    place: &Tap<S>,
    lod: F32x8<S>,
    mut color: Wide<S>,
) -> Wide<S> {
    let full = detail_at(texture, detail, source, place, color);
    // Both extensions keep magnifying until the nearest level is no longer the base.
    let threshold = if texture.sampler.mipmap == Some(Filter::Nearest) { 0.5 } else { 0.0 };
    let is_magnified = lod.less_or_equal(F32x8::splat(threshold));
    let mut weight = F32x8::splat(detail.function.first().map_or(0.0, |point| point[1]));
    for pair in detail.function.windows(2) {
        let [from_lod, from] = pair[0];
        let [to_lod, to] = pair[1];
        weight = weight + ((lod - from_lod) / (to_lod - from_lod)).saturate() * (to - from);
    }
    let has = texture.format.base.expand([true; 4], false, false);
    for n in 0..4 {
        let is_intensity = texture.format.base == BaseFormat::Intensity;
        if has[n] && if n < 3 || is_intensity { detail.affects_color } else { detail.affects_alpha } {
            color.0[n] = (color.0[n] + (weight * full.0[n]).masked(is_magnified)).saturate();
        }
    }
    color
}
