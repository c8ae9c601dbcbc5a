//! How one attribute of one vertex lies in memory, and what value it stands for (3.3 §2.1.5, §2.8).
//!
//! `ElementFormat::decode` defines the values. `vertex::fetch` gets the same bits with vector code.

/// The type of the components.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F16,
    F32,
    F64,
    /// A signed number with 16 bits of fraction.
    Fixed,
    /// Fields of 10, 10, 10 and 2 bits in one word, from the lowest up.
    PackedSigned,
    PackedUnsigned,
}

impl Scalar {
    #[inline]
    pub const fn is_packed(self) -> bool {
        matches!(self, Scalar::PackedSigned | Scalar::PackedUnsigned)
    }

    #[inline]
    pub const fn is_signed(self) -> bool {
        !matches!(self, Scalar::U8 | Scalar::U16 | Scalar::U32 | Scalar::PackedUnsigned)
    }

    /// Where a component starts in the element and how long it is, both in bits.
    #[inline]
    pub const fn field(self, component: usize) -> [usize; 2] {
        let bits = match self {
            Scalar::PackedSigned | Scalar::PackedUnsigned => {
                return [10 * component, if component == 3 { 2 } else { 10 }];
            }
            Scalar::I8 | Scalar::U8 => 8,
            Scalar::I16 | Scalar::U16 | Scalar::F16 => 16,
            Scalar::I32 | Scalar::U32 | Scalar::F32 | Scalar::Fixed => 32,
            Scalar::F64 => 64,
        };
        [bits * component, bits]
    }
}

/// What becomes of components that are integers of b bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conversion {
    /// The nearest float.
    Plain,
    /// Unsigned ones map to [0, 1]. Signed ones are (2c + 1) / (2^b - 1), which is never zero.
    Normalized,
    /// The same, but signed ones are max(c / (2^(b-1) - 1), -1), as in OpenGL 4.2 and ES 3.0.
    NormalizedAboutZero,
    /// They stay integers, held by their bits.
    Integer,
}

/// One element of a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ElementFormat {
    pub scalar: Scalar,
    /// From 1 to 4.
    pub components: u8,
    pub conversion: Conversion,
    /// Whether the first and third of four components change places.
    pub is_bgra: bool,
}

impl ElementFormat {
    pub const MAX_BYTES: usize = 32;

    #[inline]
    pub const fn new(scalar: Scalar, components: u8, conversion: Conversion) -> ElementFormat {
        ElementFormat { scalar, components, conversion, is_bgra: false }
    }

    #[inline]
    pub const fn floats(components: u8) -> ElementFormat {
        ElementFormat::new(Scalar::F32, components, Conversion::Plain)
    }

    #[inline]
    pub const fn bytes(self) -> usize {
        if self.scalar.is_packed() { 4 } else { self.scalar.field(0)[1] / 8 * self.components as usize }
    }

    #[inline]
    pub const fn is_normalized(self) -> bool {
        matches!(self.conversion, Conversion::Normalized | Conversion::NormalizedAboutZero)
    }

    /// The values of missing components.
    #[inline]
    pub const fn defaults(self) -> [f32; 4] {
        [0.0, 0.0, 0.0, if matches!(self.conversion, Conversion::Integer) { f32::from_bits(1) } else { 1.0 }]
    }

    /// The value of the element at the start of `bytes`.
    #[inline]
    pub fn decode(self, bytes: &[u8]) -> [f32; 4] {
        let mut value = self.defaults();
        for (index, component) in value.iter_mut().enumerate().take(self.components.into()) {
            *component = match self.scalar {
                Scalar::F32 => bytemuck::pod_read_unaligned(&bytes[4 * index..][..4]),
                Scalar::F64 => bytemuck::pod_read_unaligned::<f64>(&bytes[8 * index..][..8]) as f32,
                _ => self.decode_field(bytes, index),
            };
        }
        if self.is_bgra {
            value.swap(0, 2);
        }
        value
    }

    fn decode_field(self, bytes: &[u8], component: usize) -> f32 {
        let [start, bits] = self.scalar.field(component);
        // Every target is little-endian.
        let covering = &bytes[start / 8..(start + bits).div_ceil(8)];
        let word = covering.iter().rev().fold(0u64, |word, &byte| word << 8 | u64::from(byte));
        let at_top = word << (64 - start % 8 - bits);
        let is_signed = self.scalar.is_signed();
        let integer = if is_signed { at_top as i64 >> (64 - bits) } else { (at_top >> (64 - bits)) as i64 };
        let number = integer as f64;
        let largest = ((1u64 << bits) - 1) as f64;
        match (self.scalar, self.conversion) {
            (Scalar::F16, _) => half::f16::from_bits(integer as u16).to_f32(),
            (Scalar::Fixed, _) => (number / 65536.0) as f32,
            (_, Conversion::Plain) => number as f32,
            (_, Conversion::Integer) => f32::from_bits(integer as u32),
            _ if !is_signed => (number / largest) as f32,
            (_, Conversion::Normalized) => ((2.0 * number + 1.0) / largest) as f32,
            (_, Conversion::NormalizedAboutZero) => (number / ((largest - 1.0) / 2.0)).max(-1.0) as f32,
        }
    }
}
