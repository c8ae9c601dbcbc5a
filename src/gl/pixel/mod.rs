//! Pixel storage and transfer, and the commands that draw, read and copy pixels.
//!
//! A command's input is an `Upload`, and its output goes to a `DownloadPointer`. Neither touches the program's memory
//! beyond the pixels that the storage modes name. All conversions are `patina_image::convert`; see `docs/pixels.md`.

mod bands;
mod bitmap;
mod client_format;
mod color_table;
mod component;
mod convolution;
mod draw;
mod internal_format;
mod map;
mod memory;
mod modes;
mod read;
mod recycler;
mod statistics;

pub(super) use client_format::natural_client_format;
pub use color_table::{MAX_TABLE_WIDTH, Palette, TextureTable, is_proxy_table};
pub use component::Component;
pub use convolution::convolution_value_count;
pub use internal_format::{InternalFormat, Storage};
pub(super) use memory::array_layout;
pub use memory::{DownloadPointer, Upload, UploadPointer};
pub(super) use modes::{Saved, SavedClient, capability, query, restore, restore_client, save, save_client};
use patina_image::{Area, Transfer, TransferTables};
use patina_render::IDENTITY;

use super::prelude::*;

#[derive(Default)]
pub struct PixelState {
    store: modes::StoreModes,
    modes: modes::PixelModes,
    tables: TransferTables,
    pub(super) recycler: recycler::Recycler,
    /// The internal formats that the program gave to the entries of `tables`.
    formats: TableFormats,
    /// The format and width of each proxy table that has been specified, by target; none if it did not fit.
    proxies: rustc_hash::FxHashMap<GLenum, Option<(&'static InternalFormat, usize)>>,
}

struct TableFormats {
    color_tables: [&'static InternalFormat; 3],
    filters: [&'static InternalFormat; 3],
    histogram: &'static InternalFormat,
    minmax: &'static InternalFormat,
}

impl Default for TableFormats {
    fn default() -> TableFormats {
        let rgba = InternalFormat::RGBA;
        TableFormats { color_tables: [rgba; 3], filters: [rgba; 3], histogram: rgba, minmax: rgba }
    }
}

impl Context {
    /// The pixel transfer operations for an image of so many dimensions.
    pub(super) fn transfer(&mut self, dimensions: usize) -> Transfer<'_> {
        let matrix = &self.state.matrices.color.top;
        Transfer {
            modes: &self.pixels.modes.transfer,
            tables: &mut self.pixels.tables,
            color_matrix: (*matrix != IDENTITY).then(|| bytemuck::cast(*matrix)),
            dimensions,
        }
    }
}

/// A width, height or depth that the program gave.
pub(super) fn length(length: GLsizei) -> GlResult<usize> {
    usize::try_from(length).map_err(|_| invalid_value!("the size {length} is negative"))
}

/// The rectangle that the arguments x, y, width and height name.
pub(super) fn area([x, y, width, height]: [GLint; 4]) -> GlResult<Area> {
    Ok(Area { x: x.into(), y: y.into(), width: length(width)?, height: length(height)? })
}
