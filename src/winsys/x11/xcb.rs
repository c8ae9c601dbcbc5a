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

/// Whether the `SocketHook` that is running was called because another library, which is Xlib, takes the socket.
/// Otherwise it is for a request through XCB. XCB does not say, so this looks at who has called it.
pub(super) fn is_socket_going_to_xlib() -> bool {
    /// Between here and XCB's exported function lie the hook, its guard against panics and a part of XCB.
    const MOST_FRAMES: u32 = 16;
    const CONTINUE: c_int = 0;
    const STOP: c_int = 4;
    struct Search {
        function: usize,
        frames: u32,
        is_found: bool,
    }
    unsafe extern "C" {
        fn _Unwind_Backtrace(visit: unsafe extern "C" fn(Raw, Raw) -> c_int, search: Raw) -> c_int;
        fn _Unwind_GetRegionStart(frame: Raw) -> usize;
    }
    unsafe extern "C" fn visit(frame: Raw, search: Raw) -> c_int {
        // SAFETY: it is the search below, which nothing else uses during the walk.
        let search = unsafe { &mut *search.cast::<Search>() };
        // SAFETY: the unwinder has given us the frame.
        search.is_found = unsafe { _Unwind_GetRegionStart(frame) } == search.function;
        search.frames += 1;
        if search.is_found || search.frames == MOST_FRAMES { STOP } else { CONTINUE }
    }
    let Some(xcb) = XCB.as_ref() else { return false };
    let mut search = Search { function: xcb.take_socket as usize, frames: 0, is_found: false };
    // SAFETY: the walk only reads the stack, and the search outlives it.
    unsafe { _Unwind_Backtrace(visit, (&raw mut search).cast()) };
    search.is_found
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
