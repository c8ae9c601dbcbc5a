//! The data of a buffer object, and mapping it (2.1 §2.9, GL_ARB_map_buffer_range, GL_ARB_copy_buffer).

use std::ops::Range;
use std::sync::Arc;

use parking_lot::{Mutex, MutexGuard};

use super::Binding;
use crate::gl::prelude::*;
use crate::gl::state::parameters::{self, one_of};
use crate::gl::{Label, require_headroom, try_copy};

const USAGES: [GLenum; 9] = [
    GL_STREAM_DRAW,
    GL_STREAM_READ,
    GL_STREAM_COPY,
    GL_STATIC_DRAW,
    GL_STATIC_READ,
    GL_STATIC_COPY,
    GL_DYNAMIC_DRAW,
    GL_DYNAMIC_READ,
    GL_DYNAMIC_COPY,
];
const READ_WRITE: GLbitfield = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT;
const ACCESSES: [(GLenum, GLbitfield); 3] =
    [(GL_READ_ONLY, GL_MAP_READ_BIT), (GL_WRITE_ONLY, GL_MAP_WRITE_BIT), (GL_READ_WRITE, READ_WRITE)];
const WRITE_ONLY_FLAGS: GLbitfield =
    GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT | GL_MAP_UNSYNCHRONIZED_BIT;

pub struct Buffer {
    pub name: GLuint,
    pub label: Label,
    store: Mutex<Store>,
}

struct Store {
    /// A command that reads them holds them instead of the lock. Should another thread write meanwhile, it gets a copy.
    bytes: Arc<Vec<u8>>,
    usage: GLenum,
    /// Of the last mapping.
    access: GLenum,
    /// Its flags are zero while the buffer is not mapped.
    mapping: Mapping,
}

impl Store {
    fn bytes_mut(&mut self) -> GlResult<&mut [u8]> {
        if Arc::get_mut(&mut self.bytes).is_none() {
            self.bytes = Arc::new(try_copy(&self.bytes)?);
        }
        Ok(Arc::make_mut(&mut self.bytes).as_mut_slice())
    }

    fn map(&mut self, range: Range<usize>, flags: GLbitfield) -> GlResult<usize> {
        let address = self.bytes_mut()?[range.clone()].as_mut_ptr().expose_provenance();
        self.access = ACCESSES.iter().find(|row| row.1 == flags & READ_WRITE).map_or(GL_READ_WRITE, |row| row.0);
        self.mapping = Mapping { range, flags, address };
        Ok(address)
    }
}

#[derive(Default)]
struct Mapping {
    range: Range<usize>,
    flags: GLbitfield,
    address: usize,
}

fn range_within(offset: isize, size: isize, limit: usize) -> GlResult<Range<usize>> {
    require!(offset >= 0 && size >= 0, invalid_value, "the offset {offset} or the size {size} is negative");
    let range = offset as usize..offset as usize + size as usize;
    require!(range.end <= limit, invalid_value, "the range {range:?} is not within {limit} bytes");
    Ok(range)
}

impl Buffer {
    pub(super) fn new(name: GLuint) -> Arc<Buffer> {
        let store =
            Store { bytes: Arc::default(), usage: GL_STATIC_DRAW, access: GL_READ_WRITE, mapping: Mapping::default() };
        Arc::new(Buffer { name, label: Label::default(), store: Mutex::new(store) })
    }

    pub fn name_of(binding: &Binding) -> GLuint {
        binding.as_ref().map_or(0, |buffer| buffer.name)
    }

    fn unmapped(&self) -> GlResult<MutexGuard<'_, Store>> {
        let store = self.store.lock();
        require!(store.mapping.flags == 0, invalid_operation, "buffer {} is mapped", self.name);
        Ok(store)
    }

    /// Fails if the buffer is mapped.
    pub fn contents(&self) -> GlResult<Arc<Vec<u8>>> {
        Ok(self.unmapped()?.bytes.clone())
    }

    /// Fails if the buffer is mapped. `change` must not use the buffer.
    pub fn modify<R>(&self, change: impl FnOnce(&mut [u8]) -> GlResult<R>) -> GlResult<R> {
        change(self.unmapped()?.bytes_mut()?)
    }

    /// glBufferData. `data` lends so many bytes, or none for zeros, once the arguments have been checked.
    pub fn define<'a>(
        &self,
        size: isize,
        usage: GLenum,
        data: impl FnOnce(usize) -> GlResult<Option<&'a [u8]>>,
    ) -> GlResult {
        require!(size >= 0, invalid_value, "the size {size} is negative");
        one_of(usage, &USAGES)?;
        require_headroom()?;
        let bytes = match data(size as usize)? {
            Some(bytes) => try_copy(bytes)?,
            None => bytemuck::try_zeroed_vec(size as usize)
                .map_err(|()| out_of_memory!("there is no room for {size} bytes"))?,
        };
        *self.store.lock() =
            Store { bytes: Arc::new(bytes), usage, access: GL_READ_WRITE, mapping: Mapping::default() };
        Ok(())
    }

    /// glGetBufferSubData.
    pub fn read(&self, offset: isize, size: isize, take: impl FnOnce(&[u8]) -> GlResult) -> GlResult {
        let bytes = self.contents()?;
        take(&bytes[range_within(offset, size, bytes.len())?])
    }

    /// glBufferSubData.
    pub fn write(&self, offset: isize, size: isize, fill: impl FnOnce(&mut [u8]) -> GlResult) -> GlResult {
        let mut store = self.unmapped()?;
        let range = range_within(offset, size, store.bytes.len())?;
        fill(&mut store.bytes_mut()?[range])
    }

    pub(super) fn copy_to(&self, destination: &Buffer, from: isize, to: isize, size: isize) -> GlResult {
        if !std::ptr::eq(self, destination) {
            return self.read(from, size, |bytes| {
                destination.write(to, size, |space| {
                    space.copy_from_slice(bytes);
                    Ok(())
                })
            });
        }
        self.modify(|bytes| {
            let (from, to) = (range_within(from, size, bytes.len())?, range_within(to, size, bytes.len())?);
            require!(from.end <= to.start || to.end <= from.start, invalid_value, "{from:?} and {to:?} overlap");
            bytes.copy_within(from, to.start);
            Ok(())
        })
    }

    /// Returns the address of the bytes, which stay in place until the buffer is unmapped or redefined.
    pub fn map(&self, access: GLenum) -> GlResult<usize> {
        let row = ACCESSES.iter().find(|row| row.0 == access);
        let (_, flags) = row.ok_or_else(|| invalid_enum!("{} is not a kind of access", Enum(access)))?;
        let mut store = self.unmapped()?;
        let whole = 0..store.bytes.len();
        store.map(whole, *flags)
    }

    pub fn map_range(&self, offset: isize, length: isize, flags: GLbitfield) -> GlResult<usize> {
        let (known, has) = (READ_WRITE | WRITE_ONLY_FLAGS | GL_MAP_FLUSH_EXPLICIT_BIT, |bits| flags & bits != 0);
        require!(!has(!known), invalid_value, "the access {flags:#x} has unknown bits");
        let mut store = self.unmapped()?;
        let range = range_within(offset, length, store.bytes.len())?;
        require!(length != 0, invalid_operation, "the length is zero");
        require!(has(READ_WRITE), invalid_operation, "the access is neither for reading nor for writing");
        require!(
            !(has(GL_MAP_READ_BIT) && has(WRITE_ONLY_FLAGS)),
            invalid_operation,
            "reading cannot be unsynchronised or invalidate"
        );
        require!(
            has(GL_MAP_WRITE_BIT) || !has(GL_MAP_FLUSH_EXPLICIT_BIT),
            invalid_operation,
            "only writing can be flushed"
        );
        store.map(range, flags)
    }

    pub(super) fn unmap(&self) -> GlResult {
        let mapping = std::mem::take(&mut self.store.lock().mapping);
        require!(mapping.flags != 0, invalid_operation, "buffer {} is not mapped", self.name);
        Ok(())
    }

    /// Only checks, since the program writes to the data itself.
    pub(super) fn flush_range(&self, offset: isize, length: isize) -> GlResult {
        range_within(offset, length, usize::MAX)?;
        let Mapping { range, flags, .. } = &self.store.lock().mapping;
        require!(
            flags & GL_MAP_FLUSH_EXPLICIT_BIT != 0,
            invalid_operation,
            "buffer {} is not mapped for explicit flushing",
            self.name
        );
        range_within(offset, length, range.len()).map(drop)
    }

    pub fn value(&self, name: GLenum, features: Features) -> GlResult<Value> {
        let (store, has_ranges) = (self.store.lock(), features.has(ARB_MAP_BUFFER_RANGE));
        Ok(match name {
            GL_BUFFER_SIZE => store.bytes.len().into(),
            GL_BUFFER_USAGE => store.usage.into(),
            GL_BUFFER_ACCESS => store.access.into(),
            GL_BUFFER_MAPPED => (store.mapping.flags != 0).into(),
            GL_BUFFER_ACCESS_FLAGS if has_ranges => store.mapping.flags.into(),
            GL_BUFFER_MAP_OFFSET if has_ranges => store.mapping.range.start.into(),
            GL_BUFFER_MAP_LENGTH if has_ranges => store.mapping.range.len().into(),
            _ => return Err(parameters::unknown(name)),
        })
    }

    pub fn pointer(&self, name: GLenum) -> GlResult<usize> {
        (name == GL_BUFFER_MAP_POINTER)
            .then(|| self.store.lock().mapping.address)
            .ok_or_else(|| parameters::unknown(name))
    }
}
