//! Appends instructions, folding constants and reusing equal values as it goes.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Arithmetic, Instruction, Lookup, Op, Program, TRUE, Table, Type, Value};
use crate::{Signal, State};

struct Region {
    /// The instruction that closes it.
    end: Op,
    /// The lanes of the enclosing region that are in this one. None means all.
    condition: Option<Value>,
    /// The conjunction of its condition and those of the enclosing regions, if that has been asked for.
    mask: Option<Value>,
    /// The length of `scoped` when the region opened.
    scope: usize,
}

type Packed = (u64, u64);

#[inline(always)]
fn pack(op: Op, ty: Type, args: &[Value]) -> Option<Packed> {
    let arg = |position: usize| args.get(position).map_or(0, |arg| u64::from(arg.0));
    let (kind, payload) = match op {
        Op::Constant(bits) => (0, u64::from(bits)),
        Op::Uniform(address) => (1, u64::from(address)),
        Op::Arithmetic(op) => (2 + op as u64, arg(0)),
        _ => return None,
    };
    Some((payload << 32 | kind << 8 | ty as u64, arg(1) << 32 | arg(2)))
}

#[derive(Default)]
pub struct Builder {
    code: Vec<Instruction>,
    /// Whether each value is the same throughout a draw. Those are computed beforehand, so no region confines them.
    per_draw: Vec<bool>,
    /// The latest value of each instruction. The commonest ones are packed, which makes them much quicker to hash.
    packed: FxHashMap<Packed, Value>,
    unpacked: FxHashMap<Instruction, Value>,
    /// Whether each value lies in a region that has ended.
    is_out_of_scope: Vec<bool>,
    scoped: Vec<Value>,
    regions: Vec<Region>,
    pub(super) tables: Vec<Table>,
    pub(super) table_numbers: FxHashMap<Table, u32>,
    pub(super) arrays: Vec<u32>,
    pub(super) work: usize,
}

impl Builder {
    pub(super) fn with_capacity(instructions: usize) -> Builder {
        let packed = FxHashMap::with_capacity_and_hasher(instructions, Default::default());
        Builder { code: Vec::with_capacity(instructions), packed, ..Builder::default() }
    }

    #[inline]
    pub fn instruction(&self, value: Value) -> &Instruction {
        &self.code[value.index()]
    }

    /// The operations and operands asked for since the last call, whether or not they were folded away.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    pub fn finish(self, outputs: Vec<(Signal, Value)>, discard: Option<Value>) -> Program {
        let discard = discard.filter(|&value| self.as_constant(value) != Some(0));
        Program { code: self.code, outputs, discard, tables: self.tables, arrays: self.arrays, ..Program::default() }
    }

    fn append(&mut self, instruction: Instruction) -> Value {
        let per_draw = instruction.op.follows_arguments() && instruction.args.iter().all(|a| self.per_draw[a.index()]);
        self.per_draw.push(per_draw);
        self.is_out_of_scope.push(false);
        self.code.push(instruction);
        Value(self.code.len() as u32 - 1)
    }

    /// Appends an instruction that must keep its place in the list, and so is never shared.
    pub(super) fn in_order(&mut self, op: Op, ty: Type, args: &[Value]) -> Value {
        self.work += 1 + args.len();
        self.append(Instruction { op, ty, args: SmallVec::from_slice(args) })
    }

    fn marker(&mut self, op: Op, args: &[Value]) {
        self.in_order(op, Type::Bool, args);
    }

    /// The value of an operation, without simplification.
    pub fn intern(&mut self, op: Op, ty: Type, args: &[Value]) -> Value {
        self.work += 1 + args.len();
        let instruction = || Instruction { op, ty, args: SmallVec::from_slice(args) };
        let value = Value(self.code.len() as u32);
        let known = match pack(op, ty, args) {
            Some(packed) => self.packed.entry(packed).or_insert(value),
            None => self.unpacked.entry(instruction()).or_insert(value),
        };
        if self.is_out_of_scope.get(known.index()) == Some(&false) {
            return *known;
        }
        *known = value;
        self.append(instruction());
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

    pub fn uint(&mut self, value: u32) -> Value {
        self.constant(Type::Uint, value)
    }

    pub fn bool(&mut self, value: bool) -> Value {
        self.constant(Type::Bool, if value { TRUE } else { 0 })
    }

    #[inline]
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
        self.vertex_input(signal, 0, Type::Float)
    }

    /// `vertex` is zero outside geometry stages.
    pub fn vertex_input(&mut self, signal: Signal, vertex: u8, ty: Type) -> Value {
        self.intern(Op::Input(signal, vertex), ty, &[])
    }

    pub fn state(&mut self, state: State, component: u8) -> Value {
        self.intern(Op::State(state, component), Type::Float, &[])
    }

    pub fn apply(&mut self, op: Arithmetic, args: &[Value]) -> Value {
        self.work += 1;
        let ty = op.result_type().unwrap_or_else(|| self.type_of(args[usize::from(op == Arithmetic::Select)]));
        if args.iter().all(|&arg| self.as_constant(arg).is_some()) {
            let bits = std::array::from_fn(|i| args.get(i).and_then(|&arg| self.as_constant(arg)).unwrap_or(0));
            return self.constant(ty, op.evaluate(bits));
        }
        if let Some(value) = self.simplify(op, args) {
            return value;
        }
        match *args {
            [a, b] if op.commutes() && self.rank(b) < self.rank(a) => self.intern(Op::Arithmetic(op), ty, &[b, a]),
            _ => self.intern(Op::Arithmetic(op), ty, args),
        }
    }

    /// Orders the operands of an operation that commutes. The steadiest comes last, where `Min` and `Max` want it.
    fn rank(&self, value: Value) -> (bool, bool, Value) {
        (self.as_constant(value).is_some(), self.per_draw[value.index()], value)
    }

    /// `op` is `DerivativeX` or `DerivativeY`.
    pub fn derivative(&mut self, op: Op, value: Value) -> Value {
        if self.per_draw[value.index()] { self.float(0.0) } else { self.intern(op, Type::Float, &[value]) }
    }

    pub fn sample(&mut self, lookup: Lookup, args: &[Value]) -> [Value; 4] {
        let ty = lookup.result_type();
        let sample = self.intern(Op::Sample(lookup), ty, args);
        [0, 1, 2, 3].map(|channel| self.intern(Op::Channel(channel), ty, &[sample]))
    }

    /// The lanes for which every open region's condition holds.
    pub(super) fn in_regions(&mut self) -> Value {
        let known = self.regions.iter().rposition(|region| region.mask.is_some());
        let mut mask = known.and_then(|known| self.regions[known].mask).unwrap_or_else(|| self.bool(true));
        for index in known.map_or(0, |known| known + 1)..self.regions.len() {
            if let Some(condition) = self.regions[index].condition {
                mask = self.and(mask, condition);
            }
        }
        // It was computed inside the innermost region, so it is valid only there.
        if let Some(innermost) = self.regions.last_mut() {
            innermost.mask = Some(mask);
        }
        mask
    }

    /// The lanes that matter and for which every open region's condition holds.
    pub fn active(&mut self) -> Value {
        let live = self.intern(Op::Live, Type::Bool, &[]);
        let in_regions = self.in_regions();
        self.and(live, in_regions)
    }

    pub fn begin_guard(&mut self, condition: Value) {
        self.marker(Op::Guard, &[condition]);
        self.regions.push(Region {
            end: Op::EndGuard,
            condition: Some(condition),
            mask: None,
            scope: self.scoped.len(),
        });
    }

    pub fn begin_loop(&mut self) {
        self.marker(Op::Loop, &[]);
        self.regions.push(Region { end: Op::EndLoop, condition: None, mask: None, scope: self.scoped.len() });
    }

    /// Closes the innermost guard or loop.
    pub fn end_region(&mut self) {
        let Some(region) = self.regions.pop() else { return };
        self.marker(region.end, &[]);
        for value in self.scoped.drain(region.scope..) {
            self.is_out_of_scope[value.index()] = true;
        }
    }

    pub fn phi(&mut self, initial: Value) -> Value {
        self.in_order(Op::Phi, self.type_of(initial), &[initial, initial])
    }

    pub fn set_next(&mut self, phi: Value, next: Value) {
        self.code[phi.index()].args[1] = next;
    }

    /// Says which lanes are in the innermost loop from here on, for the effects and loops that follow.
    pub fn confine(&mut self, condition: Value) {
        if let Some(region) = self.regions.last_mut() {
            region.condition = Some(condition);
            region.mask = None;
        }
    }

    pub fn leave_unless(&mut self, condition: Value, mask: Value) {
        self.marker(Op::LeaveUnless, &[condition, mask]);
        self.confine(condition);
    }
}
