//! Writes floats or integers to a colour buffer of any format. Blocks go in order, because they may overlap.

use patina_image::{BaseFormat, Format, Group, Precision, Words};
use patina_simd::{BLOCKS, F32x8, I32x8, Isa, outline};

use super::blend::{self, Operands};
use super::{Batch, ColorRegister, Drawing, Pixels, Shade, Wide};
use crate::plan::common_blend;
use crate::{Blend, Color, MAX_DRAW_BUFFERS, OutputState};

/// The formats that are drawn to most, apart from the narrow ones. Each has loops of its own.
const COMMON_FORMATS: [Format; 11] = [
    Format::new(BaseFormat::Rgba, Precision::Half),
    Format::new(BaseFormat::Rgb, Precision::Half),
    Format::new(BaseFormat::Red, Precision::Half),
    Format::new(BaseFormat::Rgb, Precision::SmallFloat),
    Format { srgb: true, ..Format::RGBA8 },
    Format::RGBA8,
    Format::new(BaseFormat::Rgb, Precision::Unorm8),
    Format::new(BaseFormat::Red, Precision::Unorm8),
    Format::new(BaseFormat::Rgba, Precision::Unorm16),
    Format::RGBA_FLOAT,
    Format::new(BaseFormat::Red, Precision::Float),
];

/// How floats go to one buffer.
#[derive(Clone, Copy)]
pub struct WideOutput {
    /// An index into `COMMON_FORMATS`, unless there is a logical operation.
    common_format: Option<u8>,
    blend: Option<Blend>,
    /// An index into `COMMON_BLENDS`.
    common_blend: Option<u8>,
    logic_op: Option<u8>,
    open_bits: [i32; 4],
    is_all_open: bool,
    /// What goes into blending is clamped to the buffer's range (3.3 §4.1.7).
    source_range: Option<[f32; 2]>,
    constant: Color,
}

impl WideOutput {
    pub fn new(state: &OutputState, output: u8, format: Format) -> WideOutput {
        let output = usize::from(output) % MAX_DRAW_BUFFERS;
        let is_color = format.group() == Group::Color;
        let blend = state.blends[output].filter(|_| is_color && state.logic_op.is_none());
        let logic_op = state.logic_op.filter(|_| !format.precision().is_float() && !format.srgb);
        let range = match format.precision() {
            precision if precision.is_unorm() => Some([0.0, 1.0]),
            precision if precision.is_snorm() => Some([-1.0, 1.0]),
            _ => None,
        };
        let common_format = COMMON_FORMATS.iter().position(|&common| common == format && logic_op.is_none());
        let clamped = |value: f32| range.map_or(value, |[low, high]| value.max(low).min(high));
        WideOutput {
            common_format: common_format.map(|index| index as u8),
            blend,
            common_blend: common_blend(blend, format.base),
            logic_op,
            open_bits: open_bits(format, state.color_masks[output], state.index_mask),
            is_all_open: state.color_masks[output] == [true; 4],
            source_range: if state.clamps_color { Some([0.0, 1.0]) } else { range }.filter(|_| is_color),
            constant: state.blend_color.map(clamped),
        }
    }
}

/// `sources` has the colours, and those of the second source.
#[inline(always)]
pub(super) fn write<S: Isa>(
    drawing: &Drawing,
    batch: &Batch,
    sources: [&ColorRegister; 2],
    how: &WideOutput,
    format: Format,
    pixels: Pixels,
) {
    let target = drawing.states.target;
    for sample in 0..target.samples() {
        let coverage = if target.multisampled { batch.coverage_of(sample) } else { batch.coverage };
        let writer = WideWriter { how, batch, coverage: &coverage, sources, pixels: pixels.sample(sample) };
        macro_rules! by_format {
            ($($index:literal)*) => {
                match how.common_format {
                    $(Some($index) => outline!(S, writer.write_common::<S>(COMMON_FORMATS[$index])),)*
                    _ => outline!(S, writer.write::<S, false>(format)),
                }
            };
        }
        by_format!(0 1 2 3 4 5 6 7 8 9 10)
    }
}

/// Writes one sample of a batch.
#[derive(Clone, Copy)]
struct WideWriter<'a> {
    how: &'a WideOutput,
    batch: &'a Batch<'a>,
    coverage: &'a [u8; BLOCKS],
    sources: [&'a ColorRegister; 2],
    pixels: Pixels,
}

impl WideWriter<'_> {
    /// The format is a constant.
    #[inline(always)]
    fn write_common<S: Isa>(self, format: Format) {
        let how = *self.how;
        if how.common_blend != Some(0) || !how.is_all_open || *self.coverage != [u8::MAX; BLOCKS] {
            return self.write::<S, true>(format);
        }
        let bytes = format.layout.pixel_bytes();
        let blocks = self.batch.blocks_in::<S>(self.pixels, bytes);
        // Encoding a normalised number clamps it anyway.
        let range = how.source_range.filter(|_| !format.precision().is_unorm());
        for block in 0..BLOCKS {
            let words = format.encode(clamped(Wide::<S>::load(self.sources[0], block), range).0);
            // SAFETY: a batch's blocks are this thread's to draw, and the format has the layout of the pixels.
            unsafe { blocks.get(block).store_words([0, 0], bytes, words) };
        }
    }

    #[inline(always)]
    fn write<S: Isa, const IS_COMMON: bool>(self, format: Format) {
        let how = *self.how;
        let bytes = format.layout.pixel_bytes();
        let blocks = self.batch.blocks_in::<S>(self.pixels, bytes);
        for block in self.batch.all() {
            let pixels = blocks.get(block);
            // SAFETY: a batch's blocks are this thread's to draw, and the format has the layout of the pixels.
            let mut stored = unsafe { pixels.load_words::<S>([0, 0], bytes) };
            let mut color = clamped(Wide::<S>::load(self.sources[0], block), how.source_range);
            if how.common_blend != Some(0) {
                color = self.blend::<S>(&how, block, color, Wide(format.decode(stored)));
            }
            let covered = I32x8::from_sign_bits(self.coverage[block].into());
            let mut words = encode_color(format, color);
            for n in 0..4 {
                if n < format.layout.words() {
                    if let (Some(table), false) = (how.logic_op, IS_COMMON) {
                        words[n] = blend::logic_op(table, words[n], stored[n]);
                    }
                    stored[n] = stored[n].replace_bits(covered & how.open_bits[n], words[n]);
                }
            }
            // SAFETY: as above.
            unsafe { pixels.store_words([0, 0], bytes, stored) };
        }
    }

    #[inline(always)]
    fn blend<S: Isa>(self, how: &WideOutput, block: usize, source: Wide<S>, destination: Wide<S>) -> Wide<S> {
        macro_rules! by_blend {
            ($($index:literal)*) => {
                match (how.common_blend, &self.how.blend) {
                    $((Some($index), _) => blend::common::<S, _, $index>(source, destination),)*
                    (_, None) => source,
                    (_, Some(blend)) => {
                        let second = clamped(Wide::load(self.sources[1], block), how.source_range);
                        let operands = Operands { source, second, destination, constant: Wide::splat(how.constant) };
                        blend_apart::<S>(blend, &operands)
                    }
                }
            };
        }
        by_blend!(1 2 3 4 5 6 7 8 9)
    }
}

/// One copy of the general code serves all formats.
#[inline(always)]
fn blend_apart<S: Isa>(blend: &Blend, operands: &Operands<Wide<S>>) -> Wide<S> {
    outline!(S, blend::blend(blend, *operands))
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
