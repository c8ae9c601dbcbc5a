//! Starting recorded drawing, and waiting for it. A thread that waits does the work that it waits for.

use std::time::Duration;

use patina_image::{Image, UseCount, Uses};

use super::Renderer;
use crate::{DataStore, Failure, Mark, schedule};

/// Queued drawing keeps replaced stores alive: at most about twice this many bytes of them.
const RETIRED_BYTES_PER_ROUND: usize = 32 << 20;

#[derive(Default)]
pub(super) struct RetiredStores {
    /// In this round.
    bytes: usize,
    end_of_last_round: Option<Mark>,
}

impl Renderer {
    /// Makes sure that all recorded drawing will be done without further calls.
    pub fn flush(&mut self) {
        self.record_copy();
        self.forget_indices();
        self.queue.flush();
    }

    /// Runs `job` on some thread once all earlier drawing is done, and before any later drawing.
    pub fn then(&mut self, job: Box<dyn FnOnce() + Send>) {
        self.record_copy();
        self.forget_indices();
        self.queue.then(job);
    }

    /// Calls `task` once for each index below `count`, in any order, on this thread and on any workers that are free.
    /// Waking one costs some microseconds, so each call should take tens of them.
    pub fn parallel(&self, count: usize, task: &(dyn Fn(usize) + Sync)) {
        schedule::parallel(count, task);
    }

    /// Whether any drawing or job is not yet done.
    pub fn is_busy(&self) -> bool {
        self.queue.is_busy()
    }

    /// How often a call has had to wait for drawing, other than to keep the queue short. Tests read it.
    pub fn waits(&self) -> u64 {
        self.queue.waits()
    }

    /// Returns when all recorded drawing is done.
    pub fn finish(&mut self) {
        self.record_copy();
        self.work_until(&|| false);
    }

    /// Helps with the recorded drawing until it is all done, or until a finished job has made `done` true.
    pub fn work_until(&mut self, done: &dyn Fn() -> bool) {
        if self.is_busy() && !done() {
            self.forget_indices();
            self.queue.work_until(done);
        }
    }

    /// The place after all drawing so far. It starts nothing, so only this renderer can wait for it.
    pub fn mark(&self) -> Mark {
        self.queue.end()
    }

    /// As `mark`, but the drawing is started, and any thread can wait for it.
    pub fn fence(&mut self) -> Mark {
        self.record_copy();
        self.forget_indices();
        self.queue.start();
        self.mark()
    }

    /// Tells at once whether a mark is reached. Asking again and again makes it so.
    pub fn poll(&mut self, mark: &Mark) -> bool {
        self.wait_for(mark, Some(Duration::ZERO))
    }

    /// Tells whether one of this renderer's marks, or any fence, was reached in time.
    pub fn wait_for(&mut self, mark: &Mark, timeout: Option<Duration>) -> bool {
        if self.queue.holds_back(mark) {
            match timeout {
                None => self.work_until(&|| false),
                Some(_) => self.submit(),
            }
        }
        self.queue.wait_for(mark, timeout)
    }

    /// Waits until this renderer's drawing, and all that others have submitted, has left its pixels in `image`.
    pub fn before_read(&mut self, image: &Image) {
        if self.deferred_copy.as_ref().is_some_and(|[_, to]| **to == *image) {
            self.record_copy();
        }
        self.await_end_of(&image.usage().queued.writes);
    }

    /// Waits until this renderer's drawing, and all that others have submitted, no longer reads or writes `image`.
    pub fn before_write(&mut self, image: &Image) {
        if self.deferred_copy.iter().flatten().any(|copied| **copied == *image) {
            self.record_copy();
        }
        self.await_idle(&image.usage().queued);
    }

    /// As `before_read`.
    #[inline]
    pub fn before_reading_store(&mut self, store: &DataStore) {
        if store.uses.writes.is_any() {
            self.await_end_of(&store.uses.writes);
        }
    }

    /// As `before_write`.
    pub fn before_writing_store(&mut self, store: &DataStore) {
        self.await_idle(&store.uses);
    }

    /// Notes that no buffer has a store any more. It waits only if queued drawing keeps too many such stores alive.
    pub fn retire(&mut self, store: &DataStore) {
        if !store.uses.is_any() {
            return;
        }
        self.retired_stores.bytes = self.retired_stores.bytes.saturating_add(store.size());
        if self.retired_stores.bytes > RETIRED_BYTES_PER_ROUND {
            let next_round = RetiredStores { bytes: 0, end_of_last_round: Some(self.mark()) };
            if let Some(mark) = std::mem::replace(&mut self.retired_stores, next_round).end_of_last_round {
                self.wait_for(&mark, None);
            }
        }
    }

    /// Why background work has dropped some drawing since the last call, if it has.
    pub fn take_failure(&mut self) -> Option<Failure> {
        self.queue.take_failure()
    }

    fn await_idle(&mut self, uses: &Uses) {
        self.await_end_of(&uses.writes);
        self.await_end_of(&uses.reads);
    }

    /// Uses remain only if they are in other renderers' open recordings.
    fn await_end_of(&mut self, uses: &UseCount) {
        if uses.may_include(self.queue.owner) {
            self.work_until(&|| !uses.is_any());
        }
        if uses.is_any() {
            self.queue.await_others(&|| !uses.is_any());
        }
    }
}
