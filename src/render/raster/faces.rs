//! Works out how the values of eight primitives vary over the window.
//!
//! Lines, points and pixel rectangles are triangles with repeated vertices here, so that one way of interpolating serves all.

use patina_simd::outline;
use patina_simd::{F32x8, I32x8, Isa};

use super::Group;
use super::grid::{COMPACT, TriangleGrids};
use crate::bounds::Bounds;
use crate::fragment::{Drawing, Face, LineDetail};
use crate::primitive::{Class, MAX_DEPTH, Position, SUBPIXELS};
use crate::scene::{LineGeometry, Shape, doubled_area, line_shape, pixels_shape, point_shape};
use crate::{Bits, PolygonState, RenderTarget};

/// A polygon offset of one unit, in the units of `MAX_DEPTH`, for a polygon whose greatest depth is `greatest`. It is two
/// of the buffer's steps, as interpolation can be off by one (3.3 §3.6.5).
#[inline(always)]
fn resolvable_depth(target: &RenderTarget, greatest: f32) -> f32 {
    const EXPONENT_BITS: u32 = 0xff << 23;
    let step = match target.depth.as_ref().map_or(Some(MAX_DEPTH as f32), |depth| depth.format.field(0).full_scale()) {
        Some(scale) => MAX_DEPTH as f32 / scale,
        None => f32::from_bits(greatest.to_bits() & EXPONENT_BITS) * f32::EPSILON,
    };
    2.0 * step
}

/// The change per pixel in x and y of the second and of the third vertex's weight.
pub(super) type Gradients<S> = [[F32x8<S>; 2]; 2];

/// Eight primitives, each as three vertices.
pub(super) struct Corners<S> {
    /// Where the records start.
    pub vertices: [I32x8<S>; 3],
    is_back: I32x8<S>,
    pub xy: [[I32x8<S>; 2]; 3],
    z: [F32x8<S>; 3],
    inverse_w: [F32x8<S>; 3],
}

impl<S: Isa> Corners<S> {
    /// Each item has `N` vertices, and whether the back shows in its last word. The other corners repeat the first.
    #[inline(always)]
    pub fn load<const N: usize>(records: &[u32], items: &[[u32; 4]; 8]) -> Self {
        let [a, b, c, is_back] = I32x8::<S>::from_items(bytemuck::cast(*items));
        let zero = F32x8::splat(0.0);
        let mut corners = Corners {
            vertices: [a, if N > 1 { b } else { a }, if N > 2 { c } else { a }],
            is_back,
            xy: [[a; 2]; 3],
            z: [zero; 3],
            inverse_w: [zero; 3],
        };
        for n in 0..N {
            let mut positions = [[0; 4]; 8];
            for lane in 0..8 {
                positions[lane] = bytemuck::cast(*Position::at(records, items[lane][n]));
            }
            let [x, y, z, inverse_w] = I32x8::<S>::from_items(positions);
            corners.xy[n] = [x, y];
            corners.z[n] = F32x8::from_bits(z);
            corners.inverse_w[n] = F32x8::from_bits(inverse_w);
        }
        for n in N..3 {
            corners.xy[n] = corners.xy[0];
            corners.z[n] = corners.z[0];
            corners.inverse_w[n] = corners.inverse_w[0];
        }
        corners
    }
}

/// Also gives the triangles' grids in a tile, within limits.
#[inline(always)]
pub(super) fn set_up_triangles<S: Isa>(
    drawing: &Drawing,
    group: &Group,
    faces: &mut [Face; 8],
    [limits, tile]: [Bounds; 2],
) -> TriangleGrids {
    outline!(S, {
        let corners = Corners::<S>::load::<3>(drawing.records, &group.items());
        let [a, b, c] = corners.xy;
        let ab = [b[0] - a[0], b[1] - a[1]];
        let ac = [c[0] - a[0], c[1] - a[1]];
        let mut area = (ab[0] * ac[1] - ac[0] * ab[1]).to_f32();
        let ab = [ab[0].to_f32(), ab[1].to_f32()];
        let ac = [ac[0].to_f32(), ac[1].to_f32()];
        let is_large =
            F32x8::splat(COMPACT as f32).less(ab[0].abs().max(ab[1].abs()).max(ac[0].abs().max(ac[1].abs())));
        // The products above have wrapped in those lanes.
        if is_large.any() {
            let mut areas = area.to_array();
            for lane in Bits(u64::from(is_large.sign_bits()) & ((1 << group.count) - 1)) {
                let words = group.primitives[lane % 8].words;
                areas[lane % 8] = doubled_area(words.map(|vertex| Position::at(drawing.records, vertex).xy)) as f32;
            }
            area = F32x8::from_array(areas);
        }
        let scale = F32x8::splat(SUBPIXELS as f32) / area;
        let gradients = [[ac[1] * scale, -ac[0] * scale], [-ab[1] * scale, ab[0] * scale]];
        write_faces(drawing, &corners, gradients, corners.vertices[0], faces);
        TriangleGrids::new(corners.xy, limits, tile)
    })
}

/// Smooth and multisampled lines, multisampled points, and pixel rectangles.
#[inline(always)]
pub(super) fn set_up_others<S: Isa>(drawing: &Drawing, group: &Group, faces: &mut [Face; 8], shapes: &mut [Shape; 8]) {
    outline!(S, {
        let raster = drawing.states.raster;
        let style = drawing.style;
        let mut items = [[group.primitives[0].words[0]; 4]; 8];
        let mut gradients = [[0.0; 4]; 8];
        for lane in 0..group.count.min(8) {
            let primitive = group.primitives[lane];
            let face = &mut faces[lane];
            let [a, b, c] = primitive.words;
            let is_back = u32::from(primitive.is_back_facing);
            let first = Position::at(drawing.records, a).xy;
            items[lane] = [a, a, a, is_back];
            match drawing.class {
                Class::Line => {
                    let ends = [first, Position::at(drawing.records, b).xy];
                    let line = LineGeometry::new(ends, raster.lines.width, style);
                    shapes[lane] = line_shape(ends, &line, style);
                    face.line = describe_line(&line, f32::from_bits(c));
                    let LineDetail { direction, length, .. } = face.line;
                    items[lane][1] = b;
                    gradients[lane] = [direction[0] / length, direction[1] / length, 0.0, 0.0];
                }
                Class::Point => {
                    let size = f32::from_bits(b);
                    shapes[lane] = point_shape(first, size, style, raster.points.sprite);
                    face.point_size = size;
                    face.point_fade = f32::from_bits(c);
                    // All three vertices are the same, which leaves the weights free to be the sprite's coordinates.
                    gradients[lane] =
                        [1.0 / size, 0.0, 0.0, if raster.points.origin_lower_left { 1.0 } else { -1.0 } / size];
                }
                _ => (shapes[lane], face.rectangle) = (pixels_shape(&drawing.rectangles[b as usize]), b),
            }
        }
        let corners = Corners::<S>::load::<2>(drawing.records, &items);
        let [a, b, c, d] = I32x8::<S>::from_items(bytemuck::cast(gradients));
        let gradients = [[F32x8::from_bits(a), F32x8::from_bits(b)], [F32x8::from_bits(c), F32x8::from_bits(d)]];
        write_faces(drawing, &corners, gradients, corners.vertices[1], faces);
    })
}

#[inline(always)]
pub(super) fn write_faces<S: Isa>(
    drawing: &Drawing,
    corners: &Corners<S>,
    gradients: Gradients<S>,
    provoking: I32x8<S>,
    faces: &mut [Face; 8],
) {
    let plan = drawing.plan;
    let q = corners.inverse_w;
    let z = corners.z[0];
    let q_slope = slope(q, gradients);
    let z_slope = slope(corners.z, gradients);
    let low = plan.depth_limits[0] * MAX_DEPTH as f32;
    let high = plan.depth_limits[1] * MAX_DEPTH as f32;
    // An even base rounds ties as glClearDepth does.
    let base = z.clamp(low, high).round() & !1;
    let mut rest = z - base.to_f32();
    if drawing.offsets_polygons {
        let polygons = &drawing.states.raster.polygons;
        let mut units = corners.z[0].max(corners.z[1]).max(corners.z[2]).to_array();
        for unit in &mut units {
            *unit = resolvable_depth(drawing.states.target, *unit);
        }
        let steepest = z_slope[0].abs().max(z_slope[1].abs());
        rest = rest + (steepest * polygons.offset_factor + F32x8::from_array(units) * polygons.offset_units);
        rest = rest + polygons.offset_bias * MAX_DEPTH as f32;
    }
    let [a, b, c] = corners.vertices;
    let side = (I32x8::splat(0) - corners.is_back) & plan.varyings.back_offset as i32;
    let colors = if plan.is_flat { [provoking; 3] } else { [a, b, c] };
    let x = corners.xy[0][0].to_f32() * (1.0 / SUBPIXELS as f32);
    let y = corners.xy[0][1].to_f32() * (1.0 / SUBPIXELS as f32);
    let [to_b, to_c] = gradients;
    // The fields of `Face`, four words at a time.
    let quarters = [
        [x.to_bits(), y.to_bits(), corners.is_back, q[0].to_bits()],
        [
            (to_b[0] * q[1]).to_bits(),
            (to_b[1] * q[1]).to_bits(),
            (to_c[0] * q[2]).to_bits(),
            (to_c[1] * q[2]).to_bits(),
        ],
        [q_slope[0].to_bits(), q_slope[1].to_bits(), z_slope[0].to_bits(), z_slope[1].to_bits()],
        [base, rest.to_bits(), (-base.to_f32() + low).to_bits(), (-base.to_f32() + high).to_bits()],
        [a, b, c, c],
        [colors[0] + side, colors[1] + side, colors[2] + side, c],
    ];
    let words: &mut [[[i32; 4]; 8]; 8] = bytemuck::cast_mut(faces);
    macro_rules! write_quarters {
        ($($quarter:literal)*) => {$(
            let items = I32x8::to_items(quarters[$quarter]);
            for lane in 0..8 {
                words[lane][$quarter] = items[lane];
            }
        )*};
    }
    write_quarters!(0 1 2 3 4 5);
}

#[inline(always)]
fn slope<S: Isa>([a, b, c]: [F32x8<S>; 3], [to_b, to_c]: Gradients<S>) -> [F32x8<S>; 2] {
    [to_b[0] * (b - a) + to_c[0] * (c - a), to_b[1] * (b - a) + to_c[1] * (c - a)]
}

/// The polygon offset of a triangle that is not filled, in units of the depth buffer (2.1 §3.5.5).
pub fn polygon_offset(polygons: &PolygonState, target: &RenderTarget, corners: &[Position; 3]) -> f32 {
    let [a, b, c] = corners.map(|corner| glam::DVec3::new(corner.xy[0].into(), corner.xy[1].into(), corner.z.into()));
    let normal = (b - a).cross(c - a).abs();
    let steepest = if normal.z == 0.0 { 0.0 } else { normal.x.max(normal.y) / normal.z * f64::from(SUBPIXELS) };
    polygons.offset_factor * steepest as f32
        + polygons.offset_units * resolvable_depth(target, a.z.max(b.z).max(c.z) as f32)
}

#[inline(always)]
fn describe_line(line: &LineGeometry, counter: f32) -> LineDetail {
    let length = line.length();
    let direction =
        [line.delta[0] as f32 / SUBPIXELS as f32 / length, line.delta[1] as f32 / SUBPIXELS as f32 / length];
    LineDetail { direction, length, width: line.width, counter }
}
