//! Images that pass between textures and the window system, for EGL.

use std::sync::Arc;

use patina_image::{Group, Image};

use super::level::Level;
use super::object::ImageIndex;
use super::shape::Shape;
use super::{Target, Texture};
use crate::gl::Shared;
use crate::gl::framebuffer::Plane;
use crate::gl::pixel::InternalFormat;
use crate::gl::prelude::*;

/// What an EGLImage holds. The textures and renderbuffers that are made from it share its pixels.
#[derive(Clone)]
pub struct SharedImage {
    pub(in crate::gl) plane: Plane,
    pub(in crate::gl) internal: &'static InternalFormat,
}

impl SharedImage {
    /// None if the pixels are not all that there is to the image, or there are none.
    pub(in crate::gl) fn new((plane, internal): (Plane, &'static InternalFormat)) -> Option<SharedImage> {
        let is_simple = internal.is_plain() && !plane.is_multisampled() && !plane.frame.is_empty();
        is_simple.then_some(SharedImage { plane, internal })
    }

    pub fn is_same_as(&self, other: &SharedImage) -> bool {
        self.plane.is_same_as(&other.plane)
    }
}

impl Shared {
    /// The image at a level, face and slice, if the texture has that target and such an image.
    pub fn texture_image(&self, name: GLuint, target: Target, [level, face, slice]: [usize; 3]) -> Option<SharedImage> {
        let texture = self.textures.lock().get(name).filter(|texture| texture.target == target)?.clone();
        let image = SharedImage::new(texture.plane(level, face, Some(slice))?)?;
        texture.contents.lock().slot(level, face).as_mut()?.is_shared = true;
        Some(image)
    }
}

/// A colour buffer that serves as level 0 of a texture. Dropping this takes it back.
pub struct Loan {
    texture: Arc<Texture>,
    image: Arc<Image>,
}

impl Loan {
    /// Redefining the texture ends the loan too.
    pub fn is_running(&self) -> bool {
        self.texture.contents.lock().image(0, 0).is_some_and(|level| level.image == self.image)
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        if self.is_running() {
            let mut contents = self.texture.contents.lock();
            contents.images.clear();
            contents.sampled.clear();
        }
    }
}

impl Context {
    pub(in crate::gl) fn egl_image(&self, handle: usize) -> GlResult<SharedImage> {
        (self.find_egl_image)(handle).ok_or_else(|| invalid_value!("{handle:#x} is not an EGLImage"))
    }

    /// glEGLImageTargetTexture2DOES.
    pub fn define_texture_as(&mut self, target: GLenum, handle: usize) -> GlResult {
        let target = self.texture_target(target)?;
        require!(
            matches!(target, Target::TwoD | Target::External),
            invalid_enum,
            "{} cannot be an EGLImage",
            target.name()
        );
        let SharedImage { plane: Plane { image, frame, .. }, internal } = self.egl_image(handle)?;
        let size = [frame.width, frame.height, 1];
        let is_whole = image.has_shape(internal.format.layout, size);
        require!(
            is_whole,
            invalid_operation,
            "a slice of a 3D texture, or an image with a border, cannot be a texture"
        );
        require!(internal.format.group() != Group::Stencil, invalid_operation, "a texture cannot hold stencil indices");
        let texture = self.textures.bound(target).clone();
        let mut contents = texture.contents.lock();
        contents.check_mutable()?;
        let level = Level::new(Shape::new(target, internal, size, 0), image)?;
        contents.images = vec![Some(Level { is_shared: true, ..level })];
        self.texture_changed(&mut contents);
        Ok(())
    }

    /// Replaces all images of the bound 2D texture with an 8-bit colour buffer. `format` is GL_RGB8 or GL_RGBA8.
    pub fn borrow_color_buffer(&mut self, image: Arc<Image>, format: GLenum, has_mipmaps: bool) -> GlResult<Loan> {
        let texture = self.textures.bound(Target::TwoD).clone();
        let mut contents = texture.contents.lock();
        contents.check_mutable()?;
        let internal = InternalFormat::find(self, format).unwrap_or(InternalFormat::RGBA);
        let shape = Shape::new(Target::TwoD, internal, [image.width(), image.height(), 1], 0);
        contents.images = vec![Some(Level { is_shared: true, ..Level::new(shape, image.clone())? })];
        self.texture_changed(&mut contents);
        if has_mipmaps {
            self.update_mipmaps(&mut contents, ImageIndex::FIRST)?;
        }
        drop(contents);
        Ok(Loan { texture, image })
    }
}
