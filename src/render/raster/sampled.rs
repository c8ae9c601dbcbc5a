//! Finds coverage at several points of each pixel: for multisampling, and for smooth polygons.

use patina_simd::{I32x8, Isa, outline};

use super::RasterWorkspace;
use super::grid::{FEW_BLOCKS, Grid, ROWS};
use crate::blocks::{lane_x, lane_y};
use crate::bounds::Bounds;
use crate::fragment::{Drawing, Queue, SAMPLE_OFFSETS};
use crate::plan::Style;
use crate::primitive::{Class, SUBPIXELS};
use crate::scene::Shape;
use crate::{SAMPLES, SUBPIXEL_BITS};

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

/// `bounds` is not empty, and lies inside one tile.
#[inline(always)]
pub(super) fn scan<S: Isa>(
    drawing: &Drawing,
    shape: &Shape,
    bounds: Bounds,
    face: usize,
    workspace: &mut RasterWorkspace,
) {
    let scan = Scan { drawing, shape, bounds, face };
    match (drawing.style, drawing.class) {
        (Style::Smooth, _) => outline!(S, scan.run::<S, 3, 16>(&SMOOTH_OFFSETS, workspace)),
        (_, Class::Triangle) => outline!(S, scan.run::<S, 3, SAMPLES>(&SAMPLE_OFFSETS, workspace)),
        _ => outline!(S, scan.run::<S, 4, SAMPLES>(&SAMPLE_OFFSETS, workspace)),
    }
}

#[derive(Clone, Copy)]
struct Scan<'a> {
    drawing: &'a Drawing<'a>,
    shape: &'a Shape,
    bounds: Bounds,
    face: usize,
}

impl Scan<'_> {
    /// Tests the shape's first `EDGES` at each of the offsets from a pixel's centre.
    #[inline(always)]
    fn run<S: Isa, const EDGES: usize, const POINTS: usize>(
        self,
        offsets: &[[i32; 2]; POINTS],
        workspace: &mut RasterWorkspace,
    ) {
        let Scan { drawing, shape, bounds, face } = self;
        let zero = I32x8::<S>::splat(0);
        // Its values are those of the points that lie furthest inside each edge, so its spans miss nothing.
        let mut outer = Grid { a: [0; 3], b: [0; 3], values: [0; 3], bounds };
        // Those of the points that lie least far inside.
        let mut least_values = [0; 3];
        let corner = outer.corner();
        // Each edge's value at the centres of the first block, and how much greater it is at each point.
        let mut row_values = [zero; EDGES];
        let mut gains = [[0; POINTS]; EDGES];
        let mut slopes = [[zero; 2]; EDGES];
        for n in 0..EDGES {
            let edge = shape.edges[n];
            let [value, rest] = edge.value_and_rest_at([corner[0] * SUBPIXELS, corner[1] * SUBPIXELS]);
            for point in 0..POINTS {
                gains[n][point] = (rest + edge.a * offsets[point][0] + edge.b * offsets[point][1]) >> SUBPIXEL_BITS;
            }
            slopes[n] = [I32x8::splat(edge.a), I32x8::splat(edge.b)];
            row_values[n] = lane_x() * slopes[n][0] + ((zero - lane_y()) & slopes[n][1]) + value;
            if n < 3 {
                outer.a[n] = edge.a;
                outer.b[n] = edge.b;
                outer.values[n] = value + gains[n].iter().fold(i32::MIN, |most, &gain| most.max(gain));
                least_values[n] = value + gains[n].iter().fold(i32::MAX, |least, &gain| least.min(gain));
            }
        }
        let is_large = outer.columns() * outer.rows() > FEW_BLOCKS;
        let spans = if is_large { outer.spans::<S>() } else { Default::default() };
        let is_full = is_large && EDGES == 3 && POINTS == SAMPLES && Grid { values: least_values, ..outer }.is_full();

        for row in 0..outer.rows() as usize {
            let y = corner[1] + 2 * row as i32;
            let ys = lane_y::<S>() + y;
            // As in the edges' values, the sign bit stands for outside.
            let beyond_rows = (ys - bounds.low[1]) | (I32x8::splat(bounds.high[1] - 1) - ys);
            let [start, end] = match is_large {
                true => [spans[0].as_flattened()[row % ROWS], spans[1].as_flattened()[row % ROWS]],
                false => [0, 4 * outer.columns()],
            };
            let mut values = row_values;
            for n in 0..EDGES {
                values[n] = if is_large { values[n] + slopes[n][0] * start } else { values[n] };
                row_values[n] = row_values[n] + (slopes[n][1] << 1);
            }
            let queue = &mut *workspace.queue;
            let mut length = queue.length;
            let mut x = corner[0] + start;
            while x < corner[0] + end {
                let mut covered = [u8::MAX; POINTS];
                let mut count = I32x8::splat(POINTS as i32);
                let xs = lane_x::<S>() + x;
                let beyond = beyond_rows | (xs - bounds.low[0]) | (I32x8::splat(bounds.high[0] - 1) - xs);
                for point in 0..if is_full { 0 } else { POINTS } {
                    let mut outside = beyond;
                    for n in 0..EDGES {
                        outside = outside | (values[n] + gains[n][point]);
                    }
                    if let (Some(disc), 4) = (shape.disc, EDGES) {
                        outside = outside | outside_disc(disc, [xs, ys], offsets[point]);
                    }
                    covered[point] = !outside.sign_bits() as u8;
                    count = count + (outside >> 31);
                }
                match covered.first_chunk() {
                    Some(&samples) if POINTS == SAMPLES => queue.samples[length % Queue::CAPACITY] = samples,
                    _ => queue.sixteenths[length % Queue::CAPACITY] = count.low_bytes(),
                }
                let any = covered.iter().fold(0, |any, lanes| any | lanes);
                length = queue.push(length, Queue::entry(face, [x, y]), (!any).into());
                for n in 0..EDGES {
                    values[n] = values[n] + (slopes[n][0] << 2);
                }
                x += 4;
            }
            queue.length = length;
            if length >= Queue::PLENTY {
                workspace.drain::<S>(drawing, false);
            }
        }
        if workspace.queue.length >= Queue::ENOUGH {
            workspace.drain::<S>(drawing, false);
        }
    }
}

/// Negative where a point of a pixel lies outside a disc.
#[inline(always)]
fn outside_disc<S: Isa>([centre_x, centre_y, radius]: [f32; 3], [x, y]: [I32x8<S>; 2], offset: [i32; 2]) -> I32x8<S> {
    let dx = x.to_f32() + (offset[0] as f32 / SUBPIXELS as f32 - centre_x);
    let dy = y.to_f32() + (offset[1] as f32 / SUBPIXELS as f32 - centre_y);
    (-(dx * dx + dy * dy) + radius * radius).to_bits()
}
