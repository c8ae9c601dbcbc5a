//! The blocks that go through the fragment stages together.

use patina_simd::{BLOCKS, I32x8, Isa, first_blocks};

use super::queue::SampleCoverage;
use super::{Drawing, Face, Pixels, Queue};
use crate::blocks::BlockRange;
use crate::plan::{EarlyTest, Style};
use crate::{Bits, SAMPLES};

/// With more faces in a batch than this, loops over each face's blocks would mostly be mispredicted.
const FEW_FACES: u32 = 8;

/// Blocks in the order of drawing. Each lies in the target, in a tile that this thread has to itself.
pub(super) struct Batch<'a> {
    pub count: usize,
    /// A bit for each lane that is still a fragment.
    pub coverage: [u8; BLOCKS],
    /// Only for a multisampled target. A lane's samples count only while it is a fragment.
    pub samples: [SampleCoverage; BLOCKS],
    /// The x and the y of each block's lower left pixel.
    place: [[[i32; 8]; BLOCKS / 8]; 2],
    /// A bit for the last block of each run.
    run_ends: u32,
    first: usize,
    entries: &'a [u32; BLOCKS],
    queue: &'a Queue,
}

impl<'a> Batch<'a> {
    /// Takes the queue's blocks from `first` on, of which there is at least one.
    #[inline(always)]
    pub fn new<S: Isa>(queue: &'a Queue, first: usize, drawing: &Drawing) -> Batch<'a> {
        let first = first % Queue::CAPACITY;
        let count = (queue.length - first).min(BLOCKS);
        let entries = &queue.entries[first..first + BLOCKS + 1];
        let mut place = [[[0; 8]; BLOCKS / 8]; 2];
        let mut coverage = [[0; 8]; BLOCKS / 8];
        let mut run_ends = 0;
        for group in 0..BLOCKS / 8 {
            let these = load_eight::<S>(&entries[8 * group..]);
            let next = load_eight::<S>(&entries[8 * group + 1..]);
            place[0][group] = (((these >> 8) & 0xff) + queue.tile[0]).to_array();
            place[1][group] = (((these >> 16) & 0xff) + queue.tile[1]).to_array();
            run_ends |= ((these ^ next) >> 24).non_zero().sign_bits() << (8 * group);
            let exists =
                I32x8::splat(count as i32 - 8 * group as i32).greater(I32x8::from_array([0, 1, 2, 3, 4, 5, 6, 7]));
            coverage[group] = (these & exists).low_bytes();
        }
        let all = first_blocks(count);
        let run_ends = (run_ends & all) | 1 << (count - 1);
        let mut samples = [drawing.plan.open_samples; BLOCKS];
        let is_tested = drawing.tests.early != EarlyTest::None && first < queue.tested;
        if drawing.states.target.multisampled && (drawing.style == Style::Multisampled || is_tested) {
            for (open, covered) in
                samples.as_flattened_mut().iter_mut().zip(queue.samples[first..][..BLOCKS].as_flattened())
            {
                *open &= covered;
            }
        }
        Batch {
            count,
            coverage: bytemuck::cast(coverage),
            samples,
            place,
            run_ends: if run_ends.count_ones() > FEW_FACES { all } else { run_ends },
            first,
            entries: &entries.as_chunks().0[0],
            queue,
        }
    }

    /// The lanes of a block that reach one of the target's `N` samples.
    #[inline(always)]
    pub fn lanes<const N: usize>(&self, block: usize, sample: usize) -> u8 {
        if N == 1 { self.coverage[block] } else { self.coverage[block] & self.samples[block][sample] }
    }

    /// Replaces what `lanes` gives, with some of those lanes.
    #[inline(always)]
    pub fn set_lanes<const N: usize>(&mut self, block: usize, lanes: [u8; N]) {
        self.coverage[block] = lanes.iter().fold(0, |any, lanes| any | lanes);
        if N == SAMPLES {
            self.samples[block][..N].copy_from_slice(&lanes);
        }
    }

    /// The coverage of one sample of a multisampled target.
    #[inline(always)]
    pub fn coverage_of(&self, sample: usize) -> [u8; BLOCKS] {
        std::array::from_fn(|block| self.lanes::<SAMPLES>(block, sample % SAMPLES))
    }

    /// The samples that a multisampled primitive covers, before any mask or test.
    #[inline(always)]
    pub fn shape_samples(&self, block: usize) -> SampleCoverage {
        self.queue.samples[self.first + block]
    }

    /// How much a smooth polygon covers of each lane.
    #[inline(always)]
    pub fn sixteenths(&self, block: usize) -> [u8; 8] {
        self.queue.sixteenths[self.first + block]
    }

    /// A bit for each block that has a fragment.
    #[inline(always)]
    pub fn covered_blocks<S: Isa>(&self) -> u32 {
        let mut blocks = 0;
        for (group, bytes) in self.coverage.as_chunks::<8>().0.iter().enumerate() {
            blocks |= I32x8::<S>::from_array(bytes.map(i32::from)).non_zero().sign_bits() << (8 * group);
        }
        blocks
    }

    /// Whether it has all its blocks, and they all their lanes.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.coverage == [u8::MAX; BLOCKS]
    }

    /// The numbers of its blocks.
    #[inline(always)]
    pub fn all(&self) -> BlockRange {
        BlockRange::new(0..self.count)
    }

    /// The same, in stretches that share a face.
    #[inline(always)]
    pub fn runs(&self) -> Runs<'a> {
        Runs { ends: Bits(self.run_ends.into()), start: 0, entries: self.entries, queue: self.queue }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.coverage == [0; BLOCKS]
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

    /// Where its blocks lie among pixels of so many bytes.
    #[inline(always)]
    pub fn blocks_in<S: Isa>(&self, pixels: Pixels, pixel_bytes: usize) -> BlockPixels {
        let tile = self.queue.tile;
        let mut offsets = [[0; 8]; BLOCKS / 8];
        for group in 0..BLOCKS / 8 {
            let x = I32x8::<S>::from_array(self.place[0][group]) - tile[0];
            let y = I32x8::from_array(self.place[1][group]) - tile[1];
            offsets[group] = pixels.offsets(x, y, pixel_bytes);
        }
        BlockPixels { tile: pixels.moved_by_pixels_of(pixel_bytes, tile), offsets: bytemuck::cast(offsets) }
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
    type Item = (&'a Face, BlockRange);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let last = self.ends.next()? % BLOCKS;
        let face = self.queue.face((self.entries[last] >> 24) as usize);
        let first = std::mem::replace(&mut self.start, last + 1);
        Some((face, BlockRange::new(first..last + 1)))
    }
}

#[inline(always)]
fn load_eight<S: Isa>(words: &[u32]) -> I32x8<S> {
    I32x8::from_array(bytemuck::pod_read_unaligned(bytemuck::cast_slice(&words[..8])))
}
