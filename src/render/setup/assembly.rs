//! Takes any element through clipping, culling and the polygon mode.

use patina_shader::{Interpolation, Port};
use smallvec::SmallVec;

use super::clip::{Clipper, Corner, Outline};
use crate::primitive::Position;
use crate::record::{Element, ElementFlags};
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
    /// The word for gl_PrimitiveID, if the fragments read that and no geometry shader writes it.
    pub id_word: Option<u32>,
    /// That of the element in hand.
    pub primitive_id: u32,
}

impl<'a> Assembly<'a> {
    pub fn new(stage: &'a Stage, shaded: &'a Shaded, first_record: usize, records: &'a mut Vec<u32>) -> Assembly<'a> {
        Assembly {
            stage,
            shaded,
            records,
            first_record: first_record as u32,
            stride: stage.varyings.stride() as u32,
            id_word: stage.varyings.word(Port::PrimitiveId, 0).filter(|_| stage.states.vertex.geometry.is_none()),
            primitive_id: 0,
        }
    }

    #[inline(always)]
    pub fn record_of(&self, vertex: usize) -> u32 {
        self.first_record + vertex as u32 * self.stride
    }

    /// Appends a copy of a record, with the element's ID. Primitives share vertices, so the original cannot take that.
    #[inline]
    pub fn copy_record(&mut self, record: u32) -> Fallible<u32> {
        let start = self.records.len();
        self.records.make_room(self.stride as usize)?;
        self.records.extend_from_within(record as usize..(record + self.stride) as usize);
        if let Some(word) = self.id_word {
            self.records[start + word as usize] = self.primitive_id;
        }
        Ok(start as u32)
    }

    #[inline(never)]
    pub fn add<K: Sink>(&mut self, element: Element, sink: &mut K) -> Fallible {
        let vertices = element.vertices.map(usize::from);
        let [a, b, c] = vertices.map(|vertex| self.shaded.outcodes()[vertex]);
        let outcodes = a | b | c;
        if a & b & c & Outcode::PLANES != 0
            || outcodes & Outcode::INVALID != 0
            || element.flags.contains(ElementFlags::NEIGHBOURS)
        {
            return Ok(());
        }
        let clipper = Clipper { stage: self.stage, shaded: self.shaded, vertices, outcodes };
        let resets_stipple = element.flags.contains(ElementFlags::RESETS_STIPPLE);
        if element.flags.contains(ElementFlags::POINT) {
            if outcodes != 0 {
                return Ok(());
            }
            let record = self.record_of(vertices[0]);
            let record = if self.id_word.is_some() { self.copy_record(record)? } else { record };
            return sink.point(self.records, record, false);
        }
        if !element.flags.contains(ElementFlags::LINE) {
            return self.add_triangle(&clipper, element.flags, sink);
        }
        let mut ends = [self.record_of(vertices[0]), self.record_of(vertices[1])];
        // The fragments take flat values from a line's second end. Any other need is met by copying those values.
        let provoking = usize::from(!self.stage.states.raster.first_vertex_provokes);
        let copies_flat_words = (K::IS_EXACT || provoking == 0) && self.stage.varyings.has_flat_words();
        if outcodes != 0 || copies_flat_words || self.id_word.is_some() {
            let Some([from, to]) = clipper.line() else { return Ok(()) };
            ends = [
                self.record_for(&from, vertices, provoking, false)?,
                self.record_for(&to, vertices, provoking, false)?,
            ];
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

    /// The record of a corner: the vertex's own if that will do, or else a new one. It has the flat values of the
    /// `provoking` vertex.
    fn record_for(
        &mut self,
        corner: &Corner,
        vertices: [usize; 3],
        provoking: usize,
        must_copy: bool,
    ) -> Fallible<u32> {
        let varyings = self.stage.varyings;
        let sources = vertices.map(|vertex| self.record_of(vertex));
        let original = corner.original.map(usize::from);
        let original = original.filter(|&n| self.shaded.outcodes()[vertices[n]] & Outcode::UNPROJECTED == 0);
        let may_share = !must_copy && self.id_word.is_none();
        if let Some(index) = original.filter(|&index| may_share && (index == provoking || !varyings.has_flat_words())) {
            return Ok(sources[index]);
        }
        let record = self.copy_record(sources[original.unwrap_or(0)])?;
        if original.is_none() {
            self.interpolate(record, corner, vertices);
        }
        for word in varyings.flat_words().filter(|&word| Some(word) != self.id_word) {
            self.records[(record + word) as usize] = self.records[(sources[provoking] + word) as usize];
        }
        Ok(record)
    }

    /// Fills the last record with the values at a corner that clipping made, but for the flat ones.
    fn interpolate(&mut self, record: u32, corner: &Corner, vertices: [usize; 3]) {
        let varyings = self.stage.varyings;
        let sources = vertices.map(|vertex| self.record_of(vertex) as usize);
        // Values without perspective are linear in the window, where each vertex's share grows with its w (3.3 §2.20.1).
        let window_weights: [f64; 3] =
            std::array::from_fn(|n| corner.weights[n] * f64::from(self.shaded.clip(vertices[n])[3]) / corner.clip[3]);
        let (old, new) = self.records.split_at_mut(record as usize);
        new[..Position::WORDS].copy_from_slice(&self.stage.projection.place(corner.clip));
        for word in Position::WORDS..varyings.other_words().end {
            let weights = match varyings.interpolation(word as u32) {
                Interpolation::Smooth => corner.weights,
                Interpolation::Linear => window_weights,
                Interpolation::Flat => continue,
            };
            let mix = |[a, b, c]: [f64; 3]| a + (b - a) * weights[1] + (c - a) * weights[2];
            let words = sources.map(|source| old[source + word]);
            new[word] = if varyings.is_narrow && word < varyings.other_words().start {
                let half = |shift: u32| {
                    ((mix(words.map(|word| f64::from(word >> shift & 0xffff))) + 0.5) as u32).min(0x7fff) << shift
                };
                half(0) | half(16)
            } else {
                (mix(words.map(|word| f32::from_bits(word).into())) as f32).to_bits()
            };
        }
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
        let offset =
            crate::raster::polygon_offset(&self.stage.states.raster.polygons, self.stage.states.target, &corners);
        for &vertex in vertices {
            let z = &mut self.records[vertex as usize + 2];
            *z = (f32::from_bits(*z) + offset).to_bits();
        }
    }
}
