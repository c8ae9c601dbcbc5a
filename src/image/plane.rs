//! A two-dimensional view of an image, as a framebuffer or one slice of a texture shows it.
//!
//! Coordinates count from the corner of the plane's frame, so a texture's border and a clipped attachment need no
//! cases of their own.

use std::ops::Range;

use patina_simd::vectorize;

use super::codec::{CHUNK, stored};
use super::{
    Area, BaseFormat, Format, Group, Image, ImageReader, ImageWriter, Layout, OutOfMemory, Precision, SAMPLES,
};

/// A plane that borrows its image.
#[derive(Clone, Copy, Debug)]
pub struct PlaneRef<'a> {
    pub image: &'a Image,
    pub format: Format,
    pub layer: usize,
    /// The image's pixels that belong to the plane. The corner is the plane's (0, 0).
    pub frame: Area,
}

impl<'a> PlaneRef<'a> {
    /// A whole layer, with all its samples.
    pub fn layer(image: &'a Image, format: Format, layer: usize) -> PlaneRef<'a> {
        PlaneRef { image, format, layer, frame: Area::sized([image.width(), image.height()]) }
    }

    /// An image of one layer.
    pub fn whole(image: &'a Image, format: Format) -> PlaneRef<'a> {
        PlaneRef::layer(image, format, 0)
    }

    pub fn bounds(&self) -> Area {
        Area::sized(self.frame.size())
    }

    pub fn is_multisampled(&self) -> bool {
        self.image.samples() > 1
    }

    /// The image's slice that holds one sample of each pixel.
    pub(super) fn slice(&self, sample: usize) -> usize {
        self.image.slice(self.layer, sample)
    }

    pub(super) fn slices(&self) -> Range<usize> {
        self.slice(0)..self.slice(self.image.samples())
    }

    /// The bytes that some of the plane's columns take in a row of the image.
    fn byte_range(&self, columns: Range<i64>) -> Range<usize> {
        let byte = |x: i64| (self.frame.x + x) as usize * self.image.layout().pixel_bytes();
        byte(columns.start)..byte(columns.end)
    }

    pub(super) fn span<'r>(&self, reader: &'r ImageReader, columns: Range<i64>, y: i64, slice: usize) -> &'r [u8] {
        &reader.row((self.frame.y + y) as usize, slice)[self.byte_range(columns)]
    }

    pub(super) fn span_mut<'w>(
        &self,
        writer: &'w mut ImageWriter,
        columns: Range<i64>,
        y: i64,
        slice: usize,
    ) -> &'w mut [u8] {
        &mut writer.row_mut((self.frame.y + y) as usize, slice)[self.byte_range(columns)]
    }

    /// Sets every sample of an area within the bounds to one pixel of the image's layout.
    pub fn fill(&self, area: Area, pixel: &[u8]) {
        let pattern: [u8; 32] = std::array::from_fn(|byte| pixel[byte % pixel.len()]);
        let mut writer = self.image.write();
        for slice in self.slices() {
            for y in area.rows() {
                let (whole, rest) = self.span_mut(&mut writer, area.columns(), y, slice).as_chunks_mut();
                whole.fill(pattern);
                rest.copy_from_slice(&pattern[..rest.len()]);
            }
        }
    }

    /// Copies the first `bytes` of each sample in an area within the bounds, with red first, to the start of `to`.
    pub fn read_bits(&self, area: Area, bytes: usize, to: &mut [u8]) {
        let reader = self.image.read();
        let rows = self.slices().flat_map(|slice| area.rows().map(move |y| (y, slice)));
        for ((y, slice), to) in rows.zip(to.chunks_mut((area.width * bytes).max(1))) {
            let pixel_bytes = self.format.layout.pixel_bytes();
            self.copy_bits(self.span(&reader, area.columns(), y, slice), pixel_bytes, to, bytes);
        }
    }

    /// Undoes `read_bits`. What else a pixel has stays as it is.
    pub fn write_bits(&self, area: Area, bytes: usize, from: &[u8]) {
        let mut writer = self.image.write();
        let rows = self.slices().flat_map(|slice| area.rows().map(move |y| (y, slice)));
        for ((y, slice), from) in rows.zip(from.chunks((area.width * bytes).max(1))) {
            let pixel_bytes = self.format.layout.pixel_bytes();
            self.copy_bits(from, bytes, self.span_mut(&mut writer, area.columns(), y, slice), pixel_bytes);
        }
    }

    fn copy_bits(&self, from: &[u8], from_step: usize, to: &mut [u8], to_step: usize) {
        let is_swapped = self.format.layout == Layout::BGRA8;
        let bytes = from_step.min(to_step);
        match (is_swapped, from_step == to_step) {
            (false, true) => to.copy_from_slice(from),
            (true, true) => vectorize(
                #[inline(always)]
                || {
                    for (to, &[a, b, c, d]) in to.as_chunks_mut().0.iter_mut().zip(from.as_chunks().0) {
                        *to = [c, b, a, d];
                    }
                },
            ),
            (_, false) => {
                for (to, from) in to.chunks_exact_mut(to_step).zip(from.chunks_exact(from_step)) {
                    to[..bytes].copy_from_slice(&from[..bytes]);
                    if is_swapped {
                        to.swap(0, 2);
                    }
                }
            }
        }
    }

    /// Sets every pixel to what zeros become in the format.
    pub fn blank(&self) {
        let mut pixel = [0; 16];
        stored::encode_colors(self.format, &[[0.0; 4]], &mut pixel, 0);
        self.fill(self.bounds(), &pixel[..self.format.layout.pixel_bytes()]);
    }

    /// A single-sampled copy of an area within the bounds.
    pub fn snapshot(&self, area: Area) -> Result<Image, OutOfMemory> {
        let copy = Image::new(self.image.layout(), area.width, area.height, 1)?;
        self.resolve_into(area, &PlaneRef::whole(&copy, self.format), [0, 0]);
        Ok(copy)
    }

    /// Colours are averaged. Integers, depths and indices come from the first sample. `to` has the same layout and one
    /// sample, and takes the area at `corner`.
    pub(super) fn resolve_into(&self, area: Area, to: &PlaneRef, [to_x, to_y]: [i64; 2]) {
        if area.is_empty() {
            return;
        }
        let reader = self.image.read();
        let mut writer = to.image.write();
        let averages = self.is_multisampled() && self.format.group() == Group::Color;
        for (y, to_y) in area.rows().zip(to_y..) {
            let sample = |sample| self.span(&reader, area.columns(), y, self.slice(sample));
            let row = to.span_mut(&mut writer, to_x..to_x + area.width as i64, to_y, to.slice(0));
            if averages {
                average(self.format, std::array::from_fn(sample), row);
            } else {
                row.copy_from_slice(sample(0));
            }
        }
    }
}

impl Image {
    /// Whether it is like what `Image::new` makes of these.
    pub fn has_shape(&self, layout: Layout, size: [usize; 3]) -> bool {
        self.layout() == layout && self.samples() == 1 && [self.width(), self.height(), self.layers()] == size
    }

    /// The memory that the pixels take.
    pub fn bytes(&self) -> usize {
        self.slice_step() * self.slices()
    }

    /// Takes the pixels of another image of the same shape.
    pub fn copy_from(&self, source: &Image) {
        let reader = source.read();
        let mut writer = self.write();
        for slice in 0..self.slices() {
            (0..self.height()).for_each(|y| writer.row_mut(y, slice).copy_from_slice(reader.row(y, slice)));
        }
    }

    /// An image whose pixels are what zeros become in the format: opaque black, if it has no alpha.
    pub fn blank(format: Format, size: [usize; 3], samples: usize) -> Result<Image, OutOfMemory> {
        let image = Image::with_samples(format.layout, size, samples)?;
        // Only the filters and blending of bytes take a missing alpha from memory. Other images stay untouched.
        if format.layout == Layout::BGRA8 && !format.base.channels()[3] {
            (0..size[2]).for_each(|layer| PlaneRef::layer(&image, format, layer).blank());
        }
        Ok(image)
    }
}

/// Averages the samples of a colour image, or copies a single-sampled one, into another of the same layout.
pub fn resolve(source: &Image, destination: &Image) {
    let format = Format::of_layout(source.layout(), BaseFormat::Rgba);
    let from = PlaneRef::whole(source, format);
    let to = PlaneRef::whole(destination, format);
    from.resolve_into(from.bounds().intersect(to.bounds()), &to, [0, 0]);
}

fn average(format: Format, samples: [&[u8]; SAMPLES], row: &mut [u8]) {
    if format.precision() == Precision::Unorm8 && !format.srgb {
        let [a, b, c, d] = samples;
        return vectorize(
            #[inline(always)]
            || {
                for (byte, (((&a, &b), &c), &d)) in row.iter_mut().zip(a.iter().zip(b).zip(c).zip(d)) {
                    *byte = ((u16::from(a) + u16::from(b) + u16::from(c) + u16::from(d) + 2) / 4) as u8;
                }
            },
        );
    }
    let width = row.len() / format.layout.pixel_bytes();
    let mut sums = [[0.0; 4]; CHUNK];
    let mut colors = [[0.0; 4]; CHUNK];
    for x in (0..width).step_by(CHUNK) {
        let count = CHUNK.min(width - x);
        sums.fill([0.0; 4]);
        for sample in samples {
            stored::decode_colors(format, sample, x, &mut colors[..count]);
            let pairs = sums[..count].as_flattened_mut().iter_mut().zip(colors.as_flattened());
            pairs.for_each(|(sum, value)| *sum += value / SAMPLES as f32);
        }
        stored::encode_colors(format, &sums[..count], row, x);
    }
}
