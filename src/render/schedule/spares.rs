//! Finished recordings and scenes, kept so that their memory need not be faulted in again.

use super::work::Work;

/// They outlive every context, so the bound does not grow with the number of threads.
pub const MAX_BYTES: usize = 16 << 20;

pub struct Spares {
    /// Each with its size in bytes. The last is the most recent, and the likeliest to be in a cache.
    works: Vec<(Box<Work>, usize)>,
    bytes: usize,
}

impl Spares {
    pub const EMPTY: Spares = Spares { works: Vec::new(), bytes: 0 };

    pub fn take(&mut self) -> Option<Box<Work>> {
        let (work, bytes) = self.works.pop()?;
        self.bytes -= bytes;
        Some(work)
    }

    /// Frees the work if there is no room for it, and returns the bytes freed.
    pub fn keep(&mut self, work: Box<Work>) -> usize {
        let bytes = work.bytes();
        if self.bytes + bytes > MAX_BYTES {
            return bytes;
        }
        self.works.push((work, bytes));
        self.bytes += bytes;
        0
    }
}
