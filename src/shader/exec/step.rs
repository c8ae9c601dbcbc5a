//! The steps that a stage is made of. `plan` lists them, and `run` carries them out.

use super::Place;
use super::memory::{Load, Store};
use super::sampling::{Sampling, Sizing};

/// A plain tag spares the loop that runs them from decoding one that hides in a field.
#[derive(Debug)]
#[repr(u8)]
pub enum Step {
    /// An index into `Stage::kernels`.
    Kernel(usize),
    /// Fills a slot with the mask of `Op::Live`.
    Live {
        slot: u32,
        with_neighbors: bool,
    },
    Sample(Box<Sampling>),
    Size(Box<Sizing>),
    Load(Load),
    Store(Store),
    /// Of a local array.
    Clear(u32),
    EmitVertex {
        mask: Place,
        outputs: Vec<u32>,
    },
    EndPrimitive(Place),
    Discard(Place),

    /// Opens a loop, at this depth.
    Enter(usize),
    /// Closes a guard or a loop, and lets the blocks run again that were running before.
    Exit(usize),
    /// Opens a guard: stops the blocks in which no lane has the condition, and jumps if that is all of them.
    SkipUnless {
        depth: usize,
        condition: Place,
        to: usize,
    },
    /// The same test for a loop, where a lane needs the mask too. It also stops the groups whose budget is spent.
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
    /// Those that could be slots of lanes. Those of a kernel are not among them.
    pub fn visit_places(&mut self, visit: &mut impl FnMut(&mut Place)) {
        match self {
            Step::Live { slot, .. } => visit_slot(slot, visit),
            Step::Sample(sampling) => {
                let Sampling { choice, arguments, result, .. } = &mut **sampling;
                visit(&mut choice.address);
                arguments.slots_mut().chain([result]).for_each(|slot| visit_slot(slot, visit));
            }
            Step::Load(Load { index, runs, .. }) => {
                runs.iter_mut().flat_map(|run| &mut run.results).flatten().chain([index]).for_each(visit);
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
            Step::Kernel(_) | Step::Size(_) | Step::Clear(_) | Step::Enter(_) | Step::Exit(_) | Step::Repeat { .. } => {
            }
        }
    }
}
