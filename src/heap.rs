//! The system's allocator, with a reserve.
//!
//! Large allocations are all fallible, but a failed `Box::new` would abort the program. So when a small allocation
//! fails, part of a reserve is freed and it is tried again. Whatever makes lasting objects asks `has_headroom` first,
//! which keeps the reserve for the work in progress.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use std::sync::atomic::{AtomicBool, AtomicPtr};

const BLOCK: Layout = Layout::new::<[u8; 256 << 10]>();

/// The blocks are never touched, so they cost only address space.
static RESERVE: [AtomicPtr<u8>; 24] = [const { AtomicPtr::new(ptr::null_mut()) }; _];
static IS_FULL: AtomicBool = AtomicBool::new(false);

/// Whether the reserve is full, or can be filled now.
#[inline]
pub fn has_headroom() -> bool {
    IS_FULL.load(Relaxed) || refill()
}

#[cold]
fn refill() -> bool {
    for slot in RESERVE.iter().filter(|slot| slot.load(Acquire).is_null()) {
        // SAFETY: the layout's size is not zero.
        let block = unsafe { System.alloc(BLOCK) };
        if block.is_null() {
            return false;
        }
        exchange(slot, block);
    }
    IS_FULL.store(true, Relaxed);
    true
}

/// Frees the block that the slot had, and returns whether it had one.
fn exchange(slot: &AtomicPtr<u8>, block: *mut u8) -> bool {
    let old = slot.swap(block, AcqRel);
    if !old.is_null() {
        // SAFETY: slots hold only allocations of this layout, and the swap made this one ours.
        unsafe { System.dealloc(old, BLOCK) };
    }
    !old.is_null()
}

#[inline(always)]
fn with_reserve(size: usize, allocate: impl Fn() -> *mut u8) -> *mut u8 {
    let mut memory = allocate();
    while memory.is_null() && size <= BLOCK.size() && release_block() {
        memory = allocate();
    }
    memory
}

#[cold]
fn release_block() -> bool {
    IS_FULL.store(false, Relaxed);
    RESERVE.iter().any(|slot| exchange(slot, ptr::null_mut()))
}

struct Heap;

#[global_allocator]
static HEAP: Heap = Heap;

// SAFETY: every request goes to `System` as it came. One that failed changed nothing, so it can be repeated.
unsafe impl GlobalAlloc for Heap {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is that of `System`.
        with_reserve(layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is that of `System`.
        with_reserve(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's contract is that of `System`.
        with_reserve(size, || unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller's contract is that of `System`.
        unsafe { System.dealloc(memory, layout) }
    }
}
