//! Takes each pixel from its own levels, and averages its samples where the filter is anisotropic.

use bytemuck::Zeroable;
use patina_shader::{Lod, SampleRequest};
use patina_simd::{BLOCKS, F32x8, I32x8, Isa, Lanes, outline};

use super::{Lookup, each, slice};
use crate::color::ColorRegister;
use crate::sample::block_lod;
use crate::sample::lod::{Levels, PixelLod, along, biased_lod};
use crate::{Bits, BoundTexture, Filter, Sampler};

#[derive(Zeroable)]
pub(super) struct MipmapWorkspace {
    choice: Choice,
    by_block: block_lod::Choice,
    pub shifted: [Lanes; 3],
    pub of_tap: ColorRegister,
    pub level: LevelWorkspace,
}

#[derive(Zeroable)]
pub(super) struct LevelWorkspace {
    of_level: ColorRegister,
    pub slice: slice::SliceWorkspace,
}

/// A level with its filter. Key 0 is the base level magnified, where that takes another filter than minifying does.
#[inline(always)]
fn key_of<S: Isa>(level: I32x8<S>) -> I32x8<S> {
    level + 1
}

#[derive(Zeroable)]
struct Choice {
    keys: Lanes,
    /// The share of the next key.
    shares: Lanes,
    /// A bit for each key that any pixel uses.
    used: u32,
    /// Whether key 0 is filtered linearly, and whether the others are.
    pub is_linear: [bool; 2],
    taps: Lanes,
    axis: [Lanes; 3],
}

/// Collects a `Choice`, block by block.
struct Chooser<'a, S> {
    choice: &'a mut Choice,
    used: I32x8<S>,
    minifies_linearly: I32x8<S>,
}

impl<'a, S: Isa> Chooser<'a, S> {
    #[inline(always)]
    fn new(sampler: &Sampler, choice: &'a mut Choice) -> Self {
        choice.is_linear = [sampler.magnify == Filter::Linear, sampler.minify == Filter::Linear];
        let minifies_linearly = I32x8::splat(-i32::from(choice.is_linear[1]));
        Chooser { choice, used: I32x8::splat(0), minifies_linearly }
    }

    #[inline(always)]
    fn set(&mut self, block: usize, levels: Levels<S>) {
        let keys = key_of(levels.first) & levels.is_linear.equal(self.minifies_linearly);
        let shares = levels.share_of_next;
        self.choice.keys.set_bits(block, keys);
        self.choice.shares.set(block, shares);
        // The float with a key for its exponent is that key's bit.
        let bit = F32x8::from_bits((keys + 127) << 23).round();
        self.used = self.used | bit | ((bit + bit) & F32x8::splat(0.0).less(shares));
    }

    #[inline(always)]
    pub fn finish(self) {
        self.choice.used = self.used.to_array().iter().fold(0, |all, &lane| all | lane as u32);
    }
}

#[inline(always)]
pub(super) fn filter<S: Isa>(
    lookup: &Lookup,
    bound: &BoundTexture,
    request: &SampleRequest,
    workspace: &mut MipmapWorkspace,
    to: &mut ColorRegister,
) {
    let texture = lookup.texture;
    if !lookup.prepared.needs_lod {
        let is_linear = texture.sampler.magnify == Filter::Linear;
        return slice::sample::<S>(lookup, 0, is_linear, request.blocks, &mut workspace.level.slice, to);
    }
    // On a cube the level of detail changes too quickly for one per block.
    let is_flat = texture.kind.axes() == 2 && !texture.kind.is_cube();
    match request.lod {
        Lod::Implicit if is_flat && texture.sampler.max_anisotropy <= 1.0 => {
            return outline!(S, sample_by_block::<S>(lookup, bound.lod_bias, request.blocks, workspace, to));
        }
        Lod::Explicit(given) => {
            if let Some(lod) = common_value::<S>(given, request.blocks) {
                let lod = biased_lod::<S>(
                    &texture.sampler,
                    F32x8::from_bits(I32x8::splat(lod)),
                    F32x8::splat(bound.lod_bias),
                );
                return sample_at::<S>(lookup, lod, request.blocks, &mut workspace.level, to);
            }
            outline!(S, choose_given::<S>(bound, given, request.blocks, &mut workspace.choice));
            return sample::<S>(lookup, &workspace.choice, request.blocks, &mut workspace.level, to);
        }
        _ => {}
    }
    let has_several_taps = outline!(S, choose::<S>(bound, request, &mut workspace.choice));
    if has_several_taps {
        outline!(S, average_taps::<S>(lookup, request.blocks, workspace, to));
    } else {
        sample::<S>(lookup, &workspace.choice, request.blocks, &mut workspace.level, to);
    }
}

/// The bits of all lanes of the blocks, if they are the same.
#[inline(always)]
pub(super) fn common_value<S: Isa>(values: &Lanes, blocks: u32) -> Option<i32> {
    let first = values.integers()[blocks.trailing_zeros() as usize % BLOCKS][0];
    let mut differences = I32x8::<S>::splat(0);
    for block in each(blocks) {
        differences = differences | (values.get_bits(block) ^ first);
    }
    if differences.non_zero().any() { None } else { Some(first) }
}

/// Gives what `sample` would, where all pixels have one level of detail.
#[inline(always)]
fn sample_at<S: Isa>(
    lookup: &Lookup,
    lod: F32x8<S>,
    blocks: u32,
    workspace: &mut LevelWorkspace,
    to: &mut ColorRegister,
) {
    let levels = Levels::choose(&lookup.texture.sampler, lod, lookup.prepared.levels.len());
    let first = levels.first.to_array()[0] as usize;
    let is_linear = levels.is_linear.any();
    slice::sample::<S>(lookup, first, is_linear, blocks, &mut workspace.slice, to);
    if F32x8::splat(0.0).less(levels.share_of_next).any() {
        slice::sample::<S>(lookup, first + 1, is_linear, blocks, &mut workspace.slice, &mut workspace.of_level);
        for channel in lookup.channels() {
            for block in each(blocks) {
                let next = workspace.of_level[channel].get(block);
                to[channel].set(block, to[channel].get::<S>(block).lerp(next, levels.share_of_next));
            }
        }
    }
}

#[inline(always)]
fn sample_by_block<S: Isa>(
    lookup: &Lookup,
    bias: f32,
    blocks: u32,
    workspace: &mut MipmapWorkspace,
    to: &mut ColorRegister,
) {
    let MipmapWorkspace { by_block: choice, level: LevelWorkspace { of_level, slice }, .. } = workspace;
    let [s, t, _] = lookup.coordinates;
    lookup.prepared.block_lod.choose::<S>(bias, [s, t], blocks, choice);
    let mut remaining = blocks;
    while remaining != 0 {
        let (level, same) = choice.first_level::<S>(remaining);
        let is_linear = choice.linear >> remaining.trailing_zeros() & 1 != 0;
        let these = remaining & same & if is_linear { choice.linear } else { !choice.linear };
        for (level, these, texels) in [(level, these, &mut *to), (level + 1, these & choice.has_next, &mut *of_level)] {
            if these != 0 {
                slice::sample::<S>(lookup, level, is_linear, these, slice, texels);
            }
        }
        remaining &= !these;
    }
    for block in each(blocks & choice.has_next) {
        let share = F32x8::<S>::splat(f32::from(choice.share_of_next.as_flattened()[block] as i16) / 32767.0);
        for channel in lookup.channels() {
            to[channel].set(block, to[channel].get::<S>(block).lerp(of_level[channel].get(block), share));
        }
    }
}

/// What `choose` does for explicit levels of detail, in a loop that has nothing to ask.
#[inline(always)]
fn choose_given<S: Isa>(bound: &BoundTexture, given: &Lanes, blocks: u32, choice: &mut Choice) {
    let count = bound.texture.levels();
    let bias = F32x8::<S>::splat(bound.lod_bias);
    let mut chooser = Chooser::<S>::new(&bound.texture.sampler, choice);
    macro_rules! each_block {
        ($mipmap:expr) => {{
            let sampler = Sampler { mipmap: $mipmap, ..bound.texture.sampler };
            for block in each(blocks) {
                chooser.set(block, Levels::choose(&sampler, biased_lod(&sampler, given.get(block), bias), count));
            }
        }};
    }
    match bound.texture.sampler.mipmap {
        Some(Filter::Nearest) => each_block!(Some(Filter::Nearest)),
        Some(Filter::Linear) => each_block!(Some(Filter::Linear)),
        None => each_block!(None),
    }
    chooser.finish();
}

/// Tells whether any pixel takes several samples.
#[inline(always)]
fn choose<S: Isa>(bound: &BoundTexture, request: &SampleRequest, choice: &mut Choice) -> bool {
    let texture = &*bound.texture;
    let sampler = texture.sampler;
    let count = texture.levels();
    let scale = texture.scale(&texture.images[0]);
    let mut most_taps = F32x8::splat(1.0);
    let mut chooser = Chooser::new(&sampler, choice);
    for block in each(request.blocks) {
        let pixels = PixelLod::<S>::of::<true>(bound, request, scale, block);
        chooser.set(block, Levels::choose(&sampler, pixels.lod, count));
        if sampler.max_anisotropy > 1.0 {
            most_taps = most_taps.max(pixels.taps);
            chooser.choice.taps.set(block, pixels.taps);
            for axis in 0..3 {
                chooser.choice.axis[axis].set(block, pixels.axis[axis]);
            }
        }
    }
    chooser.finish();
    F32x8::splat(1.0).less(most_taps).any()
}

#[inline(always)]
fn average_taps<S: Isa>(lookup: &Lookup, mut blocks: u32, workspace: &mut MipmapWorkspace, to: &mut ColorRegister) {
    let MipmapWorkspace { choice, shifted, of_tap, level, .. } = workspace;
    let mut tap = 0.0;
    while blocks != 0 {
        for block in each(blocks) {
            let along = along::<S>(tap, choice.taps.get(block));
            for axis in 0..lookup.texture.kind.axes().min(3) {
                shifted[axis].set(block, lookup.coordinates[axis].get(block) + choice.axis[axis].get(block) * along);
            }
        }
        let tapped = Lookup { coordinates: shifted.each_ref(), ..*lookup };
        sample::<S>(&tapped, choice, blocks, level, if tap == 0.0 { to } else { of_tap });
        for block in each(blocks) {
            let taps = choice.taps.get::<S>(block);
            if tap > 0.0 {
                // A running mean, in the lanes that have this many samples.
                let counts = F32x8::splat(tap).less(taps);
                for channel in lookup.channels() {
                    let mean = to[channel].get::<S>(block);
                    let updated = mean.lerp(of_tap[channel].get(block), F32x8::splat(1.0 / (tap + 1.0)));
                    to[channel].set(block, mean.replace(counts, updated));
                }
            }
            blocks &= !(u32::from(!F32x8::splat(tap + 1.0).less(taps).any()) << block);
        }
        tap += 1.0;
    }
}

/// Goes through the keys in order, so that a pixel has its first level by the time that the next is mixed in.
#[inline(always)]
fn sample<S: Isa>(
    lookup: &Lookup,
    choice: &Choice,
    blocks: u32,
    workspace: &mut LevelWorkspace,
    to: &mut ColorRegister,
) {
    outline!(S, {
        let is_alone = choice.used.is_power_of_two();
        // The blocks that have lanes of an earlier key, and those that have no lane left for a later one.
        let mut begun = 0;
        let mut finished = 0;
        for key in Bits(choice.used.into()) {
            let mut wanted = if is_alone { blocks } else { 0 };
            let mut whole = 0;
            for block in each(blocks & !finished & !wanted) {
                let [is_first, is_next] = roles::<S>(choice, key, block);
                wanted |= u32::from((is_first | is_next).any()) << block;
                let is_only = is_first & choice.shares.get_bits(block).equal(I32x8::splat(0));
                whole |= u32::from(is_only.sign_bits() == 0xff) << block;
            }
            finished |= whole;
            let level = key.saturating_sub(1);
            let is_linear = choice.is_linear[usize::from(key > 0)];
            // A block's lowest key may fill all its lanes: those of the others are replaced in their turn.
            let is_all_fresh = wanted & begun == 0;
            if wanted != 0 {
                let result = if is_all_fresh { &mut *to } else { &mut workspace.of_level };
                slice::sample::<S>(lookup, level, is_linear, wanted, &mut workspace.slice, result);
            }
            for channel in lookup.channels().filter(|_| !is_all_fresh) {
                for block in each(wanted) {
                    let [is_first, is_next] = roles::<S>(choice, key, block);
                    let before = to[channel].get::<S>(block);
                    let texels = workspace.of_level[channel].get(block);
                    // Masking keeps integers, which look like denormal floats, away from the arithmetic.
                    let mixed = before.masked(is_next).lerp(texels.masked(is_next), choice.shares.get(block));
                    to[channel].set(block, before.replace(is_first, texels).replace(is_next, mixed));
                }
            }
            begun |= wanted;
        }
    })
}

/// The lanes whose first level has this key, and those whose next one does.
#[inline(always)]
fn roles<S: Isa>(choice: &Choice, key: usize, block: usize) -> [I32x8<S>; 2] {
    let keys = choice.keys.get_bits::<S>(block);
    let has_next = F32x8::splat(0.0).less(choice.shares.get(block));
    [keys.equal(I32x8::splat(key as i32)), keys.equal(I32x8::splat(key as i32 - 1)) & has_next]
}
