//! The means of synchronisation, in one place so that the model checks can replace them.
//!
//! The standard library's lock is a bare futex, and so survives `fork`.

pub use std::sync::atomic::{AtomicU8, AtomicU32, AtomicU64, AtomicUsize};
pub use std::sync::{Condvar, Mutex, MutexGuard};
use std::time::{Duration, Instant};

/// Sleeping and waking cost about this much, so a shorter gap between jobs is cheaper to spin through.
const LONGEST_SPIN: Duration = Duration::from_micros(20);

/// Spins for a moment, and tells whether `has_happened` came true meanwhile.
pub fn spin_until(has_happened: impl Fn() -> bool) -> bool {
    let start = Instant::now();
    while start.elapsed() < LONGEST_SPIN {
        // Reading the clock costs as much as several rounds.
        for _ in 0..8 {
            if has_happened() {
                return true;
            }
            std::hint::spin_loop();
        }
    }
    false
}
