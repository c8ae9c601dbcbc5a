//! Making contexts, and making them current (EGL 1.5 §3.7, §3.8 and §3.12).

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use super::consts::*;
use super::surfaces::EglSurface;
use super::{Boolean, Result, call, call_on, command, displays, give_out, require};
use crate::gl;
use crate::winsys::arguments::{Handle, In, Out};
use crate::winsys::config::Config;
use crate::winsys::context::{self, Binding, Context, InUse};
use crate::winsys::drawable::Bound;
use crate::winsys::global::handle_of;

pub struct EglContext {
    context: Arc<Context>,
    /// None suits every surface.
    config: Option<&'static Config>,
}

impl EglContext {
    pub fn shared(&self) -> &gl::Shared {
        &self.context.shared
    }
}

pub struct Current {
    pub display: Handle,
    context: Arc<EglContext>,
    /// For drawing and for reading.
    surfaces: Option<[(Arc<EglSurface>, Bound); 2]>,
}

impl Binding for Current {}

impl Current {
    pub fn get() -> Option<Rc<Current>> {
        context::binding()
    }

    pub fn draw_surface(&self) -> Option<&Arc<EglSurface>> {
        self.surfaces.as_ref().map(|[(draw, _), _]| draw)
    }

    fn surface_handles(&self) -> [Handle; 2] {
        self.surfaces.as_ref().map_or([0; 2], |both| both.each_ref().map(|(surface, _)| handle_of(surface)))
    }

    fn bindings_of(&self, surface: &Arc<EglSurface>) -> u32 {
        self.surface_handles().iter().filter(|&&handle| handle == handle_of(surface)).count() as u32
    }
}

thread_local! {
    /// None until the thread asks for an API. It then gets OpenGL, the only one. But a thread whose first wish was
    /// refused has EGL_NONE, so that a program for OpenGL ES is never handed a desktop context: it would call
    /// the system's libGLES, which knows nothing of that context, and crash.
    static API: Cell<Option<i32>> = const { Cell::new(None) };
}

fn bound_api() -> i32 {
    API.get().unwrap_or(EGL_OPENGL_API)
}

#[unsafe(no_mangle)]
extern "C" fn eglBindAPI(api: i32) -> Boolean {
    call(|| {
        API.set(Some(if api == EGL_OPENGL_API { api } else { API.get().unwrap_or(EGL_NONE) }));
        require(api == EGL_OPENGL_API, EGL_BAD_PARAMETER).map(|()| 1)
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglQueryAPI() -> i32 {
    call(|| Ok(bound_api()))
}

/// Checks a context's attributes, and returns whether they ask for a debug context.
fn wants_debug(list: In<i32>) -> Result<bool> {
    const DEBUG: i32 = EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR;
    const FORWARD: i32 = EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR;
    const ROBUST: i32 = EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR;
    let (mut major, mut minor, mut flags) = (1, 0, 0);
    for (name, value) in list.pairs(EGL_NONE) {
        match (name, value) {
            (EGL_CONTEXT_MAJOR_VERSION, _) => major = value,
            (EGL_CONTEXT_MINOR_VERSION, _) => minor = value,
            (EGL_CONTEXT_FLAGS_KHR, _) if value & !(DEBUG | FORWARD | ROBUST) == 0 => flags |= value,
            (EGL_CONTEXT_OPENGL_DEBUG, 0 | 1) => flags |= value * DEBUG,
            (EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, 0 | 1) => flags |= value * FORWARD,
            (EGL_CONTEXT_OPENGL_ROBUST_ACCESS, 0 | 1) => flags |= value * ROBUST,
            (EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, EGL_LOSE_CONTEXT_ON_RESET) => flags |= ROBUST,
            (EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, EGL_NO_RESET_NOTIFICATION) => {}
            // Versions before 3.2 ignore it.
            (EGL_CONTEXT_OPENGL_PROFILE_MASK, _) => {}
            _ => return Err(EGL_BAD_ATTRIBUTE),
        }
    }
    require(flags & ROBUST == 0 && context::check_version(major, minor, flags & FORWARD != 0).is_ok(), EGL_BAD_MATCH)?;
    Ok(flags & DEBUG != 0)
}

#[unsafe(no_mangle)]
extern "C" fn eglCreateContext(display: Handle, config: Handle, share: Handle, list: In<i32>) -> Handle {
    call_on(display, |session| {
        require(bound_api() == EGL_OPENGL_API, EGL_BAD_MATCH)?;
        let config = (config != 0).then(|| session.config(config)).transpose()?;
        let share = (share != 0).then(|| session.contexts.get(share).ok_or(EGL_BAD_CONTEXT)).transpose()?;
        let buffers: gl::Config = config.unwrap_or(&session.configs[0]).buffers;
        let context = Context::new(buffers, share.as_ref().map(|other| &*other.context), wants_debug(list)?);
        give_out(&session.contexts, EglContext { context, config })
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglDestroyContext(display: Handle, context: Handle) -> Boolean {
    command(display, |session| session.contexts.remove(context).map(drop).ok_or(EGL_BAD_CONTEXT))
}

fn make_current(display: Handle, handles: [Handle; 2], context: Handle) -> Result {
    if context == 0 && handles == [0, 0] {
        return displays::check(display).map(|()| context::release_if::<Current>());
    }
    let session = displays::session(display)?;
    require(context != 0, EGL_BAD_MATCH)?;
    let context = session.contexts.get(context).ok_or(EGL_BAD_CONTEXT)?;
    require((handles[0] == 0) == (handles[1] == 0), EGL_BAD_MATCH)?;
    let old = Current::get();
    let usable = |handle| {
        let surface = session.surfaces.get(handle).ok_or(EGL_BAD_SURFACE)?;
        let own_bindings = old.as_ref().map_or(0, |old| old.bindings_of(&surface));
        require(surface.drawable.bindings() == own_bindings, EGL_BAD_ACCESS).map(|()| surface)
    };
    let surfaces = if handles[0] == 0 { None } else { Some([usable(handles[0])?, usable(handles[1])?]) };
    // Toolkits do this in every frame, where it must not wait for the last one.
    if old.is_some_and(|old| Arc::ptr_eq(&old.context, &context) && old.surface_handles() == handles) {
        surfaces.iter().for_each(|[draw, _]| draw.drawable.refresh_unless_animating());
        return Ok(());
    }
    for surface in surfaces.iter().flatten() {
        require(context.config.is_none_or(|config| config.buffers == surface.config.buffers), EGL_BAD_MATCH)?;
        require(surface.drawable.refresh(), EGL_BAD_NATIVE_WINDOW)?;
    }
    let surfaces = surfaces.map(|both| both.map(|surface| (surface.clone(), Bound::new(&surface.drawable))));
    let targets = surfaces.as_ref().map(|both| both.each_ref().map(|(_, bound)| bound.surface()));
    let current = Current { display, context: context.clone(), surfaces };
    context::make_current(&context.context, targets, current).map_err(|InUse| EGL_BAD_ACCESS)
}

#[unsafe(no_mangle)]
extern "C" fn eglMakeCurrent(display: Handle, draw: Handle, read: Handle, context: Handle) -> Boolean {
    call(|| make_current(display, [draw, read], context).map(|()| 1))
}

#[unsafe(no_mangle)]
extern "C" fn eglQueryContext(display: Handle, context: Handle, name: i32, result: Out<i32>) -> Boolean {
    command(display, |session| {
        let context = session.contexts.get(context).ok_or(EGL_BAD_CONTEXT)?;
        let current = Current::get().filter(|current| Arc::ptr_eq(&current.context, &context));
        result.set(match name {
            EGL_CONFIG_ID => context.config.map_or(0, |config| config.id),
            EGL_CONTEXT_CLIENT_TYPE => EGL_OPENGL_API,
            EGL_CONTEXT_CLIENT_VERSION => gl::settings().version.0.into(),
            EGL_RENDER_BUFFER => {
                current.and_then(|current| Some(current.draw_surface()?.render_buffer())).unwrap_or(EGL_NONE)
            }
            _ => return Err(EGL_BAD_ATTRIBUTE),
        });
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglGetCurrentContext() -> Handle {
    call(|| Ok(Current::get().map_or(0, |current| handle_of(&current.context))))
}

#[unsafe(no_mangle)]
extern "C" fn eglGetCurrentDisplay() -> Handle {
    call(|| Ok(Current::get().map_or(0, |current| current.display)))
}

#[unsafe(no_mangle)]
extern "C" fn eglGetCurrentSurface(which: i32) -> Handle {
    call(|| {
        let index = [EGL_DRAW, EGL_READ].iter().position(|&known| known == which).ok_or(EGL_BAD_PARAMETER)?;
        Ok(Current::get().map_or(0, |current| current.surface_handles()[index]))
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglWaitClient() -> Boolean {
    call(|| {
        Current::get().inspect(|_| context::finish());
        Ok(1)
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglWaitGL() -> Boolean {
    eglWaitClient()
}

#[unsafe(no_mangle)]
extern "C" fn eglWaitNative(engine: i32) -> Boolean {
    call(|| {
        require(engine == EGL_CORE_NATIVE_ENGINE, EGL_BAD_PARAMETER)?;
        if let Some(surface) = Current::get().as_ref().and_then(|current| current.draw_surface()) {
            surface.drawable.catch_up_with_server();
        }
        Ok(1)
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglReleaseThread() -> Boolean {
    call(|| {
        API.set(None);
        context::release_if::<Current>();
        Ok(1)
    })
}
