//! What the pixels of a stored image mean.
//!
//! A layout of one or two channels holds only what the base format has: alpha alone, or luminance and then alpha. A
//! layout of four holds red, green, blue and alpha as a shader sees them, with ones for a missing alpha.

use super::{Field, Layout, Number, Precision};

/// Which channels of an image carry information.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BaseFormat {
    Alpha,
    Luminance,
    LuminanceAlpha,
    Intensity,
    Red,
    Rg,
    Rgb,
    Rgba,
    /// A colour index in the red channel: a byte as a colour buffer holds it, or an unscaled float as fragments do.
    Index,
    Depth,
    DepthStencil,
    Stencil,
}

impl BaseFormat {
    /// Keeps the channels that this format has, and fills the others.
    #[inline(always)]
    pub fn expand<T: Copy>(self, [r, g, b, a]: [T; 4], zero: T, one: T) -> [T; 4] {
        match self {
            BaseFormat::Alpha => [zero, zero, zero, a],
            BaseFormat::Luminance => [r, r, r, one],
            BaseFormat::LuminanceAlpha => [r, r, r, a],
            BaseFormat::Red => [r, zero, zero, one],
            BaseFormat::Rg => [r, g, zero, one],
            BaseFormat::Rgb => [r, g, b, one],
            BaseFormat::Rgba | BaseFormat::Index => [r, g, b, a],
            BaseFormat::Intensity | BaseFormat::Depth | BaseFormat::DepthStencil | BaseFormat::Stencil => [r; 4],
        }
    }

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
    #[inline(always)]
    pub fn channels(self) -> [bool; 4] {
        self.expand([true; 4], false, false)
    }

    /// The values in a pixel, without its stencil.
    pub const fn count(self) -> usize {
        match self {
            BaseFormat::LuminanceAlpha | BaseFormat::Rg => 2,
            BaseFormat::Rgb => 3,
            BaseFormat::Rgba | BaseFormat::Index => 4,
            _ => 1,
        }
    }
}

/// The kinds of pixel that transfer operations tell apart (3.3 §3.7.5).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Color,
    /// Colours that are integers. No transfer operation touches them.
    Integer,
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

    /// Whether it has red, green, blue and alpha, of any kind of number.
    pub fn is_rgba(self) -> bool {
        matches!(self, Group::Color | Group::Integer)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Format {
    pub base: BaseFormat,
    pub layout: Layout,
    /// Whether filtering and blending decode the colours first. Conversions leave them as they are.
    pub srgb: bool,
}

impl Format {
    pub const RGBA8: Format = Format::new(BaseFormat::Rgba, Precision::Unorm8);
    pub const RGBA_FLOAT: Format = Format::new(BaseFormat::Rgba, Precision::Float);
    pub const INDEX8: Format = Format::new(BaseFormat::Index, Precision::Unorm8);
    pub const DEPTH: Format = Format::new(BaseFormat::Depth, Precision::Depth24);
    pub const STENCIL: Format = Format::new(BaseFormat::Stencil, Precision::Depth24);
    pub const DEPTH_STENCIL: Format = Format::new(BaseFormat::DepthStencil, Precision::Depth24);

    /// With the smallest layout that will do.
    pub const fn new(base: BaseFormat, precision: Precision) -> Format {
        Format::of_layout(Layout::new(precision, base.count()), base)
    }

    pub const fn of_layout(layout: Layout, base: BaseFormat) -> Format {
        Format { base, layout, srgb: false }
    }

    /// The same pixels, taken as they are stored.
    #[inline(always)]
    pub const fn without_srgb(self) -> Format {
        Format { srgb: false, ..self }
    }

    #[inline(always)]
    pub const fn precision(self) -> Precision {
        self.layout.precision
    }

    #[inline(always)]
    pub fn group(self) -> Group {
        match self.base {
            BaseFormat::Depth => Group::Depth,
            BaseFormat::Stencil => Group::Stencil,
            BaseFormat::DepthStencil => Group::DepthStencil,
            BaseFormat::Index => Group::Index,
            _ if self.precision().is_integer() => Group::Integer,
            _ => Group::Color,
        }
    }

    /// The stored channel that holds alpha, if the format has one of its own.
    #[inline(always)]
    pub fn alpha_channel(self) -> Option<usize> {
        let has_alpha = matches!(self.base, BaseFormat::Alpha | BaseFormat::LuminanceAlpha | BaseFormat::Rgba);
        if has_alpha { Some(self.layout.channels() - 1) } else { None }
    }

    /// The field of a stored channel.
    #[inline(always)]
    pub fn field(self, channel: usize) -> Field {
        let field = self.layout.field(channel);
        let is_curved = self.srgb && channel < 3 && self.alpha_channel() != Some(channel);
        if is_curved { Field { number: Number::Srgb, ..field } } else { field }
    }

    /// Red, green, blue and alpha from the stored channels. Those past the layout's last are not used.
    #[inline(always)]
    pub fn unpack<T: Copy>(self, stored: [T; 4], zero: T, one: T) -> [T; 4] {
        let alpha = match self.layout.channels() {
            1 => stored[0],
            2 => stored[1],
            _ => stored[3],
        };
        self.base.expand([stored[0], stored[1], stored[2], alpha], zero, one)
    }

    /// The stored channels from red, green, blue and alpha.
    #[inline(always)]
    pub fn pack<T: Copy>(self, color: [T; 4], zero: T, one: T) -> [T; 4] {
        match (self.base, self.layout.channels()) {
            (BaseFormat::Alpha, 1) => [color[3]; 4],
            (BaseFormat::LuminanceAlpha, 2) => [color[0], color[3], zero, zero],
            _ => self.base.expand(color, zero, one),
        }
    }

    /// What stands for a missing alpha. Colours carry integers by their bits.
    #[inline(always)]
    pub fn one(self) -> f32 {
        if self.precision().is_integer() { f32::from_bits(1) } else { 1.0 }
    }

    /// The bits of each word of a pixel that a mask of red, green, blue and alpha lets change.
    #[inline(always)]
    pub fn open_bits(self, mask: [bool; 4]) -> [i32; 4] {
        let is_open = self.pack(mask, true, true);
        let mut bits = [0; 4];
        for channel in (0..self.layout.channels()).filter(|&channel| is_open[channel]) {
            let field = self.layout.field(channel);
            bits[field.word] |= field.mask();
        }
        bits
    }
}
