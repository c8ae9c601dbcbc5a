//! Cuts a program into steps and kernels, and gives each value that passes between them a slot.
//!
//! The plan does not depend on what runs the kernels, so the interpreter and generated code work on the same lanes in
//! the same order, and a shader meets the same limits on every processor.

mod modulation;
mod order;
mod regions;
mod streams;

use regions::{Regions, cost};
use rustc_hash::FxHashMap;
use streams::{SLOT_STRIDE, Stream, Whereabouts};

use super::binding::{Gather, TableSource};
use super::kernel::{Action, Kernel, NodeId};
use super::lifetimes::Lifetimes;
use super::memory::{Load, Memory, Store};
use super::sampling::Sampling;
use super::step::Step;
use super::{Place, Stage};
use crate::ir::{ArrayId, Instruction, Lookup, Op, Program, Rate, TRUE, TableId, Value};
use crate::limits::{Exhausted, MAX_LOCAL_WORDS, MAX_REGISTERS};

/// A guard or loop among the steps that has not ended yet.
#[derive(Default)]
struct OuterRegion {
    /// The step at which an iteration starts.
    head: usize,
    /// The step that jumps to the end.
    test: usize,
    phis: Vec<Value>,
}

struct Planner<'a> {
    program: &'a Program,
    rates: Vec<Rate>,
    needed: &'a [bool],
    order: &'a [Value],
    inner_costs: Vec<Option<usize>>,
    /// For each lookup, a bit for each channel that is read.
    channels: FxHashMap<Value, u8>,

    values: Vec<Whereabouts>,
    /// By rate.
    streams: [Stream; 3],
    outer_regions: Vec<OuterRegion>,
    /// The regions that are open inside the kernel of the lanes. A loop has its `Phi`s.
    inner_regions: Vec<Option<Vec<(Value, NodeId)>>>,
    /// The stage's numbers for the program's tables and arrays.
    numbers: FxHashMap<Numbered, u32>,
    slot_widths: Vec<u32>,
    kernels: Vec<Kernel>,
    stage: Stage,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Numbered {
    Table(u32),
    Array(ArrayId),
}

/// Gives a stage that lacks only the means to run its kernels.
pub fn plan(program: &Program) -> Result<(Stage, Vec<Kernel>), Exhausted> {
    let true_rates = program.rates();
    let needed = program.needed(&true_rates);
    let Regions { inner_costs, rates } = Regions::new(program, &true_rates, &needed);
    let order = order::order(program, &needed);
    let mut planner = Planner {
        program,
        rates,
        needed: &needed,
        order: &order,
        inner_costs,
        channels: FxHashMap::default(),
        values: vec![Whereabouts::default(); program.code.len()],
        streams: Default::default(),
        outer_regions: Vec::new(),
        inner_regions: Vec::new(),
        numbers: FxHashMap::default(),
        slot_widths: Vec::new(),
        kernels: Vec::new(),
        stage: Stage::default(),
    };
    [Rate::Draw, Rate::Iteration, Rate::Lane].into_iter().for_each(|rate| planner.open_kernel(rate));
    planner.place_inputs();
    planner.place_bound_words();
    planner.place_live_and_channels();
    planner.stage.modulation = planner.modulation();
    for (value, instruction) in planner.instructions() {
        planner.instruction(value, instruction);
    }
    planner.finish()
}

/// The position of `item`, which is added if it is new.
fn position_in<T: PartialEq>(items: &mut Vec<T>, item: T) -> usize {
    items.iter().position(|known| *known == item).unwrap_or_else(|| {
        items.push(item);
        items.len() - 1
    })
}

impl<'a> Planner<'a> {
    fn instructions(&self) -> impl Iterator<Item = (Value, &'a Instruction)> + use<'a> {
        let code = &self.program.code;
        self.order.iter().map(move |&value| (value, &code[value.index()]))
    }

    fn place_inputs(&mut self) {
        let inputs = self.instructions().filter_map(|(value, instruction)| match instruction.op {
            Op::Input(signal, vertex) => Some(((vertex, signal), value)),
            _ => None,
        });
        let mut inputs: Vec<_> = inputs.collect();
        inputs.sort();
        for readers in inputs.chunk_by(|a, b| a.0 == b.0) {
            let place = self.new_place(Rate::Lane);
            readers.iter().for_each(|(_, value)| self.values[value.index()].place = Some(place));
            let (vertex, signal) = readers[0].0;
            self.stage.inputs.push(signal);
            self.stage.input_vertices.push(vertex);
        }
    }

    fn place_bound_words(&mut self) {
        let mut words = Vec::new();
        let mut block_words = Vec::new();
        for (value, instruction) in self.instructions() {
            match instruction.op {
                Op::Constant(bits) => self.values[value.index()].place = Some(Place::Constant(bits)),
                Op::Unplaced(_) => self.values[value.index()].place = Some(Place::Constant(0)),
                Op::Uniform(address) => words.push((address, value)),
                Op::State(..) => words.push((u32::MAX, value)),
                Op::BlockWord(block, address) => {
                    let block = position_in(&mut self.stage.blocks, block) as u32;
                    self.stage.layout.block_words.push((block, address));
                    block_words.push(value);
                }
                _ => {}
            }
        }
        // In the order of their addresses, uniforms are copied in stretches.
        words.sort();
        let ops: Vec<Op> = words.iter().map(|(_, value)| self.program.code[value.index()].op).collect();
        self.stage.layout.words = Gather::new(&ops);
        for value in words.into_iter().map(|(_, value)| value).chain(block_words) {
            self.values[value.index()].place = Some(self.new_place(Rate::Draw));
        }
    }

    fn place_live_and_channels(&mut self) {
        let mut live = None;
        let mut with_neighbors = false;
        for (value, instruction) in self.instructions() {
            match instruction.op {
                Op::Live => {
                    let slot = *live.get_or_insert_with(|| self.new_slots(1));
                    self.values[value.index()].place = Some(Place::Lanes(slot));
                }
                Op::DerivativeX | Op::DerivativeY => with_neighbors = true,
                Op::Sample(lookup) => with_neighbors |= lookup.reads_neighbors(),
                Op::Channel(channel) => *self.channels.entry(instruction.args[0]).or_default() |= 1 << channel,
                _ => {}
            }
        }
        self.stage.steps.extend(live.map(|slot| Step::Live { slot, with_neighbors }));
    }

    fn instruction(&mut self, value: Value, Instruction { op, args, .. }: &Instruction) {
        let is_inner = !self.inner_regions.is_empty() || self.inner_costs[value.index()].is_some();
        match *op {
            Op::Constant(_) | Op::Uniform(_) | Op::State(..) | Op::BlockWord(..) => {}
            Op::Input(..) | Op::Unplaced(_) | Op::Live => {}
            Op::Arithmetic(arithmetic) => self.compute(value, Action::Arithmetic(arithmetic), args),
            Op::DerivativeX => self.compute(value, Action::Derivative { upward: false }, args),
            Op::DerivativeY => self.compute(value, Action::Derivative { upward: true }, args),
            Op::Sample(lookup) => self.sample(value, lookup, args),
            Op::Channel(channel) => {
                let first = self.slot(args[0]);
                self.give_beside(args[0], value, Place::Lanes(first + u32::from(channel)));
            }
            Op::Load(table, offset) => {
                let memory = self.table(table);
                self.load(value, memory, args[0], offset);
            }
            Op::LoadLocal(array, offset) => {
                let memory = Memory::Array(self.array(array));
                self.load(value, memory, args[0], offset);
            }
            Op::StoreLocal(array, offset) => {
                let [mask, index, value] = [0, 1, 2].map(|position| self.place(args[position]));
                let array = self.array(array);
                self.wait(Rate::Lane, Step::Store(Store { array, offset, mask, index, value }));
            }
            Op::ClearLocal(array) => {
                let array = self.array(array);
                self.wait(Rate::Lane, Step::Clear(array));
            }
            Op::EmitVertex => {
                let mask = self.place(args[0]);
                let outputs = args[1..].iter().map(|&output| self.slot(output)).collect();
                self.wait(Rate::Lane, Step::EmitVertex { mask, outputs });
            }
            Op::EndPrimitive => {
                let mask = self.place(args[0]);
                self.wait(Rate::Lane, Step::EndPrimitive(mask));
            }
            Op::Guard | Op::EndGuard | Op::Loop | Op::Phi | Op::LeaveUnless | Op::EndLoop => {
                if is_inner {
                    self.inner_marker(value, *op, args);
                } else {
                    self.outer_marker(value, *op, args);
                }
            }
        }
    }

    fn append(&mut self, rate: Rate, action: Action, args: &[Value]) -> NodeId {
        let mut nodes = [0; 3];
        nodes.iter_mut().zip(args).for_each(|(node, &arg)| *node = self.node(rate, arg));
        self.kernel(rate).push(action, &nodes[..args.len()])
    }

    fn compute(&mut self, value: Value, action: Action, args: &[Value]) {
        let rate = self.rates[value.index()];
        self.make_way(rate, cost(self.program.code[value.index()].op), args);
        let node = self.append(rate, action, args);
        self.define(rate, value, node);
    }

    fn sample(&mut self, value: Value, lookup: Lookup, args: &[Value]) {
        let sampler = position_in(&mut self.stage.samplers, lookup.sampler);
        let sources = args.iter().map(|&arg| self.slot(arg)).collect();
        let result = self.new_slots(4);
        let channels = self.channels[&value];
        self.wait(Rate::Lane, Step::Sample(Box::new(Sampling { lookup, sampler, channels, sources, result })));
        self.give(Rate::Lane, value, Place::Lanes(result));
    }

    fn table(&mut self, table: TableId) -> Memory {
        match table {
            TableId::Block(number) => Memory::Block(position_in(&mut self.stage.blocks, number) as u32),
            TableId::Bound(number) => {
                Memory::Table(*self.numbers.entry(Numbered::Table(number)).or_insert_with(|| {
                    self.stage.layout.tables.push(TableSource::new(&self.program.tables[number as usize]));
                    self.stage.layout.tables.len() as u32 - 1
                }))
            }
        }
    }

    fn array(&mut self, array: ArrayId) -> u32 {
        *self.numbers.entry(Numbered::Array(array)).or_insert_with(|| {
            self.stage.needs.arrays.push(self.program.arrays[array.0 as usize]);
            self.stage.needs.arrays.len() as u32 - 1
        })
    }

    /// Loads in a row with one index are one step.
    fn load(&mut self, value: Value, memory: Memory, index: Value, offset: u32) {
        let rate = self.rates[value.index()];
        let index = self.place(index);
        let result = self.new_place(rate);
        let latest = self.streams[rate as usize].waiting.last();
        if !matches!(latest, Some(Step::Load(load)) if load.memory == memory && load.index == index) {
            self.wait(rate, Step::Load(Load { memory, index, fetches: Vec::new() }));
        }
        if let Some(Step::Load(load)) = self.streams[rate as usize].waiting.last_mut() {
            load.add(offset, result);
        }
        self.give(rate, value, result);
    }

    /// The `Phi`s of the loop that `head` opens.
    fn phis(&self, head: Value) -> Vec<Value> {
        let following = (head.0 + 1..).map(Value);
        let phis = following.take_while(|value| self.program.code[value.index()].op == Op::Phi);
        phis.filter(|phi| self.needed[phi.index()]).collect()
    }

    fn argument(&self, phi: Value, position: usize) -> Value {
        self.program.code[phi.index()].args[position]
    }

    /// The node with a `Phi`'s next value. All change at once, so one that takes another's value takes a copy.
    fn next_value(&mut self, rate: Rate, phi: Value, is_sibling: impl Fn(Value) -> bool) -> NodeId {
        let next = self.argument(phi, 1);
        let node = self.node(rate, next);
        if is_sibling(next) { self.kernel(rate).push(Action::Copy, &[node]) } else { node }
    }

    /// A part of a region that lies inside a kernel.
    fn inner_marker(&mut self, value: Value, op: Op, args: &[Value]) {
        if self.inner_regions.is_empty() {
            if !self.streams[Rate::Lane as usize].waiting.is_empty() {
                self.flush(Rate::Lane);
            }
            self.make_way(Rate::Lane, self.inner_costs[value.index()].unwrap_or(0), &[]);
        }
        match op {
            Op::Guard => {
                self.append(Rate::Lane, Action::Guard, args);
                self.inner_regions.push(None);
            }
            Op::Loop => {
                // Nothing may come between the loop and its `Phi`s, so their first values are read beforehand.
                let phis = self.phis(value);
                let firsts: Vec<NodeId> =
                    phis.iter().map(|&phi| self.node(Rate::Lane, self.argument(phi, 0))).collect();
                self.append(Rate::Lane, Action::Loop, &[]);
                let kernel = self.kernel(Rate::Lane);
                let nodes =
                    phis.into_iter().zip(firsts).map(|(phi, first)| (phi, kernel.push(Action::Phi, &[first; 2])));
                let nodes: Vec<_> = nodes.collect();
                self.inner_regions.push(Some(nodes.clone()));
                nodes.into_iter().for_each(|(phi, node)| self.define(Rate::Lane, phi, node));
            }
            Op::LeaveUnless => drop(self.append(Rate::Lane, Action::LeaveUnless, args)),
            Op::EndGuard => {
                self.append(Rate::Lane, Action::EndGuard, &[]);
                self.inner_regions.pop();
            }
            Op::EndLoop => {
                let phis = self.inner_regions.pop().flatten().unwrap_or_default();
                for &(phi, node) in &phis {
                    let next = self.next_value(Rate::Lane, phi, |next| phis.iter().any(|&(phi, _)| phi == next));
                    self.kernel(Rate::Lane).nodes[node as usize].set_next(next);
                }
                self.append(Rate::Lane, Action::EndLoop, &[]);
            }
            _ => {}
        }
    }

    /// A part of a region that is made of steps.
    fn outer_marker(&mut self, value: Value, op: Op, args: &[Value]) {
        match op {
            Op::Guard => {
                let condition = self.place(args[0]);
                self.enter(Vec::new());
                self.test(Step::SkipUnless { condition, to: 0 });
            }
            Op::Loop => {
                let phis = self.phis(value);
                for &phi in &phis {
                    let rate = self.rates[phi.index()];
                    let home = self.new_place(rate);
                    self.values[phi.index()].place = Some(home);
                    self.make_way(rate, 1, &[self.argument(phi, 0)]);
                    let first = self.node(rate, self.argument(phi, 0));
                    self.copy_to(rate, Action::Copy, first, home);
                }
                self.enter(phis);
            }
            Op::LeaveUnless => {
                let condition = self.place(args[0]);
                // Every running block has a live lane, and that is all that a condition for the whole batch needs.
                let goes_without_saying =
                    self.program.code[args[1].index()].op == Op::Live && self.rates[args[0].index()] != Rate::Lane;
                let mask = if goes_without_saying { Place::Constant(TRUE) } else { self.place(args[1]) };
                self.flush(Rate::Lane);
                self.test(Step::LeaveUnless { condition, mask, to: 0 });
            }
            Op::EndGuard | Op::EndLoop => self.exit(op == Op::EndLoop),
            _ => {}
        }
    }

    fn enter(&mut self, phis: Vec<Value>) {
        self.flush(Rate::Lane);
        self.stage.steps.push(Step::Enter(self.outer_regions.len()));
        self.outer_regions.push(OuterRegion { head: self.stage.steps.len(), test: 0, phis });
        self.stage.needs.depth = self.stage.needs.depth.max(self.outer_regions.len());
    }

    fn test(&mut self, step: Step) {
        self.outer_regions.last_mut().expect("regions are bracketed").test = self.stage.steps.len();
        self.stage.steps.push(step);
    }

    fn exit(&mut self, is_loop: bool) {
        let OuterRegion { head, test, phis } = self.outer_regions.pop().expect("regions are bracketed");
        // The lanes go first, as they may read the old values of the shared `Phi`s.
        self.advance(Rate::Lane, &phis);
        self.advance(Rate::Iteration, &phis);
        self.stage.steps.extend(is_loop.then_some(Step::Repeat { to: head }));
        let end = self.stage.steps.len();
        if let Step::SkipUnless { to, .. } | Step::LeaveUnless { to, .. } = &mut self.stage.steps[test] {
            *to = end;
        }
        self.stage.steps.push(Step::Exit(self.outer_regions.len()));
    }

    /// Gives the `Phi`s of one rate their next values, and flushes its stream.
    fn advance(&mut self, rate: Rate, phis: &[Value]) {
        // Waiting steps may read the old values.
        if !self.streams[rate as usize].waiting.is_empty() {
            self.flush(rate);
        }
        let own: Vec<Value> = phis.iter().copied().filter(|phi| self.rates[phi.index()] == rate).collect();
        let is_sibling = |next| own.binary_search(&next).is_ok();
        let nexts: Vec<NodeId> = own.iter().map(|&phi| self.next_value(rate, phi, is_sibling)).collect();
        for (&phi, next) in own.iter().zip(nexts) {
            let home = self.place(phi);
            self.copy_to(rate, Action::Overwrite, next, home);
        }
        self.flush(rate);
    }

    fn finish(mut self) -> Result<(Stage, Vec<Kernel>), Exhausted> {
        let program = self.program;
        let mut slots = FxHashMap::default();
        let outputs = program.outputs.iter().map(|&(_, value)| *slots.entry(value).or_insert_with(|| self.slot(value)));
        self.stage.output_slots = outputs.collect();
        self.stage.outputs = program.outputs.iter().map(|&(signal, _)| signal).chain(program.emitted.clone()).collect();
        if let Some(condition) = program.discard {
            let condition = self.place(condition);
            self.wait(Rate::Lane, Step::Discard(condition));
            self.stage.discards = true;
        }
        self.flush(Rate::Draw);
        self.flush(Rate::Lane);
        self.drop_empty_kernels();
        self.assign_slots();
        self.stage.centroids.clone_from(&program.centroids);
        self.stage.interpolations.clone_from(&program.interpolations);

        if self.stage.needs.slots > MAX_REGISTERS {
            return Err(Exhausted::Limit("values needed at the same time", MAX_REGISTERS));
        }
        if self.stage.needs.arrays.iter().map(|&words| u64::from(words)).sum::<u64>() > MAX_LOCAL_WORDS as u64 {
            return Err(Exhausted::Limit("components in arrays with variable subscripts", MAX_LOCAL_WORDS));
        }
        Ok((self.stage, self.kernels))
    }

    /// The streams open kernels that they never fill.
    fn drop_empty_kernels(&mut self) {
        let mut kept = Vec::new();
        for step in self.stage.prologue.iter_mut().chain(&mut self.stage.steps) {
            if let Step::Kernel(number) = step {
                kept.push(std::mem::take(&mut self.kernels[*number]));
                *number = kept.len() - 1;
            }
        }
        self.kernels = kept;
    }

    fn assign_slots(&mut self) {
        let Planner { stage, kernels, slot_widths, .. } = self;
        let mut lifetimes = Lifetimes::new(slot_widths.len());
        (0..stage.inputs.len() as u32).for_each(|input| lifetimes.touch(input));
        let heads = stage.steps.iter().filter_map(|step| if let Step::Repeat { to } = step { Some(*to) } else { None });
        let heads: rustc_hash::FxHashSet<usize> = heads.collect();
        for (number, step) in stage.steps.iter_mut().enumerate() {
            lifetimes.next_moment();
            if heads.contains(&number) {
                lifetimes.begin_loop();
            }
            visit_slots(step, kernels, |slot| lifetimes.touch(*slot / SLOT_STRIDE));
            if let Step::Repeat { .. } = step {
                lifetimes.end_loop();
            }
        }
        stage.output_slots.iter().for_each(|slot| lifetimes.touch(slot / SLOT_STRIDE));

        let (firsts, count) = lifetimes.assign(|allocation| slot_widths[allocation]);
        let renumber = |slot: &mut u32| *slot = firsts[(*slot / SLOT_STRIDE) as usize] + *slot % SLOT_STRIDE;
        stage.steps.iter_mut().for_each(|step| visit_slots(step, kernels, renumber));
        stage.output_slots.iter_mut().for_each(renumber);
        stage.needs.slots = count;
    }
}

fn visit_slots(step: &mut Step, kernels: &mut [Kernel], mut visit: impl FnMut(&mut u32)) {
    let mut visit_place = |place: &mut Place| {
        if let Place::Lanes(slot) = place {
            visit(slot);
        }
    };
    match step {
        Step::Kernel(number) => kernels[*number].visit_places(&mut visit_place),
        _ => step.visit_places(&mut visit_place),
    }
}
