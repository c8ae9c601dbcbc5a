//! Framebuffers and renderbuffers by name, for GL_EXT_direct_state_access.

use crate::gl::Selector;
use crate::gl::direct::Work;
use crate::gl::prelude::*;

impl Context {
    /// Runs a command while this framebuffer is bound for drawing and for reading.
    pub(in crate::gl) fn with_framebuffer(&mut self, name: GLuint, work: Work) -> GlResult {
        let before = [self.framebuffers.draw.clone(), self.framebuffers.read.clone()];
        self.bind_framebuffer(GL_FRAMEBUFFER, name)?;
        let outcome = work(self);
        [self.framebuffers.draw, self.framebuffers.read] = before;
        outcome
    }

    /// Runs a command while this renderbuffer is bound.
    pub(in crate::gl) fn with_renderbuffer(&mut self, name: GLuint, work: Work) -> GlResult {
        let before = self.framebuffers.renderbuffer.clone();
        self.bind_renderbuffer(GL_RENDERBUFFER, name)?;
        let outcome = work(self);
        self.framebuffers.renderbuffer = before;
        outcome
    }

    /// glGetFramebufferParameterivEXT.
    pub fn named_framebuffer_value(&mut self, framebuffer: GLuint, name: GLenum) -> GlResult<Value> {
        self.under(Selector::Framebuffer(framebuffer), |gl| match name {
            GL_DRAW_BUFFER | GL_READ_BUFFER | GL_DRAW_BUFFER0..=GL_DRAW_BUFFER15 => gl.state_value(name),
            _ => Err(invalid_enum!("{} is not a parameter of a framebuffer", Enum(name))),
        })
    }
}
