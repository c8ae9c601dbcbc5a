//! The blocks around a primitive in one tile, with its edges in 32 bits.
//!
//! An edge is a linear function of the pixel's position that is not negative inside the primitive. Positions have 8 bits
//! after the point, but pixel centres are whole numbers, so the function is kept divided by 256 and rounded down. That
//! changes no sign, and a step of one pixel is then an exact addition.

use patina_simd::{F32x8, I32x8, Isa};

use crate::SUBPIXEL_BITS;
use crate::bounds::Bounds;
use crate::primitive::SUBPIXELS;
use crate::scene::{Shape, TILE_HEIGHT};

pub const ROWS: usize = TILE_HEIGHT as usize / 2;
/// In a grid of more blocks than this, it pays to find where each row starts and ends.
pub const FEW_BLOCKS: i32 = 20;
/// Below this width and height in subpixels, a triangle's area and edges can be worked out in 32 bits.
pub const COMPACT: i32 = 120 * SUBPIXELS;

#[derive(Clone, Copy)]
pub struct Grid {
    /// For each edge, its change per pixel in x and in y, and its value at `corner`. The inside is not negative.
    pub a: [i32; 3],
    pub b: [i32; 3],
    pub values: [i32; 3],
    /// Not empty, and inside the target and one tile.
    pub bounds: Bounds,
}

impl Grid {
    #[inline(always)]
    pub fn new(Shape { edges: [p, q, r, _], .. }: &Shape, bounds: Bounds) -> Grid {
        let corner = [(bounds.low[0] & !3) * SUBPIXELS, (bounds.low[1] & !1) * SUBPIXELS];
        let values = [p.value_at(corner), q.value_at(corner), r.value_at(corner)];
        Grid { a: [p.a, q.a, r.a], b: [p.b, q.b, r.b], values, bounds }
    }

    /// The lower left pixel of the first block.
    #[inline(always)]
    pub fn corner(&self) -> [i32; 2] {
        [self.bounds.low[0] & !3, self.bounds.low[1] & !1]
    }

    #[inline(always)]
    pub fn columns(&self) -> i32 {
        (self.bounds.high[0] - self.corner()[0] + 3) >> 2
    }

    #[inline(always)]
    pub fn rows(&self) -> i32 {
        (self.bounds.high[1] - self.corner()[1] + 1) >> 1
    }

    /// Whether every pixel of every block is covered.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        let size = [self.bounds.size(0), self.bounds.size(1)];
        let mut signs = 0;
        for n in 0..3 {
            // The value at the pixel that lies least far inside.
            signs |= self.values[n] + self.a[n].min(0) * (size[0] - 1) + self.b[n].min(0) * (size[1] - 1);
        }
        signs >= 0 && size == [4 * self.columns(), 2 * self.rows()]
    }

    /// For each row, the pixels from `corner` to the first block that may be covered and to the end of the last.
    #[inline(always)]
    pub fn spans<S: Isa>(&self) -> [[[i32; 8]; ROWS / 8]; 2] {
        /// In blocks. It covers the rounding of the floats, so a span may be too long but never too short.
        const MARGIN: f32 = 0.01;
        let mut spans = [[[0; 8]; ROWS / 8]; 2];
        let columns = F32x8::<S>::splat(self.columns() as f32);
        for group in 0..(self.rows() as usize).div_ceil(8).min(ROWS / 8) {
            let y = I32x8::<S>::from_array([0, 2, 4, 6, 8, 10, 12, 14]) + 16 * group as i32;
            let mut first = F32x8::<S>::splat(0.0);
            let mut last = columns - 1.0;
            for n in 0..3 {
                let a = I32x8::<S>::splat(self.a[n]);
                let b = I32x8::<S>::splat(self.b[n]);
                // The edge's value in the first column, in whichever of a block's two rows lies further inside.
                let best = (y * b + b.max(I32x8::splat(0)) + self.values[n]).to_f32();
                // A level edge counts as a left one that is almost level.
                let crossing = best * -0.25 / (a.to_f32() + 1e-9);
                // An edge that rises to the right limits the start of the row, and any other its end.
                first = first.max(crossing - MARGIN).replace(a >> 31, first);
                last = last.replace(a >> 31, last.min(crossing + MARGIN));
            }
            spans[0][group] = (first.min(columns).floor().round() << 2).to_array();
            spans[1][group] = ((last.max(F32x8::splat(-1.0)).floor().round() + 1) << 2).to_array();
        }
        spans
    }
}

/// The first pixel whose centre is at or after a subpixel.
#[inline(always)]
pub fn next_centre<S: Isa>(subpixel: I32x8<S>) -> I32x8<S> {
    (subpixel + (SUBPIXELS - 1)) >> SUBPIXEL_BITS as i32
}

/// The bounds of eight grids.
pub struct Boxes {
    low: [[i32; 8]; 2],
    high: [[i32; 8]; 2],
    /// A bit for each that has no pixel.
    pub empty: u32,
}

impl Boxes {
    /// Cuts boxes to some limits within a tile. Also gives `Grid::corner` of each, in subpixels.
    #[inline(always)]
    pub fn new<S: Isa>(low: [I32x8<S>; 2], high: [I32x8<S>; 2], limits: Bounds) -> (Boxes, [I32x8<S>; 2]) {
        let mut boxes = Boxes { low: [[0; 8]; 2], high: [[0; 8]; 2], empty: 0 };
        let mut corner = low;
        for axis in 0..2 {
            let from = low[axis].max(I32x8::splat(limits.low[axis]));
            let to = high[axis].min(I32x8::splat(limits.high[axis]));
            boxes.low[axis] = from.to_array();
            boxes.high[axis] = to.to_array();
            boxes.empty |= (!to.greater(from)).sign_bits();
            corner[axis] = (from & [!3, !1][axis]) << SUBPIXEL_BITS as i32;
        }
        (boxes, corner)
    }

    #[inline(always)]
    pub fn bounds(&self, lane: usize) -> Bounds {
        Bounds { low: [self.low[0][lane], self.low[1][lane]], high: [self.high[0][lane], self.high[1][lane]] }
    }
}

/// The grids of eight triangles. They are what `Grid::new` makes of `triangle_shape`.
pub struct TriangleGrids {
    a: [[i32; 8]; 3],
    b: [[i32; 8]; 3],
    values: [[i32; 8]; 3],
    pub boxes: Boxes,
    /// A bit for each that has no grid here, because it is not compact or is cut by the limits.
    pub irregular: u32,
}

impl TriangleGrids {
    /// `corners` has x and y of each vertex.
    #[inline(always)]
    pub fn new<S: Isa>(corners: [[I32x8<S>; 2]; 3], limits: Bounds, tile: Bounds) -> TriangleGrids {
        let zero = I32x8::<S>::splat(0);
        let mut low = [zero; 2];
        let mut high = [zero; 2];
        // Only its sign bits count, so a difference stands for a comparison.
        let mut irregular = zero;
        for axis in 0..2 {
            let [p, q, r] = [corners[0][axis], corners[1][axis], corners[2][axis]];
            let least = p.min(q).min(r);
            let greatest = p.max(q).max(r);
            low[axis] = next_centre(least).max(I32x8::splat(tile.low[axis]));
            high[axis] = next_centre(greatest).min(I32x8::splat(tile.high[axis]));
            let is_large = !(greatest - least - COMPACT);
            let is_cut = (low[axis] - limits.low[axis]) | (I32x8::splat(limits.high[axis]) - high[axis]);
            irregular = irregular | is_large | is_cut;
        }
        let (boxes, origin) = Boxes::new(low, high, tile);
        let mut grids = TriangleGrids {
            a: [[0; 8]; 3],
            b: [[0; 8]; 3],
            values: [[0; 8]; 3],
            boxes,
            irregular: irregular.sign_bits(),
        };
        for n in 0..3 {
            let from = corners[n];
            let to = corners[(n + 1) % 3];
            let a = from[1] - to[1];
            let b = to[0] - from[0];
            // A pixel centre on an edge belongs to the triangle only if that is a left or a bottom edge, so that
            // triangles which share an edge cover each pixel once (3.3 §3.6.1).
            let is_left = a.greater(zero);
            let is_bottom = a.equal(zero) & b.greater(zero);
            // A mask is -1, which moves a tie outside.
            let tie_break = !(is_left | is_bottom);
            let value = a * (origin[0] - from[0]) + b * (origin[1] - from[1]) + tie_break;
            grids.a[n] = a.to_array();
            grids.b[n] = b.to_array();
            grids.values[n] = (value >> SUBPIXEL_BITS as i32).to_array();
        }
        grids
    }

    #[inline(always)]
    pub fn grid(&self, lane: usize) -> Grid {
        let bounds = self.boxes.bounds(lane);
        let of_edges = |all: &[[i32; 8]; 3]| [all[0][lane], all[1][lane], all[2][lane]];
        Grid { a: of_edges(&self.a), b: of_edges(&self.b), values: of_edges(&self.values), bounds }
    }
}
