//! Work that is put off until its result is wanted, such as decoding a compressed level.
//!
//! Every thread that wants the result while it is pending takes parts until none is left, and then waits for the parts
//! that others took. Drawing threads tend to want it at once, so they share the work without being told to.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock};

struct Job<T> {
    work: T,
    parts: usize,
    /// The first part that no thread has taken.
    next_part: AtomicUsize,
}

pub struct Deferred<T> {
    is_pending: AtomicBool,
    /// Threads hold the lock for reading while they work, so taking it for writing waits for them all.
    job: RwLock<Option<Job<T>>>,
}

impl<T> Default for Deferred<T> {
    fn default() -> Self {
        Deferred { is_pending: AtomicBool::new(false), job: RwLock::new(None) }
    }
}

impl<T> Deferred<T> {
    /// Replaces what was pending. No thread may be in `finish`, which would drop the new work undone.
    pub fn put_off(&self, work: T, parts: usize) {
        self.replace_job(Some(Job { work, parts, next_part: AtomicUsize::new(0) }));
    }

    pub fn cancel(&self) {
        if self.is_pending() {
            self.replace_job(None);
        }
    }

    /// If it is not, the caller sees all that the work wrote.
    #[inline(always)]
    pub fn is_pending(&self) -> bool {
        self.is_pending.load(Ordering::Acquire)
    }

    /// Returns when every part has been done, by this thread or another.
    pub fn finish(&self, do_part: impl Fn(&T, usize)) {
        if let Some(job) = &*self.job.read().unwrap_or_else(PoisonError::into_inner) {
            let taken = std::iter::repeat_with(|| job.next_part.fetch_add(1, Ordering::Relaxed));
            taken.take_while(|&part| part < job.parts).for_each(|part| do_part(&job.work, part));
        }
        self.replace_job(None);
    }

    fn replace_job(&self, job: Option<Job<T>>) {
        let mut current = self.job.write().unwrap_or_else(PoisonError::into_inner);
        self.is_pending.store(job.is_some(), Ordering::Release);
        *current = job;
    }
}
