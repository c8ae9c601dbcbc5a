//! Finds the pixels whose centres lie inside three edges, testing their depth on the way.
//!
//! `TESTS` and `WRITES` are the plan's `ScanTest`. Without `BOXED`, the edges alone keep to the grid's bounds.

use patina_simd::outline;
use patina_simd::{I32x8, Isa};

use super::RasterWorkspace;
use super::grid::{FEW_BLOCKS, Grid, ROWS};
use crate::blocks::{lane_x, lane_y};
use crate::bounds::Bounds;
use crate::fragment::{Drawing, Queue};
use crate::primitive::MAX_DEPTH;

const _: () = assert!(Queue::ENOUGH + (FEW_BLOCKS as usize) < Queue::CAPACITY);

// Which blocks of a grid are visited, and whether the edges are tested.
const ALL_BLOCKS: u8 = 0;
const SPANS: u8 = 1;
const ALL_COVERED: u8 = 2;

#[inline(always)]
pub(super) fn scan<S: Isa, const TESTS: bool, const WRITES: bool, const BOXED: bool>(
    drawing: &Drawing,
    grid: Grid,
    face: usize,
    workspace: &mut RasterWorkspace,
) {
    if grid.columns() * grid.rows() <= FEW_BLOCKS {
        scan_rows::<S, TESTS, WRITES, BOXED, ALL_BLOCKS>(drawing, grid, face, workspace);
    } else {
        let copy = grid;
        scan_wide::<S, TESTS, WRITES, BOXED>(drawing, &copy, face, workspace);
    }
}

/// For a shape with no edges.
#[inline(always)]
pub(super) fn scan_box<S: Isa, const TESTS: bool, const WRITES: bool>(
    drawing: &Drawing,
    bounds: Bounds,
    face: usize,
    workspace: &mut RasterWorkspace,
) {
    let grid = Grid { a: [0; 3], b: [0; 3], values: [0; 3], bounds };
    scan_rows::<S, TESTS, WRITES, true, ALL_COVERED>(drawing, grid, face, workspace);
}

#[inline(always)]
pub(super) fn scan_wide<S: Isa, const TESTS: bool, const WRITES: bool, const BOXED: bool>(
    drawing: &Drawing,
    grid: &Grid,
    face: usize,
    workspace: &mut RasterWorkspace,
) {
    outline!(
        S,
        match grid.is_full() {
            true => scan_rows::<S, TESTS, WRITES, false, ALL_COVERED>(drawing, *grid, face, workspace),
            false => scan_rows::<S, TESTS, WRITES, BOXED, SPANS>(drawing, *grid, face, workspace),
        }
    )
}

#[inline(always)]
fn scan_rows<S: Isa, const TESTS: bool, const WRITES: bool, const BOXED: bool, const VISITS: u8>(
    drawing: &Drawing,
    grid: Grid,
    face: usize,
    workspace: &mut RasterWorkspace,
) {
    let corner = grid.corner();
    let bounds = grid.bounds;
    let zero = I32x8::<S>::splat(0);
    let spans = if VISITS == SPANS { grid.spans::<S>() } else { Default::default() };
    // Each edge's values in the first block of a row, and its change per pixel in x and in y.
    let mut row_values = [zero; 3];
    let mut a = [zero; 3];
    let mut b = [zero; 3];
    for n in 0..3 {
        a[n] = I32x8::splat(grid.a[n]);
        b[n] = I32x8::splat(grid.b[n]);
        // A lane's y is 0 or 1, so a mask does for the product.
        row_values[n] = lane_x() * a[n] + ((zero - lane_y()) & b[n]) + grid.values[n];
    }
    let steps = [a[0] << 2, a[1] << 2, a[2] << 2];
    // Offsets from the box, shifted so that a signed comparison finds those outside it on either side.
    let left = lane_x::<S>() + (corner[0] - bounds.low[0]).wrapping_add(i32::MIN);
    let mut above = lane_y::<S>() + (corner[1] - bounds.low[1]).wrapping_add(i32::MIN);
    let last_x = I32x8::splat(bounds.size(0) - 1 + i32::MIN);
    let last_y = I32x8::splat(bounds.size(1) - 1 + i32::MIN);

    let plane = workspace.queue.face(face).depth;
    let test = drawing.depth_test;
    let [from_left, mut dy] = workspace.queue.face(face).offsets::<S>(corner);
    let mut row_depths = drawing.depth.moved(corner);
    let mut row_entry = Queue::entry(face, corner);
    let mut length = workspace.queue.length;
    for row in 0..grid.rows() as usize {
        let mut distances = row_values;
        // A lane above or below the box is moved far to its right, so that one test per block finds both.
        let mut across = left + (above.greater(last_y) & (1 << 20));
        let mut dx = from_left;
        let mut x = 0;
        let mut end = 4 * grid.columns();
        if VISITS == SPANS {
            x = spans[0].as_flattened()[row % ROWS];
            end = spans[1].as_flattened()[row % ROWS];
            let skipped = I32x8::splat(x);
            distances = [distances[0] + a[0] * skipped, distances[1] + a[1] * skipped, distances[2] + a[2] * skipped];
            across = across + skipped;
            dx = dx + skipped.to_f32();
        }
        let queue = &mut *workspace.queue;
        let row_depth = plane.row(dy);
        let mut depths = row_depths.moved([x, 0]);
        let mut entry = row_entry + Queue::RIGHT * x as u32;
        let end_entry = row_entry + Queue::RIGHT * end as u32;
        while entry < end_entry {
            // Only the sign bits count.
            let mut outside = if VISITS == ALL_COVERED { zero } else { distances[0] | distances[1] | distances[2] };
            if BOXED {
                outside = outside | across.greater(last_x);
            }
            if TESTS {
                // SAFETY: the block touches the grid's bounds, and a scan has a test only if there is a depth buffer.
                let stored = unsafe { depths.load::<S>([0, 0]) };
                let change = plane.at(dx, row_depth) - (stored & MAX_DEPTH);
                outside = outside | test.fails(change, zero);
                if WRITES {
                    // Adding the change leaves the stencil bits as they are.
                    // SAFETY: as above, and this thread has the tile to itself.
                    unsafe { depths.store([0, 0], stored + change.and_not(outside >> 31)) };
                }
            }
            length = queue.push(length, entry, outside.sign_bits());
            distances = [distances[0] + steps[0], distances[1] + steps[1], distances[2] + steps[2]];
            across = across + 4;
            dx = dx + 4.0;
            depths = depths.moved([4, 0]);
            entry += 4 * Queue::RIGHT;
        }
        for n in 0..3 {
            row_values[n] = row_values[n] + (b[n] << 1);
        }
        above = above + 2;
        dy = dy + 2.0;
        row_depths = row_depths.moved([0, 2]);
        row_entry += 2 * Queue::UP;
        if VISITS != ALL_BLOCKS && length >= Queue::PLENTY {
            workspace.queue.length = length;
            workspace.drain::<S>(drawing, false);
            length = workspace.queue.length;
        }
    }
    workspace.queue.length = length;
    if length >= Queue::ENOUGH {
        workspace.drain::<S>(drawing, false);
    }
}
