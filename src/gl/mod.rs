//! The OpenGL state machine: contexts, objects, validation, queries and display lists.
//!
//! Each area adds its commands to `Context` as methods; `docs/entry-points.md` says how. All of them keep to these rules:
//! - A command checks all its arguments before it changes anything. Only running out of memory may leave it half done.
//! - It marks what it has changed in `Context::dirty`, and leaves telling the renderer to `validate`.
//! - It refuses an enumerant that the context's API, profile, version and extensions lack.
//! - The objects in `Shared` may be in use on other threads. `sharing` says how a change reaches other contexts.
//!
//! A comment cites "2.1" or "3.3" for the specification of that version, and "ES 3.0" for that of OpenGL ES.

#![forbid(unsafe_code)]

pub mod arguments;
pub mod buffer;
pub mod consts;
mod context;
pub mod debug;
mod direct;
mod error;
mod es;
pub mod feature;
pub mod feedback;
pub mod framebuffer;
pub mod get;
pub mod list;
mod names;
mod number;
mod origin;
mod perf_map;
pub mod pixel;
mod profile;
pub mod program;
pub mod query;
mod range_table;
mod settings;
mod sharing;
pub mod state;
mod surface;
mod sync;
pub mod texture;
pub mod transform_feedback;
pub mod types;
mod validate;
pub mod vertex;

pub use context::{Command, Context, ContextOptions, Role, Shared};
pub use direct::Selector;
pub use error::{GlError, GlResult, require_headroom, try_copy, try_vec};
pub(crate) use error::{
    invalid_enum, invalid_framebuffer_operation, invalid_operation, invalid_value, out_of_memory, require,
    stack_overflow, stack_underflow,
};
pub use feature::{Features, Version};
pub use get::Value;
pub(crate) use get::{capability_table, indexed_table, state_table};
pub use names::{Label, NameTable};
pub use number::Number;
pub use origin::Origin;
pub use profile::{Api, ContextFlags, Profile, VersionError};
pub use settings::{Quirks, Settings, print_line, settings};
pub use surface::{Config, Surface, SurfaceBuffer};
pub use validate::Dirty;

pub const VENDOR: &str = "Patina";
pub const RENDERER: &str = "Patina software renderer";

/// What nearly every file that implements commands needs.
pub(crate) mod prelude {
    pub(crate) use super::arguments::{Named, Which, name_of, numbered, one_of};
    pub(crate) use super::consts::*;
    pub(crate) use super::feature::*;
    pub(crate) use super::types::*;
    pub(crate) use super::{
        Context, Dirty, GlError, GlResult, Number, Value, capability_table, indexed_table, invalid_enum,
        invalid_framebuffer_operation, invalid_operation, invalid_value, out_of_memory, require, stack_overflow,
        stack_underflow, state_table,
    };
}
