//! Runs a kernel one operation at a time, each a precompiled loop over the batch. This defines what generated code
//! must compute, and serves where there can be none.

use std::cell::Cell;

use patina_simd::{BLOCKS, F32x8, I32x8, Isa, Kernel as Dispatched, Level, dispatch, outlined};
use smallvec::SmallVec;

use super::kernel::{Action, Kernel, NodeId};
use super::lifetimes::Lifetimes;
use super::machine::{Block, Frame};
use super::step::SetBits;
use super::{GROUP, Place};
use crate::ir::{Arithmetic, Operation, Vector, WithOperation, Word};

/// A batch, or one block that stands for all. Cells, because the `Phi` of a loop is both read and written.
#[derive(Clone, Copy)]
struct Operand<'a> {
    blocks: &'a [Cell<Block>; BLOCKS],
    /// Clears the bits of a block's number that do not count.
    mask: usize,
}

impl Operand<'_> {
    #[inline(always)]
    fn get<S: Isa>(self, block: usize) -> Vector<S> {
        Vector(I32x8::from_array(self.blocks[block & self.mask & (BLOCKS - 1)].get().0))
    }

    #[inline(always)]
    fn set<S: Isa>(self, block: usize, value: Vector<S>) {
        self.blocks[block & self.mask & (BLOCKS - 1)].set(Block(value.0.to_array()));
    }
}

/// Computes the first operand from the others, in the groups that start at the given blocks.
type Pass = fn(&[Operand; 4], u32);

/// What a pass computes.
trait Formula {
    fn on_block<S: Isa>(args: [Vector<S>; 3]) -> Vector<S>;
}

impl<O: Operation> Formula for O {
    #[inline(always)]
    fn on_block<S: Isa>(args: [Vector<S>; 3]) -> Vector<S> {
        O::compute(args)
    }
}

/// The commonest pair of operations. It rounds twice, as they do.
struct MultiplyAdd;

impl Formula for MultiplyAdd {
    #[inline(always)]
    fn on_block<S: Isa>([a, b, addend]: [Vector<S>; 3]) -> Vector<S> {
        a.mul(b).add(addend)
    }
}

struct Derivative<const AXIS: usize>;

impl<const AXIS: usize> Formula for Derivative<AXIS> {
    #[inline(always)]
    fn on_block<S: Isa>([a, ..]: [Vector<S>; 3]) -> Vector<S> {
        Vector(F32x8::from_bits(a.0).square_differences()[AXIS].to_bits())
    }
}

fn pass<S: Isa, F: Formula>(&[result, a, b, c]: &[Operand; 4], leaders: u32) {
    outlined::<S, _>(
        #[inline(always)]
        || {
            for leader in SetBits(leaders) {
                for offset in 0..GROUP {
                    let block = leader + offset;
                    result.set(block, F::on_block::<S>([a.get(block), b.get(block), c.get(block)]));
                }
            }
        },
    )
}

#[derive(Clone, Copy)]
enum Choice {
    Arithmetic(Arithmetic),
    MultiplyAdd,
    Derivative { upward: bool },
}

const COPY: Choice = Choice::Arithmetic(Arithmetic::Reinterpret);

struct PassFor<S>(std::marker::PhantomData<S>);

impl<S: Isa> WithOperation for PassFor<S> {
    type Output = Pass;

    fn with<O: Operation>(self) -> Pass {
        pass::<S, O>
    }
}

impl Dispatched for Choice {
    type Output = Pass;

    fn run<S: Isa>(self) -> Pass {
        match self {
            Choice::Arithmetic(op) => op.as_type(PassFor::<S>(std::marker::PhantomData)),
            Choice::MultiplyAdd => pass::<S, MultiplyAdd>,
            Choice::Derivative { upward: false } => pass::<S, Derivative<0>>,
            Choice::Derivative { upward: true } => pass::<S, Derivative<1>>,
        }
    }
}

#[derive(Debug)]
enum Order {
    /// The result, and then the arguments.
    Compute(Pass, [Place; 4]),
    /// Opens a guard or a loop.
    Enter,
    Exit,
    /// Stops the groups in which no lane has both conditions, and jumps if that is all of them.
    Unless {
        conditions: [Place; 2],
        is_loop: bool,
        to: usize,
    },
    Repeat {
        to: usize,
    },
}

#[derive(Debug)]
pub struct Routine {
    orders: Vec<Order>,
    pub is_shared: bool,
    scratch: usize,
}

/// For each `Add` that can do the `Multiply` just before it as well, the arguments of the pair.
fn fusions(kernel: &Kernel) -> Vec<Option<[NodeId; 3]>> {
    let mut uses = vec![0u32; kernel.nodes.len()];
    kernel.nodes.iter().flat_map(|node| node.args()).for_each(|&arg| uses[arg as usize] += 1);
    let fusion = |sum: usize| {
        let product = sum.checked_sub(1)?;
        let (add, multiply) = (&kernel.nodes[sum], &kernel.nodes[product]);
        let fits = add.action == Action::Arithmetic(Arithmetic::Add)
            && multiply.action == Action::Arithmetic(Arithmetic::Multiply)
            && (uses[product] == 1 && multiply.home.is_none());
        let position = add.args().iter().position(|&arg| arg as usize == product).filter(|_| fits)?;
        Some([multiply.args()[0], multiply.args()[1], add.args()[1 - position]])
    };
    (0..kernel.nodes.len()).map(fusion).collect()
}

struct Translator<'a> {
    kernel: &'a Kernel,
    /// Until the end, a value with no home is in the slot `first_scratch` plus its node's number.
    first_scratch: u32,
    lifetimes: Lifetimes,
    orders: Vec<Order>,
}

impl Translator<'_> {
    fn place(&mut self, id: NodeId) -> Place {
        let node = &self.kernel.nodes[id as usize];
        match (node.action, node.home) {
            (Action::Read(place), _) | (_, Some(place)) => place,
            _ => {
                self.lifetimes.touch(id);
                Place::Lanes(self.first_scratch + id)
            }
        }
    }

    fn compute(&mut self, choice: Choice, result: usize, [a, b, c]: [NodeId; 3]) {
        self.lifetimes.next_moment();
        let places = [result as NodeId, a, b, c].map(|id| self.place(id));
        self.orders.push(Order::Compute(dispatch(Level::current(), choice), places));
    }

    /// Returns the number of the order, whose target is filled in later.
    fn test(&mut self, [first, second, _]: [NodeId; 3], is_loop: bool) -> usize {
        let conditions = [self.place(first), self.place(second)];
        self.orders.push(Order::Unless { conditions, is_loop, to: 0 });
        self.orders.len() - 1
    }

    fn exit(&mut self, test: Option<usize>) {
        let end = self.orders.len();
        if let Some(Order::Unless { to, .. }) = test.map(|test| &mut self.orders[test]) {
            *to = end;
        }
        self.orders.push(Order::Exit);
    }

    fn translate(&mut self) {
        let fusions = fusions(self.kernel);
        let (mut tests, mut loops) = (Vec::new(), Vec::new());
        for (id, node) in self.kernel.nodes.iter().enumerate() {
            let args = node.three_args();
            match node.action {
                Action::Read(_) | Action::Phi => {}
                Action::Arithmetic(_) if fusions.get(id + 1).is_some_and(Option::is_some) => {}
                Action::Arithmetic(op) => match fusions[id] {
                    Some(args) => self.compute(Choice::MultiplyAdd, id, args),
                    None => self.compute(Choice::Arithmetic(op), id, args),
                },
                Action::Derivative { upward } => self.compute(Choice::Derivative { upward }, id, args),
                Action::Copy | Action::Overwrite => self.compute(COPY, id, args),
                Action::Guard => {
                    self.orders.push(Order::Enter);
                    tests.push(self.test(args, false));
                }
                Action::EndGuard => self.exit(tests.pop()),
                Action::Loop => {
                    self.copy_to_phis(id, 0);
                    self.lifetimes.begin_loop();
                    self.orders.push(Order::Enter);
                    loops.push((id, self.orders.len()));
                }
                Action::LeaveUnless => tests.push(self.test(args, true)),
                Action::EndLoop => {
                    let (head, to) = loops.pop().expect("regions are bracketed");
                    self.copy_to_phis(head, 1);
                    self.lifetimes.end_loop();
                    self.orders.push(Order::Repeat { to });
                    self.exit(tests.pop());
                }
            }
        }
    }

    fn copy_to_phis(&mut self, head: usize, argument: usize) {
        for phi in self.kernel.phis(head) {
            self.compute(COPY, phi, [self.kernel.nodes[phi].args()[argument]; 3]);
        }
    }
}

impl Routine {
    pub fn new(kernel: &Kernel, first_scratch: u32) -> Routine {
        let lifetimes = Lifetimes::new(kernel.nodes.len());
        let mut translator = Translator { kernel, first_scratch, lifetimes, orders: Vec::new() };
        translator.translate();
        let Translator { lifetimes, mut orders, .. } = translator;
        let (slots, scratch) = lifetimes.assign(|_| 1);
        for order in &mut orders {
            let places = match order {
                Order::Compute(_, places) => &mut places[..],
                Order::Unless { conditions, .. } => conditions,
                _ => continue,
            };
            for place in places {
                if let Place::Lanes(slot) = place
                    && let Some(node) = slot.checked_sub(first_scratch)
                {
                    *slot = first_scratch + slots[node as usize];
                }
            }
        }
        Routine { orders, is_shared: kernel.is_shared, scratch }
    }

    /// The slots that it needs for itself.
    pub fn scratch(&self) -> usize {
        self.scratch
    }

    /// `leaders` has the first block of each group to run.
    #[inline(always)]
    pub fn run<S: Isa>(&self, frame: &mut Frame, mut leaders: u32) {
        let mut outer: SmallVec<[u32; 16]> = SmallVec::new();
        let mut next = 0;
        while let Some(order) = self.orders.get(next) {
            next += 1;
            match *order {
                Order::Compute(pass, places) => pass(&operands(frame, places), leaders),
                Order::Enter => outer.push(leaders),
                Order::Exit => leaders = outer.pop().unwrap_or(0),
                Order::Unless { conditions: [first, second], is_loop, to } => {
                    for leader in SetBits(leaders) {
                        let mut both = I32x8::<S>::splat(0);
                        for block in leader..leader + GROUP {
                            both = both | (frame.read(first, block) & frame.read(second, block));
                        }
                        leaders ^= u32::from(!both.any()) << leader;
                    }
                    leaders = if is_loop { frame.spend_iteration(leaders) } else { leaders };
                    next = if leaders == 0 { to } else { next };
                }
                Order::Repeat { to } => next = to,
            }
        }
    }
}

#[inline(always)]
fn operands(frame: &mut Frame, places: [Place; 4]) -> [Operand<'_>; 4] {
    let spare = frame.spare_shared();
    let slots: &mut [Block] = bytemuck::cast_slice_mut(&mut frame.slots);
    let slots = Cell::from_mut(slots).as_slice_of_cells().as_chunks().0;
    let shared = Cell::from_mut(&mut frame.shared[..]).as_slice_of_cells();
    let one_block = |slot: usize| Operand { blocks: &shared[slot..].as_chunks().0[0], mask: 0 };
    let operand = |position: usize| match places[position] {
        Place::Lanes(slot) => Operand { blocks: &slots[slot as usize], mask: BLOCKS - 1 },
        Place::Shared(slot) => one_block(slot as usize),
        Place::Constant(bits) => {
            // The result is never a constant, so the three spare slots serve the three arguments.
            let slot = spare + position % 3;
            shared[slot].set(Block::splat(bits));
            one_block(slot)
        }
    };
    [operand(0), operand(1), operand(2), operand(3)]
}
