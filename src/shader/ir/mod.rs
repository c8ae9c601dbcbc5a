//! The one form that every front end produces: typed scalar SSA, as a list with bracketed regions.
//!
//! Every operation is total and has no side effect, so a program is a pure function of each lane's inputs. Both arms
//! of a conditional are computed and a `Select` merges them; a `Guard` only tells a back end what it may skip.

mod analysis;
mod arithmetic;
mod builder;
mod functions;
mod optimize;
mod simplify;

pub use analysis::Rate;
pub use arithmetic::{Arithmetic, Operation, operations};
pub use builder::Builder;
use smallvec::SmallVec;

use super::{Signal, State};

/// The result of the instruction with this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub u32);

impl Value {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Each is 32 bits wide. A true `Bool` has all of them set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Float,
    Int,
    Bool,
}

pub const TRUE: u32 = !0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    OneD,
    TwoD,
    ThreeD,
    Cube,
    Rectangle,
}

impl Target {
    pub fn dimensions(self) -> usize {
        match self {
            Target::OneD => 1,
            Target::TwoD | Target::Rectangle => 2,
            Target::ThreeD | Target::Cube => 3,
        }
    }
}

/// Where a sampler's texture unit is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unit {
    Fixed(u8),
    /// In this word of the program's uniforms.
    Uniform(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sampler {
    pub unit: Unit,
    pub target: Target,
    pub shadow: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LodSource {
    Implicit,
    Bias,
    Explicit,
    Gradient,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Constant(u32),
    /// A word of the program's uniforms.
    Uniform(u32),
    /// A component of OpenGL state.
    State(State, u8),
    Input(Signal),
    /// An input for which the linker has yet to choose a signal.
    Unplaced(u32),
    /// Whether the lane matters: it is covered, or in a 2×2 block with one that is.
    Live,
    Arithmetic(Arithmetic),
    /// An index, then the choices. An index out of range takes the last.
    Pick,
    DerivativeX,
    DerivativeY,
    /// The target's coordinates, the reference of a shadow lookup, then the bias, the level or both gradients.
    Sample(Sampler, LodSource),
    /// One channel of a `Sample`.
    Channel(u8),

    /// In a block of lanes where its condition is false throughout, the values up to `EndGuard` may be undefined.
    Guard,
    EndGuard,
    /// Followed by its `Phi`s. It has one `LeaveUnless`; only values before that can be used after the loop.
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
    pub ty: Type,
    pub args: SmallVec<[Value; 4]>,
}

/// One stage.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub code: Vec<Instruction>,
    pub outputs: Vec<(Signal, Value)>,
    pub discard: Option<Value>,
    /// The inputs with GLSL's `centroid`.
    pub centroids: Vec<Signal>,
}

impl Program {
    /// The values that leave the program.
    pub fn results(&self) -> impl Iterator<Item = Value> {
        self.outputs.iter().map(|&(_, value)| value).chain(self.discard)
    }
}
