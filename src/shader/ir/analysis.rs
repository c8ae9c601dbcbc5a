//! Facts about a whole program: how often each value changes, and which values are needed.

use super::{Op, Program, TableId};
use crate::Access;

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
    #[inline]
    pub(super) fn follows_arguments(self) -> bool {
        matches!(self, Op::Constant(_) | Op::Uniform(_) | Op::State(..) | Op::BlockWord(..))
            || matches!(self, Op::Arithmetic(_) | Op::Load(TableId::Bound(_), _))
    }
}

impl Program {
    pub(super) fn has_loops(&self) -> bool {
        self.code.iter().any(|instruction| matches!(instruction.op, Op::Loop))
    }

    pub fn rates(&self) -> Vec<Rate> {
        self.rates_from(vec![Rate::Draw; self.code.len()])
    }

    /// The lowest rates that are consistent and no lower than those given.
    pub fn rates_from(&self, mut rates: Vec<Rate>) -> Vec<Rate> {
        let has_loops = self.has_loops();
        for pass in 0.. {
            let mut changed = false;
            for (index, instruction) in self.code.iter().enumerate() {
                let least = match instruction.op {
                    op if op.follows_arguments() => Rate::Draw,
                    Op::Phi if pass < RATE_PASSES => Rate::Iteration,
                    Op::Load(..) | Op::Channel(_) => Rate::Iteration,
                    // It is not fixed by binding, as draws with one binding may have different textures.
                    Op::Sample(lookup) if lookup.access == Access::Size => Rate::Iteration,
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

    /// Which instructions the results and the emitted vertices depend on.
    pub fn needed(&self, rates: &[Rate]) -> Vec<bool> {
        /// Stands for no instruction.
        const NONE: u32 = u32::MAX;
        // For each instruction, the region that it lies in. For each marker of a region, also the next one.
        let mut parents = vec![NONE; self.code.len()];
        let mut next_markers = parents.clone();
        // The first and the latest marker of each open region.
        let mut open: Vec<[u32; 2]> = Vec::new();
        let mut writers = vec![Vec::new(); self.arrays.len()];
        let mut needed = vec![false; self.code.len()];
        self.results().for_each(|value| needed[value.index()] = true);
        for (index, instruction) in (0..).zip(&self.code) {
            if let Some([first, latest]) = open.last_mut() {
                // What is fixed for a draw is computed beforehand.
                parents[index as usize] = if rates[index as usize] == Rate::Draw { NONE } else { *first };
                if matches!(instruction.op, Op::LeaveUnless | Op::EndGuard | Op::EndLoop) {
                    next_markers[std::mem::replace(latest, index) as usize] = index;
                }
            }
            match instruction.op {
                Op::Guard | Op::Loop => open.push([index; 2]),
                Op::EndGuard | Op::EndLoop => drop(open.pop()),
                Op::StoreLocal(array, _) | Op::ClearLocal(array) => writers[array.0 as usize].push(index),
                Op::EmitVertex | Op::EndPrimitive => needed[index as usize] = true,
                _ => {}
            }
        }
        // One sweep from the end finds nearly all. What turns out to be needed behind it is followed at once.
        let mut behind = Vec::new();
        for sweep in (0..self.code.len()).rev() {
            let mut next = needed[sweep].then_some(sweep);
            while let Some(index) = next {
                let mut need = |other: u32| {
                    if other != NONE && !std::mem::replace(&mut needed[other as usize], true) && other as usize > sweep
                    {
                        behind.push(other as usize);
                    }
                };
                let instruction = &self.code[index];
                instruction.args.iter().for_each(|arg| need(arg.0));
                need(parents[index]);
                need(next_markers[index]);
                if let Op::LoadLocal(array, _) = instruction.op {
                    writers[array.0 as usize].drain(..).for_each(need);
                }
                next = behind.pop();
            }
        }
        needed
    }
}
