//! One value for each vertex or fragment of a batch.

use bytemuck::{Pod, Zeroable};

use super::{F32x8, I32x8, Isa};

/// The vertices or fragments in a full batch. The part in use is always a multiple of eight.
///
/// Real programs run 7% faster than with half as many, as each step decides things once for a batch. With more, a set of
/// blocks would not fit a `u32`.
pub const LANES: usize = 256;
/// The blocks of eight lanes in a full batch.
pub const BLOCKS: usize = LANES / 8;

/// A bit for each of the first so many blocks, which may be all.
#[inline(always)]
pub const fn first_blocks(count: usize) -> u32 {
    ((1u64 << count) - 1) as u32
}

/// A batch of floats, or of any 32-bit values by their bits.
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C, align(32))]
pub struct Lanes(pub [f32; LANES]);

impl Lanes {
    pub const ZERO: Lanes = Lanes([0.0; LANES]);

    /// One block. The index wraps at `BLOCKS`, which spares a bounds check.
    #[inline(always)]
    pub fn get<S: Isa>(&self, block: usize) -> F32x8<S> {
        F32x8::from_array(bytemuck::cast_ref::<_, [[f32; 8]; BLOCKS]>(&self.0)[block % BLOCKS])
    }

    #[inline(always)]
    pub fn set<S: Isa>(&mut self, block: usize, value: F32x8<S>) {
        bytemuck::cast_mut::<_, [[f32; 8]; BLOCKS]>(&mut self.0)[block % BLOCKS] = value.to_array();
    }

    #[inline(always)]
    pub fn get_bits<S: Isa>(&self, block: usize) -> I32x8<S> {
        self.get(block).to_bits()
    }

    #[inline(always)]
    pub fn set_bits<S: Isa>(&mut self, block: usize, value: I32x8<S>) {
        self.set(block, F32x8::from_bits(value));
    }

    /// Sets the first so many blocks.
    #[inline(always)]
    pub fn fill<S: Isa>(&mut self, blocks: usize, value: f32) {
        for block in 0..blocks {
            self.set(block, F32x8::<S>::splat(value));
        }
    }

    #[inline(always)]
    pub fn copy_from<S: Isa>(&mut self, blocks: usize, source: &Lanes) {
        for block in 0..blocks {
            self.set(block, source.get::<S>(block));
        }
    }

    #[inline(always)]
    pub fn integers(&self) -> &[[i32; 8]; BLOCKS] {
        bytemuck::cast_ref(&self.0)
    }
}
