//! Displays, from eglGetDisplay to eglTerminate (EGL 1.5 §3.2 and §3.3).

use std::ffi::c_char;
use std::sync::Arc;

use super::consts::*;
use super::contexts::EglContext;
use super::images::EglImage;
use super::surfaces::EglSurface;
use super::sync::Fence;
use super::{Boolean, Result, call, configs, device, require, wide, widened};
use crate::winsys::arguments::{Handle, In, Out, c_text};
use crate::winsys::config::Config;
use crate::winsys::global::{Global, Handles, handle_of};
use crate::winsys::x11::{Connection, XDisplay};

macro_rules! platform_extensions {
    () => {
        "EGL_EXT_platform_device EGL_EXT_platform_x11 EGL_KHR_platform_x11 EGL_MESA_platform_surfaceless"
    };
}

pub const PLATFORM_EXTENSIONS: *const c_char = c_text!(platform_extensions!());
const CLIENT_EXTENSIONS: *const c_char = c_text!(
    "EGL_EXT_client_extensions EGL_EXT_device_base EGL_EXT_device_enumeration EGL_EXT_device_query ",
    "EGL_EXT_platform_base EGL_KHR_client_get_all_proc_addresses ",
    platform_extensions!(),
);
const DISPLAY_EXTENSIONS: *const c_char = c_text!(
    "EGL_KHR_create_context EGL_KHR_fence_sync EGL_KHR_get_all_proc_addresses EGL_KHR_gl_colorspace ",
    "EGL_KHR_no_config_context EGL_KHR_surfaceless_context EGL_KHR_wait_sync EGL_MESA_configless_context",
);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Platform {
    /// X11 if a server answers, and else no window system.
    Any,
    /// The program's display or null, and a screen other than the default.
    X11(XDisplay, Option<usize>),
    Surfaceless,
    Device,
}

/// Never freed, as the specification has it.
struct Display {
    platform: Platform,
    session: Global<Option<Arc<Session>>>,
}

static DISPLAYS: Handles<Display> = Handles::new();

/// A display from eglInitialize to eglTerminate, with its objects. Current ones outlive it.
pub struct Session {
    connection: Option<Arc<Connection>>,
    pub configs: &'static [Config],
    pub contexts: Handles<EglContext>,
    pub surfaces: Handles<EglSurface>,
    pub fences: Handles<Fence>,
    pub images: Handles<EglImage>,
}

impl Session {
    fn start(display: &Display) -> Option<Session> {
        let (connection, screen) = match display.platform {
            Platform::Any => (Connection::open(None), None),
            Platform::X11(XDisplay::NULL, screen) => (Some(Connection::open(None)?), screen),
            Platform::X11(native, screen) => (Some(Connection::of_display(native)?), screen),
            Platform::Surfaceless | Platform::Device => (None, None),
        };
        let configs = configs::list(connection.as_deref().map(|open| (open, screen.unwrap_or(open.default_screen))));
        let (contexts, surfaces, fences, images) = (Handles::new(), Handles::new(), Handles::new(), Handles::new());
        let session = Session { connection, configs, contexts, surfaces, fences, images };
        (!configs.is_empty()).then_some(session)
    }

    /// A forked child must not use a connection that we opened for its parent.
    pub fn connection(&self) -> Option<Arc<Connection>> {
        self.connection.clone().and_then(|open| if open.is_parents() { open.reopen() } else { Some(open) })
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

fn display_of(platform: Platform) -> Handle {
    handle_of(
        &DISPLAYS.find_or_insert(|known| known.platform == platform, Display { platform, session: Global::default() }),
    )
}

fn platform_display(platform: i32, native: XDisplay, mut list: impl Iterator<Item = (i32, isize)>) -> Result<Handle> {
    let platform = match platform {
        EGL_PLATFORM_X11_KHR => {
            let screen = |(name, value)| usize::try_from(value).ok().filter(|_| name == EGL_PLATFORM_X11_SCREEN_KHR);
            let screen = list.try_fold(None, |_, pair| screen(pair).map(Some)).ok_or(EGL_BAD_ATTRIBUTE)?;
            return Ok(display_of(Platform::X11(native, screen)));
        }
        EGL_PLATFORM_SURFACELESS_MESA if native == XDisplay::NULL => Platform::Surfaceless,
        EGL_PLATFORM_DEVICE_EXT if native.address() == device::handle() => Platform::Device,
        _ => return Err(EGL_BAD_PARAMETER),
    };
    require(list.all(|pair| pair == (EGL_DEVICE_EXT, device::handle() as isize)), EGL_BAD_ATTRIBUTE)?;
    Ok(display_of(platform))
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetDisplay(native: XDisplay) -> Handle {
    call(|| {
        let wants_no_windows = std::env::var_os("EGL_PLATFORM").is_some_and(|name| name == "surfaceless");
        Ok(match native {
            XDisplay::NULL => display_of(if wants_no_windows { Platform::Surfaceless } else { Platform::Any }),
            _ if native.is_another_platforms() => 0,
            _ => display_of(Platform::X11(native, None)),
        })
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn eglGetPlatformDisplay(platform: i32, native: XDisplay, list: In<isize>) -> Handle {
    call(|| platform_display(platform, native, wide(list)))
}

#[unsafe(no_mangle)]
extern "C" fn eglGetPlatformDisplayEXT(platform: i32, native: XDisplay, list: In<i32>) -> Handle {
    call(|| platform_display(platform, native, widened(list)))
}

#[unsafe(no_mangle)]
extern "C" fn eglInitialize(handle: Handle, major: Out<i32>, minor: Out<i32>) -> Boolean {
    call(|| {
        let display = find(handle)?;
        // A new X display may have the address of one that was closed without eglTerminate.
        let is_live = |session: &Session| session.connection.as_ref().is_none_or(|connection| connection.is_open());
        if !session(handle).is_ok_and(|session| is_live(&session)) {
            let mut spare = Some(Arc::new(Session::start(&display).ok_or(EGL_NOT_INITIALIZED)?));
            display.session.with(|session| {
                if !session.as_deref().is_some_and(is_live) {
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
extern "C" fn eglTerminate(display: Handle) -> Boolean {
    call(|| {
        drop(find(display)?.session.with(Option::take));
        Ok(1)
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglQueryString(display: Handle, name: i32) -> *const c_char {
    call(|| match (display, name) {
        (0, EGL_EXTENSIONS) => Ok(CLIENT_EXTENSIONS),
        (0, EGL_VERSION) => Ok(c"1.5".as_ptr()),
        _ => session(display).and(match name {
            EGL_CLIENT_APIS => Ok(c"OpenGL".as_ptr()),
            EGL_EXTENSIONS => Ok(DISPLAY_EXTENSIONS),
            EGL_VENDOR => Ok(c"Patina".as_ptr()),
            EGL_VERSION => Ok(c"1.5".as_ptr()),
            _ => Err(EGL_BAD_PARAMETER),
        }),
    })
}
