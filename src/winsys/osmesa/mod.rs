//! OSMesa: contexts that draw into the program's own memory.

mod canvas;

use std::ffi::{c_int, c_void};
use std::sync::Arc;

use canvas::{Canvas, ClientBuffer, State, channels, client_format};
use patina_image::Channels;

use super::arguments::{Handle, In, Out, Text};
use super::buffers::MAX_SIZE;
use super::context::{self, Binding, Context};
use super::entry::entered;
use super::global::{Handles, handle_of};
use super::host::explain;
use super::request::{ContextRequest, refuse_attribute};
use crate::gl::consts::*;
use crate::gl::{self, Api, Surface};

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
    Some(handle_of(&CONTEXTS.insert(OsMesaContext {
        context: Context::new(config, share, profile),
        canvas: Arc::new(Canvas::new(format, config)),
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
    results: [Out<i32>; 3],
    address: Out<usize>,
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
    get_buffer(context, [width, height, format], address, |format, state| Some((format as i32, state.client?.address)))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn OSMesaGetDepthBuffer(
    context: Handle,
    width: Out<i32>,
    height: Out<i32>,
    value_bytes: Out<i32>,
    address: Out<usize>,
) -> bool {
    get_buffer(context, [width, height, value_bytes], address, |_, state| {
        Some((size_of::<u32>() as i32, state.lend_depth()?))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn OSMesaGetProcAddress(name: Text) -> *const c_void {
    super::proc_address(name)
}

/// glClampColor has taken its place.
#[unsafe(no_mangle)]
extern "C-unwind" fn OSMesaColorClamp(_enable: u8) {}

/// There are no filters, and one that is unknown is to be ignored.
#[unsafe(no_mangle)]
extern "C-unwind" fn OSMesaPostprocess(_context: Handle, _filter: Text, _value: u32) {}
