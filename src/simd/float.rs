//! Eight floats.
//!
//! Each operation rounds once, as IEEE 754 has it, in the default floating-point environment.

use std::ops::{Add, Div, Mul, Neg, Sub};

use bytemuck::cast;

use super::{I32x8, Isa, small_float};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct F32x8<S>(pub(super) S);

/// Defines an operator between vectors, and between a vector and a scalar.
macro_rules! operators {
    ($vector:ident, $scalar:ty: $($operator:ident $method:ident $operation:ident;)*) => {$(
        impl<S: Isa> $operator for $vector<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                $vector(self.0.$operation(other.0))
            }
        }

        impl<S: Isa> $operator<$scalar> for $vector<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: $scalar) -> Self {
                $vector(self.0.$operation(Self::splat(other).0))
            }
        }
    )*};
}
pub(super) use operators;

/// Defines methods that take a second vector of the same type.
macro_rules! binary_methods {
    ($($(#[$doc:meta])* $name:ident -> $result:ident = $operation:ident;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub fn $name(self, other: Self) -> $result<S> {
            $result(self.0.$operation(other.0))
        }
    )*};
}
pub(super) use binary_methods;

operators! { F32x8, f32: Add add add_f32; Sub sub sub_f32; Mul mul mul_f32; Div div div_f32; }

impl<S: Isa> Neg for F32x8<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self::from_bits(self.to_bits() ^ i32::MIN)
    }
}

impl<S: Isa> F32x8<S> {
    binary_methods! {
        /// `other` if either is NaN.
        min -> F32x8 = min_f32;
        /// `other` if either is NaN.
        max -> F32x8 = max_f32;
        less -> I32x8 = lt_f32;
        less_or_equal -> I32x8 = le_f32;
        equal -> I32x8 = eq_f32;
    }

    #[inline(always)]
    pub fn splat(value: f32) -> Self {
        F32x8(S::splat(value.to_bits() as i32))
    }

    #[inline(always)]
    pub fn from_array(values: [f32; 8]) -> Self {
        F32x8(cast(values))
    }

    #[inline(always)]
    pub fn to_array(self) -> [f32; 8] {
        cast(self.0)
    }

    #[inline(always)]
    pub fn from_bits(bits: I32x8<S>) -> Self {
        F32x8(bits.0)
    }

    #[inline(always)]
    pub fn to_bits(self) -> I32x8<S> {
        I32x8(self.0)
    }

    /// From half floats.
    #[inline(always)]
    pub fn from_f16(halves: [u16; 8]) -> Self {
        F32x8(S::from_f16(halves))
    }

    /// To the nearest half float, ties to even, in the low 16 bits of each lane.
    #[inline(always)]
    pub fn to_f16(self) -> I32x8<S> {
        I32x8(self.0.f32_to_f16())
    }

    /// As `to_f16`, for the magnitude alone and with so many bits of mantissa.
    #[inline(always)]
    pub fn to_unsigned_float(self, mantissa: i32) -> I32x8<S> {
        I32x8(small_float::narrow_magnitude(self.0, mantissa))
    }

    /// To the nearest integer, ties to even. `i32::MIN` for NaN and whatever does not fit.
    #[inline(always)]
    pub fn round(self) -> I32x8<S> {
        I32x8(self.0.round_to_i32())
    }

    #[inline(always)]
    pub fn floor(self) -> Self {
        F32x8(self.0.floor_f32())
    }

    #[inline(always)]
    pub fn fract(self) -> Self {
        self - self.floor()
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        F32x8(self.0.sqrt_f32())
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        Self::splat(1.0) / self
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self::from_bits(self.to_bits() & i32::MAX)
    }

    /// NaN becomes `low`.
    #[inline(always)]
    pub fn clamp(self, low: f32, high: f32) -> Self {
        self.max(Self::splat(low)).min(Self::splat(high))
    }

    /// Clamps to [0, 1].
    #[inline(always)]
    pub fn saturate(self) -> Self {
        self.clamp(0.0, 1.0)
    }

    #[inline(always)]
    pub fn lerp(self, other: Self, weight: Self) -> Self {
        self + (other - self) * weight
    }

    /// `self` where `mask` is set, and zero elsewhere.
    #[inline(always)]
    pub fn masked(self, mask: I32x8<S>) -> Self {
        Self::from_bits(self.to_bits() & mask)
    }

    /// `other` where `mask` is set, and `self` elsewhere.
    #[inline(always)]
    pub fn replace(self, mask: I32x8<S>, other: Self) -> Self {
        F32x8(mask.0.select(other.0, self.0))
    }
}
