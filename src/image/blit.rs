//! Scaled copies between surfaces, with no fragment operations: glBlitFramebuffer, and stencil rectangles.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};

use super::codec::stored;
use super::number::{mix, mix_rows};
use super::row::{Encoding, ReadBack, RowConverter};
use super::shortcut::copy_masked;
use super::{Area, Group, OutOfMemory, Rgba, Surface, try_filled};

/// Along one axis, the source interval that maps to a destination interval. Either may run backwards.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub from: [f64; 2],
    pub to: [f64; 2],
}

impl Stretch {
    /// Where the centre of a destination pixel falls in the source.
    fn position(&self, pixel: i64) -> f64 {
        let ([from, from_end], [to, to_end]) = (self.from, self.to);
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

    /// The two source pixels around a destination pixel's centre, within `known`, and the weight of the second.
    fn taps(&self, pixel: i64, known: Range<i64>) -> (i64, i64, f32) {
        let position = self.position(pixel) - 0.5;
        let first = libm::floor(position);
        let inside = |tap: i64| tap.clamp(known.start, known.end - 1);
        (inside(first as i64), inside(first as i64 + 1), (position - first) as f32)
    }

    /// The source pixels that some destination pixels may read.
    fn needed(&self, pixels: Range<i64>) -> (i64, usize) {
        let (first, last) = (self.nearest(pixels.start), self.nearest(pixels.end - 1));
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
    /// The destination pixels that may change. So do only those whose source is in its surface.
    pub clip: Area,
    pub linear: bool,
    /// The bits to change in a depth and stencil image.
    pub mask: u32,
}

impl Blit {
    pub const DEPTH_BITS: u32 = super::number::DEPTH_MAX;

    pub const fn stencil_bits(mask: u8) -> u32 {
        (mask as u32) << 24
    }

    /// The surfaces hold the same kind of pixel, and may share an image.
    pub fn run(&self, from: &Surface, to: &Surface) -> Result<(), OutOfMemory> {
        let clip = self.clip.intersect(to.bounds());
        if clip.is_empty() {
            return Ok(());
        }
        let columns = self.x.covered(clip.columns(), from.frame.width);
        let rows = self.y.covered(clip.rows(), from.frame.height);
        if columns.is_empty() || rows.is_empty() {
            return Ok(());
        }
        let ((x, width), (y, height)) = (self.x.needed(columns.clone()), self.y.needed(rows.clone()));
        let known = Area { x, y, width, height }.intersect(from.bounds());
        let area = Area { x: columns.start, y: rows.start, width: columns.count(), height: rows.count() };
        if from.image != to.image && (to.multisampled || !from.multisampled) {
            return self.copy(from, known, to, area);
        }
        let snapshot = from.snapshot(known)?;
        let from = Surface::whole(&snapshot, from.format);
        Blit { x: self.x.moved(-known.x), y: self.y.moved(-known.y), ..*self }.copy(&from, from.bounds(), to, area)
    }

    fn copy(&self, from: &Surface, known: Area, to: &Surface, area: Area) -> Result<(), OutOfMemory> {
        let scales = !self.x.is_unscaled() || !self.y.is_unscaled();
        let filters = self.linear && scales || from.format.srgb != to.format.srgb;
        for layer in to.layers() {
            let from = Surface { layer: if from.multisampled { layer } else { from.layer }, ..*from };
            let to = Surface { layer, ..*to };
            if filters && to.format.group() == Group::Color {
                self.copy_filtered(&from, known, &to, area)?;
            } else {
                self.copy_nearest(&from, &to, area)?;
            }
        }
        Ok(())
    }

    fn copy_nearest(&self, from: &Surface, to: &Surface, area: Area) -> Result<(), OutOfMemory> {
        let is_shift = self.x.is_unscaled() && self.x.nearest(area.x + 1) > self.x.nearest(area.x);
        let words = from.image.layout().pixel_bytes() / 4;
        let mut columns = try_filled(0, if is_shift { 0 } else { area.width * words })?;
        for (x, columns) in area.columns().zip(columns.chunks_mut(words)) {
            (self.x.nearest(x) as usize * words..).zip(columns).for_each(|(word, column)| *column = word);
        }
        let mut gathered = try_filled(0u32, columns.len())?;
        let converter =
            RowConverter::new(Encoding::Stored(from.format), Encoding::Stored(to.format), ReadBack::default(), false);
        let (reader, mut writer) = (from.image.read(), to.image.write());
        for y in area.rows() {
            let row: &[u32] = cast_slice(from.span(&reader, from.bounds().columns(), self.y.nearest(y), from.layer));
            gathered.iter_mut().zip(&columns).for_each(|(word, &column)| *word = row[column]);
            let row = if is_shift { &row[self.x.nearest(area.x) as usize * words..] } else { &gathered };
            let output = to.span_mut(&mut writer, area.columns(), y, to.layer);
            match to.format.group() {
                Group::Color | Group::Index => converter.run((cast_slice(row), 0), None, (output, 0), area.width),
                _ => copy_masked(row, cast_slice_mut(output), self.mask),
            }
        }
        Ok(())
    }

    fn copy_filtered(&self, from: &Surface, known: Area, to: &Surface, area: Area) -> Result<(), OutOfMemory> {
        let taps = |stretch: &Stretch, pixel, known| match self.linear {
            true => stretch.taps(pixel, known),
            false => (stretch.nearest(pixel), stretch.nearest(pixel), 0.0),
        };
        let mut columns = try_filled((0, 0, 0.0), area.width)?;
        for (x, column) in area.columns().zip(&mut columns) {
            let (left, right, weight) = taps(&self.x, x, known.columns());
            *column = ((left - known.x) as usize, (right - known.x) as usize, weight);
        }
        let mut scratch: Vec<Rgba> = try_filled([0.0; 4], 3 * known.width + area.width)?;
        let (below, scratch) = scratch.split_at_mut(known.width);
        let (above, scratch) = scratch.split_at_mut(known.width);
        let (between, result) = scratch.split_at_mut(known.width);
        let (reader, mut writer) = (from.image.read(), to.image.write());
        let mut loaded = None;
        for y in area.rows() {
            let (lower, upper, weight) = taps(&self.y, y, known.rows());
            if loaded.replace((lower, upper)) != Some((lower, upper)) {
                stored::decode_linear(from.format, from.span(&reader, known.columns(), lower, from.layer), 0, below);
                stored::decode_linear(from.format, from.span(&reader, known.columns(), upper, from.layer), 0, above);
            }
            between.copy_from_slice(below);
            mix_rows(between, above, weight);
            for (color, &(left, right, across)) in result.iter_mut().zip(&columns) {
                *color = mix(between[left], between[right], across);
            }
            stored::encode_linear(to.format, result, to.span_mut(&mut writer, area.columns(), y, to.layer), 0);
        }
        Ok(())
    }
}
