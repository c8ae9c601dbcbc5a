//! Loads texels into lanes, by their size alone. Two neighbours in a row take one load.

use bytemuck::Zeroable;
use patina_simd::{BLOCKS, I32x8, Isa, Lanes, TexelPairs, outline};

use super::each;
use crate::sample::gather::four_words;

/// The words of the texels on the left and on the right.
pub(super) type Row = [[Lanes; 4]; 2];

/// The lower row and the upper one.
#[derive(Zeroable)]
pub(super) struct Corners(pub [Row; 2]);

/// Loads the texel at each offset, and with `has_right` the one after it. Bits above a small texel have any value.
///
/// # Safety
/// In each of `blocks`, 32 bytes are readable at every offset.
#[inline(always)]
pub(super) unsafe fn row<S: Isa>(
    origin: *const u8,
    bytes: usize,
    offsets: &Lanes,
    blocks: u32,
    has_right: bool,
    to: &mut Row,
) {
    outline!(S, {
        let [left, right] = to;
        macro_rules! each_block {
            (|$block:ident, $offsets:ident| $body:block) => {
                for $block in each(blocks) {
                    let $offsets = &offsets.integers()[$block % BLOCKS];
                    // SAFETY: the caller vouches for the memory, and no load goes further.
                    unsafe { $body }
                }
            };
        }
        match bytes {
            1 => each_block!(|block, offsets| {
                let words = I32x8::<S>::gather(origin, offsets);
                left[0].set_bits(block, words);
                right[0].set_bits(block, words >> 8);
            }),
            2 => each_block!(|block, offsets| {
                let words = I32x8::<S>::gather(origin.cast::<u16>(), offsets);
                left[0].set_bits(block, words);
                right[0].set_bits(block, words >> 16);
            }),
            4 => each_block!(|block, offsets| {
                let [first, second] = TexelPairs::<S>::gather(origin.cast(), offsets).split();
                left[0].set_bits(block, first);
                right[0].set_bits(block, second);
            }),
            8 => each_block!(|block, offsets| {
                let words = four_words::<S>(origin, 8, offsets);
                for word in 0..2 {
                    left[word].set_bits(block, words[word]);
                    right[word].set_bits(block, words[2 + word]);
                }
            }),
            _ => {
                for (side, to) in [left, right].into_iter().enumerate().take(1 + usize::from(has_right)) {
                    each_block!(|block, offsets| {
                        let words = four_words::<S>(origin.add(16 * side), 16, offsets);
                        for word in 0..4 {
                            to[word].set_bits(block, words[word]);
                        }
                    })
                }
            }
        }
    })
}
