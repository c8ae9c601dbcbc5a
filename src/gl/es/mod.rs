//! Where OpenGL ES differs from desktop OpenGL by more than which commands and enumerants it has.
//!
//! An ES context has the function of the desktop features that `codegen/extensions.txt` gives its version, and the
//! registry keeps it to the commands and enumerants of ES. The checks here are made only in ES contexts.

mod arrays;
mod buffers;
mod fixed_function;
mod fixed_point;
mod formats;

pub use fixed_point::Fixed;
pub(super) use formats::{has_mipmaps, is_renderable};
