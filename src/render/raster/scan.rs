//! Finds the pixels whose centres lie inside three edges and a box, testing their depth on the way.

use super::Workspace;
use crate::render::fragment::{Drawing, Queue, lane_x, lane_y};
use crate::render::scene::{Bounds, Edge, MAX_DEPTH, SUBPIXELS, Shape, TILE_HEIGHT};
use crate::simd::{F32x8, I32x8, Isa};

const ROWS: usize = TILE_HEIGHT as usize / 2;
/// In a box of more blocks across than this, it pays to find where each row starts and ends.
const FEW_COLUMNS: i32 = 3;

/// `bounds` is not empty, and lies inside the target and one tile.
#[inline(always)]
pub(super) fn scan<S: Isa, const TESTS: bool, const WRITES: bool>(
    drawing: &Drawing,
    shape: &Shape,
    bounds: Bounds,
    workspace: &mut Workspace,
) {
    let corner = [bounds.low[0] & !3, bounds.low[1] & !1];
    let edges = [shape.edges[0], shape.edges[1], shape.edges[2]];
    let at_corner = [corner[0] * SUBPIXELS, corner[1] * SUBPIXELS];
    let values = [edges[0].value_at(at_corner), edges[1].value_at(at_corner), edges[2].value_at(at_corner)];
    let columns = (bounds.high[0] - corner[0] + 3) >> 2;
    let grid = Grid { edges, values, corner, columns, bounds };
    if columns > FEW_COLUMNS {
        crate::outline!(S, grid.scan::<S, TESTS, WRITES, true>(drawing, workspace));
    } else {
        grid.scan::<S, TESTS, WRITES, false>(drawing, workspace);
    }
}

/// The blocks around a primitive.
#[derive(Clone, Copy)]
struct Grid {
    edges: [Edge; 3],
    /// Those of the edges at `corner`.
    values: [i32; 3],
    corner: [i32; 2],
    columns: i32,
    bounds: Bounds,
}

impl Grid {
    /// For each row of blocks, the first column that may be covered and the one after the last.
    #[inline(always)]
    fn spans<S: Isa>(&self) -> [[[i32; 8]; ROWS / 8]; 2] {
        const MARGIN: f32 = 0.01;
        let mut spans = [[[0; 8]; ROWS / 8]; 2];
        for group in 0..ROWS / 8 {
            let y = I32x8::<S>::from_array([0, 2, 4, 6, 8, 10, 12, 14]) + 16 * group as i32;
            let (mut first, mut last) = (F32x8::<S>::splat(0.0), F32x8::<S>::splat(self.columns as f32 - 1.0));
            for n in 0..3 {
                let Edge { a, b, .. } = self.edges[n];
                let best = (y * b + (self.values[n] + b.max(0))).to_f32();
                let crossing = best * if a == 0 { -1e6 } else { -0.25 / a as f32 };
                let is_right = I32x8::splat(a >> 31);
                first = first.replace(!is_right, first.max(crossing - MARGIN));
                last = last.replace(is_right, last.min(crossing + MARGIN));
            }
            spans[0][group] = first.min(F32x8::splat(self.columns as f32)).floor().round().to_array();
            spans[1][group] = (last.max(F32x8::splat(-1.0)).floor().round() + 1).to_array();
        }
        spans
    }

    #[inline(always)]
    fn scan<S: Isa, const TESTS: bool, const WRITES: bool, const HAS_SPANS: bool>(
        self,
        drawing: &Drawing,
        workspace: &mut Workspace,
    ) {
        let Grid { edges, values, corner, columns, bounds } = self;
        let spans = if HAS_SPANS { self.spans::<S>() } else { Default::default() };
        let mut row_values = [I32x8::<S>::splat(0); 3];
        for n in 0..3 {
            row_values[n] = lane_x() * edges[n].a + lane_y() * edges[n].b + values[n];
        }
        // Offsets from the box, shifted so that a signed comparison finds those outside it on either side.
        let left = lane_x::<S>() + (corner[0] - bounds.low[0]).wrapping_add(i32::MIN);
        let mut above = lane_y::<S>() + (corner[1] - bounds.low[1]).wrapping_add(i32::MIN);
        let (last_x, last_y) =
            (I32x8::splat(bounds.size(0) - 1 + i32::MIN), I32x8::splat(bounds.size(1) - 1 + i32::MIN));
        let face = workspace.queue.next_face();
        let plane = face.depth;
        let [from_left, mut dy] = face.offsets::<S>(corner);

        for row in 0..(bounds.high[1] - corner[1] + 1) as usize / 2 {
            let y = corner[1] + 2 * row as i32;
            let (first, end) = match HAS_SPANS {
                true => (spans[0].as_flattened()[row % ROWS], spans[1].as_flattened()[row % ROWS]),
                false => (0, columns),
            };
            let mut distances = row_values;
            for n in 0..3 {
                distances[n] = distances[n] + 4 * first * edges[n].a;
                row_values[n] = row_values[n] + 2 * edges[n].b;
            }
            let mut across = left + 4 * first + (above.greater(last_y) & (1 << 20));
            let (mut dx, row_depth) = (from_left + (4 * first) as f32, plane.row(dy));
            let queue = &mut *workspace.queue;
            let mut length = queue.length;
            for x in (corner[0] + 4 * first..corner[0] + 4 * end).step_by(4) {
                let mut outside = distances[0] | distances[1] | distances[2] | across.greater(last_x);
                if TESTS {
                    // SAFETY: the block touches `bounds`, and the plan scans with a test only if there is a depth buffer.
                    let stored = unsafe { drawing.depth.load::<S>([x, y]) };
                    let (depth, old) = (plane.at(dx, row_depth), stored & MAX_DEPTH);
                    outside = outside | drawing.depth_test.fails(depth, old);
                    if WRITES {
                        // SAFETY: as above, and this thread has the tile to itself.
                        unsafe { drawing.depth.store([x, y], stored ^ (depth ^ old).and_not(outside >> 31)) };
                    }
                    dx = dx + 4.0;
                }
                length = queue.push(length, [x, y], !outside.sign_bits() as u8);
                for n in 0..3 {
                    distances[n] = distances[n] + 4 * edges[n].a;
                }
                across = across + 4;
            }
            queue.length = length;
            (above, dy) = (above + 2, dy + 2.0);
            if HAS_SPANS && length >= Queue::ENOUGH {
                workspace.drain::<S>(drawing, false);
            }
        }
        if workspace.queue.length >= Queue::ENOUGH {
            workspace.drain::<S>(drawing, false);
        }
    }
}

const _: () = assert!(Queue::ENOUGH + FEW_COLUMNS as usize * ROWS < Queue::CAPACITY);
