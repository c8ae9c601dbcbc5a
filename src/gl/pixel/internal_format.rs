//! The internal formats of textures, renderbuffers and tables (2.1 tables 3.15 to 3.18, and the extensions).

use patina_image::BaseFormat::*;
use patina_image::Precision::{Float, Half, Signed, Unorm8, Unorm16};
use patina_image::{BaseFormat, Codec, Format, Group, Precision};

use crate::gl::Config;
use crate::gl::prelude::*;

/// No image takes this much, so that a proxy's answer does not depend on the memory free at the time.
const BYTE_LIMIT: u64 = 1 << 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// A format whose name gives the size of its channels.
    Sized,
    Unsized,
    /// A generic compressed format. It is kept uncompressed, and queries call it this base format.
    Generic(GLenum),
    Compressed(Codec),
    /// Indices of this many bits.
    Paletted(u32),
}

#[derive(Debug)]
pub struct InternalFormat {
    pub name: GLenum,
    /// How the texels are kept for sampling.
    pub format: Format,
    pub storage: Storage,
    features: Features,
}

impl PartialEq for InternalFormat {
    fn eq(&self, other: &InternalFormat) -> bool {
        self.name == other.name
    }
}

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
        let (base, color_bits) = (format.base, format.channel_bits());
        match self {
            Component::Red => when(matches!(base, Red | Rg | Rgb | Rgba), color_bits),
            Component::Green => when(matches!(base, Rg | Rgb | Rgba), color_bits),
            Component::Blue => when(matches!(base, Rgb | Rgba), color_bits),
            Component::Alpha => when(matches!(base, Alpha | LuminanceAlpha | Rgba), color_bits),
            Component::Luminance => when(matches!(base, Luminance | LuminanceAlpha), color_bits),
            Component::Intensity => when(base == Intensity, color_bits),
            Component::Depth => when(format.group().has_depth(), 24),
            Component::Stencil => when(format.group().has_stencil(), 8),
        }
    }

    /// The kind of number that each of a format's components is.
    pub fn kind(format: Format) -> GLenum {
        match format.precision {
            Half | Float => GL_FLOAT,
            Signed => GL_SIGNED_NORMALIZED,
            Precision::Index8 => GL_INDEX,
            _ if format.base == Stencil => GL_INDEX,
            _ => GL_UNSIGNED_NORMALIZED,
        }
    }
}

const fn plain(base: BaseFormat, precision: Precision) -> Format {
    Format::new(base, precision)
}

const fn bytes(base: BaseFormat) -> Format {
    Format::new(base, Unorm8)
}

const fn srgb(base: BaseFormat) -> Format {
    Format { srgb: true, ..bytes(base) }
}

const fn rgtc(channels: usize, signed: bool) -> Storage {
    Storage::Compressed(Codec::Rgtc { channels, signed })
}

const DEPTH: Features = V1_4.or(ARB_DEPTH_TEXTURE);
const FRAMEBUFFERS: Features = EXT_FRAMEBUFFER_OBJECT.or(ARB_FRAMEBUFFER_OBJECT);
const PACKED: Features = EXT_PACKED_DEPTH_STENCIL.or(ARB_FRAMEBUFFER_OBJECT);
const FLOAT: Features = ARB_TEXTURE_FLOAT;
const RG: Features = ARB_TEXTURE_RG;
const SRGB: Features = V2_1;
const S3TC: Features = EXT_TEXTURE_COMPRESSION_S3TC;
const RGTC: Features = ARB_TEXTURE_COMPRESSION_RGTC.or(EXT_TEXTURE_COMPRESSION_RGTC);

// EXT_texture_snorm's names for signed formats of any size. Programs use them beside RGTC without checking for it.
const GL_RED_SNORM: GLenum = 0x8f90;
const GL_RG_SNORM: GLenum = 0x8f91;
const GL_RGB_SNORM: GLenum = 0x8f92;
const GL_RGBA_SNORM: GLenum = 0x8f93;

macro_rules! formats {
    ($($features:expr, $format:expr, $storage:expr => [$($name:expr),+];)*) => {
        &[$($(InternalFormat { name: $name, format: $format, storage: $storage, features: $features },)+)*]
    };
}

const FORMATS: &[InternalFormat] = {
    use Storage::{Compressed, Generic, Paletted, Sized, Unsized};
    formats! {
        V1_0, bytes(Rgba), Unsized => [GL_RGBA, 4];
        V1_0, bytes(Rgb), Unsized => [GL_RGB, 3];
        V1_0, bytes(Rgba), Sized => [GL_RGBA8, GL_RGBA2, GL_RGBA4, GL_RGB5_A1];
        V1_0, bytes(Rgb), Sized => [GL_RGB8, GL_R3_G3_B2, GL_RGB4, GL_RGB5];
        V1_0, bytes(Alpha), Unsized => [GL_ALPHA];
        V1_0, bytes(Luminance), Unsized => [GL_LUMINANCE, 1];
        V1_0, bytes(LuminanceAlpha), Unsized => [GL_LUMINANCE_ALPHA, 2];
        V1_0, bytes(Intensity), Unsized => [GL_INTENSITY];
        V1_0, bytes(Alpha), Sized => [GL_ALPHA4, GL_ALPHA8];
        V1_0, bytes(Luminance), Sized => [GL_LUMINANCE4, GL_LUMINANCE8];
        V1_0, bytes(LuminanceAlpha), Sized => [GL_LUMINANCE4_ALPHA4, GL_LUMINANCE6_ALPHA2, GL_LUMINANCE8_ALPHA8];
        V1_0, bytes(Intensity), Sized => [GL_INTENSITY4, GL_INTENSITY8];

        V1_0, plain(Alpha, Unorm16), Sized => [GL_ALPHA12, GL_ALPHA16];
        V1_0, plain(Luminance, Unorm16), Sized => [GL_LUMINANCE12, GL_LUMINANCE16];
        V1_0, plain(LuminanceAlpha, Unorm16), Sized => [GL_LUMINANCE12_ALPHA4, GL_LUMINANCE12_ALPHA12];
        V1_0, plain(LuminanceAlpha, Unorm16), Sized => [GL_LUMINANCE16_ALPHA16];
        V1_0, plain(Intensity, Unorm16), Sized => [GL_INTENSITY12, GL_INTENSITY16];
        V1_0, plain(Rgb, Unorm16), Sized => [GL_RGB10, GL_RGB12, GL_RGB16];
        V1_0, plain(Rgba, Unorm16), Sized => [GL_RGB10_A2, GL_RGBA12, GL_RGBA16];

        DEPTH, Format::DEPTH, Unsized => [GL_DEPTH_COMPONENT];
        DEPTH, Format::DEPTH, Sized => [GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT32];
        PACKED, Format::DEPTH_STENCIL, Unsized => [GL_DEPTH_STENCIL];
        PACKED, Format::DEPTH_STENCIL, Sized => [GL_DEPTH24_STENCIL8];
        V2_1, Format::DEPTH, Sized => [GL_DEPTH_COMPONENT32F];
        V2_1, Format::DEPTH_STENCIL, Sized => [GL_DEPTH32F_STENCIL8];
        FRAMEBUFFERS, Format::STENCIL, Unsized => [GL_STENCIL_INDEX];
        FRAMEBUFFERS, Format::STENCIL, Sized => [GL_STENCIL_INDEX1, GL_STENCIL_INDEX4];
        FRAMEBUFFERS, Format::STENCIL, Sized => [GL_STENCIL_INDEX8, GL_STENCIL_INDEX16];

        RG, bytes(Red), Unsized => [GL_RED];
        RG, bytes(Rg), Unsized => [GL_RG];
        RG, bytes(Red), Sized => [GL_R8];
        RG, bytes(Rg), Sized => [GL_RG8];
        RG, plain(Red, Unorm16), Sized => [GL_R16];
        RG, plain(Rg, Unorm16), Sized => [GL_RG16];
        RG, plain(Red, Half), Sized => [GL_R16F];
        RG, plain(Rg, Half), Sized => [GL_RG16F];
        RG, plain(Red, Float), Sized => [GL_R32F];
        RG, plain(Rg, Float), Sized => [GL_RG32F];

        FLOAT, plain(Alpha, Half), Sized => [GL_ALPHA16F_ARB];
        FLOAT, plain(Luminance, Half), Sized => [GL_LUMINANCE16F_ARB];
        FLOAT, plain(LuminanceAlpha, Half), Sized => [GL_LUMINANCE_ALPHA16F_ARB];
        FLOAT, plain(Intensity, Half), Sized => [GL_INTENSITY16F_ARB];
        FLOAT, plain(Rgb, Half), Sized => [GL_RGB16F];
        FLOAT, plain(Rgba, Half), Sized => [GL_RGBA16F];
        FLOAT, plain(Alpha, Float), Sized => [GL_ALPHA32F_ARB];
        FLOAT, plain(Luminance, Float), Sized => [GL_LUMINANCE32F_ARB];
        FLOAT, plain(LuminanceAlpha, Float), Sized => [GL_LUMINANCE_ALPHA32F_ARB];
        FLOAT, plain(Intensity, Float), Sized => [GL_INTENSITY32F_ARB];
        FLOAT, plain(Rgb, Float), Sized => [GL_RGB32F];
        FLOAT, plain(Rgba, Float), Sized => [GL_RGBA32F];

        V2_1, plain(Red, Signed), Unsized => [GL_RED_SNORM];
        V2_1, plain(Rg, Signed), Unsized => [GL_RG_SNORM];
        V2_1, plain(Rgb, Signed), Unsized => [GL_RGB_SNORM];
        V2_1, plain(Rgba, Signed), Unsized => [GL_RGBA_SNORM];
        V2_1, plain(Red, Signed), Sized => [GL_R8_SNORM];
        V2_1, plain(Rg, Signed), Sized => [GL_RG8_SNORM];
        V2_1, plain(Rgb, Signed), Sized => [GL_RGB8_SNORM];
        V2_1, plain(Rgba, Signed), Sized => [GL_RGBA8_SNORM];

        SRGB, srgb(Rgb), Unsized => [GL_SRGB];
        SRGB, srgb(Rgba), Unsized => [GL_SRGB_ALPHA];
        SRGB, srgb(Luminance), Unsized => [GL_SLUMINANCE];
        SRGB, srgb(LuminanceAlpha), Unsized => [GL_SLUMINANCE_ALPHA];
        SRGB, srgb(Rgb), Sized => [GL_SRGB8];
        SRGB, srgb(Rgba), Sized => [GL_SRGB8_ALPHA8];
        SRGB, srgb(Luminance), Sized => [GL_SLUMINANCE8];
        SRGB, srgb(LuminanceAlpha), Sized => [GL_SLUMINANCE8_ALPHA8];

        V1_3, bytes(Alpha), Generic(GL_ALPHA) => [GL_COMPRESSED_ALPHA];
        V1_3, bytes(Luminance), Generic(GL_LUMINANCE) => [GL_COMPRESSED_LUMINANCE];
        V1_3, bytes(LuminanceAlpha), Generic(GL_LUMINANCE_ALPHA) => [GL_COMPRESSED_LUMINANCE_ALPHA];
        V1_3, bytes(Intensity), Generic(GL_INTENSITY) => [GL_COMPRESSED_INTENSITY];
        V1_3, bytes(Rgb), Generic(GL_RGB) => [GL_COMPRESSED_RGB];
        V1_3, bytes(Rgba), Generic(GL_RGBA) => [GL_COMPRESSED_RGBA];
        RG, bytes(Red), Generic(GL_RED) => [GL_COMPRESSED_RED];
        RG, bytes(Rg), Generic(GL_RG) => [GL_COMPRESSED_RG];
        SRGB, srgb(Rgb), Generic(GL_RGB) => [GL_COMPRESSED_SRGB];
        SRGB, srgb(Rgba), Generic(GL_RGBA) => [GL_COMPRESSED_SRGB_ALPHA];
        SRGB, srgb(Luminance), Generic(GL_LUMINANCE) => [GL_COMPRESSED_SLUMINANCE];
        SRGB, srgb(LuminanceAlpha), Generic(GL_LUMINANCE_ALPHA) => [GL_COMPRESSED_SLUMINANCE_ALPHA];

        S3TC, bytes(Rgb), Compressed(Codec::Dxt1) => [GL_COMPRESSED_RGB_S3TC_DXT1_EXT];
        S3TC, bytes(Rgba), Compressed(Codec::Dxt1Alpha) => [GL_COMPRESSED_RGBA_S3TC_DXT1_EXT];
        S3TC, bytes(Rgba), Compressed(Codec::Dxt3) => [GL_COMPRESSED_RGBA_S3TC_DXT3_EXT];
        S3TC, bytes(Rgba), Compressed(Codec::Dxt5) => [GL_COMPRESSED_RGBA_S3TC_DXT5_EXT];
        EXT_TEXTURE_SRGB, srgb(Rgb), Compressed(Codec::Dxt1) => [GL_COMPRESSED_SRGB_S3TC_DXT1_EXT];
        EXT_TEXTURE_SRGB, srgb(Rgba), Compressed(Codec::Dxt1Alpha) => [GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT];
        EXT_TEXTURE_SRGB, srgb(Rgba), Compressed(Codec::Dxt3) => [GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT];
        EXT_TEXTURE_SRGB, srgb(Rgba), Compressed(Codec::Dxt5) => [GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT];
        RGTC, bytes(Red), rgtc(1, false) => [GL_COMPRESSED_RED_RGTC1];
        RGTC, bytes(Rg), rgtc(2, false) => [GL_COMPRESSED_RG_RGTC2];
        RGTC, plain(Red, Signed), rgtc(1, true) => [GL_COMPRESSED_SIGNED_RED_RGTC1];
        RGTC, plain(Rg, Signed), rgtc(2, true) => [GL_COMPRESSED_SIGNED_RG_RGTC2];

        EXT_PALETTED_TEXTURE, bytes(Rgba), Paletted(1) => [GL_COLOR_INDEX1_EXT];
        EXT_PALETTED_TEXTURE, bytes(Rgba), Paletted(2) => [GL_COLOR_INDEX2_EXT];
        EXT_PALETTED_TEXTURE, bytes(Rgba), Paletted(4) => [GL_COLOR_INDEX4_EXT];
        EXT_PALETTED_TEXTURE, bytes(Rgba), Paletted(8) => [GL_COLOR_INDEX8_EXT];
        EXT_PALETTED_TEXTURE, bytes(Rgba), Paletted(12) => [GL_COLOR_INDEX12_EXT];
        EXT_PALETTED_TEXTURE, bytes(Rgba), Paletted(16) => [GL_COLOR_INDEX16_EXT];
    }
};

/// The one copy of the table in the library.
static TABLE: &[InternalFormat] = FORMATS;

impl InternalFormat {
    pub const RGBA: &InternalFormat = &FORMATS[0];

    /// The format that has this name in the context.
    pub(in crate::gl) fn find(gl: &Context, name: GLenum) -> Option<&'static InternalFormat> {
        TABLE.iter().find(|format| format.name == name && gl.has(format.features))
    }

    /// The format that a texture gets when the program asks for this name.
    pub(in crate::gl) fn for_texture(gl: &Context, name: GLenum) -> Option<&'static InternalFormat> {
        let found = InternalFormat::find(gl, name).filter(|found| found.format.base != Stencil)?;
        if found.format.srgb || found.is_plain() { Some(found) } else { InternalFormat::find(gl, found.queried_name()) }
    }

    pub fn queried_name(&self) -> GLenum {
        if let Storage::Generic(name) = self.storage { name } else { self.name }
    }

    /// For S3TC, the size of a component in an uncompressed format of about the same quality.
    pub fn compressed_bits(&self, component: Component) -> Option<u32> {
        match (self.codec()?, component) {
            (Codec::Rgtc { .. }, _) => None,
            (_, Component::Red | Component::Blue) => Some(5),
            (_, Component::Green) => Some(6),
            (Codec::Dxt1Alpha, Component::Alpha) => Some(1),
            (Codec::Dxt3, Component::Alpha) => Some(4),
            _ => None,
        }
    }

    pub fn is_renderable(&self) -> bool {
        self.is_plain() && !matches!(self.format.precision, Signed)
    }

    /// A format for a table or filter of the imaging subset.
    pub(super) fn for_table(gl: &Context, name: GLenum) -> GlResult<&'static InternalFormat> {
        InternalFormat::find(gl, name)
            .filter(|found| found.is_plain() && found.format.group() == Group::Color && !found.is_count())
            .ok_or_else(|| invalid_enum!("{} is not an internal format for a table", Enum(name)))
    }

    /// Whether it is neither compressed nor paletted.
    pub fn is_plain(&self) -> bool {
        matches!(self.storage, Storage::Sized | Storage::Unsized)
    }

    /// Whether it is 1, 2, 3 or 4: a number of components, as OpenGL 1.0 had it.
    pub fn is_count(&self) -> bool {
        self.name <= 4
    }

    /// Whether its texels are colours, and not depths or indices.
    pub fn holds_colors(&self) -> bool {
        self.format.group() == Group::Color && self.index_bits() == 0
    }

    /// Checks the memory that an image would take. No side is above the limits on sizes.
    pub fn check_memory(&self, size: [usize; 3]) -> GlResult {
        let bytes = size.iter().fold(self.format.layout().pixel_bytes() as u64, |bytes, &side| bytes * side as u64);
        require!(bytes < BYTE_LIMIT, out_of_memory, "an image of {bytes} bytes is too large");
        Ok(())
    }

    pub fn codec(&self) -> Option<Codec> {
        if let Storage::Compressed(codec) = self.storage { Some(codec) } else { None }
    }

    /// Zero unless it is paletted.
    pub fn index_bits(&self) -> u32 {
        if let Storage::Paletted(bits) = self.storage { bits } else { 0 }
    }
}
