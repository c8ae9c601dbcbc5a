//! Listing, choosing and describing visuals and FBConfigs (GLX 1.4 §3.3.3 and §3.4.1).

use std::cmp::Reverse;
use std::ffi::c_int;

use x11rb::protocol::xproto::VisualClass;

use super::consts::*;
use super::query;
use crate::winsys::arguments::{Handle, In, Out, aliases};
use crate::winsys::buffers::MAX_SIZE;
use crate::winsys::config::Test::*;
use crate::winsys::config::{Config, DONT_CARE, Table, Wish, attribute};
use crate::winsys::x11::{VisualInfo, XDisplay};

const SUCCESS: c_int = 0;
const COLOR_SIZES: [i32; 4] = [GLX_RED_SIZE, GLX_GREEN_SIZE, GLX_BLUE_SIZE, GLX_ALPHA_SIZE];
const ACCUM_SIZES: [i32; 4] = [GLX_ACCUM_RED_SIZE, GLX_ACCUM_GREEN_SIZE, GLX_ACCUM_BLUE_SIZE, GLX_ACCUM_ALPHA_SIZE];

static ATTRIBUTES: Table = Table(&[
    attribute!(GLX_FBCONFIG_ID, DONT_CARE, Exact, |config| config.id),
    attribute!(GLX_BUFFER_SIZE, 0, AtLeast, Config::buffer_size),
    attribute!(GLX_LEVEL, 0, Exact, |_| 0),
    attribute!(GLX_DOUBLEBUFFER, DONT_CARE, Exact, |config| config.buffers.double_buffered.into()),
    attribute!(GLX_STEREO, 0, Exact, |config| config.buffers.stereo.into()),
    attribute!(GLX_AUX_BUFFERS, 0, AtLeast, |config| config.buffers.aux_buffers().into()),
    attribute!(GLX_RED_SIZE, 0, AtLeast, |config| config.buffers.color_bits[0].into()),
    attribute!(GLX_GREEN_SIZE, 0, AtLeast, |config| config.buffers.color_bits[1].into()),
    attribute!(GLX_BLUE_SIZE, 0, AtLeast, |config| config.buffers.color_bits[2].into()),
    attribute!(GLX_ALPHA_SIZE, 0, AtLeast, |config| config.buffers.color_bits[3].into()),
    attribute!(GLX_DEPTH_SIZE, 0, DepthBits, |config| config.buffers.depth_bits.into()),
    attribute!(GLX_STENCIL_SIZE, 0, AtLeast, |config| config.buffers.stencil_bits.into()),
    attribute!(GLX_ACCUM_RED_SIZE, 0, AtLeast, |config| config.buffers.accum_bits[0].into()),
    attribute!(GLX_ACCUM_GREEN_SIZE, 0, AtLeast, |config| config.buffers.accum_bits[1].into()),
    attribute!(GLX_ACCUM_BLUE_SIZE, 0, AtLeast, |config| config.buffers.accum_bits[2].into()),
    attribute!(GLX_ACCUM_ALPHA_SIZE, 0, AtLeast, |config| config.buffers.accum_bits[3].into()),
    attribute!(GLX_SAMPLE_BUFFERS, 0, AtLeast, |config| config.buffers.multisampled.into()),
    attribute!(GLX_SAMPLES, 0, AtLeast, Config::samples),
    attribute!(GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB, 0, AtLeast, |config| config.buffers.srgb_capable.into()),
    attribute!(GLX_RENDER_TYPE, GLX_RGBA_BIT, Mask, render_bit),
    attribute!(GLX_DRAWABLE_TYPE, GLX_WINDOW_BIT, Mask, |_| GLX_WINDOW_BIT | GLX_PIXMAP_BIT | GLX_PBUFFER_BIT),
    attribute!(GLX_X_RENDERABLE, DONT_CARE, Exact, |_| 1),
    attribute!(GLX_X_VISUAL_TYPE, DONT_CARE, Exact, visual_type),
    attribute!(GLX_CONFIG_CAVEAT, DONT_CARE, Exact, |_| GLX_NONE),
    attribute!(GLX_SWAP_METHOD_OML, DONT_CARE, Exact, |_| GLX_SWAP_COPY_OML),
    attribute!(GLX_TRANSPARENT_TYPE, GLX_NONE, Exact, |_| GLX_NONE),
    attribute!(GLX_TRANSPARENT_INDEX_VALUE, DONT_CARE, Ignored, |_| 0),
    attribute!(GLX_TRANSPARENT_RED_VALUE, DONT_CARE, Ignored, |_| 0),
    attribute!(GLX_TRANSPARENT_GREEN_VALUE, DONT_CARE, Ignored, |_| 0),
    attribute!(GLX_TRANSPARENT_BLUE_VALUE, DONT_CARE, Ignored, |_| 0),
    attribute!(GLX_TRANSPARENT_ALPHA_VALUE, DONT_CARE, Ignored, |_| 0),
    attribute!(GLX_MAX_PBUFFER_WIDTH, DONT_CARE, Ignored, |_| MAX_SIZE as i32),
    attribute!(GLX_MAX_PBUFFER_HEIGHT, DONT_CARE, Ignored, |_| MAX_SIZE as i32),
    attribute!(GLX_MAX_PBUFFER_PIXELS, DONT_CARE, Ignored, |_| (MAX_SIZE * MAX_SIZE) as i32),
    attribute!(GLX_OPTIMAL_PBUFFER_WIDTH_SGIX, DONT_CARE, Ignored, |_| 0),
    attribute!(GLX_OPTIMAL_PBUFFER_HEIGHT_SGIX, DONT_CARE, Ignored, |_| 0),
    attribute!(GLX_VISUAL_ID, DONT_CARE, Ignored, Config::visual_id),
    attribute!(GLX_SCREEN, DONT_CARE, Ignored, |config| config.screen as i32),
    attribute!(GLX_USE_GL, DONT_CARE, Ignored, |_| 1),
    attribute!(GLX_RGBA, DONT_CARE, Ignored, |config| (!config.is_color_index()).into()),
]);

fn render_bit(config: &Config) -> i32 {
    if config.is_color_index() { GLX_COLOR_INDEX_BIT } else { GLX_RGBA_BIT }
}

fn visual_type(config: &Config) -> i32 {
    match config.visual.map(|visual| visual.format.class) {
        Some(VisualClass::TRUE_COLOR) => GLX_TRUE_COLOR,
        Some(VisualClass::DIRECT_COLOR) => GLX_DIRECT_COLOR,
        Some(VisualClass::PSEUDO_COLOR) => GLX_PSEUDO_COLOR,
        Some(VisualClass::STATIC_COLOR) => GLX_STATIC_COLOR,
        _ => GLX_NONE,
    }
}

/// Programs list the attributes of extensions without checking for them, to say that they do not care or want none.
fn is_a_demand(&(name, value): &(i32, i32)) -> bool {
    match (name, value) {
        // Zero is X's None, which programs write for GLX_NONE.
        (GLX_SWAP_METHOD_OML, 0 | GLX_SWAP_UNDEFINED_OML) | (GLX_TRANSPARENT_TYPE, 0) => false,
        _ => ATTRIBUTES.has(name) || ![DONT_CARE, 0].contains(&value),
    }
}

/// The configurations that qualify, in the order of table 3.4. Among equals, the screen's own depth comes first.
fn best_first(configs: &'static [Config], wish: &Wish) -> Vec<&'static Config> {
    let mut found = wish.select(configs, GLX_FBCONFIG_ID);
    found.sort_by_cached_key(|config| {
        let buffers = config.buffers;
        let depth = if wish.get(GLX_DEPTH_SIZE) > 0 { 0 } else { buffers.depth_bits };
        let color = (Reverse(wish.wanted_bits(config, &COLOR_SIZES)), config.buffer_size());
        let accum = (Reverse(wish.wanted_bits(config, &ACCUM_SIZES)), buffers.accum_bits);
        let copies = (buffers.double_buffered, buffers.aux_buffers());
        (color, copies, config.samples(), depth, buffers.stencil_bits, accum, visual_type(config))
    });
    found
}

/// An array for the program to XFree, or null if it would be empty.
fn give_out(configs: Option<Vec<&'static Config>>, count: Out<c_int>) -> *mut Handle {
    let configs = configs.unwrap_or_default();
    // SAFETY: any size may be asked for.
    let allocate = || unsafe { libc::calloc(configs.len(), size_of::<Handle>()) }.cast::<Handle>();
    let array = if configs.is_empty() { std::ptr::null_mut() } else { allocate() };
    // SAFETY: the array is null or has room for them all.
    unsafe { crate::api::memory::write_all(array, configs.iter().map(|config| config.handle())) };
    count.set(if array.is_null() { 0 } else { configs.len() as c_int });
    array
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXGetFBConfigs(display: XDisplay, screen: c_int, count: Out<c_int>) -> *mut Handle {
    give_out(query(display, |server| Some(server.configs(screen)?.iter().collect())), count)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXChooseFBConfig(
    display: XDisplay,
    screen: c_int,
    list: In<c_int>,
    count: Out<c_int>,
) -> *mut Handle {
    if list.get().is_none() {
        return glXGetFBConfigs(display, screen, count);
    }
    give_out(
        query(display, |server| {
            Some(best_first(server.configs(screen)?, &ATTRIBUTES.wish(list.pairs(0).filter(is_a_demand))?))
        }),
        count,
    )
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXChooseVisual(display: XDisplay, screen: c_int, list: In<c_int>) -> usize {
    let chosen = query(display, |server| {
        let configs = server.configs(screen)?;
        // A program that omits GLX_RGBA on a screen with no colour indices has forgotten it, and other drivers let it.
        let kind = if configs.iter().any(Config::is_color_index) { GLX_COLOR_INDEX_BIT } else { GLX_RGBA_BIT };
        let mut wish = ATTRIBUTES.wish([(GLX_RENDER_TYPE, kind), (GLX_DOUBLEBUFFER, 0)])?;
        let mut words = list.words();
        while let Some(name) = words.next().filter(|&name| name != 0) {
            match name {
                GLX_USE_GL => {}
                GLX_RGBA => wish.set(GLX_RENDER_TYPE, GLX_RGBA_BIT)?,
                GLX_DOUBLEBUFFER | GLX_STEREO => wish.set(name, 1)?,
                _ => {
                    let value = words.next()?;
                    if is_a_demand(&(name, value)) {
                        wish.set(name, value)?;
                    }
                }
            }
        }
        server.choose(best_first(configs, &wish).first()?)
    });
    chosen.unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXGetVisualFromFBConfig(display: XDisplay, config: Handle) -> usize {
    query(display, |server| server.choose(Config::find(config)?)).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXGetFBConfigFromVisualSGIX(display: XDisplay, info: In<VisualInfo>) -> Handle {
    query(display, |server| server.config_of_info(info)).map_or(0, Config::handle)
}

fn answer(value: Option<i32>, result: Out<c_int>) -> c_int {
    value.inspect(|&value| result.set(value)).map_or(GLX_BAD_ATTRIBUTE, |_| SUCCESS)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXGetFBConfigAttrib(display: XDisplay, config: Handle, name: c_int, result: Out<c_int>) -> c_int {
    query(display, |_| Some(answer(ATTRIBUTES.value(Config::find(config)?, name), result))).unwrap_or(GLX_BAD_VISUAL)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXGetConfig(display: XDisplay, info: In<VisualInfo>, name: c_int, result: Out<c_int>) -> c_int {
    let status = query(display, |server| {
        Some(match (server.config_of_info(info), info.get()) {
            (Some(_), Some(info)) if name == GLX_VISUAL_ID => answer(Some(info.id as i32), result),
            (Some(config), _) => answer(ATTRIBUTES.value(config, name), result),
            (None, Some(info)) if server.configs(info.screen).is_none() => GLX_BAD_SCREEN,
            (None, Some(_)) if name == GLX_USE_GL => answer(Some(0), result),
            (None, _) => GLX_BAD_VISUAL,
        })
    });
    status.unwrap_or(GLX_NO_EXTENSION)
}

aliases! {
    glXChooseFBConfigSGIX => glXChooseFBConfig(display: XDisplay, screen: c_int, list: In<c_int>, count: Out<c_int>)
        -> *mut Handle;
    glXGetFBConfigAttribSGIX => glXGetFBConfigAttrib(display: XDisplay, config: Handle, name: c_int, result: Out<c_int>)
        -> c_int;
    glXGetVisualFromFBConfigSGIX => glXGetVisualFromFBConfig(display: XDisplay, config: Handle) -> usize;
}
