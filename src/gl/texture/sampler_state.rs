//! The parameters that both textures and sampler objects have (3.3 table 6.18).

use patina_render::{Compare, Filter, MAX_ANISOTROPY, Sampler, Wrap};

use super::Arguments;
use crate::gl::prelude::*;

const MIRROR_ONCE: Features = ATI_TEXTURE_MIRROR_ONCE.or(EXT_TEXTURE_MIRROR_CLAMP);

const WRAPS: &[Named<Wrap>] = &[
    (GL_REPEAT, Wrap::Repeat, ANY_API),
    (GL_CLAMP, Wrap::Clamp, COMPATIBILITY),
    (GL_CLAMP_TO_EDGE, Wrap::ClampToEdge, V1_2.or(ES1_1).or(ES2_0)),
    (GL_CLAMP_TO_BORDER, Wrap::ClampToBorder, V1_3),
    (GL_MIRRORED_REPEAT, Wrap::MirroredRepeat, V1_4.or(ES2_0)),
    (GL_MIRROR_CLAMP_TO_EDGE, Wrap::MirrorClampToEdge, ARB_TEXTURE_MIRROR_CLAMP_TO_EDGE.or(MIRROR_ONCE)),
    (GL_MIRROR_CLAMP_EXT, Wrap::MirrorClamp, MIRROR_ONCE),
    (GL_MIRROR_CLAMP_TO_BORDER_EXT, Wrap::MirrorClampToBorder, EXT_TEXTURE_MIRROR_CLAMP),
];

/// The filter within a level, and that between levels.
const MIN_FILTERS: &[Named<(Filter, Option<Filter>)>] = &[
    (GL_NEAREST, (Filter::Nearest, None), ANY_API),
    (GL_LINEAR, (Filter::Linear, None), ANY_API),
    (GL_NEAREST_MIPMAP_NEAREST, (Filter::Nearest, Some(Filter::Nearest)), ANY_API),
    (GL_LINEAR_MIPMAP_NEAREST, (Filter::Linear, Some(Filter::Nearest)), ANY_API),
    (GL_NEAREST_MIPMAP_LINEAR, (Filter::Nearest, Some(Filter::Linear)), ANY_API),
    (GL_LINEAR_MIPMAP_LINEAR, (Filter::Linear, Some(Filter::Linear)), ANY_API),
];

const MAG_FILTERS: &[Named<(Filter, Option<Enhancement>)>] = &[
    (GL_NEAREST, (Filter::Nearest, None), ANY_API),
    (GL_LINEAR, (Filter::Linear, None), ANY_API),
    (GL_LINEAR_DETAIL_SGIS, enhanced(Method::Detail, [true, true]), SGIS_DETAIL_TEXTURE),
    (GL_LINEAR_DETAIL_COLOR_SGIS, enhanced(Method::Detail, [true, false]), SGIS_DETAIL_TEXTURE),
    (GL_LINEAR_DETAIL_ALPHA_SGIS, enhanced(Method::Detail, [false, true]), SGIS_DETAIL_TEXTURE),
    (GL_LINEAR_SHARPEN_SGIS, enhanced(Method::Sharpen, [true, true]), SGIS_SHARPEN_TEXTURE),
    (GL_LINEAR_SHARPEN_COLOR_SGIS, enhanced(Method::Sharpen, [true, false]), SGIS_SHARPEN_TEXTURE),
    (GL_LINEAR_SHARPEN_ALPHA_SGIS, enhanced(Method::Sharpen, [false, true]), SGIS_SHARPEN_TEXTURE),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Detail,
    Sharpen,
}

/// What a magnifying filter adds to the linear one.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Enhancement {
    pub method: Method,
    pub affects_color: bool,
    pub affects_alpha: bool,
}

const fn enhanced(method: Method, [affects_color, affects_alpha]: [bool; 2]) -> (Filter, Option<Enhancement>) {
    (Filter::Linear, Some(Enhancement { method, affects_color, affects_alpha }))
}

const COMPARE_MODES: &[Named<bool>] =
    &[(GL_NONE, false, V1_4.or(ES3_0)), (GL_COMPARE_R_TO_TEXTURE, true, V1_4.or(ES3_0))];

const COMPARISONS: &[Named<Compare>] = &[
    (GL_LEQUAL, Compare::LessOrEqual, V1_4.or(ES3_0)),
    (GL_GEQUAL, Compare::GreaterOrEqual, V1_4.or(ES3_0)),
    (GL_LESS, Compare::Less, V1_5.or(ES3_0)),
    (GL_GREATER, Compare::Greater, V1_5.or(ES3_0)),
    (GL_EQUAL, Compare::Equal, V1_5.or(ES3_0)),
    (GL_NOTEQUAL, Compare::NotEqual, V1_5.or(ES3_0)),
    (GL_ALWAYS, Compare::Always, V1_5.or(ES3_0)),
    (GL_NEVER, Compare::Never, V1_5.or(ES3_0)),
];

const DECODINGS: &[Named<bool>] = &[(GL_DECODE_EXT, true, ANY_API), (GL_SKIP_DECODE_EXT, false, ANY_API)];

#[derive(Clone, Copy, PartialEq)]
pub(super) struct SamplerState {
    /// Its comparison and border colour are left empty.
    pub sampler: Sampler,
    pub border: [f32; 4],
    /// The same for integer textures and queries: the integers that the program gave unconverted, or else the floats' bits.
    pub border_bits: [u32; 4],
    pub compares: bool,
    pub comparison: Compare,
    pub decodes_srgb: bool,
    pub enhancement: Option<Enhancement>,
}

impl Default for SamplerState {
    fn default() -> SamplerState {
        SamplerState {
            sampler: Sampler::default(),
            border: [0.0; 4],
            border_bits: [0; 4],
            compares: false,
            comparison: Compare::LessOrEqual,
            decodes_srgb: true,
            enhancement: None,
        }
    }
}

impl SamplerState {
    /// Tells whether the name is one of these parameters.
    pub fn set(&mut self, gl: &Context, name: GLenum, values: &Arguments) -> GlResult<bool> {
        let sampler = &mut self.sampler;
        let value = values.first();
        let choice = value.to_enum();
        match name {
            GL_TEXTURE_WRAP_S => sampler.wrap[0] = gl.look_up(WRAPS, choice, "a wrap mode")?,
            GL_TEXTURE_WRAP_T => sampler.wrap[1] = gl.look_up(WRAPS, choice, "a wrap mode")?,
            GL_TEXTURE_WRAP_R => sampler.wrap[2] = gl.look_up(WRAPS, choice, "a wrap mode")?,
            GL_TEXTURE_MIN_FILTER => (sampler.minify, sampler.mipmap) = gl.look_up(MIN_FILTERS, choice, "a filter")?,
            GL_TEXTURE_MAG_FILTER => {
                (sampler.magnify, self.enhancement) = gl.look_up(MAG_FILTERS, choice, "a magnifying filter")?
            }
            GL_TEXTURE_BORDER_COLOR => {
                self.border = values.color;
                self.border_bits = values.color_bits;
            }
            GL_TEXTURE_MIN_LOD => sampler.min_lod = value as f32,
            GL_TEXTURE_MAX_LOD => sampler.max_lod = value as f32,
            GL_TEXTURE_LOD_BIAS => sampler.lod_bias = value as f32,
            GL_TEXTURE_COMPARE_MODE => self.compares = gl.look_up(COMPARE_MODES, choice, "a comparison mode")?,
            GL_TEXTURE_COMPARE_FUNC => self.comparison = gl.look_up(COMPARISONS, choice, "a comparison")?,
            GL_TEXTURE_SRGB_DECODE_EXT => self.decodes_srgb = gl.look_up(DECODINGS, choice, "a way of decoding")?,
            GL_TEXTURE_MAX_ANISOTROPY_EXT => {
                require!(value >= 1.0, invalid_value, "the anisotropy {value} is below 1");
                sampler.max_anisotropy = (value as f32).min(MAX_ANISOTROPY);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub fn value(&self, name: GLenum) -> Option<Value> {
        let sampler = &self.sampler;
        Some(match name {
            GL_TEXTURE_WRAP_S => name_of(WRAPS, sampler.wrap[0]).into(),
            GL_TEXTURE_WRAP_T => name_of(WRAPS, sampler.wrap[1]).into(),
            GL_TEXTURE_WRAP_R => name_of(WRAPS, sampler.wrap[2]).into(),
            GL_TEXTURE_MIN_FILTER => name_of(MIN_FILTERS, (sampler.minify, sampler.mipmap)).into(),
            GL_TEXTURE_MAG_FILTER => name_of(MAG_FILTERS, (sampler.magnify, self.enhancement)).into(),
            GL_TEXTURE_BORDER_COLOR => Value::normalized(self.border),
            GL_TEXTURE_MIN_LOD => sampler.min_lod.into(),
            GL_TEXTURE_MAX_LOD => sampler.max_lod.into(),
            GL_TEXTURE_LOD_BIAS => sampler.lod_bias.into(),
            GL_TEXTURE_COMPARE_MODE => name_of(COMPARE_MODES, self.compares).into(),
            GL_TEXTURE_COMPARE_FUNC => name_of(COMPARISONS, self.comparison).into(),
            GL_TEXTURE_SRGB_DECODE_EXT => name_of(DECODINGS, self.decodes_srgb).into(),
            GL_TEXTURE_MAX_ANISOTROPY_EXT => sampler.max_anisotropy.into(),
            _ => return None,
        })
    }

    /// Whether each texel comes alone.
    pub fn is_unfiltered(&self) -> bool {
        let sampler = &self.sampler;
        [sampler.magnify, sampler.minify] == [Filter::Nearest; 2] && sampler.mipmap != Some(Filter::Linear)
    }
}
