//! Texture objects, texture units and texture environments (2.1 §3.8).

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
mod parameters;
mod region;
mod replace;
mod sampler_object;
mod sampler_state;
mod sampling;
mod shape;
mod storage;
mod target;
mod unit;

use std::sync::Arc;

pub use define::Definition;
pub use enhancement::Method;
pub use lending::{Loan, SharedImage};
pub use object::Texture;
pub(super) use object::with_label;
pub(super) use palette_image::PALETTE_IMAGE_FORMATS;
pub use parameters::{Arguments, value_count};
use parking_lot::Mutex;
pub use region::Region;
use target::ImageTarget;
pub use target::{MAX_SOURCE_SIZE, Target, Which};
pub use unit::{MAX_IMAGE_UNITS, Saved, TextureState};
pub(super) use unit::{capability, indexed_query, query, restore, save};

use super::NameTable;

pub type SharedTextures = Mutex<NameTable<Arc<Texture>>>;
pub type SharedSamplers = Mutex<NameTable<Arc<sampler_object::SamplerObject>>>;
