//! Plain Rust, for other processors. It is also the definition that the tests hold the instruction sets to.

use std::array::from_fn;

use bytemuck::{Pod, Zeroable, cast};

use super::isa::Register;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(transparent)]
pub(super) struct Portable([i32; 4]);

/// Defines methods that treat two registers as arrays `a` and `b`, and give lane `i` of the result.
macro_rules! by_lane {
    ($($name:ident: $from:ty => $to:ty = |$a:ident, $b:ident, $i:ident| $lane:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            let ($a, $b): ($from, $from) = (cast(self), cast(other));
            cast::<$to, Self>(from_fn(|$i| $lane))
        }
    )*};
}

type Floats = [f32; 4];
type Words = [i32; 4];
type Halves = [i16; 8];

impl Register for Portable {
    by_lane! {
        and: Words => Words = |a, b, i| a[i] & b[i];
        or: Words => Words = |a, b, i| a[i] | b[i];
        xor: Words => Words = |a, b, i| a[i] ^ b[i];
        and_not: Words => Words = |a, b, i| a[i] & !b[i];
        add_f32: Floats => Floats = |a, b, i| a[i] + b[i];
        sub_f32: Floats => Floats = |a, b, i| a[i] - b[i];
        mul_f32: Floats => Floats = |a, b, i| a[i] * b[i];
        div_f32: Floats => Floats = |a, b, i| a[i] / b[i];
        min_f32: Floats => Floats = |a, b, i| if a[i] < b[i] { a[i] } else { b[i] };
        max_f32: Floats => Floats = |a, b, i| if a[i] > b[i] { a[i] } else { b[i] };
        lt_f32: Floats => Words = |a, b, i| -i32::from(a[i] < b[i]);
        le_f32: Floats => Words = |a, b, i| -i32::from(a[i] <= b[i]);
        eq_f32: Floats => Words = |a, b, i| -i32::from(a[i] == b[i]);
        add_i32: Words => Words = |a, b, i| a[i].wrapping_add(b[i]);
        sub_i32: Words => Words = |a, b, i| a[i].wrapping_sub(b[i]);
        mul_i32: Words => Words = |a, b, i| a[i].wrapping_mul(b[i]);
        min_i32: Words => Words = |a, b, i| a[i].min(b[i]);
        max_i32: Words => Words = |a, b, i| a[i].max(b[i]);
        eq_i32: Words => Words = |a, b, i| -i32::from(a[i] == b[i]);
        gt_i32: Words => Words = |a, b, i| -i32::from(a[i] > b[i]);
        add_i16: Halves => Halves = |a, b, i| a[i].wrapping_add(b[i]);
        sub_i16: Halves => Halves = |a, b, i| a[i].wrapping_sub(b[i]);
        saturating_add_i16: Halves => Halves = |a, b, i| a[i].saturating_add(b[i]);
        saturating_sub_i16: Halves => Halves = |a, b, i| a[i].saturating_sub(b[i]);
        mul_i16: Halves => Halves = |a, b, i| a[i].wrapping_mul(b[i]);
        mul_q15: Halves => Halves = |a, b, i| ((product(a[i], b[i]) + 0x4000) >> 15) as i16;
        min_i16: Halves => Halves = |a, b, i| a[i].min(b[i]);
        max_i16: Halves => Halves = |a, b, i| a[i].max(b[i]);
        dot_i16: Halves => Words = |a, b, i| product(a[2 * i], b[2 * i]).wrapping_add(product(a[2 * i + 1], b[2 * i + 1]));
        narrow_i32: Words => Halves = |a, b, i| [a, b][i / 4][i % 4].clamp(-0x8000, 0x7fff) as i16;
        zip_low_i16: Halves => Halves = |a, b, i| [a, b][i % 2][i / 2];
        zip_high_i16: Halves => Halves = |a, b, i| [a, b][i % 2][4 + i / 2];
        zip_low_i32: Words => Words = |a, b, i| [a, b][i % 2][i / 2];
        zip_high_i32: Words => Words = |a, b, i| [a, b][i % 2][2 + i / 2];
        unzip_even_i32: Words => Words = |a, b, i| [a, b][i / 2][i % 2 * 2];
        unzip_odd_i32: Words => Words = |a, b, i| [a, b][i / 2][i % 2 * 2 + 1];
    }

    fn splat(bits: i32) -> Self {
        Portable([bits; 4])
    }

    fn sqrt_f32(self) -> Self {
        cast(cast::<_, Floats>(self).map(f32::sqrt))
    }

    fn floor_f32(self) -> Self {
        cast(cast::<_, Floats>(self).map(libm::floorf))
    }

    fn round_to_i32(self) -> Self {
        Portable(cast::<_, Floats>(self).map(|x| if x < 2_147_483_648.0 { libm::rintf(x) as i32 } else { i32::MIN }))
    }

    fn i32_to_f32(self) -> Self {
        cast(self.0.map(|x| x as f32))
    }

    fn shl_i32(self, count: i32) -> Self {
        Portable(self.0.map(|x| x << count))
    }

    fn shr_u32(self, count: i32) -> Self {
        Portable(self.0.map(|x| (x as u32 >> count) as i32))
    }

    fn shr_i32(self, count: i32) -> Self {
        Portable(self.0.map(|x| x >> count))
    }

    fn shl_i16(self, count: i32) -> Self {
        cast(cast::<_, [u16; 8]>(self).map(|x| x << count))
    }

    fn shr_u16(self, count: i32) -> Self {
        cast(cast::<_, [u16; 8]>(self).map(|x| x >> count))
    }

    fn sign_bits(self) -> u32 {
        (0..4).map(|lane| u32::from(self.0[lane] < 0) << lane).sum()
    }
}

#[inline(always)]
fn product(a: i16, b: i16) -> i32 {
    i32::from(a) * i32::from(b)
}
