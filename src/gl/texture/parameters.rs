//! glTexParameter and glGetTexParameter (2.1 §3.8.4), with the parameters of SGIS_detail_texture.

use std::sync::Arc;

use patina_image::BaseFormat;
use patina_render::{Color, Compare, Filter, MAX_ANISOTROPY, Sampler, Swizzle, Wrap};

use super::object::Contents;
use super::{Target, Which};
use crate::gl::pixel::{Named, name_of};
use crate::gl::prelude::*;
use crate::gl::{clamp_unit, try_copy};

const WRAPS: &[Named<Wrap>] = &[
    (GL_REPEAT, Wrap::Repeat, V1_0),
    (GL_CLAMP, Wrap::Clamp, V1_0),
    (GL_CLAMP_TO_EDGE, Wrap::ClampToEdge, V1_2),
    (GL_CLAMP_TO_BORDER, Wrap::ClampToBorder, V1_3),
    (GL_MIRRORED_REPEAT, Wrap::MirroredRepeat, V1_4),
];

/// The filter within a level, and that between levels.
const MIN_FILTERS: &[Named<(Filter, Option<Filter>)>] = &[
    (GL_NEAREST, (Filter::Nearest, None), V1_0),
    (GL_LINEAR, (Filter::Linear, None), V1_0),
    (GL_NEAREST_MIPMAP_NEAREST, (Filter::Nearest, Some(Filter::Nearest)), V1_0),
    (GL_LINEAR_MIPMAP_NEAREST, (Filter::Linear, Some(Filter::Nearest)), V1_0),
    (GL_NEAREST_MIPMAP_LINEAR, (Filter::Nearest, Some(Filter::Linear)), V1_0),
    (GL_LINEAR_MIPMAP_LINEAR, (Filter::Linear, Some(Filter::Linear)), V1_0),
];

/// The filter, and whether detail is added to colour and to alpha.
const MAG_FILTERS: &[Named<(Filter, [bool; 2])>] = &[
    (GL_NEAREST, (Filter::Nearest, [false, false]), V1_0),
    (GL_LINEAR, (Filter::Linear, [false, false]), V1_0),
    (GL_LINEAR_DETAIL_SGIS, (Filter::Linear, [true, true]), SGIS_DETAIL_TEXTURE),
    (GL_LINEAR_DETAIL_COLOR_SGIS, (Filter::Linear, [true, false]), SGIS_DETAIL_TEXTURE),
    (GL_LINEAR_DETAIL_ALPHA_SGIS, (Filter::Linear, [false, true]), SGIS_DETAIL_TEXTURE),
];

const COMPARE_MODES: &[Named<bool>] = &[(GL_NONE, false, V1_4), (GL_COMPARE_R_TO_TEXTURE, true, V1_4)];

const COMPARISONS: &[Named<Compare>] = &[
    (GL_LEQUAL, Compare::LessOrEqual, V1_4),
    (GL_GEQUAL, Compare::GreaterOrEqual, V1_4),
    (GL_LESS, Compare::Less, V1_5),
    (GL_GREATER, Compare::Greater, V1_5),
    (GL_EQUAL, Compare::Equal, V1_5),
    (GL_NOTEQUAL, Compare::NotEqual, V1_5),
    (GL_ALWAYS, Compare::Always, V1_5),
    (GL_NEVER, Compare::Never, V1_5),
];

const DEPTH_MODES: &[Named<BaseFormat>] = &[
    (GL_LUMINANCE, BaseFormat::Luminance, V1_4),
    (GL_INTENSITY, BaseFormat::Intensity, V1_4),
    (GL_ALPHA, BaseFormat::Alpha, V1_4),
    (GL_RED, BaseFormat::Red, ARB_TEXTURE_RG),
];

const SWIZZLES: &[Named<Swizzle>] = &[
    (GL_RED, Swizzle::Red, V1_0),
    (GL_GREEN, Swizzle::Green, V1_0),
    (GL_BLUE, Swizzle::Blue, V1_0),
    (GL_ALPHA, Swizzle::Alpha, V1_0),
    (GL_ZERO, Swizzle::Zero, V1_0),
    (GL_ONE, Swizzle::One, V1_0),
];

const DETAIL_MODES: &[Named<bool>] = &[(GL_ADD, false, V1_0), (GL_MODULATE, true, V1_0)];

/// The parameters that came after OpenGL 1.1.
const LATER_PARAMETERS: &[(std::ops::RangeInclusive<GLenum>, Features)] = &[
    (GL_TEXTURE_WRAP_R..=GL_TEXTURE_WRAP_R, V1_2),
    (GL_TEXTURE_MIN_LOD..=GL_TEXTURE_MAX_LEVEL, V1_2),
    (GL_GENERATE_MIPMAP..=GL_GENERATE_MIPMAP, V1_4),
    (GL_TEXTURE_LOD_BIAS..=GL_TEXTURE_LOD_BIAS, V1_4),
    (GL_DEPTH_TEXTURE_MODE..=GL_TEXTURE_COMPARE_FUNC, V1_4),
    (GL_TEXTURE_MAX_ANISOTROPY_EXT..=GL_TEXTURE_MAX_ANISOTROPY_EXT, EXT_TEXTURE_FILTER_ANISOTROPIC),
    (GL_TEXTURE_SWIZZLE_R..=GL_TEXTURE_SWIZZLE_RGBA, EXT_TEXTURE_SWIZZLE),
    (GL_DETAIL_TEXTURE_LEVEL_SGIS..=GL_DETAIL_TEXTURE_FUNC_POINTS_SGIS, SGIS_DETAIL_TEXTURE),
    (GL_TEXTURE_IMMUTABLE_FORMAT..=GL_TEXTURE_IMMUTABLE_FORMAT, ARB_TEXTURE_STORAGE),
    (GL_TEXTURE_IMMUTABLE_LEVELS..=GL_TEXTURE_IMMUTABLE_LEVELS, ARB_TEXTURE_STORAGE),
    (GL_TEXTURE_TARGET..=GL_TEXTURE_TARGET, ARB_DIRECT_STATE_ACCESS),
];

/// The values of a glTexParameter or glTexEnv, of whichever type they had.
#[derive(Clone, Copy)]
pub struct Arguments {
    numbers: [f64; 4],
    pub(super) color: Color,
}

impl Arguments {
    pub fn new<T: Number>(values: [T; 4]) -> Arguments {
        Arguments { numbers: values.map(T::to_f64), color: values.map(T::normalized) }
    }

    /// Fails if the parameter needs the vector command.
    pub(super) fn single<T: Number>(name: GLenum, value: T) -> GlResult<Arguments> {
        require!(value_count(name) == 1, invalid_enum, "{} has several values", Enum(name));
        Ok(Arguments::new([value; 4]))
    }

    pub(super) fn first(&self) -> f64 {
        self.numbers[0]
    }
}

/// The values that the vector form of glTexParameter or glTexEnv reads for a name.
pub fn value_count(name: GLenum) -> usize {
    if matches!(name, GL_TEXTURE_BORDER_COLOR | GL_TEXTURE_SWIZZLE_RGBA | GL_TEXTURE_ENV_COLOR) { 4 } else { 1 }
}

#[derive(Clone, PartialEq)]
pub(super) struct Parameters {
    /// Its comparison is left empty.
    pub sampler: Sampler,
    pub compares: bool,
    pub comparison: Compare,
    pub depth_mode: BaseFormat,
    pub swizzle: [Swizzle; 4],
    pub base_level: usize,
    pub max_level: usize,
    pub generate_mipmap: bool,
    pub priority: f32,
    /// For colour and for alpha.
    pub adds_detail: [bool; 2],
    pub detail_level: i32,
    pub detail_modulates: bool,
    /// None for the initial one.
    detail_function: Option<Arc<Vec<[f32; 2]>>>,
}

impl Parameters {
    pub fn new(target: Target) -> Parameters {
        let mut sampler = Sampler::default();
        if target == Target::Rectangle {
            sampler = Sampler { wrap: [Wrap::ClampToEdge; 3], minify: Filter::Linear, mipmap: None, ..sampler };
        }
        Parameters {
            sampler,
            compares: false,
            comparison: Compare::LessOrEqual,
            depth_mode: BaseFormat::Luminance,
            swizzle: Swizzle::IDENTITY,
            base_level: 0,
            max_level: 1000,
            generate_mipmap: false,
            priority: 1.0,
            adds_detail: [false; 2],
            detail_level: -4,
            detail_modulates: false,
            detail_function: None,
        }
    }

    /// In the order that the program gave.
    pub fn detail_function(&self) -> &[[f32; 2]] {
        self.detail_function.as_ref().map_or(&[[0.0, 0.0], [-4.0, 1.0]], |points| points.as_slice())
    }

    fn set(&mut self, gl: &Context, name: GLenum, values: &Arguments) -> GlResult {
        let (sampler, value) = (&mut self.sampler, values.first());
        let (choice, integer) = (value.to_enum(), value.to_i32());
        let level = || usize::try_from(integer).map_err(|_| invalid_value!("the level {integer} is negative"));
        let swizzle = |index: usize| gl.look_up(SWIZZLES, values.numbers[index].to_enum(), "a swizzle");
        match name {
            GL_TEXTURE_WRAP_S => sampler.wrap[0] = gl.look_up(WRAPS, choice, "a wrap mode")?,
            GL_TEXTURE_WRAP_T => sampler.wrap[1] = gl.look_up(WRAPS, choice, "a wrap mode")?,
            GL_TEXTURE_WRAP_R => sampler.wrap[2] = gl.look_up(WRAPS, choice, "a wrap mode")?,
            GL_TEXTURE_MIN_FILTER => (sampler.minify, sampler.mipmap) = gl.look_up(MIN_FILTERS, choice, "a filter")?,
            GL_TEXTURE_MAG_FILTER => {
                (sampler.magnify, self.adds_detail) = gl.look_up(MAG_FILTERS, choice, "a magnifying filter")?
            }
            GL_TEXTURE_BORDER_COLOR => sampler.border_color = values.color,
            GL_TEXTURE_PRIORITY => self.priority = clamp_unit(values.color[0]),
            GL_TEXTURE_MIN_LOD => sampler.min_lod = value as f32,
            GL_TEXTURE_MAX_LOD => sampler.max_lod = value as f32,
            GL_TEXTURE_LOD_BIAS => sampler.lod_bias = value as f32,
            GL_TEXTURE_BASE_LEVEL => self.base_level = level()?,
            GL_TEXTURE_MAX_LEVEL => self.max_level = level()?,
            GL_GENERATE_MIPMAP => self.generate_mipmap = value != 0.0,
            GL_DEPTH_TEXTURE_MODE => self.depth_mode = gl.look_up(DEPTH_MODES, choice, "a depth texture mode")?,
            GL_TEXTURE_COMPARE_MODE => self.compares = gl.look_up(COMPARE_MODES, choice, "a comparison mode")?,
            GL_TEXTURE_COMPARE_FUNC => self.comparison = gl.look_up(COMPARISONS, choice, "a comparison")?,
            GL_TEXTURE_MAX_ANISOTROPY_EXT => {
                require!(value >= 1.0, invalid_value, "the anisotropy {value} is below 1");
                sampler.max_anisotropy = (value as f32).min(MAX_ANISOTROPY);
            }
            GL_TEXTURE_SWIZZLE_R..=GL_TEXTURE_SWIZZLE_A => {
                self.swizzle[(name - GL_TEXTURE_SWIZZLE_R) as usize] = swizzle(0)?
            }
            GL_TEXTURE_SWIZZLE_RGBA => self.swizzle = [swizzle(0)?, swizzle(1)?, swizzle(2)?, swizzle(3)?],
            GL_DETAIL_TEXTURE_LEVEL_SGIS => {
                require!(integer <= 0, invalid_value, "the detail level {integer} is positive");
                self.detail_level = integer;
            }
            GL_DETAIL_TEXTURE_MODE_SGIS => {
                let mode = gl.look_up(DETAIL_MODES, choice, "a detail mode");
                self.detail_modulates = mode.map_err(|_| invalid_value!("{} is not a detail mode", Enum(choice)))?;
            }
            _ => return Err(invalid_enum!("{} is not a texture parameter that can be set", Enum(name))),
        }
        Ok(())
    }

    fn check_for_rectangle(&self) -> GlResult {
        let repeats = self.sampler.wrap.iter().any(|wrap| matches!(wrap, Wrap::Repeat | Wrap::MirroredRepeat));
        require!(!repeats, invalid_enum, "a rectangle texture cannot repeat");
        require!(self.sampler.mipmap.is_none(), invalid_enum, "a rectangle texture has no mipmaps");
        require!(self.base_level == 0, invalid_operation, "a rectangle texture has only level 0");
        Ok(())
    }
}

impl Context {
    pub fn tex_parameter<T: Number>(&mut self, target: GLenum, name: GLenum, value: T) -> GlResult {
        self.set_texture_parameter(Which::Bound(target), name, &Arguments::single(name, value)?)
    }

    pub fn texture_parameter<T: Number>(&mut self, texture: GLuint, name: GLenum, value: T) -> GlResult {
        self.set_texture_parameter(Which::Named(texture), name, &Arguments::single(name, value)?)
    }

    fn check_parameter_exists(&self, name: GLenum) -> GlResult {
        let is_hidden = LATER_PARAMETERS.iter().any(|(names, features)| names.contains(&name) && !self.has(*features));
        require!(!is_hidden, invalid_enum, "{} is not in this context's version or extensions", Enum(name));
        Ok(())
    }

    pub fn set_texture_parameter(&mut self, which: Which, name: GLenum, values: &Arguments) -> GlResult {
        let texture = self.texture(which)?;
        self.check_parameter_exists(name)?;
        let mut contents = texture.contents.lock();
        let mut parameters = contents.parameters.clone();
        parameters.set(self, name, values)?;
        if texture.target == Target::Rectangle {
            parameters.check_for_rectangle()?;
        }
        match (contents.immutable_levels, name) {
            (Some(levels), GL_TEXTURE_BASE_LEVEL) => parameters.base_level = parameters.base_level.min(levels - 1),
            (Some(levels), GL_TEXTURE_MAX_LEVEL) => {
                parameters.max_level = parameters.max_level.clamp(contents.base_level(), levels - 1);
            }
            _ => {}
        }
        self.set_all_parameters(&mut contents, parameters);
        Ok(())
    }

    /// Many programs set the same parameters before every draw, which then costs nothing more.
    pub(super) fn set_all_parameters(&mut self, contents: &mut Contents, parameters: Parameters) {
        if contents.parameters != parameters {
            contents.parameters = parameters;
            self.texture_changed(contents);
        }
    }

    pub fn texture_value(&self, which: Which, name: GLenum) -> GlResult<Value> {
        let texture = self.texture(which)?;
        self.check_parameter_exists(name)?;
        let contents = texture.contents.lock();
        let (parameters, sampler) = (&contents.parameters, &contents.parameters.sampler);
        let swizzle = parameters.swizzle.map(|swizzle| name_of(SWIZZLES, swizzle));
        Ok(match name {
            GL_TEXTURE_WRAP_S => name_of(WRAPS, sampler.wrap[0]).into(),
            GL_TEXTURE_WRAP_T => name_of(WRAPS, sampler.wrap[1]).into(),
            GL_TEXTURE_WRAP_R => name_of(WRAPS, sampler.wrap[2]).into(),
            GL_TEXTURE_MIN_FILTER => name_of(MIN_FILTERS, (sampler.minify, sampler.mipmap)).into(),
            GL_TEXTURE_MAG_FILTER => name_of(MAG_FILTERS, (sampler.magnify, parameters.adds_detail)).into(),
            GL_TEXTURE_BORDER_COLOR => Value::normalized(sampler.border_color.map(clamp_unit)),
            GL_TEXTURE_PRIORITY => Value::normalized(parameters.priority),
            GL_TEXTURE_RESIDENT => true.into(),
            GL_TEXTURE_MIN_LOD => sampler.min_lod.into(),
            GL_TEXTURE_MAX_LOD => sampler.max_lod.into(),
            GL_TEXTURE_LOD_BIAS => sampler.lod_bias.into(),
            GL_TEXTURE_BASE_LEVEL => parameters.base_level.into(),
            GL_TEXTURE_MAX_LEVEL => parameters.max_level.into(),
            GL_GENERATE_MIPMAP => parameters.generate_mipmap.into(),
            GL_DEPTH_TEXTURE_MODE => name_of(DEPTH_MODES, parameters.depth_mode).into(),
            GL_TEXTURE_COMPARE_MODE => name_of(COMPARE_MODES, parameters.compares).into(),
            GL_TEXTURE_COMPARE_FUNC => name_of(COMPARISONS, parameters.comparison).into(),
            GL_TEXTURE_MAX_ANISOTROPY_EXT => sampler.max_anisotropy.into(),
            GL_TEXTURE_SWIZZLE_R..=GL_TEXTURE_SWIZZLE_A => swizzle[(name - GL_TEXTURE_SWIZZLE_R) as usize].into(),
            GL_TEXTURE_SWIZZLE_RGBA => swizzle.into(),
            GL_DETAIL_TEXTURE_LEVEL_SGIS => parameters.detail_level.into(),
            GL_DETAIL_TEXTURE_MODE_SGIS => name_of(DETAIL_MODES, parameters.detail_modulates).into(),
            GL_DETAIL_TEXTURE_FUNC_POINTS_SGIS => parameters.detail_function().len().into(),
            GL_TEXTURE_IMMUTABLE_FORMAT => contents.immutable_levels.is_some().into(),
            GL_TEXTURE_IMMUTABLE_LEVELS => contents.immutable_levels.unwrap_or(0).into(),
            GL_TEXTURE_TARGET => texture.target.name().0.into(),
            _ => return Err(invalid_enum!("{} is not a texture parameter", Enum(name))),
        })
    }

    /// The `I` queries return a border colour as it was given, neither clamped nor scaled.
    pub fn unscaled_texture_value(&self, texture: GLuint, name: GLenum) -> GlResult<Value> {
        match name {
            GL_TEXTURE_BORDER_COLOR => {
                Ok(self.named_texture(texture)?.contents.lock().parameters.sampler.border_color.into())
            }
            _ => self.texture_value(Which::Named(texture), name),
        }
    }

    fn detailed_texture(&self, target: GLenum) -> GlResult<Arc<super::Texture>> {
        require!(target == GL_TEXTURE_2D, invalid_enum, "{} has no detail function", Enum(target));
        self.texture(Which::Bound(target))
    }

    pub fn set_detail_function(&mut self, target: GLenum, count: GLsizei, points: &[[f32; 2]]) -> GlResult {
        let texture = self.detailed_texture(target)?;
        require!(count >= 0, invalid_value, "the count {count} is negative");
        let mut contents = texture.contents.lock();
        contents.parameters.detail_function = Some(Arc::new(try_copy(points)?));
        self.texture_changed(&mut contents);
        Ok(())
    }

    pub fn detail_function(&self, target: GLenum) -> GlResult<Vec<[f32; 2]>> {
        try_copy(self.detailed_texture(target)?.contents.lock().parameters.detail_function())
    }
}
