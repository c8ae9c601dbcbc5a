//! Half floats, for `packHalf2x16` and its inverse. They are built from integer operations, which every target has.

use super::Arithmetic::*;
use super::{Builder, Scalar, Value};

/// The bits of a float's exponent, as a half and as a float have them, differ by this.
const HALF_BIAS: u32 = (127 - 15) << 23;
/// The bits of mantissa that a half lacks.
const DROPPED_BITS: u32 = 13;
const HALF_SIGN: u32 = 0x8000;
const HALF_INFINITY: u32 = 0x7c00;
const HALF_NAN: u32 = 0x7e00;
const SMALLEST_NORMAL_HALF: f32 = 1.0 / (1 << 14) as f32;

impl Builder {
    /// The nearest half float, in the low 16 bits of a `Uint`. Ties go to even.
    pub fn to_half(&mut self, a: Value) -> Value {
        let size = self.apply(Abs, &[a]);
        let bits = self.reinterpret(size, Scalar::Uint);
        // Just under half a unit, and the last bit that is kept, make the carry of rounding to even.
        let kept = self.with_constant(UintShiftRight, bits, DROPPED_BITS);
        let is_odd = self.with_constant(And, kept, 1);
        let rebiased = self.with_constant(IntSubtract, bits, HALF_BIAS - ((1 << (DROPPED_BITS - 1)) - 1));
        let rounded = self.apply(IntAdd, &[rebiased, is_odd]);
        let unlimited = self.with_constant(UintShiftRight, rounded, DROPPED_BITS);
        let normal = self.with_constant(UintMin, unlimited, HALF_INFINITY);
        // The last bit of a float near 0.5 is worth as much as that of a denormal half, so adding 0.5 rounds.
        let sum = self.offset(size, 0.5);
        let sum = self.reinterpret(sum, Scalar::Uint);
        let denormal = self.with_constant(IntSubtract, sum, 0.5f32.to_bits());
        let is_denormal = self.with_constant(Less, size, SMALLEST_NORMAL_HALF.to_bits());
        let magnitude = self.select(is_denormal, denormal, normal);

        let signed = self.reinterpret(a, Scalar::Uint);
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
        let denormal = self.reinterpret(denormal, Scalar::Uint);
        let is_finite = self.with_constant(IntLess, magnitude, HALF_INFINITY);
        let is_denormal = self.with_constant(IntLess, magnitude, 1024);
        let finite = self.select(is_denormal, denormal, normal);
        let size = self.select(is_finite, finite, special);

        let sign = self.with_constant(And, half, HALF_SIGN);
        let sign = self.with_constant(ShiftLeft, sign, 16);
        let bits = self.or(size, sign);
        self.reinterpret(bits, Scalar::Float)
    }
}
