//! Blocks of eight lanes, and sets of blocks or lanes as bits.

use bytemuck::{Pod, Zeroable};
use patina_simd::{I32x8, Isa};

/// Eight lanes.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C, align(32))]
pub struct Block(pub [i32; 8]);

impl Block {
    #[inline(always)]
    pub fn splat(bits: u32) -> Block {
        Block([bits as i32; 8])
    }
}

#[inline(always)]
pub fn is_same_in_all_lanes<S: Isa>(indices: I32x8<S>) -> bool {
    indices.equal(I32x8::splat(indices.to_array()[0])).sign_bits() == 0xff
}

/// The numbers of the bits that are set, from the lowest.
pub struct SetBits(pub u32);

impl Iterator for SetBits {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let number = std::num::NonZero::new(self.0)?.trailing_zeros();
        self.0 &= self.0 - 1;
        Some(number as usize)
    }
}
