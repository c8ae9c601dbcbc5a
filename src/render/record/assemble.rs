//! Turns segments of any topology into separate points, lines and triangles (3.3 §2.6.1).
//!
//! A triangle starts with the vertex that provokes under the last-vertex convention, and keeps its winding. A line keeps
//! its direction. So elements depend on no state, and a display list can hold them.

use bitflags::bitflags;

use super::Segment;
use crate::{IndexList, Topology};

/// The most elements in one piece. Their vertices then fit the second-level cache.
pub const MAX_ELEMENTS: usize = 1024;

bitflags! {
    /// An element with none of `POINT`, `LINE` and `NEIGHBOURS` is a triangle.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct ElementFlags: u16 {
        /// The edge from the first vertex to the second lies inside a larger polygon.
        const INNER_FIRST = 1;
        const INNER_SECOND = 1 << 1;
        const INNER_THIRD = 1 << 2;
        const POINT = 1 << 3;
        const LINE = 1 << 4;
        /// A triangle lacks it only if it is a later part of a quad or a polygon.
        const RESETS_STIPPLE = 1 << 5;
        const HAS_EDGE_FLAGS = 1 << 6;
        /// The program gave the provoking vertex last.
        const ROTATED = 1 << 7;
        /// Which vertex of a triangle provokes under the first-vertex convention, if not the same one. Quads do not
        /// follow that convention.
        const SECOND_CAME_FIRST = 1 << 8;
        const THIRD_CAME_FIRST = 1 << 9;
        /// It is no primitive, but holds the adjacent vertices of the element before it: those before and after a line,
        /// or the one across each edge of a triangle.
        const NEIGHBOURS = 1 << 10;
        /// gl_PrimitiveID is zero here.
        const STARTS_RUN = 1 << 11;
    }
}

/// Three vertex numbers and the bits of `ElementFlags`. A point or line repeats its last vertex.
pub type Assembled = [u32; 4];

/// Appends the elements of a segment. `base_vertex` is added to each index, and wraps.
#[inline]
pub fn assemble(segment: &Segment, indices: IndexList, base_vertex: u32, elements: &mut Vec<Assembled>) {
    let first_element = elements.len();
    let first = segment.run.first as usize;
    let moved = |index: u32| index.wrapping_add(base_vertex);
    match indices {
        IndexList::Sequential => assemble_with(segment, elements, |n| segment.run.first.wrapping_add(n)),
        IndexList::U8(all) => assemble_with(segment, elements, |n| moved(all[first + n as usize].into())),
        IndexList::U16(all) => {
            assemble_with(segment, elements, |n| moved(u16::from_ne_bytes(all[first + n as usize]).into()))
        }
        IndexList::U32(all) => assemble_with(segment, elements, |n| moved(u32::from_ne_bytes(all[first + n as usize]))),
    }
    if segment.primitives_before() == 0
        && let Some([.., flags]) = elements.get_mut(first_element)
    {
        *flags |= u32::from(ElementFlags::STARTS_RUN.bits());
    }
}

fn assemble_with(segment: &Segment, elements: &mut Vec<Assembled>, vertex: impl Fn(u32) -> u32) {
    type F = ElementFlags;
    let run = segment.run;
    let parts = segment.first_part..segment.end_part;
    let element = |a: u32, b: u32, c: u32, flags: F| [vertex(a), vertex(b), vertex(c), flags.bits().into()];
    let when = |condition: bool, flags: F| if condition { flags } else { F::empty() };
    let strip_line = |n: u32| F::LINE | when(n == 0 && !run.continues, F::RESETS_STIPPLE);
    let whole = F::RESETS_STIPPLE | F::ROTATED;
    // Every other triangle of a strip has two vertices exchanged, to keep the winding.
    let strip_triangle = |n: u32| whole | if n.is_multiple_of(2) { F::SECOND_CAME_FIRST } else { F::THIRD_CAME_FIRST };
    let first_half = whole | F::INNER_THIRD;
    let second_half = F::ROTATED | F::INNER_FIRST;
    let adjacent_line =
        |n: u32, flags: F| [element(n + 1, n + 2, n + 2, flags), element(n, n + 3, n + 3, F::NEIGHBOURS)];
    match run.topology {
        Topology::Points => elements.extend(parts.map(|n| element(n, n, n, F::POINT))),
        Topology::Lines => {
            elements.extend(parts.map(|n| element(2 * n, 2 * n + 1, 2 * n + 1, F::LINE | F::RESETS_STIPPLE)))
        }
        Topology::LineStrip | Topology::LineLoop => elements.extend(parts.map(|n| {
            let next = if n + 1 == run.count { 0 } else { n + 1 };
            element(n, next, next, strip_line(n))
        })),
        Topology::Triangles => {
            let flags = whole | F::HAS_EDGE_FLAGS | F::SECOND_CAME_FIRST;
            elements.extend(parts.map(|n| element(3 * n + 2, 3 * n, 3 * n + 1, flags)))
        }
        Topology::TriangleStrip => {
            elements.extend(parts.map(|n| element(n + 2, n + n % 2, n + 1 - n % 2, strip_triangle(n))))
        }
        Topology::TriangleFan => elements.extend(parts.map(|n| element(n + 2, 0, n + 1, whole | F::THIRD_CAME_FIRST))),
        Topology::Quads => elements.extend(parts.map(|n| {
            let corner = n / 2 * 4;
            let half = n % 2;
            let flags = if half == 0 { first_half } else { second_half };
            element(corner + 3, corner + half, corner + half + 1, flags | F::HAS_EDGE_FLAGS)
        })),
        Topology::QuadStrip => elements.extend(parts.map(|n| match (n / 2 * 2, n % 2) {
            (corner, 0) => element(corner + 3, corner + 2, corner, first_half),
            (corner, _) => element(corner + 3, corner, corner + 1, second_half),
        })),
        Topology::Polygon => elements.extend(parts.map(|n| {
            let start = if n == 0 { F::RESETS_STIPPLE } else { F::INNER_FIRST };
            element(0, n + 1, n + 2, start | when(n + 3 < run.count, F::INNER_THIRD) | F::HAS_EDGE_FLAGS)
        })),
        Topology::LinesAdjacency => {
            elements.extend(parts.flat_map(|n| adjacent_line(4 * n, F::LINE | F::RESETS_STIPPLE)))
        }
        Topology::LineStripAdjacency => elements.extend(parts.flat_map(|n| adjacent_line(n, strip_line(n)))),
        Topology::TrianglesAdjacency => elements.extend(parts.flat_map(|n| {
            let k = 6 * n;
            [element(k + 4, k, k + 2, whole | F::SECOND_CAME_FIRST), element(k + 5, k + 1, k + 3, F::NEIGHBOURS)]
        })),
        // Table 2.4 of 3.3, counted from zero.
        Topology::TriangleStripAdjacency => elements.extend(parts.flat_map(|n| {
            let k = 2 * n;
            let behind = if n == 0 { 1 } else { k - 2 };
            // The strip's last triangle has no next one to take a vertex from.
            let ahead = if k + 8 > run.count { k + 5 } else { k + 6 };
            if n.is_multiple_of(2) {
                [element(k + 4, k, k + 2, strip_triangle(n)), element(k + 3, behind, ahead, F::NEIGHBOURS)]
            } else {
                [element(k + 4, k + 2, k, strip_triangle(n)), element(ahead, behind, k + 3, F::NEIGHBOURS)]
            }
        })),
    }
}
