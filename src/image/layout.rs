//! How the channels of one pixel lie in memory.
//!
//! A pixel is read as one, two or four little-endian words of 32 bits; one of 8 or 16 bits is the low part of a word.
//! Each channel is a [`Field`] of one word. Samplers, blending and the row pipeline all work from these fields.

/// The kind and size of the channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Precision {
    Unorm8,
    Snorm8,
    Uint8,
    Sint8,
    Unorm16,
    Snorm16,
    Half,
    Uint16,
    Sint16,
    Float,
    Uint32,
    Sint32,
    /// Three channels of 10 bits and one of 2, in a word.
    Unorm10,
    Uint10,
    /// Unsigned floats of 11, 11 and 10 bits, in a word.
    SmallFloat,
    /// Three mantissas of 9 bits and their exponent, in a word.
    SharedExponent,
    /// Depth in the low 24 bits of a word, and stencil in the top 8.
    Depth24,
    /// Depth as a float, and stencil in the top 8 bits of a second word.
    DepthFloatStencil,
}

/// What the bits of a field stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Number {
    Unorm,
    /// A byte on the sRGB curve.
    Srgb,
    Snorm,
    Uint,
    Sint,
    Half,
    Float,
    /// A half float without its sign, and with fewer bits of mantissa.
    SmallFloat,
    /// A mantissa. The exponent is in the top five bits of the word.
    SharedExponent,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    pub number: Number,
    pub word: usize,
    pub shift: i32,
    pub bits: i32,
}

impl Field {
    /// All its bits, before the shift.
    #[inline(always)]
    pub const fn ones(self) -> i32 {
        (u32::MAX >> (32 - self.bits)) as i32
    }

    /// All its bits, within the word.
    #[inline(always)]
    pub const fn mask(self) -> i32 {
        self.ones() << self.shift
    }
}

impl Precision {
    /// With the bits of the first channel.
    #[inline(always)]
    const fn number(self) -> (Number, i32) {
        match self {
            Precision::Unorm8 => (Number::Unorm, 8),
            Precision::Snorm8 => (Number::Snorm, 8),
            Precision::Uint8 => (Number::Uint, 8),
            Precision::Sint8 => (Number::Sint, 8),
            Precision::Unorm16 => (Number::Unorm, 16),
            Precision::Snorm16 => (Number::Snorm, 16),
            Precision::Half => (Number::Half, 16),
            Precision::Uint16 => (Number::Uint, 16),
            Precision::Sint16 => (Number::Sint, 16),
            Precision::Float | Precision::DepthFloatStencil => (Number::Float, 32),
            Precision::Uint32 => (Number::Uint, 32),
            Precision::Sint32 => (Number::Sint, 32),
            Precision::Unorm10 => (Number::Unorm, 10),
            Precision::Uint10 => (Number::Uint, 10),
            Precision::SmallFloat => (Number::SmallFloat, 11),
            Precision::SharedExponent => (Number::SharedExponent, 9),
            Precision::Depth24 => (Number::Unorm, 24),
        }
    }

    #[inline(always)]
    pub const fn is_integer(self) -> bool {
        matches!(self.number().0, Number::Uint | Number::Sint)
    }

    #[inline(always)]
    pub const fn is_signed_integer(self) -> bool {
        matches!(self.number().0, Number::Sint)
    }

    #[inline(always)]
    pub const fn is_unorm(self) -> bool {
        matches!(self.number().0, Number::Unorm)
    }

    #[inline(always)]
    pub const fn is_snorm(self) -> bool {
        matches!(self.number().0, Number::Snorm)
    }

    #[inline(always)]
    pub const fn is_float(self) -> bool {
        matches!(self.number().0, Number::Half | Number::Float | Number::SmallFloat | Number::SharedExponent)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub precision: Precision,
    /// 1, 2 or 4; or 3 in the packed float precisions.
    channels: u8,
}

impl Layout {
    /// Four unsigned normalised bytes are the word 0xAARRGGBB, as the X server has them. All other layouts start with red.
    pub const BGRA8: Layout = Layout::new(Precision::Unorm8, 4);
    pub const RGBA16: Layout = Layout::new(Precision::Unorm16, 4);
    pub const RGBA_HALF: Layout = Layout::new(Precision::Half, 4);
    pub const RGBA_FLOAT: Layout = Layout::new(Precision::Float, 4);
    pub const DEPTH_STENCIL: Layout = Layout::new(Precision::Depth24, 1);

    /// Where stencil lies in the last word of a pixel that has it.
    pub const STENCIL_SHIFT: i32 = 24;

    /// The smallest with room for so many channels. Three take four, so that a pixel's size is a power of two.
    pub const fn new(precision: Precision, channels: usize) -> Layout {
        let channels = match precision {
            Precision::SmallFloat | Precision::SharedExponent => 3,
            Precision::Unorm10 | Precision::Uint10 => 4,
            _ => channels.next_power_of_two() as u8,
        };
        Layout { precision, channels }
    }

    #[inline(always)]
    pub const fn channels(self) -> usize {
        self.channels as usize
    }

    #[inline(always)]
    pub const fn pixel_bytes(self) -> usize {
        match (self.precision, self.precision.number().1) {
            (Precision::DepthFloatStencil, _) => 8,
            (_, bits @ (8 | 16 | 32)) => bits as usize / 8 * self.channels(),
            _ => 4,
        }
    }

    #[inline(always)]
    pub const fn words(self) -> usize {
        self.pixel_bytes().div_ceil(4)
    }

    /// Whether no channel of a pixel is infinite or NaN.
    pub(super) fn is_finite(self, pixel: &[u8]) -> bool {
        if !self.precision.is_float() || self.precision == Precision::SharedExponent {
            return true;
        }
        let mut words = [0; 4];
        bytemuck::bytes_of_mut::<[u32; 4]>(&mut words)[..pixel.len()].copy_from_slice(pixel);
        (0..self.channels()).map(|channel| self.field(channel)).all(|field| {
            let exponent: u32 = match field.number {
                Number::Float => 0xff << 23,
                Number::Half => 0x1f << 10,
                _ => 0x1f << (field.bits - 5),
            };
            words[field.word] >> field.shift & exponent != exponent
        })
    }

    #[inline(always)]
    pub const fn field(self, channel: usize) -> Field {
        let (number, usual_bits) = self.precision.number();
        let place = match (self.precision, self.channels, channel) {
            (Precision::Unorm8, 4, 0 | 2) => 2 - channel,
            _ => channel,
        };
        let start = place as i32 * usual_bits;
        // The last field of a packed word has the bits that are left.
        let left = 32 - start % 32;
        let bits = if usual_bits < left { usual_bits } else { left };
        Field { number, word: start as usize / 32 % 4, shift: start % 32, bits }
    }
}
