//! ETC2 and EAC (ES 3.0 appendix C.1).

use super::Codec;

/// For each table, what its last four codes add. The first four add -1 less each of these.
const MODIFIERS: [[i32; 4]; 16] = [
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

/// Leaves the texels row by row.
pub(super) fn decode(codec: Codec, block: &[u8], texels: &mut [u8; 128]) {
    let mut words = [0; 16];
    match codec {
        Codec::Eac { channels, signed } => {
            for (channel, bytes) in block.as_chunks().0.iter().enumerate() {
                let places = texels.as_chunks_mut::<2>().0[channel..].iter_mut().step_by(channels);
                places.zip(decode_channel(*bytes, signed)).for_each(|(place, value)| *place = value.to_ne_bytes());
            }
            return;
        }
        Codec::Etc2Alpha => texture2ddecoder::decode_etc2_rgba8_block(block, &mut words),
        Codec::Etc2PunchThrough => {
            texture2ddecoder::decode_etc2_rgba1_block(block, &mut words);
            // A transparent texel is black too.
            words.iter_mut().filter(|word| **word >> 24 == 0).for_each(|word| *word = 0);
        }
        _ => texture2ddecoder::decode_etc2_rgb_block(block, &mut words),
    }
    texels[..64].copy_from_slice(bytemuck::bytes_of(&words));
}

/// Values of 11 bits, widened to 16 by repeating their top bits.
fn decode_channel(bytes: [u8; 8], signed: bool) -> [u16; 16] {
    let base = if signed { i32::from(bytes[0] as i8).max(-127) * 8 } else { i32::from(bytes[0]) * 8 + 4 };
    let multiplier = (i32::from(bytes[1] >> 4) * 8).max(1);
    let modifiers = MODIFIERS[usize::from(bytes[1] & 15)];
    std::array::from_fn(|texel| {
        // The codes go column by column, from the top of the last six bytes.
        let index = texel % 4 * 4 + texel / 4;
        let code = (u64::from_be_bytes(bytes) >> (45 - 3 * index)) as usize & 7;
        let modifier = if code < 4 { -1 - modifiers[code] } else { modifiers[code - 4] };
        let value = base + modifier * multiplier;
        if signed {
            let magnitude = value.abs().min(1023);
            ((magnitude << 5 | magnitude >> 5) * value.signum()) as u16
        } else {
            let value = value.clamp(0, 2047);
            (value << 5 | value >> 6) as u16
        }
    })
}
