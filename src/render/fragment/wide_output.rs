//! Writes floats or integers to a colour buffer of any format. Blocks go in order, because they may overlap.

use patina_image::{BaseFormat, Format, Words};
use patina_simd::{BLOCKS, F32x8, I32x8, Isa, outline};

use super::blend::{self, Operands};
use super::{Batch, Drawing, Pixels};
use crate::Blend;
use crate::color::{ColorRegister, Shade, Wide};
use crate::plan::{COMMON_FORMATS, INDEX_SHIFT, WideOutput};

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

/// The words that stand for colours, or for indices, in a colour buffer.
#[inline(always)]
pub fn encode_color<S: Isa>(format: Format, color: Wide<S>) -> Words<S> {
    if format.base == BaseFormat::Index {
        [(color.0[0].round() & 0xff) << INDEX_SHIFT; 4]
    } else {
        format.encode(color.0)
    }
}
