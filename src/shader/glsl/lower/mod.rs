//! Turns one stage into the IR by running it symbolically: calls are inlined, and each variable is a row of slots that
//! hold its current values.
//!
//! A large variable with variable subscripts lives in a local array instead. Unrolling makes many subscripts constant,
//! so which variables those are shows only on the way, and the stage is then lowered again.

mod branches;
mod expressions;
mod loops;
mod places;
mod statements;
mod variables;

use variables::{Arrays, Key};

use super::diagnostic::{Position, Result};
use super::link::Module;
use super::syntax::{Shader, Storage, Variable};
use crate::ir::{Builder, Op, Program, Value};
use crate::limits::{Budget, Exhausted, MAX_EXPANDED_NESTING, MAX_OPERATIONS};
use crate::{Port, Scalar, Signal, StageKind};

/// An index into `Lowerer::slots`.
type Slot = usize;

/// The slot that says whether the fragment has been discarded.
const DISCARDED: Slot = 0;

/// Where the jumps of the function being inlined leave their marks.
#[derive(Clone, Copy, Default)]
struct Call {
    /// An index into the module's shaders.
    shader: usize,
    /// A flag, which the components of the result follow.
    returned: Slot,
    result_components: usize,
    /// The flags of the innermost loop: for `break`, then for `continue`.
    loop_flags: Option<[Slot; 2]>,
}

struct Lowerer<'a> {
    module: &'a Module<'a>,
    b: Builder,
    /// A stack: the globals, then the variables of each open block.
    slots: Vec<Value>,
    /// Every write, with the value that it replaced.
    journal: Vec<(Slot, Value)>,
    /// The first slot of each variable of each shader.
    bases: Vec<Vec<Slot>>,
    /// Whether each of the globals' slots has been assigned.
    assigned: Vec<bool>,
    /// Likewise, whether each has been read.
    read: Vec<bool>,
    arrays: &'a mut Arrays,
    call: Call,
    nesting: usize,
    position: Position,
    budget: Budget,
}

pub struct Lowered {
    /// Its outputs are the built-in ones.
    pub program: Program,
    /// For each of the module's globals, which components are read by code that can run. Empty if none is.
    pub read: Vec<Vec<bool>>,
    /// For each global that is a varying of the vertex stage, its final values.
    pub varyings: Vec<Vec<Value>>,
}

pub fn lower(module: &Module) -> Result<Lowered> {
    let mut arrays = Arrays::default();
    loop {
        let lowered = attempt(module, &mut arrays);
        if !arrays.start_again() {
            return lowered;
        }
    }
}

fn attempt(module: &Module, arrays: &mut Arrays) -> Result<Lowered> {
    let mut b = Builder::default();
    let mut lowerer = Lowerer {
        module,
        slots: vec![b.bool(false)],
        b,
        journal: Vec::new(),
        bases: module.shaders.iter().map(|shader| vec![0; shader.variables.len()]).collect(),
        assigned: Vec::new(),
        read: Vec::new(),
        arrays,
        call: Call::default(),
        nesting: 0,
        position: Position::default(),
        budget: Budget::new("operations after inlining", MAX_OPERATIONS),
    };
    let bases = lowerer.allocate_globals()?;
    for (index, shader) in module.shaders.iter().enumerate() {
        lowerer.call.shader = index;
        for &(variable, initializer) in &shader.initializers {
            if shader.variables[variable].constant.is_none() {
                let values = lowerer.evaluate(initializer)?;
                if !lowerer.initialize_array(lowerer.key(index, variable), values.len(), &values) {
                    lowerer.write_all(lowerer.bases[index][variable], &values);
                }
            }
        }
    }
    lowerer.inline(module.main, Vec::new())?;
    Ok(lowerer.finish(&bases))
}

impl<'a> Lowerer<'a> {
    fn shader(&self) -> &'a Shader {
        self.module.shaders[self.call.shader]
    }

    /// Returns the first slot of each, and the end of the last.
    fn allocate_globals(&mut self) -> Result<Vec<Slot>> {
        let mut bases = Vec::new();
        for (index, global) in self.module.globals.iter().enumerate() {
            bases.push(self.slots.len());
            if (global.variable.used && global.variable.storage != Storage::GlobalConst)
                || global.is_initialized_by_code
            {
                let values = self.initial_values(&global.variable, global.address);
                self.initialize_array(Key::Global(index), values.len(), &values);
                self.slots.extend(values);
                self.spend(1)?;
            }
        }
        for (variables, globals) in self.bases.iter_mut().zip(&self.module.global_of) {
            for (base, global) in variables.iter_mut().zip(globals) {
                *base = global.map_or(0, |global| bases[global]);
            }
        }
        self.assigned = vec![false; self.slots.len()];
        self.read = self.assigned.clone();
        bases.push(self.slots.len());
        Ok(bases)
    }

    fn initial_values(&mut self, variable: &Variable, address: usize) -> Vec<Value> {
        if variables::is_table(variable) {
            // Its slots serve only to note that it is read.
            return vec![self.b.bool(false); variable.ty.components()];
        }
        let (b, in_fragment) = (&mut self.b, self.module.stage == StageKind::Fragment);
        let component = |(index, (scalar, is_sampler)): (usize, (Scalar, bool))| {
            let word = (address + index) as u32;
            match &variable.storage {
                Storage::Uniform if is_sampler => b.int(word as i32),
                Storage::Uniform => b.intern(Op::Uniform(word), scalar, &[]),
                Storage::Attribute => b.intern(Op::Unplaced(word), scalar, &[]),
                Storage::Varying if in_fragment => b.intern(Op::Unplaced(word), scalar, &[]),
                Storage::State(sources) => b.state(sources[index].0, sources[index].1),
                Storage::Input(signals) => {
                    let input = b.input(signals[index]);
                    b.convert(input, scalar)
                }
                Storage::Output(signals) => match signals[index] {
                    Signal { port: Port::FragDepth, .. } => b.input(Signal { port: Port::FragCoord, component: 2 }),
                    Signal { component, .. } => b.float(if component == 3 && !in_fragment { 1.0 } else { 0.0 }),
                },
                _ => b.constant(scalar, variable.constant.as_ref().map_or(0, |constant| constant[index])),
            }
        };
        let leaves = variable.ty.leaves("").into_iter();
        let kinds = leaves.flat_map(|(_, ty)| ty.scalars().into_iter().map(move |scalar| (scalar, ty.has_sampler())));
        kinds.enumerate().map(component).collect()
    }

    fn finish(self, bases: &[Slot]) -> Lowered {
        let (mut outputs, mut varyings, mut read) = (Vec::new(), Vec::new(), Vec::new());
        for (global, &[start, end]) in self.module.globals.iter().zip(bases.array_windows()) {
            let (variable, values, assigned) = (&global.variable, &self.slots[start..end], &self.assigned[start..end]);
            read.push(Some(&self.read[start..end]).filter(|read| read.contains(&true)).unwrap_or_default().to_vec());
            varyings.push(if variable.storage == Storage::Varying { values.to_vec() } else { Vec::new() });
            if let Storage::Output(signals) = &variable.storage {
                for ((signals, values), assigned) in signals.chunks(4).zip(values.chunks(4)).zip(assigned.chunks(4)) {
                    if assigned.contains(&true) {
                        outputs.extend(signals.iter().copied().zip(values.iter().copied()));
                    }
                }
            }
        }
        outputs.sort();
        Lowered { program: self.b.finish(outputs, Some(self.slots[DISCARDED])), read, varyings }
    }

    fn write(&mut self, slot: Slot, value: Value) {
        self.journal.push((slot, std::mem::replace(&mut self.slots[slot], value)));
        if let Some(assigned) = self.assigned.get_mut(slot) {
            *assigned = true;
        }
    }

    fn write_all(&mut self, first: Slot, values: &[Value]) {
        (first..).zip(values).for_each(|(slot, &value)| self.write(slot, value));
    }

    fn set_flag(&mut self, slot: Slot, value: bool) {
        let value = self.b.bool(value);
        self.write(slot, value);
    }

    fn push_flag(&mut self) -> Slot {
        self.slots.push(self.b.bool(false));
        self.slots.len() - 1
    }

    /// Counts `units` and whatever the builder has done.
    fn spend(&mut self, units: usize) -> Result<()> {
        self.budget.spend(units + self.b.take_work()).map_err(|cause| cause.at(self.position))
    }

    /// Every recursion passes through here.
    fn nested<T>(&mut self, lower: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting == MAX_EXPANDED_NESTING {
            return Err(Exhausted::Limit("levels of nesting after inlining", MAX_EXPANDED_NESTING).at(self.position));
        }
        self.spend(1)?;
        self.nesting += 1;
        let result = lower(self);
        self.nesting -= 1;
        result
    }
}
