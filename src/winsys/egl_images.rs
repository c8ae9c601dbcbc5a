//! The EGLImages of all displays. They are in one table, because any context can take one, and is not told whose it is.

use super::arguments::Handle;
use super::global::Handles;
use crate::gl::texture::SharedImage;

pub struct EglImage {
    pub display: Handle,
    pub pixels: SharedImage,
}

pub static IMAGES: Handles<EglImage> = Handles::new();

pub fn find(handle: Handle) -> Option<SharedImage> {
    IMAGES.get(handle).map(|image| image.pixels.clone())
}
