//! The little of libwayland-client that is needed. The library is opened on first use.
//!
//! A `Proxy` must be dropped before its `Queue`, and that before its `Display`. A forked child uses and frees none.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::ptr::{NonNull, null};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use once_cell::sync::Lazy;

use crate::winsys::global::Process;
use crate::winsys::host::explain;
use crate::winsys::library::symbols;

type Raw = NonNull<c_void>;
type Dispatcher = unsafe extern "C" fn(*const c_void, Raw, u32, *const c_void, *const Argument) -> c_int;

/// The address of a `wl_interface`.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub(super) struct Interface(*const c_void);

// SAFETY: an interface is constant.
unsafe impl Send for Interface {}
// SAFETY: as above.
unsafe impl Sync for Interface {}

/// `wl_argument`.
#[repr(C)]
#[derive(Clone, Copy)]
pub(super) union Argument {
    number: i32,
    pointer: *const c_void,
}

impl Argument {
    /// The place of the object that a request makes.
    pub const NEW: Argument = Argument { pointer: null() };

    pub fn number(number: i32) -> Argument {
        Argument { number }
    }

    pub fn text(text: &'static CStr) -> Argument {
        Argument { pointer: text.as_ptr().cast() }
    }

    pub fn object(proxy: &Proxy) -> Argument {
        Argument { pointer: proxy.raw.as_ptr() }
    }
}

symbols! { Client;
    c"libwayland-client.so.0" {
        connect = c"wl_display_connect": unsafe extern "C" fn(*const c_char) -> Option<Raw>;
        disconnect = c"wl_display_disconnect": unsafe extern "C" fn(Raw);
        socket = c"wl_display_get_fd": unsafe extern "C" fn(Raw) -> c_int;
        error = c"wl_display_get_error": unsafe extern "C" fn(Raw) -> c_int;
        flush = c"wl_display_flush": unsafe extern "C" fn(Raw) -> c_int;
        create_queue = c"wl_display_create_queue": unsafe extern "C" fn(Raw) -> Option<Raw>;
        destroy_queue = c"wl_event_queue_destroy": unsafe extern "C" fn(Raw);
        round_trip = c"wl_display_roundtrip_queue": unsafe extern "C" fn(Raw, Raw) -> c_int;
        dispatch_pending = c"wl_display_dispatch_queue_pending": unsafe extern "C" fn(Raw, Raw) -> c_int;
        prepare_read = c"wl_display_prepare_read_queue": unsafe extern "C" fn(Raw, Raw) -> c_int;
        read_events = c"wl_display_read_events": unsafe extern "C" fn(Raw) -> c_int;
        cancel_read = c"wl_display_cancel_read": unsafe extern "C" fn(Raw);
        create_wrapper = c"wl_proxy_create_wrapper": unsafe extern "C" fn(Raw) -> Option<Raw>;
        destroy_wrapper = c"wl_proxy_wrapper_destroy": unsafe extern "C" fn(Raw);
        destroy = c"wl_proxy_destroy": unsafe extern "C" fn(Raw);
        set_queue = c"wl_proxy_set_queue": unsafe extern "C" fn(Raw, Raw);
        version = c"wl_proxy_get_version": unsafe extern "C" fn(Raw) -> u32;
        listen = c"wl_proxy_add_dispatcher": unsafe extern "C" fn(Raw, Dispatcher, *const c_void, *const c_void) -> c_int;
        send = c"wl_proxy_marshal_array": unsafe extern "C" fn(Raw, u32, *mut Argument);
        make = c"wl_proxy_marshal_array_constructor_versioned":
            unsafe extern "C" fn(Raw, u32, *mut Argument, Interface, u32) -> Option<Raw>;
        registry_interface = c"wl_registry_interface": Interface;
        shm_interface = c"wl_shm_interface": Interface;
        pool_interface = c"wl_shm_pool_interface": Interface;
        buffer_interface = c"wl_buffer_interface": Interface;
        callback_interface = c"wl_callback_interface": Interface;
    }
}

static CLIENT: Lazy<Option<Client>> = Lazy::new(Client::load);

pub(super) fn client() -> &'static Client {
    CLIENT.as_ref().expect("there is a display, so the library is loaded")
}

/// A `wl_display`.
pub(super) struct Display {
    raw: Raw,
    is_ours: bool,
    process: Process,
}

// SAFETY: libwayland guards a display, with its queues and proxies, by a lock.
unsafe impl Send for Display {}
// SAFETY: as above.
unsafe impl Sync for Display {}

impl Display {
    /// Null asks for a connection of our own to the default compositor.
    ///
    /// # Safety
    /// Otherwise `raw` must be a `wl_display` that outlives the result.
    pub unsafe fn new(raw: *mut c_void) -> Option<Display> {
        let Some(client) = CLIENT.as_ref() else {
            explain(|| "cannot draw in Wayland windows without libwayland-client.so.0".into());
            return None;
        };
        // SAFETY: the name may be null.
        let connect = || unsafe { (client.connect)(null()) };
        Some(Display { raw: NonNull::new(raw).or_else(connect)?, is_ours: raw.is_null(), process: Process::this() })
    }

    /// False once the compositor has gone or has ended the connection, and in a forked child.
    pub fn is_usable(&self) -> bool {
        // SAFETY: the display is live.
        self.process.is_this() && unsafe { (client().error)(self.raw) } == 0
    }

    pub fn flush(&self) {
        // SAFETY: the display is live.
        unsafe { (client().flush)(self.raw) };
    }

    pub fn new_queue(&self) -> Option<Queue> {
        // SAFETY: the display is live.
        let raw = unsafe { (client().create_queue)(self.raw) }?;
        Some(Queue { raw, display: self.raw, process: self.process })
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        if self.is_ours && self.process.is_this() {
            // SAFETY: we connected it, and its queues are gone.
            unsafe { (client().disconnect)(self.raw) };
        }
    }
}

pub(super) struct Queue {
    raw: Raw,
    display: Raw,
    process: Process,
}

// SAFETY: as for `Display`.
unsafe impl Send for Queue {}
// SAFETY: as for `Display`.
unsafe impl Sync for Queue {}

impl Queue {
    /// A stand-in for an object, such that the objects made through it are on this queue. It stays safe to use if the
    /// program destroys the original.
    ///
    /// # Safety
    /// `object` must be a live proxy of the queue's display.
    pub unsafe fn wrap_raw(&self, object: Raw) -> Option<Proxy> {
        // SAFETY: the caller vouches for the object, and the wrapper is new.
        let raw = unsafe { (client().create_wrapper)(object).inspect(|&raw| (client().set_queue)(raw, self.raw)) }?;
        Some(Proxy { raw, is_wrapper: true, process: self.process })
    }

    pub fn wrap(&self, object: &Proxy) -> Option<Proxy> {
        // SAFETY: the proxy is live.
        unsafe { self.wrap_raw(object.raw) }
    }

    pub fn wrap_display(&self) -> Option<Proxy> {
        // SAFETY: a display is a proxy.
        unsafe { self.wrap_raw(self.display) }
    }

    pub fn round_trip(&self) -> Option<()> {
        // SAFETY: both are live.
        (unsafe { (client().round_trip)(self.display, self.raw) } >= 0).then_some(())
    }

    /// Handles events until `is_done`, the time runs out or the connection breaks. Even with no time, it reads once.
    pub fn wait(&self, time: Duration, is_done: impl Fn() -> bool) {
        let deadline = Instant::now() + time;
        let mut is_time_left = true;
        // SAFETY: both are live.
        while unsafe { (client().dispatch_pending)(self.display, self.raw) } >= 0 && !is_done() && is_time_left {
            self.read(deadline.saturating_duration_since(Instant::now()));
            is_time_left = Instant::now() < deadline;
        }
    }

    /// Reads the socket in turn with the program's threads.
    fn read(&self, time: Duration) {
        let client = client();
        // SAFETY: both are live, and a prepared read is either done or cancelled.
        unsafe {
            if (client.prepare_read)(self.display, self.raw) != 0 {
                return;
            }
            self.flush();
            let mut request = libc::pollfd { fd: (client.socket)(self.display), events: libc::POLLIN, revents: 0 };
            if libc::poll(&mut request, 1, time.as_micros().div_ceil(1000) as c_int) > 0 {
                (client.read_events)(self.display);
            } else {
                (client.cancel_read)(self.display);
            }
        }
    }

    fn flush(&self) {
        // SAFETY: the display is live.
        unsafe { (client().flush)(self.display) };
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        if self.process.is_this() {
            // This sends the requests that destroyed the queue's objects.
            self.flush();
            // SAFETY: the queue is ours, and its proxies are gone.
            unsafe { (client().destroy_queue)(self.raw) };
        }
    }
}

/// Our end of an object. Dropping it tells the compositor nothing.
pub(super) struct Proxy {
    raw: Raw,
    is_wrapper: bool,
    process: Process,
}

// SAFETY: as for `Display`.
unsafe impl Send for Proxy {}
// SAFETY: as for `Display`.
unsafe impl Sync for Proxy {}

impl Proxy {
    pub fn version(&self) -> u32 {
        // SAFETY: the proxy is live.
        unsafe { (client().version)(self.raw) }
    }

    /// # Safety
    /// The arguments must be those that the protocol gives the request.
    pub unsafe fn send(&self, opcode: u32, arguments: &mut [Argument]) {
        if self.process.is_this() {
            // SAFETY: the proxy is live, and the caller vouches for the arguments.
            unsafe { (client().send)(self.raw, opcode, arguments.as_mut_ptr()) };
        }
    }

    /// Sends a request that makes an object of version 1.
    ///
    /// # Safety
    /// As for `send`, and the interface must be the object's.
    pub unsafe fn make(&self, opcode: u32, interface: Interface, arguments: &mut [Argument]) -> Option<Proxy> {
        // SAFETY: the proxy is live, and the caller vouches for the rest.
        let raw = unsafe { (client().make)(self.raw, opcode, arguments.as_mut_ptr(), interface, 1) }?;
        Some(Proxy { raw, is_wrapper: false, process: self.process })
    }

    /// Waits for a registry's list of globals, and returns the name of the one with this interface.
    ///
    /// # Safety
    /// The proxy must be a new `wl_registry` on `queue`, and the queue must not be dispatched again while it lives.
    pub unsafe fn find_global(&self, queue: &Queue, interface: &CStr) -> Option<i32> {
        const GLOBAL_EVENT: u32 = 0;
        struct Search<'a> {
            interface: &'a CStr,
            name: Option<i32>,
        }
        unsafe extern "C" fn note(
            search: *const c_void,
            _: Raw,
            event: u32,
            _: *const c_void,
            with: *const Argument,
        ) -> c_int {
            // SAFETY: the search outlasts the round trip. The event's arguments start with a name and an interface.
            unsafe {
                let search = &mut *search.cast::<Search>().cast_mut();
                if event == GLOBAL_EVENT && CStr::from_ptr((*with.add(1)).pointer.cast()) == search.interface {
                    search.name = Some((*with).number);
                }
            }
            0
        }
        let mut search = Search { interface, name: None };
        // SAFETY: the proxy has no listener yet, and this one is called only in the round trip.
        unsafe { (client().listen)(self.raw, note, (&raw mut search).cast_const().cast(), null()) };
        queue.round_trip()?;
        search.name
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        let destroy = if self.is_wrapper { client().destroy_wrapper } else { client().destroy };
        if self.process.is_this() {
            // SAFETY: the proxy is ours, and is not used again.
            unsafe { destroy(self.raw) };
        }
    }
}

/// An object that has a single kind of event: a buffer's release, or a callback's.
pub(super) struct Awaited {
    pub proxy: Proxy,
    is_pending: Box<AtomicBool>,
}

impl Awaited {
    pub fn new(proxy: Proxy) -> Awaited {
        unsafe extern "C" fn note(flag: *const c_void, _: Raw, _: u32, _: *const c_void, _: *const Argument) -> c_int {
            // SAFETY: the flag outlives the proxy, whose events end with it.
            unsafe { &*flag.cast::<AtomicBool>() }.store(false, Ordering::Relaxed);
            0
        }
        let awaited = Awaited { proxy, is_pending: Box::default() };
        // SAFETY: the proxy is live, and the flag does not move.
        unsafe { (client().listen)(awaited.proxy.raw, note, (&raw const *awaited.is_pending).cast(), null()) };
        awaited
    }

    /// Makes `is_pending` true until the next event.
    pub fn expect_event(&self) {
        self.is_pending.store(true, Ordering::Relaxed);
    }

    pub fn is_pending(&self) -> bool {
        self.is_pending.load(Ordering::Relaxed)
    }
}
