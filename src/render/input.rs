//! What there is to draw: vertex streams and the primitives over them, or a rectangle of pixels.

use std::sync::Arc;

use patina_image::Image;
use patina_shader::attribute;

use super::{Color, DataStore, ElementFormat, IndexList, Indices, MAX_TEXTURE_UNITS};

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
    LinesAdjacency,
    LineStripAdjacency,
    TrianglesAdjacency,
    TriangleStripAdjacency,
}

impl Topology {
    #[inline]
    pub fn has_adjacency(self) -> bool {
        self as u8 >= Topology::LinesAdjacency as u8
    }
}

/// The memory behind some streams or indices.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// It is copied before the draw returns, so it should hold no more than the draw uses.
    Lent(&'a [u8]),
    /// It may be read in place, at any time until the drawing is done.
    Stored(&'a Arc<DataStore>),
}

impl<'a> Source<'a> {
    #[inline]
    pub fn bytes(self) -> &'a [u8] {
        match self {
            Source::Lent(bytes) => bytes,
            Source::Stored(store) => store.bytes(),
        }
    }
}

/// One attribute's values. Element `i` is at `offset + i * stride` of its source, with any alignment.
/// An element that lies outside the source reads as zeros.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stream {
    pub attribute: u8,
    pub format: ElementFormat,
    /// An index into the draw's `sources`.
    pub source: u32,
    /// Zero for an element to each vertex. Otherwise this many instances share each, and the draw must have several.
    pub divisor: u32,
    /// May be negative, so that a slice of client memory can start at the first vertex in use.
    pub offset: i64,
    pub stride: usize,
}

impl Stream {
    /// An element to each vertex, in the draw's first source.
    #[inline]
    pub const fn new(attribute: u8, format: ElementFormat, offset: usize, stride: usize) -> Stream {
        Stream { attribute, format, source: 0, divisor: 0, offset: offset as i64, stride }
    }

    #[inline(always)]
    pub(crate) fn start_of(&self, element: u32) -> Option<usize> {
        i64::from(element).checked_mul(self.stride as i64)?.checked_add(self.offset)?.try_into().ok()
    }

    /// Whether the elements from `low` to `high` all lie inside a source of this length.
    #[inline(always)]
    pub(crate) fn has_all(&self, [low, high]: [u32; 2], length: usize) -> bool {
        self.start_of(low).is_some()
            && self.start_of(high).is_some_and(|start| start.saturating_add(self.format.bytes()) <= length)
    }
}

/// The elements of one glBegin/glEnd pair or one glDrawArrays. Left-over elements are ignored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub topology: Topology,
    pub first: u32,
    pub count: u32,
    /// Whether this continues the previous run's line strip, so that the stipple pattern does not restart.
    pub continues: bool,
    /// The gl_PrimitiveID of its first primitive. Only the first run of a draw may have any but zero.
    pub primitives_before: u32,
}

impl Run {
    #[inline]
    pub const fn new(topology: Topology, first: u32, count: u32) -> Run {
        Run { topology, first, count, continues: false, primitives_before: 0 }
    }
}

/// Any number of runs, of any topologies, over one set of streams.
#[derive(Clone, Copy)]
pub struct Draw<'a> {
    /// Interleaved streams should share one, so that it is copied at most once.
    pub sources: &'a [Source<'a>],
    pub streams: &'a [Stream],
    /// Without them, element `i` of a run is vertex `i`.
    pub indices: Option<Indices<'a>>,
    /// Added to each index.
    pub base_vertex: i32,
    pub runs: &'a [Run],
    pub instances: u32,
}

impl<'a> Draw<'a> {
    /// One instance, without indices.
    #[inline]
    pub const fn new(sources: &'a [Source<'a>], streams: &'a [Stream], runs: &'a [Run]) -> Draw<'a> {
        Draw { sources, streams, indices: None, base_vertex: 0, runs, instances: 1 }
    }

    #[inline]
    pub(crate) fn index_list(&self) -> IndexList<'a> {
        self.indices.map_or(IndexList::Sequential, |indices| indices.list())
    }

    #[inline]
    pub(crate) fn bytes_of(&self, stream: &Stream) -> &'a [u8] {
        self.sources[stream.source as usize].bytes()
    }

    /// The streams of the attributes that have a bit in `wanted`.
    #[inline]
    pub(crate) fn wanted_streams(&self, wanted: u64) -> impl Iterator<Item = &'a Stream> + use<'a> {
        self.streams.iter().filter(move |stream| wanted >> stream.attribute & 1 != 0)
    }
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
    /// Fragment colours, from a `BGRA8` or `RGBA_FLOAT` image. Colour indices are the unscaled red of the latter.
    Color,
    /// Fragment depths, from an image of one float a pixel.
    Depth,
    /// A bitmap: a `BGRA8` image whose non-zero pixels make fragments.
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
