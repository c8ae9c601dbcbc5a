//! glGetFramebufferAttachmentParameter, for an object or the window (ARB_framebuffer_object §6.1.3).

use patina_image::Format;

use super::object::{Access, Attached, STENCIL};
use super::view::window_format;
use crate::gl::pixel::Component;
use crate::gl::prelude::*;
use crate::gl::texture::Target;

/// The answer to a query about a buffer's format, where `bits` gives the size of each component.
fn format_value(
    gl: &Context,
    name: GLenum,
    format: Option<Format>,
    bits: impl Fn(Component) -> u32,
) -> GlResult<Value> {
    Ok(match name {
        GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE..=GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE => {
            bits(Component::BUFFERS[(name - GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE) as usize]).into()
        }
        GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE => match format.map_or(GL_NONE, Component::kind) {
            // GL_INDEX went with colour indices.
            GL_INDEX if !gl.has(COMPATIBILITY) => GL_UNSIGNED_INT.into(),
            kind => kind.into(),
        },
        GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING if format.is_some_and(|format| format.srgb) => GL_SRGB.into(),
        GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING => GL_LINEAR.into(),
        _ => return Err(invalid_enum!("{} is not a parameter of this attachment", Enum(name))),
    })
}

fn empty_value(name: GLenum) -> GlResult<Value> {
    let is_allowed = matches!(name, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE | GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME);
    require!(is_allowed, invalid_operation, "an empty attachment has no {}", Enum(name));
    Ok(GL_NONE.into())
}

impl Context {
    pub fn attachment_value(&self, which: Which, point: GLenum, name: GLenum) -> GlResult<Value> {
        self.require_known(name)?;
        let Some(object) = self.framebuffer(which)? else {
            let access = if let Which::Bound(GL_READ_FRAMEBUFFER) = which { Access::Read } else { Access::Draw };
            return self.window_attachment_value(access, point, name);
        };
        let points = self.attachment_points(point)?;
        let attachments = object.attachments.lock();
        let [first, last] = [points.start, points.end - 1].map(|index| attachments[index].as_ref());
        let is_one = first.map(Attached::identity) == last.map(Attached::identity);
        require!(is_one, invalid_operation, "the depth and stencil attachments differ");
        let Some(attached) = first else { return empty_value(name) };
        Ok(match (name, attached) {
            (GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, _) => attached.identity().0.into(),
            (GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, _) => attached.identity().1.into(),
            (GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL, &Attached::Texture { level, .. }) => level.into(),
            (GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER, &Attached::Texture { slice, .. }) => slice.unwrap_or(0).into(),
            (GL_FRAMEBUFFER_ATTACHMENT_LAYERED, Attached::Texture { slice, .. }) if self.has(V3_2) => {
                slice.is_none().into()
            }
            (GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE, Attached::Texture { texture, face, .. }) => {
                if texture.target == Target::Cube { GL_TEXTURE_CUBE_MAP_POSITIVE_X + *face as GLenum } else { 0 }.into()
            }
            (GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE, _) if points.len() == 2 => {
                return Err(invalid_operation!("depth and stencil have different types"));
            }
            _ => {
                let format = attached.plane().map(|(plane, _)| plane.format);
                let seen = format.map(|format| if points.start == STENCIL { Format::STENCIL } else { format });
                format_value(self, name, seen, |component| format.map_or(0, |format| component.buffer_bits(format)))?
            }
        })
    }

    fn window_attachment_value(&self, access: Access, point: GLenum, name: GLenum) -> GlResult<Value> {
        require!(self.has(ARB_FRAMEBUFFER_OBJECT), invalid_operation, "no framebuffer object is bound");
        self.require_known(point)?;
        let config = self.window_config(access);
        let (exists, format) = match point {
            GL_BACK if self.has(ES) => (true, window_format(&config)),
            GL_FRONT_LEFT => (true, window_format(&config)),
            // To a double-buffered context, the one buffer of an EGL pbuffer is also the back buffer.
            GL_BACK_LEFT => (config.double_buffered || self.config.double_buffered, window_format(&config)),
            GL_FRONT_RIGHT => (config.stereo, window_format(&config)),
            GL_BACK_RIGHT => (config.stereo && config.double_buffered, window_format(&config)),
            GL_AUX0..=GL_AUX3 => (config.has_aux_buffers, window_format(&config)),
            GL_DEPTH => (config.depth_bits != 0, Format::DEPTH),
            GL_STENCIL => (config.stencil_bits != 0, Format::STENCIL),
            _ => return Err(invalid_enum!("{} is not a buffer of a window", Enum(point))),
        };
        match name {
            _ if !exists || self.surface(access).is_none() => empty_value(name),
            GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => Ok(GL_FRAMEBUFFER_DEFAULT.into()),
            _ => format_value(self, name, Some(format), |component| {
                if component.bits(format) == 0 { 0 } else { component.window_bits(&config) }
            }),
        }
    }
}
