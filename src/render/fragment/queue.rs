//! Blocks that wait to be shaded. Many small primitives fill one batch.

use bytemuck::Zeroable;

use super::Face;
use crate::render::scene::TILE_WIDTH;
use crate::simd::BLOCKS;

/// More than the faces that can wait, since each has a block waiting.
const FACES: usize = 64;

#[derive(Clone, Copy, Zeroable)]
#[repr(C, align(8))]
struct Block {
    x: u16,
    y: u16,
    face: u32,
}

#[derive(Zeroable)]
pub struct Queue {
    faces: [Face; FACES],
    blocks: [Block; Queue::CAPACITY],
    coverage: [u8; Queue::CAPACITY],
    /// When multisampling, the coverage of each sample. For a smooth polygon, the sixteenths covered of each lane.
    pub samples: [[u8; 8]; Queue::CAPACITY],
    pub length: usize,
    next_face: u32,
}

const _: () = assert!(Queue::ENOUGH < FACES && Queue::ENOUGH + (TILE_WIDTH as usize / 4) < Queue::CAPACITY);

impl Queue {
    pub const CAPACITY: usize = 128;
    /// Drain it when it has this many blocks.
    pub const ENOUGH: usize = 2 * BLOCKS;

    /// The face of the blocks that are pushed next.
    #[inline(always)]
    pub fn next_face(&mut self) -> &mut Face {
        &mut self.faces[self.next_face as usize % FACES]
    }

    #[inline(always)]
    pub fn keep_face_if_used(&mut self) {
        let is_used = self.blocks[self.length.wrapping_sub(1) % Self::CAPACITY].face == self.next_face;
        self.next_face = (self.next_face + u32::from(is_used)) % FACES as u32;
    }

    /// Writes a block after the first `length`, and gives the new length: the same if nothing is covered.
    #[inline(always)]
    pub fn push(&mut self, length: usize, [x, y]: [i32; 2], coverage: u8) -> usize {
        self.blocks[length % Self::CAPACITY] = Block { x: x as u16, y: y as u16, face: self.next_face };
        self.coverage[length % Self::CAPACITY] = coverage;
        length + usize::from(coverage != 0)
    }

    #[inline(always)]
    pub(super) fn batch(&self, index: usize) -> Batch<'_> {
        let count = (self.length - index * BLOCKS).min(BLOCKS);
        let coverage = u128::from_le_bytes(self.coverage.as_chunks().0[index]) & (u128::MAX >> (8 * (BLOCKS - count)));
        Batch {
            count,
            coverage: coverage.to_le_bytes(),
            samples: &self.samples.as_chunks().0[index],
            blocks: &self.blocks.as_chunks().0[index],
            faces: &self.faces,
        }
    }

    /// What remains is less than a batch.
    #[inline(always)]
    pub(super) fn remove_batches(&mut self, batches: usize) {
        self.length = self.length.saturating_sub(batches * BLOCKS);
        if self.length > 0 {
            let rest = batches * BLOCKS..(batches + 1) * BLOCKS;
            self.blocks.copy_within(rest.clone(), 0);
            self.coverage.copy_within(rest.clone(), 0);
            self.samples.copy_within(rest, 0);
        }
    }
}

/// Blocks in the order of drawing. Each lies in the target, in a tile that this thread has to itself.
pub(super) struct Batch<'a> {
    pub count: usize,
    /// A bit for each lane that is still a fragment.
    pub coverage: [u8; BLOCKS],
    pub samples: &'a [[u8; 8]; BLOCKS],
    blocks: &'a [Block; BLOCKS],
    faces: &'a [Face; FACES],
}

impl Batch<'_> {
    /// The numbers of its blocks.
    #[inline(always)]
    pub fn all(&self) -> std::ops::Range<usize> {
        0..self.count.min(BLOCKS)
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        u128::from_ne_bytes(self.coverage) == 0
    }

    /// The block's lower left pixel.
    #[inline(always)]
    pub fn corner(&self, block: usize) -> [i32; 2] {
        [self.blocks[block].x.into(), self.blocks[block].y.into()]
    }

    #[inline(always)]
    pub fn face(&self, block: usize) -> &Face {
        &self.faces[self.blocks[block].face as usize % FACES]
    }
}
