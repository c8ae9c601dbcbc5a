//! Takes one texel for each pixel.

use patina_image::{Field, Layout, Number};
use patina_simd::{F32x8, I32x8, Isa, Lanes, outline};

use super::load::{self, Row};
use super::texture::COMMON_LAYOUTS;
use super::{Lookup, each};
use crate::color::ColorRegister;
use crate::sample::gather::{gather_texels, lie_in_rows};

/// # Safety
/// In each of `blocks`, 32 bytes are readable at every offset.
#[inline(always)]
pub(super) unsafe fn take<S: Isa>(
    lookup: &Lookup,
    origin: *const u8,
    offsets: &Lanes,
    blocks: u32,
    workspace: &mut Row,
    to: &mut ColorRegister,
) {
    outline!(S, {
        let is_in_rows = lie_in_rows::<S>(offsets, blocks);
        macro_rules! by_layout {
            ($($index:literal)*) => {
                match lookup.prepared.common.filter(|_| lookup.comparison.is_none()) {
                    $(Some($index) if is_in_rows => take_common::<S, true>(COMMON_LAYOUTS[$index], lookup.channels, origin, offsets, blocks, to),)*
                    $(Some($index) => take_common::<S, false>(COMMON_LAYOUTS[$index], lookup.channels, origin, offsets, blocks, to),)*
                    _ => {
                        load::row::<S>(origin, lookup.prepared.texel_bytes, offsets, blocks, false, workspace);
                        outline!(S, decode_any::<S>(lookup, &workspace[0], blocks, to));
                    }
                }
            };
        }
        // SAFETY: the caller vouches for the memory.
        unsafe { by_layout!(0 1 2 3 4 5 6 7 8) }
    })
}

/// The layout is a constant.
///
/// # Safety
/// As for `take`. With `IS_IN_ROWS`, the texels `lie_in_rows`.
#[inline(always)]
unsafe fn take_common<S: Isa, const IS_IN_ROWS: bool>(
    layout: Layout,
    channels: u8,
    origin: *const u8,
    offsets: &Lanes,
    blocks: u32,
    to: &mut ColorRegister,
) {
    for block in each(blocks) {
        // SAFETY: the caller vouches for the memory.
        let words = unsafe { gather_texels::<S>(origin, layout.pixel_bytes(), offsets, block, IS_IN_ROWS) };
        macro_rules! each_channel {
            ($($channel:literal)*) => {$(
                if $channel < layout.channels() && (layout.channels() == 1 || channels >> $channel & 1 != 0) {
                    let field = layout.field($channel);
                    to[$channel].set(block, decode(field, words[field.word]));
                }
            )*};
        }
        each_channel!(0 1 2 3);
    }
}

/// Four divisions would take longer than all the rest. The factor rounds up, so a byte times 255 is never less than it
/// was, and 255 still gives one.
#[inline(always)]
fn decode<S: Isa>(field: Field, word: I32x8<S>) -> F32x8<S> {
    match (field.number, field.bits) {
        (Number::Unorm, 8) => field.unscaled(word) * (1.0 / 255.0),
        _ => field.decode(word),
    }
}

#[inline(always)]
fn decode_any<S: Isa>(lookup: &Lookup, words: &[Lanes; 4], blocks: u32, to: &mut ColorRegister) {
    for channel in lookup.channels() {
        let field = lookup.prepared.fields[channel];
        let words = &words[field.word % 4];
        // A loop for each kind of number, so that none has to ask which it is.
        macro_rules! by_number {
            ($($number:ident)*) => {
                match (lookup.comparison, field.number) {
                    (Some(comparison), _) => {
                        for block in each(blocks) {
                            to[channel].set(block, comparison.apply::<S>(words.get_bits(block) & field.ones(), block));
                        }
                    }
                    $((None, Number::$number) => {
                        let field = Field { number: Number::$number, ..field };
                        for block in each(blocks) {
                            to[channel].set(block, field.decode::<S>(words.get_bits(block)));
                        }
                    })*
                }
            };
        }
        by_number!(Unorm Srgb Snorm Uint Sint Half Float SmallFloat SharedExponent)
    }
}
