//! Vertices: immediate mode, vertex arrays and evaluators.

pub mod array_draw;
pub mod arrays;
mod attribute;
mod batch;
pub mod evaluator;
mod immediate;
mod patch;
pub mod pointers;

pub use attribute::*;
pub use batch::{Batch, usable};
pub use immediate::{Immediate, Token, topology};
