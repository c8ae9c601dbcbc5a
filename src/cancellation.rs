//! Keeping pthread_cancel out of the library.
//!
//! Each call that reads, writes or sleeps is a point at which a cancelled thread would unwind, through locks, half-sent
//! requests and the guard against panics. So every such call is made under `Uncancellable`.

use std::ffi::c_int;

const PTHREAD_CANCEL_DISABLE: c_int = 1;

unsafe extern "C-unwind" {
    fn pthread_setcancelstate(state: c_int, old_state: &mut c_int) -> c_int;
    fn pthread_testcancel();
}

/// While this lives, a request to cancel the thread stays pending.
pub struct Uncancellable(c_int);

impl Uncancellable {
    pub fn begin() -> Uncancellable {
        let mut old_state = 0;
        // SAFETY: the state is a valid one.
        unsafe { pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &mut old_state) };
        Uncancellable(old_state)
    }
}

impl Drop for Uncancellable {
    fn drop(&mut self) {
        // SAFETY: the state is the one that the thread had.
        unsafe { pthread_setcancelstate(self.0, &mut 0) };
    }
}

/// Ends the thread if it has been cancelled. The callers must hold nothing, and the exported one must be `C-unwind`.
pub fn cancellation_point() {
    // SAFETY: unwinding is declared, and the frames that it leaves have nothing to drop.
    unsafe { pthread_testcancel() }
}
