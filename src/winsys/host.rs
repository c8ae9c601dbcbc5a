//! Being a guest on the program's threads: no panic, cancellation or signal may catch us holding something.

use patina_render::HoldsUpWork;

use crate::api::guard::shielded;
use crate::cancellation::Uncancellable;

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

/// Runs a function that another library has called, perhaps with its locks held. It never reaches the program's code.
#[inline(always)]
pub fn called_back<R>(failure: R, work: impl FnOnce() -> R) -> R {
    let _busy = Busy::begin();
    shielded(failure, work)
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
