//! One level of detail for each block of 4×2 pixels, which costs an eighth of one for each pixel.

use bytemuck::Zeroable;
use patina_simd::{BLOCKS, F32x8, I32x8, Isa, Lanes};

use super::lod::{Footprint, Levels, biased_lod};
use crate::{Sampler, Texture};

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
    /// The texels of the base level per unit of each coordinate.
    scale: [f32; 2],
    level_count: usize,
}

/// The change of one coordinate from a pixel to the next in x and in y, in the middle of each of eight blocks.
#[inline(always)]
fn differences<S: Isa>(coordinate: &Lanes, group: usize) -> [F32x8<S>; 2] {
    let mut lower = [[0; 4]; 8];
    let mut upper = [[0; 4]; 8];
    for block in 0..8 {
        [lower[block], upper[block]] = bytemuck::cast(coordinate.integers()[8 * group + block]);
    }
    let [_, here, right, _] = I32x8::<S>::from_items(lower);
    let [_, above, _, _] = I32x8::<S>::from_items(upper);
    let here = F32x8::from_bits(here);
    [F32x8::from_bits(right) - here, F32x8::from_bits(above) - here]
}

impl BlockLod {
    pub fn new(texture: &Texture) -> BlockLod {
        let [across, up, _] = texture.scale(&texture.images[0]);
        let scale = [across, if texture.kind.axes() > 1 { up } else { 0.0 }];
        BlockLod { sampler: texture.sampler, scale, level_count: texture.levels() }
    }

    /// Works on eight blocks at a time, up to the last that has a bit in `blocks`.
    #[inline(always)]
    pub fn choose<S: Isa>(&self, unit_bias: f32, coordinates: [&Lanes; 2], blocks: u32, choice: &mut Choice) {
        /// Out of 32768. A smaller share cannot change a byte by half a step.
        const NEGLIGIBLE_SHARE: i32 = 63;
        let mut linear = 0;
        let mut has_next = 0;
        let mut has_several_taps = 0;
        for group in 0..BLOCKS / 8 {
            if blocks >> (8 * group) == 0 {
                break;
            }
            let changes = [differences::<S>(coordinates[0], group), differences(coordinates[1], group)];
            let mut squares = changes[0];
            for side in 0..2 {
                let across = changes[0][side] * self.scale[0];
                let up = changes[1][side] * self.scale[1];
                squares[side] = across * across + up * up;
            }
            let footprint = Footprint::new(squares, self.sampler.max_anisotropy);
            let lod = biased_lod(&self.sampler, footprint.square.rough_log2() * 0.5, F32x8::splat(unit_bias));
            let levels = Levels::choose(&self.sampler, lod, self.level_count);
            let share = (levels.share_of_next * 32767.0).round();
            choice.levels[group] = levels.first.to_array();
            choice.share_of_next[group] = (share | share << 16).to_array();
            linear |= levels.is_linear.sign_bits() << (8 * group);
            has_next |= share.greater(I32x8::splat(NEGLIGIBLE_SHARE)).sign_bits() << (8 * group);
            if self.sampler.max_anisotropy > 1.0 {
                let is_long = F32x8::splat(1.0).less(footprint.taps);
                has_several_taps |= is_long.sign_bits() << (8 * group);
                choice.taps[group] = footprint.taps.to_array();
                for n in 0..2 {
                    let [by_x, by_y] = changes[n];
                    choice.axis[n][group] = by_x.replace(footprint.is_longer_in_y, by_y).masked(is_long).to_array();
                }
            }
        }
        choice.linear = linear;
        choice.has_next = has_next;
        choice.has_several_taps = has_several_taps;
    }
}
