//! How narrow colours reach the colour buffers.

use patina_image::BaseFormat;

use crate::fragment::Constant;
use crate::record::States;
use crate::{BlendEquation, BlendFactor, BlendFunction};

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
        let has_alpha = target.colors.iter().any(|(_, color)| color.base != BaseFormat::Rgb);
        let [color, alpha] = output.blend.map_or([COMMON_BLENDS[0]; 2], |blend| [blend.color, blend.alpha]);
        let is_plain = output.logic_op.is_none()
            && output.color_mask[..3] == [true; 3]
            && (!has_alpha || (output.color_mask[3] && alpha == color));
        NarrowOutput {
            common: COMMON_BLENDS.iter().position(|&common| is_plain && common == color).map(|index| index as u8),
            constant: output.blend.map_or(Constant::default(), |blend| Constant::new(blend.constant)),
        }
    }
}
