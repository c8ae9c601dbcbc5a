//! Facts about a whole program: how often each value changes, and which values are needed.

use super::{Op, Program};

/// Rates usually settle in two or three passes. A chain of `Phi`s that takes longer is not worth following.
const RATE_PASSES: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rate {
    /// Fixed throughout a draw.
    Draw,
    /// The same in every lane, but changing in a loop.
    Iteration,
    Lane,
}

impl Op {
    /// Whether the result changes only when an argument does.
    pub(super) fn follows_arguments(self) -> bool {
        matches!(self, Op::Constant(_) | Op::Uniform(_) | Op::State(..) | Op::Arithmetic(_) | Op::Pick)
    }
}

impl Program {
    pub fn rates(&self) -> Vec<Rate> {
        let mut rates = vec![Rate::Draw; self.code.len()];
        for pass in 0.. {
            let mut changed = false;
            for (index, instruction) in self.code.iter().enumerate() {
                let least = match instruction.op {
                    op if op.follows_arguments() => Rate::Draw,
                    Op::Phi if pass < RATE_PASSES => Rate::Iteration,
                    _ => Rate::Lane,
                };
                let rate = instruction.args.iter().map(|arg| rates[arg.index()]).fold(least, Rate::max);
                changed |= std::mem::replace(&mut rates[index], rate) != rate;
            }
            if !changed {
                break;
            }
        }
        rates
    }

    /// For each instruction, the `Guard` or `Loop` that it lies in. A region's end lies inside it.
    pub fn parents(&self) -> Vec<Option<usize>> {
        let mut open = Vec::new();
        let parents = self.code.iter().enumerate().map(|(index, instruction)| {
            let parent = open.last().copied();
            match instruction.op {
                Op::Guard | Op::Loop => open.push(index),
                Op::EndGuard | Op::EndLoop => drop(open.pop()),
                _ => {}
            }
            parent
        });
        parents.collect()
    }

    /// Which instructions the results depend on.
    pub fn needed(&self, rates: &[Rate]) -> Vec<bool> {
        let parents = self.parents();
        let mut markers = vec![[None; 2]; self.code.len()];
        for (index, instruction) in self.code.iter().enumerate() {
            match (instruction.op, parents[index]) {
                (Op::LeaveUnless, Some(region)) => markers[region][0] = Some(index),
                (Op::EndGuard | Op::EndLoop, Some(region)) => markers[region][1] = Some(index),
                _ => {}
            }
        }
        let mut needed = vec![false; self.code.len()];
        let mut pending: Vec<usize> = self.results().map(|value| value.index()).collect();
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut needed[index], true) {
                pending.extend(self.code[index].args.iter().map(|arg| arg.index()));
                pending.extend(markers[index].iter().flatten());
                pending.extend(parents[index].filter(|_| rates[index] != Rate::Draw));
            }
        }
        needed
    }
}
