//! Setting an array's format and its binding apart (GL_ARB_vertex_attrib_binding), and divisors.

use patina_shader::attribute::GENERIC;

use super::arrays::{INITIAL_STRIDE, VertexBinding, generic_array_slot};
use super::pointers::Reading;
use crate::gl::arguments::bind_each;
use crate::gl::buffer::Binding;
use crate::gl::prelude::*;
use crate::gl::program::MAX_VERTEX_ATTRIBS;

pub(super) const MAX_RELATIVE_OFFSET: u32 = 2047;
/// As in OpenGL 4.4. The older commands that take a pointer have no limit.
pub(super) const MAX_STRIDE: GLsizei = 2048;

/// A buffer's name, an offset and a stride.
#[derive(Clone, Copy)]
pub struct BindingRequest {
    pub buffer: GLuint,
    pub offset: isize,
    pub stride: GLsizei,
}

impl BindingRequest {
    /// What glBindVertexBuffers does without names.
    pub const NOTHING: BindingRequest = BindingRequest { buffer: 0, offset: 0, stride: INITIAL_STRIDE as GLsizei };

    fn check(&self) -> GlResult {
        let BindingRequest { offset, stride, .. } = *self;
        require!(offset >= 0, invalid_value, "the offset {offset} is negative");
        require!((0..=MAX_STRIDE).contains(&stride), invalid_value, "the stride {stride} is not in 0..={MAX_STRIDE}");
        Ok(())
    }

    fn apply(&self, buffer: Binding, binding: &mut VertexBinding) {
        binding.buffer = buffer;
        binding.is_client_memory = false;
        binding.offset = self.offset as usize;
        binding.stride = self.stride as usize;
    }
}

impl Context {
    pub fn bind_vertex_buffer(&mut self, index: GLuint, buffer: GLuint, offset: isize, stride: GLsizei) -> GlResult {
        self.set_binding(None, index, BindingRequest { buffer, offset, stride })
    }

    pub fn vertex_array_vertex_buffer(
        &mut self,
        object: GLuint,
        index: GLuint,
        buffer: GLuint,
        offset: isize,
        stride: GLsizei,
    ) -> GlResult {
        self.set_binding(Some(object), index, BindingRequest { buffer, offset, stride })
    }

    fn set_binding(&mut self, object: Option<GLuint>, index: GLuint, request: BindingRequest) -> GlResult {
        self.array_object(object)?;
        let slot = generic_array_slot(index)?;
        request.check()?;
        let buffer = self.binding_for(request.buffer, !self.has(COMPATIBILITY))?;
        request.apply(buffer, &mut self.array_object(object)?.bindings[slot]);
        Ok(())
    }

    /// glBindVertexBuffers. A fault in one binding leaves that one alone, and the others are made.
    pub fn set_bindings(
        &mut self,
        object: Option<GLuint>,
        first: GLuint,
        count: GLsizei,
        request: &dyn Fn(usize) -> GlResult<BindingRequest>,
    ) -> GlResult {
        self.array_object(object)?;
        require!(count >= 0, invalid_value, "the count {count} is negative");
        let fits = u64::from(first) + count as u64 <= MAX_VERTEX_ATTRIBS as u64;
        require!(fits, invalid_operation, "there are only {MAX_VERTEX_ATTRIBS} bindings");
        bind_each(count as usize, |n| {
            let request = request(n)?;
            request.check()?;
            let buffer = self.existing_binding(request.buffer)?;
            request.apply(buffer, &mut self.array_object(object)?.bindings[GENERIC as usize + first as usize + n]);
            Ok(())
        })
    }

    pub fn vertex_attrib_format(
        &mut self,
        index: GLuint,
        size: GLint,
        kind: GLenum,
        normalized: bool,
        offset: GLuint,
    ) -> GlResult {
        self.set_format(None, index, (size, kind, Reading::of_floats(normalized)), offset)
    }

    pub fn vertex_attrib_i_format(&mut self, index: GLuint, size: GLint, kind: GLenum, offset: GLuint) -> GlResult {
        self.set_format(None, index, (size, kind, Reading::Integer), offset)
    }

    pub fn vertex_array_attrib_format(
        &mut self,
        object: GLuint,
        index: GLuint,
        size: GLint,
        kind: GLenum,
        normalized: bool,
        offset: GLuint,
    ) -> GlResult {
        self.set_format(Some(object), index, (size, kind, Reading::of_floats(normalized)), offset)
    }

    pub fn vertex_array_attrib_i_format(
        &mut self,
        object: GLuint,
        index: GLuint,
        size: GLint,
        kind: GLenum,
        offset: GLuint,
    ) -> GlResult {
        self.set_format(Some(object), index, (size, kind, Reading::Integer), offset)
    }

    fn set_format(
        &mut self,
        object: Option<GLuint>,
        index: GLuint,
        (size, kind, reading): (GLint, GLenum, Reading),
        offset: GLuint,
    ) -> GlResult {
        self.array_object(object)?;
        let slot = generic_array_slot(index)?;
        let format = self.element_format(slot as u8, size, kind, reading)?;
        require!(offset <= MAX_RELATIVE_OFFSET, invalid_value, "the offset {offset} is above {MAX_RELATIVE_OFFSET}");
        let array = &mut self.array_object(object)?.arrays[slot];
        array.format = format;
        array.kind = kind;
        array.relative_offset = offset;
        Ok(())
    }

    pub fn vertex_attrib_binding(&mut self, index: GLuint, binding: GLuint) -> GlResult {
        self.choose_binding(None, index, binding)
    }

    pub fn vertex_array_attrib_binding(&mut self, object: GLuint, index: GLuint, binding: GLuint) -> GlResult {
        self.choose_binding(Some(object), index, binding)
    }

    fn choose_binding(&mut self, object: Option<GLuint>, index: GLuint, binding: GLuint) -> GlResult {
        let object = self.array_object(object)?;
        object.arrays[generic_array_slot(index)?].binding = generic_array_slot(binding)? as u8;
        Ok(())
    }

    pub fn vertex_binding_divisor(&mut self, binding: GLuint, divisor: GLuint) -> GlResult {
        self.set_divisor(None, binding, divisor)
    }

    pub fn vertex_array_binding_divisor(&mut self, object: GLuint, binding: GLuint, divisor: GLuint) -> GlResult {
        self.set_divisor(Some(object), binding, divisor)
    }

    fn set_divisor(&mut self, object: Option<GLuint>, binding: GLuint, divisor: GLuint) -> GlResult {
        self.array_object(object)?.bindings[generic_array_slot(binding)?].divisor = divisor;
        Ok(())
    }

    /// It also gives the array its own binding again.
    pub fn vertex_attrib_divisor(&mut self, index: GLuint, divisor: GLuint) -> GlResult {
        let slot = generic_array_slot(index)?;
        self.arrays.bound.arrays[slot].binding = slot as u8;
        self.arrays.bound.bindings[slot].divisor = divisor;
        Ok(())
    }
}
