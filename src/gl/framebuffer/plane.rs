//! Single buffers of a framebuffer, and reading from them.

use std::sync::Arc;

use patina_image::{Area, Format, Image, PlaneRef, Source};
use patina_render::{Attachment, Stacking};

use crate::gl::prelude::*;

/// A `PlaneRef` that keeps its image alive.
#[derive(Clone)]
pub struct Plane {
    pub image: Arc<Image>,
    pub format: Format,
    pub layer: usize,
    pub frame: Area,
    /// For a whole array, cube or volume: how its layers lie, and their number. The plane itself is the first.
    pub layers: Option<(Stacking, usize)>,
}

impl Plane {
    pub(super) fn whole(image: Arc<Image>, format: Format) -> Plane {
        let frame = PlaneRef::whole(&image, format).frame;
        Plane { image, format, layer: 0, frame, layers: None }
    }

    pub fn borrowed(&self) -> PlaneRef<'_> {
        let Plane { format, layer, frame, .. } = *self;
        PlaneRef { image: &self.image, format, layer, frame }
    }

    pub fn is_multisampled(&self) -> bool {
        self.image.samples() > 1
    }

    pub(in crate::gl) fn is_same_as(&self, other: &Plane) -> bool {
        self.image == other.image && self.layer == other.layer && self.frame == other.frame
    }

    /// `srgb` is the state of GL_FRAMEBUFFER_SRGB.
    pub(super) fn into_attachment(self, srgb: bool) -> Attachment {
        Attachment {
            image: self.image,
            layer: self.layer,
            origin: [self.frame.x as usize, self.frame.y as usize],
            stacking: self.layers.map_or(Stacking::Layers, |(stacking, _)| stacking),
            format: Format { srgb: srgb && self.format.srgb, ..self.format },
        }
    }
}

/// The buffer that holds one kind of pixel; or two, for depth and stencil in separate images.
pub struct ReadPlanes {
    pub(super) first: Plane,
    pub(super) second: Option<Plane>,
}

impl ReadPlanes {
    fn iter(&self) -> impl Iterator<Item = &Plane> {
        std::iter::once(&self.first).chain(&self.second)
    }

    pub fn format(&self) -> Format {
        self.first.format
    }

    pub fn bounds(&self) -> Area {
        self.iter().map(|plane| plane.borrowed().bounds()).reduce(Area::intersect).unwrap_or_default()
    }

    pub fn contain(&self, area: Area) -> bool {
        self.bounds().intersect(area) == area
    }

    pub fn has_image(&self, image: &Image) -> bool {
        self.iter().any(|plane| *plane.image == *image)
    }

    /// Passes an area of each buffer to `take`, with samples resolved. `is_written` says that `take` writes to one.
    pub fn read(&self, area: Area, is_written: bool, take: &mut dyn FnMut(&Source) -> GlResult) -> GlResult {
        for plane in self.iter() {
            let mut spare = None;
            let bounds = self.bounds();
            let part = PlaneRef { frame: bounds.moved(plane.frame.x, plane.frame.y), ..plane.borrowed() };
            take(&Source::resolved(&part, area, is_written, &mut spare)?.for_query())?;
        }
        Ok(())
    }
}

impl Context {
    /// Waits until queued drawing has left its pixels in the buffers.
    pub(in crate::gl) fn wait_for_planes(&mut self, planes: &ReadPlanes) {
        planes.iter().for_each(|plane| self.renderer.before_read(&plane.image));
    }
}
