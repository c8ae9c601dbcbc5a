//! Facts about a whole program: how often each value changes, and which values are needed.

use super::{Op, Program, TableId};

/// Rates usually settle in two or three passes. A chain of `Phi`s that takes longer is not worth following.
const RATE_PASSES: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rate {
    /// Fixed throughout a draw.
    Draw,
    /// The same in every lane, but found anew in each batch or iteration.
    Iteration,
    Lane,
}

impl Op {
    /// Whether the result changes only when an argument does.
    pub(super) fn follows_arguments(self) -> bool {
        matches!(self, Op::Constant(_) | Op::Uniform(_) | Op::State(..) | Op::BlockWord(..))
            || matches!(self, Op::Arithmetic(_) | Op::Load(TableId::Bound(_), _))
    }
}

impl Program {
    pub fn rates(&self) -> Vec<Rate> {
        self.rates_from(vec![Rate::Draw; self.code.len()])
    }

    /// The lowest rates that are consistent and no lower than those given.
    pub fn rates_from(&self, mut rates: Vec<Rate>) -> Vec<Rate> {
        let has_loops = self.code.iter().any(|instruction| instruction.op == Op::Loop);
        for pass in 0.. {
            let mut changed = false;
            for (index, instruction) in self.code.iter().enumerate() {
                let least = match instruction.op {
                    op if op.follows_arguments() => Rate::Draw,
                    Op::Phi if pass < RATE_PASSES => Rate::Iteration,
                    Op::Load(..) => Rate::Iteration,
                    _ => Rate::Lane,
                };
                let least = least.max(rates[index]);
                let rate = instruction.args.iter().map(|arg| rates[arg.index()]).fold(least, Rate::max);
                changed |= std::mem::replace(&mut rates[index], rate) != rate;
            }
            if !changed || !has_loops {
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

    /// Which instructions the results and the emitted vertices depend on.
    pub fn needed(&self, rates: &[Rate]) -> Vec<bool> {
        let parents = self.parents();
        let mut markers = vec![[None; 2]; self.code.len()];
        let mut writers = vec![Vec::new(); self.arrays.len()];
        let mut pending: Vec<usize> = self.results().map(|value| value.index()).collect();
        for (index, instruction) in self.code.iter().enumerate() {
            match (instruction.op, parents[index]) {
                (Op::StoreLocal(array, _) | Op::ClearLocal(array), _) => writers[array.0 as usize].push(index),
                (Op::EmitVertex | Op::EndPrimitive, _) => pending.push(index),
                (Op::LeaveUnless, Some(region)) => markers[region][0] = Some(index),
                (Op::EndGuard | Op::EndLoop, Some(region)) => markers[region][1] = Some(index),
                _ => {}
            }
        }
        let mut needed = vec![false; self.code.len()];
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut needed[index], true) {
                pending.extend(self.code[index].args.iter().map(|arg| arg.index()));
                pending.extend(markers[index].iter().flatten());
                pending.extend(parents[index].filter(|_| rates[index] != Rate::Draw));
                if let Op::LoadLocal(array, _) = self.code[index].op {
                    pending.append(&mut writers[array.0 as usize]);
                }
            }
        }
        needed
    }
}
