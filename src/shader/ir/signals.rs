//! What the linker does to a program that is built already: it finds the inputs that matter, and connects them.

use rustc_hash::FxHashSet;

use super::{Op, Program};
use crate::{Port, Signal};

impl Program {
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
}
