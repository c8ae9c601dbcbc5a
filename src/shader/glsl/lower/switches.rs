//! The `switch` statement: each arm is a branch for the lanes that have met one of its labels or an earlier one.

use super::Lowerer;
use crate::glsl::diagnostic::Result;
use crate::glsl::syntax::{Arm, ExpressionId, Statement};
use crate::ir::Value;

impl Lowerer<'_> {
    pub(super) fn switch(&mut self, selector: ExpressionId, arms: &[Arm]) -> Result<()> {
        let selector = self.evaluate(selector)?[0];
        let labels = arms.iter().flat_map(|arm| arm.labels.iter().flatten());
        let has_label = self.is_any_of(selector, labels);
        let takes_default = self.b.not(has_label);

        let broken = self.push_flag();
        let outer_flag = self.call.switch_flag.replace(broken);
        // No lane falls out of one run of arms into the next, so the runs need not nest.
        let statements = &self.shader().statements;
        let ends_in_jump = |arm: &Arm| {
            let Statement::Block(body) = &statements[arm.body] else { return false };
            let last = body.last().map(|&last| &statements[last]);
            matches!(last, Some(Statement::Break | Statement::Continue | Statement::Return(_)))
        };
        for run in arms.split_inclusive(ends_in_jump) {
            let is_default = run.iter().any(|arm| arm.labels.contains(&None));
            let mut enters = self.is_any_of(selector, run.iter().flat_map(|arm| arm.labels.iter().flatten()));
            if is_default {
                enters = self.b.or(enters, takes_default);
            }
            self.either(enters, |this, holds| {
                if holds {
                    // These lanes have not jumped, as they were in no earlier run.
                    this.clear_jumps();
                    this.run_arms(run, selector, takes_default)?;
                }
                Ok(Vec::new())
            })?;
        }
        self.call.switch_flag = outer_flag;
        self.slots.truncate(broken);
        Ok(())
    }

    fn run_arms(&mut self, run: &[Arm], selector: Value, takes_default: Value) -> Result<()> {
        let mut has_entered = self.b.bool(false);
        let mut branches = Vec::new();
        for (index, arm) in run.iter().enumerate() {
            let Some(branch) = self.open_for_the_rest() else { break };
            branches.push(branch);
            let mut enters = self.is_any_of(selector, arm.labels.iter().flatten());
            if arm.labels.contains(&None) {
                enters = self.b.or(enters, takes_default);
            }
            has_entered = if index + 1 == run.len() { self.b.bool(true) } else { self.b.or(has_entered, enters) };
            self.either(has_entered, |this, holds| {
                if holds {
                    this.execute(arm.body)?;
                }
                Ok(Vec::new())
            })?;
        }
        self.close(branches.into_iter())
    }

    fn is_any_of<'l>(&mut self, selector: Value, labels: impl Iterator<Item = &'l u32>) -> Value {
        let mut any = self.b.bool(false);
        for &label in labels {
            let label = self.b.constant(self.b.type_of(selector), label);
            let is_this = self.b.equal(selector, label);
            any = self.b.or(any, is_this);
        }
        any
    }
}
