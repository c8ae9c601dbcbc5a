//! glDrawArrays, glDrawElements and glArrayElement (2.1 §2.8).

use std::ops::Range;
use std::sync::Arc;

use patina_render::{Draw, ElementFormat, Indices, Mesh, Run, Scalar, Stream, Topology};
use patina_shader::attribute::{GENERIC, POSITION};
use patina_simd::vectorize;
use smallvec::SmallVec;

use super::arrays::{Array, VertexArray};
use super::immediate::{Geometry, render};
use super::{Attribute, ORIGIN, bits, padded, routed_slot, routed_values, topology};
use crate::gl::buffer::Buffer;
use crate::gl::prelude::*;

/// Lends the program's memory, given an address and a length.
pub type ClientMemory<'a> = &'a dyn Fn(usize, usize) -> GlResult<&'a [u8]>;

/// A display list copies smaller draws vertex by vertex, so that they merge with their neighbours.
const SMALLEST_MESH: u32 = 32;
/// A vertex shader can draw from no arrays at all. Such vertices are all the same, and this many are drawn.
const MAX_CONSTANT_VERTICES: u32 = 1 << 20;

impl VertexArray {
    /// The enabled arrays among `wanted` that have something to read. Generic array 0 replaces the position array.
    fn live_slots(&self, wanted: u32) -> u32 {
        let has_storage = |&slot: &usize| self.arrays[slot].has_storage();
        let live: u32 = bits((self.enabled & wanted).into()).filter(has_storage).map(|slot| 1 << slot).sum();
        if live & 1 << GENERIC != 0 { live & !(1 << POSITION) } else { live }
    }

    /// Describes a run over the arrays in `slots` for the renderer.
    #[inline]
    fn lend<R>(
        &self,
        slots: u32,
        color_index: bool,
        run: Run,
        indices: Indices,
        memory: ClientMemory,
        draw: impl FnOnce(&Draw) -> GlResult<R>,
    ) -> GlResult<R> {
        let (mut streams, mut vertices) = (Streams::default(), None);
        let mut vertices = || vertices.get_or_insert_with(|| used_vertices(indices, run)).clone();
        for slot in bits(slots.into()) {
            if let Some(attribute) = routed_slot(attribute_of(slot), color_index) {
                streams.add(attribute, &self.arrays[slot], &mut vertices)?;
            }
        }
        streams.lend(run, indices, memory, draw)
    }
}

fn attribute_of(slot: usize) -> u8 {
    if slot == GENERIC as usize { POSITION } else { slot as u8 }
}

/// The memory behind a draw's streams.
enum Source<'a> {
    Buffer(&'a Buffer, Arc<Vec<u8>>),
    Client(Range<usize>),
}

/// The streams of one draw. Arrays in one buffer share a source, and so do overlapping arrays in client memory.
#[derive(Default)]
struct Streams<'a> {
    sources: SmallVec<[Source<'a>; 4]>,
    /// The offset of a stream in client memory is its address until all the sources are known.
    streams: SmallVec<[Stream; 6]>,
}

impl<'a> Streams<'a> {
    /// `vertices` are those that the draw uses. They are asked for only if there is client memory to read.
    fn add(&mut self, attribute: u8, array: &'a Array, vertices: &mut impl FnMut() -> Range<u32>) -> GlResult {
        let (source, offset) = match &array.buffer {
            Some(buffer) => (self.buffer_source(buffer)?, array.pointer as isize as i64),
            None => (self.client_source(client_range(array, vertices())?), array.pointer as i64),
        };
        self.streams.push(Stream {
            attribute,
            format: array.format,
            source: source as u8,
            offset,
            stride: array.step(),
        });
        Ok(())
    }

    fn buffer_source(&mut self, buffer: &'a Buffer) -> GlResult<usize> {
        if let Some(index) = self
            .sources
            .iter()
            .position(|source| matches!(source, Source::Buffer(known, _) if std::ptr::eq(*known, buffer)))
        {
            return Ok(index);
        }
        self.sources.push(Source::Buffer(buffer, buffer.contents()?));
        Ok(self.sources.len() - 1)
    }

    fn client_source(&mut self, range: Range<usize>) -> usize {
        for (index, source) in self.sources.iter_mut().enumerate() {
            if let Source::Client(known) = source
                && known.start < range.end
                && range.start < known.end
            {
                *known = known.start.min(range.start)..known.end.max(range.end);
                return index;
            }
        }
        self.sources.push(Source::Client(range));
        self.sources.len() - 1
    }

    /// How many vertices from `first` on have more than zeros: each buffer counts until its end, unless `first` is
    /// outside it.
    fn vertex_limit(&self, first: u32) -> u32 {
        let limit = |stream: &Stream| match &self.sources[stream.source as usize] {
            Source::Buffer(_, bytes) => {
                let start = stream.offset.saturating_add(i64::from(first) * stream.stride as i64);
                let rest = usize::try_from(start).map_or(0, |start| bytes.len().saturating_sub(start));
                rest.div_ceil(stream.stride).try_into().unwrap_or(u32::MAX)
            }
            Source::Client(_) => u32::MAX,
        };
        self.streams.iter().map(limit).max().unwrap_or(MAX_CONSTANT_VERTICES)
    }

    #[inline]
    fn lend<R>(
        &mut self,
        mut run: Run,
        indices: Indices,
        memory: ClientMemory,
        draw: impl FnOnce(&Draw) -> GlResult<R>,
    ) -> GlResult<R> {
        if matches!(indices, Indices::Sequential) {
            run.count = run.count.min(self.vertex_limit(run.first));
        }
        let mut sources = SmallVec::<[&[u8]; 4]>::new();
        for source in &self.sources {
            sources.push(match source {
                Source::Buffer(_, bytes) => bytes,
                Source::Client(range) => memory(range.start, range.len())?,
            });
        }
        for stream in &mut self.streams {
            if let Source::Client(range) = &self.sources[stream.source as usize] {
                stream.offset = stream.offset.wrapping_sub(range.start as i64);
            }
        }
        draw(&Draw { sources: &sources, streams: &self.streams, indices, runs: &[run] })
    }
}

/// The addresses, or the offsets into its buffer, of some of an array's elements.
fn client_range(array: &Array, vertices: Range<u32>) -> GlResult<Range<usize>> {
    let address = |vertex: u32| (vertex as usize).checked_mul(array.step())?.checked_add(array.pointer);
    let range = || Some(address(vertices.start)?..address(vertices.end - 1)?.checked_add(array.format.bytes())?);
    range().ok_or_else(|| invalid_operation!("an array runs past the end of memory"))
}

fn index_at(indices: Indices, element: u32) -> u32 {
    match indices {
        Indices::Sequential => element,
        Indices::U8(indices) => indices[element as usize].into(),
        Indices::U16(indices) => u16::from_ne_bytes(indices[element as usize]).into(),
        Indices::U32(indices) => u32::from_ne_bytes(indices[element as usize]),
    }
}

/// The vertices that a run with at least one element uses.
fn used_vertices(indices: Indices, run: Run) -> Range<u32> {
    #[inline(always)]
    fn bounds<T: Copy + Ord + Into<u32>>(indices: impl Iterator<Item = T>, none: (T, T)) -> Range<u32> {
        let (least, most) = indices.fold(none, |(least, most), index| (least.min(index), most.max(index)));
        least.into().min(u32::MAX - 1)..most.into().saturating_add(1)
    }
    match indices {
        Indices::Sequential => run.first..run.first + run.count,
        Indices::U8(indices) => bounds(indices.iter().copied(), (u8::MAX, 0)),
        Indices::U16(indices) => vectorize(
            #[inline(always)]
            || bounds(indices.iter().map(|&bytes| u16::from_ne_bytes(bytes)), (u16::MAX, 0)),
        ),
        Indices::U32(indices) => vectorize(
            #[inline(always)]
            || bounds(indices.iter().map(|&bytes| u32::from_ne_bytes(bytes)), (u32::MAX, 0)),
        ),
    }
}

#[inline]
fn decode(format: ElementFormat, bytes: &[u8]) -> [f32; 4] {
    #[inline]
    fn components<T: Number>(normalized: bool, bytes: &[u8]) -> [f32; 4] {
        let mut value = ORIGIN;
        for (component, bytes) in value.iter_mut().zip(bytes.chunks_exact(size_of::<T>())) {
            let number: T = bytemuck::pod_read_unaligned(bytes);
            *component = if normalized { number.normalized() } else { number.to_f32() };
        }
        value
    }
    match format.scalar {
        Scalar::I8 => components::<i8>(format.normalized, bytes),
        Scalar::U8 => components::<u8>(format.normalized, bytes),
        Scalar::I16 => components::<i16>(format.normalized, bytes),
        Scalar::U16 => components::<u16>(format.normalized, bytes),
        Scalar::I32 => components::<i32>(format.normalized, bytes),
        Scalar::U32 => components::<u32>(format.normalized, bytes),
        Scalar::F32 => match format.components {
            2 => padded::<2>(bytemuck::pod_read_unaligned(bytes)),
            3 => padded::<3>(bytemuck::pod_read_unaligned(bytes)),
            _ => components::<f32>(false, bytes),
        },
        Scalar::F64 => components::<f64>(false, bytes),
    }
}

/// An element outside its buffer reads as zeros.
#[inline]
fn read_element(array: &Array, vertex: u32, memory: ClientMemory) -> GlResult<[f32; 4]> {
    let (range, length) = (client_range(array, vertex..vertex.saturating_add(1)), array.format.bytes());
    Ok(match &array.buffer {
        None => decode(array.format, memory(range?.start, length)?),
        Some(buffer) => {
            let contents = buffer.contents()?;
            decode(array.format, range.ok().and_then(|range| contents.get(range)).unwrap_or(&[0; 32][..length]))
        }
    })
}

/// The arguments of a glDrawElements, checked.
#[derive(Clone, Copy)]
struct Elements {
    topology: Topology,
    index_bytes: usize,
}

impl Elements {
    fn check(mode: GLenum, kind: GLenum, counts: &[GLsizei]) -> GlResult<Elements> {
        require!(counts.iter().all(|&count| count >= 0), invalid_value, "a count is negative");
        let index_bytes = match kind {
            GL_UNSIGNED_BYTE => 1,
            GL_UNSIGNED_SHORT => 2,
            GL_UNSIGNED_INT => 4,
            _ => return Err(invalid_enum!("{} is not a type of index", Enum(kind))),
        };
        Ok(Elements { topology: topology(mode)?, index_bytes })
    }
}

impl Context {
    /// glMultiDrawArrays, and glDrawArrays as its case of one range.
    pub fn draw_ranges(
        &mut self,
        mode: GLenum,
        firsts: &[GLint],
        counts: &[GLsizei],
        memory: ClientMemory,
    ) -> GlResult {
        let topology = match topology(mode) {
            Ok(topology) if firsts.iter().chain(counts).all(|&number| number >= 0) => topology,
            Ok(_) => return self.listable_error(invalid_value!("a first element or a count is negative")),
            Err(error) => return self.listable_error(error),
        };
        firsts.iter().zip(counts).try_for_each(|(&first, &count)| {
            let run = Run { topology, first: first as u32, count: count as u32, continues: false };
            self.draw_run(run, Indices::Sequential, memory)
        })
    }

    /// glMultiDrawElements, and glDrawElements as its case of one list. Indices past their buffer's end are dropped.
    pub fn draw_indexed(
        &mut self,
        mode: GLenum,
        kind: GLenum,
        counts: &[GLsizei],
        pointers: &[usize],
        memory: ClientMemory,
    ) -> GlResult {
        let Elements { topology, index_bytes } = match Elements::check(mode, kind, counts) {
            Ok(elements) => elements,
            Err(error) => return self.listable_error(error),
        };
        let contents = self.arrays.bound.elements.as_ref().map(|buffer| buffer.contents()).transpose()?;
        for (&count, &pointer) in counts.iter().zip(pointers) {
            let length = (count as usize).saturating_mul(index_bytes);
            let bytes = match contents.as_ref().map(|contents| contents.get(pointer..).unwrap_or_default()) {
                Some(rest) => &rest[..length.min(rest.len())],
                None if pointer == 0 => &[],
                None => memory(pointer, length)?,
            };
            let (indices, count) = match index_bytes {
                1 => (Indices::U8(bytes), bytes.len()),
                2 => (Indices::U16(bytes.as_chunks().0), bytes.len() / 2),
                _ => (Indices::U32(bytes.as_chunks().0), bytes.len() / 4),
            };
            self.draw_run(Run { topology, first: 0, count: count as u32, continues: false }, indices, memory)?;
        }
        Ok(())
    }

    fn draw_run(&mut self, run: Run, indices: Indices, memory: ClientMemory) -> GlResult {
        if self.is_compiling() {
            return self.compile_run(run, indices, memory);
        }
        self.prepare_draw()?;
        // An array that nothing reads may have a stale pointer, which other drivers forgive.
        let slots = self.arrays.bound.live_slots(self.derived.needed_arrays());
        let makes_vertices = slots & (1 << POSITION | 1 << GENERIC) != 0 || self.derived.has_vertex_shader();
        if run.count == 0 || !makes_vertices {
            return Ok(());
        }
        let color_index = self.is_color_index();
        let current = routed_values(self.immediate.current(), color_index);
        self.arrays.bound.lend(slots, color_index, run, indices, memory, |draw| {
            render(&mut self.renderer, &mut self.feedback, Geometry::Draw(draw), &current)
        })
    }

    #[cold]
    fn compile_run(&mut self, run: Run, indices: Indices, memory: ClientMemory) -> GlResult {
        let slots = self.arrays.bound.live_slots(!0);
        let has_vertices = slots & (1 << POSITION | 1 << GENERIC) != 0;
        if run.count < SMALLEST_MESH || !has_vertices || self.lists.require_outside().is_err() {
            let elements = run.first..run.first + if has_vertices { run.count } else { 0 };
            return self.whole_primitive(run.topology, &mut |gl| {
                elements.clone().try_for_each(|element| gl.emit_element(index_at(indices, element), memory))
            });
        }
        let mesh = Arc::new(
            self.arrays
                .bound
                .lend(slots, self.is_color_index(), run, indices, memory, |draw| Ok(Mesh::compile(draw)?))?,
        );
        self.listable(move |gl| gl.draw_mesh(&mesh))
    }

    /// glArrayElement.
    pub fn emit_element(&mut self, vertex: u32, memory: ClientMemory) -> GlResult {
        let slots = self.arrays.bound.live_slots(!0);
        let positions = slots & (1 << POSITION | 1 << GENERIC);
        for slot in bits((slots - positions).into()).chain(bits(positions.into())) {
            let array = &self.arrays.bound.arrays[slot];
            let value = read_element(array, vertex, memory)?;
            let attribute = Attribute { slot: attribute_of(slot), size: array.format.components, value };
            if !self.immediate.try_attribute(attribute) {
                self.set_attribute(attribute)?;
            }
        }
        Ok(())
    }
}
