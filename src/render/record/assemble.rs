//! Turns runs of any topology into separate points, lines and triangles (2.1 §2.6.1).

use std::ops::Range;

use bitflags::bitflags;

use crate::{Draw, Indices, Run, Topology};

/// The most primitives in one piece. Their vertices then fit the second-level cache.
pub const MAX_ELEMENTS: usize = 1024;

bitflags! {
    /// An element with neither `POINT` nor `LINE` is a triangle, with the provoking vertex first.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct ElementFlags: u16 {
        /// The edge from the first vertex to the second lies inside a larger polygon.
        const INNER_FIRST = 1;
        const INNER_SECOND = 1 << 1;
        const INNER_THIRD = 1 << 2;
        const POINT = 1 << 3;
        const LINE = 1 << 4;
        const RESETS_STIPPLE = 1 << 5;
        const HAS_EDGE_FLAGS = 1 << 6;
        /// The program gave the provoking vertex last.
        const ROTATED = 1 << 7;
    }
}

/// Three vertex numbers and the bits of `ElementFlags`. A point or line repeats its last vertex.
pub type Assembled = [u32; 4];

/// A position in a draw.
#[derive(Default)]
pub struct Assembler {
    run: usize,
    primitive: u32,
}

impl Assembler {
    /// Replaces `elements` with the next primitives of `draw`. False if there are no more.
    pub fn next(&mut self, draw: &Draw, elements: &mut Vec<Assembled>) -> bool {
        elements.clear();
        while let Some(&run) = draw.runs.get(self.run) {
            let run = within(run, draw.indices);
            let total = primitive_count(run);
            let end = total.min(self.primitive.saturating_add((MAX_ELEMENTS - elements.len()) as u32));
            let (range, first) = (self.primitive..end, run.first as usize);
            match draw.indices {
                _ if range.is_empty() => {}
                Indices::Sequential => assemble(run, range, elements, |n| run.first.wrapping_add(n)),
                Indices::U8(all) => assemble(run, range, elements, |n| all[first + n as usize].into()),
                Indices::U16(all) => {
                    assemble(run, range, elements, |n| u16::from_ne_bytes(all[first + n as usize]).into())
                }
                Indices::U32(all) => assemble(run, range, elements, |n| u32::from_ne_bytes(all[first + n as usize])),
            }
            if end < total {
                self.primitive = end;
                break;
            }
            *self = Assembler { run: self.run + 1, primitive: 0 };
        }
        !elements.is_empty()
    }
}

/// Drops the elements for which there is no index.
fn within(run: Run, indices: Indices) -> Run {
    let available = match indices {
        Indices::Sequential => return run,
        Indices::U8(all) => all.len(),
        Indices::U16(all) => all.len(),
        Indices::U32(all) => all.len(),
    };
    Run { count: available.saturating_sub(run.first as usize).min(run.count as usize) as u32, ..run }
}

fn primitive_count(Run { topology, count, .. }: Run) -> u32 {
    match topology {
        Topology::Points => count,
        Topology::Lines => count / 2,
        Topology::LineLoop if count < 2 => 0,
        Topology::LineLoop => count,
        Topology::LineStrip => count.saturating_sub(1),
        Topology::Triangles => count / 3,
        Topology::TriangleStrip | Topology::TriangleFan | Topology::Polygon => count.saturating_sub(2),
        Topology::Quads => count / 4 * 2,
        Topology::QuadStrip => count.saturating_sub(2) / 2 * 2,
    }
}

fn assemble(run: Run, range: Range<u32>, elements: &mut Vec<Assembled>, vertex: impl Fn(u32) -> u32) {
    type F = ElementFlags;
    let element = |a: u32, b: u32, c: u32, flags: F| [vertex(a), vertex(b), vertex(c), flags.bits().into()];
    let when = |condition: bool, flags: F| if condition { flags } else { F::empty() };
    let strip_line = |n: u32| F::LINE | when(n == 0 && !run.continues, F::RESETS_STIPPLE);
    let whole = F::RESETS_STIPPLE | F::ROTATED;
    let (first_half, second_half) = (whole | F::INNER_THIRD, F::ROTATED | F::INNER_FIRST);
    match run.topology {
        Topology::Points => elements.extend(range.map(|n| element(n, n, n, F::POINT))),
        Topology::Lines => {
            elements.extend(range.map(|n| element(2 * n, 2 * n + 1, 2 * n + 1, F::LINE | F::RESETS_STIPPLE)))
        }
        Topology::LineStrip | Topology::LineLoop => elements.extend(range.map(|n| {
            let next = if n + 1 == run.count { 0 } else { n + 1 };
            element(n, next, next, strip_line(n))
        })),
        Topology::Triangles => {
            elements.extend(range.map(|n| element(3 * n + 2, 3 * n, 3 * n + 1, whole | F::HAS_EDGE_FLAGS)))
        }
        Topology::TriangleStrip => elements.extend(range.map(|n| element(n + 2, n + n % 2, n + 1 - n % 2, whole))),
        Topology::TriangleFan => elements.extend(range.map(|n| element(n + 2, 0, n + 1, whole))),
        Topology::Quads => elements.extend(range.map(|n| {
            let (corner, half) = (n / 2 * 4, n % 2);
            let flags = if half == 0 { first_half } else { second_half };
            element(corner + 3, corner + half, corner + half + 1, flags | F::HAS_EDGE_FLAGS)
        })),
        Topology::QuadStrip => elements.extend(range.map(|n| match (n / 2 * 2, n % 2) {
            (corner, 0) => element(corner + 3, corner + 2, corner, first_half),
            (corner, _) => element(corner + 3, corner, corner + 1, second_half),
        })),
        Topology::Polygon => elements.extend(range.map(|n| {
            let start = if n == 0 { F::RESETS_STIPPLE } else { F::INNER_FIRST };
            element(0, n + 1, n + 2, start | when(n + 3 < run.count, F::INNER_THIRD) | F::HAS_EDGE_FLAGS)
        })),
    }
}
