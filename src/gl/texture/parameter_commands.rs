//! glTexParameter and glGetTexParameter (2.1 §3.8.4, §6.1.3).
//!
//! A change is made to a copy of the parameters, so that a failure leaves them as they were.

use std::sync::Arc;

use super::object::Contents;
use super::parameters::{DEPTH_MODES, DETAIL_MODES, Parameters, SWIZZLES};
use super::{Arguments, Method, Target, value_count};
use crate::gl::prelude::*;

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

impl Context {
    pub fn tex_parameter<T: Number>(&mut self, target: GLenum, name: GLenum, value: T) -> GlResult {
        if self.forgives_one_value(name, value_count(name)) {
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
                let color = parameters.sampling.border;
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
        Ok(self.texture_with_parameter(which, name)?.contents.lock().parameters.sampling.border_bits.into())
    }

    /// The crop rectangle of a unit's 2D texture, in texture coordinates, if that is enabled and has an image.
    pub(in crate::gl) fn crop_rectangle(&self, unit: usize) -> Option<[f32; 4]> {
        let is_enabled = self.textures.units[unit].enabled[Target::TwoD as usize];
        let contents = is_enabled.then(|| self.textures.bound_to(unit, Target::TwoD))?.contents.lock();
        let size = contents.image(0, 0)?.shape.size;
        Some(std::array::from_fn(|index| contents.parameters.crop[index] as f32 / size[index % 2] as f32))
    }
}
