//! Leaves out the instructions that nothing needs, and interleaves independent chains among the rest.
//!
//! A processor looks only some dozens of instructions ahead, which is less than one sine or power of a group. So where
//! the next instruction would wait for its arguments, a later one that need not is put first.

use super::{Id, Opcode, Task, VectorOp};
use crate::ir::Primitive;

/// How far ahead an instruction may be taken from. Going further costs more in registers than it gains.
const WINDOW: Id = 48;
const NOT_YET: u32 = u32::MAX;

/// In cycles, in each of which about one instruction starts for a whole group.
fn latency(task: Task) -> u32 {
    use Primitive::*;
    match task {
        Task::Compute(Opcode::Primitive(Divide | Sqrt)) => 12,
        Task::Compute(Opcode::Primitive(Add | Subtract | Multiply | Floor | IntToFloat | FloatToInt | IntMultiply)) => {
            3
        }
        _ => 1,
    }
}

fn needed(code: &[VectorOp]) -> Vec<bool> {
    let mut needed: Vec<bool> =
        code.iter().map(|each| !matches!(each.task, Task::Compute(_) | Task::Memory(_))).collect();
    // A `Phi` is the only one to use a later value.
    code.iter().filter(|each| each.task == Task::Phi).for_each(|phi| needed[phi.args[1] as usize] = true);
    for (id, instruction) in code.iter().enumerate().rev() {
        if needed[id] {
            instruction.args().iter().for_each(|&arg| needed[arg as usize] = true);
        }
    }
    needed
}

struct Scheduler<'a> {
    code: &'a [VectorOp],
    /// The cycle in which each value is there.
    ready_at: Vec<u32>,
    now: u32,
    /// From `taken` on, those that wait, in their old order. Each has its arguments; surplus ones repeat the first.
    waiting: Vec<(Id, [Id; 3])>,
    taken: usize,
    order: Vec<Id>,
}

impl Scheduler<'_> {
    /// Takes the first waiting instruction that can start now, or else the one that can start soonest.
    fn take_one(&mut self) {
        let mut soonest = NOT_YET;
        let mut chosen = 0;
        for (position, &(_, [a, b, c])) in self.waiting[self.taken..].iter().enumerate() {
            let start = self.ready_at[a as usize].max(self.ready_at[b as usize]).max(self.ready_at[c as usize]);
            if start < soonest {
                soonest = start;
                chosen = position;
                if start <= self.now {
                    break;
                }
            }
        }
        // The choice is nearly always among the first few, so those close the gap.
        let waiting = &mut self.waiting[self.taken..];
        let (id, _) = waiting[chosen];
        if chosen > 0 {
            waiting.copy_within(..chosen, 1);
        }
        self.taken += 1;
        let start = self.now.max(soonest);
        self.ready_at[id as usize] = start + latency(self.code[id as usize].task);
        self.now = start + 1;
        self.order.push(id);
    }

    /// Takes instructions until none waits that came before `end`.
    fn take_before(&mut self, end: Id) {
        while self.waiting.get(self.taken).is_some_and(|&(first, _)| first < end) {
            self.take_one();
        }
    }

    fn put_now(&mut self, id: Id) {
        self.ready_at[id as usize] = 0;
        self.order.push(id);
    }
}

/// Gives the order in which to run the instructions.
pub fn schedule(code: &[VectorOp]) -> Vec<Id> {
    let ready_at = vec![NOT_YET; code.len()];
    let order = Vec::with_capacity(code.len());
    let mut scheduler = Scheduler { code, ready_at, now: 0, waiting: Vec::with_capacity(code.len()), taken: 0, order };
    for ((id, instruction), _) in (0..).zip(code).zip(needed(code)).filter(|&(_, is_needed)| is_needed) {
        match instruction.task {
            Task::Memory(_) => scheduler.put_now(id),
            Task::Compute(_) | Task::Store(_) => {
                scheduler.take_before(id.saturating_sub(WINDOW));
                scheduler.waiting.push((id, instruction.args));
            }
            // Nothing crosses the edge of a region or a barrier.
            _ => {
                scheduler.take_before(id);
                scheduler.put_now(id);
            }
        }
    }
    scheduler.take_before(Id::MAX);
    scheduler.order
}
