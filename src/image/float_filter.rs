//! The linear filter of blits and mipmaps, for any format, along one axis at a time.
//!
//! A weight of zero takes the first value as it is, so that an infinite neighbour does not make it NaN.

use patina_simd::vectorize;

use super::Rgba;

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

/// The two neighbouring pixels, rows or layers that one of the result lies between.
#[derive(Clone, Copy, Default)]
pub struct Taps {
    pub first: usize,
    pub second: usize,
    /// That of the second.
    pub weight: f32,
}

impl Taps {
    pub fn only(index: usize) -> Taps {
        Taps { first: index, second: index, weight: 0.0 }
    }
}

/// Sets each colour from its taps in `row`.
pub fn mix_columns(colors: &mut [Rgba], row: &[Rgba], columns: &[Taps]) {
    for (color, taps) in colors.iter_mut().zip(columns) {
        *color = mix(row[taps.first], row[taps.second], taps.weight);
    }
}
