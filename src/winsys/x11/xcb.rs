//! The parts of libxcb that x11rb does not wrap.

use std::ffi::{c_char, c_int, c_void};
use std::ptr::NonNull;

use once_cell::sync::Lazy;
use x11rb::xcb_ffi::XCBConnection;

use crate::winsys::library::symbols;

type Raw = *mut c_void;
/// Gets the address of the connection.
pub(super) type SocketHook = extern "C" fn(Raw);

/// `xcb_extension_t`.
#[repr(C)]
pub(super) struct Extension {
    name: *const c_char,
    /// Filled in by libxcb, under a lock of its own.
    number: c_int,
}

symbols! { Xcb;
    c"libxcb.so.1" {
        take_socket = c"xcb_take_socket": unsafe extern "C" fn(Raw, SocketHook, Raw, c_int, &mut u64) -> c_int;
        has_error = c"xcb_connection_has_error": unsafe extern "C" fn(Raw) -> c_int;
        register = c"xcb_register_for_special_xge": unsafe extern "C" fn(Raw, *mut Extension, u32, *mut u32) -> Raw;
        unregister = c"xcb_unregister_for_special_event": unsafe extern "C" fn(Raw, Raw);
        poll = c"xcb_poll_for_special_event": unsafe extern "C" fn(Raw, Raw) -> Raw;
    }
}

static XCB: Lazy<Option<Xcb>> = Lazy::new(Xcb::load);

/// Sends what is buffered, Xlib's requests included, and has `hook` called before anyone makes another request.
/// Returns the number of requests so far, or None if the connection is broken.
pub(super) fn take_socket(connection: &XCBConnection, hook: SocketHook) -> Option<u64> {
    let raw = connection.get_raw_xcb_connection();
    let mut requests = 0;
    // SAFETY: the connection is open, and the hook stays loaded, as the library is never unmapped.
    let is_taken = unsafe { (XCB.as_ref()?.take_socket)(raw, hook, raw, 0, &mut requests) } != 0;
    is_taken.then_some(requests)
}

pub(super) fn is_broken(connection: &XCBConnection) -> bool {
    // SAFETY: the connection is open.
    XCB.as_ref().is_some_and(|xcb| unsafe { (xcb.has_error)(connection.get_raw_xcb_connection()) } != 0)
}

/// Keeps the Present events of one selection out of the program's event queue.
pub(super) struct PresentEvents(NonNull<c_void>);

// SAFETY: libxcb guards the queue with the connection's lock.
unsafe impl Send for PresentEvents {}

impl PresentEvents {
    pub fn new(connection: &XCBConnection, selection: u32) -> Option<PresentEvents> {
        static mut PRESENT: Extension = Extension { name: c"Present".as_ptr(), number: 0 };
        let raw = connection.get_raw_xcb_connection();
        // SAFETY: the connection is open, only libxcb touches `PRESENT`, and the counter of events may be null.
        let queue = unsafe { (XCB.as_ref()?.register)(raw, &raw mut PRESENT, selection, std::ptr::null_mut()) };
        NonNull::new(queue).map(PresentEvents)
    }

    /// Drops the events that have arrived, and returns whether there were any.
    ///
    /// # Safety
    /// The connection must be the one that `new` was given.
    pub unsafe fn take_all(&self, connection: &XCBConnection) -> bool {
        let Some(xcb) = XCB.as_ref() else { return false };
        // SAFETY: the queue belongs to the connection.
        let next = || NonNull::new(unsafe { (xcb.poll)(connection.get_raw_xcb_connection(), self.0.as_ptr()) });
        // SAFETY: each event comes from malloc, and is ours.
        std::iter::from_fn(next).map(|event| unsafe { libc::free(event.as_ptr()) }).count() > 0
    }

    /// # Safety
    /// As for `take_all`.
    pub unsafe fn close(self, connection: &XCBConnection) {
        // SAFETY: the queue belongs to the connection, and is not used again.
        XCB.as_ref().inspect(|xcb| unsafe { (xcb.unregister)(connection.get_raw_xcb_connection(), self.0.as_ptr()) });
    }
}
