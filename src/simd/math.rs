//! Elementary functions from basic operations alone, so that every processor gives the same bits.
//!
//! These serve fixed function and the samplers. Shaders have their own, which generated code must be able to repeat.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use super::{F32x8, Isa};

impl<S: Isa> F32x8<S> {
    /// The change from pixel to pixel in x and in y, within each square of four in a block of 4×2.
    #[inline(always)]
    pub fn square_differences(self) -> [Self; 2] {
        let [a, b, c, d, e, f, g, h] = self.to_array();
        let across = Self::from_array([b, b, d, d, f, f, h, h]) - Self::from_array([a, a, c, c, e, e, g, g]);
        [across, Self::from_array([e, f, g, h, e, f, g, h]) - Self::from_array([a, b, c, d, a, b, c, d])]
    }

    /// Two to the power of `self`, with a relative error under 3e-7. Zero below -126.5 and for NaN.
    #[inline(always)]
    pub fn exp2(self) -> Self {
        let power = self.clamp(-127.0, 128.0);
        let whole = power.round();
        // The Taylor series of e^x, for |x| ≤ ln(2) / 2.
        let x = (power - whole.to_f32()) * LN_2;
        let tail = ((x * (1.0 / 720.0) + 1.0 / 120.0) * x + 1.0 / 24.0) * x + 1.0 / 6.0;
        (((tail * x + 0.5) * x + 1.0) * x + 1.0) * Self::from_bits((whole + 127) << 23)
    }

    /// Like `exp2` up to a power of zero, with a relative error under 2e-4. Greater powers give one.
    #[inline(always)]
    pub fn rough_exp2(self) -> Self {
        let power = self.clamp(-126.0, 0.0);
        let whole = power.round();
        let x = power - whole.to_f32();
        // A cubic close to 2^x for |x| ≤ ½. Adding to the exponent field multiplies it by 2^whole.
        let fraction = (x * 0.055_008_93 + 0.242_210_97) * (x * x) + (x * 0.693_282_9 + 1.0);
        Self::from_bits(fraction.to_bits() + (whole << 23))
    }

    /// The logarithm to base two of the magnitude, with an error under 2e-7 near one. About -127 for zero.
    #[inline(always)]
    pub fn log2(self) -> Self {
        // Splits into a power of two and a mantissa within [√½, √2).
        let bits = self.abs().to_bits();
        let exponent = (bits - FRAC_1_SQRT_2.to_bits() as i32) >> 23;
        let mantissa = Self::from_bits(bits - (exponent << 23));
        // ln(m) = 2 atanh((m - 1) / (m + 1)).
        let ratio = (mantissa - 1.0) / (mantissa + 1.0);
        let square = ratio * ratio;
        let series = ((square * (1.0 / 7.0) + 1.0 / 5.0) * square + 1.0 / 3.0) * square + 1.0;
        exponent.to_f32() + ratio * series * (2.0 * LOG2_E)
    }

    /// The logarithm to base two of the magnitude: exact for powers of two, and otherwise within 0.008.
    #[inline(always)]
    pub fn rough_log2(self) -> Self {
        let fraction = Self::from_bits((self.to_bits() & 0x7f_ffff) | 1f32.to_bits() as i32) - 1.0;
        // Even a sum of squares can have a sign: the NaN that arithmetic makes is negative on x86 and positive on ARM.
        let exponent = (self.abs().to_bits() >> 23) - 127;
        // A parabola through (0, 0) and (1, 1), close to log₂(1 + fraction).
        exponent.to_f32() + fraction * (fraction * -0.3466 + 1.3466)
    }

    /// `self`, which is not negative, to the power of `exponent`. Zero to the power of zero is one.
    #[inline(always)]
    pub fn pow(self, exponent: Self) -> Self {
        let zero = Self::splat(0.0);
        (self.log2() * exponent).exp2().masked(zero.less(self) | exponent.equal(zero))
    }
}
