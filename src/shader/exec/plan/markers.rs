//! Plans the markers of guards and loops: as nodes if the region lies inside a kernel, and otherwise as steps.
//!
//! A `Phi` of a loop among the steps has a slot. It is filled before the loop, and overwritten at the end of each
//! iteration once nothing needs the old value.

use super::Planner;
use crate::exec::Place;
use crate::exec::kernel::{Action, NodeId};
use crate::exec::step::Step;
use crate::ir::{Op, Rate, TRUE, Value};

/// A guard or loop among the steps that has not ended yet.
pub struct OuterRegion {
    /// The step at which an iteration starts.
    head: usize,
    /// The step that jumps to the end.
    test: usize,
    phis: Vec<Value>,
}

impl Planner<'_> {
    /// The `Phi`s of the loop that `head` opens.
    fn phis(&self, head: Value) -> Vec<Value> {
        let following = (head.0 + 1..).map(Value);
        let phis = following.take_while(|value| self.program.code[value.index()].op == Op::Phi);
        phis.filter(|phi| self.needed[phi.index()]).collect()
    }

    fn argument(&self, phi: Value, position: usize) -> Value {
        self.program.code[phi.index()].args[position]
    }

    /// The node with a `Phi`'s next value. All change at once, so one that takes another's value takes a copy.
    fn next_value(&mut self, rate: Rate, phi: Value, is_sibling: impl Fn(Value) -> bool) -> NodeId {
        let next = self.argument(phi, 1);
        let node = self.node(rate, next);
        if is_sibling(next) { self.kernel(rate).push(Action::Copy, &[node]) } else { node }
    }

    /// A part of a region that lies inside a kernel.
    pub(super) fn inner_marker(&mut self, value: Value, op: Op, args: &[Value]) {
        if self.inner_regions.is_empty() {
            if !self.streams[Rate::Lane as usize].waiting.is_empty() {
                self.flush(Rate::Lane);
            }
            self.make_way(Rate::Lane, self.inner_costs[value.index()].map_or(0, usize::from), &[]);
        }
        match op {
            Op::Guard => {
                self.append(Rate::Lane, Action::Guard, args);
                self.inner_regions.push(None);
            }
            Op::Loop => {
                // Nothing may come between the loop and its `Phi`s, so their first values are read beforehand.
                let phis = self.phis(value);
                let firsts: Vec<NodeId> =
                    phis.iter().map(|&phi| self.node(Rate::Lane, self.argument(phi, 0))).collect();
                self.append(Rate::Lane, Action::Loop, &[]);
                let kernel = self.kernel(Rate::Lane);
                let nodes =
                    phis.into_iter().zip(firsts).map(|(phi, first)| (phi, kernel.push(Action::Phi, &[first; 2])));
                let nodes: Vec<_> = nodes.collect();
                self.inner_regions.push(Some(nodes.clone()));
                nodes.into_iter().for_each(|(phi, node)| self.define(Rate::Lane, phi, node));
            }
            Op::LeaveUnless => drop(self.append(Rate::Lane, Action::LeaveUnless, args)),
            Op::EndGuard => {
                self.append(Rate::Lane, Action::EndGuard, &[]);
                self.inner_regions.pop();
            }
            Op::EndLoop => {
                let phis = self.inner_regions.pop().flatten().unwrap_or_default();
                for &(phi, node) in &phis {
                    let next = self.next_value(Rate::Lane, phi, |next| phis.iter().any(|&(phi, _)| phi == next));
                    self.kernel(Rate::Lane).nodes[node as usize].set_next(next);
                }
                self.append(Rate::Lane, Action::EndLoop, &[]);
            }
            _ => {}
        }
    }

    /// A part of a region that is made of steps.
    pub(super) fn outer_marker(&mut self, value: Value, op: Op, args: &[Value]) {
        match op {
            Op::Guard => {
                let condition = self.place(args[0]);
                self.flush(Rate::Lane);
                let depth = self.open(Vec::new());
                self.test(Step::SkipUnless { depth, condition, to: 0 });
            }
            Op::Loop => {
                let phis = self.phis(value);
                for &phi in &phis {
                    let rate = self.rates[phi.index()];
                    let home = self.new_place(rate);
                    self.values[phi.index()].place = Some(home);
                    self.make_way(rate, 1, &[self.argument(phi, 0)]);
                    let first = self.node(rate, self.argument(phi, 0));
                    self.copy_to(rate, Action::Copy, first, home);
                }
                self.flush(Rate::Lane);
                self.stage.steps.push(Step::Enter(self.outer_regions.len()));
                self.open(phis);
            }
            Op::LeaveUnless => {
                let condition = self.place(args[0]);
                // Every running block has a live lane, and that is all that a condition for the whole batch needs.
                let goes_without_saying =
                    self.program.code[args[1].index()].op == Op::Live && self.rates[args[0].index()] != Rate::Lane;
                let mask = if goes_without_saying { Place::Constant(TRUE) } else { self.place(args[1]) };
                self.flush(Rate::Lane);
                self.test(Step::LeaveUnless { condition, mask, to: 0 });
            }
            Op::EndGuard | Op::EndLoop => self.exit(op == Op::EndLoop),
            _ => {}
        }
    }

    /// Returns the depth of the new region.
    fn open(&mut self, phis: Vec<Value>) -> usize {
        self.outer_regions.push(OuterRegion { head: self.stage.steps.len(), test: 0, phis });
        self.stage.needs.depth = self.stage.needs.depth.max(self.outer_regions.len());
        self.outer_regions.len() - 1
    }

    fn test(&mut self, step: Step) {
        self.outer_regions.last_mut().expect("regions are bracketed").test = self.stage.steps.len();
        self.stage.steps.push(step);
    }

    fn exit(&mut self, is_loop: bool) {
        let OuterRegion { head, test, phis } = self.outer_regions.pop().expect("regions are bracketed");
        // The lanes go first, as they may read the old values of the shared `Phi`s.
        self.advance(Rate::Lane, &phis);
        self.advance(Rate::Iteration, &phis);
        self.stage.steps.extend(is_loop.then_some(Step::Repeat { to: head }));
        let end = self.stage.steps.len();
        if let Step::SkipUnless { to, .. } | Step::LeaveUnless { to, .. } = &mut self.stage.steps[test] {
            *to = end;
        }
        self.stage.steps.push(Step::Exit(self.outer_regions.len()));
    }

    /// Gives the `Phi`s of one rate their next values, and flushes its stream.
    fn advance(&mut self, rate: Rate, phis: &[Value]) {
        // Waiting steps may read the old values.
        if !self.streams[rate as usize].waiting.is_empty() {
            self.flush(rate);
        }
        let own: Vec<Value> = phis.iter().copied().filter(|phi| self.rates[phi.index()] == rate).collect();
        let is_sibling = |next| own.binary_search(&next).is_ok();
        let nexts: Vec<NodeId> = own.iter().map(|&phi| self.next_value(rate, phi, is_sibling)).collect();
        for (&phi, next) in own.iter().zip(nexts) {
            let home = self.place(phi);
            self.copy_to(rate, Action::Overwrite, next, home);
        }
        self.flush(rate);
    }
}
