//! Listing, choosing and describing configurations (EGL 1.5 §3.4).

use std::cmp::Reverse;
use std::sync::atomic::Ordering;

use x11rb::protocol::xproto::VisualClass;

use super::apis::RENDERABLE_BITS;
use super::consts::*;
use super::window_system::WindowSystem;
use super::{Boolean, Result, command, require};
use crate::gl;
use crate::winsys::arguments::{Handle, In, Out};
use crate::winsys::buffers::MAX_SIZE;
use crate::winsys::config::Test::*;
use crate::winsys::config::{Config, DONT_CARE, Table, attribute, buffer_sets};
use crate::winsys::x11::{Visual, Xid};

pub const MAX_SWAP_INTERVAL: i32 = 1;

/// The specification's default for EGL_RENDERABLE_TYPE is OpenGL ES, which must not matter if the settings hide that.
static ATTRIBUTES: Table = Table(&[
    attribute!(EGL_CONFIG_ID, DONT_CARE, Exact, |config| config.id),
    attribute!(EGL_BUFFER_SIZE, 0, AtLeast, Config::buffer_size),
    attribute!(EGL_RED_SIZE, 0, AtLeast, |config| config.buffers.color_bits[0].into()),
    attribute!(EGL_GREEN_SIZE, 0, AtLeast, |config| config.buffers.color_bits[1].into()),
    attribute!(EGL_BLUE_SIZE, 0, AtLeast, |config| config.buffers.color_bits[2].into()),
    attribute!(EGL_ALPHA_SIZE, 0, AtLeast, |config| config.buffers.color_bits[3].into()),
    attribute!(EGL_LUMINANCE_SIZE, 0, AtLeast, |_| 0),
    attribute!(EGL_ALPHA_MASK_SIZE, 0, AtLeast, |_| 0),
    attribute!(EGL_DEPTH_SIZE, 0, DepthBits, |config| config.buffers.depth_bits.into()),
    attribute!(EGL_STENCIL_SIZE, 0, AtLeast, |config| config.buffers.stencil_bits.into()),
    attribute!(EGL_SAMPLE_BUFFERS, 0, AtLeast, |config| config.buffers.multisampled.into()),
    attribute!(EGL_SAMPLES, 0, AtLeast, Config::samples),
    attribute!(EGL_BIND_TO_TEXTURE_RGB, DONT_CARE, Exact, |config| can_be_texture(config, EGL_TEXTURE_RGB).into()),
    attribute!(EGL_BIND_TO_TEXTURE_RGBA, DONT_CARE, Exact, |config| can_be_texture(config, EGL_TEXTURE_RGBA).into()),
    attribute!(EGL_COLOR_BUFFER_TYPE, EGL_RGB_BUFFER, Exact, |_| EGL_RGB_BUFFER),
    attribute!(EGL_COLOR_COMPONENT_TYPE_EXT, DONT_CARE, Exact, |_| EGL_COLOR_COMPONENT_TYPE_FIXED_EXT),
    attribute!(EGL_CONFIG_CAVEAT, DONT_CARE, Exact, |_| EGL_NONE),
    attribute!(EGL_CONFORMANT, 0, Mask, |_| RENDERABLE_BITS),
    attribute!(EGL_RENDERABLE_TYPE, EGL_OPENGL_ES_BIT, Mask, |_| RENDERABLE_BITS),
    attribute!(EGL_SURFACE_TYPE, EGL_WINDOW_BIT, Mask, surface_types),
    attribute!(EGL_LEVEL, 0, Exact, |_| 0),
    attribute!(EGL_MAX_SWAP_INTERVAL, DONT_CARE, Exact, |_| MAX_SWAP_INTERVAL),
    attribute!(EGL_MIN_SWAP_INTERVAL, DONT_CARE, Exact, |_| 0),
    attribute!(EGL_NATIVE_RENDERABLE, DONT_CARE, Exact, |config| config.visual.is_some().into()),
    attribute!(EGL_NATIVE_VISUAL_TYPE, DONT_CARE, Exact, visual_type),
    attribute!(EGL_NATIVE_VISUAL_ID, DONT_CARE, Ignored, Config::visual_id),
    attribute!(EGL_TRANSPARENT_TYPE, EGL_NONE, Exact, |_| EGL_NONE),
    attribute!(EGL_TRANSPARENT_RED_VALUE, DONT_CARE, Ignored, |_| 0),
    attribute!(EGL_TRANSPARENT_GREEN_VALUE, DONT_CARE, Ignored, |_| 0),
    attribute!(EGL_TRANSPARENT_BLUE_VALUE, DONT_CARE, Ignored, |_| 0),
    attribute!(EGL_MAX_PBUFFER_WIDTH, DONT_CARE, Ignored, |_| MAX_SIZE as i32),
    attribute!(EGL_MAX_PBUFFER_HEIGHT, DONT_CARE, Ignored, |_| MAX_SIZE as i32),
    attribute!(EGL_MAX_PBUFFER_PIXELS, DONT_CARE, Ignored, |_| (MAX_SIZE * MAX_SIZE) as i32),
]);

fn surface_types(config: &Config) -> i32 {
    let windows = if config.has_windows { EGL_WINDOW_BIT } else { 0 };
    let pixmaps = if config.visual.is_some() { EGL_PIXMAP_BIT } else { 0 };
    windows | pixmaps | EGL_PBUFFER_BIT | EGL_SWAP_BEHAVIOR_PRESERVED_BIT
}

/// A texture samples the buffer as it lies, so for RGB that must be opaque.
pub fn can_be_texture(config: &Config, format: i32) -> bool {
    !config.buffers.multisampled && (format == EGL_TEXTURE_RGBA || config.buffers.color_bits[3] == 0)
}

fn visual_type(config: &Config) -> i32 {
    config.visual.map_or(EGL_NONE, |visual| u8::from(visual.format.class).into())
}

/// Each surface chooses its buffering and colour space.
pub fn list(window_system: &WindowSystem) -> &'static [Config] {
    let (screen, visuals): (_, Vec<Option<Visual>>) = match window_system {
        WindowSystem::X11 { connection, screen } => {
            (*screen, connection.visual_families(*screen).iter().map(|family| Some(family[0])).collect())
        }
        WindowSystem::Wayland(_) | WindowSystem::None => (0, vec![None]),
    };
    let is_offered = |set: &gl::Config| set.double_buffered && set.accum_bits[0] == 0 && !set.srgb_capable;
    let has_colors =
        |visual: &Option<Visual>| visual.is_none_or(|visual| visual.format.class == VisualClass::TRUE_COLOR);
    let kinds = visuals.into_iter().filter(has_colors).flat_map(|visual| {
        buffer_sets(visual.map(|visual| visual.format)).into_iter().filter(is_offered).map(move |set| (visual, set))
    });
    Config::list(screen, !matches!(window_system, WindowSystem::None), kinds)
}

fn give_out(found: Vec<&'static Config>, configs: Out<Handle>, room: i32, count: Out<i32>) -> Result {
    require(!count.is_null(), EGL_BAD_PARAMETER)?;
    let length = if configs.is_null() { found.len() } else { found.len().min(room.max(0) as usize) };
    configs.set_all(found[..length].iter().map(|config| config.handle()));
    count.set(length as i32);
    Ok(())
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglGetConfigs(display: Handle, configs: Out<Handle>, room: i32, count: Out<i32>) -> Boolean {
    command(display, |session| give_out(session.configs.iter().collect(), configs, room, count))
}

fn is_legal((name, value): (i32, i32)) -> bool {
    match name {
        EGL_LEVEL => value != DONT_CARE,
        _ if value == DONT_CARE => true,
        EGL_BIND_TO_TEXTURE_RGB | EGL_BIND_TO_TEXTURE_RGBA | EGL_NATIVE_RENDERABLE => matches!(value, 0 | 1),
        EGL_COLOR_BUFFER_TYPE => matches!(value, EGL_RGB_BUFFER | EGL_LUMINANCE_BUFFER),
        EGL_CONFIG_CAVEAT => matches!(value, EGL_NONE | EGL_SLOW_CONFIG | EGL_NON_CONFORMANT_CONFIG),
        EGL_TRANSPARENT_TYPE => matches!(value, EGL_NONE | EGL_TRANSPARENT_RGB),
        _ => value >= 0,
    }
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglChooseConfig(
    display: Handle,
    list: In<i32>,
    configs: Out<Handle>,
    room: i32,
    count: Out<i32>,
) -> Boolean {
    const COLOR_SIZES: [i32; 4] = [EGL_RED_SIZE, EGL_GREEN_SIZE, EGL_BLUE_SIZE, EGL_ALPHA_SIZE];
    command(display, |session| {
        let (pixmaps, pairs): (Vec<_>, Vec<_>) =
            list.pairs(EGL_NONE).partition(|pair| pair.0 == EGL_MATCH_NATIVE_PIXMAP);
        require(pairs.iter().copied().all(is_legal), EGL_BAD_ATTRIBUTE)?;
        let apis = pairs.iter().rfind(|pair| pair.0 == EGL_RENDERABLE_TYPE);
        session.wants_only_opengl.store(apis.is_some_and(|pair| pair.1 == EGL_OPENGL_BIT), Ordering::Relaxed);
        let wish = ATTRIBUTES.wish(pairs).ok_or(EGL_BAD_ATTRIBUTE)?;
        let mut found = wish.select(session.configs, EGL_CONFIG_ID);
        if let Some(&(_, pixmap)) = pixmaps.last().filter(|pair| pair.1 != EGL_NONE) {
            let geometry = session.connection().and_then(|connection| connection.pixmap(pixmap as Xid));
            let geometry = geometry.ok_or(EGL_BAD_NATIVE_PIXMAP)?;
            found.retain(|config| config.format_in_pixmap(geometry).is_some());
        }
        found.sort_by_cached_key(|config| {
            let color = (Reverse(wish.wanted_bits(config, &COLOR_SIZES)), config.buffer_size());
            (color, config.samples(), config.buffers.depth_bits, config.buffers.stencil_bits)
        });
        give_out(found, configs, room, count)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglGetConfigAttrib(display: Handle, config: Handle, name: i32, result: Out<i32>) -> Boolean {
    command(display, |session| {
        let value = ATTRIBUTES.value(session.config(config)?, name).ok_or(EGL_BAD_ATTRIBUTE)?;
        require(!result.is_null(), EGL_BAD_PARAMETER).map(|()| result.set(value))
    })
}
