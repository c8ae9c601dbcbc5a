//! The operations that an instruction set provides. Where processors differ, x86 defines the result.

use bytemuck::Pod;

use super::small_float;

/// Calls `$apply!` with the names of the operations on two registers.
macro_rules! with_binary_operations {
    ($apply:ident) => {
        $apply! {
            and or xor and_not
            add_f32 sub_f32 mul_f32 div_f32 min_f32 max_f32 lt_f32 le_f32 eq_f32
            add_i32 sub_i32 mul_i32 min_i32 max_i32 eq_i32 gt_i32
            add_i16 sub_i16 saturating_add_i16 saturating_sub_i16 mul_i16 mul_q15 min_i16 max_i16 dot_i16
            narrow_i32 zip_low_i16 zip_high_i16 zip_low_i32 zip_high_i32 unzip_even_i32 unzip_odd_i32
        }
    };
}
pub(super) use with_binary_operations;

macro_rules! declare_binary {
    ($($name:ident)*) => { $(fn $name(self, other: Self) -> Self;)* };
}

/// A register of any width, whose operations stay within each 128 bits.
///
/// `min_f32` and `max_f32` give `other` when either is NaN. `round_to_i32` gives `i32::MIN` when out of range.
/// `mul_q15` is `(a * b + 0x4000) >> 15`, and is never given two `i16::MIN`. `dot_i16` adds the two products in each
/// 32 bits. `narrow_i32` saturates four lanes of `self`, then four of `other`, to 16 bits. The count of a shift is less
/// than the width of a lane, and not negative. The sign and payload of a NaN are all that may differ between processors.
pub trait Register: Pod {
    with_binary_operations!(declare_binary);

    fn splat(bits: i32) -> Self;
    fn sqrt_f32(self) -> Self;
    fn round_to_i32(self) -> Self;
    fn i32_to_f32(self) -> Self;
    fn shl_i32(self, count: i32) -> Self;
    fn shr_u32(self, count: i32) -> Self;
    fn shr_i32(self, count: i32) -> Self;
    fn shl_i16(self, count: i32) -> Self;
    fn shr_u16(self, count: i32) -> Self;
    /// The top bit of each 32-bit lane.
    fn sign_bits(self) -> u32;

    #[inline(always)]
    fn floor_f32(self) -> Self {
        // Rounds to nearest and steps down where that went up. From 2^23 on, every float is whole already.
        let sign = self.and(Self::splat(i32::MIN));
        let nearest = self.round_to_i32().i32_to_f32();
        let floor = nearest.sub_f32(self.lt_f32(nearest).and(Self::splat(1f32.to_bits() as i32))).or(sign);
        let has_fraction = self.xor(sign).lt_f32(Self::splat(8_388_608f32.to_bits() as i32));
        has_fraction.select(floor, self)
    }

    /// `self` has all or no bits set in each 32-bit lane.
    #[inline(always)]
    fn select(self, if_set: Self, if_clear: Self) -> Self {
        if_set.and(self).or(if_clear.and_not(self))
    }

    /// Copies the low half of each 32-bit lane over the high one.
    #[inline(always)]
    fn spread_low_i16(self) -> Self {
        self.and(Self::splat(0xffff)).or(self.shl_i32(16))
    }

    #[inline(always)]
    fn spread_high_i16(self) -> Self {
        self.and_not(Self::splat(0xffff)).or(self.shr_u32(16))
    }

    /// Copies the low byte of each 16-bit lane over the high one.
    #[inline(always)]
    fn spread_low_u8(self) -> Self {
        self.and(Self::splat(0x00ff_00ff)).or(self.shl_i16(8))
    }

    #[inline(always)]
    fn spread_high_u8(self) -> Self {
        self.and_not(Self::splat(0x00ff_00ff)).or(self.shr_u16(8))
    }

    /// `pairs` holds a left and a right texel for each 32-bit lane, as `zip_low_i32` and `zip_high_i32` leave them.
    /// Gives `-(left * (128 - weight) + right * weight)` for their even bytes and for their odd bytes: negated, because
    /// AVX2 multiplies bytes by signed weights, and only -128 fits.
    #[inline(always)]
    fn mix_texel_pairs(pairs: [Self; 2], weight: Self) -> [Self; 2] {
        let left = pairs[0].unzip_even_i32(pairs[1]);
        let right = pairs[0].unzip_odd_i32(pairs[1]);
        let weight = weight.spread_low_i16();
        let left_weight = weight.sub_i16(Self::splat(0x0080_0080));
        let low_bytes = Self::splat(0x00ff_00ff);
        [
            left.and(low_bytes).mul_i16(left_weight).sub_i16(right.and(low_bytes).mul_i16(weight)),
            left.shr_u16(8).mul_i16(left_weight).sub_i16(right.shr_u16(8).mul_i16(weight)),
        ]
    }
}

/// A 256-bit register of an instruction set that this processor has.
///
/// Other crates can name neither `Register` nor a type that has it, so the only `Isa` they meet is the one that
/// `dispatch` gave them. Every use of an intrinsic rests on that.
pub trait Isa: Register {
    const IS_AVX2: bool = false;

    fn from_halves(low: [i32; 4], high: [i32; 4]) -> Self;
    fn to_halves(self) -> [[i32; 4]; 2];
    fn from_quarters(quarters: [i64; 4]) -> Self;

    /// The low byte of each 32-bit lane.
    #[inline(always)]
    fn low_bytes(self) -> [u8; 8] {
        bytemuck::cast::<_, [i32; 8]>(self).map(|lane| lane as u8)
    }

    /// The low 16 bits of each 32-bit lane.
    #[inline(always)]
    fn low_shorts(self) -> [u16; 8] {
        bytemuck::cast::<_, [i32; 8]>(self).map(|lane| lane as u16)
    }

    #[inline(always)]
    fn from_f16(halves: [u16; 8]) -> Self {
        bytemuck::cast::<_, Self>(halves.map(i32::from)).f16_to_f32()
    }

    /// Takes the half float in the low 16 bits of each lane.
    #[inline(always)]
    fn f16_to_f32(self) -> Self {
        small_float::widen(self)
    }

    #[inline(always)]
    fn f32_to_f16(self) -> Self {
        small_float::narrow(self)
    }
}

/// Defines `Register` methods from the intrinsics that match them exactly.
#[cfg(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! from_intrinsics {
    ($($name:ident $(($other:ident))? = $intrinsic:path;)*) => {$(
        #[inline(always)]
        fn $name(self $(, $other: Self)?) -> Self {
            // SAFETY: a register type is used only where the processor has its instructions. The transmutations are
            // between vector types of one size.
            #[allow(clippy::useless_transmute, clippy::missing_transmute_annotations)]
            unsafe {
                Self(std::mem::transmute($intrinsic(std::mem::transmute(self.0) $(, std::mem::transmute($other.0))?)))
            }
        }
    )*};
}
#[cfg(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) use from_intrinsics;

/// Defines a `Register` method, or an `Isa` one, whose body uses intrinsics.
#[cfg(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! with_intrinsics {
    ($(fn $name:ident($($arguments:tt)*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name($($arguments)*) -> $result {
            // SAFETY: a register type is used only where the processor has its instructions.
            unsafe { $body }
        }
    )*};
}
#[cfg(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) use with_intrinsics;
