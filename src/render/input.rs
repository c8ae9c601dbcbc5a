//! What there is to draw: vertex streams and the primitives over them, or a rectangle of pixels.

use std::sync::Arc;

use patina_image::Image;
use patina_shader::attribute;

use super::{Color, MAX_TEXTURE_UNITS};

/// The value of each attribute where a draw has no stream for it.
pub type CurrentValues = [[f32; 4]; attribute::COUNT];

/// In the order of the GL enumerants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topology {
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F32,
    F64,
}

impl Scalar {
    pub const fn bytes(self) -> usize {
        match self {
            Scalar::I8 | Scalar::U8 => 1,
            Scalar::I16 | Scalar::U16 => 2,
            Scalar::I32 | Scalar::U32 | Scalar::F32 => 4,
            Scalar::F64 => 8,
        }
    }
}

/// One element of a stream. Missing components are (0, 0, 0, 1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ElementFormat {
    pub scalar: Scalar,
    /// From 1 to 4.
    pub components: u8,
    /// Whether integers map to [0, 1] or [-1, 1], as in table 2.9 of OpenGL 2.1.
    pub normalized: bool,
}

impl ElementFormat {
    pub const fn floats(components: u8) -> ElementFormat {
        ElementFormat { scalar: Scalar::F32, components, normalized: false }
    }

    pub const fn bytes(self) -> usize {
        self.scalar.bytes() * self.components as usize
    }
}

/// One attribute's values. Vertex `i` is at `offset + i * stride` of its source, with any alignment.
/// An element that lies outside the source reads as zeros.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stream {
    pub attribute: u8,
    pub format: ElementFormat,
    /// An index into the draw's `sources`.
    pub source: u8,
    /// May be negative, so that a slice of client memory can start at the first vertex in use.
    pub offset: i64,
    pub stride: usize,
}

/// Vertex numbers, in native byte order with any alignment.
#[derive(Clone, Copy)]
pub enum Indices<'a> {
    /// Element `i` is vertex `i`.
    Sequential,
    U8(&'a [u8]),
    U16(&'a [[u8; 2]]),
    U32(&'a [[u8; 4]]),
}

/// The elements of one glBegin/glEnd pair or one glDrawArrays. Left-over elements are ignored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub topology: Topology,
    pub first: u32,
    pub count: u32,
    /// Whether this continues the previous run's line strip, so that the stipple pattern does not restart.
    pub continues: bool,
}

/// Any number of runs, of any topologies, over one set of streams.
#[derive(Clone, Copy)]
pub struct Draw<'a> {
    /// Copied, as far as the draw needs them. Interleaved streams should share one, so that it is copied once.
    pub sources: &'a [&'a [u8]],
    pub streams: &'a [Stream],
    pub indices: Indices<'a>,
    pub runs: &'a [Run],
}

/// A vertex after transformation, lighting, clipping and the viewport: a raster position, or an entry in feedback.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WindowVertex {
    /// Window x, y and z, and clip w.
    pub position: [f32; 4],
    pub color: Color,
    pub secondary_color: Color,
    /// The distance from the eye, or the fog coordinate.
    pub fog: f32,
    pub tex_coords: [[f32; 4]; MAX_TEXTURE_UNITS],
}

/// A primitive that survived clipping and culling, after the polygon mode.
#[derive(Clone, Copy, Debug)]
pub enum Captured<'a> {
    Point(&'a WindowVertex),
    Line { ends: &'a [WindowVertex; 2], resets_stipple: bool },
    Polygon(&'a [WindowVertex]),
}

/// What the pixels of a `PixelRectangle` are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PixelKind {
    /// Fragment colours, from a `Bgra8` or `RgbaF32` image. Colour indices are the unscaled red of an `RgbaF32` one.
    Color,
    /// Fragment depths, from a `DepthStencil` image.
    Depth,
    /// A bitmap: a `Bgra8` image whose non-zero pixels make fragments.
    Mask,
}

/// glDrawPixels, glCopyPixels or glBitmap. Its fragments are textured, fogged, tested and blended like any others.
#[derive(Clone, Debug)]
pub struct PixelRectangle {
    pub image: Arc<Image>,
    pub kind: PixelKind,
    /// The lower left corner is at its window x and y. It supplies whatever the image does not.
    pub raster: WindowVertex,
    pub zoom: [f32; 2],
}
