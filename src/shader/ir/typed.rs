//! Operations whose instruction depends on the type of their operands, and conversions between the types.

use super::Arithmetic::{self, *};
use super::{Builder, Op, Scalar, Value};

impl Builder {
    #[inline]
    pub fn type_of(&self, value: Value) -> Scalar {
        self.instruction(value).ty
    }

    /// Applies the operation for floats, for signed integers or for unsigned ones.
    fn by_type(&mut self, [float, int, uint]: [Arithmetic; 3], a: Value, b: Value) -> Value {
        let op = match self.type_of(a) {
            Scalar::Float => float,
            Scalar::Int | Scalar::Bool => int,
            Scalar::Uint => uint,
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

    pub fn not_equal(&mut self, a: Value, b: Value) -> Value {
        let is_same = self.equal(a, b);
        self.not(is_same)
    }

    pub fn quotient(&mut self, a: Value, b: Value) -> Value {
        self.by_type([Divide, IntDivide, UintDivide], a, b)
    }

    /// Of integers. It has the sign of `a`, and is `a` if `b` is zero.
    pub fn remainder(&mut self, a: Value, b: Value) -> Value {
        if let Some(divisor) = self.as_constant(b).filter(|b| b.is_power_of_two() && self.type_of(a) == Scalar::Uint) {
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
        if self.type_of(a) == Scalar::Float {
            return self.apply(Negate, &[a]);
        }
        let zero = self.constant(self.type_of(a), 0);
        self.apply(IntSubtract, &[zero, a])
    }

    pub fn abs(&mut self, a: Value) -> Value {
        if self.type_of(a) == Scalar::Float {
            return self.apply(Abs, &[a]);
        }
        let opposite = self.negate(a);
        self.apply(IntMax, &[a, opposite])
    }

    pub fn sign(&mut self, a: Value) -> Value {
        if self.type_of(a) != Scalar::Float {
            let raised = self.with_constant(IntMax, a, -1i32 as u32);
            return self.with_constant(IntMin, raised, 1);
        }
        let [positive, negative] = [self.is_positive(a), self.is_negative(a)].map(|is| self.convert(is, Scalar::Float));
        self.sub(positive, negative)
    }

    /// The constant has the type of `a`.
    pub(super) fn with_constant(&mut self, op: Arithmetic, a: Value, bits: u32) -> Value {
        let constant = self.constant(self.type_of(a), bits);
        self.apply(op, &[a, constant])
    }

    /// As GLSL's constructors convert.
    pub fn convert(&mut self, a: Value, to: Scalar) -> Value {
        match (self.type_of(a), to) {
            (from, to) if from == to => a,
            (Scalar::Bool, _) => {
                let one = self.constant(to, if to == Scalar::Float { 1f32.to_bits() } else { 1 });
                let zero = self.constant(to, 0);
                self.select(a, one, zero)
            }
            (from, Scalar::Bool) => {
                let zero = self.constant(from, 0);
                self.not_equal(a, zero)
            }
            (Scalar::Int, Scalar::Float) => self.apply(ToFloat, &[a]),
            (Scalar::Uint, Scalar::Float) => self.apply(UintToFloat, &[a]),
            (Scalar::Float, Scalar::Int) => self.apply(ToInt, &[a]),
            (Scalar::Float, Scalar::Uint) => self.apply(ToUint, &[a]),
            _ => self.reinterpret(a, to),
        }
    }

    /// The same bits as another type. Neither is `Bool`.
    pub fn reinterpret(&mut self, a: Value, to: Scalar) -> Value {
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
}
