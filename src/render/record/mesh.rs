//! Geometry that is packed once and drawn many times.

use patina_image::OutOfMemory;
use patina_shader::attribute;

use super::{Assembler, Packer, Piece, Pieces};
use crate::{Draw, Grow, Scalar};

/// A draw compiled once for many uses, as a display list wants it.
#[derive(Default)]
pub struct Mesh {
    pub(crate) pieces: Pieces,
    /// Each piece with the least and greatest corner of a box around it, if that is known.
    pub(crate) parts: Vec<(Piece, Option<[[f32; 3]; 2]>)>,
}

impl Mesh {
    pub fn compile(draw: &Draw) -> Result<Mesh, OutOfMemory> {
        let (mut mesh, mut packer, mut assembler) = (Mesh::default(), Packer::default(), Assembler::default());
        while assembler.next(draw, &mut packer.assembled) {
            let piece = packer.pack_merging(draw, &mut mesh.pieces)?;
            mesh.parts.try_push((piece, extent(&piece, &mesh.pieces)))?;
        }
        mesh.pieces.bytes.shrink_to_fit();
        mesh.pieces.elements.shrink_to_fit();
        mesh.parts.shrink_to_fit();
        Ok(mesh)
    }
}

fn extent(piece: &Piece, pieces: &Pieces) -> Option<[[f32; 3]; 2]> {
    let is_position = |stream: &&super::PackedStream| stream.attribute == attribute::POSITION;
    let stream = piece.streams.of(&pieces.streams).iter().find(is_position)?;
    if stream.format.scalar != Scalar::F32 {
        return None;
    }
    let (mut least, mut greatest) = ([f32::INFINITY; 3], [f32::NEG_INFINITY; 3]);
    for vertex in 0..piece.vertex_count {
        let mut position = [0.0f32, 0.0, 0.0, 1.0];
        let element = &pieces.bytes[stream.offset + vertex * stream.stride..][..stream.format.bytes()];
        bytemuck::bytes_of_mut(&mut position)[..element.len()].copy_from_slice(element);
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
