//! The labels of objects (GL_KHR_debug).

use crate::gl::prelude::*;
use crate::gl::{Label, framebuffer, program, texture};

/// With the terminator.
pub const MAX_LABEL_LENGTH: usize = 256;

#[derive(Clone, Copy)]
pub enum Labelled {
    /// A kind of object, and a name.
    Named(GLenum, GLuint),
    /// A `GLsync` as a number.
    Fence(usize),
}

impl Context {
    fn visit_label(&mut self, object: Labelled, visit: &mut dyn FnMut(&Label)) -> GlResult {
        let (kind, name) = match object {
            Labelled::Named(kind, name) => (kind, name),
            Labelled::Fence(handle) => {
                let name = self.fence_name(handle)?;
                self.shared.syncs.lock().get(name).inspect(|fence| visit(&fence.label));
                return Ok(());
            }
        };
        let found = match kind {
            GL_BUFFER => self.named_buffer(name).ok().map(|buffer| visit(&buffer.label)),
            GL_DISPLAY_LIST if self.has(COMPATIBILITY) => {
                self.shared.lists.lock().get_or_create(name).map(|list| visit(&list.label))
            }
            GL_QUERY => self.queries.objects.get(name).map(|query| visit(&query.label)),
            GL_VERTEX_ARRAY => self.arrays.object(name).ok().filter(|_| name != 0).map(|object| visit(&object.label)),
            GL_TRANSFORM_FEEDBACK if self.has(ARB_TRANSFORM_FEEDBACK2) => {
                self.transform_feedback.object(name).ok().map(|object| visit(&object.label))
            }
            GL_TEXTURE | GL_SAMPLER => texture::with_label(self, kind, name, visit),
            GL_FRAMEBUFFER | GL_RENDERBUFFER => framebuffer::with_label(self, kind, name, visit),
            GL_SHADER | GL_PROGRAM | GL_PROGRAM_PIPELINE => program::with_label(self, kind, name, visit),
            _ => return Err(invalid_enum!("{} is not a kind of object", Enum(kind))),
        };
        found.ok_or_else(|| invalid_value!("{name} is not an object of kind {}", Enum(kind)))
    }

    pub fn set_label(&mut self, object: Labelled, text: &[u8]) -> GlResult {
        require!(text.len() < MAX_LABEL_LENGTH, invalid_value, "the label has {MAX_LABEL_LENGTH} bytes or more");
        self.visit_label(object, &mut |label| *label.0.lock() = text.into())
    }

    pub fn label(&mut self, object: Labelled) -> GlResult<Vec<u8>> {
        let mut text = Vec::new();
        self.visit_label(object, &mut |label| text.clone_from(&label.0.lock()))?;
        Ok(text)
    }
}
