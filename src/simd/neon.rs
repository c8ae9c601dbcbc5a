//! NEON, which every aarch64 processor has.

use std::arch::aarch64::*;

use bytemuck::{Pod, Zeroable, cast};

use super::isa::{Register, from_intrinsics, with_intrinsics};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Neon(int32x4_t);

impl Register for Neon {
    from_intrinsics! {
        and(other) = vandq_s32;
        or(other) = vorrq_s32;
        xor(other) = veorq_s32;
        and_not(other) = vbicq_s32;
        add_f32(other) = vaddq_f32;
        sub_f32(other) = vsubq_f32;
        mul_f32(other) = vmulq_f32;
        div_f32(other) = vdivq_f32;
        lt_f32(other) = vcltq_f32;
        le_f32(other) = vcleq_f32;
        eq_f32(other) = vceqq_f32;
        add_i32(other) = vaddq_s32;
        sub_i32(other) = vsubq_s32;
        mul_i32(other) = vmulq_s32;
        min_i32(other) = vminq_s32;
        max_i32(other) = vmaxq_s32;
        eq_i32(other) = vceqq_s32;
        gt_i32(other) = vcgtq_s32;
        add_i16(other) = vaddq_s16;
        sub_i16(other) = vsubq_s16;
        saturating_add_i16(other) = vqaddq_s16;
        saturating_sub_i16(other) = vqsubq_s16;
        mul_i16(other) = vmulq_s16;
        mul_q15(other) = vqrdmulhq_s16;
        min_i16(other) = vminq_s16;
        max_i16(other) = vmaxq_s16;
        zip_low_i16(other) = vzip1q_s16;
        zip_high_i16(other) = vzip2q_s16;
        zip_low_i32(other) = vzip1q_s32;
        zip_high_i32(other) = vzip2q_s32;
        unzip_even_i32(other) = vuzp1q_s32;
        unzip_odd_i32(other) = vuzp2q_s32;
        sqrt_f32 = vsqrtq_f32;
        floor_f32 = vrndmq_f32;
        i32_to_f32 = vcvtq_f32_s32;
    }

    with_intrinsics! {
        fn splat(bits: i32) -> Self { Self(vdupq_n_s32(bits)) }
        fn shl_i32(self, count: i32) -> Self { Self(vshlq_s32(self.0, vdupq_n_s32(count))) }
        fn shr_u32(self, count: i32) -> Self { cast(vshlq_u32(cast(self), vdupq_n_s32(-count))) }
        fn shr_i32(self, count: i32) -> Self { Self(vshlq_s32(self.0, vdupq_n_s32(-count))) }
        fn shl_i16(self, count: i32) -> Self { cast(vshlq_u16(cast(self), vdupq_n_s16(count as i16))) }
        fn shr_u16(self, count: i32) -> Self { cast(vshlq_u16(cast(self), vdupq_n_s16(-count as i16))) }
        fn sign_bits(self) -> u32 { vaddvq_s32(self.shr_i32(31).and(cast([1i32, 2, 4, 8])).0) as u32 }
        fn narrow_i32(self, other: Self) -> Self { cast(vqmovn_high_s32(vqmovn_s32(self.0), other.0)) }
        fn dot_i16(self, other: Self) -> Self {
            let (a, b): (int16x8_t, int16x8_t) = (cast(self), cast(other));
            Self(vpaddq_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b)), vmull_high_s16(a, b)))
        }
        fn round_to_i32(self) -> Self {
            // NEON saturates upwards and makes zero of NaN, where x86 gives `i32::MIN` for both.
            let in_range = self.lt_f32(Self::splat(2_147_483_648f32.to_bits() as i32));
            in_range.select(Self(vcvtnq_s32_f32(cast(self))), Self::splat(i32::MIN))
        }
    }

    // NEON's own minimum and maximum treat NaN and the sign of zero otherwise than x86.
    #[inline(always)]
    fn min_f32(self, other: Self) -> Self {
        self.lt_f32(other).select(self, other)
    }

    #[inline(always)]
    fn max_f32(self, other: Self) -> Self {
        other.lt_f32(self).select(self, other)
    }
}
