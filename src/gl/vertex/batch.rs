//! Collects the vertices of any number of glBegin/glEnd pairs as interleaved floats.
//!
//! A vertex holds only the attributes that have changed since the batch's first vertex. The others are constant, which
//! is less to copy and less for the renderer to do. When one more changes, the vertices so far are widened in place.

use patina_render::{CurrentValues, Draw, ElementFormat, Run, Source, Stream, Topology};
use patina_shader::attribute::{COUNT, EDGE_FLAG, POSITION};
use smallvec::SmallVec;

use super::attribute::*;
use crate::gl::prelude::*;

/// Floats kept free after the last vertex: enough for the widest vertex, and for a copy of it that closes a loop.
const HEADROOM: usize = 512;

/// With more floats than this, counts of bytes would not fit 32 bits.
const MAX_FLOATS: usize = 1 << 30;
/// Room is made for this many floats at a time, so that the usual case of a vertex seldom fails.
const GROWTH: usize = 4096;

#[derive(Clone, Copy)]
struct Field {
    slot: u8,
    offset: u8,
}

#[derive(Clone, Copy)]
struct Primitive {
    /// Its count is not kept up to date.
    run: Run,
    /// It is the rest of a line loop, drawn as a strip. The loop's first vertex is the batch's first.
    closes_loop: bool,
}

pub struct Batch {
    pub current: CurrentValues,
    /// The floats in use.
    used: usize,
    /// No vertex is added once this many floats are in use. Zero outside a primitive.
    limit: usize,
    stride: usize,
    floats: Vec<f32>,
    /// What follows the position in each vertex, in order.
    fields: Vec<Field>,
    /// Each slot's components in a vertex.
    sizes: [u8; COUNT],
    runs: Vec<Run>,
    open: Option<Primitive>,
    /// Whether gl_PrimitiveID may be read, which starts again at each glBegin.
    pub keeps_runs_apart: bool,
}

impl Default for Batch {
    fn default() -> Batch {
        let mut batch = Batch {
            current: initial_values(),
            used: 0,
            limit: 0,
            stride: 0,
            floats: Vec::new(),
            fields: Vec::with_capacity(COUNT),
            sizes: [0; COUNT],
            runs: Vec::new(),
            open: None,
            keeps_runs_apart: true,
        };
        batch.truncate(0);
        batch
    }
}

/// How many of `count` vertices make whole primitives.
pub fn usable(topology: Topology, count: u32) -> u32 {
    let (least, whole) = match topology {
        Topology::Points => (1, count),
        Topology::Lines => (2, count / 2 * 2),
        Topology::LineLoop | Topology::LineStrip => (2, count),
        Topology::Triangles => (3, count / 3 * 3),
        Topology::TriangleStrip | Topology::TriangleFan | Topology::Polygon => (3, count),
        Topology::Quads => (4, count / 4 * 4),
        Topology::QuadStrip => (4, count / 2 * 2),
        Topology::LinesAdjacency => (4, count / 4 * 4),
        Topology::LineStripAdjacency => (4, count),
        Topology::TrianglesAdjacency => (6, count / 6 * 6),
        Topology::TriangleStripAdjacency => (6, count / 2 * 2),
    };
    if count < least { 0 } else { whole }
}

fn is_independent(topology: Topology) -> bool {
    matches!(topology, Topology::Points | Topology::Lines | Topology::Triangles | Topology::Quads)
        || matches!(topology, Topology::LinesAdjacency | Topology::TrianglesAdjacency)
}

impl Batch {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.used == 0
    }

    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// That of the open primitive, as glBegin gave it.
    pub fn topology(&self) -> Option<Topology> {
        self.open.map(|open| if open.closes_loop { Topology::LineLoop } else { open.run.topology })
    }

    pub fn floats_used(&self) -> usize {
        self.used
    }

    /// Whether vertices hold this attribute.
    pub fn varies(&self, slot: u8) -> bool {
        self.sizes[slot as usize] != 0
    }

    fn vertex_count(&self) -> u32 {
        self.used as u32 / self.stride as u32
    }

    /// Sets an attribute or adds a vertex, if that needs nothing but copying.
    #[inline(always)]
    pub fn try_add(&mut self, Attribute { slot, size, value }: Attribute) -> bool {
        let has_room = size <= self.sizes[slot as usize];
        if slot == POSITION {
            return has_room && self.try_vertex(value);
        }
        let current = &mut self.current[slot as usize];
        let fits = has_room || self.used == 0 || identical(*current, value);
        if fits {
            *current = value;
        }
        fits
    }

    #[inline(always)]
    fn try_vertex(&mut self, position: [f32; 4]) -> bool {
        let space = self.floats.get_mut(self.used..).and_then(<[f32]>::first_chunk_mut::<HEADROOM>);
        let Some(vertex) = space.filter(|_| self.used < self.limit) else { return false };
        // Every field is written as four floats, and the next one overwrites the excess.
        vertex[..4].copy_from_slice(&position);
        for field in &self.fields {
            vertex[field.offset as usize..][..4].copy_from_slice(&self.current[field.slot as usize]);
        }
        self.used += self.stride;
        true
    }

    /// Sets an attribute or adds a vertex. Returns false, having done neither, if the batch must be split first.
    pub fn add(&mut self, attribute: Attribute) -> GlResult<bool> {
        if self.try_add(attribute) {
            return Ok(true);
        }
        // A vertex shader reads this as generic attribute 0 when that has no array.
        if attribute.slot == POSITION && !self.is_open() {
            self.current[POSITION as usize] = attribute.value;
            return Ok(true);
        }
        self.widen(attribute.slot, attribute.size)?;
        self.make_room(self.used)?;
        Ok(self.try_add(attribute))
    }

    fn make_room(&mut self, used: usize) -> GlResult {
        require!(used < MAX_FLOATS, out_of_memory, "the primitive has too many vertices");
        if self.floats.len() < used + HEADROOM {
            let length = (used + HEADROOM).next_multiple_of(GROWTH);
            self.floats.try_reserve(length - self.floats.len())?;
            self.floats.resize(length, 0.0);
        }
        Ok(())
    }

    /// Gives a slot at least `size` components in every vertex, filling them from its current value.
    fn widen(&mut self, slot: u8, size: u8) -> GlResult {
        let value = self.current[slot as usize];
        let old_size = self.sizes[slot as usize] as usize;
        let significant = (0..4).rfind(|&index| value[index].to_bits() != ORIGIN[index].to_bits());
        let new_size = significant.map_or(0, |index| index + 1).max(size as usize);
        if new_size <= old_size {
            return Ok(());
        }
        let extra = &value[old_size..new_size];
        let count = self.vertex_count() as usize;
        let old_stride = self.stride;
        let stride = old_stride + extra.len();
        self.make_room(count * stride)?;
        if old_size == 0 {
            self.fields.push(Field { slot, offset: old_stride as u8 });
        }
        let offset = self.offset(slot);
        let gap = offset + old_size;
        for vertex in (0..count).rev() {
            let from = vertex * old_stride;
            let to = vertex * stride;
            self.floats.copy_within(from + gap..from + old_stride, to + gap + extra.len());
            self.floats.copy_within(from..from + gap, to);
            self.floats[to + gap..][..extra.len()].copy_from_slice(extra);
        }
        for field in self.fields.iter_mut().filter(|field| field.offset as usize > offset) {
            field.offset += extra.len() as u8;
        }
        self.sizes[slot as usize] = new_size as u8;
        self.stride = stride;
        self.used = count * stride;
        Ok(())
    }

    fn offset(&self, slot: u8) -> usize {
        self.fields.iter().find(|field| field.slot == slot).map_or(0, |field| field.offset as usize)
    }

    /// Keeps the first `count` vertices.
    #[inline]
    fn truncate(&mut self, count: u32) {
        self.used = count as usize * self.stride;
        if count == 0 {
            self.fields.clear();
            self.sizes = [0; COUNT];
            // Every vertex has x, y and z. It gets w only when one is given.
            self.sizes[POSITION as usize] = 3;
            self.stride = 3;
        }
    }

    /// Opens a primitive that may bring the batch to `limit` floats.
    #[inline]
    pub fn begin(&mut self, topology: Topology, limit: usize) -> GlResult {
        self.runs.try_reserve(1)?;
        // The ends of such a strip have other neighbours than its middle, so it is never split.
        self.try_begin(topology, if topology == Topology::TriangleStripAdjacency { usize::MAX } else { limit });
        Ok(())
    }

    /// As `begin`, if that needs no allocation.
    #[inline(always)]
    pub fn try_begin(&mut self, topology: Topology, limit: usize) -> bool {
        let has_room = self.runs.len() < self.runs.capacity();
        if has_room {
            let run = Run::new(topology, self.vertex_count(), 0);
            self.open = Some(Primitive { run, closes_loop: false });
            self.limit = limit;
        }
        has_room
    }

    #[inline]
    pub fn end(&mut self) {
        let Some(Primitive { run, closes_loop }) = self.open.take() else { return };
        self.limit = 0;
        if closes_loop {
            self.floats.copy_within(..self.stride, self.used);
            self.used += self.stride;
        }
        let count = usable(run.topology, self.vertex_count() - run.first);
        self.add_run(Run { count, ..run });
        self.truncate(run.first + count);
    }

    #[inline]
    fn add_run(&mut self, run: Run) {
        match self.runs.last_mut() {
            Some(last) if last.topology == run.topology && is_independent(run.topology) && !self.keeps_runs_apart => {
                last.count += run.count
            }
            _ if run.count > 0 => self.runs.push(run),
            _ => {}
        }
    }

    /// Passes on all that can be drawn, and keeps only the vertices that the rest of an open primitive needs.
    pub fn drain<R>(&mut self, color_index: bool, draw: impl FnOnce(&Draw, &CurrentValues) -> R) -> Option<R> {
        let kept = self.open.map(|primitive| self.split(primitive)).unwrap_or_default();
        let stream = |field: &Field| {
            let format = ElementFormat::floats(self.sizes[field.slot as usize]);
            let attribute = routed_slot(field.slot, color_index)?;
            Some(Stream::new(attribute, format, usize::from(field.offset) * 4, self.stride * 4))
        };
        let position = Field { slot: POSITION, offset: 0 };
        let streams: SmallVec<[Stream; 8]> = [&position].into_iter().chain(&self.fields).filter_map(stream).collect();
        let sources = &[Source::Lent(bytemuck::cast_slice(&self.floats[..self.used]))];
        let whole = Draw::new(sources, &streams, &self.runs);
        let result = (!self.runs.is_empty()).then(|| draw(&whole, &self.current));

        self.runs.clear();
        for (index, &vertex) in kept.vertices.iter().enumerate() {
            let from = vertex as usize * self.stride;
            self.floats.copy_within(from..from + self.stride, index * self.stride);
        }
        self.truncate(kept.vertices.len() as u32);
        if let Some(flag) = kept.edge_flag {
            self.replace_edge_flag(0, 0.0);
            self.replace_edge_flag(1, flag);
        }
        result
    }

    /// Ends the open primitive's run early, and prepares the one that continues it.
    #[cold]
    fn split(&mut self, Primitive { run, closes_loop }: Primitive) -> Kept {
        let first = run.first;
        let end = self.vertex_count();
        let mut drawn = Run { count: usable(run.topology, end - first), ..run };
        let mut next = Run { first: 0, ..run };
        if run.topology == Topology::TriangleStripAdjacency {
            drawn.count = 0;
        }
        let mut kept = Kept::default();
        let is_loop = closes_loop || (run.topology == Topology::LineLoop && drawn.count > 0);
        if is_loop {
            kept.vertices.push(if closes_loop { 0 } else { first });
            drawn.topology = Topology::LineStrip;
            next.topology = Topology::LineStrip;
            next.first = 1;
        }
        match drawn.topology {
            _ if drawn.count == 0 || is_independent(run.topology) => kept.vertices.extend(first + drawn.count..end),
            Topology::TriangleStrip | Topology::QuadStrip => {
                // An even split keeps the winding of the triangles that follow.
                drawn.count -= drawn.count % 2;
                kept.vertices.extend(first + drawn.count - 2..end);
            }
            Topology::TriangleFan | Topology::Polygon => kept.vertices.extend([first, end - 1]),
            _ => {
                kept.vertices.extend(end - if run.topology.has_adjacency() { 3 } else { 1 }..end);
                next.continues = true;
            }
        }
        // The edge along which a polygon is cut is no part of its boundary.
        if run.topology == Topology::Polygon && drawn.count > 0 && self.widen(EDGE_FLAG, 1).is_ok() {
            kept.edge_flag = Some(self.replace_edge_flag(end - 1, 0.0));
        }
        if run.topology != Topology::Polygon {
            next.primitives_before = run.primitives_before.wrapping_add(drawn.primitives());
        }
        self.add_run(drawn);
        self.open = Some(Primitive { run: next, closes_loop: is_loop });
        kept
    }

    fn replace_edge_flag(&mut self, vertex: u32, flag: f32) -> f32 {
        let index = vertex as usize * self.stride + self.offset(EDGE_FLAG);
        std::mem::replace(&mut self.floats[index], flag)
    }
}

/// What the rest of a split primitive starts with.
#[derive(Default)]
struct Kept {
    vertices: SmallVec<[u32; 4]>,
    /// For a polygon, the true edge flag of the second of them.
    edge_flag: Option<f32>,
}

#[cfg(test)]
#[path = "batch_tests.rs"]
mod tests;
