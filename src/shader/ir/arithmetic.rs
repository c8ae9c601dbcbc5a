//! The operations on scalars. Each is defined once, on vectors, so that folding and running give the same bits.

use std::f32::consts::FRAC_1_PI;

use patina_simd::{F32x8, I32x8, Isa, Kernel, Level, dispatch};

use super::Type;

/// An `Arithmetic` as a type. Integers and booleans travel in the bits of floats; surplus arguments are ignored.
pub trait Operation {
    fn compute<S: Isa>(args: [F32x8<S>; 3]) -> F32x8<S>;
}

trait IntoWords<S> {
    fn into_words(self) -> F32x8<S>;
}

impl<S: Isa> IntoWords<S> for F32x8<S> {
    #[inline(always)]
    fn into_words(self) -> F32x8<S> {
        self
    }
}

impl<S: Isa> IntoWords<S> for I32x8<S> {
    #[inline(always)]
    fn into_words(self) -> F32x8<S> {
        F32x8::from_bits(self)
    }
}

macro_rules! operations {
    ($($(#[$doc:meta])* $name:ident($($arg:ident),+) $(-> $result:ident)? = $body:expr;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Arithmetic {
            $($(#[$doc])* $name,)+
        }

        pub mod operations {
            $(pub struct $name;)+
        }

        $(impl Operation for operations::$name {
            #[inline(always)]
            fn compute<S: Isa>([$($arg,)+ ..]: [F32x8<S>; 3]) -> F32x8<S> {
                $body.into_words()
            }
        })+

        impl Arithmetic {
            /// None if it is the type of the second argument.
            pub fn result_type(self) -> Option<Type> {
                match self {
                    $(Arithmetic::$name => None$(.or(Some(Type::$result)))?,)+
                }
            }
        }

        impl Kernel for Evaluation {
            type Output = u32;

            #[inline(always)]
            fn run<S: Isa>(self) -> u32 {
                let args = self.1.map(|bits| F32x8::<S>::splat(f32::from_bits(bits)));
                let result = match self.0 {
                    $(Arithmetic::$name => operations::$name::compute(args),)+
                };
                result.to_bits().to_array()[0] as u32
            }
        }
    };
}

operations! {
    Negate(a) -> Float = -a;
    Abs(a) -> Float = a.abs();
    Floor(a) -> Float = a.floor();
    Fraction(a) -> Float = a.fract();
    Square(a) -> Float = a * a;
    Sqrt(a) -> Float = a.sqrt();
    InverseSqrt(a) -> Float = a.sqrt().recip();
    Exp2(a) -> Float = a.exp2();
    Log2(a) -> Float = a.log2().replace(a.equal(F32x8::splat(0.0)), F32x8::splat(f32::NEG_INFINITY));
    Sine(a) -> Float = sine(a);
    Cosine(a) -> Float = cosine(a);
    Add(a, b) -> Float = a + b;
    Subtract(a, b) -> Float = a - b;
    Multiply(a, b) -> Float = a * b;
    Divide(a, b) -> Float = a / b;
    /// Like `Max`, it prefers a number to NaN.
    Min(a, b) -> Float = a.replace(b.equal(b), a.min(b));
    Max(a, b) -> Float = a.replace(b.equal(b), a.max(b));
    Modulo(a, b) -> Float = a - b * (a / b).floor();
    Power(a, b) -> Float = a.pow(b);
    Step(edge, a) -> Float = F32x8::splat(1.0).masked(edge.less_or_equal(a));
    Less(a, b) -> Bool = a.less(b);
    LessOrEqual(a, b) -> Bool = a.less_or_equal(b);
    Equal(a, b) -> Bool = a.equal(b);

    ToFloat(a) -> Float = a.to_bits().to_f32();
    ToInt(a) -> Int = with_sign(a.abs().floor(), a.to_bits()).round();
    IntAdd(a, b) -> Int = a.to_bits() + b.to_bits();
    IntSubtract(a, b) -> Int = a.to_bits() - b.to_bits();
    IntMultiply(a, b) -> Int = a.to_bits() * b.to_bits();
    /// Zero where there is no quotient.
    IntDivide(a, b) -> Int = quotient(a.to_bits(), b.to_bits());
    IntLess(a, b) -> Bool = b.to_bits().greater(a.to_bits());
    IntLessOrEqual(a, b) -> Bool = !a.to_bits().greater(b.to_bits());
    IntEqual(a, b) -> Bool = a.to_bits().equal(b.to_bits());

    Not(a) -> Bool = !a.to_bits();
    And(a, b) -> Bool = a.to_bits() & b.to_bits();
    Or(a, b) -> Bool = a.to_bits() | b.to_bits();
    Select(condition, yes, no) = no.replace(condition.to_bits(), yes);
}

struct Evaluation(Arithmetic, [u32; 3]);

impl Arithmetic {
    pub fn evaluate(self, args: [u32; 3]) -> u32 {
        dispatch(Level::BASELINE, Evaluation(self, args))
    }

    pub fn commutes(self) -> bool {
        use Arithmetic::*;
        matches!(self, Add | Multiply | Min | Max | Equal | IntAdd | IntMultiply | IntEqual | And | Or)
    }

    pub fn is_slow(self) -> bool {
        use Arithmetic::*;
        matches!(self, Sqrt | InverseSqrt | Exp2 | Log2 | Sine | Cosine | Divide | Modulo | Power | IntDivide)
    }
}

/// Negates the lanes in which `sign` is negative.
#[inline(always)]
fn with_sign<S: Isa>(value: F32x8<S>, sign: I32x8<S>) -> F32x8<S> {
    F32x8::from_bits(value.to_bits() ^ (sign & i32::MIN))
}

#[inline(always)]
fn quotient<S: Isa>(dividend: I32x8<S>, divisor: I32x8<S>) -> I32x8<S> {
    let mut lanes = dividend.to_array();
    for (lane, divisor) in lanes.iter_mut().zip(divisor.to_array()) {
        *lane = lane.checked_div(divisor).unwrap_or(0);
    }
    I32x8::from_array(lanes)
}

/// The angle less the nearest multiple of π, and a sign that tells whether that multiple is odd.
#[inline(always)]
fn reduce_angle<S: Isa>(angle: F32x8<S>) -> (F32x8<S>, I32x8<S>) {
    // The first two parts of π have so few bits that their products are exact.
    const PI_PARTS: [f32; 3] = [3.140_625, 9.675_026e-4, 1.509_958e-7];
    let half_turns = (angle * FRAC_1_PI).round();
    let whole = half_turns.to_f32();
    (angle - whole * PI_PARTS[0] - whole * PI_PARTS[1] - whole * PI_PARTS[2], half_turns << 31)
}

/// 1 - x²/d₀ + x⁴/d₁ - …
#[inline(always)]
fn alternating_series<S: Isa>(x: F32x8<S>, d: [f32; 6]) -> F32x8<S> {
    let s = x * x;
    (((((s * (1.0 / d[5]) - 1.0 / d[4]) * s + 1.0 / d[3]) * s - 1.0 / d[2]) * s + 1.0 / d[1]) * s - 1.0 / d[0]) * s
        + 1.0
}

#[inline(always)]
fn sine<S: Isa>(angle: F32x8<S>) -> F32x8<S> {
    let (x, sign) = reduce_angle(angle);
    let series = alternating_series(x, [6.0, 120.0, 5040.0, 362_880.0, 39_916_800.0, 6_227_020_800.0]);
    with_sign(x * series, sign).clamp(-1.0, 1.0)
}

#[inline(always)]
fn cosine<S: Isa>(angle: F32x8<S>) -> F32x8<S> {
    let (x, sign) = reduce_angle(angle);
    with_sign(alternating_series(x, [2.0, 24.0, 720.0, 40_320.0, 3_628_800.0, 479_001_600.0]), sign).clamp(-1.0, 1.0)
}
