//! Floats with five bits of exponent: halves, and the unsigned ones of 11 and 10 bits.
//!
//! Built from basic operations, these give the bits of x86's F16C instructions on every processor.

use super::isa::Register;

/// The difference between the exponent biases of 127 and 15, in a float's exponent field.
const REBIAS: i32 = (127 - 15) << 23;
const INFINITY: i32 = 0x7f80_0000;
const QUIET_NAN_BIT: i32 = 1 << 22;
/// 2^-14 as a float.
const LEAST_NORMAL: i32 = REBIAS + (1 << 23);

/// Takes the half in the low 16 bits of each lane.
#[inline(always)]
pub(super) fn widen<R: Register>(halves: R) -> R {
    let sign = halves.shl_i32(16).and(R::splat(i32::MIN));
    let magnitude = halves.and(R::splat(0x7fff));
    let normal = magnitude.shl_i32(13).add_i32(R::splat(REBIAS));
    // A denormal is the normal number with the same mantissa, less the leading one that it lacks.
    let denormal = normal.add_i32(R::splat(1 << 23)).sub_f32(R::splat(LEAST_NORMAL));
    let finite = R::splat(0x0400).gt_i32(magnitude).select(denormal, normal);
    let is_special = magnitude.gt_i32(R::splat(0x7bff));
    let is_nan = magnitude.gt_i32(R::splat(0x7c00));
    finite.or(is_special.and(R::splat(INFINITY))).or(is_nan.and(R::splat(QUIET_NAN_BIT))).or(sign)
}

/// Rounds magnitudes to `mantissa` bits, with ties to even. What is too large becomes infinite.
#[inline(always)]
pub(super) fn narrow_magnitude<R: Register>(floats: R, mantissa: i32) -> R {
    let dropped = 23 - mantissa;
    let magnitude = floats.and(R::splat(i32::MAX));
    let is_odd = magnitude.shr_u32(dropped).and(R::splat(1));
    let just_under_half = (1 << (dropped - 1)) - 1;
    let normal = magnitude.add_i32(R::splat(just_under_half - REBIAS)).add_i32(is_odd).shr_u32(dropped);
    // The last bit of this number is worth the least denormal, so adding to it does the rounding.
    let anchor = R::splat(LEAST_NORMAL + (dropped << 23));
    let denormal = magnitude.add_f32(anchor).sub_i32(anchor);
    let infinity = R::splat(0x1f << mantissa);
    let number = R::splat(LEAST_NORMAL).gt_i32(magnitude).select(denormal, normal.min_i32(infinity));
    let payload = magnitude.or(R::splat(QUIET_NAN_BIT)).and(R::splat(0x007f_ffff)).shr_u32(dropped);
    magnitude.gt_i32(R::splat(INFINITY)).select(infinity.or(payload), number)
}

/// Leaves the half in the low 16 bits of each lane, and zeros above.
#[inline(always)]
pub(super) fn narrow<R: Register>(floats: R) -> R {
    narrow_magnitude(floats, 10).or(floats.shr_u32(16).and(R::splat(0x8000)))
}
