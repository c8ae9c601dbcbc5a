//! One value for each vertex or fragment of a batch.

use bytemuck::{Pod, Zeroable};

/// The vertices or fragments in a full batch. The part in use is always a multiple of eight.
pub const LANES: usize = 128;

/// A batch of floats, or of any 32-bit values by their bits.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C, align(32))]
pub struct Lanes(pub [f32; LANES]);

impl Lanes {
    pub const ZERO: Lanes = Lanes([0.0; LANES]);
}
