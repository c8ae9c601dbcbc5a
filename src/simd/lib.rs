//! Vector types and the choice of instruction set.
//!
//! Vector code is generic over an [`Isa`] and enters through [`dispatch`]. Every instruction set gives the same bits,
//! so there is no fused multiply-add and no approximate reciprocal here. Mark generic code `#[inline(always)]` and
//! avoid closures in it: only what is inlined into `outline!` or `dispatch` is compiled for the chosen instruction set.

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod avx2;
mod float;
mod integer;
mod isa;
mod lanes;
mod level;
mod math;
#[cfg(target_arch = "aarch64")]
mod neon;
mod pair;
#[cfg(any(test, not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))))]
mod portable;
mod small_float;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod sse2;
#[cfg(test)]
mod tests;

pub use float::F32x8;
pub use integer::{I16x16, I32x8, TexelPairs};
pub use isa::Isa;
pub use lanes::{BLOCKS, LANES, Lanes, first_blocks};
pub use level::{Level, VectorCode, dispatch, outlined, vectorize};
