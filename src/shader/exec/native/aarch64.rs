//! Assembles for aarch64 with NEON.
//!
//! The arguments stay where they arrive: x0 has the slots, x1 the shared values, x2 the spills, x3 the constants, x4 the
//! budgets and w5 the groups still to run. x6 points to the current group's lanes and x7 to its budget. x9 is spare.

// The assembler's macro converts every register number.
#![allow(clippy::useless_conversion)]

use dynasmrt::aarch64::Aarch64Relocation;
use dynasmrt::{DynasmApi, DynasmLabelApi, VecAssembler, dynasm};

use super::{Address, MachineOp, Neighbor, Opcode, Register, Segment, Source};
use crate::ir::Primitive;

pub const VECTOR_BYTES: usize = 16;
/// The last two serve the primitives that take several instructions.
pub const REGISTERS: usize = 30;
const SPARE: Register = 31;
const SECOND_SPARE: Register = 30;

type Assembler = VecAssembler<Aarch64Relocation>;

pub fn is_supported() -> bool {
    true
}

/// Which of its arguments an instruction can read from memory.
pub fn memory_operand(_: Opcode, _: usize) -> Option<usize> {
    None
}

/// A base register and an offset that a load or store can hold, which is below 2¹⁶.
fn reach(code: &mut Assembler, Address { segment, offset }: Address) -> (u8, u32) {
    let base: u8 = match segment {
        Segment::Slots => 6,
        Segment::Shared => 1,
        Segment::Spills => 2,
        Segment::Constants => 3,
    };
    let high = offset >> 16;
    let low = offset & 0xffff;
    if high == 0 {
        return (base, low);
    }
    dynasm!(code; .arch aarch64; movz x9, high, lsl 16; add x9, X(base), x9);
    (9, low)
}

fn copy(code: &mut Assembler, to: Register, from: Register) {
    if to != from {
        dynasm!(code; .arch aarch64; mov V(to).B16, V(from).B16);
    }
}

/// Each form of the instruction overwrites a different one of its three sources.
fn select(code: &mut Assembler, to: Register, mask: Register, yes: Register, no: Register) {
    if to == no {
        dynasm!(code; .arch aarch64; bit V(to).B16, V(yes).B16, V(mask).B16);
    } else if to == yes {
        dynasm!(code; .arch aarch64; bif V(to).B16, V(no).B16, V(mask).B16);
    } else {
        copy(code, to, mask);
        dynasm!(code; .arch aarch64; bsl V(to).B16, V(yes).B16, V(no).B16);
    }
}

fn compute(code: &mut Assembler, opcode: Opcode, to: Register, sources: [Source; 3]) {
    use Primitive::*;
    let [a, b, c] = sources.map(|source| match source {
        Source::Register(register) => register,
        Source::Memory(_) => unreachable!("`memory_operand` does not allow this"),
    });
    macro_rules! words {
        ($name:ident $to:ident $($source:ident)+) => { dynasm!(code; .arch aarch64; $name V($to).S4 $(, V($source).S4)+) };
    }
    macro_rules! bits {
        ($name:ident $to:ident $($source:ident)+) => { dynasm!(code; .arch aarch64; $name V($to).B16 $(, V($source).B16)+) };
    }
    match opcode {
        Opcode::Copy => copy(code, to, a),
        Opcode::Spread(Neighbor::Left) => words!(trn1 to a a),
        Opcode::Spread(Neighbor::Right) => words!(trn2 to a a),
        Opcode::Spread(_) => unreachable!("each row is a vector"),
        Opcode::ShiftBy(shift, count) => match (shift, u32::from(count)) {
            (ShiftLeft, count) => dynasm!(code; .arch aarch64; shl V(to).S4, V(a).S4, count),
            (ShiftRight, count) => dynasm!(code; .arch aarch64; sshr V(to).S4, V(a).S4, count),
            (_, count) => dynasm!(code; .arch aarch64; ushr V(to).S4, V(a).S4, count),
        },
        Opcode::Primitive(primitive) => match primitive {
            Add => words!(fadd to a b),
            Subtract => words!(fsub to a b),
            Multiply => words!(fmul to a b),
            Divide => words!(fdiv to a b),
            Sqrt => words!(fsqrt to a),
            Floor => words!(frintm to a),
            // `fmin` and `fmax` treat NaN and the sign of zero otherwise than x86.
            Lesser | Greater => {
                let mask = if to == a || to == b { SPARE } else { to };
                let (larger, smaller) = if primitive == Lesser { (b, a) } else { (a, b) };
                words!(fcmgt mask larger smaller);
                select(code, to, mask, a, b);
            }
            IsLess => words!(fcmgt to b a),
            IsLessOrEqual => words!(fcmge to b a),
            IsEqual => words!(fcmeq to a b),
            IntToFloat => words!(scvtf to a),
            // What is not below 2³¹ would saturate, or give zero if it is NaN. The constants are 2³¹ and `i32::MIN`.
            FloatToInt => dynasm!(code; .arch aarch64
                ; movi V(SPARE).S4, 0x4f, lsl 24
                ; fcmgt V(SPARE).S4, V(SPARE).S4, V(a).S4
                ; movi V(SECOND_SPARE).S4, 0x80, lsl 24
                ; fcvtzs V(to).S4, V(a).S4
                ; bif V(to).B16, V(SECOND_SPARE).B16, V(SPARE).B16
            ),
            IntAdd => words!(add to a b),
            IntSubtract => words!(sub to a b),
            IntMultiply => words!(mul to a b),
            IntMin => words!(smin to a b),
            IntMax => words!(smax to a b),
            UintMin => words!(umin to a b),
            UintMax => words!(umax to a b),
            IntIsGreater => words!(cmgt to a b),
            IntIsEqual => words!(cmeq to a b),
            And => bits!(and to a b),
            Or => bits!(orr to a b),
            Xor => bits!(eor to a b),
            NotAnd => bits!(bic to b a),
            Select => select(code, to, a, b, c),
            ShiftLeft => words!(ushl to a b),
            // A negative count shifts to the right.
            ShiftRight => {
                words!(neg SPARE b);
                words!(sshl to a SPARE);
            }
            UintShiftRight => {
                words!(neg SPARE b);
                words!(ushl to a SPARE);
            }
        },
    }
}

pub fn assemble(ops: &[MachineOp]) -> Option<Vec<u8>> {
    let mut code = Assembler::new(0);
    code.reserve_ops(5 * ops.len());
    let next_group = code.new_dynamic_label();
    // The low halves of v8 to v15 belong to the caller. A block is 32 bytes of each slot, and a group of two has 4 bytes
    // of budget.
    dynasm!(code; .arch aarch64
        ; stp d8, d9, [sp, -64]!
        ; stp d10, d11, [sp, 16]
        ; stp d12, d13, [sp, 32]
        ; stp d14, d15, [sp, 48]
        ; =>next_group
        ; rbit w9, w5
        ; clz w9, w9
        ; add x6, x0, x9, lsl 5
        ; add x7, x4, x9, lsl 1
    );
    let mut heads = Vec::new();
    let mut exits = Vec::new();
    for &op in ops {
        match op {
            MachineOp::Compute(opcode, to, sources) => compute(&mut code, opcode, to, sources),
            MachineOp::Load(to, address) => {
                let (base, offset) = reach(&mut code, address);
                dynasm!(code; .arch aarch64; ldr Q(to), [XSP(base), offset])
            }
            MachineOp::Store(address, from) => {
                let (base, offset) = reach(&mut code, address);
                dynasm!(code; .arch aarch64; str Q(from), [XSP(base), offset])
            }
            MachineOp::Guard(mask) | MachineOp::LeaveUnless(mask) => {
                let exit = code.new_dynamic_label();
                exits.push(exit);
                // The greater of each pair of lanes fits 64 bits, which are zero only if no lane is set.
                dynasm!(code; .arch aarch64; umaxp v31.S4, V(mask).S4, V(mask).S4; fmov x9, d31; cbz x9, =>exit);
                if let MachineOp::LeaveUnless(_) = op {
                    dynasm!(code; .arch aarch64; ldr w9, [x7]; cbz w9, =>exit; sub w9, w9, 1; str w9, [x7]);
                }
            }
            MachineOp::EndGuard => dynasm!(code; .arch aarch64; =>exits.pop()?),
            MachineOp::Loop => {
                let head = code.new_dynamic_label();
                heads.push(head);
                dynasm!(code; .arch aarch64; =>head)
            }
            MachineOp::EndLoop => dynasm!(code; .arch aarch64; b =>heads.pop()?; =>exits.pop()?),
        }
    }
    dynasm!(code; .arch aarch64
        ; sub w9, w5, 1
        ; and w5, w5, w9
        ; cbnz w5, =>next_group
        ; ldp d14, d15, [sp, 48]
        ; ldp d12, d13, [sp, 32]
        ; ldp d10, d11, [sp, 16]
        ; ldp d8, d9, [sp], 64
        ; ret
    );
    code.finalize().ok()
}
