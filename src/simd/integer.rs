//! Eight 32-bit integers, which also serve as masks, and sixteen 16-bit ones.

use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Not, Shl, Shr, Sub};

use bytemuck::cast;

use super::float::{binary_methods, operators};
use super::{F32x8, Isa};

/// Arithmetic wraps. As a mask, each lane is 0 or -1.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct I32x8<S>(pub(super) S);

operators! {
    I32x8, i32: Add add add_i32; Sub sub sub_i32; Mul mul mul_i32; BitAnd bitand and; BitOr bitor or; BitXor bitxor xor;
}

impl<S: Isa> Not for I32x8<S> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ -1
    }
}

impl<S: Isa> Shl<i32> for I32x8<S> {
    type Output = Self;

    #[inline(always)]
    fn shl(self, count: i32) -> Self {
        I32x8(self.0.shl_i32(count))
    }
}

impl<S: Isa> Shr<i32> for I32x8<S> {
    type Output = Self;

    #[inline(always)]
    fn shr(self, count: i32) -> Self {
        I32x8(self.0.shr_i32(count))
    }
}

impl<S: Isa> I32x8<S> {
    binary_methods! {
        min -> I32x8 = min_i32;
        max -> I32x8 = max_i32;
        equal -> I32x8 = eq_i32;
        greater -> I32x8 = gt_i32;
        and_not -> I32x8 = and_not;
        /// A cheaper product, for lanes within [0, 32767].
        mul_small -> I32x8 = dot_i16;
    }

    #[inline(always)]
    pub fn splat(value: i32) -> Self {
        I32x8(S::splat(value))
    }

    #[inline(always)]
    pub fn from_array(values: [i32; 8]) -> Self {
        I32x8(cast(values))
    }

    #[inline(always)]
    pub fn to_array(self) -> [i32; 8] {
        cast(self.0)
    }

    #[inline(always)]
    pub fn from_halves(low: [i32; 4], high: [i32; 4]) -> Self {
        I32x8(S::from_halves(low, high))
    }

    #[inline(always)]
    pub fn to_halves(self) -> [[i32; 4]; 2] {
        self.0.to_halves()
    }

    #[inline(always)]
    pub fn to_f32(self) -> F32x8<S> {
        F32x8(self.0.i32_to_f32())
    }

    #[inline(always)]
    pub fn low_bytes(self) -> [u8; 8] {
        self.0.low_bytes()
    }

    #[inline(always)]
    pub fn low_shorts(self) -> [u16; 8] {
        self.0.low_shorts()
    }

    /// Takes the half float in the low 16 bits of each lane.
    #[inline(always)]
    pub fn f16_to_f32(self) -> F32x8<S> {
        F32x8(self.0.f16_to_f32())
    }

    /// In each half, the even lanes of `self` and then of `other`; and the same of the odd lanes.
    #[inline(always)]
    pub fn unzip(self, other: Self) -> [Self; 2] {
        [I32x8(self.0.unzip_even_i32(other.0)), I32x8(self.0.unzip_odd_i32(other.0))]
    }

    /// Undoes `unzip`.
    #[inline(always)]
    pub fn zip(self, other: Self) -> [Self; 2] {
        [I32x8(self.0.zip_low_i32(other.0)), I32x8(self.0.zip_high_i32(other.0))]
    }

    /// The same bits as sixteen lanes.
    #[inline(always)]
    pub fn as_i16(self) -> I16x16<S> {
        I16x16(self.0)
    }

    #[inline(always)]
    pub fn shr_unsigned(self, count: i32) -> Self {
        I32x8(self.0.shr_u32(count))
    }

    #[inline(always)]
    pub fn clamp(self, low: i32, high: i32) -> Self {
        self.max(Self::splat(low)).min(Self::splat(high))
    }

    /// `other` where `mask` is set, and `self` elsewhere.
    #[inline(always)]
    pub fn replace(self, mask: Self, other: Self) -> Self {
        I32x8(mask.0.select(other.0, self.0))
    }

    /// `other`'s bits where `mask` has bits, and `self`'s elsewhere.
    #[inline(always)]
    pub fn replace_bits(self, mask: Self, other: Self) -> Self {
        self ^ ((self ^ other) & mask)
    }

    /// The mask of the lanes that are not zero.
    #[inline(always)]
    pub fn non_zero(self) -> Self {
        !self.equal(Self::splat(0))
    }

    /// Bit n is the sign of lane n.
    #[inline(always)]
    pub fn sign_bits(self) -> u32 {
        self.0.sign_bits()
    }

    /// The mask whose lane n is set if bit n is.
    #[inline(always)]
    pub fn from_sign_bits(bits: u32) -> Self {
        // A load is cheaper than building the mask, and few of the entries are in use at a time.
        #[repr(align(32))]
        struct Masks([[i32; 8]; 256]);
        static MASKS: Masks = {
            let mut masks = [[0; 8]; 256];
            let mut n = 0;
            while n < 256 * 8 {
                masks[n / 8][n % 8] = -((n as i32 / 8) >> (n % 8) & 1);
                n += 1;
            }
            Masks(masks)
        };
        Self::from_array(MASKS.0[bits as usize % 256])
    }

    /// Whether any lane is negative, or set in a mask.
    #[inline(always)]
    pub fn any(self) -> bool {
        self.sign_bits() != 0
    }

    /// Saturates each lane of two vectors to 16 bits, and puts it in both halves of the lane.
    #[inline(always)]
    pub fn saturate_and_spread(self, other: Self) -> [I16x16<S>; 2] {
        let both = self.0.narrow_i32(other.0);
        [I16x16(both.zip_low_i16(both)), I16x16(both.zip_high_i16(both))]
    }

    /// Transposes each half of four vectors: between four components of eight items, and vectors whose halves are
    /// items n and n + 4.
    #[inline(always)]
    pub fn transpose([a, b, c, d]: [Self; 4]) -> [Self; 4] {
        let ac_low = a.0.zip_low_i32(c.0);
        let ac_high = a.0.zip_high_i32(c.0);
        let bd_low = b.0.zip_low_i32(d.0);
        let bd_high = b.0.zip_high_i32(d.0);
        [
            I32x8(ac_low.zip_low_i32(bd_low)),
            I32x8(ac_low.zip_high_i32(bd_low)),
            I32x8(ac_high.zip_low_i32(bd_high)),
            I32x8(ac_high.zip_high_i32(bd_high)),
        ]
    }

    /// The four components of eight items.
    #[inline(always)]
    pub fn from_items(items: [[i32; 4]; 8]) -> [Self; 4] {
        Self::transpose([
            Self::from_halves(items[0], items[4]),
            Self::from_halves(items[1], items[5]),
            Self::from_halves(items[2], items[6]),
            Self::from_halves(items[3], items[7]),
        ])
    }

    #[inline(always)]
    pub fn to_items(components: [Self; 4]) -> [[i32; 4]; 8] {
        let [a, b, c, d] = Self::transpose(components);
        let [a, b, c, d] = [a.to_halves(), b.to_halves(), c.to_halves(), d.to_halves()];
        [a[0], b[0], c[0], d[0], a[1], b[1], c[1], d[1]]
    }

    /// Loads the word that starts at `base[offsets[n]]` into lane n. Separate loads beat the gather instructions on
    /// most processors.
    ///
    /// # Safety
    /// Each of those words must be readable. It need not be aligned.
    #[inline(always)]
    pub unsafe fn gather<T>(base: *const T, offsets: &[i32; 8]) -> Self {
        let mut words = [0; 8];
        for lane in 0..8 {
            // SAFETY: the caller vouches for the address.
            words[lane] = unsafe { base.offset(offsets[lane] as isize).cast::<i32>().read_unaligned() };
        }
        Self::from_array(words)
    }
}

/// Arithmetic wraps. Lanes 2n and 2n + 1 belong to the item in 32-bit lane n.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct I16x16<S>(S);

operators! { I16x16, i16: Add add add_i16; Sub sub sub_i16; }

impl<S: Isa> I16x16<S> {
    binary_methods! {
        min -> I16x16 = min_i16;
        max -> I16x16 = max_i16;
        saturating_add -> I16x16 = saturating_add_i16;
        saturating_sub -> I16x16 = saturating_sub_i16;
        /// The rounded product of fractions with 15 bits after the point. They must not both be -1.
        mul_q15 -> I16x16 = mul_q15;
    }

    #[inline(always)]
    pub fn splat(value: i16) -> Self {
        I16x16(S::splat((value as u16 as i32).wrapping_mul(0x1_0001)))
    }

    #[inline(always)]
    pub fn as_i32(self) -> I32x8<S> {
        I32x8(self.0)
    }

    #[inline(always)]
    pub fn shl_bits(self, count: i32) -> Self {
        I16x16(self.0.shl_i16(count))
    }

    #[inline(always)]
    pub fn shr_unsigned(self, count: i32) -> Self {
        I16x16(self.0.shr_u16(count))
    }

    /// `weight` has 15 bits after the point. The difference of the ends must fit 16 bits.
    #[inline(always)]
    pub fn lerp(self, other: Self, weight: Self) -> Self {
        self + (other - self).mul_q15(weight)
    }

    /// Copies the first lane of each item over the second.
    #[inline(always)]
    pub fn spread_low(self) -> Self {
        I16x16(self.0.spread_low_i16())
    }

    #[inline(always)]
    pub fn spread_high(self) -> Self {
        I16x16(self.0.spread_high_i16())
    }

    /// Each lane's low byte times 257.
    #[inline(always)]
    pub fn widen_low_bytes(self) -> Self {
        I16x16(self.0.spread_low_u8())
    }

    #[inline(always)]
    pub fn widen_high_bytes(self) -> Self {
        I16x16(self.0.spread_high_u8())
    }
}

/// Two neighbouring 32-bit words for each of eight lanes.
#[derive(Clone, Copy)]
pub struct TexelPairs<S>([S; 2]);

impl<S: Isa> TexelPairs<S> {
    #[inline(always)]
    pub fn new(left: I32x8<S>, right: I32x8<S>) -> Self {
        TexelPairs([left.0.zip_low_i32(right.0), left.0.zip_high_i32(right.0)])
    }

    /// Loads `base[offsets[n]]` and the word after it, with one load per lane.
    ///
    /// # Safety
    /// Each of those words must be readable. It need not be aligned.
    #[inline(always)]
    pub unsafe fn gather(base: *const i32, offsets: &[i32; 8]) -> Self {
        let mut quarters = [[0; 4]; 2];
        // The lanes are in the order that `new` leaves them in, as zipping stays within each 128 bits.
        for (half, lanes) in [[0, 1, 4, 5], [2, 3, 6, 7]].into_iter().enumerate() {
            for n in 0..4 {
                // SAFETY: the caller vouches for the address.
                quarters[half][n] = unsafe { base.offset(offsets[lanes[n]] as isize).cast::<i64>().read_unaligned() };
            }
        }
        TexelPairs([S::from_quarters(quarters[0]), S::from_quarters(quarters[1])])
    }

    /// The left words and the right ones.
    #[inline(always)]
    pub fn split(self) -> [I32x8<S>; 2] {
        [I32x8(self.0[0].unzip_even_i32(self.0[1])), I32x8(self.0[0].unzip_odd_i32(self.0[1]))]
    }

    /// `-(left * (128 - weight) + right * weight)` of the even bytes and of the odd ones, for `weight` in [0, 128].
    #[inline(always)]
    pub fn mix_negated(self, weight: I32x8<S>) -> [I16x16<S>; 2] {
        let [even, odd] = S::mix_texel_pairs(self.0, weight.0);
        [I16x16(even), I16x16(odd)]
    }
}
