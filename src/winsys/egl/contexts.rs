//! Making contexts, and making them current (EGL 1.5 §3.7, §3.8 and §3.12).

use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::consts::*;
use super::objects::{EglContext, EglSurface};
use super::{Boolean, Result, apis, call, call_on, command, displays, give_out, require};
use crate::gl::{self, Api, ContextFlags};
use crate::winsys::arguments::{Handle, In, Out};
use crate::winsys::context::{self, Binding, Context, InUse};
use crate::winsys::drawable::Bound;
use crate::winsys::entry::after_frame;
use crate::winsys::global::handle_of;
use crate::winsys::request::{ContextRequest, refuse_attribute};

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

    fn require_live_surfaces(&self) -> Result {
        let is_gone = self.surfaces.iter().flatten().any(|(_, drawable)| drawable.is_known_gone());
        require(!is_gone, EGL_BAD_CURRENT_SURFACE)
    }

    fn surface_handles(&self) -> [Handle; 2] {
        self.surfaces.as_ref().map_or([0; 2], |both| both.each_ref().map(|(surface, _)| handle_of(surface)))
    }

    fn bindings_of(&self, surface: &Arc<EglSurface>) -> u32 {
        self.surface_handles().iter().filter(|&&handle| handle == handle_of(surface)).count() as u32
    }
}

const FLAG_BITS: [(i32, ContextFlags); 3] = [
    (EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR, ContextFlags::DEBUG),
    (EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR, ContextFlags::FORWARD_COMPATIBLE),
    (EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR, ContextFlags::ROBUST_ACCESS),
];

fn read_attributes(api: i32, list: In<i32>) -> Result<ContextRequest> {
    let is_es = api == EGL_OPENGL_ES_API;
    let mut wanted = ContextRequest::plain(if is_es { Api::Es } else { Api::Core });
    let mut profile = EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT;
    let flag_bits = FLAG_BITS.iter().filter(|(_, flag)| !is_es || *flag == ContextFlags::DEBUG);
    let known_bits = flag_bits.clone().fold(0, |bits, (bit, _)| bits | bit);
    for (name, value) in list.pairs(EGL_NONE) {
        match (name, value) {
            (EGL_CONTEXT_MAJOR_VERSION, _) => wanted.major = value,
            (EGL_CONTEXT_MINOR_VERSION, _) => wanted.minor = value,
            (EGL_CONTEXT_OPENGL_PROFILE_MASK, _) if !is_es => profile = value,
            (EGL_CONTEXT_FLAGS_KHR, _) if value & !known_bits == 0 => {
                wanted.flags.extend(flag_bits.clone().filter(|(bit, _)| value & bit != 0).map(|&(_, flag)| flag));
            }
            (EGL_CONTEXT_OPENGL_DEBUG, 0 | 1) => wanted.ask(ContextFlags::DEBUG, value == 1),
            (EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, 0 | 1) if !is_es => {
                wanted.ask(ContextFlags::FORWARD_COMPATIBLE, value == 1);
            }
            (EGL_CONTEXT_OPENGL_ROBUST_ACCESS | EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT, 0 | 1) => {
                wanted.ask(ContextFlags::ROBUST_ACCESS, value == 1);
            }
            (EGL_CONTEXT_OPENGL_NO_ERROR_KHR, 0 | 1) => wanted.ask(ContextFlags::NO_ERROR, value == 1),
            (
                EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY | EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT,
                EGL_NO_RESET_NOTIFICATION | EGL_LOSE_CONTEXT_ON_RESET,
            ) => wanted.ask(ContextFlags::LOSE_ON_RESET, value == EGL_LOSE_CONTEXT_ON_RESET),
            (
                EGL_CONTEXT_RELEASE_BEHAVIOR_KHR,
                EGL_CONTEXT_RELEASE_BEHAVIOR_NONE_KHR | EGL_CONTEXT_RELEASE_BEHAVIOR_FLUSH_KHR,
            ) => wanted.ask(ContextFlags::NO_FLUSH_ON_RELEASE, value == EGL_CONTEXT_RELEASE_BEHAVIOR_NONE_KHR),
            _ => return Err(refuse_attribute(EGL_BAD_ATTRIBUTE, name, value)),
        }
    }
    match profile {
        _ if !wanted.has_profiles() => {}
        EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT => {}
        EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT => wanted.api = Api::Compatibility,
        _ => return Err(refuse_attribute(EGL_BAD_MATCH, EGL_CONTEXT_OPENGL_PROFILE_MASK, profile)),
    }
    Ok(wanted)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglCreateContext(display: Handle, config: Handle, share: Handle, list: In<i32>) -> Handle {
    call_on(display, |session| {
        // Programs that forget eglBindAPI have said what they want in choosing their configuration.
        let implied = session.wants_only_opengl.load(Ordering::Relaxed).then_some(EGL_OPENGL_API);
        let api = apis::chosen().or(implied).unwrap_or(apis::DEFAULT);
        let config = (config != 0).then(|| session.config(config)).transpose()?;
        let find_share = || session.contexts.get(share).filter(|other| other.api() == api).ok_or(EGL_BAD_CONTEXT);
        let share = (share != 0).then(find_share).transpose()?;
        let share = share.as_ref().map(|other| &*other.context);
        let buffers: gl::Config = config.unwrap_or(&session.configs[0]).buffers;
        let profile = read_attributes(api, list)?.grant(&buffers, share).map_err(|_| EGL_BAD_MATCH)?;
        give_out(&session.contexts, EglContext { context: Context::new(buffers, share, profile), config })
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglDestroyContext(display: Handle, context: Handle) -> Boolean {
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
        surfaces.iter().for_each(|[draw, _]| _ = draw.drawable.refresh());
        return Ok(());
    }
    for surface in surfaces.iter().flatten() {
        require(context.config.is_none_or(|config| config.buffers == surface.config.buffers), EGL_BAD_MATCH)?;
        require(surface.drawable.refresh_if_it_exists(), EGL_BAD_NATIVE_WINDOW)?;
    }
    let surfaces = surfaces.map(|both| both.map(|surface| (surface.clone(), Bound::new(&surface.drawable))));
    let targets = surfaces.as_ref().map(|both| both.each_ref().map(|(_, bound)| bound.surface()));
    let current = Current { display, context: context.clone(), surfaces };
    context::make_current(&context.context, targets, current).map_err(|InUse| EGL_BAD_ACCESS)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglMakeCurrent(display: Handle, draw: Handle, read: Handle, context: Handle) -> Boolean {
    call(|| make_current(display, [draw, read], context).map(|()| 1))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglQueryContext(display: Handle, context: Handle, name: i32, result: Out<i32>) -> Boolean {
    command(display, |session| {
        let context = session.contexts.get(context).ok_or(EGL_BAD_CONTEXT)?;
        let current = Current::get().filter(|current| Arc::ptr_eq(&current.context, &context));
        result.set(match name {
            EGL_CONFIG_ID => context.config.map_or(0, |config| config.id),
            EGL_CONTEXT_CLIENT_TYPE => context.api(),
            EGL_CONTEXT_CLIENT_VERSION => context.context.profile.version.0.into(),
            EGL_RENDER_BUFFER => {
                current.and_then(|current| Some(current.draw_surface()?.render_buffer())).unwrap_or(EGL_NONE)
            }
            _ => return Err(EGL_BAD_ATTRIBUTE),
        });
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglGetCurrentContext() -> Handle {
    call(|| Ok(Current::get().map_or(0, |current| handle_of(&current.context))))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglGetCurrentDisplay() -> Handle {
    call(|| Ok(Current::get().map_or(0, |current| current.display)))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglGetCurrentSurface(which: i32) -> Handle {
    call(|| {
        let index = [EGL_DRAW, EGL_READ].iter().position(|&known| known == which).ok_or(EGL_BAD_PARAMETER)?;
        Ok(Current::get().map_or(0, |current| current.surface_handles()[index]))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglWaitClient() -> Boolean {
    let result = call(|| {
        if let Some(current) = Current::get() {
            context::finish();
            current.require_live_surfaces()?;
        }
        Ok(1)
    });
    after_frame();
    result
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglWaitGL() -> Boolean {
    eglWaitClient()
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglWaitNative(engine: i32) -> Boolean {
    call(|| {
        require(engine == EGL_CORE_NATIVE_ENGINE, EGL_BAD_PARAMETER)?;
        if let Some(current) = Current::get() {
            current.draw_surface().inspect(|surface| surface.drawable.catch_up_with_server());
            current.require_live_surfaces()?;
        }
        Ok(1)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglReleaseThread() -> Boolean {
    call(|| {
        apis::forget_choice();
        context::release_if::<Current>();
        Ok(1)
    })
}
