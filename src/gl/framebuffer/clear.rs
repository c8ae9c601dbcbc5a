//! glClearBuffer and glClearNamedFramebuffer: clearing one buffer to a given value (3.3 §4.2.3).

use patina_image::clamp_unit;
use patina_render::{Clear, MAX_DRAW_BUFFERS};

use super::object::Access;
use crate::gl::prelude::*;

impl Context {
    /// `T` is `f32`, `GLint` or `GLuint`. A colour buffer takes the values' bits, so their type must be its own.
    pub fn clear_one_buffer<T: Number>(
        &mut self,
        which: Which,
        buffer: GLenum,
        output: GLint,
        values: [T; 4],
    ) -> GlResult {
        let is_signed = T::from_f64(-1.0).to_f64() < 0.0;
        let mut clear = self.clear_settings();
        match buffer {
            GL_COLOR => {
                clear.color = Some(bytemuck::cast(values));
                clear.only_output = Some(output as u8);
            }
            GL_DEPTH if T::IS_FLOAT => clear.depth = Some(values[0].to_f32()),
            GL_STENCIL if !T::IS_FLOAT && is_signed => clear.stencil = Some(values[0].to_i32() as u8),
            _ => return Err(invalid_enum!("this command cannot clear {}", Enum(buffer))),
        }
        self.clear_buffers(which, output, clear)
    }

    pub fn clear_buffer_fi(&mut self, buffer: GLenum, output: GLint, depth: f32, stencil: GLint) -> GlResult {
        self.clear_depth_and_stencil(Which::Bound(GL_FRAMEBUFFER), buffer, output, depth, stencil)
    }

    pub fn clear_named_framebuffer_fi(
        &mut self,
        framebuffer: GLuint,
        buffer: GLenum,
        output: GLint,
        depth: f32,
        stencil: GLint,
    ) -> GlResult {
        self.clear_depth_and_stencil(Which::Named(framebuffer), buffer, output, depth, stencil)
    }

    fn clear_depth_and_stencil(
        &mut self,
        which: Which,
        buffer: GLenum,
        output: GLint,
        depth: f32,
        stencil: GLint,
    ) -> GlResult {
        require!(buffer == GL_DEPTH_STENCIL, invalid_enum, "the buffer {} is not GL_DEPTH_STENCIL", Enum(buffer));
        let clear = Clear { depth: Some(depth), stencil: Some(stencil as u8), ..self.clear_settings() };
        self.clear_buffers(which, output, clear)
    }

    fn clear_buffers(&mut self, which: Which, output: GLint, clear: Clear) -> GlResult {
        let framebuffer = self.framebuffer(which)?;
        let outputs = if clear.only_output.is_some() { MAX_DRAW_BUFFERS } else { 1 };
        require!((output as usize) < outputs, invalid_value, "there is no draw buffer {output} of this kind");
        if let Which::Bound(_) = which {
            self.prepare_target()?;
        } else {
            let target = self.target_of(self.view(&framebuffer, Access::Draw)?)?;
            self.renderer.set_target(target);
            self.front_changed |= self.reaches_front(&framebuffer);
            self.dirty |= Dirty::TARGET;
        }
        if !self.is_capturing() && !self.is_drawing_discarded() {
            self.renderer
                .clear(&Clear { depth: clear.depth.filter(|_| self.state.depth.mask).map(clamp_unit), ..clear });
        }
        Ok(())
    }
}
