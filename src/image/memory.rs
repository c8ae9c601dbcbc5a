//! Memory whose size the program chose, and which may therefore be refused.

use std::ptr::NonNull;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;

/// `vec![value; length]`, for a length that the program chose.
pub fn try_filled<T: Clone>(value: T, length: usize) -> Result<Vec<T>, OutOfMemory> {
    let mut values = Vec::new();
    values.try_reserve_exact(length).map_err(|_| OutOfMemory)?;
    values.resize(length, value);
    Ok(values)
}

/// Memory that an image can lie in, such as a segment shared with the X server.
///
/// # Safety
/// `bytes` must always return the same initialised, writable, 16-byte aligned range, valid until `self` is dropped.
pub unsafe trait ExternalMemory: Send + Sync {
    fn bytes(&self) -> NonNull<[u8]>;
}

/// Initialised bytes that start on a cache line and never move. Its user reaches them through the pointer alone.
///
/// They come straight from the C library, for two reasons. Rust zeroes an over-aligned allocation by writing to it,
/// whereas `calloc` leaves untouched pages unmapped. And a request that can fail must not use up the heap's reserve.
pub struct AlignedBytes {
    block: NonNull<u8>,
    /// The block has `length` bytes from here.
    start: NonNull<u8>,
    length: usize,
}

impl AlignedBytes {
    /// The least that any of them has.
    pub const ALIGNMENT: usize = 64;

    pub fn zeroed(length: usize) -> Result<AlignedBytes, OutOfMemory> {
        Self::zeroed_with_alignment(length, Self::ALIGNMENT)
    }

    /// `alignment` is a power of two.
    pub fn zeroed_with_alignment(length: usize, alignment: usize) -> Result<AlignedBytes, OutOfMemory> {
        Self::allocate(length, alignment.max(Self::ALIGNMENT), true)
    }

    /// A copy of `bytes`, and then so many zeros.
    pub fn copy_of(bytes: &[u8], zeros: usize) -> Result<AlignedBytes, OutOfMemory> {
        let memory = Self::allocate(bytes.len().checked_add(zeros).ok_or(OutOfMemory)?, Self::ALIGNMENT, false)?;
        let start = memory.start.as_ptr();
        // SAFETY: the new block has `length` bytes from `start`, and these two writes cover just those.
        unsafe {
            start.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
            start.add(bytes.len()).write_bytes(0, zeros);
        }
        Ok(memory)
    }

    /// If they are not zeroed, the caller must initialise the bytes.
    fn allocate(length: usize, alignment: usize, is_zeroed: bool) -> Result<AlignedBytes, OutOfMemory> {
        // No slice may be longer than `isize::MAX`.
        let bytes = length.checked_add(alignment).filter(|&bytes| bytes <= isize::MAX as usize).ok_or(OutOfMemory)?;
        // SAFETY: both functions accept any size.
        let block = unsafe { if is_zeroed { libc::calloc(bytes, 1) } else { libc::malloc(bytes) } };
        let block: NonNull<u8> = NonNull::new(block.cast()).ok_or(OutOfMemory)?;
        // SAFETY: the padding is less than the block's `alignment` spare bytes.
        let start = unsafe { block.add(block.as_ptr().addr().wrapping_neg() % alignment) };
        Ok(AlignedBytes { block, start, length })
    }

    #[inline]
    pub fn start(&self) -> NonNull<u8> {
        self.start
    }
}

// SAFETY: the block has one owner, and any thread may free it.
unsafe impl Send for AlignedBytes {}
// SAFETY: no method of `&self` reads or writes the block.
unsafe impl Sync for AlignedBytes {}

// SAFETY: each public constructor initialises the `length` bytes from `start`, which stay until the drop.
unsafe impl ExternalMemory for AlignedBytes {
    fn bytes(&self) -> NonNull<[u8]> {
        NonNull::slice_from_raw_parts(self.start, self.length)
    }
}

impl Drop for AlignedBytes {
    fn drop(&mut self) {
        // SAFETY: the block came from malloc or calloc, and is freed once.
        unsafe { libc::free(self.block.as_ptr().cast()) }
    }
}
