//! Swapping (GLX 1.4 §3.3.10), and the three extensions for swap control.

use std::ffi::c_int;
use std::sync::atomic::Ordering::Relaxed;

use super::consts::*;
use super::contexts::of_current;
use super::drawables::find_or_adopt;
use super::{Error, Request, request};
use crate::winsys::drawable::Drawable;
use crate::winsys::entry::after_frame;
use crate::winsys::x11::{XDisplay, Xid};

#[unsafe(no_mangle)]
extern "C-unwind" fn glXSwapBuffers(display: XDisplay, id: Xid) {
    request(display, Request::SwapBuffers, |server| {
        // A current drawable outlives its name.
        let current =
            of_current(|current| current.draw_drawable().filter(|_| current.drawable_ids()[0] == id).cloned());
        let known = current.flatten().filter(|known| known.is_on(server));
        Ok(known.or_else(|| find_or_adopt(server, id)).ok_or(Error::Drawable(id))?.drawable.swap(&[])?)
    });
    after_frame();
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXSwapIntervalEXT(display: XDisplay, id: Xid, interval: c_int) {
    request(display, Request::VendorPrivate, |server| {
        let interval = u32::try_from(interval).map_err(|_| Error::Value(interval))?;
        // Programs pass whatever glXGetCurrentDrawable gives, and Mesa lets that be None.
        if id != 0 {
            find_or_adopt(server, id).ok_or(Error::Window(id))?.drawable.swap_interval.store(interval, Relaxed);
        }
        Ok(())
    });
}

#[inline(always)]
fn of_current_drawable<R>(part: impl FnOnce(&Drawable) -> R) -> Option<R> {
    of_current(|current| current.draw_drawable().map(|draw| part(&draw.drawable)))?
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXSwapIntervalMESA(interval: c_int) -> c_int {
    let Ok(interval) = u32::try_from(interval) else { return GLX_BAD_VALUE };
    of_current_drawable(|drawable| drawable.swap_interval.store(interval, Relaxed)).map_or(GLX_BAD_CONTEXT, |()| 0)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXSwapIntervalSGI(interval: c_int) -> c_int {
    if interval == 0 { GLX_BAD_VALUE } else { glXSwapIntervalMESA(interval) }
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXGetSwapIntervalMESA() -> c_int {
    of_current_drawable(|drawable| drawable.swap_interval.load(Relaxed) as c_int).unwrap_or(0)
}
