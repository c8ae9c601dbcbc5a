//! Texture objects, texture units and texture environments (2.1 §3.8).
//!
//! A `Texture` holds its `Contents` under a lock: parameters, and a `Level` for each image. A command's arguments arrive
//! as a `Definition` for a whole image, or a `Region` for part of one, and are checked into the `Checked` form of either.
//!
//! - Texels are written only after `reshape` or `writable`, in `writing`.
//! - Any other change ends with `Context::texture_changed`, which drops what has been derived from the texture.
//! - Locks are taken in this order: a framebuffer's attachments, a texture's contents, a buffer's state. So a command
//!   that needs a framebuffer looks at it before it locks a texture.

mod arguments;
mod attaching;
mod buffer;
mod clear;
mod copy;
mod copy_image;
mod define;
mod download;
mod enhancement;
mod environment;
mod lending;
mod level;
mod level_query;
mod mipmap;
mod multisample;
mod object;
mod palette;
mod palette_image;
mod parameter_commands;
mod parameters;
mod region;
mod replace;
mod sampled_cache;
mod sampler_object;
mod sampler_state;
mod sampling;
mod shape;
mod storage;
mod target;
mod unit;
mod writing;

use std::sync::Arc;

pub use arguments::{Arguments, value_count};
pub use define::Definition;
pub use lending::{Loan, SharedImage};
pub use object::Texture;
pub(super) use object::with_label;
pub(super) use palette_image::PALETTE_IMAGE_FORMATS;
use parking_lot::Mutex;
pub use region::Region;
pub use sampler_state::Method;
use target::ImageTarget;
pub use target::{MAX_SOURCE_SIZE, Target};
pub use unit::{Saved, TextureState};
pub(super) use unit::{capability, indexed_query, query, restore, save};

use super::NameTable;

pub type SharedTextures = Mutex<NameTable<Arc<Texture>>>;
pub type SharedSamplers = Mutex<NameTable<Arc<sampler_object::SamplerObject>>>;
