//! The internal formats of textures, renderbuffers and tables (3.3 tables 3.16 to 3.20, and the extensions).
//!
//! This table is the one place that says how a format is stored.

use patina_image::BaseFormat::*;
use patina_image::Precision::*;
use patina_image::{BaseFormat, Codec, Format, Group, Precision};

use super::Component;
use crate::gl::es;
use crate::gl::prelude::*;
use crate::gl::texture::PALETTE_IMAGE_FORMATS;

/// No image takes this much, so that a proxy's answer does not depend on the memory free at the time.
const BYTE_LIMIT: u64 = 1 << 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// A format whose name gives the size of its channels.
    Sized,
    /// The same, but stored at the nearest size that there is.
    Resized,
    Unsized,
    /// A generic compressed format. A texture takes this one instead, which is uncompressed but for S3_s3tc.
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

const fn eac(channels: usize, signed: bool) -> Storage {
    Storage::Compressed(Codec::Eac { channels, signed })
}

const DEPTH: Features = V1_4.or(ARB_DEPTH_TEXTURE);
const FRAMEBUFFERS: Features = EXT_FRAMEBUFFER_OBJECT.or(ARB_FRAMEBUFFER_OBJECT);
const PACKED: Features = EXT_PACKED_DEPTH_STENCIL.or(ARB_FRAMEBUFFER_OBJECT);
const FLOAT: Features = ARB_TEXTURE_FLOAT;
const RG: Features = ARB_TEXTURE_RG;
const SRGB: Features = V2_1;
const S3TC: Features = EXT_TEXTURE_COMPRESSION_S3TC.or(S3_S3TC);
const DXT1: Features = S3TC.or(EXT_TEXTURE_COMPRESSION_DXT1);
const RGTC: Features = ARB_TEXTURE_COMPRESSION_RGTC.or(EXT_TEXTURE_COMPRESSION_RGTC);

const SNORM: Features = EXT_TEXTURE_SNORM;
/// Programs use the plainest signed formats beside RGTC without checking for their extension.
const PLAIN_SNORM: Features = V2_1;
const INTEGER: Features = EXT_TEXTURE_INTEGER;
const BPTC: Features = ARB_TEXTURE_COMPRESSION_BPTC;
const ETC2: Features = ARB_ES3_COMPATIBILITY;

macro_rules! formats {
    ($($features:expr, $format:expr, $storage:expr => [$($name:expr),+];)*) => {
        &[$($(InternalFormat { name: $name, format: $format, storage: $storage, features: $features },)+)*]
    };
}

const FORMATS: &[InternalFormat] = {
    use Storage::{Compressed, Generic, Paletted, Resized, Sized, Unsized};
    formats! {
        V1_0, bytes(Rgba), Unsized => [GL_RGBA, 4];
        V1_0, bytes(Rgb), Unsized => [GL_RGB, 3];
        V1_0, bytes(Rgba), Sized => [GL_RGBA8];
        V1_0, bytes(Rgb), Sized => [GL_RGB8];
        V1_0, bytes(Rgba), Resized => [GL_RGBA2, GL_RGBA4, GL_RGB5_A1];
        V1_0, bytes(Rgb), Resized => [GL_R3_G3_B2, GL_RGB4, GL_RGB5];
        ARB_ES2_COMPATIBILITY.or(ES), bytes(Rgb), Resized => [GL_RGB565];
        EXT_TEXTURE_FORMAT_BGRA8888, bytes(Rgba), Unsized => [GL_BGRA];
        EXT_TEXTURE_FORMAT_BGRA8888, bytes(Rgba), Resized => [GL_BGRA8_EXT];
        V1_0, bytes(Alpha), Unsized => [GL_ALPHA];
        V1_0, bytes(Luminance), Unsized => [GL_LUMINANCE, 1];
        V1_0, bytes(LuminanceAlpha), Unsized => [GL_LUMINANCE_ALPHA, 2];
        V1_0, bytes(Intensity), Unsized => [GL_INTENSITY];
        V1_0, bytes(Alpha), Sized => [GL_ALPHA8];
        V1_0, bytes(Luminance), Sized => [GL_LUMINANCE8];
        V1_0, bytes(LuminanceAlpha), Sized => [GL_LUMINANCE8_ALPHA8];
        V1_0, bytes(Intensity), Sized => [GL_INTENSITY8];
        V1_0, bytes(Alpha), Resized => [GL_ALPHA4];
        V1_0, bytes(Luminance), Resized => [GL_LUMINANCE4];
        V1_0, bytes(LuminanceAlpha), Resized => [GL_LUMINANCE4_ALPHA4, GL_LUMINANCE6_ALPHA2];
        V1_0, bytes(Intensity), Resized => [GL_INTENSITY4];

        V1_0, plain(Alpha, Unorm16), Sized => [GL_ALPHA16];
        V1_0, plain(Luminance, Unorm16), Sized => [GL_LUMINANCE16];
        V1_0, plain(LuminanceAlpha, Unorm16), Sized => [GL_LUMINANCE16_ALPHA16];
        V1_0, plain(Intensity, Unorm16), Sized => [GL_INTENSITY16];
        V1_0, plain(Rgb, Unorm16), Sized => [GL_RGB16];
        V1_0, plain(Rgba, Unorm16), Sized => [GL_RGBA16];
        V1_0, plain(Alpha, Unorm16), Resized => [GL_ALPHA12];
        V1_0, plain(Luminance, Unorm16), Resized => [GL_LUMINANCE12];
        V1_0, plain(LuminanceAlpha, Unorm16), Resized => [GL_LUMINANCE12_ALPHA4, GL_LUMINANCE12_ALPHA12];
        V1_0, plain(Intensity, Unorm16), Resized => [GL_INTENSITY12];
        V1_0, plain(Rgb, Unorm16), Resized => [GL_RGB12];
        V1_0, plain(Rgba, Unorm16), Resized => [GL_RGBA12];
        V1_0, plain(Rgb, Unorm10), Resized => [GL_RGB10];
        V1_0, plain(Rgba, Unorm10), Sized => [GL_RGB10_A2];

        DEPTH, Format::DEPTH, Unsized => [GL_DEPTH_COMPONENT];
        DEPTH, plain(Depth, Unorm16), Sized => [GL_DEPTH_COMPONENT16];
        DEPTH, Format::DEPTH, Sized => [GL_DEPTH_COMPONENT24];
        DEPTH, Format::DEPTH, Resized => [GL_DEPTH_COMPONENT32];
        PACKED, Format::DEPTH_STENCIL, Unsized => [GL_DEPTH_STENCIL];
        PACKED, Format::DEPTH_STENCIL, Sized => [GL_DEPTH24_STENCIL8];
        V2_1, plain(Depth, Float), Sized => [GL_DEPTH_COMPONENT32F];
        V2_1, plain(DepthStencil, DepthFloatStencil), Sized => [GL_DEPTH32F_STENCIL8];
        FRAMEBUFFERS, Format::STENCIL, Unsized => [GL_STENCIL_INDEX];
        FRAMEBUFFERS, Format::STENCIL, Sized => [GL_STENCIL_INDEX8];
        FRAMEBUFFERS, Format::STENCIL, Resized => [GL_STENCIL_INDEX1, GL_STENCIL_INDEX4, GL_STENCIL_INDEX16];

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

        EXT_PACKED_FLOAT, plain(Rgb, SmallFloat), Sized => [GL_R11F_G11F_B10F];
        EXT_TEXTURE_SHARED_EXPONENT, plain(Rgb, SharedExponent), Sized => [GL_RGB9_E5];

        PLAIN_SNORM, plain(Red, Snorm8), Unsized => [GL_RED_SNORM];
        PLAIN_SNORM, plain(Rg, Snorm8), Unsized => [GL_RG_SNORM];
        PLAIN_SNORM, plain(Rgb, Snorm8), Unsized => [GL_RGB_SNORM];
        PLAIN_SNORM, plain(Rgba, Snorm8), Unsized => [GL_RGBA_SNORM];
        PLAIN_SNORM, plain(Red, Snorm8), Sized => [GL_R8_SNORM];
        PLAIN_SNORM, plain(Rg, Snorm8), Sized => [GL_RG8_SNORM];
        PLAIN_SNORM, plain(Rgb, Snorm8), Sized => [GL_RGB8_SNORM];
        PLAIN_SNORM, plain(Rgba, Snorm8), Sized => [GL_RGBA8_SNORM];
        SNORM, plain(Red, Snorm16), Sized => [GL_R16_SNORM];
        SNORM, plain(Rg, Snorm16), Sized => [GL_RG16_SNORM];
        SNORM, plain(Rgb, Snorm16), Sized => [GL_RGB16_SNORM];
        SNORM, plain(Rgba, Snorm16), Sized => [GL_RGBA16_SNORM];
        SNORM, plain(Alpha, Snorm8), Unsized => [GL_ALPHA_SNORM];
        SNORM, plain(Luminance, Snorm8), Unsized => [GL_LUMINANCE_SNORM];
        SNORM, plain(LuminanceAlpha, Snorm8), Unsized => [GL_LUMINANCE_ALPHA_SNORM];
        SNORM, plain(Intensity, Snorm8), Unsized => [GL_INTENSITY_SNORM];
        SNORM, plain(Alpha, Snorm8), Sized => [GL_ALPHA8_SNORM];
        SNORM, plain(Luminance, Snorm8), Sized => [GL_LUMINANCE8_SNORM];
        SNORM, plain(LuminanceAlpha, Snorm8), Sized => [GL_LUMINANCE8_ALPHA8_SNORM];
        SNORM, plain(Intensity, Snorm8), Sized => [GL_INTENSITY8_SNORM];
        SNORM, plain(Alpha, Snorm16), Sized => [GL_ALPHA16_SNORM];
        SNORM, plain(Luminance, Snorm16), Sized => [GL_LUMINANCE16_SNORM];
        SNORM, plain(LuminanceAlpha, Snorm16), Sized => [GL_LUMINANCE16_ALPHA16_SNORM];
        SNORM, plain(Intensity, Snorm16), Sized => [GL_INTENSITY16_SNORM];

        ARB_TEXTURE_RGB10_A2UI, plain(Rgba, Uint10), Sized => [GL_RGB10_A2UI];
        INTEGER, plain(Red, Uint8), Sized => [GL_R8UI];
        INTEGER, plain(Rg, Uint8), Sized => [GL_RG8UI];
        INTEGER, plain(Rgb, Uint8), Sized => [GL_RGB8UI];
        INTEGER, plain(Rgba, Uint8), Sized => [GL_RGBA8UI];
        INTEGER, plain(Alpha, Uint8), Sized => [GL_ALPHA8UI_EXT];
        INTEGER, plain(Luminance, Uint8), Sized => [GL_LUMINANCE8UI_EXT];
        INTEGER, plain(LuminanceAlpha, Uint8), Sized => [GL_LUMINANCE_ALPHA8UI_EXT];
        INTEGER, plain(Intensity, Uint8), Sized => [GL_INTENSITY8UI_EXT];
        INTEGER, plain(Red, Sint8), Sized => [GL_R8I];
        INTEGER, plain(Rg, Sint8), Sized => [GL_RG8I];
        INTEGER, plain(Rgb, Sint8), Sized => [GL_RGB8I];
        INTEGER, plain(Rgba, Sint8), Sized => [GL_RGBA8I];
        INTEGER, plain(Alpha, Sint8), Sized => [GL_ALPHA8I_EXT];
        INTEGER, plain(Luminance, Sint8), Sized => [GL_LUMINANCE8I_EXT];
        INTEGER, plain(LuminanceAlpha, Sint8), Sized => [GL_LUMINANCE_ALPHA8I_EXT];
        INTEGER, plain(Intensity, Sint8), Sized => [GL_INTENSITY8I_EXT];
        INTEGER, plain(Red, Uint16), Sized => [GL_R16UI];
        INTEGER, plain(Rg, Uint16), Sized => [GL_RG16UI];
        INTEGER, plain(Rgb, Uint16), Sized => [GL_RGB16UI];
        INTEGER, plain(Rgba, Uint16), Sized => [GL_RGBA16UI];
        INTEGER, plain(Alpha, Uint16), Sized => [GL_ALPHA16UI_EXT];
        INTEGER, plain(Luminance, Uint16), Sized => [GL_LUMINANCE16UI_EXT];
        INTEGER, plain(LuminanceAlpha, Uint16), Sized => [GL_LUMINANCE_ALPHA16UI_EXT];
        INTEGER, plain(Intensity, Uint16), Sized => [GL_INTENSITY16UI_EXT];
        INTEGER, plain(Red, Sint16), Sized => [GL_R16I];
        INTEGER, plain(Rg, Sint16), Sized => [GL_RG16I];
        INTEGER, plain(Rgb, Sint16), Sized => [GL_RGB16I];
        INTEGER, plain(Rgba, Sint16), Sized => [GL_RGBA16I];
        INTEGER, plain(Alpha, Sint16), Sized => [GL_ALPHA16I_EXT];
        INTEGER, plain(Luminance, Sint16), Sized => [GL_LUMINANCE16I_EXT];
        INTEGER, plain(LuminanceAlpha, Sint16), Sized => [GL_LUMINANCE_ALPHA16I_EXT];
        INTEGER, plain(Intensity, Sint16), Sized => [GL_INTENSITY16I_EXT];
        INTEGER, plain(Red, Uint32), Sized => [GL_R32UI];
        INTEGER, plain(Rg, Uint32), Sized => [GL_RG32UI];
        INTEGER, plain(Rgb, Uint32), Sized => [GL_RGB32UI];
        INTEGER, plain(Rgba, Uint32), Sized => [GL_RGBA32UI];
        INTEGER, plain(Alpha, Uint32), Sized => [GL_ALPHA32UI_EXT];
        INTEGER, plain(Luminance, Uint32), Sized => [GL_LUMINANCE32UI_EXT];
        INTEGER, plain(LuminanceAlpha, Uint32), Sized => [GL_LUMINANCE_ALPHA32UI_EXT];
        INTEGER, plain(Intensity, Uint32), Sized => [GL_INTENSITY32UI_EXT];
        INTEGER, plain(Red, Sint32), Sized => [GL_R32I];
        INTEGER, plain(Rg, Sint32), Sized => [GL_RG32I];
        INTEGER, plain(Rgb, Sint32), Sized => [GL_RGB32I];
        INTEGER, plain(Rgba, Sint32), Sized => [GL_RGBA32I];
        INTEGER, plain(Alpha, Sint32), Sized => [GL_ALPHA32I_EXT];
        INTEGER, plain(Luminance, Sint32), Sized => [GL_LUMINANCE32I_EXT];
        INTEGER, plain(LuminanceAlpha, Sint32), Sized => [GL_LUMINANCE_ALPHA32I_EXT];
        INTEGER, plain(Intensity, Sint32), Sized => [GL_INTENSITY32I_EXT];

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

        DXT1, bytes(Rgb), Compressed(Codec::Dxt1) => [GL_COMPRESSED_RGB_S3TC_DXT1_EXT];
        DXT1, bytes(Rgba), Compressed(Codec::Dxt1Alpha) => [GL_COMPRESSED_RGBA_S3TC_DXT1_EXT];
        S3TC, bytes(Rgba), Compressed(Codec::Dxt3) => [GL_COMPRESSED_RGBA_S3TC_DXT3_EXT];
        S3TC, bytes(Rgba), Compressed(Codec::Dxt5) => [GL_COMPRESSED_RGBA_S3TC_DXT5_EXT];
        EXT_TEXTURE_SRGB, srgb(Rgb), Compressed(Codec::Dxt1) => [GL_COMPRESSED_SRGB_S3TC_DXT1_EXT];
        EXT_TEXTURE_SRGB, srgb(Rgba), Compressed(Codec::Dxt1Alpha) => [GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT1_EXT];
        EXT_TEXTURE_SRGB, srgb(Rgba), Compressed(Codec::Dxt3) => [GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT3_EXT];
        EXT_TEXTURE_SRGB, srgb(Rgba), Compressed(Codec::Dxt5) => [GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT];
        S3_S3TC, bytes(Rgb), Generic(GL_COMPRESSED_RGB_S3TC_DXT1_EXT) => [GL_RGB_S3TC, GL_RGB4_S3TC];
        S3_S3TC, bytes(Rgba), Generic(GL_COMPRESSED_RGBA_S3TC_DXT3_EXT) => [GL_RGBA_S3TC, GL_RGBA4_S3TC];
        S3_S3TC, bytes(Rgba), Generic(GL_COMPRESSED_RGBA_S3TC_DXT5_EXT) => [GL_RGBA_DXT5_S3TC, GL_RGBA4_DXT5_S3TC];
        RGTC, bytes(Red), rgtc(1, false) => [GL_COMPRESSED_RED_RGTC1];
        RGTC, bytes(Rg), rgtc(2, false) => [GL_COMPRESSED_RG_RGTC2];
        RGTC, plain(Red, Snorm8), rgtc(1, true) => [GL_COMPRESSED_SIGNED_RED_RGTC1];
        RGTC, plain(Rg, Snorm8), rgtc(2, true) => [GL_COMPRESSED_SIGNED_RG_RGTC2];
        BPTC, bytes(Rgba), Compressed(Codec::Bptc) => [GL_COMPRESSED_RGBA_BPTC_UNORM];
        BPTC, srgb(Rgba), Compressed(Codec::Bptc) => [GL_COMPRESSED_SRGB_ALPHA_BPTC_UNORM];
        BPTC, plain(Rgb, Half), Compressed(Codec::BptcFloat { signed: false }) => [GL_COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT];
        BPTC, plain(Rgb, Half), Compressed(Codec::BptcFloat { signed: true }) => [GL_COMPRESSED_RGB_BPTC_SIGNED_FLOAT];
        OES_COMPRESSED_ETC1_RGB8_TEXTURE, bytes(Rgb), Compressed(Codec::Etc2) => [GL_ETC1_RGB8_OES];
        ETC2, bytes(Rgb), Compressed(Codec::Etc2) => [GL_COMPRESSED_RGB8_ETC2];
        ETC2, srgb(Rgb), Compressed(Codec::Etc2) => [GL_COMPRESSED_SRGB8_ETC2];
        ETC2, bytes(Rgba), Compressed(Codec::Etc2PunchThrough) => [GL_COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2];
        ETC2, srgb(Rgba), Compressed(Codec::Etc2PunchThrough) => [GL_COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2];
        ETC2, bytes(Rgba), Compressed(Codec::Etc2Alpha) => [GL_COMPRESSED_RGBA8_ETC2_EAC];
        ETC2, srgb(Rgba), Compressed(Codec::Etc2Alpha) => [GL_COMPRESSED_SRGB8_ALPHA8_ETC2_EAC];
        ETC2, plain(Red, Unorm16), eac(1, false) => [GL_COMPRESSED_R11_EAC];
        ETC2, plain(Rg, Unorm16), eac(2, false) => [GL_COMPRESSED_RG11_EAC];
        ETC2, plain(Red, Snorm16), eac(1, true) => [GL_COMPRESSED_SIGNED_R11_EAC];
        ETC2, plain(Rg, Snorm16), eac(2, true) => [GL_COMPRESSED_SIGNED_RG11_EAC];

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
        TABLE.iter().find(|format| format.name == name && format.exists_in(gl))
    }

    fn exists_in(&self, gl: &Context) -> bool {
        let is_removed = self.is_count() || matches!(self.format.base, Alpha | Luminance | LuminanceAlpha | Intensity);
        // EXT_texture_storage names GL_RGB10 only for the sake of an extension that we lack.
        let is_foreign = gl.has(ES) && (self.is_count() || self.name == GL_RGB10 || !gl.knows(self.name));
        gl.has(self.features) && !(is_removed && gl.is_core()) && !is_foreign
    }

    /// Those for GL_COMPRESSED_TEXTURE_FORMATS. The extensions keep special-purpose ones off the list.
    pub(in crate::gl) fn general_compressed(gl: &Context) -> Vec<GLenum> {
        let is_general = |internal: &&InternalFormat| match internal.codec() {
            Some(_) if gl.has(ES) => true,
            Some(Codec::Dxt1 | Codec::Dxt3 | Codec::Dxt5) => !internal.format.srgb,
            Some(codec) => !codec.encodes(),
            None => false,
        };
        TABLE
            .iter()
            .filter(is_general)
            .filter(|internal| internal.exists_in(gl))
            .map(|internal| internal.name)
            .chain(PALETTE_IMAGE_FORMATS.filter(|&name| gl.is_palette_image_format(name)))
            .collect()
    }

    /// The format that a texture gets when the program asks for this name.
    pub(in crate::gl) fn for_texture(gl: &Context, name: GLenum) -> Option<&'static InternalFormat> {
        let found = InternalFormat::find(gl, name).filter(|found| found.format.base != Stencil)?;
        if found.format.srgb || found.is_plain() { Some(found) } else { InternalFormat::find(gl, found.queried_name()) }
    }

    pub fn queried_name(&self) -> GLenum {
        if let Storage::Generic(name) = self.storage { name } else { self.name }
    }

    /// What glTexImage3D makes of it. A codec that knows no volumes gives way to its base format (3.3 core §3.8.3).
    pub(in crate::gl) fn for_volume(&'static self) -> &'static InternalFormat {
        let is_flat = self.is_s3tc() || matches!(self.codec(), Some(Codec::Rgtc { .. }));
        let is_base = |other: &&InternalFormat| other.storage == Storage::Unsized && other.format == self.format;
        TABLE.iter().find(|other| is_flat && is_base(other)).unwrap_or(self)
    }

    pub fn is_s3tc(&self) -> bool {
        matches!(self.codec(), Some(Codec::Dxt1 | Codec::Dxt1Alpha | Codec::Dxt3 | Codec::Dxt5))
    }

    /// For S3TC, the size of a component in an uncompressed format of about the same quality.
    pub fn compressed_bits(&self, component: Component) -> Option<u32> {
        match (self.codec()?, component) {
            (_, Component::Red | Component::Blue) if self.is_s3tc() => Some(5),
            (_, Component::Green) if self.is_s3tc() => Some(6),
            (Codec::Dxt1Alpha, Component::Alpha) => Some(1),
            (Codec::Dxt3, Component::Alpha) => Some(4),
            _ => None,
        }
    }

    pub fn is_renderable(&self, gl: &Context) -> bool {
        let precision = self.format.precision();
        // EXT_texture_shared_exponent lets buffers have its format, and framebuffers refuse them as unsupported.
        let is_on_desktop = self.is_plain() && (!precision.is_snorm() || gl.has(SNORM));
        is_on_desktop && (!gl.has(ES) || es::is_renderable(self))
    }

    /// Whether glTexStorage takes it.
    pub fn has_size(&self) -> bool {
        matches!(self.storage, Storage::Sized | Storage::Resized | Storage::Compressed(_))
    }

    /// The bytes that its name gives a texel of colours, with no room for a fourth channel.
    pub fn texel_bytes(&self) -> usize {
        let Format { base, layout, .. } = self.format;
        let is_packed = matches!(layout.precision, Unorm10 | Uint10 | SmallFloat | SharedExponent);
        if is_packed { layout.pixel_bytes() } else { layout.pixel_bytes() / layout.channels() * base.count() }
    }

    /// Whether it is one of the colour formats whose bits another of its size may take.
    pub fn has_defined_bits(&self) -> bool {
        self.storage == Storage::Sized && matches!(self.format.base, Red | Rg | Rgb | Rgba)
    }

    /// A format for a table or filter of the imaging subset.
    pub(super) fn for_table(gl: &Context, name: GLenum) -> GlResult<&'static InternalFormat> {
        InternalFormat::find(gl, name)
            .filter(|found| found.is_plain() && found.format.group() == Group::Color && !found.is_count())
            .ok_or_else(|| invalid_enum!("{} is not an internal format for a table", Enum(name)))
    }

    /// Whether it is neither compressed nor paletted.
    pub fn is_plain(&self) -> bool {
        matches!(self.storage, Storage::Sized | Storage::Resized | Storage::Unsized)
    }

    /// Whether it is 1, 2, 3 or 4: a number of components, as OpenGL 1.0 had it.
    pub fn is_count(&self) -> bool {
        self.name <= 4
    }

    /// Whether its texels are colours, and not integers, depths or indices.
    pub fn holds_colors(&self) -> bool {
        self.format.group() == Group::Color && self.index_bits() == 0
    }

    /// Checks the memory that an image would take. No side is above the limits on sizes.
    pub fn check_memory(&self, size: [usize; 3], samples: usize) -> GlResult {
        let bytes =
            size.iter().fold((self.format.layout.pixel_bytes() * samples) as u64, |bytes, &side| bytes * side as u64);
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
