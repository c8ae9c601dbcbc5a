//! The boundary between the window systems and the program's threads.
//!
//! The program's own code, such as an X error handler, may exit, jump or throw, and a cancelled thread unwinds. So these
//! happen only on the way out, when nothing is held, and the exports are `C-unwind`.

use std::cell::Cell;

use patina_render::HoldsUpWork;

use super::x11;
use crate::api::guard::shielded;
use crate::cancellation::{Uncancellable, cancellation_point};

/// Lives while a thread may talk to a server, or hold a lock that the job of presenting a frame needs.
pub struct Busy {
    _uncancellable: Uncancellable,
    _holds_up_work: HoldsUpWork,
}

impl Busy {
    pub fn begin() -> Busy {
        Busy { _uncancellable: Uncancellable::begin(), _holds_up_work: HoldsUpWork::begin() }
    }
}

thread_local!(static IS_INSIDE: Cell<bool> = const { Cell::new(false) });

/// Runs a function that the program has called. A panic gives `failure`.
#[inline(always)]
pub fn entered<R>(failure: R, work: impl FnOnce() -> R) -> R {
    let was_inside = IS_INSIDE.replace(true);
    let result = called_back(failure, work);
    IS_INSIDE.set(was_inside);
    if !was_inside {
        x11::report_lost_connection();
    }
    result
}

/// Runs a function that another library has called, perhaps with its locks held. It never reaches the program's code.
#[inline(always)]
pub fn called_back<R>(failure: R, work: impl FnOnce() -> R) -> R {
    let _busy = Busy::begin();
    shielded(failure, work)
}

/// Ends a call that has shown a frame. It is a cancellation point, as a loop that draws may have no other.
pub fn after_frame() {
    x11::report_lost_connection();
    cancellation_point();
}

/// Runs `work` on a thread that nobody joins, and that no signal reaches. If there can be none, it is not run.
pub fn in_background(work: impl FnOnce() + Send + 'static) {
    const STACK_BYTES: usize = 256 << 10;
    let thread = std::thread::Builder::new().name("patina".into()).stack_size(STACK_BYTES);
    // SAFETY: a signal set is plain data, and each call gets valid pointers. A new thread inherits the mask.
    unsafe {
        let (mut all, mut before) = (std::mem::zeroed(), std::mem::zeroed());
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut before);
        thread.spawn(|| shielded((), work)).ok();
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
    }
}

/// Says under PATINA_DEBUG=1 why the program does not get what it asked for.
pub fn explain(sentence: impl FnOnce() -> String) {
    if crate::gl::settings().debug {
        crate::gl::print_line(&sentence());
    }
}
