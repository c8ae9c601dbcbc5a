//! Chooses registers for any target, in one pass.
//!
//! When registers run out, the value that is needed last gives way. Such a value is stored once, right where it is
//! computed, so taking its register costs nothing at that point and branches need no code to reconcile them:
//!
//! - After a guard, a register keeps a value from outside only if it has it on both paths.
//! - A loop starts with nothing but its `Phi`s in registers, and puts their next values there before it repeats.
//!   After the loop, the registers are as they were at its test.

use super::target::{REGISTERS, memory_operand};
use super::{Address, Id, MachineOp, Opcode, Register, Segment, Source, Task, VECTOR_BYTES, VectorOp};
use crate::exec::lifetimes::Lifetimes;
use crate::ir::Primitive;

/// The `Phi`s of a loop leave this many registers for its body. Any more of them live in memory.
const WORKING_REGISTERS: usize = 4;
const NEVER: u32 = u32::MAX;

/// The value in each register.
type Contents = [Option<Id>; REGISTERS];

#[derive(Clone, Copy, Default)]
struct ValueState {
    register: Option<Register>,
    /// Where else it is. Until the end, the offset of a spill is the value's id.
    memory: Option<Address>,
    /// Whether it must be stored when it is computed.
    is_spilled: bool,
    /// If so, the store is of this register, and comes after so many ops.
    first_register: Register,
    computed_at: u32,
    /// The register of the `Phi` that it becomes.
    wish: Option<Register>,
    /// An index into `Allocator::uses`.
    next_use: u32,
}

struct OpenLoop {
    /// Each with its register, if it has one.
    phis: Vec<(Id, Option<Register>)>,
    /// The registers at the test.
    at_exit: Contents,
    /// `Allocator::horizon` and `Allocator::wished` outside the loop.
    outer_horizon: u32,
    outer_wished: u32,
}

struct Allocator<'a> {
    code: &'a [VectorOp],
    /// The positions at which each value is read, in order and ended by `NEVER`. A `Phi` reads its first value at the
    /// `Loop`, and its next at the `EndLoop`.
    uses: Vec<u32>,
    /// For each `Loop`, its `EndLoop`.
    ends: Vec<u32>,
    values: Vec<ValueState>,
    contents: Contents,
    /// The next use of each register's value.
    wanted_at: [u32; REGISTERS],
    /// Bit sets of registers: those with a value, those that the current instruction needs, and those of `Phi`s.
    occupied: u32,
    pinned: u32,
    wished: u32,
    /// Past a loop's test, its end: a value that is not read before that needs no register in the rest of the body.
    horizon: u32,
    guards: Vec<(Id, Contents)>,
    loops: Vec<OpenLoop>,
    ops: Vec<MachineOp>,
}

fn phis(code: &[VectorOp], head: usize) -> std::ops::Range<usize> {
    head + 1..head + 1 + code[head + 1..].iter().take_while(|each| each.task == Task::Phi).count()
}

/// Calls `visit` with each value that is read and the position, in order of position.
fn visit_uses(code: &[VectorOp], mut visit: impl FnMut(Id, usize)) {
    let mut heads = Vec::new();
    for (position, instruction) in code.iter().enumerate() {
        match instruction.task {
            Task::Loop => {
                heads.push(position);
                code[phis(code, position)].iter().for_each(|phi| visit(phi.args[0], position));
            }
            Task::EndLoop => {
                let head = heads.pop().expect("regions are bracketed");
                code[phis(code, head)].iter().for_each(|phi| visit(phi.args[1], position));
            }
            Task::Phi => {}
            _ => instruction.args().iter().for_each(|&arg| visit(arg, position)),
        }
    }
}

fn commutes(opcode: Opcode) -> bool {
    use Primitive::*;
    let Opcode::Primitive(primitive) = opcode else { return false };
    matches!(primitive, Add | Multiply | IsEqual | And | Or | Xor)
        || matches!(primitive, IntAdd | IntMultiply | IntMin | IntMax | UintMin | UintMax | IntIsEqual)
}

fn spill_address(value: Id) -> Address {
    Address { segment: Segment::Spills, offset: value }
}

pub fn allocate(code: &[VectorOp]) -> Vec<MachineOp> {
    let mut allocator = Allocator::new(code);
    let mut heads = Vec::new();
    for (position, instruction) in (0..).zip(code) {
        let first = instruction.args[0];
        match instruction.task {
            Task::Memory(address) => allocator.values[position as usize].memory = Some(address),
            Task::Compute(opcode) => allocator.compute(position, opcode, instruction.args()),
            Task::Store(address) => {
                allocator.store(address, first);
                allocator.values[first as usize].memory.get_or_insert(address);
            }
            Task::Guard => {
                let mask = allocator.consume(first);
                allocator.emit(MachineOp::Guard(mask));
                allocator.guards.push((position, allocator.contents));
            }
            Task::EndGuard => allocator.end_guard(),
            Task::Loop => {
                heads.push(position);
                allocator.begin_loop(position);
            }
            Task::Phi | Task::Barrier => {}
            Task::LeaveUnless => allocator.leave_unless(first, heads.pop().expect("a loop has one test")),
            Task::EndLoop => allocator.end_loop(),
        }
    }
    allocator.finish()
}

impl<'a> Allocator<'a> {
    fn new(code: &'a [VectorOp]) -> Allocator<'a> {
        // Counts the uses of each value to lay out `uses`, and then fills that in.
        let mut counts = vec![0; code.len()];
        visit_uses(code, |value, _| counts[value as usize] += 1);
        let mut values = vec![ValueState::default(); code.len()];
        let mut total = 0;
        for (value, count) in values.iter_mut().zip(&mut counts) {
            value.next_use = total;
            total += std::mem::replace(count, total) + 1;
        }
        let mut uses = vec![NEVER; total as usize];
        let mut cursors = counts;
        visit_uses(code, |value, position| {
            uses[cursors[value as usize] as usize] = position as u32;
            cursors[value as usize] += 1;
        });

        let mut ends = vec![0; code.len()];
        let mut heads = Vec::new();
        for (position, instruction) in code.iter().enumerate() {
            match instruction.task {
                Task::Loop => heads.push(position),
                Task::EndLoop => ends[heads.pop().expect("regions are bracketed")] = position as u32,
                _ => {}
            }
        }
        Allocator {
            code,
            uses,
            ends,
            values,
            contents: [None; REGISTERS],
            wanted_at: [0; REGISTERS],
            occupied: 0,
            pinned: 0,
            wished: 0,
            horizon: NEVER - 1,
            guards: Vec::new(),
            loops: Vec::new(),
            ops: Vec::with_capacity(2 * code.len()),
        }
    }

    #[inline(always)]
    fn emit(&mut self, op: MachineOp) {
        self.ops.push(op);
    }

    /// Notes that the ops so far have left a new value in a register.
    #[inline(always)]
    fn define(&mut self, value: Id, register: Register) {
        let state = &mut self.values[value as usize];
        state.first_register = register;
        state.computed_at = self.ops.len() as u32;
        self.occupy(register, value);
    }

    #[inline(always)]
    fn next_use(&self, value: Id) -> u32 {
        self.uses[self.values[value as usize].next_use as usize]
    }

    #[inline(always)]
    fn occupy(&mut self, register: Register, value: Id) {
        self.contents[usize::from(register)] = Some(value);
        self.wanted_at[usize::from(register)] = self.next_use(value);
        self.occupied |= 1 << register;
        self.values[value as usize].register = Some(register);
    }

    /// Forgets what a register holds.
    #[inline(always)]
    fn release(&mut self, register: Register) {
        if let Some(value) = self.contents[usize::from(register)].take() {
            self.values[value as usize].register = None;
        }
        self.occupied &= !(1 << register);
    }

    #[inline(always)]
    fn release_if_dead(&mut self, value: Id) {
        let Some(register) = self.values[value as usize].register else { return };
        self.wanted_at[usize::from(register)] = self.next_use(value);
        if self.next_use(value) > self.horizon {
            self.release(register);
        }
    }

    fn release_all_dead(&mut self) {
        self.contents.into_iter().flatten().for_each(|value| self.release_if_dead(value));
    }

    /// Frees a register whose value is still needed.
    fn evict(&mut self, register: Register) {
        if let Some(value) = self.contents[usize::from(register)] {
            let state = &mut self.values[value as usize];
            state.is_spilled |= state.memory.is_none();
            state.memory.get_or_insert(spill_address(value));
        }
        self.release(register);
    }

    /// A register that is free and not pinned, and if possible the one that is wished for.
    #[inline(always)]
    fn take_register(&mut self, wish: Option<Register>) -> Register {
        let free = !(self.occupied | self.pinned) & (u32::MAX >> (32 - REGISTERS));
        let choices = [free & wish.map_or(0, |wish| 1 << wish), free & !self.wished, free];
        if let Some(choice) = choices.into_iter().find(|&choice| choice != 0) {
            return choice.trailing_zeros() as Register;
        }
        // With its register in the low byte, the latest use is a plain maximum, which has no branch to mispredict.
        let mut latest = 0;
        for (candidate, &wanted_at) in (0..).zip(&self.wanted_at) {
            let is_movable = self.pinned >> candidate & 1 == 0;
            latest = latest.max((u64::from(wanted_at) << 8 | candidate) * u64::from(is_movable));
        }
        let register = latest as Register;
        self.evict(register);
        register
    }

    fn address(&self, value: Id) -> Address {
        self.values[value as usize].memory.expect("a value that is not in a register is in memory")
    }

    /// Gets a value into a register, and pins that.
    #[inline(always)]
    fn fetch(&mut self, value: Id) -> Register {
        let register = self.values[value as usize].register.unwrap_or_else(|| {
            let register = self.take_register(None);
            self.emit(MachineOp::Load(register, self.address(value)));
            self.occupy(register, value);
            register
        });
        self.pinned |= 1 << register;
        register
    }

    /// Moves past one use of each value, and unpins all registers.
    #[inline(always)]
    fn finish_reading(&mut self, values: &[Id]) {
        for &value in values {
            self.values[value as usize].next_use += 1;
            self.release_if_dead(value);
        }
        self.pinned = 0;
    }

    /// The register from which the next op, which must write none, can read a value.
    fn consume(&mut self, value: Id) -> Register {
        let register = self.fetch(value);
        self.finish_reading(&[value]);
        register
    }

    fn store(&mut self, address: Address, value: Id) {
        let register = self.consume(value);
        self.emit(MachineOp::Store(address, register));
    }

    fn compute(&mut self, id: Id, opcode: Opcode, args: &[Id]) {
        let register_of = |this: &Self, value: Id| this.values[value as usize].register;
        let mut ordered: [Id; 3] = std::array::from_fn(|index| args[index.min(args.len() - 1)]);
        // Only the last operand can be read from memory.
        if commutes(opcode) && register_of(self, args[0]).is_none() {
            ordered.swap(0, 1);
        }
        let args = &ordered[..args.len()];
        args.iter().filter_map(|&arg| self.values[arg as usize].register).for_each(|held| self.pinned |= 1 << held);
        let in_memory = memory_operand(opcode, args.len());
        let mut sources = [Source::Register(0); 3];
        for (position, &arg) in args.iter().enumerate() {
            sources[position] = match register_of(self, arg) {
                None if in_memory == Some(position) => Source::Memory(self.address(arg)),
                _ => Source::Register(self.fetch(arg)),
            };
        }
        let sources_registers = self.pinned;
        self.finish_reading(args);

        // Taking over from a source saves a move in the instructions that overwrite one.
        let vacated = sources_registers & !self.occupied & !self.wished;
        let inherited = (vacated != 0).then(|| vacated.trailing_zeros() as Register);
        let wish = self.values[id as usize].wish.filter(|wish| self.occupied >> wish & 1 == 0);
        let result = self.take_register(wish.or(inherited));
        self.emit(MachineOp::Compute(opcode, result, sources));
        self.define(id, result);
    }

    fn end_guard(&mut self) {
        let (start, if_skipped) = self.guards.pop().expect("regions are bracketed");
        for (register, (now, before)) in (0..).zip(self.contents.into_iter().zip(if_skipped)) {
            // What the guard computes is undefined if it is skipped, so whatever the register has then will do.
            let is_own = |value: Id| value > start && !matches!(self.code[value as usize].task, Task::Memory(_));
            if now != before && !now.is_some_and(is_own) {
                self.evict(register);
            }
        }
        self.emit(MachineOp::EndGuard);
    }

    fn begin_loop(&mut self, head: Id) {
        let all = phis(self.code, head as usize);
        let in_registers = all.len().min(REGISTERS - WORKING_REGISTERS);
        let phis: Vec<(Id, Option<Register>)> = all
            .enumerate()
            .map(|(number, phi)| (phi as Id, (number < in_registers).then_some(number as Register)))
            .collect();
        self.assign_phis(&phis, 0, true);

        self.emit(MachineOp::Loop);
        let outer_wished = std::mem::replace(&mut self.wished, (1 << in_registers) - 1);
        for &(phi, register) in &phis {
            match register {
                Some(register) => {
                    self.define(phi, register);
                    self.values[self.code[phi as usize].args[1] as usize].wish = Some(register);
                }
                None => self.values[phi as usize].memory = Some(spill_address(phi)),
            }
        }
        self.release_all_dead();
        self.loops.push(OpenLoop { phis, at_exit: [None; REGISTERS], outer_horizon: self.horizon, outer_wished });
    }

    /// Puts this argument of each `Phi` in its place, all at once, and leaves every register empty. What they held
    /// remains in memory if it `may_be_needed`.
    fn assign_phis(&mut self, phis: &[(Id, Option<Register>)], argument: usize, may_be_needed: bool) {
        let mut moves = Vec::new();
        for &(phi, register) in phis {
            let value = self.code[phi as usize].args[argument];
            match register {
                Some(register) => moves.push((register, value)),
                None => self.store(spill_address(phi), value),
            }
        }
        let read: Vec<Id> = moves.iter().map(|&(_, value)| value).collect();
        moves.retain(|&(to, value)| self.values[value as usize].register != Some(to));
        while !moves.is_empty() {
            let is_read =
                |register| moves.iter().any(|&(_, value)| self.values[value as usize].register == Some(register));
            let Some(ready) = moves.iter().position(|&(to, _)| !is_read(to)) else {
                // They form a cycle. One goes through memory.
                self.evict(moves[0].0);
                continue;
            };
            let (to, value) = moves.swap_remove(ready);
            self.emit(match self.values[value as usize].register {
                Some(from) => MachineOp::Compute(Opcode::Copy, to, [Source::Register(from); 3]),
                None => MachineOp::Load(to, self.address(value)),
            });
        }
        self.finish_reading(&read);
        for register in 0..REGISTERS as Register {
            if may_be_needed { self.evict(register) } else { self.release(register) }
        }
    }

    fn leave_unless(&mut self, mask: Id, head: Id) {
        let mask = self.consume(mask);
        self.emit(MachineOp::LeaveUnless(mask));
        self.loops.last_mut().expect("regions are bracketed").at_exit = self.contents;
        self.horizon = self.ends[head as usize];
        self.release_all_dead();
    }

    fn end_loop(&mut self) {
        let OpenLoop { phis, at_exit, outer_horizon, outer_wished } = self.loops.pop().expect("regions are bracketed");
        self.assign_phis(&phis, 1, false);
        self.emit(MachineOp::EndLoop);
        self.horizon = outer_horizon;
        self.wished = outer_wished;
        for (register, value) in (0..).zip(at_exit) {
            value.into_iter().for_each(|value| self.occupy(register, value));
        }
        self.release_all_dead();
    }

    /// Adds the stores of spilled values, and packs their memory.
    fn finish(self) -> Vec<MachineOp> {
        let mut ops = Vec::with_capacity(self.ops.len() + self.values.len() / 4);
        let mut copied = 0;
        // Values are computed in the order of their ids.
        for (value, state) in (0..).zip(&self.values).filter(|(_, state)| state.is_spilled) {
            ops.extend_from_slice(&self.ops[copied..state.computed_at as usize]);
            ops.push(MachineOp::Store(spill_address(value), state.first_register));
            copied = state.computed_at as usize;
        }
        ops.extend_from_slice(&self.ops[copied..]);
        let is_spill = |address: &&mut Address| address.segment == Segment::Spills;
        let mut lifetimes = Lifetimes::new(self.values.len());
        for op in &mut ops {
            lifetimes.next_moment();
            match op {
                MachineOp::Loop => lifetimes.begin_loop(),
                MachineOp::EndLoop => lifetimes.end_loop(),
                _ => op.address().into_iter().filter(is_spill).for_each(|spill| lifetimes.touch(spill.offset)),
            }
        }
        let (units, _) = lifetimes.assign(|_| 1);
        for spill in ops.iter_mut().filter_map(MachineOp::address).filter(is_spill) {
            spill.offset = units[spill.offset as usize] * VECTOR_BYTES as u32;
        }
        ops
    }
}
