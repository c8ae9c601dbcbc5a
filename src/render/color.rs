//! The colours of eight fragments, in two precisions with one set of operations.
//!
//! Narrow colours take half the registers, and serve 8-bit targets. They keep 15 bits, so that several stages round no worse
//! than floats would by the time that the result is a byte.

use patina_simd::{F32x8, I16x16, I32x8, Isa, Lanes};

use crate::Color;

/// A batch of colours. Narrow ones use the first half.
pub type ColorRegister = [Lanes; 4];

/// A colour that is converted once for all batches.
#[derive(Clone, Copy, Debug, Default)]
pub struct Constant {
    wide: Color,
    narrow: [i32; 2],
}

impl Constant {
    pub fn new(wide: Color) -> Constant {
        Constant { wide, narrow: narrow_words(wide) }
    }
}

pub trait Shade<S: Isa>: Copy {
    const IS_NARROW: bool;

    fn load(register: &ColorRegister, block: usize) -> Self;
    fn store(self, register: &mut ColorRegister, block: usize);
    fn splat(color: Color) -> Self;
    fn constant(color: &Constant) -> Self;
    /// Red, green, blue and alpha.
    fn from_channels(channels: [F32x8<S>; 4]) -> Self;
    fn channels(self) -> [F32x8<S>; 4];
    /// One value in all channels.
    fn gray(value: F32x8<S>) -> Self;
    /// Alpha in all channels.
    fn alpha(self) -> Self;
    fn with_alpha(self, other: Self) -> Self;
    fn one_minus(self) -> Self;
    fn saturate(self) -> Self;
    fn times(self, other: Self) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    /// The sum less a half.
    fn plus_signed(self, other: Self) -> Self;
    fn lerp(self, other: Self, weight: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
}

/// Fractions of 32767, as blue with red and green with alpha. Every result is clamped to [0, 1].
#[derive(Clone, Copy)]
pub struct Narrow<S>(pub [I16x16<S>; 2]);

const ONE: i16 = i16::MAX;

/// The two words of a narrow colour.
#[inline(always)]
pub fn narrow_words(color: Color) -> [i32; 2] {
    let [red, green, blue, alpha] = color.map(|value| (value.clamp(0.0, 1.0) * f32::from(ONE) + 0.5) as i32);
    [blue | red << 16, green | alpha << 16]
}

impl<S: Isa> Narrow<S> {
    #[inline(always)]
    pub fn from_bytes(pixels: I32x8<S>) -> Self {
        Narrow([pixels.as_i16().widen_low_bytes().shr_unsigned(1), pixels.as_i16().widen_high_bytes().shr_unsigned(1)])
    }

    #[inline(always)]
    pub fn to_bytes(self) -> I32x8<S> {
        let scale = I16x16::splat(255);
        self.0[0].mul_q15(scale).as_i32() | self.0[1].mul_q15(scale).shl_bits(8).as_i32()
    }

    #[inline(always)]
    fn fraction(value: F32x8<S>) -> I32x8<S> {
        (value.saturate() * f32::from(ONE)).round()
    }
}

/// Defines operations that treat each of a colour's registers alike.
macro_rules! on_each_register {
    ($(fn $name:ident($first:ident $(, $other:ident)*) $body:block)*) => {$(
        #[inline(always)]
        fn $name(self $(, $other: Self)*) -> Self {
            let mut result = self;
            for n in 0..self.0.len() {
                let $first = self.0[n];
                $(let $other = $other.0[n];)*
                result.0[n] = $body;
            }
            result
        }
    )*};
}

impl<S: Isa> Shade<S> for Narrow<S> {
    const IS_NARROW: bool = true;

    on_each_register! {
        fn one_minus(a) { I16x16::splat(ONE) - a }
        fn saturate(a) { a }
        fn times(a, b) { a.mul_q15(b) }
        fn plus(a, b) { a.saturating_add(b) }
        fn minus(a, b) { (a - b).max(I16x16::splat(0)) }
        fn plus_signed(a, b) { (a - (ONE / 2 + 1)).saturating_add(b).max(I16x16::splat(0)) }
        fn lerp(a, b, weight) { a.lerp(b, weight) }
        fn min(a, b) { a.min(b) }
        fn max(a, b) { a.max(b) }
    }

    #[inline(always)]
    fn load(register: &ColorRegister, block: usize) -> Self {
        Narrow([register[0].get_bits(block).as_i16(), register[1].get_bits(block).as_i16()])
    }

    #[inline(always)]
    fn store(self, register: &mut ColorRegister, block: usize) {
        register[0].set_bits(block, self.0[0].as_i32());
        register[1].set_bits(block, self.0[1].as_i32());
    }

    #[inline(always)]
    fn splat(color: Color) -> Self {
        Self::constant(&Constant { wide: color, narrow: narrow_words(color) })
    }

    #[inline(always)]
    fn constant(&Constant { narrow: [blue_red, green_alpha], .. }: &Constant) -> Self {
        Narrow([I32x8::splat(blue_red).as_i16(), I32x8::splat(green_alpha).as_i16()])
    }

    #[inline(always)]
    fn from_channels([red, green, blue, alpha]: [F32x8<S>; 4]) -> Self {
        let blue_red = Self::fraction(blue) | Self::fraction(red) << 16;
        Narrow([blue_red.as_i16(), (Self::fraction(green) | Self::fraction(alpha) << 16).as_i16()])
    }

    #[inline(always)]
    fn channels(self) -> [F32x8<S>; 4] {
        let blue_red = self.0[0].as_i32();
        let green_alpha = self.0[1].as_i32();
        let scale = 1.0 / f32::from(ONE);
        let red = (blue_red >> 16).to_f32();
        let green = (green_alpha & 0xffff).to_f32();
        [red * scale, green * scale, (blue_red & 0xffff).to_f32() * scale, (green_alpha >> 16).to_f32() * scale]
    }

    #[inline(always)]
    fn gray(value: F32x8<S>) -> Self {
        Narrow([Self::fraction(value).as_i16().spread_low(); 2])
    }

    #[inline(always)]
    fn alpha(self) -> Self {
        Narrow([self.0[1].spread_high(); 2])
    }

    #[inline(always)]
    fn with_alpha(self, other: Self) -> Self {
        Narrow([self.0[0], other.0[1].as_i32().replace_bits(I32x8::splat(0xffff), self.0[1].as_i32()).as_i16()])
    }
}

/// Floats, clamped only on request.
#[derive(Clone, Copy)]
pub struct Wide<S>(pub [F32x8<S>; 4]);

impl<S: Isa> Shade<S> for Wide<S> {
    const IS_NARROW: bool = false;

    on_each_register! {
        fn one_minus(a) { F32x8::splat(1.0) - a }
        fn saturate(a) { a.saturate() }
        fn times(a, b) { a * b }
        fn plus(a, b) { a + b }
        fn minus(a, b) { a - b }
        fn plus_signed(a, b) { a + b - 0.5 }
        fn lerp(a, b, weight) { a * (F32x8::splat(1.0) - weight) + b * weight }
        fn min(a, b) { a.min(b) }
        fn max(a, b) { a.max(b) }
    }

    #[inline(always)]
    fn load(register: &ColorRegister, block: usize) -> Self {
        Wide([register[0].get(block), register[1].get(block), register[2].get(block), register[3].get(block)])
    }

    #[inline(always)]
    fn store(self, register: &mut ColorRegister, block: usize) {
        for channel in 0..4 {
            register[channel].set(block, self.0[channel]);
        }
    }

    #[inline(always)]
    fn splat([red, green, blue, alpha]: Color) -> Self {
        Wide([F32x8::splat(red), F32x8::splat(green), F32x8::splat(blue), F32x8::splat(alpha)])
    }

    #[inline(always)]
    fn constant(color: &Constant) -> Self {
        Self::splat(color.wide)
    }

    #[inline(always)]
    fn from_channels(channels: [F32x8<S>; 4]) -> Self {
        Wide(channels)
    }

    #[inline(always)]
    fn channels(self) -> [F32x8<S>; 4] {
        self.0
    }

    #[inline(always)]
    fn gray(value: F32x8<S>) -> Self {
        Wide([value; 4])
    }

    #[inline(always)]
    fn alpha(self) -> Self {
        Wide([self.0[3]; 4])
    }

    #[inline(always)]
    fn with_alpha(self, other: Self) -> Self {
        Wide([self.0[0], self.0[1], self.0[2], other.0[3]])
    }
}
