//! Turns one stage into the IR by running it symbolically: calls are inlined, and each variable is a row of slots that
//! hold its current values.
//!
//! A large variable with variable subscripts lives in a local array instead. Unrolling makes many subscripts constant,
//! so which variables those are shows only on the way, and the stage is then lowered again.

mod branches;
mod expressions;
mod interface;
mod loops;
mod paths;
mod statements;
mod switches;
mod variables;

use std::ops::Range;

pub use interface::Output;
use variables::{Arrays, VariableKey};

use super::diagnostic::{Position, Result};
use super::module::Module;
use super::syntax::Shader;
use crate::budget::{Budget, Exhausted};
use crate::glsl::variable::Storage;
use crate::ir::{Builder, Program, Value};
use crate::limits::{MAX_EXPANDED_NESTING, MAX_OPERATIONS};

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
    /// The flag for `break`, if a `switch` lies inside the innermost loop.
    switch_flag: Option<Slot>,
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
    /// The first slot of each global, and the end of the last.
    global_bases: Vec<Slot>,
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
    /// It has no outputs yet.
    pub program: Program,
    /// For each of the module's globals, which components are read by code that can run. Empty if none is.
    pub read: Vec<Vec<bool>>,
    /// The components of all output variables. `EmitVertex` has them in this order.
    pub outputs: Vec<Output>,
    /// For each global, where it is among those.
    pub output_spans: Vec<Range<usize>>,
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
    // With vectors of three or four, an expression makes about two instructions. Growing would copy them all.
    let expressions: usize = module.shaders.iter().map(|shader| shader.expressions.len()).sum();
    let mut b = Builder::with_capacity(2 * expressions);
    let mut lowerer = Lowerer {
        module,
        slots: vec![b.bool(false)],
        b,
        journal: Vec::new(),
        bases: module.shaders.iter().map(|shader| vec![0; shader.variables.len()]).collect(),
        global_bases: Vec::new(),
        assigned: Vec::new(),
        read: Vec::new(),
        arrays,
        call: Call::default(),
        nesting: 0,
        position: Position::default(),
        budget: Budget::new("operations after inlining", MAX_OPERATIONS),
    };
    lowerer.allocate_globals()?;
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
    Ok(lowerer.finish())
}

impl<'a> Lowerer<'a> {
    fn shader(&self) -> &'a Shader {
        self.module.shaders[self.call.shader]
    }

    fn allocate_globals(&mut self) -> Result<()> {
        let mut bases = Vec::new();
        for (index, global) in self.module.globals.iter().enumerate() {
            bases.push(self.slots.len());
            if (global.variable.used && global.variable.storage != Storage::GlobalConst)
                || global.is_initialized_by_code
            {
                let values = self.initial_values(global);
                self.initialize_array(VariableKey::Global(index), values.len(), &values);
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
        self.global_bases = bases;
        Ok(())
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
