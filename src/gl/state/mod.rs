//! The plain state of a context and the commands that set it, grouped as glPushAttrib groups it.

pub mod coordinates;
pub mod fog;
pub mod lighting;
pub mod matrix;
pub mod raster;
pub mod transform;

use crate::render::{MAX_TEXTURE_UNITS, WindowVertex};

#[derive(Default)]
pub struct State {
    pub matrices: matrix::Matrices,
    pub transform: transform::TransformGroup,
    pub viewport: transform::ViewportGroup,
    pub tex_gen: [coordinates::TexGenUnit; MAX_TEXTURE_UNITS],
    pub lighting: lighting::LightingGroup,
    pub fog: fog::FogGroup,
    pub point: crate::render::PointState,
    pub scissor: raster::ScissorGroup,
    /// Laid out as `render::PolygonState::stipple`.
    pub polygon_stipple: raster::Stipple,
    pub raster_position: RasterPosition,
}

#[derive(Clone, Copy)]
pub struct RasterPosition {
    pub vertex: WindowVertex,
    pub valid: bool,
}

impl Default for RasterPosition {
    fn default() -> RasterPosition {
        let origin = [0.0, 0.0, 0.0, 1.0];
        let tex_coords = [origin; MAX_TEXTURE_UNITS];
        let vertex = WindowVertex { position: origin, color: [1.0; 4], secondary_color: origin, fog: 0.0, tex_coords };
        RasterPosition { vertex, valid: true }
    }
}

impl State {
    /// Sets the viewport and the scissor box, when the context gets its first surface.
    pub fn fit_to_surface(&mut self, [width, height]: [usize; 2]) {
        let area = crate::render::Rect { x: 0, y: 0, width: width as i32, height: height as i32 };
        (self.viewport.area, self.scissor.area) = (area, area);
    }
}
