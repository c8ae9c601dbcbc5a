//! Fences (EGL 1.5 §3.8.1). Making one finishes the drawing before it, so every fence is signalled.

use super::consts::*;
use super::contexts::Current;
use super::displays::Session;
use super::{Boolean, Result, call_on, command, give_out, require, wide, widened};
use crate::winsys::arguments::{Handle, In, Out, aliases};
use crate::winsys::context;

pub struct Fence;

#[inline(always)]
fn create(display: Handle, is_fence: Result, mut list: impl Iterator<Item = (i32, isize)>) -> Handle {
    call_on(display, |session| {
        is_fence?;
        require(list.next().is_none(), EGL_BAD_ATTRIBUTE)?;
        require(Current::get().is_some_and(|current| current.display == display), EGL_BAD_MATCH)?;
        context::finish();
        give_out(&session.fences, Fence)
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglCreateSync(display: Handle, kind: i32, list: In<isize>) -> Handle {
    create(display, require(kind == EGL_SYNC_FENCE, EGL_BAD_PARAMETER), wide(list))
}

#[unsafe(no_mangle)]
extern "C" fn eglCreateSyncKHR(display: Handle, kind: i32, list: In<i32>) -> Handle {
    create(display, require(kind == EGL_SYNC_FENCE, EGL_BAD_ATTRIBUTE), widened(list))
}

fn check(session: &Session, fence: Handle) -> Result {
    require(session.fences.get(fence).is_some(), EGL_BAD_PARAMETER)
}

#[unsafe(no_mangle)]
extern "C" fn eglDestroySync(display: Handle, fence: Handle) -> Boolean {
    command(display, |session| session.fences.remove(fence).map(drop).ok_or(EGL_BAD_PARAMETER))
}

#[unsafe(no_mangle)]
extern "C" fn eglClientWaitSync(display: Handle, fence: Handle, _flags: i32, _timeout: u64) -> i32 {
    call_on(display, |session| check(session, fence).map(|()| EGL_CONDITION_SATISFIED))
}

#[unsafe(no_mangle)]
extern "C" fn eglWaitSync(display: Handle, fence: Handle, flags: i32) -> Boolean {
    command(display, |session| {
        check(session, fence)?;
        require(Current::get().is_some_and(|current| current.display == display), EGL_BAD_MATCH)?;
        require(flags == 0, EGL_BAD_PARAMETER)
    })
}

#[inline(always)]
fn get_attribute(display: Handle, fence: Handle, name: i32, report: impl FnOnce(i32)) -> Boolean {
    command(display, |session| {
        check(session, fence)?;
        report(match name {
            EGL_SYNC_TYPE => EGL_SYNC_FENCE,
            EGL_SYNC_STATUS => EGL_SIGNALED,
            EGL_SYNC_CONDITION => EGL_SYNC_PRIOR_COMMANDS_COMPLETE,
            _ => return Err(EGL_BAD_ATTRIBUTE),
        });
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn eglGetSyncAttrib(display: Handle, fence: Handle, name: i32, result: Out<isize>) -> Boolean {
    get_attribute(display, fence, name, |value| result.set(value as isize))
}

#[unsafe(no_mangle)]
extern "C" fn eglGetSyncAttribKHR(display: Handle, fence: Handle, name: i32, result: Out<i32>) -> Boolean {
    get_attribute(display, fence, name, |value| result.set(value))
}

aliases! {
    eglDestroySyncKHR => eglDestroySync(display: Handle, fence: Handle) -> Boolean;
    eglClientWaitSyncKHR => eglClientWaitSync(display: Handle, fence: Handle, flags: i32, timeout: u64) -> i32;
    eglWaitSyncKHR => eglWaitSync(display: Handle, fence: Handle, flags: i32) -> Boolean;
}
