//! The accumulation buffer's arithmetic (2.1 §4.2.4). The buffer is a single-sampled `RGBA_FLOAT` image.

use bytemuck::{cast_slice, cast_slice_mut};

use super::codec::{CHUNK, stored};
use super::{Area, Format, Image, OutOfMemory, PlaneRef, Rgba};

/// Makes each value of the buffer `value * keep + add`, plus a multiple of a colour buffer's.
pub struct Accumulation<'a> {
    pub keep: f32,
    pub add: Rgba,
    pub colors: Option<(PlaneRef<'a>, f32)>,
}

pub fn accumulate(buffer: &Image, area: Area, operation: &Accumulation) -> Result<(), OutOfMemory> {
    let plane = PlaneRef::whole(buffer, Format::RGBA_FLOAT);
    let mut area = area.intersect(plane.bounds());
    let mut colors = None;
    if let Some((source, weight)) = &operation.colors {
        area = area.intersect(source.bounds());
        colors = Some((source.snapshot(area)?, source.format.without_srgb(), *weight));
    }
    if area.is_empty() {
        return Ok(());
    }
    let Accumulation { keep, add, .. } = *operation;
    let mut writer = buffer.write();
    for (row, y) in area.rows().enumerate() {
        let values: &mut [Rgba] = cast_slice_mut(plane.span_mut(&mut writer, area.columns(), y, 0));
        for value in values.iter_mut() {
            // Multiplying by zero would keep a NaN.
            *value = if keep == 0.0 { add } else { std::array::from_fn(|c| value[c] * keep + add[c]) };
        }
        let Some((image, format, weight)) = &colors else { continue };
        for (chunk, values) in values.chunks_mut(CHUNK).enumerate() {
            let colors = &mut [[0.0; 4]; CHUNK][..values.len()];
            stored::decode_colors(*format, image.read().row(row, 0), chunk * CHUNK, colors);
            values.as_flattened_mut().iter_mut().zip(colors.as_flattened()).for_each(|(value, c)| *value += c * weight);
        }
    }
    Ok(())
}

/// Writes a multiple of the buffer to the masked channels of every sample of a fixed-point plane.
pub fn return_accumulated(buffer: &Image, area: Area, scale: f32, mask: [bool; 4], to: &PlaneRef) {
    let plane = PlaneRef::whole(buffer, Format::RGBA_FLOAT);
    let area = area.intersect(plane.bounds()).intersect(to.bounds());
    if area.is_empty() {
        return;
    }
    let reader = buffer.read();
    let mut writer = to.image.write();
    for (slice, y) in to.slices().flat_map(|slice| area.rows().map(move |y| (slice, y))) {
        let values: &[Rgba] = cast_slice(plane.span(&reader, area.columns(), y, 0));
        let row = to.span_mut(&mut writer, area.columns(), y, slice);
        for (chunk, values) in values.chunks(CHUNK).enumerate() {
            let colors = &mut [[0.0; 4]; CHUNK][..values.len()];
            if mask == [true; 4] {
                colors
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(values.as_flattened())
                    .for_each(|(c, value)| *c = value * scale);
            } else {
                stored::decode_colors(to.format.without_srgb(), row, chunk * CHUNK, colors);
                for (color, value) in colors.iter_mut().zip(values) {
                    *color = std::array::from_fn(|c| if mask[c] { value[c] * scale } else { color[c] });
                }
            }
            stored::encode_colors(to.format.without_srgb(), colors, row, chunk * CHUNK);
        }
    }
}
