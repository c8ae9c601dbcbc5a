//! The table of the built-in functions, other than texture lookups.

use std::f32::consts::PI;

use super::functions::*;
use super::noise::noise;
use super::{BuiltIn, Overload, matrices, packing};
use crate::glsl::dialect::{Dialect, NEVER};
use crate::glsl::extensions::Extensions;
use crate::glsl::types::Type;
use crate::ir::Arithmetic::*;
use crate::ir::Op;
use crate::{Scalar, StageKind};

/// A name, its signatures and its body. A signature is `result:parameters`, with a letter for each type. `f`, `i`, `u`
/// and `b` are scalars, and digits are vectors of floats. The capitals `F`, `I`, `U` and `B` are scalars or vectors of
/// one size, or only vectors if the signature starts with `*`. `M` is a matrix with columns `F` and rows `R`, `T` is
/// its transpose, and `S` is square.
type Row = (&'static str, &'static str, Body);

/// Whether a dialect has some functions, and those functions.
type Table = (fn(&Dialect) -> bool, &'static [Row]);

/// Of two rows with one signature the first counts.
const TABLES: &[Table] = &[
    (|dialect| dialect.guards_normalize, &[("normalize", "F:F", Body::Whole(normalize_or_zero))]),
    (|_| true, COMMON),
    // These belong to GLSL 1.30, but shaders rely on other drivers having them in every version.
    (|dialect| dialect.since(110, 300), SIGNED),
    (|dialect| dialect.has_integers(), INTEGERS),
    (|dialect| dialect.has(Extensions::GPU_SHADER_4), &[("truncate", "F:F", Body::Direct(Truncate))]),
    (|dialect| dialect.since(110, NEVER), NOISE),
    (|dialect| dialect.since(120, 300), SINCE_120),
    (|dialect| dialect.since(130, 300), SINCE_130),
    (|dialect| dialect.since(140, 300), &[("inverse", "*S:S", Body::Whole(matrices::inverse))]),
    (|dialect| dialect.since(150, 300), &[("determinant", "*f:S", Body::Whole(matrices::determinant))]),
    (|dialect| dialect.since(330, 300) || dialect.has(Extensions::BIT_ENCODING), BIT_ENCODING),
    (|dialect| dialect.since(NEVER, 300) || dialect.has(Extensions::PACKING), PACKED_PAIRS),
    (|dialect| dialect.has(Extensions::PACKING), PACKED_BYTES),
    (has_derivatives, DERIVATIVES),
];

fn has_derivatives(dialect: &Dialect) -> bool {
    dialect.stage == StageKind::Fragment && (dialect.since(110, 300) || dialect.has(Extensions::ES_DERIVATIVES))
}

/// No unsigned argument can exist in a dialect that lacks those overloads.
const ORDERED: &str = "*B:FF *B:II *B:UU";
const COMPARABLE: &str = "*B:FF *B:II *B:UU *B:BB";

const COMMON: &[Row] = &[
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
    ("exp", "F:F", Body::Each(|b, [x, ..]| exponential(b, x))),
    ("log", "F:F", Body::Each(|b, [x, ..]| logarithm(b, x))),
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
    ("matrixCompMult", "*M:MM", Body::Direct(Multiply)),
    ("lessThan", ORDERED, Body::Each(|b, [x, y, _]| b.less(x, y))),
    ("lessThanEqual", ORDERED, Body::Each(|b, [x, y, _]| b.less_or_equal(x, y))),
    ("greaterThan", ORDERED, Body::Each(|b, [x, y, _]| b.less(y, x))),
    ("greaterThanEqual", ORDERED, Body::Each(|b, [x, y, _]| b.less_or_equal(y, x))),
    ("equal", COMPARABLE, Body::Each(|b, [x, y, _]| b.equal(x, y))),
    ("notEqual", COMPARABLE, Body::Each(|b, [x, y, _]| b.not_equal(x, y))),
    ("any", "*b:B", Body::Whole(|b, args, _| reduce(b, Or, &args[0]))),
    ("all", "*b:B", Body::Whole(|b, args, _| reduce(b, And, &args[0]))),
    ("not", "*B:B", Body::Direct(Not)),
];

const SIGNED: &[Row] = &[
    ("abs", "I:I", Body::Each(|b, [x, ..]| b.abs(x))),
    ("sign", "I:I", Body::Each(|b, [x, ..]| b.sign(x))),
    ("min", "I:II I:Ii", Body::Direct(IntMin)),
    ("max", "I:II I:Ii", Body::Direct(IntMax)),
    ("clamp", "I:III I:Iii", Body::Each(|b, [x, low, high]| b.clamp(x, low, high))),
];

const INTEGERS: &[Row] = &[
    ("min", "U:UU U:Uu", Body::Direct(UintMin)),
    ("max", "U:UU U:Uu", Body::Direct(UintMax)),
    ("clamp", "U:UUU U:Uuu", Body::Each(|b, [x, low, high]| b.clamp(x, low, high))),
    ("round", "F:F", Body::Direct(RoundEven)),
];

const NOISE: &[Row] = &[
    ("noise1", "f:F", Body::Unfolded(noise)),
    ("noise2", "2:F", Body::Unfolded(noise)),
    ("noise3", "3:F", Body::Unfolded(noise)),
    ("noise4", "4:F", Body::Unfolded(noise)),
];

const SINCE_120: &[Row] = &[
    ("outerProduct", "*M:FR", Body::Whole(matrices::outer_product)),
    ("transpose", "*T:M", Body::Whole(matrices::transpose)),
];

const SINCE_130: &[Row] = &[
    ("sinh", "F:F", Body::Each(|b, [x, ..]| hyperbolic(b, Subtract, x))),
    ("cosh", "F:F", Body::Each(|b, [x, ..]| hyperbolic(b, Add, x))),
    ("tanh", "F:F", Body::Each(hyperbolic_tangent)),
    ("asinh", "F:F", Body::Each(area_sine)),
    ("acosh", "F:F", Body::Each(|b, [x, ..]| area(b, x, -1.0))),
    ("atanh", "F:F", Body::Each(area_tangent)),
    ("trunc", "F:F", Body::Direct(Truncate)),
    ("roundEven", "F:F", Body::Direct(RoundEven)),
    ("mix", "F:FFB", Body::Each(|b, [x, y, takes_y]| b.select(takes_y, y, x))),
    ("isnan", "B:F", Body::Each(|b, [x, ..]| b.is_nan(x))),
    ("isinf", "B:F", Body::Each(|b, [x, ..]| b.is_infinite(x))),
    ("modf", "F:FF", Body::SplitWhole),
];

const BIT_ENCODING: &[Row] = &[
    ("floatBitsToInt", "I:F", Body::Each(|b, [x, ..]| b.reinterpret(x, Scalar::Int))),
    ("floatBitsToUint", "U:F", Body::Each(|b, [x, ..]| b.reinterpret(x, Scalar::Uint))),
    ("intBitsToFloat", "F:I", Body::Each(|b, [x, ..]| b.reinterpret(x, Scalar::Float))),
    ("uintBitsToFloat", "F:U", Body::Each(|b, [x, ..]| b.reinterpret(x, Scalar::Float))),
];

const PACKED_PAIRS: &[Row] = &[
    ("packSnorm2x16", "u:2", Body::Whole(packing::pack_signed)),
    ("packUnorm2x16", "u:2", Body::Whole(packing::pack_unsigned)),
    ("packHalf2x16", "u:2", Body::Whole(packing::pack_halves)),
    ("unpackSnorm2x16", "2:u", Body::Whole(packing::unpack_signed)),
    ("unpackUnorm2x16", "2:u", Body::Whole(packing::unpack_unsigned)),
    ("unpackHalf2x16", "2:u", Body::Whole(packing::unpack_halves)),
];

const PACKED_BYTES: &[Row] = &[
    ("packSnorm4x8", "u:4", Body::Whole(packing::pack_signed)),
    ("packUnorm4x8", "u:4", Body::Whole(packing::pack_unsigned)),
    ("unpackSnorm4x8", "4:u", Body::Whole(packing::unpack_signed)),
    ("unpackUnorm4x8", "4:u", Body::Whole(packing::unpack_unsigned)),
];

const DERIVATIVES: &[Row] = &[
    ("dFdx", "F:F", Body::Each(|b, [x, ..]| b.derivative(Op::DerivativeX, x))),
    ("dFdy", "F:F", Body::Each(|b, [x, ..]| b.derivative(Op::DerivativeY, x))),
    ("fwidth", "F:F", Body::Each(filter_width)),
];

pub fn overloads(name: &str, first: Option<&Type>, dialect: Dialect) -> Option<Vec<Overload>> {
    let rows = TABLES.iter().filter(|(is_in, _)| is_in(&dialect)).flat_map(|&(_, rows)| rows);
    // No conversion changes the size of an argument.
    let size = |ty: &Type| ty.shape().map(|shape| (shape.columns, shape.rows));
    let mut overloads = None;
    for &(_, signatures, body) in rows.filter(|row| row.0 == name) {
        let overloads = overloads.get_or_insert_with(Vec::new);
        for (result, parameters) in signatures.split(' ').filter_map(|signature| signature.split_once(':')) {
            let has_any_matrix = (result.contains('M') || parameters.contains('M')) && dialect.since(120, 300);
            for rows in if result.starts_with('*') { 2..=4 } else { 1..=4 } {
                for columns in if has_any_matrix { 2..=4 } else { rows..=rows } {
                    let ty = |letter| signature_type(letter, columns, rows);
                    if size(&ty(parameters.as_bytes()[0])) != first.and_then(size) {
                        continue;
                    }
                    overloads.push(Overload {
                        result: ty(result.as_bytes()[result.len() - 1]),
                        parameters: parameters.bytes().map(ty).collect(),
                        function: BuiltIn::Function(body),
                    });
                }
            }
        }
    }
    overloads
}

fn signature_type(letter: u8, columns: u8, rows: u8) -> Type {
    let size = if letter.is_ascii_lowercase() { 1 } else { rows };
    match letter.to_ascii_uppercase() {
        b'F' => Type::vec(size),
        b'I' => Type::vector(Scalar::Int, size),
        b'U' => Type::vector(Scalar::Uint, size),
        b'B' => Type::vector(Scalar::Bool, size),
        b'R' => Type::vec(columns),
        b'M' | b'S' => Type::matrix(columns, rows),
        b'T' => Type::matrix(rows, columns),
        digit => Type::vec(digit - b'0'),
    }
}
