//! Divides a draw's runs into segments: at restart indices, and wherever a piece is full.

use crate::{Draw, IndexList, Run, Topology};

/// Some consecutive parts of a run. A part is a point, a line or a triangle, so a quad has two.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    /// It has no restart index in it, and an index for each of its elements.
    pub run: Run,
    pub first_part: u32,
    pub end_part: u32,
}

impl Segment {
    pub fn whole(run: Run) -> Segment {
        Segment { run, first_part: 0, end_part: run.parts() }
    }

    /// How many primitives have begun before it, as gl_PrimitiveID counts them.
    pub fn primitives_before(&self) -> u32 {
        self.run.primitives_before.wrapping_add(self.run.topology.primitives_in(self.first_part))
    }
}

impl Topology {
    fn primitives_in(self, parts: u32) -> u32 {
        match self {
            Topology::Quads | Topology::QuadStrip => parts.div_ceil(2),
            Topology::Polygon => parts.min(1),
            _ => parts,
        }
    }
}

impl Run {
    #[inline]
    fn parts(&self) -> u32 {
        let count = self.count;
        match self.topology {
            Topology::Points => count,
            Topology::Lines => count / 2,
            Topology::LineLoop if count < 2 => 0,
            Topology::LineLoop => count,
            Topology::LineStrip => count.saturating_sub(1),
            Topology::Triangles => count / 3,
            Topology::TriangleStrip | Topology::TriangleFan | Topology::Polygon => count.saturating_sub(2),
            Topology::Quads => count / 4 * 2,
            Topology::QuadStrip => count.saturating_sub(2) / 2 * 2,
            Topology::LinesAdjacency => count / 4,
            Topology::LineStripAdjacency => count.saturating_sub(3),
            Topology::TrianglesAdjacency => count / 6,
            Topology::TriangleStripAdjacency => count.saturating_sub(4) / 2,
        }
    }

    /// How many primitives it has, as gl_PrimitiveID counts them.
    pub fn primitives(&self) -> u32 {
        self.topology.primitives_in(self.parts())
    }
}

/// A position in a draw.
#[derive(Default)]
pub struct Cutter {
    next_run: usize,
    /// What follows the last restart index that was found.
    after_restart: Option<Run>,
    /// What the last piece had no room for.
    left_over: Option<Segment>,
}

impl Cutter {
    /// Replaces `segments` with the next ones of `draw`, which make at most `capacity` elements. Returns how many they
    /// make: zero if there are no more.
    #[inline]
    pub fn cut(&mut self, draw: &Draw, capacity: usize, segments: &mut Vec<Segment>) -> usize {
        segments.clear();
        let mut room = capacity as u32;
        while let Some(segment) = self.left_over.take().or_else(|| self.next_run(draw).map(Segment::whole)) {
            // A primitive with adjacency takes a second element for its neighbours.
            let elements_each = 1 + u32::from(segment.run.topology.has_adjacency());
            let parts = (segment.end_part - segment.first_part).min(room / elements_each);
            let end_part = segment.first_part + parts;
            if parts > 0 {
                segments.push(Segment { end_part, ..segment });
                room -= parts * elements_each;
            }
            if end_part < segment.end_part {
                self.left_over = Some(Segment { first_part: end_part, ..segment });
                break;
            }
        }
        capacity - room as usize
    }

    /// Whether the last cut reached the end of the draw.
    pub fn is_at_end(&self) -> bool {
        self.left_over.is_none()
    }

    #[inline]
    fn next_run(&mut self, draw: &Draw) -> Option<Run> {
        let run = self.after_restart.take().or_else(|| {
            let run = draw.runs.get(self.next_run)?;
            self.next_run += 1;
            Some(*run)
        })?;
        let Some(indices) = &draw.indices else { return Some(run) };
        let list = indices.list();
        let run = Run { count: list.available().saturating_sub(run.first).min(run.count), ..run };
        Some(match indices.possible_restart() {
            Some(restart) if run.count > 0 => self.until_restart(run, list, restart),
            _ => run,
        })
    }

    fn until_restart(&mut self, run: Run, list: IndexList, restart: u32) -> Run {
        let count = list.count_before(restart, run.first as usize..(run.first + run.count) as usize);
        let before = Run { count, ..run };
        self.after_restart = (count < run.count).then(|| Run {
            // A restart does not reset gl_PrimitiveID (3.3 §2.12.4).
            primitives_before: run.primitives_before.wrapping_add(before.primitives()),
            ..Run::new(run.topology, run.first + count + 1, run.count - count - 1)
        });
        before
    }
}
