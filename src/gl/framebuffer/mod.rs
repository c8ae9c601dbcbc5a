//! Framebuffers: the window's buffers, framebuffer objects, and the accumulation buffer.
//!
//! An object holds what is attached, and no images, since a texture may get another image at any time. A `View` has the
//! images that the window or an object offers now, each as a `Plane`. Making one checks completeness, and it is used
//! for one command only. The renderer's target is made of a view, and lasts until `Dirty::TARGET` is set.

mod accumulation;
mod attachment;
mod attachment_query;
mod blit;
mod clear;
mod completeness;
mod direct;
mod invalidate;
mod object;
mod plane;
mod renderbuffer;
mod selection;
mod state;
mod view;

use std::sync::Arc;

use parking_lot::Mutex;
pub(super) use plane::{Plane, ReadPlanes};
pub use state::{FramebufferState, Saved};
pub(super) use state::{capability, query, restore, save};

use super::prelude::*;
use super::texture::SharedImage;
use super::{Label, NameTable};

const FRAMEBUFFER_OBJECTS: Features = ARB_FRAMEBUFFER_OBJECT.or(EXT_FRAMEBUFFER_OBJECT);
/// Separate bindings for drawing and for reading.
const TWO_BINDINGS: Features = ARB_FRAMEBUFFER_OBJECT.or(EXT_FRAMEBUFFER_BLIT);

#[derive(Default)]
pub struct SharedFramebuffers {
    framebuffers: Mutex<NameTable<Arc<object::Framebuffer>>>,
    renderbuffers: Mutex<NameTable<Arc<renderbuffer::Renderbuffer>>>,
}

/// The label of the object of kind GL_FRAMEBUFFER or GL_RENDERBUFFER, if there is such an object.
pub(super) fn with_label(gl: &Context, kind: GLenum, name: GLuint, visit: &mut dyn FnMut(&Label)) -> Option<()> {
    let SharedFramebuffers { framebuffers, renderbuffers } = &gl.shared.framebuffers;
    match kind {
        GL_FRAMEBUFFER => framebuffers.lock().get(name).map(|object| visit(&object.label)),
        _ => renderbuffers.lock().get(name).map(|object| visit(&object.label)),
    }
}

impl super::Shared {
    /// The image that EGL can name. None if it is multisampled.
    pub fn renderbuffer_image(&self, name: GLuint) -> Option<SharedImage> {
        let renderbuffer = self.framebuffers.renderbuffers.lock().get(name)?.clone();
        renderbuffer.storage.lock().clone().and_then(SharedImage::new)
    }
}
