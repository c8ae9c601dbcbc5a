//! The one surface of an OSMesa context.
//!
//! Drawing goes to images of our own, which suit the renderer. The program's buffer is read before the first use,
//! and written at each glFlush and glFinish.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use parking_lot::Mutex;
use patina_image::{BaseFormat, Channels, ClientFormat, ClientLayout, Destination, Element, Format, Image};
use patina_image::{OutOfMemory, Packing, PixelStore, Source};

use crate::api::memory;
use crate::gl::consts::*;
use crate::gl::{self, Surface, SurfaceBuffer};
use crate::winsys::buffers::Buffers;

const OSMESA_BGRA: u32 = 0x1;
const OSMESA_ARGB: u32 = 0x2;
const OSMESA_BGR: u32 = 0x4;
const OSMESA_RGB_565: u32 = 0x5;

pub struct Canvas {
    pub format: u32,
    generation: AtomicU32,
    pub state: Mutex<State>,
}

pub struct State {
    pub buffers: Buffers,
    pub client: Option<ClientBuffer>,
    /// The program's pixels are read on first use, by when it has said how they lie.
    needs_import: bool,
    pub row_length: u32,
    pub y_up: bool,
    /// What OSMesaGetDepthBuffer gave out, kept up to date from then on.
    depth_copy: Vec<u32>,
}

#[derive(Clone, Copy)]
pub struct ClientBuffer {
    pub address: usize,
    pub kind: u32,
    pub format: ClientFormat,
}

pub fn channels(format: u32) -> Option<Channels> {
    Some(match format {
        GL_COLOR_INDEX => Channels::ColorIndex,
        GL_RGBA => Channels::Rgba,
        OSMESA_BGRA => Channels::Bgra,
        OSMESA_ARGB => Channels::Argb,
        GL_RGB | OSMESA_RGB_565 => Channels::Rgb,
        OSMESA_BGR => Channels::Bgr,
        _ => return None,
    })
}

pub fn client_format(format: u32, kind: u32) -> Option<ClientFormat> {
    let element = match (format, kind) {
        (OSMESA_RGB_565, GL_UNSIGNED_SHORT_5_6_5) => Element::Packed(Packing::RGB_565),
        (OSMESA_RGB_565, _) => return None,
        (_, GL_UNSIGNED_BYTE) => Element::U8,
        (GL_COLOR_INDEX, _) => return None,
        (_, GL_UNSIGNED_SHORT) => Element::U16,
        (_, GL_FLOAT) => Element::F32,
        _ => return None,
    };
    Some(ClientFormat { channels: channels(format)?, element })
}

impl State {
    /// Where the program's pixels lie, and the front buffer's format.
    fn layouts(&self, client: ClientBuffer, front: &Image) -> Result<(ClientLayout, Format), OutOfMemory> {
        let store = PixelStore { row_length: self.row_length, ..PixelStore::TIGHT };
        // A row length below the width is all the room that a row has.
        let width = if self.row_length == 0 { front.width() } else { front.width().min(self.row_length as usize) };
        let layout = ClientLayout::new(client.format, &store, [width, front.height(), 1])?;
        let format = match client.format.channels {
            Channels::ColorIndex => Format::INDEX8,
            Channels::Rgb | Channels::Bgr => Format::of_layout(front.layout(), BaseFormat::Rgb),
            _ => Format::of_layout(front.layout(), BaseFormat::Rgba),
        };
        Ok((if self.y_up { layout } else { layout.top_down() }, format))
    }

    fn import(&mut self) -> Option<()> {
        let client = self.client?;
        let front = self.buffers.get(SurfaceBuffer::Front, |_| None).ok()??;
        let (layout, format) = self.layouts(client, &front).ok()?;
        // SAFETY: the program vouches for its buffer while that is current.
        let bytes =
            unsafe { memory::bytes(std::ptr::with_exposed_provenance(client.address), layout.extent()) }.ok()?;
        let mut destination = Destination::plane(&patina_image::PlaneRef::whole(&front, format));
        patina_image::convert(&Source::client(bytes, &layout, 0), None, &mut destination).ok()
    }

    fn export(&self) -> Option<()> {
        let client = self.client?;
        let front = self.buffers.existing(SurfaceBuffer::Front)?;
        let (layout, format) = self.layouts(client, front).ok()?;
        let start = std::ptr::with_exposed_provenance_mut(client.address);
        // SAFETY: the program vouches for its buffer while that is current.
        let bytes = unsafe { memory::bytes_mut(start, layout.extent()) }.ok()?;
        let area = patina_image::Area::sized([layout.size[0], layout.size[1]]);
        let source = Source::plane(&patina_image::PlaneRef::whole(front, format), area);
        patina_image::convert(&source, None, &mut Destination::client(bytes, &layout, 0)).ok()
    }

    /// The address of a copy of the depth buffer, which is kept up to date from now on.
    pub fn lend_depth(&mut self) -> Option<usize> {
        let image = self.buffers.existing(SurfaceBuffer::DepthStencil)?;
        if self.depth_copy.is_empty() {
            self.depth_copy = patina_image::try_filled(0, image.width() * image.height()).ok()?;
        }
        self.export_depth();
        Some(self.depth_copy.as_mut_ptr().expose_provenance())
    }

    /// Each value has depth in its low 24 bits and stencil above. The rows are in the colour buffer's order.
    fn export_depth(&mut self) {
        let Some(image) = self.buffers.existing(SurfaceBuffer::DepthStencil) else { return };
        let reader = image.read();
        for (row, values) in self.depth_copy.chunks_exact_mut(image.width()).take(image.height()).enumerate() {
            let y = if self.y_up { row } else { image.height() - 1 - row };
            values.copy_from_slice(bytemuck::cast_slice(reader.row(y, 0)));
        }
    }
}

impl Canvas {
    pub fn new(format: u32, config: gl::Config) -> Canvas {
        let state = State {
            buffers: Buffers::new(config, [0, 0]),
            client: None,
            needs_import: false,
            row_length: 0,
            y_up: true,
            depth_copy: Vec::new(),
        };
        Canvas { format, generation: 0.into(), state: Mutex::new(state) }
    }

    /// Takes a buffer of the program's. The images stay if they still suit it. None if memory runs out.
    pub fn attach(&self, client: ClientBuffer, size: [usize; 2]) -> Option<()> {
        let state = &mut *self.state.lock();
        let mut config = state.buffers.config();
        let bits = if self.format == OSMESA_RGB_565 { 8 } else { 8 * client.format.element.bytes() as u8 };
        config.color_bits = config.color_bits.map(|old| if old == 0 { 0 } else { bits });
        if (config, size) != (state.buffers.config(), state.buffers.size()) {
            let mut buffers = Buffers::new(config, size);
            for which in [SurfaceBuffer::Front, SurfaceBuffer::DepthStencil] {
                buffers.get(which, |_| None).ok()?;
            }
            state.buffers = buffers;
            state.depth_copy = Vec::new();
        }
        state.client = Some(client);
        state.needs_import = true;
        self.generation.fetch_add(1, Ordering::Release);
        Some(())
    }
}

impl Surface for Canvas {
    fn config(&self) -> gl::Config {
        self.state.lock().buffers.config()
    }

    fn size(&self) -> [usize; 2] {
        self.state.lock().buffers.size()
    }

    fn generation(&self) -> u32 {
        self.generation.load(Ordering::Acquire)
    }

    fn buffer(&self, which: SurfaceBuffer) -> Result<Option<Arc<Image>>, OutOfMemory> {
        let mut state = self.state.lock();
        if which == SurfaceBuffer::Front && std::mem::take(&mut state.needs_import) {
            state.import();
        }
        state.buffers.get(which, |_| None)
    }

    fn show_front(&self, gl: &mut gl::Context) {
        gl.renderer.finish();
        let mut state = self.state.lock();
        if !state.needs_import {
            state.export();
        }
        state.export_depth();
    }
}
