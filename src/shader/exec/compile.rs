//! Turns the IR into steps, giving each value a place.

use rustc_hash::FxHashMap;

use super::Stage;
use super::formulas::Formulas;
use super::kernel::{Computation, Loop, MAX_SOURCES};
use super::lifetimes::Lifetimes;
use super::registers::Registers;
use super::selection::{Choice, select};
use super::step::{Lookup, Pick, Place, Step};
use crate::ir::{Instruction, LodSource, Op, Program, Rate, Value};
use crate::limits::{Exhausted, MAX_REGISTERS};
use crate::{Sampler, State};

/// A guard or loop that has not ended yet.
#[derive(Default)]
struct Region {
    /// The step that jumps past the end.
    exit: usize,
    /// The step at which an iteration starts.
    head: usize,
    phis: Vec<Value>,
    /// The scalar that holds the groups to go back to at the end.
    saved_groups: Option<u32>,
}

struct Compiler<'a> {
    program: &'a Program,
    rates: Vec<Rate>,
    lifetimes: Lifetimes,
    /// The values whose registers are free after each position.
    expiring: Vec<Vec<Value>>,
    /// The values that read each channel of a lookup.
    channels: FxHashMap<(Value, u8), Value>,
    places: Vec<Place>,
    registers: Registers,
    regions: Vec<Region>,
    state_indices: FxHashMap<State, usize>,
    /// Whether some lane reads the values of its neighbours.
    has_derivatives: bool,
    /// A jump leads to the next step, so it must be a new one.
    at_label: bool,
    stage: Stage,
}

impl Stage {
    /// `program` must be optimised, so that it has no dead code.
    pub(crate) fn compile(program: &Program) -> Result<Stage, Exhausted> {
        let (rates, parents, size) = (program.rates(), program.parents(), program.code.len());
        let choices = select(program, &rates, &parents);
        let reads_neighbors = |instruction: &Instruction| {
            matches!(
                instruction.op,
                Op::DerivativeX | Op::DerivativeY | Op::Sample(_, LodSource::Implicit | LodSource::Bias)
            )
        };
        let mut compiler = Compiler {
            program,
            lifetimes: Lifetimes::new(program, &rates, &parents, &choices),
            rates,
            expiring: vec![Vec::new(); size],
            channels: FxHashMap::default(),
            places: vec![Place::Scalar(0); size],
            registers: Registers::default(),
            regions: Vec::new(),
            state_indices: FxHashMap::default(),
            has_derivatives: program.code.iter().any(reads_neighbors),
            at_label: false,
            stage: Stage { centroids: program.centroids.clone(), ..Stage::default() },
        };
        compiler.find_inputs_and_channels();
        for (index, choice) in choices.iter().enumerate() {
            compiler.instruction(Value(index as u32), choice);
            compiler.release_expired(index);
        }
        compiler.finish()
    }
}

impl Compiler<'_> {
    fn find_inputs_and_channels(&mut self) {
        let mut inputs = Vec::new();
        for (index, instruction) in self.program.code.iter().enumerate() {
            let original = self.lifetimes.original[index];
            match instruction.op {
                Op::Input(signal) if original.index() == index => inputs.push((signal, original)),
                Op::Channel(channel) => drop(self.channels.insert((instruction.args[0], channel), original)),
                _ => {}
            }
        }
        inputs.sort();
        for (signal, value) in inputs {
            let register = self.registers.take(1);
            self.occupy(value, register);
            self.stage.inputs.push(signal);
        }
    }

    fn instruction(&mut self, value: Value, choice: &Choice) {
        let Instruction { op, args, .. } = &self.program.code[value.index()];
        match (*op, choice) {
            (_, Choice::Formula(run, sources)) => {
                let places: Vec<Place> = sources.iter().map(|&source| self.place(source)).collect();
                let result = self.define(value, &places);
                self.compute(self.rates[value.index()], *run, result, &places);
            }
            (Op::Constant(bits), _) => {
                let scalar = self.define(value, &[]).number();
                self.stage.scalars[scalar as usize] = bits;
            }
            (Op::Uniform(word), _) => {
                let scalar = self.define(value, &[]).number();
                self.stage.uniforms.push((scalar, word));
            }
            (Op::State(state, component), _) => self.state(value, state, component),
            (Op::Live, _) => {
                let result = self.define(value, &[]).number();
                self.stage.steps.push(Step::Live { result, with_neighbors: self.has_derivatives });
            }
            (Op::Pick, _) => self.pick(value, args),
            (Op::DerivativeX | Op::DerivativeY, _) => {
                let source = self.place(args[0]);
                let result = self.define(value, &[source]).number();
                self.stage.steps.push(Step::Derivative { result, source, upward: *op == Op::DerivativeY });
            }
            (Op::Sample(sampler, lod), _) => self.sample(value, sampler, lod, args),
            (Op::Guard, _) => {
                let condition = self.place(args[0]);
                let saved_groups = matches!(condition, Place::Register(_)).then(|| self.save_groups());
                self.regions.push(Region { exit: self.stage.steps.len(), saved_groups, ..Region::default() });
                self.stage.steps.push(Step::SkipUnless { condition, to: 0 });
            }
            (Op::Loop, _) => {
                let (saved_groups, head) = (Some(self.save_groups()), self.label());
                self.regions.push(Region { head, saved_groups, ..Region::default() });
            }
            (Op::Phi, _) => self.phi(value, args[0]),
            (Op::LeaveUnless, _) => self.leave_unless(self.place(args[0]), self.place(args[1])),
            (Op::EndGuard | Op::EndLoop, _) => self.end_region(*op == Op::EndLoop),
            (Op::Arithmetic(_) | Op::Input(_) | Op::Unplaced(_) | Op::Channel(_), _) => {}
        }
    }

    fn finish(mut self) -> Result<Stage, Exhausted> {
        let mut broadcasts = FxHashMap::default();
        for &(signal, value) in &self.program.outputs {
            let register = *broadcasts.entry(value).or_insert_with(|| self.in_register(value));
            self.stage.outputs.push(signal);
            self.stage.output_registers.push(register);
        }
        if let Some(condition) = self.program.discard {
            self.stage.steps.push(Step::Discard(self.place(condition)));
            self.stage.discards = true;
        }
        self.stage.register_count = self.registers.count();
        match self.stage.register_count {
            0..=MAX_REGISTERS => Ok(self.stage),
            _ => Err(Exhausted::Limit("values needed at the same time", MAX_REGISTERS)),
        }
    }

    fn place(&self, value: Value) -> Place {
        self.places[self.lifetimes.original[value.index()].index()]
    }

    fn new_scalar(&mut self) -> Place {
        self.stage.scalars.push(0);
        Place::Scalar(self.stage.scalars.len() as u32 - 1)
    }

    fn occupy(&mut self, value: Value, register: u32) {
        self.places[value.index()] = Place::Register(register);
        if let Some(expiring) = self.expiring.get_mut(self.lifetimes.end[value.index()]) {
            expiring.push(value);
        }
    }

    fn release_expired(&mut self, position: usize) {
        for value in std::mem::take(&mut self.expiring[position]) {
            self.registers.release(self.places[value.index()].number());
        }
    }

    /// The place for a value that is computed block by block, and so can overwrite a source that it outlives.
    fn define(&mut self, value: Value, sources: &[Place]) -> Place {
        self.release_expired(value.index());
        if let Some(&phi) = self.lifetimes.replaces.get(&value) {
            self.places[value.index()] = self.place(phi);
        } else if self.rates[value.index()] == Rate::Lane {
            let reused = sources.iter().find(|&&place| matches!(place, Place::Register(r) if self.registers.claim(r)));
            let register = reused.map_or_else(|| self.registers.take(1), |place| place.number());
            self.occupy(value, register);
        } else {
            self.places[value.index()] = self.new_scalar();
        }
        self.places[value.index()]
    }

    fn steps_at(&mut self, rate: Rate) -> &mut Vec<Step> {
        if rate == Rate::Draw { &mut self.stage.prologue } else { &mut self.stage.steps }
    }

    fn compute(&mut self, rate: Rate, run: Loop, result: Place, places: &[Place]) {
        let sources: [u32; MAX_SOURCES] =
            std::array::from_fn(|index| places.get(index).map_or(0, |place| place.number()));
        let computation = Computation { run, result: result.number(), sources };
        let must_start_step = rate != Rate::Draw && std::mem::take(&mut self.at_label);
        let steps = self.steps_at(rate);
        match steps.last_mut() {
            Some(Step::Compute(computations)) if !must_start_step => computations.push(computation),
            _ => steps.push(Step::Compute(vec![computation])),
        }
    }

    fn copy(&mut self, to: Place, from: Place) {
        let formulas = Formulas::get();
        let run = match (to, from) {
            _ if to == from => return,
            (Place::Scalar(_), _) => formulas.copy_scalar,
            (_, Place::Scalar(_)) => formulas.broadcast,
            _ => formulas.copy_register,
        };
        self.compute(Rate::Lane, run, to, &[from]);
    }

    /// A scalar is broadcast to a new register, which the caller may release.
    fn in_register(&mut self, value: Value) -> u32 {
        match self.place(value) {
            Place::Register(register) => register,
            scalar => {
                let register = self.registers.take(1);
                self.copy(Place::Register(register), scalar);
                register
            }
        }
    }

    fn state(&mut self, value: Value, state: State, component: u8) {
        let scalar = self.define(value, &[]).number();
        let states = &mut self.stage.states;
        let index = *self.state_indices.entry(state).or_insert_with(|| {
            states.push((state, Vec::new()));
            states.len() - 1
        });
        states[index].1.push((scalar, component));
    }

    fn pick(&mut self, value: Value, args: &[Value]) {
        let (index, choices) = (self.place(args[0]), args[1..].iter().map(|&arg| self.place(arg)).collect());
        let pick = Pick::new(self.define(value, &[index]), index, choices);
        self.steps_at(self.rates[value.index()]).push(Step::Pick(pick));
    }

    fn sample(&mut self, value: Value, sampler: Sampler, lod: LodSource, args: &[Value]) {
        let samplers = &mut self.stage.samplers;
        let number = samplers.iter().position(|&known| known == sampler).unwrap_or_else(|| {
            samplers.push(sampler);
            samplers.len() - 1
        });
        let sources: Vec<u32> = args.iter().map(|&arg| self.in_register(arg)).collect();
        let result = self.registers.take(4);
        for (channel, register) in (0..4).zip(result..) {
            match self.channels.get(&(value, channel)) {
                Some(&reader) => self.occupy(reader, register),
                None => self.registers.release(register),
            }
        }
        for (&arg, &register) in args.iter().zip(&sources) {
            if let Place::Scalar(_) = self.place(arg) {
                self.registers.release(register);
            }
        }
        let (dimensions, shadow) = (sampler.target.dimensions(), sampler.shadow);
        self.stage.steps.push(Step::Sample(Lookup { sampler: number, dimensions, shadow, lod, sources, result }));
    }

    /// The number of the next step, for a jump to it.
    fn label(&mut self) -> usize {
        self.at_label = true;
        self.stage.steps.len()
    }

    fn region(&mut self) -> &mut Region {
        self.regions.last_mut().expect("the builder brackets regions")
    }

    fn save_groups(&mut self) -> u32 {
        let scalar = self.new_scalar().number();
        self.stage.steps.push(Step::Save(scalar));
        scalar
    }

    fn leave_unless(&mut self, condition: Place, mask: Place) {
        let head = self.region().head;
        // A lookup writes to every group, and before the test it could overwrite what a finished group has left.
        let narrows = !self.stage.steps[head..].iter().any(|step| matches!(step, Step::Sample(_)));
        self.region().exit = self.stage.steps.len();
        self.stage.steps.push(Step::LeaveUnless { condition, mask, narrows, to: 0 });
    }

    fn phi(&mut self, phi: Value, initial: Value) {
        let initial = self.place(initial);
        let place = self.define(phi, &[initial]);
        self.copy(place, initial);
        self.region().head = self.label();
        self.region().phis.push(phi);
    }

    fn end_region(&mut self, is_loop: bool) {
        let Region { exit, head, phis, saved_groups } = std::mem::take(self.region());
        self.regions.pop();
        if is_loop {
            self.advance_phis(&phis);
            self.stage.steps.push(Step::Repeat { to: head });
        }
        let end = self.label();
        if let Step::SkipUnless { to, .. } | Step::LeaveUnless { to, .. } = &mut self.stage.steps[exit] {
            *to = end;
        }
        self.stage.steps.extend(saved_groups.map(Step::Restore));
    }

    /// They all change at once, so one whose next value is another of them goes through a temporary place.
    fn advance_phis(&mut self, phis: &[Value]) {
        let (mut copies, mut temporaries) = (Vec::new(), Vec::new());
        for &phi in phis {
            let next = self.program.code[phi.index()].args[1];
            let mut from = self.place(next);
            if next != phi && phis.binary_search(&next).is_ok() {
                let temporary = match from {
                    Place::Scalar(_) => self.new_scalar(),
                    Place::Register(_) => {
                        temporaries.push(self.registers.take(1));
                        Place::Register(temporaries[temporaries.len() - 1])
                    }
                };
                self.copy(temporary, from);
                from = temporary;
            }
            copies.push((self.place(phi), from));
        }
        copies.into_iter().for_each(|(to, from)| self.copy(to, from));
        temporaries.into_iter().for_each(|register| self.registers.release(register));
    }
}
