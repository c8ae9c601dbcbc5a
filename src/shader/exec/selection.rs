//! Covers a program's arithmetic with the largest formulas that fit.

use smallvec::SmallVec;

use super::formulas::{Formulas, Pattern};
use super::kernel::Loop;
use crate::ir::{Op, Program, Rate, Value};

/// What becomes of an instruction.
#[derive(Clone)]
pub enum Choice {
    /// It is not arithmetic.
    Other,
    /// The formula of the instruction that uses it computes it.
    Absorbed,
    Formula(Loop, SmallVec<[Value; 4]>),
}

struct Matcher<'a> {
    program: &'a Program,
    rates: &'a [Rate],
    parents: &'a [Option<usize>],
    uses: Vec<u32>,
    sources: SmallVec<[Value; 4]>,
    absorbed: Vec<usize>,
}

pub fn select(program: &Program, rates: &[Rate], parents: &[Option<usize>]) -> Vec<Choice> {
    let mut uses = vec![0; program.code.len()];
    let arguments = program.code.iter().flat_map(|instruction| instruction.args.iter().copied());
    arguments.chain(program.results()).for_each(|value| uses[value.index()] += 1);

    let formulas = Formulas::get();
    let mut matcher = Matcher { program, rates, parents, uses, sources: SmallVec::new(), absorbed: Vec::new() };
    let mut choices = vec![Choice::Other; program.code.len()];
    for (index, instruction) in program.code.iter().enumerate().rev() {
        let (Op::Arithmetic(op), Choice::Other) = (instruction.op, &choices[index]) else { continue };
        let found = formulas.with_outermost(op).iter().find(|&&(pattern, _)| matcher.fits_operation(pattern, index));
        let &(_, run) = found.expect("every operation has a loop for each mixture of arguments");
        matcher.absorbed.drain(..).for_each(|inner| choices[inner] = Choice::Absorbed);
        choices[index] = Choice::Formula(run, std::mem::take(&mut matcher.sources));
    }
    choices
}

impl Matcher<'_> {
    /// On success, `sources` and `absorbed` have grown by what the pattern covers.
    fn fits_operation(&mut self, pattern: Pattern, index: usize) -> bool {
        let (Pattern::Apply(op, patterns), instruction) = (pattern, &self.program.code[index]) else { return false };
        instruction.op == Op::Arithmetic(op)
            && (self.fits_all(patterns, &instruction.args, index)
                || (op.commutes() && self.fits_all(patterns, &[instruction.args[1], instruction.args[0]], index)))
    }

    fn fits_all(&mut self, patterns: &[Pattern], args: &[Value], user: usize) -> bool {
        let before = (self.sources.len(), self.absorbed.len());
        let fits = patterns.iter().zip(args).all(|(&pattern, &arg)| self.fits(pattern, arg, user));
        if !fits {
            self.sources.truncate(before.0);
            self.absorbed.truncate(before.1);
        }
        fits
    }

    fn fits(&mut self, pattern: Pattern, value: Value, user: usize) -> bool {
        let index = value.index();
        let varies = self.rates[index] == Rate::Lane;
        if let Pattern::Apply(..) = pattern {
            self.absorbed.push(index);
            let is_private = self.uses[index] == 1 && self.parents[index] == self.parents[user];
            return varies && is_private && self.fits_operation(pattern, index);
        }
        self.sources.push(value);
        varies == matches!(pattern, Pattern::Varying)
    }
}
