//! Contexts, and which of them is current in each thread.
//!
//! A thread claims a context before it touches its state, and keeps the claim while the context is current. The claim
//! also keeps the context alive, so one that is destroyed while current lasts until it is released, or its thread ends.

use std::any::Any;
use std::ffi::c_void;
use std::ptr::NonNull;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use once_cell::sync::Lazy;

use super::host::called_back;
use crate::api;
use crate::gl::{self, Surface};

pub struct Context {
    gl: NonNull<gl::Context>,
    pub shared: Arc<gl::Shared>,
    pub profile: gl::Profile,
    /// Whether some thread has the sole use of `gl`.
    claimed: AtomicBool,
}

// SAFETY: `gl` is reached only by the thread that has claimed it.
unsafe impl Send for Context {}
// SAFETY: as above.
unsafe impl Sync for Context {}

/// The context is current in some thread.
#[derive(Debug)]
pub struct InUse;

impl Context {
    pub fn new(config: gl::Config, share: Option<&Context>, profile: gl::Profile) -> Arc<Context> {
        // The first call reads files, which must not happen in a GL command: the thread can be cancelled there.
        patina_render::thread_count();
        let share = share.map(|other| other.shared.clone());
        let mut gl = gl::Context::new(gl::ContextOptions { config, share, profile });
        gl.find_egl_image = super::egl_images::find;
        let shared = gl.shared.clone();
        Arc::new(Context { gl: NonNull::from(Box::leak(gl)), shared, profile, claimed: false.into() })
    }

    pub fn is_current_here(&self) -> bool {
        api::current::context() == self.gl.as_ptr()
    }

    fn claim(self: &Arc<Self>) -> Result<Claim, InUse> {
        if self.claimed.swap(true, Ordering::Acquire) { Err(InUse) } else { Ok(Claim(self.clone())) }
    }

    /// Copies the groups of state that `mask` names. Only the source may be current, and only in this thread.
    pub fn copy_from(self: &Arc<Self>, source: &Arc<Context>, mask: u32) -> Result<(), InUse> {
        let _destination = self.claim()?;
        if Arc::ptr_eq(self, source) {
            return Ok(());
        }
        let _source = if source.is_current_here() { None } else { Some(source.claim()?) };
        // SAFETY: the contexts are distinct, this thread has claimed both, and no GL call is in progress.
        let (destination, source) = unsafe { (&mut *self.gl.as_ptr(), &mut *source.gl.as_ptr()) };
        source.submit();
        source.flush().ok();
        destination.copy_state_from(source, mask);
        Ok(())
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: `gl` came from a box, and a current context is kept alive by its `Claim`.
        drop(unsafe { Box::from_raw(self.gl.as_ptr()) });
    }
}

struct Claim(Arc<Context>);

impl Drop for Claim {
    fn drop(&mut self) {
        self.0.claimed.store(false, Ordering::Release);
    }
}

/// What one of the interfaces remembers about the current context: its own handles for it and for its surfaces.
pub trait Binding: Any {
    /// The context is about to be released without the program's having asked for its picture.
    fn abandon(&self) {}
}

struct Current {
    claim: Claim,
    binding: Rc<dyn Binding>,
}

/// Holds a `Box<Current>`. Unlike a `thread_local!`, it outlives the `atexit` handlers, which may still draw.
static KEY: Lazy<libc::pthread_key_t> = Lazy::new(|| {
    extern "C" fn end_of_thread(current: *mut c_void) {
        // SAFETY: the key's values come from `Box::into_raw`, and this one has been taken out of the key.
        let current = unsafe { Box::from_raw(current.cast::<Current>()) };
        called_back((), || {
            current.binding.abandon();
            unbind(*current);
        });
    }
    let mut key = 0;
    // SAFETY: `key` is writable, and the destructor stays loaded, as the library is never unmapped.
    let status = unsafe { libc::pthread_key_create(&mut key, Some(end_of_thread)) };
    assert_eq!(status, 0, "the process has used up its thread keys");
    key
});

fn replace_current(new: Option<Current>) -> Option<Current> {
    let new = new.map_or(std::ptr::null_mut(), |current| Box::into_raw(Box::new(current)));
    // SAFETY: the key's values are null or come from `Box::into_raw`.
    unsafe {
        let old = libc::pthread_getspecific(*KEY).cast::<Current>();
        libc::pthread_setspecific(*KEY, new.cast());
        (!old.is_null()).then(|| *Box::from_raw(old))
    }
}

fn leave_surfaces(gl: &mut gl::Context) {
    gl.submit();
    if gl.front_changed || !gl.profile.flags.contains(gl::ContextFlags::NO_FLUSH_ON_RELEASE) {
        return gl.set_surfaces(None, None);
    }
    // Another context may resize or swap the surfaces, so only the drawing to framebuffer objects can be left.
    for surface in [gl.draw_surface.take(), gl.read_surface.take()].into_iter().flatten() {
        surface.finish_drawing(&mut gl.renderer);
    }
}

fn unbind(current: Current) {
    with_gl(leave_surfaces);
    // SAFETY: null is always allowed.
    unsafe { api::current::set_context(std::ptr::null_mut()) };
    drop(current);
}

/// The calling thread's binding, if the interface that `B` belongs to made it.
pub fn binding<B: Binding>() -> Option<Rc<B>> {
    // SAFETY: the key's values are null or live boxes, which only this thread touches.
    let current = unsafe { libc::pthread_getspecific(*KEY).cast::<Current>().as_ref() }?;
    (current.binding.clone() as Rc<dyn Any>).downcast().ok()
}

/// Works on the calling thread's current context. `work` must not call this again, nor any GL entry point.
pub fn with_gl<R>(work: impl FnOnce(&mut gl::Context) -> R) -> Option<R> {
    // SAFETY: the current context is valid and claimed by this thread, and no GL call is in progress.
    let gl = unsafe { api::current::context().as_mut() }?;
    let result = work(gl);
    // That is for GL commands. The window system's own functions see to it themselves.
    gl.after_command = None;
    Some(result)
}

/// Does the drawing that the current context has recorded, and shows it if it was to the front buffer.
pub fn finish() {
    with_gl(|gl| {
        gl.submit();
        gl.finish().ok();
    });
}

/// Replaces the current context, of whatever interface. `surfaces` are for drawing and for reading.
pub fn make_current(
    context: &Arc<Context>,
    surfaces: Option<[Arc<dyn Surface>; 2]>,
    binding: impl Binding,
) -> Result<(), InUse> {
    let new_claim = if context.is_current_here() { None } else { Some(context.claim()?) };
    if new_claim.is_some() {
        release();
    }
    // The old binding lasts until its surfaces have had their drawing.
    let (old_claim, _old_binding) = replace_current(None).map(|old| (old.claim, old.binding)).unzip();
    let claim = new_claim.or(old_claim).ok_or(InUse)?;
    replace_current(Some(Current { claim, binding: Rc::new(binding) }));
    // SAFETY: the claim keeps the context alive, and this thread's alone, until `unbind`.
    unsafe { api::current::set_context(context.gl.as_ptr()) };
    let (draw, read) = surfaces.map(<(_, _)>::from).unzip();
    with_gl(|gl| gl.set_surfaces(draw, read));
    Ok(())
}

/// Releases the current context if the interface that `B` belongs to made it.
pub fn release_if<B: Binding>() {
    if binding::<B>().is_some() {
        release();
    }
}

fn release() {
    if let Some(current) = replace_current(None) {
        unbind(current);
    }
}
