//! The parameters of a texture (2.1 §3.8.4), with those of SGIS_detail_texture and SGIS_sharpen_texture.

use std::sync::Arc;

use patina_image::{BaseFormat, clamp_unit};
use patina_render::{Filter, Sampler, Swizzle, Wrap};

use super::sampler_state::SamplerState;
use super::{Arguments, Target};
use crate::gl::prelude::*;

pub(super) const DEPTH_MODES: &[Named<BaseFormat>] = &[
    (GL_LUMINANCE, BaseFormat::Luminance, V1_4),
    (GL_INTENSITY, BaseFormat::Intensity, V1_4),
    (GL_ALPHA, BaseFormat::Alpha, V1_4),
    (GL_RED, BaseFormat::Red, ARB_TEXTURE_RG),
];

pub(super) const SWIZZLES: &[Named<Swizzle>] = &[
    (GL_RED, Swizzle::Red, ANY_API),
    (GL_GREEN, Swizzle::Green, ANY_API),
    (GL_BLUE, Swizzle::Blue, ANY_API),
    (GL_ALPHA, Swizzle::Alpha, ANY_API),
    (GL_ZERO, Swizzle::Zero, ANY_API),
    (GL_ONE, Swizzle::One, ANY_API),
];

pub(super) const DETAIL_MODES: &[Named<bool>] = &[(GL_ADD, false, ANY_API), (GL_MODULATE, true, ANY_API)];

/// Points of a level of detail and a weight. None stands for the initial ones.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Weights(pub Option<Arc<Vec<[f32; 2]>>>);

impl Weights {
    /// In the order that the program gave.
    pub fn points(&self) -> &[[f32; 2]] {
        self.0.as_ref().map_or(&[[0.0, 0.0], [-4.0, 1.0]], |points| points.as_slice())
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

    pub fn set(&mut self, gl: &Context, name: GLenum, values: &Arguments) -> GlResult {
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
    pub fn check_for_single_level(&self, target: Target) -> GlResult {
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
