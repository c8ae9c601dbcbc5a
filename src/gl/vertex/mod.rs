//! Vertices: immediate mode, vertex arrays and evaluators.
//!
//! An attribute is known by its slot, a number from `patina_shader::attribute`. Immediate mode and evaluators add
//! vertices to a `Batch`, where they wait. A draw from arrays describes them to the renderer as `Streams`, and nothing
//! refers to the program's memory once the command has returned.

pub mod array_draw;
pub mod array_queries;
pub mod arrays;
mod attribute;
mod batch;
pub mod bindings;
pub mod evaluator;
mod immediate;
mod patch;
pub mod pointers;
mod streams;
mod topology;

pub use attribute::*;
pub use batch::{Batch, usable};
pub use immediate::{Immediate, Token};
pub use streams::ClientMemory;
pub(super) use topology::forbidden_topologies;
