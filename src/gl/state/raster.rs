//! Points, lines, polygons and the scissor box (2.1 §3.3 to §3.5, §4.1.2).

use std::sync::Arc;

use patina_render::{LineState, LineStipple, PolygonMode, PolygonState, RasterState, Rect};
use patina_shader::attribute::POINT_SIZE;

use super::parameters::{self, Parameters, within};
use super::{State, faces, rectangle};
use crate::gl::ContextFlags;
use crate::gl::prelude::*;

#[derive(Clone, Default)]
pub struct ScissorGroup {
    pub enabled: bool,
    pub area: Rect,
}

impl ScissorGroup {
    pub fn active(&self) -> Option<Rect> {
        self.enabled.then_some(self.area)
    }
}

#[derive(Clone)]
pub struct LineGroup {
    pub width: f32,
    pub smooth: bool,
    pub stippled: bool,
    pub stipple: LineStipple,
}

impl Default for LineGroup {
    fn default() -> LineGroup {
        LineGroup { width: 1.0, smooth: false, stippled: false, stipple: LineStipple { factor: 1, pattern: 0xffff } }
    }
}

#[derive(Clone)]
pub struct PolygonGroup {
    pub culling: bool,
    pub cull_face: GLenum,
    pub front_face: GLenum,
    /// Front and back.
    pub mode: [PolygonMode; 2],
    /// Factor and units.
    pub offset: [f32; 2],
    /// What glPolygonOffsetEXT gives in place of units: a window depth.
    pub offset_bias: f32,
    /// Indexed by `PolygonMode`.
    pub offset_enabled: [bool; 3],
    pub smooth: bool,
    pub stippled: bool,
}

impl Default for PolygonGroup {
    fn default() -> PolygonGroup {
        PolygonGroup {
            culling: false,
            cull_face: GL_BACK,
            front_face: GL_CCW,
            mode: Default::default(),
            offset: [0.0; 2],
            offset_bias: 0.0,
            offset_enabled: [false; 3],
            smooth: false,
            stippled: false,
        }
    }
}

#[derive(Clone)]
pub struct Stipple(pub Arc<[u32; 32]>);

impl Default for Stipple {
    fn default() -> Stipple {
        Stipple(Arc::new([!0; 32]))
    }
}

impl Context {
    /// Selection ignores the polygon mode, and neither it nor feedback has an offset (2.1 §5.2, §5.3).
    pub(in crate::gl) fn raster_state(&self) -> RasterState {
        let State { line, polygon, transform, lighting, viewport, .. } = &self.state;
        let render_mode = self.feedback.mode;
        let origin_upper_left = transform.clip_origin == GL_UPPER_LEFT;
        let mut points = self.state.point;
        // Where the fixed functions are gone, every point is a sprite. In ES its size always comes from the shader.
        points.sprite |= !self.has(COMPATIBILITY | ES1_1);
        points.size_from_shader |= self.has(ES2_0);
        points.size_from_array = self.arrays.bound.is_enabled(POINT_SIZE.into());
        RasterState {
            viewport: viewport.area,
            depth_range: viewport.depth_range,
            depth_clamp: transform.depth_clamp,
            origin_upper_left,
            depth_from_zero: transform.clip_depth_mode == GL_ZERO_TO_ONE,
            discards: self.transform_feedback.discards,
            first_vertex_provokes: lighting.provoking_vertex == GL_FIRST_VERTEX_CONVENTION,
            scissor: self.state.scissor.active(),
            flat_shading: lighting.shade_model == GL_FLAT,
            multisample: self.state.multisample.enabled,
            points,
            lines: LineState { width: line.width, smooth: line.smooth, stipple: line.stippled.then_some(line.stipple) },
            polygons: PolygonState {
                // Turning the picture over must not change which side shows.
                front_is_clockwise: (polygon.front_face == GL_CW) != origin_upper_left,
                cull: [GL_BACK, GL_FRONT].map(|spared| polygon.culling && polygon.cull_face != spared),
                mode: if render_mode == GL_SELECT { [PolygonMode::Fill; 2] } else { polygon.mode },
                offset_factor: polygon.offset[0],
                offset_units: polygon.offset[1],
                offset_bias: polygon.offset_bias,
                offset_enabled: polygon.offset_enabled.map(|enabled| enabled && render_mode == GL_RENDER),
                smooth: polygon.smooth,
                stipple: polygon.stippled.then(|| self.state.polygon_stipple.0.clone()),
            },
        }
    }

    pub fn scissor(&mut self, x: i32, y: i32, width: i32, height: i32) -> GlResult {
        self.dirty.assign(&mut self.state.scissor.area, rectangle(x, y, width, height)?, Dirty::RASTER)
    }

    pub fn point_size(&mut self, size: f32) -> GlResult {
        require!(size > 0.0, invalid_value, "the size {size} is not positive");
        self.dirty.assign(&mut self.state.point.size, size, Dirty::RASTER)
    }

    pub fn point_parameter<T: Number>(&mut self, name: GLenum, value: T) -> GlResult {
        self.with_one_value(name, value, |gl, values| gl.set_point_parameter(name, values))
    }

    pub fn set_point_parameter(&mut self, name: GLenum, [value, linear, quadratic, _]: Parameters) -> GlResult {
        let mut point = self.state.point;
        let size = || within(name, value, 0.0, f32::INFINITY);
        match name {
            _ if !self.knows(name) => return Err(parameters::unknown(name)),
            GL_POINT_SIZE_MIN => point.min_size = size()?,
            GL_POINT_SIZE_MAX => point.max_size = size()?,
            GL_POINT_FADE_THRESHOLD_SIZE => point.fade_threshold = size()?,
            GL_POINT_DISTANCE_ATTENUATION => point.attenuation = [value, linear, quadratic],
            GL_POINT_SPRITE_COORD_ORIGIN if self.has(V2_0) => {
                point.origin_lower_left = one_of(value, &[GL_LOWER_LEFT, GL_UPPER_LEFT])? == GL_LOWER_LEFT;
            }
            _ => return Err(parameters::unknown(name)),
        }
        self.dirty.assign(&mut self.state.point, point, Dirty::RASTER)
    }

    pub fn line_width(&mut self, width: f32) -> GlResult {
        require!(width > 0.0, invalid_value, "the width {width} is not positive");
        let lacks_wide_lines = self.profile.flags.contains(ContextFlags::FORWARD_COMPATIBLE);
        require!(width <= 1.0 || !lacks_wide_lines, invalid_value, "a forward-compatible context has no wide lines");
        self.dirty.assign(&mut self.state.line.width, width, Dirty::RASTER)
    }

    pub fn line_stipple(&mut self, factor: i32, pattern: u16) -> GlResult {
        let stipple = LineStipple { factor: factor.clamp(1, 256) as u16, pattern };
        self.dirty.assign(&mut self.state.line.stipple, stipple, Dirty::RASTER)
    }

    pub fn cull_face(&mut self, face: GLenum) -> GlResult {
        faces(face)?;
        self.dirty.assign(&mut self.state.polygon.cull_face, face, Dirty::RASTER)
    }

    pub fn front_face(&mut self, winding: GLenum) -> GlResult {
        self.dirty.assign(&mut self.state.polygon.front_face, one_of(winding, &[GL_CW, GL_CCW])?, Dirty::RASTER)
    }

    pub fn polygon_mode(&mut self, face: GLenum, mode: GLenum) -> GlResult {
        let index = numbered(mode, GL_POINT, 3).ok_or_else(|| invalid_enum!("{} is not a polygon mode", Enum(mode)))?;
        require!(
            face == GL_FRONT_AND_BACK || !self.is_core(),
            invalid_enum,
            "the core profile has one mode for both faces"
        );
        let mut modes = self.state.polygon.mode;
        modes[faces(face)?].fill([PolygonMode::Point, PolygonMode::Line, PolygonMode::Fill][index]);
        self.dirty.assign(&mut self.state.polygon.mode, modes, Dirty::RASTER)
    }

    pub fn polygon_offset(&mut self, factor: f32, units: f32) -> GlResult {
        self.dirty.assign(&mut self.state.polygon.offset, [factor, units], Dirty::RASTER)?;
        self.dirty.assign(&mut self.state.polygon.offset_bias, 0.0, Dirty::RASTER)
    }

    pub fn polygon_offset_ext(&mut self, factor: f32, bias: f32) -> GlResult {
        self.dirty.assign(&mut self.state.polygon.offset, [factor, 0.0], Dirty::RASTER)?;
        self.dirty.assign(&mut self.state.polygon.offset_bias, bias, Dirty::RASTER)
    }
}
