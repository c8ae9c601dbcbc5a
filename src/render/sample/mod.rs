//! Texture sampling (2.1 §3.8.8 to §3.8.14): in integers for the common textures, and in floats for all.

mod bilinear;
mod cube;
mod fast;
mod filter;
mod general;

use std::marker::PhantomData;

pub use bilinear::MipLevel;
pub use fast::{FastTexture, Scratch, narrow_texel, to_wide};
pub use filter::{decode_srgb, gather_words};
pub use general::general;
use patina_shader::{SampleRequest, Samplers};
use patina_simd::{F32x8, I32x8, Isa, Lanes};

use super::{BoundTexture, Color, Filter, MAX_ANISOTROPY, MAX_LOD_BIAS, Sampler};

/// The levels that a level of detail selects (2.1 §3.8.8 and §3.8.9).
struct Levels<S> {
    first: I32x8<S>,
    /// The share of the level after it: zero if there is none.
    share_of_next: F32x8<S>,
    is_linear: I32x8<S>,
}

impl<S: Isa> Levels<S> {
    #[inline(always)]
    fn choose(sampler: &Sampler, lod: F32x8<S>, count: usize) -> Levels<S> {
        let zero = F32x8::splat(0.0);
        let is_abrupt =
            sampler.magnify == Filter::Linear && sampler.minify == Filter::Nearest && sampler.mipmap.is_some();
        let is_minified = F32x8::splat(if is_abrupt { 0.5 } else { 0.0 }).less(lod);
        let within = lod.clamp(0.0, count as f32 - 1.0).masked(is_minified);
        let (first, share_of_next) = match sampler.mipmap {
            None => (zero, zero),
            Some(Filter::Nearest) => (-(F32x8::splat(0.5) - within).floor(), zero),
            Some(Filter::Linear) => (within.floor(), within.fract()),
        };
        let magnifies_linearly = I32x8::splat(-i32::from(sampler.magnify == Filter::Linear));
        let is_linear =
            magnifies_linearly.replace(is_minified, I32x8::splat(-i32::from(sampler.minify == Filter::Linear)));
        Levels { first: first.round(), share_of_next, is_linear }
    }
}

/// A pixel's extent in a texture, from the squared lengths of its sides in texels.
struct Footprint<S> {
    /// The square of the texels that each sample stands for, along its longer side.
    square: F32x8<S>,
    /// The samples to take along the longer side, by GL_EXT_texture_filter_anisotropic.
    taps: F32x8<S>,
    is_longer_in_y: I32x8<S>,
}

impl<S: Isa> Footprint<S> {
    #[inline(always)]
    fn new([x, y]: [F32x8<S>; 2], max_anisotropy: f32) -> Footprint<S> {
        let (mut square, mut taps) = (x.max(y), F32x8::splat(1.0));
        if max_anisotropy > 1.0 {
            // A tap is never less than a texel long, and so minifies. The allowance keeps rounding from adding one.
            let limit = max_anisotropy.min(MAX_ANISOTROPY);
            let of_tap = x.min(y).max(square / (limit * limit)).max(F32x8::splat(1.0001)).min(square);
            taps = -(F32x8::splat(0.01) - (square / of_tap).sqrt().clamp(1.0, limit)).floor();
            square = of_tap;
        }
        Footprint { square, taps, is_longer_in_y: x.less(y) }
    }
}

#[inline(always)]
fn biased_lod<S: Isa>(sampler: &Sampler, lod: F32x8<S>, bias: F32x8<S>) -> F32x8<S> {
    (lod + (bias + sampler.lod_bias).clamp(-MAX_LOD_BIAS, MAX_LOD_BIAS)).clamp(sampler.min_lod, sampler.max_lod)
}

/// A colour as a `Bgra8` texel.
#[inline(always)]
fn packed_bytes([red, green, blue, alpha]: Color) -> i32 {
    i32::from_le_bytes([blue, green, red, alpha].map(|value| (value * 255.0 + 0.5) as u8))
}

/// Folds coordinates into [0, 1], for GL_MIRRORED_REPEAT.
#[inline(always)]
fn mirror<S: Isa>(coordinate: F32x8<S>) -> F32x8<S> {
    F32x8::splat(1.0) - ((coordinate * 0.5).fract() * 2.0 - 1.0).abs()
}

/// A shader's textures.
pub struct ShaderSamplers<'a, S> {
    textures: &'a [Option<BoundTexture>],
    fast: &'a [Option<FastTexture>],
    levels: &'a [MipLevel],
    scratch: Option<&'a mut Scratch>,
    isa: PhantomData<S>,
}

impl<'a, S> ShaderSamplers<'a, S> {
    pub fn new(
        textures: &'a [Option<BoundTexture>],
        fast: &'a [Option<FastTexture>],
        levels: &'a [MipLevel],
        scratch: &'a mut Scratch,
    ) -> Self {
        ShaderSamplers { textures, fast, levels, scratch: Some(scratch), isa: PhantomData }
    }

    pub fn general(textures: &'a [Option<BoundTexture>]) -> Self {
        ShaderSamplers { textures, fast: &[], levels: &[], scratch: None, isa: PhantomData }
    }
}

impl<S: Isa> Samplers for ShaderSamplers<'_, S> {
    fn sample(&mut self, request: &SampleRequest, rgba: &mut [Lanes; 4]) {
        let lanes = 8 * (u32::BITS - request.blocks.leading_zeros()) as usize;
        let Some(Some(bound)) = self.textures.get(request.sampler) else {
            return rgba
                .iter_mut()
                .zip([0.0, 0.0, 0.0, 1.0])
                .for_each(|(channel, value)| channel.0[..lanes].fill(value));
        };
        if let Some(scratch) = &mut self.scratch
            && let Some(Some(fast)) = self.fast.get(request.sampler)
            && fast.serves_shader(request.lod)
        {
            return patina_simd::outline!(S, {
                fast.sample::<S>(self.levels, request.coordinates, lanes / 8, scratch, rgba);
                to_wide::<S>(lanes / 8, rgba)
            });
        }
        general::<S>(bound, request, lanes / 8, rgba);
    }
}
