//! Geometry that is packed once and drawn many times.

use patina_image::OutOfMemory;
use patina_shader::attribute;

use super::cut::Cutter;
use super::{MAX_ELEMENTS, PackedPiece, Packer, Pieces};
use crate::{Draw, Grow, Scalar};

/// A draw compiled once for many uses, as a display list wants it.
#[derive(Default)]
pub struct Mesh {
    pub(crate) pieces: Pieces,
    /// Each piece with the least and greatest corner of a box around it, if that is known.
    pub(crate) parts: Vec<(PackedPiece, Option<[[f32; 3]; 2]>)>,
    /// A bit for each `Topology` in it.
    topologies: u16,
}

impl Mesh {
    /// Takes a draw of one instance.
    pub fn compile(draw: &Draw) -> Result<Mesh, OutOfMemory> {
        let topologies = draw.runs.iter().fold(0, |all, run| all | 1 << run.topology as u16);
        let mut mesh = Mesh { topologies, ..Mesh::default() };
        let mut packer = Packer::default();
        let mut cutter = Cutter::default();
        while cutter.cut(draw, MAX_ELEMENTS, &mut packer.segments) > 0 {
            let piece = packer.pack_merging(draw, &mut mesh.pieces)?;
            mesh.parts.try_push((piece, extent(&piece, &mesh.pieces)))?;
        }
        mesh.pieces.bytes.shrink_to_fit();
        mesh.pieces.elements.shrink_to_fit();
        mesh.parts.shrink_to_fit();
        Ok(mesh)
    }

    /// A bit for each `Topology` in it.
    pub fn topologies(&self) -> u16 {
        self.topologies
    }
}

fn extent(piece: &PackedPiece, pieces: &Pieces) -> Option<[[f32; 3]; 2]> {
    let stream = piece.streams.of(&pieces.streams).iter().find(|stream| stream.attribute == attribute::POSITION)?;
    if stream.format.scalar != Scalar::F32 {
        return None;
    }
    let mut least = [f32::INFINITY; 3];
    let mut greatest = [f32::NEG_INFINITY; 3];
    for vertex in 0..piece.vertex_count {
        let position = stream.format.decode(&pieces.bytes[stream.start_of(vertex as u32)?..]);
        if position[3] != 1.0 {
            return None;
        }
        for axis in 0..3 {
            least[axis] = least[axis].min(position[axis]);
            greatest[axis] = greatest[axis].max(position[axis]);
        }
    }
    Some([least, greatest])
}
