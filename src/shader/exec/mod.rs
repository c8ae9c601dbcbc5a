//! Runs a stage over batches of vertices, primitives or fragments.
//!
//! `plan` cuts a program into steps, each of which works on a whole batch. Lookups, loads and effects are steps with
//! precompiled code. The arithmetic between them forms kernels, which are the only part that has two executors.
//!
//! The life of a stage: `Stage::compile` when it is linked; `Stage::bind` for each set of uniforms, on the program's
//! thread; `Machine::load` and `Machine::run` on whichever thread draws.

mod binding;
mod interpreter;
mod kernel;
mod lifetimes;
mod machine;
mod memory;
mod plan;
mod sampling;
mod step;
mod uniforms;

pub use binding::Bound;
use binding::Layout;
use interpreter::Routine;
pub use machine::Machine;
use step::Step;
pub use uniforms::Uniforms;

use crate::ir::Program;
use crate::limits::Exhausted;
use crate::{Interpolation, Sampler, Signal, State};

/// The blocks of eight lanes that a kernel works on at once. They branch together and share a budget of iterations.
const GROUP: usize = 2;
const GROUPS: usize = patina_simd::BLOCKS / GROUP;

/// Where a value is kept between steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    Constant(u32),
    /// A slot of one block, for a value that is the same in every lane.
    Shared(u32),
    /// A slot as wide as the batch.
    Lanes(u32),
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
    layout: Layout,
    needs: Needs,
    /// Computes the shared values that are fixed for a draw.
    prologue: Vec<Step>,
    steps: Vec<Step>,
    /// The kernels, for the interpreter.
    routines: Vec<Routine>,
}

/// The memory that a run takes.
#[derive(Debug, Default)]
struct Needs {
    slots: usize,
    /// The slots after those, for the values that live and die inside a kernel.
    scratch: usize,
    shared: usize,
    /// The words of each local array.
    arrays: Vec<u32>,
    /// The guards and loops among the steps that are open at once.
    depth: usize,
}

impl Stage {
    /// `program` must be optimised.
    pub fn compile(program: &Program) -> Result<Stage, Exhausted> {
        let (mut stage, kernels) = plan::plan(program)?;
        stage.routines = kernels.iter().map(|kernel| Routine::new(kernel, stage.needs.slots as u32)).collect();
        stage.needs.scratch = stage.routines.iter().map(Routine::scratch).max().unwrap_or(0);
        Ok(stage)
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
        self.layout.states()
    }
}
