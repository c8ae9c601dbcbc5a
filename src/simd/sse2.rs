//! SSE2, which Rust assumes of every x86 processor.

#[cfg(target_arch = "x86")]
use std::arch::x86::*;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

use bytemuck::{Pod, Zeroable, cast};

use super::isa::{Register, from_intrinsics, with_intrinsics};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Sse2(__m128i);

impl Register for Sse2 {
    from_intrinsics! {
        and(other) = _mm_and_si128;
        or(other) = _mm_or_si128;
        xor(other) = _mm_xor_si128;
        add_f32(other) = _mm_add_ps;
        sub_f32(other) = _mm_sub_ps;
        mul_f32(other) = _mm_mul_ps;
        div_f32(other) = _mm_div_ps;
        min_f32(other) = _mm_min_ps;
        max_f32(other) = _mm_max_ps;
        lt_f32(other) = _mm_cmplt_ps;
        le_f32(other) = _mm_cmple_ps;
        eq_f32(other) = _mm_cmpeq_ps;
        add_i32(other) = _mm_add_epi32;
        sub_i32(other) = _mm_sub_epi32;
        eq_i32(other) = _mm_cmpeq_epi32;
        gt_i32(other) = _mm_cmpgt_epi32;
        add_i16(other) = _mm_add_epi16;
        sub_i16(other) = _mm_sub_epi16;
        saturating_add_i16(other) = _mm_adds_epi16;
        saturating_sub_i16(other) = _mm_subs_epi16;
        mul_i16(other) = _mm_mullo_epi16;
        min_i16(other) = _mm_min_epi16;
        max_i16(other) = _mm_max_epi16;
        dot_i16(other) = _mm_madd_epi16;
        narrow_i32(other) = _mm_packs_epi32;
        zip_low_i16(other) = _mm_unpacklo_epi16;
        zip_high_i16(other) = _mm_unpackhi_epi16;
        zip_low_i32(other) = _mm_unpacklo_epi32;
        zip_high_i32(other) = _mm_unpackhi_epi32;
        unzip_even_i32(other) = _mm_shuffle_ps::<0b10_00_10_00>;
        unzip_odd_i32(other) = _mm_shuffle_ps::<0b11_01_11_01>;
        sqrt_f32 = _mm_sqrt_ps;
        round_to_i32 = _mm_cvtps_epi32;
        i32_to_f32 = _mm_cvtepi32_ps;
    }

    with_intrinsics! {
        fn and_not(self, other: Self) -> Self { Self(_mm_andnot_si128(other.0, self.0)) }
        fn splat(bits: i32) -> Self { Self(_mm_set1_epi32(bits)) }
        fn shl_i32(self, count: i32) -> Self { Self(_mm_sll_epi32(self.0, _mm_cvtsi32_si128(count))) }
        fn shr_u32(self, count: i32) -> Self { Self(_mm_srl_epi32(self.0, _mm_cvtsi32_si128(count))) }
        fn shr_i32(self, count: i32) -> Self { Self(_mm_sra_epi32(self.0, _mm_cvtsi32_si128(count))) }
        fn shl_i16(self, count: i32) -> Self { Self(_mm_sll_epi16(self.0, _mm_cvtsi32_si128(count))) }
        fn shr_u16(self, count: i32) -> Self { Self(_mm_srl_epi16(self.0, _mm_cvtsi32_si128(count))) }
        fn sign_bits(self) -> u32 { _mm_movemask_ps(cast(self)) as u32 }
        fn mul_i32(self, other: Self) -> Self {
            // SSE2 multiplies only the even lanes, to 64 bits.
            let even = Self(_mm_mul_epu32(self.0, other.0));
            let odd = Self(_mm_mul_epu32(_mm_srli_epi64::<32>(self.0), _mm_srli_epi64::<32>(other.0)));
            Self(_mm_shuffle_epi32::<0b11_01_10_00>(even.unzip_even_i32(odd).0))
        }
        fn mul_q15(self, other: Self) -> Self {
            // Twice the high half, plus the top two bits of the low half, halved and rounded up.
            let high = Self(_mm_mulhi_epi16(self.0, other.0));
            let rounded_low = Self(_mm_avg_epu16(self.mul_i16(other).shr_u16(14).0, _mm_setzero_si128()));
            high.add_i16(high).add_i16(rounded_low)
        }
    }

    #[inline(always)]
    fn min_i32(self, other: Self) -> Self {
        self.gt_i32(other).select(other, self)
    }

    #[inline(always)]
    fn max_i32(self, other: Self) -> Self {
        self.gt_i32(other).select(self, other)
    }
}
