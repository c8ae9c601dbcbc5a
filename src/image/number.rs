//! Conversions of single values, with the same result on every processor.

use once_cell::sync::Lazy;

pub type Rgba = [f32; 4];

/// The largest depth, and the mask of its bits in a `DepthStencil` pixel.
pub const DEPTH_MAX: u32 = 0x00ff_ffff;

/// Clamps to [0, 1]. NaN becomes 0.
#[inline(always)]
pub fn clamp_unit(value: f32) -> f32 {
    let positive = if value > 0.0 { value } else { 0.0 };
    if positive < 1.0 { positive } else { 1.0 }
}

/// The nearest integer to the clamped value times `max`, which is below 2^23.
#[inline(always)]
pub fn to_unorm(value: f32, max: u32) -> u32 {
    // Adding 2^23 leaves the rounded integer in the mantissa, and unlike a cast it vectorises.
    (clamp_unit(value) * max as f32 + 8_388_608.0).to_bits() & 0x007f_ffff
}

#[inline(always)]
pub fn from_unorm(value: u32, max: u32) -> f32 {
    value as i32 as f32 / max as f32
}

#[inline]
pub fn to_depth(value: f64) -> u32 {
    (value.clamp(0.0, 1.0) * f64::from(DEPTH_MAX) + 0.5) as u32
}

#[inline]
pub fn from_depth(pixel: u32) -> f64 {
    f64::from(pixel & DEPTH_MAX) / f64::from(DEPTH_MAX)
}

/// Gives every NaN the same bits, which arithmetic does not.
#[inline(always)]
pub fn canonical(value: f32) -> f32 {
    if value.is_nan() { f32::NAN } else { value }
}

#[inline(always)]
pub fn mix(from: Rgba, to: Rgba, weight: f32) -> Rgba {
    if weight == 0.0 { from } else { std::array::from_fn(|c| from[c] * (1.0 - weight) + to[c] * weight) }
}

fn decode_srgb(encoded: f32) -> f32 {
    if encoded <= 0.04045 { encoded / 12.92 } else { libm::powf((encoded + 0.055) / 1.055, 2.4) }
}

/// The linear value of the nearest 8-bit sRGB code.
pub fn srgb_to_linear(encoded: f32) -> f32 {
    static LINEAR: Lazy<[f32; 256]> = Lazy::new(|| std::array::from_fn(|code| decode_srgb(code as f32 / 255.0)));
    LINEAR[to_unorm(encoded, 255) as usize]
}

/// The nearest 8-bit sRGB code, over 255.
pub fn linear_to_srgb(linear: f32) -> f32 {
    static STEPS: Lazy<[f32; 255]> = Lazy::new(|| std::array::from_fn(|code| decode_srgb((code as f32 + 0.5) / 255.0)));
    STEPS.partition_point(|&step| step <= linear) as f32 / 255.0
}

/// Applies `curve` to all but alpha.
pub fn map_rgb(colors: &mut [Rgba], curve: fn(f32) -> f32) {
    for [r, g, b, _] in colors {
        [*r, *g, *b] = [*r, *g, *b].map(curve);
    }
}
