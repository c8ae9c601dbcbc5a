//! Patina: OpenGL in software, as one C-ABI library that stands in for libGL.
//!
//! The modules are layers. Each imports only from those after it in this list: `winsys`, `api`, `gl`, `heap`,
//! `cancellation`. Below them come the crates in `render`, `shader`, `image` and `simd`. See `docs/architecture.md`.

pub mod api;
mod cancellation;
pub mod gl;
mod heap;
pub mod winsys;
