//! One level of detail for each block of 4×2 pixels, which costs an eighth of one for each pixel.

use bytemuck::Zeroable;
use patina_simd::{BLOCKS, F32x8, I32x8, Isa, Lanes};

use super::lod::{Footprint, Levels, biased_lod};
use crate::{BoundTexture, Sampler};

type PerBlock<T> = [[T; 8]; BLOCKS / 8];

/// What the level of detail decides, with a bit or an entry for each block.
#[derive(Zeroable)]
pub(super) struct Choice {
    pub levels: PerBlock<i32>,
    /// Out of 32768, in both halves.
    pub share_of_next: PerBlock<i32>,
    pub linear: u32,
    pub has_next: u32,
    pub has_several_taps: u32,
    pub taps: PerBlock<f32>,
    /// The longer side of the footprint, in s and t.
    pub axis: [PerBlock<f32>; 2],
}

impl Choice {
    /// The level of the first of some blocks, and all the blocks that have the same.
    #[inline(always)]
    pub fn first_level<S: Isa>(&self, blocks: u32) -> (usize, u32) {
        let level = self.levels.as_flattened()[blocks.trailing_zeros() as usize % BLOCKS];
        let mut same = 0;
        for group in 0..BLOCKS / 8 {
            same |= I32x8::<S>::from_array(self.levels[group]).equal(I32x8::splat(level)).sign_bits() << (8 * group);
        }
        (level as usize, same)
    }
}

/// What the choice depends on, for a texture of one or two axes.
#[derive(Clone, Copy)]
pub(super) struct BlockLod {
    pub sampler: Sampler,
    unit_bias: f32,
    /// The texels of the base level per unit of each coordinate.
    scale: [f32; 2],
    level_count: usize,
}

impl BlockLod {
    #[inline(always)]
    pub fn new(BoundTexture { texture, lod_bias }: &BoundTexture) -> BlockLod {
        let [across, up, _] = texture.scale(&texture.images[0]);
        let scale = [across, if texture.kind.axes() > 1 { up } else { 0.0 }];
        BlockLod { sampler: texture.sampler, unit_bias: *lod_bias, scale, level_count: texture.levels() }
    }

    /// Works on eight blocks at a time, with the differences in the middle of each.
    #[inline(always)]
    pub fn choose<S: Isa>(&self, coordinates: [&Lanes; 2], blocks: usize, choice: &mut Choice) {
        let (mut linear, mut has_next, mut has_several_taps) = (0, 0, 0);
        for group in 0..blocks.div_ceil(8).min(BLOCKS / 8) {
            let (mut by_x, mut by_y) = ([F32x8::<S>::splat(0.0); 2], [F32x8::<S>::splat(0.0); 2]);
            let mut squares = by_x;
            for n in 0..2 {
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
            let lod = biased_lod(&self.sampler, footprint.square.rough_log2() * 0.5, F32x8::splat(self.unit_bias));
            let levels = Levels::choose(&self.sampler, lod, self.level_count);
            let share = (levels.share_of_next * 32767.0).round();
            (choice.levels[group], choice.share_of_next[group]) =
                (levels.first.to_array(), (share | share << 16).to_array());
            linear |= levels.is_linear.sign_bits() << (8 * group);
            // Less than this cannot change a byte by half a step.
            has_next |= share.greater(I32x8::splat(63)).sign_bits() << (8 * group);
            if self.sampler.max_anisotropy > 1.0 {
                let is_long = F32x8::splat(1.0).less(footprint.taps);
                has_several_taps |= is_long.sign_bits() << (8 * group);
                choice.taps[group] = footprint.taps.to_array();
                for n in 0..2 {
                    choice.axis[n][group] =
                        by_x[n].replace(footprint.is_longer_in_y, by_y[n]).masked(is_long).to_array();
                }
            }
        }
        (choice.linear, choice.has_next, choice.has_several_taps) = (linear, has_next, has_several_taps);
    }
}
