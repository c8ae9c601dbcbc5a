//! A renderer's end of its backlog: the open recording, and the ways to wait.
//!
//! Other renderers are ordered against this one at submission. A recording that uses an image or buffer which another
//! renderer's submitted work writes, or that writes one which such work uses, first waits for that work.

use std::sync::Arc;
use std::time::{Duration, Instant};

use patina_image::Owner;

use super::backlog::{Item, PIXELS_PER_THREAD};
use super::pool::Goal;
use super::process::{thread_count, trim_heap, unstarted_pool, with_pool};
use super::progress::{Failure, Mark, Progress};
use super::work::{Work, Workspace};
use crate::Fallible;
use crate::record::Recording;

/// With no workers, nothing would be done between a program's polls. So each poll works for this long.
const POLL_SLICE: Duration = Duration::from_micros(500);

/// The items that a backlog may hold. It bounds the memory of drawing that is never flushed.
fn backlog_limit() -> u64 {
    (16 + 4 * thread_count() as u64).min(128)
}

#[derive(Default)]
pub struct Queue {
    /// Stands for this renderer in the counts of an image's uses.
    pub owner: Owner,
    open: Box<Work>,
    progress: Arc<Progress>,
    /// How many items have been handed over, or drawn on the spot.
    submitted: u64,
    workspace: Option<Workspace>,
    waits: u64,
}

impl Queue {
    pub fn recording(&mut self) -> &mut Recording {
        &mut self.open.recording
    }

    pub fn workspace(&mut self) -> Fallible<&mut Workspace> {
        match &mut self.workspace {
            Some(workspace) => Ok(workspace),
            none => Ok(none.insert(Workspace::new(0)?)),
        }
    }

    pub fn is_busy(&self) -> bool {
        self.is_recording() || self.pending() > 0
    }

    /// How often the caller has had to wait for drawing, or to do it.
    pub fn waits(&self) -> u64 {
        self.waits
    }

    /// The place after all that is recorded. It may lie after the open recording, which then has to be submitted.
    pub fn end(&self) -> Mark {
        self.mark_at(self.submitted + u64::from(self.is_recording()))
    }

    /// Whether the open recording comes before the mark.
    pub fn holds_back(&self, mark: &Mark) -> bool {
        Arc::ptr_eq(&mark.progress, &self.progress) && mark.count > self.submitted
    }

    /// Hands over the open recording. If too much is waiting already, the caller helps.
    pub fn submit(&mut self) {
        if self.is_recording() {
            self.await_conflicts();
            self.hand_over(Item::Recorded);
            if self.pending() >= backlog_limit() {
                self.help(&self.mark_at(self.submitted + 1 - backlog_limit()), &|| false, None);
            }
        }
    }

    /// Submits, and sets the workers to all that is pending. False if that leaves anything undone for lack of them.
    pub fn start(&mut self) -> bool {
        self.submit();
        self.pending() == 0 || with_pool(|pool| pool.flush(&self.progress))
    }

    pub fn flush(&mut self) {
        if !self.start() {
            self.work_until(&|| false);
        }
    }

    pub fn then(&mut self, call: Box<dyn FnOnce() + Send>) {
        if !self.is_busy() {
            return call();
        }
        self.submit();
        self.submitted += 1;
        with_pool(|pool| pool.submit(&self.progress, Item::Call(call)));
        self.flush();
    }

    /// Helps with all that is recorded, until it is done or a finished job has made `is_enough` true.
    pub fn work_until(&mut self, is_enough: &dyn Fn() -> bool) {
        self.waits += 1;
        if self.pending() == 0 && self.is_recording() {
            self.start_alone();
        } else {
            self.submit();
        }
        self.help(&self.end(), is_enough, None);
    }

    /// Helps with what other renderers have submitted so far, until it is done or `is_enough`.
    pub fn await_others(&mut self, is_enough: &dyn Fn() -> bool) {
        for mark in with_pool(|pool| pool.ends_of_others(&self.progress)) {
            if !is_enough() {
                self.waits += 1;
                self.help(&mark, is_enough, None);
            }
        }
    }

    /// Helps towards a mark of any renderer, which no open recording holds back. Tells whether it was reached in time.
    pub fn wait_for(&mut self, mark: &Mark, timeout: Option<Duration>) -> bool {
        if mark.is_reached() {
            return true;
        }
        let timeout = match timeout {
            Some(Duration::ZERO) if with_pool(|pool| pool.flush(&mark.progress)) => return false,
            Some(Duration::ZERO) => Some(POLL_SLICE),
            other => other,
        };
        self.waits += 1;
        // A timeout too long for the clock is as good as none.
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        self.help(mark, &|| false, deadline);
        mark.is_reached()
    }

    pub fn note_out_of_memory(&self) {
        self.progress.note(Failure::OutOfMemory);
    }

    pub fn take_failure(&self) -> Option<Failure> {
        self.progress.take_failure()
    }

    fn mark_at(&self, count: u64) -> Mark {
        Mark { progress: self.progress.clone(), count }
    }

    fn is_recording(&self) -> bool {
        self.open.recording.target.is_some()
    }

    fn pending(&self) -> u64 {
        self.submitted - self.progress.finished()
    }

    fn await_conflicts(&mut self) {
        if self.open.recording.conflicts_with_others() {
            // The counts cannot tell when the others' share of them is gone, so all their work is waited for.
            self.await_others(&|| false);
        }
    }

    /// Bins the open recording on this thread, and draws it too if it is not worth a second thread.
    fn start_alone(&mut self) {
        self.await_conflicts();
        self.workspace().ok();
        let pool = unstarted_pool();
        pool.bin(&mut self.open, &self.progress, self.workspace.as_mut());
        let tiles = self.open.tiles();
        if self.open.cost() > PIXELS_PER_THREAD && tiles.area() > 1 {
            return self.hand_over(Item::Binned);
        }
        if let Some(workspace) = &mut self.workspace {
            let draw = || (0..tiles.area()).for_each(|index| self.open.draw_tile(tiles.nth(index), workspace));
            pool.contain(&self.progress, draw);
        }
        self.open.conclude();
        self.submitted += 1;
        self.progress.finish(1);
    }

    fn hand_over(&mut self, item: fn(Box<Work>) -> Item) {
        let item = item(std::mem::take(&mut self.open));
        self.submitted += 1;
        if let Some(spare) = with_pool(|pool| pool.submit(&self.progress, item)) {
            self.open = spare;
        }
    }

    fn help(&mut self, mark: &Mark, is_enough: &dyn Fn() -> bool, deadline: Option<Instant>) {
        if !mark.is_reached() {
            self.workspace().ok();
            with_pool(|pool| pool.work_until(Goal { mark, is_enough, deadline }, self.workspace.as_mut()));
        }
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        if self.submitted > 0 {
            trim_heap();
        }
    }
}

impl Mark {
    /// Waits for a mark that `Renderer::fence` made, on any thread. Tells whether it was reached in time.
    pub fn wait(&self, timeout: Option<Duration>) -> bool {
        self.is_reached() || Queue::default().wait_for(self, timeout)
    }
}
