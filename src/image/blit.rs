//! Scaled copies between planes, with no fragment operations: glBlitFramebuffer, and stencil rectangles.
//!
//! A destination pixel changes only if its centre is in the rectangle and its source pixel exists (3.3 §4.3.2). In this
//! file `area` is those pixels, and `known` the source pixels that they may read.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};

use super::byte_filter::ByteFilter;
use super::codec::stored;
use super::encoding::{Encoding, ReadBack};
use super::float_filter::{Taps, mix_columns, mix_rows};
use super::row::RowConverter;
use super::{Area, Group, Layout, OutOfMemory, Parts, PlaneRef, Rgba, try_filled};

/// Along one axis, the source interval that maps to a destination interval. Either may run backwards.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub from: [f64; 2],
    pub to: [f64; 2],
}

impl Stretch {
    /// Where the centre of a destination pixel falls in the source.
    fn position(&self, pixel: i64) -> f64 {
        let [from, from_end] = self.from;
        let [to, to_end] = self.to;
        from + (pixel as f64 + 0.5 - to) * (from_end - from) / (to_end - to)
    }

    /// A centre on the boundary of two source pixels takes the one that lands to its right, or above it.
    fn nearest(&self, pixel: i64) -> i64 {
        let mirrors = (self.from[0] < self.from[1]) != (self.to[0] < self.to[1]);
        let position = self.position(pixel);
        (if mirrors { libm::ceil(position) - 1.0 } else { libm::floor(position) }) as i64
    }

    pub fn is_unscaled(&self) -> bool {
        (self.from[1] - self.from[0]).abs() == (self.to[1] - self.to[0]).abs()
    }

    /// Whether it neither scales nor mirrors.
    fn is_shift(&self) -> bool {
        self.from[1] - self.from[0] == self.to[1] - self.to[0]
    }

    /// The pixels among `clip` that the destination interval covers, and whose source is within `length`.
    fn covered(&self, clip: Range<i64>, length: usize) -> Range<i64> {
        let [low, high] = if self.to[0] < self.to[1] { self.to } else { [self.to[1], self.to[0]] };
        let edge = |edge: f64| (libm::ceil(edge - 0.5) as i64).clamp(clip.start, clip.end);
        let is_proper = self.from[0] != self.from[1] && (high - low).is_finite();
        let mut pixels =
            (edge(low)..edge(high)).filter(|&p| is_proper && (0..length as i64).contains(&self.nearest(p)));
        match pixels.next() {
            Some(first) => first..pixels.next_back().unwrap_or(first) + 1,
            None => 0..0,
        }
    }

    /// The source pixels that a destination pixel is made from, among `known` and counted from its start.
    fn taps(&self, pixel: i64, known: Range<i64>, is_linear: bool) -> Taps {
        let inside = |tap: i64| (tap.clamp(known.start, known.end - 1) - known.start) as usize;
        if !is_linear {
            return Taps::only(inside(self.nearest(pixel)));
        }
        let position = self.position(pixel) - 0.5;
        let first = libm::floor(position);
        Taps { first: inside(first as i64), second: inside(first as i64 + 1), weight: (position - first) as f32 }
    }

    /// The first and the number of the source pixels that some destination pixels may read. A filter reads one more on
    /// either side.
    fn needed(&self, pixels: Range<i64>) -> (i64, usize) {
        let first = self.nearest(pixels.start);
        let last = self.nearest(pixels.end - 1);
        (first.min(last) - 1, first.abs_diff(last) as usize + 3)
    }

    fn moved(self, by: i64) -> Stretch {
        Stretch { from: self.from.map(|edge| edge + by as f64), ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Blit {
    pub x: Stretch,
    pub y: Stretch,
    /// The destination pixels that may change. So do only those whose source is in its plane.
    pub clip: Area,
    pub linear: bool,
    /// What to change in a depth and stencil image.
    pub parts: Parts,
}

impl Blit {
    /// The planes hold the same kind of pixel, and may share an image.
    pub fn run(&self, from: &PlaneRef, to: &PlaneRef) -> Result<(), OutOfMemory> {
        let clip = self.clip.intersect(to.bounds());
        if clip.is_empty() {
            return Ok(());
        }
        let columns = self.x.covered(clip.columns(), from.frame.width);
        let rows = self.y.covered(clip.rows(), from.frame.height);
        if columns.is_empty() || rows.is_empty() {
            return Ok(());
        }
        let (x, width) = self.x.needed(columns.clone());
        let (y, height) = self.y.needed(rows.clone());
        let known = Area { x, y, width, height }.intersect(from.bounds());
        let area = Area { x: columns.start, y: rows.start, width: columns.count(), height: rows.count() };
        if from.image != to.image && (to.is_multisampled() || !from.is_multisampled()) {
            return self.copy(from, known, to, area);
        }
        if from.image != to.image
            && self.x.is_shift()
            && self.y.is_shift()
            && from.format == to.format
            && !has_parts(to)
        {
            let source = Area { x: self.x.nearest(area.x), y: self.y.nearest(area.y), ..area };
            from.resolve_into(source, to, [area.x, area.y]);
            return Ok(());
        }
        // The source must be resolved before it is converted, or kept from changing while it is read.
        let snapshot = from.snapshot(known)?;
        let from = PlaneRef::whole(&snapshot, from.format);
        Blit { x: self.x.moved(-known.x), y: self.y.moved(-known.y), ..*self }.copy(&from, from.bounds(), to, area)
    }

    fn copy(&self, from: &PlaneRef, known: Area, to: &PlaneRef, area: Area) -> Result<(), OutOfMemory> {
        let scales = !self.x.is_unscaled() || !self.y.is_unscaled();
        let filters = self.linear && scales || from.format.srgb != to.format.srgb;
        for sample in 0..to.image.samples() {
            let slices = [from.slice(if from.is_multisampled() { sample } else { 0 }), to.slice(sample)];
            if filters && to.format.group() == Group::Color {
                self.copy_filtered(from, known, to, area, slices)?;
            } else {
                self.copy_nearest(from, to, area, slices)?;
            }
        }
        Ok(())
    }

    fn copy_nearest(&self, from: &PlaneRef, to: &PlaneRef, area: Area, slices: [usize; 2]) -> Result<(), OutOfMemory> {
        let is_shift = self.x.is_shift();
        let bytes = from.format.layout.pixel_bytes();
        let mut columns = try_filled(0, if is_shift { 0 } else { area.width })?;
        columns.iter_mut().zip(area.columns()).for_each(|(column, x)| *column = self.x.nearest(x) as u32);
        let mut gathered = aligned_row(columns.len() * bytes)?;
        let gathered = cast_slice_mut(&mut gathered);
        let has_parts = has_parts(to);
        let to_bytes = area.width * to.format.layout.pixel_bytes();
        let mut converted =
            aligned_row(if has_parts && from.format.layout != to.format.layout { to_bytes } else { 0 })?;
        let converter =
            RowConverter::new(Encoding::Stored(from.format), Encoding::Stored(to.format), ReadBack::default(), false);
        let reader = from.image.read();
        let mut writer = to.image.write();
        let mut gathered_y = None;
        for y in area.rows() {
            let source_y = self.y.nearest(y);
            let mut row = from.span(&reader, from.bounds().columns(), source_y, slices[0]);
            if is_shift {
                row = &row[self.x.nearest(area.x) as usize * bytes..];
            } else {
                if gathered_y.replace(source_y) != Some(source_y) {
                    gather(bytes, row, &columns, gathered);
                }
                row = gathered;
            }
            let output = to.span_mut(&mut writer, area.columns(), y, slices[1]);
            if !has_parts {
                converter.run((row, 0), None, (output, 0), area.width);
                continue;
            }
            if !converted.is_empty() {
                converter.run((row, 0), None, (cast_slice_mut(&mut converted), 0), area.width);
                row = cast_slice(&converted);
            }
            self.parts.copy(to.format.layout, row, output);
        }
        Ok(())
    }

    /// Each source row is stretched once, and each destination row is then a mix of two of those.
    fn copy_filtered(
        &self,
        from: &PlaneRef,
        known: Area,
        to: &PlaneRef,
        area: Area,
        slices: [usize; 2],
    ) -> Result<(), OutOfMemory> {
        let mut columns = try_filled(Taps::default(), area.width)?;
        for (x, column) in area.columns().zip(&mut columns) {
            *column = self.x.taps(x, known.columns(), self.linear);
        }
        let are_bytes = [from, to].iter().all(|plane| plane.format.layout == Layout::BGRA8 && !plane.format.srgb);
        let rows = area.rows().map(|y| (y, self.y.taps(y, known.rows(), self.linear)));
        let reader = from.image.read();
        let mut writer = to.image.write();
        // Neighbouring rows differ in their lowest bit, so that picks each one's place.
        let mut stretched_ys = [None; 2];
        let mut is_new = |y: usize| stretched_ys[y % 2].replace(y) != Some(y);
        let source = |y: usize| from.span(&reader, known.columns(), known.y + y as i64, slices[0]);
        if are_bytes {
            let is_opaque = !from.format.base.channels()[3] || !to.format.base.channels()[3];
            let mut filter = ByteFilter::new(known.width, &columns, is_opaque)?;
            for (y, Taps { first: lower, second: upper, weight }) in rows {
                for source_y in [lower, upper].into_iter().filter(|&y| is_new(y)) {
                    filter.stretch(source(source_y), source_y % 2);
                }
                let output = to.span_mut(&mut writer, area.columns(), y, slices[1]);
                filter.mix([lower % 2, upper % 2], weight, output);
            }
            return Ok(());
        }
        let mut decoded: Vec<Rgba> = try_filled([0.0; 4], known.width)?;
        let mut result = try_filled([0.0; 4], area.width)?;
        let mut stretched = [try_filled([0.0; 4], area.width)?, try_filled([0.0; 4], area.width)?];
        for (y, Taps { first: lower, second: upper, weight }) in rows {
            for source_y in [lower, upper].into_iter().filter(|&y| is_new(y)) {
                stored::decode_colors(from.format, source(source_y), 0, &mut decoded);
                mix_columns(&mut stretched[source_y % 2], &decoded, &columns);
            }
            mix_rows(&mut result, &stretched[lower % 2], &stretched[upper % 2], weight);
            stored::encode_colors(to.format, &result, to.span_mut(&mut writer, area.columns(), y, slices[1]), 0);
        }
        Ok(())
    }
}

fn has_parts(plane: &PlaneRef) -> bool {
    plane.format.group().has_depth() || plane.format.group().has_stencil()
}

/// Room for so many bytes, in whole pixels of any layout.
fn aligned_row(bytes: usize) -> Result<Vec<[u32; 4]>, OutOfMemory> {
    try_filled([0; 4], bytes.div_ceil(16))
}

fn gather(pixel_bytes: usize, row: &[u8], columns: &[u32], to: &mut [u8]) {
    fn sized<const BYTES: usize>(row: &[u8], columns: &[u32], to: &mut [u8]) {
        let row = row.as_chunks::<BYTES>().0;
        to.as_chunks_mut().0.iter_mut().zip(columns).for_each(|(pixel, &column)| *pixel = row[column as usize]);
    }
    match pixel_bytes {
        1 => sized::<1>(row, columns, to),
        2 => sized::<2>(row, columns, to),
        4 => sized::<4>(row, columns, to),
        8 => sized::<8>(row, columns, to),
        _ => sized::<16>(row, columns, to),
    }
}
