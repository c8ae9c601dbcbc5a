//! Blocks that wait to be shaded. Many small primitives fill one batch.

use std::ops::Range;

use bytemuck::Zeroable;
use patina_simd::{BLOCKS, I32x8, Isa};

use super::{Face, Pixels};
use crate::Bits;
use crate::scene::{TILE_HEIGHT, TILE_WIDTH};

const FACES: usize = 64;
/// With more faces in a batch than this, loops over each face's blocks would mostly be mispredicted.
const FEW_FACES: u32 = 4;

#[derive(Zeroable)]
pub struct Queue {
    faces: [[Face; 8]; FACES / 8],
    /// From the low byte up: the coverage, x and y in the tile, and the face.
    entries: [u32; Queue::CAPACITY + 1],
    /// When multisampling, the coverage of each sample. For a smooth polygon, the sixteenths covered of each lane.
    pub samples: [[u8; 8]; Queue::CAPACITY],
    pub length: usize,
    next_faces: usize,
    tile: [i32; 2],
}

const _: () =
    assert!(TILE_WIDTH < 256 && TILE_HEIGHT < 256 && Queue::PLENTY + TILE_WIDTH as usize / 4 < Queue::CAPACITY);

impl Queue {
    pub const CAPACITY: usize = 128;
    /// Drain it after a primitive when it has this many blocks, and within one when it has `PLENTY`.
    pub const ENOUGH: usize = 2 * BLOCKS;
    pub const PLENTY: usize = 5 * BLOCKS;
    /// What a step of one pixel adds to an entry.
    pub const RIGHT: u32 = 1 << 8;
    pub const UP: u32 = 1 << 16;

    pub fn start_tile(&mut self, corner: [i32; 2]) {
        (self.length, self.tile) = (0, corner);
    }

    /// Whether `take_faces` would give faces that queued blocks still use.
    #[inline(always)]
    pub fn lacks_faces(&self) -> bool {
        self.length > 0 && (self.entries[0] >> 24) as usize / 8 == self.next_faces
    }

    /// Eight faces to fill in, with the number of the first.
    #[inline(always)]
    pub fn take_faces(&mut self) -> (usize, &mut [Face; 8]) {
        let group = if self.length == 0 { 0 } else { self.next_faces % (FACES / 8) };
        self.next_faces = (group + 1) % (FACES / 8);
        (8 * group, &mut self.faces[group])
    }

    #[inline(always)]
    pub fn face(&self, face: usize) -> &Face {
        &self.faces.as_flattened()[face % FACES]
    }

    /// The entry of a covered block.
    #[inline(always)]
    pub fn entry(face: usize, [x, y]: [i32; 2]) -> u32 {
        (face as u32) << 24
            | (y as u32 % TILE_HEIGHT as u32 * Self::UP)
            | (x as u32 % TILE_WIDTH as u32 * Self::RIGHT)
            | 0xff
    }

    /// Writes an entry after the first `length`, without the lanes that have a bit in `outside`. Gives the new length:
    /// the same if no lane remains.
    #[inline(always)]
    pub fn push(&mut self, length: usize, entry: u32, outside: u32) -> usize {
        self.entries[length % Self::CAPACITY] = entry ^ outside;
        length + usize::from(outside < 0xff)
    }

    #[inline(always)]
    pub(super) fn batch<S: Isa>(&self, index: usize) -> Batch<'_> {
        let first = index % (Self::CAPACITY / BLOCKS) * BLOCKS;
        let (count, entries) = ((self.length - first).min(BLOCKS), &self.entries[first..first + BLOCKS + 1]);
        let (mut place, mut coverage, mut run_ends) = ([[[0; 8]; BLOCKS / 8]; 2], [[0; 8]; BLOCKS / 8], 0);
        for group in 0..BLOCKS / 8 {
            let these =
                I32x8::<S>::from_array(bytemuck::pod_read_unaligned(bytemuck::cast_slice(&entries[8 * group..][..8])));
            let next = I32x8::<S>::from_array(bytemuck::pod_read_unaligned(bytemuck::cast_slice(
                &entries[8 * group + 1..][..8],
            )));
            place[0][group] = (((these >> 8) & 0xff) + self.tile[0]).to_array();
            place[1][group] = (((these >> 16) & 0xff) + self.tile[1]).to_array();
            run_ends |= ((these ^ next) >> 24).non_zero().sign_bits() << (8 * group);
            coverage[group] = these.low_bytes();
        }
        let all = (1 << count) - 1;
        run_ends = (run_ends & all) | 1 << (count - 1);
        Batch {
            count,
            coverage: (u128::from_le_bytes(bytemuck::cast(coverage)) & (u128::MAX >> (8 * (BLOCKS - count))))
                .to_le_bytes(),
            samples: &self.samples.as_chunks().0[first / BLOCKS],
            place,
            run_ends: if run_ends.count_ones() > FEW_FACES { all } else { run_ends },
            entries: &self.entries.as_chunks().0[first / BLOCKS],
            queue: self,
        }
    }

    /// What remains is less than a batch.
    #[inline(always)]
    pub(super) fn remove_batches(&mut self, batches: usize) {
        self.length = self.length.saturating_sub(batches * BLOCKS);
        if self.length > 0 {
            let rest = batches * BLOCKS..(batches + 1) * BLOCKS;
            self.entries.copy_within(rest.clone(), 0);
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
    /// The x and the y of each block's lower left pixel.
    place: [[[i32; 8]; BLOCKS / 8]; 2],
    run_ends: u32,
    entries: &'a [u32; BLOCKS],
    queue: &'a Queue,
}

impl<'a> Batch<'a> {
    /// The numbers of its blocks.
    #[inline(always)]
    pub fn all(&self) -> Range<usize> {
        0..self.count.min(BLOCKS)
    }

    /// The same, in stretches that share a face.
    #[inline(always)]
    pub fn runs(&self) -> Runs<'a> {
        Runs { ends: Bits(self.run_ends.into()), start: 0, entries: self.entries, queue: self.queue }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        u128::from_ne_bytes(self.coverage) == 0
    }

    /// The x and the y of each block's lower left pixel.
    #[inline(always)]
    pub fn float_place<S: Isa>(&self) -> [[f32; BLOCKS]; 2] {
        let mut place = [[[0.0; 8]; BLOCKS / 8]; 2];
        for axis in 0..2 {
            for group in 0..BLOCKS / 8 {
                place[axis][group] = I32x8::<S>::from_array(self.place[axis][group]).to_f32().to_array();
            }
        }
        bytemuck::cast(place)
    }

    /// Where its blocks lie among pixels of four bytes.
    #[inline(always)]
    pub fn blocks_in<S: Isa>(&self, pixels: Pixels) -> BlockPixels {
        let (tile, mut offsets) = (self.queue.tile, [[0; 8]; BLOCKS / 8]);
        for group in 0..BLOCKS / 8 {
            let (x, y) = (I32x8::<S>::from_array(self.place[0][group]), I32x8::from_array(self.place[1][group]));
            offsets[group] = pixels.offsets(x - tile[0], y - tile[1]);
        }
        BlockPixels { tile: pixels.moved(tile), offsets: bytemuck::cast(offsets) }
    }

    /// The block's lower left pixel.
    #[inline(always)]
    pub fn corner(&self, block: usize) -> [i32; 2] {
        [self.place[0].as_flattened()[block], self.place[1].as_flattened()[block]]
    }

    #[inline(always)]
    pub fn face(&self, block: usize) -> &'a Face {
        self.queue.face((self.entries[block] >> 24) as usize)
    }
}

pub(super) struct BlockPixels {
    tile: Pixels,
    offsets: [i32; BLOCKS],
}

impl BlockPixels {
    /// With the block's lower left pixel as the origin.
    #[inline(always)]
    pub fn get(&self, block: usize) -> Pixels {
        self.tile.offset(self.offsets[block])
    }
}

pub(super) struct Runs<'a> {
    ends: Bits,
    start: usize,
    entries: &'a [u32; BLOCKS],
    queue: &'a Queue,
}

impl<'a> Iterator for Runs<'a> {
    type Item = (&'a Face, Range<usize>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let last = self.ends.next()? % BLOCKS;
        Some((
            self.queue.face((self.entries[last] >> 24) as usize),
            std::mem::replace(&mut self.start, last + 1)..last + 1,
        ))
    }
}
