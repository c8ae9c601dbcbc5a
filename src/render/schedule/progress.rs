//! How far a renderer's work has come. Any thread can ask, without the pool's lock.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::sync::{AtomicU8, AtomicU64};

/// Why some queued drawing was dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    OutOfMemory = 1,
    /// A bug.
    Panic = 2,
}

#[derive(Debug, Default)]
pub struct Progress {
    /// How many of the renderer's items are done. They finish in order, so this tells which.
    finished: AtomicU64,
    /// The gravest `Failure` that has not been reported, or zero.
    failure: AtomicU8,
}

impl Progress {
    /// The caller then sees all that those items wrote.
    pub fn finished(&self) -> u64 {
        self.finished.load(Ordering::Acquire)
    }

    pub fn finish(&self, items: usize) {
        self.finished.fetch_add(items as u64, Ordering::Release);
    }

    pub fn note(&self, failure: Failure) {
        self.failure.fetch_max(failure as u8, Ordering::Relaxed);
    }

    pub fn take_failure(&self) -> Option<Failure> {
        // glGetError comes here, and a load is much cheaper than a swap.
        if self.failure.load(Ordering::Relaxed) == 0 {
            return None;
        }
        let is_panic = self.failure.swap(0, Ordering::Relaxed) == Failure::Panic as u8;
        Some(if is_panic { Failure::Panic } else { Failure::OutOfMemory })
    }
}

/// A place in one renderer's work. It is reached when all that came before it is done.
#[derive(Clone, Debug)]
pub struct Mark {
    pub(super) progress: Arc<Progress>,
    /// The items before it.
    pub(super) count: u64,
}

impl Mark {
    pub fn is_reached(&self) -> bool {
        self.progress.finished() >= self.count
    }
}
