//! Operations whose instruction depends on the type of their operands, and those on the bits of floats.

use super::Arithmetic::{self, *};
use super::{Builder, Op, Type, Value};

/// The bits of a float's exponent, as a half and as a float have them, differ by this.
const HALF_BIAS: u32 = (127 - 15) << 23;
/// The bits of mantissa that a half lacks.
const DROPPED_BITS: u32 = 13;
const HALF_SIGN: u32 = 0x8000;
const HALF_INFINITY: u32 = 0x7c00;
const HALF_NAN: u32 = 0x7e00;
const SMALLEST_NORMAL_HALF: f32 = 1.0 / (1 << 14) as f32;

impl Builder {
    #[inline]
    pub fn type_of(&self, value: Value) -> Type {
        self.instruction(value).ty
    }

    /// Applies the operation for floats, for signed integers or for unsigned ones.
    fn by_type(&mut self, [float, int, uint]: [Arithmetic; 3], a: Value, b: Value) -> Value {
        let op = match self.type_of(a) {
            Type::Float => float,
            Type::Int | Type::Bool => int,
            Type::Uint => uint,
        };
        self.apply(op, &[a, b])
    }

    pub fn min(&mut self, a: Value, b: Value) -> Value {
        self.by_type([Min, IntMin, UintMin], a, b)
    }

    pub fn max(&mut self, a: Value, b: Value) -> Value {
        self.by_type([Max, IntMax, UintMax], a, b)
    }

    pub fn less(&mut self, a: Value, b: Value) -> Value {
        self.by_type([Less, IntLess, UintLess], a, b)
    }

    pub fn less_or_equal(&mut self, a: Value, b: Value) -> Value {
        self.by_type([LessOrEqual, IntLessOrEqual, UintLessOrEqual], a, b)
    }

    pub fn equal(&mut self, a: Value, b: Value) -> Value {
        self.by_type([Equal, IntEqual, IntEqual], a, b)
    }

    pub fn quotient(&mut self, a: Value, b: Value) -> Value {
        self.by_type([Divide, IntDivide, UintDivide], a, b)
    }

    /// Of integers. It has the sign of `a`, and is `a` if `b` is zero.
    pub fn remainder(&mut self, a: Value, b: Value) -> Value {
        if let Some(divisor) = self.as_constant(b).filter(|b| b.is_power_of_two() && self.type_of(a) == Type::Uint) {
            return self.with_constant(And, a, divisor - 1);
        }
        let quotient = self.quotient(a, b);
        let product = self.apply(IntMultiply, &[quotient, b]);
        self.apply(IntSubtract, &[a, product])
    }

    pub fn shift_right(&mut self, a: Value, count: Value) -> Value {
        self.by_type([UintShiftRight, ShiftRight, UintShiftRight], a, count)
    }

    pub fn negate(&mut self, a: Value) -> Value {
        if self.type_of(a) == Type::Float {
            return self.apply(Negate, &[a]);
        }
        let zero = self.constant(self.type_of(a), 0);
        self.apply(IntSubtract, &[zero, a])
    }

    pub fn abs(&mut self, a: Value) -> Value {
        if self.type_of(a) == Type::Float {
            return self.apply(Abs, &[a]);
        }
        let opposite = self.negate(a);
        self.apply(IntMax, &[a, opposite])
    }

    pub fn sign(&mut self, a: Value) -> Value {
        if self.type_of(a) != Type::Float {
            let raised = self.with_constant(IntMax, a, -1i32 as u32);
            return self.with_constant(IntMin, raised, 1);
        }
        let [positive, negative] = [self.is_positive(a), self.is_negative(a)].map(|is| self.convert(is, Type::Float));
        self.sub(positive, negative)
    }

    /// The constant has the type of `a`.
    pub(super) fn with_constant(&mut self, op: Arithmetic, a: Value, bits: u32) -> Value {
        let constant = self.constant(self.type_of(a), bits);
        self.apply(op, &[a, constant])
    }

    /// As GLSL's constructors convert.
    pub fn convert(&mut self, a: Value, to: Type) -> Value {
        match (self.type_of(a), to) {
            (from, to) if from == to => a,
            (Type::Bool, _) => {
                let one = self.constant(to, if to == Type::Float { 1f32.to_bits() } else { 1 });
                let zero = self.constant(to, 0);
                self.select(a, one, zero)
            }
            (from, Type::Bool) => {
                let zero = self.constant(from, 0);
                let is_zero = self.equal(a, zero);
                self.not(is_zero)
            }
            (Type::Int, Type::Float) => self.apply(ToFloat, &[a]),
            (Type::Uint, Type::Float) => self.apply(UintToFloat, &[a]),
            (Type::Float, Type::Int) => self.apply(ToInt, &[a]),
            (Type::Float, Type::Uint) => self.apply(ToUint, &[a]),
            _ => self.reinterpret(a, to),
        }
    }

    /// The same bits as another type. Neither is `Bool`.
    pub fn reinterpret(&mut self, a: Value, to: Type) -> Value {
        match self.as_constant(a) {
            Some(bits) => self.constant(to, bits),
            None if self.type_of(a) == to => a,
            None => self.intern(Op::Arithmetic(Reinterpret), to, &[a]),
        }
    }

    pub fn is_nan(&mut self, a: Value) -> Value {
        let is_number = self.apply(Equal, &[a, a]);
        self.not(is_number)
    }

    pub fn is_infinite(&mut self, a: Value) -> Value {
        let size = self.apply(Abs, &[a]);
        self.with_constant(Equal, size, f32::INFINITY.to_bits())
    }

    /// The nearest half float, in the low 16 bits of a `Uint`. Ties go to even.
    pub fn to_half(&mut self, a: Value) -> Value {
        let size = self.apply(Abs, &[a]);
        let bits = self.reinterpret(size, Type::Uint);
        // Just under half a unit, and the last bit that is kept, make the carry of rounding to even.
        let kept = self.with_constant(UintShiftRight, bits, DROPPED_BITS);
        let is_odd = self.with_constant(And, kept, 1);
        let rebiased = self.with_constant(IntSubtract, bits, HALF_BIAS - ((1 << (DROPPED_BITS - 1)) - 1));
        let rounded = self.apply(IntAdd, &[rebiased, is_odd]);
        let unlimited = self.with_constant(UintShiftRight, rounded, DROPPED_BITS);
        let normal = self.with_constant(UintMin, unlimited, HALF_INFINITY);
        // The last bit of a float near 0.5 is worth as much as that of a denormal half, so adding 0.5 rounds.
        let sum = self.offset(size, 0.5);
        let sum = self.reinterpret(sum, Type::Uint);
        let denormal = self.with_constant(IntSubtract, sum, 0.5f32.to_bits());
        let is_denormal = self.with_constant(Less, size, SMALLEST_NORMAL_HALF.to_bits());
        let magnitude = self.select(is_denormal, denormal, normal);

        let signed = self.reinterpret(a, Type::Uint);
        let upper = self.with_constant(UintShiftRight, signed, 16);
        let sign = self.with_constant(And, upper, HALF_SIGN);
        let half = self.or(magnitude, sign);
        let is_nan = self.is_nan(a);
        let nan = self.uint(HALF_NAN);
        self.select(is_nan, nan, half)
    }

    /// The half float in the low 16 bits of a `Uint`.
    #[allow(clippy::wrong_self_convention)]
    pub fn from_half(&mut self, half: Value) -> Value {
        let magnitude = self.with_constant(And, half, HALF_SIGN - 1);
        let moved = self.with_constant(ShiftLeft, magnitude, DROPPED_BITS);
        let normal = self.with_constant(IntAdd, moved, HALF_BIAS);
        let special = self.with_constant(Or, moved, f32::INFINITY.to_bits());
        let steps = self.apply(ToFloat, &[magnitude]);
        let denormal = self.scale(steps, SMALLEST_NORMAL_HALF / 1024.0);
        let denormal = self.reinterpret(denormal, Type::Uint);
        let is_finite = self.with_constant(IntLess, magnitude, HALF_INFINITY);
        let is_denormal = self.with_constant(IntLess, magnitude, 1024);
        let finite = self.select(is_denormal, denormal, normal);
        let size = self.select(is_finite, finite, special);

        let sign = self.with_constant(And, half, HALF_SIGN);
        let sign = self.with_constant(ShiftLeft, sign, 16);
        let bits = self.or(size, sign);
        self.reinterpret(bits, Type::Float)
    }
}
