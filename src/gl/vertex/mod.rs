//! Vertices: immediate mode, vertex arrays and evaluators.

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
