//! Assembles for x86-64 with AVX2, under the System V convention.
//!
//! The arguments stay where they arrive: rdi has the slots, rsi the shared values, rdx the spills, rcx the constants, r8
//! the budgets and r9d the groups still to run. rax points to the current group's lanes and r10 to its budget.

// The assembler's macro converts every register number.
#![allow(clippy::useless_conversion)]

use dynasmrt::x64::{Rq, X64Relocation};
use dynasmrt::{DynasmApi, DynasmLabelApi, VecAssembler, dynasm};
use patina_simd::Level;

use super::{Address, MachineOp, Neighbor, Opcode, Register, Segment, Source};
use crate::ir::Primitive;

pub const VECTOR_BYTES: usize = 32;
pub const REGISTERS: usize = 16;

type Assembler = VecAssembler<X64Relocation>;

pub fn is_supported() -> bool {
    Level::current().has_avx2()
}

/// Which of its arguments an instruction can read from memory.
pub fn memory_operand(opcode: Opcode, arity: usize) -> Option<usize> {
    match opcode {
        Opcode::ShiftBy(..) | Opcode::Spread(Neighbor::Lower | Neighbor::Upper) => None,
        Opcode::Primitive(Primitive::Select) => Some(1),
        _ => Some(arity - 1),
    }
}

fn base_and_offset(Address { segment, offset }: Address) -> (Rq, i32) {
    let base = match segment {
        Segment::Slots => Rq::RAX,
        Segment::Shared => Rq::RSI,
        Segment::Spills => Rq::RDX,
        Segment::Constants => Rq::RCX,
    };
    (base, offset as i32)
}

/// An instruction with the operands before, a source that may be in memory, and those after.
macro_rules! with_source {
    ($code:ident, $name:ident [$($before:tt)*] $source:ident $($after:tt)*) => {
        match $source {
            Source::Register(register) => dynasm!($code; .arch x64; $name $($before)*, Ry(register) $($after)*),
            Source::Memory(address) => {
                let (base, offset) = base_and_offset(address);
                dynasm!($code; .arch x64; $name $($before)*, [Rq(base) + offset] $($after)*)
            }
        }
    };
}

fn register(source: Source) -> Register {
    match source {
        Source::Register(register) => register,
        Source::Memory(_) => unreachable!("`memory_operand` does not allow this"),
    }
}

fn compute(code: &mut Assembler, opcode: Opcode, to: Register, [a, b, c]: [Source; 3]) {
    use Primitive::*;
    macro_rules! unary {
        ($name:ident $($after:tt)*) => { with_source!(code, $name [Ry(to)] a $($after)*) };
    }
    macro_rules! binary {
        ($name:ident) => {{
            let a = register(a);
            with_source!(code, $name [Ry(to), Ry(a)] b)
        }};
    }
    /// `vroundps`: downwards, raising no exception.
    const FLOOR: i8 = 0b1001;
    match opcode {
        Opcode::Copy => unary!(vmovaps),
        Opcode::Spread(Neighbor::Left) => unary!(vmovsldup),
        Opcode::Spread(Neighbor::Right) => unary!(vmovshdup),
        Opcode::Spread(row) => {
            let halves = if row == Neighbor::Lower { 0x00 } else { 0x11 };
            dynasm!(code; .arch x64; vperm2f128 Ry(to), Ry(register(a)), Ry(register(a)), halves)
        }
        Opcode::ShiftBy(shift, count) => {
            let a = register(a);
            let count = count as i8;
            match shift {
                ShiftLeft => dynasm!(code; .arch x64; vpslld Ry(to), Ry(a), count),
                ShiftRight => dynasm!(code; .arch x64; vpsrad Ry(to), Ry(a), count),
                _ => dynasm!(code; .arch x64; vpsrld Ry(to), Ry(a), count),
            }
        }
        Opcode::Primitive(primitive) => match primitive {
            Add => binary!(vaddps),
            Subtract => binary!(vsubps),
            Multiply => binary!(vmulps),
            Divide => binary!(vdivps),
            Sqrt => unary!(vsqrtps),
            Floor => unary!(vroundps, FLOOR),
            Lesser => binary!(vminps),
            Greater => binary!(vmaxps),
            IsLess => binary!(vcmpltps),
            IsLessOrEqual => binary!(vcmpleps),
            IsEqual => binary!(vcmpeqps),
            IntToFloat => unary!(vcvtdq2ps),
            FloatToInt => unary!(vcvttps2dq),
            IntAdd => binary!(vpaddd),
            IntSubtract => binary!(vpsubd),
            IntMultiply => binary!(vpmulld),
            IntMin => binary!(vpminsd),
            IntMax => binary!(vpmaxsd),
            UintMin => binary!(vpminud),
            UintMax => binary!(vpmaxud),
            IntIsGreater => binary!(vpcmpgtd),
            IntIsEqual => binary!(vpcmpeqd),
            And => binary!(vandps),
            Or => binary!(vorps),
            Xor => binary!(vxorps),
            NotAnd => binary!(vandnps),
            Select => {
                let mask = register(a);
                let no = register(c);
                with_source!(code, vblendvps [Ry(to), Ry(no)] b, Ry(mask))
            }
            ShiftLeft => binary!(vpsllvd),
            ShiftRight => binary!(vpsravd),
            UintShiftRight => binary!(vpsrlvd),
        },
    }
}

pub fn assemble(ops: &[MachineOp]) -> Option<Vec<u8>> {
    let mut code = Assembler::new(0);
    code.reserve_ops(10 * ops.len());
    let next_group = code.new_dynamic_label();
    // A block is 32 bytes of each slot, and a group of two has 4 bytes of budget.
    dynasm!(code; .arch x64
        ; =>next_group
        ; tzcnt eax, r9d
        ; lea r10, [r8 + rax * 2]
        ; shl eax, 5
        ; add rax, rdi
    );
    let mut heads = Vec::new();
    let mut exits = Vec::new();
    for &op in ops {
        match op {
            MachineOp::Compute(opcode, to, sources) => compute(&mut code, opcode, to, sources),
            MachineOp::Load(to, address) => compute(&mut code, Opcode::Copy, to, [Source::Memory(address); 3]),
            MachineOp::Store(address, from) => {
                let (base, offset) = base_and_offset(address);
                dynasm!(code; .arch x64; vmovaps [Rq(base) + offset], Ry(from))
            }
            MachineOp::Guard(mask) | MachineOp::LeaveUnless(mask) => {
                let exit = code.new_dynamic_label();
                exits.push(exit);
                dynasm!(code; .arch x64; vtestps Ry(mask), Ry(mask); jz =>exit);
                if let MachineOp::LeaveUnless(_) = op {
                    dynasm!(code; .arch x64; mov r11d, [r10]; sub r11d, 1; jb =>exit; mov [r10], r11d);
                }
            }
            MachineOp::EndGuard => dynasm!(code; .arch x64; =>exits.pop()?),
            MachineOp::Loop => {
                let head = code.new_dynamic_label();
                heads.push(head);
                dynasm!(code; .arch x64; =>head)
            }
            MachineOp::EndLoop => dynasm!(code; .arch x64; jmp =>heads.pop()?; =>exits.pop()?),
        }
    }
    dynasm!(code; .arch x64
        ; blsr r9d, r9d
        ; jnz =>next_group
        ; vzeroupper
        ; ret
        ; .align 64
    );
    code.finalize().ok()
}
