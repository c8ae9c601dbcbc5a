//! Makes a mipmap level from the one before it.

use bytemuck::{cast_slice, cast_slice_mut};
use patina_simd::vectorize;

use super::codec::stored;
use super::number::{mix, mix_rows};
use super::surface::average_bgra8;
use super::{Format, Image, Layout, OutOfMemory, try_filled};

/// The two source texels around a texel's centre, and the weight of the second. For an even size that is a box filter.
/// Border texels come from border texels.
fn taps(index: usize, source: usize, destination: usize, border: usize) -> (usize, usize, f32) {
    if index < border {
        return (0, 0, 0.0);
    }
    if index >= destination - border {
        return (source - 1, source - 1, 0.0);
    }
    let (source, destination) = (source - 2 * border, destination - 2 * border);
    let (numerator, denominator) = ((2 * (index - border) + 1) * source - destination, 2 * destination);
    let first = numerator / denominator;
    (border + first, border + (first + 1).min(source - 1), (numerator % denominator) as f32 / denominator as f32)
}

/// Filters `source` into the smaller `destination`. Neither is empty; `border` is their border along each axis.
pub fn reduce(source: &Image, destination: &Image, format: Format, border: [usize; 3]) -> Result<(), OutOfMemory> {
    let halves = |from: usize, to: usize| from == 2 * to || from == 1;
    if format.layout() == Layout::Bgra8
        && !format.srgb
        && border == [0; 3]
        && source.layers() == 1
        && halves(source.width(), destination.width())
        && halves(source.height(), destination.height())
    {
        halve_bgra8(source, destination);
        return Ok(());
    }
    reduce_general(source, destination, format, border)
}

fn halve_bgra8(source: &Image, destination: &Image) {
    let (reader, mut writer) = (source.read(), destination.write());
    for y in 0..destination.height() {
        let [lower, upper] = [2 * y, (2 * y + 1).min(source.height() - 1)].map(|y| cast_slice(reader.row(y, 0)));
        let row: &mut [u32] = cast_slice_mut(writer.row_mut(y, 0));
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

pub(super) fn reduce_general(
    source: &Image,
    destination: &Image,
    format: Format,
    border: [usize; 3],
) -> Result<(), OutOfMemory> {
    let width = source.width();
    let mut scratch = try_filled([0.0; 4], 3 * width + destination.width())?;
    let (near, scratch) = scratch.split_at_mut(width);
    let (far, scratch) = scratch.split_at_mut(width);
    let (above, result) = scratch.split_at_mut(width);
    let mut columns = try_filled((0, 0, 0.0), destination.width())?;
    columns.iter_mut().enumerate().for_each(|(x, column)| *column = taps(x, width, destination.width(), border[0]));
    let (reader, mut writer) = (source.read(), destination.write());
    for z in 0..destination.layers() {
        let (front, back, back_weight) = taps(z, source.layers(), destination.layers(), border[2]);
        for y in 0..destination.height() {
            let (lower, upper, upper_weight) = taps(y, source.height(), destination.height(), border[1]);
            let mut filter_rows = |layer, colors: &mut [_]| {
                stored::decode_linear(format, reader.row(lower, layer), 0, colors);
                stored::decode_linear(format, reader.row(upper, layer), 0, above);
                mix_rows(colors, above, upper_weight);
            };
            filter_rows(front, near);
            if back != front {
                filter_rows(back, far);
                mix_rows(near, far, back_weight);
            }
            for (color, &(left, right, weight)) in result.iter_mut().zip(&columns) {
                *color = mix(near[left], near[right], weight);
            }
            stored::encode_linear(format, result, writer.row_mut(y, z), 0);
        }
    }
    Ok(())
}
