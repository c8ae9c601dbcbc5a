//! Framebuffer objects, what they hold, their names and their binding (ARB_framebuffer_object §4.4.1).

use std::sync::Arc;

use parking_lot::Mutex;
use patina_render::MAX_DRAW_BUFFERS;

use super::renderbuffer::Renderbuffer;
use super::{Plane, TWO_BINDINGS};
use crate::gl::Label;
use crate::gl::pixel::InternalFormat;
use crate::gl::prelude::*;
use crate::gl::texture::{Target, Texture};

/// What a framebuffer is bound for.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Draw,
    Read,
}

const TARGETS: &[Named<Access>] = &[
    (GL_FRAMEBUFFER, Access::Draw, V1_0),
    (GL_DRAW_FRAMEBUFFER, Access::Draw, TWO_BINDINGS),
    (GL_READ_FRAMEBUFFER, Access::Read, TWO_BINDINGS),
];

/// The attachment points are the colour ones, and then these two.
pub const DEPTH: usize = MAX_DRAW_BUFFERS;
pub const STENCIL: usize = DEPTH + 1;
pub const POINTS: usize = STENCIL + 1;

#[derive(Clone)]
pub enum Attached {
    Renderbuffer(Arc<Renderbuffer>),
    /// Without a slice, all the level's layers or faces.
    Texture {
        texture: Arc<Texture>,
        level: usize,
        face: usize,
        slice: Option<usize>,
    },
}

impl Attached {
    /// None if the object has no such image.
    pub fn plane(&self) -> Option<(Plane, &'static InternalFormat)> {
        match self {
            Attached::Renderbuffer(object) => object.storage.lock().clone(),
            Attached::Texture { texture, level, face, slice } => texture.plane(*level, *face, *slice),
        }
    }

    /// The texture's target, if all its layers are attached.
    pub fn layered_target(&self) -> Option<Target> {
        if let Attached::Texture { texture, slice: None, .. } = self { Some(texture.target) } else { None }
    }

    /// All images have the same sample locations, but a texture remembers whether the program asked for that.
    pub fn has_fixed_samples(&self) -> bool {
        if let Attached::Texture { texture, .. } = self { texture.has_fixed_samples() } else { true }
    }

    /// The kind of object, and its name.
    pub fn identity(&self) -> (GLenum, GLuint) {
        match self {
            Attached::Renderbuffer(object) => (GL_RENDERBUFFER, object.name),
            Attached::Texture { texture, .. } => (GL_TEXTURE, texture.name),
        }
    }
}

/// The number of a GL_COLOR_ATTACHMENTi, which may be past the last attachment point.
pub fn color_attachment(name: GLenum) -> Option<usize> {
    (GL_COLOR_ATTACHMENT0..=GL_COLOR_ATTACHMENT31).contains(&name).then(|| (name - GL_COLOR_ATTACHMENT0) as usize)
}

/// The colour buffers that a framebuffer draws to and reads from.
#[derive(Clone, Copy, PartialEq)]
pub struct Selection {
    pub draw: [GLenum; MAX_DRAW_BUFFERS],
    pub read: GLenum,
}

impl Selection {
    pub fn only(name: GLenum) -> Selection {
        Selection { draw: padded(&[name]), read: name }
    }

    /// Without any GL_NONE at the end.
    pub fn names(&self, access: Access) -> &[GLenum] {
        let names = if access == Access::Draw { &self.draw[..] } else { std::slice::from_ref(&self.read) };
        &names[..names.iter().rposition(|&name| name != GL_NONE).map_or(0, |last| last + 1)]
    }
}

/// With GL_NONE for the outputs that have no name.
pub fn padded(names: &[GLenum]) -> [GLenum; MAX_DRAW_BUFFERS] {
    std::array::from_fn(|output| names.get(output).copied().unwrap_or(GL_NONE))
}

pub struct Framebuffer {
    pub name: GLuint,
    pub label: Label,
    pub attachments: Mutex<[Option<Attached>; POINTS]>,
    pub selection: Mutex<Selection>,
}

/// None stands for the window's framebuffer.
pub type Binding = Option<Arc<Framebuffer>>;

pub fn name_of_binding(binding: &Binding) -> GLuint {
    binding.as_ref().map_or(0, |object| object.name)
}

impl Framebuffer {
    fn new(name: GLuint) -> Arc<Framebuffer> {
        let selection = Mutex::new(Selection::only(GL_COLOR_ATTACHMENT0));
        Arc::new(Framebuffer { name, label: Label::default(), attachments: Mutex::default(), selection })
    }
}

impl Context {
    pub(super) fn framebuffer_access(&self, target: GLenum) -> GlResult<Access> {
        self.look_up(TARGETS, target, "a framebuffer target")
    }

    pub(super) fn framebuffer(&self, which: Which) -> GlResult<Binding> {
        match which {
            Which::Bound(target) => Ok(self.framebuffers.bound(self.framebuffer_access(target)?).clone()),
            Which::Named(0) => Ok(None),
            Which::Named(name) => {
                let object = self.shared.framebuffers.framebuffers.lock().get(name).cloned();
                object.map(Some).ok_or_else(|| invalid_operation!("{name} is not a framebuffer"))
            }
        }
    }

    pub fn generate_framebuffers(&mut self, count: GLsizei) -> GlResult<Vec<GLuint>> {
        self.shared.framebuffers.framebuffers.lock().generate(count)
    }

    pub fn create_framebuffers(&mut self, count: GLsizei) -> GlResult<Vec<GLuint>> {
        self.shared.framebuffers.framebuffers.lock().create(count, Framebuffer::new)
    }

    pub fn delete_framebuffers(&mut self, names: &[GLuint]) -> GlResult {
        for &name in names {
            let Some(object) = self.shared.framebuffers.framebuffers.lock().remove(name) else { continue };
            for binding in [&mut self.framebuffers.draw, &mut self.framebuffers.read] {
                binding.take_if(|bound| Arc::ptr_eq(bound, &object));
            }
        }
        self.changed(Dirty::TARGET)
    }

    pub fn is_framebuffer(&mut self, name: GLuint) -> GlResult<bool> {
        Ok(self.shared.framebuffers.framebuffers.lock().get(name).is_some())
    }

    pub fn bind_framebuffer(&mut self, target: GLenum, name: GLuint) -> GlResult {
        let access = self.framebuffer_access(target)?;
        let binding =
            self.shared.framebuffers.framebuffers.lock().object_to_bind(name, self.is_core(), Framebuffer::new)?;
        if target != GL_DRAW_FRAMEBUFFER {
            self.framebuffers.read = binding.clone();
        }
        if access == Access::Draw {
            self.framebuffers.draw = binding;
            self.dirty |= Dirty::TARGET;
        }
        Ok(())
    }
}
