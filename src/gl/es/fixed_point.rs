//! The numbers of OpenGL ES 1, and those of its commands that desktop OpenGL has for only one type.
//!
//! `Fixed` is a `Number`, so the commands that come in several types need nothing here.

use bytemuck::{Pod, Zeroable};

use crate::gl::prelude::*;

/// `GLfixed`: 16 bits on each side of the point. An enumerant in its place is not scaled.
#[repr(transparent)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub struct Fixed(i32);

const ONE: f64 = 65536.0;

impl Number for Fixed {
    const IS_FLOAT: bool = false;

    fn to_f64(self) -> f64 {
        f64::from(self.0) / ONE
    }

    fn to_f32(self) -> f32 {
        self.to_f64() as f32
    }

    fn normalized(self) -> f32 {
        self.to_f32()
    }

    fn from_f64(value: f64) -> Fixed {
        Fixed(i32::from_f64(value * ONE))
    }

    fn from_normalized(value: f64) -> Fixed {
        Fixed::from_f64(value)
    }

    fn to_enum(self) -> GLenum {
        self.0 as GLenum
    }
}

impl std::fmt::Display for Fixed {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.to_f64().fmt(f)
    }
}

impl Fixed {
    pub fn from_bits(bits: i32) -> Fixed {
        Fixed(bits)
    }

    /// As a value of glTexParameter or glTexEnv, most of whose parameters are enumerants or whole numbers.
    pub fn for_texture(self, name: GLenum) -> f32 {
        match name {
            GL_TEXTURE_ENV_COLOR | GL_RGB_SCALE | GL_ALPHA_SCALE | GL_TEXTURE_MAX_ANISOTROPY_EXT => self.to_f32(),
            _ => self.0 as f32,
        }
    }
}

impl Context {
    pub fn alpha_func_x(&mut self, function: GLenum, reference: Fixed) -> GlResult {
        self.alpha_func(function, reference.to_f32())
    }

    pub fn clear_color_x(&mut self, red: Fixed, green: Fixed, blue: Fixed, alpha: Fixed) -> GlResult {
        self.clear_color(red.to_f32(), green.to_f32(), blue.to_f32(), alpha.to_f32())
    }

    pub fn clear_depth_x(&mut self, depth: Fixed) -> GlResult {
        self.clear_depth(depth.to_f64())
    }

    pub fn clip_plane_f(&mut self, plane: GLenum, equation: [f32; 4]) -> GlResult {
        self.clip_plane(plane, equation.map(f64::from))
    }

    pub fn clip_plane_x(&mut self, plane: GLenum, equation: [Fixed; 4]) -> GlResult {
        self.clip_plane(plane, equation.map(Fixed::to_f64))
    }

    pub fn depth_range_x(&mut self, near: Fixed, far: Fixed) -> GlResult {
        self.depth_range(near.to_f64(), far.to_f64())
    }

    pub fn frustum_f(&mut self, left: f32, right: f32, bottom: f32, top: f32, near: f32, far: f32) -> GlResult {
        self.frustum(left.into(), right.into(), bottom.into(), top.into(), near.into(), far.into())
    }

    pub fn frustum_x(
        &mut self,
        left: Fixed,
        right: Fixed,
        bottom: Fixed,
        top: Fixed,
        near: Fixed,
        far: Fixed,
    ) -> GlResult {
        self.frustum(left.to_f64(), right.to_f64(), bottom.to_f64(), top.to_f64(), near.to_f64(), far.to_f64())
    }

    pub fn ortho_f(&mut self, left: f32, right: f32, bottom: f32, top: f32, near: f32, far: f32) -> GlResult {
        self.ortho(left.into(), right.into(), bottom.into(), top.into(), near.into(), far.into())
    }

    pub fn ortho_x(
        &mut self,
        left: Fixed,
        right: Fixed,
        bottom: Fixed,
        top: Fixed,
        near: Fixed,
        far: Fixed,
    ) -> GlResult {
        self.ortho(left.to_f64(), right.to_f64(), bottom.to_f64(), top.to_f64(), near.to_f64(), far.to_f64())
    }

    pub fn line_width_x(&mut self, width: Fixed) -> GlResult {
        self.line_width(width.to_f32())
    }

    pub fn point_size_x(&mut self, size: Fixed) -> GlResult {
        self.point_size(size.to_f32())
    }

    pub fn polygon_offset_x(&mut self, factor: Fixed, units: Fixed) -> GlResult {
        self.polygon_offset(factor.to_f32(), units.to_f32())
    }

    pub fn sample_coverage_x(&mut self, value: Fixed, invert: bool) -> GlResult {
        self.sample_coverage(value.to_f32(), invert)
    }

    pub fn tex_env_x(&mut self, target: GLenum, name: GLenum, value: Fixed) -> GlResult {
        self.tex_env(target, name, value.for_texture(name))
    }

    pub fn tex_parameter_x(&mut self, target: GLenum, name: GLenum, value: Fixed) -> GlResult {
        self.tex_parameter(target, name, value.for_texture(name))
    }
}
