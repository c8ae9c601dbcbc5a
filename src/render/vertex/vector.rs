//! Vectors and matrices over eight vertices. The order of each sum is part of the result, so it is written once here.

use patina_simd::{F32x8, Isa};

use super::Register;
use crate::Matrix;

pub type Vector<S, const N: usize> = [F32x8<S>; N];

#[inline(always)]
pub fn load<S: Isa, const N: usize>(register: &Register, block: usize) -> Vector<S, N> {
    let mut vector = [F32x8::splat(0.0); N];
    for n in 0..N {
        vector[n] = register[n].get(block);
    }
    vector
}

#[inline(always)]
pub fn store<S: Isa, const N: usize>(register: &mut Register, block: usize, vector: Vector<S, N>) {
    for n in 0..N {
        register[n].set(block, vector[n]);
    }
}

#[inline(always)]
pub fn fill<S: Isa>(register: &mut Register, blocks: usize, value: [f32; 4]) {
    for block in 0..blocks {
        store::<S, 4>(register, block, splat(value));
    }
}

#[inline(always)]
pub fn copy<S: Isa>(to: &mut Register, blocks: usize, from: &Register) {
    for block in 0..blocks {
        store::<S, 4>(to, block, load(from, block));
    }
}

#[inline(always)]
pub fn splat<S: Isa, const N: usize>(values: [f32; N]) -> Vector<S, N> {
    let mut vector = [F32x8::splat(0.0); N];
    for n in 0..N {
        vector[n] = F32x8::splat(values[n]);
    }
    vector
}

#[inline(always)]
pub fn dot<S: Isa, const N: usize>(a: Vector<S, N>, b: Vector<S, N>) -> F32x8<S> {
    let mut sum = a[0] * b[0];
    for n in 1..N {
        sum = sum + a[n] * b[n];
    }
    sum
}

#[inline(always)]
pub fn scale<S: Isa>([x, y, z]: Vector<S, 3>, factor: F32x8<S>) -> Vector<S, 3> {
    [x * factor, y * factor, z * factor]
}

#[inline(always)]
pub fn subtract<S: Isa>(a: Vector<S, 3>, b: Vector<S, 3>) -> Vector<S, 3> {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

/// One over the root, or zero for a square that is too small.
#[inline(always)]
pub fn inverse_length<S: Isa>(square: F32x8<S>) -> F32x8<S> {
    square.sqrt().recip().masked(F32x8::splat(0.0).less(square))
}

/// A zero vector stays zero.
#[inline(always)]
pub fn normalize<S: Isa>(vector: Vector<S, 3>) -> Vector<S, 3> {
    scale(vector, inverse_length(dot(vector, vector)))
}

#[inline(always)]
pub fn transform<S: Isa>(matrix: &Matrix, vector: Vector<S, 4>) -> Vector<S, 4> {
    let mut result = vector;
    for row in 0..4 {
        result[row] = dot(splat([matrix[row], matrix[4 + row], matrix[8 + row], matrix[12 + row]]), vector);
    }
    result
}

/// The point in three dimensions that an eye position stands for. One at infinity keeps its direction.
#[inline(always)]
pub fn point<S: Isa>([x, y, z, w]: Vector<S, 4>) -> Vector<S, 3> {
    let one = F32x8::splat(1.0);
    if w.equal(one).sign_bits() == 0xff {
        return [x, y, z];
    }
    scale([x, y, z], w.recip().replace(w.equal(F32x8::splat(0.0)), F32x8::splat(1e12)))
}
