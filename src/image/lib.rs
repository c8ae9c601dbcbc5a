//! Images: their storage, formats and conversions.
//!
//! Every upload, copy, draw and read of pixels is one call of [`convert`], from a [`Source`] through an optional
//! [`Transfer`] to a [`Destination`]. Each end is either client memory or a [`PlaneRef`].

mod accumulation;
mod area;
mod blit;
mod byte_filter;
mod client_format;
mod client_layout;
mod codec;
mod compression;
mod deferred;
mod encoding;
mod float_filter;
mod format;
mod layout;
mod memory;
mod mipmap;
mod number;
mod parts;
mod pipeline;
mod plane;
mod row;
mod shortcut;
mod shuffle;
pub mod srgb;
mod storage;
#[cfg(test)]
mod tests;
mod texel;
mod transfer;
mod usage;
mod uses;

pub use accumulation::{Accumulation, accumulate, return_accumulated};
pub use area::Area;
pub use blit::{Blit, Stretch};
pub use client_format::{Channels, ClientFormat, Element, Packing};
pub use client_layout::{ClientLayout, PixelStore};
pub use codec::client::encode_counts;
pub use compression::Codec;
pub use format::{BaseFormat, Format, Group};
pub use layout::{Field, Layout, Number, Precision};
pub use memory::{AlignedBytes, ExternalMemory, OutOfMemory, try_filled};
pub use mipmap::reduce;
pub use number::{MAX_DEPTH24, Rgba, clamp_unit};
pub use parts::Parts;
pub use pipeline::{Destination, Source, convert};
pub use plane::{PlaneRef, resolve};
pub use storage::{Image, ImageReader, ImageWriter, SAMPLES};
pub use texel::{Words, load_words, store_words};
pub use transfer::*;
pub use usage::{TileNote, Usage};
pub use uses::{Owner, UseCount, Uses};
