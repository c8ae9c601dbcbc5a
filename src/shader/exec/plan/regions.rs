//! Decides which guards and loops lie inside a kernel, and which are steps.

use crate::ir::{Op, Program, Rate};

/// The most that a region inside a kernel may cost. It bounds a kernel's size, and with that its scratch memory, the
/// reach of its jumps and the work of allocating its registers.
const MAX_INNER_COST: usize = 1024;
/// A loop whose lanes all agree becomes steps if each iteration has this much work that the batch can then share.
const WORTH_SHARING: usize = 16;

pub fn cost(op: Op) -> usize {
    match op {
        Op::Arithmetic(op) => op.cost(),
        Op::Constant(_) => 0,
        _ => 1,
    }
}

pub struct Regions {
    /// For each `Guard` and `Loop`, its cost if it lies inside a kernel.
    pub inner_costs: Vec<Option<u16>>,
    /// Groups run a kernel's loop one by one, so what depends on its `Phi`s counts as differing between lanes.
    pub rates: Vec<Rate>,
}

#[derive(Default)]
struct Open {
    start: usize,
    cost: usize,
    shareable_cost: usize,
    has_steps: bool,
    lanes_agree: bool,
}

impl Regions {
    pub fn new(program: &Program, rates: &[Rate], needed: &[bool]) -> Regions {
        let mut inner_costs = vec![None; program.code.len()];
        let mut open = vec![Open::default()];
        let instructions = || program.code.iter().enumerate().filter(|&(index, _)| needed[index]);
        for (index, instruction) in instructions().filter(|&(index, _)| rates[index] != Rate::Draw) {
            let depth = open.len() - 1;
            let region = &mut open[depth];
            region.cost += cost(instruction.op);
            match instruction.op {
                Op::Guard | Op::Loop => open.push(Open { start: index, ..Open::default() }),
                Op::LeaveUnless => region.lanes_agree = rates[instruction.args[0].index()] != Rate::Lane,
                Op::EndGuard | Op::EndLoop => {
                    let Open { start, cost, shareable_cost, has_steps, lanes_agree } = open.remove(depth);
                    let is_inner =
                        !has_steps && cost <= MAX_INNER_COST && !(lanes_agree && shareable_cost >= WORTH_SHARING);
                    inner_costs[start] = is_inner.then_some(cost as u16);
                    let parent = &mut open[depth - 1];
                    parent.cost += cost;
                    parent.has_steps |= !is_inner;
                }
                Op::Arithmetic(op) if rates[index] == Rate::Iteration => region.shareable_cost += op.cost(),
                Op::Sample(_) | Op::Load(..) | Op::EmitVertex | Op::EndPrimitive => region.has_steps = true,
                Op::LoadLocal(..) | Op::StoreLocal(..) | Op::ClearLocal(_) => region.has_steps = true,
                _ => {}
            }
        }

        let mut least = rates.to_vec();
        let mut is_inner = false;
        for (index, instruction) in instructions() {
            match instruction.op {
                Op::Loop => is_inner = inner_costs[index].is_some(),
                Op::Phi if is_inner => least[index] = Rate::Lane,
                _ => {}
            }
        }
        let rates = if least == rates { least } else { program.rates_from(least) };
        Regions { inner_costs, rates }
    }
}
