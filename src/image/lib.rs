//! Images: their storage, formats and conversions.
//!
//! Every upload, copy, draw and read of pixels is one call of [`convert`], from a [`Source`] through an optional
//! [`Transfer`] to a [`Destination`]. Each end is either client memory or a [`Surface`].

mod accumulation;
mod blit;
mod byte_filter;
mod client_format;
mod client_layout;
mod codec;
mod compression;
mod format;
mod layout;
mod mipmap;
mod number;
mod pipeline;
mod row;
mod shortcut;
mod shuffle;
pub mod srgb;
mod storage;
mod surface;
#[cfg(test)]
mod tests;
mod texel;
mod transfer;
mod usage;
mod uses;

pub use accumulation::{Accumulation, accumulate, return_accumulated};
pub use blit::{Blit, Stretch};
pub use client_format::{Channels, ClientFormat, Element, Packing};
pub use client_layout::{ClientLayout, PixelStore};
pub use codec::client::encode_counts;
pub use compression::Codec;
pub use format::{BaseFormat, Format, Group};
pub use layout::{Field, Layout, Number, Precision};
pub use mipmap::reduce;
pub use number::{Rgba, clamp_unit};
pub use pipeline::{Destination, Source, convert};
pub use shortcut::Parts;
pub use storage::{ExternalMemory, Image, ImageReader, ImageWriter, OutOfMemory};
pub use surface::{Area, Surface, resolve};
pub use texel::{Words, load_words, store_words};
pub use transfer::*;
pub use usage::{TileNote, Usage};
pub use uses::{Owner, UseCount, Uses};

/// `vec![value; length]`, for a length that the program chose.
pub fn try_filled<T: Clone>(value: T, length: usize) -> Result<Vec<T>, OutOfMemory> {
    let mut values = Vec::new();
    values.try_reserve_exact(length).map_err(|_| OutOfMemory)?;
    values.resize(length, value);
    Ok(values)
}
