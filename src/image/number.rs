//! Conversions of single values, with the same result on every processor.

use patina_simd::vectorize;

/// The colours of an integer format are integers, by their bits.
pub type Rgba = [f32; 4];

/// The largest depth, and the mask of its bits in a `Depth24` pixel.
pub const MAX_DEPTH: u32 = 0x00ff_ffff;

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

/// As `to_unorm`, for any `max`.
#[inline(always)]
pub fn to_wide_unorm(value: f64, max: u32) -> u32 {
    let positive = if value > 0.0 { value } else { 0.0 };
    let clamped = if positive < 1.0 { positive } else { 1.0 };
    (clamped * f64::from(max) + 4_503_599_627_370_496.0).to_bits() as u32
}

#[inline(always)]
pub fn to_depth(value: f64) -> u32 {
    to_wide_unorm(value, MAX_DEPTH)
}

#[inline(always)]
pub fn from_depth(pixel: u32) -> f64 {
    f64::from((pixel & MAX_DEPTH) as i32) / f64::from(MAX_DEPTH)
}

/// Gives every NaN the same bits, which arithmetic does not.
#[inline(always)]
pub fn canonical(value: f32) -> f32 {
    if value.is_nan() { f32::NAN } else { value }
}

#[inline(always)]
fn mix(from: Rgba, to: Rgba, weight: f32) -> Rgba {
    if weight == 0.0 { from } else { std::array::from_fn(|c| from[c] * (1.0 - weight) + to[c] * weight) }
}

/// Sets each colour between those beside it in `from` and `to`.
pub fn mix_rows(colors: &mut [Rgba], from: &[Rgba], to: &[Rgba], weight: f32) {
    if weight == 0.0 {
        return colors.copy_from_slice(from);
    }
    let ends = from.as_flattened().iter().zip(to.as_flattened());
    let values = colors.as_flattened_mut().iter_mut().zip(ends);
    vectorize(
        #[inline(always)]
        move || values.for_each(|(value, (from, to))| *value = from * (1.0 - weight) + to * weight),
    );
}

/// Two neighbouring pixels of a row, and the weight of the second.
pub type Taps = (usize, usize, f32);

/// Sets each colour from its taps in `row`.
pub fn mix_columns(colors: &mut [Rgba], row: &[Rgba], columns: &[Taps]) {
    for (color, &(left, right, weight)) in colors.iter_mut().zip(columns) {
        *color = mix(row[left], row[right], weight);
    }
}
