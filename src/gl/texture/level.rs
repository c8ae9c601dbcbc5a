//! One image of a texture, and the way to change its texels without waiting for the drawing that reads them.

use std::ops::Range;
use std::sync::Arc;

use patina_image::{Area, Destination, Image, Source, Surface, convert, try_filled};
use patina_render::{CUBE_FACES, Stacking};

use super::object::Contents;
use super::shape::Shape;
use super::{Target, Texture};
use crate::gl::framebuffer::Plane;
use crate::gl::pixel::{InternalFormat, Palette};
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

    pub fn surface(&self, layer: usize) -> Surface<'_> {
        Surface::layer(&self.image, self.shape.internal.format, layer)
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

impl Texture {
    pub(in crate::gl) fn mark_attached(&self) {
        self.contents.lock().was_attached = true;
    }

    pub(in crate::gl) fn has_fixed_samples(&self) -> bool {
        self.contents.lock().image(0, 0).is_none_or(|level| level.shape.has_fixed_samples)
    }

    /// A slice of an image without its border, as a framebuffer has it, or all the level's slices or faces.
    /// None if there is no such slice, or the faces differ.
    pub(in crate::gl) fn plane(
        &self,
        level: usize,
        face: usize,
        slice: Option<usize>,
    ) -> Option<(Plane, &'static InternalFormat)> {
        let contents = self.contents.lock();
        let Level { shape, image, .. } = contents.image(level, face)?;
        let [width, height, depth] = shape.inner_size();
        let [x, y, z] = shape.border;
        let first = slice.unwrap_or(0);
        let frame = Area { x: x as i64, y: y as i64, width, height };
        let mut plane = Plane { image: image.clone(), format: shape.internal.format, layer: z, frame, layers: None };
        let (stacking, count) = match self.target {
            Target::OneDArray => {
                plane.frame = Area { y: first as i64, height: 1, ..frame };
                (Stacking::Rows, height)
            }
            Target::Cube if slice.is_none() => {
                let face = |face| contents.image(level, face).map_or(image, |level| &level.image).clone();
                let count = if contents.is_cube_complete(level) { CUBE_FACES } else { 0 };
                (Stacking::Faces(Arc::new(std::array::from_fn(face))), count)
            }
            _ => {
                plane.layer += first;
                (Stacking::Layers, depth)
            }
        };
        plane.layers = slice.is_none().then_some((stacking, count));
        (first < count).then_some((plane, shape.internal))
    }
}

/// A level and a face.
pub(super) type Place = (usize, usize);

impl Context {
    /// Gives an image its shape, ready to be written. Its texels are zeros, unless the caller will overwrite them all.
    pub(super) fn reshape<'c>(
        &mut self,
        contents: &'c mut Contents,
        place @ (level, face): Place,
        shape: Shape,
        overwrites: bool,
    ) -> GlResult<&'c mut Level> {
        let layout = shape.internal.format.layout;
        let old = contents.image(level, face).filter(|old| !old.is_shared);
        if overwrites && old.is_some_and(|old| old.shape == shape) {
            return self.writable(contents, place, true);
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
        (level, face): Place,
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
            let surface = level.surface(layer);
            return self.in_bands(source.written_area(None), internal.format.layout.pixel_bytes(), &|band| {
                convert(&source.within(band), None, &mut Destination::surface(&surface).at(x as i64, y as i64))
            });
        }
        let mut transfer = self.transfer(dimensions);
        let mut destination = if level.shape.internal.index_bits() == 0 {
            Destination::surface(&level.surface(layer))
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
