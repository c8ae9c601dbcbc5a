//! The loops that compute arithmetic. A formula is a type made of `Term`s, and each gets a loop of its own.

use std::cell::Cell;
use std::marker::PhantomData;

use patina_simd::{BLOCKS, F32x8, Isa, Lanes};

use crate::ir::Operation;

pub const MAX_SOURCES: usize = 8;
/// Steps work on whole groups of this many blocks, and pass over the groups in which no lane needs them.
pub const GROUP: usize = 4;
pub const GROUPS: usize = BLOCKS / GROUP;

/// Cells, because a result may replace one of its sources.
pub type Register = [Cell<[f32; 8]>; BLOCKS];

pub struct Frame<'a> {
    pub registers: &'a [Register],
    pub scalars: &'a [Cell<u32>],
    /// A bit for each group that is being worked on.
    pub groups: u32,
}

impl<'a> Frame<'a> {
    #[inline(always)]
    pub fn new(registers: &'a mut [Lanes], scalars: &'a mut [u32], groups: u32) -> Frame<'a> {
        let all_blocks: &mut [[f32; 8]] = bytemuck::cast_slice_mut(registers);
        let registers = Cell::from_mut(all_blocks).as_slice_of_cells().as_chunks().0;
        Frame { registers, scalars: Cell::from_mut(scalars).as_slice_of_cells(), groups }
    }

    #[inline(always)]
    pub fn works_on(&self, group: usize) -> bool {
        self.groups >> group & 1 != 0
    }

    #[inline(always)]
    pub fn broadcast<S: Isa>(&self, scalar: u32) -> F32x8<S> {
        F32x8::splat(f32::from_bits(self.scalars[scalar as usize].get()))
    }
}

/// The loop knows which of the numbers are registers and which are scalars.
#[derive(Clone, Copy, Debug)]
pub struct Computation {
    pub run: Loop,
    pub result: u32,
    pub sources: [u32; MAX_SOURCES],
}

pub type Loop = fn(&Computation, &Frame);

pub trait Term {
    const SOURCES: usize;
    /// What is worked out before the loop.
    type Ready<'a, S: Isa>: Copy;

    fn prepare<'a, S: Isa>(frame: &Frame<'a>, sources: &[u32]) -> Self::Ready<'a, S>;
    fn at<S: Isa>(ready: Self::Ready<'_, S>, block: usize) -> F32x8<S>;
}

pub struct Varying;

impl Term for Varying {
    const SOURCES: usize = 1;
    type Ready<'a, S: Isa> = &'a Register;

    #[inline(always)]
    fn prepare<'a, S: Isa>(frame: &Frame<'a>, sources: &[u32]) -> &'a Register {
        &frame.registers[sources[0] as usize]
    }

    #[inline(always)]
    fn at<S: Isa>(register: &Register, block: usize) -> F32x8<S> {
        F32x8::from_array(register[block].get())
    }
}

pub struct Uniform;

impl Term for Uniform {
    const SOURCES: usize = 1;
    type Ready<'a, S: Isa> = F32x8<S>;

    #[inline(always)]
    fn prepare<S: Isa>(frame: &Frame, sources: &[u32]) -> F32x8<S> {
        frame.broadcast(sources[0])
    }

    #[inline(always)]
    fn at<S: Isa>(value: F32x8<S>, _: usize) -> F32x8<S> {
        value
    }
}

/// An argument that the operation does not have.
pub struct Absent;

impl Term for Absent {
    const SOURCES: usize = 0;
    type Ready<'a, S: Isa> = ();

    #[inline(always)]
    fn prepare<S: Isa>(_: &Frame, _: &[u32]) {}

    #[inline(always)]
    fn at<S: Isa>((): (), _: usize) -> F32x8<S> {
        F32x8::splat(0.0)
    }
}

pub struct Apply<O, A, B = Absent, C = Absent>(PhantomData<(O, A, B, C)>);

impl<O: Operation, A: Term, B: Term, C: Term> Term for Apply<O, A, B, C> {
    const SOURCES: usize = A::SOURCES + B::SOURCES + C::SOURCES;
    type Ready<'a, S: Isa> = (A::Ready<'a, S>, B::Ready<'a, S>, C::Ready<'a, S>);

    #[inline(always)]
    fn prepare<'a, S: Isa>(frame: &Frame<'a>, sources: &[u32]) -> Self::Ready<'a, S> {
        let (second, third) = (&sources[A::SOURCES..], &sources[A::SOURCES + B::SOURCES..]);
        (A::prepare(frame, sources), B::prepare(frame, second), C::prepare(frame, third))
    }

    #[inline(always)]
    fn at<S: Isa>((a, b, c): Self::Ready<'_, S>, block: usize) -> F32x8<S> {
        O::compute([A::at(a, block), B::at(b, block), C::at(c, block)])
    }
}

/// Computes a register.
pub fn over_lanes<S: Isa, T: Term>(computation: &Computation, frame: &Frame) {
    patina_simd::outlined::<S, _>(
        #[inline(always)]
        || {
            let ready = T::prepare::<S>(frame, &computation.sources);
            let result = &frame.registers[computation.result as usize];
            for group in 0..GROUPS {
                if frame.works_on(group) {
                    for offset in 0..GROUP {
                        let block = group * GROUP + offset;
                        result[block].set(T::at(ready, block).to_array());
                    }
                }
            }
        },
    )
}

/// Computes a scalar.
pub fn once<S: Isa, T: Term>(computation: &Computation, frame: &Frame) {
    patina_simd::outlined::<S, _>(
        #[inline(always)]
        || {
            let result = T::at(T::prepare::<S>(frame, &computation.sources), 0);
            frame.scalars[computation.result as usize].set(result.to_bits().to_array()[0] as u32);
        },
    )
}
