//! Interpolation, straight from the vertices' records (3.3 §3.6.1).
//!
//! The weights of the second and third vertex are found once for a batch, with perspective. Any value is then the first
//! vertex's plus two products, so a value that all three share comes out exactly.

use patina_shader::{Interpolation, Port};
use patina_simd::outline;
use patina_simd::{BLOCKS, F32x8, I16x16, I32x8, Isa, Lanes};

use super::{Batch, Drawing, Face};
use crate::color::{ColorRegister, Narrow, Shade};
use crate::primitive::{Class, Position};

pub type Weights = [Lanes; 2];

#[inline(always)]
pub fn weights<S: Isa>(batch: &Batch, weights: &mut Weights) {
    let [xs, ys] = batch.float_place::<S>();
    for (&face, blocks) in batch.runs() {
        let [left, bottom] = face.lane_offsets::<S>();
        macro_rules! each_block {
            (|$offsets:ident| $w:expr) => {
                for block in blocks {
                    let $offsets @ [dx, dy] = [left + xs[block], bottom + ys[block]];
                    let w = $w;
                    for n in 0..2 {
                        weights[n].set(block, (dx * face.weights[n][0] + dy * face.weights[n][1]) * w);
                    }
                }
            };
        }
        if face.inverse_w_slope == [0.0; 2] {
            let w = F32x8::splat(1.0 / face.inverse_w);
            each_block!(|_offsets| w)
        } else {
            each_block!(|offsets| face.inverse_w_at(offsets).recip())
        }
    }
}

/// The word `word` of the record at `vertex`, in all lanes.
#[inline(always)]
fn splat_word<S: Isa>(records: &[u32], vertex: u32, word: usize) -> I32x8<S> {
    debug_assert!(vertex as usize + word < records.len());
    // SAFETY: faces hold the starts of whole records, and words come from the `Varyings` that laid those out.
    I32x8::splat(unsafe { *records.as_ptr().add(word).add(vertex as usize) } as i32)
}

/// Interpolates `N` words that are floats. `IS_COLOR` picks the side and vertex as for colours.
#[inline(always)]
pub fn floats<S: Isa, const N: usize, const IS_COLOR: bool>(
    records: &[u32],
    batch: &Batch,
    weights: &Weights,
    first_word: usize,
    to: &mut [Lanes; N],
) {
    for (face, blocks) in batch.runs() {
        let [a, b, c, _] = if IS_COLOR { face.colors } else { face.vertices };
        let mut terms = [[F32x8::<S>::splat(0.0); 3]; N];
        for n in 0..N {
            let first = F32x8::from_bits(splat_word(records, a, first_word + n));
            let second = F32x8::from_bits(splat_word(records, b, first_word + n));
            terms[n] = [first, second - first, F32x8::from_bits(splat_word(records, c, first_word + n)) - first];
        }
        for block in blocks {
            let second = weights[0].get(block);
            let third = weights[1].get(block);
            for n in 0..N {
                to[n].set(block, terms[n][0] + (terms[n][1] * second + terms[n][2] * third));
            }
        }
    }
}

/// Whether a port's s and t are a point sprite's coordinates.
#[inline(always)]
pub fn is_replaced(drawing: &Drawing, port: Port) -> bool {
    let points = &drawing.states.raster.points;
    match port {
        Port::TexCoord(unit) => {
            drawing.class == Class::Point && points.sprite && points.replace_coordinates >> unit & 1 != 0
        }
        _ => port == Port::PointCoord,
    }
}

/// Interpolates the words from `first_word` on, which are floats and the same for both sides: one for each of `to`.
#[inline(always)]
pub fn smooth_words<S: Isa>(records: &[u32], batch: &Batch, weights: &Weights, first_word: usize, to: &mut [Lanes]) {
    outline!(S, {
        // The terms of four words and the two weights just fit the registers.
        let (fours, rest) = to.as_chunks_mut::<4>();
        for (index, four) in fours.iter_mut().enumerate() {
            floats::<S, 4, false>(records, batch, weights, first_word + 4 * index, four);
        }
        let word = first_word + 4 * fours.len();
        if let Some(three) = rest.first_chunk_mut() {
            floats::<S, 3, false>(records, batch, weights, word, three);
        } else if let Some(pair) = rest.first_chunk_mut() {
            floats::<S, 2, false>(records, batch, weights, word, pair);
        } else if let Some(single) = rest.first_chunk_mut() {
            floats::<S, 1, false>(records, batch, weights, word, single);
        }
    })
}

/// Where the record of the vertex that provokes starts.
#[inline(always)]
fn provoking_vertex(drawing: &Drawing, face: &Face) -> u32 {
    face.vertices[usize::from(drawing.class == Class::Line)]
}

/// As `smooth_words`, for the bits of the provoking vertex.
#[inline(always)]
pub fn flat_words<S: Isa>(drawing: &Drawing, batch: &Batch, first_word: usize, to: &mut [Lanes]) {
    outline!(S, {
        // Stores are all the work, so finding the faces once for all words is all there is to gain.
        let mut vertices = [0; BLOCKS];
        for block in batch.all() {
            vertices[block] = provoking_vertex(drawing, batch.face(block));
        }
        let records = drawing.records;
        for (word, lanes) in (first_word..).zip(to) {
            for block in batch.all() {
                lanes.set_bits(block, splat_word::<S>(records, vertices[block], word));
            }
        }
    })
}

/// Interpolates one value as its qualifier says. `words` has it for the front and for the back.
#[inline(always)]
fn qualified<S: Isa>(drawing: &Drawing, batch: &Batch, weights: &Weights, words: [u32; 2], to: &mut Lanes) {
    const INVERSE_W: usize = std::mem::offset_of!(Position, inverse_w) / 4;
    let records = drawing.records;
    let interpolation = drawing.plan.varyings.interpolation(words[0]);
    for (face, blocks) in batch.runs() {
        let word = words[usize::from(face.is_back != 0)] as usize;
        let [a, b, c, _] = face.vertices;
        if interpolation == Interpolation::Flat {
            let bits = splat_word::<S>(records, provoking_vertex(drawing, face), word);
            for block in blocks {
                to.set_bits(block, bits);
            }
            continue;
        }
        let first = F32x8::from_bits(splat_word::<S>(records, a, word));
        let to_second = F32x8::from_bits(splat_word(records, b, word)) - first;
        let to_third = F32x8::from_bits(splat_word(records, c, word)) - first;
        if interpolation == Interpolation::Smooth {
            for block in blocks {
                to.set(block, first + (to_second * weights[0].get(block) + to_third * weights[1].get(block)));
            }
            continue;
        }
        // Multiplying each weight by its vertex's w undoes the perspective correction. Only their ratios matter.
        let first_inverse_w = F32x8::from_bits(splat_word::<S>(records, a, INVERSE_W));
        let second_w = first_inverse_w / F32x8::from_bits(splat_word(records, b, INVERSE_W));
        let third_w = first_inverse_w / F32x8::from_bits(splat_word(records, c, INVERSE_W));
        for block in blocks {
            let [second, third] = [weights[0].get::<S>(block), weights[1].get(block)];
            let sum = second * (second_w - 1.0) + third * (third_w - 1.0) + 1.0;
            to.set(block, first + (to_second * second_w * second + to_third * third_w * third) / sum);
        }
    }
}

/// One component of any port that comes from the vertices.
#[inline(always)]
pub fn varying<S: Isa>(
    drawing: &Drawing,
    batch: &Batch,
    weights: &Weights,
    (port, component): (Port, u8),
    to: &mut Lanes,
) {
    outline!(S, {
        let is_replaced = is_replaced(drawing, port);
        match drawing.plan.varyings.word(port, component).filter(|_| !is_replaced) {
            Some(word) => {
                let is_color = matches!(port, Port::Color | Port::SecondaryColor);
                let back_offset = if is_color { drawing.plan.varyings.back_offset } else { 0 };
                qualified::<S>(drawing, batch, weights, [word, word + back_offset], to)
            }
            None if is_replaced && component < 2 => {
                for block in batch.all() {
                    to.set(block, weights[usize::from(component)].get::<S>(block) + 0.5);
                }
            }
            None => to.fill::<S>(batch.count, if component == 3 { 1.0 } else { 0.0 }),
        }
    })
}

#[inline(always)]
pub fn color<S: Isa, C: Shade<S>>(
    drawing: &Drawing,
    batch: &Batch,
    weights: &Weights,
    port: Port,
    to: &mut ColorRegister,
) {
    let (records, Some(word)) = (drawing.records, drawing.plan.varyings.word(port, 0)) else { return };
    let word = word as usize;
    if !C::IS_NARROW && !drawing.plan.is_flat {
        return floats::<S, 4, true>(records, batch, weights, word, to);
    }
    for (face, blocks) in batch.runs() {
        let [a, b, c, _] = face.colors;
        let words = if C::IS_NARROW { 2 } else { 4 };
        let mut corners = [[I32x8::<S>::splat(0); 3]; 4];
        for n in 0..words {
            corners[n] =
                [splat_word(records, a, word + n), splat_word(records, b, word + n), splat_word(records, c, word + n)];
        }
        let [blue_red, green_alpha, ..] = corners;
        let differences = (blue_red[0] ^ blue_red[1])
            | (blue_red[0] ^ blue_red[2])
            | (green_alpha[0] ^ green_alpha[1])
            | (green_alpha[0] ^ green_alpha[2]);
        if !C::IS_NARROW || differences.to_array()[0] == 0 {
            for block in blocks {
                for n in 0..words {
                    to[n].set_bits(block, corners[n][0]);
                }
            }
            continue;
        }
        for block in blocks {
            let second = (weights[0].get::<S>(block) * 32768.0).round();
            let [second, third] = second.saturate_and_spread((weights[1].get::<S>(block) * 32768.0).round());
            let mut color = Narrow([second; 2]);
            for n in 0..2 {
                let [a, b, c] = [corners[n][0].as_i16(), corners[n][1].as_i16(), corners[n][2].as_i16()];
                let change = (b - a).mul_q15(second).saturating_add((c - a).mul_q15(third));
                color.0[n] = a.saturating_add(change).max(I16x16::splat(0));
            }
            color.store(to, block);
        }
    }
}
