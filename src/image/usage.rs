//! What the renderer knows of an image besides its pixels: who has it queued, its apron, and notes on its tiles.
//!
//! The apron and the notes only save work, so forgetting them is always right. Every `ImageWriter` does so when it is
//! dropped. A note is changed only by the thread that has its tile.

use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering};

use once_cell::race::OnceBox;

use super::{Owner, Uses};

/// The states of an apron. A change to the image makes it stale even while it is being wrapped.
const STALE: u8 = 0;
const WRAPPING: u8 = 1;
const WRAPPED: u8 = 2;
const UNFIT: u8 = 3;

#[derive(Default)]
pub struct Usage {
    pub queued: Uses,
    apron: AtomicU8,
    /// A `TileNote` for each tile, once the image has been drawn in.
    notes: OnceBox<Vec<AtomicU64>>,
    has_notes: AtomicBool,
}

impl Usage {
    pub fn begin_drawing(&self, owner: Owner) {
        self.queued.writes.begin(owner);
        self.apron.store(STALE, Ordering::Relaxed);
    }

    #[inline]
    pub(super) fn has_wrapped_apron(&self) -> bool {
        self.apron.load(Ordering::Acquire) == WRAPPED
    }

    /// Calls `wrap`, unless the apron is wrapped already or another thread is at it. `wrap` tells whether it could.
    pub(super) fn wrap_apron(&self, wrap: impl FnOnce() -> bool) {
        if self.apron.compare_exchange(STALE, WRAPPING, Ordering::Acquire, Ordering::Relaxed).is_ok() {
            let outcome = if wrap() { WRAPPED } else { UNFIT };
            self.apron.compare_exchange(WRAPPING, outcome, Ordering::Release, Ordering::Relaxed).ok();
        }
    }

    /// The pixels have changed other than by drawing.
    pub(crate) fn note_change(&self) {
        self.apron.store(STALE, Ordering::Release);
        self.forget_notes();
    }

    /// Nothing is known of any tile.
    pub fn forget_notes(&self) {
        if self.has_notes.load(Ordering::Relaxed) {
            self.has_notes.store(false, Ordering::Relaxed);
            self.notes.get().into_iter().flatten().for_each(|note| note.store(0, Ordering::Relaxed));
        }
    }

    /// The note of one of the image's `count` tiles, if there is memory for them.
    pub fn tile_note(&self, index: usize, count: usize) -> Option<TileNote<'_>> {
        let notes = self.notes.get_or_init(|| {
            let mut notes = Vec::new();
            if notes.try_reserve_exact(count).is_ok() {
                notes.resize_with(count, AtomicU64::default);
            }
            Box::new(notes)
        });
        Some(TileNote { bits: notes.get(index)?, has_notes: &self.has_notes })
    }
}

/// The bits that all pixels of a tile are known to share: a mask in the high half, and their values in the low.
pub struct TileNote<'a> {
    bits: &'a AtomicU64,
    has_notes: &'a AtomicBool,
}

impl TileNote<'_> {
    /// The mask of the known bits, and their values.
    pub fn get(&self) -> [u32; 2] {
        let bits = self.bits.load(Ordering::Relaxed);
        [(bits >> 32) as u32, bits as u32]
    }

    pub fn set(&self, value: u32, mask: u32) {
        let bits = self.bits.load(Ordering::Relaxed);
        self.bits.store(bits & !u64::from(mask) | u64::from(mask) << 32 | u64::from(value & mask), Ordering::Relaxed);
        if !self.has_notes.load(Ordering::Relaxed) {
            self.has_notes.store(true, Ordering::Relaxed);
        }
    }

    pub fn forget(&self, mask: u32) {
        let bits = self.bits.load(Ordering::Relaxed);
        let known = u64::from(mask) << 32;
        // Threads share cache lines of notes, so a needless store is worth avoiding.
        if bits & known != 0 {
            self.bits.store(bits & !known, Ordering::Relaxed);
        }
    }
}
