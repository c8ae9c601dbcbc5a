//! The bytes of a buffer object, which queued drawing reads and writes where they lie.
//!
//! A store has a fixed size and never moves. Like an image it is shared memory without a lock, and the program may have
//! it mapped. `uses` counts the recordings that still need it: call `Renderer::before_reading_store` or
//! `before_writing_store` first. A program that defeats this gets mixed bytes and nothing worse, because every index
//! that is read from a store is checked where it is used.

use std::ops::Range;
use std::sync::Arc;

use patina_image::{AlignedBytes, OutOfMemory, Uses};

use crate::Fallible;

pub struct DataStore {
    /// Only `start` reaches its contents. An empty store has none.
    _memory: Option<AlignedBytes>,
    start: *mut u8,
    length: usize,
    pub uses: Uses,
}

// SAFETY: `start` points into `_memory`, which the store owns, or at a static.
unsafe impl Send for DataStore {}
// SAFETY: the contents are plain bytes, and no address or length depends on their staying the same.
unsafe impl Sync for DataStore {}

impl DataStore {
    /// Of the first byte. It is GL_MIN_MAP_BUFFER_ALIGNMENT.
    pub const ALIGNMENT: usize = AlignedBytes::ALIGNMENT;
    /// Vector loads may run this far past the end.
    pub const SLACK: usize = 64;

    fn assemble(memory: AlignedBytes, length: usize) -> Arc<DataStore> {
        Arc::new(DataStore { start: memory.start().as_ptr(), _memory: Some(memory), length, uses: Uses::default() })
    }

    pub fn empty() -> Arc<DataStore> {
        // Slack is only ever read, so all empty stores share theirs.
        #[repr(align(64))]
        struct Slack([u8; DataStore::SLACK]);
        static SLACK: Slack = Slack([0; _]);
        Arc::new(DataStore { _memory: None, start: SLACK.0.as_ptr().cast_mut(), length: 0, uses: Uses::default() })
    }

    /// Pages that nothing touches cost no memory.
    pub fn zeroed(length: usize) -> Fallible<Arc<DataStore>> {
        let memory = AlignedBytes::zeroed(length.checked_add(Self::SLACK).ok_or(OutOfMemory)?)?;
        Ok(Self::assemble(memory, length))
    }

    pub fn copy_of(bytes: &[u8]) -> Fallible<Arc<DataStore>> {
        Ok(Self::assemble(AlignedBytes::copy_of(bytes, Self::SLACK)?, bytes.len()))
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.length
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes_and_slack()[..self.length]
    }

    #[inline]
    pub(crate) fn bytes_and_slack(&self) -> &[u8] {
        // SAFETY: the memory is initialised, and has `SLACK` bytes after `length`.
        unsafe { std::slice::from_raw_parts(self.start, self.length + Self::SLACK) }
    }

    #[inline]
    pub fn as_ptr(&self) -> *mut u8 {
        self.start
    }

    /// `change` must not use `bytes` of the same store.
    #[inline]
    pub fn modify<R>(&self, change: impl FnOnce(&mut [u8]) -> R) -> R {
        // SAFETY: as in `bytes_and_slack`. The module's text says who keeps everyone else away.
        change(unsafe { std::slice::from_raw_parts_mut(self.start, self.length) })
    }
}

impl std::fmt::Debug for DataStore {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "DataStore({} bytes)", self.length)
    }
}

/// Stores are equal only to themselves, so that state which holds them compares cheaply.
impl PartialEq for DataStore {
    fn eq(&self, other: &DataStore) -> bool {
        std::ptr::eq(self, other)
    }
}

/// A part of a store: a uniform block, a buffer texture, or the room for transform feedback.
#[derive(Clone, Debug, PartialEq)]
pub struct StoreRange {
    pub store: Arc<DataStore>,
    /// Within the store.
    pub range: Range<usize>,
}

impl StoreRange {
    /// As much of the range as the store has. With no size, it goes to the end.
    pub fn clamped(store: Arc<DataStore>, offset: usize, size: Option<usize>) -> StoreRange {
        let end = size.map_or(usize::MAX, |size| offset.saturating_add(size)).min(store.size());
        StoreRange { range: offset.min(end)..end, store }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.store.bytes()[self.range.clone()]
    }
}
