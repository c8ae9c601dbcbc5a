//! Making and destroying windows, pixmaps and pbuffers (EGL 1.5 §3.5).

use std::ffi::c_void;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use patina_image::OutOfMemory;

use super::configs::can_be_texture;
use super::consts::*;
use super::displays::Session;
use super::native::Platform;
use super::objects::{EglSurface, Options};
use super::{Boolean, Result, call_on, command, give_out, require, wide, widened};
use crate::winsys::arguments::{Handle, In};
use crate::winsys::config::Config;
use crate::winsys::drawable::{Drawable, Kind};
use crate::winsys::wayland::{Compositor, WaylandPresenter, Window, WindowError};
use crate::winsys::x11::{Connection, XPresenter, Xid};

pub fn find(session: &Session, handle: Handle) -> Result<Arc<EglSurface>> {
    session.surfaces.get(handle).ok_or(EGL_BAD_SURFACE)
}

pub fn pixmap_presenter(connection: &Arc<Connection>, config: &Config, pixmap: Xid) -> Result<XPresenter> {
    let geometry = connection.pixmap(pixmap).ok_or(EGL_BAD_NATIVE_PIXMAP)?;
    Ok(XPresenter::new(connection, pixmap, geometry, config.format_in_pixmap(geometry).ok_or(EGL_BAD_MATCH)?))
}

fn window_presenter(connection: &Arc<Connection>, config: &Config, window: Xid) -> Result<XPresenter> {
    let (geometry, visual) = connection.window(window).ok_or(EGL_BAD_NATIVE_WINDOW)?;
    // Programs often choose the window's visual first and any configuration afterwards. Every format can be shown.
    let format = visual.map(|visual| visual.format).filter(|format| !format.is_indexed());
    let format = format.filter(|_| geometry.screen == config.screen).ok_or(EGL_BAD_MATCH)?;
    Ok(XPresenter::new(connection, window, geometry, format))
}

/// A native window or pixmap, as the program passes it. Only C code can make one, and it vouches for it.
#[repr(transparent)]
#[derive(Clone, Copy)]
struct NativeHandle(*mut c_void);

#[derive(Clone, Copy)]
enum Native {
    /// From the functions of EGL 1.4, which take an X resource itself.
    Value(NativeHandle),
    /// From those for platforms, which take its address.
    Address(NativeHandle),
}

impl Native {
    fn x_resource(self, platform: Option<Platform>) -> Option<Xid> {
        match self {
            Native::Value(handle) => Some(handle.0.addr() as Xid),
            Native::Address(handle) if handle.0.is_null() => None,
            Native::Address(handle) if platform == Some(Platform::Xcb) => {
                // SAFETY: the program vouches for an `xcb_window_t` or an `xcb_pixmap_t`.
                Some(unsafe { *handle.0.cast::<u32>() }.into())
            }
            // SAFETY: the program vouches for a `Window` or a `Pixmap`.
            Native::Address(handle) => Some(unsafe { *handle.0.cast::<Xid>() }),
        }
    }

    fn wayland_window(self) -> Result<Window> {
        let (Native::Value(handle) | Native::Address(handle)) = self;
        // SAFETY: the program vouches for a `wl_egl_window`.
        unsafe { Window::claim(handle.0) }.map_err(|error| match error {
            WindowError::Invalid => EGL_BAD_NATIVE_WINDOW,
            WindowError::Taken => EGL_BAD_ALLOC,
        })
    }
}

fn wayland_surface(
    compositor: &Arc<Compositor>,
    config: &'static Config,
    native: Native,
    options: Options,
) -> Result<EglSurface> {
    // A compositor shows only whole frames. The specification lets a window ignore the wish for a single buffer.
    let options = Options { is_single_buffered: false, ..options };
    let has_alpha = config.buffers.color_bits[3] != 0;
    let presenter =
        WaylandPresenter::new(compositor, native.wayland_window()?, has_alpha).ok_or(EGL_BAD_NATIVE_WINDOW)?;
    let drawable = Drawable::on_server(Kind::Window, options.buffers(Kind::Window, config), presenter, None);
    // This is the specification's default, and Wayland programs count on it to keep them from spinning.
    drawable.swap_interval.store(1, Relaxed);
    Ok(EglSurface::new(drawable, config, None, options))
}

#[inline(always)]
fn create_native(
    display: Handle,
    config: Handle,
    kind: Kind,
    native: Native,
    list: impl Iterator<Item = (i32, isize)>,
) -> Handle {
    call_on(display, |session| {
        let is_window = kind == Kind::Window;
        if let Some(compositor) = session.compositor() {
            require(is_window, EGL_BAD_PARAMETER)?;
            let surface = wayland_surface(compositor, session.config(config)?, native, Options::read(kind, list)?)?;
            return give_out(&session.surfaces, surface);
        }
        let error = if is_window { EGL_BAD_NATIVE_WINDOW } else { EGL_BAD_NATIVE_PIXMAP };
        let connection = session.connection().ok_or(error)?;
        let id = native.x_resource(session.platform).ok_or(error)?;
        let config = session.config(config)?;
        let options = Options::read(kind, list)?;
        let presenter = if is_window { window_presenter } else { pixmap_presenter }(&connection, config, id)?;
        require(session.surfaces.find(|other| other.native == Some(id)).is_none(), EGL_BAD_ALLOC)?;
        let drawable = Drawable::on_server(kind, options.buffers(kind, config), presenter, Some(&connection));
        give_out(&session.surfaces, EglSurface::new(drawable, config, Some(id), options))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglCreateWindowSurface(
    display: Handle,
    config: Handle,
    window: NativeHandle,
    list: In<i32>,
) -> Handle {
    create_native(display, config, Kind::Window, Native::Value(window), widened(list))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglCreatePixmapSurface(
    display: Handle,
    config: Handle,
    pixmap: NativeHandle,
    list: In<i32>,
) -> Handle {
    create_native(display, config, Kind::Pixmap, Native::Value(pixmap), widened(list))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglCreatePlatformWindowSurface(
    display: Handle,
    config: Handle,
    window: NativeHandle,
    list: In<isize>,
) -> Handle {
    create_native(display, config, Kind::Window, Native::Address(window), wide(list))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglCreatePlatformPixmapSurface(
    display: Handle,
    config: Handle,
    pixmap: NativeHandle,
    list: In<isize>,
) -> Handle {
    create_native(display, config, Kind::Pixmap, Native::Address(pixmap), wide(list))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglCreatePlatformWindowSurfaceEXT(
    display: Handle,
    config: Handle,
    window: NativeHandle,
    list: In<i32>,
) -> Handle {
    create_native(display, config, Kind::Window, Native::Address(window), widened(list))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglCreatePlatformPixmapSurfaceEXT(
    display: Handle,
    config: Handle,
    pixmap: NativeHandle,
    list: In<i32>,
) -> Handle {
    create_native(display, config, Kind::Pixmap, Native::Address(pixmap), widened(list))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglCreatePbufferSurface(display: Handle, config: Handle, list: In<i32>) -> Handle {
    call_on(display, |session| {
        let config = session.config(config)?;
        let options = Options::read(Kind::Pbuffer, widened(list))?;
        require(options.texture_format.is_none_or(|format| can_be_texture(config, format)), EGL_BAD_ATTRIBUTE)?;
        let drawable = Drawable::pbuffer(options.buffers(Kind::Pbuffer, config), options.size, options.is_largest);
        let drawable = drawable.map_err(|OutOfMemory| EGL_BAD_ALLOC)?;
        give_out(&session.surfaces, EglSurface::new(drawable, config, None, options))
    })
}

/// The only kind of client buffer is OpenVG's.
#[unsafe(no_mangle)]
extern "C-unwind" fn eglCreatePbufferFromClientBuffer(
    display: Handle,
    _: i32,
    _: Handle,
    config: Handle,
    _: In<i32>,
) -> Handle {
    call_on(display, |session| session.config(config).and(Err(EGL_BAD_PARAMETER)))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglDestroySurface(display: Handle, surface: Handle) -> Boolean {
    command(display, |session| {
        session.surfaces.remove(surface).ok_or(EGL_BAD_SURFACE)?.drawable.leave_window();
        Ok(())
    })
}
