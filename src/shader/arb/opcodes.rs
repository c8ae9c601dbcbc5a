//! The instruction sets (ARB_vertex_program §2.14.5, ARB_fragment_program §3.11.5).

use super::Vector;
use crate::ir::Arithmetic::{self, *};
use crate::ir::{Builder, LodSource, Value};
use crate::{Scalar, StageKind};

#[derive(Clone, Copy)]
pub enum Body {
    /// One operation for each component.
    Direct(Arithmetic),
    /// The same for each component. Missing arguments repeat the last.
    Each(fn(&mut Builder, [Value; 3]) -> Value),
    Whole(fn(&mut Builder, &[Vector]) -> Vector),
}

#[derive(Clone, Copy)]
pub enum Form {
    /// With a letter for each source: `v` for a vector and `s` for a scalar.
    Arithmetic(&'static str, Body),
    Swizzle,
    LoadAddress,
    Lookup {
        projective: bool,
        lod: LodSource,
    },
    Kill,
}

pub struct Opcode {
    pub form: Form,
    pub saturates: bool,
}

const COMMON: &[(&str, Form)] = &[
    ("ABS", Form::Arithmetic("v", Body::Direct(Abs))),
    ("ADD", Form::Arithmetic("vv", Body::Direct(Add))),
    ("DP3", Form::Arithmetic("vv", Body::Whole(|b, v| [b.dot(&v[0][..3], &v[1]); 4]))),
    ("DP4", Form::Arithmetic("vv", Body::Whole(|b, v| [b.dot(&v[0], &v[1]); 4]))),
    ("DPH", Form::Arithmetic("vv", Body::Whole(homogeneous_dot))),
    ("DST", Form::Arithmetic("vv", Body::Whole(|b, v| [b.float(1.0), b.mul(v[0][1], v[1][1]), v[0][2], v[1][3]]))),
    ("EX2", Form::Arithmetic("s", Body::Direct(Exp2))),
    ("FLR", Form::Arithmetic("v", Body::Direct(Floor))),
    ("FRC", Form::Arithmetic("v", Body::Direct(Fraction))),
    ("LG2", Form::Arithmetic("s", Body::Direct(Log2))),
    ("LIT", Form::Arithmetic("v", Body::Whole(lighting_coefficients))),
    ("MAD", Form::Arithmetic("vvv", Body::Each(multiply_add))),
    ("MAX", Form::Arithmetic("vv", Body::Direct(Max))),
    ("MIN", Form::Arithmetic("vv", Body::Direct(Min))),
    ("MOV", Form::Arithmetic("v", Body::Whole(|_, v| v[0]))),
    ("MUL", Form::Arithmetic("vv", Body::Direct(Multiply))),
    ("POW", Form::Arithmetic("ss", Body::Direct(Power))),
    ("RCP", Form::Arithmetic("s", Body::Each(|b, [x, ..]| b.reciprocal(x)))),
    ("RSQ", Form::Arithmetic("s", Body::Each(reciprocal_root))),
    ("SGE", Form::Arithmetic("vv", Body::Each(|b, [x, y, _]| b.apply(Step, &[y, x])))),
    ("SLT", Form::Arithmetic("vv", Body::Each(set_on_less))),
    ("SUB", Form::Arithmetic("vv", Body::Direct(Subtract))),
    ("SWZ", Form::Swizzle),
    ("XPD", Form::Arithmetic("vv", Body::Whole(cross))),
];

const VERTEX: &[(&str, Form)] = &[
    ("ARL", Form::LoadAddress),
    ("EXP", Form::Arithmetic("s", Body::Whole(exponential_parts))),
    ("LOG", Form::Arithmetic("s", Body::Whole(logarithm_parts))),
];

const FRAGMENT: &[(&str, Form)] = &[
    ("CMP", Form::Arithmetic("vvv", Body::Each(compare))),
    ("COS", Form::Arithmetic("s", Body::Direct(Cosine))),
    ("KIL", Form::Kill),
    ("LRP", Form::Arithmetic("vvv", Body::Each(|b, [weight, to, from]| b.mix(from, to, weight)))),
    ("SCS", Form::Arithmetic("s", Body::Whole(cosine_and_sine))),
    ("SIN", Form::Arithmetic("s", Body::Direct(Sine))),
    ("TEX", Form::Lookup { projective: false, lod: LodSource::Implicit }),
    ("TXB", Form::Lookup { projective: false, lod: LodSource::Bias }),
    ("TXP", Form::Lookup { projective: true, lod: LodSource::Implicit }),
];

impl Opcode {
    pub fn named(name: &str, kind: StageKind) -> Option<Opcode> {
        let plain = name.strip_suffix("_SAT").filter(|&plain| kind == StageKind::Fragment && plain != "KIL");
        let by_stage = if kind == StageKind::Vertex { VERTEX } else { FRAGMENT };
        let &(_, form) = COMMON.iter().chain(by_stage).find(|row| row.0 == plain.unwrap_or(name))?;
        Some(Opcode { form, saturates: plain.is_some() })
    }
}

impl Body {
    pub fn apply(self, b: &mut Builder, sources: &[Vector]) -> Vector {
        let scalars =
            |component: usize| [0, 1, 2].map(|source: usize| sources[source.min(sources.len() - 1)][component]);
        match self {
            Body::Direct(op) => [0, 1, 2, 3].map(|component| b.apply(op, &scalars(component)[..sources.len()])),
            Body::Each(function) => [0, 1, 2, 3].map(|component| function(b, scalars(component))),
            Body::Whole(function) => function(b, sources),
        }
    }
}

fn homogeneous_dot(b: &mut Builder, v: &[Vector]) -> Vector {
    let dot = b.dot(&v[0][..3], &v[1]);
    [b.add(dot, v[1][3]); 4]
}

fn lighting_coefficients(b: &mut Builder, v: &[Vector]) -> Vector {
    let [zero, one, lowest, highest] = [0.0, 1.0, -128.0, 128.0].map(|value| b.float(value));
    let diffuse = b.max(v[0][0], zero);
    let specular = b.max(v[0][1], zero);
    let exponent = b.clamp(v[0][3], lowest, highest);
    let is_lit = b.is_positive(v[0][0]);
    let power = b.apply(Power, &[specular, exponent]);
    [one, diffuse, b.select(is_lit, power, zero), one]
}

fn multiply_add(b: &mut Builder, [x, y, addend]: [Value; 3]) -> Value {
    let product = b.mul(x, y);
    b.add(product, addend)
}

fn reciprocal_root(b: &mut Builder, [x, ..]: [Value; 3]) -> Value {
    let size = b.abs(x);
    b.apply(InverseSqrt, &[size])
}

fn set_on_less(b: &mut Builder, [x, y, _]: [Value; 3]) -> Value {
    let is_less = b.less(x, y);
    b.convert(is_less, Scalar::Float)
}

fn cross(b: &mut Builder, v: &[Vector]) -> Vector {
    let [x, y, z] = b.cross(&v[0], &v[1]);
    [x, y, z, b.float(1.0)]
}

fn exponential_parts(b: &mut Builder, v: &[Vector]) -> Vector {
    let x = v[0][0];
    let whole = b.floor(v[0][0]);
    [b.exp2(whole), b.sub(x, whole), b.exp2(x), b.float(1.0)]
}

fn logarithm_parts(b: &mut Builder, v: &[Vector]) -> Vector {
    let size = b.abs(v[0][0]);
    let logarithm = b.log2(size);
    let whole = b.floor(logarithm);
    let power = b.exp2(whole);
    [whole, b.div(size, power), logarithm, b.float(1.0)]
}

fn compare(b: &mut Builder, [x, if_negative, otherwise]: [Value; 3]) -> Value {
    let is_negative = b.is_negative(x);
    b.select(is_negative, if_negative, otherwise)
}

fn cosine_and_sine(b: &mut Builder, v: &[Vector]) -> Vector {
    [b.apply(Cosine, &v[0][..1]), b.apply(Sine, &v[0][..1]), b.float(0.0), b.float(1.0)]
}
