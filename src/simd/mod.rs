//! Vector types and the choice of instruction set.

mod lanes;
mod level;

pub use lanes::{LANES, Lanes};
pub use level::{Level, vectorize};
