//! Patina: OpenGL in software, as one C-ABI library that stands in for libGL.
//!
//! The modules are layers. Each imports only from those below it in this list:
//! `winsys`, `api`, `gl`, `render`, `shader`, `image`, `simd`, `heap`. See `docs/architecture.md`.

pub mod api;
pub mod gl;
mod heap;
pub mod image;
pub mod render;
pub mod shader;
pub mod simd;
pub mod winsys;
