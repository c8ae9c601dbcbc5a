//! Buffer objects (2.1 §2.9): their names and bindings.

mod store;

use std::sync::Arc;

pub use store::Buffer;

use super::prelude::*;

pub type Binding = Option<Arc<Buffer>>;

/// The element array binding belongs to the vertex array object.
#[derive(Default)]
pub struct Bindings {
    pub array: Binding,
    pub pixel_pack: Binding,
    pub pixel_unpack: Binding,
    copy_read: Binding,
    copy_write: Binding,
}

state_table! {
    pub(super) fn query(gl) {
        GL_ARRAY_BUFFER_BINDING if BUFFER_OBJECTS => Buffer::name_of(&gl.buffers.array),
        GL_ELEMENT_ARRAY_BUFFER_BINDING if BUFFER_OBJECTS => Buffer::name_of(&gl.arrays.bound.elements),
        GL_PIXEL_PACK_BUFFER_BINDING if PIXEL_BUFFERS => Buffer::name_of(&gl.buffers.pixel_pack),
        GL_PIXEL_UNPACK_BUFFER_BINDING if PIXEL_BUFFERS => Buffer::name_of(&gl.buffers.pixel_unpack),
        GL_COPY_READ_BUFFER if ARB_COPY_BUFFER => Buffer::name_of(&gl.buffers.copy_read),
        GL_COPY_WRITE_BUFFER if ARB_COPY_BUFFER => Buffer::name_of(&gl.buffers.copy_write),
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
            _ => return Err(invalid_enum!("{} is not a buffer target", Enum(target))),
        })
    }

    pub fn bound_buffer(&mut self, target: GLenum) -> GlResult<Arc<Buffer>> {
        self.buffer_binding(target)?.clone().ok_or_else(|| invalid_operation!("no buffer is bound to {}", Enum(target)))
    }

    pub fn named_buffer(&self, name: GLuint) -> GlResult<Arc<Buffer>> {
        self.shared.buffers.lock().get(name).cloned().ok_or_else(|| invalid_operation!("{name} is not a buffer"))
    }

    /// The binding, if its buffer still has its name.
    pub(super) fn unless_deleted(&self, binding: Binding) -> Binding {
        binding.filter(|buffer| self.named_buffer(buffer.name).is_ok_and(|named| Arc::ptr_eq(&named, buffer)))
    }

    pub fn generate_buffers(&mut self, count: GLsizei, create: bool) -> GlResult<Vec<GLuint>> {
        let mut buffers = self.shared.buffers.lock();
        if create { buffers.create(count, Buffer::new) } else { buffers.generate(count) }
    }

    pub fn bind_buffer(&mut self, target: GLenum, name: GLuint) -> GlResult {
        self.buffer_binding(target)?;
        let find = || self.shared.buffers.lock().get_or_insert_with(name, || Buffer::new(name)).cloned();
        *self.buffer_binding(target)? = (name != 0).then(find).transpose()?;
        Ok(())
    }

    pub fn is_buffer(&mut self, name: GLuint) -> GlResult<bool> {
        Ok(self.shared.buffers.lock().get(name).is_some())
    }

    /// Other contexts and other vertex array objects keep their bindings, and with them the data.
    pub fn delete_buffer(&mut self, name: GLuint) {
        let Some(buffer) = self.shared.buffers.lock().remove(name) else { return };
        buffer.unmap().ok();
        let is_deleted = |binding: &mut Arc<Buffer>| Arc::ptr_eq(binding, &buffer);
        let Bindings { array, pixel_pack, pixel_unpack, copy_read, copy_write } = &mut self.buffers;
        for binding in [array, pixel_pack, pixel_unpack, copy_read, copy_write, &mut self.arrays.bound.elements] {
            binding.take_if(is_deleted);
        }
        for array in &mut self.arrays.bound.arrays {
            array.is_orphaned |= array.buffer.take_if(is_deleted).is_some();
        }
    }

    pub fn unmap_buffer(&mut self, target: GLenum) -> GlResult<bool> {
        self.bound_buffer(target)?.unmap().and(Ok(true))
    }

    pub fn unmap_named_buffer(&mut self, name: GLuint) -> GlResult<bool> {
        self.named_buffer(name)?.unmap().and(Ok(true))
    }

    pub fn flush_mapped_buffer_range(&mut self, target: GLenum, offset: isize, length: isize) -> GlResult {
        self.bound_buffer(target)?.flush_range(offset, length)
    }

    pub fn flush_mapped_named_buffer_range(&mut self, name: GLuint, offset: isize, length: isize) -> GlResult {
        self.named_buffer(name)?.flush_range(offset, length)
    }

    pub fn copy_buffer_sub_data(
        &mut self,
        source: GLenum,
        destination: GLenum,
        from: isize,
        to: isize,
        size: isize,
    ) -> GlResult {
        self.bound_buffer(source)?.copy_to(&*self.bound_buffer(destination)?, from, to, size)
    }

    pub fn copy_named_buffer_sub_data(
        &mut self,
        source: GLuint,
        destination: GLuint,
        from: isize,
        to: isize,
        size: isize,
    ) -> GlResult {
        self.named_buffer(source)?.copy_to(&*self.named_buffer(destination)?, from, to, size)
    }
}
