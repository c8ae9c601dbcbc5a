//! Memory shared with an X server or a Wayland compositor.
//!
//! It is passed as a file descriptor. Unlike a System V key, that names the right memory across containers, and cannot
//! outlive the process. A forked child gets a private copy at the same address.

use std::ffi::{c_int, c_void};
use std::fs::File;
use std::mem::ManuallyDrop;
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::ptr::NonNull;
use std::sync::Arc;

use patina_image::{ExternalMemory, Image, Layout};

use super::global::{FORK_HOOKS, ForkHooks, Global};

struct Mapping(NonNull<[u8]>);

// SAFETY: the mapping is plain memory, which any thread may unmap.
unsafe impl Send for Mapping {}
// SAFETY: as above; `Mapping` itself never reads or writes it.
unsafe impl Sync for Mapping {}

impl Mapping {
    fn new(length: usize, flags: c_int, file: c_int) -> Option<Mapping> {
        // SAFETY: a new mapping at an address of the kernel's choosing disturbs nothing.
        let start =
            unsafe { libc::mmap(std::ptr::null_mut(), length, libc::PROT_READ | libc::PROT_WRITE, flags, file, 0) };
        let start = NonNull::new(start).filter(|start| start.as_ptr() != libc::MAP_FAILED)?;
        Some(Mapping(NonNull::slice_from_raw_parts(start.cast(), length)))
    }

    fn start(&self) -> *mut c_void {
        self.0.as_ptr().cast()
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is the range that was mapped, and nothing refers to it any more.
        unsafe { libc::munmap(self.start(), self.0.len()) };
    }
}

struct Entry {
    /// The range of a live segment, which owns it.
    shared: ManuallyDrop<Mapping>,
    /// What the child of the fork in progress will get instead.
    copy: Option<Mapping>,
}

static SHARED: Global<Vec<Entry>> = Global::new(Vec::new());

/// A colour image in a segment of its own, with its top row first.
pub struct SegmentImage {
    pub image: Arc<Image>,
    /// For the server.
    pub memory: OwnedFd,
    pub bytes: usize,
}

impl SegmentImage {
    pub fn new([width, height]: [usize; 2]) -> Option<SegmentImage> {
        let bytes = Image::memory_bytes(Layout::BGRA8, width, height, 1).ok()?;
        let (segment, memory) = Segment::new(bytes)?;
        let image = Arc::new(Image::top_down_in(width, height, Box::new(segment)).ok()?);
        Some(SegmentImage { image, memory, bytes })
    }
}

struct Segment(Mapping);

impl Segment {
    /// Zeroed memory, and the descriptor to give the server.
    fn new(length: usize) -> Option<(Segment, OwnedFd)> {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: `limit` is writable and the name is terminated. A new descriptor has no other owner.
        let file = unsafe {
            // Growing a file past the limit would kill the process.
            libc::getrlimit(libc::RLIMIT_FSIZE, &mut limit);
            let allowed = length as libc::rlim_t <= limit.rlim_cur;
            let descriptor = if allowed { libc::memfd_create(c"patina".as_ptr(), libc::MFD_CLOEXEC) } else { -1 };
            (descriptor >= 0).then(|| File::from_raw_fd(descriptor))?
        };
        file.set_len(length as u64).ok()?;
        let mapping = Mapping::new(length, libc::MAP_SHARED, file.as_raw_fd())?;
        SHARED.with(|entries| {
            FORK_HOOKS.get_or_init(|| ForkHooks { before: before_fork, after: after_fork });
            entries.push(Entry { shared: ManuallyDrop::new(Mapping(mapping.0)), copy: None });
        });
        Some((Segment(mapping), file.into()))
    }
}

impl Drop for Segment {
    fn drop(&mut self) {
        SHARED.with(|entries| entries.retain(|entry| entry.shared.start() != self.0.start()));
    }
}

// SAFETY: the mapping is page-aligned, writable and initialised, and stays until the drop.
unsafe impl ExternalMemory for Segment {
    fn bytes(&self) -> NonNull<[u8]> {
        self.0.0
    }
}

/// Copies every segment, so that parent and child will not draw over each other's pictures.
///
/// # Safety
/// Only for the fork handlers.
unsafe fn before_fork() {
    let copy = |Entry { shared, copy }: &mut Entry| {
        *copy = Mapping::new(shared.0.len(), libc::MAP_PRIVATE | libc::MAP_ANONYMOUS, -1);
        if let Some(copy) = copy {
            // SAFETY: the mappings are distinct, live and of one length.
            unsafe { libc::memcpy(copy.start(), shared.start(), shared.0.len()) };
        }
    };
    // SAFETY: the caller is a fork handler.
    unsafe { SHARED.during_fork(|entries| entries.iter_mut().for_each(copy)) };
}

/// In the child, moves each copy to its segment's address.
///
/// # Safety
/// Only for the fork handlers.
unsafe fn after_fork(in_child: bool) {
    let settle = |Entry { shared, copy }: &mut Entry| {
        let Some(copy) = copy.take().filter(|_| in_child) else { return };
        let length = shared.0.len();
        let flags = libc::MREMAP_MAYMOVE | libc::MREMAP_FIXED;
        // SAFETY: the segment is replaced by memory of the same length and contents, and no other thread exists.
        if unsafe { libc::mremap(copy.start(), length, length, flags, shared.start()) } != libc::MAP_FAILED {
            std::mem::forget(copy);
        }
    };
    // SAFETY: the caller is a fork handler.
    unsafe {
        SHARED.during_fork(|entries| {
            entries.iter_mut().for_each(settle);
            if in_child {
                entries.clear();
            }
        });
    }
}
