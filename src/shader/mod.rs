//! Shaders: the GLSL and ARB front ends, one IR, and its executor.

mod exec;
mod interface;

pub use exec::{Bound, Machine};
pub use interface::{Lod, Port, SampleRequest, Samplers, Signal, attribute};
