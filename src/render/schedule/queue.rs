//! A renderer's end of its backlog.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::backlog::{Item, Progress};
use super::pool;
use super::work::{Work, Workspace};
use crate::Fallible;
use crate::record::Recording;

/// A caller that waits for fewer pixels than this draws them before a worker could wake.
const FEW_PIXELS: usize = 32 << 10;

#[derive(Default)]
pub struct Queue {
    open: Box<Work>,
    progress: Arc<Progress>,
    workspace: Option<Workspace>,
    has_workers: bool,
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

    /// Hands over the open recording. If too much is waiting already, the caller helps.
    pub fn submit(&mut self) {
        if self.is_recording() {
            self.hand_over(Item::Recorded);
            let (progress, limit) = (self.progress.clone(), pool::backlog_limit());
            if self.pending() >= limit {
                self.help(&|| progress.pending.load(Ordering::Relaxed) < limit);
            }
        }
    }

    pub fn flush(&mut self) {
        self.submit();
        if !self.has_workers {
            self.help(&|| false);
        }
    }

    pub fn then(&mut self, call: Box<dyn FnOnce() + Send>) {
        if !self.is_busy() {
            return call();
        }
        self.submit();
        self.has_workers = pool::submit(&self.progress, Item::Call(call), false).has_workers;
        self.flush();
    }

    pub fn work_until(&mut self, done: &dyn Fn() -> bool) {
        if self.pending() == 0 && self.is_recording() {
            self.start_alone();
        } else {
            self.submit();
        }
        self.help(done);
    }

    pub fn note_out_of_memory(&self) {
        self.progress.out_of_memory.store(true, Ordering::Relaxed);
    }

    pub fn take_out_of_memory(&self) -> bool {
        self.progress.out_of_memory.load(Ordering::Relaxed)
            && self.progress.out_of_memory.swap(false, Ordering::Relaxed)
    }

    fn is_recording(&self) -> bool {
        self.open.recording.target.is_some()
    }

    fn pending(&self) -> usize {
        self.progress.pending.load(Ordering::Acquire)
    }

    /// Bins the open recording on this thread, and draws it too if it is small.
    fn start_alone(&mut self) {
        let _ = self.workspace();
        let is_binned = self.workspace.as_mut().is_some_and(|workspace| self.open.bin(workspace).is_ok());
        match &mut self.workspace {
            Some(_) if is_binned && self.open.scene.bins.cost() > FEW_PIXELS => return self.hand_over(Item::Binned),
            Some(workspace) if is_binned => {
                let tiles = self.open.scene.bins.extent();
                (0..tiles.area()).for_each(|index| self.open.draw_tile(tiles.nth(index), workspace));
            }
            _ => self.note_out_of_memory(),
        }
        self.open.release();
    }

    fn hand_over(&mut self, item: fn(Box<Work>) -> Item) {
        let receipt = pool::submit(&self.progress, item(std::mem::take(&mut self.open)), true);
        self.has_workers = receipt.has_workers;
        if let Some(spare) = receipt.spare {
            self.open = spare;
        }
    }

    fn help(&mut self, done: &dyn Fn() -> bool) {
        if self.pending() > 0 {
            let _ = self.workspace();
            pool::work_until(&self.progress, self.workspace.as_mut(), done);
        }
    }
}
