//! Optimises a program by building it again: the builder folds what the last round made constant, and dead code,
//! needless `Phi`s and guards that save nothing are left behind.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Arithmetic, Builder, Op, Program, Rate, Value};
use crate::{Port, Signal};

const MAX_ROUNDS: usize = 8;
/// Lanes seldom all agree, so a guard on a varying condition must have this many operations to skip.
const WORTH_A_VARYING_GUARD: usize = 16;
const WORTH_A_UNIFORM_GUARD: usize = 4;

impl Program {
    pub fn optimized(mut self) -> Program {
        for _ in 0..MAX_ROUNDS {
            let size = self.code.len();
            let Program { code, outputs, discard, .. } = self.rebuilt();
            self = Program { code, outputs, discard, ..self };
            if self.code.len() == size {
                break;
            }
        }
        self
    }

    /// Whether any instruction reads the port, even a dead one.
    pub fn reads(&self, port: Port) -> bool {
        self.code.iter().any(|instruction| matches!(instruction.op, Op::Input(signal, _) if signal.port == port))
    }

    /// The numbers of the `Unplaced` inputs that the results depend on.
    pub fn unplaced_inputs(&self) -> FxHashSet<u32> {
        let needed = self.needed(&self.rates());
        let inputs = self.code.iter().zip(needed).filter_map(|(instruction, needed)| match instruction.op {
            Op::Unplaced(number) if needed => Some(number),
            _ => None,
        });
        inputs.collect()
    }

    /// Gives each `Unplaced` input its signal and vertex. One with none reads as zero.
    pub fn place_inputs(&mut self, signal_of: impl Fn(u32) -> Option<(Signal, u8)>) {
        for instruction in &mut self.code {
            if let Op::Unplaced(number) = instruction.op {
                instruction.op =
                    signal_of(number).map_or(Op::Constant(0), |(signal, vertex)| Op::Input(signal, vertex));
            }
        }
    }

    /// Chooses what a geometry stage emits: for each signal, a position among the outputs given to `emit_vertex`.
    pub fn place_emitted(&mut self, wanted: &[(Signal, usize)]) {
        for instruction in self.code.iter_mut().filter(|instruction| instruction.op == Op::EmitVertex) {
            let (mask, outputs) = instruction.args.split_at(1);
            let chosen = wanted.iter().map(|&(_, position)| outputs[position]);
            instruction.args = mask.iter().copied().chain(chosen).collect();
        }
        self.emitted = wanted.iter().map(|&(signal, _)| signal).collect();
        self.outputs.clear();
    }

    /// For each `Guard`, whether it is worth its test.
    fn useful_guards(&self, rates: &[Rate], needed: &[bool]) -> Vec<bool> {
        let mut useful = vec![false; self.code.len()];
        let (mut cost, mut open) = (0, Vec::new());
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

    fn rebuilt(&self) -> Program {
        let rates = self.rates();
        let needed = self.needed(&rates);
        let useful = self.useful_guards(&rates, &needed);
        let mut builder = Builder::default();
        builder.tables.clone_from(&self.tables);
        let mut renamed = vec![Value(0); self.code.len()];
        let mut guards_kept = Vec::new();
        let mut loops: Vec<OpenLoop> = Vec::new();
        let mut known_true = vec![false; self.code.len()];

        for (index, old) in self.code.iter().enumerate().filter(|&(index, _)| needed[index]) {
            let arguments = if old.op == Op::Phi { &old.args[..1] } else { &old.args[..] };
            let rename = |arg: &Value| match known_true[arg.index()] && rates[index] != Rate::Draw {
                true => builder.bool(true),
                false => renamed[arg.index()],
            };
            let args: SmallVec<[Value; 8]> = arguments.iter().map(rename).collect();
            match old.op {
                // Types have done their work by now, except that of `Bool`, which is never reinterpreted.
                Op::Arithmetic(Arithmetic::Reinterpret) => renamed[index] = args[0],
                Op::Arithmetic(op) => renamed[index] = builder.apply(op, &args),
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
    proven: Option<usize>,
}
