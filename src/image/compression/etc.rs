//! ETC2 and EAC (ES 3.0 appendix C.1). Eight blocks are decoded at a time, one in each lane.
//!
//! Lanes differ in their modes, so every mode is computed and each lane keeps its own. Bits are numbered as in the
//! specification's tables, and the codes of a block's texels go column by column.

use patina_simd::{I32x8, Isa};

use super::Codec;
use super::lanes::{OPAQUE, Texels, has_bit, pick};
use crate::Words;

/// For each table of the individual and differential modes, what codes 0 and 1 add. Codes 2 and 3 subtract the same.
const COLOR_MODIFIERS: [[i32; 2]; 8] = [[2, 8], [5, 17], [9, 29], [13, 42], [18, 60], [24, 80], [33, 106], [47, 183]];
/// Of the T and H modes.
const DISTANCES: [[i32; 1]; 8] = [[3], [6], [11], [16], [23], [32], [41], [64]];

/// For each table of EAC, what its last four codes add. The first four add -1 less each of these.
const CHANNEL_MODIFIERS: [[i32; 4]; 16] = [
    [2, 5, 8, 14],
    [2, 6, 9, 12],
    [1, 4, 7, 12],
    [1, 3, 5, 12],
    [2, 5, 7, 11],
    [2, 6, 8, 10],
    [3, 6, 7, 10],
    [2, 4, 7, 10],
    [1, 5, 7, 9],
    [1, 4, 7, 9],
    [1, 3, 7, 9],
    [1, 4, 6, 9],
    [2, 3, 6, 9],
    [0, 1, 2, 9],
    [3, 5, 7, 8],
    [2, 4, 6, 8],
];

/// Red, green and blue, not yet clamped to bytes.
type Color<S> = [I32x8<S>; 3];
/// The texel of each code.
type Palette<S> = [I32x8<S>; 4];

/// The 64 bits of a block, which memory has with the highest byte first.
#[derive(Clone, Copy)]
struct Bits<S> {
    high: I32x8<S>,
    low: I32x8<S>,
}

impl<S: Isa> Bits<S> {
    #[inline(always)]
    fn new(first: I32x8<S>, second: I32x8<S>) -> Self {
        Bits { high: swap_bytes(first), low: swap_bytes(second) }
    }

    /// The bits from `top` down to `bottom`, which are in one word.
    #[inline(always)]
    fn field(self, top: i32, bottom: i32) -> I32x8<S> {
        let word = if bottom >= 32 { self.high } else { self.low };
        word.shr_unsigned(bottom % 32) & ((1 << (top - bottom + 1)) - 1)
    }

    /// A field of so many bits as a byte.
    #[inline(always)]
    fn byte(self, top: i32, bits: i32) -> I32x8<S> {
        to_byte(self.field(top, top + 1 - bits), bits)
    }
}

#[inline(always)]
fn swap_bytes<S: Isa>(word: I32x8<S>) -> I32x8<S> {
    word << 24 | (word & 0xff00) << 8 | (word >> 8) & 0xff00 | word.shr_unsigned(24)
}

/// Repeating the top bits takes the greatest value to 255.
#[inline(always)]
fn to_byte<S: Isa>(field: I32x8<S>, bits: i32) -> I32x8<S> {
    field << (8 - bits) | field >> (2 * bits - 8)
}

/// Each column of the row that a lane names.
#[inline(always)]
fn look_up<S: Isa, const ROWS: usize, const N: usize>(table: &[[i32; N]; ROWS], rows: I32x8<S>) -> [I32x8<S>; N] {
    let rows = rows.to_array();
    let mut columns = [I32x8::splat(0); N];
    for (column, vector) in columns.iter_mut().enumerate() {
        let mut entries = [0; 8];
        for (entry, row) in entries.iter_mut().zip(rows) {
            *entry = table[row as usize % ROWS][column];
        }
        *vector = I32x8::from_array(entries);
    }
    columns
}

/// The `BGRA8` texel, without alpha, of a colour with the same added to each channel.
#[inline(always)]
fn shade<S: Isa>([red, green, blue]: Color<S>, addend: I32x8<S>) -> I32x8<S> {
    (red + addend).clamp(0, 255) << 16 | (green + addend).clamp(0, 255) << 8 | (blue + addend).clamp(0, 255)
}

/// `texels` start as zeros.
#[inline(always)]
pub(super) fn decode<S: Isa>(codec: Codec, [a, b, c, d]: Words<S>, texels: &mut Texels<S>) {
    let halves = [Bits::new(a, b), Bits::new(c, d)];
    if let Codec::Eac { channels, signed } = codec {
        for (channel, bits) in halves.into_iter().enumerate().take(channels) {
            add_channel(bits, wide_values(bits, signed), 16 * channel as i32, texels);
        }
        return;
    }
    let has_alpha = codec == Codec::Etc2Alpha;
    if has_alpha {
        add_channel(halves[0], alpha_values(halves[0]), 24, texels);
    }
    let alpha = if has_alpha { 0 } else { OPAQUE };
    add_colors(halves[usize::from(has_alpha)], codec == Codec::Etc2PunchThrough, alpha, texels);
}

#[inline(always)]
fn add_colors<S: Isa>(bits: Bits<S>, punches_through: bool, alpha: i32, texels: &mut Texels<S>) {
    let zero = I32x8::splat(0);
    // Punch-through has no individual mode, and uses that bit to say that the block is opaque.
    let is_clear = !has_bit(bits.high, 1);
    let is_individual = if punches_through { zero } else { is_clear };
    let has_holes = if punches_through { is_clear } else { zero };

    // A difference that leaves five bits selects a further mode: T in red, else H in green, else planar in blue.
    let mut bases = [[zero; 3]; 2];
    let mut overflows = [zero; 3];
    for channel in 0..3 {
        let top = 63 - 8 * channel as i32;
        let first = bits.field(top, top - 4);
        let second = first + ((bits.field(top - 5, top - 7) << 29) >> 29);
        overflows[channel] = (second & !31).non_zero().and_not(is_individual);
        bases[0][channel] = to_byte(first, 5).replace(is_individual, bits.byte(top, 4));
        bases[1][channel] = to_byte(second, 5).replace(is_individual, bits.byte(top - 4, 4));
    }
    let is_painted = overflows[0] | overflows[1];
    let is_planar = overflows[2].and_not(is_painted);
    let paints = t_or_h_palette(bits, overflows[0]);

    let mut palettes = [[zero; 4]; 2];
    for (half, top) in [39, 36].into_iter().enumerate() {
        let [small, large] = look_up(&COLOR_MODIFIERS, bits.field(top, top - 2));
        let small = small.and_not(has_holes);
        for (code, addend) in [small, large, zero - small, zero - large].into_iter().enumerate() {
            palettes[half][code] = shade(bases[half], addend).replace(is_painted, paints[code]) | alpha;
        }
        // A transparent texel is black too.
        palettes[half][2] = palettes[half][2].and_not(has_holes);
    }

    // The halves of a block lie side by side, or one above the other if it is flipped.
    let is_flipped = has_bit(bits.high, 0);
    let mut quarters = [palettes[0], palettes[1], palettes[0], palettes[1]];
    for code in 0..4 {
        quarters[1][code] = palettes[1][code].replace(is_flipped, palettes[0][code]);
        quarters[2][code] = palettes[0][code].replace(is_flipped, palettes[1][code]);
    }
    for (index, texel) in texels.iter_mut().enumerate() {
        let [x, y] = [index % 4, index / 4];
        let bit = (4 * x + y) as i32;
        *texel = *texel | pick(quarters[y / 2 * 2 + x / 2], bits.low, [bit, 16 + bit]).and_not(is_planar);
    }
    if is_planar.any() {
        add_planes(bits, is_planar, alpha, texels);
    }
}

/// That of the T mode where `is_t` is set, and of the H mode elsewhere.
#[inline(always)]
fn t_or_h_palette<S: Isa>(bits: Bits<S>, is_t: I32x8<S>) -> Palette<S> {
    let zero = I32x8::splat(0);
    let t_red = to_byte(bits.field(60, 59) << 2 | bits.field(57, 56), 4);
    let first = [t_red, bits.byte(55, 4), bits.byte(51, 4)];
    let second = [bits.byte(47, 4), bits.byte(43, 4), bits.byte(39, 4)];
    let [distance] = look_up(&DISTANCES, bits.field(35, 34) << 1 | bits.field(32, 32));
    let t = [shade(first, zero), shade(second, distance), shade(second, zero), shade(second, zero - distance)];

    let h_green = to_byte(bits.field(58, 56) << 1 | bits.field(52, 52), 4);
    let h_blue = to_byte(bits.field(51, 51) << 3 | bits.field(49, 47), 4);
    let first = [bits.byte(62, 4), h_green, h_blue];
    let second = [bits.byte(46, 4), bits.byte(42, 4), bits.byte(38, 4)];
    // The order of the two colours gives the distance's lowest bit.
    let is_descending = !shade(second, zero).greater(shade(first, zero));
    let [distance] = look_up(&DISTANCES, bits.field(34, 34) << 2 | bits.field(32, 32) << 1 | is_descending & 1);
    [
        shade(first, distance).replace(is_t, t[0]),
        shade(first, zero - distance).replace(is_t, t[1]),
        shade(second, distance).replace(is_t, t[2]),
        shade(second, zero - distance).replace(is_t, t[3]),
    ]
}

/// The planar mode: the colours at the origin, four texels to its right and four below it.
#[inline(always)]
fn add_planes<S: Isa>(bits: Bits<S>, is_planar: I32x8<S>, alpha: i32, texels: &mut Texels<S>) {
    let origin_green = to_byte(bits.field(56, 56) << 6 | bits.field(54, 49), 7);
    let origin_blue = to_byte(bits.field(48, 48) << 5 | bits.field(44, 43) << 3 | bits.field(41, 39), 6);
    let origin = [bits.byte(62, 6), origin_green, origin_blue];
    let right = [to_byte(bits.field(38, 34) << 1 | bits.field(32, 32), 6), bits.byte(31, 7), bits.byte(24, 6)];
    let below = [bits.byte(18, 6), bits.byte(12, 7), bits.byte(5, 6)];
    for (channel, shift) in [16, 8, 0].into_iter().enumerate() {
        // In quarters, with two of them to round.
        let mut row_start = (origin[channel] << 2) + 2;
        for row in texels.as_chunks_mut::<4>().0 {
            let mut quarters = row_start;
            for texel in row {
                *texel = *texel | ((quarters >> 2).clamp(0, 255) << shift | alpha) & is_planar;
                quarters = quarters + (right[channel] - origin[channel]);
            }
            row_start = row_start + (below[channel] - origin[channel]);
        }
    }
}

/// For each code of an EAC block, `base` plus its modifier times `multiplier`.
#[inline(always)]
fn channel_values<S: Isa>(bits: Bits<S>, base: I32x8<S>, multiplier: I32x8<S>) -> [I32x8<S>; 8] {
    let mut values = [base; 8];
    for (code, modifier) in look_up(&CHANNEL_MODIFIERS, bits.field(51, 48)).into_iter().enumerate() {
        values[code] = base - (modifier + 1).mul_small(multiplier);
        values[4 + code] = base + modifier.mul_small(multiplier);
    }
    values
}

#[inline(always)]
fn alpha_values<S: Isa>(bits: Bits<S>) -> [I32x8<S>; 8] {
    let mut values = channel_values(bits, bits.field(63, 56), bits.field(55, 52));
    for value in &mut values {
        *value = value.clamp(0, 255);
    }
    values
}

/// Values of 11 bits, widened to 16 by repeating their top bits.
#[inline(always)]
fn wide_values<S: Isa>(bits: Bits<S>, signed: bool) -> [I32x8<S>; 8] {
    let base = if signed { (bits.high >> 24).max(I32x8::splat(-127)) << 3 } else { bits.field(63, 56) << 3 | 4 };
    let mut values = channel_values(bits, base, (bits.field(55, 52) << 3).max(I32x8::splat(1)));
    for value in &mut values {
        *value = if signed {
            // With a sign of -1, flipping the bits and subtracting it negates.
            let sign = *value >> 31;
            let magnitude = ((*value ^ sign) - sign).min(I32x8::splat(1023));
            (((magnitude << 5 | magnitude >> 5) ^ sign) - sign) & 0xffff
        } else {
            let value = value.clamp(0, 2047);
            value << 5 | value >> 6
        };
    }
    values
}

/// Adds, at `shift`, the value of each texel's code of three bits.
#[inline(always)]
fn add_channel<S: Isa>(bits: Bits<S>, values: [I32x8<S>; 8], shift: i32, texels: &mut Texels<S>) {
    let lower = [values[0], values[1], values[2], values[3]];
    let upper = [values[4], values[5], values[6], values[7]];
    // Each has the codes of two columns in its low 24 bits, from the top down.
    let columns = [bits.high << 8 | bits.low.shr_unsigned(24), bits.low];
    for (index, texel) in texels.iter_mut().enumerate() {
        let [x, y] = [index % 4, index / 4];
        let code = columns[x / 2].shr_unsigned(21 - 3 * (x % 2 * 4 + y) as i32);
        let value = pick(lower, code, [0, 1]).replace(has_bit(code, 2), pick(upper, code, [0, 1]));
        *texel = *texel | value << shift;
    }
}
