//! glClearNamedFramebuffer: clearing one buffer of any framebuffer to a given value (4.5 §17.4.3.1).

use patina_render::{Clear, MAX_DRAW_BUFFERS};

use super::object::Role;
use crate::gl::clamp_unit;
use crate::gl::prelude::*;
use crate::gl::texture::Which;

impl Context {
    /// `T` is `f32`, `GLint` or `GLuint`. Integer colours are for integer buffers, of which there are none.
    pub fn clear_one_buffer<T: Number>(
        &mut self,
        framebuffer: GLuint,
        buffer: GLenum,
        output: GLint,
        values: [T; 4],
    ) -> GlResult {
        let (mut clear, is_signed) = (self.clear_settings(), T::from_f64(-1.0).to_f64() < 0.0);
        match buffer {
            GL_COLOR => {
                clear.color = T::IS_FLOAT.then(|| values.map(T::to_f32));
                clear.only_output = Some(output as u8);
            }
            GL_DEPTH if T::IS_FLOAT => clear.depth = Some(values[0].to_f32()),
            GL_STENCIL if !T::IS_FLOAT && is_signed => clear.stencil = Some(values[0].to_i32() as u8),
            _ => return Err(invalid_enum!("this command cannot clear {}", Enum(buffer))),
        }
        self.clear_named(framebuffer, output, clear)
    }

    pub fn clear_named_framebuffer_fi(
        &mut self,
        framebuffer: GLuint,
        buffer: GLenum,
        output: GLint,
        depth: f32,
        stencil: GLint,
    ) -> GlResult {
        require!(buffer == GL_DEPTH_STENCIL, invalid_enum, "the buffer {} is not GL_DEPTH_STENCIL", Enum(buffer));
        let clear = Clear { depth: Some(depth), stencil: Some(stencil as u8), ..self.clear_settings() };
        self.clear_named(framebuffer, output, clear)
    }

    fn clear_named(&mut self, name: GLuint, output: GLint, clear: Clear) -> GlResult {
        let framebuffer = self.framebuffer(Which::Named(name))?;
        let outputs = if clear.only_output.is_some() { MAX_DRAW_BUFFERS } else { 1 };
        require!((output as usize) < outputs, invalid_value, "there is no draw buffer {output} of this kind");
        let target = self.target_of(self.view(&framebuffer, Role::Draw)?)?;
        if self.is_capturing() {
            return Ok(());
        }
        self.renderer.set_target(target);
        self.renderer.clear(&Clear { depth: clear.depth.filter(|_| self.state.depth.mask).map(clamp_unit), ..clear });
        self.front_changed |= self.reaches_front(&framebuffer);
        self.changed(Dirty::TARGET)
    }
}
