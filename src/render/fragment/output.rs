//! Writes fragments to a colour buffer. Blocks go in order, because those of one batch may overlap.

use patina_image::{BaseFormat, Format, Group, Precision, Words};
use patina_simd::{F32x8, I32x8, Isa, outline};

use super::blend::{self, Operands};
use super::{Batch, ColorRegister, Drawing, Narrow, Pixels, Shade, Wide};
use crate::plan::COMMON_BLENDS;
use crate::{Attachment, MAX_DRAW_BUFFERS};

/// `sources` has the colours, and those of the second source. `to` is an entry of the target's `colors`.
#[inline(always)]
pub(super) fn write<S: Isa, C: Shade<S>>(
    drawing: &Drawing,
    batch: &Batch,
    sources: [&ColorRegister; 2],
    (output, to): &(u8, Attachment),
    pixels: Pixels,
) {
    let output = usize::from(*output) % MAX_DRAW_BUFFERS;
    if C::IS_NARROW {
        outline!(S, write_narrow::<S>(drawing, batch, sources[0], output, to.format, pixels))
    } else {
        write_wide::<S>(drawing, batch, sources, output, to.format, pixels)
    }
}

fn byte_mask([red, green, blue, alpha]: [bool; 4]) -> i32 {
    i32::from_le_bytes([blue, green, red, alpha].map(|is_open| if is_open { 0xff } else { 0 }))
}

/// The attachment is 8-bit RGB or RGBA.
#[inline(always)]
fn write_narrow<S: Isa>(
    drawing: &Drawing,
    batch: &Batch,
    colors: &ColorRegister,
    output: usize,
    format: Format,
    pixels: Pixels,
) {
    let (state, narrow) = (drawing.states.output, drawing.plan.narrow_output);
    let blocks = batch.blocks_in::<S>(pixels);
    let opaque = if format.base == BaseFormat::Rgb { byte_mask([false, false, false, true]) } else { 0 };
    let constant = Narrow::<S>::constant(&narrow.constant);
    let coverage = &batch.coverage;
    macro_rules! each_block {
        (|$operands:ident, $stored:ident| $bytes:expr) => {
            for block in batch.all() {
                let pixels = blocks.get(block);
                // SAFETY: a batch's blocks are this thread's to draw, and the pixels have four bytes.
                let stored = unsafe { pixels.load::<S>([0, 0]) };
                let $stored = if narrow.common.is_some() { stored } else { stored | opaque };
                let source = Narrow::load(colors, block);
                // A plan that reads a second source is never narrow.
                let $operands = Operands { source, second: source, destination: Narrow::from_bytes($stored), constant };
                // SAFETY: as above.
                unsafe {
                    pixels.store([0, 0], stored.replace(I32x8::from_sign_bits(coverage[block].into()), $bytes | opaque))
                };
            }
        };
    }
    macro_rules! choose_loop {
        ($($index:literal)*) => {
            match (narrow.common, byte_mask(state.color_masks[output])) {
                $((Some($index), _) => each_block!(|operands, stored| blend::apply(COMMON_BLENDS[$index], operands).to_bytes()),)*
                (_, mask) => each_block!(|operands, stored| stored.replace_bits(I32x8::splat(mask), match (state.logic_op, &state.blends[output]) {
                    (Some(table), _) => blend::logic_op(table, operands.source.to_bytes(), stored),
                    (None, Some(blend)) => blend::blend(blend, operands).to_bytes(),
                    (None, None) => operands.source.to_bytes(),
                })),
            }
        };
    }
    choose_loop!(0 1 2 3 4 5 6 7)
}

/// The formats that are drawn to most, after the narrow ones. Each is decoded and encoded without a branch.
const COMMON_FORMATS: [Format; 5] = [
    Format::new(BaseFormat::Rgba, Precision::Half),
    Format::new(BaseFormat::Rgb, Precision::Half),
    Format { srgb: true, ..Format::RGBA8 },
    Format::RGBA8,
    Format::RGBA_FLOAT,
];

/// Evaluates the body with `$format` as a constant, if `$common` is its index among `COMMON_FORMATS`.
macro_rules! specialized {
    ($format:ident, $common:expr, $body:expr) => {
        specialized!($format, $common, $body, 0 1 2 3 4)
    };
    ($format:ident, $common:expr, $body:expr, $($index:literal)*) => {
        match $common {
            $(Some($index) => {
                let $format = COMMON_FORMATS[$index];
                $body
            })*
            _ => $body,
        }
    };
}

#[inline(always)]
fn write_wide<S: Isa>(
    drawing: &Drawing,
    batch: &Batch,
    sources: [&ColorRegister; 2],
    output: usize,
    format: Format,
    pixels: Pixels,
) {
    outline!(S, {
        let state = drawing.states.output;
        let is_color = format.group() == Group::Color;
        let blend = state.blends[output].filter(|_| is_color && state.logic_op.is_none());
        let logic_op = state.logic_op.filter(|_| !format.precision().is_float() && !format.srgb);
        let open_bits = open_bits(format, state.color_masks[output], state.index_mask);
        // What goes into blending is clamped to the buffer's range (3.3 §4.1.7).
        let range = match format.precision() {
            precision if precision.is_unorm() => Some([0.0, 1.0]),
            precision if precision.is_snorm() => Some([-1.0, 1.0]),
            _ => None,
        };
        let source_range = if drawing.plan.clamps_color { Some([0.0, 1.0]) } else { range }.filter(|_| is_color);
        let constant = clamped(Wide::<S>::splat(state.blend_color), range);
        let common = COMMON_FORMATS.iter().position(|&common| common == format);
        for block in batch.all() {
            let corner = batch.corner(block);
            let mut stored = specialized!(format, common, {
                // SAFETY: a batch's blocks are this thread's to draw, and the format has the layout of the pixels.
                unsafe { pixels.load_words::<S>(corner, format.layout.pixel_bytes()) }
            });
            let mut color = clamped(Wide::<S>::load(sources[0], block), source_range);
            if let Some(blend) = &blend {
                let destination = Wide(specialized!(format, common, format.decode(stored)));
                let second = clamped(Wide::load(sources[1], block), source_range);
                color = blend::blend(blend, Operands { source: color, second, destination, constant });
            }
            let covered = I32x8::from_sign_bits(batch.coverage[block].into());
            specialized!(format, common, {
                let mut words = encode_color(format, color);
                for n in 0..4 {
                    if n < format.layout.words() {
                        if let Some(table) = logic_op {
                            words[n] = blend::logic_op(table, words[n], stored[n]);
                        }
                        stored[n] = stored[n].replace_bits(covered & open_bits[n], words[n]);
                    }
                }
                // SAFETY: as above.
                unsafe { pixels.store_words(corner, format.layout.pixel_bytes(), stored) };
            });
        }
    })
}

#[inline(always)]
fn clamped<S: Isa>(mut color: Wide<S>, range: Option<[f32; 2]>) -> Wide<S> {
    if let Some([low, high]) = range {
        for channel in &mut color.0 {
            *channel = F32x8::clamp(*channel, low, high);
        }
    }
    color
}

/// Where a colour buffer holds an index.
const INDEX_SHIFT: i32 = 16;

/// The words that stand for colours, or for indices, in a colour buffer.
#[inline(always)]
pub fn encode_color<S: Isa>(format: Format, color: Wide<S>) -> Words<S> {
    if format.base == BaseFormat::Index {
        [(color.0[0].round() & 0xff) << INDEX_SHIFT; 4]
    } else {
        format.encode(color.0)
    }
}

/// The bits of each of those words that the masks let through.
#[inline(always)]
pub fn open_bits(format: Format, color_mask: [bool; 4], index_mask: u8) -> [i32; 4] {
    if format.base == BaseFormat::Index {
        [i32::from(index_mask) << INDEX_SHIFT; 4]
    } else {
        format.open_bits(color_mask)
    }
}
