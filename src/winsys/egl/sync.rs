//! Fences (EGL 1.5 §3.8.1). Each is a mark in the queue of the context that made it.

use std::sync::Arc;
use std::time::Duration;

use super::consts::*;
use super::contexts::Current;
use super::displays::Session;
use super::objects::Fence;
use super::{Boolean, Result, call_on, command, give_out, require, wide, widened};
use crate::winsys::arguments::{Handle, In, Out, aliases};
use crate::winsys::context::with_gl;

const EGL_FOREVER: u64 = u64::MAX;

#[inline(always)]
fn create(display: Handle, is_fence: Result, mut list: impl Iterator<Item = (i32, isize)>) -> Handle {
    call_on(display, |session| {
        is_fence?;
        require(list.next().is_none(), EGL_BAD_ATTRIBUTE)?;
        require(Current::get().is_some_and(|current| current.display == display), EGL_BAD_MATCH)?;
        let mark = with_gl(|gl| {
            gl.submit();
            // A fence also stands for the front buffer's being on the screen.
            if gl.front_changed {
                gl.flush().ok();
            }
            gl.renderer.fence()
        });
        give_out(&session.fences, Fence(mark.ok_or(EGL_BAD_MATCH)?))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglCreateSync(display: Handle, kind: i32, list: In<isize>) -> Handle {
    create(display, require(kind == EGL_SYNC_FENCE, EGL_BAD_PARAMETER), wide(list))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglCreateSyncKHR(display: Handle, kind: i32, list: In<i32>) -> Handle {
    create(display, require(kind == EGL_SYNC_FENCE, EGL_BAD_ATTRIBUTE), widened(list))
}

fn find(session: &Session, fence: Handle) -> Result<Arc<Fence>> {
    session.fences.get(fence).ok_or(EGL_BAD_PARAMETER)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglDestroySync(display: Handle, fence: Handle) -> Boolean {
    command(display, |session| session.fences.remove(fence).map(drop).ok_or(EGL_BAD_PARAMETER))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglClientWaitSync(display: Handle, fence: Handle, _flags: i32, timeout: u64) -> i32 {
    call_on(display, |session| {
        let timeout = (timeout != EGL_FOREVER).then(|| Duration::from_nanos(timeout));
        Ok(if find(session, fence)?.0.wait(timeout) { EGL_CONDITION_SATISFIED } else { EGL_TIMEOUT_EXPIRED })
    })
}

/// There is nothing to wait for: making the fence submitted the drawing, and the renderer orders later uses after that.
#[unsafe(no_mangle)]
extern "C-unwind" fn eglWaitSync(display: Handle, fence: Handle, flags: i32) -> Boolean {
    command(display, |session| {
        find(session, fence)?;
        require(Current::get().is_some_and(|current| current.display == display), EGL_BAD_MATCH)?;
        require(flags == 0, EGL_BAD_PARAMETER)
    })
}

#[inline(always)]
fn get_attribute(display: Handle, fence: Handle, name: i32, report: impl FnOnce(i32)) -> Boolean {
    command(display, |session| {
        let fence = find(session, fence)?;
        report(match name {
            EGL_SYNC_TYPE => EGL_SYNC_FENCE,
            EGL_SYNC_STATUS if fence.0.wait(Some(Duration::ZERO)) => EGL_SIGNALED,
            EGL_SYNC_STATUS => EGL_UNSIGNALED,
            EGL_SYNC_CONDITION => EGL_SYNC_PRIOR_COMMANDS_COMPLETE,
            _ => return Err(EGL_BAD_ATTRIBUTE),
        });
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglGetSyncAttrib(display: Handle, fence: Handle, name: i32, result: Out<isize>) -> Boolean {
    get_attribute(display, fence, name, |value| result.set(value as isize))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglGetSyncAttribKHR(display: Handle, fence: Handle, name: i32, result: Out<i32>) -> Boolean {
    get_attribute(display, fence, name, |value| result.set(value))
}

aliases! {
    eglDestroySyncKHR => eglDestroySync(display: Handle, fence: Handle) -> Boolean;
    eglClientWaitSyncKHR => eglClientWaitSync(display: Handle, fence: Handle, flags: i32, timeout: u64) -> i32;
    eglWaitSyncKHR => eglWaitSync(display: Handle, fence: Handle, flags: i32) -> Boolean;
}
