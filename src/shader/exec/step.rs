//! The steps of a stage, and the loop that runs them.
//!
//! A step works on the running blocks: those with a lane that matters and is in every open guard and loop. A kernel
//! works on whole groups, so a block that is not running may be computed from stale values. No mask has its lanes.

use patina_simd::{BLOCKS, I32x8, Isa, Kernel, outlined};

use super::binding::Binding;
use super::machine::Frame;
use super::memory::{Load, Memory, Store};
use super::sampling::Sampling;
use super::{GROUP, Place};
use crate::{Outputs, Resources};

#[derive(Debug)]
pub enum Step {
    Kernel(usize),
    Live {
        slot: u32,
        with_neighbors: bool,
    },
    Sample(Box<Sampling>),
    Load(Load),
    Store(Store),
    Clear(u32),
    EmitVertex {
        mask: Place,
        outputs: Vec<u32>,
    },
    EndPrimitive(Place),
    Discard(Place),

    /// Opens a guard or a loop, at this depth.
    Enter(usize),
    /// Closes it, and lets the blocks run again that were running before.
    Exit(usize),
    /// Stops the blocks in which no lane has the condition, and jumps if that is all of them.
    SkipUnless {
        condition: Place,
        to: usize,
    },
    /// The same for a loop, where a lane needs the mask too. It also stops the groups whose budget is spent.
    LeaveUnless {
        condition: Place,
        mask: Place,
        to: usize,
    },
    Repeat {
        to: usize,
    },
}

fn visit_slot(slot: &mut u32, visit: &mut impl FnMut(&mut Place)) {
    let mut place = Place::Lanes(*slot);
    visit(&mut place);
    if let Place::Lanes(new) = place {
        *slot = new;
    }
}

impl Step {
    /// Those of a kernel are not among them.
    pub fn visit_places(&mut self, visit: &mut impl FnMut(&mut Place)) {
        match self {
            Step::Live { slot, .. } => visit_slot(slot, visit),
            Step::Sample(sampling) => {
                let Sampling { sources, result, .. } = &mut **sampling;
                sources.iter_mut().chain([result]).for_each(|slot| visit_slot(slot, visit));
            }
            Step::Load(Load { index, fetches, .. }) => {
                fetches.iter_mut().flat_map(|fetch| &mut fetch.results).flatten().chain([index]).for_each(visit);
            }
            Step::Store(Store { mask, index, value, .. }) => [mask, index, value].into_iter().for_each(visit),
            Step::EmitVertex { mask, outputs } => {
                visit(mask);
                outputs.iter_mut().for_each(|slot| visit_slot(slot, visit));
            }
            Step::EndPrimitive(place) | Step::Discard(place) | Step::SkipUnless { condition: place, .. } => {
                visit(place)
            }
            Step::LeaveUnless { condition, mask, .. } => [condition, mask].into_iter().for_each(visit),
            Step::Kernel(_) | Step::Clear(_) | Step::Enter(_) | Step::Exit(_) | Step::Repeat { .. } => {}
        }
    }
}

/// The numbers of the bits that are set, from the lowest.
pub struct SetBits(pub u32);

impl Iterator for SetBits {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let number = std::num::NonZero::new(self.0)?.trailing_zeros();
        self.0 &= self.0 - 1;
        Some(number as usize)
    }
}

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

impl Kernel for Run<'_, '_> {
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
                    if let (lanes @ 1.., Some(emitter)) = (frame.lanes_with::<S>(mask, blocks), &mut resources.emitter)
                    {
                        emitter.emit_vertex(lanes, Outputs { slots: &frame.slots, numbers: outputs });
                    }
                }
                Step::EndPrimitive(mask) => {
                    if let (lanes @ 1.., Some(emitter)) = (frame.lanes_with::<S>(mask, blocks), &mut resources.emitter)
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
        let (first, second) = (&self.slots[first as usize], &self.slots[second as usize]);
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
