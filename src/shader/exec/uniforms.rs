//! The values of a program's uniforms, and the snapshots of its arrays that draws take with them.
//!
//! A snapshot shares its pages with the one before, so a draw pays only for the pages that have changed.

use std::ops::{Deref, Range};
use std::sync::Arc;

pub const PAGE_WORDS: usize = 256;
/// A page repeats the start of the next, so that any four neighbouring words are in one page.
const OVERLAP: usize = 3;

/// The words of a table. Past its end, the last page has zeros.
#[derive(Clone, Debug)]
pub struct Pages(Arc<[Arc<Page>]>);

type Page = [u32; PAGE_WORDS + OVERLAP];

fn page(words: &[u32], number: usize) -> Arc<Page> {
    let rest = &words[number * PAGE_WORDS..];
    let mut page = [0; _];
    let length = rest.len().min(PAGE_WORDS + OVERLAP);
    page[..length].copy_from_slice(&rest[..length]);
    Arc::new(page)
}

impl Pages {
    pub fn new(words: &[u32]) -> Pages {
        Pages((0..words.len().div_ceil(PAGE_WORDS)).map(|number| page(words, number)).collect())
    }

    /// The four words from `address` on.
    #[inline(always)]
    pub fn four_words(&self, address: u32) -> [u32; 4] {
        let address = address as usize;
        let words = self.0.get(address / PAGE_WORDS).and_then(|page| page[address % PAGE_WORDS..].first_chunk());
        words.copied().unwrap_or_default()
    }
}

impl PartialEq for Pages {
    fn eq(&self, other: &Pages) -> bool {
        // Comparing two `Arc`s looks at their contents only if they are not the same.
        Arc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

#[derive(Debug)]
struct Snapshot {
    range: Range<usize>,
    pages: Pages,
    /// The words that may have changed since, counted from the start of the range.
    stale: Option<Range<usize>>,
}

/// A word for each component of each uniform.
#[derive(Debug, Default)]
pub struct Uniforms {
    words: Vec<u32>,
    /// In order. They do not overlap, as each is one variable.
    snapshots: Vec<Snapshot>,
}

impl Deref for Uniforms {
    type Target = [u32];

    fn deref(&self) -> &[u32] {
        &self.words
    }
}

impl Uniforms {
    pub fn new(words: Vec<u32>) -> Uniforms {
        Uniforms { words, snapshots: Vec::new() }
    }

    /// Changes words of one variable. Returns whether they differ from before.
    #[inline]
    pub fn set(&mut self, address: usize, words: &[u32]) -> bool {
        let stored = &mut self.words[address..][..words.len()];
        if stored == words {
            return false;
        }
        stored.copy_from_slice(words);
        let position = self.snapshots.partition_point(|snapshot| snapshot.range.end <= address);
        if let Some(snapshot) = self.snapshots.get_mut(position).filter(|snapshot| snapshot.range.start <= address) {
            let start = address - snapshot.range.start;
            let stale = snapshot.stale.get_or_insert(start..start);
            *stale = stale.start.min(start)..stale.end.max(start + words.len());
        }
        true
    }

    pub(super) fn snapshot(&mut self, range: Range<usize>) -> Pages {
        let words = &self.words[range.clone()];
        let position = self.snapshots.partition_point(|snapshot| snapshot.range.start < range.start);
        if self.snapshots.get(position).is_none_or(|snapshot| snapshot.range != range) {
            self.snapshots.insert(position, Snapshot { range, pages: Pages::new(words), stale: None });
        }
        let snapshot = &mut self.snapshots[position];
        if let Some(stale) = snapshot.stale.take() {
            let pages = Arc::make_mut(&mut snapshot.pages.0).iter_mut().enumerate();
            let first = stale.start.saturating_sub(OVERLAP) / PAGE_WORDS;
            for (number, old) in pages.take(stale.end.div_ceil(PAGE_WORDS)).skip(first) {
                *old = page(words, number);
            }
        }
        snapshot.pages.clone()
    }
}
