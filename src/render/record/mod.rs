//! What the calling thread does with a draw: it keeps a copy that other threads can work from.

mod assemble;
mod mesh;
mod pieces;
mod recording;

pub(super) use assemble::{Assembler, ElementFlags};
pub use mesh::Mesh;
pub(super) use pieces::{Element, MAX_VERTICES, PackedStream, Packer, Piece, Pieces};
pub(super) use recording::{Command, DrawCommand, Fill, Recording, StateIndices, States};
