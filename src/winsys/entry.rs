//! The way in and out of the functions that the program calls.
//!
//! The program's own code, such as an X error handler, may exit, jump or throw, and a cancelled thread unwinds. So we
//! bring these about only on the way out, when nothing is held, and the exports are `C-unwind`.

use std::cell::Cell;

use super::host::called_back;
use super::x11;
use crate::cancellation::cancellation_point;

thread_local! {
    /// Exported functions call each other, and only the outermost holds nothing when it ends.
    static IS_INSIDE: Cell<bool> = const { Cell::new(false) };
}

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

/// Ends a call that has shown a frame. It is a cancellation point, as a loop that draws may have no other.
pub fn after_frame() {
    x11::report_lost_connection();
    cancellation_point();
}
