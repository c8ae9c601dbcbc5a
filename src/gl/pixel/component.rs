//! The sizes and types of a format's components, as queries report them.

use patina_image::BaseFormat::*;
use patina_image::Format;

use crate::gl::Config;
use crate::gl::prelude::*;

/// What a query of a size or type can ask about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Component {
    Red,
    Green,
    Blue,
    Alpha,
    Luminance,
    Intensity,
    Depth,
    Stencil,
}

impl Component {
    /// The order of each family of size queries, as far as it goes.
    pub const COLORS: [Component; 6] = {
        use Component::*;
        [Red, Green, Blue, Alpha, Luminance, Intensity]
    };

    /// The order of the size queries of framebuffers.
    pub const BUFFERS: [Component; 6] = {
        use Component::*;
        [Red, Green, Blue, Alpha, Depth, Stencil]
    };

    /// As `bits`, for a buffer that is drawn to: luminance and intensity are kept in red.
    pub fn buffer_bits(self, format: Format) -> u32 {
        let others: &[Component] = match self {
            Component::Red => &[Component::Luminance, Component::Intensity],
            Component::Alpha => &[Component::Intensity],
            _ => &[],
        };
        others.iter().fold(self.bits(format), |bits, other| bits.max(other.bits(format)))
    }

    pub fn window_bits(self, config: &Config) -> u32 {
        u32::from(match self {
            Component::Depth => config.depth_bits,
            Component::Stencil => config.stencil_bits,
            channel => config.color_bits.get(channel as usize).copied().unwrap_or(0),
        })
    }

    /// Zero if the format lacks the component.
    pub fn bits(self, format: Format) -> u32 {
        let when = |present: bool, bits: u32| if present { bits } else { 0 };
        let base = format.base;
        let size = |channel: usize| format.layout.field(channel).bits as u32;
        match self {
            Component::Red => when(matches!(base, Red | Rg | Rgb | Rgba), size(0)),
            Component::Green => when(matches!(base, Rg | Rgb | Rgba), size(1)),
            Component::Blue => when(matches!(base, Rgb | Rgba), size(2)),
            Component::Alpha => format.alpha_channel().map_or(0, size),
            Component::Luminance => when(matches!(base, Luminance | LuminanceAlpha), size(0)),
            Component::Intensity => when(base == Intensity, size(0)),
            Component::Depth => when(format.group().has_depth(), size(0)),
            Component::Stencil => when(format.group().has_stencil(), 8),
        }
    }

    /// The kind of number that each of a format's components is.
    pub fn kind(format: Format) -> GLenum {
        match format.precision() {
            _ if matches!(format.base, Stencil | Index) => GL_INDEX,
            precision if precision.is_float() => GL_FLOAT,
            precision if precision.is_snorm() => GL_SIGNED_NORMALIZED,
            precision if precision.is_signed_integer() => GL_INT,
            precision if precision.is_integer() => GL_UNSIGNED_INT,
            _ => GL_UNSIGNED_NORMALIZED,
        }
    }
}
