//! Cuts a program into steps and kernels, and gives each value that passes between them a slot.
//!
//! The plan does not depend on what runs the kernels, so the interpreter and generated code work on the same lanes in
//! the same order, and a shader meets the same limits on every processor.

mod markers;
mod modulation;
mod order;
mod regions;
mod slots;
mod streams;

use markers::OuterRegion;
use regions::{Regions, cost};
use rustc_hash::FxHashMap;
use streams::{Stream, Whereabouts};

use super::binding::{TableSource, WordRecipe};
use super::kernel::{Action, Kernel, NodeId};
use super::memory::{Load, Memory, Store};
use super::sampling::{Arguments, SamplerChoice, Sampling, Sizing};
use super::step::Step;
use super::{Place, Stage};
use crate::budget::Exhausted;
use crate::ir::{ArrayId, Instruction, Lookup, Op, Program, Rate, TableId, Value};
use crate::limits::{MAX_LOCAL_WORDS, MAX_REGISTERS};

struct Planner<'a> {
    program: &'a Program,
    rates: Vec<Rate>,
    needed: &'a [bool],
    order: &'a [Value],
    inner_costs: Vec<Option<u16>>,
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
    /// The slots of each allocation: four for a lookup, and otherwise one.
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
                // State has no address, and sorts after the uniforms.
                Op::State(..) => words.push((u32::MAX, value)),
                Op::BlockWord(block, address) => {
                    let block = position_in(&mut self.stage.blocks, block) as u32;
                    self.stage.sources.block_words.push((block, address));
                    block_words.push(value);
                }
                _ => {}
            }
        }
        self.stage.sources.find_block_stretches();
        // In the order of their addresses, uniforms are copied in stretches.
        words.sort();
        let ops: Vec<Op> = words.iter().map(|(_, value)| self.program.code[value.index()].op).collect();
        self.stage.sources.words = WordRecipe::new(&ops);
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
                let place = match self.place(args[0]) {
                    Place::Lanes(first) => Place::Lanes(first + u32::from(channel)),
                    Place::Shared(first) => Place::Shared(first + u32::from(channel)),
                    Place::Constant(_) => unreachable!("a lookup is a step"),
                };
                self.give_beside(args[0], value, place);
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
        let (args, choosing) = lookup.split_arguments(args);
        let choice = self.sampler_choice(lookup, choosing);
        let rate = self.rates[value.index()];
        if rate != Rate::Lane {
            let level = self.place(args[0]);
            let result = self.new_shared_slots(4);
            self.wait(rate, Step::Size(Box::new(Sizing { choice, level, result })));
            return self.give(rate, value, Place::Shared(result));
        }
        let slots: Vec<u32> = args.iter().map(|&arg| self.slot(arg)).collect();
        let arguments = Arguments::new(lookup, &slots);
        let result = self.new_slots(4);
        let channels = self.channels[&value];
        self.wait(rate, Step::Sample(Box::new(Sampling { lookup, choice, channels, arguments, result })));
        self.give(rate, value, Place::Lanes(result));
    }

    fn sampler_choice(&mut self, lookup: Lookup, choosing: &[Value]) -> SamplerChoice {
        let Some((&chosen, addresses)) = choosing.split_first() else {
            return SamplerChoice::only(position_in(&mut self.stage.samplers, lookup.sampler));
        };
        let mut samplers = Vec::new();
        for address in addresses {
            let Op::Constant(address) = self.program.code[address.index()].op else { continue };
            samplers.push((address, position_in(&mut self.stage.samplers, lookup.at_address(address).sampler)));
        }
        SamplerChoice { address: self.place(chosen), samplers }
    }

    fn table(&mut self, table: TableId) -> Memory {
        match table {
            TableId::Block(number) => Memory::Block(position_in(&mut self.stage.blocks, number) as u32),
            TableId::Bound(number) => {
                Memory::Table(*self.numbers.entry(Numbered::Table(number)).or_insert_with(|| {
                    self.stage.sources.tables.push(TableSource::new(&self.program.tables[number as usize]));
                    self.stage.sources.tables.len() as u32 - 1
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
            self.wait(rate, Step::Load(Load { memory, index, runs: Vec::new() }));
        }
        if let Some(Step::Load(load)) = self.streams[rate as usize].waiting.last_mut() {
            load.add(offset, result);
        }
        self.give(rate, value, result);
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
}
