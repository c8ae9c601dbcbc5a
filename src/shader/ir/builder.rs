//! Appends instructions, folding constants and reusing equal values as it goes.

use rustc_hash::FxHashMap;

use super::{Arithmetic, Instruction, LodSource, Op, Program, Sampler, TRUE, Type, Value};
use crate::{Signal, State};

struct Region {
    /// The instruction that closes it.
    end: Op,
    /// None in a loop before its test.
    condition: Option<Value>,
    /// The length of `scoped` when the region opened.
    scope: usize,
}

#[derive(Default)]
pub struct Builder {
    code: Vec<Instruction>,
    /// Whether each value is the same throughout a draw. Those are computed beforehand, so no region confines them.
    per_draw: Vec<bool>,
    available: FxHashMap<Instruction, Value>,
    scoped: Vec<Value>,
    regions: Vec<Region>,
    work: usize,
}

impl Builder {
    pub fn instruction(&self, value: Value) -> &Instruction {
        &self.code[value.index()]
    }

    /// The operations and operands asked for since the last call, whether or not they were folded away.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    pub fn finish(self, outputs: Vec<(Signal, Value)>, discard: Option<Value>) -> Program {
        let discard = discard.filter(|&value| self.as_constant(value) != Some(0));
        Program { code: self.code, outputs, discard, centroids: Vec::new() }
    }

    fn append(&mut self, instruction: Instruction) -> Value {
        let per_draw = instruction.op.follows_arguments() && instruction.args.iter().all(|a| self.per_draw[a.index()]);
        self.per_draw.push(per_draw);
        self.code.push(instruction);
        Value(self.code.len() as u32 - 1)
    }

    fn marker(&mut self, op: Op, args: &[Value]) -> Value {
        self.work += 1;
        self.append(Instruction { op, ty: Type::Bool, args: args.into() })
    }

    /// The value of an operation, without simplification.
    pub fn intern(&mut self, op: Op, ty: Type, args: &[Value]) -> Value {
        self.work += 1 + args.len();
        let instruction = Instruction { op, ty, args: args.into() };
        if let Some(&value) = self.available.get(&instruction) {
            return value;
        }
        let value = self.append(instruction.clone());
        self.available.insert(instruction, value);
        if !self.per_draw[value.index()] {
            self.scoped.push(value);
        }
        value
    }

    pub fn constant(&mut self, ty: Type, bits: u32) -> Value {
        self.intern(Op::Constant(bits), ty, &[])
    }

    pub fn float(&mut self, value: f32) -> Value {
        self.constant(Type::Float, value.to_bits())
    }

    pub fn int(&mut self, value: i32) -> Value {
        self.constant(Type::Int, value as u32)
    }

    pub fn bool(&mut self, value: bool) -> Value {
        self.constant(Type::Bool, if value { TRUE } else { 0 })
    }

    pub fn as_constant(&self, value: Value) -> Option<u32> {
        match self.instruction(value).op {
            Op::Constant(bits) => Some(bits),
            _ => None,
        }
    }

    pub fn as_bool(&self, value: Value) -> Option<bool> {
        self.as_constant(value).map(|bits| bits != 0)
    }

    pub fn input(&mut self, signal: Signal) -> Value {
        self.intern(Op::Input(signal), Type::Float, &[])
    }

    pub fn state(&mut self, state: State, component: u8) -> Value {
        self.intern(Op::State(state, component), Type::Float, &[])
    }

    pub fn apply(&mut self, op: Arithmetic, args: &[Value]) -> Value {
        self.work += 1;
        let ty = op.result_type().unwrap_or_else(|| self.instruction(args[1]).ty);
        if args.iter().all(|&arg| self.as_constant(arg).is_some()) {
            let bits = std::array::from_fn(|i| args.get(i).and_then(|&arg| self.as_constant(arg)).unwrap_or(0));
            return self.constant(ty, op.evaluate(bits));
        }
        if let Some(value) = self.simplify(op, args) {
            return value;
        }
        match *args {
            [a, b] if op.commutes() && b < a => self.intern(Op::Arithmetic(op), ty, &[b, a]),
            _ => self.intern(Op::Arithmetic(op), ty, args),
        }
    }

    pub fn pick(&mut self, index: Value, choices: &[Value]) -> Value {
        self.work += choices.len();
        if let Some(index) = self.as_constant(index) {
            return choices[(index as usize).min(choices.len() - 1)];
        }
        if choices.iter().all(|&choice| choice == choices[0]) {
            return choices[0];
        }
        self.intern(Op::Pick, self.instruction(choices[0]).ty, &[&[index], choices].concat())
    }

    /// `op` is `DerivativeX` or `DerivativeY`.
    pub fn derivative(&mut self, op: Op, value: Value) -> Value {
        if self.per_draw[value.index()] { self.float(0.0) } else { self.intern(op, Type::Float, &[value]) }
    }

    pub fn sample(&mut self, sampler: Sampler, lod: LodSource, args: &[Value]) -> [Value; 4] {
        let sample = self.intern(Op::Sample(sampler, lod), Type::Float, args);
        [0, 1, 2, 3].map(|channel| self.intern(Op::Channel(channel), Type::Float, &[sample]))
    }

    /// The lanes that matter and for which every open region's condition holds.
    pub fn active(&mut self) -> Value {
        let live = self.intern(Op::Live, Type::Bool, &[]);
        let conditions: Vec<Value> = self.regions.iter().filter_map(|region| region.condition).collect();
        conditions.into_iter().fold(live, |all, condition| self.and(all, condition))
    }

    pub fn begin_guard(&mut self, condition: Value) {
        self.marker(Op::Guard, &[condition]);
        self.regions.push(Region { end: Op::EndGuard, condition: Some(condition), scope: self.scoped.len() });
    }

    pub fn begin_loop(&mut self) {
        self.marker(Op::Loop, &[]);
        self.regions.push(Region { end: Op::EndLoop, condition: None, scope: self.scoped.len() });
    }

    /// Closes the innermost guard or loop.
    pub fn end_region(&mut self) {
        let Some(region) = self.regions.pop() else { return };
        self.marker(region.end, &[]);
        for value in self.scoped.drain(region.scope..) {
            self.available.remove(&self.code[value.index()]);
        }
    }

    pub fn phi(&mut self, initial: Value) -> Value {
        let phi = self.marker(Op::Phi, &[initial, initial]);
        self.code[phi.index()].ty = self.instruction(initial).ty;
        phi
    }

    pub fn set_next(&mut self, phi: Value, next: Value) {
        self.code[phi.index()].args[1] = next;
    }

    pub fn leave_unless(&mut self, condition: Value, mask: Value) {
        self.marker(Op::LeaveUnless, &[condition, mask]);
        self.regions.last_mut().into_iter().for_each(|region| region.condition = Some(condition));
    }
}
