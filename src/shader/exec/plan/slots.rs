//! Packs the slots of a finished plan, so that values which are never needed together share one.
//!
//! The inputs keep the first slots, in their order, and the outputs live to the end.

use super::Planner;
use super::streams::SLOT_STRIDE;
use crate::exec::Place;
use crate::exec::kernel::Kernel;
use crate::exec::lifetimes::Lifetimes;
use crate::exec::step::Step;

impl Planner<'_> {
    pub(super) fn assign_slots(&mut self) {
        let Planner { stage, kernels, slot_widths, .. } = self;
        let mut lifetimes = Lifetimes::new(slot_widths.len());
        (0..stage.inputs.len() as u32).for_each(|input| lifetimes.touch(input));
        let heads = stage.steps.iter().filter_map(|step| if let Step::Repeat { to } = step { Some(*to) } else { None });
        let heads: rustc_hash::FxHashSet<usize> = heads.collect();
        for (number, step) in stage.steps.iter_mut().enumerate() {
            lifetimes.next_moment();
            if heads.contains(&number) {
                lifetimes.begin_loop();
            }
            visit_slots(step, kernels, |slot| lifetimes.touch(*slot / SLOT_STRIDE));
            if let Step::Repeat { .. } = step {
                lifetimes.end_loop();
            }
        }
        stage.output_slots.iter().for_each(|slot| lifetimes.touch(slot / SLOT_STRIDE));

        let (firsts, count) = lifetimes.assign(|allocation| slot_widths[allocation]);
        let renumber = |slot: &mut u32| *slot = firsts[(*slot / SLOT_STRIDE) as usize] + *slot % SLOT_STRIDE;
        stage.steps.iter_mut().for_each(|step| visit_slots(step, kernels, renumber));
        stage.output_slots.iter_mut().for_each(renumber);
        stage.needs.slots = count;
    }
}

fn visit_slots(step: &mut Step, kernels: &mut [Kernel], mut visit: impl FnMut(&mut u32)) {
    let mut visit_place = |place: &mut Place| {
        if let Place::Lanes(slot) = place {
            visit(slot);
        }
    };
    match step {
        Step::Kernel(number) => kernels[*number].visit_places(&mut visit_place),
        _ => step.visit_places(&mut visit_place),
    }
}
