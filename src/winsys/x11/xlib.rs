//! The few things that only Xlib can do. The library is opened on first use.

use std::ffi::{CStr, CString, c_char, c_int, c_long, c_uint, c_ulong, c_void};

use once_cell::sync::Lazy;

use crate::winsys::host::explain;
use crate::winsys::library::symbols;

pub type Xid = c_ulong;

/// Xlib's `Display *`. Only C code can make one, and it vouches that the display is open, or that this is null.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct XDisplay(*mut c_void);

// SAFETY: Xlib is called only while the display is open, from a thread that the program has let use it.
unsafe impl Send for XDisplay {}
// SAFETY: as above.
unsafe impl Sync for XDisplay {}

/// `XVisualInfo`.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct VisualInfo {
    visual: usize,
    pub id: Xid,
    pub screen: c_int,
    depth: c_int,
    class: c_int,
    masks: [c_ulong; 3],
    colormap_size: c_int,
    bits_per_rgb: c_int,
}

/// `XExtCodes`.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct ExtensionCodes {
    pub number: c_int,
    pub major_opcode: c_int,
    pub first_event: c_int,
    pub first_error: c_int,
}

pub struct XError {
    pub code: u8,
    pub major_opcode: u8,
    pub minor_opcode: u8,
    pub resource: Xid,
}

/// `XErrorEvent`.
#[repr(C)]
pub(super) struct ErrorEvent {
    kind: c_int,
    display: XDisplay,
    resource: Xid,
    serial: c_ulong,
    codes: [u8; 3],
}

type ErrorHandler = unsafe extern "C-unwind" fn(XDisplay, *mut ErrorEvent) -> c_int;
pub type CloseHook = extern "C" fn(XDisplay, *mut ExtensionCodes) -> c_int;
type FlushHook = unsafe extern "C" fn(XDisplay, *mut ExtensionCodes, *const u8, c_long);

/// Where Xlib keeps the program's error handler.
#[repr(transparent)]
pub(super) struct HandlerPlace(*const Option<ErrorHandler>);

// SAFETY: the variable lasts as long as the process, and Xlib itself reads it from any thread.
unsafe impl Send for HandlerPlace {}
// SAFETY: as above.
unsafe impl Sync for HandlerPlace {}

symbols! { Xlib;
    c"libX11.so.6" {
        add_extension = c"XAddExtension": unsafe extern "C" fn(XDisplay) -> *const ExtensionCodes;
        init_extension = c"XInitExtension": unsafe extern "C" fn(XDisplay, *const c_char) -> *const ExtensionCodes;
        set_close_hook = c"XESetCloseDisplay": unsafe extern "C" fn(XDisplay, c_int, CloseHook) -> *const c_void;
        set_flush_hook = c"XESetBeforeFlush": unsafe extern "C" fn(XDisplay, c_int, FlushHook) -> *const c_void;
        display_string = c"XDisplayString": unsafe extern "C" fn(XDisplay) -> *const c_char;
        default_screen = c"XDefaultScreen": unsafe extern "C" fn(XDisplay) -> c_int;
        visual_info = c"XGetVisualInfo": unsafe extern "C" fn(XDisplay, c_long, &VisualInfo, &mut c_int) -> usize;
        next_request = c"XNextRequest": unsafe extern "C" fn(XDisplay) -> c_ulong;
        sync = c"XSync": unsafe extern "C-unwind" fn(XDisplay, c_uint) -> c_int;
        lock = c"XLockDisplay": unsafe extern "C" fn(XDisplay);
        unlock = c"XUnlockDisplay": unsafe extern "C" fn(XDisplay);
        error_handler = c"_XErrorFunction": HandlerPlace;
    }
    c"libX11-xcb.so.1" {
        xcb_connection = c"XGetXCBConnection": unsafe extern "C" fn(XDisplay) -> *mut c_void;
    }
}

static XLIB: Lazy<Option<Xlib>> = Lazy::new(|| {
    let xlib = Xlib::load();
    if xlib.is_none() {
        explain(|| "cannot draw in X windows without libX11.so.6 and libX11-xcb.so.1".into());
    }
    xlib
});

impl XDisplay {
    pub const NULL: XDisplay = XDisplay(std::ptr::null_mut());

    /// # Safety
    /// The display must be open whenever Xlib is called with it.
    pub unsafe fn from_raw(display: *mut c_void) -> XDisplay {
        XDisplay(display)
    }

    fn xlib(self) -> Option<&'static Xlib> {
        if self.0.is_null() { None } else { XLIB.as_ref() }
    }

    /// The `xcb_connection_t *`, the display's name and its default screen.
    pub(super) fn parts(self) -> Option<(*mut c_void, CString, usize)> {
        let xlib = self.xlib()?;
        // SAFETY: the display is open, and its name is a terminated string.
        unsafe {
            let name = CStr::from_ptr((xlib.display_string)(self)).into();
            Some(((xlib.xcb_connection)(self), name, (xlib.default_screen)(self) as usize))
        }
    }

    /// Keeps other threads from using the display through Xlib, until a matching `unlock`.
    pub(super) fn lock(self) {
        // SAFETY: the display is open.
        self.xlib().inspect(|xlib| unsafe { (xlib.lock)(self) });
    }

    pub(super) fn unlock(self) {
        // SAFETY: the display is open.
        self.xlib().inspect(|xlib| unsafe { (xlib.unlock)(self) });
    }

    /// Waits for the server. The program's error handlers may exit or jump out, so the caller must hold nothing.
    pub(super) fn sync(self) {
        // SAFETY: the display is open.
        self.xlib().inspect(|xlib| _ = unsafe { (xlib.sync)(self, 0) });
    }

    /// The numbers that the server has given an extension. Asking also lets Xlib print its errors by name.
    pub fn extension(self, name: &CStr) -> Option<ExtensionCodes> {
        // SAFETY: the display is open, and the result is null or belongs to it.
        unsafe { (self.xlib()?.init_extension)(self, name.as_ptr()).as_ref().copied() }
    }

    fn new_hook_number(self) -> Option<c_int> {
        // SAFETY: the display is open, and the result is null or belongs to it.
        unsafe { (self.xlib()?.add_extension)(self).as_ref().map(|codes| codes.number) }
    }

    /// Has XCloseDisplay call `hook` while the connection still works. Later hooks run first.
    pub fn on_close(self, hook: CloseHook) -> Option<()> {
        // SAFETY: the display is open, and the hook stays loaded, as the library is never unmapped.
        unsafe { (self.xlib()?.set_close_hook)(self, self.new_hook_number()?, hook) };
        Some(())
    }

    /// Has Xlib show `hook` the bytes of its requests just before it sends them. The display is locked meanwhile.
    pub(super) fn before_flush(self, hook: FlushHook) -> Option<()> {
        // SAFETY: as in `on_close`.
        unsafe { (self.xlib()?.set_flush_hook)(self, self.new_hook_number()?, hook) };
        Some(())
    }

    /// The address of a new `XVisualInfo`, for the program to XFree.
    pub fn new_visual_info(self, screen: usize, id: u32) -> Option<usize> {
        const ID_AND_SCREEN: c_long = 3;
        let template = VisualInfo { id: id.into(), screen: screen as c_int, ..Default::default() };
        // SAFETY: the display is open.
        Some(unsafe { (self.xlib()?.visual_info)(self, ID_AND_SCREEN, &template, &mut 0) }).filter(|&info| info != 0)
    }

    /// Reports an error as if the server had sent it. The program's handler may exit or jump out, so the caller must
    /// hold nothing.
    pub fn raise(self, error: XError) {
        let Some(xlib) = self.xlib() else { return };
        // SAFETY: the display is open, and `_XErrorFunction` is null or the handler that XSetErrorHandler installed.
        unsafe {
            // Toolkits trap errors by serial number, so this one takes that of a real request. Earlier ones come first.
            let serial = (xlib.next_request)(self);
            self.sync();
            let codes = [error.code, error.major_opcode, error.minor_opcode];
            let mut event = ErrorEvent { kind: 0, display: self, resource: error.resource, serial, codes };
            if let Some(handler) = xlib.error_handler.0.read() {
                handler(self, &mut event);
            }
        }
    }
}
