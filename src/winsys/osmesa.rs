//! OSMesa: drawing into the program's own memory.
//!
//! Drawing goes to images of our own, which suit the renderer. The program's buffer is read before the first use,
//! and written at each glFlush and glFinish.

use std::ffi::{c_int, c_void};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use parking_lot::Mutex;
use patina_image::{BaseFormat, Channels, ClientFormat, ClientLayout, Destination, Element, Format, Image};
use patina_image::{OutOfMemory, Packing, PixelStore, Source};

use super::arguments::{Handle, In, Out, Text};
use super::buffers::{Buffers, MAX_SIZE};
use super::context::{self, Binding, Context};
use super::global::{Handles, handle_of};
use super::host::{entered, explain};
use super::request::{ContextRequest, refuse_attribute};
use crate::api::memory;
use crate::gl::consts::*;
use crate::gl::{self, Api, Surface, SurfaceBuffer};

const OSMESA_BGRA: u32 = 0x1;
const OSMESA_ARGB: u32 = 0x2;
const OSMESA_BGR: u32 = 0x4;
const OSMESA_RGB_565: u32 = 0x5;
const OSMESA_ROW_LENGTH: i32 = 0x10;
const OSMESA_Y_UP: i32 = 0x11;
const OSMESA_WIDTH: i32 = 0x20;
const OSMESA_HEIGHT: i32 = 0x21;
const OSMESA_FORMAT: i32 = 0x22;
const OSMESA_TYPE: i32 = 0x23;
const OSMESA_MAX_WIDTH: i32 = 0x24;
const OSMESA_MAX_HEIGHT: i32 = 0x25;
const OSMESA_DEPTH_BITS: i32 = 0x30;
const OSMESA_STENCIL_BITS: i32 = 0x31;
const OSMESA_ACCUM_BITS: i32 = 0x32;
const OSMESA_PROFILE: i32 = 0x33;
const OSMESA_CORE_PROFILE: i32 = 0x34;
const OSMESA_COMPAT_PROFILE: i32 = 0x35;
const OSMESA_CONTEXT_MAJOR_VERSION: i32 = 0x36;
const OSMESA_CONTEXT_MINOR_VERSION: i32 = 0x37;

struct OsMesaContext {
    context: Arc<Context>,
    canvas: Arc<Canvas>,
}

static CONTEXTS: Handles<OsMesaContext> = Handles::new();

/// A context's one surface.
struct Canvas {
    format: u32,
    generation: AtomicU32,
    state: Mutex<State>,
}

struct State {
    buffers: Buffers,
    client: Option<ClientBuffer>,
    /// The program's pixels are read on first use, by when it has said how they lie.
    needs_import: bool,
    row_length: u32,
    y_up: bool,
    /// What OSMesaGetDepthBuffer gave out, kept up to date from then on.
    depth_copy: Vec<u32>,
}

#[derive(Clone, Copy)]
struct ClientBuffer {
    address: usize,
    kind: u32,
    format: ClientFormat,
}

fn channels(format: u32) -> Option<Channels> {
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

fn client_format(format: u32, kind: u32) -> Option<ClientFormat> {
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
        let (client, front) = (self.client?, self.buffers.get(SurfaceBuffer::Front, |_| None).ok()??);
        let (layout, format) = self.layouts(client, &front).ok()?;
        // SAFETY: the program vouches for its buffer while that is current.
        let bytes =
            unsafe { memory::bytes(std::ptr::with_exposed_provenance(client.address), layout.extent()) }.ok()?;
        let mut destination = Destination::surface(&patina_image::Surface::whole(&front, format));
        patina_image::convert(&Source::client(bytes, &layout, 0), None, &mut destination).ok()
    }

    fn export(&self) -> Option<()> {
        let (client, front) = (self.client?, self.buffers.existing(SurfaceBuffer::Front)?);
        let (layout, format) = self.layouts(client, front).ok()?;
        let start = std::ptr::with_exposed_provenance_mut(client.address);
        // SAFETY: the program vouches for its buffer while that is current.
        let bytes = unsafe { memory::bytes_mut(start, layout.extent()) }.ok()?;
        let area = patina_image::Area::sized([layout.size[0], layout.size[1]]);
        let source = Source::surface(&patina_image::Surface::whole(front, format), area);
        patina_image::convert(&source, None, &mut Destination::client(bytes, &layout, 0)).ok()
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
    fn attach(&self, client: ClientBuffer, size: [usize; 2]) -> Option<()> {
        let state = &mut *self.state.lock();
        let mut config = state.buffers.config();
        let bits = if self.format == OSMESA_RGB_565 { 8 } else { 8 * client.format.element.bytes() as u8 };
        config.color_bits = config.color_bits.map(|old| if old == 0 { 0 } else { bits });
        if (config, size) != (state.buffers.config(), state.buffers.size()) {
            let mut buffers = Buffers::new(config, size);
            for which in [SurfaceBuffer::Front, SurfaceBuffer::DepthStencil] {
                buffers.get(which, |_| None).ok()?;
            }
            (state.buffers, state.depth_copy) = (buffers, Vec::new());
        }
        (state.client, state.needs_import) = (Some(client), true);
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

struct Current(Arc<OsMesaContext>);

impl Binding for Current {
    /// Programs often free their buffer first, so it is not written on the way out.
    fn abandon(&self) {
        self.0.canvas.state.lock().client = None;
    }
}

fn current() -> Option<Arc<OsMesaContext>> {
    context::binding::<Current>().map(|current| current.0.clone())
}

fn create(format: u32, [depth, stencil, accum]: [i32; 3], share: Handle, wanted: ContextRequest) -> Option<Handle> {
    let Some(channels) = channels(format) else {
        explain(|| format!("refusing a context: OSMesa has no format {format:#x}"));
        return None;
    };
    let color_bits = match channels {
        Channels::ColorIndex => [0; 4],
        Channels::Rgb | Channels::Bgr => [8, 8, 8, 0],
        _ => [8; 4],
    };
    let config = gl::Config {
        color_bits,
        index_bits: if format == GL_COLOR_INDEX { 8 } else { 0 },
        depth_bits: if depth > 0 { 24 } else { 0 },
        stencil_bits: if stencil > 0 { 8 } else { 0 },
        accum_bits: color_bits.map(|bits| if accum > 0 { 2 * bits } else { 0 }),
        ..Default::default()
    };
    let share = if share == 0 { None } else { Some(CONTEXTS.get(share)?) };
    let share = share.as_ref().map(|other| &*other.context);
    let profile = wanted.grant(&config, share).ok()?;
    let buffers = Buffers::new(config, [0, 0]);
    let state = State { buffers, client: None, needs_import: false, row_length: 0, y_up: true, depth_copy: Vec::new() };
    Some(handle_of(&CONTEXTS.insert(OsMesaContext {
        context: Context::new(config, share, profile),
        canvas: Arc::new(Canvas { format, generation: 0.into(), state: Mutex::new(state) }),
    })))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn OSMesaCreateContext(format: u32, share: Handle) -> Handle {
    OSMesaCreateContextExt(format, 24, 8, 0, share)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn OSMesaCreateContextExt(
    format: u32,
    depth: i32,
    stencil: i32,
    accum: i32,
    share: Handle,
) -> Handle {
    entered(None, || create(format, [depth, stencil, accum], share, ContextRequest::plain(Api::Compatibility)))
        .unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn OSMesaCreateContextAttribs(attributes: In<c_int>, share: Handle) -> Handle {
    let work = || {
        let mut format = GL_RGBA;
        let mut bits = [0; 3];
        let mut wanted = ContextRequest::plain(Api::Compatibility);
        for (name, value) in attributes.pairs(0) {
            match name {
                _ if value < 0 => return refuse_attribute(None, name, value),
                OSMESA_FORMAT => format = value as u32,
                OSMESA_DEPTH_BITS => bits[0] = value,
                OSMESA_STENCIL_BITS => bits[1] = value,
                OSMESA_ACCUM_BITS => bits[2] = value,
                OSMESA_PROFILE if value == OSMESA_CORE_PROFILE => wanted.api = Api::Core,
                OSMESA_PROFILE if value == OSMESA_COMPAT_PROFILE => wanted.api = Api::Compatibility,
                OSMESA_CONTEXT_MAJOR_VERSION => wanted.major = value,
                OSMESA_CONTEXT_MINOR_VERSION => wanted.minor = value,
                _ => return refuse_attribute(None, name, value),
            }
        }
        // Unlike GLX and EGL, OSMesa heeds the profile at any version.
        if wanted.api == Api::Core && !wanted.has_profiles() {
            wanted.grant(&gl::Config::default(), None).ok()?;
            wanted = ContextRequest { major: 3, minor: 2, ..wanted };
        }
        create(format, bits, share, wanted)
    };
    entered(None, work).unwrap_or(0)
}

/// Drops the drawing that is pending for the program's buffer, if this context is current.
fn abandon(context: &OsMesaContext) {
    if let Some(current) = context::binding::<Current>().filter(|_| context.context.is_current_here()) {
        current.abandon();
        context::release_if::<Current>();
    }
}

#[unsafe(no_mangle)]
extern "C-unwind" fn OSMesaDestroyContext(context: Handle) {
    entered((), || CONTEXTS.remove(context).iter().for_each(|context| abandon(context)));
}

#[unsafe(no_mangle)]
extern "C-unwind" fn OSMesaMakeCurrent(
    context: Handle,
    buffer: *mut c_void,
    kind: u32,
    width: i32,
    height: i32,
) -> bool {
    let work = || {
        if context == 0 && buffer.is_null() {
            context::release_if::<Current>();
            return Some(());
        }
        let context = CONTEXTS.get(context).filter(|_| !buffer.is_null())?;
        let length = |value: i32| usize::try_from(value).ok().filter(|length| (1..=MAX_SIZE).contains(length));
        let size = [length(width)?, length(height)?];
        let format = client_format(context.canvas.format, kind)?;
        let client = ClientBuffer { address: buffer.expose_provenance(), kind, format };
        let canvas = &context.canvas;
        let is_same = |old: ClientBuffer| (old.address, old.kind) == (client.address, kind);
        let had_same_buffer = canvas.state.lock().client.is_some_and(is_same);
        if !(had_same_buffer && canvas.size() == size) {
            abandon(&context);
        }
        // The context is claimed before its canvas changes, and sees the new size before its first viewport is set.
        context::make_current(&context.context, None, Current(context.clone())).ok()?;
        if canvas.attach(client, size).is_none() {
            abandon(&context);
            return None;
        }
        context::make_current(&context.context, Some([canvas.clone(), canvas.clone()]), Current(context.clone())).ok()
    };
    entered(None, work).is_some()
}

#[unsafe(no_mangle)]
extern "C-unwind" fn OSMesaGetCurrentContext() -> Handle {
    entered(0, || current().as_ref().map_or(0, handle_of))
}

fn report(error: gl::GlError) {
    context::with_gl(|gl| gl.run(&gl::Command::WINDOW_SYSTEM, |_| Err(error)));
}

#[unsafe(no_mangle)]
extern "C-unwind" fn OSMesaPixelStore(name: i32, value: i32) {
    entered((), || {
        let Some(context) = current() else { return };
        match name {
            OSMESA_ROW_LENGTH if value < 0 => report(gl::invalid_value!("OSMESA_ROW_LENGTH is negative")),
            OSMESA_ROW_LENGTH => context.canvas.state.lock().row_length = value as u32,
            OSMESA_Y_UP => context.canvas.state.lock().y_up = value != 0,
            _ => report(gl::invalid_enum!("OSMesaPixelStore has no mode {name:#x}")),
        }
    });
}

#[unsafe(no_mangle)]
extern "C-unwind" fn OSMesaGetIntegerv(name: i32, result: Out<i32>) {
    entered((), || {
        let value = |canvas: &Canvas| {
            let state = canvas.state.lock();
            Some(match name {
                OSMESA_WIDTH => state.buffers.size()[0] as i32,
                OSMESA_HEIGHT => state.buffers.size()[1] as i32,
                OSMESA_FORMAT => canvas.format as i32,
                OSMESA_TYPE => state.client?.kind as i32,
                OSMESA_ROW_LENGTH => state.row_length as i32,
                OSMESA_Y_UP => state.y_up.into(),
                _ => return None,
            })
        };
        let limit = matches!(name, OSMESA_MAX_WIDTH | OSMESA_MAX_HEIGHT).then_some(MAX_SIZE as i32);
        match limit.or_else(|| value(&current()?.canvas)) {
            Some(value) => result.set(value),
            None => report(gl::invalid_enum!("OSMesaGetIntegerv has no value {name:#x}")),
        }
    });
}

/// Answers a request for a buffer. `describe` gives its format and address.
fn get_buffer(
    context: Handle,
    (results, address): ([Out<i32>; 3], Out<usize>),
    describe: impl FnOnce(u32, &mut State) -> Option<(i32, usize)>,
) -> bool {
    let found = entered(None, || {
        let context = CONTEXTS.get(context)?;
        if context.context.is_current_here() {
            context::finish();
        }
        let mut state = context.canvas.state.lock();
        let (format, start) = describe(context.canvas.format, &mut state)?;
        let [width, height] = state.buffers.size();
        Some(([width as i32, height as i32, format], start))
    });
    let (values, start) = found.unwrap_or_default();
    results.iter().zip(values).for_each(|(result, value)| result.set(value));
    address.set(start);
    found.is_some()
}

#[unsafe(no_mangle)]
extern "C-unwind" fn OSMesaGetColorBuffer(
    context: Handle,
    width: Out<i32>,
    height: Out<i32>,
    format: Out<i32>,
    address: Out<usize>,
) -> bool {
    get_buffer(context, ([width, height, format], address), |format, state| {
        Some((format as i32, state.client?.address))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn OSMesaGetDepthBuffer(
    context: Handle,
    width: Out<i32>,
    height: Out<i32>,
    value_bytes: Out<i32>,
    address: Out<usize>,
) -> bool {
    get_buffer(context, ([width, height, value_bytes], address), |_, state| {
        let image = state.buffers.existing(SurfaceBuffer::DepthStencil)?;
        if state.depth_copy.is_empty() {
            state.depth_copy = patina_image::try_filled(0, image.width() * image.height()).ok()?;
        }
        state.export_depth();
        Some((size_of::<u32>() as i32, state.depth_copy.as_mut_ptr().expose_provenance()))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn OSMesaGetProcAddress(name: Text) -> *const c_void {
    super::proc_address(name)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn OSMesaColorClamp(_enable: u8) {}

#[unsafe(no_mangle)]
extern "C-unwind" fn OSMesaPostprocess(_context: Handle, _filter: Text, _value: u32) {}
