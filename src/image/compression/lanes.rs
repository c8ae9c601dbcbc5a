//! What the decoders share that take eight blocks at a time, one in each lane.

use bytemuck::cast;
use patina_simd::{I32x8, Isa};

use crate::{Words, load_words, store_words};

/// The blocks that are decoded at a time: one for each lane of a vector.
pub const STRIP_BLOCKS: usize = 8;
/// The four rows of those blocks' texels, with room for texels of eight bytes.
pub type Strip = [[u8; STRIP_BLOCKS * 4 * 8]; 4];
/// A word for each texel of a block, row by row.
pub type Texels<S> = [I32x8<S>; 16];

/// The alpha of a `BGRA8` texel.
pub const OPAQUE: i32 = 0xff << 24;

/// The words of at most `STRIP_BLOCKS` blocks, of 8 or 16 bytes each. Missing blocks are zeros.
#[inline(always)]
pub fn load_blocks<S: Isa>(blocks: &[u8], block_bytes: usize) -> Words<S> {
    assert!(matches!(block_bytes, 8 | 16));
    let mut padded = [0; STRIP_BLOCKS * 16];
    padded[..blocks.len()].copy_from_slice(blocks);
    // SAFETY: `padded` has room for eight blocks, which are as large as pixels of two or four words.
    unsafe { load_words([padded.as_ptr(), padded.as_ptr().add(4 * block_bytes)], block_bytes) }
}

/// Stores the low 1, 2 or 4 bytes of each texel.
#[inline(always)]
pub fn store_texels<S: Isa>(texels: &Texels<S>, pixel_bytes: usize, strip: &mut Strip) {
    assert!(matches!(pixel_bytes, 1 | 2 | 4));
    for (row, texels) in strip.iter_mut().zip(texels.as_chunks::<4>().0) {
        let in_order: [[i32; 8]; 4] = cast(I32x8::to_items(*texels));
        for (to, texels) in row.chunks_exact_mut(8 * pixel_bytes).zip(in_order) {
            let start = to.as_mut_ptr();
            let words = [I32x8::<S>::from_array(texels); 4];
            // SAFETY: the chunk has eight pixels.
            unsafe { store_words([start, start.add(4 * pixel_bytes)], pixel_bytes, words) };
        }
    }
}

/// The mask of the lanes in which a bit is set.
#[inline(always)]
pub fn has_bit<S: Isa>(word: I32x8<S>, bit: i32) -> I32x8<S> {
    (word << (31 - bit)) >> 31
}

/// The entry whose number is made of two bits of `codes`.
#[inline(always)]
pub fn pick<S: Isa>(palette: [I32x8<S>; 4], codes: I32x8<S>, [low, high]: [i32; 2]) -> I32x8<S> {
    let is_odd = has_bit(codes, low);
    palette[0].replace(is_odd, palette[1]).replace(has_bit(codes, high), palette[2].replace(is_odd, palette[3]))
}
