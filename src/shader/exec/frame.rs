//! The memory that a stage runs in. It belongs to a thread, and grows to fit the largest stage that it has run.
//!
//! A slot keeps whatever the last run left in it, so the plan must write each before it is read.

use patina_simd::{F32x8, I32x8, Isa, Lanes};

use super::block::{Block, SetBits};
use super::local_array::LocalArray;
use super::{GROUP, GROUPS, Place};

impl Place {
    /// Its value, if that is the same in every lane.
    #[inline(always)]
    pub(super) fn scalar(self, shared: &[Block]) -> Option<u32> {
        match self {
            Place::Constant(bits) => Some(bits),
            Place::Shared(slot) => Some(shared[slot as usize].0[0] as u32),
            Place::Lanes(_) => None,
        }
    }
}

/// The iterations that each group has left.
#[derive(Default)]
pub struct Iterations(pub [i32; GROUPS]);

impl Iterations {
    /// Charges the groups that have any of the blocks. Returns the blocks of those that could pay.
    #[inline(always)]
    pub fn spend<S: Isa>(&mut self, blocks: u32) -> u32 {
        /// A vector holds the counts of eight groups.
        const BLOCKS_OF_GROUPS: [i32; 8] = [3, 3 << 2, 3 << 4, 3 << 6, 3 << 8, 3 << 10, 3 << 12, 3 << 14];
        let mut paid = blocks;
        for (eight, counts) in self.0.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            let first_block = 8 * GROUP * eight;
            let left = I32x8::<S>::from_array(*counts);
            let asks = (I32x8::from_array(BLOCKS_OF_GROUPS) & (blocks >> first_block) as i32).non_zero();
            let is_spent = left.equal(I32x8::splat(0));
            // A mask is -1 where it is set.
            *counts = (left + asks.and_not(is_spent)).to_array();
            for group in SetBits((asks & is_spent).sign_bits()) {
                paid &= !((BLOCKS_OF_GROUPS[group % 8] as u32) << first_block);
            }
        }
        paid
    }
}

/// The memory that a run takes.
#[derive(Debug, Default)]
pub struct Needs {
    pub slots: usize,
    pub shared: usize,
    /// The words of each local array.
    pub arrays: Vec<u32>,
    /// The guards and loops among the steps that are open at once.
    pub depth: usize,
}

/// Room for a lookup whose result does not go straight to its slots.
#[derive(Clone)]
pub struct Spare {
    pub argument: Lanes,
    pub rgba: [Lanes; 4],
}

/// What the steps of a stage read and write.
#[derive(Default)]
pub struct Frame {
    pub slots: Vec<Lanes>,
    pub shared: Vec<Block>,
    pub arrays: Vec<LocalArray>,
    /// One, once a stage is loaded. A vector can be refused its memory, as a box cannot.
    pub spare: Vec<Spare>,
    /// For each open guard or loop, the blocks that were running outside it.
    pub outer_blocks: Vec<u32>,
    pub budgets: Iterations,
    /// Whether to interpret even the kernels that have code.
    pub always_interprets: bool,
}

fn grow<T: Clone>(items: &mut Vec<T>, length: usize, filler: T) -> Option<()> {
    if items.len() < length {
        items.try_reserve_exact(length - items.len()).ok()?;
        items.resize(length, filler);
    }
    Some(())
}

impl Frame {
    /// `scratch` is the slots after the stage's own. None if memory has run out.
    pub fn make_room(&mut self, needs: &Needs, scratch: usize) -> Option<()> {
        grow(&mut self.slots, needs.slots + scratch, Lanes::ZERO)?;
        grow(&mut self.shared, needs.shared, Block::splat(0))?;
        if self.spare.is_empty() {
            grow(&mut self.spare, 1, Spare { argument: Lanes::ZERO, rgba: [Lanes::ZERO; 4] })?;
        }
        grow(&mut self.outer_blocks, needs.depth, 0)?;
        grow(&mut self.arrays, needs.arrays.len(), LocalArray::default())?;
        self.arrays.iter_mut().zip(&needs.arrays).try_for_each(|(array, &words)| array.make_room(words))
    }

    #[inline(always)]
    pub fn read<S: Isa>(&self, place: Place, block: usize) -> I32x8<S> {
        match place {
            Place::Constant(bits) => I32x8::splat(bits as i32),
            Place::Shared(slot) => I32x8::from_array(self.shared[slot as usize].0),
            Place::Lanes(slot) => self.slots[slot as usize].get_bits(block),
        }
    }

    #[inline(always)]
    pub fn write<S: Isa>(&mut self, place: Place, block: usize, value: I32x8<S>) {
        match place {
            Place::Lanes(slot) => self.slots[slot as usize].set(block, F32x8::from_bits(value)),
            Place::Shared(slot) => self.shared[slot as usize] = Block(value.to_array()),
            Place::Constant(_) => {}
        }
    }
}
