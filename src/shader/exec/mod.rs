//! Runs a stage over batches of vertices, primitives or fragments.
//!
//! `plan` cuts a program into steps, each of which works on a whole batch. Lookups, loads and effects are steps with
//! precompiled code. The arithmetic between them forms kernels, which `native` compiles to machine code and
//! `interpreter` runs where it cannot.
//!
//! The life of a stage: `Stage::compile` when it is linked; `Stage::bind` for each set of uniforms, on the program's
//! thread; `Machine::load` and `Machine::run` on whichever thread draws.

mod binding;
mod block;
mod frame;
mod interpreter;
mod kernel;
mod lifetimes;
mod local_array;
mod machine;
mod memory;
#[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), path = "no_native.rs")]
mod native;
mod plan;
mod run;
mod sampling;
mod step;
mod uniforms;

use std::sync::OnceLock;

pub use binding::Bound;
use binding::Sources;
use frame::Needs;
use interpreter::Routine;
use kernel::Kernel;
pub use machine::Machine;
use step::Step;
pub use uniforms::Uniforms;

use crate::budget::Exhausted;
use crate::ir::Program;
use crate::{Interpolation, Modulation, Port, Sampler, Signal, StageKind, State};

/// The blocks of eight lanes that a kernel works on at once. They branch together and share a budget of iterations.
const GROUP: usize = 2;
const GROUPS: usize = patina_simd::BLOCKS / GROUP;

/// Where a value is kept between steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Place {
    Constant(u32),
    /// A slot of one block, for a value that is the same in every lane.
    Shared(u32),
    /// A slot as wide as the batch.
    Lanes(u32),
}

/// Whether stages get machine code, where the processor and the process allow it.
#[derive(Clone, Copy, Debug)]
pub struct Generation {
    pub is_enabled: bool,
    /// Is shown the code of each stage.
    pub observer: Option<fn(StageKind, &[u8])>,
}

static GENERATION: OnceLock<Generation> = OnceLock::new();

impl Generation {
    /// The first call puts this in force for the whole process. Until then, code is generated and not observed.
    pub fn choose(self) {
        GENERATION.get_or_init(|| self);
    }
}

/// A compiled stage.
#[derive(Debug, Default)]
pub struct Stage {
    /// Input n arrives in slot n.
    inputs: Vec<Signal>,
    input_vertices: Vec<u8>,
    centroids: Vec<Signal>,
    interpolations: Vec<(Signal, Interpolation)>,
    outputs: Vec<Signal>,
    /// Empty in a stage that emits its outputs.
    output_slots: Vec<u32>,
    discards: bool,
    samplers: Vec<Sampler>,
    blocks: Vec<u32>,
    modulation: Option<Modulation<Place>>,
    sources: Sources,
    needs: Needs,
    /// Computes the shared values that are fixed for a draw.
    prologue: Vec<Step>,
    steps: Vec<Step>,
    kernels: Vec<Kernel>,
    /// Made with the stage unless all kernels have code. Then only tests want them.
    routines: OnceLock<Vec<Routine>>,
    code: Option<native::Code>,
}

impl Stage {
    /// `program` must be optimised.
    pub fn compile(program: &Program) -> Result<Stage, Exhausted> {
        let (mut stage, kernels) = plan::plan(program)?;
        let generation = GENERATION.get().copied().unwrap_or(Generation { is_enabled: true, observer: None });
        stage.code = generation.is_enabled.then(|| native::generate(&kernels)).flatten();
        if let Some(code) = &stage.code {
            generation.observer.inspect(|observer| observer(stage.kind(), code.bytes()));
        }
        stage.kernels = kernels;
        if stage.code.as_ref().is_none_or(|code| code.kernels() < stage.kernels.len()) {
            stage.routines();
        }
        Ok(stage)
    }

    fn routines(&self) -> &[Routine] {
        let translate = |kernel| Routine::new(kernel, self.needs.slots as u32);
        self.routines.get_or_init(|| self.kernels.iter().map(translate).collect())
    }

    /// The slots after its own that it takes for the values that live and die inside a kernel.
    fn scratch(&self) -> usize {
        let routines = self.routines.get().into_iter().flatten().map(|routine| routine.scratch);
        routines.chain(self.code.as_ref().map(native::Code::scratch)).max().unwrap_or(0)
    }

    /// As far as its outputs show it.
    fn kind(&self) -> StageKind {
        match self.outputs.iter().any(|signal| signal.port == Port::Position) {
            true if self.output_slots.is_empty() => StageKind::Geometry,
            true => StageKind::Vertex,
            false => StageKind::Fragment,
        }
    }

    pub fn has_native_code(&self) -> bool {
        self.code.is_some()
    }

    /// What `SampleRequest::sampler` indexes.
    pub fn samplers(&self) -> &[Sampler] {
        &self.samplers
    }

    /// The front end's numbers of the uniform blocks that `Resources::blocks` must hold.
    pub fn blocks(&self) -> &[u32] {
        &self.blocks
    }

    /// The OpenGL state that the stage reads.
    pub fn states(&self) -> impl Iterator<Item = State> {
        self.sources.states()
    }
}
