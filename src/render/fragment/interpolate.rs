//! Perspective-correct interpolation, straight from the vertices' records (2.1 §3.5.1).

use super::{Batch, ColorRegister, Drawing, Narrow, Shade};
use crate::render::scene::Class;
use crate::shader::Port;
use crate::simd::{F32x8, I16x16, I32x8, Isa, Lanes};

pub type Weights = [Lanes; 2];

#[inline(always)]
pub fn weights<S: Isa>(drawing: &Drawing, batch: &Batch, weights: &mut Weights) {
    if !drawing.plan.needs_weights {
        return;
    }
    for block in batch.all() {
        let face = batch.face(block);
        let [dx, dy] = face.offsets::<S>(batch.corner(block));
        let w = face.inverse_w_at([dx, dy]).recip();
        for n in 0..2 {
            weights[n].set(block, (dx * face.weights[n][0] + dy * face.weights[n][1]) * w);
        }
    }
}

/// The word `word` of the record at `vertex`, in all lanes.
#[inline(always)]
fn splat_word<S: Isa>(drawing: &Drawing, vertex: u32, word: u32) -> I32x8<S> {
    debug_assert!(((vertex + word) as usize) < drawing.records.len());
    // SAFETY: faces hold the starts of whole records, and words come from the `Varyings` that laid those out.
    I32x8::splat(unsafe { *drawing.records.get_unchecked(vertex as usize + word as usize) } as i32)
}

#[inline(always)]
fn float_at<S: Isa>(drawing: &Drawing, vertices: [u32; 3], word: u32, [second, third]: [F32x8<S>; 2]) -> F32x8<S> {
    let first = F32x8::from_bits(splat_word(drawing, vertices[0], word));
    let to_second = F32x8::from_bits(splat_word(drawing, vertices[1], word)) - first;
    first + (to_second * second + (F32x8::from_bits(splat_word(drawing, vertices[2], word)) - first) * third)
}

/// Interpolates `N` components of a port from `first` on. They must be consecutive in the records, or all absent.
#[inline(always)]
pub fn varying<S: Isa, const N: usize>(
    drawing: &Drawing,
    batch: &Batch,
    weights: &Weights,
    (port, first): (Port, u8),
    to: &mut [Lanes; N],
) {
    let points = &drawing.states.raster.points;
    let is_sprite_coordinate = match port {
        Port::TexCoord(unit) => {
            drawing.class == Class::Point && points.sprite && points.replace_coordinates >> unit & 1 != 0
        }
        _ => port == Port::PointCoord,
    };
    let word = drawing.plan.varyings.word(port, first + N as u8 - 1).filter(|_| !is_sprite_coordinate);
    let Some(last_word) = word else {
        for n in 0..N {
            for block in batch.all() {
                to[n].set(
                    block,
                    match usize::from(first) + n {
                        axis @ 0..2 if is_sprite_coordinate => weights[axis].get::<S>(block) + 0.5,
                        component => F32x8::splat(if component == 3 { 1.0 } else { 0.0 }),
                    },
                );
            }
        }
        return;
    };
    let is_color = matches!(port, Port::Color | Port::SecondaryColor);
    for block in batch.all() {
        let face = batch.face(block);
        let vertices = if is_color { face.colors } else { face.vertices };
        let weights = [weights[0].get::<S>(block), weights[1].get(block)];
        for n in 0..N {
            to[n].set(block, float_at(drawing, vertices, last_word - (N - 1 - n) as u32, weights));
        }
    }
    if port == Port::Fog && drawing.states.vertex.has_signed_fog() {
        for block in batch.all() {
            to[0].set(block, to[0].get::<S>(block).abs());
        }
    }
}

#[inline(always)]
pub fn color<S: Isa, C: Shade<S>>(
    drawing: &Drawing,
    batch: &Batch,
    weights: &Weights,
    port: Port,
    to: &mut ColorRegister,
) {
    let Some(word) = drawing.plan.varyings.word(port, 0) else { return };
    if drawing.plan.is_flat {
        for block in batch.all() {
            for n in 0..if C::IS_NARROW { 2 } else { 4 } {
                to[n].set_bits(block, splat_word::<S>(drawing, batch.face(block).colors[0], word + n as u32));
            }
        }
    } else if C::IS_NARROW {
        for block in batch.all() {
            let [a, b, c] = batch.face(block).colors;
            let second = (weights[0].get::<S>(block) * 32768.0).round();
            let [second, third] = second.saturate_and_spread((weights[1].get::<S>(block) * 32768.0).round());
            let mut color = Narrow([second; 2]);
            for n in 0..2 {
                let word = word + n as u32;
                let first = splat_word::<S>(drawing, a, word).as_i16();
                let to_second = (splat_word(drawing, b, word).as_i16() - first).mul_q15(second);
                let to_third = (splat_word(drawing, c, word).as_i16() - first).mul_q15(third);
                color.0[n] = first.saturating_add(to_second.saturating_add(to_third)).max(I16x16::splat(0));
            }
            color.store(to, block);
        }
    } else {
        varying::<S, 4>(drawing, batch, weights, (port, 0), to);
    }
}
