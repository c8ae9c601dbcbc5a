//! The operations on scalars. Each is defined once, so that folding, the interpreter and generated code agree.

use super::Scalar;
use super::elementary::*;
use super::word::{Known, Tracing, Word};

/// An `Arithmetic` as a type. Surplus arguments are ignored.
pub trait Definition {
    const ARITY: usize;

    fn compute<W: Word>(args: [W; 3]) -> W;
}

/// Something to do with an operation's type.
pub trait WithDefinition {
    type Output;

    fn with<D: Definition>(self) -> Self::Output;
}

macro_rules! operations {
    ($($(#[$doc:meta])* $name:ident($($arg:ident),+) $(-> $result:ident)? = $body:expr;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Arithmetic {
            $($(#[$doc])* $name,)+
        }

        mod operations {
            $(pub struct $name;)+
        }

        $(impl Definition for operations::$name {
            const ARITY: usize = [$(stringify!($arg)),+].len();

            #[inline(always)]
            fn compute<W: Word>([$($arg,)+ ..]: [W; 3]) -> W {
                $body
            }
        })+

        impl Arithmetic {
            /// None if it is the type of the operands.
            #[inline]
            pub fn result_type(self) -> Option<Scalar> {
                match self {
                    $(Arithmetic::$name => None$(.or(Some(Scalar::$result)))?,)+
                }
            }

            pub fn as_type<T: WithDefinition>(self, user: T) -> T::Output {
                match self {
                    $(Arithmetic::$name => user.with::<operations::$name>(),)+
                }
            }
        }
    };
}

operations! {
    Negate(a) -> Float = a.xor(i32::MIN);
    Abs(a) -> Float = abs(a);
    Floor(a) -> Float = a.floor();
    Truncate(a) -> Float = truncate(a);
    RoundEven(a) -> Float = round_even(a);
    Fraction(a) -> Float = a.sub(a.floor());
    Sqrt(a) -> Float = a.sqrt();
    InverseSqrt(a) -> Float = a.constant(1f32.to_bits()).div(a.sqrt());
    Exp2(a) -> Float = exp2(a);
    Log2(a) -> Float = log2(a);
    Sine(a) -> Float = sine(a);
    Cosine(a) -> Float = cosine(a);
    Add(a, b) -> Float = a.add(b);
    Subtract(a, b) -> Float = a.sub(b);
    Multiply(a, b) -> Float = a.mul(b);
    Divide(a, b) -> Float = a.div(b);
    /// Like `Max`, it prefers a number to NaN. The inner step turns a NaN into infinity, and is free for a constant.
    Min(a, b) -> Float = a.lesser(b.lesser(f32::INFINITY));
    Max(a, b) -> Float = a.greater(b.greater(f32::NEG_INFINITY));
    Modulo(a, b) -> Float = a.sub(a.div(b).floor().mul(b));
    Power(a, b) -> Float = power(a, b);
    Step(edge, a) -> Float = edge.is_less_or_equal(a).and(1.0);
    Less(a, b) -> Bool = a.is_less(b);
    LessOrEqual(a, b) -> Bool = a.is_less_or_equal(b);
    Equal(a, b) -> Bool = a.is_equal(b);

    ToFloat(a) -> Float = a.int_to_float();
    UintToFloat(a) -> Float = uint_to_float(a);
    ToInt(a) -> Int = a.float_to_int();
    ToUint(a) -> Uint = float_to_uint(a);
    /// The same bits, as another type. The optimiser removes it.
    Reinterpret(a) = a;

    IntAdd(a, b) = a.int_add(b);
    IntSubtract(a, b) = a.int_sub(b);
    IntMultiply(a, b) = a.int_mul(b);
    /// Like `UintDivide`, it gives zero if the divisor is zero.
    IntDivide(a, b) = int_quotient(a, b);
    UintDivide(a, b) = uint_quotient(a, b);
    IntMin(a, b) = a.int_min(b);
    IntMax(a, b) = a.int_max(b);
    UintMin(a, b) = a.uint_min(b);
    UintMax(a, b) = a.uint_max(b);
    IntLess(a, b) -> Bool = b.int_is_greater(a);
    IntLessOrEqual(a, b) -> Bool = a.int_is_greater(b).xor(!0);
    UintLess(a, b) -> Bool = uint_is_less_or_equal(b, a).xor(!0);
    UintLessOrEqual(a, b) -> Bool = uint_is_less_or_equal(a, b);
    IntEqual(a, b) -> Bool = a.int_is_equal(b);

    Not(a) = a.xor(!0);
    And(a, b) = a.and(b);
    Or(a, b) = a.or(b);
    Xor(a, b) = a.xor(b);
    /// Every shift takes its count modulo 32.
    ShiftLeft(a, count) = a.shift_left(count.and(31));
    ShiftRight(a, count) = a.shift_right(count.and(31));
    UintShiftRight(a, count) = a.uint_shift_right(count.and(31));
    Select(condition, yes, no) = condition.select(yes, no);
}

struct Computing<W>([W; 3]);

impl<W: Word> WithDefinition for Computing<W> {
    type Output = W;

    fn with<D: Definition>(self) -> W {
        D::compute(self.0)
    }
}

impl Arithmetic {
    pub fn compute<W: Word>(self, args: [W; 3]) -> W {
        self.as_type(Computing(args))
    }

    pub fn evaluate(self, args: [u32; 3]) -> u32 {
        self.compute(args.map(|bits| Tracing(Known(bits)))).0.0
    }

    #[inline]
    pub fn commutes(self) -> bool {
        use Arithmetic::*;
        matches!(self, Add | Multiply | Min | Max | Equal | And | Or | Xor)
            || matches!(self, IntAdd | IntMultiply | IntMin | IntMax | UintMin | UintMax | IntEqual)
    }

    /// Roughly the time that it takes, in additions.
    #[inline]
    pub fn cost(self) -> usize {
        use Arithmetic::*;
        match self {
            Power | IntDivide | UintDivide => 36,
            Exp2 | Log2 | Sine | Cosine => 20,
            InverseSqrt | Modulo => 10,
            Sqrt | Divide | RoundEven | ToUint | UintToFloat => 6,
            _ => 1,
        }
    }
}
