//! A block's lanes, and ways through the blocks of a batch. The loops are so short that their own instructions count.

use std::ops::Range;

use patina_simd::{BLOCKS, I32x8, Isa};

/// Neighbouring blocks. The optimiser knows that each is below `BLOCKS`, so indexing with one costs nothing.
#[derive(Clone)]
pub struct BlockRange(Range<usize>);

impl BlockRange {
    #[inline(always)]
    pub fn new(Range { start, end }: Range<usize>) -> BlockRange {
        BlockRange(start..end.min(BLOCKS))
    }

    /// From the first block that has a bit to the last. It suits work that is harmless on the blocks between.
    #[inline(always)]
    pub fn around(blocks: u32) -> BlockRange {
        BlockRange::new(blocks.trailing_zeros() as usize..(u32::BITS - blocks.leading_zeros()) as usize)
    }
}

impl Iterator for BlockRange {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let block = self.0.next()?;
        // SAFETY: `new` keeps the end within that.
        unsafe { std::hint::assert_unchecked(block < BLOCKS) };
        Some(block)
    }
}

/// Where each lane of a block lies in it.
#[inline(always)]
pub fn lane_x<S: Isa>() -> I32x8<S> {
    I32x8::from_array([0, 1, 2, 3, 0, 1, 2, 3])
}

#[inline(always)]
pub fn lane_y<S: Isa>() -> I32x8<S> {
    I32x8::from_array([0, 0, 0, 0, 1, 1, 1, 1])
}
