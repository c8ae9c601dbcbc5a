//! glInvalidateFramebuffer (ARB_invalidate_subdata). Keeping the pixels is allowed, and costs nothing in software.

use crate::gl::pixel::length;
use crate::gl::prelude::*;

impl Context {
    pub fn invalidate_attachments(
        &mut self,
        which: Which,
        points: &[GLenum],
        [width, height]: [GLsizei; 2],
    ) -> GlResult {
        let framebuffer = self.framebuffer(which)?;
        length(width.min(height))?;
        for &point in points {
            if framebuffer.is_some() {
                self.attachment_points(point)?;
                continue;
            }
            let is_buffer = match point {
                GL_COLOR | GL_DEPTH | GL_STENCIL => true,
                GL_FRONT_LEFT..=GL_BACK_RIGHT => !self.has(ES),
                GL_ACCUM | GL_AUX0..=GL_AUX3 => self.has(COMPATIBILITY),
                _ => false,
            };
            require!(is_buffer, invalid_enum, "{} is not a buffer of a window", Enum(point));
        }
        Ok(())
    }
}
