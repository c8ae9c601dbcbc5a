//! The sRGB curve, for eight values at a time (3.3 §3.9.17 and §4.1.8).
//!
//! The polynomials are minimax fits, highest power first. The tests hold them to the curve.

use once_cell::sync::Lazy;
use patina_simd::{F32x8, I32x8, Isa};

/// The slope of the straight part near black, from linear to encoded.
const SLOPE: f32 = 12.92;

#[inline(always)]
fn polynomial<S: Isa, const N: usize>(coefficients: [f32; N], x: F32x8<S>) -> F32x8<S> {
    let mut sum = F32x8::splat(coefficients[0]);
    for &coefficient in &coefficients[1..] {
        sum = sum * x + coefficient;
    }
    sum
}

static LINEAR: Lazy<[f32; 256]> = Lazy::new(|| {
    std::array::from_fn(|code| match code as f32 / 255.0 {
        encoded if encoded <= 0.04045 => encoded / SLOPE,
        encoded => libm::powf((encoded + 0.055) / 1.055, 2.4),
    })
});

/// The linear value of the code in the low byte of each lane.
#[inline(always)]
pub fn decode<S: Isa>(codes: I32x8<S>) -> F32x8<S> {
    // SAFETY: the table has an entry for every byte.
    F32x8::from_bits(unsafe { I32x8::gather(LINEAR.as_ptr(), &(codes & 0xff).to_array()) })
}

/// As `decode`, within 0.0001 and 0.2%, and exact for black and white. It loads nothing, so filters use it.
#[inline(always)]
pub fn decode_roughly<S: Isa>(codes: I32x8<S>) -> F32x8<S> {
    const LAST_STRAIGHT_CODE: i32 = 10;
    const CURVE: [f32; 6] =
        [7.162_082_3e-14, -6.745_754_6e-11, 3.922_068_7e-8, 8.067_786e-6, 1.259_862_8e-4, 9.383_848e-4];
    let codes = codes & 0xff;
    let straight = codes.to_f32() * (1.0 / 255.0 / SLOPE);
    straight.replace(codes.greater(I32x8::splat(LAST_STRAIGHT_CODE)), polynomial(CURVE, codes.to_f32()))
}

/// The nearest code, unless two are equally near within a thousandth of a step.
#[inline(always)]
pub fn encode<S: Isa>(linear: F32x8<S>) -> I32x8<S> {
    // In the fourth root, the curve is nearly a parabola.
    const CURVE: [f32; 7] = [17.393_291, -81.197_36, 167.585_43, -217.506_41, 348.310_97, 35.598_78, -15.184_36];
    let linear = linear.saturate();
    let curved = polynomial(CURVE, linear.sqrt().sqrt());
    curved.replace(linear.less(F32x8::splat(0.003_130_8)), linear * (SLOPE * 255.0)).round()
}
