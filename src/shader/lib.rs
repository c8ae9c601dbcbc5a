//! Shaders: the GLSL and ARB front ends, one IR, its interpreter and its code generator. See `docs/shaders.md`.

// Only `exec::native::code` allows it.
#![deny(unsafe_code)]

#[forbid(unsafe_code)]
pub mod arb;
#[forbid(unsafe_code)]
pub mod ati;
mod budget;
mod conventions;
mod exec;
#[forbid(unsafe_code)]
pub mod glsl;
mod interface;
pub mod ir;
mod layout;
pub mod limits;
mod state;

pub use budget::Exhausted;
pub use exec::{Bound, Generation, Machine, Stage, Uniforms};
pub use interface::{
    Access, EMITTING_LANES, Emitter, Factor, Interpolation, Lod, Modulation, Outputs, Port, Resources, SampleRequest,
    Samplers, Signal, attribute,
};
pub use ir::{Sampler, SamplerKind, Scalar, TRUE, Unit};
pub use layout::{FeedbackLayout, GeometryLayout, InputPrimitive, OutputPrimitive};
pub use state::{MatrixName, Reflectance, Side, State, StateValue};

/// As an index, the two stages that assembly programs have come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StageKind {
    Vertex,
    Fragment,
    Geometry,
}

impl StageKind {
    pub const COUNT: usize = 3;
    /// In the order of the pipeline.
    pub const ALL: [StageKind; StageKind::COUNT] = [StageKind::Vertex, StageKind::Geometry, StageKind::Fragment];
    /// The stages that fixed function and assembly programs have.
    pub const BOTH: [StageKind; 2] = [StageKind::Vertex, StageKind::Fragment];
}

impl std::fmt::Display for StageKind {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(match self {
            StageKind::Vertex => "vertex",
            StageKind::Fragment => "fragment",
            StageKind::Geometry => "geometry",
        })
    }
}
