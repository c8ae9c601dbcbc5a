//! What the globals hold when a stage starts, and what leaves it.

use std::ops::Range;

use super::{DISCARDED, Lowered, Lowerer, Slot, variables};
use crate::glsl::module::Global;
use crate::glsl::variable::{Interface, Storage};
use crate::ir::{Op, Value};
use crate::{Port, Scalar, Signal, StageKind};

/// A component of an output variable.
#[derive(Clone, Copy, Debug)]
pub struct Output {
    /// At the end of the stage.
    pub value: Value,
    pub is_assigned: bool,
}

impl Lowerer<'_> {
    pub(super) fn initial_values(&mut self, global: &Global) -> Vec<Value> {
        let ty = &global.variable.ty;
        if variables::is_table(&global.variable) {
            // Its slots serve only to note that it is read.
            return vec![self.b.bool(false); ty.components()];
        }
        let leaves = ty.leaves("").into_iter();
        let kinds = leaves.flat_map(|(_, ty)| ty.scalars().into_iter().map(move |scalar| (scalar, ty.has_sampler())));
        let component = |(index, (scalar, is_sampler))| match is_sampler {
            true => self.b.int((global.address + index) as i32),
            false => self.initial_value(global, index, scalar),
        };
        kinds.enumerate().map(component).collect()
    }

    fn initial_value(
        &mut self,
        Global { variable, address, block, .. }: &Global,
        index: usize,
        scalar: Scalar,
    ) -> Value {
        let b = &mut self.b;
        let word = (address + index) as u32;
        match &variable.storage {
            Storage::Uniform => b.intern(Op::Uniform(word), scalar, &[]),
            Storage::Input => b.intern(Op::Unplaced(word), scalar, &[]),
            Storage::State(sources) => b.state(sources[index].0, sources[index].1),
            // A member of gl_in.
            Storage::BuiltInInput(signals) if block.is_some() => {
                let components = variable.ty.element().components();
                b.vertex_input(signals[index % components], (index / components) as u8, scalar)
            }
            Storage::BuiltInInput(signals) => match signals[index] {
                Signal { port: Port::FragCoord, component } => self.module.conventions.position(b, component),
                signal @ Signal { port: Port::FrontFacing, .. } => {
                    let facing = b.input(signal);
                    b.convert(facing, scalar)
                }
                signal => b.vertex_input(signal, 0, scalar),
            },
            Storage::BuiltInOutput(signals) => match signals[index] {
                Signal { port: Port::FragDepth, .. } => b.input(Signal { port: Port::FragCoord, component: 2 }),
                Signal { port: Port::ClipDistance(_), .. } => b.float(0.0),
                Signal { component: 3, .. } if self.module.stage != StageKind::Fragment => b.float(1.0),
                _ => b.constant(scalar, 0),
            },
            _ => b.constant(scalar, variable.constant.as_ref().map_or(0, |constant| constant[index])),
        }
    }

    /// The slots of each global that is an output, and an empty range for each other one.
    fn output_slots(&self) -> impl Iterator<Item = Range<Slot>> {
        let is_output = |global: &Global| global.variable.storage.interface() == Some(Interface::Output);
        let globals = self.module.globals.iter().zip(self.global_bases.array_windows());
        globals.map(move |(global, &[start, end])| if is_output(global) { start..end } else { start..start })
    }

    pub(super) fn emit_vertex(&mut self) {
        let values: Vec<Value> = self.output_slots().flatten().map(|slot| self.slots[slot]).collect();
        self.b.emit_vertex(&values);
    }

    pub(super) fn finish(self) -> Lowered {
        let mut outputs = Vec::new();
        let mut output_spans = Vec::new();
        for slots in self.output_slots() {
            output_spans.push(outputs.len()..outputs.len() + slots.len());
            outputs.extend(slots.map(|slot| Output { value: self.slots[slot], is_assigned: self.assigned[slot] }));
        }
        let flags = self.global_bases.array_windows().map(|&[start, end]| &self.read[start..end]);
        let read = flags.map(|flags| if flags.contains(&true) { flags.to_vec() } else { Vec::new() }).collect();
        Lowered { program: self.b.finish(Vec::new(), Some(self.slots[DISCARDED])), read, outputs, output_spans }
    }
}
