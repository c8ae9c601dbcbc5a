//! One image of a texture, and the way to change its texels without waiting for the drawing that reads them.

use std::sync::Arc;

use patina_image::{
    Area, Channels, ClientFormat, ClientLayout, Destination, Element, Image, Source, Surface, convert, try_filled,
};

use super::object::Contents;
use super::{Target, Texture};
use crate::gl::framebuffer::Plane;
use crate::gl::pixel::{InternalFormat, Palette, Storage};
use crate::gl::prelude::*;

/// To change part of a larger image that is in use, waiting costs less than copying the rest.
const MAX_BYTES_TO_COPY: usize = 2 << 20;

/// All that there is to an image besides its texels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub internal: &'static InternalFormat,
    /// With the border.
    pub size: [usize; 3],
    /// Along each axis: zero for those that the texture lacks.
    pub border: [usize; 3],
}

impl Shape {
    pub fn new(target: Target, internal: &'static InternalFormat, size: [usize; 3], border: usize) -> Shape {
        Shape {
            internal,
            size,
            border: std::array::from_fn(|axis| if axis < target.dimensions() { border } else { 0 }),
        }
    }

    pub fn inner_size(&self) -> [usize; 3] {
        std::array::from_fn(|axis| self.size[axis].saturating_sub(2 * self.border[axis]))
    }

    /// Whether it is a null texture.
    pub fn is_empty(&self) -> bool {
        self.inner_size().contains(&0)
    }

    /// The levels after this one in a whole mipmap.
    pub fn halvings(&self) -> usize {
        self.inner_size().into_iter().fold(1, usize::max).ilog2() as usize
    }

    /// The shape of the mipmap level so many after this one.
    pub fn halved(&self, times: usize) -> Shape {
        let inner = self.inner_size();
        Shape { size: std::array::from_fn(|axis| (inner[axis] >> times).max(1) + 2 * self.border[axis]), ..*self }
    }

    pub fn area(&self) -> Area {
        Area::sized([self.size[0], self.size[1]])
    }

    /// How a paletted image keeps its indices.
    pub fn index_layout(&self) -> GlResult<ClientLayout> {
        Ok(ClientLayout::tight(ClientFormat { channels: Channels::ColorIndex, element: Element::U16 }, self.size)?)
    }

    /// The size of `Level::encoded`.
    pub fn encoded_bytes(&self) -> usize {
        match self.internal.storage {
            Storage::Compressed(codec) => codec.image_bytes(self.area().size()) as usize,
            Storage::Paletted(_) => 2 * self.size.iter().product::<usize>(),
            _ => 0,
        }
    }
}

pub(super) struct Level {
    pub shape: Shape,
    /// What is sampled. For a compressed or paletted format, it is made from `encoded`.
    pub image: Arc<Image>,
    /// Compressed blocks, or palette indices.
    pub encoded: Vec<u8>,
    /// The palette whose colours `image` has, if it is up to date.
    pub colored_with: Option<Arc<Palette>>,
}

impl Level {
    pub fn new(shape: Shape, image: Arc<Image>) -> GlResult<Level> {
        Ok(Level { shape, image, encoded: try_filled(0, shape.encoded_bytes())?, colored_with: None })
    }

    /// An image of zeros.
    pub fn blank(shape: Shape) -> GlResult<Level> {
        let level = Level::new(shape, Arc::new(Image::blank(shape.internal.format, shape.size)?))?;
        if let Some(codec) = shape.internal.codec().filter(|_| shape.internal.format.base.channels()[3]) {
            // A DXT1 block of zero bits is opaque.
            codec.decode(&level.encoded, &level.image, shape.area());
        }
        Ok(level)
    }

    pub fn surface(&self, layer: usize) -> Surface<'_> {
        Surface::layer(&self.image, self.shape.internal.format, layer)
    }

    /// Compresses an area of the image that has been written, if the format is compressed.
    pub fn compress(&mut self, area: Area) {
        if let Some(codec) = self.shape.internal.codec().filter(|_| !area.is_empty()) {
            codec.encode(&mut self.encoded, &self.image, area);
        }
    }
}

impl Texture {
    pub(in crate::gl) fn mark_attached(&self) {
        self.contents.lock().was_attached = true;
    }

    /// A slice of an image without its border, as a framebuffer has it; none if there is no such slice.
    pub(in crate::gl) fn plane(
        &self,
        level: usize,
        face: usize,
        slice: usize,
    ) -> Option<(Plane, &'static InternalFormat)> {
        let contents = self.contents.lock();
        let Level { shape, image, .. } = contents.image(level, face)?;
        let ([width, height, depth], [x, y, z]) = (shape.inner_size(), shape.border);
        let frame = Area { x: x as i64, y: y as i64, width, height };
        let plane =
            Plane { image: image.clone(), format: shape.internal.format, layer: slice + z, multisampled: false, frame };
        (slice < depth).then_some((plane, shape.internal))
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
        let layout = shape.internal.format.layout();
        let old = contents.image(level, face);
        if overwrites && old.is_some_and(|old| old.shape == shape) {
            return self.writable(contents, place, true);
        }
        let new = match old {
            _ if !overwrites => Level::blank(shape)?,
            Some(old) if old.image.has_shape(layout, shape.size) && !old.image.is_in_use() => {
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
        let Level { shape, image, .. } = contents.slot(level, face).as_mut().ok_or_else(undefined)?;
        let is_paletted = shape.internal.index_bits() != 0;
        let replaces =
            image.is_in_use() && (overwrites || !image.is_being_drawn() && image.bytes() <= MAX_BYTES_TO_COPY);
        if replaces {
            let fresh = self.pixels.recycler.take(image.layout(), shape.size)?;
            if !overwrites {
                fresh.copy_from(image);
            }
            self.recycle(std::mem::replace(image, fresh));
        } else {
            self.renderer.before_write(image);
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
        let ([x, y, layer], mut transfer) = (corner, self.transfer(dimensions));
        let mut destination = if level.shape.internal.index_bits() == 0 {
            Destination::surface(&level.surface(layer))
        } else {
            level.colored_with = None;
            Destination::client(&mut level.encoded, &level.shape.index_layout()?, layer)
        }
        .at(x as i64, y as i64);
        convert(source, Some(&mut transfer), &mut destination)?;
        drop(destination);
        if !transfer.discards() {
            level.compress(source.written_area(Some(&transfer)).moved(x as i64, y as i64));
        }
        Ok(())
    }
}
