//! Fog (2.1 §3.10).

use std::f32::consts::LOG2_E;

use patina_simd::{F32x8, I32x8, Isa, Lanes};

use super::Batch;
use crate::FogMode;
use crate::color::{ColorRegister, Shade};

/// Turns distances into the share of its own colour that each fragment keeps.
#[inline(always)]
pub(super) fn clearness<S: Isa, C: Shade<S>>(mode: FogMode, is_absolute: bool, batch: &Batch, values: &mut Lanes) {
    let kept_bits = I32x8::<S>::splat(if is_absolute { i32::MAX } else { -1 });
    macro_rules! each_block {
        (|$distance:ident| $result:expr) => {
            for block in batch.all() {
                let $distance = values.get::<S>(block).masked(kept_bits);
                values.set(block, $result);
            }
        };
    }
    match mode {
        FogMode::Linear { start, end } => {
            let inverse_range = if start == end { 1.0 } else { 1.0 / (end - start) };
            each_block!(|distance| (F32x8::splat(end) - distance) * inverse_range)
        }
        FogMode::Exp { density } => each_block!(|distance| exp2::<S, C>(distance * (-LOG2_E * density))),
        FogMode::Exp2 { density } => {
            each_block!(|distance| exp2::<S, C>(distance * distance * (-LOG2_E * density * density)))
        }
    }
}

#[inline(always)]
fn exp2<S: Isa, C: Shade<S>>(power: F32x8<S>) -> F32x8<S> {
    if C::IS_NARROW { power.rough_exp2() } else { power.exp2() }
}

/// Goes from the first of `registers` to the second.
#[inline(always)]
pub(super) fn apply<S: Isa, C: Shade<S>>(
    fog: C,
    is_indexed: bool,
    batch: &Batch,
    clearness: &Lanes,
    colors: &mut [ColorRegister],
    [from, to]: [usize; 2],
) {
    for block in batch.all() {
        let color = C::load(&colors[from], block);
        let clearness = C::gray(clearness.get(block)).saturate();
        let fogged = match !C::IS_NARROW && is_indexed {
            true => color.plus(fog.times(clearness.one_minus())),
            false => fog.lerp(color, clearness),
        };
        fogged.with_alpha(color).store(&mut colors[to], block);
    }
}
