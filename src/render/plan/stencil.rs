//! The stencil test and its operations, as arithmetic without branches.

use patina_simd::{I32x8, Isa};

use crate::range_test::RangeTest;
use crate::{StencilFace, StencilOp};

/// Any operation is `min(max(((stored & keep) ^ flip) + step, low), high)`.
#[derive(Clone, Copy, PartialEq)]
struct StencilUpdate {
    keep: i32,
    flip: i32,
    step: i32,
    limits: [i32; 2],
}

impl StencilUpdate {
    fn new(operation: StencilOp, reference: u8) -> StencilUpdate {
        let keep = StencilUpdate { keep: 0xff, flip: 0, step: 0, limits: [-1, 0x100] };
        match operation {
            StencilOp::Keep => keep,
            StencilOp::Zero => StencilUpdate { keep: 0, ..keep },
            StencilOp::Replace => StencilUpdate { keep: 0, flip: reference.into(), ..keep },
            StencilOp::Increment => StencilUpdate { step: 1, limits: [0, 0xff], ..keep },
            StencilOp::Decrement => StencilUpdate { step: -1, limits: [0, 0xff], ..keep },
            StencilOp::Invert => StencilUpdate { flip: 0xff, ..keep },
            StencilOp::IncrementWrap => StencilUpdate { step: 1, ..keep },
            StencilOp::DecrementWrap => StencilUpdate { step: -1, ..keep },
        }
    }

    #[inline(always)]
    fn apply<S: Isa>(&self, stored: I32x8<S>) -> I32x8<S> {
        (((stored & self.keep) ^ self.flip) + self.step).clamp(self.limits[0], self.limits[1])
    }
}

#[derive(Clone, Copy)]
pub struct StencilRule {
    test: RangeTest,
    reference: i32,
    value_mask: i32,
    /// Zero if no operation changes anything.
    pub write_mask: i32,
    /// None keeps the value.
    fail: Option<StencilUpdate>,
    depth_fail: Option<StencilUpdate>,
    pass: Option<StencilUpdate>,
}

impl StencilRule {
    pub fn new(face: &StencilFace) -> StencilRule {
        let operations = [face.fail, face.depth_fail, face.pass];
        let [fail, depth_fail, pass] =
            operations.map(|op| (op != StencilOp::Keep).then(|| StencilUpdate::new(op, face.reference)));
        StencilRule {
            test: RangeTest::new(face.compare),
            reference: (face.reference & face.value_mask).into(),
            value_mask: face.value_mask.into(),
            write_mask: if operations == [StencilOp::Keep; 3] { 0 } else { face.write_mask.into() },
            fail,
            depth_fail,
            pass,
        }
    }

    #[inline(always)]
    pub fn fails<S: Isa>(&self, stored: I32x8<S>) -> I32x8<S> {
        self.test.fails(I32x8::splat(self.reference), stored & self.value_mask)
    }

    /// The new values, before the write mask.
    #[inline(always)]
    pub fn update<S: Isa>(&self, stored: I32x8<S>, fails: I32x8<S>, depth_fails: I32x8<S>) -> I32x8<S> {
        let mut updated = stored;
        if let Some(operation) = &self.pass {
            updated = operation.apply(stored).replace(fails | depth_fails, stored);
        }
        if let Some(operation) = &self.depth_fail {
            updated = updated.replace(depth_fails.and_not(fails), operation.apply(stored));
        }
        if let Some(operation) = &self.fail {
            updated = updated.replace(fails, operation.apply(stored));
        }
        updated
    }
}
