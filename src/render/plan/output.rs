//! How narrow colours reach the colour buffers.

use patina_image::BaseFormat;

use crate::fragment::Constant;
use crate::record::States;
use crate::{Attachment, BlendEquation, BlendFactor, BlendFunction};

const fn sum_of(source: BlendFactor, destination: BlendFactor) -> BlendFunction {
    BlendFunction { equation: BlendEquation::Add, source, destination }
}

/// The blend functions that programs use most. Each gets a loop of its own.
pub const COMMON_BLENDS: [BlendFunction; 8] = {
    use BlendFactor::*;
    [
        sum_of(One, Zero),
        sum_of(SourceAlpha, OneMinusSourceAlpha),
        sum_of(One, One),
        sum_of(SourceAlpha, One),
        sum_of(One, OneMinusSourceAlpha),
        sum_of(DestinationColor, Zero),
        sum_of(Zero, SourceColor),
        sum_of(DestinationColor, SourceColor),
    ]
};
pub const OVER: BlendFunction = COMMON_BLENDS[1];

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
            let [color, alpha] =
                output.blends[usize::from(*number)].map_or([COMMON_BLENDS[0]; 2], |blend| [blend.color, blend.alpha]);
            let has_plain_alpha = format.base == BaseFormat::Rgb || (mask[3] && alpha == color);
            let is_plain = output.logic_op.is_none() && mask[..3] == [true; 3] && has_plain_alpha;
            COMMON_BLENDS.iter().position(|&common| is_plain && common == color).map(|index| index as u8)
        };
        let mut commons = target.colors.iter().map(common_of);
        let first = commons.next().flatten();
        NarrowOutput {
            common: first.filter(|_| commons.all(|other| other == first)),
            constant: Constant::new(output.blend_color),
        }
    }
}
