//! What the built-in functions of scalars and vectors compute. `signatures` has their names and types.

use std::f32::consts::{LN_2, LOG2_E};

use crate::glsl::operand::Operand;
use crate::glsl::types::Type;
use crate::ir::Arithmetic::{self, *};
use crate::ir::{Builder, Op, Value};

type Whole = fn(&mut Builder, &[Operand], usize) -> Vec<Value>;

#[derive(Clone, Copy, Debug)]
pub enum Body {
    /// One instruction for each component.
    Direct(Arithmetic),
    /// The same for each component. Missing arguments repeat the last.
    Each(fn(&mut Builder, [Value; 3]) -> Value),
    /// Takes whole arguments, and the size of the result.
    Whole(Whole),
    /// Like `Whole`, but never a constant expression.
    Unfolded(Whole),
    /// `modf`, the one function with an output parameter. The parser makes an expression of its own for it.
    SplitWhole,
}

impl Body {
    pub fn apply(self, b: &mut Builder, args: &[Operand], result: &Type) -> Vec<Value> {
        let components = 0..result.components();
        let scalars = |index| [0, 1, 2].map(|arg: usize| args[arg.min(args.len() - 1)].at(index));
        match self {
            Body::Direct(op) => components.map(|index| b.apply(op, &scalars(index)[..args.len()])).collect(),
            Body::Each(function) => components.map(|index| function(b, scalars(index))).collect(),
            Body::Whole(function) | Body::Unfolded(function) => function(b, args, components.len()),
            Body::SplitWhole => Vec::new(),
        }
    }
}

pub fn tangent(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let sine = b.apply(Sine, &[x]);
    let cosine = b.apply(Cosine, &[x]);
    b.div(sine, cosine)
}

/// √(1 - x²), and 0 where rounding has taken x just past 1.
fn other_leg(b: &mut Builder, x: Value) -> Value {
    let below = b.subtract_from(1.0, x);
    let above = b.offset(x, 1.0);
    let zero = b.float(0.0);
    let square = b.mul(below, above);
    let square = b.max(square, zero);
    b.sqrt(square)
}

pub fn arc_sine(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let leg = other_leg(b, x);
    b.arc_tangent(x, leg)
}

pub fn arc_cosine(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let leg = other_leg(b, x);
    b.arc_tangent(leg, x)
}

pub fn arc_tangent(b: &mut Builder, [slope, ..]: [Value; 3]) -> Value {
    let one = b.float(1.0);
    b.arc_tangent(slope, one)
}

pub fn exponential(b: &mut Builder, x: Value) -> Value {
    let exponent = b.scale(x, LOG2_E);
    b.exp2(exponent)
}

pub fn logarithm(b: &mut Builder, x: Value) -> Value {
    let binary = b.log2(x);
    b.scale(binary, LN_2)
}

pub fn ceiling(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let opposite = b.negate(x);
    let floor = b.floor(opposite);
    b.negate(floor)
}

/// Half of e^x plus or minus e^-x.
pub fn hyperbolic(b: &mut Builder, combine: Arithmetic, x: Value) -> Value {
    let rising = exponential(b, x);
    let opposite = b.negate(x);
    let falling = exponential(b, opposite);
    let twice = b.apply(combine, &[rising, falling]);
    b.scale(twice, 0.5)
}

pub fn hyperbolic_tangent(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    // Beyond this the result is ±1 in floats, and the exponential would overflow.
    let low = b.float(-10.0);
    let high = b.float(10.0);
    let x = b.clamp(x, low, high);
    let twice = b.scale(x, 2.0);
    let growth = exponential(b, twice);
    let below = b.offset(growth, -1.0);
    let above = b.offset(growth, 1.0);
    b.div(below, above)
}

/// ln(x + √(x² + addend)).
pub fn area(b: &mut Builder, x: Value, addend: f32) -> Value {
    let square = b.mul(x, x);
    let shifted = b.offset(square, addend);
    let root = b.sqrt(shifted);
    let sum = b.add(x, root);
    logarithm(b, sum)
}

/// The function is odd, and the sum in `area` would cancel for a negative argument.
pub fn area_sine(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let size = b.abs(x);
    let result = area(b, size, 1.0);
    let sign = b.sign(x);
    b.mul(sign, result)
}

pub fn area_tangent(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let above = b.offset(x, 1.0);
    let below = b.subtract_from(1.0, x);
    let ratio = b.div(above, below);
    let twice = logarithm(b, ratio);
    b.scale(twice, 0.5)
}

pub fn smooth_step(b: &mut Builder, [start, end, x]: [Value; 3]) -> Value {
    let distance = b.sub(x, start);
    let span = b.sub(end, start);
    let t = b.div(distance, span);
    let t = b.saturate(t);
    let square = b.mul(t, t);
    let twice = b.scale(t, 2.0);
    let factor = b.subtract_from(3.0, twice);
    b.mul(square, factor)
}

pub fn filter_width(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let changes = [Op::DerivativeX, Op::DerivativeY].map(|axis| b.derivative(axis, x));
    let [across, up] = changes.map(|change| b.abs(change));
    b.add(across, up)
}

pub fn length(b: &mut Builder, vector: &[Value]) -> Value {
    if let [scalar] = *vector {
        return b.abs(scalar);
    }
    let square = b.dot(vector, vector);
    b.sqrt(square)
}

pub fn distance(b: &mut Builder, args: &[Operand], _: usize) -> Vec<Value> {
    let difference: Vec<Value> = args[0].values.iter().zip(&args[1].values).map(|(&x, &y)| b.sub(x, y)).collect();
    vec![length(b, &difference)]
}

pub fn normalize(b: &mut Builder, args: &[Operand], _: usize) -> Vec<Value> {
    let vector = &args[0].values;
    if let [scalar] = vector[..] {
        return vec![b.sign(scalar)];
    }
    let square = b.dot(vector, vector);
    let scale = b.apply(InverseSqrt, &[square]);
    vector.iter().map(|&x| b.mul(x, scale)).collect()
}

pub fn normalize_or_zero(b: &mut Builder, args: &[Operand], size: usize) -> Vec<Value> {
    let square = b.dot(&args[0].values, &args[0].values);
    let has_length = b.is_positive(square);
    let zero = b.float(0.0);
    normalize(b, args, size).into_iter().map(|component| b.select(has_length, component, zero)).collect()
}

pub fn face_forward(b: &mut Builder, args: &[Operand], _: usize) -> Vec<Value> {
    let facing = b.dot(&args[2].values, &args[1].values);
    let keep = b.is_negative(facing);
    let plus = b.float(1.0);
    let minus = b.float(-1.0);
    let sign = b.select(keep, plus, minus);
    args[0].values.iter().map(|&x| b.mul(x, sign)).collect()
}

/// `a * incident - c * normal`, where those are the first two arguments.
fn bend(b: &mut Builder, args: &[Operand], a: Value, c: Value) -> Vec<Value> {
    let component = |(&incident, &normal)| {
        let along = b.mul(a, incident);
        let across = b.mul(c, normal);
        b.sub(along, across)
    };
    args[0].values.iter().zip(&args[1].values).map(component).collect()
}

pub fn reflect(b: &mut Builder, args: &[Operand], _: usize) -> Vec<Value> {
    let cosine = b.dot(&args[1].values, &args[0].values);
    let one = b.float(1.0);
    let twice = b.scale(cosine, 2.0);
    bend(b, args, one, twice)
}

pub fn refract(b: &mut Builder, args: &[Operand], _: usize) -> Vec<Value> {
    let cosine = b.dot(&args[1].values, &args[0].values);
    let eta = args[2].at(0);
    let cosine_squared = b.mul(cosine, cosine);
    let eta_squared = b.mul(eta, eta);
    let sine_squared = b.subtract_from(1.0, cosine_squared);
    let bent_sine_squared = b.mul(eta_squared, sine_squared);
    let k = b.subtract_from(1.0, bent_sine_squared);
    let along = b.mul(eta, cosine);
    let root = b.sqrt(k);
    let across = b.add(along, root);
    let is_reflected = b.is_negative(k);
    let zero = b.float(0.0);
    let [eta, across] = [eta, across].map(|factor| b.select(is_reflected, zero, factor));
    bend(b, args, eta, across)
}

pub fn reduce(b: &mut Builder, op: Arithmetic, vector: &Operand) -> Vec<Value> {
    vector.values.iter().copied().reduce(|x, y| b.apply(op, &[x, y])).into_iter().collect()
}
