//! Takes any element through clipping, culling and the polygon mode.

use smallvec::SmallVec;

use super::clip::{Clipper, Corner, Outline};
use crate::record::{Element, ElementFlags};
use crate::scene::Position;
use crate::vertex::{Outcode, Shaded, Stage};
use crate::{Fallible, Grow, PolygonMode};

/// The side that a primitive shows. Only polygons have a back.
pub type IsBack = bool;

/// Where the primitives go. A vertex is the index of its record's first word.
pub trait Sink {
    /// Whether polygons must be cut at the viewport, and keep the program's order of vertices.
    const IS_EXACT: bool;

    fn point(&mut self, records: &[u32], vertex: u32, side: IsBack) -> Fallible;
    fn line(&mut self, records: &[u32], ends: [u32; 2], resets_stipple: bool, side: IsBack) -> Fallible;
    fn polygon(&mut self, records: &[u32], vertices: &[u32], side: IsBack) -> Fallible;
}

/// A shaded piece.
pub struct Assembly<'a> {
    pub stage: &'a Stage<'a>,
    pub shaded: &'a Shaded,
    pub records: &'a mut Vec<u32>,
    pub first_record: u32,
    pub stride: u32,
}

impl<'a> Assembly<'a> {
    pub fn new(stage: &'a Stage, shaded: &'a Shaded, first_record: usize, records: &'a mut Vec<u32>) -> Assembly<'a> {
        Assembly { stage, shaded, records, first_record: first_record as u32, stride: stage.varyings.stride() as u32 }
    }

    #[inline(always)]
    fn record_of(&self, vertex: usize) -> u32 {
        self.first_record + vertex as u32 * self.stride
    }

    #[inline(never)]
    pub fn add<K: Sink>(&mut self, element: Element, sink: &mut K) -> Fallible {
        let vertices = element.vertices.map(usize::from);
        let [a, b, c] = vertices.map(|vertex| self.shaded.outcodes()[vertex]);
        let outcodes = a | b | c;
        if a & b & c & Outcode::PLANES != 0 || outcodes & Outcode::INVALID != 0 {
            return Ok(());
        }
        let clipper = Clipper { stage: self.stage, shaded: self.shaded, vertices, outcodes };
        let resets_stipple = element.flags.contains(ElementFlags::RESETS_STIPPLE);
        if element.flags.contains(ElementFlags::POINT) {
            return if outcodes == 0 { sink.point(self.records, self.record_of(vertices[0]), false) } else { Ok(()) };
        }
        if !element.flags.contains(ElementFlags::LINE) {
            return self.add_triangle(&clipper, element.flags, sink);
        }
        let mut ends = [self.record_of(vertices[0]), self.record_of(vertices[1])];
        if outcodes != 0 || (K::IS_EXACT && self.stage.states.raster.flat_shading) {
            let Some([from, to]) = clipper.line() else { return Ok(()) };
            ends = [self.record_for(&from, vertices, 1, false)?, self.record_for(&to, vertices, 1, false)?];
        }
        sink.line(self.records, ends, resets_stipple, false)
    }

    fn add_triangle<K: Sink>(&mut self, clipper: &Clipper, flags: ElementFlags, sink: &mut K) -> Fallible {
        let polygons = &self.stage.states.raster.polygons;
        let is_filled = polygons.mode == [PolygonMode::Fill; 2];
        let has_flags = !is_filled && flags.contains(ElementFlags::HAS_EDGE_FLAGS);
        let is_boundary =
            |n: usize| flags.bits() >> n & 1 == 0 && (!has_flags || self.shaded.edge_flag(clipper.vertices[n]));
        let first = usize::from(K::IS_EXACT && flags.contains(ElementFlags::ROTATED));
        let mut outline: Outline = (first..first + 3).map(|n| clipper.corner(n % 3, is_boundary(n % 3))).collect();
        if clipper.outcodes != 0 {
            clipper.polygon(&mut outline, K::IS_EXACT || !is_filled);
        }
        if outline.len() < 3 {
            return Ok(());
        }

        let may_offset = !K::IS_EXACT && !is_filled && polygons.offset_enabled[..2] != [false; 2];
        let mut records = SmallVec::<[u32; 8]>::new();
        for corner in &outline {
            records.push(self.record_for(corner, clipper.vertices, 0, may_offset)?);
        }
        let area = self.doubled_area(&records);
        let side = if polygons.front_is_clockwise { area > 0.0 } else { area < 0.0 };
        let mode = polygons.mode[usize::from(side)];
        if polygons.cull[usize::from(side)] {
            return Ok(());
        }
        if may_offset && mode != PolygonMode::Fill && polygons.offset_enabled[mode as usize] {
            self.offset_depths(&records);
        }
        let mut resets_stipple = flags.contains(ElementFlags::RESETS_STIPPLE);
        let mut boundary = (0..records.len()).filter(|&n| outline[n].is_boundary);
        match mode {
            PolygonMode::Fill => sink.polygon(self.records, &records, side),
            PolygonMode::Point => boundary.try_for_each(|n| match outline[n].original {
                Some(_) => sink.point(self.records, records[n], side),
                None => Ok(()),
            }),
            PolygonMode::Line => boundary.try_for_each(|n| {
                let ends = [records[n], records[(n + 1) % records.len()]];
                sink.line(self.records, ends, std::mem::take(&mut resets_stipple), side)
            }),
        }
    }

    /// The record of a corner: the vertex's own if that will do, or else a new one. Under flat shading it has the
    /// colours of the `provoking` vertex.
    fn record_for(
        &mut self,
        corner: &Corner,
        vertices: [usize; 3],
        provoking: usize,
        must_copy: bool,
    ) -> Fallible<u32> {
        let (varyings, is_flat) = (self.stage.varyings, self.stage.states.raster.flat_shading);
        let sources = vertices.map(|vertex| self.record_of(vertex) as usize);
        let original = corner.original.map(usize::from);
        let original = original.filter(|&n| self.shaded.outcodes()[vertices[n]] & Outcode::UNPROJECTED == 0);
        if let Some(index) = original.filter(|&index| !must_copy && (!is_flat || index == provoking)) {
            return Ok(sources[index] as u32);
        }
        let (records, stride) = (&mut *self.records, self.stride as usize);
        let start = records.len();
        records.make_room(stride)?;
        records.extend_from_within(sources[original.unwrap_or(0)]..sources[original.unwrap_or(0)] + stride);
        let (old, new) = records.split_at_mut(start);
        let colors = Position::WORDS..varyings.other_words().start;
        if original.is_none() {
            new[..Position::WORDS].copy_from_slice(&self.stage.projection.place(corner.clip));
            let mix = |values: [f64; 3]| {
                values[0] + (values[1] - values[0]) * corner.weights[1] + (values[2] - values[0]) * corner.weights[2]
            };
            for word in Position::WORDS..varyings.other_words().end {
                let words = sources.map(|source| old[source + word]);
                new[word] = if varyings.is_narrow && colors.contains(&word) {
                    let half = |shift: u32| {
                        ((mix(words.map(|word| f64::from(word >> shift & 0xffff))) + 0.5) as u32).min(0x7fff) << shift
                    };
                    half(0) | half(16)
                } else {
                    (mix(words.map(|word| f32::from_bits(word).into())) as f32).to_bits()
                };
            }
        }
        if is_flat {
            new[colors.clone()].copy_from_slice(&old[sources[provoking]..][colors]);
        }
        Ok(start as u32)
    }

    /// Positive for a counter-clockwise polygon.
    fn doubled_area(&self, vertices: &[u32]) -> f64 {
        let at = |vertex: u32| self.stage.projection.position_of(&self.records[vertex as usize..]);
        let [x, y] = at(vertices[0]);
        let triangles = vertices[1..].windows(2).map(|pair| (at(pair[0]), at(pair[1])));
        triangles.map(|(b, c)| (b[0] - x) * (c[1] - y) - (c[0] - x) * (b[1] - y)).sum()
    }

    /// Applies the polygon offset to the corners themselves, because lines and points have no slope of their own.
    fn offset_depths(&mut self, vertices: &[u32]) {
        let corners = [0, 1, 2].map(|n| *Position::at(self.records, vertices[n]));
        let offset = crate::raster::polygon_offset(&self.stage.states.raster.polygons, &corners);
        for &vertex in vertices {
            let z = &mut self.records[vertex as usize + 2];
            *z = (f32::from_bits(*z) + offset).to_bits();
        }
    }
}
