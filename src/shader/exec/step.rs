//! The steps of a stage, and the interpreter that runs them.

use patina_simd::{BLOCKS, F32x8, I32x8, Isa, Kernel, Lanes};

use super::kernel::{Computation, Frame, GROUP, GROUPS};
use crate::ir::LodSource;
use crate::limits::MAX_ITERATIONS;
use crate::{Lod, SampleRequest, Samplers};

/// With more choices than this, looking each lane up beats testing each choice.
const FEW_CHOICES: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Register(u32),
    Scalar(u32),
}

impl Place {
    pub fn number(self) -> u32 {
        let (Place::Register(number) | Place::Scalar(number)) = self;
        number
    }
}

#[derive(Debug)]
pub enum Step {
    Compute(Vec<Computation>),
    Pick(Pick),
    Sample(Lookup),
    Derivative {
        result: u32,
        source: Place,
        upward: bool,
    },
    Live {
        result: u32,
        with_neighbors: bool,
    },
    /// Keeps the set of groups being worked on in a scalar, for `Restore`.
    Save(u32),
    Restore(u32),
    /// Drops the groups in which no lane has the condition, and jumps if that is all of them.
    SkipUnless {
        condition: Place,
        to: usize,
    },
    /// The same for a loop. Unless it `narrows`, it keeps all the groups or none.
    LeaveUnless {
        condition: Place,
        mask: Place,
        narrows: bool,
        to: usize,
    },
    Repeat {
        to: usize,
    },
    Discard(Place),
}

/// One pass through some steps. There is a block of lanes for each entry of `coverage`.
pub struct Run<'a, 's> {
    pub steps: &'a [Step],
    pub registers: &'a mut [Lanes],
    pub scalars: &'a mut [u32],
    pub coverage: &'a mut [u8],
    pub samplers: Option<&'a mut (dyn Samplers + 's)>,
}

impl Kernel for Run<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Isa>(self) {
        let Run { steps, registers, scalars, coverage, mut samplers } = self;
        let (mut next, mut iterations, blocks) = (0, 0, coverage.len());
        let mut frame = Frame::new(registers, scalars, (1 << blocks.div_ceil(GROUP)) - 1);
        while let Some(step) = steps.get(next) {
            next += 1;
            match *step {
                Step::Compute(ref computations) => {
                    for computation in computations {
                        (computation.run)(computation, &frame);
                    }
                }
                Step::Pick(ref pick) => pick.run::<S>(&frame),
                Step::Sample(ref lookup) => {
                    let groups = frame.groups;
                    if let Some(samplers) = &mut samplers {
                        lookup.run(
                            registers,
                            8 * blocks.min(GROUP * (u32::BITS - groups.leading_zeros()) as usize),
                            *samplers,
                        );
                    }
                    frame = Frame::new(registers, scalars, groups);
                }
                Step::Derivative { result, source, upward } => frame.derivative::<S>(result, source, upward),
                Step::Live { result, with_neighbors } => {
                    for block in frame.blocks() {
                        let covered = coverage.get(block).copied().unwrap_or(0);
                        let live = if with_neighbors { whole_quads(covered) } else { covered };
                        frame.write(result, block, I32x8::<S>::from_sign_bits(live.into()));
                    }
                }
                Step::Save(scalar) => frame.scalars[scalar as usize].set(frame.groups),
                Step::Restore(scalar) => frame.groups = frame.scalars[scalar as usize].get(),
                Step::SkipUnless { condition, to } => match frame.groups_with_both::<S>(condition, condition) {
                    0 => next = to,
                    groups => frame.groups = groups,
                },
                Step::LeaveUnless { condition, mask, narrows, to } => {
                    let groups = frame.groups_with_both::<S>(condition, mask);
                    if groups == 0 || iterations == MAX_ITERATIONS {
                        next = to;
                    } else {
                        iterations += 1;
                        frame.groups = if narrows { groups } else { frame.groups };
                    }
                }
                Step::Repeat { to } => next = to,
                Step::Discard(condition) => {
                    for (block, covered) in coverage.iter_mut().enumerate() {
                        *covered &= !frame.read::<S>(condition, block).sign_bits() as u8;
                    }
                }
            }
        }
    }
}

/// The 2×2 squares of a block that have a covered pixel.
fn whole_quads(covered: u8) -> u8 {
    [0x33, 0xcc].into_iter().filter(|quad| covered & quad != 0).sum()
}

impl Frame<'_> {
    #[inline(always)]
    fn read<S: Isa>(&self, place: Place, block: usize) -> I32x8<S> {
        match place {
            Place::Register(register) => F32x8::from_array(self.registers[register as usize][block].get()).to_bits(),
            Place::Scalar(scalar) => self.broadcast(scalar).to_bits(),
        }
    }

    #[inline(always)]
    fn write<S: Isa>(&self, register: u32, block: usize, value: I32x8<S>) {
        self.registers[register as usize][block].set(F32x8::from_bits(value).to_array());
    }

    #[inline(always)]
    fn blocks(&self) -> impl Iterator<Item = usize> {
        (0..BLOCKS).filter(|block| self.works_on(block / GROUP))
    }

    /// Among the groups being worked on, those in which some lane has both conditions.
    #[inline(always)]
    fn groups_with_both<S: Isa>(&self, first: Place, second: Place) -> u32 {
        let is_false = |place| matches!(place, Place::Scalar(scalar) if self.scalars[scalar as usize].get() == 0);
        let (first, second) = match (first, second) {
            _ if is_false(first) || is_false(second) => return 0,
            (Place::Scalar(_), Place::Scalar(_)) => return self.groups,
            (Place::Scalar(_), Place::Register(only)) | (Place::Register(only), Place::Scalar(_)) => (only, only),
            (Place::Register(first), Place::Register(second)) => (first, second),
        };
        let mut groups = 0;
        for group in 0..GROUPS {
            let mut both = I32x8::<S>::splat(0);
            for offset in 0..GROUP {
                let block = group * GROUP + offset;
                both = both | (self.read(Place::Register(first), block) & self.read(Place::Register(second), block));
            }
            groups |= u32::from(both.any()) << group;
        }
        groups & self.groups
    }

    #[inline(always)]
    fn derivative<S: Isa>(&self, result: u32, source: Place, upward: bool) {
        for block in self.blocks() {
            let [across, up] = F32x8::from_bits(self.read::<S>(source, block)).square_differences();
            self.write(result, block, if upward { up } else { across }.to_bits());
        }
    }
}

#[derive(Debug)]
pub struct Pick {
    result: Place,
    index: Place,
    choices: Vec<Place>,
    /// Whether there are many choices, all of them scalars.
    is_table: bool,
}

impl Pick {
    pub fn new(result: Place, index: Place, choices: Vec<Place>) -> Pick {
        let is_table = choices.len() > FEW_CHOICES && choices.iter().all(|choice| matches!(choice, Place::Scalar(_)));
        Pick { result, index, choices, is_table }
    }

    #[inline(always)]
    fn choice(&self, index: u32) -> Place {
        self.choices[(index as usize).min(self.choices.len() - 1)]
    }

    #[inline(always)]
    fn run<S: Isa>(&self, frame: &Frame) {
        let result = self.result.number();
        let Place::Scalar(index) = self.index else {
            for block in frame.blocks() {
                frame.write(result, block, self.for_each_lane::<S>(frame, block));
            }
            return;
        };
        let chosen = self.choice(frame.scalars[index as usize].get());
        if let Place::Scalar(_) = self.result {
            return frame.scalars[result as usize].set(frame.scalars[chosen.number() as usize].get());
        }
        for block in frame.blocks() {
            frame.write(result, block, frame.read::<S>(chosen, block));
        }
    }

    #[inline(always)]
    fn for_each_lane<S: Isa>(&self, frame: &Frame, block: usize) -> I32x8<S> {
        let indices = frame.read::<S>(self.index, block);
        let mut lanes = indices.to_array();
        if indices.equal(I32x8::splat(lanes[0])).sign_bits() == 0xff {
            return frame.read(self.choice(lanes[0] as u32), block);
        }
        if self.is_table {
            for lane in &mut lanes {
                *lane = frame.scalars[self.choice(*lane as u32).number() as usize].get() as i32;
            }
            return I32x8::from_array(lanes);
        }
        let mut picked = frame.read(self.choice(u32::MAX), block);
        for (index, &choice) in self.choices[..self.choices.len() - 1].iter().enumerate() {
            picked = picked.replace(indices.equal(I32x8::splat(index as i32)), frame.read(choice, block));
        }
        picked
    }
}

#[derive(Debug)]
pub struct Lookup {
    pub sampler: usize,
    pub dimensions: usize,
    pub shadow: bool,
    pub lod: LodSource,
    /// Registers, in the order of `Op::Sample`.
    pub sources: Vec<u32>,
    /// The first of four registers, none of which is a source.
    pub result: u32,
}

impl Lookup {
    fn run(&self, registers: &mut [Lanes], lanes: usize, samplers: &mut dyn Samplers) {
        let (below, rest) = registers.split_at_mut(self.result as usize);
        let Some((rgba, above)) = rest.split_first_chunk_mut::<4>() else { return };
        let source = |index: usize| {
            let register = self.sources[index] as usize;
            below.get(register).unwrap_or_else(|| &above[register - below.len() - 4])
        };
        let axis = |first: usize, axis: usize| if axis < self.dimensions { source(first + axis) } else { &Lanes::ZERO };
        let vector = |first: usize| [source(first), axis(first, 1), axis(first, 2)];
        let extra = self.dimensions + usize::from(self.shadow);
        let lod = match self.lod {
            LodSource::Implicit => Lod::Implicit,
            LodSource::Bias => Lod::Bias(source(extra)),
            LodSource::Explicit => Lod::Explicit(source(extra)),
            LodSource::Gradient => Lod::Gradient { x: vector(extra), y: vector(extra + self.dimensions) },
        };
        let reference = self.shadow.then(|| source(self.dimensions));
        let blocks = (1 << (lanes / 8)) - 1;
        samplers
            .sample(&SampleRequest { reference, lod, ..SampleRequest::plain(self.sampler, vector(0), blocks) }, rgba);
    }
}
