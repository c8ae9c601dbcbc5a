//! GLSL's `centroid`: interpolation at a point that is inside both the pixel and the primitive.

use patina_shader::{Bound, Machine};
use patina_simd::{F32x8, I32x8, Isa};

use super::interpolate::{self, Weights};
use super::{Batch, Drawing, SAMPLE_OFFSETS};
use crate::primitive::SUBPIXELS;

/// Loads the stage's centroid inputs again, at the mean of each pixel's covered samples. That is the centre when all
/// or none are covered. It overwrites `weights`.
#[inline(always)]
pub(super) fn reload<S: Isa>(
    drawing: &Drawing,
    batch: &Batch,
    stage: &Bound,
    weights: &mut Weights,
    machine: &mut Machine,
) {
    for block in batch.all() {
        let mut sums = [I32x8::<S>::splat(0); 2];
        // In subpixels, so that the mean comes in pixels.
        let mut count = I32x8::splat(0);
        for (sample, [x, y]) in SAMPLE_OFFSETS.into_iter().enumerate() {
            let covered = I32x8::from_sign_bits(batch.shape_samples(block)[sample].into());
            sums = [sums[0] + (covered & x), sums[1] + (covered & y)];
            count = count + (covered & SUBPIXELS);
        }
        let face = batch.face(block);
        let divisor = count.to_f32().max(F32x8::splat(1.0));
        let [x, y] = face.offsets::<S>(batch.corner(block));
        let dx = x + sums[0].to_f32() / divisor;
        let dy = y + sums[1].to_f32() / divisor;
        let w = face.inverse_w_at([dx, dy]).recip();
        for (weight, slopes) in weights.iter_mut().zip(face.weights) {
            weight.set(block, (dx * slopes[0] + dy * slopes[1]) * w);
        }
    }
    for (index, signal) in stage.inputs().iter().enumerate() {
        if stage.centroids().contains(signal) {
            interpolate::varying::<S>(
                drawing,
                batch,
                weights,
                (signal.port, signal.component),
                machine.input_mut(index),
            );
        }
    }
}
