//! Clipping (2.1 §2.12), in double precision. It always goes from the inside outwards, so neighbours agree exactly.

use smallvec::SmallVec;

use crate::Bits;
use crate::vertex::{Outcode, Shaded, Stage};

/// The outcode bit of the near plane. Those of the sides come before it.
const NEAR_BIT: usize = 4;

/// A point of a triangle or line.
#[derive(Clone, Copy)]
pub struct Corner {
    pub clip: [f64; 4],
    /// The share of each of the primitive's vertices.
    pub weights: [f64; 3],
    /// Which vertex it is, unless clipping made it.
    pub original: Option<u8>,
    /// Whether the edge that starts here is drawn in line mode.
    pub is_boundary: bool,
}

pub type Outline = SmallVec<[Corner; 8]>;

enum ClipPlane {
    /// In clip coordinates.
    View([f64; 4]),
    /// By its distance from each of the primitive's vertices.
    User([f64; 3]),
}

impl ClipPlane {
    fn distance(&self, corner: &Corner) -> f64 {
        match self {
            ClipPlane::View(plane) => (0..4).map(|n| plane[n] * corner.clip[n]).sum(),
            ClipPlane::User(distances) => (0..3).map(|n| distances[n] * corner.weights[n]).sum(),
        }
    }
}

pub struct Clipper<'a> {
    pub stage: &'a Stage<'a>,
    pub shaded: &'a Shaded,
    pub vertices: [usize; 3],
    /// The outcode bits that any of the vertices has.
    pub outcodes: u32,
}

impl Clipper<'_> {
    pub fn corner(&self, index: usize, is_boundary: bool) -> Corner {
        let mut weights = [0.0; 3];
        weights[index] = 1.0;
        let clip = self.shaded.clip(self.vertices[index]).map(f64::from);
        Corner { clip, weights, original: Some(index as u8), is_boundary }
    }

    /// The planes to clip against, each with whether it is a side of the view or of the guard band.
    fn planes(&self, cuts_at_viewport: bool) -> impl Iterator<Item = (ClipPlane, bool)> {
        let sides = if self.outcodes & Outcode::UNPROJECTED != 0 { Outcode::SIDES } else { self.outcodes };
        let view = (self.outcodes & Outcode::DEPTH) | if cuts_at_viewport { sides & Outcode::SIDES } else { 0 };
        let view = Bits(view.into()).map(|bit| {
            let mut plane = [0.0, 0.0, 0.0, 1.0];
            plane[bit / 2] = if bit % 2 == 0 { 1.0 } else { -1.0 };
            if bit == NEAR_BIT {
                plane[3] = self.stage.projection.near_factor.into();
            }
            (ClipPlane::View(plane), bit < NEAR_BIT)
        });
        let guard = if self.outcodes & Outcode::UNPROJECTED != 0 { 0..4 } else { 0..0 };
        let guard = guard.map(|n| (ClipPlane::View(self.stage.projection.guard_plane(n / 2, n % 2)), true));
        let user = Bits((self.outcodes >> Outcode::FIRST_USER_PLANE).into())
            .map(|index| (ClipPlane::User(self.vertices.map(|vertex| self.user_distance(vertex, index))), false));
        user.chain(view).chain(guard)
    }

    fn user_distance(&self, vertex: usize, index: usize) -> f64 {
        match self.stage.states.vertex.clip_planes.get(index) {
            Some(plane) => {
                let at = self.shaded.clip_vertex(vertex);
                (0..4).map(|n| f64::from(plane[n]) * f64::from(at[n])).sum()
            }
            None => self.shaded.clip_distance(vertex, index).into(),
        }
    }

    pub fn line(&self) -> Option<[Corner; 2]> {
        let mut ends = [self.corner(0, true), self.corner(1, true)];
        for (plane, _) in self.planes(true) {
            let distances = [plane.distance(&ends[0]), plane.distance(&ends[1])];
            match distances.map(|distance| distance >= 0.0) {
                [true, true] => {}
                [true, false] => ends[1] = crossing(&ends[0], distances[0], &ends[1], distances[1]),
                [false, true] => ends[0] = crossing(&ends[1], distances[1], &ends[0], distances[0]),
                [false, false] => return None,
            }
        }
        ends.iter().all(is_before_eye).then_some(ends)
    }

    /// Leaves `outline` with fewer than three corners if nothing remains. A filled polygon need not be cut at the
    /// viewport, because rasterisation stops there.
    pub fn polygon(&self, outline: &mut Outline, cuts_at_viewport: bool) {
        for (plane, is_side) in self.planes(cuts_at_viewport) {
            let distances: SmallVec<[f64; 8]> = outline.iter().map(|corner| plane.distance(corner)).collect();
            if distances.iter().all(|&distance| distance >= 0.0) {
                continue;
            }
            let mut kept = Outline::new();
            for (index, (corner, &here)) in outline.iter().zip(&distances).enumerate() {
                let next = &outline[(index + 1) % outline.len()];
                let there = distances[(index + 1) % outline.len()];
                match (here >= 0.0, there >= 0.0) {
                    (true, true) => kept.push(*corner),
                    // A cut along the window's edge is not outlined.
                    (true, false) => {
                        kept.extend([*corner, Corner { is_boundary: !is_side, ..crossing(corner, here, next, there) }])
                    }
                    (false, true) => {
                        kept.push(Corner { is_boundary: corner.is_boundary, ..crossing(next, there, corner, here) })
                    }
                    (false, false) => {}
                }
            }
            *outline = kept;
        }
        if !outline.iter().all(is_before_eye) {
            outline.clear();
        }
    }
}

fn is_before_eye(corner: &Corner) -> bool {
    corner.clip[3] > f64::from(f32::MIN_POSITIVE)
}

fn crossing(inside: &Corner, inside_distance: f64, outside: &Corner, outside_distance: f64) -> Corner {
    let share = inside_distance / (inside_distance - outside_distance);
    Corner {
        clip: std::array::from_fn(|n| inside.clip[n] + (outside.clip[n] - inside.clip[n]) * share),
        weights: std::array::from_fn(|n| inside.weights[n] + (outside.weights[n] - inside.weights[n]) * share),
        original: None,
        is_boundary: true,
    }
}
