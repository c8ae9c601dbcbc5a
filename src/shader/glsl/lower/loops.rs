//! Loops. Those with a known, modest count are unrolled; the others run until their last lane has finished.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{DISCARDED, Lowerer, Slot};
use crate::glsl::diagnostic::Result;
use crate::glsl::syntax::{Effect, Loop};
use crate::glsl::variable::Storage;
use crate::ir::Value;
use crate::limits::MAX_OPERATIONS;

/// Enough for the kernels of filters, whose offsets and weights then become constants.
const MAX_UNROLLED_ITERATIONS: usize = 256;
/// When lanes leave at different times, each unrolled iteration nests in the last and holds registers of its own.
const MAX_NESTED_ITERATIONS: usize = 8;
/// In the units of the budget, which counts operands too.
const MAX_UNROLLED_WORK: usize = 1 << 16;

impl Lowerer<'_> {
    pub(super) fn repeat(&mut self, repeat: &Loop) -> Result<()> {
        self.position = repeat.position;
        let height = self.slots.len();
        let flags = [self.push_flag(), self.push_flag()];
        let outer_flags = self.call.loop_flags.replace(flags);
        let outer_switch = self.call.switch_flag.take();
        let count = self.count_iterations(repeat)?;
        let start = self.budget.spent();
        let mut branches = Vec::new();
        // Each turn unrolls one iteration, or makes a real loop of all that are left.
        for done in 0.. {
            let Some(branch) = self.open_for_the_rest() else { break };
            let forecast = (self.budget.spent() - start) / done.max(1) * count.unwrap_or(0);
            let longest = if branch.is_for_all_lanes() { MAX_UNROLLED_ITERATIONS } else { MAX_NESTED_ITERATIONS };
            let is_worth_it =
                |count| done == count || (done < count && count <= longest && forecast <= MAX_UNROLLED_WORK);
            let may_unroll = count.is_some_and(is_worth_it) && self.has_work_to_spare();
            branches.push(branch);
            match if may_unroll { self.known_condition(repeat)? } else { None } {
                Some(true) => {
                    self.run_body(repeat, flags)?;
                    self.run_step(repeat)?;
                }
                Some(false) => break,
                None => {
                    self.iterate(repeat, flags)?;
                    break;
                }
            }
        }
        self.close(branches.into_iter())?;
        self.call.loop_flags = outer_flags;
        self.call.switch_flag = outer_switch;
        self.slots.truncate(height);
        Ok(())
    }

    /// Unrolling must never be what exhausts the budget.
    fn has_work_to_spare(&self) -> bool {
        self.budget.spent() < MAX_OPERATIONS / 4
    }

    fn condition(&mut self, repeat: &Loop) -> Result<Value> {
        match repeat.condition {
            Some(condition) => Ok(self.evaluate(condition)?[0]),
            None => Ok(self.b.bool(true)),
        }
    }

    /// Only for a counted loop, whose condition has no effects.
    fn known_condition(&mut self, repeat: &Loop) -> Result<Option<bool>> {
        let condition = self.condition(repeat)?;
        Ok(self.b.as_bool(condition))
    }

    /// Tries the loop without its body. The count is only a forecast, since the body may change the counter.
    fn count_iterations(&mut self, repeat: &Loop) -> Result<Option<usize>> {
        let Some(step) = repeat.step.filter(|_| repeat.is_counted && self.has_work_to_spare()) else {
            return Ok(None);
        };
        let mark = self.mark();
        let mut count = 0;
        // No lane is in this region, so stores to local arrays are left out.
        let nobody = self.b.bool(false);
        self.b.begin_guard(nobody);
        let ends = loop {
            match self.known_condition(repeat)? {
                Some(true) if count < MAX_UNROLLED_ITERATIONS => self.execute(step)?,
                known => break known == Some(false),
            }
            count += 1;
        };
        self.b.end_region();
        self.roll_back(mark)?;
        Ok(ends.then_some(count))
    }

    fn run_body(&mut self, repeat: &Loop, [_, continued]: [Slot; 2]) -> Result<()> {
        self.execute(repeat.body)?;
        self.set_flag(continued, false);
        Ok(())
    }

    /// A counter that ends with the loop also advances in lanes that have left, and so stays the same in all.
    fn run_step(&mut self, repeat: &Loop) -> Result<()> {
        let Some(step) = repeat.step else { return Ok(()) };
        if repeat.head_is_private {
            return self.execute(step);
        }
        let Some(branch) = self.open_for_the_rest() else { return Ok(()) };
        self.execute(step)?;
        self.close([branch].into_iter())
    }

    /// Makes a loop of the IR, with a `Phi` for each slot that an iteration may change.
    fn iterate(&mut self, repeat: &Loop, flags @ [broken, _]: [Slot; 2]) -> Result<()> {
        let carried = self.carried_slots(repeat, broken)?;
        let active = self.b.active();
        self.b.begin_loop();
        let phis: Vec<Value> = carried.keys().map(|&slot| self.b.phi(self.slots[slot])).collect();
        carried.keys().zip(&phis).for_each(|(&slot, &phi)| self.slots[slot] = phi);
        let entry: Vec<Value> = phis.iter().map(|&phi| self.b.instruction(phi).args[0]).collect();

        // The condition may have effects, which only the lanes that are still in the loop keep.
        let running = self.not_jumped();
        let mark = self.mark();
        self.b.confine(running);
        let holds = self.condition(repeat)?;
        for (slot, value) in self.roll_back(mark)? {
            let kept = self.b.select(running, value, self.slots[slot]);
            self.slots[slot] = kept;
        }
        let goes_on = self.b.and(running, holds);
        let is_kept = self.b.not(self.slots[DISCARDED]);
        let matters = self.b.and(active, is_kept);
        self.b.leave_unless(goes_on, matters);

        self.clear_jumps();
        self.run_body(repeat, flags)?;
        self.run_step(repeat)?;
        let changes = self.roll_back(mark)?;
        for (((&slot, &outlives), phi), entry) in carried.iter().zip(phis).zip(entry) {
            let at_exit = self.slots[slot];
            let advanced = changes.get(&slot).copied().unwrap_or(at_exit);
            // A lane that fails the test once stays out, as if by `break`.
            let otherwise = if slot == broken { self.b.bool(true) } else { at_exit };
            let next = if outlives { self.b.select(goes_on, advanced, otherwise) } else { advanced };
            self.b.set_next(phi, next);
            // The slot was set behind the journal's back, and an enclosing branch must see that it changed.
            self.journal.push((slot, entry));
        }
        self.b.end_region();
        Ok(())
    }

    /// The slots that an iteration may change for the next, with whether their values matter after the loop.
    fn carried_slots(&mut self, repeat: &Loop, broken: Slot) -> Result<BTreeMap<Slot, bool>> {
        let result = self.call.returned..=self.call.returned + self.call.result_components;
        let mut slots: BTreeMap<Slot, bool> = result.chain([DISCARDED, broken]).map(|slot| (slot, true)).collect();
        let mut called = FxHashSet::default();
        let mut written = FxHashSet::default();
        let mut pending = vec![(self.call.shader, repeat.effects.clone(), repeat.own_variables.end)];
        while let Some((shader, effects, visible_locals)) = pending.pop() {
            self.spend(effects.len())?;
            for &effect in &self.module.shaders[shader].effects[effects] {
                match effect {
                    Effect::Call(function, _) => {
                        if let Some(callee) =
                            self.module.callees[shader][function].filter(|&callee| called.insert(callee))
                        {
                            pending.push((callee.shader, self.module.function(callee).1.effects.clone(), 0));
                        }
                    }
                    Effect::Emit => {}
                    Effect::Write(id) => {
                        let variable = self.module.variable(shader, id);
                        let is_local = variable.storage == Storage::Local;
                        let is_in_slots = self.arrays.get(self.key(shader, id)).is_none();
                        if is_in_slots && (!is_local || id < visible_locals) && written.insert((shader, id)) {
                            let base = self.bases[shader][id];
                            let size = variable.sized_type().components();
                            self.spend(size)?;
                            let outlives = !is_local || !repeat.own_variables.contains(&id);
                            slots.extend((base..base + size).map(|slot| (slot, outlives)));
                        }
                    }
                }
            }
        }
        Ok(slots)
    }
}
