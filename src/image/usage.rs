//! What the renderer knows of an image besides its pixels.

use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};

use once_cell::race::OnceBox;

#[derive(Default)]
pub struct Usage {
    /// How many recordings still have to read the image, and to draw in it.
    pub reads: AtomicU32,
    pub writes: AtomicU32,
    pub(super) apron_is_wrapped: AtomicBool,
    /// A `TileNote` for each tile, once the image has been drawn in.
    notes: OnceBox<Vec<AtomicU64>>,
    has_notes: AtomicBool,
}

impl Usage {
    pub fn begin_drawing(&self) {
        self.writes.fetch_add(1, Ordering::Relaxed);
        self.apron_is_wrapped.store(false, Ordering::Relaxed);
    }

    /// The pixels have changed other than by drawing.
    pub(super) fn note_change(&self) {
        self.apron_is_wrapped.store(false, Ordering::Relaxed);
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
        let (bits, known) = (self.bits.load(Ordering::Relaxed), u64::from(mask) << 32);
        // Threads share cache lines of notes, so a needless store is worth avoiding.
        if bits & known != 0 {
            self.bits.store(bits & !known, Ordering::Relaxed);
        }
    }
}
