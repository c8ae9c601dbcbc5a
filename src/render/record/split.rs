//! Makes the pieces of a draw, one after another, in whichever form suits it.

use std::sync::Arc;

use patina_image::Owner;
use smallvec::SmallVec;

use super::cut::Cutter;
use super::pieces::{StoredIndices, attributes_of};
use super::{Packer, Piece, Pieces, StoredPiece};
use crate::{DataStore, Draw, Fallible, Grow, Source, Span, Stream};

/// Copies count towards a recording's weight at this rate, which bounds the memory that it keeps alive.
const BYTES_PER_WEIGHT: usize = 256;

/// What the state asks of a draw's pieces.
#[derive(Clone, Copy)]
pub struct Demands {
    /// A bit for each attribute that may matter.
    pub attributes: u64,
    /// Whether a shader reads gl_VertexID, which packing loses.
    pub needs_vertex_ids: bool,
    /// The most elements in a piece: an even number, up to `MAX_ELEMENTS`.
    pub capacity: usize,
}

pub struct Splitter<'a> {
    draw: &'a Draw<'a>,
    demands: Demands,
    owner: Owner,
    is_stored: bool,
    /// Stand-ins for lent sources, by the source's number. The indices come after the draw's own sources.
    copies: SmallVec<[(usize, Arc<DataStore>); 2]>,
    cutter: Cutter,
    /// The elements that the segments in hand make.
    elements: usize,
    /// Whether those segments are all of the draw, so that they serve every instance.
    has_whole_draw: bool,
    first_instance: u32,
    instances: u32,
}

impl<'a> Splitter<'a> {
    #[inline]
    pub fn new(draw: &'a Draw<'a>, demands: Demands, owner: Owner) -> Splitter<'a> {
        let is_in_store = |stream: &Stream| matches!(draw.sources[stream.source as usize], Source::Stored(_));
        let is_stored =
            draw.instances != 1 || demands.needs_vertex_ids || draw.wanted_streams(demands.attributes).all(is_in_store);
        Splitter {
            draw,
            demands,
            owner,
            is_stored,
            copies: SmallVec::new(),
            cutter: Cutter::default(),
            elements: 0,
            has_whole_draw: false,
            first_instance: 0,
            instances: 0,
        }
    }

    /// Moves to the next piece. False if there is none.
    #[inline]
    pub fn advance(&mut self, packer: &mut Packer) -> bool {
        let starts_instance = self.cutter.is_at_end();
        if starts_instance {
            self.first_instance += self.instances;
            self.cutter = Cutter::default();
        }
        let instances_left = self.draw.instances - self.first_instance;
        if instances_left == 0 {
            return false;
        }
        if !self.has_whole_draw {
            self.elements = self.cutter.cut(self.draw, self.demands.capacity, &mut packer.segments);
            self.has_whole_draw = starts_instance && self.cutter.is_at_end();
        }
        if self.elements == 0 {
            return false;
        }
        // Small instances share a piece, so that they fill whole batches of vertices.
        let may_share = self.has_whole_draw && instances_left > 1;
        self.instances = if may_share { instances_left.min((self.demands.capacity / self.elements) as u32) } else { 1 };
        true
    }

    /// Adds the piece that `advance` moved to.
    #[inline]
    pub fn add_piece(&mut self, packer: &mut Packer, pieces: &mut Pieces) -> Fallible<Piece> {
        if self.is_stored {
            self.add_stored(packer, pieces).map(Piece::Stored)
        } else {
            packer.pack(self.draw, self.demands.attributes, pieces).map(Piece::Packed)
        }
    }

    fn add_stored(&mut self, packer: &Packer, pieces: &mut Pieces) -> Fallible<StoredPiece> {
        let draw = self.draw;
        let copies_before = self.copies.len();
        let first_stream = pieces.streams.len();
        for stream in draw.wanted_streams(self.demands.attributes) {
            let number = stream.source as usize;
            let source = self.read(number, draw.sources[number], pieces)?;
            pieces.streams.try_push(Stream { source, ..*stream })?;
        }
        let indices = match draw.indices {
            Some(given) => {
                let store = self.read(draw.sources.len(), given.source, pieces)?;
                Some(StoredIndices { store, offset: given.offset, kind: given.kind })
            }
            None => None,
        };
        let first_segment = pieces.segments.len();
        pieces.segments.make_room(packer.segments.len())?;
        pieces.segments.extend_from_slice(&packer.segments);
        let copied: usize = self.copies[copies_before..].iter().map(|(_, copy)| copy.size()).sum();
        let weight = self.elements * self.instances as usize + copied / BYTES_PER_WEIGHT;
        Ok(StoredPiece {
            streamed: attributes_of(&pieces.streams[first_stream..]),
            streams: Span::since(first_stream, &pieces.streams),
            segments: Span::since(first_segment, &pieces.segments),
            indices,
            base_vertex: draw.base_vertex as u32,
            first_instance: self.first_instance,
            instances: self.instances,
            weight: weight.min(1 << 20) as u32,
        })
    }

    /// The index in `pieces` of a store with the source's bytes.
    #[inline]
    fn read(&mut self, number: usize, source: Source, pieces: &mut Pieces) -> Fallible<u32> {
        let bytes = match source {
            Source::Stored(store) => return pieces.read_store(store, self.owner),
            Source::Lent(bytes) => bytes,
        };
        let known = self.copies.iter().position(|&(copied, _)| copied == number);
        if known.is_none() {
            self.copies.push((number, DataStore::copy_of(bytes)?));
        }
        pieces.read_store(&self.copies[known.unwrap_or(self.copies.len() - 1)].1, self.owner)
    }
}
