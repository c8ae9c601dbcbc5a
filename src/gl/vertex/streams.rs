//! Describes the enabled arrays of one draw to the renderer.
//!
//! A buffer is handed over whole, to be read in place. Of the program's memory, and of a buffer that asks to be copied,
//! only the part that the draw uses is lent. Finding that part takes a pass over the indices.

use std::cell::LazyCell;
use std::ops::Range;

use patina_render::{Draw, Indices, Renderer, Run, Source, Stream};
use patina_shader::attribute::{GENERIC, POSITION};
use smallvec::SmallVec;

use super::arrays::VertexArray;
use super::{bits, routed_slot};
use crate::gl::buffer::{Buffer, StoreLoan};
use crate::gl::prelude::*;

/// Lends the program's memory, given an address and a length.
pub type ClientMemory<'a> = &'a dyn Fn(usize, usize) -> GlResult<&'a [u8]>;

/// A vertex shader can draw from no arrays at all. Unless it reads gl_VertexID such vertices are all the same, and this
/// many are drawn.
const MAX_CONSTANT_VERTICES: u32 = 1 << 20;

/// A bit for each of the slots whose arrays make vertices.
pub(super) const POSITIONS: u32 = 1 << POSITION | 1 << GENERIC;

/// The arguments of one draw, checked.
#[derive(Clone, Copy)]
pub(super) struct DrawRequest<'a> {
    pub run: Run,
    pub indices: Option<Indices<'a>>,
    pub base_vertex: i32,
    pub instances: u32,
    pub base_instance: u32,
}

impl DrawRequest<'_> {
    /// The first and the last vertex that it uses. It has at least one element.
    fn used_vertices(&self) -> [u32; 2] {
        let Some(indices) = &self.indices else { return [self.run.first, self.run.first + (self.run.count - 1)] };
        let bounds = indices.bounds(self.run.count as usize).unwrap_or_default();
        bounds.map(|index| index.saturating_add_signed(self.base_vertex))
    }
}

impl VertexArray {
    /// The enabled arrays among `wanted` that have something to read. Generic array 0 replaces the position array.
    #[inline]
    pub(super) fn live_slots(&self, wanted: u32) -> u32 {
        let has_storage =
            |&slot: &usize| self.binding_of(slot).buffer.is_some() || self.binding_of(slot).is_client_memory;
        let live: u32 = bits((self.enabled & wanted).into()).filter(has_storage).map(|slot| 1 << slot).sum();
        if live & 1 << GENERIC != 0 { live & !(1 << POSITION) } else { live }
    }
}

pub(super) fn attribute_of(slot: usize) -> u8 {
    if slot == GENERIC as usize { POSITION } else { slot as u8 }
}

/// The memory behind some of a draw's streams.
struct Memory<'a> {
    /// None for the program's memory.
    buffer: Option<(&'a Buffer, StoreLoan)>,
    /// The addresses or offsets to lend. None for a buffer that is read in place.
    part: Option<Range<usize>>,
}

/// The streams of one draw. Arrays in one buffer share a source, and so do overlapping arrays in client memory.
#[derive(Default)]
pub(super) struct Streams<'a> {
    memories: SmallVec<[Memory<'a>; 4]>,
    /// Their offsets are from the start of a buffer or of the address space, until `lend` knows the parts.
    streams: SmallVec<[Stream; 6]>,
}

impl<'a> Streams<'a> {
    /// Adds the arrays in `slots`, and waits for any transform feedback into their buffers.
    #[inline]
    pub fn add_all(
        &mut self,
        object: &'a VertexArray,
        slots: u32,
        color_index: bool,
        request: &DrawRequest,
        renderer: &mut Renderer,
    ) -> GlResult {
        let vertices = LazyCell::new(|| request.used_vertices());
        for slot in bits(slots.into()) {
            let Some(attribute) = routed_slot(attribute_of(slot), color_index) else { continue };
            let array = &object.arrays[slot];
            let binding = object.binding_of(slot);
            let mut stream = Stream::new(attribute, array.format, 0, binding.stride);
            // A program may give a buffer a negative offset, and make up for it with its indices.
            let offset = if binding.is_client_memory { binding.offset as i64 } else { binding.offset as isize as i64 };
            stream.offset = offset.saturating_add(array.relative_offset.into());
            if binding.divisor != 0 {
                stream.offset = stream.offset.saturating_add(i64::from(request.base_instance) * binding.stride as i64);
                // A single instance has one value for all its vertices, and needs no instancing.
                if request.instances == 1 { stream.stride = 0 } else { stream.divisor = binding.divisor }
            }
            let used_part = || match stream.divisor {
                _ if stream.stride == 0 => extent(&stream, [0, 0]),
                0 => extent(&stream, *vertices),
                divisor => extent(&stream, [0, (request.instances - 1) / divisor]),
            };
            stream.source = match &binding.buffer {
                Some(buffer) => self.add_buffer(buffer, renderer, used_part)?,
                None => self.add_client_memory(used_part()),
            } as u32;
            self.streams.push(stream);
        }
        Ok(())
    }

    #[inline]
    fn add_buffer(
        &mut self,
        buffer: &'a Buffer,
        renderer: &mut Renderer,
        used_part: impl FnOnce() -> Range<usize>,
    ) -> GlResult<usize> {
        let is_same = |memory: &Memory| memory.buffer.as_ref().is_some_and(|&(known, _)| std::ptr::eq(known, buffer));
        if let Some(index) = self.memories.iter().position(is_same) {
            self.memories[index].part.iter_mut().zip([used_part]).for_each(|(part, used)| widen(part, used()));
            return Ok(index);
        }
        let loan = buffer.loan()?;
        renderer.before_reading_store(&loan.store);
        self.memories.push(Memory { part: loan.wants_copy.then(used_part), buffer: Some((buffer, loan)) });
        Ok(self.memories.len() - 1)
    }

    fn add_client_memory(&mut self, range: Range<usize>) -> usize {
        for (index, memory) in self.memories.iter_mut().enumerate() {
            if let Memory { buffer: None, part: Some(known) } = memory
                && known.start < range.end
                && range.start < known.end
            {
                widen(known, range);
                return index;
            }
        }
        self.memories.push(Memory { buffer: None, part: Some(range) });
        self.memories.len() - 1
    }

    /// How many vertices from `first` on have more than zeros: each buffer counts until its end, unless `first` is
    /// outside it.
    pub fn vertex_limit(&self, first: u32) -> u32 {
        let limit = |stream: &Stream| match &self.memories[stream.source as usize].buffer {
            Some((_, loan)) => {
                let start = stream.offset.saturating_add(i64::from(first) * stream.stride as i64);
                let rest = usize::try_from(start).map_or(0, |start| loan.store.size().saturating_sub(start));
                rest.div_ceil(stream.stride).try_into().unwrap_or(u32::MAX)
            }
            None => u32::MAX,
        };
        let varying = self.streams.iter().filter(|stream| stream.divisor == 0 && stream.stride != 0);
        varying.map(limit).max().unwrap_or(MAX_CONSTANT_VERTICES)
    }

    #[inline]
    pub fn lend<R>(
        &mut self,
        request: &DrawRequest,
        client: ClientMemory,
        draw: impl FnOnce(&Draw) -> GlResult<R>,
    ) -> GlResult<R> {
        let mut sources = SmallVec::<[Source; 4]>::new();
        for memory in &self.memories {
            sources.push(match (&memory.buffer, &memory.part) {
                (Some((_, loan)), None) => Source::Stored(&loan.store),
                (Some((buffer, loan)), Some(part)) => {
                    let bytes = loan.store.bytes().get(part.start..part.end.min(loan.store.size())).unwrap_or_default();
                    // A single instance copies only the vertices that it uses, however far apart those are.
                    let used = (request.run.count as usize).saturating_mul(self.streams.len() * size_of::<[f32; 4]>());
                    buffer.spend_credit(if request.instances == 1 { bytes.len().min(used) } else { bytes.len() });
                    Source::Lent(bytes)
                }
                (None, part) => Source::Lent(part.as_ref().map_or(Ok(&[][..]), |part| client(part.start, part.len()))?),
            });
        }
        for stream in &mut self.streams {
            if let Some(part) = &self.memories[stream.source as usize].part {
                stream.offset = stream.offset.wrapping_sub(part.start as i64);
            }
        }
        let DrawRequest { run, indices, base_vertex, instances, .. } = *request;
        draw(&Draw { sources: &sources, streams: &self.streams, indices, base_vertex, runs: &[run], instances })
    }
}

fn widen(range: &mut Range<usize>, other: Range<usize>) {
    *range = range.start.min(other.start)..range.end.max(other.end);
}

/// The addresses, or the offsets into its buffer, of a stream's elements from `first` to `last`.
fn extent(stream: &Stream, [first, last]: [u32; 2]) -> Range<usize> {
    let position = |element: u32, bytes_after: usize| {
        let start = stream.offset.saturating_add(i64::from(element) * stream.stride as i64);
        start.saturating_add(bytes_after as i64).max(0).try_into().unwrap_or(usize::MAX)
    };
    position(first, 0)..position(last, stream.format.bytes())
}
