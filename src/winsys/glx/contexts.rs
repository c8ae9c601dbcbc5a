//! Making contexts, and making them current (GLX 1.4 §3.3.7 to §3.3.9).

use std::ffi::{c_int, c_ulong};
use std::rc::Rc;
use std::sync::Arc;

use super::consts::*;
use super::drawables::{self, GlxDrawable};
use super::{Bool, Error, Request, Result, Server, request};
use crate::api::guard::shielded;
use crate::winsys::arguments::{Handle, In, Out, aliases};
use crate::winsys::config::Config;
use crate::winsys::context::{self, Binding, Context, InUse, VersionError};
use crate::winsys::drawable::Bound;
use crate::winsys::global::{Handles, handle_of};
use crate::winsys::x11::{VisualInfo, XDisplay, Xid};

struct GlxContext {
    context: Arc<Context>,
    config: &'static Config,
    display: XDisplay,
}

static CONTEXTS: Handles<GlxContext> = Handles::new();

pub struct Current {
    context: Arc<GlxContext>,
    pub server: Arc<Server>,
    /// For drawing and for reading, each with the name that the program used.
    pub drawables: [(Xid, Arc<GlxDrawable>); 2],
    _bound: [Bound; 2],
}

impl Binding for Current {}

impl Current {
    pub fn get() -> Option<Rc<Current>> {
        context::binding()
    }

    pub fn screen(&self) -> c_int {
        self.context.config.screen as c_int
    }
}

/// The current context stays until it is released, but its drawables can no longer reach the server.
pub fn forget_display(display: XDisplay) {
    CONTEXTS.remove_all(|context| context.display == display);
}

/// A destroyed context is still known to the thread in which it is current.
fn find(handle: Handle) -> Result<Arc<GlxContext>> {
    let current = || Some(Current::get()?.context.clone()).filter(|context| handle_of(context) == handle);
    CONTEXTS.get(handle).or_else(current).ok_or(Error::Context)
}

fn render_type(config: &Config) -> i32 {
    if config.is_color_index() { GLX_COLOR_INDEX_TYPE } else { GLX_RGBA_TYPE }
}

fn create(server: &Server, config: &'static Config, kind: i32, share: Handle, debug: bool) -> Result<Handle> {
    let share = (share != 0).then(|| find(share)).transpose()?;
    if ![GLX_RGBA_TYPE, GLX_COLOR_INDEX_TYPE].contains(&kind) {
        return Err(Error::Value(kind));
    }
    if kind != render_type(config) || share.as_ref().is_some_and(|other| other.config.screen != config.screen) {
        return Err(Error::Match);
    }
    let context = Context::new(config.buffers, share.as_ref().map(|other| &*other.context), debug);
    Ok(handle_of(&CONTEXTS.insert(GlxContext { context, config, display: server.display })))
}

#[unsafe(no_mangle)]
extern "C" fn glXCreateContext(display: XDisplay, info: In<VisualInfo>, share: Handle, _direct: Bool) -> Handle {
    request(display, Request::CreateContext, |server| {
        let config = server.config_of_info(info).ok_or(Error::Value(info.get().map_or(0, |info| info.id as i32)))?;
        create(server, config, render_type(config), share, false)
    })
}

#[unsafe(no_mangle)]
extern "C" fn glXCreateNewContext(display: XDisplay, config: Handle, kind: c_int, share: Handle, _: Bool) -> Handle {
    request(display, Request::CreateNewContext, |server| {
        create(server, Config::find(config).ok_or(Error::FbConfig)?, kind, share, false)
    })
}

#[unsafe(no_mangle)]
extern "C" fn glXCreateContextAttribsARB(
    display: XDisplay,
    config: Handle,
    share: Handle,
    _direct: Bool,
    list: In<c_int>,
) -> Handle {
    const FLAGS: i32 = GLX_CONTEXT_DEBUG_BIT_ARB | GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB;
    const PROFILES: [i32; 2] = [GLX_CONTEXT_CORE_PROFILE_BIT_ARB, GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB];
    request(display, Request::CreateContextAttribs, |server| {
        let config = Config::find(config).ok_or(Error::FbConfig)?;
        let (mut major, mut minor, mut flags, mut kind) = (1, 0, 0, GLX_RGBA_TYPE);
        for (name, value) in list.pairs(0) {
            match name {
                GLX_CONTEXT_MAJOR_VERSION_ARB => major = value,
                GLX_CONTEXT_MINOR_VERSION_ARB => minor = value,
                GLX_CONTEXT_FLAGS_ARB if value & !FLAGS == 0 => flags = value,
                GLX_RENDER_TYPE => kind = value,
                // Versions before 3.2 have no profiles, so either will do.
                GLX_CONTEXT_PROFILE_MASK_ARB if PROFILES.contains(&value) => {}
                GLX_CONTEXT_PROFILE_MASK_ARB => return Err(Error::Profile),
                GLX_SCREEN if value as usize == config.screen => {}
                _ => return Err(Error::Value(name)),
            }
        }
        match context::check_version(major, minor, flags & GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB != 0) {
            Ok(()) => create(server, config, kind, share, flags & GLX_CONTEXT_DEBUG_BIT_ARB != 0),
            Err(VersionError::Undefined) => Err(Error::Match),
            Err(VersionError::Unsupported) => Err(Error::FbConfig),
        }
    })
}

#[unsafe(no_mangle)]
extern "C" fn glXDestroyContext(display: XDisplay, context: Handle) {
    // Programs pass null on their error paths, and other drivers let them.
    if context != 0 {
        request(display, Request::DestroyContext, |server| {
            find(context)?;
            CONTEXTS.remove(context);
            drawables::forget_destroyed_windows(server);
            Ok(())
        });
    }
}

fn make_current(server: &Arc<Server>, ids: [Xid; 2], context: Handle) -> Result<Bool> {
    if context == 0 || ids.contains(&0) {
        return Err(Error::Match);
    }
    let context = find(context)?;
    let is_unchanged = |current: &Current| {
        Arc::ptr_eq(&current.context, &context)
            && Arc::ptr_eq(&current.server, server)
            && current.drawables.iter().map(|(id, _)| *id).eq(ids)
    };
    // Toolkits do this in every frame, where it must not wait for the last one.
    if let Some(current) = Current::get().filter(|current| is_unchanged(current)) {
        current.drawables[0].1.drawable.refresh_unless_animating();
        return Ok(1);
    }
    if context::with_gl(|gl| gl.is_capturing()) == Some(true) {
        return Err(Error::ContextState);
    }
    let draw = drawables::for_context(server, ids[0], context.config)?;
    let read = if ids[1] == ids[0] { draw.clone() } else { drawables::for_context(server, ids[1], context.config)? };
    let bound = [&draw, &read].map(|each| Bound::new(&each.drawable));
    let (surfaces, drawables) = (bound.each_ref().map(Bound::surface), [(ids[0], draw), (ids[1], read)]);
    let current = Current { context: context.clone(), server: server.clone(), drawables, _bound: bound };
    context::make_current(&context.context, Some(surfaces), current).map_err(|InUse| Error::Access)?;
    Ok(1)
}

#[unsafe(no_mangle)]
extern "C" fn glXMakeCurrent(display: XDisplay, drawable: Xid, context: Handle) -> Bool {
    switch(display, Request::MakeCurrent, [drawable; 2], context)
}

#[unsafe(no_mangle)]
extern "C" fn glXMakeContextCurrent(display: XDisplay, draw: Xid, read: Xid, context: Handle) -> Bool {
    switch(display, Request::MakeContextCurrent, [draw, read], context)
}

#[inline(always)]
fn switch(display: XDisplay, cause: Request, ids: [Xid; 2], context: Handle) -> Bool {
    // Releasing needs no display, and some programs pass one that they have closed.
    if context == 0 && ids == [0, 0] {
        shielded((), context::release_if::<Current>);
        return 1;
    }
    request(display, cause, |server| make_current(server, ids, context))
}

#[unsafe(no_mangle)]
extern "C" fn glXCopyContext(display: XDisplay, source: Handle, destination: Handle, mask: c_ulong) {
    request(display, Request::CopyContext, |_| {
        let (source, destination) = (find(source)?, find(destination)?);
        if source.config.screen != destination.config.screen {
            return Err(Error::Match);
        }
        destination.context.copy_from(&source.context, mask as _).map_err(|InUse| Error::Access)
    });
}

#[unsafe(no_mangle)]
extern "C" fn glXIsDirect(display: XDisplay, context: Handle) -> Bool {
    request(display, Request::IsDirect, |_| find(context).map(|_| 1))
}

#[unsafe(no_mangle)]
extern "C" fn glXQueryContext(display: XDisplay, context: Handle, name: c_int, result: Out<c_int>) -> c_int {
    let status = request(display, Request::QueryContext, |_| {
        let config = find(context)?.config;
        result.set(match name {
            GLX_FBCONFIG_ID => config.id,
            GLX_RENDER_TYPE => render_type(config),
            GLX_SCREEN => config.screen as i32,
            GLX_VISUAL_ID => config.visual_id(),
            _ => return Ok(Some(GLX_BAD_ATTRIBUTE)),
        });
        Ok(Some(0))
    });
    status.unwrap_or(GLX_BAD_CONTEXT)
}

#[inline(always)]
pub fn of_current<R>(part: impl FnOnce(&Current) -> R) -> Option<R> {
    shielded(None, || Current::get().map(|current| part(&current)))
}

/// Runs a function that takes no display, if there is a current context.
#[inline(always)]
pub fn request_on_current(cause: Request, work: impl FnOnce(&Current) -> Result) {
    if let Some(display) = of_current(|current| current.server.connection.is_open().then_some(current.server.display)) {
        request(display.unwrap_or(XDisplay::NULL), cause, |_| Current::get().map_or(Ok(()), |current| work(&current)));
    }
}

#[unsafe(no_mangle)]
extern "C" fn glXGetCurrentContext() -> Handle {
    of_current(|current| handle_of(&current.context)).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C" fn glXGetCurrentDrawable() -> Xid {
    of_current(|current| current.drawables[0].0).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C" fn glXGetCurrentReadDrawable() -> Xid {
    of_current(|current| current.drawables[1].0).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C" fn glXGetCurrentDisplay() -> XDisplay {
    of_current(|current| current.server.display).unwrap_or(XDisplay::NULL)
}

#[unsafe(no_mangle)]
extern "C" fn glXWaitGL() {
    of_current(|_| context::finish());
}

#[unsafe(no_mangle)]
extern "C" fn glXWaitX() {
    of_current(|current| current.drawables[0].1.drawable.catch_up_with_server());
}

aliases! {
    glXCreateContextWithConfigSGIX => glXCreateNewContext(
        display: XDisplay, config: Handle, kind: c_int, share: Handle, direct: Bool) -> Handle;
    glXMakeCurrentReadSGI => glXMakeContextCurrent(display: XDisplay, draw: Xid, read: Xid, context: Handle) -> Bool;
    glXGetCurrentReadDrawableSGI => glXGetCurrentReadDrawable() -> Xid;
    glXGetCurrentDisplayEXT => glXGetCurrentDisplay() -> XDisplay;
}
