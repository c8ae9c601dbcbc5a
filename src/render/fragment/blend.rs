//! Blending and logical operations (2.1 §4.1.8 and §4.1.10).

use patina_simd::{I32x8, Isa};

use crate::color::Shade;
use crate::plan::{COMMON_BLENDS, OVER};
use crate::{Blend, BlendEquation, BlendFactor, BlendFunction};

#[derive(Clone, Copy)]
pub struct Operands<C> {
    pub source: C,
    /// A shader's second source.
    pub second: C,
    pub destination: C,
    pub constant: C,
}

#[inline(always)]
pub fn blend<S: Isa, C: Shade<S>>(blend: &Blend, operands: Operands<C>) -> C {
    let color = apply(blend.color, operands);
    if blend.alpha == blend.color { color } else { color.with_alpha(apply(blend.alpha, operands)) }
}

/// Gives what `blend` does for one of `COMMON_BLENDS`. Its conditions are settled before the optimiser sees them, which
/// would take minutes to discard the other factors from every loop.
#[inline(always)]
pub fn common<S: Isa, C: Shade<S>, const INDEX: usize>(source: C, destination: C) -> C {
    use BlendFactor::*;
    macro_rules! is {
        ($value:expr, $pattern:pat) => {
            const { matches!($value, $pattern) }
        };
    }
    macro_rules! term {
        ($color:ident, $factor:expr) => {
            if is!($factor, SourceAlpha) {
                $color.times(source.alpha())
            } else if is!($factor, OneMinusSourceAlpha) {
                $color.times(source.alpha().one_minus())
            } else if is!($factor, SourceColor) {
                $color.times(source)
            } else if is!($factor, DestinationColor) {
                $color.times(destination)
            } else {
                const {
                    assert!(matches!(
                        $factor,
                        Zero | One | SourceAlpha | OneMinusSourceAlpha | SourceColor | DestinationColor
                    ))
                };
                $color
            }
        };
    }
    macro_rules! sum {
        ($function:expr) => {
            if is!($function, OVER) {
                destination.lerp(source, source.alpha())
            } else if is!($function.destination, Zero) {
                term!(source, $function.source)
            } else if is!($function.source, Zero) {
                term!(destination, $function.destination)
            } else {
                term!(source, $function.source).plus(term!(destination, $function.destination))
            }
        };
    }
    let color = sum!(COMMON_BLENDS[INDEX].color);
    let is_alike = const {
        let Blend { color, alpha } = COMMON_BLENDS[INDEX];
        color.source as u8 == alpha.source as u8 && color.destination as u8 == alpha.destination as u8
    };
    if !is_alike { color.with_alpha(sum!(COMMON_BLENDS[INDEX].alpha)) } else { color }
}

#[inline(always)]
fn apply<S: Isa, C: Shade<S>>(function: BlendFunction, operands: Operands<C>) -> C {
    let Operands { source, destination, .. } = operands;
    if function == OVER {
        return destination.lerp(source, source.alpha());
    }
    match (function.equation, function.source, function.destination) {
        (BlendEquation::Add, factor, BlendFactor::Zero) => return weigh(source, factor, operands),
        (BlendEquation::Add, BlendFactor::Zero, factor) => return weigh(destination, factor, operands),
        _ => {}
    }
    let scaled = (weigh(source, function.source, operands), weigh(destination, function.destination, operands));
    match function.equation {
        BlendEquation::Add => scaled.0.plus(scaled.1),
        BlendEquation::Subtract => scaled.0.minus(scaled.1),
        BlendEquation::ReverseSubtract => scaled.1.minus(scaled.0),
        BlendEquation::Min => source.min(destination),
        BlendEquation::Max => source.max(destination),
    }
}

#[inline(always)]
fn weigh<S: Isa, C: Shade<S>>(
    color: C,
    factor: BlendFactor,
    Operands { source, second, destination, constant }: Operands<C>,
) -> C {
    color.times(match factor {
        BlendFactor::Zero => return C::splat([0.0; 4]),
        BlendFactor::One => return color,
        BlendFactor::SourceColor => source,
        BlendFactor::OneMinusSourceColor => source.one_minus(),
        BlendFactor::SourceAlpha => source.alpha(),
        BlendFactor::OneMinusSourceAlpha => source.alpha().one_minus(),
        BlendFactor::DestinationColor => destination,
        BlendFactor::OneMinusDestinationColor => destination.one_minus(),
        BlendFactor::DestinationAlpha => destination.alpha(),
        BlendFactor::OneMinusDestinationAlpha => destination.alpha().one_minus(),
        BlendFactor::ConstantColor => constant,
        BlendFactor::OneMinusConstantColor => constant.one_minus(),
        BlendFactor::ConstantAlpha => constant.alpha(),
        BlendFactor::OneMinusConstantAlpha => constant.alpha().one_minus(),
        BlendFactor::SecondColor => second,
        BlendFactor::OneMinusSecondColor => second.one_minus(),
        BlendFactor::SecondAlpha => second.alpha(),
        BlendFactor::OneMinusSecondAlpha => second.alpha().one_minus(),
        BlendFactor::SourceAlphaSaturate => {
            source.alpha().min(destination.alpha().one_minus()).with_alpha(C::splat([1.0; 4]))
        }
    })
}

/// The four bits of `table` are the results for both set, only the source, only the destination, and neither.
#[inline(always)]
pub fn logic_op<S: Isa>(table: u8, source: I32x8<S>, destination: I32x8<S>) -> I32x8<S> {
    let bit = |n: u8| -i32::from(table >> n & 1);
    let if_source = I32x8::splat(bit(1)).replace_bits(destination, I32x8::splat(bit(0)));
    I32x8::splat(bit(3)).replace_bits(destination, I32x8::splat(bit(2))).replace_bits(source, if_source)
}
