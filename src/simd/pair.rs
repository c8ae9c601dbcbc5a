//! Two 128-bit registers acting as one of 256 bits.

use bytemuck::{Pod, Zeroable, cast};

use super::isa::{Isa, Register, with_binary_operations};

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
pub(super) type Baseline = Pair<super::sse2::Sse2>;
#[cfg(target_arch = "aarch64")]
pub(super) type Baseline = Pair<super::neon::Neon>;
#[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
pub(super) type Baseline = Pair<super::portable::Portable>;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Pair<H>([H; 2]);

macro_rules! binary_on_halves {
    ($($name:ident)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Pair([self.0[0].$name(other.0[0]), self.0[1].$name(other.0[1])])
        }
    )*};
}

macro_rules! unary_on_halves {
    ($($name:ident $(($count:ident))?)*) => {$(
        #[inline(always)]
        fn $name(self $(, $count: i32)?) -> Self {
            Pair([self.0[0].$name($($count)?), self.0[1].$name($($count)?)])
        }
    )*};
}

impl<H: Register> Register for Pair<H> {
    with_binary_operations!(binary_on_halves);
    unary_on_halves! {
        sqrt_f32 floor_f32 round_to_i32 i32_to_f32
        shl_i32(count) shr_u32(count) shr_i32(count) shl_i16(count) shr_u16(count)
    }

    #[inline(always)]
    fn splat(bits: i32) -> Self {
        Pair([H::splat(bits); 2])
    }

    #[inline(always)]
    fn sign_bits(self) -> u32 {
        self.0[0].sign_bits() | self.0[1].sign_bits() << 4
    }
}

impl<H: Register> Isa for Pair<H> {
    #[inline(always)]
    fn from_halves(low: [i32; 4], high: [i32; 4]) -> Self {
        Pair([cast(low), cast(high)])
    }

    #[inline(always)]
    fn to_halves(self) -> [[i32; 4]; 2] {
        [cast(self.0[0]), cast(self.0[1])]
    }

    #[inline(always)]
    fn from_quarters(quarters: [i64; 4]) -> Self {
        cast(quarters)
    }
}
