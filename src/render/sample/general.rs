//! The sampler for every texture: chooses each pixel's face and levels, in floats.

use patina_image::{BaseFormat, Layout};
use patina_shader::{Lod, SampleRequest};
use patina_simd::{F32x8, I32x8, Isa};

use super::cube::CubeFaces;
use super::filter::{Place, Source, filter_image};
use super::{Footprint, Levels, biased_lod};
use crate::fragment::{ColorRegister, Shade, Wide};
use crate::{BoundTexture, Detail, Filter, Swizzle, Texture, TextureKind, Wrap};

type Vector<S> = [F32x8<S>; 3];

#[inline(always)]
pub fn general<S: Isa>(bound: &BoundTexture, request: &SampleRequest, blocks: usize, to: &mut ColorRegister) {
    patina_simd::outline!(S, {
        let source = Source::new(&bound.texture, request.reference.is_some());
        for block in 0..blocks {
            finish(&bound.texture, sample_block::<S>(bound, &source, request, block)).store(to, block);
        }
    })
}

#[inline(always)]
fn sample_block<S: Isa>(bound: &BoundTexture, source: &Source, request: &SampleRequest, block: usize) -> Wide<S> {
    let (texture, zero) = (&*bound.texture, F32x8::<S>::splat(0.0));
    let sampler = &texture.sampler;
    let given = load(request.coordinates, block);
    let reference = match request.reference {
        Some(reference) => reference.get(block),
        None => zero,
    };
    let cube = if texture.kind == TextureKind::Cube { Some(CubeFaces::of(given)) } else { None };
    let (coordinates, face) = match &cube {
        Some(cube) => (cube.coordinates(), cube.face),
        None => (given, I32x8::splat(0)),
    };
    let place = Place { coordinates, reference };
    let count = texture.images.len() / source.faces as usize;
    if count == 1 && sampler.magnify == sampler.minify && sampler.max_anisotropy <= 1.0 && texture.detail.is_none() {
        return filter_images(source, &place, face, I32x8::splat(-i32::from(sampler.magnify == Filter::Linear)));
    }

    let mut changes = match request.lod {
        Lod::Gradient { x, y } => [load(x, block), load(y, block)],
        Lod::Explicit(_) => [[zero; 3]; 2],
        Lod::Implicit | Lod::Bias(_) => differences(given),
    };
    let mut squares = [zero; 2];
    for n in 0..2 {
        if let Some(cube) = &cube {
            changes[n] = cube.change(changes[n]);
        }
        for axis in 0..source.dimensions {
            let texels = changes[n][axis] * source.scale(&texture.images[0], axis);
            squares[n] = squares[n] + texels * texels;
        }
    }
    let footprint = Footprint::new(squares, sampler.max_anisotropy);
    let unbiased = footprint.square.log2() * 0.5;
    let lod = match request.lod {
        Lod::Explicit(lod) => biased_lod(sampler, lod.get(block), F32x8::splat(bound.lod_bias)),
        Lod::Bias(bias) => biased_lod(sampler, unbiased, bias.get(block) + bound.lod_bias),
        Lod::Implicit | Lod::Gradient { .. } => biased_lod(sampler, unbiased, F32x8::splat(bound.lod_bias)),
    };
    let levels = Levels::choose(sampler, lod, count);

    let (mut color, mut tap) = (Wide([zero; 4]), 0.0);
    while F32x8::splat(tap).less(footprint.taps).any() {
        let mut tapped = place;
        let along = F32x8::splat(tap + 0.5) / footprint.taps - 0.5;
        for axis in 0..3 {
            let shift = changes[0][axis].replace(footprint.is_longer_in_y, changes[1][axis]) * along;
            tapped.coordinates[axis] = coordinates[axis] + shift.masked(!along.equal(zero));
        }
        let sample = filter_levels(source, &tapped, face, &levels);
        color = if tap == 0.0 {
            sample
        } else {
            mix(color, sample, F32x8::splat(1.0 / (tap + 1.0)).masked(F32x8::splat(tap).less(footprint.taps)))
        };
        tap += 1.0;
    }
    match &texture.detail {
        Some(detail) => add_detail(texture, detail, source, &place, lod, color),
        None => color,
    }
}

#[inline(always)]
fn load<S: Isa>([s, t, r]: [&patina_simd::Lanes; 3], block: usize) -> Vector<S> {
    [s.get(block), t.get(block), r.get(block)]
}

/// The change from pixel to pixel in x and in y, within each square of four.
#[inline(always)]
fn differences<S: Isa>(vector: Vector<S>) -> [Vector<S>; 2] {
    let mut changes = [vector; 2];
    for axis in 0..3 {
        [changes[0][axis], changes[1][axis]] = vector[axis].square_differences();
    }
    changes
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
fn filter_levels<S: Isa>(source: &Source, place: &Place<S>, face: I32x8<S>, levels: &Levels<S>) -> Wide<S> {
    let (first, has_next) = (levels.first * source.faces + face, F32x8::splat(0.0).less(levels.share_of_next));
    let color = filter_images(source, place, first, levels.is_linear);
    if !has_next.any() {
        return color;
    }
    mix(color, filter_images(source, place, first + (has_next & source.faces), levels.is_linear), levels.share_of_next)
}

/// Filters once for each distinct image and filter among the lanes.
#[inline(always)]
fn filter_images<S: Isa>(source: &Source, place: &Place<S>, images: I32x8<S>, is_linear: I32x8<S>) -> Wide<S> {
    let keys = (images << 1) | (is_linear & 1);
    let (mut color, mut remaining) = (Wide::splat([0.0; 4]), 0xffu32);
    while remaining != 0 {
        let key = keys.to_array()[remaining.trailing_zeros() as usize % 8];
        let (lanes, image) = (keys.equal(I32x8::splat(key)), &source.texture.images[key as usize / 2]);
        let filtered = patina_simd::outline!(S, filter_image(source, image, place, key % 2 == 1));
        for n in 0..4 {
            color.0[n] = color.0[n].replace(lanes, filtered.0[n]);
        }
        remaining &= !lanes.sign_bits();
    }
    color
}

/// Applies the depth texture mode and the swizzle.
#[inline(always)]
fn finish<S: Isa>(texture: &Texture, Wide(mut color): Wide<S>) -> Wide<S> {
    let (zero, one) = (F32x8::splat(0.0), F32x8::splat(1.0));
    if texture.images[0].layout() == Layout::DepthStencil {
        color = texture.base.expand([color[0]; 4], zero, one);
    }
    if texture.swizzle == Swizzle::IDENTITY {
        return Wide(color);
    }
    let (choices, [red, green, blue, alpha]) = ([color[0], color[1], color[2], color[3], zero, one], texture.swizzle);
    Wide([choices[red as usize], choices[green as usize], choices[blue as usize], choices[alpha as usize]])
}

/// GL_SGIS_detail_texture: under magnification, a finer image tiles the texture and is added to it.
#[inline(always)]
fn add_detail<S: Isa>(
    texture: &Texture,
    detail: &Detail,
    source: &Source,
    place: &Place<S>,
    lod: F32x8<S>,
    mut color: Wide<S>,
) -> Wide<S> {
    let mut tiled = *place;
    for (axis, size) in [detail.image.width(), detail.image.height()].into_iter().enumerate() {
        let texels = libm::scalbnf(source.scale(&texture.images[0], axis), detail.level.saturating_neg());
        tiled.coordinates[axis] = place.coordinates[axis] * (texels / size as f32);
    }
    let tiles = Source { wrap: [Wrap::Repeat; 3], border: 0, ..*source };
    let fine = patina_simd::outline!(S, filter_image(&tiles, &detail.image, &tiled, true));
    let mut weight = F32x8::splat(detail.function.first().map_or(0.0, |point| point[1]));
    for pair in detail.function.windows(2) {
        let ([from_lod, from], [to_lod, to]) = (pair[0], pair[1]);
        weight = weight + ((lod - from_lod) / (to_lod - from_lod)).saturate() * (to - from);
    }
    let has = texture.base.expand([true; 4], false, false);
    for n in 0..4 {
        let is_intensity = texture.base == BaseFormat::Intensity;
        if has[n] && if n < 3 || is_intensity { detail.affects_color } else { detail.affects_alpha } {
            let change = (weight * (fine.0[n] * 2.0 - 1.0)).masked(lod.less_or_equal(F32x8::splat(0.0)));
            color.0[n] = (color.0[n] + if detail.modulate { color.0[n] * change } else { change }).saturate();
        }
    }
    color
}
