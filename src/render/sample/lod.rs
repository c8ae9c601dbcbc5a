//! The level of detail, and the levels and samples that it selects (3.3 §3.9.11 and §3.9.12).

use patina_shader::{Lod, SampleRequest};
use patina_simd::{F32x8, I32x8, Isa, Lanes};

use super::Vector;
use super::cube::CubeFaces;
use crate::{BoundTexture, Filter, MAX_ANISOTROPY, MAX_LOD_BIAS, Sampler, TextureKind};

#[inline(always)]
pub fn load_vector<S: Isa>([s, t, r]: [&Lanes; 3], block: usize) -> Vector<S> {
    [s.get(block), t.get(block), r.get(block)]
}

/// The levels that a level of detail selects (2.1 §3.8.8 and §3.8.9).
pub struct Levels<S> {
    pub first: I32x8<S>,
    /// The share of the level after it: zero if there is none.
    pub share_of_next: F32x8<S>,
    pub is_linear: I32x8<S>,
}

impl<S: Isa> Levels<S> {
    #[inline(always)]
    pub fn choose(sampler: &Sampler, lod: F32x8<S>, count: usize) -> Levels<S> {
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
pub struct Footprint<S> {
    /// The square of the texels that each sample stands for, along its longer side.
    pub square: F32x8<S>,
    /// The samples to take along the longer side, by GL_EXT_texture_filter_anisotropic.
    pub taps: F32x8<S>,
    pub is_longer_in_y: I32x8<S>,
}

impl<S: Isa> Footprint<S> {
    #[inline(always)]
    pub fn new([x, y]: [F32x8<S>; 2], max_anisotropy: f32) -> Footprint<S> {
        let mut square = x.max(y);
        let mut taps = F32x8::splat(1.0);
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
pub fn biased_lod<S: Isa>(sampler: &Sampler, lod: F32x8<S>, bias: F32x8<S>) -> F32x8<S> {
    (lod + (bias + sampler.lod_bias).clamp(-MAX_LOD_BIAS, MAX_LOD_BIAS)).clamp(sampler.min_lod, sampler.max_lod)
}

/// The level of detail of each pixel of a block.
pub struct PixelLod<S> {
    pub lod: F32x8<S>,
    /// The samples to take, evenly spread along `axis`.
    pub taps: F32x8<S>,
    /// The longer side of the pixel, in the coordinates of the image.
    pub axis: Vector<S>,
}

impl<S: Isa> PixelLod<S> {
    /// `scale` has the base level's texels per unit of each coordinate. `IS_ROUGH` allows an error of 1/256.
    #[inline(always)]
    pub fn of<const IS_ROUGH: bool>(
        bound: &BoundTexture,
        request: &SampleRequest,
        scale: [f32; 3],
        block: usize,
    ) -> Self {
        let kind = bound.texture.kind;
        let sampler = &bound.texture.sampler;
        let zero = F32x8::<S>::splat(0.0);
        let mut bias = F32x8::splat(bound.lod_bias);
        let given = load_vector(request.coordinates, block);
        let mut changes = [[zero; 3]; 2];
        match request.lod {
            Lod::Explicit(lod) => {
                return PixelLod {
                    lod: biased_lod(sampler, lod.get(block), bias),
                    taps: F32x8::splat(1.0),
                    axis: [zero; 3],
                };
            }
            Lod::Gradient { x, y } => changes = [load_vector(x, block), load_vector(y, block)],
            Lod::Implicit | Lod::Bias(_) => {
                for axis in 0..3 {
                    if axis < 2 || kind.is_cube() || kind == TextureKind::ThreeD {
                        [changes[0][axis], changes[1][axis]] = given[axis].square_differences();
                    }
                }
            }
        }
        if let Lod::Bias(more) = request.lod {
            bias = bias + more.get(block);
        }
        if kind.is_cube() {
            let faces = CubeFaces::of(given);
            changes = [faces.change(changes[0]), faces.change(changes[1])];
        }
        let mut squares = [zero; 2];
        for axis in 0..3 {
            if axis < kind.axes() {
                for side in 0..2 {
                    let texels = changes[side][axis] * scale[axis];
                    squares[side] = squares[side] + texels * texels;
                }
            }
        }
        let footprint = Footprint::new(squares, sampler.max_anisotropy);
        let log2 = if IS_ROUGH { footprint.square.rough_log2() } else { footprint.square.log2() };
        let mut axis = [zero; 3];
        if sampler.max_anisotropy > 1.0 {
            let has_several = F32x8::splat(1.0).less(footprint.taps);
            for n in 0..3 {
                axis[n] = changes[0][n].replace(footprint.is_longer_in_y, changes[1][n]).masked(has_several);
            }
        }
        PixelLod { lod: biased_lod(sampler, log2 * 0.5, bias), taps: footprint.taps, axis }
    }
}

/// Where sample number `tap` of `taps` lies along the longer side of a pixel, from -1/2 to 1/2.
#[inline(always)]
pub fn along<S: Isa>(tap: f32, taps: F32x8<S>) -> F32x8<S> {
    F32x8::splat(tap + 0.5) / taps - 0.5
}
