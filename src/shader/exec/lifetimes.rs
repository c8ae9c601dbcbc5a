//! How long each value must keep its place. Positions are indices of instructions.

use rustc_hash::FxHashMap;

use super::selection::Choice;
use crate::ir::{Op, Program, Rate, Value};

pub struct Lifetimes {
    /// The first of the values that share a place: those that read one input, or one channel of a lookup.
    pub original: Vec<Value>,
    /// For each original, the position after which its place is free.
    pub end: Vec<usize>,
    /// The `Phi` whose place a value takes directly, which saves a copy in every iteration.
    pub replaces: FxHashMap<Value, Value>,
    /// Where each value is really produced.
    start: Vec<usize>,
    /// For each `Phi`, its last use inside its loop.
    end_in_loop: FxHashMap<Value, usize>,
}

/// The positions of a `Loop`, its `LeaveUnless` and its `EndLoop`.
#[derive(Clone, Copy, Default)]
struct Span {
    head: usize,
    test: usize,
    end: usize,
}

impl Lifetimes {
    pub fn new(program: &Program, rates: &[Rate], parents: &[Option<usize>], choices: &[Choice]) -> Lifetimes {
        let mut lifetimes = Lifetimes::unused(program);
        let spans = loop_spans(program, parents);
        let mut open: Vec<Span> = Vec::new();
        let mut phis = Vec::new();
        for (index, instruction) in program.code.iter().enumerate() {
            match (instruction.op, &choices[index], &open[..]) {
                (Op::Loop, ..) => open.push(spans[&index]),
                (Op::EndLoop, ..) => drop(open.pop()),
                (Op::Phi, _, [outer @ .., span]) => {
                    let phi = Value(index as u32);
                    lifetimes.end[index] = span.end;
                    lifetimes.end_in_loop.insert(phi, index);
                    lifetimes.note_use(instruction.args[0], index, outer);
                    phis.push((phi, instruction.args[1], open.clone()));
                }
                (Op::Channel(_), ..) | (_, Choice::Absorbed, _) => {}
                (_, Choice::Formula(_, sources), _) => {
                    sources.iter().for_each(|&v| lifetimes.note_use(v, index, &open))
                }
                _ => instruction.args.iter().for_each(|&arg| lifetimes.note_use(arg, index, &open)),
            }
        }
        for (_, next, loops) in &phis {
            lifetimes.note_use(*next, loops[loops.len() - 1].end, loops);
        }
        for (phi, next, loops) in phis {
            let (span, at) = (loops[loops.len() - 1], next.index());
            let is_plain =
                matches!(program.code[at].op, Op::Arithmetic(_) | Op::Pick) && rates[at] == rates[phi.index()];
            if is_plain && parents[at] == Some(span.head) && at > span.test && at >= lifetimes.end_in_loop[&phi] {
                lifetimes.replaces.entry(next).or_insert(phi);
            }
        }
        program.results().for_each(|value| lifetimes.note_use(value, usize::MAX, &[]));
        lifetimes
    }

    fn unused(program: &Program) -> Lifetimes {
        let (mut original, mut start, mut firsts) = (Vec::new(), Vec::new(), FxHashMap::default());
        for (index, instruction) in program.code.iter().enumerate() {
            let value = Value(index as u32);
            let shared_start = match instruction.op {
                Op::Input(_) => Some(0),
                Op::Channel(_) => Some(instruction.args[0].index()),
                _ => None,
            };
            original.push(if shared_start.is_some() { *firsts.entry(instruction).or_insert(value) } else { value });
            start.push(shared_start.unwrap_or(index));
        }
        let end = (0..start.len()).collect();
        Lifetimes { original, end, start, replaces: FxHashMap::default(), end_in_loop: FxHashMap::default() }
    }

    /// A value from outside a loop is needed in every iteration, so it lasts to the loop's end.
    fn note_use(&mut self, value: Value, position: usize, loops: &[Span]) {
        let value = self.original[value.index()];
        let entered = loops.partition_point(|span| span.head < self.start[value.index()]);
        let position = loops.get(entered).map_or(position, |span| span.end);
        self.end[value.index()] = self.end[value.index()].max(position);
        let is_in_own_loop =
            entered > 0 && self.end_in_loop.contains_key(&value) && loops[entered - 1].test > value.index();
        if is_in_own_loop {
            self.end_in_loop.entry(value).and_modify(|end| *end = position.max(*end));
        }
    }
}

/// By the position of the `Loop`.
fn loop_spans(program: &Program, parents: &[Option<usize>]) -> FxHashMap<usize, Span> {
    let mut spans: FxHashMap<usize, Span> = FxHashMap::default();
    for (index, instruction) in program.code.iter().enumerate() {
        match (instruction.op, parents[index]) {
            (Op::LeaveUnless, Some(head)) => drop(spans.insert(head, Span { head, test: index, end: index })),
            (Op::EndLoop, Some(head)) => spans.entry(head).or_default().end = index,
            _ => {}
        }
    }
    spans
}
