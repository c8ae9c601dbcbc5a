//! Shaders: the GLSL and ARB front ends, one IR, and its executor. See `docs/shaders.md`.

#![forbid(unsafe_code)]

pub mod arb;
mod exec;
pub mod glsl;
mod interface;
mod ir;
mod layout;
pub mod limits;
mod state;
#[cfg(test)]
mod tests;

pub use exec::{Bound, Machine, Stage};
pub use interface::{Access, Lod, Port, SampleRequest, Samplers, Signal, attribute};
pub use ir::{Sampler, TRUE, Target, Type as Scalar, Unit};
pub use layout::{FeedbackLayout, GeometryLayout, InputPrimitive, OutputPrimitive};
pub use state::{MatrixName, Reflectance, Side, State, StateValue};

/// As an index, the vertex stage comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StageKind {
    Vertex,
    Fragment,
}

impl StageKind {
    pub const BOTH: [StageKind; 2] = [StageKind::Vertex, StageKind::Fragment];
}

impl std::fmt::Display for StageKind {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(if *self == StageKind::Vertex { "vertex" } else { "fragment" })
    }
}
