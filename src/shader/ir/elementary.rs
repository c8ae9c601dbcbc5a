//! The operations that take more than a few primitives. The polynomials are minimax fits over the stated ranges.

use std::f32::consts::{FRAC_1_PI, FRAC_1_SQRT_2};

use super::word::Word;

const SIGN: i32 = i32::MIN;
/// From here on, floats have no fraction.
const FIRST_WHOLE: f32 = (1 << 23) as f32;
/// Adding this rounds a number below 2²² to a whole one, which is then in the low bits of the sum.
const ROUNDER: f32 = 1.5 * FIRST_WHOLE;
const TWO_TO_THE_31: f32 = (1u32 << 31) as f32;

#[inline(always)]
pub fn abs<W: Word>(a: W) -> W {
    a.and(!SIGN)
}

#[inline(always)]
pub fn truncate<W: Word>(a: W) -> W {
    abs(a).floor().or(a.and(SIGN))
}

#[inline(always)]
pub fn round_even<W: Word>(a: W) -> W {
    let size = abs(a);
    let rounded = size.add(FIRST_WHOLE).sub(FIRST_WHOLE).or(a.and(SIGN));
    size.is_less(FIRST_WHOLE).select(rounded, a)
}

/// By Horner's rule. The constant term comes first.
#[inline(always)]
fn polynomial<W: Word, const N: usize>(x: W, coefficients: [f32; N]) -> W {
    let mut sum = x.constant(coefficients[N - 1].to_bits());
    for power in (0..N - 1).rev() {
        sum = x.mul(sum).add(coefficients[power]);
    }
    sum
}

/// Exact for whole powers. Zero below -126.5 and for NaN, and infinite above 127.5.
#[inline(always)]
pub fn exp2<W: Word>(power: W) -> W {
    /// 2ˣ for |x| ≤ ½, with a relative error of 1e-7.
    #[allow(clippy::approx_constant)]
    const SERIES: [f32; 6] = [1.0, 0.693_147, 0.240_222_42, 5.550_733_6e-2, 9.671_518e-3, 1.326_474_2e-3];
    // With the bias of the exponent added too, the low bits of the sum are the exponent field of the result.
    const BIASED_ROUNDER: f32 = ROUNDER + 127.0;
    let power = power.greater(-127.0).lesser(128.0);
    let sum = power.add(BIASED_ROUNDER);
    let fraction = power.sub(sum.sub(BIASED_ROUNDER));
    polynomial(fraction, SERIES).mul(sum.shift_left_by(23))
}

/// Of a positive number. Exact for powers of two, and about -127 for zero.
#[inline(always)]
fn finite_log2<W: Word>(a: W) -> W {
    /// log₂((1 + r) / (1 - r)) / r in powers of r², for |r| < 0.172, with a relative error of 1.2e-7.
    const SERIES: [f32; 3] = [2.885_390_5, 0.961_588_26, 0.595_784_07];
    // Splits into a power of two and a mantissa within [√½, √2).
    let exponent = a.int_sub(FRAC_1_SQRT_2).shift_right_by(23);
    let mantissa = a.int_sub(exponent.shift_left_by(23));
    let ratio = mantissa.sub(1.0).div(mantissa.add(1.0));
    ratio.mul(polynomial(ratio.mul(ratio), SERIES)).add(exponent.int_to_float())
}

/// Of the magnitude. Infinity and NaN stay what they are.
#[inline(always)]
pub fn log2<W: Word>(a: W) -> W {
    let size = abs(a);
    let logarithm = size.is_less(f32::INFINITY).select(finite_log2(size), size);
    a.is_equal(0.0).select(f32::NEG_INFINITY, logarithm)
}

/// One if the exponent is zero, and otherwise zero if the base is not positive.
#[inline(always)]
pub fn power<W: Word>(base: W, exponent: W) -> W {
    let is_defined = base.constant(0).is_less(base).or(exponent.is_equal(0.0));
    exp2(finite_log2(base).mul(exponent)).and(is_defined)
}

/// The angle less the nearest multiple of π, and a sign bit that is set if that multiple is odd.
#[inline(always)]
fn reduce_angle<W: Word>(angle: W) -> (W, W) {
    // The first part of π has so few bits that its product is exact.
    const PI_PARTS: [f32; 2] = [3.140_625, 9.676_536e-4];
    let sum = angle.mul(FRAC_1_PI).add(ROUNDER);
    let half_turns = sum.sub(ROUNDER);
    (angle.sub(half_turns.mul(PI_PARTS[0])).sub(half_turns.mul(PI_PARTS[1])), sum.shift_left_by(31))
}

/// Huge angles, which hash functions like, reduce badly. Their results must still be in range.
#[inline(always)]
fn within_one<W: Word>(a: W) -> W {
    a.greater(-1.0).lesser(1.0)
}

#[inline(always)]
pub fn sine<W: Word>(angle: W) -> W {
    /// sin(x) / x in powers of x², for |x| ≤ π/2, with a relative error of 1e-8.
    const SERIES: [f32; 5] = [1.0, -0.166_666_6, 8.333_064e-3, -1.980_943_8e-4, 2.605_395_1e-6];
    let (x, sign) = reduce_angle(angle);
    within_one(polynomial(x.mul(x), SERIES).mul(x.xor(sign)))
}

#[inline(always)]
pub fn cosine<W: Word>(angle: W) -> W {
    /// cos(x) in powers of x², for |x| ≤ π/2, with an error of 6e-8.
    const SERIES: [f32; 5] = [1.0, -0.499_999_3, 4.166_397e-2, -1.385_576_1e-3, 2.319_036_5e-5];
    let (x, sign) = reduce_angle(angle);
    within_one(polynomial(x.mul(x), SERIES).xor(sign))
}

/// Both halves convert exactly, so only their sum rounds.
#[inline(always)]
pub fn uint_to_float<W: Word>(a: W) -> W {
    a.uint_shift_right_by(16).int_to_float().mul(65536.0).add(a.and(0xffff).int_to_float())
}

/// A negative number converts as it does to a signed integer.
#[inline(always)]
pub fn float_to_uint<W: Word>(a: W) -> W {
    let upper_half = a.sub(TWO_TO_THE_31).float_to_int().xor(SIGN);
    a.is_less(TWO_TO_THE_31).select(a.float_to_int(), upper_half)
}

#[inline(always)]
pub fn uint_is_less_or_equal<W: Word>(a: W, b: W) -> W {
    a.uint_min(b).int_is_equal(a)
}

/// Zero if the divisor is. No instruction set divides vectors of integers, so this closes in from below with floats.
#[inline(always)]
pub fn uint_quotient<W: Word>(dividend: W, divisor: W) -> W {
    // Four roundings add at most 2⁻²² to an estimate, so with this taken off it is never too high.
    const ALMOST_ONE: f32 = 1.0 - 1.0 / (1 << 21) as f32;
    let reciprocal = divisor.constant(ALMOST_ONE.to_bits()).div(uint_to_float(divisor));
    // Halving keeps both conversions within signed integers. The estimate falls short by less than 2¹².
    let rough = dividend.uint_shift_right_by(1).int_to_float().mul(reciprocal).float_to_int().shift_left_by(1);
    let rest = dividend.int_sub(rough.int_mul(divisor));
    // This one falls short by one at most.
    let fine = uint_to_float(rest).mul(reciprocal).float_to_int();
    let is_short = uint_is_less_or_equal(divisor, rest.int_sub(fine.int_mul(divisor)));
    divisor.int_is_equal(0).not_and(rough.int_add(fine).int_sub(is_short))
}

/// `mask` is all ones to negate, and zero to keep.
#[inline(always)]
fn negate_where<W: Word>(a: W, mask: W) -> W {
    a.xor(mask).int_sub(mask)
}

/// Towards zero.
#[inline(always)]
pub fn int_quotient<W: Word>(dividend: W, divisor: W) -> W {
    let signs = [dividend.shift_right_by(31), divisor.shift_right_by(31)];
    let size = uint_quotient(negate_where(dividend, signs[0]), negate_where(divisor, signs[1]));
    negate_where(size, signs[0].xor(signs[1]))
}
