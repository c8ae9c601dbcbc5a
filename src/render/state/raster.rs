//! How primitives become fragments.

use std::sync::Arc;

use super::{MAX_POINT_SIZE, Rect};

#[derive(Clone, Debug, PartialEq)]
pub struct RasterState {
    /// Width and height are at most `MAX_SIZE`.
    pub viewport: Rect,
    pub depth_range: [f32; 2],
    pub depth_clamp: bool,
    /// GL_ARB_clip_control: whether clip y points down, and whether clip z runs from 0 to w instead of from -w.
    pub origin_upper_left: bool,
    pub depth_from_zero: bool,
    /// GL_RASTERIZER_DISCARD. It affects draws only.
    pub discards: bool,
    pub first_vertex_provokes: bool,
    pub scissor: Option<Rect>,
    pub flat_shading: bool,
    /// GL_MULTISAMPLE. It matters only on a multisampled target.
    pub multisample: bool,
    pub points: PointState,
    pub lines: LineState,
    pub polygons: PolygonState,
}

impl Default for RasterState {
    fn default() -> RasterState {
        RasterState {
            viewport: Rect::default(),
            depth_range: [0.0, 1.0],
            depth_clamp: false,
            origin_upper_left: false,
            depth_from_zero: false,
            discards: false,
            first_vertex_provokes: false,
            scissor: None,
            flat_shading: false,
            multisample: true,
            points: PointState::default(),
            lines: LineState::default(),
            polygons: PolygonState::default(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PointState {
    pub size: f32,
    pub min_size: f32,
    pub max_size: f32,
    pub fade_threshold: f32,
    pub attenuation: [f32; 3],
    /// GL_VERTEX_PROGRAM_POINT_SIZE.
    pub size_from_shader: bool,
    /// With fixed functions, each vertex has a size in place of `size`.
    pub size_from_array: bool,
    pub smooth: bool,
    pub sprite: bool,
    /// A bit for each texture unit with GL_COORD_REPLACE.
    pub replace_coordinates: u8,
    pub origin_lower_left: bool,
}

impl Default for PointState {
    fn default() -> PointState {
        PointState {
            size: 1.0,
            min_size: 0.0,
            max_size: MAX_POINT_SIZE,
            fade_threshold: 1.0,
            attenuation: [1.0, 0.0, 0.0],
            size_from_shader: false,
            size_from_array: false,
            smooth: false,
            sprite: false,
            replace_coordinates: 0,
            origin_lower_left: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LineState {
    pub width: f32,
    pub smooth: bool,
    pub stipple: Option<LineStipple>,
}

impl Default for LineState {
    fn default() -> LineState {
        LineState { width: 1.0, smooth: false, stipple: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineStipple {
    /// From 1 to 256.
    pub factor: u16,
    pub pattern: u16,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PolygonMode {
    Point,
    Line,
    #[default]
    Fill,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct PolygonState {
    pub front_is_clockwise: bool,
    /// Whether front and back faces are culled.
    pub cull: [bool; 2],
    /// For front and back faces.
    pub mode: [PolygonMode; 2],
    pub offset_factor: f32,
    pub offset_units: f32,
    /// GL_EXT_polygon_offset: a window depth that is added to filled polygons.
    pub offset_bias: f32,
    /// Whether the offset applies, indexed by `PolygonMode`.
    pub offset_enabled: [bool; 3],
    pub smooth: bool,
    /// Bit `x % 32` of word `y % 32`, counting from the least significant, says whether pixel (x, y) is drawn.
    pub stipple: Option<Arc<[u32; 32]>>,
}
