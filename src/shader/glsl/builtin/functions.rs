//! The built-in functions, other than texture lookups.

use std::f32::consts::{LN_2, LOG2_E, PI};

use super::noise::noise;
use super::{Dialect, Overload};
use crate::glsl::operation::{Operand, Operation};
use crate::glsl::types::Type;
use crate::ir::Arithmetic::{self, *};
use crate::ir::{Builder, Op, Value};
use crate::{Scalar, StageKind};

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
}

impl Body {
    pub fn apply(self, b: &mut Builder, args: &[Operand], result: &Type) -> Vec<Value> {
        let components = 0..result.components();
        let scalars = |index| [0, 1, 2].map(|arg: usize| args[arg.min(args.len() - 1)].at(index));
        match self {
            Body::Direct(op) => components.map(|index| b.apply(op, &scalars(index)[..args.len()])).collect(),
            Body::Each(function) => components.map(|index| function(b, scalars(index))).collect(),
            Body::Whole(function) | Body::Unfolded(function) => function(b, args, components.len()),
        }
    }
}

const ORDERED: &str = "B:VV B:II";

/// Names, signatures and bodies. A signature is `result:parameters`, with a letter for each type:
/// `f`, `i` and `b` are scalars, and digits are vectors of that size. The capitals share a size: `F` is a float or a vector,
/// `V`, `I` and `B` are vectors, `M` is a matrix with columns `V` and rows `R`, and `T` is its transpose.
const COMMON: &[(&str, &str, Body)] = &[
    ("radians", "F:F", Body::Each(|b, [x, ..]| b.scale(x, PI / 180.0))),
    ("degrees", "F:F", Body::Each(|b, [x, ..]| b.scale(x, 180.0 / PI))),
    ("sin", "F:F", Body::Direct(Sine)),
    ("cos", "F:F", Body::Direct(Cosine)),
    ("tan", "F:F", Body::Each(tangent)),
    ("asin", "F:F", Body::Each(arc_sine)),
    ("acos", "F:F", Body::Each(arc_cosine)),
    ("atan", "F:F", Body::Each(arc_tangent)),
    ("atan", "F:FF", Body::Each(|b, [y, x, _]| b.arc_tangent(y, x))),
    ("pow", "F:FF", Body::Direct(Power)),
    ("exp", "F:F", Body::Each(exponential)),
    ("log", "F:F", Body::Each(logarithm)),
    ("exp2", "F:F", Body::Direct(Exp2)),
    ("log2", "F:F", Body::Direct(Log2)),
    ("sqrt", "F:F", Body::Direct(Sqrt)),
    ("inversesqrt", "F:F", Body::Direct(InverseSqrt)),
    ("abs", "F:F", Body::Direct(Abs)),
    ("sign", "F:F", Body::Each(|b, [x, ..]| b.sign(x))),
    ("floor", "F:F", Body::Direct(Floor)),
    ("ceil", "F:F", Body::Each(ceiling)),
    ("fract", "F:F", Body::Direct(Fraction)),
    ("mod", "F:FF F:Ff", Body::Direct(Modulo)),
    ("min", "F:FF F:Ff", Body::Direct(Min)),
    ("max", "F:FF F:Ff", Body::Direct(Max)),
    ("clamp", "F:FFF F:Fff", Body::Each(|b, [x, low, high]| b.clamp(x, low, high))),
    ("mix", "F:FFF F:FFf", Body::Each(|b, [x, y, weight]| b.mix(x, y, weight))),
    ("step", "F:FF F:fF", Body::Direct(Step)),
    ("smoothstep", "F:FFF F:ffF", Body::Each(smooth_step)),
    ("length", "f:F", Body::Whole(|b, args, _| vec![length(b, &args[0].values)])),
    ("distance", "f:FF", Body::Whole(distance)),
    ("dot", "f:FF", Body::Whole(|b, args, _| vec![b.dot(&args[0].values, &args[1].values)])),
    ("cross", "3:33", Body::Whole(|b, args, _| b.cross(&args[0].values, &args[1].values).to_vec())),
    ("normalize", "F:F", Body::Whole(normalize)),
    ("faceforward", "F:FFF", Body::Whole(face_forward)),
    ("reflect", "F:FF", Body::Whole(reflect)),
    ("refract", "F:FFf", Body::Whole(refract)),
    ("matrixCompMult", "M:MM", Body::Direct(Multiply)),
    ("lessThan", ORDERED, Body::Each(|b, [x, y, _]| Operation::Less.on_scalars(b, x, y))),
    ("lessThanEqual", ORDERED, Body::Each(|b, [x, y, _]| Operation::LessOrEqual.on_scalars(b, x, y))),
    ("greaterThan", ORDERED, Body::Each(|b, [x, y, _]| Operation::Greater.on_scalars(b, x, y))),
    ("greaterThanEqual", ORDERED, Body::Each(|b, [x, y, _]| Operation::GreaterOrEqual.on_scalars(b, x, y))),
    ("equal", "B:VV B:II B:BB", Body::Each(|b, [x, y, _]| b.equal(x, y))),
    ("notEqual", "B:VV B:II B:BB", Body::Each(|b, [x, y, _]| Operation::NotEqual.on_scalars(b, x, y))),
    ("any", "b:B", Body::Whole(|b, args, _| reduce(b, Or, &args[0]))),
    ("all", "b:B", Body::Whole(|b, args, _| reduce(b, And, &args[0]))),
    ("not", "B:B", Body::Direct(Not)),
    // These belong to GLSL 1.30, but shaders rely on other drivers having them in every version.
    ("min", "i:ii", Body::Each(|b, [x, y, _]| b.min(x, y))),
    ("max", "i:ii", Body::Each(|b, [x, y, _]| b.max(x, y))),
    ("noise1", "f:F", Body::Unfolded(noise)),
    ("noise2", "2:F", Body::Unfolded(noise)),
    ("noise3", "3:F", Body::Unfolded(noise)),
    ("noise4", "4:F", Body::Unfolded(noise)),
];

const SINCE_120: &[(&str, &str, Body)] =
    &[("outerProduct", "M:VR", Body::Whole(outer_product)), ("transpose", "T:M", Body::Whole(transpose))];

const FRAGMENT: &[(&str, &str, Body)] = &[
    ("dFdx", "F:F", Body::Each(|b, [x, ..]| b.derivative(Op::DerivativeX, x))),
    ("dFdy", "F:F", Body::Each(|b, [x, ..]| b.derivative(Op::DerivativeY, x))),
    ("fwidth", "F:F", Body::Each(filter_width)),
];

pub fn overloads(name: &str, dialect: Dialect) -> Option<Vec<Overload>> {
    let by_stage = if dialect.stage == StageKind::Fragment { FRAGMENT } else { &[] };
    let by_version = if dialect.version >= 120 { SINCE_120 } else { &[] };
    let mut overloads = Vec::new();
    for &(_, signatures, body) in [COMMON, by_stage, by_version].into_iter().flatten().filter(|row| row.0 == name) {
        for (result, parameters) in signatures.split(' ').filter_map(|signature| signature.split_once(':')) {
            let has = |letters: &[char]| result.contains(letters) || parameters.contains(letters);
            let heights = if has(&['V', 'I', 'B', 'M']) { 2..=4 } else { 1..=4 };
            for rows in heights {
                for columns in if has(&['M']) && dialect.version >= 120 { 2..=4 } else { rows..=rows } {
                    let ty = |letter| signature_type(letter, columns, rows);
                    let (result, parameters) = (ty(result.as_bytes()[0]), parameters.bytes().map(ty).collect());
                    overloads.push(Overload { result, parameters, operation: Operation::Function(body) });
                }
            }
        }
    }
    Some(overloads).filter(|overloads| !overloads.is_empty())
}

fn signature_type(letter: u8, columns: u8, rows: u8) -> Type {
    match letter {
        b'f' => Type::FLOAT,
        b'i' => Type::INT,
        b'b' => Type::BOOL,
        b'F' | b'V' => Type::vec(rows),
        b'I' => Type::vector(Scalar::Int, rows),
        b'B' => Type::vector(Scalar::Bool, rows),
        b'R' => Type::vec(columns),
        b'M' => Type::matrix(columns, rows),
        b'T' => Type::matrix(rows, columns),
        digit => Type::vec(digit - b'0'),
    }
}

fn tangent(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let (sine, cosine) = (b.apply(Sine, &[x]), b.apply(Cosine, &[x]));
    b.div(sine, cosine)
}

/// √(1 - x²), and 0 where rounding has taken x just past 1.
fn other_leg(b: &mut Builder, x: Value) -> Value {
    let (below, above, zero) = (b.subtract_from(1.0, x), b.offset(x, 1.0), b.float(0.0));
    let square = b.mul(below, above);
    let square = b.max(square, zero);
    b.sqrt(square)
}

fn arc_sine(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let leg = other_leg(b, x);
    b.arc_tangent(x, leg)
}

fn arc_cosine(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let leg = other_leg(b, x);
    b.arc_tangent(leg, x)
}

fn arc_tangent(b: &mut Builder, [slope, ..]: [Value; 3]) -> Value {
    let one = b.float(1.0);
    b.arc_tangent(slope, one)
}

fn exponential(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let exponent = b.scale(x, LOG2_E);
    b.exp2(exponent)
}

fn logarithm(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let binary = b.log2(x);
    b.scale(binary, LN_2)
}

fn ceiling(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let opposite = b.negate(x);
    let floor = b.floor(opposite);
    b.negate(floor)
}

fn smooth_step(b: &mut Builder, [start, end, x]: [Value; 3]) -> Value {
    let (distance, span) = (b.sub(x, start), b.sub(end, start));
    let t = b.div(distance, span);
    let t = b.saturate(t);
    let (square, twice) = (b.mul(t, t), b.scale(t, 2.0));
    let factor = b.subtract_from(3.0, twice);
    b.mul(square, factor)
}

fn filter_width(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let changes = [Op::DerivativeX, Op::DerivativeY].map(|axis| b.derivative(axis, x));
    let [across, up] = changes.map(|change| b.abs(change));
    b.add(across, up)
}

fn length(b: &mut Builder, vector: &[Value]) -> Value {
    if let [scalar] = *vector {
        return b.abs(scalar);
    }
    let square = b.dot(vector, vector);
    b.sqrt(square)
}

fn distance(b: &mut Builder, args: &[Operand], _: usize) -> Vec<Value> {
    let difference = Operation::Subtract.apply(b, args, args[0].ty);
    vec![length(b, &difference)]
}

fn normalize(b: &mut Builder, args: &[Operand], _: usize) -> Vec<Value> {
    let vector = &args[0].values;
    if let [scalar] = vector[..] {
        return vec![b.sign(scalar)];
    }
    let square = b.dot(vector, vector);
    let scale = b.apply(InverseSqrt, &[square]);
    vector.iter().map(|&x| b.mul(x, scale)).collect()
}

fn face_forward(b: &mut Builder, args: &[Operand], _: usize) -> Vec<Value> {
    let facing = b.dot(&args[2].values, &args[1].values);
    let (keep, plus, minus) = (b.is_negative(facing), b.float(1.0), b.float(-1.0));
    let sign = b.select(keep, plus, minus);
    args[0].values.iter().map(|&x| b.mul(x, sign)).collect()
}

/// `a * incident - c * normal`, where those are the first two arguments.
fn bend(b: &mut Builder, args: &[Operand], a: Value, c: Value) -> Vec<Value> {
    let component = |(&incident, &normal)| {
        let (along, across) = (b.mul(a, incident), b.mul(c, normal));
        b.sub(along, across)
    };
    args[0].values.iter().zip(&args[1].values).map(component).collect()
}

fn reflect(b: &mut Builder, args: &[Operand], _: usize) -> Vec<Value> {
    let cosine = b.dot(&args[1].values, &args[0].values);
    let (one, twice) = (b.float(1.0), b.scale(cosine, 2.0));
    bend(b, args, one, twice)
}

fn refract(b: &mut Builder, args: &[Operand], _: usize) -> Vec<Value> {
    let (cosine, eta) = (b.dot(&args[1].values, &args[0].values), args[2].at(0));
    let (cosine_squared, eta_squared) = (b.mul(cosine, cosine), b.mul(eta, eta));
    let sine_squared = b.subtract_from(1.0, cosine_squared);
    let bent_sine_squared = b.mul(eta_squared, sine_squared);
    let k = b.subtract_from(1.0, bent_sine_squared);
    let (along, root) = (b.mul(eta, cosine), b.sqrt(k));
    let (across, is_reflected, zero) = (b.add(along, root), b.is_negative(k), b.float(0.0));
    let [eta, across] = [eta, across].map(|factor| b.select(is_reflected, zero, factor));
    bend(b, args, eta, across)
}

fn reduce(b: &mut Builder, op: Arithmetic, vector: &Operand) -> Vec<Value> {
    vector.values.iter().copied().reduce(|x, y| b.apply(op, &[x, y])).into_iter().collect()
}

fn outer_product(b: &mut Builder, args: &[Operand], size: usize) -> Vec<Value> {
    let (column, row) = (&args[0].values, &args[1].values);
    (0..size).map(|index| b.mul(column[index % column.len()], row[index / column.len()])).collect()
}

fn transpose(_: &mut Builder, args: &[Operand], size: usize) -> Vec<Value> {
    let rows = usize::from(args[0].shape().rows);
    let columns = size / rows;
    (0..size).map(|index| args[0].values[index % columns * rows + index / columns]).collect()
}
