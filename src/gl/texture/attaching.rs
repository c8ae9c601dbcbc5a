//! A texture as a framebuffer sees it.

use std::sync::Arc;

use patina_image::Area;
use patina_render::{CUBE_FACES, Stacking};

use super::level::Level;
use super::{Target, Texture};
use crate::gl::framebuffer::Plane;
use crate::gl::pixel::InternalFormat;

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
