//! Being a guest on the program's threads: no panic, cancellation or signal may catch us holding something.

use std::sync::mpsc;
use std::thread::JoinHandle;
use std::time::Duration;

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

/// Work on a thread that no signal reaches. Dropping this leaves it to end by itself.
pub struct Background {
    thread: JoinHandle<()>,
    /// Nothing is sent. The sender goes when the work is done.
    done: mpsc::Receiver<()>,
}

impl Background {
    /// None if there can be no thread, and the work is then not done.
    pub fn start(work: impl FnOnce() + Send + 'static) -> Option<Background> {
        const STACK_BYTES: usize = 256 << 10;
        let builder = std::thread::Builder::new().name("patina".into()).stack_size(STACK_BYTES);
        let (sender, done) = mpsc::channel();
        let run = move || {
            shielded((), work);
            drop(sender);
        };
        // SAFETY: a signal set is plain data, and each call gets valid pointers. A new thread inherits the mask.
        let thread = unsafe {
            let [mut all, mut before] = std::mem::zeroed::<[libc::sigset_t; 2]>();
            libc::sigfillset(&mut all);
            libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut before);
            let thread = builder.spawn(run);
            libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
            thread
        };
        Some(Background { thread: thread.ok()?, done })
    }

    /// Waits for the thread to end, unless its work takes longer than this.
    pub fn finish_within(self, time: Duration) {
        if self.done.recv_timeout(time) == Err(mpsc::RecvTimeoutError::Disconnected) {
            self.thread.join().ok();
        }
    }
}

/// Says under PATINA_DEBUG=1 why the program does not get what it asked for.
pub fn explain(sentence: impl FnOnce() -> String) {
    if crate::gl::settings().debug {
        crate::gl::print_line(&sentence());
    }
}
