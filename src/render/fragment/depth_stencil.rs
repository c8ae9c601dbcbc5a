//! The stencil and depth tests (2.1 §4.1.5 and §4.1.6), and that of GL_EXT_depth_bounds_test.
//!
//! Depths are compared as the buffer holds them, and always as integers: a float depth is never negative, so its bits
//! keep its order. Buffers of 24 bits have loops of their own.

use patina_image::Layout;
use patina_simd::{F32x8, I32x8, Isa, Lanes, outline};

use super::{Batch, Drawing, Pixels, SAMPLE_OFFSETS, lane_x, lane_y};
use crate::Attachment;
use crate::plan::{StencilRule, Style};
use crate::scene::{MAX_DEPTH, SUBPIXELS};

#[derive(Clone, Copy)]
struct Buffer {
    pixels: Pixels,
    layout: Layout,
}

/// Tests and updates one sample. `given` has window depths, unless those come from the faces.
#[inline(always)]
pub(super) fn test<S: Isa>(
    drawing: &Drawing,
    batch: &mut Batch,
    given: Option<&Lanes>,
    depths: &mut Lanes,
    sample: usize,
) {
    outline!(S, {
        let (plan, target) = (drawing.plan, drawing.states.target);
        let buffer =
            |of: &Attachment| Buffer { pixels: Pixels::of(of, drawing.layer, sample), layout: of.format.layout };
        let depth = target.depth.as_ref().filter(|_| plan.depth_test.is_some()).map(buffer);
        let stencil = target.stencil.as_ref().map(buffer).zip(drawing.stencil);
        match (depth, given) {
            (Some(depth), Some(given)) => {
                for block in batch.all() {
                    depths.set_bits(block, encode::<S>(depth.layout, given.get(block)));
                }
            }
            (Some(depth), None) => {
                let shift = if drawing.style == Style::Multisampled { SAMPLE_OFFSETS[sample] } else { [0; 2] };
                interpolate::<S>(
                    batch,
                    shift.map(|subpixels| subpixels as f32 / SUBPIXELS as f32),
                    depth.layout,
                    depths,
                );
            }
            (None, _) => {}
        }
        let is_usual = |buffer: &Buffer| buffer.layout == Layout::DEPTH_STENCIL;
        let bounded =
            drawing.states.output.depth_bounds.and_then(|bounds| Some((buffer(target.depth.as_ref()?), bounds)));
        match (depth, stencil) {
            _ if bounded.is_some() || !depth.iter().chain(stencil.iter().map(|(buffer, _)| buffer)).all(is_usual) => {
                test_any::<S>(drawing, batch, depths, bounded, depth, stencil)
            }
            (Some(depth), None) => test_depth::<S>(drawing, batch, depths, depth.pixels),
            (depth, Some((stencil, rules))) => {
                test_both::<S>(drawing, batch, depths, depth.map(|depth| depth.pixels), stencil.pixels, rules)
            }
            (None, None) => {}
        }
    })
}

/// Window depths as a buffer holds them.
#[inline(always)]
pub fn encode<S: Isa>(layout: Layout, depths: F32x8<S>) -> I32x8<S> {
    match layout.field(0).full_scale() {
        Some(scale) => (depths.saturate() * scale).round(),
        None => depths.saturate().to_bits(),
    }
}

#[inline(always)]
fn interpolate<S: Isa>(batch: &Batch, shift: [f32; 2], layout: Layout, depths: &mut Lanes) {
    let [xs, ys] = batch.float_place::<S>();
    for (face, blocks) in batch.runs() {
        let (plane, [x, y]) = (face.depth, face.origin);
        let (left, bottom) = (lane_x::<S>().to_f32() - x + shift[0], lane_y::<S>().to_f32() - y + shift[1]);
        for block in blocks {
            let [dx, dy] = [left + xs[block], bottom + ys[block]];
            let depth = match layout {
                Layout::DEPTH_STENCIL => plane.at(dx, plane.row(dy)),
                // Dividing undoes the scaling of a vertex's depth exactly, so a flat polygon matches a clear.
                _ => encode(layout, plane.unrounded([dx, dy]) / MAX_DEPTH as f32),
            };
            depths.set_bits(block, depth);
        }
    }
}

/// Each buffer is loaded again for its update, as the two may be one.
#[inline(always)]
fn test_any<S: Isa>(
    drawing: &Drawing,
    batch: &mut Batch,
    depths: &Lanes,
    bounded: Option<(Buffer, [f32; 2])>,
    depth: Option<Buffer>,
    stencil: Option<(Buffer, &[StencilRule; 2])>,
) {
    for block in batch.all() {
        let corner = batch.corner(block);
        let mut covered = I32x8::<S>::from_sign_bits(batch.coverage[block].into());
        // An earlier block of this batch may have written these depths, so the bounds have no loop of their own.
        if let Some((Buffer { pixels, layout }, [least, greatest])) = bounded {
            // SAFETY: a batch's blocks are this thread's to draw, and the buffer has this layout.
            let stored = unsafe { pixels.load_words::<S>(corner, layout.pixel_bytes()) }[0] & layout.field(0).ones();
            let is_below = encode::<S>(layout, F32x8::splat(least)).greater(stored);
            covered = covered.and_not(is_below | stored.greater(encode(layout, F32x8::splat(greatest))));
        }
        let mut depth_fails = I32x8::splat(0);
        if let Some(Buffer { pixels, layout }) = depth {
            // SAFETY: a batch's blocks are this thread's to draw, and the buffer has this layout.
            let stored = unsafe { pixels.load_words::<S>(corner, layout.pixel_bytes()) };
            depth_fails = drawing.depth_test.fails(depths.get_bits(block), stored[0] & layout.field(0).ones());
        }
        let mut passes = covered.and_not(depth_fails);
        if let Some((Buffer { pixels, layout }, rules)) = stencil {
            let rule = &rules[batch.face(block).is_back as usize % 2];
            // SAFETY: as above.
            let mut stored = unsafe { pixels.load_words::<S>(corner, layout.pixel_bytes()) };
            let last = &mut stored[layout.words() - 1];
            let value = last.shr_unsigned(Layout::STENCIL_SHIFT);
            let fails = rule.fails(value);
            passes = passes.and_not(fails);
            if rule.write_mask != 0 {
                let change = (rule.update(value, fails, depth_fails) ^ value) & covered & rule.write_mask;
                *last = *last ^ (change << Layout::STENCIL_SHIFT);
                // SAFETY: as above.
                unsafe { pixels.store_words(corner, layout.pixel_bytes(), stored) };
            }
        }
        if let (Some(Buffer { pixels, layout }), true) = (depth, drawing.plan.writes_depth) {
            // SAFETY: as above.
            unsafe {
                let mut stored = pixels.load_words::<S>(corner, layout.pixel_bytes());
                stored[0] = stored[0].replace_bits(passes & layout.field(0).ones(), depths.get_bits(block));
                pixels.store_words(corner, layout.pixel_bytes(), stored);
            }
        }
        batch.coverage[block] = passes.sign_bits() as u8;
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
