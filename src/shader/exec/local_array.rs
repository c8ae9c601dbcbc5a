//! The memory of a variable that has variable subscripts. Outside it, loads give zero and stores do nothing.

use patina_simd::{BLOCKS, I32x8, Isa};

use super::block::{Block, SetBits, is_same_in_all_lanes};

/// Clearing a cell that the log names takes about this many times as long as clearing one among all.
const COST_OF_UNDOING: usize = 2;

/// A copy of an array for each lane. Clearing undoes the stores, so its cost does not depend on the size.
#[derive(Clone, Default)]
pub struct LocalArray {
    /// A cell for each word of each block.
    cells: Vec<Block>,
    words: usize,
    /// The cells that may not be zero. Once it is full, that could be any of them.
    log: Vec<u32>,
    logged: usize,
}

impl LocalArray {
    /// None if memory has run out.
    pub fn make_room(&mut self, words: u32) -> Option<()> {
        self.clear();
        let cells = words as usize * BLOCKS;
        if self.cells.len() < cells {
            *self = LocalArray::default();
            self.log = bytemuck::allocation::try_zeroed_vec(cells / COST_OF_UNDOING).ok()?;
            self.cells = bytemuck::allocation::try_zeroed_vec(cells).ok()?;
        }
        self.words = words as usize;
        Some(())
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        let cells = &mut self.cells[..self.words * BLOCKS];
        match self.log.get(..self.logged).filter(|log| log.len() * COST_OF_UNDOING < cells.len()) {
            Some(log) => log.iter().for_each(|&cell| cells[cell as usize] = Block::splat(0)),
            None => cells.fill(Block::splat(0)),
        }
        self.logged = 0;
    }

    #[inline(always)]
    fn cell(&self, block: usize, index: i32, offset: u32) -> Option<usize> {
        let word = (index as u32).saturating_add(offset) as usize;
        // The words of one block are together, as its lanes tend to use neighbouring ones.
        (word < self.words).then(|| block * self.words + word)
    }

    #[inline(always)]
    fn note(&mut self, cell: usize) {
        if let Some(entry) = self.log.get_mut(self.logged) {
            *entry = cell as u32;
            self.logged += 1;
        }
    }

    #[inline(always)]
    pub fn load<S: Isa>(&self, block: usize, indices: I32x8<S>, offset: u32) -> I32x8<S> {
        let mut lanes = indices.to_array();
        if is_same_in_all_lanes(indices) {
            return I32x8::from_array(self.cell(block, lanes[0], offset).map_or([0; 8], |cell| self.cells[cell].0));
        }
        for (lane, word) in lanes.iter_mut().enumerate() {
            *word = self.cell(block, *word, offset).map_or(0, |cell| self.cells[cell].0[lane]);
        }
        I32x8::from_array(lanes)
    }

    #[inline(always)]
    pub fn store<S: Isa>(&mut self, block: usize, indices: I32x8<S>, offset: u32, value: I32x8<S>, mask: I32x8<S>) {
        let lanes = indices.to_array();
        if is_same_in_all_lanes(indices) {
            if let Some(cell) = self.cell(block, lanes[0], offset) {
                self.cells[cell].0 = I32x8::from_array(self.cells[cell].0).replace(mask, value).to_array();
                self.note(cell);
            }
            return;
        }
        let values = value.to_array();
        for lane in SetBits(mask.sign_bits()) {
            if let Some(cell) = self.cell(block, lanes[lane % 8], offset) {
                self.cells[cell].0[lane % 8] = values[lane % 8];
                self.note(cell);
            }
        }
    }
}
