//! Makes a mipmap level from the one before it.
//!
//! sRGB levels are averaged in linear light. Plain bytes that halve exactly have a path of their own.

use bytemuck::{cast_slice, cast_slice_mut};
use patina_simd::vectorize;

use super::codec::stored;
use super::float_filter::{Taps, mix_columns, mix_rows};
use super::{Format, Image, Layout, OutOfMemory, try_filled};

/// The two source texels around a texel's centre, and the weight of the second. For an even size that is a box filter.
/// Border texels come from border texels.
fn taps(index: usize, source: usize, destination: usize, border: usize) -> Taps {
    if index < border {
        return Taps::only(0);
    }
    if index >= destination - border {
        return Taps::only(source - 1);
    }
    let source = source - 2 * border;
    let destination = destination - 2 * border;
    // The centre lies at (index + ½) × source / destination - ½, which is kept as an exact fraction.
    let numerator = (2 * (index - border) + 1) * source - destination;
    let denominator = 2 * destination;
    let first = numerator / denominator;
    let second = (first + 1).min(source - 1);
    let weight = (numerator % denominator) as f32 / denominator as f32;
    Taps { first: border + first, second: border + second, weight }
}

/// Filters `source` into the smaller `destination`. Neither is empty; `border` is their border along each axis. An axis
/// that keeps its size, as the layers of an array do, is not filtered.
pub fn reduce(source: &Image, destination: &Image, format: Format, border: [usize; 3]) -> Result<(), OutOfMemory> {
    let halves = |from: usize, to: usize| from == 2 * to || from == 1;
    if format.layout == Layout::BGRA8
        && !format.srgb
        && border == [0; 3]
        && source.layers() == destination.layers()
        && halves(source.width(), destination.width())
        && halves(source.height(), destination.height())
    {
        halve_bgra8(source, destination);
        return Ok(());
    }
    reduce_general(source, destination, format, border)
}

fn halve_bgra8(source: &Image, destination: &Image) {
    let reader = source.read();
    let mut writer = destination.write();
    for (layer, y) in (0..destination.layers()).flat_map(|layer| (0..destination.height()).map(move |y| (layer, y))) {
        let [lower, upper] = [2 * y, (2 * y + 1).min(source.height() - 1)].map(|y| cast_slice(reader.row(y, layer)));
        let row: &mut [u32] = cast_slice_mut(writer.row_mut(y, layer));
        // A source one texel wide has no pair for the loop below.
        if let (&[a], &[b]) = (lower, upper) {
            row[0] = average_bgra8([a, a, b, b]);
        }
        vectorize(
            #[inline(always)]
            || {
                for (texel, (&[a, b], &[c, d])) in
                    row.iter_mut().zip(lower.as_chunks().0.iter().zip(upper.as_chunks().0))
                {
                    *texel = average_bgra8([a, b, c, d]);
                }
            },
        );
    }
}

/// Rounds to nearest, two channels at a time.
#[inline(always)]
fn average_bgra8([a, b, c, d]: [u32; 4]) -> u32 {
    const EVEN: u32 = 0x00ff_00ff;
    let half = |shift: u32| {
        let pair = |pixel: u32| pixel >> shift & EVEN;
        pair(a).wrapping_add(pair(b)).wrapping_add(pair(c)).wrapping_add(pair(d)).wrapping_add(0x0002_0002) >> 2 & EVEN
    };
    half(0) | half(8) << 8
}

pub(super) fn reduce_general(
    source: &Image,
    destination: &Image,
    format: Format,
    border: [usize; 3],
) -> Result<(), OutOfMemory> {
    let width = source.width();
    let mut scratch = try_filled([0.0; 4], 5 * width + destination.width())?;
    let (rows, result) = scratch.split_at_mut(5 * width);
    let mut rows = rows.chunks_mut(width);
    let [below, above, near, far, between] = std::array::from_fn(|_| rows.next().unwrap_or_default());
    let mut columns = try_filled(Taps::default(), destination.width())?;
    columns.iter_mut().enumerate().for_each(|(x, column)| *column = taps(x, width, destination.width(), border[0]));
    let reader = source.read();
    let mut writer = destination.write();
    for z in 0..destination.layers() {
        let Taps { first: front, second: back, weight: back_weight } =
            taps(z, source.layers(), destination.layers(), border[2]);
        for y in 0..destination.height() {
            let Taps { first: lower, second: upper, weight: upper_weight } =
                taps(y, source.height(), destination.height(), border[1]);
            let mut filter_rows = |layer, colors: &mut [_]| {
                stored::decode_colors(format, reader.row(lower, layer), 0, below);
                stored::decode_colors(format, reader.row(upper, layer), 0, above);
                mix_rows(colors, below, above, upper_weight);
            };
            if back_weight == 0.0 {
                filter_rows(front, between);
            } else {
                filter_rows(front, near);
                filter_rows(back, far);
                mix_rows(between, near, far, back_weight);
            }
            mix_columns(result, between, &columns);
            stored::encode_colors(format, result, writer.row_mut(y, z), 0);
        }
    }
    Ok(())
}
