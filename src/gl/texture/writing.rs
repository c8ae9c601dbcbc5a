//! Changing texels without waiting for the drawing that reads them. docs/textures.md has the cases.
//!
//! Every write to an image follows `reshape` or `writable`. After either, no queued drawing uses the level's image: it
//! has been waited for, or the level has another.

use patina_image::{Destination, Source, convert};

use super::level::Level;
use super::object::{Contents, ImageIndex};
use super::shape::Shape;
use crate::gl::prelude::*;

impl Context {
    /// Gives an image its shape, ready to be written. Its texels are zeros, unless the caller will overwrite them all.
    pub(super) fn reshape<'c>(
        &mut self,
        contents: &'c mut Contents,
        index @ ImageIndex { level, face }: ImageIndex,
        shape: Shape,
        overwrites: bool,
    ) -> GlResult<&'c mut Level> {
        let layout = shape.internal.format.layout;
        let old = contents.image(level, face).filter(|old| !old.is_shared);
        if overwrites && old.is_some_and(|old| old.shape == shape) {
            return self.writable(contents, index, true);
        }
        let new = match old {
            _ if !overwrites => Level::blank(shape)?,
            Some(old) if old.image.has_shape(layout, shape.size) && !old.image.is_in_use() => {
                old.image.cancel_decoding();
                Level::new(shape, old.image.clone())?
            }
            _ => Level::new(shape, self.pixels.recycler.take(layout, shape.size)?)?,
        };
        self.texture_changed(contents);
        let slot = contents.slot(level, face);
        if let Some(old) = slot.take().filter(|old| old.image.is_in_use()) {
            self.recycle(old.image);
        }
        Ok(slot.insert(new))
    }

    /// An image that is ready to be written. Drawing that is still queued keeps the old texels.
    pub(super) fn writable<'c>(
        &mut self,
        contents: &'c mut Contents,
        ImageIndex { level, face }: ImageIndex,
        overwrites: bool,
    ) -> GlResult<&'c mut Level> {
        let undefined = || invalid_operation!("level {level} has no image");
        let Level { shape, image, is_shared, .. } = contents.slot(level, face).as_mut().ok_or_else(undefined)?;
        let is_paletted = shape.internal.index_bits() != 0;
        let recycler = &mut self.pixels.recycler;
        let replaces = image.is_in_use()
            && shape.samples == 1
            && !*is_shared
            && (overwrites || !image.is_being_drawn() && recycler.affords_copy(image.bytes()));
        if replaces {
            let fresh = self.pixels.recycler.take(image.layout(), shape.size)?;
            if !overwrites {
                fresh.copy_from(image);
            }
            self.recycle(std::mem::replace(image, fresh));
        } else {
            self.renderer.before_write(image);
            if overwrites {
                image.cancel_decoding();
            }
        }
        if replaces || is_paletted {
            self.texture_changed(contents);
        }
        contents.slot(level, face).as_mut().ok_or_else(undefined)
    }

    /// Passes pixels through the transfer into a writable image, with their corner at `corner`, border counted.
    pub(super) fn store_texels(
        &mut self,
        level: &mut Level,
        corner: [usize; 3],
        source: &Source,
        dimensions: usize,
    ) -> GlResult {
        let [x, y, layer] = corner;
        let internal = level.shape.internal;
        if internal.is_plain() && !self.transfer(dimensions).changes(source.group(), internal.format.group()) {
            let plane = level.plane(layer);
            return self.in_bands(source.written_area(None), internal.format.layout.pixel_bytes(), &|band| {
                convert(&source.within(band), None, &mut Destination::plane(&plane).at(x as i64, y as i64))
            });
        }
        let mut transfer = self.transfer(dimensions);
        let mut destination = if level.shape.internal.index_bits() == 0 {
            Destination::plane(&level.plane(layer))
        } else {
            level.colored_with = None;
            let layout = level.shape.index_layout()?;
            Destination::client(level.encoded_mut()?, &layout, layer)
        }
        .at(x as i64, y as i64);
        convert(source, Some(&mut transfer), &mut destination)?;
        drop(destination);
        if !transfer.discards() {
            level.compress(source.written_area(Some(&transfer)).moved(x as i64, y as i64), layer)?;
        }
        Ok(())
    }
}
