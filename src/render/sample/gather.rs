//! Loads the texels of one block, which may lie anywhere. Offsets count texels from an origin.

use patina_image::{Words, load_words};
use patina_simd::{BLOCKS, I32x8, Isa, Lanes};

use crate::fragment::lane_x;

/// Those of some blocks whose rows each take four neighbouring texels from left to right, as a picture at its own size
/// does. Two loads then do the work of eight. It looks no further unless the first and the last do: where only some
/// lie in rows, the branches would cost more than they save.
#[inline(always)]
pub fn blocks_in_rows<S: Isa>(offsets: &Lanes, blocks: u32) -> u32 {
    let first = blocks.trailing_zeros() as usize;
    let last = (blocks | 1).ilog2() as usize;
    if !(lies_in_rows::<S>(offsets.get_bits(first)) & lies_in_rows::<S>(offsets.get_bits(last))) {
        return 0;
    }
    let mut in_rows = 0;
    for block in 0..BLOCKS {
        in_rows |= u32::from(lies_in_rows::<S>(offsets.get_bits(block))) << block;
    }
    in_rows & blocks
}

#[inline(always)]
fn lies_in_rows<S: Isa>(offsets: I32x8<S>) -> bool {
    let [lower, _, _, _, upper, _, _, _] = offsets.to_array();
    let starts = I32x8::from_array([lower, lower, lower, lower, upper, upper, upper, upper]);
    offsets.equal(starts + lane_x()).sign_bits() == 0xff
}

/// One of the offsets. The optimiser would load all eight and take them out of the register, which is slower.
#[inline(always)]
fn offset_of(offsets: &[i32; 8], lane: usize) -> isize {
    // SAFETY: it reads through a reference.
    unsafe { std::ptr::read_volatile(&offsets[lane]) as isize }
}

/// The four words that start at each offset, transposed.
///
/// # Safety
/// Those words are readable.
#[inline(always)]
pub unsafe fn four_words<S: Isa>(origin: *const u8, texel_bytes: usize, offsets: &[i32; 8]) -> Words<S> {
    let mut items = [[0; 4]; 8];
    for lane in 0..8 {
        let start = origin.wrapping_offset(offset_of(offsets, lane) * texel_bytes as isize);
        // SAFETY: the caller vouches for the words.
        items[lane] = unsafe { start.cast::<[i32; 4]>().read_unaligned() };
    }
    I32x8::from_items(items)
}

/// The words of a block's texels. Bits above a small texel have any value.
///
/// # Safety
/// A word is readable at each offset, and four if a texel is larger than one. `is_in_rows` is false unless the block
/// is among the `blocks_in_rows`.
#[inline(always)]
pub unsafe fn gather_texels<S: Isa>(
    origin: *const u8,
    texel_bytes: usize,
    offsets: &Lanes,
    block: usize,
    is_in_rows: bool,
) -> Words<S> {
    let offsets = &offsets.integers()[block % BLOCKS];
    // SAFETY: the caller vouches for the memory.
    unsafe {
        match texel_bytes {
            _ if is_in_rows => {
                let lower = origin.offset(offset_of(offsets, 0) * texel_bytes as isize);
                let upper = origin.offset(offset_of(offsets, 4) * texel_bytes as isize);
                load_words([lower, upper], texel_bytes)
            }
            1 => [I32x8::gather(origin, offsets); 4],
            2 => [I32x8::gather(origin.cast::<u16>(), offsets); 4],
            4 => [I32x8::gather(origin.cast::<u32>(), offsets); 4],
            _ => four_words(origin, texel_bytes, offsets),
        }
    }
}
