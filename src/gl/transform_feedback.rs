//! Transform feedback and its objects (3.3 §2.15, GL_ARB_transform_feedback2).
//!
//! How much has been written is known only to queued drawing. Each glBeginTransformFeedback makes a new counter for
//! that, so nothing here waits but glDrawTransformFeedback.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use patina_render::{Counter, FeedbackTarget, Mark};
use patina_shader::FeedbackLayout;
use patina_shader::limits::MAX_CAPTURE_BUFFERS;

use super::buffer::{Binding, BoundRange, Buffer, RangeRequest};
use super::prelude::*;
use super::state::parameters::{self};
use super::{Label, NameTable};

#[derive(Default)]
pub struct Object {
    pub(super) ranges: [BoundRange; MAX_CAPTURE_BUFFERS],
    active: Option<Active>,
    /// The vertices that its last use wrote, and the end of that drawing.
    last_use: Option<(Counter, Mark)>,
    pub(super) label: Label,
}

struct Active {
    /// GL_POINTS, GL_LINES or GL_TRIANGLES.
    mode: GLenum,
    /// The name of the program that it captures from.
    program: GLuint,
    layout: Arc<FeedbackLayout>,
    vertices_written: Counter,
    is_paused: bool,
    /// Counted only in OpenGL ES, where each draw's share is known beforehand.
    vertices_promised: u64,
}

#[derive(Default)]
pub struct TransformFeedback {
    /// The binding of the target itself.
    pub(super) buffer: Binding,
    pub(super) bound: Box<Object>,
    bound_name: GLuint,
    /// The other objects, the default one among them. The entry of the bound one is a placeholder.
    objects: NameTable<Box<Object>>,
    pub(super) discards: bool,
}

state_table! {
    pub(super) fn query(gl) {
        GL_TRANSFORM_FEEDBACK_BUFFER_BINDING if EXT_TRANSFORM_FEEDBACK => Buffer::name_of(&gl.transform_feedback.buffer),
        GL_TRANSFORM_FEEDBACK_BINDING if ARB_TRANSFORM_FEEDBACK2 => gl.transform_feedback.bound_name,
        GL_TRANSFORM_FEEDBACK_ACTIVE if ARB_TRANSFORM_FEEDBACK2 => gl.transform_feedback.bound.active.is_some(),
        GL_TRANSFORM_FEEDBACK_PAUSED if ARB_TRANSFORM_FEEDBACK2 => gl.transform_feedback.bound.is_paused(),
    }
}

capability_table! {
    pub(super) fn capability(gl) {
        GL_RASTERIZER_DISCARD if EXT_TRANSFORM_FEEDBACK => (gl.transform_feedback.discards, RASTER),
    }
}

impl Object {
    pub(super) fn require_inactive(&self) -> GlResult {
        require!(self.active.is_none(), invalid_operation, "transform feedback is active");
        Ok(())
    }

    fn is_paused(&self) -> bool {
        self.active.as_ref().is_some_and(|active| active.is_paused)
    }

    fn running(&self) -> Option<&Active> {
        self.active.as_ref().filter(|active| !active.is_paused)
    }
}

impl TransformFeedback {
    /// The kind of primitive that is being captured, if any is.
    pub(super) fn mode(&self) -> Option<GLenum> {
        self.bound.running().map(|active| active.mode)
    }

    /// Checks that the buffers have room for so many more vertices, if they are being captured.
    pub(super) fn check_room(&self, count: u64) -> GlResult {
        let Some(active) = self.bound.running() else { return Ok(()) };
        let total = active.vertices_promised.saturating_add(count);
        let has_room = active.layout.buffers.iter().zip(&self.bound.ranges).all(|(words, range)| {
            let rest = range.buffer.as_ref().map_or(0, |buffer| buffer.size().saturating_sub(range.offset));
            total.saturating_mul(4 * words.len() as u64) <= range.size().map_or(rest, |size| size.min(rest)) as u64
        });
        require!(has_room, invalid_operation, "the transform feedback buffers have no room for {count} more vertices");
        Ok(())
    }

    /// Takes the room that `check_room` found, once the draw has succeeded.
    pub(super) fn promise_vertices(&mut self, count: u64) {
        if let Some(active) = &mut self.bound.active {
            active.vertices_promised += count;
        }
    }

    pub(super) fn object(&mut self, name: GLuint) -> GlResult<&mut Object> {
        let object = if name == self.bound_name { Some(&mut self.bound) } else { self.objects.get_mut(name) };
        Ok(object.ok_or_else(|| invalid_operation!("{name} is not a transform feedback object"))?)
    }
}

impl Context {
    /// Comes before a change of the programs in use.
    pub(super) fn require_no_capture(&self) -> GlResult {
        require!(
            self.transform_feedback.mode().is_none(),
            invalid_operation,
            "transform feedback is active and not paused"
        );
        Ok(())
    }

    /// Comes before a link. Objects that are paused or not bound count too.
    pub(super) fn require_no_capture_from(&self, program: GLuint) -> GlResult {
        let feedback = &self.transform_feedback;
        let mut uses = feedback.objects.objects().chain([&feedback.bound]).filter_map(|object| object.active.as_ref());
        require!(
            uses.all(|active| active.program != program),
            invalid_operation,
            "transform feedback uses program {program}"
        );
        Ok(())
    }

    /// What the renderer takes. Asked before a draw when `Dirty::CAPTURE` is set.
    pub(super) fn feedback_target(&self) -> GlResult<Option<Arc<FeedbackTarget>>> {
        let object = &self.transform_feedback.bound;
        let Some(active) = object.running() else { return Ok(None) };
        let mut buffers = Vec::new();
        for range in &object.ranges[..active.layout.buffers.len()] {
            // A buffer that has been deleted since leaves no room for anything.
            let buffer = range.buffer.clone().unwrap_or_else(|| Buffer::new(0));
            buffers.push(self.lend_in_place(&buffer, range.offset, range.size())?);
        }
        Ok(Some(Arc::new(FeedbackTarget {
            layout: active.layout.clone(),
            buffers,
            vertices_written: active.vertices_written.clone(),
            primitives_written: self.queries.primitives_written(),
        })))
    }

    pub fn begin_transform_feedback(&mut self, mode: GLenum) -> GlResult {
        one_of(mode, &[GL_POINTS, GL_LINES, GL_TRIANGLES])?;
        let layout = self.programs.feedback_layout();
        let object = &mut self.transform_feedback.bound;
        object.require_inactive()?;
        let layout = layout.ok_or_else(|| invalid_operation!("no program in use has varyings to capture"))?;
        let unbound = object.ranges[..layout.buffers.len()].iter().position(|range| range.buffer.is_none());
        if let Some(index) = unbound {
            return Err(invalid_operation!("no buffer is bound to point {index} of GL_TRANSFORM_FEEDBACK_BUFFER"));
        }
        let program = self.programs.feedback_program();
        object.active = Some(Active {
            mode,
            program,
            layout,
            vertices_written: Counter::default(),
            is_paused: false,
            vertices_promised: 0,
        });
        self.changed(Dirty::CAPTURE)
    }

    pub fn end_transform_feedback(&mut self) -> GlResult {
        let object = &mut self.transform_feedback.bound;
        let active = object.active.take().ok_or_else(|| invalid_operation!("transform feedback is not active"))?;
        object.last_use = Some((active.vertices_written, self.renderer.mark()));
        self.stop_capturing()
    }

    pub fn pause_transform_feedback(&mut self) -> GlResult {
        let active = self.transform_feedback.bound.active.as_mut().filter(|active| !active.is_paused);
        active.ok_or_else(|| invalid_operation!("transform feedback is not active, or is paused"))?.is_paused = true;
        self.stop_capturing()
    }

    pub fn resume_transform_feedback(&mut self) -> GlResult {
        let layout = self.programs.feedback_layout();
        let active = self.transform_feedback.bound.active.as_mut().filter(|active| active.is_paused);
        let active = active.ok_or_else(|| invalid_operation!("transform feedback is not paused"))?;
        let is_same = layout.is_some_and(|layout| Arc::ptr_eq(&layout, &active.layout));
        require!(is_same, invalid_operation, "the program that transform feedback began with is not in use");
        active.is_paused = false;
        self.changed(Dirty::CAPTURE)
    }

    fn stop_capturing(&mut self) -> GlResult {
        for buffer in self.transform_feedback.bound.ranges.clone().into_iter().filter_map(|range| range.buffer) {
            self.note_drawing_into(&buffer);
        }
        self.changed(Dirty::CAPTURE)
    }

    /// The vertices that an object's last use captured.
    pub(super) fn captured_vertices(&mut self, name: GLuint) -> GlResult<u32> {
        let object = self.transform_feedback.object(name);
        let object = object.map_err(|_| invalid_value!("{name} is not a transform feedback object"))?;
        let (count, end) =
            object.last_use.clone().ok_or_else(|| invalid_operation!("object {name} has never ended"))?;
        self.renderer.wait_for(&end, None);
        Ok(count.0.load(Ordering::Relaxed).min(i32::MAX as u64) as u32)
    }

    pub fn generate_transform_feedbacks(&mut self, count: GLsizei, create: bool) -> GlResult<Vec<GLuint>> {
        let objects = &mut self.transform_feedback.objects;
        if create { objects.create(count, |_| Box::default()) } else { objects.generate(count) }
    }

    pub fn is_transform_feedback(&mut self, name: GLuint) -> GlResult<bool> {
        Ok(name != 0 && self.transform_feedback.objects.get(name).is_some())
    }

    pub fn bind_transform_feedback(&mut self, target: GLenum, name: GLuint) -> GlResult {
        one_of(target, &[GL_TRANSFORM_FEEDBACK])?;
        self.require_no_capture()?;
        let feedback = &mut self.transform_feedback;
        let is_known = name == 0 || feedback.objects.is_reserved(name);
        require!(is_known, invalid_operation, "{name} is not from glGenTransformFeedbacks");
        feedback.objects.exchange_bound(&mut feedback.bound, &mut feedback.bound_name, name)
    }

    /// Nothing is deleted if any of them is active.
    pub fn delete_transform_feedbacks(&mut self, names: &[GLuint]) -> GlResult {
        let names = names.iter().copied().filter(|&name| name != 0);
        for name in names.clone() {
            self.transform_feedback.object(name).map_or(Ok(()), |object| object.require_inactive())?;
        }
        for name in names {
            if name == self.transform_feedback.bound_name {
                self.bind_transform_feedback(GL_TRANSFORM_FEEDBACK, 0)?;
            }
            self.transform_feedback.objects.remove(name);
        }
        Ok(())
    }

    pub fn transform_feedback_buffer_base(&mut self, object: GLuint, index: GLuint, buffer: GLuint) -> GlResult {
        self.bind_to_object(object, index, buffer, RangeRequest::default())
    }

    pub fn transform_feedback_buffer_range(
        &mut self,
        object: GLuint,
        index: GLuint,
        buffer: GLuint,
        offset: isize,
        size: isize,
    ) -> GlResult {
        self.bind_to_object(object, index, buffer, RangeRequest { offset, size: Some(size) })
    }

    fn bind_to_object(&mut self, object: GLuint, index: GLuint, buffer: GLuint, request: RangeRequest) -> GlResult {
        let binding = self.existing_binding(buffer);
        let object = self.transform_feedback.object(object)?;
        let binding = binding.map_err(|_| invalid_value!("{buffer} is not a buffer"))?;
        object.require_inactive()?;
        let point = object.ranges.get_mut(index as usize).ok_or_else(|| invalid_value!("there is no point {index}"))?;
        *point = BoundRange::new(GL_TRANSFORM_FEEDBACK_BUFFER, binding, request)?;
        Ok(())
    }

    /// glGetTransformFeedbackiv.
    pub fn transform_feedback_value(&mut self, object: GLuint, name: GLenum) -> GlResult<Value> {
        let object = self.transform_feedback.object(object)?;
        match name {
            GL_TRANSFORM_FEEDBACK_ACTIVE => Ok(object.active.is_some().into()),
            GL_TRANSFORM_FEEDBACK_PAUSED => Ok(object.is_paused().into()),
            _ => Err(parameters::unknown(name)),
        }
    }

    /// glGetTransformFeedbacki_v and its kin, each of which takes only some names.
    pub fn transform_feedback_range_value(
        &mut self,
        object: GLuint,
        name: GLenum,
        allowed: &[GLenum],
        index: GLuint,
    ) -> GlResult<Value> {
        let range = self.transform_feedback.object(object)?.ranges.get(index as usize);
        let range = range.ok_or_else(|| invalid_value!("there is no point {index}"))?;
        Ok(range.value(one_of(name, allowed)?).into())
    }
}
