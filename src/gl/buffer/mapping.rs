//! Mapping a buffer (3.3 §2.9.3, GL_ARB_buffer_storage). The program gets the store itself, so every mapping is
//! coherent, and flushing has nothing to do.

use super::Buffer;
use super::store::{Keeping, Mapping, READ_WRITE, State, range_within};
use crate::gl::prelude::*;
use crate::gl::state::parameters;

const ACCESSES: [(GLenum, GLbitfield); 3] =
    [(GL_READ_ONLY, GL_MAP_READ_BIT), (GL_WRITE_ONLY, GL_MAP_WRITE_BIT), (GL_READ_WRITE, READ_WRITE)];
const WRITE_ONLY_FLAGS: GLbitfield =
    GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_UNSYNCHRONIZED_BIT;
const LASTING_FLAGS: GLbitfield = GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;

impl State {
    fn mapped_address(&self) -> usize {
        self.mapping.as_ref().map_or(0, |mapping| self.store.as_ptr().expose_provenance() + mapping.range.start)
    }
}

impl Buffer {
    pub fn pointer(&self, name: GLenum) -> GlResult<usize> {
        (name == GL_BUFFER_MAP_POINTER)
            .then(|| self.state.lock().mapped_address())
            .ok_or_else(|| parameters::unknown(name))
    }

    fn check_flush(&self, offset: isize, length: isize) -> GlResult {
        range_within(offset, length, usize::MAX)?;
        let mapping =
            self.state.lock().mapping.clone().filter(|mapping| mapping.flags & GL_MAP_FLUSH_EXPLICIT_BIT != 0);
        let mapping =
            mapping.ok_or_else(|| invalid_operation!("buffer {} is not mapped for explicit flushing", self.name))?;
        range_within(offset, length, mapping.range.len()).map(drop)
    }
}

impl Context {
    /// glMapBuffer. Returns the address of the bytes, which stay in place until the buffer is unmapped or redefined.
    pub fn map_all(&mut self, buffer: &Buffer, access: GLenum) -> GlResult<usize> {
        let row = ACCESSES.iter().find(|row| row.0 == access && self.knows(access));
        let &(_, flags) = row.ok_or_else(|| invalid_enum!("{} is not a kind of access", Enum(access)))?;
        let state = &mut *buffer.state.lock();
        let range = 0..state.store.size();
        self.map(buffer, state, Mapping { range, flags })
    }

    /// glMapBufferRange.
    pub fn map_part(&mut self, buffer: &Buffer, offset: isize, length: isize, flags: GLbitfield) -> GlResult<usize> {
        let has = |bits: GLbitfield| flags & bits != 0;
        let lasting = if self.has(ARB_BUFFER_STORAGE) { LASTING_FLAGS } else { 0 };
        let known = READ_WRITE | WRITE_ONLY_FLAGS | GL_MAP_FLUSH_EXPLICIT_BIT | lasting;
        require!(!has(!known), invalid_value, "the access {flags:#x} has unknown bits");
        let state = &mut *buffer.state.lock();
        let range = range_within(offset, length, state.store.size())?;
        require!(length != 0, invalid_operation, "the length is zero");
        require!(has(READ_WRITE), invalid_operation, "the access is neither for reading nor for writing");
        let reads_lawfully = !(has(GL_MAP_READ_BIT) && has(WRITE_ONLY_FLAGS));
        require!(reads_lawfully, invalid_operation, "reading cannot be unsynchronised or invalidate");
        let flushes_lawfully = has(GL_MAP_WRITE_BIT) || !has(GL_MAP_FLUSH_EXPLICIT_BIT);
        require!(flushes_lawfully, invalid_operation, "only writing can be flushed");
        self.map(buffer, state, Mapping { range, flags })
    }

    fn map(&mut self, buffer: &Buffer, state: &mut State, mapping: Mapping) -> GlResult<usize> {
        let has = |bits: GLbitfield| mapping.flags & bits != 0;
        require!(state.mapping.is_none(), invalid_operation, "buffer {} is mapped", buffer.name);
        let lacking = mapping.flags & (READ_WRITE | LASTING_FLAGS) & !state.storage_flags;
        // A buffer that was never given data has no flags, and can still be mapped.
        let is_allowed = lacking == 0 || state.store.size() == 0;
        require!(is_allowed, invalid_operation, "the storage of buffer {} lacks the flags {lacking:#x}", buffer.name);
        let is_whole = mapping.range.len() == state.store.size();
        if has(GL_MAP_INVALIDATE_BUFFER_BIT) || (has(GL_MAP_INVALIDATE_RANGE_BIT) && is_whole) {
            self.prepare_change(buffer, state, Keeping::Nothing);
        } else if !has(GL_MAP_WRITE_BIT) {
            self.renderer.before_reading_store(&state.store);
        } else if !has(GL_MAP_UNSYNCHRONIZED_BIT) {
            // The program may write any little of what it maps.
            self.prepare_change(buffer, state, Keeping::AllBut(0));
        }
        self.recall_loans(state);
        state.access =
            ACCESSES.iter().find(|row| row.1 == mapping.flags & READ_WRITE).map_or(GL_READ_WRITE, |row| row.0);
        state.mapping = Some(mapping);
        Ok(state.mapped_address())
    }

    fn unmap(&mut self, buffer: &Buffer) -> GlResult<bool> {
        let state = &mut *buffer.state.lock();
        require!(state.mapping.take().is_some(), invalid_operation, "buffer {} is not mapped", buffer.name);
        self.recall_loans(state);
        Ok(true)
    }

    pub fn unmap_buffer(&mut self, target: GLenum) -> GlResult<bool> {
        let buffer = self.bound_buffer(target)?;
        self.unmap(&buffer)
    }

    pub fn unmap_named_buffer(&mut self, name: GLuint) -> GlResult<bool> {
        self.unmap(&*self.named_buffer(name)?)
    }

    pub fn flush_mapped_buffer_range(&mut self, target: GLenum, offset: isize, length: isize) -> GlResult {
        self.bound_buffer(target)?.check_flush(offset, length)
    }

    pub fn flush_mapped_named_buffer_range(&mut self, name: GLuint, offset: isize, length: isize) -> GlResult {
        self.named_buffer(name)?.check_flush(offset, length)
    }
}
