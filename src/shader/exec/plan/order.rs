//! Brings together lookups that do not depend on each other, such as the taps of a blur.
//!
//! One kernel then computes all their coordinates and one takes all their texels, so that a sum over the taps stays in
//! registers instead of passing through a slot after each.

use crate::ir::{Op, Program, Value};

/// More results than these would crowd the texels out of the first-level cache.
const LOOKUPS_TOGETHER: usize = 5;
/// The instructions after a lookup among which its company is sought.
const LOOK_AHEAD: usize = 128;

struct Orderer<'a> {
    program: &'a Program,
    order: Vec<Value>,
    /// Whether each instruction is in the order, or is not needed.
    is_done: Vec<bool>,
}

impl Orderer<'_> {
    /// Appends an instruction, after those of its arguments that are still to come.
    fn append_with_arguments(&mut self, value: Value) {
        if !std::mem::replace(&mut self.is_done[value.index()], true) {
            self.program.code[value.index()].args.iter().for_each(|&arg| self.append_with_arguments(arg));
            self.order.push(value);
        }
    }

    fn pull_lookups(&mut self, first: usize) {
        // From `first` on: whether an instruction has to wait for a lookup or for memory.
        let mut waits = vec![true];
        let mut count = 1;
        for (index, instruction) in self.program.code.iter().enumerate().skip(first + 1).take(LOOK_AHEAD) {
            let is_waiting = |arg: &Value| arg.index().checked_sub(first).and_then(|at| waits.get(at)) == Some(&true);
            let is_ready = !instruction.args.iter().any(is_waiting);
            match instruction.op {
                Op::Guard | Op::EndGuard | Op::Loop | Op::LeaveUnless | Op::EndLoop => return,
                Op::Sample(_) => {
                    if is_ready && !self.is_done[index] && count < LOOKUPS_TOGETHER {
                        self.append_with_arguments(Value(index as u32));
                        count += 1;
                    }
                    waits.push(true);
                }
                Op::Load(..) | Op::LoadLocal(..) => waits.push(true),
                _ => waits.push(!is_ready),
            }
        }
    }
}

/// The needed instructions. Nothing leaves its region, and effects keep their order.
pub fn order(program: &Program, needed: &[bool]) -> Vec<Value> {
    let is_done = needed.iter().map(|is_needed| !is_needed).collect();
    let mut orderer = Orderer { program, order: Vec::with_capacity(needed.len()), is_done };
    for (index, instruction) in program.code.iter().enumerate() {
        if !std::mem::replace(&mut orderer.is_done[index], true) {
            orderer.order.push(Value(index as u32));
            if let Op::Sample(_) = instruction.op {
                orderer.pull_lookups(index);
            }
        }
    }
    orderer.order
}
