//! The format and type of pixels in the program's memory (2.1 tables 3.5, 3.6 and 3.8).

use super::{Group, Precision};

/// What a pixel holds, and in which order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channels {
    Red,
    Green,
    Blue,
    Alpha,
    Rg,
    Rgb,
    Bgr,
    Rgba,
    Bgra,
    Abgr,
    /// Known to OSMesa only.
    Argb,
    Luminance,
    LuminanceAlpha,
    RedInteger,
    GreenInteger,
    BlueInteger,
    AlphaInteger,
    RgInteger,
    RgbInteger,
    BgrInteger,
    RgbaInteger,
    BgraInteger,
    LuminanceInteger,
    LuminanceAlphaInteger,
    ColorIndex,
    StencilIndex,
    Depth,
    DepthStencil,
}

impl Channels {
    /// For each component in turn, its place in red, green, blue, alpha.
    #[inline(always)]
    pub fn order(self) -> &'static [usize] {
        match self {
            Channels::Green | Channels::GreenInteger => &[1],
            Channels::Blue | Channels::BlueInteger => &[2],
            Channels::Alpha | Channels::AlphaInteger => &[3],
            Channels::Rg | Channels::RgInteger => &[0, 1],
            Channels::LuminanceAlpha | Channels::LuminanceAlphaInteger => &[0, 3],
            Channels::Rgb | Channels::RgbInteger => &[0, 1, 2],
            Channels::Bgr | Channels::BgrInteger => &[2, 1, 0],
            Channels::Rgba | Channels::RgbaInteger => &[0, 1, 2, 3],
            Channels::Bgra | Channels::BgraInteger => &[2, 1, 0, 3],
            Channels::Abgr => &[3, 2, 1, 0],
            Channels::Argb => &[3, 0, 1, 2],
            _ => &[0],
        }
    }

    pub fn is_luminance(self) -> bool {
        use Channels::*;
        matches!(self, Luminance | LuminanceAlpha | LuminanceInteger | LuminanceAlphaInteger)
    }

    pub fn group(self) -> Group {
        use Channels::*;
        match self {
            ColorIndex => Group::Index,
            StencilIndex => Group::Stencil,
            Depth => Group::Depth,
            DepthStencil => Group::DepthStencil,
            RedInteger | GreenInteger | BlueInteger | AlphaInteger | RgInteger | RgbInteger | BgrInteger => {
                Group::Integer
            }
            RgbaInteger | BgraInteger | LuminanceInteger | LuminanceAlphaInteger => Group::Integer,
            _ => Group::Color,
        }
    }

    /// Makes red, green, blue and alpha of one pixel's components.
    #[inline(always)]
    pub(super) fn spread<T: Copy>(self, components: &[T], zero: T, one: T) -> [T; 4] {
        let mut color = [zero, zero, zero, one];
        for (&place, &component) in self.order().iter().zip(components) {
            color[place] = component;
        }
        if self.is_luminance() { [color[0], color[0], color[0], color[3]] } else { color }
    }
}

/// The bit fields of a packed type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packing {
    /// From the first component to the last; a missing fourth has none.
    pub widths: [u8; 4],
    /// Whether the first component has the lowest bits.
    pub reversed: bool,
}

impl Packing {
    pub const RGB_565: Packing = Packing { widths: [5, 6, 5, 0], reversed: false };

    pub fn components(self) -> usize {
        if self.widths[3] == 0 { 3 } else { 4 }
    }

    fn bits(self) -> u32 {
        self.widths.iter().map(|&width| u32::from(width)).sum()
    }

    /// Each component's lowest bit and largest value.
    pub(super) fn fields(self) -> [(u32, u32); 4] {
        let total = self.bits();
        let mut before = 0;
        self.widths.map(|width| {
            let width = u32::from(width);
            before += width;
            (if self.reversed { before - width } else { total - before }, (1 << width) - 1)
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Element {
    /// One bit for each pixel.
    Bit,
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    F16,
    F32,
    Packed(Packing),
    /// A word as an image of this precision has it: `SmallFloat` or `SharedExponent`.
    PackedFloat(Precision),
    /// Depth in the high 24 bits of a `u32`, stencil in the low 8.
    Depth24Stencil8,
    /// Depth as an `f32`, and then stencil in the low 8 bits of a `u32`.
    Depth32Stencil8,
}

impl Element {
    /// The size of the C type.
    pub fn bytes(self) -> usize {
        match self {
            Element::Bit | Element::U8 | Element::I8 => 1,
            Element::U16 | Element::I16 | Element::F16 => 2,
            Element::U32 | Element::I32 | Element::F32 | Element::Depth24Stencil8 | Element::Depth32Stencil8 => 4,
            Element::Packed(packing) => packing.bits() as usize / 8,
            Element::PackedFloat(_) => 4,
        }
    }

    /// Whether storing a colour in it clamps that to [0, 1].
    pub(super) fn clamps(self) -> bool {
        matches!(self, Element::U8 | Element::U16 | Element::U32 | Element::Packed(_))
    }

    pub fn is_float(self) -> bool {
        matches!(self, Element::F16 | Element::F32 | Element::PackedFloat(_))
    }

    #[inline(always)]
    pub(super) fn is_signed_integer(self) -> bool {
        matches!(self, Element::I8 | Element::I16 | Element::I32)
    }
}

/// A pair that OpenGL allows: a packed element has as many fields as there are channels, and bits are indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClientFormat {
    pub channels: Channels,
    pub element: Element,
}

impl ClientFormat {
    pub const BITMAP: ClientFormat = ClientFormat { channels: Channels::ColorIndex, element: Element::Bit };
    pub const RGBA_FLOAT: ClientFormat = ClientFormat { channels: Channels::Rgba, element: Element::F32 };

    pub fn pixel_bits(self) -> usize {
        match self.element {
            Element::Bit => 1,
            Element::Depth32Stencil8 => 64,
            Element::Packed(_) | Element::PackedFloat(_) => 8 * self.element.bytes(),
            _ => 8 * self.element.bytes() * self.channels.order().len(),
        }
    }
}
