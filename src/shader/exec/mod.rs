//! Runs a compiled stage over a batch.
//!
//! A stage is a list of steps, each a precompiled loop over the whole batch, so dispatch is paid once per batch.
//! Values that differ between lanes live in registers. The others are scalars, which the loops broadcast; those fixed
//! for a draw are computed once, by `Stage::bind`.

mod compile;
mod formulas;
mod kernel;
mod lifetimes;
mod registers;
mod selection;
mod step;

use std::sync::Arc;

use patina_simd::{Lanes, Level, dispatch};
use step::{Run, Step};

use super::{Sampler, Samplers, Signal, State, StateValue};

/// A compiled vertex or fragment stage.
#[derive(Debug, Default)]
pub struct Stage {
    /// Input n arrives in register n.
    inputs: Vec<Signal>,
    /// The inputs that are interpolated inside the covered part of a pixel.
    centroids: Vec<Signal>,
    outputs: Vec<Signal>,
    output_registers: Vec<u32>,
    discards: bool,
    samplers: Vec<Sampler>,
    register_count: usize,
    /// Every scalar, with the constants in place.
    scalars: Vec<u32>,
    /// A scalar, and the word of the program's uniforms that goes there.
    uniforms: Vec<(u32, u32)>,
    /// With the scalars that each one's components go to.
    states: Vec<(State, Vec<(u32, u8)>)>,
    /// Computes the other scalars that are fixed for a draw.
    prologue: Vec<Step>,
    steps: Vec<Step>,
}

impl Stage {
    /// What `SampleRequest::sampler` indexes.
    pub fn samplers(&self) -> &[Sampler] {
        &self.samplers
    }

    /// The OpenGL state that the stage reads.
    pub fn states(&self) -> impl Iterator<Item = State> {
        self.states.iter().map(|&(state, _)| state)
    }

    pub fn bind(self: &Arc<Stage>, uniforms: &[u32], mut fetch: impl FnMut(State) -> StateValue) -> Bound {
        let mut scalars = self.scalars.clone();
        for &(scalar, word) in &self.uniforms {
            scalars[scalar as usize] = uniforms[word as usize];
        }
        for (state, components) in &self.states {
            let value = fetch(*state);
            for &(scalar, component) in components {
                scalars[scalar as usize] = value[usize::from(component)].to_bits();
            }
        }
        let (registers, coverage) = (&mut [], &mut []);
        dispatch(
            Level::current(),
            Run { steps: &self.prologue, registers, scalars: &mut scalars, coverage, samplers: None },
        );
        Bound(Arc::new(Binding { stage: self.clone(), scalars }))
    }
}

#[derive(Debug)]
struct Binding {
    stage: Arc<Stage>,
    scalars: Vec<u32>,
}

/// A compiled stage together with the values of its uniforms. Immutable and cheap to clone.
#[derive(Clone, Debug)]
pub struct Bound(Arc<Binding>);

impl PartialEq for Bound {
    fn eq(&self, Bound(other): &Bound) -> bool {
        Arc::ptr_eq(&self.0, other) || (Arc::ptr_eq(&self.0.stage, &other.stage) && self.0.scalars == other.scalars)
    }
}

impl Bound {
    /// The inputs that the stage reads.
    pub fn inputs(&self) -> &[Signal] {
        &self.0.stage.inputs
    }

    /// The inputs that must be interpolated inside the covered part of a multisampled pixel.
    pub fn centroids(&self) -> &[Signal] {
        &self.0.stage.centroids
    }

    /// The outputs that the stage writes.
    pub fn outputs(&self) -> &[Signal] {
        &self.0.stage.outputs
    }

    /// Whether the stage can discard fragments.
    pub fn discards(&self) -> bool {
        self.0.stage.discards
    }
}

/// One thread's registers.
#[derive(Default)]
pub struct Machine {
    loaded: Option<Bound>,
    /// Too few for the loaded stage if memory ran out. Then every lane is discarded.
    registers: Vec<Lanes>,
    scalars: Vec<u32>,
}

impl Machine {
    /// Gets ready to run `stage`. Cheap when it is the one loaded already.
    pub fn load(&mut self, stage: &Bound) {
        if self.loaded.as_ref().is_some_and(|loaded| Arc::ptr_eq(&loaded.0, &stage.0)) {
            return;
        }
        let wanted = stage.0.stage.register_count.max(self.registers.len());
        let granted = self.registers.try_reserve_exact(wanted - self.registers.len()).is_ok();
        self.registers.resize(if granted { wanted } else { stage.inputs().len() }, Lanes::ZERO);
        self.scalars.clone_from(&stage.0.scalars);
        self.loaded = Some(stage.clone());
    }

    /// The register for `inputs()[index]`, to be filled before each run.
    #[inline]
    pub fn input_mut(&mut self, index: usize) -> &mut Lanes {
        &mut self.registers[index]
    }

    /// All registers. Those of the inputs come first, in their order.
    #[inline]
    pub fn inputs_mut(&mut self) -> &mut [Lanes] {
        &mut self.registers
    }

    /// Runs the loaded stage on the first `lanes`, a multiple of eight. The first `lanes / 8` entries of `coverage`
    /// have a bit for each lane that is a real vertex or fragment; the bits of discarded ones are cleared.
    pub fn run(&mut self, lanes: usize, coverage: &mut [u8], samplers: &mut dyn Samplers) {
        let Machine { loaded, registers, scalars } = self;
        let coverage = &mut coverage[..lanes / 8];
        match loaded.as_ref().map(|bound| &bound.0.stage).filter(|stage| stage.register_count <= registers.len()) {
            Some(stage) => dispatch(
                Level::current(),
                Run { steps: &stage.steps, registers, scalars, coverage, samplers: Some(samplers) },
            ),
            None => coverage.fill(0),
        }
    }

    /// The value of `outputs()[index]` after a run.
    #[inline]
    pub fn output(&self, index: usize) -> &Lanes {
        let register = self.loaded.as_ref().map(|bound| bound.0.stage.output_registers[index] as usize);
        register.and_then(|register| self.registers.get(register)).unwrap_or(&Lanes::ZERO)
    }
}
