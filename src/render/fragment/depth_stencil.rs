//! The stencil and depth tests (2.1 §4.1.5 and §4.1.6).

use super::{Batch, Drawing, Pixels, SAMPLE_OFFSETS};
use crate::render::plan::{RangeTest, Style};
use crate::render::scene::{MAX_DEPTH, SUBPIXELS};
use crate::render::{StencilFace, StencilOp};
use crate::simd::{I32x8, Isa, Lanes};

/// Tests and updates one sample. The depths are those of the faces, unless given.
#[inline(always)]
pub(super) fn test<S: Isa>(drawing: &Drawing, batch: &mut Batch, depths: Option<&Lanes>, sample: usize) {
    let (plan, target) = (drawing.plan, drawing.states.target);
    let depth = plan.depth_test.zip(target.depth.as_ref().map(|depth| Pixels::of(depth, sample)));
    let stencil =
        drawing.states.output.stencil.as_ref().zip(target.stencil.as_ref().map(|stencil| Pixels::of(stencil, sample)));
    let shift = if drawing.style == Style::Multisampled { SAMPLE_OFFSETS[sample] } else { [0; 2] };
    let shift = shift.map(|subpixels| subpixels as f32 / SUBPIXELS as f32);
    for block in batch.all() {
        let (face, corner) = (batch.face(block), batch.corner(block));
        let mut passes = I32x8::<S>::from_sign_bits(batch.coverage[block].into());
        let (mut incoming, mut depth_fails) = (I32x8::splat(0), I32x8::splat(0));
        if let Some((test, pixels)) = depth {
            let [dx, dy] = face.offsets::<S>(corner);
            incoming = match depths {
                Some(depths) => depths.get_bits(block),
                None => face.depth.at(dx + shift[0], face.depth.row(dy + shift[1])),
            };
            // SAFETY: a batch's blocks are this thread's to draw, and depth and stencil pixels have four bytes.
            depth_fails = test.fails(incoming, unsafe { pixels.load(corner) } & MAX_DEPTH);
        }
        if let Some((faces, pixels)) = stencil {
            // SAFETY: as above.
            let stored = unsafe { pixels.load::<S>(corner) };
            let (fails, updated) =
                update_stencil(&faces[face.is_back as usize % 2], stored.shr_unsigned(24), depth_fails);
            // SAFETY: as above.
            unsafe { pixels.store(corner, stored.replace_bits(passes & !MAX_DEPTH, updated << 24)) };
            passes = passes.and_not(fails);
        }
        passes = passes.and_not(depth_fails);
        if let Some((_, pixels)) = depth.filter(|_| plan.writes_depth) {
            // SAFETY: as above.
            unsafe { pixels.store(corner, pixels.load(corner).replace_bits(passes & MAX_DEPTH, incoming)) };
        }
        batch.coverage[block] = passes.sign_bits() as u8;
    }
}

/// Gives the lanes that fail, and the new values.
#[inline(always)]
fn update_stencil<S: Isa>(face: &StencilFace, stored: I32x8<S>, depth_fails: I32x8<S>) -> (I32x8<S>, I32x8<S>) {
    let reference = I32x8::splat((face.reference & face.value_mask).into());
    let fails = RangeTest::new(face.compare).fails(reference, stored & i32::from(face.value_mask));
    let mut updated = apply(face.pass, face, stored);
    if face.depth_fail != face.pass {
        updated = updated.replace(depth_fails, apply(face.depth_fail, face, stored));
    }
    updated = updated.replace(fails, apply(face.fail, face, stored));
    (fails, stored.replace_bits(I32x8::splat(face.write_mask.into()), updated))
}

#[inline(always)]
fn apply<S: Isa>(operation: StencilOp, face: &StencilFace, stored: I32x8<S>) -> I32x8<S> {
    match operation {
        StencilOp::Keep => stored,
        StencilOp::Zero => I32x8::splat(0),
        StencilOp::Replace => I32x8::splat(face.reference.into()),
        StencilOp::Increment => (stored + 1).min(I32x8::splat(0xff)),
        StencilOp::Decrement => (stored - 1).max(I32x8::splat(0)),
        StencilOp::Invert => !stored,
        StencilOp::IncrementWrap => stored + 1,
        StencilOp::DecrementWrap => stored - 1,
    }
}
