//! Conversions of single values, with the same result on every processor.

/// The colours of an integer format are integers, by their bits.
pub type Rgba = [f32; 4];

/// The largest depth, and the mask of its bits in a `Depth24` pixel.
pub const MAX_DEPTH24: u32 = 0x00ff_ffff;

/// Clamps to [0, 1]. NaN and -0 become 0.
#[inline(always)]
pub fn clamp_unit(value: f32) -> f32 {
    // Unlike `f32::clamp` and `f32::max`, each of these is one instruction, and neither lets a NaN or -0 through.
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
    // x86 has vector instructions for signed integers alone.
    value as i32 as f32 / max as f32
}

/// As `to_unorm`, for any `max`.
#[inline(always)]
pub fn to_wide_unorm(value: f64, max: u32) -> u32 {
    let positive = if value > 0.0 { value } else { 0.0 };
    let clamped = if positive < 1.0 { positive } else { 1.0 };
    // The same trick, with 2^52.
    (clamped * f64::from(max) + 4_503_599_627_370_496.0).to_bits() as u32
}

#[inline(always)]
pub fn to_depth(value: f64) -> u32 {
    to_wide_unorm(value, MAX_DEPTH24)
}

#[inline(always)]
pub fn from_depth(pixel: u32) -> f64 {
    f64::from((pixel & MAX_DEPTH24) as i32) / f64::from(MAX_DEPTH24)
}

/// Gives every NaN the same bits, which arithmetic does not.
#[inline(always)]
pub fn canonical(value: f32) -> f32 {
    if value.is_nan() { f32::NAN } else { value }
}
