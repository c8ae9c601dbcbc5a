//! glBegin, glEnd and what comes between (2.1 §2.6, §2.7).
//!
//! Vertices wait in a batch until it is full or some other command arrives, so consecutive pairs become one draw.

use std::sync::Arc;

use patina_render::{CurrentValues, Draw, Mesh, Renderer, Topology};
use patina_shader::attribute::{MATERIAL, POSITION};

use super::topology::TOPOLOGIES;
use super::{Attribute, Batch, routed_values};
use crate::gl::feedback::Feedback;
use crate::gl::prelude::*;

/// A batch is drawn on reaching this many floats, while it is still in the cache.
const BATCH_FLOATS: usize = 1 << 15;

/// One call of immediate mode.
#[derive(Clone, Copy)]
pub enum Token {
    Begin(Topology),
    Attribute(Attribute),
    End,
}

#[derive(Clone, Copy)]
pub(super) enum Geometry<'a> {
    Draw(&'a Draw<'a>),
    Mesh(&'a Arc<Mesh>),
}

#[derive(Default)]
pub struct Immediate {
    batch: Batch,
    /// Whether calls must reach the display list compiler.
    pub(in crate::gl) is_diverted: bool,
    /// Whether each glBegin must look at the materials, for a shader's sake.
    watches_materials: bool,
}

impl Immediate {
    /// Whether no primitive is open and no vertex is waiting.
    #[inline(always)]
    pub fn is_idle(&self) -> bool {
        self.batch.is_empty() && !self.batch.is_open()
    }

    pub fn is_inside_primitive(&self) -> bool {
        self.batch.is_open()
    }

    /// The usual case of `Context::set_attribute`, which only copies. Returns false, having done nothing, otherwise.
    #[inline(always)]
    pub fn try_attribute(&mut self, attribute: Attribute) -> bool {
        attribute.slot < MATERIAL && !self.is_diverted && self.batch.try_add(attribute)
    }

    /// The usual case of glBegin: one more primitive for a batch whose state is in place.
    #[inline(always)]
    pub fn try_begin(&mut self, mode: GLenum) -> bool {
        let continues = !(self.is_diverted || self.watches_materials || self.batch.is_empty() || self.batch.is_open());
        let topology = TOPOLOGIES.get(mode as usize).filter(|topology| !topology.has_adjacency());
        continues && topology.is_some_and(|&topology| self.batch.try_begin(topology, BATCH_FLOATS))
    }

    /// The usual case of glEnd.
    #[inline(always)]
    pub fn try_end(&mut self) -> bool {
        let is_plain = !self.is_diverted && self.batch.is_open();
        if is_plain {
            self.batch.end();
        }
        is_plain
    }

    pub fn current(&self) -> &CurrentValues {
        &self.batch.current
    }

    /// For use while idle.
    pub(in crate::gl) fn current_mut(&mut self) -> &mut CurrentValues {
        &mut self.batch.current
    }

    pub(in crate::gl) fn require_outside(&self) -> GlResult {
        require!(!self.batch.is_open(), invalid_operation, "it is not allowed between glBegin and glEnd");
        Ok(())
    }
}

#[inline]
pub(super) fn render(
    renderer: &mut Renderer,
    feedback: &mut Feedback,
    geometry: Geometry,
    current: &CurrentValues,
) -> GlResult {
    match (geometry, feedback.mode == GL_RENDER) {
        (Geometry::Draw(draw), true) => renderer.draw(draw, current)?,
        (Geometry::Mesh(mesh), true) => renderer.draw_mesh(mesh, current)?,
        (Geometry::Draw(draw), false) => renderer.capture(draw, current, &mut |primitive| feedback.add(primitive)),
        (Geometry::Mesh(mesh), false) => renderer.capture_mesh(mesh, current, &mut |primitive| feedback.add(primitive)),
    }
    Ok(())
}

impl Context {
    pub fn begin(&mut self, mode: GLenum) -> GlResult {
        match self.topology(mode) {
            Ok(topology) => self.feed(Token::Begin(topology)),
            Err(error) => self.listable(move |gl| gl.immediate.require_outside().and(Err(error.clone()))),
        }
    }

    pub fn end(&mut self) -> GlResult {
        self.feed(Token::End)
    }

    pub fn primitive_restart_nv(&mut self) -> GlResult {
        self.listable(|gl| {
            let topology = gl.immediate.batch.topology().ok_or_else(|| invalid_operation!("there was no glBegin"))?;
            gl.execute_token(Token::End).and(gl.execute_token(Token::Begin(topology)))
        })
    }

    pub fn set_attribute(&mut self, attribute: Attribute) -> GlResult {
        match attribute.check() {
            Ok(()) => self.feed(Token::Attribute(attribute)),
            Err(error) => self.listable_error(error),
        }
    }

    pub fn rect<T: Number>(&mut self, x1: T, y1: T, x2: T, y2: T) -> GlResult {
        let corners =
            [[x1, y1], [x2, y1], [x2, y2], [x1, y2]].map(|corner| Attribute::new(POSITION, corner.map(T::to_f32)));
        self.whole_primitive(Topology::Polygon, &mut |gl| {
            corners.iter().try_for_each(|&corner| gl.set_attribute(corner))
        })
    }

    pub fn rect_v<T: Number>(&mut self, [x1, y1]: [T; 2], [x2, y2]: [T; 2]) -> GlResult {
        self.rect(x1, y1, x2, y2)
    }

    /// Records and executes a primitive for a command that is not allowed inside another.
    pub(super) fn whole_primitive(
        &mut self,
        topology: Topology,
        vertices: &mut dyn FnMut(&mut Context) -> GlResult,
    ) -> GlResult {
        if let Err(error) = self.immediate.require_outside().and_then(|()| self.lists.require_outside()) {
            return self.listable_error(error);
        }
        // Each step is taken whatever became of the one before, so that a list gets a matching pair.
        self.feed(Token::Begin(topology)).and(vertices(self)).and(self.feed(Token::End))
    }

    /// Records a call, executes it, or both.
    #[inline(always)]
    fn feed(&mut self, token: Token) -> GlResult {
        if self.is_compiling() && !self.record_token(token) { Ok(()) } else { self.execute_token(token) }
    }

    #[inline(always)]
    pub(in crate::gl) fn execute_token(&mut self, token: Token) -> GlResult {
        match token {
            Token::Begin(topology) => {
                self.immediate.require_outside()?;
                if self.immediate.watches_materials {
                    self.show_materials_to_shaders();
                }
                if self.immediate.batch.is_empty() {
                    self.prepare_draw()?;
                    self.immediate.watches_materials = self.derived.has_shader();
                    self.immediate.batch.keeps_runs_apart = self.derived.has_shader();
                }
                self.check_topologies(1 << topology as u16)?;
                self.immediate.batch.begin(topology, BATCH_FLOATS)
            }
            Token::Attribute(attribute) => self.execute_attribute(attribute),
            Token::End => {
                require!(self.immediate.batch.is_open(), invalid_operation, "there was no glBegin");
                self.immediate.batch.end();
                Ok(())
            }
        }
    }

    pub(in crate::gl) fn execute_attribute(&mut self, attribute: Attribute) -> GlResult {
        if attribute.slot >= MATERIAL {
            return self.execute_material(attribute);
        }
        if !self.immediate.batch.add(attribute)? {
            self.flush_geometry()?;
            self.immediate.batch.add(attribute)?;
        }
        Ok(())
    }

    /// A material is state. Only a change inside a primitive makes it an attribute of the batch's vertices as well.
    fn execute_material(&mut self, attribute: Attribute) -> GlResult {
        let property = usize::from(attribute.slot - MATERIAL);
        let new = &attribute.value[..attribute.size as usize];
        let is_tracked = self.state.lighting.tracked_properties() >> property & 1 != 0;
        let old = self.state.lighting.property_mut(property);
        if is_tracked || old == new {
            return Ok(());
        }
        if self.immediate.batch.is_open() {
            self.immediate.batch.current[attribute.slot as usize] = Attribute::from_slice(attribute.slot, old).value;
            self.immediate.batch.add(attribute)?;
        } else {
            self.flush_geometry()?;
        }
        self.state.lighting.property_mut(property).copy_from_slice(new);
        self.dirty |= Dirty::LIGHTING;
        self.prepare_open_primitive()
    }

    /// Shaders see the materials as they are at glBegin, so a change since the last one ends the batch.
    #[inline(never)]
    fn show_materials_to_shaders(&mut self) {
        self.track_color();
        if !self.dirty.is_empty() {
            self.draw_waiting();
        }
    }

    /// An open primitive with no vertices waiting takes its materials from the renderer's state.
    fn prepare_open_primitive(&mut self) -> GlResult {
        let batch = &self.immediate.batch;
        if batch.is_open() && batch.is_empty() && !self.derived.has_vertex_shader() {
            self.prepare_geometry()
        } else {
            Ok(())
        }
    }

    /// Draws the waiting vertices, with the state that the renderer was given at their first glBegin.
    pub(in crate::gl) fn flush_geometry(&mut self) -> GlResult {
        if self.immediate.batch.is_empty() {
            return Ok(());
        }
        let color_index = self.is_color_index();
        let is_skipped = self.skips_draws();
        let drawn = self.immediate.batch.drain(color_index, |draw, current| {
            if is_skipped {
                return Ok(());
            }
            render(&mut self.renderer, &mut self.feedback, Geometry::Draw(draw), &routed_values(current, color_index))
        });
        self.prepare_open_primitive().and(drawn.unwrap_or(Ok(())))
    }

    /// As `flush_geometry`, on the way to something else. A failure belongs to the vertices, and stops nothing.
    #[inline(never)]
    pub fn draw_waiting(&mut self) {
        if let Err(error) = self.flush_geometry() {
            self.report(error);
        }
    }

    /// Comes before any command that is not part of a primitive.
    #[inline(never)]
    pub(in crate::gl) fn leave_geometry(&mut self) -> GlResult {
        self.immediate.require_outside()?;
        self.draw_waiting();
        Ok(())
    }

    /// Whether a draw would have no effect. The renderer deals with discarding otherwise, as it comes after capture.
    #[inline]
    pub(super) fn skips_draws(&self) -> bool {
        self.queries.fails_condition() || (self.is_capturing() && self.is_drawing_discarded())
    }

    /// Draws with the current values. No vertices may be waiting.
    pub(in crate::gl) fn draw_mesh(&mut self, mesh: &Arc<Mesh>) -> GlResult {
        self.prepare_draw()?;
        self.check_topologies(mesh.topologies())?;
        if self.skips_draws() {
            return Ok(());
        }
        let current = routed_values(self.immediate.current(), self.is_color_index());
        render(&mut self.renderer, &mut self.feedback, Geometry::Mesh(mesh), &current)
    }
}
