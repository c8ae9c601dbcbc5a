//! Blocks that wait to be shaded. Many small primitives fill one batch.
//!
//! The queue belongs to one tile and one `Drawing` at a time. Its blocks are in the order of drawing, and each refers to
//! one of a ring of faces. The first `tested` have passed the early tests.

use bytemuck::Zeroable;
use patina_simd::BLOCKS;

use super::Face;
use crate::SAMPLES;
use crate::scene::{TILE_HEIGHT, TILE_WIDTH};

/// Enough for the queued blocks of small primitives to fill a few batches. An entry has one byte for the number.
const FACES: usize = 128;

/// For each sample, a bit for each lane of a block that covers it.
pub type SampleCoverage = [u8; SAMPLES];

#[derive(Zeroable)]
pub struct Queue {
    faces: [[Face; 8]; FACES / 8],
    /// From the low byte up: the coverage, x and y in the tile, and the face. A batch reads one past a full set.
    pub(super) entries: [u32; Queue::CAPACITY + BLOCKS + 1],
    /// Only for a multisampled target.
    pub samples: [SampleCoverage; Queue::CAPACITY + BLOCKS],
    /// Only for a smooth polygon: the sixteenths that are covered of each lane.
    pub sixteenths: [[u8; 8]; Queue::CAPACITY + BLOCKS],
    pub length: usize,
    pub(super) tested: usize,
    /// The next eight of the ring.
    next_faces: usize,
    pub(super) tile: [i32; 2],
}

const _: () =
    assert!(TILE_WIDTH < 256 && TILE_HEIGHT < 256 && Queue::PLENTY + TILE_WIDTH as usize / 4 < Queue::CAPACITY);

impl Queue {
    pub const CAPACITY: usize = 256;
    /// Drain it after a primitive when it has this many blocks, and within one when it has `PLENTY`.
    pub const ENOUGH: usize = 2 * BLOCKS;
    pub const PLENTY: usize = 4 * BLOCKS;
    /// What a step of one pixel adds to an entry.
    pub const RIGHT: u32 = 1 << 8;
    pub const UP: u32 = 1 << 16;

    pub fn start_tile(&mut self, corner: [i32; 2]) {
        self.length = 0;
        self.tested = 0;
        self.tile = corner;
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

    /// Appends what is left of a batch to the tested blocks. The batch came from `first`, which is not before their end.
    #[inline(always)]
    pub(super) fn keep(&mut self, first: usize, coverage: [u8; BLOCKS], samples: Option<[SampleCoverage; BLOCKS]>) {
        let mut kept = self.tested;
        for block in 0..(self.length - first).min(BLOCKS) {
            let entry = self.entries[(first + block) % Self::CAPACITY];
            self.entries[kept % Self::CAPACITY] = entry & !0xff | u32::from(coverage[block]);
            if let Some(samples) = &samples {
                self.samples[kept % Self::CAPACITY] = samples[block];
            }
            kept += usize::from(coverage[block] != 0);
        }
        self.tested = kept;
    }

    /// Removes the first blocks. What remains is less than a batch, and counts as tested.
    #[inline(always)]
    pub(super) fn remove(&mut self, count: usize, has_details: bool) {
        self.length = self.length.saturating_sub(count);
        self.tested = self.length;
        if self.length > 0 {
            let rest = count..count + BLOCKS;
            self.entries.copy_within(rest.clone(), 0);
            if has_details {
                self.samples.copy_within(rest.clone(), 0);
                self.sixteenths.copy_within(rest, 0);
            }
        }
    }
}
