//! Turns the calls between glNewList and glEndList into a list's items.
//!
//! Immediate-mode calls wait until their glEnd. A whole primitive then joins a mesh, unless an attribute first appears
//! after one of its vertices: those vertices take whatever is current when the list is called, so the calls are kept
//! as they are. So are the parts of a primitive that another command or the end of the list interrupts.

use std::mem;
use std::sync::Arc;

use patina_render::Mesh;
use patina_shader::attribute::{COUNT, MATERIAL, POSITION};

use super::{Action, Item, Primitives};
use crate::gl::prelude::*;
use crate::gl::vertex::{Attribute, Batch, Token, bits, identical, usable};
use crate::gl::{Command, require_headroom, try_copy};

/// A mesh takes no more primitives once it has this many floats.
const MESH_FLOATS: usize = 1 << 20;

/// Where the list is, as far as its own calls show.
#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Outside,
    /// All of the primitive so far is waiting.
    Inside,
    Interrupted,
}

pub struct Compiler {
    pub name: GLuint,
    pub mode: GLenum,
    color_index: bool,
    items: Vec<Item>,
    progress: Progress,
    /// The calls since the last glEnd or other command.
    waiting: Vec<Token>,
    mesh: Batch,
    /// The slots whose values in `mesh` the list itself has set, and their sizes.
    known: u64,
    sizes: [u8; COUNT],
    /// The materials given before the mesh's first glBegin, and whether any was given after it.
    first_materials: Vec<Attribute>,
    has_later_materials: bool,
    /// Running out of memory is reported by glEndList.
    outcome: GlResult,
}

/// The slots that a primitive's calls set.
#[derive(Default)]
struct Survey {
    before_first_vertex: u64,
    after_first_vertex: u64,
    /// A material changes before the first vertex. That is cheaper as state than as an attribute.
    changes_material: bool,
}

fn is_vertex(token: &Token) -> bool {
    matches!(token, Token::Attribute(Attribute { slot: POSITION, .. }))
}

impl Compiler {
    pub fn new(name: GLuint, mode: GLenum, color_index: bool) -> Compiler {
        Compiler {
            name,
            mode,
            color_index,
            items: Vec::new(),
            progress: Progress::Outside,
            waiting: Vec::new(),
            mesh: Batch::default(),
            known: 0,
            sizes: [0; COUNT],
            first_materials: Vec::new(),
            has_later_materials: false,
            outcome: Ok(()),
        }
    }

    pub fn is_inside_primitive(&self) -> bool {
        self.progress == Progress::Inside
    }

    pub(super) fn add_command(&mut self, command: &'static Command, action: Action) {
        self.attempt(|this| {
            this.interrupt()?;
            this.push(Item::Command(command, action))
        });
    }

    pub fn add_token(&mut self, token: Token) {
        self.attempt(|this| {
            if matches!(token, Token::Begin(_))
                && this.progress == Progress::Outside
                && this.waiting.iter().any(is_vertex)
            {
                this.interrupt()?;
            }
            this.waiting.try_reserve(1)?;
            this.waiting.push(token);
            match (token, this.progress) {
                (Token::Attribute(_), _) => {}
                (Token::Begin(_), Progress::Outside) => this.progress = Progress::Inside,
                (Token::Begin(_), _) => this.progress = Progress::Interrupted,
                (Token::End, _) if mem::replace(&mut this.progress, Progress::Outside) == Progress::Inside => {
                    this.add_primitive()?
                }
                (Token::End, _) => this.interrupt()?,
            }
            Ok(())
        });
    }

    pub(super) fn finish(mut self) -> GlResult<Vec<Item>> {
        self.attempt(Compiler::interrupt);
        self.outcome.map(|()| self.items)
    }

    fn attempt(&mut self, step: impl FnOnce(&mut Compiler) -> GlResult) {
        if self.outcome.is_ok()
            && let Err(error) = require_headroom().and_then(|()| step(self))
        {
            *self = Compiler { outcome: Err(error), ..Compiler::new(self.name, self.mode, self.color_index) };
        }
    }

    fn push(&mut self, item: Item) -> GlResult {
        self.items.try_reserve(1)?;
        self.items.push(item);
        Ok(())
    }

    /// Writes out the mesh and the waiting calls. What comes next may change any current value.
    fn interrupt(&mut self) -> GlResult {
        self.close_mesh()?;
        self.known = 0;
        if self.progress == Progress::Inside {
            self.progress = Progress::Interrupted;
        }
        if !self.waiting.is_empty() {
            self.push(Item::Tokens(try_copy(&self.waiting)?))?;
            self.waiting.clear();
        }
        Ok(())
    }

    fn close_mesh(&mut self) -> GlResult {
        if self.mesh.is_empty() {
            return Ok(());
        }
        let value =
            |slot: usize| Attribute { slot: slot as u8, size: self.sizes[slot], value: self.mesh.current[slot] };
        let values = bits(self.known).map(value).collect();
        let first_materials = mem::take(&mut self.first_materials);
        let first_materials = mem::take(&mut self.has_later_materials).then_some(first_materials);
        match self.mesh.drain(self.color_index, |draw, _| Mesh::compile(draw)) {
            Some(mesh) => {
                self.push(Item::Primitives(Box::new(Primitives { mesh: Arc::new(mesh?), values, first_materials })))
            }
            None => Ok(()),
        }
    }

    /// None if the waiting calls have too few vertices to make a primitive.
    fn survey(&self) -> Option<Survey> {
        let mut survey = Survey::default();
        let mut topology = None;
        let mut vertices = 0;
        for &token in &self.waiting {
            match token {
                Token::Begin(kind) => topology = Some(kind),
                Token::Attribute(Attribute { slot: POSITION, .. }) => vertices += 1,
                Token::Attribute(Attribute { slot, .. }) if vertices > 0 => survey.after_first_vertex |= 1 << slot,
                Token::Attribute(Attribute { slot, value, .. }) => {
                    survey.before_first_vertex |= 1 << slot;
                    let is_state = slot >= MATERIAL && !self.mesh.varies(slot);
                    survey.changes_material |= is_state && !identical(value, self.mesh.current[slot as usize]);
                }
                Token::End => {}
            }
        }
        (usable(topology?, vertices) > 0).then_some(survey)
    }

    fn add_primitive(&mut self) -> GlResult {
        let known = self.known;
        let Some(survey) =
            self.survey().filter(|survey| survey.after_first_vertex & !(known | survey.before_first_vertex) == 0)
        else {
            return self.interrupt();
        };
        if survey.before_first_vertex & !known != 0 || survey.changes_material || self.mesh.floats_used() >= MESH_FLOATS
        {
            self.close_mesh()?;
        }
        self.known |= survey.before_first_vertex;
        for token in self.waiting.drain(..) {
            match token {
                Token::Begin(topology) => self.mesh.begin(topology, usize::MAX)?,
                Token::Attribute(attribute) => {
                    if attribute.slot >= MATERIAL {
                        if self.mesh.is_empty() && !self.mesh.is_open() {
                            self.first_materials.retain(|earlier| earlier.slot != attribute.slot);
                            self.first_materials.push(attribute);
                        } else {
                            self.has_later_materials = true;
                        }
                    }
                    self.sizes[attribute.slot as usize] = attribute.size;
                    self.mesh.add(attribute)?;
                }
                Token::End => self.mesh.end(),
            }
        }
        Ok(())
    }
}
