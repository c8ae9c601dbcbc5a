//! The one form that every front end produces: typed scalar SSA, as a list with bracketed regions.
//!
//! Every operation is total: any arguments are harmless. Both arms of a conditional are computed and a `Select` merges
//! them; a `Guard` only tells a back end what it may skip. So an effect names its own lanes, in a mask. Effects, and
//! the loads from local arrays that observe them, happen in the order of the list. All else may be moved or shared.

mod analysis;
mod arithmetic;
mod builder;
mod elementary;
mod functions;
mod halves;
mod lookup;
mod memory;
mod optimize;
mod signals;
mod simplify;
mod tables;
mod typed;
mod word;

pub use analysis::Rate;
pub use arithmetic::{Arithmetic, Definition, WithDefinition};
pub use builder::Builder;
pub use lookup::{LodSource, Lookup, Sampler, SamplerKind, Unit};
pub use memory::FEW_CHOICES;
use smallvec::SmallVec;
pub use tables::{ArrayId, Table, TableId};
pub use word::{Primitive, Traced, Tracing, Word, WordVector};

use super::{Interpolation, Signal, State};

/// The result of the instruction with this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub u32);

impl Value {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Each is one word of 32 bits. A true `Bool` has all of them set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Float,
    Int,
    Uint,
    Bool,
}

pub const TRUE: u32 = !0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Constant(u32),
    /// A word of the program's uniforms.
    Uniform(u32),
    /// A component of OpenGL state.
    State(State, u8),
    /// A uniform block, and a word of it.
    BlockWord(u32, u32),
    /// In a geometry stage, the number says from which vertex.
    Input(Signal, u8),
    /// An input for which the linker has yet to choose a signal.
    Unplaced(u32),
    /// Whether the lane matters: it is covered, or in a 2×2 block with one that is.
    Live,
    Arithmetic(Arithmetic),
    DerivativeX,
    DerivativeY,
    Sample(Lookup),
    /// One channel of a `Sample`.
    Channel(u8),

    /// The word at the argument plus this offset, both unsigned. Outside the table it is zero.
    Load(TableId, u32),
    /// The same in the lane's own copy of a local array.
    LoadLocal(ArrayId, u32),
    /// Takes a mask, an index and a value. Outside the array it does nothing.
    StoreLocal(ArrayId, u32),
    /// Fills the array with zeros in every lane. It comes before any other use.
    ClearLocal(ArrayId),
    /// Takes a mask, and then the vertex's outputs.
    EmitVertex,
    /// Takes a mask.
    EndPrimitive,

    /// In a block of lanes where its condition is false throughout, the values up to `EndGuard` may be undefined.
    Guard,
    EndGuard,
    /// Followed by its `Phi`s. It has one `LeaveUnless`; only values before that can be used after the loop. A lane
    /// that has left may go on computing, with undefined lookups and loads. So `Select`s must hold those values still,
    /// and a `Phi` of type `Bool` must make it fail the test again.
    Loop,
    /// The value on entry, and the value at the end of an iteration.
    Phi,
    /// The loop goes on while some lane has both the loop's own condition and the second, which says who matters.
    LeaveUnless,
    EndLoop,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instruction {
    pub op: Op,
    pub ty: Scalar,
    pub args: SmallVec<[Value; 4]>,
}

/// One stage.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub code: Vec<Instruction>,
    /// What the stage leaves at its end.
    pub outputs: Vec<(Signal, Value)>,
    /// What the outputs of each `EmitVertex` are.
    pub emitted: Vec<Signal>,
    pub discard: Option<Value>,
    /// The inputs with GLSL's `centroid`.
    pub centroids: Vec<Signal>,
    /// Inputs that are not listed are smooth.
    pub interpolations: Vec<(Signal, Interpolation)>,
    /// What `TableId::Bound` indexes.
    pub tables: Vec<Table>,
    /// The words in each local array.
    pub arrays: Vec<u32>,
}

impl Program {
    /// The values that leave the program at its end.
    pub fn results(&self) -> impl Iterator<Item = Value> {
        self.outputs.iter().map(|&(_, value)| value).chain(self.discard)
    }
}
