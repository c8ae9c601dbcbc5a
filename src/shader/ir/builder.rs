//! Appends instructions, folding constants and reusing equal values as it goes.
//!
//! A value is reused only while its region is open, since it may be undefined where the region was skipped. What is
//! fixed for a draw belongs to no region. The builder never fails: front ends bound their work through `take_work`.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Arithmetic, Instruction, Lookup, Op, Program, Scalar, TRUE, Table, Value};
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

/// What the builder knows of a value besides its instruction.
#[derive(Clone, Copy)]
struct Facts {
    /// Whether it is the same throughout a draw. Those are computed beforehand, so no region confines them.
    is_per_draw: bool,
    /// Whether it lies in a region that has ended.
    is_out_of_scope: bool,
    /// The first few instructions of which it is the newest argument are a list. This is its length.
    users: u8,
    /// The start of that list.
    latest_user: Value,
    /// The next in the list that it is in itself.
    earlier_sibling: Value,
}

/// Looking through a list this short is quicker than hashing, as it lies close to what was just built.
const MAX_LISTED_USERS: u8 = 6;

#[derive(Default)]
pub struct Builder {
    code: Vec<Instruction>,
    facts: Vec<Facts>,
    constants: FxHashMap<(u32, Scalar), Value>,
    /// The latest value of each other instruction that is in no list.
    unlisted: FxHashMap<Instruction, Value>,
    /// The values that go out of scope when their region ends, in order.
    scoped: Vec<Value>,
    regions: Vec<Region>,
    pub(super) tables: Vec<Table>,
    pub(super) table_numbers: FxHashMap<Table, u32>,
    pub(super) arrays: Vec<u32>,
    pub(super) work: usize,
}

/// Spelling out the short cases saves a call of `memcpy` for each instruction.
#[inline(always)]
fn small_list(args: &[Value]) -> SmallVec<[Value; 4]> {
    match *args {
        [a] => SmallVec::from_buf_and_len([a; 4], 1),
        [a, b] => SmallVec::from_buf_and_len([a, b, b, b], 2),
        _ => SmallVec::from_slice(args),
    }
}

impl Builder {
    /// The number is a guess, so it does no harm if the memory is refused.
    pub(crate) fn with_capacity(instructions: usize) -> Builder {
        let mut builder = Builder::default();
        builder.code.try_reserve_exact(instructions).ok();
        builder.facts.try_reserve_exact(instructions).ok();
        builder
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

    #[inline]
    fn is_per_draw(&self, value: Value) -> bool {
        self.facts[value.index()].is_per_draw
    }

    #[inline]
    fn append(&mut self, op: Op, ty: Scalar, args: &[Value]) -> Value {
        let is_per_draw = op.follows_arguments() && args.iter().all(|&arg| self.is_per_draw(arg));
        let nobody = Value(0);
        self.facts.push(Facts {
            is_per_draw,
            is_out_of_scope: false,
            users: 0,
            latest_user: nobody,
            earlier_sibling: nobody,
        });
        self.code.push(Instruction { op, ty, args: small_list(args) });
        Value(self.code.len() as u32 - 1)
    }

    /// Appends an instruction that must keep its place in the list, and so is never shared.
    pub(super) fn in_order(&mut self, op: Op, ty: Scalar, args: &[Value]) -> Value {
        self.work += 1 + args.len();
        self.append(op, ty, args)
    }

    fn marker(&mut self, op: Op, args: &[Value]) {
        self.in_order(op, Scalar::Bool, args);
    }

    /// The value of an operation, without simplification.
    pub fn intern(&mut self, op: Op, ty: Scalar, args: &[Value]) -> Value {
        self.work += 1 + args.len();
        let value = Value(self.code.len() as u32);
        let owner = args.iter().max().map(|newest| (newest.index(), self.facts[newest.index()]));
        if let Some(known) = owner.and_then(|(_, facts)| self.find_user(facts, op, ty, args)) {
            return known;
        }
        let list = owner.filter(|(_, facts)| facts.users < MAX_LISTED_USERS);
        if list.is_none() {
            let known = match op {
                Op::Constant(bits) => self.constants.entry((bits, ty)).or_insert(value),
                _ => self.unlisted.entry(Instruction { op, ty, args: small_list(args) }).or_insert(value),
            };
            // An entry that was just made names a value that has no facts yet.
            if self.facts.get(known.index()).is_some_and(|facts| !facts.is_out_of_scope) {
                return *known;
            }
            *known = value;
        }
        self.append(op, ty, args);
        if let Some((owner, facts)) = list {
            self.facts[value.index()].earlier_sibling = facts.latest_user;
            self.facts[owner] = Facts { users: facts.users + 1, latest_user: value, ..facts };
        }
        if !self.is_per_draw(value) {
            self.scoped.push(value);
        }
        value
    }

    /// Looks for an instruction in the list of a value's users.
    #[inline]
    fn find_user(&self, owner: Facts, op: Op, ty: Scalar, args: &[Value]) -> Option<Value> {
        let mut user = owner.latest_user;
        for _ in 0..owner.users {
            let instruction = self.instruction(user);
            let facts = self.facts[user.index()];
            if instruction.args.iter().eq(args)
                && (instruction.op, instruction.ty) == (op, ty)
                && !facts.is_out_of_scope
            {
                return Some(user);
            }
            user = facts.earlier_sibling;
        }
        None
    }

    pub fn constant(&mut self, ty: Scalar, bits: u32) -> Value {
        self.intern(Op::Constant(bits), ty, &[])
    }

    pub fn float(&mut self, value: f32) -> Value {
        self.constant(Scalar::Float, value.to_bits())
    }

    pub fn int(&mut self, value: i32) -> Value {
        self.constant(Scalar::Int, value as u32)
    }

    pub fn uint(&mut self, value: u32) -> Value {
        self.constant(Scalar::Uint, value)
    }

    pub fn bool(&mut self, value: bool) -> Value {
        self.constant(Scalar::Bool, if value { TRUE } else { 0 })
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
        self.vertex_input(signal, 0, Scalar::Float)
    }

    /// `vertex` is zero outside geometry stages.
    pub fn vertex_input(&mut self, signal: Signal, vertex: u8, ty: Scalar) -> Value {
        self.intern(Op::Input(signal, vertex), ty, &[])
    }

    pub fn state(&mut self, state: State, component: u8) -> Value {
        self.intern(Op::State(state, component), Scalar::Float, &[])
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
        (self.as_constant(value).is_some(), self.is_per_draw(value), value)
    }

    /// `op` is `DerivativeX` or `DerivativeY`.
    pub fn derivative(&mut self, op: Op, value: Value) -> Value {
        if self.is_per_draw(value) { self.float(0.0) } else { self.intern(op, Scalar::Float, &[value]) }
    }

    /// A `Sample`, with no choice of sampler if that is known.
    pub(super) fn lookup(&mut self, lookup: Lookup, args: &[Value]) -> Value {
        let (usual, choosing) = lookup.split_arguments(args);
        match choosing.first().and_then(|&chosen| self.as_constant(chosen)) {
            Some(address) => self.intern(Op::Sample(lookup.at_address(address)), lookup.result_type(), usual),
            None => self.intern(Op::Sample(lookup), lookup.result_type(), args),
        }
    }

    pub fn sample(&mut self, lookup: Lookup, args: &[Value]) -> [Value; 4] {
        let ty = lookup.result_type();
        let sample = self.lookup(lookup, args);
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
        let live = self.intern(Op::Live, Scalar::Bool, &[]);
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
            self.facts[value.index()].is_out_of_scope = true;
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
