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
        let mut sources = self.sources.iter().map(|&slot| {
            let slot = slot as usize;
            below.get(slot).unwrap_or_else(|| &above[slot - below.len() - 4])
        });
        let mut next_if = |is_present: bool| if is_present { sources.next() } else { None }.unwrap_or(&Lanes::ZERO);

        let Lookup { sampler, access, lod, offset } = self.lookup;
        let dimensions = if access == Access::Size { 0 } else { sampler.target.dimensions() };
        let axes = [dimensions > 0, dimensions > 1, dimensions > 2];
        let coordinates = axes.map(&mut next_if);
        let layer = next_if(dimensions > 0 && sampler.target.is_array());
        let reference = self.lookup.compares().then(|| next_if(true));
        let lod = match lod {
            LodSource::Implicit => Lod::Implicit,
            LodSource::Bias => Lod::Bias(next_if(true)),
            LodSource::Explicit => Lod::Explicit(next_if(true)),
            LodSource::Gradient => Lod::Gradient { x: axes.map(&mut next_if), y: axes.map(&mut next_if) },
        };
        let Sampling { sampler, channels, .. } = *self;
        let request = SampleRequest { sampler, access, coordinates, layer, reference, lod, offset, channels, blocks };
        samplers.sample(&request, rgba);
    }
}
