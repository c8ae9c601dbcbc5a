//! Makes a piece of either form ready for shading.

use crate::record::{Element, ElementFlags, Numbering, PackedPiece, Piece, Pieces, StoredPiece, Vertices};
use crate::vertex::{Constants, Inputs, Memory, Numbers};
use crate::{Fallible, Grow, IndexList};

/// Elements in the order of drawing.
#[derive(Clone, Copy)]
pub struct Elements<'a> {
    pub all: &'a [Element],
    pub ids: PrimitiveIds,
}

/// Counts gl_PrimitiveID along some elements.
#[derive(Clone, Copy, Default)]
pub struct PrimitiveIds {
    begun: u32,
}

impl PrimitiveIds {
    /// The ID of the next element.
    #[inline(always)]
    pub fn next(&mut self, flags: ElementFlags) -> u32 {
        if flags.contains(ElementFlags::STARTS_RUN) {
            self.begun = 0;
        }
        let begins = flags.intersects(ElementFlags::POINT | ElementFlags::LINE | ElementFlags::RESETS_STIPPLE);
        self.begun = self.begun.wrapping_add(begins.into());
        self.begun.wrapping_sub(1)
    }
}

/// Scratch memory for stored pieces.
#[derive(Default)]
pub struct Unfolder {
    numbering: Numbering,
    elements: Vec<Element>,
    instance_ids: Vec<u32>,
}

impl Unfolder {
    #[inline]
    pub fn unfold<'a>(
        &'a mut self,
        pieces: &'a Pieces,
        piece: &Piece,
        constants: Constants<'a>,
    ) -> Fallible<(Inputs<'a>, Elements<'a>)> {
        match piece {
            Piece::Packed(piece) => Ok(unfold_packed(pieces, piece, constants)),
            Piece::Stored(piece) => self.unfold_stored(pieces, piece, constants),
        }
    }

    fn unfold_stored<'a>(
        &'a mut self,
        pieces: &'a Pieces,
        piece: &StoredPiece,
        constants: Constants<'a>,
    ) -> Fallible<(Inputs<'a>, Elements<'a>)> {
        let segments = piece.segments.of(&pieces.segments);
        let indices = piece.indices.map_or(IndexList::Sequential, |indices| {
            IndexList::new(pieces.stores()[indices.store as usize].bytes(), indices.offset, indices.kind)
        });
        self.numbering.assemble(segments, indices, piece.base_vertex);
        self.elements.clear();
        // Instances are told apart by lists, so a range would only add unused vertices.
        let vertices = self.numbering.number(&mut self.elements, |_| piece.instances == 1)?;
        if piece.instances > 1 {
            self.repeat_for_instances(piece)?;
        }
        let (vertex_count, vertex_ids) = match vertices {
            Vertices::Consecutive { first, count } => (count, Numbers::CountingFrom(first)),
            Vertices::Picked => (self.numbering.picked.len(), Numbers::Listed(&self.numbering.picked)),
        };
        let inputs = Inputs {
            vertex_count,
            streamed: piece.streamed,
            streams: piece.streams.of(&pieces.streams),
            memory: Memory::Stores(pieces.stores()),
            vertex_ids,
            instance_ids: match piece.instances {
                1 => Numbers::Same(piece.first_instance),
                _ => Numbers::Listed(&self.instance_ids),
            },
            constants,
        };
        let ids = PrimitiveIds { begun: segments[0].primitives_before() };
        Ok((inputs, Elements { all: &self.elements, ids }))
    }

    /// Turns the elements and picked vertices of one instance into those of all.
    fn repeat_for_instances(&mut self, piece: &StoredPiece) -> Fallible {
        let picked = &mut self.numbering.picked;
        let vertices_each = picked.len();
        let elements_each = self.elements.len();
        let instances = piece.instances as usize;
        picked.make_room(vertices_each * instances)?;
        self.elements.make_room(elements_each * instances)?;
        self.instance_ids.clear();
        self.instance_ids.make_room(vertices_each * instances)?;
        self.instance_ids.resize(vertices_each, piece.first_instance);
        for instance in 1..piece.instances {
            let first_vertex = picked.len() as u16;
            picked.extend_from_within(..vertices_each);
            self.instance_ids.resize(picked.len(), piece.first_instance + instance);
            for index in 0..elements_each {
                let Element { vertices, flags } = self.elements[index];
                self.elements.push(Element { vertices: vertices.map(|vertex| first_vertex + vertex), flags });
            }
        }
        Ok(())
    }
}

fn unfold_packed<'a>(pieces: &'a Pieces, piece: &PackedPiece, constants: Constants<'a>) -> (Inputs<'a>, Elements<'a>) {
    let inputs = Inputs {
        vertex_count: piece.vertex_count,
        streamed: piece.streamed,
        streams: piece.streams.of(&pieces.streams),
        memory: Memory::Packed(&pieces.bytes),
        vertex_ids: Numbers::CountingFrom(0),
        instance_ids: Numbers::Same(0),
        constants,
    };
    let ids = PrimitiveIds { begun: piece.primitives_before };
    (inputs, Elements { all: piece.elements.of(&pieces.elements), ids })
}

/// Rotates each triangle so that it starts with the vertex that provokes under the first-vertex convention.
pub fn start_at_first_vertices(elements: &mut [Element]) {
    const INNER_EDGES: u16 = 0b111;
    let mut steps = 0;
    for Element { vertices, flags } in elements {
        // Neighbours turn with their triangle.
        if !flags.contains(ElementFlags::NEIGHBOURS) {
            steps = usize::from(flags.contains(ElementFlags::SECOND_CAME_FIRST))
                + 2 * usize::from(flags.contains(ElementFlags::THIRD_CAME_FIRST));
        }
        if steps > 0 {
            debug_assert_eq!(flags.bits() & INNER_EDGES, 0, "only whole triangles turn");
            let [a, b, c] = *vertices;
            *vertices = if steps == 1 { [b, c, a] } else { [c, a, b] };
            flags.remove(ElementFlags::ROTATED);
        }
    }
}

/// The vertices of a point, line or triangle in the order that a geometry shader or transform feedback sees: with the
/// provoking one first or last, as the convention has it. Also gives how many there are.
#[inline(always)]
pub fn in_program_order(Element { vertices: [a, b, c], flags }: Element, first_provokes: bool) -> ([u16; 3], usize) {
    if flags.contains(ElementFlags::POINT) {
        ([a; 3], 1)
    } else if flags.contains(ElementFlags::LINE) {
        ([a, b, b], 2)
    } else {
        (if first_provokes { [a, b, c] } else { [b, c, a] }, 3)
    }
}
