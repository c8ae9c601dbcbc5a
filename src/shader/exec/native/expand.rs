//! Breaks a kernel's operations into primitives, folding constants and sharing equal parts.
//!
//! Each instruction of the result still stands for a whole group of lanes, and a `LeaveUnless` has one mask.

use std::cell::RefCell;

use patina_simd::Lanes;
use rustc_hash::FxHashMap;

use super::{Address, Id, Neighbor, Opcode, Segment, Task, VectorOp, push};
use crate::exec::Place;
use crate::exec::block::Block;
use crate::exec::kernel::{Action, Kernel};
use crate::ir::{Primitive, TRUE, Traced, Tracing};

const BLOCK_BYTES: u32 = size_of::<Block>() as u32;

/// The constants of a stage, each in every lane of a block.
#[derive(Default)]
pub struct Constants {
    pub blocks: Vec<Block>,
    numbers: FxHashMap<u32, u32>,
}

impl Constants {
    fn address(&mut self, place: Place) -> Address {
        match place {
            Place::Lanes(slot) => Address { segment: Segment::Slots, offset: slot * size_of::<Lanes>() as u32 },
            Place::Shared(slot) => Address { segment: Segment::Shared, offset: slot * BLOCK_BYTES },
            Place::Constant(bits) => {
                let number = self.numbers.entry(bits).or_insert_with(|| {
                    self.blocks.push(Block::splat(bits));
                    self.blocks.len() as u32 - 1
                });
                Address { segment: Segment::Constants, offset: *number * BLOCK_BYTES }
            }
        }
    }
}

/// One word is much quicker to hash than an instruction. The planner ends a kernel long before it has 2¹⁶ of those.
#[inline(always)]
fn key(opcode: Opcode, [a, b, c]: [Id; 3]) -> u64 {
    let [kind, detail] = match opcode {
        Opcode::Primitive(primitive) => [primitive as u8, 0],
        Opcode::ShiftBy(shift, count) => [shift as u8, count],
        Opcode::Spread(neighbor) => [u8::MAX, neighbor as u8],
        Opcode::Copy => [u8::MAX; 2],
    };
    assert!((a | b | c) >> 16 == 0);
    u64::from(u16::from_le_bytes([kind, detail])) << 48 | u64::from(a) << 32 | u64::from(b) << 16 | u64::from(c)
}

struct Expander<'a> {
    code: Vec<VectorOp>,
    constants: &'a mut Constants,
    /// What has been computed, by `key`.
    available: FxHashMap<u64, Id>,
    read: FxHashMap<Place, Id>,
    /// Where each open region starts in the code.
    regions: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Recorded<'e, 'a>(&'e RefCell<Expander<'a>>, Id);

impl Traced for Recorded<'_, '_> {
    fn constant(self, bits: u32) -> Self {
        Recorded(self.0, self.0.borrow_mut().read(Place::Constant(bits)))
    }

    fn record(primitive: Primitive, args: &[Self]) -> Self {
        let ids: [Id; 3] = std::array::from_fn(|index| args.get(index).map_or(0, |arg| arg.1));
        Recorded(args[0].0, args[0].0.borrow_mut().primitive(primitive, &ids[..args.len()]))
    }
}

impl Expander<'_> {
    #[inline(always)]
    fn intern(&mut self, opcode: Opcode, args: &[Id]) -> Id {
        let instruction = VectorOp::new(Task::Compute(opcode), args);
        let next = self.code.len() as Id;
        let id = *self.available.entry(key(opcode, instruction.args)).or_insert(next);
        self.code.extend((id == next).then_some(instruction));
        id
    }

    fn read(&mut self, place: Place) -> Id {
        let memory = || push(&mut self.code, Task::Memory(self.constants.address(place)), &[]);
        *self.read.entry(place).or_insert_with(memory)
    }

    fn as_constant(&self, id: Id) -> Option<u32> {
        let Task::Memory(Address { segment: Segment::Constants, offset }) = self.code[id as usize].task else {
            return None;
        };
        Some(self.constants.blocks[(offset / BLOCK_BYTES) as usize].0[0] as u32)
    }

    /// The arguments of `id`, if it is this primitive.
    fn made_by(&self, primitive: Primitive, id: Id) -> Option<[Id; 3]> {
        let instruction = &self.code[id as usize];
        (instruction.task == Task::Compute(Opcode::Primitive(primitive))).then_some(instruction.args)
    }

    /// What `id` is the complement of.
    fn complemented(&self, id: Id) -> Option<Id> {
        self.made_by(Primitive::Xor, id).filter(|args| self.as_constant(args[1]) == Some(TRUE)).map(|args| args[0])
    }

    /// The result is never one of the arguments, which may stand for a slot that is overwritten later.
    fn primitive(&mut self, primitive: Primitive, args: &[Id]) -> Id {
        use Primitive::*;
        let bits: [Option<u32>; 3] = std::array::from_fn(|index| self.as_constant(*args.get(index)?));
        if bits[..args.len()].iter().all(Option::is_some) {
            return self.read(Place::Constant(primitive.evaluate(bits.map(Option::unwrap_or_default))));
        }
        match (primitive, args, bits) {
            (ShiftLeft | ShiftRight | UintShiftRight, &[a, _], [_, Some(count @ 1..32), _]) => {
                self.intern(Opcode::ShiftBy(primitive, count as u8), &[a])
            }
            (Select, &[mask, yes, _], [_, _, Some(0)]) => self.primitive(And, &[mask, yes]),
            (Select, &[mask, _, no], [_, Some(0), _]) => self.primitive(NotAnd, &[mask, no]),
            (And, &[a, b], _) if let Some(mask) = self.complemented(a) => self.primitive(NotAnd, &[mask, b]),
            (And, &[a, b], _) if let Some(mask) = self.complemented(b) => self.primitive(NotAnd, &[mask, a]),
            // A counter that advances in some lanes. A mask is -1 where it is set.
            (Select, &[mask, yes, no], _)
                if self.made_by(IntAdd, yes).is_some_and(|[a, b, _]| a == no && self.as_constant(b) == Some(1)) =>
            {
                self.primitive(IntSubtract, &[no, mask])
            }
            _ => self.intern(Opcode::Primitive(primitive), args),
        }
    }

    fn derivative(&mut self, value: Id, upward: bool) -> Id {
        let neighbors = if upward { [Neighbor::Upper, Neighbor::Lower] } else { [Neighbor::Right, Neighbor::Left] };
        let ends = neighbors.map(|neighbor| self.intern(Opcode::Spread(neighbor), &[value]));
        self.primitive(Primitive::Subtract, &ends)
    }

    fn open(&mut self, task: Task, args: &[Id]) -> Id {
        self.regions.push(self.code.len());
        push(&mut self.code, task, args)
    }

    /// What the region computed cannot be shared with what follows.
    fn close(&mut self, task: Task) -> Id {
        for instruction in &self.code[self.regions.pop().unwrap_or_default()..] {
            if let Task::Compute(opcode) = instruction.task {
                self.available.remove(&key(opcode, instruction.args));
            }
        }
        push(&mut self.code, task, &[])
    }
}

pub fn expand(kernel: &Kernel, constants: &mut Constants) -> Vec<VectorOp> {
    let capacity = 2 * kernel.nodes.len();
    let available = FxHashMap::with_capacity_and_hasher(capacity, Default::default());
    let expander = Expander {
        code: Vec::with_capacity(capacity),
        constants,
        available,
        read: FxHashMap::default(),
        regions: Vec::new(),
    };
    let expander = RefCell::new(expander);
    let mut ids: Vec<Id> = vec![0; kernel.nodes.len()];
    for (index, node) in kernel.nodes.iter().enumerate() {
        let id_of = |position: usize| node.args().get(position).map_or(0, |&arg| ids[arg as usize]);
        let args @ [first, second, _] = [id_of(0), id_of(1), id_of(2)];
        let this = || expander.borrow_mut();
        ids[index] = match node.action {
            Action::Read(place) => this().read(place),
            Action::Arithmetic(op) => op.compute(args.map(|id| Tracing(Recorded(&expander, id)))).0.1,
            Action::Derivative { upward } => this().derivative(first, upward),
            Action::Copy if node.home.is_none() => push(&mut this().code, Task::Compute(Opcode::Copy), &[first]),
            Action::Copy => first,
            Action::Overwrite => {
                push(&mut this().code, Task::Barrier, &[]);
                first
            }
            Action::Guard => this().open(Task::Guard, &[first]),
            Action::Loop => this().open(Task::Loop, &[]),
            Action::Phi => push(&mut this().code, Task::Phi, &[first; 2]),
            Action::LeaveUnless => {
                let both = this().primitive(Primitive::And, &[first, second]);
                push(&mut this().code, Task::LeaveUnless, &[both])
            }
            Action::EndGuard => this().close(Task::EndGuard),
            Action::EndLoop => this().close(Task::EndLoop),
        };
        if let Some(home) = node.home {
            let address = this().constants.address(home);
            push(&mut this().code, Task::Store(address), &[ids[index]]);
        }
    }
    let mut code = expander.into_inner().code;
    for (index, node) in kernel.nodes.iter().enumerate().filter(|(_, node)| node.action == Action::Phi) {
        code[ids[index] as usize].args[1] = ids[node.args()[1] as usize];
    }
    code
}
