//! What the calling thread does with a draw: it leaves pieces that other threads can work from.
//!
//! `cut` divides a draw's runs into segments, enough for one piece at a time. A piece then takes one of two forms:
//!
//! - **Packed** (`pack`), for vertices in the program's memory. The caller `assemble`s the primitives and copies the
//!   vertices that they use.
//! - **Stored**, for vertices in buffer objects. The caller only notes the segments, and whichever thread bins the piece
//!   assembles them and reads the stores in place. A stored piece can stand for many instances.

mod assemble;
mod cut;
mod mesh;
mod numbering;
mod pack;
mod pieces;
mod recording;
mod split;

pub(super) use assemble::{Assembled, ElementFlags, MAX_ELEMENTS, assemble};
pub(super) use cut::Segment;
pub use mesh::Mesh;
pub(super) use numbering::{Numbering, Vertices};
pub(super) use pack::Packer;
pub(super) use pieces::{Element, MAX_VERTICES, PackedPiece, Piece, Pieces, SLACK_BYTES, StoredPiece};
pub(super) use recording::{Command, DrawCommand, Fill, Recording, StateIndices, States};
pub(super) use split::{Demands, Splitter};
