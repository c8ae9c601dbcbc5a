//! The loop that runs the steps of a stage.
//!
//! A step works on the running blocks: those with a lane that matters and is in every open guard and loop. A kernel
//! works on whole groups, so a block that is not running may be computed from stale values. No mask has its lanes.

use patina_simd::{BLOCKS, I32x8, Isa, Kernel as Dispatched, outlined};

use super::binding::Binding;
use super::block::SetBits;
use super::frame::Frame;
use super::memory::Memory;
use super::step::Step;
use super::{GROUP, Place};
use crate::{Outputs, Resources};

/// The bits of one group's blocks.
const GROUP_BITS: u32 = (1 << GROUP) - 1;

/// The first block of each group that has any of these.
#[inline(always)]
fn group_leaders(blocks: u32) -> u32 {
    const { assert!(GROUP == 2) };
    (blocks | blocks >> 1) & 0x5555_5555
}

/// The 2×2 squares of a block that have a covered pixel.
#[inline(always)]
fn whole_quads(covered: u8) -> u8 {
    let quad = |bits: u8| if covered & bits != 0 { bits } else { 0 };
    quad(0x33) | quad(0xcc)
}

/// One pass through some steps. There is a block of lanes for each entry of `coverage`.
pub struct Run<'a, 'r> {
    pub binding: &'a Binding,
    pub steps: &'a [Step],
    pub frame: &'a mut Frame,
    pub coverage: &'a mut [u8],
    pub resources: &'a mut Resources<'r>,
}

impl Dispatched for Run<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Isa>(self) {
        let Run { binding, steps, frame, coverage, resources } = self;
        let stage = &*binding.stage;
        let code = stage.code.as_ref().filter(|_| !frame.always_interprets);
        let mut blocks = 0;
        for (block, &covered) in coverage.iter().take(BLOCKS).enumerate() {
            blocks |= u32::from(covered != 0) << block;
        }
        let mut next = if blocks == 0 { steps.len() } else { 0 };
        while let Some(step) = steps.get(next) {
            next += 1;
            match *step {
                Step::Kernel(number) => {
                    let leaders = if stage.kernels[number].is_shared { 1 } else { group_leaders(blocks) };
                    if !code.is_some_and(|code| code.run(number, frame, stage.needs.slots, leaders)) {
                        stage.routines()[number].run::<S>(frame, leaders);
                    }
                }
                Step::Live { slot, with_neighbors } => {
                    // Kernels read both blocks of a group, so one that is not running must have no live lane.
                    for block in SetBits(group_leaders(blocks) * GROUP_BITS) {
                        let covered = coverage.get(block).copied().unwrap_or(0);
                        let live = if with_neighbors { whole_quads(covered) } else { covered };
                        frame.slots[slot as usize].set_bits(block, I32x8::<S>::from_sign_bits(live.into()));
                    }
                }
                Step::Sample(ref sampling) => sampling.run(&mut frame.slots, blocks, resources.samplers),
                // Functions of their own keep these loops' values in registers.
                Step::Load(ref load) => outlined::<S, _>(
                    #[inline(always)]
                    || match load.memory {
                        Memory::Table(table) => load.read_table::<S>(&binding.tables[table as usize], frame, blocks),
                        Memory::Block(block) => {
                            let bytes = resources.blocks.get(block as usize).copied().unwrap_or_default();
                            load.read_table::<S>(&bytes, frame, blocks);
                        }
                        Memory::Array(array) => load.read_array::<S>(array, frame, blocks),
                    },
                ),
                Step::Store(ref store) => outlined::<S, _>(
                    #[inline(always)]
                    || store.run::<S>(frame, blocks),
                ),
                Step::Clear(array) => frame.arrays[array as usize].clear(),
                Step::EmitVertex { mask, ref outputs } => {
                    let lanes = frame.lanes_with::<S>(mask, blocks);
                    if lanes != 0
                        && let Some(emitter) = &mut resources.emitter
                    {
                        emitter.emit_vertex(lanes, Outputs { slots: &frame.slots, numbers: outputs });
                    }
                }
                Step::EndPrimitive(mask) => {
                    let lanes = frame.lanes_with::<S>(mask, blocks);
                    if lanes != 0
                        && let Some(emitter) = &mut resources.emitter
                    {
                        emitter.end_primitive(lanes);
                    }
                }
                Step::Discard(condition) => {
                    for block in SetBits(blocks) {
                        coverage[block] &= !frame.read::<S>(condition, block).sign_bits() as u8;
                    }
                }
                Step::Enter(depth) => frame.outer_blocks[depth] = blocks,
                Step::Exit(depth) => blocks = frame.outer_blocks[depth],
                Step::SkipUnless { condition, to } => {
                    blocks = frame.blocks_with_both::<S>(condition, condition, blocks);
                    next = if blocks == 0 { to } else { next };
                }
                Step::LeaveUnless { condition, mask, to } => {
                    blocks = frame.blocks_with_both::<S>(condition, mask, blocks);
                    blocks = frame.budgets.spend::<S>(blocks);
                    next = if blocks == 0 { to } else { next };
                }
                Step::Repeat { to } => next = to,
            }
        }
    }
}

impl Frame {
    /// Among `blocks`, those in which some lane has both conditions.
    #[inline(always)]
    fn blocks_with_both<S: Isa>(&self, first: Place, second: Place, blocks: u32) -> u32 {
        if first.scalar(&self.shared) == Some(0) || second.scalar(&self.shared) == Some(0) {
            return 0;
        }
        let (first, second) = match (first, second) {
            (Place::Lanes(first), Place::Lanes(second)) => (first, second),
            (Place::Lanes(only), _) | (_, Place::Lanes(only)) => (only, only),
            _ => return blocks,
        };
        let first = &self.slots[first as usize];
        let second = &self.slots[second as usize];
        let mut found = 0;
        for block in 0..BLOCKS {
            found |= u32::from((first.get_bits::<S>(block) & second.get_bits(block)).any()) << block;
        }
        found & blocks
    }

    #[inline(always)]
    fn lanes_with<S: Isa>(&self, condition: Place, blocks: u32) -> u128 {
        let mut lanes = [0; BLOCKS];
        for block in SetBits(blocks) {
            lanes[block % BLOCKS] = self.read::<S>(condition, block).sign_bits() as u8;
        }
        u128::from_le_bytes(lanes)
    }
}
