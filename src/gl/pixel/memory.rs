//! Pixels on their way from or to the program's memory or a pixel buffer (2.1 §3.6.4, §4.3.2).

use patina_image::{Channels, ClientFormat, ClientLayout, Destination, Element, PixelStore, Rgba, Source, convert};
use patina_render::StoreRange;

use super::length;
use crate::gl::arguments::check_capacity;
use crate::gl::prelude::*;

/// The pointer to a command's input. With a pixel buffer bound, its address is an offset into that.
pub trait UploadPointer<'a> {
    fn address(&self) -> usize;
    fn bytes(&self, length: usize) -> GlResult<&'a [u8]>;
}

/// The pointer to a command's output.
pub trait DownloadPointer {
    fn address(&self) -> usize;
    /// The size that the program says the memory has, if the command takes one.
    fn capacity(&self) -> Option<GLsizei>;
    fn bytes(&mut self, length: usize) -> GlResult<&mut [u8]>;
}

enum Bytes<'a> {
    Client(&'a [u8]),
    Buffer(StoreRange),
    /// A display list's copy.
    Kept(Vec<u8>),
}

/// A command's input. Its faults wait here until the command has checked its other arguments, or needs no data.
pub struct Upload<'a> {
    /// The command's `format` and `type`, or `GL_NONE` if it has none.
    pub(in crate::gl) names: [GLenum; 2],
    format: GlResult<ClientFormat>,
    /// None for a null pointer.
    data: GlResult<Option<(ClientLayout, Bytes<'a>)>>,
}

impl Upload<'_> {
    /// An image of our own, to which no storage mode applies.
    pub fn tight(format: ClientFormat, [width, height]: [usize; 2], bytes: &[u8]) -> Upload<'_> {
        let layout = client_layout(format, &PixelStore::TIGHT, [width, height, 1]);
        let data = layout.map(|layout| Some((layout, Bytes::Client(bytes))));
        Upload { names: [GL_NONE; 2], format: Ok(format), data }
    }

    pub(in crate::gl) fn format(&self) -> GlResult<ClientFormat> {
        self.format.clone()
    }

    /// None for a null pointer.
    pub(in crate::gl) fn data(&self) -> GlResult<Option<(&ClientLayout, &[u8])>> {
        Ok(self.data.as_ref().map_err(GlError::clone)?.as_ref().map(|(layout, bytes)| match bytes {
            Bytes::Client(bytes) => (layout, *bytes),
            Bytes::Buffer(part) => (layout, part.bytes()),
            Bytes::Kept(bytes) => (layout, &bytes[..]),
        }))
    }

    /// The first layer; none for a null pointer.
    pub(in crate::gl) fn source(&self) -> GlResult<Option<Source<'_>>> {
        Ok(self.data()?.map(|(layout, bytes)| Source::client(bytes, layout, 0)))
    }

    /// A copy for a display list.
    pub fn keep(&self) -> GlResult<Upload<'static>> {
        let data = match self.data() {
            Ok(Some((layout, bytes))) => {
                let (layout, bytes) = layout.compact(bytes)?;
                Ok(Some((layout, Bytes::Kept(bytes))))
            }
            other => other.map(|_| None),
        };
        Ok(Upload { names: self.names, format: self.format(), data })
    }
}

/// The part of a buffer that an image at `offset` takes.
fn buffer_range(layout: &ClientLayout, offset: usize, buffer_size: usize) -> GlResult<std::ops::Range<usize>> {
    let unit = layout.format.element.bytes();
    let extent = layout.extent();
    require!(offset.is_multiple_of(unit), invalid_operation, "the buffer offset {offset} is not a multiple of {unit}");
    if extent == 0 {
        return Ok(0..0);
    }
    let end = offset.checked_add(extent).filter(|&end| end <= buffer_size);
    Ok(offset..end.ok_or_else(|| invalid_operation!("{extent} bytes at {offset} overrun a buffer of {buffer_size}"))?)
}

fn client_layout(format: ClientFormat, store: &PixelStore, size: [usize; 3]) -> GlResult<ClientLayout> {
    ClientLayout::new(format, store, size).map_err(|_| invalid_operation!("the image runs past the end of memory"))
}

/// The layout of values to which the pixel storage modes do not apply.
pub(in crate::gl) fn array_layout(element: Element, count: usize) -> GlResult<ClientLayout> {
    client_layout(ClientFormat { channels: Channels::Red, element }, &PixelStore::TIGHT, [count, 1, 1])
}

impl Context {
    /// An image with as many dimensions as `size` has lengths. Beyond `limit` the command is bound to fail,
    /// so no display list tries to copy that much.
    pub fn upload<'a>(
        &mut self,
        names @ [format, kind]: [GLenum; 2],
        size: &[GLsizei],
        limit: usize,
        pointer: &dyn UploadPointer<'a>,
    ) -> Upload<'a> {
        let format = self.client_format(format, kind);
        let layout = || {
            let mut lengths = [1; 3];
            for (place, &given) in lengths.iter_mut().zip(size) {
                *place = length(given)?;
                require!(*place <= limit, invalid_value, "the size {given} is too large");
            }
            let store = self.pixels.store.unpack;
            client_layout(format.clone()?, &if size.len() == 3 { store } else { store.flat() }, lengths)
        };
        Upload { data: layout().and_then(|layout| self.upload_bytes(layout, pointer)), names, format }
    }

    /// Compressed data or a pixel map.
    pub fn upload_array<'a>(
        &mut self,
        element: Element,
        count: GLsizei,
        pointer: &dyn UploadPointer<'a>,
    ) -> Upload<'a> {
        let data = length(count).and_then(|count| self.upload_bytes(array_layout(element, count)?, pointer));
        Upload { names: [GL_NONE; 2], format: Ok(ClientFormat { channels: Channels::Red, element }), data }
    }

    fn upload_bytes<'a>(
        &mut self,
        layout: ClientLayout,
        pointer: &dyn UploadPointer<'a>,
    ) -> GlResult<Option<(ClientLayout, Bytes<'a>)>> {
        Ok(match self.buffers.pixel_unpack.clone() {
            Some(buffer) => {
                let store = self.read_buffer_data(&buffer)?;
                let offset = buffer_range(&layout, pointer.address(), store.size())?.start;
                Some((layout, Bytes::Buffer(StoreRange::clamped(store, offset, None))))
            }
            None if pointer.address() == 0 => None,
            None => Some((layout, Bytes::Client(pointer.bytes(layout.extent())?))),
        })
    }

    /// As `listable`, for a command with pixels.
    pub fn listable_upload(
        &mut self,
        upload: &Upload,
        action: impl Fn(&mut Context, &Upload) -> GlResult + Send + Sync + 'static,
    ) -> GlResult {
        if !self.is_compiling() {
            return action(self, upload);
        }
        let kept = upload.keep()?;
        self.listable(move |gl| action(gl, &kept))
    }

    /// Where the pack modes put an image with as many dimensions as `size` has lengths.
    pub(in crate::gl) fn pack_layout(&self, format: ClientFormat, size: &[usize]) -> GlResult<ClientLayout> {
        let store = self.pixels.store.pack;
        let lengths = std::array::from_fn(|axis| size.get(axis).copied().unwrap_or(1));
        let layout = client_layout(format, &if size.len() == 3 { store } else { store.flat() }, lengths)?;
        Ok(if self.pixels.store.packs_top_down { layout.top_down() } else { layout })
    }

    /// Has `fill` write the layout's bytes, unless the pointer is null.
    pub(in crate::gl) fn download(
        &mut self,
        memory: &mut dyn DownloadPointer,
        layout: &ClientLayout,
        fill: &mut dyn FnMut(&mut Context, &mut [u8]) -> GlResult,
    ) -> GlResult {
        if let Some(buffer) = self.buffers.pixel_pack.clone() {
            return self.changeable_buffer_data(&buffer)?.modify(|bytes| {
                let range = buffer_range(layout, memory.address(), bytes.len())?;
                fill(self, &mut bytes[range])
            });
        }
        let extent = layout.extent();
        if let Some(capacity) = memory.capacity() {
            check_capacity(extent, capacity)?;
        }
        if memory.address() == 0 { Ok(()) } else { fill(self, memory.bytes(extent)?) }
    }

    /// Returns a table or filter, whose entries are as queries show them.
    pub(super) fn download_colors(
        &mut self,
        memory: &mut dyn DownloadPointer,
        format: ClientFormat,
        colors: &[Rgba],
        size: [usize; 2],
    ) -> GlResult {
        let source = Source::colors(colors, size)?;
        let layout = self.pack_layout(format, &size)?;
        self.download(memory, &layout, &mut |_, bytes| {
            Ok(convert(&source, None, &mut Destination::client(bytes, &layout, 0))?)
        })
    }
}
