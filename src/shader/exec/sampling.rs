//! The step that hands a texture lookup to the renderer.

use patina_simd::Lanes;

use crate::ir::{LodSource, Lookup};
use crate::{Access, Lod, SampleRequest, Samplers};

#[derive(Debug)]
pub struct Sampling {
    pub lookup: Lookup,
    /// An index into `Stage::samplers`.
    pub sampler: usize,
    pub channels: u8,
    /// The slots of the lookup's arguments.
    pub sources: Vec<u32>,
    /// The first of four slots, none of which is a source. No other kind of value ever has them, because the renderer
    /// may write to blocks that are not running.
    pub result: u32,
}

impl Sampling {
    #[inline(never)]
    pub fn run(&self, slots: &mut [Lanes], blocks: u32, samplers: &mut dyn Samplers) {
        let (below, rest) = slots.split_at_mut(self.result as usize);
        let Some((rgba, above)) = rest.split_first_chunk_mut::<4>() else { return };
        let below = &*below;
        let above = &*above;
        let Lookup { sampler, access, lod, offset } = self.lookup;
        // Takes the next few sources, and fills up with zeros.
        let mut rest = &self.sources[..];
        let mut take = |count: usize| {
            let mut taken = [&Lanes::ZERO; 3];
            for (lanes, &slot) in taken.iter_mut().zip(rest.split_off(..count).unwrap_or_default()) {
                let slot = slot as usize;
                *lanes = if slot < below.len() { &below[slot] } else { &above[slot - below.len() - 4] };
            }
            taken
        };
        let dimensions = if access == Access::Size { 0 } else { sampler.target.dimensions() };
        let coordinates = take(dimensions);
        let layer = if dimensions > 0 && sampler.target.is_array() { take(1)[0] } else { &Lanes::ZERO };
        let reference = if self.lookup.compares() { Some(take(1)[0]) } else { None };
        let lod = match lod {
            LodSource::Implicit => Lod::Implicit,
            LodSource::Bias => Lod::Bias(take(1)[0]),
            LodSource::Explicit => Lod::Explicit(take(1)[0]),
            LodSource::Gradient => Lod::Gradient { x: take(dimensions), y: take(dimensions) },
        };
        let Sampling { sampler, channels, .. } = *self;
        let request = SampleRequest { sampler, access, coordinates, layer, reference, lod, offset, channels, blocks };
        samplers.sample(&request, rgba);
    }
}
