//! The C entry points. Raw pointers become slices and values here.
//!
//! `build.rs` writes the exported functions, and finds each one's handler by name: a method of `Context` in `gl` if
//! the command takes only values, or else a public function here. See `docs/entry-points.md`.
//!
//! Every `unsafe fn` handler has one contract: its pointers are null or valid for what the OpenGL specification says
//! that the command reads or writes.

#![expect(clippy::missing_safety_doc, reason = "the one contract is stated above")]
#![allow(clippy::too_many_arguments, reason = "OpenGL fixes the signatures")]

pub mod current;
pub mod exports;
pub mod float_environment;
pub mod guard;
pub mod memory;
pub mod proc_table;

pub mod arrays;
pub mod attributes;
pub mod buffers;
pub mod debug;
pub mod direct;
pub mod draws;
pub mod es;
pub mod evaluators;
pub mod feedback;
pub mod framebuffer;
pub mod get;
pub mod lists;
pub mod parameters;
pub mod pixel;
pub mod program;
pub mod queries;
pub mod sync;
pub mod texture;
pub mod transform_feedback;
