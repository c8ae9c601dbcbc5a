//! Decodes sRGB texels in 16-bit lanes, before they are mixed.

use patina_simd::{I16x16, I32x8, Isa, TexelPairs};

use crate::color::{Narrow, Shade};

/// A minimax fit in 128 times the code, highest power first. It gives -32640 times the linear value, within a quarter
/// of a code and exactly at both ends.
const CURVE: [i16; 5] = [3229, -16230, -19070, -823, -37];
/// The same form of polynomial for alpha, which is linear.
const LINE: [i16; 5] = [0, 0, 0, i16::MIN, 0];
/// Up to this code the curve is straight, with this slope out of 32768.
const LAST_STRAIGHT: i16 = 10 << 7;
const SLOPE: i16 = 2536;

/// `HAS_ALPHA` says that the high half of each word is alpha.
#[inline(always)]
fn decode_pairs<S: Isa, const HAS_ALPHA: bool>(codes: I16x16<S>) -> I16x16<S> {
    #[inline(always)]
    fn splat<S: Isa, const HAS_ALPHA: bool>(color: i16, alpha: i16) -> I16x16<S> {
        I32x8::splat(bytemuck::cast([color, if HAS_ALPHA { alpha } else { color }])).as_i16()
    }
    let curved = codes.max(splat::<S, HAS_ALPHA>(LAST_STRAIGHT, 0));
    let mut sum = splat::<S, HAS_ALPHA>(CURVE[0], LINE[0]);
    for power in 1..CURVE.len() {
        sum = sum.mul_q15(curved) + splat::<S, HAS_ALPHA>(CURVE[power], LINE[power]);
    }
    sum + (curved - codes).mul_q15(I16x16::splat(SLOPE))
}

/// In the form that the filters of bytes give.
#[inline(always)]
pub(super) fn decode<S: Isa>(texels: I32x8<S>) -> Narrow<S> {
    let even_bytes = 0x00ff_00ff;
    let blue_red = (texels & even_bytes).as_i16().shl_bits(7);
    let green_alpha = (texels & !even_bytes).as_i16().shr_unsigned(1);
    Narrow([decode_pairs::<S, false>(blue_red), decode_pairs::<S, true>(green_alpha)])
}

/// `weight` is that of the right texel, below 128.
#[inline(always)]
pub(super) fn mix<S: Isa>(pairs: TexelPairs<S>, weight: I32x8<S>) -> Narrow<S> {
    let [left, right] = pairs.split();
    decode(left).lerp(decode(right), Narrow([(weight << 8).as_i16().spread_low(); 2]))
}
