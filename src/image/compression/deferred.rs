//! Decodes an image's blocks when it is first used, so that an upload is a copy and an unused level costs nothing.
//!
//! Every thread that wants the image while it is pending takes rows of blocks until none is left, and then waits for
//! the rows that others took. Drawing threads tend to want it at once, so they share the work without being told to.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use super::Codec;
use crate::Image;

struct Job {
    codec: Codec,
    blocks: Arc<Vec<u8>>,
    /// The first row of blocks that no thread has taken, counted through all layers.
    next_row: AtomicUsize,
}

#[derive(Default)]
pub struct Deferred {
    is_pending: AtomicBool,
    /// Threads hold the lock for reading while they decode, so taking it for writing waits for them all.
    job: RwLock<Option<Job>>,
}

impl Image {
    /// Makes the image what `blocks` decode to. They are the blocks of all its layers, and nothing is using it.
    pub fn decode_later(&self, codec: Codec, blocks: Arc<Vec<u8>>) {
        self.replace_job(Some(Job { codec, blocks, next_row: AtomicUsize::new(0) }));
        self.usage().note_change();
    }

    /// Drops what `decode_later` gave, and leaves the texels unspecified if they were still pending.
    pub fn cancel_decoding(&self) {
        if self.is_pending() {
            self.replace_job(None);
        }
    }

    #[inline(always)]
    pub fn is_pending(&self) -> bool {
        self.deferred().is_pending.load(Ordering::Acquire)
    }

    /// Returns when the texels are there. Readers and writers call it; so must whoever uses `origin`.
    #[inline(always)]
    pub fn settle(&self) {
        if self.is_pending() {
            self.decode_now();
        }
    }

    #[cold]
    fn decode_now(&self) {
        if let Some(job) = &*self.deferred().job.read().unwrap_or_else(PoisonError::into_inner) {
            let rows = self.height().div_ceil(4);
            let mut writer = self.write_unsettled();
            let taken = std::iter::repeat_with(|| job.next_row.fetch_add(1, Ordering::Relaxed));
            for row in taken.take_while(|&row| row < rows * self.layers()) {
                job.codec.decode_row(&job.blocks, &mut writer, 0..self.width().div_ceil(4), row % rows, row / rows);
            }
        }
        self.replace_job(None);
    }

    fn replace_job(&self, job: Option<Job>) {
        let mut current = self.deferred().job.write().unwrap_or_else(PoisonError::into_inner);
        self.deferred().is_pending.store(job.is_some(), Ordering::Release);
        *current = job;
    }
}
