//! The formats of OpenGL ES. It converts next to nothing, so pixels must suit their texture (ES 3.0 tables 3.2, 3.3).

use patina_image::{BaseFormat, Format, Group, Precision};

use crate::gl::pixel::{InternalFormat, Storage};
use crate::gl::prelude::*;

/// A way to make a texture of pixels.
struct Combination {
    /// The internal format that the program names.
    asked: GLenum,
    /// The one that the texture gets.
    internal: GLenum,
    format: GLenum,
    types: &'static [GLenum],
    features: Features,
}

const BYTES: &[GLenum] = &[GL_UNSIGNED_BYTE];
const HALVES: &[GLenum] = &[GL_HALF_FLOAT, GL_FLOAT];
const FLOATS: &[GLenum] = &[GL_FLOAT];
/// The extension names bytes only. Mesa also takes floats.
const COMPRESSIBLE: &[GLenum] = &[GL_UNSIGNED_BYTE, GL_FLOAT];
const OLD_HALVES: &[GLenum] = &[GL_HALF_FLOAT_OES];

const fn extended(internal: GLenum, format: GLenum, types: &'static [GLenum], features: Features) -> Combination {
    Combination { asked: internal, internal, format, types, features }
}

const fn sized(internal: GLenum, format: GLenum, types: &'static [GLenum]) -> Combination {
    extended(internal, format, types, ES3_0)
}

const fn without_size(format: GLenum, types: &'static [GLenum], features: Features) -> Combination {
    extended(format, format, types, features)
}

/// The type of the pixels gives the size.
const fn by_type(format: GLenum, types: &'static [GLenum], internal: GLenum, features: Features) -> Combination {
    Combination { asked: format, internal, format, types, features }
}

/// A format that only glTexStorage can give a texture.
const fn stored(internal: GLenum, format: GLenum, types: &'static [GLenum]) -> Combination {
    Combination { asked: GL_NONE, internal, format, types, features: EXT_TEXTURE_STORAGE }
}

const S3TC: Features = EXT_TEXTURE_COMPRESSION_S3TC;
const RGTC: Features = EXT_TEXTURE_COMPRESSION_RGTC;

const COMBINATIONS: &[Combination] = &[
    without_size(GL_RGBA, &[GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT_4_4_4_4, GL_UNSIGNED_SHORT_5_5_5_1], ES),
    without_size(GL_RGB, &[GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT_5_6_5], ES),
    without_size(GL_LUMINANCE_ALPHA, BYTES, ES),
    without_size(GL_LUMINANCE, BYTES, ES),
    without_size(GL_ALPHA, BYTES, ES),
    without_size(GL_BGRA, BYTES, EXT_TEXTURE_FORMAT_BGRA8888),
    without_size(GL_RG, BYTES, EXT_TEXTURE_RG),
    without_size(GL_RED, BYTES, EXT_TEXTURE_RG),
    without_size(GL_DEPTH_COMPONENT, &[GL_UNSIGNED_SHORT, GL_UNSIGNED_INT], OES_DEPTH_TEXTURE),
    without_size(GL_DEPTH_STENCIL, &[GL_UNSIGNED_INT_24_8], OES_DEPTH_TEXTURE),
    by_type(GL_RGBA, FLOATS, GL_RGBA32F, OES_TEXTURE_FLOAT),
    by_type(GL_RGB, FLOATS, GL_RGB32F, OES_TEXTURE_FLOAT),
    by_type(GL_RG, FLOATS, GL_RG32F, OES_TEXTURE_FLOAT),
    by_type(GL_RED, FLOATS, GL_R32F, OES_TEXTURE_FLOAT),
    by_type(GL_LUMINANCE_ALPHA, FLOATS, GL_LUMINANCE_ALPHA32F_EXT, OES_TEXTURE_FLOAT),
    by_type(GL_LUMINANCE, FLOATS, GL_LUMINANCE32F_EXT, OES_TEXTURE_FLOAT),
    by_type(GL_ALPHA, FLOATS, GL_ALPHA32F_EXT, OES_TEXTURE_FLOAT),
    by_type(GL_RGBA, OLD_HALVES, GL_RGBA16F, OES_TEXTURE_HALF_FLOAT),
    by_type(GL_RGB, OLD_HALVES, GL_RGB16F, OES_TEXTURE_HALF_FLOAT),
    by_type(GL_RG, OLD_HALVES, GL_RG16F, OES_TEXTURE_HALF_FLOAT),
    by_type(GL_RED, OLD_HALVES, GL_R16F, OES_TEXTURE_HALF_FLOAT),
    by_type(GL_LUMINANCE_ALPHA, OLD_HALVES, GL_LUMINANCE_ALPHA16F_EXT, OES_TEXTURE_HALF_FLOAT),
    by_type(GL_LUMINANCE, OLD_HALVES, GL_LUMINANCE16F_EXT, OES_TEXTURE_HALF_FLOAT),
    by_type(GL_ALPHA, OLD_HALVES, GL_ALPHA16F_EXT, OES_TEXTURE_HALF_FLOAT),
    stored(GL_LUMINANCE8_ALPHA8_EXT, GL_LUMINANCE_ALPHA, BYTES),
    stored(GL_LUMINANCE8_EXT, GL_LUMINANCE, BYTES),
    stored(GL_ALPHA8_EXT, GL_ALPHA, BYTES),
    extended(GL_BGRA8_EXT, GL_BGRA, BYTES, EXT_TEXTURE_FORMAT_BGRA8888),
    extended(GL_COMPRESSED_RGB_S3TC_DXT1_EXT, GL_RGB, COMPRESSIBLE, S3TC),
    extended(GL_COMPRESSED_RGB_S3TC_DXT1_EXT, GL_RGBA, COMPRESSIBLE, S3TC),
    extended(GL_COMPRESSED_RGBA_S3TC_DXT1_EXT, GL_RGBA, COMPRESSIBLE, S3TC),
    extended(GL_COMPRESSED_RGBA_S3TC_DXT3_EXT, GL_RGBA, COMPRESSIBLE, S3TC),
    extended(GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, GL_RGBA, COMPRESSIBLE, S3TC),
    extended(GL_COMPRESSED_RED_RGTC1, GL_RED, BYTES, RGTC),
    extended(GL_COMPRESSED_SIGNED_RED_RGTC1, GL_RED, &[GL_BYTE], RGTC),
    extended(GL_COMPRESSED_RG_RGTC2, GL_RG, BYTES, RGTC),
    extended(GL_COMPRESSED_SIGNED_RG_RGTC2, GL_RG, &[GL_BYTE], RGTC),
    sized(GL_RGBA8, GL_RGBA, BYTES),
    sized(GL_SRGB8_ALPHA8, GL_RGBA, BYTES),
    sized(GL_RGBA8_SNORM, GL_RGBA, &[GL_BYTE]),
    sized(GL_RGBA4, GL_RGBA, &[GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT_4_4_4_4]),
    sized(GL_RGB5_A1, GL_RGBA, &[GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT_5_5_5_1, GL_UNSIGNED_INT_2_10_10_10_REV]),
    sized(GL_RGB10_A2, GL_RGBA, &[GL_UNSIGNED_INT_2_10_10_10_REV]),
    sized(GL_RGBA16F, GL_RGBA, HALVES),
    sized(GL_RGBA32F, GL_RGBA, FLOATS),
    sized(GL_RGB8, GL_RGB, BYTES),
    sized(GL_SRGB8, GL_RGB, BYTES),
    sized(GL_RGB8_SNORM, GL_RGB, &[GL_BYTE]),
    sized(GL_RGB565, GL_RGB, &[GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT_5_6_5]),
    sized(GL_R11F_G11F_B10F, GL_RGB, &[GL_UNSIGNED_INT_10F_11F_11F_REV, GL_HALF_FLOAT, GL_FLOAT]),
    sized(GL_RGB9_E5, GL_RGB, &[GL_UNSIGNED_INT_5_9_9_9_REV, GL_HALF_FLOAT, GL_FLOAT]),
    sized(GL_RGB16F, GL_RGB, HALVES),
    sized(GL_RGB32F, GL_RGB, FLOATS),
    sized(GL_RG8, GL_RG, BYTES),
    sized(GL_RG8_SNORM, GL_RG, &[GL_BYTE]),
    sized(GL_RG16F, GL_RG, HALVES),
    sized(GL_RG32F, GL_RG, FLOATS),
    sized(GL_R8, GL_RED, BYTES),
    sized(GL_R8_SNORM, GL_RED, &[GL_BYTE]),
    sized(GL_R16F, GL_RED, HALVES),
    sized(GL_R32F, GL_RED, FLOATS),
    sized(GL_RGB10_A2UI, GL_RGBA_INTEGER, &[GL_UNSIGNED_INT_2_10_10_10_REV]),
    sized(GL_RGBA8UI, GL_RGBA_INTEGER, BYTES),
    sized(GL_RGBA8I, GL_RGBA_INTEGER, &[GL_BYTE]),
    sized(GL_RGBA16UI, GL_RGBA_INTEGER, &[GL_UNSIGNED_SHORT]),
    sized(GL_RGBA16I, GL_RGBA_INTEGER, &[GL_SHORT]),
    sized(GL_RGBA32UI, GL_RGBA_INTEGER, &[GL_UNSIGNED_INT]),
    sized(GL_RGBA32I, GL_RGBA_INTEGER, &[GL_INT]),
    sized(GL_RGB8UI, GL_RGB_INTEGER, BYTES),
    sized(GL_RGB8I, GL_RGB_INTEGER, &[GL_BYTE]),
    sized(GL_RGB16UI, GL_RGB_INTEGER, &[GL_UNSIGNED_SHORT]),
    sized(GL_RGB16I, GL_RGB_INTEGER, &[GL_SHORT]),
    sized(GL_RGB32UI, GL_RGB_INTEGER, &[GL_UNSIGNED_INT]),
    sized(GL_RGB32I, GL_RGB_INTEGER, &[GL_INT]),
    sized(GL_RG8UI, GL_RG_INTEGER, BYTES),
    sized(GL_RG8I, GL_RG_INTEGER, &[GL_BYTE]),
    sized(GL_RG16UI, GL_RG_INTEGER, &[GL_UNSIGNED_SHORT]),
    sized(GL_RG16I, GL_RG_INTEGER, &[GL_SHORT]),
    sized(GL_RG32UI, GL_RG_INTEGER, &[GL_UNSIGNED_INT]),
    sized(GL_RG32I, GL_RG_INTEGER, &[GL_INT]),
    sized(GL_R8UI, GL_RED_INTEGER, BYTES),
    sized(GL_R8I, GL_RED_INTEGER, &[GL_BYTE]),
    sized(GL_R16UI, GL_RED_INTEGER, &[GL_UNSIGNED_SHORT]),
    sized(GL_R16I, GL_RED_INTEGER, &[GL_SHORT]),
    sized(GL_R32UI, GL_RED_INTEGER, &[GL_UNSIGNED_INT]),
    sized(GL_R32I, GL_RED_INTEGER, &[GL_INT]),
    sized(GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, &[GL_UNSIGNED_SHORT, GL_UNSIGNED_INT]),
    sized(GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT, &[GL_UNSIGNED_INT]),
    sized(GL_DEPTH_COMPONENT32F, GL_DEPTH_COMPONENT, FLOATS),
    sized(GL_DEPTH24_STENCIL8, GL_DEPTH_STENCIL, &[GL_UNSIGNED_INT_24_8]),
    sized(GL_DEPTH32F_STENCIL8, GL_DEPTH_STENCIL, &[GL_FLOAT_32_UNSIGNED_INT_24_8_REV]),
];

impl Combination {
    /// Goes by the names, as GL_HALF_FLOAT and GL_HALF_FLOAT_OES mean the same and suit different formats.
    fn takes(&self, gl: &Context, [format, kind]: [GLenum; 2]) -> bool {
        self.format == format && self.types.contains(&kind) && gl.has(self.features)
    }
}

/// Of the formats that desktop OpenGL can draw to, whether ES can, with its extensions for float buffers.
pub(in crate::gl) fn is_renderable(internal: &InternalFormat) -> bool {
    let precision = internal.format.precision();
    match internal.format.base {
        BaseFormat::Alpha | BaseFormat::Luminance | BaseFormat::LuminanceAlpha | BaseFormat::Intensity => false,
        BaseFormat::Rgb => {
            !internal.format.srgb && matches!(precision, Precision::Unorm8 | Precision::Half | Precision::SmallFloat)
        }
        _ => !precision.is_snorm(),
    }
}

/// Whether glGenerateMipmap takes it: if it is unsized, or can be drawn to and filtered (ES 3.0 §3.8.10).
pub(in crate::gl) fn has_mipmaps(internal: &InternalFormat) -> bool {
    // These are unsized to the program, even where the type of the pixels has given them a size.
    let is_old = matches!(internal.format.base, BaseFormat::Alpha | BaseFormat::Luminance | BaseFormat::LuminanceAlpha);
    internal.holds_colors() && internal.is_plain() && (is_old || !internal.has_size() || is_renderable(internal))
}

/// The channels of a buffer that a texture of this base format takes in a copy.
fn copied_channels(base: BaseFormat) -> [bool; 4] {
    match base {
        BaseFormat::Luminance => [true, false, false, false],
        BaseFormat::LuminanceAlpha => [true, false, false, true],
        _ => base.channels(),
    }
}

impl Context {
    pub(in crate::gl) fn check_es_format_name(&self, name: GLenum) -> GlResult {
        let is_known = name != GL_NONE && COMBINATIONS.iter().any(|row| row.asked == name && self.has(row.features));
        require!(is_known, invalid_value, "{} is not an internal format of OpenGL ES", Enum(name));
        Ok(())
    }

    /// The internal format that glTexImage gives a texture.
    pub(in crate::gl) fn es_texture_format(&self, name: GLenum, pixels: [GLenum; 2]) -> GlResult<GLenum> {
        let row = COMBINATIONS.iter().find(|row| row.asked == name && row.takes(self, pixels));
        row.map(|row| row.internal).ok_or_else(|| unsuitable_pixels(name))
    }

    /// For glTexSubImage.
    pub(in crate::gl) fn check_es_pixels(&self, internal: &InternalFormat, pixels: [GLenum; 2]) -> GlResult {
        let suits = |row: &Combination| row.internal == internal.name && row.takes(self, pixels);
        if COMBINATIONS.iter().any(suits) { Ok(()) } else { Err(unsuitable_pixels(internal.name)) }
    }

    /// For glCopyTexImage and glCopyTexSubImage (ES 3.0 table 3.15). A copy cannot add a channel or change a type.
    pub(in crate::gl) fn check_es_copy(&self, internal: &InternalFormat, source: Format) -> GlResult {
        let name = Enum(internal.name);
        let format = internal.format;
        let is_color = format.group().is_rgba() && internal.codec().is_none();
        require!(is_color, invalid_operation, "OpenGL ES cannot copy to {name}");
        let mut channels = copied_channels(format.base).into_iter().zip(source.base.channels());
        require!(
            channels.all(|(wanted, has)| has || !wanted),
            invalid_operation,
            "{name} has a channel that the buffer lacks"
        );
        let kind = |format: Format| {
            let precision = format.precision();
            (precision.is_float(), precision.is_snorm(), precision.is_signed_integer(), format.srgb)
        };
        let is_alike = kind(format) == kind(source) && format.precision() != Precision::SharedExponent;
        require!(is_alike, invalid_operation, "{name} and the buffer hold different kinds of number");
        Ok(())
    }

    /// A new image with a sized format must also have the sizes of the buffer.
    pub(in crate::gl) fn check_es_copy_size(&self, internal: &InternalFormat, source: Format) -> GlResult {
        let has_same_size = match internal.storage {
            Storage::Unsized => source.precision() == Precision::Unorm8,
            // Such a format is stored with 8 bits, so any buffer but a window's may have been given it.
            Storage::Resized if self.reads_window() => false,
            _ => internal.format.precision() == source.precision(),
        };
        require!(has_same_size, invalid_operation, "{} does not have the sizes of the buffer", Enum(internal.name));
        Ok(())
    }

    /// For glReadPixels (ES 3.0 §4.3.2): one combination for each kind of buffer, and the one that suits it best.
    pub(in crate::gl) fn check_es_read(&self, pixels: [GLenum; 2], source: Format) -> GlResult {
        let precision = source.precision();
        let is_usual = match pixels {
            _ if !source.group().is_rgba() => false,
            [GL_RGBA_INTEGER, GL_INT] => precision.is_signed_integer(),
            [GL_RGBA_INTEGER, GL_UNSIGNED_INT] => source.group() == Group::Integer && !precision.is_signed_integer(),
            [GL_RGBA, GL_FLOAT] => precision.is_float(),
            [GL_RGBA, GL_UNSIGNED_BYTE] => !precision.is_float(),
            [GL_BGRA, GL_UNSIGNED_BYTE | GL_UNSIGNED_SHORT_4_4_4_4_REV | GL_UNSIGNED_SHORT_1_5_5_5_REV] => {
                !precision.is_float()
            }
            _ => false,
        };
        let is_allowed = is_usual || self.best_read_format().is_ok_and(|best| best == pixels);
        let [format, kind] = pixels.map(Enum);
        require!(is_allowed, invalid_operation, "OpenGL ES cannot read this buffer as {format} and {kind}");
        Ok(())
    }
}

fn unsuitable_pixels(internal: GLenum) -> GlError {
    invalid_operation!("in OpenGL ES, {} does not take pixels of this format and type", Enum(internal))
}
