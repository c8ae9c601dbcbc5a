//! The vendor interface of libEGL: `libeglabi.h`, version 0.

use std::ffi::{c_char, c_int};

use once_cell::sync::OnceCell;

use super::{Address, Vendor, dispatchers};
use crate::winsys::arguments::{Handle, In, Out, Text};
use crate::winsys::egl::consts::*;
use crate::winsys::egl::native::NativeDisplay;
use crate::winsys::egl::{Boolean, apis, displays};
use crate::winsys::functions::find_function;
use crate::winsys::host::called_back;

/// The start of `__EGLapiExports`.
#[repr(C)]
#[derive(Clone, Copy)]
struct Exports {
    start_thread: extern "C" fn(),
    bound_api: extern "C" fn() -> i32,
    _current_state: [usize; 4],
    function: extern "C" fn(Vendor, c_int) -> Address,
    set_error: extern "C" fn(i32),
    set_last_vendor: extern "C" fn(Vendor) -> Boolean,
    vendor_of_display: extern "C" fn(Handle) -> Vendor,
    vendor_of_device: extern "C" fn(Handle) -> Vendor,
}

/// The members of `__EGLapiImports` that a vendor must fill.
#[repr(C)]
struct Imports {
    platform_display: extern "C" fn(i32, NativeDisplay, In<isize>) -> Handle,
    supports_api: extern "C" fn(i32) -> Boolean,
    vendor_string: extern "C" fn(c_int) -> *const c_char,
    proc_address: extern "C" fn(Text) -> Address,
    dispatch_address: extern "C" fn(Text) -> Address,
    set_dispatch_index: extern "C" fn(Text, c_int),
}

static EXPORTS: OnceCell<Exports> = OnceCell::new();

extern "C" fn platform_display(platform: i32, native: NativeDisplay, list: In<isize>) -> Handle {
    match platform {
        EGL_NONE => displays::eglGetDisplay(native),
        _ => displays::eglGetPlatformDisplay(platform, native, list),
    }
}

extern "C" fn supports_api(api: i32) -> Boolean {
    called_back(false, || apis::is_offered(api)).into()
}

extern "C" fn vendor_string(name: c_int) -> *const c_char {
    const PLATFORM_EXTENSIONS: c_int = 0;
    if name == PLATFORM_EXTENSIONS { displays::PLATFORM_EXTENSIONS } else { std::ptr::null() }
}

#[unsafe(no_mangle)]
extern "C" fn __egl_Main(version: u32, exports: In<Exports>, _: Vendor, imports: Out<Imports>) -> Boolean {
    crate::api::guard::realign_stack();
    let Some(exports) = (version >> 16 == 0).then(|| exports.get()).flatten() else { return 0 };
    EXPORTS.get_or_init(|| exports);
    apis::ASK_LIBGLVND.get_or_init(|| exports.bound_api);
    imports.set(Imports {
        platform_display,
        supports_api,
        vendor_string,
        proc_address: find_function,
        dispatch_address,
        set_dispatch_index,
    });
    1
}

/// What tells whose a call is.
enum By {
    Display(Handle),
    Device(Handle),
}

impl By {
    fn call<R: Default>(self, index: c_int, call: impl FnOnce(Address) -> Option<R>) -> R {
        let Some(exports) = EXPORTS.get() else { return R::default() };
        (exports.start_thread)();
        let (vendor, error) = match self {
            By::Display(display) => ((exports.vendor_of_display)(display), EGL_BAD_DISPLAY),
            By::Device(device) => ((exports.vendor_of_device)(device), EGL_BAD_DEVICE_EXT),
        };
        let result = (!vendor.is_null()).then(|| {
            (exports.set_last_vendor)(vendor);
            call((exports.function)(vendor, index))
        });
        result.flatten().unwrap_or_else(|| {
            (exports.set_error)(error);
            R::default()
        })
    }
}

dispatchers! {
    eglCreateSyncKHR(display: Handle, kind: i32, list: In<i32>) -> Handle = By::Display(display);
    eglDestroySyncKHR(display: Handle, fence: Handle) -> Boolean = By::Display(display);
    eglClientWaitSyncKHR(display: Handle, fence: Handle, flags: i32, timeout: u64) -> i32 = By::Display(display);
    eglWaitSyncKHR(display: Handle, fence: Handle, flags: i32) -> Boolean = By::Display(display);
    eglGetSyncAttribKHR(display: Handle, fence: Handle, name: i32, result: Out<i32>) -> Boolean = By::Display(display);
    eglSwapBuffersWithDamageKHR(display: Handle, surface: Handle, rectangles: In<[i32; 4]>, count: i32) -> Boolean
        = By::Display(display);
    eglSwapBuffersWithDamageEXT(display: Handle, surface: Handle, rectangles: In<[i32; 4]>, count: i32) -> Boolean
        = By::Display(display);
    eglCreateImageKHR(display: Handle, context: Handle, kind: i32, name: usize, list: In<i32>) -> Handle
        = By::Display(display);
    eglDestroyImageKHR(display: Handle, image: Handle) -> Boolean = By::Display(display);
    eglQueryDisplayAttribEXT(display: Handle, name: i32, result: Out<isize>) -> Boolean = By::Display(display);
    eglQueryDeviceAttribEXT(device: Handle, name: i32, result: Out<isize>) -> Boolean = By::Device(device);
    eglQueryDeviceStringEXT(device: Handle, name: i32) -> *const c_char = By::Device(device);
}
