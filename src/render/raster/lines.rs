//! Sets up eight aliased lines at once. The results are those of `LineGeometry` and `line_shape`, which explain the rules.

use patina_simd::{F32x8, I32x8, Isa, outline};

use super::Group;
use super::faces::{Corners, write_faces};
use super::grid::{Boxes, COMPACT, Grid, next_centre};
use crate::SUBPIXEL_BITS;
use crate::bounds::Bounds;
use crate::fragment::{Drawing, Face, LineDetail};
use crate::primitive::SUBPIXELS;
use crate::scene::aliased_width;

const HALF: i32 = SUBPIXELS / 2;
/// Below this length and width in subpixels, a line's edges can be worked out in 32 bits.
const COMPACT_LINE: i32 = COMPACT / 2;

pub(super) struct LineGrids {
    pub boxes: Boxes,
    /// The change of the first side's edge per pixel in x and y. That of the other side is the opposite.
    slopes: [[i32; 8]; 2],
    values: [[i32; 8]; 2],
    /// A bit for each that has no grid here, because it is not compact.
    pub irregular: u32,
}

impl LineGrids {
    #[inline(always)]
    pub fn grid(&self, lane: usize) -> Grid {
        let [a, b] = [self.slopes[0][lane], self.slopes[1][lane]];
        let values = [self.values[0][lane], self.values[1][lane], 0];
        Grid { a: [a, -a, 0], b: [b, -b, 0], values, bounds: self.boxes.bounds(lane) }
    }
}

/// What tells a line's major axis from its minor one.
#[derive(Clone, Copy)]
struct Axes<S> {
    is_steep: I32x8<S>,
    is_forward: I32x8<S>,
}

impl<S: Isa> Axes<S> {
    #[inline(always)]
    fn major(self, [x, y]: [I32x8<S>; 2]) -> I32x8<S> {
        x.replace(self.is_steep, y)
    }

    /// The first column whose diamond a line that starts at `end` goes on to leave, once a wide one has been moved down
    /// by `shift` along its minor axis.
    #[inline(always)]
    fn first_column_left(self, end: [I32x8<S>; 2], shift: i32) -> I32x8<S> {
        let zero = I32x8::<S>::splat(0);
        let end = [end[0] - (self.is_steep & shift), end[1] - (!self.is_steep & shift)];
        let pixel = [(end[0] + (HALF - 1)) >> SUBPIXEL_BITS as i32, (end[1] + (HALF - 1)) >> SUBPIXEL_BITS as i32];
        let offset = [end[0] - (pixel[0] << SUBPIXEL_BITS as i32), end[1] - (pixel[1] << SUBPIXEL_BITS as i32)];
        // A mask is -1, so subtracting it adds one.
        let radius = I32x8::splat(HALF) - (offset[0].greater(zero) & offset[1].non_zero());
        let is_in_diamond = radius.greater(magnitude(offset[0]) + magnitude(offset[1]));
        let is_before_centre = self.major(offset).greater(zero) ^ self.is_forward;
        let step = !self.is_forward | 1;
        self.major(pixel) + step.and_not(is_in_diamond | is_before_centre)
    }
}

#[inline(always)]
fn magnitude<S: Isa>(value: I32x8<S>) -> I32x8<S> {
    value.max(I32x8::splat(0) - value)
}

#[inline(always)]
pub(super) fn set_up<S: Isa>(drawing: &Drawing, group: &Group, faces: &mut [Face; 8], limits: Bounds) -> LineGrids {
    outline!(S, {
        let zero = I32x8::<S>::splat(0);
        let items = group.items();
        let corners = Corners::<S>::load::<2>(drawing.records, &items);
        let [from, to, _] = corners.xy;
        let delta = [to[0] - from[0], to[1] - from[1]];
        let is_steep = magnitude(delta[1]).greater(magnitude(delta[0]));
        let major_delta = delta[0].replace(is_steep, delta[1]);
        let axes = Axes { is_steep, is_forward: major_delta.greater(zero) };
        let width = aliased_width(drawing.states.raster.lines.width);
        let half_width = width * HALF;
        let start = axes.first_column_left(from, half_width - HALF);
        let end = axes.first_column_left(to, half_width - HALF);

        let mut low = [zero; 2];
        let mut high = [zero; 2];
        for axis in 0..2 {
            let is_major = if axis == 1 { is_steep } else { !is_steep };
            let margin = half_width + SUBPIXELS;
            low[axis] = next_centre(from[axis].min(to[axis]) - margin);
            low[axis] = low[axis].replace(is_major, (end + 1).replace(axes.is_forward, start));
            high[axis] = next_centre(from[axis].max(to[axis]) + margin);
            high[axis] = high[axis].replace(is_major, (start + 1).replace(axes.is_forward, end));
        }
        let (boxes, corner) = Boxes::new(low, high, limits);

        let [a, b] = [zero - delta[1], delta[0]];
        let across = a * (corner[0] - from[0]) + b * (corner[1] - from[1]);
        let reach = magnitude(major_delta) * half_width;
        // Of a line's two sides, the left or bottom one includes its boundary.
        let first_includes = a.greater(zero) | (a.equal(zero) & b.greater(zero));
        let values = [reach + across + !first_includes, reach - across + first_includes];
        let is_long = (magnitude(major_delta) + 2 * half_width).greater(I32x8::splat(COMPACT_LINE));

        let sign = (!axes.is_forward | 1).to_f32();
        let direction = [sign.masked(!is_steep), sign.masked(is_steep)];
        let length = magnitude(major_delta).to_f32() / SUBPIXELS as f32;
        // Makes the counter at the first column's centre half a step past a whole number.
        let to_first_column = (axes.major(from).to_f32() / SUBPIXELS as f32 - start.to_f32()) * sign + 0.5;
        let [across_x, across_y] = [direction[0].to_array(), direction[1].to_array()];
        let lengths = length.to_array();
        let to_first_column = to_first_column.to_array();
        for lane in 0..8 {
            faces[lane].line = LineDetail {
                direction: [across_x[lane], across_y[lane]],
                length: lengths[lane],
                width: width as f32,
                counter: f32::from_bits(items[lane][2]) + to_first_column[lane],
            };
        }
        let gradients = [[direction[0] / length, direction[1] / length], [F32x8::splat(0.0); 2]];
        write_faces(drawing, &corners, gradients, corners.vertices[1], faces);
        LineGrids {
            boxes,
            slopes: [a.to_array(), b.to_array()],
            values: [(values[0] >> SUBPIXEL_BITS as i32).to_array(), (values[1] >> SUBPIXEL_BITS as i32).to_array()],
            irregular: is_long.sign_bits(),
        }
    })
}
