//! The client APIs, and which of them a thread has bound (EGL 1.5 §3.7).

use std::cell::Cell;

use once_cell::sync::OnceCell;

use super::consts::*;
use super::{Boolean, call};
use crate::winsys::host::explain;

/// Every configuration serves every API.
pub const RENDERABLE_BITS: i32 = EGL_OPENGL_BIT | EGL_OPENGL_ES_BIT | EGL_OPENGL_ES2_BIT | EGL_OPENGL_ES3_BIT;
pub const DEFAULT: i32 = EGL_OPENGL_ES_API;

pub fn is_offered(api: i32) -> bool {
    matches!(api, EGL_OPENGL_API | EGL_OPENGL_ES_API)
}

thread_local! {
    /// None until the thread asks for an API.
    static BOUND: Cell<Option<i32>> = const { Cell::new(None) };
}

/// Set if libglvnd has loaded us. It keeps each thread's choice itself, and does not pass on one of the default.
pub static ASK_LIBGLVND: OnceCell<extern "C" fn() -> i32> = OnceCell::new();

/// None if the thread has not chosen.
pub fn chosen() -> Option<i32> {
    ASK_LIBGLVND.get().map(|bound_api| bound_api()).or(BOUND.get())
}

pub fn forget_choice() {
    BOUND.set(None);
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglBindAPI(api: i32) -> Boolean {
    call(|| {
        if !is_offered(api) {
            explain(|| format!("refusing eglBindAPI({api:#x}): only OpenGL and OpenGL ES are on offer"));
            return Err(EGL_BAD_PARAMETER);
        }
        BOUND.set(Some(api));
        Ok(1)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglQueryAPI() -> i32 {
    call(|| Ok(chosen().unwrap_or(DEFAULT)))
}
