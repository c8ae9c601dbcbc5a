//! The stencil and depth tests (2.1 §4.1.5 and §4.1.6).

use patina_simd::{I32x8, Isa, Lanes};

use super::{Batch, Drawing, Pixels, SAMPLE_OFFSETS, lane_x, lane_y};
use crate::plan::{StencilRule, Style};
use crate::scene::{MAX_DEPTH, SUBPIXELS};

/// Tests and updates one sample. Unless `has_depths`, it first fills `depths` from the faces.
#[inline(always)]
pub(super) fn test<S: Isa>(drawing: &Drawing, batch: &mut Batch, depths: &mut Lanes, has_depths: bool, sample: usize) {
    patina_simd::outline!(S, {
        let (plan, target) = (drawing.plan, drawing.states.target);
        let depth = target.depth.as_ref().filter(|_| plan.depth_test.is_some());
        if depth.is_some() && !has_depths {
            let shift = if drawing.style == Style::Multisampled { SAMPLE_OFFSETS[sample] } else { [0; 2] };
            interpolate::<S>(batch, shift.map(|subpixels| subpixels as f32 / SUBPIXELS as f32), depths);
        }
        let stencil = target.stencil.as_ref().zip(drawing.stencil);
        match (depth.map(|depth| Pixels::of(depth, sample)), stencil.map(|(to, rules)| (Pixels::of(to, sample), rules)))
        {
            (Some(depth), None) => test_depth::<S>(drawing, batch, depths, depth),
            (depth, Some((stencil, rules))) => test_both::<S>(drawing, batch, depths, depth, stencil, rules),
            (None, None) => {}
        }
    })
}

#[inline(always)]
fn interpolate<S: Isa>(batch: &Batch, shift: [f32; 2], depths: &mut Lanes) {
    let [xs, ys] = batch.float_place::<S>();
    for (face, blocks) in batch.runs() {
        let (plane, [x, y]) = (face.depth, face.origin);
        let (left, bottom) = (lane_x::<S>().to_f32() - x + shift[0], lane_y::<S>().to_f32() - y + shift[1]);
        for block in blocks {
            depths.set_bits(block, plane.at(left + xs[block], plane.row(bottom + ys[block])));
        }
    }
}

#[inline(always)]
fn test_depth<S: Isa>(drawing: &Drawing, batch: &mut Batch, depths: &Lanes, pixels: Pixels) {
    let (blocks, test, writes) = (batch.blocks_in::<S>(pixels), drawing.depth_test, drawing.plan.writes_depth);
    for block in batch.all() {
        // SAFETY: a batch's blocks are this thread's to draw, and depth pixels have four bytes.
        let stored = unsafe { blocks.get(block).load::<S>([0, 0]) };
        let change = depths.get_bits(block) - (stored & MAX_DEPTH);
        let passes = I32x8::from_sign_bits(batch.coverage[block].into()).and_not(test.fails(change, I32x8::splat(0)));
        if writes {
            // SAFETY: as above.
            unsafe { blocks.get(block).store([0, 0], stored + (change & passes)) };
        }
        batch.coverage[block] = passes.sign_bits() as u8;
    }
}

#[inline(always)]
fn test_both<S: Isa>(
    drawing: &Drawing,
    batch: &mut Batch,
    depths: &Lanes,
    depth: Option<Pixels>,
    stencil: Pixels,
    rules: &[StencilRule; 2],
) {
    let (test, zero, stencils) = (drawing.depth_test, I32x8::<S>::splat(0), batch.blocks_in::<S>(stencil));
    let apart = depth.filter(|&depth| depth != stencil);
    let depths_apart = apart.map(
        #[inline(always)]
        |depth| batch.blocks_in::<S>(depth),
    );
    let (tests_depth, writes_depth) = (depth.is_some(), depth.is_some() && drawing.plan.writes_depth);
    for (face, blocks) in batch.runs() {
        let rule = &rules[face.is_back as usize % 2];
        for block in blocks {
            // SAFETY: a batch's blocks are this thread's to draw, and depth and stencil pixels have four bytes.
            let mut stored = unsafe { stencils.get(block).load::<S>([0, 0]) };
            // SAFETY: as above.
            let old = if let Some(apart) = &depths_apart { unsafe { apart.get(block).load([0, 0]) } } else { stored };
            let change = depths.get_bits(block) - (old & MAX_DEPTH);
            let depth_fails = if tests_depth { test.fails(change, zero) } else { zero };
            let (covered, value) = (I32x8::from_sign_bits(batch.coverage[block].into()), stored.shr_unsigned(24));
            let fails = rule.fails(value);
            let passes = covered.and_not(fails | depth_fails);
            batch.coverage[block] = passes.sign_bits() as u8;
            if rule.write_mask != 0 {
                stored =
                    stored ^ (((rule.update(value, fails, depth_fails) ^ value) & covered & rule.write_mask) << 24);
            }
            match &depths_apart {
                _ if !writes_depth => {}
                // SAFETY: as above.
                Some(apart) => unsafe { apart.get(block).store([0, 0], old + (change & passes)) },
                None => stored = stored + (change & passes),
            }
            if writes_depth || rule.write_mask != 0 {
                // SAFETY: as above.
                unsafe { stencils.get(block).store([0, 0], stored) };
            }
        }
    }
}
