//! Hands out registers, lowest first, so that those in use stay in the first-level cache.

use std::collections::BTreeSet;

/// How far to look for neighbouring free registers before adding new ones.
const SEARCH_LIMIT: usize = 64;

#[derive(Default)]
pub struct Registers {
    free: BTreeSet<u32>,
    count: u32,
}

impl Registers {
    /// How many a run needs.
    pub fn count(&self) -> usize {
        self.count as usize
    }

    /// The first of `length` neighbours.
    pub fn take(&mut self, length: u32) -> u32 {
        let is_free = |register: u32| register >= self.count || self.free.contains(&register);
        let found = self.free.iter().take(SEARCH_LIMIT).find(|&&first| (first..first + length).all(is_free));
        let first = found.copied().unwrap_or(self.count);
        for register in first..first + length {
            self.free.remove(&register);
        }
        self.count = self.count.max(first + length);
        first
    }

    /// Takes this very register, if it is free.
    pub fn claim(&mut self, register: u32) -> bool {
        self.free.remove(&register)
    }

    pub fn release(&mut self, register: u32) {
        self.free.insert(register);
    }
}
