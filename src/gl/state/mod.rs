//! The plain state of a context and the commands that set it, grouped as glPushAttrib groups it.

pub mod blend;
pub mod clamping;
pub mod coordinates;
pub mod fog;
pub mod hints;
pub mod lighting;
pub mod material;
pub mod matrix;
pub mod output;
pub mod parameters;
pub mod raster;
pub mod raster_position;
pub mod stack;
pub mod stencil;
pub mod transform;

use patina_render::{MAX_DRAW_BUFFERS, MAX_TEXTURE_UNITS, PointState, Rect};

use super::prelude::*;

#[derive(Default)]
pub struct State {
    pub matrices: matrix::Matrices,
    pub transform: transform::TransformGroup,
    pub viewport: transform::ViewportGroup,
    pub tex_gen: [coordinates::TexGenUnit; MAX_TEXTURE_UNITS],
    pub lighting: lighting::LightingGroup,
    pub fog: fog::FogGroup,
    pub point: PointState,
    pub line: raster::LineGroup,
    pub polygon: raster::PolygonGroup,
    /// Laid out as `patina_render::PolygonState::stipple`.
    pub polygon_stipple: raster::Stipple,
    pub scissor: raster::ScissorGroup,
    pub multisample: output::MultisampleGroup,
    pub color: output::ColorGroup,
    pub depth: output::DepthGroup,
    pub stencil: stencil::StencilGroup,
    pub hints: hints::Hints,
    pub grid: super::vertex::evaluator::GridGroup,
    pub list_base: GLuint,
    pub raster_position: raster_position::RasterPosition,
}

impl State {
    /// Sets the viewport and the scissor box, when the context gets its first surface.
    pub fn fit_to_surface(&mut self, [width, height]: [usize; 2]) {
        let area = Rect { x: 0, y: 0, width: width as i32, height: height as i32 };
        self.viewport.area = area;
        self.scissor.area = area;
    }
}

/// An enumerant that has been checked, together with its meaning.
#[derive(Clone, Copy, PartialEq)]
pub struct Choice<T> {
    pub name: GLenum,
    pub value: T,
}

/// Which of front and back an enumerant names.
fn faces(face: GLenum) -> GlResult<std::ops::Range<usize>> {
    match face {
        GL_FRONT => Ok(0..1),
        GL_BACK => Ok(1..2),
        GL_FRONT_AND_BACK => Ok(0..2),
        _ => Err(invalid_enum!("{} is not a face", Enum(face))),
    }
}

/// The index of one of the draw buffers.
fn draw_buffer_index(index: GLuint) -> GlResult<usize> {
    require!((index as usize) < MAX_DRAW_BUFFERS, invalid_value, "there is no draw buffer {index}");
    Ok(index as usize)
}

fn rectangle(x: i32, y: i32, width: i32, height: i32) -> GlResult<Rect> {
    require!(width >= 0 && height >= 0, invalid_value, "the size {width}x{height} is negative");
    Ok(Rect { x, y, width, height })
}
