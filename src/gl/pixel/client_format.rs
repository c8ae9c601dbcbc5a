//! The `format` and `type` arguments (2.1 tables 3.5, 3.6 and 3.8).

use patina_image::{Channels, ClientFormat, Element, Group, Packing};

use super::Named;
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
    (GL_ALPHA, Channels::Alpha, V1_0),
    (GL_RG, Channels::Rg, ARB_TEXTURE_RG),
    (GL_LUMINANCE, Channels::Luminance, V1_0),
    (GL_LUMINANCE_ALPHA, Channels::LuminanceAlpha, V1_0),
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
    (GL_UNSIGNED_INT_24_8, Element::Depth24Stencil8, EXT_PACKED_DEPTH_STENCIL.or(ARB_FRAMEBUFFER_OBJECT)),
    (GL_FLOAT_32_UNSIGNED_INT_24_8_REV, Element::Depth32Stencil8, V2_1),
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
        require!(!is_depth_stencil || holds_both, invalid_enum, "{mismatch}");
        match element {
            Element::Bit => {
                require!(matches!(channels.group(), Group::Index | Group::Stencil), invalid_enum, "{mismatch}")
            }
            _ if holds_both => require!(is_depth_stencil, invalid_operation, "{mismatch}"),
            Element::Packed(packing) => {
                let fits = packing.components() == channels.order().len() && channels != Channels::Bgr;
                require!(fits, invalid_operation, "{mismatch}");
            }
            _ => {}
        }
        Ok(ClientFormat { channels, element })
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
