//! Posting the colour buffer (EGL 1.5 §3.10), with EGL_KHR_swap_buffers_with_damage.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use patina_image::{Area, OutOfMemory};

use super::configs::MAX_SWAP_INTERVAL;
use super::consts::*;
use super::contexts::Current;
use super::displays::Session;
use super::objects::EglSurface;
use super::surfaces::{find, pixmap_presenter};
use super::{Boolean, Result, command, require};
use crate::winsys::arguments::{Handle, In, aliases};
use crate::winsys::entry::after_frame;
use crate::winsys::presenter::{Frame, Presenter};
use crate::winsys::x11::Xid;

/// The surface, if the calling thread's context draws to it.
pub fn find_current(session: &Session, handle: Handle) -> Result<Arc<EglSurface>> {
    let surface = find(session, handle)?;
    let is_drawn = |current: &Current| current.draw_surface().is_some_and(|draw| Arc::ptr_eq(draw, &surface));
    require(Current::get().is_some_and(|current| is_drawn(&current)), EGL_BAD_SURFACE).map(|()| surface)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglSwapBuffers(display: Handle, surface: Handle) -> Boolean {
    eglSwapBuffersWithDamageKHR(display, surface, In::default(), 0)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglSwapBuffersWithDamageKHR(
    display: Handle,
    surface: Handle,
    rectangles: In<[i32; 4]>,
    count: i32,
) -> Boolean {
    let result = command(display, |session| {
        let drawable = &find_current(session, surface)?.drawable;
        require(count == 0 || (count > 0 && rectangles.address() != 0), EGL_BAD_PARAMETER)?;
        let area = |[x, y, width, height]: [i32; 4]| Area {
            x: x.into(),
            y: y.into(),
            width: width.max(0) as usize,
            height: height.max(0) as usize,
        };
        let damage: Vec<_> = rectangles.words().take(count as usize).map(area).collect();
        drawable.swap(&damage).map_err(|OutOfMemory| EGL_BAD_ALLOC)?;
        require(!drawable.is_known_gone(), EGL_BAD_NATIVE_WINDOW)
    });
    after_frame();
    result
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglCopyBuffers(display: Handle, surface: Handle, pixmap: Xid) -> Boolean {
    command(display, |session| {
        let surface = find_current(session, surface)?;
        let connection = session.connection().ok_or(EGL_BAD_NATIVE_PIXMAP)?;
        let mut presenter = pixmap_presenter(&connection, surface.config, pixmap)?;
        let picture = surface.drawable.picture();
        picture.and_then(|picture| presenter.show(&Frame::whole(&picture))).map_err(|OutOfMemory| EGL_BAD_ALLOC)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglSwapInterval(display: Handle, interval: i32) -> Boolean {
    command(display, |_| {
        let current = Current::get().filter(|current| current.display == display).ok_or(EGL_BAD_CONTEXT)?;
        let drawable = &current.draw_surface().ok_or(EGL_BAD_SURFACE)?.drawable;
        drawable.swap_interval.store(interval.clamp(0, MAX_SWAP_INTERVAL) as u32, Ordering::Relaxed);
        Ok(())
    })
}

aliases! {
    eglSwapBuffersWithDamageEXT => eglSwapBuffersWithDamageKHR(
        display: Handle, surface: Handle, rectangles: In<[i32; 4]>, count: i32) -> Boolean;
}
