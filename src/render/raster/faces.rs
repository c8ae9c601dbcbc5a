//! Works out how a primitive's values vary over the window.

use crate::render::PolygonState;
use crate::render::fragment::{DepthPlane, Drawing, Face, LineDetail};
use crate::render::plan::Style;
use crate::render::scene::{
    Class, LineGeometry, Position, Primitive, SUBPIXELS, Shape, line_shape, pixels_shape, point_shape, triangle_shape,
};

/// A polygon offset of one unit, in units of the depth buffer. Interpolation can be off by one of those.
const RESOLVABLE_DEPTH: f32 = 2.0;

/// The change per pixel in x and y of the second and of the third vertex's weight.
type Gradients = [[f32; 2]; 2];

#[inline(always)]
pub fn set_up(drawing: &Drawing, primitive: &Primitive, face: &mut Face) -> Shape {
    let ([a, b, c], style) = (primitive.words, drawing.style);
    let first = *Position::at(drawing.records, a);
    let raster = drawing.states.raster;
    let (shape, vertices, provoking, gradients, corners);
    match primitive.class {
        Class::Triangle => {
            corners = [first, *Position::at(drawing.records, b), *Position::at(drawing.records, c)];
            shape = triangle_shape([corners[0].xy, corners[1].xy, corners[2].xy], style);
            (vertices, provoking, gradients) = ([a, b, c], a, triangle_gradients(&corners));
        }
        Class::Line => {
            corners = [first, *Position::at(drawing.records, b), first];
            let ends = [corners[0].xy, corners[1].xy];
            let line = LineGeometry::new(ends, raster.lines.width, style);
            shape = line_shape(ends, &line, style);
            let along;
            (along, face.line) = describe_line(&line, ends[0], f32::from_bits(c), style);
            (vertices, provoking, gradients) = ([a, b, a], b, [along, [0.0; 2]]);
        }
        Class::Point => {
            let size = f32::from_bits(b);
            shape = point_shape(first.xy, size, style, raster.points.sprite);
            (face.point_size, face.point_fade) = (size, f32::from_bits(c));
            // All three vertices are the same, which leaves the weights free to be the sprite's coordinates.
            let t_per_y = if raster.points.origin_lower_left { 1.0 } else { -1.0 } / size;
            (vertices, provoking, gradients, corners) = ([a; 3], a, [[1.0 / size, 0.0], [0.0, t_per_y]], [first; 3]);
        }
        Class::Pixels | Class::Fill => {
            (shape, face.rectangle) = (pixels_shape(&drawing.rectangles[b as usize]), b);
            (vertices, provoking, gradients, corners) = ([a; 3], a, [[0.0; 2]; 2], [first; 3]);
        }
    }

    let q = [corners[0].inverse_w, corners[1].inverse_w, corners[2].inverse_w];
    face.origin = [first.xy[0] as f32 / SUBPIXELS as f32, first.xy[1] as f32 / SUBPIXELS as f32];
    face.weights = [[gradients[0][0] * q[1], gradients[0][1] * q[1]], [gradients[1][0] * q[2], gradients[1][1] * q[2]]];
    (face.inverse_w, face.inverse_w_slope) = (q[0], slope(q, gradients));
    let depth_slope = slope([corners[0].z, corners[1].z, corners[2].z], gradients);
    let is_offset = primitive.class == Class::Triangle && drawing.offsets_polygons;
    let offset = if is_offset { offset_for(&raster.polygons, depth_slope) } else { 0.0 };
    face.depth = DepthPlane::new(first.z, offset, depth_slope, drawing.plan.depth_limits);
    face.is_back = primitive.is_back_facing.into();
    face.vertices = vertices;
    let side = if primitive.is_back_facing { drawing.plan.varyings.back_offset } else { 0 };
    let colors = if drawing.plan.is_flat { [provoking; 3] } else { vertices };
    face.colors = [colors[0] + side, colors[1] + side, colors[2] + side];
    shape
}

#[inline(always)]
fn triangle_gradients([a, b, c]: &[Position; 3]) -> Gradients {
    let (ab, ac) = ([b.xy[0] - a.xy[0], b.xy[1] - a.xy[1]], [c.xy[0] - a.xy[0], c.xy[1] - a.xy[1]]);
    let area = i64::from(ab[0]) * i64::from(ac[1]) - i64::from(ac[0]) * i64::from(ab[1]);
    let scale = SUBPIXELS as f32 / area as f32;
    [[ac[1] as f32 * scale, -ac[0] as f32 * scale], [-ab[1] as f32 * scale, ab[0] as f32 * scale]]
}

#[inline(always)]
fn slope([a, b, c]: [f32; 3], [to_b, to_c]: Gradients) -> [f32; 2] {
    [to_b[0] * (b - a) + to_c[0] * (c - a), to_b[1] * (b - a) + to_c[1] * (c - a)]
}

#[inline(always)]
fn offset_for(polygons: &PolygonState, [x, y]: [f32; 2]) -> f32 {
    let steepest = if x.abs() > y.abs() { x.abs() } else { y.abs() };
    polygons.offset_factor * steepest + polygons.offset_units * RESOLVABLE_DEPTH
}

/// The polygon offset of a triangle, in units of the depth buffer (2.1 §3.5.5).
pub fn polygon_offset(polygons: &PolygonState, corners: &[Position; 3]) -> f32 {
    let slope = slope(corners.map(|corner| corner.z), triangle_gradients(corners));
    offset_for(polygons, slope.map(|change| if change.is_finite() { change } else { 0.0 }))
}

/// Also gives the gradient of the second end's weight. An aliased line is measured along its major axis.
#[inline(always)]
fn describe_line(line: &LineGeometry, start: [i32; 2], counter: f32, style: Style) -> ([f32; 2], LineDetail) {
    let delta = [line.delta[0] as f32 / SUBPIXELS as f32, line.delta[1] as f32 / SUBPIXELS as f32];
    let mut detail = LineDetail { direction: [0.0; 2], length: 0.0, width: line.width, counter };
    if style == Style::Aliased {
        let sign = 1f32.copysign(delta[line.major]);
        (detail.direction[line.major], detail.length) = (sign, delta[line.major].abs());
        // Makes the counter at the first column's centre half a step past a whole number.
        detail.counter += (start[line.major] as f32 / SUBPIXELS as f32 - line.columns[0] as f32) * sign + 0.5;
    } else {
        detail.length = line.length();
        detail.direction = [delta[0] / detail.length, delta[1] / detail.length];
    }
    ([detail.direction[0] / detail.length, detail.direction[1] / detail.length], detail)
}
