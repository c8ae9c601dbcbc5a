//! AVX2. Only `dispatch` and `vectorize` name this type, after checking the processor.

use std::arch::asm;
#[cfg(target_arch = "x86")]
use std::arch::x86::*;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

use bytemuck::{Pod, Zeroable, cast};

use super::isa::{Isa, Register, from_intrinsics, with_intrinsics};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Avx2(__m256i);

// These two are in assembly, because the optimiser merges the intrinsics with their neighbours into slower sequences.

#[inline]
#[target_feature(enable = "avx2")]
fn shuffle(bytes: __m256i, order: __m256i) -> __m256i {
    let result;
    // SAFETY: the instruction only computes.
    unsafe {
        asm!("vpshufb {}, {}, {}", lateout(ymm_reg) result, in(ymm_reg) bytes, in(ymm_reg) order,
            options(pure, nomem, nostack, preserves_flags));
    }
    result
}

#[inline]
#[target_feature(enable = "avx2")]
fn blend<const FROM_SECOND: u8>(first: __m256i, second: __m256i) -> __m256i {
    let result;
    // SAFETY: the instruction only computes.
    unsafe {
        asm!("vpblendd {}, {}, {}, {}", lateout(ymm_reg) result, in(ymm_reg) first, in(ymm_reg) second,
            const FROM_SECOND, options(pure, nomem, nostack, preserves_flags));
    }
    result
}

/// In assembly, or the optimiser turns a selection between a load and its store into a masked store. On AMD's processors
/// that is slow: it was the largest cost of shaders with local arrays.
#[inline]
#[target_feature(enable = "avx2")]
fn select(mask: __m256i, if_set: __m256i, if_clear: __m256i) -> __m256i {
    let result;
    // SAFETY: the instruction only computes.
    unsafe {
        asm!("vblendvps {}, {}, {}, {}", lateout(ymm_reg) result, in(ymm_reg) if_clear, in(ymm_reg) if_set,
            in(ymm_reg) mask, options(pure, nomem, nostack, preserves_flags));
    }
    result
}

impl Avx2 {
    #[inline(always)]
    fn shuffle_bytes(self, order: [u8; 16]) -> Self {
        // SAFETY: this type is used only where the processor has AVX2.
        Self(unsafe { shuffle(self.0, cast([order, order])) })
    }
}

impl Register for Avx2 {
    from_intrinsics! {
        and(other) = _mm256_and_si256;
        or(other) = _mm256_or_si256;
        xor(other) = _mm256_xor_si256;
        add_f32(other) = _mm256_add_ps;
        sub_f32(other) = _mm256_sub_ps;
        mul_f32(other) = _mm256_mul_ps;
        div_f32(other) = _mm256_div_ps;
        min_f32(other) = _mm256_min_ps;
        max_f32(other) = _mm256_max_ps;
        lt_f32(other) = _mm256_cmp_ps::<_CMP_LT_OQ>;
        le_f32(other) = _mm256_cmp_ps::<_CMP_LE_OQ>;
        eq_f32(other) = _mm256_cmp_ps::<_CMP_EQ_OQ>;
        add_i32(other) = _mm256_add_epi32;
        sub_i32(other) = _mm256_sub_epi32;
        mul_i32(other) = _mm256_mullo_epi32;
        min_i32(other) = _mm256_min_epi32;
        max_i32(other) = _mm256_max_epi32;
        eq_i32(other) = _mm256_cmpeq_epi32;
        gt_i32(other) = _mm256_cmpgt_epi32;
        add_i16(other) = _mm256_add_epi16;
        sub_i16(other) = _mm256_sub_epi16;
        saturating_add_i16(other) = _mm256_adds_epi16;
        saturating_sub_i16(other) = _mm256_subs_epi16;
        mul_i16(other) = _mm256_mullo_epi16;
        mul_q15(other) = _mm256_mulhrs_epi16;
        min_i16(other) = _mm256_min_epi16;
        max_i16(other) = _mm256_max_epi16;
        dot_i16(other) = _mm256_madd_epi16;
        narrow_i32(other) = _mm256_packs_epi32;
        zip_low_i16(other) = _mm256_unpacklo_epi16;
        zip_high_i16(other) = _mm256_unpackhi_epi16;
        zip_low_i32(other) = _mm256_unpacklo_epi32;
        zip_high_i32(other) = _mm256_unpackhi_epi32;
        unzip_even_i32(other) = _mm256_shuffle_ps::<0b10_00_10_00>;
        unzip_odd_i32(other) = _mm256_shuffle_ps::<0b11_01_11_01>;
        sqrt_f32 = _mm256_sqrt_ps;
        floor_f32 = _mm256_floor_ps;
        round_to_i32 = _mm256_cvtps_epi32;
        i32_to_f32 = _mm256_cvtepi32_ps;
    }

    with_intrinsics! {
        fn and_not(self, other: Self) -> Self { Self(_mm256_andnot_si256(other.0, self.0)) }
        fn splat(bits: i32) -> Self { Self(_mm256_set1_epi32(bits)) }
        fn shl_i32(self, count: i32) -> Self { Self(_mm256_sll_epi32(self.0, _mm_cvtsi32_si128(count))) }
        fn shr_u32(self, count: i32) -> Self { Self(_mm256_srl_epi32(self.0, _mm_cvtsi32_si128(count))) }
        fn shr_i32(self, count: i32) -> Self { Self(_mm256_sra_epi32(self.0, _mm_cvtsi32_si128(count))) }
        fn shl_i16(self, count: i32) -> Self { Self(_mm256_sll_epi16(self.0, _mm_cvtsi32_si128(count))) }
        fn shr_u16(self, count: i32) -> Self { Self(_mm256_srl_epi16(self.0, _mm_cvtsi32_si128(count))) }
        fn sign_bits(self) -> u32 { _mm256_movemask_ps(cast(self)) as u32 }
        fn select(self, if_set: Self, if_clear: Self) -> Self {
            Self(select(self.0, if_set.0, if_clear.0))
        }
        fn mix_texel_pairs(pairs: [Self; 2], weight: Self) -> [Self; 2] {
            // Puts each byte of a left texel beside the same byte of its right one, even bytes first.
            let by_channel = [0, 4, 2, 6, 1, 5, 3, 7, 8, 12, 10, 14, 9, 13, 11, 15];
            let first = pairs[0].shuffle_bytes(by_channel);
            let second = pairs[1].shuffle_bytes(by_channel);
            // From w in every byte to w - 128 and -w: flip the top bit of one, negate the other.
            let weights = weight.shuffle_bytes([0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12]);
            let weights = _mm256_add_epi8(weights.xor(Self::splat(!0x00ff_00ff)).0, _mm256_set1_epi16(0x0180));
            [
                Self(_mm256_maddubs_epi16(first.unzip_even_i32(second).0, weights)),
                Self(_mm256_maddubs_epi16(first.unzip_odd_i32(second).0, weights)),
            ]
        }
    }

    #[inline(always)]
    fn spread_low_i16(self) -> Self {
        self.shuffle_bytes([0, 1, 0, 1, 4, 5, 4, 5, 8, 9, 8, 9, 12, 13, 12, 13])
    }

    #[inline(always)]
    fn spread_high_i16(self) -> Self {
        self.shuffle_bytes([2, 3, 2, 3, 6, 7, 6, 7, 10, 11, 10, 11, 14, 15, 14, 15])
    }

    #[inline(always)]
    fn spread_low_u8(self) -> Self {
        self.shuffle_bytes([0, 0, 2, 2, 4, 4, 6, 6, 8, 8, 10, 10, 12, 12, 14, 14])
    }

    #[inline(always)]
    fn spread_high_u8(self) -> Self {
        self.shuffle_bytes([1, 1, 3, 3, 5, 5, 7, 7, 9, 9, 11, 11, 13, 13, 15, 15])
    }
}

impl Isa for Avx2 {
    const IS_AVX2: bool = true;

    with_intrinsics! {
        fn from_halves(low: [i32; 4], high: [i32; 4]) -> Self { Self(_mm256_set_m128i(cast(high), cast(low))) }
        fn to_halves(self) -> [[i32; 4]; 2] {
            [cast(_mm256_castsi256_si128(self.0)), cast(_mm256_extracti128_si256::<1>(self.0))]
        }
        fn low_shorts(self) -> [u16; 8] {
            let packed = self.shuffle_bytes([0, 1, 4, 5, 8, 9, 12, 13, 0, 1, 4, 5, 8, 9, 12, 13]);
            cast(_mm256_castsi256_si128(_mm256_permute4x64_epi64::<0b10_00>(packed.0)))
        }
        fn from_f16(halves: [u16; 8]) -> Self { cast(_mm256_cvtph_ps(cast(halves))) }
        fn f32_to_f16(self) -> Self {
            Self(_mm256_cvtepu16_epi32(_mm256_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(cast(self))))
        }
        fn from_quarters(quarters: [i64; 4]) -> Self {
            // Loads can broadcast for free, and more units blend than shuffle.
            let low = blend::<0x0c>(_mm256_set1_epi64x(quarters[0]), _mm256_set1_epi64x(quarters[1]));
            let high = blend::<0xc0>(_mm256_set1_epi64x(quarters[2]), _mm256_set1_epi64x(quarters[3]));
            Self(blend::<0xf0>(low, high))
        }
    }

    #[inline(always)]
    fn f16_to_f32(self) -> Self {
        Self::from_f16(self.low_shorts())
    }

    #[inline(always)]
    fn low_bytes(self) -> [u8; 8] {
        let [low, high] = self.shuffle_bytes([0, 4, 8, 12, 0, 4, 8, 12, 0, 4, 8, 12, 0, 4, 8, 12]).to_halves();
        cast([low[0], high[0]])
    }
}
