//! Parts of draws that can be processed apart, and the memory that they refer to.

use std::sync::Arc;

use patina_image::Owner;

use super::{ElementFlags, MAX_ELEMENTS, Segment};
use crate::{DataStore, Fallible, Grow, IndexType, Span, Stream, capacity_bytes};

/// The most vertices in one piece.
pub const MAX_VERTICES: usize = 3 * MAX_ELEMENTS;
/// Fetching loads 16 bytes for any element, so this many follow the last one.
pub const SLACK_BYTES: usize = 16;

const _: () = assert!(SLACK_BYTES <= DataStore::SLACK);

/// A point, line or triangle over the vertices of its piece.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(8))]
pub struct Element {
    pub vertices: [u16; 3],
    pub flags: ElementFlags,
}

#[derive(Clone, Copy, Debug)]
pub enum Piece {
    Packed(PackedPiece),
    Stored(StoredPiece),
}

impl Piece {
    /// A bit for each attribute that has a stream.
    pub fn streamed(&self) -> u64 {
        match self {
            Piece::Packed(piece) => piece.streamed,
            Piece::Stored(piece) => piece.streamed,
        }
    }

    /// Roughly the work of binning it, counted in triangles.
    pub fn weight(&self) -> usize {
        match self {
            Piece::Packed(piece) => ((piece.elements.end - piece.elements.start) as usize).max(piece.vertex_count / 2),
            Piece::Stored(piece) => piece.weight as usize,
        }
    }
}

/// Its streams lie in `Pieces::bytes`, and start at its own vertex 0.
#[derive(Clone, Copy, Debug)]
pub struct PackedPiece {
    pub vertex_count: usize,
    pub streamed: u64,
    pub streams: Span,
    pub elements: Span,
    /// As gl_PrimitiveID counts them.
    pub primitives_before: u32,
}

/// The same segments for each of some instances, with at most `MAX_ELEMENTS` in all. Sources are `Pieces::stores`.
#[derive(Clone, Copy, Debug)]
pub struct StoredPiece {
    pub streamed: u64,
    pub streams: Span,
    pub segments: Span,
    pub indices: Option<StoredIndices>,
    pub base_vertex: u32,
    pub first_instance: u32,
    pub instances: u32,
    pub weight: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct StoredIndices {
    pub store: u32,
    pub offset: usize,
    pub kind: IndexType,
}

#[derive(Default)]
pub struct Pieces {
    pub bytes: Vec<u8>,
    pub streams: Vec<Stream>,
    pub elements: Vec<Element>,
    pub segments: Vec<Segment>,
    /// Each has a read counted until `clear`.
    stores: Vec<Arc<DataStore>>,
}

impl Pieces {
    pub fn stores(&self) -> &[Arc<DataStore>] {
        &self.stores
    }

    /// Gives the store's index.
    #[inline]
    pub fn read_store(&mut self, store: &Arc<DataStore>, owner: Owner) -> Fallible<u32> {
        // Listing a store twice is harmless, so the search is short.
        if let Some(from_end) = self.stores.iter().rev().take(8).position(|known| Arc::ptr_eq(known, store)) {
            return Ok((self.stores.len() - 1 - from_end) as u32);
        }
        let index = self.stores.try_push(store.clone())?;
        store.uses.reads.begin(owner);
        Ok(index)
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.streams.clear();
        self.elements.clear();
        self.segments.clear();
        self.stores.drain(..).for_each(|store| store.uses.reads.end());
    }

    /// The memory that it keeps after `clear`.
    pub fn capacity_bytes(&self) -> usize {
        capacity_bytes(&self.bytes)
            + capacity_bytes(&self.streams)
            + capacity_bytes(&self.elements)
            + capacity_bytes(&self.segments)
    }
}

impl Drop for Pieces {
    fn drop(&mut self) {
        self.clear();
    }
}

/// A bit for the attribute of each stream.
pub fn attributes_of(streams: &[Stream]) -> u64 {
    streams.iter().fold(0, |all, stream| all | 1 << stream.attribute)
}
