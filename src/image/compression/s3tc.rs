//! S3TC and RGTC. Eight blocks are decoded at a time, one in each lane.

use patina_simd::{F32x8, I32x8, Isa};

use super::lanes::{OPAQUE, Texels, pick};
use super::{BlockTexels, Codec};
use crate::Words;

/// `texels` start as zeros.
#[inline(always)]
pub(super) fn decode<S: Isa>(codec: Codec, [a, b, c, d]: Words<S>, texels: &mut Texels<S>) {
    let colors = match codec {
        Codec::Rgtc { channels, signed } => {
            for (channel, words) in [[a, b], [c, d]].into_iter().enumerate().take(channels) {
                add_ramp(words, signed, 8 * channel as i32, texels);
            }
            return;
        }
        Codec::Dxt3 => {
            add_explicit_alpha([a, b], texels);
            [c, d]
        }
        Codec::Dxt5 => {
            add_ramp([a, b], false, 24, texels);
            [c, d]
        }
        _ => [a, b],
    };
    add_colors(codec, colors, texels);
}

/// Adds colours that lie between two of 5, 6 and 5 bits. For DXT1 that includes alpha.
#[inline(always)]
fn add_colors<S: Isa>(codec: Codec, [ends, codes]: [I32x8<S>; 2], texels: &mut Texels<S>) {
    /// Multiplying by this and dropping 16 bits divides by three, for sums of three bytes.
    const THIRD: i32 = 21846;
    let is_dxt1 = matches!(codec, Codec::Dxt1 | Codec::Dxt1Alpha);
    let ends = [ends & 0xffff, ends.shr_unsigned(16)];
    let has_four = if is_dxt1 { ends[0].greater(ends[1]) } else { I32x8::splat(-1) };
    let mut palette = [I32x8::splat(if is_dxt1 { OPAQUE } else { 0 }); 4];
    if codec == Codec::Dxt1Alpha {
        palette[3] = palette[3] & has_four;
    }
    for (shift, bits, place) in [(0, 5, 0), (5, 6, 8), (11, 5, 16)] {
        let mut bytes = ends;
        for byte in &mut bytes {
            let field = (*byte >> shift) & ((1 << bits) - 1);
            // Repeating the top bits takes the greatest field to 255.
            *byte = field << (8 - bits) | field >> (2 * bits - 8);
        }
        let [first, second] = bytes;
        let near_first = (first + first + second).mul_small(I32x8::splat(THIRD)) >> 16;
        let near_second = (first + second + second).mul_small(I32x8::splat(THIRD)) >> 16;
        let third = ((first + second) >> 1).replace(has_four, near_first);
        for (entry, byte) in palette.iter_mut().zip([first, second, third, near_second & has_four]) {
            *entry = *entry | byte << place;
        }
    }
    let mut codes = codes;
    for texel in texels {
        *texel = *texel | pick(palette, codes, [0, 1]);
        codes = codes >> 2;
    }
}

/// Four bits for each texel.
#[inline(always)]
fn add_explicit_alpha<S: Isa>(words: [I32x8<S>; 2], texels: &mut Texels<S>) {
    for (index, texel) in texels.iter_mut().enumerate() {
        let alpha = words[index / 8].shr_unsigned(4 * (index as i32 % 8)) << 28;
        *texel = alpha | alpha.shr_unsigned(4);
    }
}

/// Adds, at `shift`, bytes that lie between two ends: in seven steps, or in five with two more codes for the extremes.
#[inline(always)]
fn add_ramp<S: Isa>([low, high]: [I32x8<S>; 2], signed: bool, shift: i32, texels: &mut Texels<S>) {
    let (least, greatest) = if signed { (-127, 127) } else { (0, 255) };
    let ends = if signed { [(low << 24) >> 24, (low << 16) >> 24] } else { [low & 0xff, (low >> 8) & 0xff] };
    let has_seven = ends[0].greater(ends[1]);
    let steps = I32x8::splat(5).replace(has_seven, I32x8::splat(7));
    let first = ends[0].max(I32x8::splat(least)).to_f32();
    let slope: F32x8<S> = (ends[1].max(I32x8::splat(least)).to_f32() - first) / steps.to_f32();
    // Each has the codes of eight texels, in 24 bits.
    let codes = [low.shr_unsigned(16) | high << 16, high.shr_unsigned(8)];
    for (index, texel) in texels.iter_mut().enumerate() {
        let code = codes[index / 8].shr_unsigned(3 * (index as i32 % 8)) & 7;
        // Codes 0 and 1 are the ends, and the others lie in order between them.
        let step = (code - 1).max(I32x8::splat(0)).replace(code.equal(I32x8::splat(1)), steps);
        let extreme = I32x8::splat(least).replace(code.equal(I32x8::splat(7)), I32x8::splat(greatest));
        let value = (first + slope * step.to_f32()).round().replace(code.greater(steps), extreme);
        *texel = *texel | (value & 0xff) << shift;
    }
}

pub(super) fn encode(codec: Codec, texels: &BlockTexels, block: &mut [u8]) {
    let scaled = |one: f32| texels.map(|texel| texel.map(|value| libm::roundf(value * one) as i32));
    let format = match codec {
        Codec::Rgtc { signed, .. } => return encode_rgtc(&scaled(if signed { 127.0 } else { 255.0 }), block),
        Codec::Dxt3 => texpresso::Format::Bc2,
        Codec::Dxt5 => texpresso::Format::Bc3,
        _ => texpresso::Format::Bc1,
    };
    let quickly = texpresso::Params { algorithm: texpresso::Algorithm::RangeFit, ..Default::default() };
    format.compress_block_masked(scaled(255.0).map(|texel| texel.map(|value| value as u8)), 0xffff, quickly, block);
}

/// Spreads the eight values evenly from each channel's greatest to its least.
fn encode_rgtc(texels: &[[i32; 4]; 16], block: &mut [u8]) {
    for (channel, bytes) in block.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        let values = texels.map(|texel| texel[channel]);
        let (least, greatest) = values.iter().fold((i32::MAX, i32::MIN), |(low, high), &v| (low.min(v), high.max(v)));
        let range = (greatest - least).max(1);
        let codes = values.iter().rev().fold(0, |codes: u64, value| {
            let step = ((greatest - value) * 7 + range / 2) / range;
            codes << 3 | [0, 2, 3, 4, 5, 6, 7, 1][step as usize]
        });
        *bytes = (codes << 16).to_le_bytes();
        bytes[..2].copy_from_slice(&[greatest as u8, least as u8]);
    }
}
