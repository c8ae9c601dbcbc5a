//! Making contexts, and making them current (GLX 1.4 §3.3.7 to §3.3.9).

use std::ffi::{c_int, c_ulong};
use std::rc::Rc;
use std::sync::Arc;

use super::consts::*;
use super::drawables::{self, GlxDrawable};
use super::{Bool, Error, Request, Result, Server, request};
use crate::gl::{Api, ContextFlags, Profile, Version};
use crate::winsys::arguments::{Handle, In, Out, aliases};
use crate::winsys::config::Config;
use crate::winsys::context::{self, Binding, Context, InUse};
use crate::winsys::drawable::Bound;
use crate::winsys::entry::{after_frame, entered};
use crate::winsys::global::{Handles, handle_of};
use crate::winsys::request::{ContextRequest, Refusal, refuse_attribute};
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
    drawables: Option<[(Xid, Arc<GlxDrawable>); 2]>,
    _bound: Option<[Bound; 2]>,
}

impl Binding for Current {}

impl Current {
    pub fn get() -> Option<Rc<Current>> {
        context::binding()
    }

    pub fn draw_drawable(&self) -> Option<&Arc<GlxDrawable>> {
        self.drawables.as_ref().map(|[(_, draw), _]| draw)
    }

    pub fn drawable_ids(&self) -> [Xid; 2] {
        self.drawables.as_ref().map_or([0; 2], |both| both.each_ref().map(|(id, _)| *id))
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

fn create(
    server: &Server,
    config: &'static Config,
    kind: i32,
    share: Handle,
    wanted: ContextRequest,
) -> Result<Handle> {
    let share = (share != 0).then(|| find(share)).transpose()?;
    if ![GLX_RGBA_TYPE, GLX_COLOR_INDEX_TYPE].contains(&kind) {
        return Err(Error::Value(kind));
    }
    if kind != render_type(config) || share.as_ref().is_some_and(|other| other.config.screen != config.screen) {
        return Err(wanted.refuse(Error::Match, "the render type or the screen is not that of the configuration"));
    }
    let share = share.as_ref().map(|other| &*other.context);
    let profile = wanted.grant(&config.buffers, share).map_err(|refusal| match refusal {
        Refusal::Mismatch => Error::Match,
        Refusal::Unsupported => Error::FbConfig,
    })?;
    let context = Context::new(config.buffers, share, profile);
    Ok(handle_of(&CONTEXTS.insert(GlxContext { context, config, display: server.display })))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXCreateContext(display: XDisplay, info: In<VisualInfo>, share: Handle, _direct: Bool) -> Handle {
    request(display, Request::CreateContext, |server| {
        let config = server.config_of_info(info).ok_or(Error::Value(info.get().map_or(0, |info| info.id as i32)))?;
        create(server, config, render_type(config), share, ContextRequest::plain(Api::Compatibility))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXCreateNewContext(
    display: XDisplay,
    config: Handle,
    kind: c_int,
    share: Handle,
    _: Bool,
) -> Handle {
    request(display, Request::CreateNewContext, |server| {
        let config = Config::find(config).ok_or(Error::FbConfig)?;
        create(server, config, kind, share, ContextRequest::plain(Api::Compatibility))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXCreateContextAttribsARB(
    display: XDisplay,
    config: Handle,
    share: Handle,
    _direct: Bool,
    list: In<c_int>,
) -> Handle {
    request(display, Request::CreateContextAttribs, |server| {
        let config = Config::find(config).ok_or(Error::FbConfig)?;
        let (wanted, kind) = read_attributes(list, config)?;
        create(server, config, kind, share, wanted)
    })
}

const FLAG_BITS: [(i32, ContextFlags); 3] = [
    (GLX_CONTEXT_DEBUG_BIT_ARB, ContextFlags::DEBUG),
    (GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB, ContextFlags::FORWARD_COMPATIBLE),
    (GLX_CONTEXT_ROBUST_ACCESS_BIT_ARB, ContextFlags::ROBUST_ACCESS),
];

/// Returns the request and the render type.
fn read_attributes(list: In<c_int>, config: &Config) -> Result<(ContextRequest, i32)> {
    let known_bits = FLAG_BITS.iter().fold(0, |bits, (bit, _)| bits | bit);
    let mut wanted = ContextRequest::plain(Api::Core);
    let mut kind = GLX_RGBA_TYPE;
    for (name, value) in list.pairs(0) {
        match (name, value) {
            (GLX_CONTEXT_MAJOR_VERSION_ARB, _) => wanted.major = value,
            (GLX_CONTEXT_MINOR_VERSION_ARB, _) => wanted.minor = value,
            (GLX_CONTEXT_FLAGS_ARB, _) if value & !known_bits == 0 => {
                FLAG_BITS.iter().for_each(|&(bit, flag)| wanted.ask(flag, value & bit != 0));
            }
            (GLX_CONTEXT_PROFILE_MASK_ARB, GLX_CONTEXT_CORE_PROFILE_BIT_ARB) => wanted.api = Api::Core,
            (GLX_CONTEXT_PROFILE_MASK_ARB, GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB) => {
                wanted.api = Api::Compatibility
            }
            (GLX_CONTEXT_PROFILE_MASK_ARB, GLX_CONTEXT_ES_PROFILE_BIT_EXT) => wanted.api = Api::Es,
            (GLX_CONTEXT_PROFILE_MASK_ARB, _) => return Err(refuse_attribute(Error::Profile, name, value)),
            (
                GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB,
                GLX_NO_RESET_NOTIFICATION_ARB | GLX_LOSE_CONTEXT_ON_RESET_ARB,
            ) => {
                wanted.ask(ContextFlags::LOSE_ON_RESET, value == GLX_LOSE_CONTEXT_ON_RESET_ARB);
            }
            (GLX_CONTEXT_OPENGL_NO_ERROR_ARB, _) => wanted.ask(ContextFlags::NO_ERROR, value != 0),
            (
                GLX_CONTEXT_RELEASE_BEHAVIOR_ARB,
                GLX_CONTEXT_RELEASE_BEHAVIOR_NONE_ARB | GLX_CONTEXT_RELEASE_BEHAVIOR_FLUSH_ARB,
            ) => {
                wanted.ask(ContextFlags::NO_FLUSH_ON_RELEASE, value == GLX_CONTEXT_RELEASE_BEHAVIOR_NONE_ARB);
            }
            (GLX_RENDER_TYPE, _) => kind = value,
            (GLX_SCREEN, _) if value as usize == config.screen => {}
            _ => return Err(refuse_attribute(Error::Value(name), name, value)),
        }
    }
    // GLX_EXT_create_context_es_profile has an error of its own for a version that ES lacks.
    if wanted.api == Api::Es && Profile::choose(Api::Es, wanted.major, wanted.minor, ContextFlags::empty()).is_err() {
        return Err(wanted.refuse(Error::Profile, "no such version is on offer"));
    }
    Ok((wanted, kind))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXDestroyContext(display: XDisplay, context: Handle) {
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
    if context == 0 || (ids[0] == 0) != (ids[1] == 0) {
        return Err(Error::Match);
    }
    let context = find(context)?;
    // From OpenGL 3.0 on, a context can do without a default framebuffer.
    if ids[0] == 0 && context.context.profile.version < Version(3, 0) {
        return Err(Error::Match);
    }
    let is_unchanged = |current: &Current| {
        Arc::ptr_eq(&current.context, &context) && Arc::ptr_eq(&current.server, server) && current.drawable_ids() == ids
    };
    // Toolkits do this in every frame, where it must not wait for the last one.
    if let Some(current) = Current::get().filter(|current| is_unchanged(current)) {
        current.draw_drawable().inspect(|draw| _ = draw.drawable.refresh());
        return Ok(1);
    }
    if context::with_gl(|gl| gl.is_capturing()) == Some(true) {
        return Err(Error::ContextState);
    }
    let find_both = || -> Result<_> {
        let draw = drawables::for_context(server, ids[0], context.config)?;
        let read =
            if ids[1] == ids[0] { draw.clone() } else { drawables::for_context(server, ids[1], context.config)? };
        Ok([(ids[0], draw), (ids[1], read)])
    };
    let drawables = (ids[0] != 0).then(find_both).transpose()?;
    let bound = drawables.as_ref().map(|both| both.each_ref().map(|(_, each)| Bound::new(&each.drawable)));
    let surfaces = bound.as_ref().map(|both| both.each_ref().map(Bound::surface));
    let current = Current { context: context.clone(), server: server.clone(), drawables, _bound: bound };
    context::make_current(&context.context, surfaces, current).map_err(|InUse| Error::Access)?;
    Ok(1)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXMakeCurrent(display: XDisplay, drawable: Xid, context: Handle) -> Bool {
    switch(display, Request::MakeCurrent, [drawable; 2], context)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXMakeContextCurrent(display: XDisplay, draw: Xid, read: Xid, context: Handle) -> Bool {
    switch(display, Request::MakeContextCurrent, [draw, read], context)
}

#[inline(always)]
fn switch(display: XDisplay, cause: Request, ids: [Xid; 2], context: Handle) -> Bool {
    // Releasing needs no display, and some programs pass one that they have closed.
    if context == 0 && ids == [0, 0] {
        entered((), context::release_if::<Current>);
        return 1;
    }
    request(display, cause, |server| make_current(server, ids, context))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXCopyContext(display: XDisplay, source: Handle, destination: Handle, mask: c_ulong) {
    request(display, Request::CopyContext, |_| {
        let source = find(source)?;
        let destination = find(destination)?;
        if source.config.screen != destination.config.screen {
            return Err(Error::Match);
        }
        destination.context.copy_from(&source.context, mask as _).map_err(|InUse| Error::Access)
    });
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXIsDirect(display: XDisplay, context: Handle) -> Bool {
    request(display, Request::IsDirect, |_| find(context).map(|_| 1))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXQueryContext(display: XDisplay, context: Handle, name: c_int, result: Out<c_int>) -> c_int {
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
    entered(None, || Current::get().map(|current| part(&current)))
}

/// Runs a function that takes no display, if there is a current context.
#[inline(always)]
pub fn request_on_current(cause: Request, work: impl FnOnce(&Current) -> Result) {
    if let Some(display) = of_current(|current| current.server.connection.is_open().then_some(current.server.display)) {
        request(display.unwrap_or(XDisplay::NULL), cause, |_| Current::get().map_or(Ok(()), |current| work(&current)));
    }
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXGetCurrentContext() -> Handle {
    of_current(|current| handle_of(&current.context)).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXGetCurrentDrawable() -> Xid {
    of_current(|current| current.drawable_ids()[0]).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXGetCurrentReadDrawable() -> Xid {
    of_current(|current| current.drawable_ids()[1]).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXGetCurrentDisplay() -> XDisplay {
    of_current(|current| current.server.display).unwrap_or(XDisplay::NULL)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXWaitGL() {
    of_current(|_| context::finish());
    after_frame();
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXWaitX() {
    of_current(|current| current.draw_drawable().map(|draw| draw.drawable.catch_up_with_server()));
}

aliases! {
    glXCreateContextWithConfigSGIX => glXCreateNewContext(
        display: XDisplay, config: Handle, kind: c_int, share: Handle, direct: Bool) -> Handle;
    glXMakeCurrentReadSGI => glXMakeContextCurrent(display: XDisplay, draw: Xid, read: Xid, context: Handle) -> Bool;
    glXGetCurrentReadDrawableSGI => glXGetCurrentReadDrawable() -> Xid;
    glXGetCurrentDisplayEXT => glXGetCurrentDisplay() -> XDisplay;
}
