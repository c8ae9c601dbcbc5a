//! One image of a texture: its texels, and the blocks or indices that they come from.

use std::ops::Range;
use std::sync::Arc;

use patina_image::{Area, Image, PlaneRef, try_filled};

use super::shape::Shape;
use crate::gl::pixel::Palette;
use crate::gl::prelude::*;
use crate::gl::try_copy;

pub(super) struct Level {
    pub shape: Shape,
    /// What is sampled. For a compressed or paletted format, it is made from `encoded`.
    pub image: Arc<Image>,
    /// Compressed blocks, or palette indices. Images that have yet to be decoded share them.
    pub encoded: Arc<Vec<u8>>,
    /// The palette whose colours `image` has, if it is up to date.
    pub colored_with: Option<Arc<Palette>>,
    /// The image is an EGLImage's or a pbuffer's too. So new texels must go into it, and a new definition must not.
    pub is_shared: bool,
}

impl Level {
    pub fn new(shape: Shape, image: Arc<Image>) -> GlResult<Level> {
        Ok(Level {
            shape,
            image,
            encoded: Arc::new(try_filled(0, shape.encoded_bytes())?),
            colored_with: None,
            is_shared: false,
        })
    }

    /// An image of zeros, or of what blocks of zeros decode to.
    pub fn blank(shape: Shape) -> GlResult<Level> {
        let format = shape.internal.format;
        let Some(codec) = shape.internal.codec() else {
            return Level::new(shape, Arc::new(Image::blank(format, shape.size, shape.samples)?));
        };
        let level = Level::new(shape, Arc::new(Image::with_samples(format.layout, shape.size, 1)?))?;
        level.image.decode_later(codec, level.encoded.clone());
        Ok(level)
    }

    pub fn plane(&self, layer: usize) -> PlaneRef<'_> {
        PlaneRef::layer(&self.image, self.shape.internal.format, layer)
    }

    pub fn encoded_mut(&mut self) -> GlResult<&mut [u8]> {
        if Arc::get_mut(&mut self.encoded).is_none() {
            self.encoded = Arc::new(try_copy(&self.encoded)?);
        }
        // The blocks are this level's alone by now, so nothing is cloned.
        Ok(Arc::make_mut(&mut self.encoded).as_mut_slice())
    }

    /// Compresses an area of a layer that has been written, if the format is compressed.
    pub fn compress(&mut self, area: Area, layer: usize) -> GlResult {
        if let Some(codec) = self.shape.internal.codec().filter(|_| !area.is_empty()) {
            let image = self.image.clone();
            let format = self.shape.internal.format;
            codec.encode(self.encoded_mut()?, &image, format, area, layer);
        }
        Ok(())
    }

    /// Where the blocks of an area lie in `encoded`, in stretches of one length. The area starts at a block's corner.
    fn block_rows(&self, area: Area, layer: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let codec = self.shape.internal.codec().filter(|_| !area.is_empty());
        let size = self.shape.area().size();
        let columns = area.x as usize / 4..(area.x as usize + area.width).div_ceil(4);
        let rows = area.y as usize / 4..(area.y as usize + area.height).div_ceil(4);
        // Whole rows follow one another, and make one stretch.
        let joined = if area.width == size[0] { rows.len().max(1) } else { 1 };
        rows.step_by(joined).filter_map(move |row| {
            let first = codec?.place(size, columns.clone(), row, layer);
            Some(first.start..first.start + joined * first.len())
        })
    }

    /// Copies the blocks of an area to the start of `to`.
    pub fn read_blocks(&self, area: Area, layer: usize, to: &mut [u8]) {
        for (number, row) in self.block_rows(area, layer).enumerate() {
            to[number * row.len()..][..row.len()].copy_from_slice(&self.encoded[row]);
        }
    }

    /// Replaces the blocks of an area of a writable image. With `defers`, the whole image is decoded when it is used.
    pub fn write_blocks(&mut self, area: Area, layer: usize, blocks: &[u8], defers: bool) -> GlResult {
        let Some(codec) = self.shape.internal.codec() else { return Ok(()) };
        let defers = defers || self.image.is_pending();
        self.image.cancel_decoding();
        let rows = self.block_rows(area, layer);
        let outcome = self.encoded_mut().map(|encoded| {
            for (number, row) in rows.enumerate() {
                let length = row.len();
                encoded[row].copy_from_slice(&blocks[number * length..][..length]);
            }
        });
        if defers {
            self.image.decode_later(codec, self.encoded.clone());
        } else {
            codec.decode(&self.encoded, &self.image, area, layer);
        }
        outcome
    }
}
