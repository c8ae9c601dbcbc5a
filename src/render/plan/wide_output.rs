//! How floats or integers reach a colour buffer of any format.

use patina_image::{BaseFormat, Format, Group, Precision};

use super::output::common_blend;
use crate::{Blend, Color, MAX_DRAW_BUFFERS, OutputState};

/// Where a colour buffer holds an index.
pub const INDEX_SHIFT: i32 = 16;

/// The formats that are drawn to most, apart from the narrow ones. Each has loops of its own.
pub const COMMON_FORMATS: [Format; 11] = [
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
    pub common_format: Option<u8>,
    pub blend: Option<Blend>,
    /// An index into `COMMON_BLENDS`.
    pub common_blend: Option<u8>,
    pub logic_op: Option<u8>,
    pub open_bits: [i32; 4],
    pub is_all_open: bool,
    /// What goes into blending is clamped to the buffer's range (3.3 §4.1.7).
    pub source_range: Option<[f32; 2]>,
    pub constant: Color,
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

/// The bits of each word of a pixel that the masks let through.
#[inline(always)]
pub fn open_bits(format: Format, color_mask: [bool; 4], index_mask: u8) -> [i32; 4] {
    if format.base == BaseFormat::Index {
        [i32::from(index_mask) << INDEX_SHIFT; 4]
    } else {
        format.open_bits(color_mask)
    }
}
