//! Looking up exported functions by name.

use std::cmp::Ordering;
use std::ffi::c_void;

/// Functions, sorted by name.
pub struct ProcTable {
    pub names: &'static str,
    /// Where each name starts, and where the last one ends.
    pub starts: &'static [u32],
    pub addresses: &'static [*const c_void],
}

// SAFETY: the pointers are addresses of functions, and are only ever copied.
unsafe impl Sync for ProcTable {}

impl ProcTable {
    pub fn name(&self, index: usize) -> &'static str {
        &self.names[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    pub fn find(&self, name: &[u8]) -> Option<*const c_void> {
        self.index_of(name).map(|index| self.addresses[index])
    }

    pub fn index_of(&self, name: &[u8]) -> Option<usize> {
        let mut range = 0..self.addresses.len();
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            match self.name(middle).as_bytes().cmp(name) {
                Ordering::Less => range.start = middle + 1,
                Ordering::Equal => return Some(middle),
                Ordering::Greater => range.end = middle,
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use crate::api::exports::TABLE;

    #[test]
    fn finds_every_name_and_no_other() {
        for (index, &address) in TABLE.addresses.iter().enumerate() {
            assert_eq!(TABLE.find(TABLE.name(index).as_bytes()), Some(address));
        }
        for name in ["", "gl", "glBegi", "glBeginX", "zz"] {
            assert_eq!(TABLE.find(name.as_bytes()), None);
        }
    }
}
