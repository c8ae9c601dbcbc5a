//! The steps that hand a texture lookup to the renderer.
//!
//! The renderer takes one sampler at a time. Where a subscript chooses it, the lanes usually agree, and otherwise each
//! sampler that some lane chose is asked in turn.

use patina_simd::{I32x8, Isa, Lanes, outlined};

use super::Place;
use super::block::SetBits;
use super::frame::{Frame, Spare};
use crate::ir::{LodSource, Lookup};
use crate::{Access, Lod, SampleRequest, Samplers};

/// The slot of an argument that a lookup lacks. It reads as zeros.
const MISSING: u32 = u32::MAX;

/// Which of `Stage::samplers` a lookup uses.
#[derive(Debug)]
pub struct SamplerChoice {
    /// The address of its uniform.
    pub address: Place,
    /// Each address that it could be, with its sampler.
    pub samplers: Vec<(u32, usize)>,
}

impl SamplerChoice {
    pub fn only(sampler: usize) -> SamplerChoice {
        SamplerChoice { address: Place::Constant(0), samplers: vec![(0, sampler)] }
    }

    /// None if it may differ between lanes. An address that is undefined gives some sampler.
    #[inline(always)]
    fn for_all_lanes(&self, frame: &Frame) -> Option<usize> {
        if let [(_, only)] = self.samplers[..] {
            return Some(only);
        }
        let address = self.address.scalar(&frame.shared)?;
        Some(self.samplers.iter().find(|&&(known, _)| known == address).unwrap_or(&self.samplers[0]).1)
    }
}

/// The slots of a lookup's arguments.
#[derive(Debug)]
pub struct Arguments {
    coordinates: [u32; 3],
    layer: u32,
    reference: u32,
    /// The gradient in x. Its first stands for a bias or a level instead.
    across: [u32; 3],
    up: [u32; 3],
}

impl Arguments {
    /// `slots` are in the order that `Lookup` describes.
    pub fn new(lookup: Lookup, mut slots: &[u32]) -> Arguments {
        let mut take = |count: usize| {
            let taken = slots.split_off(..count).expect("a lookup has all its arguments");
            [0, 1, 2].map(|index| taken.get(index).copied().unwrap_or(MISSING))
        };
        let target = lookup.sampler.target;
        let dimensions = if lookup.access == Access::Size { 0 } else { target.dimensions() };
        let has_gradients = lookup.lod == LodSource::Gradient;
        Arguments {
            coordinates: take(dimensions),
            layer: take(usize::from(dimensions > 0 && target.is_array()))[0],
            reference: take(usize::from(lookup.compares()))[0],
            across: take(if has_gradients { dimensions } else { usize::from(lookup.lod != LodSource::Implicit) }),
            up: take(if has_gradients { dimensions } else { 0 }),
        }
    }

    pub fn slots_mut(&mut self) -> impl Iterator<Item = &mut u32> {
        let vectors = [&mut self.coordinates, &mut self.across, &mut self.up].into_iter().flatten();
        vectors.chain([&mut self.layer, &mut self.reference]).filter(|slot| **slot != MISSING)
    }
}

/// A lookup for each lane.
#[derive(Debug)]
pub struct Sampling {
    pub lookup: Lookup,
    pub choice: SamplerChoice,
    pub channels: u8,
    pub arguments: Arguments,
    /// The first of four slots, none of which is an argument. No other kind of value ever has them, because the renderer
    /// may write to blocks that are not running.
    pub result: u32,
}

impl Sampling {
    #[inline(always)]
    pub fn run<S: Isa>(&self, frame: &mut Frame, blocks: u32, samplers: &mut dyn Samplers) {
        let Some(sampler) = self.choice.for_all_lanes(frame) else {
            return outlined::<S, _>(
                #[inline(always)]
                || self.run_each_sampler::<S>(frame, blocks, samplers),
            );
        };
        let (below, rest) = frame.slots.split_at_mut(self.result as usize);
        let Some((rgba, above)) = rest.split_first_chunk_mut::<4>() else { return };
        // Which side a slot is on follows no pattern, so both are looked up and neither is branched to.
        let lanes = |slot: u32| below.get(slot as usize).or(above.get((slot as usize).wrapping_sub(below.len() + 4)));
        self.ask(sampler, lanes, blocks, samplers, rgba);
    }

    /// The request is built in place: loading arrays that were just stored piece by piece would stall.
    #[inline(always)]
    fn ask<'a>(
        &self,
        sampler: usize,
        lanes: impl Fn(u32) -> Option<&'a Lanes>,
        blocks: u32,
        samplers: &mut dyn Samplers,
        rgba: &mut [Lanes; 4],
    ) {
        let at = |slot: u32| lanes(slot).unwrap_or(&Lanes::ZERO);
        let Arguments { coordinates: [s, t, r], layer, reference, ref across, ref up } = self.arguments;
        let mut request = SampleRequest {
            sampler,
            access: self.lookup.access,
            coordinates: [at(s), at(t), at(r)],
            layer: at(layer),
            reference: lanes(reference),
            lod: Lod::Implicit,
            offset: self.lookup.offset,
            channels: self.channels,
            blocks,
        };
        if self.lookup.lod == LodSource::Gradient {
            request.lod = Lod::Gradient {
                x: [at(across[0]), at(across[1]), at(across[2])],
                y: [at(up[0]), at(up[1]), at(up[2])],
            };
        } else if let Some(lod) = lanes(across[0]) {
            request.lod = if self.lookup.lod == LodSource::Bias { Lod::Bias(lod) } else { Lod::Explicit(lod) };
        }
        samplers.sample(&request, rgba);
    }

    #[inline(always)]
    fn run_each_sampler<S: Isa>(&self, frame: &mut Frame, blocks: u32, samplers: &mut dyn Samplers) {
        let Place::Lanes(chosen) = self.choice.address else { return };
        let Frame { slots, spare, .. } = frame;
        let Some(Spare { rgba, .. }) = spare.first_mut() else { return };
        for &(address, sampler) in &self.choice.samplers {
            let address = I32x8::<S>::splat(address as i32);
            let mut wanted = 0;
            for block in SetBits(blocks) {
                wanted |= u32::from(slots[chosen as usize].get_bits(block).equal(address).any()) << block;
            }
            if wanted != 0 {
                self.ask(sampler, |slot| slots.get(slot as usize), wanted, samplers, rgba);
            }
            for block in SetBits(wanted) {
                let is_chosen = slots[chosen as usize].get_bits(block).equal(address);
                for channel in SetBits(self.channels.into()) {
                    let result = &mut slots[self.result as usize + channel];
                    result.set(block, result.get(block).replace(is_chosen, rgba[channel].get(block)));
                }
            }
        }
    }
}

/// The size of a level, where all lanes ask for the same. The arithmetic on it is then done once for the batch too.
#[derive(Debug)]
pub struct Sizing {
    pub choice: SamplerChoice,
    pub level: Place,
    /// The first of four shared slots.
    pub result: u32,
}

impl Sizing {
    #[inline(always)]
    pub fn run<S: Isa>(&self, frame: &mut Frame, samplers: &mut dyn Samplers) {
        let Some(sampler) = self.choice.for_all_lanes(frame) else { return };
        let level = frame.read::<S>(self.level, 0);
        let Some(Spare { argument, rgba }) = frame.spare.first_mut() else { return };
        argument.set_bits(0, level);
        let first_block = SampleRequest::plain(sampler, [&Lanes::ZERO; 3], 1);
        samplers.sample(&SampleRequest { access: Access::Size, lod: Lod::Explicit(argument), ..first_block }, rgba);
        for (slot, lanes) in frame.shared[self.result as usize..].iter_mut().zip(rgba) {
            slot.0 = lanes.integers()[0];
        }
    }
}
