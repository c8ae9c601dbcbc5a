//! Framebuffer objects, their names and their binding (ARB_framebuffer_object §4.4.1).

use std::sync::Arc;

use parking_lot::Mutex;

use super::TWO_BINDINGS;
use super::attachment::{Attached, POINTS};
use super::selection::Selection;
use crate::gl::Label;
use crate::gl::pixel::Named;
use crate::gl::prelude::*;
use crate::gl::texture::Which;

/// What a framebuffer is bound for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Draw,
    Read,
}

const TARGETS: &[Named<Role>] = &[
    (GL_FRAMEBUFFER, Role::Draw, V1_0),
    (GL_DRAW_FRAMEBUFFER, Role::Draw, TWO_BINDINGS),
    (GL_READ_FRAMEBUFFER, Role::Read, TWO_BINDINGS),
];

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
    pub(super) fn framebuffer_role(&self, target: GLenum) -> GlResult<Role> {
        self.look_up(TARGETS, target, "a framebuffer target")
    }

    pub(super) fn framebuffer(&self, which: Which) -> GlResult<Binding> {
        match which {
            Which::Bound(target) => Ok(self.framebuffers.bound(self.framebuffer_role(target)?).clone()),
            Which::Named(0) => Ok(None),
            Which::Named(name) => {
                let object = self.shared.framebuffers.framebuffers.lock().get(name).cloned();
                object.map(Some).ok_or_else(|| invalid_operation!("{name} is not a framebuffer"))
            }
        }
    }

    pub fn reserve_framebuffer_names(&mut self, count: GLsizei) -> GlResult<Vec<GLuint>> {
        self.shared.framebuffers.framebuffers.lock().generate(count)
    }

    pub fn make_framebuffers(&mut self, count: GLsizei) -> GlResult<Vec<GLuint>> {
        self.shared.framebuffers.framebuffers.lock().create(count, Framebuffer::new)
    }

    pub fn remove_framebuffers(&mut self, names: &[GLuint]) -> GlResult {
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
        let role = self.framebuffer_role(target)?;
        self.check_generated(&self.shared.framebuffers.framebuffers.lock(), name)?;
        let binding = match name {
            0 => None,
            _ => Some(
                self.shared
                    .framebuffers
                    .framebuffers
                    .lock()
                    .get_or_insert_with(name, || Framebuffer::new(name))?
                    .clone(),
            ),
        };
        if target != GL_DRAW_FRAMEBUFFER {
            self.framebuffers.read = binding.clone();
        }
        if role == Role::Draw {
            self.framebuffers.draw = binding;
            self.dirty |= Dirty::TARGET;
        }
        Ok(())
    }
}
