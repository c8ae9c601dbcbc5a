//! Displays, from eglGetDisplay to eglTerminate (EGL 1.5 §3.2 and §3.3).
//!
//! A display is only a name for what the program asked for. eglInitialize connects, and starts a session that owns the
//! objects. So a handle of an ended session is found nowhere, while a thread that has its object current keeps that.

use std::ffi::{CString, c_char};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use once_cell::sync::Lazy;

use super::consts::*;
use super::native::{NativeDisplay, Platform};
use super::objects::{EglContext, EglSurface, Fence};
use super::window_system::WindowSystem;
use super::{Boolean, Result, call, configs, device, wide, widened};
use crate::gl::ContextFlags;
use crate::winsys::arguments::{Handle, In, Out, c_text};
use crate::winsys::config::Config;
use crate::winsys::egl_images::IMAGES;
use crate::winsys::global::{Global, Handles, handle_of};
use crate::winsys::host::explain;
use crate::winsys::request::{extension_string, offers_flags};
use crate::winsys::wayland::Compositor;
use crate::winsys::x11::{Connection, XDisplay};

macro_rules! platform_extensions {
    () => {
        "EGL_EXT_platform_device EGL_EXT_platform_wayland EGL_EXT_platform_x11 EGL_EXT_platform_xcb \
        EGL_KHR_platform_wayland EGL_KHR_platform_x11 EGL_MESA_platform_surfaceless"
    };
}

pub const PLATFORM_EXTENSIONS: *const c_char = c_text!(platform_extensions!());
const CLIENT_EXTENSIONS: *const c_char = c_text!(
    "EGL_EXT_client_extensions EGL_EXT_device_base EGL_EXT_device_enumeration EGL_EXT_device_query ",
    "EGL_EXT_platform_base EGL_KHR_client_get_all_proc_addresses ",
    platform_extensions!(),
);

static DISPLAY_EXTENSIONS: Lazy<CString> = Lazy::new(|| {
    let always = "EGL_EXT_buffer_age EGL_EXT_swap_buffers_with_damage EGL_KHR_create_context EGL_KHR_fence_sync \
        EGL_KHR_get_all_proc_addresses EGL_KHR_gl_colorspace EGL_KHR_gl_renderbuffer_image \
        EGL_KHR_gl_texture_2D_image EGL_KHR_gl_texture_3D_image EGL_KHR_gl_texture_cubemap_image EGL_KHR_image_base \
        EGL_KHR_no_config_context EGL_KHR_surfaceless_context EGL_KHR_swap_buffers_with_damage EGL_KHR_wait_sync \
        EGL_MESA_configless_context";
    let optional = [
        ("EGL_EXT_create_context_robustness", offers_flags(ContextFlags::ROBUST_ACCESS)),
        ("EGL_KHR_context_flush_control", offers_flags(ContextFlags::NO_FLUSH_ON_RELEASE)),
        ("EGL_KHR_create_context_no_error", offers_flags(ContextFlags::NO_ERROR)),
    ];
    extension_string(always, &optional)
});

/// What the program has asked for. Equal ones are the same display.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Source {
    /// None is X11 if a server answers, and else no window system.
    platform: Option<Platform>,
    native: NativeDisplay,
    /// An X screen other than the default.
    screen: Option<usize>,
}

impl Source {
    fn connect(self) -> Option<WindowSystem> {
        let on_x = |connection: Arc<Connection>| {
            let screen = self.screen.unwrap_or(connection.default_screen);
            WindowSystem::X11 { connection, screen }
        };
        let raw = self.native.raw();
        match self.platform {
            None => Some(Connection::open(None).map_or(WindowSystem::None, on_x)),
            Some(Platform::Surfaceless | Platform::Device) => Some(WindowSystem::None),
            Some(Platform::Xlib | Platform::Xcb) if self.native.is_default() => Connection::open(None).map(on_x),
            Some(platform) if !self.native.is_default() && self.native.platform() != Some(platform) => None,
            // SAFETY: it is that kind of display, and the program keeps it open while EGL uses it.
            Some(Platform::Xlib) => Connection::of_display(unsafe { XDisplay::from_raw(raw) }).map(on_x),
            // SAFETY: as above.
            Some(Platform::Xcb) => unsafe { Connection::of_xcb(raw, 0) }.map(on_x),
            // SAFETY: as above, or it is null.
            Some(Platform::Wayland) => unsafe { Compositor::connect(raw) }.map(WindowSystem::Wayland),
        }
    }
}

/// Never freed, as the specification has it.
struct Display {
    source: Source,
    session: Global<Option<Arc<Session>>>,
}

static DISPLAYS: Handles<Display> = Handles::new();

/// A display from eglInitialize to eglTerminate, with its objects. Current ones outlive it.
pub struct Session {
    pub platform: Option<Platform>,
    window_system: WindowSystem,
    pub configs: &'static [Config],
    /// Whether the last eglChooseConfig asked for desktop OpenGL and no other API.
    pub wants_only_opengl: AtomicBool,
    pub contexts: Handles<EglContext>,
    pub surfaces: Handles<EglSurface>,
    pub fences: Handles<Fence>,
}

impl Session {
    fn start(source: Source) -> Option<Session> {
        let window_system = source.connect()?;
        let configs = configs::list(&window_system);
        (!configs.is_empty()).then(|| Session {
            platform: source.platform,
            window_system,
            configs,
            wants_only_opengl: false.into(),
            contexts: Handles::new(),
            surfaces: Handles::new(),
            fences: Handles::new(),
        })
    }

    /// A forked child must not use a connection that we opened for its parent.
    pub fn connection(&self) -> Option<Arc<Connection>> {
        let WindowSystem::X11 { connection, .. } = &self.window_system else { return None };
        if connection.is_parents() { connection.reopen() } else { Some(connection.clone()) }
    }

    pub fn compositor(&self) -> Option<&Arc<Compositor>> {
        if let WindowSystem::Wayland(compositor) = &self.window_system { Some(compositor) } else { None }
    }

    /// A new X display may have the address of one that was closed without eglTerminate.
    fn is_live(&self) -> bool {
        !matches!(&self.window_system, WindowSystem::X11 { connection, .. } if !connection.is_open())
    }

    pub fn config(&self, handle: Handle) -> Result<&'static Config> {
        Config::in_list(self.configs, handle).ok_or(EGL_BAD_CONFIG)
    }
}

fn find(display: Handle) -> Result<Arc<Display>> {
    DISPLAYS.get(display).ok_or(EGL_BAD_DISPLAY)
}

pub(super) fn check(display: Handle) -> Result {
    find(display).map(drop)
}

pub(super) fn session(display: Handle) -> Result<Arc<Session>> {
    find(display)?.session.with(|session| session.clone()).ok_or(EGL_NOT_INITIALIZED)
}

fn display_of(source: Source) -> Handle {
    handle_of(&DISPLAYS.find_or_insert(|known| known.source == source, Display { source, session: Global::default() }))
}

fn platform_display(name: i32, native: NativeDisplay, list: impl Iterator<Item = (i32, isize)>) -> Result<Handle> {
    let platform = match name {
        EGL_PLATFORM_X11_KHR => Platform::Xlib,
        EGL_PLATFORM_XCB_EXT => Platform::Xcb,
        EGL_PLATFORM_WAYLAND_KHR => Platform::Wayland,
        EGL_PLATFORM_SURFACELESS_MESA if native.is_default() => Platform::Surfaceless,
        EGL_PLATFORM_DEVICE_EXT if native.raw().addr() == device::handle() => Platform::Device,
        _ => {
            explain(|| format!("refusing a display: there is no platform {name:#x}, or it has no such display"));
            return Err(EGL_BAD_PARAMETER);
        }
    };
    let mut screen = None;
    for (name, value) in list {
        match (platform, name) {
            (Platform::Xlib, EGL_PLATFORM_X11_SCREEN_KHR) | (Platform::Xcb, EGL_PLATFORM_XCB_SCREEN_EXT) => {
                screen = Some(usize::try_from(value).map_err(|_| EGL_BAD_ATTRIBUTE)?);
            }
            (_, EGL_DEVICE_EXT) if value as usize == device::handle() => {}
            _ => return Err(EGL_BAD_ATTRIBUTE),
        }
    }
    Ok(display_of(Source { platform: Some(platform), native, screen }))
}

/// Mesa's setting for the platform of the default display.
fn default_platform() -> Option<Platform> {
    match std::env::var_os("EGL_PLATFORM")?.to_str()? {
        "surfaceless" => Some(Platform::Surfaceless),
        "wayland" => Some(Platform::Wayland),
        _ => None,
    }
}

#[unsafe(no_mangle)]
pub extern "C-unwind" fn eglGetDisplay(native: NativeDisplay) -> Handle {
    call(|| {
        let platform = if native.is_default() { default_platform() } else { native.platform() };
        if platform.is_none() && !native.is_default() {
            explain(|| "refusing a display: it is not one of Xlib, XCB or Wayland, nor our device".into());
            return Ok(0);
        }
        Ok(display_of(Source { platform, native, screen: None }))
    })
}

#[unsafe(no_mangle)]
pub extern "C-unwind" fn eglGetPlatformDisplay(platform: i32, native: NativeDisplay, list: In<isize>) -> Handle {
    call(|| platform_display(platform, native, wide(list)))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglGetPlatformDisplayEXT(platform: i32, native: NativeDisplay, list: In<i32>) -> Handle {
    call(|| platform_display(platform, native, widened(list)))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglInitialize(handle: Handle, major: Out<i32>, minor: Out<i32>) -> Boolean {
    call(|| {
        let display = find(handle)?;
        if !session(handle).is_ok_and(|session| session.is_live()) {
            let Some(new) = Session::start(display.source) else {
                explain(|| "cannot initialise the display: there is no such server or screen to draw on".into());
                return Err(EGL_NOT_INITIALIZED);
            };
            // Another thread may have come first. The loser is dropped outside the lock.
            let mut spare = Some(Arc::new(new));
            display.session.with(|session| {
                if !session.as_deref().is_some_and(Session::is_live) {
                    std::mem::swap(session, &mut spare);
                }
            });
        }
        major.set(1);
        minor.set(5);
        Ok(1)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglTerminate(display: Handle) -> Boolean {
    call(|| {
        if let Some(session) = find(display)?.session.with(Option::take) {
            session.surfaces.all(|_| true).iter().for_each(|surface| surface.drawable.leave_window());
        }
        IMAGES.remove_all(|image| image.display == display);
        Ok(1)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglQueryString(display: Handle, name: i32) -> *const c_char {
    call(|| match (display, name) {
        (0, EGL_EXTENSIONS) => Ok(CLIENT_EXTENSIONS),
        (0, EGL_VERSION) => Ok(c"1.5".as_ptr()),
        _ => session(display).and(match name {
            EGL_CLIENT_APIS => Ok(c"OpenGL OpenGL_ES".as_ptr()),
            EGL_EXTENSIONS => Ok(DISPLAY_EXTENSIONS.as_ptr()),
            EGL_VENDOR => Ok(c"Patina".as_ptr()),
            EGL_VERSION => Ok(c"1.5".as_ptr()),
            _ => Err(EGL_BAD_PARAMETER),
        }),
    })
}
