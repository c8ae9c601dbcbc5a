//! A two-dimensional view of an image, as a framebuffer or one slice of a texture shows it.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use patina_simd::vectorize;

use super::codec::{CHUNK, stored};
use super::{BaseFormat, Format, Group, Image, ImageReader, ImageWriter, Layout, OutOfMemory, Rgba};

/// A rectangle of pixels. It may lie anywhere that 32-bit arguments can put it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Area {
    pub x: i64,
    pub y: i64,
    pub width: usize,
    pub height: usize,
}

impl Area {
    pub fn sized([width, height]: [usize; 2]) -> Area {
        Area { x: 0, y: 0, width, height }
    }

    pub fn size(self) -> [usize; 2] {
        [self.width, self.height]
    }

    pub fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0
    }

    pub fn moved(self, x: i64, y: i64) -> Area {
        Area { x: self.x + x, y: self.y + y, ..self }
    }

    pub fn columns(self) -> Range<i64> {
        self.x..self.x + self.width as i64
    }

    pub fn rows(self) -> Range<i64> {
        self.y..self.y + self.height as i64
    }

    pub fn intersect(self, other: Area) -> Area {
        let overlap = |a: Range<i64>, b: Range<i64>| {
            let start = a.start.max(b.start);
            (start, (a.end.min(b.end) - start).max(0) as usize)
        };
        let ((x, width), (y, height)) = (overlap(self.columns(), other.columns()), overlap(self.rows(), other.rows()));
        Area { x, y, width, height }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Surface<'a> {
    pub image: &'a Image,
    pub format: Format,
    /// The slice of a 3D image.
    pub layer: usize,
    /// Whether the image's layers are the samples of each pixel.
    pub multisampled: bool,
    /// The image's pixels that belong to the surface. The corner is the surface's (0, 0).
    pub frame: Area,
}

impl<'a> Surface<'a> {
    /// A whole layer of a single-sampled image.
    pub fn layer(image: &'a Image, format: Format, layer: usize) -> Surface<'a> {
        Surface { image, format, layer, multisampled: false, frame: Area::sized([image.width(), image.height()]) }
    }

    /// A whole image whose layers, if it has several, are samples.
    pub fn whole(image: &'a Image, format: Format) -> Surface<'a> {
        Surface { multisampled: image.layers() > 1, ..Surface::layer(image, format, 0) }
    }

    pub fn bounds(&self) -> Area {
        Area::sized(self.frame.size())
    }

    /// The image's layers that hold the samples of a pixel. A 3D image of depth zero has none.
    pub(super) fn layers(&self) -> Range<usize> {
        let count = self.image.layers();
        if self.multisampled { 0..count } else { self.layer..count.min(self.layer + 1) }
    }

    /// The bytes that some of the surface's columns take in a row of the image.
    fn byte_range(&self, columns: Range<i64>) -> Range<usize> {
        let byte = |x: i64| (self.frame.x + x) as usize * self.image.layout().pixel_bytes();
        byte(columns.start)..byte(columns.end)
    }

    pub(super) fn span<'r>(&self, reader: &'r ImageReader, columns: Range<i64>, y: i64, layer: usize) -> &'r [u8] {
        &reader.row((self.frame.y + y) as usize, layer)[self.byte_range(columns)]
    }

    pub(super) fn span_mut<'w>(
        &self,
        writer: &'w mut ImageWriter,
        columns: Range<i64>,
        y: i64,
        layer: usize,
    ) -> &'w mut [u8] {
        &mut writer.row_mut((self.frame.y + y) as usize, layer)[self.byte_range(columns)]
    }

    /// Sets every pixel to what zeros become in the format.
    pub fn blank(&self) {
        let mut pixel: Rgba = [0.0; 4];
        if self.format.group() == Group::Color {
            stored::encode_colors(self.format, &mut [[0.0; 4]], cast_slice_mut(&mut pixel), 0);
        }
        let words = self.image.layout().pixel_bytes() / 4;
        let pattern: [u32; 4] = std::array::from_fn(|word| pixel[word % words].to_bits());
        let mut writer = self.image.write();
        for layer in self.layers() {
            for y in self.bounds().rows() {
                let row = cast_slice_mut(self.span_mut(&mut writer, self.bounds().columns(), y, layer));
                let (whole, rest) = row.as_chunks_mut();
                whole.fill(pattern);
                rest.copy_from_slice(&pattern[..rest.len()]);
            }
        }
    }

    /// A single-sampled copy of an area within the bounds.
    pub fn snapshot(&self, area: Area) -> Result<Image, OutOfMemory> {
        let copy = Image::new(self.image.layout(), area.width, area.height, 1)?;
        self.resolve_into(area, &copy);
        Ok(copy)
    }

    /// Colours are averaged. Depths and indices come from the first sample.
    fn resolve_into(&self, area: Area, destination: &Image) {
        if area.is_empty() {
            return;
        }
        let (reader, mut writer) = (self.image.read(), destination.write());
        let averages = self.multisampled && self.format.group() == Group::Color;
        for (row, y) in area.rows().enumerate() {
            let sample = |layer| self.span(&reader, area.columns(), y, layer);
            let row = &mut writer.row_mut(row, 0)[..area.width * destination.layout().pixel_bytes()];
            if averages {
                average(self.format, std::array::from_fn(sample), row);
            } else {
                row.copy_from_slice(sample(self.layer));
            }
        }
    }
}

impl Image {
    pub fn has_shape(&self, layout: Layout, size: [usize; 3]) -> bool {
        self.layout() == layout && [self.width(), self.height(), self.layers()] == size
    }

    /// The memory that the pixels take.
    pub fn bytes(&self) -> usize {
        self.layer_step() * self.layers()
    }

    /// Takes the pixels of another image of the same shape.
    pub fn copy_from(&self, source: &Image) {
        let (reader, mut writer) = (source.read(), self.write());
        for layer in 0..self.layers() {
            (0..self.height()).for_each(|y| writer.row_mut(y, layer).copy_from_slice(reader.row(y, layer)));
        }
    }

    /// An image whose pixels are what zeros become in the format: opaque black, if it has no alpha.
    pub fn blank(format: Format, [width, height, layers]: [usize; 3]) -> Result<Image, OutOfMemory> {
        let image = Image::new(format.layout(), width, height, layers)?;
        if !format.base.channels()[3] {
            Surface::whole(&image, format).blank();
        }
        Ok(image)
    }
}

/// Averages the samples of a colour image, or copies a single-sampled one, into another of the same layout.
pub fn resolve(source: &Image, destination: &Image) {
    let surface = Surface::whole(source, Format::of_layout(source.layout(), BaseFormat::Rgba));
    let area = surface.bounds().intersect(Area::sized([destination.width(), destination.height()]));
    surface.resolve_into(area, destination);
}

fn average(format: Format, samples: [&[u8]; 4], row: &mut [u8]) {
    if format.layout() == Layout::Bgra8 && !format.srgb {
        let [a, b, c, d] = samples.map(cast_slice::<u8, u32>);
        let row: &mut [u32] = cast_slice_mut(row);
        return vectorize(
            #[inline(always)]
            || {
                for (pixel, (((&a, &b), &c), &d)) in row.iter_mut().zip(a.iter().zip(b).zip(c).zip(d)) {
                    *pixel = average_bgra8([a, b, c, d]);
                }
            },
        );
    }
    let width = row.len() / format.layout().pixel_bytes();
    for x in (0..width).step_by(CHUNK) {
        let count = CHUNK.min(width - x);
        let (sums, colors) = (&mut [[0.0; 4]; CHUNK][..count], &mut [[0.0; 4]; CHUNK][..count]);
        for sample in samples {
            stored::decode_linear(format, sample, x, colors);
            sums.as_flattened_mut().iter_mut().zip(colors.as_flattened()).for_each(|(sum, value)| *sum += value / 4.0);
        }
        stored::encode_linear(format, sums, row, x);
    }
}

/// Rounds to nearest, two channels at a time.
#[inline(always)]
pub(super) fn average_bgra8([a, b, c, d]: [u32; 4]) -> u32 {
    const EVEN: u32 = 0x00ff_00ff;
    let half = |shift: u32| {
        let pair = |pixel: u32| pixel >> shift & EVEN;
        pair(a).wrapping_add(pair(b)).wrapping_add(pair(c)).wrapping_add(pair(d)).wrapping_add(0x0002_0002) >> 2 & EVEN
    };
    half(0) | half(8) << 8
}
