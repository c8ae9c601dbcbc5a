//! Windows, pixmaps and pbuffers (GLX 1.4 §3.3.4 to §3.3.6).
//!
//! A GLX drawable is known from its creation to its destruction. A *bare* window, one that the program uses without a
//! GLXWindow, is adopted at its first use, and forgotten once the server is seen to have destroyed it.

use std::ffi::{c_int, c_uint, c_ulong};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use super::consts::*;
use super::{Error, Request, Result, Server, request};
use crate::winsys::arguments::{Handle, In, Out, aliases};
use crate::winsys::config::Config;
use crate::winsys::drawable::{Drawable, Kind};
use crate::winsys::global::{Handles, handle_of};
use crate::winsys::x11::{Geometry, Visual, VisualInfo, XDisplay, XPresenter, Xid};

pub struct GlxDrawable {
    pub drawable: Arc<Drawable>,
    id: Xid,
    /// The X window or pixmap. It equals `id` for a window that the program uses without a GLXWindow.
    native: Xid,
    server: Arc<Server>,
    config: &'static Config,
    is_largest: AtomicBool,
    event_mask: AtomicU32,
}

static DRAWABLES: Handles<GlxDrawable> = Handles::new();

fn register(
    server: &Arc<Server>,
    id: Xid,
    native: Xid,
    config: &'static Config,
    drawable: Arc<Drawable>,
) -> Arc<GlxDrawable> {
    DRAWABLES.insert(GlxDrawable {
        drawable,
        id,
        native,
        server: server.clone(),
        config,
        is_largest: false.into(),
        event_mask: 0.into(),
    })
}

fn new_id(server: &Server) -> Result<Xid> {
    server.connection.new_id().map(Xid::from).ok_or(Error::Alloc)
}

impl GlxDrawable {
    fn is_bare_window(&self) -> bool {
        self.id == self.native
    }

    pub fn is_on(&self, server: &Server) -> bool {
        self.server.display == server.display
    }
}

/// A GLX name is good on every connection to the server. An X window also leads to the GLXWindow made for it.
fn find(server: &Server, id: Xid) -> Option<Arc<GlxDrawable>> {
    let is_window = |known: &GlxDrawable| known.drawable.kind == Kind::Window && known.native == id;
    DRAWABLES.find(|known| known.is_on(server) && (known.id == id || is_window(known))).or_else(|| {
        DRAWABLES.find(|known| {
            known.id == id && !known.is_bare_window() && known.server.connection.is_to_same_server(&server.connection)
        })
    })
}

pub fn forget_display(display: XDisplay) {
    DRAWABLES.remove_all(|known| known.server.display == display);
}

/// Nobody tells us when an X window is destroyed, so we look whenever a window or a context comes or goes.
pub fn forget_destroyed_windows(server: &Server) {
    for window in DRAWABLES.all(|known| known.is_on(server) && known.is_bare_window()) {
        if !window.drawable.exists() {
            DRAWABLES.remove(handle_of(&window));
        }
    }
}

fn add_window(
    server: &Arc<Server>,
    id: Xid,
    window: Xid,
    config: &'static Config,
    (geometry, visual): (Geometry, Option<Visual>),
) -> Result<Arc<GlxDrawable>> {
    // As on Mesa, a bare window may have any depth: programs often leave its visual to a toolkit.
    let depth = config.visual.filter(|_| id == window).map_or(geometry.depth, |visual| visual.format.depth);
    let format = config.format_in_window(Geometry { depth, ..geometry }, visual).ok_or(Error::Match)?;
    forget_destroyed_windows(server);
    // A bare window may be getting other buffers, or a GLXWindow. The program does not know, so its interval stays.
    let is_replaced = |known: &GlxDrawable| known.is_on(server) && known.id == window;
    let swap_interval = DRAWABLES.find(is_replaced).map_or(0, |known| known.drawable.swap_interval.load(Relaxed));
    DRAWABLES.remove_all(is_replaced);
    let presenter = XPresenter::new(&server.connection, window, geometry, format);
    let drawable = Drawable::on_server(Kind::Window, config.buffers, presenter, Some(&server.connection));
    drawable.swap_interval.store(swap_interval, Relaxed);
    Ok(register(server, id, window, config, drawable))
}

/// A bare window takes the context's buffers, because its visual may stand for several configurations.
pub fn for_context(server: &Arc<Server>, id: Xid, config: &'static Config) -> Result<Arc<GlxDrawable>> {
    let can_change = |known: &GlxDrawable| known.is_bare_window() && known.drawable.bindings() == 0;
    match find(server, id).filter(|known| known.config.buffers == config.buffers || !can_change(known)) {
        Some(known) if known.config.screen != config.screen => Err(Error::Match),
        Some(known) if known.config.is_color_index() != config.is_color_index() => Err(Error::Match),
        Some(known) if known.drawable.refresh_if_it_exists() => Ok(known),
        Some(known) if !known.is_bare_window() => Err(Error::Window(id)),
        _ => add_window(server, id, id, config, server.connection.window(id).ok_or(Error::Drawable(id))?),
    }
}

/// As `find`, but also takes a window that has never been current.
pub fn find_or_adopt(server: &Arc<Server>, id: Xid) -> Option<Arc<GlxDrawable>> {
    find(server, id).or_else(|| {
        let (geometry, visual) = server.connection.window(id)?;
        add_window(server, id, id, server.config_of_visual(geometry.screen, visual?, 0)?, (geometry, visual)).ok()
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXCreateWindow(display: XDisplay, config: Handle, window: Xid, _: In<c_int>) -> Xid {
    request(display, Request::CreateWindow, |server| {
        let config = Config::find(config).ok_or(Error::FbConfig)?;
        let description = server.connection.window(window).ok_or(Error::XWindow(window))?;
        if find(server, window).is_some_and(|known| !known.is_bare_window()) {
            return Err(Error::Alloc);
        }
        Ok(add_window(server, new_id(server)?, window, config, description)?.id)
    })
}

fn create_pixmap(server: &Arc<Server>, config: &'static Config, pixmap: Xid) -> Result<Xid> {
    let geometry = server.connection.pixmap(pixmap).ok_or(Error::XPixmap(pixmap))?;
    let format = config.format_in_pixmap(geometry).ok_or(Error::Match)?;
    let presenter = XPresenter::new(&server.connection, pixmap, geometry, format);
    let drawable = Drawable::on_server(Kind::Pixmap, config.buffers, presenter, Some(&server.connection));
    Ok(register(server, new_id(server)?, pixmap, config, drawable).id)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXCreatePixmap(display: XDisplay, config: Handle, pixmap: Xid, _: In<c_int>) -> Xid {
    glXCreateGLXPixmapWithConfigSGIX(display, config, pixmap)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXCreateGLXPixmapWithConfigSGIX(display: XDisplay, config: Handle, pixmap: Xid) -> Xid {
    request(display, Request::CreatePixmap, |server| {
        create_pixmap(server, Config::find(config).ok_or(Error::FbConfig)?, pixmap)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXCreateGLXPixmap(display: XDisplay, info: In<VisualInfo>, pixmap: Xid) -> Xid {
    request(display, Request::CreateGlxPixmap, |server| {
        create_pixmap(server, server.config_of_info(info).ok_or(Error::Value(0))?, pixmap)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXCreatePbuffer(display: XDisplay, config: Handle, list: In<c_int>) -> Xid {
    glXCreateGLXPbufferSGIX(display, config, 0, 0, list)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXCreateGLXPbufferSGIX(
    display: XDisplay,
    config: Handle,
    width: c_uint,
    height: c_uint,
    list: In<c_int>,
) -> Xid {
    request(display, Request::CreatePbuffer, |server| {
        let config = Config::find(config).ok_or(Error::FbConfig)?;
        let mut size = [width, height];
        let mut is_largest = false;
        for (name, value) in list.pairs(0) {
            match name {
                GLX_PBUFFER_WIDTH => size[0] = value as c_uint,
                GLX_PBUFFER_HEIGHT => size[1] = value as c_uint,
                GLX_LARGEST_PBUFFER => is_largest = value != 0,
                _ => {}
            }
        }
        let drawable = Drawable::pbuffer(config.buffers, size.map(|length| length as usize), is_largest)?;
        let pbuffer = register(server, new_id(server)?, 0, config, drawable);
        pbuffer.is_largest.store(is_largest, Relaxed);
        Ok(pbuffer.id)
    })
}

#[inline(always)]
fn destroy(display: XDisplay, cause: Request, id: Xid, kind: Kind, error: Error) {
    request(display, cause, |server| {
        let known = find(server, id).filter(|known| known.id == id && known.drawable.kind == kind).ok_or(error)?;
        DRAWABLES.remove(handle_of(&known));
        // A GLXWindow ends with its X window.
        if kind == Kind::Window && !known.drawable.exists() { Err(error) } else { Ok(()) }
    });
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXDestroyWindow(display: XDisplay, id: Xid) {
    destroy(display, Request::DestroyWindow, id, Kind::Window, Error::Window(id));
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXDestroyPixmap(display: XDisplay, id: Xid) {
    destroy(display, Request::DestroyPixmap, id, Kind::Pixmap, Error::Pixmap(id));
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXDestroyGLXPixmap(display: XDisplay, id: Xid) {
    destroy(display, Request::DestroyGlxPixmap, id, Kind::Pixmap, Error::Pixmap(id));
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXDestroyPbuffer(display: XDisplay, id: Xid) {
    destroy(display, Request::DestroyPbuffer, id, Kind::Pbuffer, Error::Pbuffer(id));
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXQueryDrawable(display: XDisplay, id: Xid, name: c_int, result: Out<c_uint>) {
    request(display, Request::GetDrawableAttributes, |server| {
        let known = find_or_adopt(server, id).ok_or(Error::Drawable(id))?;
        let length = |axis: usize| {
            let size = known.drawable.refresh();
            (!known.drawable.is_known_gone()).then_some(size[axis] as c_uint)
        };
        result.set(match name {
            GLX_WIDTH => length(0).ok_or(Error::Drawable(id))?,
            GLX_HEIGHT => length(1).ok_or(Error::Drawable(id))?,
            GLX_PRESERVED_CONTENTS => 1,
            GLX_LARGEST_PBUFFER => known.is_largest.load(Relaxed).into(),
            GLX_FBCONFIG_ID => known.config.id as c_uint,
            GLX_SCREEN => known.config.screen as c_uint,
            GLX_EVENT_MASK => known.event_mask.load(Relaxed),
            GLX_SWAP_INTERVAL_EXT => known.drawable.swap_interval.load(Relaxed),
            GLX_MAX_SWAP_INTERVAL_EXT => c_int::MAX as c_uint,
            _ => return Ok(()),
        });
        Ok(())
    });
}

/// Buffers are never clobbered, so the one event that can be selected never comes.
#[unsafe(no_mangle)]
extern "C-unwind" fn glXSelectEvent(display: XDisplay, id: Xid, mask: c_ulong) {
    request(display, Request::ChangeDrawableAttributes, |server| {
        find_or_adopt(server, id).ok_or(Error::Drawable(id))?.event_mask.store(mask as _, Relaxed);
        Ok(())
    });
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXGetSelectedEvent(display: XDisplay, id: Xid, mask: Out<c_ulong>) {
    request(display, Request::GetDrawableAttributes, |server| {
        mask.set(find_or_adopt(server, id).ok_or(Error::Drawable(id))?.event_mask.load(Relaxed).into());
        Ok(())
    });
}

aliases! {
    glXDestroyGLXPbufferSGIX => glXDestroyPbuffer(display: XDisplay, id: Xid);
    glXQueryGLXPbufferSGIX => glXQueryDrawable(display: XDisplay, id: Xid, name: c_int, result: Out<c_uint>);
    glXSelectEventSGIX => glXSelectEvent(display: XDisplay, id: Xid, mask: c_ulong);
    glXGetSelectedEventSGIX => glXGetSelectedEvent(display: XDisplay, id: Xid, mask: Out<c_ulong>);
}
