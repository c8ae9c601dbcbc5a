//! Writes narrow colours to an 8-bit colour buffer. Blocks go in order, because they may overlap.

use patina_image::{BaseFormat, Format};
use patina_simd::{BLOCKS, I32x8, Isa};

use super::blend::{self, Operands};
use super::{Batch, Drawing, Pixels};
use crate::MAX_DRAW_BUFFERS;
use crate::color::{ColorRegister, Narrow, Shade};

fn byte_mask([red, green, blue, alpha]: [bool; 4]) -> i32 {
    i32::from_le_bytes([blue, green, red, alpha].map(|is_open| if is_open { 0xff } else { 0 }))
}

/// The attachment is 8-bit RGB or RGBA, with `N` samples.
#[inline(always)]
pub(super) fn write<S: Isa, const N: usize>(
    drawing: &Drawing,
    batch: &Batch,
    colors: &ColorRegister,
    output: u8,
    format: Format,
    pixels: Pixels,
) {
    let state = drawing.states.output;
    let output = usize::from(output) % MAX_DRAW_BUFFERS;
    let narrow = drawing.plan.narrow_output;
    let blocks = batch.blocks_in::<S>(pixels, 4);
    let opaque = if format.base == BaseFormat::Rgb { byte_mask([false, false, false, true]) } else { 0 };
    // Stores need not wait for the cache, as loads do.
    if N == 1 && narrow.common == Some(0) && batch.is_full() {
        for block in 0..BLOCKS {
            // SAFETY: a batch's blocks are this thread's to draw, and the pixels have four bytes.
            unsafe { blocks.get(block).store([0, 0], Narrow::<S>::load(colors, block).to_bytes() | opaque) };
        }
        return;
    }
    let constant = Narrow::<S>::constant(&narrow.constant);
    macro_rules! each_block {
        (|$operands:ident, $stored:ident| $bytes:expr) => {
            for block in batch.all() {
                let source = Narrow::load(colors, block);
                for sample in 0..N {
                    let pixels = blocks.get(block).sample(sample);
                    // SAFETY: a batch's blocks are this thread's to draw, and the pixels have four bytes and N samples.
                    let stored = unsafe { pixels.load::<S>([0, 0]) };
                    // No common blend reads the destination's alpha into a colour.
                    let $stored = if narrow.common.is_some() { stored } else { stored | opaque };
                    // A plan that reads a second source is never narrow.
                    let $operands =
                        Operands { source, second: source, destination: Narrow::from_bytes($stored), constant };
                    let covered = I32x8::from_sign_bits(batch.lanes::<N>(block, sample).into());
                    // SAFETY: as above.
                    unsafe { pixels.store([0, 0], stored.replace(covered, $bytes | opaque)) };
                }
            }
        };
    }
    macro_rules! choose_loop {
        ($($index:literal)*) => {
            match narrow.common {
                $(Some($index) => each_block!(|operands, stored| blend::common::<S, _, $index>(operands.source, operands.destination).to_bytes()),)*
                _ => {
                    let mask = I32x8::splat(byte_mask(state.color_masks[output]));
                    each_block!(|operands, stored| stored.replace_bits(mask, match (state.logic_op, &state.blends[output]) {
                        (Some(table), _) => blend::logic_op(table, operands.source.to_bytes(), stored),
                        (None, Some(blend)) => blend::blend(blend, operands).to_bytes(),
                        (None, None) => operands.source.to_bytes(),
                    }))
                }
            }
        };
    }
    choose_loop!(0 1 2 3 4 5 6 7 8 9)
}
