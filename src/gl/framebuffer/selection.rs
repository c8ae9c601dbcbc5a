//! The choice of colour buffers: glDrawBuffer, glDrawBuffers and glReadBuffer (2.1 §4.2.1, §4.3.2).

use patina_render::MAX_DRAW_BUFFERS;

use super::FRAMEBUFFER_OBJECTS;
use super::object::{Access, Binding, Selection, color_attachment, padded};
use crate::gl::prelude::*;
use crate::gl::{Config, SurfaceBuffer};

/// Sets of colour buffers have a bit for each `SurfaceBuffer`, and above those one for each colour attachment.
type Buffers = u64;
const FRONT: Buffers = bit(SurfaceBuffer::Front);
const BACK: Buffers = bit(SurfaceBuffer::Back);
const FRONT_RIGHT: Buffers = bit(SurfaceBuffer::FrontRight);
const BACK_RIGHT: Buffers = bit(SurfaceBuffer::BackRight);
const FIRST_ATTACHMENT: Buffers = 1 << SurfaceBuffer::ALL.len();

const fn bit(buffer: SurfaceBuffer) -> Buffers {
    1 << buffer as u32
}

fn buffers_of(config: &Config) -> Buffers {
    SurfaceBuffer::ALL.into_iter().filter(|&buffer| config.has(buffer)).map(bit).sum()
}

/// The buffers of a surface that a name stands for. The first is the one to read.
pub fn surface_buffers(name: GLenum, config: &Config) -> impl Iterator<Item = SurfaceBuffer> + use<> {
    let mut named = window_buffers(name).unwrap_or(0);
    // A single-buffered surface, such as a pixmap, stands in for both buffers. Each front bit is below its back one.
    if !config.double_buffered {
        named |= (named & (BACK | BACK_RIGHT)) >> 1;
    }
    let existing = named & buffers_of(config);
    SurfaceBuffer::ALL.into_iter().filter(move |&buffer| existing & bit(buffer) != 0)
}

fn window_buffers(name: GLenum) -> Option<Buffers> {
    Some(match name {
        GL_NONE => 0,
        GL_FRONT_LEFT => FRONT,
        GL_BACK_LEFT => BACK,
        GL_FRONT_RIGHT => FRONT_RIGHT,
        GL_BACK_RIGHT => BACK_RIGHT,
        GL_FRONT => FRONT | FRONT_RIGHT,
        GL_BACK => BACK | BACK_RIGHT,
        GL_LEFT => FRONT | BACK,
        GL_RIGHT => FRONT_RIGHT | BACK_RIGHT,
        GL_FRONT_AND_BACK => FRONT | BACK | FRONT_RIGHT | BACK_RIGHT,
        GL_AUX0..=GL_AUX3 => bit(SurfaceBuffer::Aux0) << (name - GL_AUX0),
        _ => return None,
    })
}

impl Context {
    pub(super) fn window_config(&self, access: Access) -> Config {
        self.surface(access).map_or(self.config, |surface| surface.config())
    }

    pub(super) fn selection(&self, framebuffer: &Binding) -> Selection {
        framebuffer.as_ref().map_or(self.framebuffers.window, |object| *object.selection.lock())
    }

    fn change_selection(&mut self, framebuffer: &Binding, change: impl FnOnce(&mut Selection)) {
        match framebuffer {
            Some(object) => change(&mut object.selection.lock()),
            None => change(&mut self.framebuffers.window),
        }
    }

    fn named_buffers(&self, name: GLenum) -> GlResult<Buffers> {
        let attachment = color_attachment(name).filter(|_| self.has(FRAMEBUFFER_OBJECTS));
        let buffers = window_buffers(name).or(attachment.map(|index| FIRST_ATTACHMENT << index));
        buffers.ok_or_else(|| invalid_enum!("{} is not a colour buffer", Enum(name)))
    }

    /// Checks that the name is GL_NONE, or that the framebuffer can have one of its buffers.
    fn check_buffer(&self, framebuffer: &Binding, access: Access, name: GLenum) -> GlResult {
        let existing = match framebuffer {
            Some(_) => FIRST_ATTACHMENT * ((1 << MAX_DRAW_BUFFERS) - 1),
            None if self.has(ES) => BACK,
            None if self.config.double_buffered => {
                buffers_of(&Config { double_buffered: true, ..self.window_config(access) })
            }
            None => buffers_of(&self.window_config(access)),
        };
        let exists = self.named_buffers(name)? & existing != 0;
        require!(exists || name == GL_NONE, invalid_operation, "this framebuffer has no buffer {}", Enum(name));
        Ok(())
    }

    /// Sets draw buffers whose number and combination are known to be allowed.
    pub(super) fn set_draw_buffers(&mut self, framebuffer: &Binding, names: &[GLenum]) -> GlResult {
        names.iter().try_for_each(|&name| self.check_buffer(framebuffer, Access::Draw, name))?;
        if self.selection(framebuffer).draw != padded(names) {
            self.change_selection(framebuffer, |selection| selection.draw = padded(names));
            self.dirty |= Dirty::TARGET;
        }
        Ok(())
    }

    pub(super) fn set_read_buffer(&mut self, framebuffer: &Binding, name: GLenum) -> GlResult {
        if self.has(ES) {
            self.check_es_read_buffer(name)?;
        }
        self.check_buffer(framebuffer, Access::Read, name)?;
        self.change_selection(framebuffer, |selection| selection.read = name);
        Ok(())
    }

    pub fn draw_buffer(&mut self, name: GLenum) -> GlResult {
        self.set_draw_buffers(&self.framebuffers.draw.clone(), &[name])
    }

    pub fn named_framebuffer_draw_buffer(&mut self, framebuffer: GLuint, name: GLenum) -> GlResult {
        self.set_draw_buffers(&self.framebuffer(Which::Named(framebuffer))?, &[name])
    }

    pub fn select_draw_buffers(&mut self, which: Which, names: &[GLenum]) -> GlResult {
        let framebuffer = self.framebuffer(which)?;
        let mut used = 0;
        if self.has(ES) {
            self.check_es_draw_buffers(framebuffer.is_none(), names)?;
            return self.set_draw_buffers(&framebuffer, names);
        }
        for &name in names {
            let buffers = self.named_buffers(name)?;
            require!(buffers.count_ones() <= 1, invalid_enum, "{} names several buffers", Enum(name));
            require!(used & buffers == 0, invalid_operation, "{} is named twice", Enum(name));
            used |= buffers;
        }
        self.set_draw_buffers(&framebuffer, names)
    }

    pub fn read_buffer(&mut self, name: GLenum) -> GlResult {
        self.set_read_buffer(&self.framebuffers.read.clone(), name)
    }

    pub fn named_framebuffer_read_buffer(&mut self, framebuffer: GLuint, name: GLenum) -> GlResult {
        self.set_read_buffer(&self.framebuffer(Which::Named(framebuffer))?, name)
    }

    /// Whether drawing to this framebuffer changes the draw surface's front buffer.
    pub(super) fn reaches_front(&self, framebuffer: &Binding) -> bool {
        let visible = if self.window_config(Access::Draw).double_buffered { FRONT } else { FRONT | BACK };
        let names = self.framebuffers.window.names(Access::Draw);
        framebuffer.is_none() && names.iter().any(|&name| window_buffers(name).is_some_and(|bits| bits & visible != 0))
    }

    /// Whether drawing changes the draw surface's front buffer.
    pub(in crate::gl) fn draws_to_front(&self) -> bool {
        self.reaches_front(&self.framebuffers.draw)
    }
}
