//! Buffer objects (3.3 §2.9): their names and bindings.
//!
//! A binding keeps its buffer alive after the name has been deleted. `store` has the rules for changing the bytes.

mod clear;
mod indexed;
mod mapping;
mod store;

use std::sync::Arc;

pub(super) use indexed::indexed_query;
pub use indexed::{BoundRange, RangeRequest};
use patina_render::DataStore;
use patina_shader::limits::MAX_UNIFORM_BUFFER_BINDINGS;
pub use store::{Buffer, StoreLoan};

use super::prelude::*;

pub type Binding = Option<Arc<Buffer>>;

/// The element array binding belongs to the vertex array object, and those for transform feedback to its object.
#[derive(Default)]
pub struct Bindings {
    pub array: Binding,
    pub pixel_pack: Binding,
    pub pixel_unpack: Binding,
    copy_read: Binding,
    copy_write: Binding,
    texture: Binding,
    uniform: Binding,
    /// It grows as points are used.
    uniform_blocks: Vec<BoundRange>,
}

state_table! {
    pub(super) fn query(gl) {
        GL_ARRAY_BUFFER_BINDING if BUFFER_OBJECTS => Buffer::name_of(&gl.buffers.array),
        GL_ELEMENT_ARRAY_BUFFER_BINDING if BUFFER_OBJECTS => Buffer::name_of(&gl.arrays.bound.elements),
        GL_PIXEL_PACK_BUFFER_BINDING if PIXEL_BUFFERS => Buffer::name_of(&gl.buffers.pixel_pack),
        GL_PIXEL_UNPACK_BUFFER_BINDING if PIXEL_BUFFERS => Buffer::name_of(&gl.buffers.pixel_unpack),
        GL_COPY_READ_BUFFER if ARB_COPY_BUFFER => Buffer::name_of(&gl.buffers.copy_read),
        GL_COPY_WRITE_BUFFER if ARB_COPY_BUFFER => Buffer::name_of(&gl.buffers.copy_write),
        GL_TEXTURE_BUFFER if ARB_TEXTURE_BUFFER_OBJECT => Buffer::name_of(&gl.buffers.texture),
        GL_UNIFORM_BUFFER_BINDING if ARB_UNIFORM_BUFFER_OBJECT => Buffer::name_of(&gl.buffers.uniform),
        GL_MAX_UNIFORM_BUFFER_BINDINGS if ARB_UNIFORM_BUFFER_OBJECT => MAX_UNIFORM_BUFFER_BINDINGS,
        GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT if ARB_UNIFORM_BUFFER_OBJECT => indexed::UNIFORM_OFFSET_ALIGNMENT,
        GL_MIN_MAP_BUFFER_ALIGNMENT if ARB_MAP_BUFFER_ALIGNMENT => DataStore::ALIGNMENT,
    }
}

impl Context {
    fn buffer_binding(&mut self, target: GLenum) -> GlResult<&mut Binding> {
        Ok(match target {
            GL_ARRAY_BUFFER => &mut self.buffers.array,
            GL_ELEMENT_ARRAY_BUFFER => &mut self.arrays.bound.elements,
            GL_PIXEL_PACK_BUFFER if self.has(PIXEL_BUFFERS) => &mut self.buffers.pixel_pack,
            GL_PIXEL_UNPACK_BUFFER if self.has(PIXEL_BUFFERS) => &mut self.buffers.pixel_unpack,
            GL_COPY_READ_BUFFER if self.has(ARB_COPY_BUFFER) => &mut self.buffers.copy_read,
            GL_COPY_WRITE_BUFFER if self.has(ARB_COPY_BUFFER) => &mut self.buffers.copy_write,
            GL_TEXTURE_BUFFER if self.has(ARB_TEXTURE_BUFFER_OBJECT) => &mut self.buffers.texture,
            GL_UNIFORM_BUFFER if self.has(ARB_UNIFORM_BUFFER_OBJECT) => &mut self.buffers.uniform,
            GL_TRANSFORM_FEEDBACK_BUFFER if self.has(EXT_TRANSFORM_FEEDBACK) => &mut self.transform_feedback.buffer,
            _ => return Err(invalid_enum!("{} is not a buffer target", Enum(target))),
        })
    }

    pub fn bound_buffer(&mut self, target: GLenum) -> GlResult<Arc<Buffer>> {
        self.buffer_binding(target)?.clone().ok_or_else(|| invalid_operation!("no buffer is bound to {}", Enum(target)))
    }

    pub fn named_buffer(&self, name: GLuint) -> GlResult<Arc<Buffer>> {
        self.shared.buffers.lock().get(name).cloned().ok_or_else(|| invalid_operation!("{name} is not a buffer"))
    }

    /// As `named_buffer`, but zero is no buffer.
    pub(super) fn existing_binding(&self, name: GLuint) -> GlResult<Binding> {
        (name != 0).then(|| self.named_buffer(name)).transpose()
    }

    /// See `NameTable::object_to_bind`.
    pub(super) fn binding_for(&self, name: GLuint, needs_generated: bool) -> GlResult<Binding> {
        self.shared.buffers.lock().object_to_bind(name, needs_generated, Buffer::new)
    }

    /// The binding, if its buffer still has its name.
    pub(super) fn unless_deleted(&self, binding: Binding) -> Binding {
        binding.filter(|buffer| !buffer.is_deleted())
    }

    pub fn generate_buffers(&mut self, count: GLsizei, create: bool) -> GlResult<Vec<GLuint>> {
        let mut buffers = self.shared.buffers.lock();
        if create { buffers.create(count, Buffer::new) } else { buffers.generate(count) }
    }

    pub fn bind_buffer(&mut self, target: GLenum, name: GLuint) -> GlResult {
        if !self.buffer_binding(target)?.as_ref().is_some_and(|bound| bound.has_name(name)) {
            *self.buffer_binding(target)? = self.binding_for(name, self.is_core())?;
        }
        Ok(())
    }

    pub fn is_buffer(&mut self, name: GLuint) -> GlResult<bool> {
        Ok(self.shared.buffers.lock().get(name).is_some())
    }

    /// Other contexts and objects that are not bound keep their bindings, and with them the data.
    pub fn delete_buffer(&mut self, name: GLuint) {
        let Some(buffer) = self.shared.buffers.lock().remove(name) else { return };
        self.note_deletion(&buffer);
        let Bindings { array, pixel_pack, pixel_unpack, copy_read, copy_write, texture, uniform, uniform_blocks } =
            &mut self.buffers;
        let elements = &mut self.arrays.bound.elements;
        let feedback = &mut self.transform_feedback;
        let vertices = self.arrays.bound.bindings.iter_mut().map(|binding| &mut binding.buffer);
        let single = [array, pixel_pack, pixel_unpack, copy_read, copy_write, texture, uniform, elements];
        for binding in single.into_iter().chain([&mut feedback.buffer]).chain(vertices) {
            binding.take_if(|bound| Arc::ptr_eq(bound, &buffer));
        }
        for range in uniform_blocks.iter_mut().chain(&mut feedback.bound.ranges) {
            if range.buffer.as_ref().is_some_and(|bound| Arc::ptr_eq(bound, &buffer)) {
                *range = BoundRange::default();
                self.dirty |= Dirty::PROGRAM | Dirty::CAPTURE;
            }
        }
    }

    pub fn copy_buffer_sub_data(
        &mut self,
        source: GLenum,
        destination: GLenum,
        from: isize,
        to: isize,
        size: isize,
    ) -> GlResult {
        let source = self.bound_buffer(source)?;
        let destination = self.bound_buffer(destination)?;
        self.copy_between([&source, &destination], [from, to], size)
    }

    pub fn copy_named_buffer_sub_data(
        &mut self,
        source: GLuint,
        destination: GLuint,
        from: isize,
        to: isize,
        size: isize,
    ) -> GlResult {
        self.copy_between([&*self.named_buffer(source)?, &*self.named_buffer(destination)?], [from, to], size)
    }

    pub fn invalidate_buffer_data(&mut self, name: GLuint) -> GlResult {
        self.invalidate_buffer(name, None)
    }

    pub fn invalidate_buffer_sub_data(&mut self, name: GLuint, offset: isize, length: isize) -> GlResult {
        self.invalidate_buffer(name, Some([offset, length]))
    }

    /// Only checks: no later change would wait anyway.
    fn invalidate_buffer(&mut self, name: GLuint, part: Option<[isize; 2]>) -> GlResult {
        let buffer = self.named_buffer(name).map_err(|_| invalid_value!("{name} is not a buffer"))?;
        let [offset, length] = part.unwrap_or([0, buffer.size() as isize]);
        buffer.check_range(offset, length)
    }
}
