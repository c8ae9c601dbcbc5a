//! BPTC. Any block is decoded; encoding uses only the modes with one line through all sixteen texels.
//!
//! Blocks are decoded one by one. Each has one of 8 or 14 modes, with fields at places of its own, so a vector of blocks
//! would have to compute them all.

use half::f16;

use super::{BlockTexels, Codec};

/// Leaves the texels row by row.
pub(super) fn decode(codec: Codec, block: &[u8], texels: &mut [u8; 128]) {
    if let Codec::BptcFloat { signed } = codec {
        let mut halves = [[0; 3]; 16];
        bcdec_rs::bc6h_half(block, halves.as_flattened_mut(), 4 * 3, signed);
        *texels = bytemuck::cast(halves.map(|[red, green, blue]| [red, green, blue, f16::ONE.to_bits()]));
    } else {
        bcdec_rs::bc7(block, texels, 4 * 4);
        // From red first to blue first.
        texels.chunks_mut(4).for_each(|texel| texel.swap(0, 2));
    }
}

/// Fields of a block, from its lowest bit up.
#[derive(Default)]
struct Bits {
    value: u128,
    length: u32,
}

impl Bits {
    fn push(&mut self, field: i32, length: u32) {
        self.value |= (field as u128 & ((1 << length) - 1)) << self.length;
        self.length += length;
    }
}

/// The two texels that are farthest apart, and each texel's place between them out of 15. The first place is below 8,
/// as a block has no room for its top bit.
fn fit_line(texels: &[[i32; 4]; 16]) -> ([[i32; 4]; 2], [i32; 16]) {
    let dot = |origin: [i32; 4], a: [i32; 4], b: [i32; 4]| -> i64 {
        (0..4).map(|channel| i64::from(a[channel] - origin[channel]) * i64::from(b[channel] - origin[channel])).sum()
    };
    let farthest = |from: [i32; 4]| texels.iter().copied().max_by_key(|&to| dot(from, to, to)).unwrap_or(from);
    let end = farthest(texels[0]);
    let start = farthest(end);
    let length = dot(start, end, end).max(1);
    let places = texels.map(|texel| ((dot(start, end, texel) * 15 + length / 2) / length).clamp(0, 15) as i32);
    if places[0] < 8 { ([start, end], places) } else { ([end, start], places.map(|place| 15 - place)) }
}

pub(super) fn encode(codec: Codec, texels: &BlockTexels, block: &mut [u8]) {
    let mut bits = Bits::default();
    let places = match codec {
        Codec::BptcFloat { signed } => push_float_ends(texels, signed, &mut bits),
        _ => push_byte_ends(texels, &mut bits),
    };
    for (index, place) in places.into_iter().enumerate() {
        bits.push(place, if index == 0 { 3 } else { 4 });
    }
    block.copy_from_slice(&bits.value.to_le_bytes());
}

/// Mode 6: ends of seven bits a channel, each with one low bit for all its channels.
fn push_byte_ends(texels: &BlockTexels, bits: &mut Bits) -> [i32; 16] {
    let (ends, places) = fit_line(&texels.map(|texel| texel.map(|value| libm::roundf(value * 255.0) as i32)));
    bits.push(1 << 6, 7);
    for channel in 0..4 {
        ends.iter().for_each(|end| bits.push(end[channel] >> 1, 7));
    }
    // Alpha decides the low bit, so that what was opaque stays so.
    ends.iter().for_each(|end| bits.push(end[3], 1));
    places
}

/// Mode 3: ends of ten bits a channel. The format mixes the bits of half floats as if they were integers.
fn push_float_ends(texels: &BlockTexels, signed: bool, bits: &mut Bits) -> [i32; 16] {
    let as_integer = |value: f32| {
        let magnitude = i32::from(f16::from_f32(value.abs().min(f16::MAX.to_f32())).to_bits());
        if value >= 0.0 { magnitude } else { -magnitude * i32::from(signed) }
    };
    let (ends, places) = fit_line(&texels.map(|[red, green, blue, _]| [red, green, blue, 0.0].map(as_integer)));
    // The greatest half, 0x7bff, is 31 times the 1024 steps of an end. A sign takes half of those.
    let step = if signed { 62 } else { 31 };
    bits.push(3, 5);
    ends.iter().flat_map(|end| &end[..3]).for_each(|value| bits.push(value / step, 10));
    places
}
