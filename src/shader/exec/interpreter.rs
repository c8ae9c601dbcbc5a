//! Runs a kernel one operation at a time, each a precompiled loop over the batch. This defines what generated code
//! must compute, and serves where there can be none.

use std::cell::Cell;
use std::marker::PhantomData;

use patina_simd::{F32x8, I32x8, Isa, Level, VectorCode, dispatch, outlined};
use smallvec::SmallVec;

use super::block::{Block, SetBits};
use super::frame::Frame;
use super::kernel::{Action, Kernel, NodeId};
use super::lifetimes::Lifetimes;
use super::{GROUP, GROUPS, Place};
use crate::ir::{Arithmetic, Definition, WithDefinition, Word, WordVector};

/// Cells, because a result may replace one of its sources.
type Slot = [[Cell<Block>; GROUP]; GROUPS];

/// Computes the first of the numbered slots from the others, in the groups that start at the given blocks. The word
/// stands in for the second argument, in the passes that take it as a scalar.
type Pass = fn(&[Slot], &[u32; 4], u32, u32);

/// What a pass computes.
trait Formula {
    fn on_block<S: Isa>(args: [WordVector<S>; 3]) -> WordVector<S>;
}

impl<D: Definition> Formula for D {
    #[inline(always)]
    fn on_block<S: Isa>(args: [WordVector<S>; 3]) -> WordVector<S> {
        D::compute(args)
    }
}

/// The commonest pair of operations. It rounds twice, as they do.
struct MultiplyAdd;

impl Formula for MultiplyAdd {
    #[inline(always)]
    fn on_block<S: Isa>([a, b, addend]: [WordVector<S>; 3]) -> WordVector<S> {
        a.mul(b).add(addend)
    }
}

struct Derivative<const AXIS: usize>;

impl<const AXIS: usize> Formula for Derivative<AXIS> {
    #[inline(always)]
    fn on_block<S: Isa>([a, ..]: [WordVector<S>; 3]) -> WordVector<S> {
        WordVector(F32x8::from_bits(a.0).square_differences()[AXIS].to_bits())
    }
}

#[inline(always)]
fn load<S: Isa>(block: &Cell<Block>) -> WordVector<S> {
    WordVector(I32x8::from_array(block.get().0))
}

fn pass<S: Isa, F: Formula, const TAKES_SCALAR: bool>(slots: &[Slot], numbers: &[u32; 4], scalar: u32, leaders: u32) {
    outlined::<S, _>(
        #[inline(always)]
        move || {
            let result = &slots[numbers[0] as usize];
            let [a, b, c] = [&slots[numbers[1] as usize], &slots[numbers[2] as usize], &slots[numbers[3] as usize]];
            let scalar = WordVector(I32x8::splat(scalar as i32));
            for leader in SetBits(leaders) {
                let group = leader / GROUP % GROUPS;
                for block in 0..GROUP {
                    let second = if TAKES_SCALAR { scalar } else { load(&b[group][block]) };
                    let value = F::on_block::<S>([load(&a[group][block]), second, load(&c[group][block])]);
                    result[group][block].set(Block(value.0.to_array()));
                }
            }
        },
    )
}

#[derive(Clone, Copy, PartialEq)]
enum Choice {
    Arithmetic(Arithmetic),
    MultiplyAdd,
    Derivative { upward: bool },
}

const COPY: Choice = Choice::Arithmetic(Arithmetic::Reinterpret);

struct PassFor<S> {
    takes_scalar: bool,
    isa: PhantomData<S>,
}

impl<S: Isa> WithDefinition for PassFor<S> {
    type Output = Pass;

    fn with<D: Definition>(self) -> Pass {
        if const { D::ARITY > 1 } && self.takes_scalar { pass::<S, D, true> } else { pass::<S, D, false> }
    }
}

/// Finds the pass for a choice, which may take its second argument as a scalar.
struct FindPass(Choice, bool);

impl VectorCode for FindPass {
    type Output = Pass;

    fn run<S: Isa>(self) -> Pass {
        let FindPass(choice, takes_scalar) = self;
        match choice {
            Choice::Arithmetic(op) => op.as_type(PassFor::<S> { takes_scalar, isa: PhantomData }),
            Choice::MultiplyAdd if takes_scalar => pass::<S, MultiplyAdd, true>,
            Choice::MultiplyAdd => pass::<S, MultiplyAdd, false>,
            Choice::Derivative { upward: false } => pass::<S, Derivative<0>, false>,
            Choice::Derivative { upward: true } => pass::<S, Derivative<1>, false>,
        }
    }
}

#[derive(Debug)]
enum Bytecode {
    /// The slots of the result and of the arguments, and the place of the scalar.
    Compute(Pass, [u32; 4], Place),
    /// Fills a slot with a value that is the same in all lanes.
    Broadcast(u32, Place),
    /// The reverse: fills a shared slot with the first block of a slot.
    Share(u32, u32),
    /// Opens a guard or a loop.
    Enter,
    Exit,
    /// Stops the groups in which no lane has both conditions, and jumps if that is all of them.
    Unless {
        conditions: [u32; 2],
        is_loop: bool,
        to: usize,
    },
    Repeat {
        to: usize,
    },
}

#[derive(Debug)]
pub struct Routine {
    code: Vec<Bytecode>,
    /// The slots that it needs for itself.
    pub scratch: usize,
}

/// For each `Add` that can do the `Multiply` just before it as well, the arguments of the pair.
fn fusions(kernel: &Kernel) -> Vec<Option<[NodeId; 3]>> {
    let mut uses = vec![0u32; kernel.nodes.len()];
    kernel.nodes.iter().flat_map(|node| node.args()).for_each(|&arg| uses[arg as usize] += 1);
    let fusion = |sum: usize| {
        let product = sum.checked_sub(1)?;
        let add = &kernel.nodes[sum];
        let multiply = &kernel.nodes[product];
        let fits = add.action == Action::Arithmetic(Arithmetic::Add)
            && multiply.action == Action::Arithmetic(Arithmetic::Multiply)
            && (uses[product] == 1 && multiply.home.is_none());
        let position = add.args().iter().position(|&arg| arg as usize == product).filter(|_| fits)?;
        Some([multiply.args()[0], multiply.args()[1], add.args()[1 - position]])
    };
    (0..kernel.nodes.len()).map(fusion).collect()
}

/// The first slots of the scratch take broadcast arguments, one for each position.
const BROADCAST_SLOTS: u32 = 3;

struct Translator<'a> {
    kernel: &'a Kernel,
    first_scratch: u32,
    lifetimes: Lifetimes,
    code: Vec<Bytecode>,
}

impl Translator<'_> {
    /// Until the end, a value with no slot of the stage's is in this one plus its node's number.
    fn first_temporary(&self) -> u32 {
        self.first_scratch + BROADCAST_SLOTS
    }

    fn place(&mut self, id: NodeId) -> Place {
        let node = &self.kernel.nodes[id as usize];
        match (node.action, node.home) {
            (Action::Read(place), _) | (_, Some(place @ Place::Lanes(_))) => place,
            _ => {
                self.lifetimes.touch(id);
                Place::Lanes(self.first_temporary() + id)
            }
        }
    }

    /// The slot from which the argument at a position can be read.
    fn argument(&mut self, id: NodeId, position: u32) -> u32 {
        match self.place(id) {
            Place::Lanes(slot) => slot,
            scalar => {
                self.code.push(Bytecode::Broadcast(self.first_scratch + position, scalar));
                self.first_scratch + position
            }
        }
    }

    fn compute(&mut self, choice: Choice, id: usize, args: &[NodeId]) {
        self.lifetimes.next_moment();
        let result = self.argument(id as NodeId, 0);
        let first = self.place(args[0]);
        if choice == COPY && !matches!(first, Place::Lanes(_)) {
            self.code.push(Bytecode::Broadcast(result, first));
        } else {
            let scalar =
                args.get(1).map(|&second| self.place(second)).filter(|place| !matches!(place, Place::Lanes(_)));
            // A pass loads all three arguments, so those that it lacks name a slot that exists.
            let mut slots = [result; 4];
            for (position, &arg) in args.iter().enumerate().filter(|&(position, _)| position != 1 || scalar.is_none()) {
                slots[position + 1] = self.argument(arg, position as u32);
            }
            let pass = dispatch(Level::current(), FindPass(choice, scalar.is_some()));
            self.code.push(Bytecode::Compute(pass, slots, scalar.unwrap_or(Place::Constant(0))));
        }
        if let Some(Place::Shared(home)) = self.kernel.nodes[id].home {
            self.code.push(Bytecode::Share(home, result));
        }
    }

    /// Returns its position in the code. Its target is filled in later.
    fn test(&mut self, args: &[NodeId], is_loop: bool) -> usize {
        let first = self.argument(args[0], 0);
        let second = args.get(1).map_or(first, |&second| self.argument(second, 1));
        self.code.push(Bytecode::Unless { conditions: [first, second], is_loop, to: 0 });
        self.code.len() - 1
    }

    fn exit(&mut self, test: Option<usize>) {
        let end = self.code.len();
        if let Some(Bytecode::Unless { to, .. }) = test.map(|test| &mut self.code[test]) {
            *to = end;
        }
        self.code.push(Bytecode::Exit);
    }

    fn translate(&mut self) {
        let fusions = fusions(self.kernel);
        let mut tests = Vec::new();
        let mut loops = Vec::new();
        for (id, node) in self.kernel.nodes.iter().enumerate() {
            let args = node.args();
            match node.action {
                Action::Read(_) | Action::Phi => {}
                Action::Arithmetic(_) if fusions.get(id + 1).is_some_and(Option::is_some) => {}
                Action::Arithmetic(op) => match &fusions[id] {
                    Some(args) => self.compute(Choice::MultiplyAdd, id, args),
                    None => self.compute(Choice::Arithmetic(op), id, args),
                },
                Action::Derivative { upward } => self.compute(Choice::Derivative { upward }, id, args),
                Action::Copy | Action::Overwrite => self.compute(COPY, id, args),
                Action::Guard => {
                    self.code.push(Bytecode::Enter);
                    tests.push(self.test(args, false));
                }
                Action::EndGuard => self.exit(tests.pop()),
                Action::Loop => {
                    self.copy_to_phis(id, 0);
                    self.lifetimes.begin_loop();
                    self.code.push(Bytecode::Enter);
                    loops.push((id, self.code.len()));
                }
                Action::LeaveUnless => tests.push(self.test(args, true)),
                Action::EndLoop => {
                    let (head, to) = loops.pop().expect("regions are bracketed");
                    self.copy_to_phis(head, 1);
                    self.lifetimes.end_loop();
                    self.code.push(Bytecode::Repeat { to });
                    self.exit(tests.pop());
                }
            }
        }
    }

    fn copy_to_phis(&mut self, head: usize, argument: usize) {
        for phi in self.kernel.phis(head) {
            self.compute(COPY, phi, &[self.kernel.nodes[phi].args()[argument]]);
        }
    }
}

impl Routine {
    pub fn new(kernel: &Kernel, first_scratch: u32) -> Routine {
        let lifetimes = Lifetimes::new(kernel.nodes.len());
        let mut translator = Translator { kernel, first_scratch, lifetimes, code: Vec::new() };
        translator.translate();
        let first_temporary = translator.first_temporary();
        let Translator { lifetimes, mut code, .. } = translator;
        let (temporaries, count) = lifetimes.assign(|_| 1);
        for bytecode in &mut code {
            let slots = match bytecode {
                Bytecode::Compute(_, slots, _) => &mut slots[..],
                Bytecode::Unless { conditions, .. } => conditions,
                Bytecode::Broadcast(slot, _) | Bytecode::Share(_, slot) => std::slice::from_mut(slot),
                Bytecode::Enter | Bytecode::Exit | Bytecode::Repeat { .. } => continue,
            };
            for slot in slots.iter_mut().filter(|slot| **slot >= first_temporary) {
                *slot = first_temporary + temporaries[(*slot - first_temporary) as usize];
            }
        }
        Routine { code, scratch: BROADCAST_SLOTS as usize + count }
    }

    /// `leaders` has the first block of each group to run.
    #[inline(always)]
    pub fn run<S: Isa>(&self, frame: &mut Frame, mut leaders: u32) {
        let Frame { slots, shared, budgets, .. } = frame;
        let blocks: &mut [Block] = bytemuck::cast_slice_mut(slots);
        let slots: &[Slot] = Cell::from_mut(blocks).as_slice_of_cells().as_chunks().0.as_chunks().0;
        let mut outer: SmallVec<[u32; 16]> = SmallVec::new();
        let mut next = 0;
        while let Some(bytecode) = self.code.get(next) {
            next += 1;
            match *bytecode {
                Bytecode::Compute(pass, ref numbers, scalar) => {
                    pass(slots, numbers, scalar.scalar(shared).unwrap_or(0), leaders);
                }
                Bytecode::Broadcast(slot, scalar) => {
                    let block = Block(I32x8::<S>::splat(scalar.scalar(shared).unwrap_or(0) as i32).to_array());
                    let slot = &slots[slot as usize];
                    for leader in SetBits(leaders) {
                        slot[leader / GROUP % GROUPS].iter().for_each(|cell| cell.set(block));
                    }
                }
                Bytecode::Share(home, slot) => shared[home as usize] = slots[slot as usize][0][0].get(),
                Bytecode::Enter => outer.push(leaders),
                Bytecode::Exit => leaders = outer.pop().unwrap_or(0),
                Bytecode::Unless { conditions: [first, second], is_loop, to } => {
                    let first = &slots[first as usize];
                    let second = &slots[second as usize];
                    for leader in SetBits(leaders) {
                        let group = leader / GROUP % GROUPS;
                        let mut both = I32x8::<S>::splat(0);
                        for block in 0..GROUP {
                            both = both | load(&first[group][block]).and(load(&second[group][block])).0;
                        }
                        leaders ^= u32::from(!both.any()) << leader;
                    }
                    leaders = if is_loop { budgets.spend::<S>(leaders) } else { leaders };
                    next = if leaders == 0 { to } else { next };
                }
                Bytecode::Repeat { to } => next = to,
            }
        }
    }
}
