//! One thread's memory for running stages.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use patina_simd::{F32x8, I32x8, Isa, Lanes, Level, dispatch};

use super::memory::{LocalArray, Readable};
use super::step::{Run, SetBits};
use super::{Bound, GROUPS, Place, Stage};
use crate::Resources;
use crate::limits::MAX_ITERATIONS;

/// Eight lanes.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(32))]
pub struct Block(pub [i32; 8]);

impl Block {
    #[inline(always)]
    pub fn splat(bits: u32) -> Block {
        Block([bits as i32; 8])
    }
}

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
pub struct Budgets(pub [i32; GROUPS]);

impl Budgets {
    /// Charges the groups that have any of the blocks. Returns the blocks of those that could pay.
    #[inline(always)]
    pub fn spend<S: Isa>(&mut self, blocks: u32) -> u32 {
        const BLOCKS_OF_GROUPS: [i32; GROUPS] = [3, 3 << 2, 3 << 4, 3 << 6, 3 << 8, 3 << 10, 3 << 12, 3 << 14];
        let left = I32x8::<S>::from_array(self.0);
        let asks = (I32x8::from_array(BLOCKS_OF_GROUPS) & blocks as i32).non_zero();
        let is_spent = left.equal(I32x8::splat(0));
        // A mask is -1 where it is set.
        self.0 = (left + asks.and_not(is_spent)).to_array();
        SetBits((asks & is_spent).sign_bits())
            .fold(blocks, |paid, group| paid & !BLOCKS_OF_GROUPS[group % GROUPS] as u32)
    }
}

/// What the steps of a stage read and write.
#[derive(Default)]
pub struct Frame {
    pub slots: Vec<Lanes>,
    pub shared: Vec<Block>,
    pub arrays: Vec<LocalArray>,
    /// For each open guard or loop, the blocks that were running outside it.
    pub outer_blocks: Vec<u32>,
    pub budgets: Budgets,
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
    /// None if memory has run out.
    fn make_room(&mut self, stage: &Stage) -> Option<()> {
        if self.always_interprets {
            stage.routines();
        }
        let needs = &stage.needs;
        grow(&mut self.slots, needs.slots + stage.scratch(), Lanes::ZERO)?;
        grow(&mut self.shared, needs.shared, Block::splat(0))?;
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

#[derive(Default)]
pub struct Machine {
    loaded: Option<Bound>,
    /// False if memory ran out. Then every lane is discarded.
    has_room: bool,
    /// Whether the shared values that are fixed for a draw have been computed.
    is_prepared: bool,
    frame: Frame,
}

impl Machine {
    /// One that ignores generated code, as a reference for it.
    pub fn interpreting() -> Machine {
        Machine { frame: Frame { always_interprets: true, ..Frame::default() }, ..Machine::default() }
    }

    /// Gets ready to run `stage`. Cheap when it is the one loaded already.
    #[inline]
    pub fn load(&mut self, stage: &Bound) {
        if self.loaded.as_ref().is_none_or(|loaded| !Arc::ptr_eq(&loaded.0, &stage.0)) {
            self.replace(stage);
        }
    }

    fn replace(&mut self, bound: &Bound) {
        self.has_room = self.frame.make_room(&bound.0.stage).is_some();
        if !self.has_room {
            // The caller still fills the inputs. They are few enough for the heap's reserve.
            self.frame.slots.resize(bound.inputs().len(), Lanes::ZERO);
        }
        bound.0.stage.code.iter().for_each(|code| code.synchronize());
        self.is_prepared = false;
        self.loaded = Some(bound.clone());
    }

    /// The slot for `inputs()[index]`, to be filled before each run.
    #[inline]
    pub fn input_mut(&mut self, index: usize) -> &mut Lanes {
        &mut self.frame.slots[index]
    }

    /// All slots. Those of the inputs come first, in their order.
    #[inline]
    pub fn inputs_mut(&mut self) -> &mut [Lanes] {
        &mut self.frame.slots
    }

    /// Runs the loaded stage on a block for each entry of `coverage`. That has a bit for each lane that is a real
    /// vertex, primitive or fragment; the bits of discarded ones are cleared. The outputs of the others are undefined.
    pub fn run(&mut self, coverage: &mut [u8], mut resources: Resources) {
        let Some(Bound(binding)) = self.loaded.as_ref().filter(|_| self.has_room) else { return coverage.fill(0) };
        let frame = &mut self.frame;
        let (words, block_words) = frame.shared.split_at_mut(binding.words.len());
        // A buffer's contents may differ between draws that have the same binding.
        for (slot, &(block, address)) in block_words.iter_mut().zip(&binding.stage.layout.block_words) {
            let word = resources.blocks.get(block as usize).map_or(0, |bytes| bytes.word(address));
            if !self.is_prepared || slot.0[0] != word as i32 {
                *slot = Block::splat(word);
                self.is_prepared = false;
            }
        }
        let level = Level::current();
        if !std::mem::replace(&mut self.is_prepared, true) {
            words.iter_mut().zip(&binding.words).for_each(|(slot, &word)| *slot = Block::splat(word));
            let steps = &binding.stage.prologue;
            if !steps.is_empty() {
                dispatch(level, Run { binding, steps, frame, coverage: &mut [1], resources: &mut resources });
            }
        }
        frame.budgets = Budgets([MAX_ITERATIONS as i32; GROUPS]);
        dispatch(level, Run { binding, steps: &binding.stage.steps, frame, coverage, resources: &mut resources });
    }

    /// The value of `outputs()[index]` after a run.
    #[inline]
    pub fn output(&self, index: usize) -> &Lanes {
        let slot = self.loaded.as_ref().and_then(|bound| bound.0.stage.output_slots.get(index));
        slot.and_then(|&slot| self.frame.slots.get(slot as usize)).unwrap_or(&Lanes::ZERO)
    }
}
