//! How one primitive's values vary over the window.

use bytemuck::{Pod, Zeroable};
use patina_simd::{F32x8, I32x8, Isa};

use crate::SAMPLES;
use crate::blocks::{lane_x, lane_y};
use crate::primitive::SUBPIXELS;

/// In subpixels from the pixel's centre.
pub const SAMPLE_OFFSETS: [[i32; 2]; SAMPLES] = [[-32, -96], [96, -32], [-96, 32], [32, 96]];

/// From the pixel's lower left corner, in pixels.
pub fn sample_position(sample: usize) -> [f32; 2] {
    SAMPLE_OFFSETS[sample].map(|offset| offset as f32 / SUBPIXELS as f32 + 0.5)
}

/// Values are given at `origin` and by their change per pixel, so a pixel's value does not depend on its tile.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(128))]
pub struct Face {
    /// The first vertex, in pixels from the centre of pixel (0, 0).
    pub origin: [f32; 2],
    pub is_back: u32,
    pub inverse_w: f32,
    /// The slopes of the second and third vertex's weight over w. Both are zero at the origin.
    pub weights: [[f32; 2]; 2],
    pub inverse_w_slope: [f32; 2],
    pub depth: DepthPlane,
    /// Where the three vertices' records start.
    pub vertices: [u32; 4],
    /// The same, moved so that the usual words of the colours find the side and vertex that count.
    pub colors: [u32; 4],
    pub line: LineDetail,
    pub point_size: f32,
    pub point_fade: f32,
    pub rectangle: u32,
}

impl Face {
    /// From the origin to each pixel of a block. The differences are exact.
    #[inline(always)]
    pub fn offsets<S: Isa>(&self, [x, y]: [i32; 2]) -> [F32x8<S>; 2] {
        [(lane_x() + x).to_f32() - self.origin[0], (lane_y() + y).to_f32() - self.origin[1]]
    }

    /// The same for a block at (0, 0). Adding a block's corner gives its offsets.
    #[inline(always)]
    pub fn lane_offsets<S: Isa>(&self) -> [F32x8<S>; 2] {
        self.offsets([0, 0])
    }

    #[inline(always)]
    pub fn inverse_w_at<S: Isa>(&self, [dx, dy]: [F32x8<S>; 2]) -> F32x8<S> {
        dx * self.inverse_w_slope[0] + dy * self.inverse_w_slope[1] + self.inverse_w
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct LineDetail {
    /// A unit vector.
    pub direction: [f32; 2],
    pub length: f32,
    pub width: f32,
    /// The stipple counter at the origin.
    pub counter: f32,
}

/// Depth as an integer and a float on top of it, which keeps all 24 bits where the slope is gentle.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct DepthPlane {
    slope: [f32; 2],
    base: i32,
    rest: f32,
    /// Relative to `base`.
    limits: [f32; 2],
}

impl DepthPlane {
    /// The plane whose pixel centres have the depths that this one has at a sample.
    #[inline(always)]
    pub fn at_sample(&self, sample: usize) -> DepthPlane {
        let [x, y] = SAMPLE_OFFSETS[sample % SAMPLES].map(|subpixels| subpixels as f32 / SUBPIXELS as f32);
        DepthPlane { rest: self.rest + (x * self.slope[0] + y * self.slope[1]), ..*self }
    }

    /// The part that a row has in common.
    #[inline(always)]
    pub fn row<S: Isa>(&self, dy: F32x8<S>) -> F32x8<S> {
        dy * self.slope[1] + self.rest
    }

    #[inline(always)]
    pub fn at<S: Isa>(&self, dx: F32x8<S>, row: F32x8<S>) -> I32x8<S> {
        self.above_base(dx, row).round() + self.base
    }

    #[inline(always)]
    pub fn unrounded<S: Isa>(&self, [dx, dy]: [F32x8<S>; 2]) -> F32x8<S> {
        self.above_base(dx, self.row(dy)) + self.base as f32
    }

    #[inline(always)]
    fn above_base<S: Isa>(&self, dx: F32x8<S>, row: F32x8<S>) -> F32x8<S> {
        (dx * self.slope[0] + row).clamp(self.limits[0], self.limits[1])
    }
}
