//! The kinds of primitive, and which of them the state allows (3.3 §2.6.1, §2.12.1, §2.15).

use patina_render::Topology::{self, *};
use patina_shader::{GeometryLayout, InputPrimitive, OutputPrimitive};

use crate::gl::prelude::*;

/// In the order of the enumerants.
pub(super) const TOPOLOGIES: [Topology; 14] = [
    Points,
    Lines,
    LineLoop,
    LineStrip,
    Triangles,
    TriangleStrip,
    TriangleFan,
    Quads,
    QuadStrip,
    Polygon,
    LinesAdjacency,
    LineStripAdjacency,
    TrianglesAdjacency,
    TriangleStripAdjacency,
];

/// A bit for each topology that gives a geometry shader this input.
fn giving(input: InputPrimitive) -> u16 {
    set(match input {
        InputPrimitive::Points => &[Points],
        InputPrimitive::Lines => &[Lines, LineLoop, LineStrip],
        InputPrimitive::LinesAdjacency => &[LinesAdjacency, LineStripAdjacency],
        InputPrimitive::Triangles => &[Triangles, TriangleStrip, TriangleFan],
        InputPrimitive::TrianglesAdjacency => &[TrianglesAdjacency, TriangleStripAdjacency],
    })
}

fn set(topologies: &[Topology]) -> u16 {
    topologies.iter().fold(0, |all, &topology| all | 1 << topology as u16)
}

/// A bit for each topology that does not suit the geometry shader, or the mode of transform feedback.
pub fn forbidden_topologies(geometry: Option<GeometryLayout>, feedback: Option<GLenum>) -> u16 {
    !match (geometry, feedback) {
        (None, None) => u16::MAX,
        (None, Some(GL_POINTS)) => giving(InputPrimitive::Points),
        (None, Some(GL_LINES)) => giving(InputPrimitive::Lines) | giving(InputPrimitive::LinesAdjacency),
        (None, Some(_)) => {
            giving(InputPrimitive::Triangles)
                | giving(InputPrimitive::TrianglesAdjacency)
                | set(&[Quads, QuadStrip, Polygon])
        }
        (Some(GeometryLayout { input, output, .. }), mode) => {
            let emitted = match output {
                OutputPrimitive::Points => GL_POINTS,
                OutputPrimitive::LineStrip => GL_LINES,
                OutputPrimitive::TriangleStrip => GL_TRIANGLES,
            };
            if mode.is_none_or(|mode| mode == emitted) { giving(input) } else { 0 }
        }
    }
}

impl Context {
    #[inline]
    pub(super) fn topology(&self, mode: GLenum) -> GlResult<Topology> {
        let exists = |topology: &Topology| match topology {
            Quads | QuadStrip | Polygon => self.has(COMPATIBILITY),
            _ => !topology.has_adjacency() || self.has(V3_2),
        };
        let topology = TOPOLOGIES.get(mode as usize).copied().filter(exists);
        topology.ok_or_else(|| invalid_enum!("{} is not a kind of primitive", Enum(mode)))
    }

    /// Takes a bit for each topology in a draw, after `prepare_draw`.
    #[inline]
    pub(super) fn check_topologies(&self, topologies: u16) -> GlResult {
        let is_allowed = topologies & self.derived.forbidden_topologies() == 0;
        require!(is_allowed, invalid_operation, "the geometry shader or transform feedback takes other primitives");
        Ok(())
    }
}
