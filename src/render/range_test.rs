//! The comparisons of the depth, stencil, alpha and shadow tests, without a branch.

use patina_simd::{I32x8, Isa};

use crate::Compare;

/// Any comparison of values less than 2^30 apart as one addition and one comparison: it fails for a cyclic range of differences.
#[derive(Clone, Copy, Debug)]
pub struct RangeTest {
    bias: i32,
    limit: i32,
}

impl RangeTest {
    #[inline(always)]
    pub fn new(compare: Compare) -> RangeTest {
        const FAR: i32 = 1 << 30;
        let (first, count) = match compare {
            Compare::Never => (-FAR, FAR.wrapping_mul(2)),
            Compare::Less => (0, FAR),
            Compare::Equal => (1, -1),
            Compare::LessOrEqual => (1, FAR),
            Compare::Greater => (-FAR, FAR + 1),
            Compare::NotEqual => (0, 1),
            Compare::GreaterOrEqual => (-FAR, FAR),
            Compare::Always => (0, 0),
        };
        RangeTest { bias: i32::MIN.wrapping_sub(first), limit: i32::MIN.wrapping_add(count) }
    }

    #[inline(always)]
    pub fn fails<S: Isa>(self, incoming: I32x8<S>, stored: I32x8<S>) -> I32x8<S> {
        I32x8::splat(self.limit).greater(incoming - stored + self.bias)
    }
}
