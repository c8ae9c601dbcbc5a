//! The data of a buffer object, and the way to change it without waiting for the drawing that reads it.
//!
//! Draws read a buffer's store in place. A change to a store that is in use gives the buffer a new one, into which the
//! unchanged bytes are copied. Programs that keep changing a little of a large buffer would pay that copy each time. So
//! a change also gives the buffer *credit*, as many bytes as such a copy would take. While credit lasts, draws copy
//! what they use and leave the store idle. Either way of guessing wrong then costs at most as much again.
//!
//! Only two things make a change wait: queued transform feedback into the store, and a persistent mapping of it.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use parking_lot::Mutex;
use patina_render::{DataStore, StoreRange};

use super::Binding;
use crate::gl::prelude::*;
use crate::gl::state::parameters::{self};
use crate::gl::{Label, require_headroom};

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
pub(super) const READ_WRITE: GLbitfield = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT;
/// What glBufferData allows.
const MUTABLE_FLAGS: GLbitfield = READ_WRITE | GL_DYNAMIC_STORAGE_BIT;
const STORAGE_FLAGS: GLbitfield = MUTABLE_FLAGS | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT | GL_CLIENT_STORAGE_BIT;

pub struct Buffer {
    pub name: GLuint,
    pub label: Label,
    /// Its name is free again, though it may still be bound somewhere.
    is_deleted: AtomicBool,
    /// In bytes. It is only a guide, so races on it do no harm.
    credit: AtomicUsize,
    pub(super) state: Mutex<State>,
}

pub(super) struct State {
    pub store: Arc<DataStore>,
    usage: GLenum,
    pub storage_flags: GLbitfield,
    is_immutable: bool,
    /// Of the last mapping.
    pub access: GLenum,
    pub mapping: Option<Mapping>,
    /// Whether some context's renderer may hold the store, or a copy of part of it, as state.
    is_lent: bool,
}

#[derive(Clone, Default)]
pub(super) struct Mapping {
    pub range: Range<usize>,
    pub flags: GLbitfield,
}

impl Mapping {
    pub fn is_persistent(&self) -> bool {
        self.flags & GL_MAP_PERSISTENT_BIT != 0
    }

    /// Whether it keeps commands from changing a range.
    pub fn forbids(&self, range: &Range<usize>) -> bool {
        !self.is_persistent() && self.range.start < range.end && range.start < self.range.end
    }
}

/// A buffer's store, for one draw.
pub struct StoreLoan {
    pub store: Arc<DataStore>,
    /// Whether the draw should copy what it uses, and tell `Buffer::spend_credit`.
    pub wants_copy: bool,
}

/// How much of a store's contents a change leaves.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keeping {
    Nothing,
    /// All but so many bytes.
    AllBut(usize),
}

pub(super) fn range_within(offset: isize, size: isize, limit: usize) -> GlResult<Range<usize>> {
    require!(offset >= 0 && size >= 0, invalid_value, "the offset {offset} or the size {size} is negative");
    let range = offset as usize..offset as usize + size as usize;
    require!(range.end <= limit, invalid_value, "the range {range:?} is not within {limit} bytes");
    Ok(range)
}

impl State {
    /// Commands may use a buffer under a persistent mapping, but under no other.
    fn check_usable(&self, name: GLuint) -> GlResult {
        require!(
            self.mapping.as_ref().is_none_or(Mapping::is_persistent),
            invalid_operation,
            "buffer {name} is mapped"
        );
        Ok(())
    }

    /// A range that a command may change. The rest of the buffer may be mapped.
    fn changeable(&self, offset: isize, size: isize) -> GlResult<Range<usize>> {
        let range = range_within(offset, size, self.store.size())?;
        let is_mapped = self.mapping.as_ref().is_some_and(|mapping| mapping.forbids(&range));
        require!(!is_mapped, invalid_operation, "part of {range:?} is mapped");
        Ok(range)
    }
}

impl Buffer {
    pub(in crate::gl) fn new(name: GLuint) -> Arc<Buffer> {
        let state = State {
            store: DataStore::empty(),
            usage: GL_STATIC_DRAW,
            storage_flags: 0,
            is_immutable: false,
            access: GL_READ_WRITE,
            mapping: None,
            is_lent: false,
        };
        Arc::new(Buffer {
            name,
            label: Label::default(),
            is_deleted: false.into(),
            credit: 0.into(),
            state: state.into(),
        })
    }

    pub fn name_of(binding: &Binding) -> GLuint {
        binding.as_ref().map_or(0, |buffer| buffer.name)
    }

    pub(super) fn is_deleted(&self) -> bool {
        self.is_deleted.load(Ordering::Relaxed)
    }

    /// Whether binding this name would bind this buffer.
    pub(in crate::gl) fn has_name(&self, name: GLuint) -> bool {
        self.name == name && !self.is_deleted()
    }

    pub fn size(&self) -> usize {
        self.state.lock().store.size()
    }

    /// Fails if a command may not change this range.
    pub(super) fn check_range(&self, offset: isize, size: isize) -> GlResult {
        self.state.lock().changeable(offset, size).map(drop)
    }

    /// Fails if the buffer is mapped. Call `Renderer::before_reading_store` before the bytes are used.
    #[inline]
    pub(in crate::gl) fn loan(&self) -> GlResult<StoreLoan> {
        let state = self.state.lock();
        state.check_usable(self.name)?;
        Ok(StoreLoan { store: state.store.clone(), wants_copy: self.credit.load(Ordering::Relaxed) > 0 })
    }

    #[inline]
    pub(in crate::gl) fn spend_credit(&self, bytes: usize) {
        self.credit.store(self.credit.load(Ordering::Relaxed).saturating_sub(bytes), Ordering::Relaxed);
    }

    pub fn value(&self, gl: &Context, name: GLenum) -> GlResult<Value> {
        gl.require_known(name)?;
        let state = self.state.lock();
        let mapping = state.mapping.clone().unwrap_or_default();
        let has_ranges = gl.has(ARB_MAP_BUFFER_RANGE);
        Ok(match name {
            GL_BUFFER_SIZE => state.store.size().into(),
            GL_BUFFER_USAGE => state.usage.into(),
            // OES_mapbuffer has no other kind of access.
            GL_BUFFER_ACCESS if gl.has(ES) => GL_WRITE_ONLY.into(),
            GL_BUFFER_ACCESS => state.access.into(),
            GL_BUFFER_MAPPED => state.mapping.is_some().into(),
            GL_BUFFER_ACCESS_FLAGS if has_ranges => mapping.flags.into(),
            GL_BUFFER_MAP_OFFSET if has_ranges => mapping.range.start.into(),
            GL_BUFFER_MAP_LENGTH if has_ranges => mapping.range.len().into(),
            GL_BUFFER_IMMUTABLE_STORAGE if gl.has(ARB_BUFFER_STORAGE) => state.is_immutable.into(),
            GL_BUFFER_STORAGE_FLAGS if gl.has(ARB_BUFFER_STORAGE) => state.storage_flags.into(),
            _ => return Err(parameters::unknown(name)),
        })
    }
}

/// Lends so many of the program's bytes, or none for a null pointer. It is asked once the arguments have been checked.
type Data<'a, 'b> = &'b dyn Fn(usize) -> GlResult<Option<&'a [u8]>>;

impl Context {
    /// glBufferData.
    pub fn define_buffer(&mut self, buffer: &Buffer, size: isize, usage: GLenum, data: Data) -> GlResult {
        require!(size >= 0, invalid_value, "the size {size} is negative");
        self.require_known(one_of(usage, &USAGES)?)?;
        self.redefine(buffer, size as usize, usage, None, data)
    }

    /// glBufferStorage.
    pub fn define_buffer_for_good(&mut self, buffer: &Buffer, size: isize, flags: GLbitfield, data: Data) -> GlResult {
        let has = |bits: GLbitfield| flags & bits != 0;
        require!(size > 0, invalid_value, "the size {size} is not positive");
        require!(!has(!STORAGE_FLAGS), invalid_value, "the flags {flags:#x} have unknown bits");
        require!(has(READ_WRITE) || !has(GL_MAP_PERSISTENT_BIT), invalid_value, "persistence needs a kind of access");
        require!(has(GL_MAP_PERSISTENT_BIT) || !has(GL_MAP_COHERENT_BIT), invalid_value, "coherence needs persistence");
        self.redefine(buffer, size as usize, GL_DYNAMIC_DRAW, Some(flags), data)
    }

    fn redefine(
        &mut self,
        buffer: &Buffer,
        size: usize,
        usage: GLenum,
        flags: Option<GLbitfield>,
        data: Data,
    ) -> GlResult {
        let state = &mut *buffer.state.lock();
        require!(!state.is_immutable, invalid_operation, "buffer {} has immutable storage", buffer.name);
        require_headroom()?;
        let no_room = |_| out_of_memory!("there is no room for {size} bytes");
        match data(size)? {
            Some(bytes) if size == state.store.size() && !state.store.uses.is_any() => {
                state.store.modify(|all| all.copy_from_slice(bytes))
            }
            Some(bytes) => self.replace_store(state, DataStore::copy_of(bytes).map_err(no_room)?),
            None => self.replace_store(state, DataStore::zeroed(size).map_err(no_room)?),
        }
        state.usage = usage;
        state.storage_flags = flags.unwrap_or(MUTABLE_FLAGS);
        state.is_immutable = flags.is_some();
        state.access = GL_READ_WRITE;
        state.mapping = None;
        buffer.credit.store(0, Ordering::Relaxed);
        self.recall_loans(state);
        Ok(())
    }

    /// glBufferSubData. Null data changes nothing, as with other drivers.
    pub fn replace_in_buffer(&mut self, buffer: &Buffer, offset: isize, size: isize, data: Data) -> GlResult {
        let state = &mut *buffer.state.lock();
        let range = state.changeable(offset, size)?;
        let is_allowed = !state.is_immutable || state.storage_flags & GL_DYNAMIC_STORAGE_BIT != 0;
        require!(is_allowed, invalid_operation, "buffer {} lacks GL_DYNAMIC_STORAGE_BIT", buffer.name);
        match data(range.len())? {
            Some(bytes) => self.overwrite(buffer, state, range, |space| space.copy_from_slice(bytes)),
            None => Ok(()),
        }
    }

    /// Repeats a pattern, whose length divides the offset and the size, over a range.
    pub fn fill_buffer(&mut self, buffer: &Buffer, offset: isize, size: isize, pattern: &[u8]) -> GlResult {
        let state = &mut *buffer.state.lock();
        let range = state.changeable(offset, size)?;
        let is_aligned = range.start.is_multiple_of(pattern.len()) && range.len().is_multiple_of(pattern.len());
        require!(is_aligned, invalid_value, "{range:?} is not in whole elements of {} bytes", pattern.len());
        self.overwrite(buffer, state, range, |space| {
            space[..pattern.len()].copy_from_slice(pattern);
            // Doubling what is there takes few, long copies.
            let mut filled = pattern.len();
            while filled < space.len() {
                let more = filled.min(space.len() - filled);
                space.copy_within(..more, filled);
                filled += more;
            }
        })
    }

    /// glGetBufferSubData.
    pub fn read_from_buffer(&mut self, buffer: &Buffer, offset: isize, size: isize) -> GlResult<StoreRange> {
        let store = self.read_buffer_data(buffer)?;
        Ok(StoreRange { range: range_within(offset, size, store.size())?, store })
    }

    /// The store, ready to be read. Fails if the buffer is mapped.
    #[inline]
    pub(in crate::gl) fn read_buffer_data(&mut self, buffer: &Buffer) -> GlResult<Arc<DataStore>> {
        let store = buffer.loan()?.store;
        self.renderer.before_reading_store(&store);
        Ok(store)
    }

    /// The store, ready to be changed anywhere. Fails if the buffer is mapped.
    pub(in crate::gl) fn changeable_buffer_data(&mut self, buffer: &Buffer) -> GlResult<Arc<DataStore>> {
        let state = &mut *buffer.state.lock();
        state.check_usable(buffer.name)?;
        self.prepare_change(buffer, state, Keeping::AllBut(0));
        Ok(state.store.clone())
    }

    /// A range for shaders to read, as far as the buffer has it. It is final, and may be kept as state: any change to
    /// the buffer makes `Dirty::PROGRAM` and `Dirty::TEXTURES`.
    pub fn lend_range(&mut self, buffer: &Buffer, offset: usize, size: Option<usize>) -> GlResult<StoreRange> {
        let lent = self.lend_in_place(buffer, offset, size)?;
        self.renderer.before_reading_store(&lent.store);
        // A copy of a store that is mapped would miss what the program writes.
        if lent.range.len() >= buffer.credit.load(Ordering::Relaxed) || buffer.state.lock().mapping.is_some() {
            return Ok(lent);
        }
        buffer.spend_credit(lent.range.len());
        Ok(StoreRange::clamped(DataStore::copy_of(lent.bytes())?, 0, None))
    }

    /// As `lend_range`, but never a copy, and without waiting for what is being written to it.
    pub(in crate::gl) fn lend_in_place(
        &self,
        buffer: &Buffer,
        offset: usize,
        size: Option<usize>,
    ) -> GlResult<StoreRange> {
        let mut state = buffer.state.lock();
        // Whoever is refused must ask again too, once the buffer is unmapped.
        state.is_lent = true;
        state.check_usable(buffer.name)?;
        Ok(StoreRange::clamped(state.store.clone(), offset, size))
    }

    /// Follows a stretch of transform feedback, so that whoever reads the buffer as state looks at it again.
    pub(in crate::gl) fn note_drawing_into(&mut self, buffer: &Buffer) {
        self.recall_loans(&mut buffer.state.lock());
    }

    pub(super) fn copy_between(
        &mut self,
        [source, destination]: [&Buffer; 2],
        [from, to]: [isize; 2],
        size: isize,
    ) -> GlResult {
        // The source's lock is given up before the destination's is taken, so opposite copies cannot deadlock.
        let bytes = self.read_buffer_data(source)?;
        let state = &mut *destination.state.lock();
        state.check_usable(destination.name)?;
        let from = range_within(from, size, bytes.size())?;
        let to = range_within(to, size, state.store.size())?;
        if !Arc::ptr_eq(&bytes, &state.store) {
            return self.overwrite(destination, state, to, |space| space.copy_from_slice(&bytes.bytes()[from]));
        }
        require!(from.end <= to.start || to.end <= from.start, invalid_value, "{from:?} and {to:?} overlap");
        self.prepare_change(destination, state, Keeping::AllBut(to.len()));
        state.store.modify(|all| all.copy_within(from, to.start));
        Ok(())
    }

    pub(super) fn note_deletion(&mut self, buffer: &Buffer) {
        buffer.is_deleted.store(true, Ordering::Relaxed);
        let mut state = buffer.state.lock();
        state.mapping = None;
        self.renderer.retire(&state.store);
    }

    /// `fill` gets the range, unless that is empty, and must write all of it.
    fn overwrite(
        &mut self,
        buffer: &Buffer,
        state: &mut State,
        range: Range<usize>,
        fill: impl FnOnce(&mut [u8]),
    ) -> GlResult {
        if !range.is_empty() {
            let keeping =
                if range.len() == state.store.size() { Keeping::Nothing } else { Keeping::AllBut(range.len()) };
            self.prepare_change(buffer, state, keeping);
            state.store.modify(|all| fill(&mut all[range]));
        }
        Ok(())
    }

    /// Leaves the buffer with a store that no queued drawing uses.
    pub(super) fn prepare_change(&mut self, buffer: &Buffer, state: &mut State, keeping: Keeping) {
        if keeping != Keeping::Nothing {
            self.renderer.before_reading_store(&state.store);
        }
        if state.store.uses.is_any() {
            let fresh = match keeping {
                // The program has its address.
                _ if state.mapping.is_some() => None,
                Keeping::Nothing => DataStore::zeroed(state.store.size()).ok(),
                Keeping::AllBut(_) => DataStore::copy_of(state.store.bytes()).ok(),
            };
            match fresh {
                Some(fresh) => self.replace_store(state, fresh),
                None => self.renderer.before_writing_store(&state.store),
            }
        }
        let credit = if let Keeping::AllBut(changed) = keeping { state.store.size() - changed } else { 0 };
        buffer.credit.store(credit, Ordering::Relaxed);
        self.recall_loans(state);
    }

    fn replace_store(&mut self, state: &mut State, fresh: Arc<DataStore>) {
        let old = std::mem::replace(&mut state.store, fresh);
        self.renderer.retire(&old);
    }

    /// Makes every context that holds part of the buffer as state ask for it again.
    pub(super) fn recall_loans(&mut self, state: &mut State) {
        if std::mem::take(&mut state.is_lent) {
            self.dirty |= Dirty::PROGRAM | Dirty::TEXTURES | Dirty::CAPTURE;
            self.announce_change();
        }
    }
}
