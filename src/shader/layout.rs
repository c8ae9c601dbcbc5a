//! What a linked program tells the renderer beside its stages' code.

use crate::Signal;

/// What one run of a geometry shader reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum InputPrimitive {
    Points,
    Lines,
    LinesAdjacency,
    Triangles,
    TrianglesAdjacency,
}

impl InputPrimitive {
    pub fn vertices(self) -> usize {
        match self {
            InputPrimitive::Points => 1,
            InputPrimitive::Lines => 2,
            InputPrimitive::LinesAdjacency => 4,
            InputPrimitive::Triangles => 3,
            InputPrimitive::TrianglesAdjacency => 6,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum OutputPrimitive {
    Points,
    LineStrip,
    TriangleStrip,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GeometryLayout {
    pub input: InputPrimitive,
    pub output: OutputPrimitive,
    pub max_vertices: usize,
}

/// What transform feedback records of each vertex.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FeedbackLayout {
    /// For each buffer, the output behind each 32-bit word. All are among the outputs of the last stage before
    /// rasterisation.
    pub buffers: Vec<Vec<Signal>>,
}
