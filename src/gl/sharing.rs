//! How a context learns that another has changed an object which they share (3.3 appendix D).
//!
//! What a context has derived from shared objects, such as the images of its textures, stays with its renderer until
//! something is dirty. So a share group counts the changes that may outdate such things, and a context that finds the
//! count moved by another derives them anew. Changes to texels or bytes in place need no count: the renderer orders
//! those by itself.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::prelude::*;

#[derive(Default)]
pub struct ChangeCount(AtomicUsize);

impl Context {
    /// Tells the other contexts of a change. The object's lock must be held, or the change be complete.
    pub(super) fn announce_change(&mut self) {
        let before = self.shared.changes.0.fetch_add(1, Ordering::Release);
        if self.derived.seen_changes == before {
            self.derived.seen_changes = before.wrapping_add(1);
        }
    }

    #[inline]
    pub(super) fn notice_changes(&mut self) {
        let changes = self.shared.changes.0.load(Ordering::Acquire);
        if std::mem::replace(&mut self.derived.seen_changes, changes) != changes {
            self.dirty |= Dirty::TARGET | Dirty::TEXTURES | Dirty::PROGRAM | Dirty::CAPTURE;
        }
    }
}
