//! The row pipeline: a rectangle goes from a `Source`, through a `Transfer`, to a `Destination`.
//!
//! The two ends never share a row: `Source::resolved` takes a copy where they might. Callers have checked the sizes, and
//! a row outside its memory is a panic, never a stray access.

use super::codec::CHUNK;
use super::encoding::{Encoding, Input, Output, ReadBack};
use super::row::RowConverter;
use super::shortcut::Shortcut;
use super::*;

#[derive(Clone, Copy)]
enum Rows<'a> {
    Client(&'a [u8]),
    Image(ImageReader<'a>),
}

/// A rectangle of pixels to read.
pub struct Source<'a> {
    encoding: Encoding,
    rows: Rows<'a>,
    layer: usize,
    /// Where the rectangle's corner is in the rows.
    origin: [i64; 2],
    size: [usize; 2],
    /// The part of the rectangle that exists. The rest lies outside the buffer, and leaves the destination alone.
    window: Area,
    as_query: bool,
}

impl<'a> Source<'a> {
    /// One layer of an image in client memory. `bytes` holds at least the layout's extent.
    pub fn client(bytes: &'a [u8], layout: &ClientLayout, layer: usize) -> Source<'a> {
        let size = [layout.size[0], layout.size[1]];
        let encoding = Encoding::Client(*layout);
        let rows = Rows::Client(bytes);
        Source { encoding, rows, layer, origin: [0, 0], size, window: Area::sized(size), as_query: false }
    }

    /// A table or filter, row by row.
    pub fn colors(colors: &'a [Rgba], [width, height]: [usize; 2]) -> Result<Source<'a>, OutOfMemory> {
        let layout = ClientLayout::tight(ClientFormat::RGBA_FLOAT, [width, height, 1])?;
        Ok(Source::client(bytemuck::cast_slice(colors), &layout, 0))
    }

    /// An area of a single-sampled plane.
    pub fn plane(plane: &PlaneRef<'a>, area: Area) -> Source<'a> {
        Source {
            encoding: Encoding::Stored(plane.format),
            rows: Rows::Image(plane.image.read()),
            layer: plane.slice(0),
            origin: [plane.frame.x + area.x, plane.frame.y + area.y],
            size: area.size(),
            window: area.intersect(plane.bounds()).moved(-area.x, -area.y),
            as_query: false,
        }
    }

    /// An area of any plane. If that is multisampled, or is about to be written, a copy in `spare` is read instead.
    pub fn resolved(
        plane: &PlaneRef<'a>,
        area: Area,
        is_written: bool,
        spare: &'a mut Option<Image>,
    ) -> Result<Source<'a>, OutOfMemory> {
        if !plane.is_multisampled() && !is_written {
            return Ok(Source::plane(plane, area));
        }
        let inside = area.intersect(plane.bounds());
        let copy = PlaneRef::whole(spare.insert(plane.snapshot(inside)?), plane.format);
        Ok(Source::plane(&copy, area.moved(-inside.x, -inside.y)))
    }

    /// Makes stored luminance and intensity give red alone, as queries return them.
    pub fn for_query(self) -> Source<'a> {
        Source { as_query: true, ..self }
    }

    pub fn group(&self) -> Group {
        self.encoding.group()
    }

    /// The same rectangle, of which only the pixels in `area` exist.
    pub fn within(&self, area: Area) -> Source<'a> {
        Source { window: self.window.intersect(area), ..*self }
    }

    /// Every pixel as floats, row by row; zeros where none exists.
    pub fn to_colors(&self, transfer: Option<&mut Transfer>) -> Result<Vec<Rgba>, OutOfMemory> {
        let layout = ClientLayout::tight(ClientFormat::RGBA_FLOAT, [self.size[0], self.size[1], 1])?;
        let mut colors = try_filled([0.0; 4], layout.extent() / size_of::<Rgba>())?;
        convert(self, transfer, &mut Destination::client(bytemuck::cast_slice_mut(&mut colors), &layout, 0))?;
        Ok(colors)
    }

    /// The part of the result that `convert` writes, when it makes colours with this transfer.
    pub fn written_area(&self, transfer: Option<&Transfer>) -> Area {
        match transfer.and_then(Transfer::convolution) {
            Some(convolution) => convolution.output_area(self.size, self.window),
            None => self.window,
        }
    }

    #[inline(always)]
    fn input(&self, x: i64, y: i64) -> Input<'_> {
        let y = (self.origin[1] + y) as usize;
        let row = match (&self.rows, &self.encoding) {
            (Rows::Client(bytes), Encoding::Client(layout)) => &bytes[layout.row(y, self.layer)],
            (Rows::Image(reader), _) => reader.row(y, self.layer),
            (Rows::Client(_), Encoding::Stored(_)) => &[],
        };
        (row, (self.origin[0] + x) as usize)
    }
}

enum RowsMut<'a> {
    Client(&'a mut [u8]),
    Image(ImageWriter<'a>),
}

/// A place for pixels. It must have room for all that are written.
pub struct Destination<'a> {
    encoding: Encoding,
    rows: RowsMut<'a>,
    layer: usize,
    origin: [i64; 2],
    read_back: ReadBack,
}

impl<'a> Destination<'a> {
    /// One layer of an image in client memory. `bytes` holds at least the layout's extent.
    pub fn client(bytes: &'a mut [u8], layout: &ClientLayout, layer: usize) -> Destination<'a> {
        let encoding = Encoding::Client(*layout);
        let rows = RowsMut::Client(bytes);
        Destination { encoding, rows, layer, origin: [0, 0], read_back: ReadBack::default() }
    }

    /// A single-sampled plane.
    pub fn plane(plane: &PlaneRef<'a>) -> Destination<'a> {
        Destination {
            encoding: Encoding::Stored(plane.format),
            rows: RowsMut::Image(plane.image.write()),
            layer: plane.slice(0),
            origin: [plane.frame.x, plane.frame.y],
            read_back: ReadBack::default(),
        }
    }

    /// Moves the place where the result's corner goes.
    pub fn at(self, x: i64, y: i64) -> Destination<'a> {
        Destination { origin: [self.origin[0] + x, self.origin[1] + y], ..self }
    }

    /// Makes luminance the sum of red, green and blue, and clamps colours to [0, 1] if asked.
    pub fn for_read_pixels(self, clamp: bool) -> Destination<'a> {
        Destination { read_back: ReadBack { sum_luminance: true, clamp, as_query: false }, ..self }
    }

    #[inline(always)]
    fn output(&mut self, x: i64, y: i64) -> Output<'_> {
        let y = (self.origin[1] + y) as usize;
        let row = match (&mut self.rows, &self.encoding) {
            (RowsMut::Client(bytes), Encoding::Client(layout)) => &mut bytes[layout.row(y, self.layer)],
            (RowsMut::Image(writer), _) => writer.row_mut(y, self.layer),
            (RowsMut::Client(_), Encoding::Stored(_)) => &mut [],
        };
        (row, (self.origin[0] + x) as usize)
    }
}

/// Moves pixels. Colours come from colours, or from indices through a transfer; indices from indices; and of depth and
/// stencil, whatever both ends have. Only convolution needs memory.
pub fn convert(
    source: &Source,
    transfer: Option<&mut Transfer>,
    destination: &mut Destination,
) -> Result<(), OutOfMemory> {
    let window = source.window;
    if window.is_empty() {
        return Ok(());
    }
    let given = source.encoding.group();
    let wanted = destination.encoding.group();
    let mut transfer = transfer.filter(|transfer| transfer.changes(given, wanted));
    let read_back = ReadBack { as_query: source.as_query, ..destination.read_back };
    let converter = RowConverter::new(source.encoding, destination.encoding, read_back, transfer.is_some());
    if let Some(transfer) = transfer.as_deref_mut().filter(|t| wanted == Group::Color && t.convolution().is_some()) {
        return convolve(source, &converter, transfer, destination);
    }
    if let Some(Shortcut::Copy(bytes)) = converter.shortcut {
        // Short rows are copied in the time that choosing the conversion again would take.
        let length = window.width * bytes;
        for y in window.rows() {
            let (from, from_x) = source.input(window.x, y);
            let (to, to_x) = destination.output(window.x, y);
            to[to_x * bytes..][..length].copy_from_slice(&from[from_x * bytes..][..length]);
        }
        return Ok(());
    }
    for y in window.rows() {
        converter.run(
            source.input(window.x, y),
            transfer.as_deref_mut(),
            destination.output(window.x, y),
            window.width,
        );
    }
    Ok(())
}

fn convolve(
    source: &Source,
    converter: &RowConverter,
    transfer: &mut Transfer,
    destination: &mut Destination,
) -> Result<(), OutOfMemory> {
    let window = source.window;
    let mut pixels = try_filled([0.0; 4], window.width.checked_mul(window.height).ok_or(OutOfMemory)?)?;
    for (y, row) in window.rows().zip(pixels.chunks_mut(window.width)) {
        for (x, colors) in window.columns().step_by(CHUNK).zip(row.chunks_mut(CHUNK)) {
            converter.colors_before_convolution(source.input(x, y), Some(transfer), colors);
        }
    }
    let input = ConvolutionInput { size: source.size, window, pixels: &pixels };
    let area = source.written_area(Some(transfer));
    for y in area.rows() {
        for x in area.columns().step_by(CHUNK) {
            let colors = &mut [[0.0; 4]; CHUNK][..CHUNK.min((area.columns().end - x) as usize)];
            transfer.convolve(&input, x, y, colors);
            converter.colors_after_convolution(colors, Some(transfer), destination.output(x, y));
        }
    }
    Ok(())
}
