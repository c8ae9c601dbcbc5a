//! GL_SGI_texture_color_table: a table that maps each channel of a filtered colour.

use patina_image::ColorTable;
use patina_simd::{F32x8, Isa};

use crate::Bits;
use crate::color::ColorRegister;

/// Replaces the channels that the table's format has. It has at least one entry.
#[inline(always)]
pub(super) fn look_up<S: Isa>(table: &ColorTable, blocks: u32, colors: &mut ColorRegister) {
    let last = table.entries.len() - 1;
    for channel in 0..4 {
        if !table.base.channels()[channel] {
            continue;
        }
        for block in Bits(blocks.into()) {
            let addresses = (colors[channel].get::<S>(block).saturate() * last as f32).round().to_array();
            let mut mapped = [0.0; 8];
            for lane in 0..8 {
                mapped[lane] = table.entries[(addresses[lane] as usize).min(last)][channel];
            }
            colors[channel].set(block, F32x8::<S>::from_array(mapped));
        }
    }
}
