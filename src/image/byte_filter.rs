//! The linear filter of a blit between images of four bytes a pixel, in 16-bit lanes.

use bytemuck::{cast_slice, cast_slice_mut};
use patina_simd::vectorize;

use super::float_filter::Taps;
use super::{OutOfMemory, try_filled};

/// A pixel is a `u64` of four lanes here.
pub struct ByteFilter {
    /// The two source pixels of each destination pixel, and the weight of the second out of 256.
    columns: Vec<[u32; 3]>,
    widened: Vec<u64>,
    /// Two source rows at the destination's width, times 256.
    stretched: [Vec<u64>; 2],
    /// Bits to set in each pixel.
    opacity: u32,
}

impl ByteFilter {
    pub fn new(source_width: usize, taps: &[Taps], is_opaque: bool) -> Result<ByteFilter, OutOfMemory> {
        let mut columns = try_filled([0; 3], taps.len())?;
        for (column, taps) in columns.iter_mut().zip(taps) {
            *column = [taps.first as u32, taps.second as u32, (taps.weight * 256.0 + 0.5) as u32];
        }
        Ok(ByteFilter {
            columns,
            widened: try_filled(0, source_width)?,
            stretched: [try_filled(0, taps.len())?, try_filled(0, taps.len())?],
            opacity: if is_opaque { 0xff << 24 } else { 0 },
        })
    }

    /// Stretches a source row into one of the two places.
    pub fn stretch(&mut self, row: &[u8], place: usize) {
        let lanes: &mut [u16] = cast_slice_mut(&mut self.widened);
        vectorize(
            #[inline(always)]
            || lanes.iter_mut().zip(row).for_each(|(lane, &byte)| *lane = byte.into()),
        );
        for (pixel, &[left, right, weight]) in self.stretched[place].iter_mut().zip(&self.columns) {
            // No lane exceeds 255 times 256, so none carries into the next.
            let [left, right] = [left, right].map(|column| self.widened[column as usize]);
            *pixel = left * u64::from(256 - weight) + right * u64::from(weight);
        }
    }

    /// Mixes the rows in two places. `weight` is that of the second.
    pub fn mix(&self, places: [usize; 2], weight: f32, to: &mut [u8]) {
        let [lower, upper]: [&[u16]; 2] = places.map(|place| cast_slice(&self.stretched[place]));
        let upper_weight = (weight * 65535.0 + 0.5) as u16;
        let opacity = self.opacity;
        vectorize(
            #[inline(always)]
            move || {
                let share = |value: u16, weight: u16| ((u32::from(value) * u32::from(weight)) >> 16) as u16;
                for (byte, (&lower, &upper)) in to.iter_mut().zip(lower.iter().zip(upper)) {
                    // The 129 is a half, and what the two shares lose to rounding down.
                    let sum = share(lower, !upper_weight).wrapping_add(share(upper, upper_weight));
                    *byte = (sum.wrapping_add(129) >> 8) as u8;
                }
                if opacity != 0 {
                    cast_slice_mut::<u8, u32>(to).iter_mut().for_each(|pixel| *pixel |= opacity);
                }
            },
        );
    }
}
