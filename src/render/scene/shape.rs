//! The pixels that a primitive covers, as edges and a box (2.1 §3.3 to §3.6).
//!
//! Coordinates are in subpixels from the centre of pixel (0, 0), and exact in integers.

use crate::bounds::Bounds;
use crate::plan::Style;
use crate::primitive::SUBPIXELS;
use crate::{MAX_POINT_SIZE, MIN_SMOOTH_SIZE, PixelRectangle, SUBPIXEL_BITS};

const HALF: i32 = SUBPIXELS / 2;

type Point = [i32; 2];

/// The half plane where `a * x + b * y + c` is not negative. The default is the whole plane.
#[derive(Clone, Copy, Debug, Default)]
pub struct Edge {
    pub a: i32,
    pub b: i32,
    c: i64,
}

impl Edge {
    /// The side of `point` that (a, b) points to. Left and bottom edges include the boundary.
    #[inline(always)]
    fn through(point: Point, a: i32, b: i32) -> Edge {
        let is_left = a > 0;
        let is_bottom = (a == 0) & (b > 0);
        // Values are integers, so taking one off moves just the boundary outside.
        let is_exclusive = !(is_left | is_bottom);
        let c = -(i64::from(a) * i64::from(point[0]) + i64::from(b) * i64::from(point[1])) - i64::from(is_exclusive);
        Edge { a, b, c }
    }

    /// The left side of the way from one point to another.
    #[inline(always)]
    fn left_of(from: Point, to: Point) -> Edge {
        Edge::through(from, from[1] - to[1], to[0] - from[0])
    }

    /// The value at a point, scaled so that it changes by `a` and `b` per pixel. Clamping keeps its sign across a tile.
    #[inline(always)]
    pub fn value_at(self, point: Point) -> i32 {
        self.value_and_rest_at(point)[0]
    }

    /// The same, with what the scaling has rounded off: from 0 to `SUBPIXELS - 1`.
    #[inline(always)]
    pub fn value_and_rest_at(self, [x, y]: Point) -> [i32; 2] {
        let value = i64::from(self.a) * i64::from(x) + i64::from(self.b) * i64::from(y) + self.c;
        [(value >> SUBPIXEL_BITS).clamp(-1 << 30, 1 << 30) as i32, value as i32 & (SUBPIXELS - 1)]
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    /// Only `Style::Multisampled` uses the fourth.
    pub edges: [Edge; 4],
    pub bounds: Bounds,
    /// The centre and radius of a multisampled round point, in pixels.
    pub disc: Option<[f32; 3]>,
}

impl Shape {
    fn from_box(bounds: Bounds) -> Shape {
        Shape { bounds, ..Shape::default() }
    }

    /// False only if no part of any of the pixels is inside.
    #[inline(always)]
    pub fn may_touch(&self, pixels: Bounds) -> bool {
        let farthest =
            |slope: i32, axis: usize| (if slope > 0 { pixels.high[axis] } else { pixels.low[axis] }) * SUBPIXELS - HALF;
        self.edges[..3].iter().all(|edge| edge.value_at([farthest(edge.a, 0), farthest(edge.b, 1)]) >= 0)
    }
}

/// The pixels with a centre from `low - margin` up to but not including `high + margin`.
#[inline(always)]
fn centres_between(low: Point, high: Point, margin: i32) -> Bounds {
    let next_centre = |subpixel: i32| (subpixel + SUBPIXELS - 1) >> SUBPIXEL_BITS;
    Bounds {
        low: [next_centre(low[0] - margin), next_centre(low[1] - margin)],
        high: [next_centre(high[0] + margin), next_centre(high[1] + margin)],
    }
}

#[inline(always)]
fn around(a: Point, b: Point, margin: i32) -> Bounds {
    centres_between([a[0].min(b[0]), a[1].min(b[1])], [a[0].max(b[0]), a[1].max(b[1])], margin)
}

/// Positive for a counter-clockwise triangle.
#[inline(always)]
pub fn doubled_area([a, b, c]: [Point; 3]) -> i64 {
    i64::from(b[0] - a[0]) * i64::from(c[1] - a[1]) - i64::from(c[0] - a[0]) * i64::from(b[1] - a[1])
}

/// The corners run counter-clockwise.
#[inline(always)]
pub fn triangle_shape([a, b, c]: [Point; 3], style: Style) -> Shape {
    let low = [a[0].min(b[0]).min(c[0]), a[1].min(b[1]).min(c[1])];
    let high = [a[0].max(b[0]).max(c[0]), a[1].max(b[1]).max(c[1])];
    Shape {
        edges: [Edge::left_of(a, b), Edge::left_of(b, c), Edge::left_of(c, a), Edge::default()],
        bounds: centres_between(low, high, if style == Style::Aliased { 0 } else { HALF }),
        disc: None,
    }
}

/// The width in whole pixels of an aliased line.
#[inline(always)]
pub fn aliased_width(width: f32) -> i32 {
    ((width.min(MAX_POINT_SIZE) + 0.5) as i32).max(1)
}

/// A box around an aliased line. It may be a pixel larger than that of `line_shape`, and is much quicker to find.
#[inline(always)]
pub fn rough_line_bounds([from, to]: [Point; 2], width: i32) -> Bounds {
    let is_steep = (to[1] - from[1]).abs() > (to[0] - from[0]).abs();
    // Along the line, a pixel is drawn only if an end comes within its diamond. Across it, the line's rise over that
    // half pixel adds to the width.
    let along = HALF + 1;
    let across = width * HALF + along;
    let [x, y] = if is_steep { [across, along] } else { [along, across] };
    centres_between(
        [from[0].min(to[0]) - x, from[1].min(to[1]) - y],
        [from[0].max(to[0]) + x, from[1].max(to[1]) + y],
        0,
    )
}

/// A line in the terms that its rasterisation rules use.
#[derive(Clone, Copy)]
pub struct LineGeometry {
    pub delta: [i32; 2],
    /// The axis along which it runs further.
    pub major: usize,
    /// For an aliased line, its first column (or row) and the one after its last, in the direction of travel.
    pub columns: [i32; 2],
    /// Rounded, for an aliased line.
    pub width: f32,
}

impl LineGeometry {
    #[inline(always)]
    pub fn new([from, to]: [Point; 2], width: f32, style: Style) -> LineGeometry {
        let delta = [to[0] - from[0], to[1] - from[1]];
        let major = usize::from(delta[1].abs() > delta[0].abs());
        let width = width.min(MAX_POINT_SIZE);
        if style != Style::Aliased {
            return LineGeometry { delta, major, columns: [0; 2], width: width.max(MIN_SMOOTH_SIZE) };
        }
        let width = aliased_width(width);
        let column = |mut end: Point| {
            end[1 - major] -= (width - 1) * HALF;
            first_column_left(end, major, delta[major] > 0)
        };
        LineGeometry { delta, major, columns: [column(from), column(to)], width: width as f32 }
    }

    /// In pixels.
    #[inline(always)]
    pub fn length(&self) -> f32 {
        let [x, y] = [self.delta[0] as f32, self.delta[1] as f32];
        (x * x + y * y).sqrt() / SUBPIXELS as f32
    }

    /// How far it advances the stipple counter.
    pub fn stipple_length(&self, style: Style) -> f32 {
        if style == Style::Aliased { (self.columns[1] - self.columns[0]).abs() as f32 } else { self.length() }
    }
}

/// The first column whose diamond a line that starts at `end` goes on to leave. Ties are broken as if the point lay a
/// little to the left and, by less, lower; but a corner is in no diamond, so a line from x = 2 to 5 draws 2, 3 and 4.
#[inline(always)]
fn first_column_left(end: Point, major: usize, is_forward: bool) -> i32 {
    let pixel = end.map(|subpixel| (subpixel + HALF - 1) >> SUBPIXEL_BITS);
    let offset = [end[0] - pixel[0] * SUBPIXELS, end[1] - pixel[1] * SUBPIXELS];
    let is_in_diamond = offset[0].abs() + offset[1].abs() < HALF + i32::from(offset[0] > 0 && offset[1] != 0);
    match (is_in_diamond || (offset[major] <= 0) == is_forward, is_forward) {
        (true, _) => pixel[major],
        (false, true) => pixel[major] + 1,
        (false, false) => pixel[major] - 1,
    }
}

#[inline(always)]
pub fn line_shape([from, to]: [Point; 2], line: &LineGeometry, style: Style) -> Shape {
    let [dx, dy] = line.delta;
    let major = line.major;
    let mut edges = [Edge::default(); 4];
    let mut bounds;
    // How far the sides lie from the middle, in the units of their edges.
    let reach;
    if style == Style::Aliased {
        let half_width = line.width as i32 * HALF;
        reach = i64::from(half_width) * i64::from(line.delta[major].abs());
        bounds = around(from, to, half_width + SUBPIXELS);
        let [start, end] = line.columns;
        let is_forward = line.delta[major] > 0;
        bounds.low[major] = if is_forward { start } else { end + 1 };
        bounds.high[major] = if is_forward { end } else { start + 1 };
    } else {
        let half_width = (line.width + if style == Style::Smooth { 1.0 } else { 0.0 }) * HALF as f32;
        reach = (half_width * line.length() * SUBPIXELS as f32) as i64;
        bounds = around(from, to, half_width as i32 + SUBPIXELS);
        if style == Style::Multisampled {
            [edges[2], edges[3]] = [Edge::through(from, dx, dy), Edge::through(to, -dx, -dy)];
        }
    }
    for (edge, side) in edges.iter_mut().zip([1, -1]) {
        *edge = Edge::through(from, -dy * side, dx * side);
        edge.c += reach;
    }
    Shape { edges, bounds: if line.delta == [0, 0] { Bounds::EMPTY } else { bounds }, disc: None }
}

/// An aliased point that is no sprite has a whole number for its size.
#[inline(always)]
pub fn point_shape(centre: Point, size: f32, style: Style, is_sprite: bool) -> Shape {
    let half = (size * HALF as f32) as i32;
    match style {
        // A point midway between two pixels takes the upper or right one.
        Style::Aliased => Shape::from_box(around([centre[0] + 1, centre[1] + 1], [centre[0] + 1, centre[1] + 1], half)),
        Style::Smooth => Shape::from_box(around(centre, centre, half + HALF)),
        Style::Multisampled => {
            let low = centre.map(|at| at - half);
            let high = centre.map(|at| at + half);
            let [x, y] = centre.map(|at| at as f32 / SUBPIXELS as f32);
            Shape {
                edges: [
                    Edge::through(low, 1, 0),
                    Edge::through(low, 0, 1),
                    Edge::through(high, -1, 0),
                    Edge::through(high, 0, -1),
                ],
                bounds: around(low, high, HALF),
                disc: (!is_sprite).then_some([x, y, size / 2.0]),
            }
        }
    }
}

pub fn pixels_shape(rectangle: &PixelRectangle) -> Shape {
    let mut bounds = Bounds::EMPTY;
    for (axis, size) in [rectangle.image.width(), rectangle.image.height()].into_iter().enumerate() {
        let start = f64::from(rectangle.raster.position[axis]) - 0.5;
        let end = start + size as f64 * f64::from(rectangle.zoom[axis]);
        bounds.low[axis] = start.min(end).ceil() as i32;
        bounds.high[axis] = start.max(end).ceil() as i32;
    }
    Shape::from_box(bounds)
}
