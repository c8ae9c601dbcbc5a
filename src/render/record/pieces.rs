//! Copies of vertices and primitives, cut into pieces that can be processed apart.

use patina_image::OutOfMemory;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::assemble::{Assembled, ElementFlags, MAX_ELEMENTS};
use crate::{Bits, Draw, ElementFormat, Fallible, Grow, Indices, Span, Stream};

/// The most vertices in one piece.
pub const MAX_VERTICES: usize = 3 * MAX_ELEMENTS;
/// Fetching loads 16 bytes for any element.
const SLACK_BYTES: usize = 16;
/// Above this stride, copying the gaps between elements costs more than picking the elements.
const MAX_DENSE_STRIDE: usize = 256;

/// A point, line or triangle over the vertices of its piece.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(8))]
pub struct Element {
    pub vertices: [u16; 3],
    pub flags: ElementFlags,
}

/// Vertex `i` of the piece is at `offset + i * stride` of the bytes.
#[derive(Clone, Copy, Debug)]
pub struct PackedStream {
    pub attribute: u8,
    pub format: ElementFormat,
    pub offset: usize,
    pub stride: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub vertex_count: usize,
    /// A bit for each attribute that has a stream.
    pub streamed: u64,
    pub streams: Span,
    pub elements: Span,
}

#[derive(Default)]
pub struct Pieces {
    pub bytes: Vec<u8>,
    pub streams: Vec<PackedStream>,
    pub elements: Vec<Element>,
}

impl Pieces {
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.streams.clear();
        self.elements.clear();
    }
}

/// Scratch memory for making pieces.
#[derive(Default)]
pub struct Packer {
    /// The input: at least one primitive, and at most `MAX_ELEMENTS`.
    pub assembled: Vec<Assembled>,
    /// The draw's numbers of the vertices that were picked.
    picked: Vec<u32>,
    /// For the low bits of a vertex number, where in `picked` it may be.
    recent: Vec<u16>,
}

type Streams = SmallVec<[Stream; 8]>;

impl Packer {
    const RECENT: usize = 4096;

    /// Adds the assembled primitives to `pieces`, with the attributes that have a bit in `wanted`.
    pub fn pack(&mut self, draw: &Draw, wanted: u64, pieces: &mut Pieces) -> Fallible<Piece> {
        let streams: Streams = draw.streams.iter().filter(|s| wanted >> s.attribute & 1 != 0).copied().collect();
        let starts = self.begin(&streams, pieces)?;
        let (mut low, mut high) = (u32::MAX, 0);
        for &[a, b, c, _] in &self.assembled {
            (low, high) = (low.min(a.min(b).min(c)), high.max(a.max(b).max(c)));
        }
        let count = ((high - low) as usize).saturating_add(1);
        let can_copy = count <= MAX_VERTICES && streams.iter().all(|stream| is_dense(draw, stream, low, high));
        let likely_used = match draw.indices {
            Indices::Sequential => 3 * self.assembled.len(),
            _ => self.assembled.len() * 5 / 4 + 32,
        };
        if !can_copy || count > likely_used {
            self.pick_distinct_numbers(pieces)?;
            if !can_copy || self.picked.len() < count / 2 {
                self.gather(draw, &streams, pieces)?;
                return finish(self.picked.len(), starts, pieces);
            }
            pieces.elements.truncate(starts[1]);
        }
        pieces.elements.extend(self.assembled.iter().map(|&element| renumbered(element, |n| (n - low) as u16)));
        copy_range(draw, &streams, low, count, pieces)?;
        finish(count, starts, pieces)
    }

    /// Like `pack` with every attribute, and slower, but vertices with equal values become one.
    pub fn pack_merging(&mut self, draw: &Draw, pieces: &mut Pieces) -> Fallible<Piece> {
        let starts = self.begin(draw.streams, pieces)?;
        self.pick_distinct_numbers(pieces)?;
        let mut unmerged = Pieces::default();
        let stride = self.gather(draw, draw.streams, &mut unmerged)?;
        let mut numbers = FxHashMap::<&[u8], u16>::default();
        numbers.try_reserve(self.picked.len()).map_err(|_| OutOfMemory)?;
        let base = pieces.bytes.len();
        pieces.bytes.make_room(unmerged.bytes.len())?;
        for (index, merged) in self.picked.iter_mut().enumerate() {
            let (vertex, next) = (&unmerged.bytes[index * stride..][..stride], numbers.len() as u16);
            let number = numbers.entry(vertex).or_insert_with(|| {
                pieces.bytes.extend_from_slice(vertex);
                next
            });
            *merged = u32::from(*number);
        }
        for element in &mut pieces.elements[starts[1]..] {
            element.vertices = element.vertices.map(|vertex| self.picked[usize::from(vertex)] as u16);
        }
        pieces.streams.extend(unmerged.streams.iter().map(|s| PackedStream { offset: base + s.offset, ..*s }));
        finish(numbers.len(), starts, pieces)
    }

    /// Gives the index of the piece's first stream and first element.
    fn begin(&self, streams: &[Stream], pieces: &mut Pieces) -> Fallible<[usize; 2]> {
        pieces.streams.make_room(streams.len())?;
        pieces.elements.make_room(self.assembled.len())?;
        Ok([pieces.streams.len(), pieces.elements.len()])
    }

    /// Adds the elements, numbering vertices by first use. A vertex is picked twice only if `recent` has lost it.
    fn pick_distinct_numbers(&mut self, pieces: &mut Pieces) -> Fallible {
        let Packer { assembled, picked, recent } = self;
        picked.clear();
        picked.make_room(3 * assembled.len())?;
        recent.make_room(Self::RECENT - recent.len())?;
        recent.resize(Self::RECENT, 0);
        pieces.elements.extend(assembled.iter().map(|&element| {
            renumbered(element, |number| {
                let place = &mut recent[number as usize % Self::RECENT];
                if picked.get(usize::from(*place)) != Some(&number) {
                    *place = picked.len() as u16;
                    picked.push(number);
                }
                *place
            })
        }));
        Ok(())
    }

    /// Interleaves the picked vertices, and gives their stride.
    fn gather(&self, draw: &Draw, streams: &[Stream], pieces: &mut Pieces) -> Fallible<usize> {
        let stride: usize = streams.iter().map(|stream| stream.format.bytes()).sum();
        let mut offset = pieces.bytes.len();
        pieces.bytes.make_room(stride * self.picked.len())?;
        pieces.streams.make_room(streams.len())?;
        pieces.bytes.resize(offset + stride * self.picked.len(), 0);
        for stream in streams {
            let (source, size) = (draw.sources[usize::from(stream.source)], stream.format.bytes());
            for (&number, slot) in self.picked.iter().zip(pieces.bytes[offset..].chunks_mut(stride)) {
                if let Some(element) = start_of(stream, number).and_then(|start| source.get(start..)?.get(..size)) {
                    // Constant sizes spare the common elements a call.
                    match size {
                        4 => slot[..4].copy_from_slice(&element[..4]),
                        8 => slot[..8].copy_from_slice(&element[..8]),
                        12 => slot[..12].copy_from_slice(&element[..12]),
                        _ => slot[..size].copy_from_slice(element),
                    }
                }
            }
            pieces.streams.push(PackedStream { attribute: stream.attribute, format: stream.format, offset, stride });
            offset += size;
        }
        Ok(stride)
    }
}

#[inline(always)]
fn renumbered([a, b, c, flags]: Assembled, mut number: impl FnMut(u32) -> u16) -> Element {
    Element { vertices: [number(a), number(b), number(c)], flags: ElementFlags::from_bits_retain(flags as u16) }
}

fn start_of(stream: &Stream, vertex: u32) -> Option<usize> {
    i64::from(vertex).checked_mul(stream.stride as i64)?.checked_add(stream.offset)?.try_into().ok()
}

/// Whether the vertices from `low` to `high` are inside the source, and close together.
fn is_dense(draw: &Draw, stream: &Stream, low: u32, high: u32) -> bool {
    let length = draw.sources[usize::from(stream.source)].len();
    stream.stride <= MAX_DENSE_STRIDE
        && start_of(stream, low).is_some()
        && start_of(stream, high).is_some_and(|start| start.saturating_add(stream.format.bytes()) <= length)
}

/// Copies `count` vertices of dense streams as they lie, once for each interleaved group.
fn copy_range(draw: &Draw, streams: &[Stream], first: u32, count: usize, pieces: &mut Pieces) -> Fallible {
    let mut remaining = (1u64 << streams.len()) - 1;
    while remaining != 0 {
        let leader = &streams[remaining.trailing_zeros() as usize];
        let start_at = |stream: &Stream| (stream.offset + i64::from(first) * stream.stride as i64) as usize;
        let (mut group, mut start, mut end) = (0, usize::MAX, 0);
        for index in Bits(remaining) {
            let stream = &streams[index];
            let is_near = stream.offset.abs_diff(leader.offset) <= leader.stride as u64;
            if stream.source == leader.source && stream.stride == leader.stride && is_near {
                group |= 1 << index;
                start = start.min(start_at(stream));
                end = end.max(start_at(stream) + (count - 1) * stream.stride + stream.format.bytes());
            }
        }
        for index in Bits(group) {
            let Stream { attribute, format, stride, .. } = streams[index];
            let offset = pieces.bytes.len() + start_at(&streams[index]) - start;
            pieces.streams.push(PackedStream { attribute, format, offset, stride });
        }
        pieces.bytes.make_room(end - start)?;
        pieces.bytes.extend_from_slice(&draw.sources[usize::from(leader.source)][start..end]);
        remaining &= !group;
    }
    Ok(())
}

fn finish(vertex_count: usize, starts: [usize; 2], pieces: &mut Pieces) -> Fallible<Piece> {
    pieces.bytes.make_room(SLACK_BYTES)?;
    pieces.bytes.extend_from_slice(&[0; SLACK_BYTES]);
    let streams = Span::since(starts[0], &pieces.streams);
    Ok(Piece {
        vertex_count,
        streamed: streams.of(&pieces.streams).iter().fold(0, |all, stream| all | 1 << stream.attribute),
        streams,
        elements: Span::since(starts[1], &pieces.elements),
    })
}
