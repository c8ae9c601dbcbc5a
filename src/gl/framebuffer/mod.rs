//! Framebuffers: the window's buffers, framebuffer objects, and the accumulation buffer.

use super::prelude::*;
use super::{Config, Label, SurfaceBuffer};
use crate::image::BaseFormat;
use crate::render::{Attachment, Target};

#[derive(Default)]
pub struct SharedFramebuffers {}

pub struct FramebufferState {}

impl FramebufferState {
    pub fn new(_config: &Config) -> FramebufferState {
        FramebufferState {}
    }

    /// Whether drawing changes the draw surface's front buffer. Asked after `draw_target`.
    pub(super) fn draws_to_front(&self) -> bool {
        true
    }
}

impl Context {
    /// The images to draw to, or GL_INVALID_FRAMEBUFFER_OPERATION. Asked before a draw or clear when `Dirty::TARGET`
    /// is set or the draw surface's generation has changed.
    pub(super) fn draw_target(&mut self) -> GlResult<Target> {
        let surface =
            self.draw_surface.as_ref().ok_or_else(|| invalid_framebuffer_operation!("there is no surface"))?;
        let (config, [width, height]) = (surface.config(), surface.size());
        let color = surface.buffer(if config.double_buffered { SurfaceBuffer::Back } else { SurfaceBuffer::Front })?;
        let depth_stencil = surface.buffer(SurfaceBuffer::DepthStencil)?;
        let depth_stencil = depth_stencil.map(|image| Attachment::whole(image, BaseFormat::DepthStencil));
        Ok(Target {
            width,
            height,
            multisampled: config.multisampled,
            colors: color.into_iter().map(|image| (0, Attachment::whole(image, BaseFormat::Rgba))).collect(),
            depth: depth_stencil.clone().filter(|_| config.depth_bits != 0),
            stencil: depth_stencil.filter(|_| config.stencil_bits != 0),
            color_index: config.index_bits != 0,
        })
    }

    /// The context has been given other surfaces, or none.
    pub(super) fn surfaces_changed(&mut self) {}

    /// The GL_ACCUM_BUFFER_BIT part of glClear.
    pub(super) fn clear_accumulation_buffer(&mut self) -> GlResult {
        Ok(())
    }
}

/// This area's part of glGet. Write it with `state_table!`.
pub(super) fn query(_gl: &Context, _name: GLenum) -> Option<Value> {
    None
}

/// This area's part of glEnable, glIsEnabled and glGet. Write it with `capability_table!`.
pub(super) fn capability(_gl: &mut Context, _name: GLenum) -> Option<(&mut bool, Dirty)> {
    None
}

/// This area's part of an entry of the attribute stack.
pub struct Saved {}

/// Saves what `mask` names, GL_ENABLE_BIT included.
pub(super) fn save(_gl: &Context, _mask: GLbitfield) -> Saved {
    Saved {}
}

/// Restores it, possibly into another context. The caller marks everything dirty.
pub(super) fn restore(_gl: &mut Context, _saved: Saved) {}

/// The label of the object of kind GL_FRAMEBUFFER or GL_RENDERBUFFER, if there is such an object.
pub(super) fn with_label(_gl: &Context, _kind: GLenum, _name: GLuint, _visit: &mut dyn FnMut(&Label)) -> Option<()> {
    None
}
