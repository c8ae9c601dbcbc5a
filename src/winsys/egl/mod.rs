//! EGL 1.5: on X11 and Wayland, with no window system, and on a software device.
//!
//! Every function runs in `call`, which records its error for eglGetError. Handles are looked up in their display's
//! session, and never followed.

pub mod apis;
mod configs;
mod contexts;
mod device;
pub mod displays;
mod images;
pub mod native;
mod objects;
mod present;
mod surface_attributes;
mod surfaces;
mod sync;
mod textures;
mod window_system;

#[allow(dead_code, reason = "generated")]
pub mod consts {
    include!(concat!(env!("OUT_DIR"), "/egl_constants.rs"));

    // These are newer than the registry.
    pub const EGL_PLATFORM_XCB_EXT: i32 = 0x31DC;
    pub const EGL_PLATFORM_XCB_SCREEN_EXT: i32 = 0x31DE;
}

use std::cell::Cell;
use std::ffi::c_void;
use std::sync::Arc;

use consts::*;
use displays::Session;

use super::arguments::{Handle, In, Text};
use super::entry::entered;
use super::global::{Handles, handle_of};

/// `EGLBoolean`.
pub type Boolean = u32;
/// The error is an EGL error code.
type Result<T = ()> = std::result::Result<T, i32>;

thread_local!(static LAST_ERROR: Cell<i32> = const { Cell::new(EGL_SUCCESS) });

/// Runs a function and records its error. Every function but one returns zero on failure.
#[inline(always)]
fn call<R: Default>(work: impl FnOnce() -> Result<R>) -> R {
    let result = entered(Err(EGL_BAD_ALLOC), work);
    LAST_ERROR.set(*result.as_ref().err().unwrap_or(&EGL_SUCCESS));
    result.unwrap_or_default()
}

/// Runs a function that needs an initialised display.
#[inline(always)]
fn call_on<R: Default>(display: Handle, work: impl FnOnce(&Arc<Session>) -> Result<R>) -> R {
    call(|| work(&displays::session(display)?))
}

/// As `call_on`, for a function that returns only whether it worked.
#[inline(always)]
fn command(display: Handle, work: impl FnOnce(&Arc<Session>) -> Result) -> Boolean {
    call_on(display, |session| work(session).map(|()| 1))
}

fn require(condition: bool, error: i32) -> Result {
    if condition { Ok(()) } else { Err(error) }
}

/// The pairs of a list of `EGLint`, widened as those of `EGLAttrib` are.
fn widened(list: In<i32>) -> impl Iterator<Item = (i32, isize)> {
    list.pairs(EGL_NONE).map(|(name, value)| (name, value as isize))
}

fn wide(list: In<isize>) -> impl Iterator<Item = (i32, isize)> {
    list.pairs(EGL_NONE as isize).map(|(name, value)| (name as i32, value))
}

/// Adds an object to a session's table.
fn give_out<T>(table: &Handles<T>, object: T) -> Result<Handle> {
    Ok(handle_of(&table.insert(object)))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglGetError() -> i32 {
    LAST_ERROR.replace(EGL_SUCCESS)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglGetProcAddress(name: Text) -> *const c_void {
    call(|| Ok(super::proc_address(name)))
}
