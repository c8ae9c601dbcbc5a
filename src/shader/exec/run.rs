//! The loop that runs the steps of a stage.
//!
//! A step works on the running blocks: those with a lane that matters and is in every open guard and loop. A kernel
//! works on whole groups, so a block that is not running may be computed from stale values. No mask has its lanes.

use patina_simd::{BLOCKS, I32x8, Isa, VectorCode, outlined};

use super::binding::Binding;
use super::block::SetBits;
use super::frame::Frame;
use super::memory::Memory;
use super::step::Step;
use super::{GROUP, Place};
use crate::{EMITTING_LANES, Outputs, Resources};

/// The first block of each group that has any of these.
#[inline(always)]
fn group_leaders(blocks: u32) -> u32 {
    const { assert!(GROUP == 2) };
    (blocks | blocks >> 1) & 0x5555_5555
}

/// For each block, the 2×2 squares that have a covered pixel.
#[inline(always)]
fn whole_squares(coverage: [u8; BLOCKS]) -> [u8; BLOCKS] {
    let mut squares = [0; BLOCKS];
    for block in 0..BLOCKS {
        // Folds each square onto its lower left lane, and spreads that over the square again.
        let rows = coverage[block] | coverage[block] >> 4;
        squares[block] = ((rows | rows >> 1) & 0b0101) * 0x33;
    }
    squares
}

/// The coverage of a full batch, in which the missing blocks have none.
#[inline(always)]
fn padded(coverage: &[u8]) -> [u8; BLOCKS] {
    coverage.first_chunk().copied().unwrap_or_else(|| {
        let mut all = [0; BLOCKS];
        all[..coverage.len()].copy_from_slice(coverage);
        all
    })
}

/// How far a pass has come.
#[derive(Clone, Copy)]
struct Progress {
    /// The running blocks.
    blocks: u32,
    next_step: usize,
}

impl Progress {
    /// Goes on with these blocks, or jumps if there are none.
    #[inline(always)]
    fn narrow(&mut self, blocks: u32, to: usize) {
        self.blocks = blocks;
        self.next_step = if blocks == 0 { to } else { self.next_step };
    }
}

/// One pass through some steps. There is a block of lanes for each entry of `coverage`.
pub struct Run<'a, 'r> {
    pub binding: &'a Binding,
    pub steps: &'a [Step],
    pub frame: &'a mut Frame,
    pub coverage: &'a mut [u8],
    pub resources: &'a mut Resources<'r>,
}

impl VectorCode for Run<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Isa>(mut self) {
        let stage = &*self.binding.stage;
        let code = stage.code.as_ref().filter(|_| !self.frame.always_interprets);
        let mut blocks = 0;
        for (eight, &covered) in padded(self.coverage).as_chunks::<8>().0.iter().enumerate() {
            blocks |= I32x8::<S>::from_array(covered.map(i32::from)).non_zero().sign_bits() << (8 * eight);
        }
        if blocks == 0 {
            return;
        }
        let mut progress = Progress { blocks, next_step: 0 };
        while let Some(step) = self.steps.get(progress.next_step) {
            progress.next_step += 1;
            // With so few cases this is plain branches, which are predicted far better than a table of jumps.
            match *step {
                Step::Kernel(number) => {
                    let leaders = if stage.kernels[number].is_shared { 1 } else { group_leaders(progress.blocks) };
                    if !code.is_some_and(|code| code.run(number, self.frame, stage.needs.slots, leaders)) {
                        stage.routines()[number].run::<S>(self.frame, leaders);
                    }
                }
                Step::Sample(ref sampling) => sampling.run::<S>(self.frame, progress.blocks, self.resources.samplers),
                Step::Repeat { to } => progress.next_step = to,
                _ => {
                    let run = &mut self;
                    progress = outlined::<S, _>(
                        #[inline(always)]
                        move || run.other_step::<S>(step, progress),
                    );
                }
            }
        }
    }
}

impl Run<'_, '_> {
    #[inline(always)]
    fn other_step<S: Isa>(&mut self, step: &Step, mut progress: Progress) -> Progress {
        let Run { binding, frame, coverage, resources, .. } = self;
        let blocks = progress.blocks;
        match *step {
            Step::Kernel(_) | Step::Sample(_) | Step::Repeat { .. } => unreachable!("the loop runs these itself"),
            Step::Live { slot, with_neighbors } => {
                let live = if with_neighbors { whole_squares(padded(coverage)) } else { padded(coverage) };
                // Kernels read both blocks of a group, so one that is not running must have no live lane.
                let slot = &mut frame.slots[slot as usize];
                for (block, lanes) in live.into_iter().enumerate() {
                    slot.set_bits(block, I32x8::<S>::from_sign_bits(lanes.into()));
                }
            }
            Step::Size(ref sizing) => sizing.run::<S>(frame, resources.samplers),
            // Functions of their own keep these loops' values in registers.
            Step::Load(ref load) => outlined::<S, _>(
                #[inline(always)]
                || match load.memory {
                    Memory::Table(table) => load.read_table::<S>(&binding.tables[table as usize], frame, blocks),
                    Memory::Block(block) => load.read_table::<S>(&resources.block(block), frame, blocks),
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
            Step::Exit(depth) => progress.blocks = frame.outer_blocks[depth],
            Step::SkipUnless { depth, condition, to } => {
                frame.outer_blocks[depth] = blocks;
                progress.narrow(frame.blocks_with_both::<S>(condition, condition, blocks), to);
            }
            Step::LeaveUnless { condition, mask, to } => {
                let staying = frame.blocks_with_both::<S>(condition, mask, blocks);
                progress.narrow(frame.budgets.spend::<S>(staying), to);
            }
        }
        progress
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
        let mut lanes = [0; EMITTING_LANES / 8];
        for block in SetBits(blocks) {
            lanes[block] = self.read::<S>(condition, block).sign_bits() as u8;
        }
        u128::from_le_bytes(lanes)
    }
}
