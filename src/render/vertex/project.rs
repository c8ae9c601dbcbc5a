//! From clip coordinates to the window (2.1 §2.11.1), noting which planes a vertex is outside.

use patina_simd::{F32x8, I32x8, Isa, Lanes};

use super::vector::{self, Vector};
use super::{Batch, ClipInputs, Matrices, Registers, Stage};
use crate::Bits;
use crate::plan::WINDOW;
use crate::primitive::{MAX_DEPTH, Position, SUBPIXELS};
use crate::record::States;

/// Triangles may reach this many pixels past the target without being clipped. Edges then still fit 32 bits.
const GUARD_BAND: f32 = 4096.0;

/// Bits that say where a vertex is.
pub struct Outcode;

impl Outcode {
    /// Outside the left, right, bottom and top planes.
    pub const SIDES: u32 = 0xf;
    /// Outside the near and far planes.
    pub const DEPTH: u32 = 0x30;
    /// Beyond the guard band or behind the eye, so that it has no window position.
    pub const UNPROJECTED: u32 = 0x40;
    /// It has a coordinate that is not finite.
    pub const INVALID: u32 = 0x80;
    pub const FIRST_USER_PLANE: u32 = 8;
    /// A primitive whose vertices share one of these bits is invisible.
    pub const PLANES: u32 = !(Self::UNPROJECTED | Self::INVALID);
}

/// The viewport transformation.
pub struct Projection {
    scale: [f32; 3],
    offset: [f32; 3],
    /// The least and greatest window x and y that a vertex may have.
    pub guard: [[f32; 2]; 2],
    pub clips_sides: bool,
    pub clips_depth: bool,
    /// The near plane is where z is this times -w.
    pub near_factor: f32,
    /// If not, a record starts with the floats x, y, z and w, for feedback.
    snaps: bool,
}

impl Projection {
    pub fn new(States { raster, target, .. }: States, snaps: bool) -> Projection {
        let viewport = raster.viewport;
        let [near, far] = raster.depth_range;
        let [half_width, half_height] = [viewport.width as f32 / 2.0, viewport.height as f32 / 2.0];
        let [depth_scale, depth_offset] =
            if raster.depth_from_zero { [far - near, near] } else { [(far - near) / 2.0, (far + near) / 2.0] };
        let band = if snaps { GUARD_BAND } else { 1e12 };
        Projection {
            scale: [half_width, if raster.origin_upper_left { -half_height } else { half_height }, depth_scale],
            offset: [viewport.x as f32 + half_width, viewport.y as f32 + half_height, depth_offset],
            guard: [[-band; 2], [target.width as f32 + band, target.height as f32 + band]],
            clips_sides: true,
            clips_depth: !raster.depth_clamp,
            near_factor: if raster.depth_from_zero { 0.0 } else { 1.0 },
            snaps,
        }
    }

    /// The plane in clip coordinates that keeps window x or y at or above the guard band's low side, or below its high.
    pub fn guard_plane(&self, axis: usize, side: usize) -> [f64; 4] {
        let sign = if side == 0 { 1.0 } else { -1.0 };
        let mut plane = [0.0, 0.0, 0.0, sign * (f64::from(self.offset[axis]) - f64::from(self.guard[side][axis]))];
        plane[axis] = sign * f64::from(self.scale[axis]);
        plane
    }

    /// The start of the record for a vertex that clipping made.
    pub fn place(&self, clip: [f64; 4]) -> [u32; Position::WORDS] {
        let window = |axis: usize| clip[axis] / clip[3] * f64::from(self.scale[axis]) + f64::from(self.offset[axis]);
        let [x, y] = [0, 1].map(|axis| window(axis).clamp(self.guard[0][axis].into(), self.guard[1][axis].into()));
        if !self.snaps {
            return [x, y, window(2), clip[3]].map(|value| (value as f32).to_bits());
        }
        let xy = [x, y].map(|at| libm::rint(at * f64::from(SUBPIXELS)) as i32 - SUBPIXELS / 2);
        bytemuck::cast(Position { xy, z: window(2) as f32 * MAX_DEPTH as f32, inverse_w: (1.0 / clip[3]) as f32 })
    }

    /// Window x and y, in any one unit.
    pub fn position_of(&self, record: &[u32]) -> [f64; 2] {
        [0, 1].map(|axis| if self.snaps { f64::from(record[axis] as i32) } else { f32::from_bits(record[axis]).into() })
    }
}

#[inline(always)]
fn view_outcodes<S: Isa>(clip: Vector<S, 4>, near_factor: f32) -> I32x8<S> {
    let mut codes = I32x8::splat(0);
    for axis in 0..3 {
        let least = if axis == 2 { clip[3] * -near_factor } else { -clip[3] };
        codes = codes | (clip[axis].less(least) & (1 << (2 * axis))) | (clip[3].less(clip[axis]) & (2 << (2 * axis)));
    }
    codes
}

#[inline(always)]
pub(super) fn project<S: Isa>(
    stage: &Stage,
    batch: Batch,
    inputs: &ClipInputs,
    registers: &mut Registers,
    outcodes: &mut Lanes,
) {
    let projection = stage.projection;
    let zero = F32x8::<S>::splat(0.0);
    let sides = if projection.clips_sides { Outcode::SIDES } else { 0 };
    let planes = (sides | if projection.clips_depth { Outcode::DEPTH } else { 0 }) as i32;
    for block in 0..batch.blocks {
        let clip = vector::load::<S, 4>(&inputs.position, block);
        let inverse_w = clip[3].recip();
        let mut window = clip;
        for axis in 0..3 {
            window[axis] = clip[axis] * inverse_w * projection.scale[axis] + projection.offset[axis];
        }
        let mut is_projected = zero.less(clip[3]);
        for axis in 0..2 {
            let low = F32x8::splat(projection.guard[0][axis]);
            let high = F32x8::splat(projection.guard[1][axis]);
            is_projected = is_projected & low.less_or_equal(window[axis]) & window[axis].less_or_equal(high);
        }
        let is_finite = ((clip[0] + clip[1] + clip[2] + clip[3]) * 0.0).equal(zero);
        let unprojected = I32x8::splat(Outcode::UNPROJECTED as i32).and_not(is_projected);
        let invalid = I32x8::splat(Outcode::INVALID as i32).and_not(is_finite);
        outcodes.set_bits(block, (view_outcodes(clip, projection.near_factor) & planes) | unprojected | invalid);
        if projection.snaps {
            for axis in 0..2 {
                window[axis] = F32x8::from_bits((window[axis] * SUBPIXELS as f32).round() - SUBPIXELS / 2);
            }
            [window[2], window[3]] = [window[2] * MAX_DEPTH as f32, inverse_w];
        }
        vector::store(&mut registers.outputs[WINDOW], block, window);
    }
    for (index, &plane) in stage.states.vertex.clip_planes.iter().enumerate() {
        for block in 0..batch.blocks {
            let is_outside = vector::dot(vector::splat(plane), vector::load(&inputs.vertex, block)).less(zero);
            let bit = 1 << (Outcode::FIRST_USER_PLANE as usize + index);
            outcodes.set_bits(block, outcodes.get_bits(block) | (is_outside & bit));
        }
    }
    for plane in Bits(stage.states.vertex.clip_distances.into()) {
        for block in 0..batch.blocks {
            let is_outside = inputs.distances[plane].get::<S>(block).less(zero);
            let bit = 1 << (Outcode::FIRST_USER_PLANE as usize + plane);
            outcodes.set_bits(block, outcodes.get_bits(block) | (is_outside & bit));
        }
    }
}

/// Whether all of a box in object coordinates lies beyond one side of the view, or behind the eye.
pub fn is_outside_view([least, greatest]: [[f32; 3]; 2], matrices: &Matrices) -> bool {
    let m = &matrices.to_clip;
    let row = |n: usize| [m[n], m[4 + n], m[8 + n], m[12 + n]];
    let is_beyond = |axis: usize, sign: f32| {
        let plane: [f32; 4] = std::array::from_fn(|n| row(3)[n] + sign * row(axis)[n]);
        let terms: [f32; 3] = std::array::from_fn(|n| (plane[n] * least[n]).max(plane[n] * greatest[n]));
        // The margin covers rounding, here and in the vertices.
        let margin = 1e-4 * (terms[0].abs() + terms[1].abs() + terms[2].abs() + plane[3].abs());
        terms[0] + terms[1] + terms[2] + plane[3] < -margin
    };
    [(0, 1.0), (0, -1.0), (1, 1.0), (1, -1.0), (2, 0.0)].into_iter().any(|(axis, sign)| is_beyond(axis, sign))
}
