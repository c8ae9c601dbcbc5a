//! glTexParameter and glGetTexParameter (2.1 §3.8.4), with the parameters of SGIS_detail_texture.

use std::sync::Arc;

use patina_image::BaseFormat;
use patina_render::{Color, Filter, Sampler, Swizzle, Wrap};

use super::enhancement::{Method, Weights};
use super::object::Contents;
use super::sampler_state::SamplerState;
use super::{Target, Which};
use crate::gl::clamp_unit;
use crate::gl::pixel::{Named, name_of};
use crate::gl::prelude::*;

const DEPTH_MODES: &[Named<BaseFormat>] = &[
    (GL_LUMINANCE, BaseFormat::Luminance, V1_4),
    (GL_INTENSITY, BaseFormat::Intensity, V1_4),
    (GL_ALPHA, BaseFormat::Alpha, V1_4),
    (GL_RED, BaseFormat::Red, ARB_TEXTURE_RG),
];

const SWIZZLES: &[Named<Swizzle>] = &[
    (GL_RED, Swizzle::Red, ANY_API),
    (GL_GREEN, Swizzle::Green, ANY_API),
    (GL_BLUE, Swizzle::Blue, ANY_API),
    (GL_ALPHA, Swizzle::Alpha, ANY_API),
    (GL_ZERO, Swizzle::Zero, ANY_API),
    (GL_ONE, Swizzle::One, ANY_API),
];

const DETAIL_MODES: &[Named<bool>] = &[(GL_ADD, false, ANY_API), (GL_MODULATE, true, ANY_API)];

/// The parameters that came after OpenGL 1.1.
const LATER_PARAMETERS: &[(std::ops::RangeInclusive<GLenum>, Features)] = &[
    (GL_TEXTURE_WRAP_R..=GL_TEXTURE_WRAP_R, V1_2.or(ES3_0)),
    (GL_TEXTURE_MIN_LOD..=GL_TEXTURE_MAX_LEVEL, V1_2.or(ES3_0)),
    (GL_GENERATE_MIPMAP..=GL_GENERATE_MIPMAP, V1_4),
    (GL_TEXTURE_LOD_BIAS..=GL_TEXTURE_LOD_BIAS, V1_4),
    (GL_DEPTH_TEXTURE_MODE..=GL_TEXTURE_COMPARE_FUNC, V1_4.or(ES3_0)),
    (GL_TEXTURE_MAX_ANISOTROPY_EXT..=GL_TEXTURE_MAX_ANISOTROPY_EXT, EXT_TEXTURE_FILTER_ANISOTROPIC),
    (GL_TEXTURE_SWIZZLE_R..=GL_TEXTURE_SWIZZLE_RGBA, EXT_TEXTURE_SWIZZLE),
    (GL_DETAIL_TEXTURE_LEVEL_SGIS..=GL_DETAIL_TEXTURE_FUNC_POINTS_SGIS, SGIS_DETAIL_TEXTURE),
    (GL_SHARPEN_TEXTURE_FUNC_POINTS_SGIS..=GL_SHARPEN_TEXTURE_FUNC_POINTS_SGIS, SGIS_SHARPEN_TEXTURE),
    (GL_TEXTURE_IMMUTABLE_FORMAT..=GL_TEXTURE_IMMUTABLE_FORMAT, ARB_TEXTURE_STORAGE),
    (GL_TEXTURE_IMMUTABLE_LEVELS..=GL_TEXTURE_IMMUTABLE_LEVELS, ARB_TEXTURE_STORAGE),
    (GL_TEXTURE_SRGB_DECODE_EXT..=GL_TEXTURE_SRGB_DECODE_EXT, EXT_TEXTURE_SRGB_DECODE),
    (GL_TEXTURE_CROP_RECT_OES..=GL_TEXTURE_CROP_RECT_OES, OES_DRAW_TEXTURE),
    (GL_REQUIRED_TEXTURE_IMAGE_UNITS_OES..=GL_REQUIRED_TEXTURE_IMAGE_UNITS_OES, OES_EGL_IMAGE_EXTERNAL),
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

    /// For the `I` commands, whose colour is the integers themselves, by their bits.
    pub fn unconverted<T: Number>(values: [T; 4]) -> Arguments {
        Arguments { color: bytemuck::cast(values), ..Arguments::new(values) }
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
    if matches!(
        name,
        GL_TEXTURE_BORDER_COLOR | GL_TEXTURE_SWIZZLE_RGBA | GL_TEXTURE_ENV_COLOR | GL_TEXTURE_CROP_RECT_OES
    ) {
        4
    } else {
        1
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct Parameters {
    pub sampling: SamplerState,
    pub depth_mode: BaseFormat,
    pub swizzle: [Swizzle; 4],
    pub base_level: usize,
    pub max_level: usize,
    pub generate_mipmap: bool,
    pub priority: f32,
    /// The corner and the size of the texels that glDrawTex takes.
    pub crop: [i32; 4],
    pub detail_level: i32,
    pub detail_modulates: bool,
    /// By `Method`.
    pub weights: [Weights; 2],
}

impl Parameters {
    pub fn new(target: Target) -> Parameters {
        let mut sampling = SamplerState::default();
        if matches!(target, Target::Rectangle | Target::External) {
            let wrap = [Wrap::ClampToEdge; 3];
            sampling.sampler = Sampler { wrap, minify: Filter::Linear, mipmap: None, ..sampling.sampler };
        }
        Parameters {
            sampling,
            depth_mode: BaseFormat::Luminance,
            swizzle: Swizzle::IDENTITY,
            base_level: 0,
            max_level: 1000,
            generate_mipmap: false,
            priority: 1.0,
            crop: [0; 4],
            detail_level: -4,
            detail_modulates: false,
            weights: Default::default(),
        }
    }

    fn set(&mut self, gl: &Context, name: GLenum, values: &Arguments) -> GlResult {
        if self.sampling.set(gl, name, values)? {
            return Ok(());
        }
        let value = values.first();
        let choice = value.to_enum();
        let integer = value.to_i32();
        let level = || usize::try_from(integer).map_err(|_| invalid_value!("the level {integer} is negative"));
        let swizzle = |index: usize| gl.look_up(SWIZZLES, values.numbers[index].to_enum(), "a swizzle");
        match name {
            GL_TEXTURE_PRIORITY => self.priority = clamp_unit(values.color[0]),
            GL_TEXTURE_CROP_RECT_OES => self.crop = values.numbers.map(Number::to_i32),
            GL_TEXTURE_BASE_LEVEL => self.base_level = level()?,
            GL_TEXTURE_MAX_LEVEL => self.max_level = level()?,
            GL_GENERATE_MIPMAP => self.generate_mipmap = value != 0.0,
            GL_DEPTH_TEXTURE_MODE => self.depth_mode = gl.look_up(DEPTH_MODES, choice, "a depth texture mode")?,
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

    /// For rectangle and external textures.
    fn check_for_single_level(&self, target: Target) -> GlResult {
        let sampler = &self.sampling.sampler;
        let name = target.name();
        let is_allowed = |wrap: &Wrap| match wrap {
            Wrap::Clamp | Wrap::ClampToBorder => target == Target::Rectangle,
            _ => *wrap == Wrap::ClampToEdge,
        };
        require!(sampler.wrap.iter().all(is_allowed), invalid_enum, "a texture of {name} cannot wrap that way");
        require!(sampler.mipmap.is_none(), invalid_enum, "a texture of {name} has no mipmaps");
        require!(self.base_level == 0, invalid_operation, "a texture of {name} has only level 0");
        Ok(())
    }
}

impl Context {
    pub fn tex_parameter<T: Number>(&mut self, target: GLenum, name: GLenum, value: T) -> GlResult {
        // Here Mesa overlooks it only in a display list.
        if self.lists.is_running() && self.forgives_one_value(name, value_count(name)) {
            return Ok(());
        }
        self.set_texture_parameter(Which::Bound(target), name, &Arguments::single(name, value)?)
    }

    pub fn texture_parameter<T: Number>(&mut self, texture: GLuint, name: GLenum, value: T) -> GlResult {
        self.set_texture_parameter(Which::Named(texture), name, &Arguments::single(name, value)?)
    }

    pub(super) fn check_parameter_exists(&self, name: GLenum) -> GlResult {
        let is_hidden = LATER_PARAMETERS.iter().any(|(names, features)| names.contains(&name) && !self.has(*features));
        require!(
            !is_hidden && self.knows(name),
            invalid_enum,
            "{} is not in this context's version or extensions",
            Enum(name)
        );
        Ok(())
    }

    fn texture_with_parameter(&self, which: Which, name: GLenum) -> GlResult<Arc<super::Texture>> {
        let texture = self.texture(which)?;
        if texture.target == Target::Buffer {
            return Err(which.unsuitable(texture.target));
        }
        self.check_parameter_exists(name)?;
        Ok(texture)
    }

    pub fn set_texture_parameter(&mut self, which: Which, name: GLenum, values: &Arguments) -> GlResult {
        let texture = self.texture_with_parameter(which, name)?;
        let mut contents = texture.contents.lock();
        if texture.target.is_multisampled() && contents.parameters.sampling.value(name).is_some() {
            return Err(which.unsuitable(texture.target));
        }
        let mut parameters = contents.parameters.clone();
        parameters.set(self, name, values)?;
        if matches!(texture.target, Target::Rectangle | Target::External) {
            parameters.check_for_single_level(texture.target)?;
        }
        let has_base = parameters.base_level == 0 || !texture.target.is_multisampled();
        require!(has_base, invalid_operation, "a multisample texture has only level 0");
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
        let texture = self.texture_with_parameter(which, name)?;
        let contents = texture.contents.lock();
        let parameters = &contents.parameters;
        let swizzle = parameters.swizzle.map(|swizzle| name_of(SWIZZLES, swizzle));
        Ok(match name {
            GL_TEXTURE_BORDER_COLOR => {
                let color = parameters.sampling.border.map(f32::from_bits);
                // Whether colours are clamped depends on the framebuffer, which may hold this very texture.
                drop(contents);
                self.queried_color(color)
            }
            GL_TEXTURE_PRIORITY => Value::normalized(parameters.priority),
            GL_TEXTURE_CROP_RECT_OES => parameters.crop.into(),
            GL_REQUIRED_TEXTURE_IMAGE_UNITS_OES => 1.into(),
            GL_TEXTURE_RESIDENT => true.into(),
            GL_TEXTURE_BASE_LEVEL => parameters.base_level.into(),
            GL_TEXTURE_MAX_LEVEL => parameters.max_level.into(),
            GL_GENERATE_MIPMAP => parameters.generate_mipmap.into(),
            GL_DEPTH_TEXTURE_MODE => name_of(DEPTH_MODES, parameters.depth_mode).into(),
            GL_TEXTURE_SWIZZLE_R..=GL_TEXTURE_SWIZZLE_A => swizzle[(name - GL_TEXTURE_SWIZZLE_R) as usize].into(),
            GL_TEXTURE_SWIZZLE_RGBA => swizzle.into(),
            GL_DETAIL_TEXTURE_LEVEL_SGIS => parameters.detail_level.into(),
            GL_DETAIL_TEXTURE_MODE_SGIS => name_of(DETAIL_MODES, parameters.detail_modulates).into(),
            GL_DETAIL_TEXTURE_FUNC_POINTS_SGIS => parameters.weights[Method::Detail as usize].points().len().into(),
            GL_SHARPEN_TEXTURE_FUNC_POINTS_SGIS => parameters.weights[Method::Sharpen as usize].points().len().into(),
            GL_TEXTURE_IMMUTABLE_FORMAT => contents.immutable_levels.is_some().into(),
            GL_TEXTURE_IMMUTABLE_LEVELS => contents.immutable_levels.unwrap_or(0).into(),
            GL_TEXTURE_TARGET => texture.target.name().0.into(),
            _ => parameters
                .sampling
                .value(name)
                .ok_or_else(|| invalid_enum!("{} is not a texture parameter", Enum(name)))?,
        })
    }

    /// For the `I` queries, which return the bits of a border colour.
    pub fn unconverted_texture_value(&self, which: Which, name: GLenum) -> GlResult<Value> {
        if name != GL_TEXTURE_BORDER_COLOR {
            return self.texture_value(which, name);
        }
        Ok(self.texture_with_parameter(which, name)?.contents.lock().parameters.sampling.border.into())
    }

    /// The crop rectangle of a unit's 2D texture, in texture coordinates, if that is enabled and has an image.
    pub(in crate::gl) fn crop_rectangle(&self, unit: usize) -> Option<[f32; 4]> {
        let is_enabled = self.textures.units[unit].enabled[Target::TwoD as usize];
        let contents = is_enabled.then(|| self.textures.bound_to(unit, Target::TwoD))?.contents.lock();
        let size = contents.image(0, 0)?.shape.size;
        Some(std::array::from_fn(|index| contents.parameters.crop[index] as f32 / size[index % 2] as f32))
    }
}
