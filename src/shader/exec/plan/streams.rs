//! Collects operations into kernels, and moves values between kernels and steps through slots.
//!
//! Each rate has a stream: an open kernel, and the steps that wait to follow it. The kernel stays open until something
//! needs the result of a waiting step, so that it is as long as it can be. No value depends on one of a higher rate,
//! so the stream of shared values may always be flushed ahead of that of the lanes.

use super::Planner;
use crate::exec::Place;
use crate::exec::kernel::{Action, Kernel, NodeId};
use crate::exec::step::Step;
use crate::ir::{Rate, Value};

/// A kernel of this cost still runs from the processor's cache of decoded instructions.
const MAX_KERNEL_COST: usize = 512;
/// Each waiting step holds slots, and too many would leave the first-level cache.
const MAX_WAITING: usize = 8;

/// Until slots are assigned, a slot's number is this many times that of its allocation, plus a channel.
pub const SLOT_STRIDE: u32 = 4;

/// An index into the kernels. It is narrow, because every value of the program has three.
type KernelId = u32;

#[derive(Default)]
pub struct Stream {
    /// A new one is opened whenever the stream is flushed.
    kernel: KernelId,
    cost: usize,
    pub waiting: Vec<Step>,
}

#[derive(Clone, Copy)]
pub struct NodeRef {
    kernel: KernelId,
    node: NodeId,
}

/// Where a value can be found.
#[derive(Clone, Copy, Default)]
pub struct Whereabouts {
    pub place: Option<Place>,
    /// The node that computes it, and whether that is inside a loop of its kernel.
    origin: Option<(NodeRef, bool)>,
    /// The latest node that reads it from its place.
    reader: Option<NodeRef>,
    /// If a step gives it, the kernel that the step follows.
    follows: Option<KernelId>,
}

impl Planner<'_> {
    pub(super) fn open_kernel(&mut self, rate: Rate) {
        self.kernels.push(Kernel { nodes: Vec::new(), is_shared: rate != Rate::Lane });
        self.streams[rate as usize] = Stream { kernel: self.kernels.len() as KernelId - 1, ..Stream::default() };
    }

    pub(super) fn kernel(&mut self, rate: Rate) -> &mut Kernel {
        &mut self.kernels[self.streams[rate as usize].kernel as usize]
    }

    /// Turns all that has been collected at this rate into steps.
    pub(super) fn flush(&mut self, rate: Rate) {
        if rate == Rate::Lane {
            self.flush(Rate::Iteration);
        }
        let stream = &mut self.streams[rate as usize];
        let has_nodes = !self.kernels[stream.kernel as usize].nodes.is_empty();
        if has_nodes || !stream.waiting.is_empty() {
            let steps = if rate == Rate::Draw { &mut self.stage.prologue } else { &mut self.stage.steps };
            steps.extend(has_nodes.then_some(Step::Kernel(stream.kernel as usize)));
            steps.append(&mut stream.waiting);
            self.open_kernel(rate);
        }
    }

    /// Makes sure that the open kernel can take work of this cost that reads these values.
    pub(super) fn make_way(&mut self, rate: Rate, cost: usize, args: &[Value]) {
        let stream = &self.streams[rate as usize];
        let is_awaited = |arg: &Value| self.values[arg.index()].follows == Some(stream.kernel);
        // A kernel cannot end inside one of its own regions.
        if rate == Rate::Lane && !self.inner_regions.is_empty() {
            return;
        }
        if stream.cost + cost > MAX_KERNEL_COST || args.iter().any(is_awaited) {
            self.flush(rate);
        }
        self.streams[rate as usize].cost += cost;
    }

    /// Puts a step after the open kernel.
    pub(super) fn wait(&mut self, rate: Rate, step: Step) {
        if self.streams[rate as usize].waiting.len() == MAX_WAITING {
            self.flush(rate);
        }
        self.streams[rate as usize].waiting.push(step);
    }

    /// Notes that the latest waiting step leaves a value in a place.
    pub(super) fn give(&mut self, rate: Rate, value: Value, place: Place) {
        let follows = Some(self.streams[rate as usize].kernel);
        self.values[value.index()] = Whereabouts { place: Some(place), follows, ..Whereabouts::default() };
    }

    /// The same for another channel of the lookup that gives `first`.
    pub(super) fn give_beside(&mut self, first: Value, value: Value, place: Place) {
        self.values[value.index()] = Whereabouts { place: Some(place), ..self.values[first.index()] };
    }

    /// Notes that a node of the open kernel computes a value.
    pub(super) fn define(&mut self, rate: Rate, value: Value, node: NodeId) {
        let origin = NodeRef { kernel: self.streams[rate as usize].kernel, node };
        let is_in_loop = rate == Rate::Lane && self.inner_regions.iter().any(Option::is_some);
        self.values[value.index()].origin = Some((origin, is_in_loop));
    }

    pub(super) fn new_slots(&mut self, width: u32) -> u32 {
        self.slot_widths.push(width);
        SLOT_STRIDE * (self.slot_widths.len() as u32 - 1)
    }

    pub(super) fn new_shared_slots(&mut self, count: usize) -> u32 {
        self.stage.needs.shared += count;
        (self.stage.needs.shared - count) as u32
    }

    pub(super) fn new_place(&mut self, rate: Rate) -> Place {
        if rate == Rate::Lane {
            return Place::Lanes(self.new_slots(1));
        }
        Place::Shared(self.new_shared_slots(1))
    }

    /// The node of the open kernel that has the value.
    pub(super) fn node(&mut self, rate: Rate, value: Value) -> NodeId {
        let kernel = self.streams[rate as usize].kernel;
        let Whereabouts { origin, reader, .. } = self.values[value.index()];
        match (origin, reader) {
            (Some((known, _)), _) | (_, Some(known)) if known.kernel == kernel => return known.node,
            _ => {}
        }
        let place = self.place(value);
        let node = self.kernels[kernel as usize].push(Action::Read(place), &[]);
        self.values[value.index()].reader = Some(NodeRef { kernel, node });
        node
    }

    /// Where steps and later kernels find the value. Only now does its own kernel learn that it must store it.
    pub(super) fn place(&mut self, value: Value) -> Place {
        let Whereabouts { place, origin, .. } = self.values[value.index()];
        if let Some(place) = place {
            return place;
        }
        let (NodeRef { kernel, node }, is_in_loop) = origin.expect("a value is defined before it is used");
        let place = self.new_place(self.rates[value.index()]);
        let kernel = &mut self.kernels[kernel as usize];
        // What a loop leaves is stored once, after it.
        let node = if is_in_loop { kernel.push(Action::Copy, &[node]) } else { node };
        kernel.nodes[node as usize].home = Some(place);
        self.values[value.index()].place = Some(place);
        place
    }

    /// A slot that has the value in every lane, for the renderer to read.
    pub(super) fn slot(&mut self, value: Value) -> u32 {
        if let Place::Lanes(slot) = self.place(value) {
            return slot;
        }
        let slot = self.new_slots(1);
        let source = self.node(Rate::Lane, value);
        self.copy_to(Rate::Lane, Action::Copy, source, Place::Lanes(slot));
        slot
    }

    pub(super) fn copy_to(&mut self, rate: Rate, action: Action, source: NodeId, home: Place) {
        let kernel = self.kernel(rate);
        let node = kernel.push(action, &[source]);
        kernel.nodes[node as usize].home = Some(home);
    }
}
