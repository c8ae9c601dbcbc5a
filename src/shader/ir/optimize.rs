//! Optimises a program by building it again: the builder folds what the last round made constant, and dead code,
//! needless `Phi`s and guards that save nothing are left behind.

use super::{Arithmetic, Builder, Instruction, Op, Program, Rate, Scalar, Value};

/// Two or three usually reach the end. Stopping early only leaves the program slower, and bounds the time.
const MAX_ROUNDS: usize = 8;
/// Lanes seldom all agree, so a guard on a varying condition must have this many operations to skip.
const WORTH_A_VARYING_GUARD: usize = 16;
/// One on a condition that all lanes share skips its operations far more often.
const WORTH_A_UNIFORM_GUARD: usize = 4;

impl Program {
    pub fn optimized(mut self) -> Program {
        for _ in 0..MAX_ROUNDS {
            let size = self.code.len();
            let Program { code, outputs, discard, .. } = self.rebuilt();
            self = Program { code, outputs, discard, ..self };
            // One round carries what it learns forwards. Only a loop can carry it back for the next.
            if self.code.len() == size || !self.has_loops() {
                break;
            }
        }
        self
    }

    /// For each `Guard`, whether it is worth its test.
    fn useful_guards(&self, rates: &[Rate], needed: &[bool]) -> Vec<bool> {
        let mut useful = vec![false; self.code.len()];
        let mut cost = 0;
        let mut open = Vec::new();
        for (index, instruction) in self.code.iter().enumerate().filter(|&(index, _)| needed[index]) {
            match instruction.op {
                Op::Guard => open.push((index, cost)),
                Op::EndGuard => {
                    let Some((guard, before)) = open.pop() else { continue };
                    let varies = rates[self.code[guard].args[0].index()] == Rate::Lane;
                    useful[guard] = cost - before >= if varies { WORTH_A_VARYING_GUARD } else { WORTH_A_UNIFORM_GUARD };
                }
                Op::Sample(..) | Op::Loop | Op::EmitVertex => cost += WORTH_A_VARYING_GUARD,
                Op::Arithmetic(op) if rates[index] == Rate::Lane => cost += op.cost(),
                _ => cost += usize::from(rates[index] == Rate::Lane),
            }
        }
        useful
    }

    /// For each value, the position of its last use. A `Phi` uses its next value at the end of its loop.
    fn last_uses(&self, needed: &[bool]) -> Vec<usize> {
        let mut last_uses = vec![0; self.code.len()];
        let mut loops: Vec<Vec<Value>> = Vec::new();
        for (index, instruction) in self.code.iter().enumerate().filter(|&(index, _)| needed[index]) {
            match instruction.op {
                Op::Loop => loops.push(Vec::new()),
                Op::Phi => loops.last_mut().into_iter().for_each(|nexts| nexts.push(instruction.args[1])),
                Op::EndLoop => loops.pop().into_iter().flatten().for_each(|next| last_uses[next.index()] = index),
                _ => {}
            }
            instruction.args.iter().for_each(|arg| last_uses[arg.index()] = index);
        }
        self.results().for_each(|value| last_uses[value.index()] = usize::MAX);
        last_uses
    }

    /// Lets a `Phi` run on in the lanes that have left its loop, if nothing after the loop depends on what it holds.
    /// That saves a `Select`, and may make it the same in all lanes.
    fn release_phis(&mut self, needed: &[bool]) {
        let last_uses = self.last_uses(needed);
        let mut is_held = vec![false; self.code.len()];
        // The `Loop` and the `LeaveUnless` of each open loop.
        let mut loops: Vec<[usize; 2]> = Vec::new();
        for end in (0..self.code.len()).filter(|&index| needed[index]) {
            let [head, test] = match self.code[end].op {
                Op::Loop => {
                    loops.push([end; 2]);
                    continue;
                }
                Op::LeaveUnless => {
                    loops.last_mut().into_iter().for_each(|[_, test]| *test = end);
                    continue;
                }
                Op::EndLoop => loops.pop().unwrap_or_default(),
                _ => continue,
            };
            // What the test's own loops or arrays pass on is not worth following.
            if self.code[head + 1..test].iter().any(|each| matches!(each.op, Op::Loop | Op::LoadLocal(..))) {
                continue;
            }
            let goes_on = self.code[test].args[0];
            for index in (head + 1..test).rev() {
                let Instruction { op, ty, ref args } = self.code[index];
                is_held[index] |= last_uses[index] > end;
                if op != Op::Phi && is_held[index] {
                    args.iter().for_each(|arg| is_held[arg.index()] = true);
                } else if op == Op::Phi && !is_held[index] && ty != Scalar::Bool {
                    let next = &self.code[args[1].index()];
                    if let (Op::Arithmetic(Arithmetic::Select), &[condition, advanced, kept]) =
                        (next.op, &next.args[..])
                        && (condition, kept.index()) == (goes_on, index)
                    {
                        self.code[index].args[1] = advanced;
                    }
                }
            }
        }
    }

    fn rebuilt(&mut self) -> Program {
        let rates = self.rates();
        let needed = self.needed(&rates);
        if self.has_loops() {
            self.release_phis(&needed);
        }
        let useful = self.useful_guards(&rates, &needed);
        let mut builder = Builder::with_capacity(self.code.len());
        builder.tables.clone_from(&self.tables);
        let mut renamed = vec![Value(0); self.code.len()];
        let mut args = Vec::new();
        let mut guards_kept = Vec::new();
        let mut loops: Vec<OpenLoop> = Vec::new();
        let mut known_true = vec![false; self.code.len()];

        for (index, old) in self.code.iter().enumerate().filter(|&(index, _)| needed[index]) {
            let arguments = if matches!(old.op, Op::Phi) { &old.args[..1] } else { &old.args[..] };
            let rename = |arg: &Value| match known_true[arg.index()] && rates[index] != Rate::Draw {
                true => builder.bool(true),
                false => renamed[arg.index()],
            };
            args.clear();
            args.extend(arguments.iter().map(rename));
            match old.op {
                // Types have done their work by now, except that of `Bool`, which is never reinterpreted.
                Op::Arithmetic(Arithmetic::Reinterpret) => renamed[index] = args[0],
                Op::Arithmetic(op) => renamed[index] = builder.apply(op, &args),
                Op::Sample(lookup) => renamed[index] = builder.lookup(lookup, &args),
                Op::Load(table, offset) => renamed[index] = builder.load(table, args[0], offset, old.ty),
                Op::LoadLocal(..) | Op::ClearLocal(_) => renamed[index] = builder.in_order(old.op, old.ty, &args),
                Op::StoreLocal(..) | Op::EmitVertex | Op::EndPrimitive => builder.effect(old.op, &args),
                Op::DerivativeX | Op::DerivativeY => renamed[index] = builder.derivative(old.op, args[0]),
                Op::Guard => {
                    let keep = useful[index] && builder.as_constant(args[0]).is_none();
                    guards_kept.push(keep);
                    if keep {
                        builder.begin_guard(args[0]);
                    }
                }
                Op::EndGuard if guards_kept.pop() == Some(true) => builder.end_region(),
                Op::EndGuard => {}
                Op::Loop => {
                    builder.begin_loop();
                    loops.push(OpenLoop::default());
                }
                // A `Phi` that never changes is its first value.
                Op::Phi if old.args[1] == old.args[0] || old.args[1].index() == index => renamed[index] = args[0],
                Op::Phi => {
                    renamed[index] = builder.phi(args[0]);
                    loops.last_mut().into_iter().for_each(|open| open.phis.push((renamed[index], old.args[1])));
                }
                Op::LeaveUnless => {
                    builder.leave_unless(args[0], args[1]);
                    // When all lanes agree, getting past the test proves the condition, and no lane needs masking.
                    let condition = old.args[0].index();
                    if rates[condition] != Rate::Lane && !std::mem::replace(&mut known_true[condition], true) {
                        loops.last_mut().into_iter().for_each(|open| open.proven = Some(condition));
                    }
                }
                Op::EndLoop => {
                    let open = loops.pop().unwrap_or_default();
                    for (phi, next) in open.phis {
                        let next = if known_true[next.index()] { builder.bool(true) } else { renamed[next.index()] };
                        builder.set_next(phi, next);
                    }
                    open.proven.into_iter().for_each(|condition| known_true[condition] = false);
                    builder.end_region();
                }
                _ => renamed[index] = builder.intern(old.op, old.ty, &args),
            }
        }
        let outputs = self.outputs.iter().map(|&(signal, value)| (signal, renamed[value.index()])).collect();
        builder.finish(outputs, self.discard.map(|value| renamed[value.index()]))
    }
}

#[derive(Default)]
struct OpenLoop {
    /// Each new `Phi`, with its next value in the old program.
    phis: Vec<(Value, Value)>,
    /// The condition that is known to hold from the loop's test to its end.
    proven: Option<usize>,
}
