//! Copies the vertices of a piece out of memory that is only lent.

use patina_image::OutOfMemory;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::pieces::attributes_of;
use super::{Numbering, PackedPiece, Pieces, SLACK_BYTES, Segment, Vertices};
use crate::{Bits, Draw, Fallible, Grow, Span, Stream};

/// Above this stride, copying the gaps between elements costs more than picking the elements.
const MAX_DENSE_STRIDE: usize = 256;

/// Scratch memory for making pieces.
#[derive(Default)]
pub struct Packer {
    /// The input: at least one element, and at most `MAX_ELEMENTS`.
    pub segments: Vec<Segment>,
    numbering: Numbering,
}

/// Where a piece's streams and elements begin.
#[derive(Clone, Copy)]
struct Starts {
    stream: usize,
    element: usize,
}

impl Packer {
    /// Adds the segments to `pieces`, with the attributes that have a bit in `wanted`.
    pub fn pack(&mut self, draw: &Draw, wanted: u64, pieces: &mut Pieces) -> Fallible<PackedPiece> {
        let streams: SmallVec<[Stream; 8]> = draw.wanted_streams(wanted).copied().collect();
        let starts = self.begin(draw, pieces)?;
        let can_copy = |[low, high]: [u32; 2]| streams.iter().all(|stream| is_dense(draw, stream, low, high));
        let vertex_count = match self.numbering.number(&mut pieces.elements, can_copy)? {
            Vertices::Consecutive { first, count } => {
                copy_range(draw, &streams, first, count, pieces).and(Ok(count))?
            }
            Vertices::Picked => self.gather(draw, &streams, pieces).and(Ok(self.numbering.picked.len()))?,
        };
        self.finish(vertex_count, starts, pieces)
    }

    /// Like `pack` with every attribute, and slower, but vertices with equal values become one.
    pub fn pack_merging(&mut self, draw: &Draw, pieces: &mut Pieces) -> Fallible<PackedPiece> {
        let starts = self.begin(draw, pieces)?;
        self.numbering.pick(&mut pieces.elements)?;
        let mut unmerged = Pieces::default();
        let stride = self.gather(draw, draw.streams, &mut unmerged)?;
        let picked = &mut self.numbering.picked;
        let mut numbers = FxHashMap::<&[u8], u16>::default();
        numbers.try_reserve(picked.len()).map_err(|_| OutOfMemory)?;
        let base = pieces.bytes.len() as i64;
        pieces.bytes.make_room(unmerged.bytes.len())?;
        for (index, merged) in picked.iter_mut().enumerate() {
            let vertex = &unmerged.bytes[index * stride..][..stride];
            let next = numbers.len() as u16;
            let number = numbers.entry(vertex).or_insert_with(|| {
                pieces.bytes.extend_from_slice(vertex);
                next
            });
            *merged = u32::from(*number);
        }
        for element in &mut pieces.elements[starts.element..] {
            element.vertices = element.vertices.map(|vertex| picked[usize::from(vertex)] as u16);
        }
        pieces.streams.extend(unmerged.streams.iter().map(|stream| Stream { offset: base + stream.offset, ..*stream }));
        self.finish(numbers.len(), starts, pieces)
    }

    fn begin(&mut self, draw: &Draw, pieces: &mut Pieces) -> Fallible<Starts> {
        self.numbering.assemble(&self.segments, draw.index_list(), draw.base_vertex as u32);
        pieces.streams.make_room(draw.streams.len())?;
        Ok(Starts { stream: pieces.streams.len(), element: pieces.elements.len() })
    }

    /// Interleaves the picked vertices, and gives their stride.
    fn gather(&self, draw: &Draw, streams: &[Stream], pieces: &mut Pieces) -> Fallible<usize> {
        let picked = &self.numbering.picked;
        let stride: usize = streams.iter().map(|stream| stream.format.bytes()).sum();
        let mut offset = pieces.bytes.len();
        pieces.bytes.make_room(stride * picked.len())?;
        pieces.streams.make_room(streams.len())?;
        pieces.bytes.resize(offset + stride * picked.len(), 0);
        for stream in streams {
            let source = draw.bytes_of(stream);
            let size = stream.format.bytes();
            for (&number, slot) in picked.iter().zip(pieces.bytes[offset..].chunks_mut(stride)) {
                if let Some(element) = stream.start_of(number).and_then(|start| source.get(start..)?.get(..size)) {
                    // Constant sizes spare the common elements a call.
                    match size {
                        4 => slot[..4].copy_from_slice(&element[..4]),
                        8 => slot[..8].copy_from_slice(&element[..8]),
                        12 => slot[..12].copy_from_slice(&element[..12]),
                        _ => slot[..size].copy_from_slice(element),
                    }
                }
            }
            pieces.streams.push(Stream { offset: offset as i64, stride, ..*stream });
            offset += size;
        }
        Ok(stride)
    }

    fn finish(&self, vertex_count: usize, starts: Starts, pieces: &mut Pieces) -> Fallible<PackedPiece> {
        pieces.bytes.make_room(SLACK_BYTES)?;
        pieces.bytes.extend_from_slice(&[0; SLACK_BYTES]);
        let streams = Span::since(starts.stream, &pieces.streams);
        Ok(PackedPiece {
            vertex_count,
            streamed: attributes_of(streams.of(&pieces.streams)),
            streams,
            elements: Span::since(starts.element, &pieces.elements),
            primitives_before: self.segments[0].primitives_before(),
        })
    }
}

/// Whether the vertices from `low` to `high` are inside the source, and close together.
fn is_dense(draw: &Draw, stream: &Stream, low: u32, high: u32) -> bool {
    stream.stride <= MAX_DENSE_STRIDE && stream.has_all([low, high], draw.bytes_of(stream).len())
}

/// Copies `count` vertices of dense streams as they lie, once for each interleaved group.
fn copy_range(draw: &Draw, streams: &[Stream], first: u32, count: usize, pieces: &mut Pieces) -> Fallible {
    let start_at = |stream: &Stream| (stream.offset + i64::from(first) * stream.stride as i64) as usize;
    let mut remaining = (1u64 << streams.len()) - 1;
    while remaining != 0 {
        let leader = &streams[remaining.trailing_zeros() as usize];
        let mut group = 0;
        let mut start = usize::MAX;
        let mut end = 0;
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
            let offset = pieces.bytes.len() + start_at(&streams[index]) - start;
            pieces.streams.push(Stream { offset: offset as i64, ..streams[index] });
        }
        pieces.bytes.make_room(end - start)?;
        pieces.bytes.extend_from_slice(&draw.bytes_of(leader)[start..end]);
        remaining &= !group;
    }
    Ok(())
}
