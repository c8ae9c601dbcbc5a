//! Scratch memory of which only the pages that are used take room.
//!
//! A `Box` of vectors is over-aligned, so the allocator zeroes it by writing to every page. Each thread has some
//! hundreds of kilobytes of registers, and most drawing uses few of them.

use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use bytemuck::Zeroable;
use patina_image::AlignedBytes;

use crate::Fallible;

/// Its value is never dropped.
pub struct SparseBox<T> {
    /// Only `value` reaches its contents.
    _memory: AlignedBytes,
    value: NonNull<T>,
}

// SAFETY: it owns its value, as a `Box` does.
unsafe impl<T: Send> Send for SparseBox<T> {}

impl<T: Zeroable> SparseBox<T> {
    pub fn zeroed() -> Fallible<SparseBox<T>> {
        let memory = AlignedBytes::zeroed_with_alignment(size_of::<T>(), align_of::<T>())?;
        Ok(SparseBox { value: memory.start().cast(), _memory: memory })
    }
}

impl<T> Deref for SparseBox<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        // SAFETY: the value is aligned, lies within the memory, and began as zeros, which `zeroed` knew to be valid.
        unsafe { self.value.as_ref() }
    }
}

impl<T> DerefMut for SparseBox<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: as in `deref`, and `self` is borrowed alone.
        unsafe { self.value.as_mut() }
    }
}
