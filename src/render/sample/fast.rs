//! The sampler for 8-bit textures of one or two dimensions. Each block of pixels has one level of detail.
//!
//! It leaves each channel as a 16-bit lane of -128 times its byte. `to_narrow` and `to_wide` take it from there.

use bytemuck::Zeroable;

use super::bilinear::{self, Addresses, Edges, Lookup, MipLevel};
use super::{Footprint, Levels, biased_lod, mirror};
use crate::image::Layout;
use crate::render::fragment::{ColorRegister, Narrow, Shade, Wide};
use crate::render::{Bits, BoundTexture, Fallible, Filter, Grow, Sampler, Span, Swizzle, TextureKind, Wrap};
use crate::simd::{BLOCKS, F32x8, I16x16, I32x8, Isa, Lanes};

/// A white texel, as this sampler leaves it.
const WHITE: f32 = -128.0 * 255.0;

type PerBlock<T> = [[T; 8]; BLOCKS / 8];

#[derive(Zeroable)]
pub struct Scratch {
    wrapped: [Lanes; 2],
    shifted: [Lanes; 2],
    addresses: Addresses,
    next_level: ColorRegister,
    next_tap: ColorRegister,
}

pub struct FastTexture {
    sampler: Sampler,
    unit_bias: f32,
    levels: Span,
    wrap: [Wrap; 2],
    /// The greatest coordinates inside the image, and the texels per unit of them.
    extent: [f32; 2],
    scale: [f32; 2],
    edges: Edges,
    pub(super) needs_lod: bool,
}

/// What the level of detail decides, with a bit or an entry for each block.
#[derive(Default)]
struct Choice {
    levels: PerBlock<i32>,
    /// Out of 32768.
    share_of_next: PerBlock<i32>,
    linear: u32,
    has_next: u32,
    is_anisotropic: bool,
    taps: PerBlock<f32>,
    /// The longer side of the footprint, in s and t.
    axis: [PerBlock<f32>; 2],
}

impl FastTexture {
    /// None if the texture needs the general sampler. Its levels are added to `levels`.
    pub fn new(
        BoundTexture { texture, lod_bias }: &BoundTexture,
        levels: &mut Vec<MipLevel>,
    ) -> Fallible<Option<FastTexture>> {
        let (sampler, Some(base)) = (texture.sampler, texture.images.first()) else { return Ok(None) };
        let wrap =
            [sampler.wrap[0], if texture.kind == TextureKind::OneD { Wrap::ClampToEdge } else { sampler.wrap[1] }];
        let is_plain = matches!(texture.kind, TextureKind::OneD | TextureKind::TwoD | TextureKind::Rectangle)
            && !(texture.has_border || texture.srgb || texture.detail.is_some() || wrap.contains(&Wrap::ClampToBorder))
            && texture.swizzle == Swizzle::IDENTITY
            && texture.images.iter().all(|image| image.layout() == Layout::Bgra8 && MipLevel::fits(image));
        if !is_plain {
            return Ok(None);
        }
        let is_rectangle = texture.kind == TextureKind::Rectangle;
        let size = [base.width() as f32, if texture.kind == TextureKind::OneD { 0.0 } else { base.height() as f32 }];
        let first = levels.len();
        levels.make_room(texture.images.len())?;
        levels.extend(texture.images.iter().map(|image| MipLevel::new(image, is_rectangle)));
        let has_mipmaps = sampler.mipmap.is_some() && texture.images.len() > 1;
        Ok(Some(FastTexture {
            sampler,
            unit_bias: *lod_bias,
            levels: Span::since(first, levels),
            wrap: if is_rectangle {
                wrap.map(|wrap| if wrap == Wrap::Clamp { wrap } else { Wrap::ClampToEdge })
            } else {
                wrap
            },
            extent: if is_rectangle { size } else { [1.0, size[1].min(1.0)] },
            scale: if is_rectangle { [1.0; 2] } else { size },
            edges: Edges::new(wrap, texture.base.expand(sampler.border_color, 0.0, 1.0)),
            needs_lod: has_mipmaps || sampler.magnify != sampler.minify || sampler.max_anisotropy > 1.0,
        }))
    }

    #[inline(always)]
    pub fn sample<S: Isa>(
        &self,
        levels: &[MipLevel],
        coordinates: [&Lanes; 2],
        blocks: usize,
        scratch: &mut Scratch,
        to: &mut ColorRegister,
    ) {
        crate::outline!(S, self.sample_here::<S>(self.levels.of(levels), coordinates, blocks.min(BLOCKS), scratch, to))
    }

    #[inline(always)]
    fn sample_here<S: Isa>(
        &self,
        levels: &[MipLevel],
        coordinates: [&Lanes; 2],
        blocks: usize,
        scratch: &mut Scratch,
        to: &mut ColorRegister,
    ) {
        let mut choice =
            Choice { linear: if self.sampler.magnify == Filter::Linear { u32::MAX } else { 0 }, ..Choice::default() };
        if self.needs_lod {
            self.choose::<S>(coordinates, blocks, levels.len(), &mut choice);
        }
        let Scratch { wrapped, shifted, addresses, next_level, next_tap } = scratch;
        let (mut active, mut tap) = ((1u32 << blocks) - 1, 0.0);
        while active != 0 {
            let mut coordinates = coordinates;
            if choice.is_anisotropic {
                for block in Bits(active.into()) {
                    let along = (tap + 0.5) / choice.taps.as_flattened()[block] - 0.5;
                    for n in 0..2 {
                        shifted[n]
                            .set(block, coordinates[n].get::<S>(block) + choice.axis[n].as_flattened()[block] * along);
                    }
                }
                coordinates = [&shifted[0], &shifted[1]];
            }
            for n in 0..2 {
                wrap::<S>(self.wrap[n], self.extent[n], blocks, coordinates[n], &mut wrapped[n]);
            }
            let texels = if tap == 0.0 { &mut *to } else { &mut *next_tap };
            let lookup = Lookup {
                levels,
                chosen: &choice.levels,
                coordinates: wrapped,
                edges: &self.edges,
                linear: choice.linear,
            };
            bilinear::filter::<S>(&lookup, active, addresses, texels);
            if choice.has_next & active != 0 {
                bilinear::filter::<S>(
                    &Lookup { levels: &levels[1..], ..lookup },
                    choice.has_next & active,
                    addresses,
                    next_level,
                );
                for block in Bits((choice.has_next & active).into()) {
                    mix_in::<S>(texels, next_level, block, choice.share_of_next.as_flattened()[block]);
                }
            }
            if !choice.is_anisotropic {
                return;
            }
            for block in Bits(active.into()) {
                if tap > 0.0 {
                    mix_in::<S>(to, next_tap, block, (32768.0 / (tap + 1.0)) as i32);
                }
                active &= !(u32::from(choice.taps.as_flattened()[block] <= tap + 1.0) << block);
            }
            tap += 1.0;
        }
    }

    /// Works on eight blocks at a time, with the differences in the middle of each.
    #[inline(always)]
    fn choose<S: Isa>(&self, coordinates: [&Lanes; 2], blocks: usize, level_count: usize, choice: &mut Choice) {
        choice.linear = 0;
        for group in 0..blocks.div_ceil(8).min(BLOCKS / 8) {
            let (mut by_x, mut by_y) = ([F32x8::<S>::splat(0.0); 2], [F32x8::<S>::splat(0.0); 2]);
            let mut squares = by_x;
            for n in 0..if self.scale[1] == 0.0 { 1 } else { 2 } {
                let (mut lower, mut upper) = ([[0; 4]; 8], [[0; 4]; 8]);
                for block in 0..8 {
                    [lower[block], upper[block]] = bytemuck::cast(coordinates[n].integers()[8 * group + block]);
                }
                let (lower, upper) = (I32x8::<S>::from_items(lower), I32x8::<S>::from_items(upper));
                by_x[n] = F32x8::from_bits(lower[2]) - F32x8::from_bits(lower[1]);
                by_y[n] = F32x8::from_bits(upper[1]) - F32x8::from_bits(lower[1]);
                let (x, y) = (by_x[n] * self.scale[n], by_y[n] * self.scale[n]);
                squares = [squares[0] + x * x, squares[1] + y * y];
            }
            let footprint = Footprint::new(squares, self.sampler.max_anisotropy);
            let lod = biased_lod(&self.sampler, footprint.lod, F32x8::splat(self.unit_bias));
            let levels = Levels::choose(&self.sampler, lod, level_count);
            let share = (levels.share_of_next * 32767.0).round();
            (choice.levels[group], choice.share_of_next[group]) = (levels.first.to_array(), share.to_array());
            choice.linear |= levels.is_linear.sign_bits() << (8 * group);
            // Less than this cannot change a byte by half a step.
            choice.has_next |= share.greater(I32x8::splat(63)).sign_bits() << (8 * group);
            if self.sampler.max_anisotropy > 1.0 {
                choice.is_anisotropic = true;
                choice.taps[group] = footprint.taps.to_array();
                for n in 0..2 {
                    let is_single = footprint.taps.equal(F32x8::splat(1.0));
                    choice.axis[n][group] =
                        by_x[n].replace(footprint.is_longer_in_y, by_y[n]).masked(!is_single).to_array();
                }
            }
        }
    }
}

/// Brings coordinates into [0, extent], whatever they were.
#[inline(always)]
fn wrap<S: Isa>(wrap: Wrap, extent: f32, blocks: usize, from: &Lanes, to: &mut Lanes) {
    let zero = F32x8::<S>::splat(0.0);
    match wrap {
        Wrap::Repeat => {
            for block in 0..blocks {
                to.set(block, from.get(block).fract().max(zero));
            }
        }
        Wrap::MirroredRepeat => {
            for block in 0..blocks {
                to.set(block, mirror(from.get(block)).max(zero));
            }
        }
        _ => {
            for block in 0..blocks {
                to.set(block, from.get::<S>(block).clamp(0.0, extent));
            }
        }
    }
}

#[inline(always)]
fn mix_in<S: Isa>(to: &mut ColorRegister, other: &ColorRegister, block: usize, share: i32) {
    let weight = Narrow([I32x8::<S>::splat(share).as_i16().spread_low(); 2]);
    Narrow::load(to, block).lerp(Narrow::load(other, block), weight).store(to, block);
}

#[inline(always)]
pub fn to_narrow<S: Isa>(blocks: usize, texels: &mut ColorRegister) {
    let stretch = I16x16::<S>::splat(-127);
    for block in 0..blocks {
        let Narrow([a, b]) = Narrow::load(texels, block);
        Narrow([a.mul_q15(stretch) - a, b.mul_q15(stretch) - b]).store(texels, block);
    }
}

/// An unfiltered byte comes out as exactly the nearest float to its fraction of 255.
#[inline(always)]
pub fn to_wide<S: Isa>(blocks: usize, texels: &mut ColorRegister) {
    for block in 0..blocks {
        let Narrow([a, b]) = Narrow::<S>::load(texels, block);
        let (blue_red, green_alpha) = ((I16x16::splat(0) - a).as_i32(), (I16x16::splat(0) - b).as_i32());
        let (red, green) = ((blue_red >> 16).to_f32() / -WHITE, (green_alpha & 0xffff).to_f32() / -WHITE);
        Wide([red, green, (blue_red & 0xffff).to_f32() / -WHITE, (green_alpha >> 16).to_f32() / -WHITE])
            .store(texels, block);
    }
}
