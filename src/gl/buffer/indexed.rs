//! The arrays of binding points, for uniform blocks and transform feedback (3.3 §2.9.1, GL_ARB_multi_bind).

use std::num::NonZeroUsize;

use patina_render::StoreRange;
use patina_shader::limits::{MAX_CAPTURE_BUFFERS, MAX_UNIFORM_BUFFER_BINDINGS};

use super::{Binding, Buffer};
use crate::gl::arguments::bind_each;
use crate::gl::prelude::*;

/// Shaders could read at any offset. This keeps a vector within a cache line.
pub(super) const UNIFORM_OFFSET_ALIGNMENT: usize = 16;

#[derive(Clone, Default)]
pub struct BoundRange {
    pub buffer: Binding,
    pub offset: usize,
    /// None for all the rest, whatever the buffer's size. `Option<usize>` has undefined bytes, which valgrind reports.
    size: Option<NonZeroUsize>,
}

/// What a command asks to bind, before it is checked.
#[derive(Clone, Copy, Default)]
pub struct RangeRequest {
    pub offset: isize,
    pub size: Option<isize>,
}

impl RangeRequest {
    /// Ranges for transform feedback hold whole words.
    fn check(self, target: GLenum) -> GlResult {
        let RangeRequest { offset, size } = self;
        let is_feedback = target == GL_TRANSFORM_FEEDBACK_BUFFER;
        let alignment = if is_feedback { 4 } else { UNIFORM_OFFSET_ALIGNMENT as isize };
        require!(offset >= 0, invalid_value, "the offset {offset} is negative");
        require!(offset % alignment == 0, invalid_value, "the offset {offset} is not a multiple of {alignment}");
        if let Some(size) = size {
            require!(size > 0, invalid_value, "the size {size} is not positive");
            require!(!is_feedback || size % 4 == 0, invalid_value, "the size {size} is not a multiple of 4");
        }
        Ok(())
    }
}

impl BoundRange {
    /// Without a buffer, the request is ignored.
    pub(in crate::gl) fn new(target: GLenum, buffer: Binding, request: RangeRequest) -> GlResult<BoundRange> {
        if buffer.is_none() {
            return Ok(BoundRange::default());
        }
        request.check(target)?;
        let size = request.size.and_then(|size| NonZeroUsize::new(size as usize));
        Ok(BoundRange { buffer, offset: request.offset as usize, size })
    }

    pub(in crate::gl) fn size(&self) -> Option<usize> {
        self.size.map(NonZeroUsize::get)
    }

    /// The answer to the query of its binding, start or size.
    pub(in crate::gl) fn value(&self, name: GLenum) -> usize {
        match name {
            GL_UNIFORM_BUFFER_START | GL_TRANSFORM_FEEDBACK_BUFFER_START => self.offset,
            GL_UNIFORM_BUFFER_SIZE | GL_TRANSFORM_FEEDBACK_BUFFER_SIZE => self.size().unwrap_or(0),
            _ => Buffer::name_of(&self.buffer) as usize,
        }
    }
}

pub(in crate::gl) fn indexed_query(gl: &Context, name: GLenum, index: usize) -> Option<Option<Value>> {
    let value = match name {
        GL_UNIFORM_BUFFER_BINDING | GL_UNIFORM_BUFFER_START | GL_UNIFORM_BUFFER_SIZE
            if gl.has(ARB_UNIFORM_BUFFER_OBJECT) =>
        {
            let value = gl.buffers.uniform_blocks.get(index).map_or(0, |range| range.value(name));
            (index < MAX_UNIFORM_BUFFER_BINDINGS).then_some(value)
        }
        GL_TRANSFORM_FEEDBACK_BUFFER_BINDING
        | GL_TRANSFORM_FEEDBACK_BUFFER_START
        | GL_TRANSFORM_FEEDBACK_BUFFER_SIZE
            if gl.has(EXT_TRANSFORM_FEEDBACK) =>
        {
            gl.transform_feedback.bound.ranges.get(index).map(|range| range.value(name))
        }
        _ => return None,
    };
    Some(value.map(Value::from))
}

impl Context {
    /// What a uniform block with this binding reads. See `lend_range`.
    pub fn uniform_block(&mut self, binding: usize) -> GlResult<Option<StoreRange>> {
        let Some(BoundRange { buffer: Some(buffer), offset, size }) = self.buffers.uniform_blocks.get(binding).cloned()
        else {
            return Ok(None);
        };
        self.lend_range(&buffer, offset, size.map(NonZeroUsize::get)).map(Some)
    }

    pub fn bind_buffer_base(&mut self, target: GLenum, index: GLuint, name: GLuint) -> GlResult {
        self.bind_point_and_target(target, index, name, RangeRequest::default())
    }

    pub fn bind_buffer_offset_ext(&mut self, target: GLenum, index: GLuint, name: GLuint, offset: isize) -> GlResult {
        require!(target == GL_TRANSFORM_FEEDBACK_BUFFER, invalid_enum, "{} cannot be bound by offset", Enum(target));
        self.bind_point_and_target(target, index, name, RangeRequest { offset, size: None })
    }

    pub fn bind_buffer_range(
        &mut self,
        target: GLenum,
        index: GLuint,
        name: GLuint,
        offset: isize,
        size: isize,
    ) -> GlResult {
        self.bind_point_and_target(target, index, name, RangeRequest { offset, size: Some(size) })
    }

    /// glBindBuffersBase and glBindBuffersRange. A fault in one binding leaves that point alone, and the others are made.
    pub fn bind_points(
        &mut self,
        target: GLenum,
        first: GLuint,
        count: GLsizei,
        request: &dyn Fn(usize) -> GlResult<(GLuint, RangeRequest)>,
    ) -> GlResult {
        let points = self.changeable_points(target)?;
        require!(count >= 0, invalid_value, "the count {count} is negative");
        let end = u64::from(first) + count as u64;
        require!(end <= points as u64, invalid_operation, "{} has only {points} binding points", Enum(target));
        bind_each(count as usize, |n| {
            let (name, request) = request(n)?;
            let range = BoundRange::new(target, self.existing_binding(name)?, request)?;
            self.bind_point(target, first as usize + n, range);
            Ok(())
        })
    }

    fn bind_point_and_target(
        &mut self,
        target: GLenum,
        index: GLuint,
        name: GLuint,
        request: RangeRequest,
    ) -> GlResult {
        let points = self.changeable_points(target)?;
        require!((index as usize) < points, invalid_value, "{} has no binding point {index}", Enum(target));
        if name != 0 {
            // This comes first because binding a name makes its object.
            request.check(target)?;
        }
        let range = BoundRange::new(target, self.binding_for(name, self.is_core())?, request)?;
        *self.buffer_binding(target)? = range.buffer.clone();
        self.bind_point(target, index as usize, range);
        Ok(())
    }

    /// How many binding points a target has. Fails if they cannot be changed now.
    fn changeable_points(&self, target: GLenum) -> GlResult<usize> {
        match target {
            GL_UNIFORM_BUFFER if self.has(ARB_UNIFORM_BUFFER_OBJECT) => Ok(MAX_UNIFORM_BUFFER_BINDINGS),
            GL_TRANSFORM_FEEDBACK_BUFFER if self.has(EXT_TRANSFORM_FEEDBACK) => {
                self.transform_feedback.bound.require_inactive().and(Ok(MAX_CAPTURE_BUFFERS))
            }
            _ => Err(invalid_enum!("{} has no binding points", Enum(target))),
        }
    }

    fn bind_point(&mut self, target: GLenum, index: usize, range: BoundRange) {
        if target == GL_TRANSFORM_FEEDBACK_BUFFER {
            self.transform_feedback.bound.ranges[index] = range;
            return;
        }
        let blocks = &mut self.buffers.uniform_blocks;
        blocks.resize_with(blocks.len().max(index + 1), BoundRange::default);
        blocks[index] = range;
        self.dirty |= Dirty::PROGRAM;
    }
}
