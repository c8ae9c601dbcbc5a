//! Code that only some lanes run. All lanes compute it, and the variables that it changed are merged afterwards.

use std::collections::BTreeMap;

use super::{Lowerer, Slot};
use crate::glsl::diagnostic::Result;
use crate::ir::Value;

/// A moment to which the variables can be put back.
#[derive(Clone, Copy)]
pub struct Mark {
    journal: usize,
    slots: usize,
}

pub type Changes = BTreeMap<Slot, Value>;

/// An `if` without an `else`, still open.
pub struct Branch {
    /// None if it is known to be true.
    condition: Option<Value>,
    mark: Mark,
}

impl Branch {
    pub fn is_for_all_lanes(&self) -> bool {
        self.condition.is_none()
    }
}

impl Lowerer<'_> {
    pub(super) fn mark(&self) -> Mark {
        Mark { journal: self.journal.len(), slots: self.slots.len() }
    }

    /// Puts the variables back, and returns the values that they had reached.
    pub(super) fn roll_back(&mut self, mark: Mark) -> Result<Changes> {
        self.spend(self.journal.len() - mark.journal)?;
        let mut changes = Changes::new();
        for (slot, old) in self.journal.drain(mark.journal..).rev().filter(|&(slot, _)| slot < mark.slots) {
            let new = std::mem::replace(&mut self.slots[slot], old);
            changes.entry(slot).or_insert(new);
        }
        Ok(changes)
    }

    fn merge(&mut self, condition: Value, yes: &Changes, no: &Changes) {
        for &slot in yes.keys().chain(no.keys().filter(|slot| !yes.contains_key(slot))) {
            let [yes, no] = [yes, no].map(|changes| changes.get(&slot).copied().unwrap_or(self.slots[slot]));
            let merged = self.b.select(condition, yes, no);
            self.write(slot, merged);
        }
    }

    /// Runs `arm` with true where `condition` holds and with false elsewhere, and merges what the two return.
    pub(super) fn either(
        &mut self,
        condition: Value,
        mut arm: impl FnMut(&mut Self, bool) -> Result<Vec<Value>>,
    ) -> Result<Vec<Value>> {
        if let Some(known) = self.b.as_bool(condition) {
            return arm(self, known);
        }
        let mark = self.mark();
        let opposite = self.b.not(condition);
        let mut guarded = |guard: Value, which: bool| -> Result<_> {
            self.b.begin_guard(guard);
            let values = arm(self, which)?;
            self.b.end_region();
            Ok((values, self.roll_back(mark)?))
        };
        let (if_true, true_changes) = guarded(condition, true)?;
        let (if_false, false_changes) = guarded(opposite, false)?;
        self.merge(condition, &true_changes, &false_changes);
        Ok(if_true.into_iter().zip(if_false).map(|(yes, no)| self.b.select(condition, yes, no)).collect())
    }

    fn jump_flags(&self) -> impl Iterator<Item = Slot> + use<> {
        self.call.loop_flags.into_iter().flatten().chain(self.call.switch_flag).chain([self.call.returned])
    }

    /// The lanes that have not met `return`, or the `break` or `continue` of the innermost loop or `switch`.
    pub(super) fn not_jumped(&mut self) -> Value {
        let none = self.b.bool(false);
        let jumped = self.jump_flags().fold(none, |any, flag| self.b.or(any, self.slots[flag]));
        self.b.not(jumped)
    }

    /// For code that only lanes without a jump reach.
    pub(super) fn clear_jumps(&mut self) {
        self.jump_flags().for_each(|flag| self.set_flag(flag, false));
    }

    /// Confines what follows to the lanes that have not jumped. None if there can be no such lane.
    pub(super) fn open_for_the_rest(&mut self) -> Option<Branch> {
        let condition = self.not_jumped();
        let mark = self.mark();
        if let Some(known) = self.b.as_bool(condition) {
            return known.then_some(Branch { condition: None, mark });
        }
        self.b.begin_guard(condition);
        self.clear_jumps();
        Some(Branch { condition: Some(condition), mark })
    }

    /// Closes branches that were opened in this order.
    pub(super) fn close(&mut self, branches: impl DoubleEndedIterator<Item = Branch>) -> Result<()> {
        for Branch { condition, mark } in branches.rev() {
            if let Some(condition) = condition {
                self.b.end_region();
                let changes = self.roll_back(mark)?;
                self.merge(condition, &changes, &Changes::new());
            }
        }
        Ok(())
    }
}
