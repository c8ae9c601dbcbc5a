//! Compiles kernels to machine code: x86-64 with AVX2, or aarch64 with NEON.
//!
//! `expand` breaks operations into primitives, and `schedule` orders them. `unroll` repeats each for every vector of a
//! group, side by side, so that one hides the latency of the next. `allocate` chooses registers, and the target's
//! module assembles the result.
//! A kernel's size is bounded, so the time all this takes is linear in the size of the shader.
//!
//! Generated code computes no address. It reads and writes at constant offsets in four segments, whatever the data.

#[cfg(target_arch = "aarch64")]
#[path = "aarch64.rs"]
mod target;
#[cfg(target_arch = "x86_64")]
#[path = "x86_64.rs"]
mod target;

mod allocate;
mod code;
mod expand;
mod schedule;
mod unroll;

pub use code::Code;
use code::Reach;
use expand::Constants;
use target::VECTOR_BYTES;

use super::kernel::Kernel;
use crate::ir::Primitive;

/// The kernels of a huge shader that come after this much code are interpreted.
const MAX_CODE_BYTES: usize = 8 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Segment {
    /// The offset is that of the first group; the code adds that of the group that it is running.
    Slots,
    Shared,
    Spills,
    Constants,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Address {
    segment: Segment,
    /// In bytes.
    offset: u32,
}

/// Gives each lane of a block the value of one lane in its 2×2 square.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Neighbor {
    Left,
    Right,
    Lower,
    Upper,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Opcode {
    Primitive(Primitive),
    /// One of the three shifts, by a constant from 1 to 31.
    ShiftBy(Primitive, u8),
    Spread(Neighbor),
    Copy,
}

/// An index into a list of `VectorOp`s.
type Id = u32;

/// The regions are those of a kernel, but a test has one mask, and passes if any of its lanes is set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Task {
    /// A value that is in memory from the start. It does nothing itself.
    Memory(Address),
    Compute(Opcode),
    Store(Address),
    /// What follows may overwrite memory that was read before.
    Barrier,
    Guard,
    EndGuard,
    Loop,
    Phi,
    LeaveUnless,
    EndLoop,
}

/// SSA that is close to the machine, but has no registers yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct VectorOp {
    task: Task,
    args: [Id; 3],
    arity: u8,
}

impl VectorOp {
    /// Surplus arguments repeat the first.
    #[inline(always)]
    fn new(task: Task, given: &[Id]) -> VectorOp {
        let first = given.first().copied().unwrap_or(0);
        let args = [first, given.get(1).copied().unwrap_or(first), given.get(2).copied().unwrap_or(first)];
        VectorOp { task, args, arity: given.len() as u8 }
    }

    #[inline(always)]
    fn args(&self) -> &[Id] {
        &self.args[..self.arity.into()]
    }
}

/// Appends an instruction.
#[inline(always)]
fn push(code: &mut Vec<VectorOp>, task: Task, args: &[Id]) -> Id {
    code.push(VectorOp::new(task, args));
    code.len() as Id - 1
}

/// The number of a vector register.
type Register = u8;

#[derive(Clone, Copy, Debug)]
enum Source {
    Register(Register),
    /// Only where `target::memory_operand` allows.
    Memory(Address),
}

/// What a target assembles.
#[derive(Clone, Copy, Debug)]
enum MachineOp {
    /// The result's register may be that of any source. Surplus sources are ignored. One at most is in memory.
    Compute(Opcode, Register, [Source; 3]),
    Load(Register, Address),
    Store(Address, Register),
    /// Jumps past the matching `EndGuard` unless some lane of the mask is set.
    Guard(Register),
    EndGuard,
    /// The start of an iteration.
    Loop,
    /// Jumps past the matching `EndLoop` unless some lane of the mask is set and the group can pay for an iteration.
    LeaveUnless(Register),
    /// Jumps back.
    EndLoop,
}

impl MachineOp {
    #[inline(always)]
    fn address(&mut self) -> Option<&mut Address> {
        match self {
            MachineOp::Load(_, address) | MachineOp::Store(address, _) => Some(address),
            MachineOp::Compute(_, _, [Source::Memory(address), _, _] | [_, Source::Memory(address), _]) => {
                Some(address)
            }
            MachineOp::Compute(_, _, [_, _, Source::Memory(address)]) => Some(address),
            _ => None,
        }
    }
}

/// None if this processor or this process cannot have generated code, or there is no memory to map.
pub fn generate(kernels: &[Kernel]) -> Option<Code> {
    if kernels.is_empty() || !target::is_supported() {
        return None;
    }
    let mut constants = Constants::default();
    let mut reach = Reach::default();
    let mut functions = Vec::new();
    let mut bytes = 0;
    for kernel in kernels {
        let wide = expand::expand(kernel, &mut constants);
        let unrolled = unroll::unroll(&wide, &schedule::schedule(&wide), kernel.is_shared);
        let mut ops = allocate::allocate(&unrolled);
        ops.iter_mut().filter_map(MachineOp::address).for_each(|address| reach.note(*address));
        let function = target::assemble(&ops)?;
        bytes += function.len();
        functions.push(function);
        if bytes > MAX_CODE_BYTES {
            break;
        }
    }
    Code::new(&functions, constants.blocks, &reach)
}
