//! Loads the texels of one block, which may lie anywhere. Offsets count texels from an origin.

use patina_image::{Words, load_words};
use patina_simd::{BLOCKS, I32x8, Isa, Lanes};

use crate::blocks::BlockRange;
use crate::blocks::lane_x;

/// Whether each row of each block takes four neighbouring texels from left to right, as a picture at its own size does.
/// Two loads then do the work of eight. The blocks between those that have a bit count too.
#[inline(always)]
pub fn lie_in_rows<S: Isa>(offsets: &Lanes, blocks: u32) -> bool {
    let mut all = BlockRange::around(blocks);
    let Some(first) = all.next() else { return false };
    let mut are_in_rows = follows_row_start::<S>(offsets.get_bits(first));
    if are_in_rows.sign_bits() != 0xff {
        return false;
    }
    for block in all {
        are_in_rows = are_in_rows & follows_row_start(offsets.get_bits(block));
    }
    are_in_rows.sign_bits() == 0xff
}

#[inline(always)]
fn follows_row_start<S: Isa>(offsets: I32x8<S>) -> I32x8<S> {
    let [lower, _, _, _, upper, _, _, _] = offsets.to_array();
    offsets.equal(I32x8::from_array([lower, lower, lower, lower, upper, upper, upper, upper]) + lane_x())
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
/// A word is readable at each offset, and four if a texel is larger than one. `is_in_rows` is false unless the texels
/// `lie_in_rows`.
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
