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

/// As `to_unorm`, for any `max`.
#[inline(always)]
pub fn to_wide_unorm(value: f64, max: u32) -> u32 {
    let positive = if value > 0.0 { value } else { 0.0 };
    let clamped = if positive < 1.0 { positive } else { 1.0 };
    (clamped * f64::from(max) + 4_503_599_627_370_496.0).to_bits() as u32
}

#[inline(always)]
pub fn to_depth(value: f64) -> u32 {
    to_wide_unorm(value, DEPTH_MAX)
}

#[inline(always)]
pub fn from_depth(pixel: u32) -> f64 {
    f64::from((pixel & DEPTH_MAX) as i32) / f64::from(DEPTH_MAX)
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

/// Mixes each colour with the one beside it in `to`.
pub fn mix_rows(colors: &mut [Rgba], to: &[Rgba], weight: f32) {
    if weight != 0.0 {
        let pairs = colors.as_flattened_mut().iter_mut().zip(to.as_flattened());
        pairs.for_each(|(from, to)| *from = *from * (1.0 - weight) + to * weight);
    }
}

fn decode_srgb(encoded: f32) -> f32 {
    if encoded <= 0.04045 { encoded / 12.92 } else { libm::powf((encoded + 0.055) / 1.055, 2.4) }
}

/// The linear value of the nearest 8-bit sRGB code.
#[inline]
pub fn srgb_to_linear(encoded: f32) -> f32 {
    static LINEAR: Lazy<[f32; 256]> = Lazy::new(|| std::array::from_fn(|code| decode_srgb(code as f32 / 255.0)));
    LINEAR[to_unorm(encoded, 255) as usize]
}

/// Finds the sRGB code of a linear value with one look-up and one comparison.
struct SrgbEncoder {
    /// The least linear value of the code after each.
    steps: [f32; 256],
    /// The code at the start of each of 4096 equal intervals. None holds more than one step.
    codes: [u8; 4097],
}

/// The nearest 8-bit sRGB code, over 255.
#[inline]
pub fn linear_to_srgb(linear: f32) -> f32 {
    static ENCODER: Lazy<SrgbEncoder> = Lazy::new(|| {
        let steps: [f32; 256] = std::array::from_fn(|code| decode_srgb((code as f32 + 0.5) / 255.0));
        let codes = std::array::from_fn(|start| steps.partition_point(|&step| step <= start as f32 / 4096.0) as u8);
        SrgbEncoder { steps, codes }
    });
    let (SrgbEncoder { steps, codes }, linear) = (&*ENCODER, clamp_unit(linear));
    let code = codes[(linear * 4096.0) as i32 as usize];
    from_unorm(u32::from(code) + u32::from(steps[usize::from(code)] <= linear), 255)
}

/// Applies `curve` to all but alpha.
#[inline]
pub fn map_rgb(colors: &mut [Rgba], curve: impl Fn(f32) -> f32) {
    colors.iter_mut().flat_map(|color| &mut color[..3]).for_each(|value| *value = curve(*value));
}
