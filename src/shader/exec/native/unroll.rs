//! Repeats each instruction for every vector of a group.
//!
//! The width of a vector is a parameter only here. A value that is the same in all vectors is computed once.

use super::{Address, Id, Neighbor, Opcode, Segment, Task, VECTOR_BYTES, VectorOp, push};
use crate::exec::GROUP;
use crate::exec::block::Block;
use crate::ir::Primitive;

const VECTORS_IN_BLOCK: usize = size_of::<Block>() / VECTOR_BYTES;
const VECTORS_IN_GROUP: usize = GROUP * VECTORS_IN_BLOCK;
/// Whether a `Phi` varies usually settles in two passes. Where it takes longer, they all count as varying.
const PASSES: usize = 4;

/// Which values may differ between the vectors of a group.
fn varying(wide: &[VectorOp]) -> Vec<bool> {
    let mut varies = vec![false; wide.len()];
    for pass in 0.. {
        let mut phis_changed = false;
        for (id, instruction) in wide.iter().enumerate() {
            varies[id] |= match instruction.task {
                Task::Memory(address) => address.segment == Segment::Slots,
                _ => instruction.args().iter().any(|&arg| varies[arg as usize]),
            };
        }
        for (id, phi) in wide.iter().enumerate().filter(|(_, each)| each.task == Task::Phi) {
            let must_vary = varies[phi.args[1] as usize] || pass == PASSES;
            phis_changed |= must_vary && !std::mem::replace(&mut varies[id], true);
        }
        if !phis_changed {
            break;
        }
    }
    varies
}

fn at_vector(address: Address, vector: usize) -> Address {
    Address { offset: address.offset + (vector * VECTOR_BYTES) as u32, ..address }
}

/// A shared kernel works on one block instead of a group.
pub fn unroll(wide: &[VectorOp], order: &[Id], is_shared: bool) -> Vec<VectorOp> {
    let varies = varying(wide);
    let mut code = Vec::with_capacity(VECTORS_IN_GROUP * wide.len());
    let mut ids = vec![[0; VECTORS_IN_GROUP]; wide.len()];
    let mut phis = Vec::new();
    for &id in order {
        let id = id as usize;
        let instruction = &wide[id];
        let VectorOp { task, args, arity } = *instruction;
        let vectors = if varies[id] { VECTORS_IN_GROUP } else { 1 };
        let [first, second, third] = [ids[args[0] as usize], ids[args[1] as usize], ids[args[2] as usize]];
        match task {
            Task::Barrier => {}
            Task::Store(address) => {
                for (vector, &value) in
                    first.iter().enumerate().take(if is_shared { VECTORS_IN_BLOCK } else { usize::MAX })
                {
                    push(&mut code, Task::Store(at_vector(address, vector)), &[value]);
                }
            }
            Task::Guard | Task::LeaveUnless => {
                let or = Task::Compute(Opcode::Primitive(Primitive::Or));
                let any = first[1..vectors].iter().fold(first[0], |any, &mask| push(&mut code, or, &[any, mask]));
                push(&mut code, task, &[any]);
            }
            // Each row of a block is a vector of its own.
            Task::Compute(Opcode::Spread(row @ (Neighbor::Lower | Neighbor::Upper))) if VECTORS_IN_BLOCK == 2 => {
                ids[id] = std::array::from_fn(|vector| first[vector & !1 | usize::from(row == Neighbor::Upper)]);
            }
            _ => {
                for vector in 0..vectors {
                    let task =
                        if let Task::Memory(address) = task { Task::Memory(at_vector(address, vector)) } else { task };
                    let args = [first[vector], second[vector], third[vector]];
                    let new = push(&mut code, task, &args[..arity.into()]);
                    ids[id][vector..].fill(new);
                    phis.extend((task == Task::Phi).then_some((new, instruction.args[1], vector)));
                }
            }
        }
    }
    for (phi, next, vector) in phis {
        code[phi as usize].args[1] = ids[next as usize][vector];
    }
    code
}
