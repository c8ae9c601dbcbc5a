//! Images that pass between textures and the window system, for EGL.

use std::sync::Arc;

use patina_image::Image;

use super::level::Level;
use super::shape::Shape;
use super::{Target, Texture};
use crate::gl::Shared;
use crate::gl::pixel::InternalFormat;
use crate::gl::prelude::*;

impl Shared {
    /// The image at a level, face and slice, if the texture has that target and such an image.
    pub fn texture_image(&self, name: GLuint, target: Target, [level, face, slice]: [usize; 3]) -> Option<Arc<Image>> {
        let texture = self.textures.lock().get(name).filter(|texture| texture.target == target)?.clone();
        Some(texture.plane(level, face, Some(slice))?.0.image)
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
    /// Replaces all images of the bound 2D texture with an 8-bit colour buffer. `format` is GL_RGB8 or GL_RGBA8.
    pub fn borrow_color_buffer(&mut self, image: Arc<Image>, format: GLenum, has_mipmaps: bool) -> GlResult<Loan> {
        let texture = self.textures.bound(Target::TwoD).clone();
        let mut contents = texture.contents.lock();
        require!(contents.immutable_levels.is_none(), invalid_operation, "the texture is immutable");
        let internal = InternalFormat::find(self, format).unwrap_or(InternalFormat::RGBA);
        let shape = Shape::new(Target::TwoD, internal, [image.width(), image.height(), 1], 0);
        contents.images = vec![Some(Level::new(shape, image.clone())?)];
        self.texture_changed(&mut contents);
        if has_mipmaps {
            self.update_mipmaps(&mut contents, (0, 0))?;
        }
        drop(contents);
        Ok(Loan { texture, image })
    }
}
