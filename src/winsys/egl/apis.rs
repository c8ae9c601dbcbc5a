//! The client APIs, and which of them a thread has bound (EGL 1.5 §3.7).

use std::cell::Cell;
use std::ffi::CStr;

use once_cell::sync::Lazy;

use super::consts::*;
use super::{Boolean, call, require};
use crate::winsys::glvnd;
use crate::winsys::host::explain;
use crate::winsys::request::offers_es;

/// The bits of EGL_RENDERABLE_TYPE for OpenGL ES, with their major versions.
const ES_BITS: [(i32, u8); 3] = [(EGL_OPENGL_ES_BIT, 1), (EGL_OPENGL_ES2_BIT, 2), (EGL_OPENGL_ES3_BIT, 3)];

/// The APIs that are on offer. Every configuration serves them all.
pub fn renderable_bits() -> i32 {
    static BITS: Lazy<i32> = Lazy::new(|| {
        ES_BITS.iter().filter(|(_, major)| offers_es(*major)).fold(EGL_OPENGL_BIT, |bits, row| bits | row.0)
    });
    *BITS
}

pub fn is_offered(api: i32) -> bool {
    api == EGL_OPENGL_API || (api == EGL_OPENGL_ES_API && renderable_bits() != EGL_OPENGL_BIT)
}

pub fn names() -> &'static CStr {
    if is_offered(EGL_OPENGL_ES_API) { c"OpenGL OpenGL_ES" } else { c"OpenGL" }
}

thread_local! {
    /// None until the thread asks for an API. A thread whose first wish was refused has EGL_NONE, so that a program for
    /// one API is never handed a context of another.
    static BOUND: Cell<Option<i32>> = const { Cell::new(None) };
}

/// None if the thread has not chosen. libglvnd keeps the choice itself, and does not pass on one of the default.
pub fn chosen() -> Option<i32> {
    glvnd::bound_api().or(BOUND.get())
}

/// The specification's is OpenGL ES. Where the settings hide that, desktop OpenGL serves better than none.
pub fn default() -> i32 {
    if is_offered(EGL_OPENGL_ES_API) { EGL_OPENGL_ES_API } else { EGL_OPENGL_API }
}

pub fn forget_choice() {
    BOUND.set(None);
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglBindAPI(api: i32) -> Boolean {
    call(|| {
        let is_offered = is_offered(api);
        if is_offered {
            BOUND.set(Some(api));
        } else {
            explain(|| format!("refusing eglBindAPI({api:#x}): the APIs on offer are {:?}", names()));
            if api == EGL_OPENGL_ES_API {
                BOUND.set(BOUND.get().or(Some(EGL_NONE)));
            }
        }
        require(is_offered, EGL_BAD_PARAMETER).map(|()| 1)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglQueryAPI() -> i32 {
    call(|| Ok(chosen().unwrap_or_else(default)))
}
