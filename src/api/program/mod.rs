//! The program commands that take pointers. In each, the caller vouches for them as the command's definition asks.

pub mod assembly;
pub mod binaries;
pub mod objects;
pub mod pipelines;
pub mod resources;
pub mod uniforms;
