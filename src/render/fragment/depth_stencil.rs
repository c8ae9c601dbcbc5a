//! The stencil and depth tests (2.1 §4.1.5 and §4.1.6), and that of GL_EXT_depth_bounds_test.
//!
//! Depths are compared as the buffer holds them, and always as integers: a float depth is never negative, so its bits
//! keep its order. The depth test alone has a loop for each kind of buffer, and stencil has one for 24-bit depth.

use patina_image::{Layout, Precision};
use patina_simd::{BLOCKS, F32x8, I32x8, Isa, Lanes, outline};

use super::face::DepthPlane;
use super::{Batch, Drawing, Pixels};
use crate::plan::{StencilRule, Style};
use crate::primitive::MAX_DEPTH;
use crate::{Attachment, SAMPLES};

#[derive(Clone, Copy)]
struct Buffer {
    pixels: Pixels,
    layout: Layout,
}

/// Tests and updates all samples. `given` has window depths, unless those come from the faces.
#[inline(always)]
pub(super) fn test<S: Isa>(drawing: &Drawing, batch: &mut Batch, given: Option<&Lanes>, scratch: &mut Lanes) {
    let target = drawing.states.target;
    if drawing.stencil.is_none() && drawing.states.output.depth_bounds.is_none() {
        return test_depth::<S>(drawing, batch, given, drawing.plan.writes_depth);
    }
    if !target.multisampled {
        return test_sample::<S>(drawing, batch, given, scratch, 0);
    }
    let fragments = batch.coverage;
    let mut passed = [[0; SAMPLES]; BLOCKS];
    for sample in 0..SAMPLES {
        batch.coverage = batch.coverage_of(sample);
        test_sample::<S>(drawing, batch, given, scratch, sample);
        for block in 0..BLOCKS {
            passed[block][sample] = batch.coverage[block];
        }
        batch.coverage = fragments;
    }
    for block in 0..BLOCKS {
        batch.set_lanes(block, passed[block]);
    }
}

/// Makes the depth test alone, and changes no buffer.
#[inline(always)]
pub(super) fn drop_hidden<S: Isa>(drawing: &Drawing, batch: &mut Batch) {
    test_depth::<S>(drawing, batch, None, false);
}

#[inline(always)]
fn test_depth<S: Isa>(drawing: &Drawing, batch: &mut Batch, given: Option<&Lanes>, writes: bool) {
    let target = drawing.states.target;
    let (Some(depth), Some(_)) = (&target.depth, drawing.plan.depth_test) else { return };
    macro_rules! with_layout {
        ($precision:ident) => {
            outline!(S, {
                const LAYOUT: Layout = Layout::new(Precision::$precision, 1);
                match target.multisampled {
                    true => test_depth_in::<S, SAMPLES>(LAYOUT, drawing, batch, given, writes),
                    false => test_depth_in::<S, 1>(LAYOUT, drawing, batch, given, writes),
                }
            })
        };
    }
    match depth.format.precision() {
        Precision::Depth24 => with_layout!(Depth24),
        Precision::Unorm16 => with_layout!(Unorm16),
        Precision::Float => with_layout!(Float),
        Precision::DepthFloatStencil => with_layout!(DepthFloatStencil),
        other => unreachable!("no depth buffer has the precision {other:?}"),
    }
}

/// The depth buffer has `N` samples, and the layout, which is a constant.
#[inline(always)]
fn test_depth_in<S: Isa, const N: usize>(
    layout: Layout,
    drawing: &Drawing,
    batch: &mut Batch,
    given: Option<&Lanes>,
    writes: bool,
) {
    let bytes = layout.pixel_bytes();
    let blocks = batch.blocks_in::<S>(drawing.depth, bytes);
    let test = drawing.depth_test;
    let [xs, ys] = batch.float_place::<S>();
    for (face, run) in batch.runs() {
        let [left, bottom] = face.lane_offsets::<S>();
        let mut planes = [face.depth; N];
        if N > 1 && drawing.style == Style::Multisampled {
            for sample in 0..N {
                planes[sample] = face.depth.at_sample(sample);
            }
        }
        for block in run {
            let offsets = [left + xs[block], bottom + ys[block]];
            let mut passed = [0; N];
            for sample in 0..N {
                let depth = match given {
                    Some(given) => encode::<S>(layout, given.get(block)),
                    None => depth_at(&planes[sample], offsets, layout),
                };
                let pixels = blocks.get(block).sample(sample);
                // SAFETY: a batch's blocks are this thread's to draw, and the buffer has this layout and these samples.
                let mut stored = unsafe { pixels.load_words::<S>([0, 0], bytes) };
                let change = depth - (stored[0] & layout.field(0).ones());
                let covered = I32x8::from_sign_bits(batch.lanes::<N>(block, sample).into());
                let passes = covered.and_not(test.fails(change, I32x8::splat(0)));
                if writes {
                    stored[0] = stored[0] + (change & passes);
                    // SAFETY: as above.
                    unsafe { pixels.store_words([0, 0], bytes, stored) };
                }
                passed[sample] = passes.sign_bits() as u8;
            }
            batch.set_lanes(block, passed);
        }
    }
}

/// Makes all the tests for one sample, whose coverage is the batch's.
#[inline(always)]
fn test_sample<S: Isa>(drawing: &Drawing, batch: &mut Batch, given: Option<&Lanes>, depths: &mut Lanes, sample: usize) {
    outline!(S, {
        let target = drawing.states.target;
        let buffer =
            |of: &Attachment| Buffer { pixels: Pixels::of(of, drawing.layer, sample), layout: of.format.layout };
        let depth = target.depth.as_ref().filter(|_| drawing.plan.depth_test.is_some()).map(buffer);
        let stencil = target.stencil.as_ref().map(buffer).zip(drawing.stencil);
        match (depth, given) {
            (Some(depth), Some(given)) => {
                for block in batch.all() {
                    depths.set_bits(block, encode::<S>(depth.layout, given.get(block)));
                }
            }
            (Some(depth), None) => {
                interpolate::<S>(batch, (drawing.style == Style::Multisampled).then_some(sample), depth.layout, depths)
            }
            (None, _) => {}
        }
        let is_usual = |buffer: Buffer| buffer.layout == Layout::DEPTH_STENCIL;
        let bounded =
            drawing.states.output.depth_bounds.and_then(|bounds| Some((buffer(target.depth.as_ref()?), bounds)));
        match stencil {
            Some((stencil, rules)) if bounded.is_none() && is_usual(stencil) && depth.is_none_or(is_usual) => {
                test_both::<S>(drawing, batch, depths, depth.map(|depth| depth.pixels), stencil.pixels, rules)
            }
            _ => test_any::<S>(drawing, batch, depths, bounded, depth, stencil),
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

/// As a buffer holds it.
#[inline(always)]
fn depth_at<S: Isa>(plane: &DepthPlane, [dx, dy]: [F32x8<S>; 2], layout: Layout) -> I32x8<S> {
    match layout {
        Layout::DEPTH_STENCIL => plane.at(dx, plane.row(dy)),
        // Dividing undoes the scaling of a vertex's depth exactly, so a flat polygon matches a clear.
        _ => encode(layout, plane.unrounded([dx, dy]) / MAX_DEPTH as f32),
    }
}

/// At a sample, or at the centres.
#[inline(always)]
fn interpolate<S: Isa>(batch: &Batch, sample: Option<usize>, layout: Layout, depths: &mut Lanes) {
    let [xs, ys] = batch.float_place::<S>();
    for (face, blocks) in batch.runs() {
        let plane = sample.map_or(face.depth, |sample| face.depth.at_sample(sample));
        let [left, bottom] = face.lane_offsets::<S>();
        for block in blocks {
            depths.set_bits(block, depth_at(&plane, [left + xs[block], bottom + ys[block]], layout));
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

/// For 24-bit depth. It may lie apart from the stencil.
#[inline(always)]
fn test_both<S: Isa>(
    drawing: &Drawing,
    batch: &mut Batch,
    depths: &Lanes,
    depth: Option<Pixels>,
    stencil: Pixels,
    rules: &[StencilRule; 2],
) {
    let test = drawing.depth_test;
    let zero = I32x8::<S>::splat(0);
    let stencils = batch.blocks_in::<S>(stencil, 4);
    let apart = depth.filter(|&depth| depth != stencil);
    let depths_apart = apart.map(
        #[inline(always)]
        |depth| batch.blocks_in::<S>(depth, 4),
    );
    let tests_depth = depth.is_some();
    let writes_depth = tests_depth && drawing.plan.writes_depth;
    for (face, blocks) in batch.runs() {
        let rule = &rules[face.is_back as usize % 2];
        for block in blocks {
            // SAFETY: a batch's blocks are this thread's to draw, and depth and stencil pixels have four bytes.
            let mut stored = unsafe { stencils.get(block).load::<S>([0, 0]) };
            // SAFETY: as above.
            let old = if let Some(apart) = &depths_apart { unsafe { apart.get(block).load([0, 0]) } } else { stored };
            let change = depths.get_bits(block) - (old & MAX_DEPTH);
            let depth_fails = if tests_depth { test.fails(change, zero) } else { zero };
            let covered = I32x8::from_sign_bits(batch.coverage[block].into());
            let value = stored.shr_unsigned(Layout::STENCIL_SHIFT);
            let fails = rule.fails(value);
            let passes = covered.and_not(fails | depth_fails);
            batch.coverage[block] = passes.sign_bits() as u8;
            if rule.write_mask != 0 {
                stored = stored
                    ^ (((rule.update(value, fails, depth_fails) ^ value) & covered & rule.write_mask)
                        << Layout::STENCIL_SHIFT);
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
