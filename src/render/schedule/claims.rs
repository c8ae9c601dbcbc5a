//! Shares out the tiles of a pass.
//!
//! Each thread has a stretch of its own, so it meets the same pixels in each pass and its prefetcher stays out of other
//! threads' tiles. When that is done, it takes from the far ends of the others. A stretch only ever shrinks, by one
//! atomic step, so no tile is given twice. The pool's lock orders the pixels themselves, so relaxed steps are enough.

use std::sync::atomic::Ordering;

use super::sync::AtomicU64;

/// The start in the low half and the end in the high one, alone in a cache line.
#[repr(align(64))]
struct Stretch(AtomicU64);

impl Stretch {
    fn unpack(bits: u64) -> [usize; 2] {
        [bits as u32 as usize, (bits >> 32) as usize]
    }

    fn is_open(bits: u64) -> bool {
        let [start, end] = Self::unpack(bits);
        start < end
    }

    fn take(&self, from_start: bool) -> Option<usize> {
        let shorten = |bits: u64| Self::is_open(bits).then(|| if from_start { bits + 1 } else { bits - (1 << 32) });
        let [start, end] = Self::unpack(self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, shorten).ok()?);
        Some(if from_start { start } else { end - 1 })
    }
}

pub struct Claims(Vec<Stretch>);

impl Claims {
    pub fn new(tiles: usize, threads: usize) -> Claims {
        let boundary = |thread: usize| (tiles * thread / threads) as u64;
        let stretch = |thread: usize| Stretch(AtomicU64::new(boundary(thread) | boundary(thread + 1) << 32));
        Claims((0..threads).map(stretch).collect())
    }

    pub fn has_free(&self) -> bool {
        self.0.iter().any(|stretch| Stretch::is_open(stretch.0.load(Ordering::Relaxed)))
    }

    /// The index of a tile that nobody else gets.
    pub fn take(&self, thread: usize) -> Option<usize> {
        (0..self.0.len()).find_map(|step| self.0[(thread + step) % self.0.len()].take(step == 0))
    }
}
