//! Finds coverage at several points of each pixel: for multisampling, and for smooth polygons.

use patina_simd::{I32x8, Isa};

use super::Workspace;
use crate::fragment::{Drawing, Queue, SAMPLE_OFFSETS, lane_x, lane_y};
use crate::plan::Style;
use crate::scene::{Bounds, SUBPIXELS, Shape};

/// Sixteen points, no two in one row or column. Polygons that share an edge share each pixel exactly.
const SMOOTH_OFFSETS: [[i32; 2]; 16] = {
    let mut offsets = [[0; 2]; 16];
    let mut n = 0;
    while n < 16 {
        offsets[n] = [n as i32 * 16 - 120, (n as i32 * 7 + 3) % 16 * 16 - 120];
        n += 1;
    }
    offsets
};

/// `bounds` lies inside one tile.
#[inline(always)]
pub(super) fn scan<S: Isa>(drawing: &Drawing, shape: &Shape, bounds: Bounds, face: usize, workspace: &mut Workspace) {
    patina_simd::outline!(S, scan_here::<S>(drawing, shape, bounds, face, workspace))
}

#[inline(always)]
fn scan_here<S: Isa>(drawing: &Drawing, shape: &Shape, bounds: Bounds, face: usize, workspace: &mut Workspace) {
    let is_smooth = drawing.style == Style::Smooth;
    let offsets = if is_smooth { &SMOOTH_OFFSETS[..] } else { &SAMPLE_OFFSETS[..] };
    let corner = [bounds.low[0] & !3, bounds.low[1] & !1];
    // Each edge's value at each sample of the corner pixel, and the least and greatest of those.
    let mut values = [[0; 4]; 16];
    let (mut least, mut greatest) = ([i32::MAX; 4], [i32::MIN; 4]);
    for (values, offset) in values.iter_mut().zip(offsets) {
        for n in 0..4 {
            values[n] = shape.edges[n].value_at([corner[0] * SUBPIXELS + offset[0], corner[1] * SUBPIXELS + offset[1]]);
            (least[n], greatest[n]) = (least[n].min(values[n]), greatest[n].max(values[n]));
        }
    }
    for y in (corner[1]..bounds.high[1]).step_by(2) {
        for x in (corner[0]..bounds.high[0]).step_by(4) {
            let (xs, ys) = (lane_x::<S>() + x, lane_y::<S>() + y);
            let beyond_high = (I32x8::splat(bounds.high[0] - 1) - xs) | (I32x8::splat(bounds.high[1] - 1) - ys);
            let beyond = (xs - bounds.low[0]) | (ys - bounds.low[1]) | beyond_high;
            let mut changes = [xs; 4];
            for n in 0..4 {
                changes[n] = (xs - corner[0]) * shape.edges[n].a + (ys - corner[1]) * shape.edges[n].b;
            }
            if outside(beyond, changes, greatest).sign_bits() == 0xff {
                continue;
            }
            let (mut coverage, mut samples, mut count) = (u8::MAX, [u8::MAX; 8], I32x8::splat(offsets.len() as i32));
            if shape.disc.is_some() || outside(beyond, changes, least).any() {
                coverage = 0;
                for (sample, offset) in offsets.iter().enumerate() {
                    let mut misses = outside(beyond, changes, values[sample]);
                    if let Some([centre_x, centre_y, radius]) = shape.disc {
                        let dx = xs.to_f32() + (offset[0] as f32 / SUBPIXELS as f32 - centre_x);
                        let dy = ys.to_f32() + (offset[1] as f32 / SUBPIXELS as f32 - centre_y);
                        misses = misses | (-(dx * dx + dy * dy) + radius * radius).to_bits();
                    }
                    samples[sample % 8] = !misses.sign_bits() as u8;
                    coverage |= samples[sample % 8];
                    count = count + (misses >> 31);
                }
            }
            if is_smooth {
                samples = count.to_array().map(|count| count as u8);
            }
            let queue = &mut *workspace.queue;
            queue.samples[queue.length] = samples;
            queue.length = queue.push(queue.length, Queue::entry(face, [x, y]), (!coverage).into());
        }
        if workspace.queue.length >= Queue::ENOUGH {
            workspace.drain::<S>(drawing, false);
        }
    }
}

#[inline(always)]
fn outside<S: Isa>(beyond: I32x8<S>, changes: [I32x8<S>; 4], values: [i32; 4]) -> I32x8<S> {
    beyond | (changes[0] + values[0]) | (changes[1] + values[1]) | (changes[2] + values[2]) | (changes[3] + values[3])
}
