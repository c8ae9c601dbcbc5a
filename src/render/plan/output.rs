//! How colours reach the colour buffers.

use patina_image::BaseFormat;

use crate::color::Constant;
use crate::record::States;
use crate::{Attachment, Blend, BlendEquation, BlendFactor, BlendFunction, SAMPLES};

const fn sum_of(source: BlendFactor, destination: BlendFactor) -> BlendFunction {
    BlendFunction { equation: BlendEquation::Add, source, destination }
}

const fn alike(function: BlendFunction) -> Blend {
    Blend { color: function, alpha: function }
}

pub const OVER: BlendFunction = sum_of(BlendFactor::SourceAlpha, BlendFactor::OneMinusSourceAlpha);

/// The ways of blending that programs use most. Each gets code of its own. The first is the same as none.
pub const COMMON_BLENDS: [Blend; 10] = {
    use BlendFactor::*;
    [
        alike(sum_of(One, Zero)),
        alike(OVER),
        alike(sum_of(One, One)),
        alike(sum_of(SourceAlpha, One)),
        alike(sum_of(One, OneMinusSourceAlpha)),
        alike(sum_of(DestinationColor, Zero)),
        alike(sum_of(Zero, SourceColor)),
        alike(sum_of(DestinationColor, SourceColor)),
        Blend { color: OVER, alpha: sum_of(One, OneMinusSourceAlpha) },
        Blend { color: OVER, alpha: sum_of(Zero, One) },
    ]
};

/// The index in `COMMON_BLENDS` of one that has the same effect on a buffer.
pub fn common_blend(blend: Option<Blend>, base: BaseFormat) -> Option<u8> {
    let Some(blend) = blend else { return Some(0) };
    let is_same =
        |common: &Blend| common.color == blend.color && (base == BaseFormat::Rgb || common.alpha == blend.alpha);
    COMMON_BLENDS.iter().position(is_same).map(|index| index as u8)
}

/// GL_SAMPLE_MASK and GL_SAMPLE_COVERAGE (3.3 §4.1.3).
pub fn open_samples(States { output, raster, .. }: States) -> [u8; SAMPLES] {
    std::array::from_fn(|sample| {
        let threshold = (sample as f32 + 0.5) / SAMPLES as f32;
        let is_covered = output.sample_coverage.is_none_or(|(value, is_inverted)| (threshold < value) != is_inverted);
        let is_open = output.sample_mask >> sample & 1 != 0 && is_covered;
        if is_open || !raster.multisample { u8::MAX } else { 0 }
    })
}

#[derive(Clone, Copy)]
pub struct NarrowOutput {
    /// An index into `COMMON_BLENDS`, if that is all that happens.
    pub common: Option<u8>,
    pub constant: Constant,
}

impl NarrowOutput {
    pub fn new(States { output, target, .. }: States) -> NarrowOutput {
        let common_of = |(number, Attachment { format, .. }): &(u8, Attachment)| {
            let mask = output.color_masks[usize::from(*number)];
            let is_open = mask[..3] == [true; 3] && (mask[3] || format.base == BaseFormat::Rgb);
            common_blend(output.blends[usize::from(*number)], format.base)
                .filter(|_| is_open && output.logic_op.is_none())
        };
        let mut commons = target.colors.iter().map(common_of);
        let first = commons.next().flatten();
        NarrowOutput {
            common: first.filter(|_| commons.all(|other| other == first)),
            constant: Constant::new(output.blend_color),
        }
    }
}
