//! How many threads draw.

use std::sync::atomic::{AtomicUsize, Ordering};

const MAX_THREADS: usize = 64;

/// Zero until it is decided.
static THREADS: AtomicUsize = AtomicUsize::new(0);

/// Sets the threads that draw, the calling one included. Without it, the processors available decide.
pub fn set_thread_limit(threads: usize) {
    THREADS.store(threads.clamp(1, MAX_THREADS), Ordering::Relaxed);
}

/// The threads that draw, the calling one included.
pub fn thread_count() -> usize {
    if THREADS.load(Ordering::Relaxed) == 0 {
        // This follows the CPU affinity and the cgroup quota.
        set_thread_limit(std::thread::available_parallelism().map_or(1, usize::from));
    }
    THREADS.load(Ordering::Relaxed)
}
