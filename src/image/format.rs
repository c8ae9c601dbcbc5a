//! What the pixels of a stored image mean.

use super::{BaseFormat, Layout};

/// The values that a channel can take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Unorm8,
    Unorm16,
    /// Floats within [-1, 1].
    Signed,
    /// Floats that a 16-bit float can hold.
    Half,
    Float,
    /// 24 bits of depth, 8 of stencil, or both.
    DepthStencil,
    /// An 8-bit colour index, as a colour buffer holds it.
    Index8,
    /// An unscaled colour index in the red channel, as fragments carry it.
    IndexFloat,
}

/// The kinds of pixel that transfer operations tell apart (2.1 §3.6.5).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Color,
    Index,
    Stencil,
    Depth,
    DepthStencil,
}

impl Group {
    pub fn has_depth(self) -> bool {
        matches!(self, Group::Depth | Group::DepthStencil)
    }

    pub fn has_stencil(self) -> bool {
        matches!(self, Group::Stencil | Group::DepthStencil)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    pub base: BaseFormat,
    pub precision: Precision,
    /// Whether filtering decodes the colours first. Conversions leave them as they are.
    pub srgb: bool,
}

impl Format {
    pub const RGBA8: Format = Format::new(BaseFormat::Rgba, Precision::Unorm8);
    pub const RGBA_FLOAT: Format = Format::new(BaseFormat::Rgba, Precision::Float);
    pub const INDEX8: Format = Format::new(BaseFormat::Rgba, Precision::Index8);
    pub const DEPTH: Format = Format::new(BaseFormat::Depth, Precision::DepthStencil);
    pub const STENCIL: Format = Format::new(BaseFormat::Stencil, Precision::DepthStencil);
    pub const DEPTH_STENCIL: Format = Format::new(BaseFormat::DepthStencil, Precision::DepthStencil);

    pub const fn new(base: BaseFormat, precision: Precision) -> Format {
        Format { base, precision, srgb: false }
    }

    /// The format that uses the whole range of a layout.
    pub const fn of_layout(layout: Layout, base: BaseFormat) -> Format {
        let precision = match layout {
            Layout::Bgra8 => Precision::Unorm8,
            Layout::Rgba16 => Precision::Unorm16,
            Layout::RgbaF32 => Precision::Float,
            Layout::DepthStencil => Precision::DepthStencil,
        };
        Format::new(base, precision)
    }

    pub const fn layout(self) -> Layout {
        match self.precision {
            Precision::Unorm8 | Precision::Index8 => Layout::Bgra8,
            Precision::Unorm16 => Layout::Rgba16,
            Precision::Signed | Precision::Half | Precision::Float | Precision::IndexFloat => Layout::RgbaF32,
            Precision::DepthStencil => Layout::DepthStencil,
        }
    }

    pub fn group(self) -> Group {
        match (self.base, self.precision) {
            (BaseFormat::Depth, _) => Group::Depth,
            (BaseFormat::Stencil, _) => Group::Stencil,
            (BaseFormat::DepthStencil, _) => Group::DepthStencil,
            (_, Precision::Index8 | Precision::IndexFloat) => Group::Index,
            _ => Group::Color,
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self.precision, Precision::Half | Precision::Float)
    }

    /// The size of each colour channel.
    pub fn channel_bits(self) -> u32 {
        match self.precision {
            Precision::Unorm8 | Precision::Signed => 8,
            Precision::Unorm16 | Precision::Half => 16,
            Precision::Float => 32,
            Precision::DepthStencil | Precision::Index8 | Precision::IndexFloat => 0,
        }
    }
}

impl BaseFormat {
    /// As `expand`, for a query: luminance and intensity come back as red (2.1 table 6.1).
    #[inline(always)]
    pub fn queried<T: Copy>(self, color: [T; 4], zero: T, one: T) -> [T; 4] {
        match self {
            BaseFormat::Luminance | BaseFormat::Intensity => [color[0], zero, zero, one],
            BaseFormat::LuminanceAlpha => [color[0], zero, zero, color[3]],
            _ => self.expand(color, zero, one),
        }
    }

    /// Which of red, green, blue and alpha take a value from a pixel of this format.
    pub fn channels(self) -> [bool; 4] {
        self.expand([true; 4], false, false)
    }
}
