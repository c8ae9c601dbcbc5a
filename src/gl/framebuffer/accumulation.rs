//! glAccum and glClearAccum (2.1 §4.2.4).

use std::sync::Arc;

use patina_image::{Accumulation, Group, Image, accumulate, return_accumulated};

use crate::gl::prelude::*;
use crate::gl::{Surface, SurfaceBuffer};

impl Context {
    pub fn clear_accum(&mut self, red: f32, green: f32, blue: f32, alpha: f32) -> GlResult {
        self.framebuffers.accumulation_clear = [red, green, blue, alpha].map(|value| value.clamp(-1.0, 1.0));
        Ok(())
    }

    /// Only a window can have one.
    fn accumulation_buffer(&self) -> GlResult<Option<Arc<Image>>> {
        match self.draw_surface.as_ref().filter(|_| self.framebuffers.draw.is_none()) {
            Some(surface) => {
                surface.before_drawing();
                Ok(surface.buffer(SurfaceBuffer::Accumulation)?)
            }
            None => Ok(None),
        }
    }

    /// The GL_ACCUM_BUFFER_BIT part of glClear.
    pub(in crate::gl) fn clear_accumulation_buffer(&mut self) -> GlResult {
        let Some(buffer) = self.accumulation_buffer()? else { return Ok(()) };
        let clear = Accumulation { keep: 0.0, add: self.framebuffers.accumulation_clear, colors: None };
        Ok(accumulate(&buffer, self.scissored(&self.draw_view()?), &clear)?)
    }

    pub fn accum(&mut self, operation: GLenum, value: f32) -> GlResult {
        require!((GL_ACCUM..=GL_ADD).contains(&operation), invalid_enum, "{} is not an operation", Enum(operation));
        let buffer =
            self.accumulation_buffer()?.ok_or_else(|| invalid_operation!("there is no accumulation buffer"))?;
        let address =
            |surface: &Option<Arc<dyn Surface>>| surface.as_ref().map(|surface| Arc::as_ptr(surface).cast::<()>());
        let is_one = self.framebuffers.read.is_none() && address(&self.draw_surface) == address(&self.read_surface);
        require!(is_one, invalid_operation, "the draw and read framebuffers differ");
        let view = self.draw_view()?;
        let area = self.scissored(&view);
        match operation {
            _ if self.is_capturing() || self.is_drawing_discarded() => {}
            GL_ADD => accumulate(&buffer, area, &Accumulation { keep: 1.0, add: [value; 4], colors: None })?,
            GL_MULT => accumulate(&buffer, area, &Accumulation { keep: value, add: [0.0; 4], colors: None })?,
            GL_RETURN => {
                for (output, plane) in &view.colors {
                    self.renderer.before_write(&plane.image);
                    return_accumulated(
                        &buffer,
                        area,
                        value,
                        self.state.color.masks[usize::from(*output)],
                        &plane.borrowed(),
                    );
                }
                self.front_changed |= self.draws_to_front();
            }
            _ => {
                let planes = self.read_planes(Group::Color)?;
                let keep = f32::from(operation == GL_ACCUM);
                let colors = Some((planes.first.borrowed(), value));
                accumulate(&buffer, area, &Accumulation { keep, add: [0.0; 4], colors })?;
            }
        }
        Ok(())
    }
}
