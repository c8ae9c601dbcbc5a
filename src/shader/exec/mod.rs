//! Runs a compiled stage over a batch.

use super::{Samplers, Signal};
use crate::simd::Lanes;

/// A compiled stage together with the values of its uniforms. Immutable and cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub struct Bound {}

impl Bound {
    /// The inputs that the stage reads.
    pub fn inputs(&self) -> &[Signal] {
        unimplemented!()
    }

    /// The outputs that the stage writes.
    pub fn outputs(&self) -> &[Signal] {
        unimplemented!()
    }

    /// Whether the stage can discard fragments.
    pub fn discards(&self) -> bool {
        unimplemented!()
    }
}

/// One thread's registers.
#[derive(Default)]
pub struct Machine {}

impl Machine {
    /// Gets ready to run `stage`. Cheap when it is the one loaded already.
    pub fn load(&mut self, _stage: &Bound) {
        unimplemented!()
    }

    /// The register for `inputs()[index]`, to be filled before each run.
    pub fn input_mut(&mut self, _index: usize) -> &mut Lanes {
        unimplemented!()
    }

    /// Runs the loaded stage on the first `lanes`, a multiple of eight. The first `lanes / 8` entries of `coverage`
    /// have a bit for each lane that is a real vertex or fragment; the bits of discarded ones are cleared.
    pub fn run(&mut self, _lanes: usize, _coverage: &mut [u8], _samplers: &mut dyn Samplers) {
        unimplemented!()
    }

    /// The value of `outputs()[index]` after a run.
    pub fn output(&self, _index: usize) -> &Lanes {
        unimplemented!()
    }
}
