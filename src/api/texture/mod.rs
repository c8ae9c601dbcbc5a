//! The texture commands that take pointers.

pub mod compressed;
pub mod enhancement;
pub mod image;
pub mod object;
pub mod sampler;
