//! The `format` and `type` arguments (2.1 tables 3.5, 3.6 and 3.8).

use patina_image::{BaseFormat, Channels, ClientFormat, Element, Format, Group, Packing, Precision};

use crate::gl::prelude::*;

const FORMATS: &[Named<Channels>] = &[
    (GL_RGBA, Channels::Rgba, V1_0),
    (GL_RGB, Channels::Rgb, V1_0),
    (GL_BGRA, Channels::Bgra, V1_2),
    (GL_BGR, Channels::Bgr, V1_2),
    (GL_ABGR_EXT, Channels::Abgr, EXT_ABGR),
    (GL_RED, Channels::Red, V1_0),
    (GL_GREEN, Channels::Green, V1_0),
    (GL_BLUE, Channels::Blue, V1_0),
    (GL_ALPHA, Channels::Alpha, COMPATIBILITY.or(ES)),
    (GL_RG, Channels::Rg, ARB_TEXTURE_RG),
    (GL_LUMINANCE, Channels::Luminance, V1_0),
    (GL_LUMINANCE_ALPHA, Channels::LuminanceAlpha, V1_0),
    (GL_RED_INTEGER, Channels::RedInteger, EXT_TEXTURE_INTEGER),
    (GL_GREEN_INTEGER, Channels::GreenInteger, EXT_TEXTURE_INTEGER),
    (GL_BLUE_INTEGER, Channels::BlueInteger, EXT_TEXTURE_INTEGER),
    (GL_ALPHA_INTEGER, Channels::AlphaInteger, EXT_TEXTURE_INTEGER),
    (GL_RG_INTEGER, Channels::RgInteger, EXT_TEXTURE_INTEGER),
    (GL_RGB_INTEGER, Channels::RgbInteger, EXT_TEXTURE_INTEGER),
    (GL_BGR_INTEGER, Channels::BgrInteger, EXT_TEXTURE_INTEGER),
    (GL_RGBA_INTEGER, Channels::RgbaInteger, EXT_TEXTURE_INTEGER),
    (GL_BGRA_INTEGER, Channels::BgraInteger, EXT_TEXTURE_INTEGER),
    (GL_LUMINANCE_INTEGER_EXT, Channels::LuminanceInteger, EXT_TEXTURE_INTEGER),
    (GL_LUMINANCE_ALPHA_INTEGER_EXT, Channels::LuminanceAlphaInteger, EXT_TEXTURE_INTEGER),
    (GL_COLOR_INDEX, Channels::ColorIndex, V1_0),
    (GL_STENCIL_INDEX, Channels::StencilIndex, V1_0),
    (GL_DEPTH_COMPONENT, Channels::Depth, V1_0),
    (GL_DEPTH_STENCIL, Channels::DepthStencil, EXT_PACKED_DEPTH_STENCIL.or(ARB_FRAMEBUFFER_OBJECT)),
];

const fn packed(name: GLenum, widths: [u8; 4], reversed: bool) -> Named<Element> {
    (name, Element::Packed(Packing { widths, reversed }), V1_2)
}

const TYPES: &[Named<Element>] = &[
    (GL_UNSIGNED_BYTE, Element::U8, V1_0),
    (GL_FLOAT, Element::F32, V1_0),
    (GL_BITMAP, Element::Bit, V1_0),
    (GL_BYTE, Element::I8, V1_0),
    (GL_UNSIGNED_SHORT, Element::U16, V1_0),
    (GL_SHORT, Element::I16, V1_0),
    (GL_UNSIGNED_INT, Element::U32, V1_0),
    (GL_INT, Element::I32, V1_0),
    (GL_HALF_FLOAT, Element::F16, ARB_HALF_FLOAT_PIXEL),
    (GL_HALF_FLOAT_OES, Element::F16, OES_TEXTURE_HALF_FLOAT),
    (GL_UNSIGNED_INT_24_8, Element::Depth24Stencil8, EXT_PACKED_DEPTH_STENCIL.or(ARB_FRAMEBUFFER_OBJECT)),
    (GL_FLOAT_32_UNSIGNED_INT_24_8_REV, Element::Depth32Stencil8, V2_1),
    (GL_UNSIGNED_INT_10F_11F_11F_REV, Element::PackedFloat(Precision::SmallFloat), EXT_PACKED_FLOAT),
    (GL_UNSIGNED_INT_5_9_9_9_REV, Element::PackedFloat(Precision::SharedExponent), EXT_TEXTURE_SHARED_EXPONENT),
    packed(GL_UNSIGNED_BYTE_3_3_2, [3, 3, 2, 0], false),
    packed(GL_UNSIGNED_BYTE_2_3_3_REV, [3, 3, 2, 0], true),
    packed(GL_UNSIGNED_SHORT_5_6_5, [5, 6, 5, 0], false),
    packed(GL_UNSIGNED_SHORT_5_6_5_REV, [5, 6, 5, 0], true),
    packed(GL_UNSIGNED_SHORT_4_4_4_4, [4; 4], false),
    packed(GL_UNSIGNED_SHORT_4_4_4_4_REV, [4; 4], true),
    packed(GL_UNSIGNED_SHORT_5_5_5_1, [5, 5, 5, 1], false),
    packed(GL_UNSIGNED_SHORT_1_5_5_5_REV, [5, 5, 5, 1], true),
    packed(GL_UNSIGNED_INT_8_8_8_8, [8; 4], false),
    packed(GL_UNSIGNED_INT_8_8_8_8_REV, [8; 4], true),
    packed(GL_UNSIGNED_INT_10_10_10_2, [10, 10, 10, 2], false),
    packed(GL_UNSIGNED_INT_2_10_10_10_REV, [10, 10, 10, 2], true),
];

impl Context {
    pub(in crate::gl) fn client_format(&self, format: GLenum, kind: GLenum) -> GlResult<ClientFormat> {
        let channels = self.look_up(FORMATS, format, "a pixel format")?;
        let element = self.look_up(TYPES, kind, "a pixel type")?;
        let mismatch = format_args!("the format {} cannot have the type {}", Enum(format), Enum(kind));
        let is_depth_stencil = channels == Channels::DepthStencil;
        let holds_both = matches!(element, Element::Depth24Stencil8 | Element::Depth32Stencil8);
        let is_integer = channels.group() == Group::Integer;
        // The registry has no profiles for EXT_texture_integer, whose luminances the core profile lacks.
        let is_removed = matches!(channels, Channels::LuminanceInteger | Channels::LuminanceAlphaInteger);
        require!(!is_removed || !self.is_core(), invalid_enum, "{} is not in the core profile", Enum(format));
        if (is_depth_stencil && !holds_both) || (is_integer && matches!(element, Element::F16 | Element::F32)) {
            return Err(GlError::new(if self.has(ES) { GL_INVALID_OPERATION } else { GL_INVALID_ENUM }, mismatch));
        }
        match element {
            Element::PackedFloat(_) => require!(channels == Channels::Rgb, invalid_operation, "{mismatch}"),
            Element::Bit => {
                require!(matches!(channels.group(), Group::Index | Group::Stencil), invalid_enum, "{mismatch}")
            }
            _ if holds_both => require!(is_depth_stencil, invalid_operation, "{mismatch}"),
            Element::Packed(packing) => {
                let fits = packing.components() == channels.order().len()
                    && !matches!(channels, Channels::Bgr | Channels::BgrInteger)
                    && (!is_integer || self.has(ARB_TEXTURE_RGB10_A2UI));
                require!(fits, invalid_operation, "{mismatch}");
            }
            _ => {}
        }
        Ok(ClientFormat { channels, element })
    }

    pub fn is_integer_format(&self, format: GLenum) -> bool {
        self.look_up(FORMATS, format, "a pixel format").is_ok_and(|channels| channels.group() == Group::Integer)
    }

    /// As `client_format`, for the tables and filters of the imaging subset.
    pub(super) fn color_format(&self, format: GLenum, kind: GLenum) -> GlResult<ClientFormat> {
        colors_only(self.client_format(format, kind)?)
    }
}

pub(super) fn colors_only(format: ClientFormat) -> GlResult<ClientFormat> {
    require!(format.channels.group() == Group::Color, invalid_enum, "the pixel format does not hold colours");
    Ok(format)
}

/// The `format` and `type` that hold all of a colour format's values.
pub(in crate::gl) fn natural_client_format(format: Format) -> [GLenum; 2] {
    let kind = match format.precision() {
        Precision::Unorm8 | Precision::Uint8 => GL_UNSIGNED_BYTE,
        Precision::Snorm8 | Precision::Sint8 => GL_BYTE,
        Precision::Unorm16 | Precision::Uint16 => GL_UNSIGNED_SHORT,
        Precision::Snorm16 | Precision::Sint16 => GL_SHORT,
        Precision::Uint32 => GL_UNSIGNED_INT,
        Precision::Sint32 => GL_INT,
        Precision::Unorm10 | Precision::Uint10 => GL_UNSIGNED_INT_2_10_10_10_REV,
        Precision::Half => GL_HALF_FLOAT,
        _ => GL_FLOAT,
    };
    let [normalized, integer] = match format.base {
        BaseFormat::Red => [GL_RED, GL_RED_INTEGER],
        BaseFormat::Rg => [GL_RG, GL_RG_INTEGER],
        _ => [GL_RGBA, GL_RGBA_INTEGER],
    };
    [if format.group() == Group::Integer { integer } else { normalized }, kind]
}
