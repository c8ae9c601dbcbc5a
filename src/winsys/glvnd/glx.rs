//! The vendor interface of libGLX: `libglxabi.h`, version 1.

use std::ffi::{c_char, c_int, c_uint, c_ulong};

use once_cell::sync::OnceCell;

use super::{Address, Vendor, dispatchers};
use crate::winsys::arguments::{Handle, In, Out, Text};
use crate::winsys::functions::find_function;
use crate::winsys::glx::{self, Bool};
use crate::winsys::x11::{VisualInfo, XDisplay, Xid};

/// `__GLXapiExports`.
#[repr(C)]
#[derive(Clone, Copy)]
struct Exports {
    vendor_of_screen: extern "C" fn(XDisplay, c_int) -> Vendor,
    current_vendor: extern "C" fn() -> Vendor,
    function: extern "C" fn(Vendor, c_int) -> Address,
    _current_context: usize,
    add_context: extern "C" fn(XDisplay, Handle, Vendor) -> c_int,
    _remove_context: usize,
    _vendor_of_context: usize,
    add_config: extern "C" fn(XDisplay, Handle, Vendor) -> c_int,
    _remove_config: usize,
    vendor_of_config: extern "C" fn(XDisplay, Handle) -> Vendor,
    add_drawable: extern "C" fn(XDisplay, Xid, Vendor) -> c_int,
    remove_drawable: extern "C" fn(XDisplay, Xid),
    vendor_of_drawable: extern "C" fn(XDisplay, Xid) -> Vendor,
}

/// The members of `__GLXapiImports` that a vendor must fill.
#[repr(C)]
struct Imports {
    is_screen_supported: extern "C" fn(XDisplay, c_int) -> Bool,
    proc_address: extern "C" fn(Text) -> Address,
    dispatch_address: extern "C" fn(Text) -> Address,
    set_dispatch_index: extern "C" fn(Text, c_int),
}

static EXPORTS: OnceCell<Exports> = OnceCell::new();

#[unsafe(no_mangle)]
extern "C" fn __glx_Main(version: u32, exports: In<Exports>, _: Vendor, imports: Out<Imports>) -> Bool {
    extern "C" fn is_screen_supported(display: XDisplay, screen: c_int) -> Bool {
        glx::has_screen(display, screen).into()
    }
    crate::api::guard::realign_stack();
    let Some(exports) = (version >> 16 == 1).then(|| exports.get()).flatten() else { return 0 };
    EXPORTS.get_or_init(|| exports);
    imports.set(Imports { is_screen_supported, proc_address: find_function, dispatch_address, set_dispatch_index });
    1
}

/// What tells whose a call is.
#[derive(Clone, Copy)]
enum By {
    Current,
    Screen(XDisplay, c_int),
    Visual(XDisplay, In<VisualInfo>),
    Config(XDisplay, Handle),
    Drawable(XDisplay, Xid),
}

impl By {
    fn call<R: Default>(self, index: c_int, call: impl FnOnce(Address) -> Option<R>) -> R {
        self.noting(|_, _, _| ()).call(index, call)
    }

    /// `note` tells libglvnd of the objects that the call has made or destroyed.
    fn noting<R, F: FnOnce(&Exports, Vendor, &R)>(self, note: F) -> Noting<F> {
        Noting(self, note)
    }

    fn vendor(self, exports: &Exports) -> Option<Vendor> {
        let vendor = match self {
            By::Current => (exports.current_vendor)(),
            By::Screen(display, screen) => (exports.vendor_of_screen)(display, screen),
            By::Visual(display, info) => (exports.vendor_of_screen)(display, info.get()?.screen),
            By::Config(display, config) => (exports.vendor_of_config)(display, config),
            By::Drawable(display, id) => (exports.vendor_of_drawable)(display, id),
        };
        (!vendor.is_null()).then_some(vendor)
    }
}

struct Noting<F>(By, F);

impl<F> Noting<F> {
    fn call<R: Default>(self, index: c_int, call: impl FnOnce(Address) -> Option<R>) -> R
    where
        F: FnOnce(&Exports, Vendor, &R),
    {
        let route = |exports| {
            let vendor = self.0.vendor(exports)?;
            call((exports.function)(vendor, index)).inspect(|result| self.1(exports, vendor, result))
        };
        EXPORTS.get().and_then(route).unwrap_or_default()
    }
}

fn new_context(display: XDisplay) -> impl FnOnce(&Exports, Vendor, &Handle) {
    move |exports, vendor, &context| _ = (context != 0).then(|| (exports.add_context)(display, context, vendor))
}

fn new_drawable(display: XDisplay) -> impl FnOnce(&Exports, Vendor, &Xid) {
    move |exports, vendor, &id| _ = (exports.add_drawable)(display, id, vendor)
}

fn new_configs(display: XDisplay, count: Out<c_int>) -> impl FnOnce(&Exports, Vendor, &In<Handle>) {
    move |exports, vendor, configs| {
        for config in configs.words().take(count.written().unwrap_or(0) as usize) {
            (exports.add_config)(display, config, vendor);
        }
    }
}

dispatchers! {
    glXChooseFBConfigSGIX(display: XDisplay, screen: c_int, list: In<c_int>, count: Out<c_int>) -> In<Handle>
        = By::Screen(display, screen).noting(new_configs(display, count));
    glXCreateContextAttribsARB(display: XDisplay, config: Handle, share: Handle, direct: Bool, list: In<c_int>) -> Handle
        = By::Config(display, config).noting(new_context(display));
    glXCreateContextWithConfigSGIX(display: XDisplay, config: Handle, kind: c_int, share: Handle, direct: Bool) -> Handle
        = By::Config(display, config).noting(new_context(display));
    glXCreateGLXPbufferSGIX(display: XDisplay, config: Handle, width: c_uint, height: c_uint, list: In<c_int>) -> Xid
        = By::Config(display, config).noting(new_drawable(display));
    glXCreateGLXPixmapWithConfigSGIX(display: XDisplay, config: Handle, pixmap: Xid) -> Xid
        = By::Config(display, config).noting(new_drawable(display));
    glXDestroyGLXPbufferSGIX(display: XDisplay, id: Xid) -> ()
        = By::Drawable(display, id).noting(|exports, _, _| (exports.remove_drawable)(display, id));
    glXGetFBConfigAttribSGIX(display: XDisplay, config: Handle, name: c_int, result: Out<c_int>) -> c_int
        = By::Config(display, config);
    glXGetFBConfigFromVisualSGIX(display: XDisplay, info: In<VisualInfo>) -> Handle
        = By::Visual(display, info).noting(|exports, vendor, &config| _ = (exports.add_config)(display, config, vendor));
    glXGetVisualFromFBConfigSGIX(display: XDisplay, config: Handle) -> usize = By::Config(display, config);
    glXQueryGLXPbufferSGIX(display: XDisplay, id: Xid, name: c_int, result: Out<c_uint>) -> () = By::Drawable(display, id);
    glXSelectEventSGIX(display: XDisplay, id: Xid, mask: c_ulong) -> () = By::Drawable(display, id);
    glXGetSelectedEventSGIX(display: XDisplay, id: Xid, mask: Out<c_ulong>) -> () = By::Drawable(display, id);
    glXSwapIntervalEXT(display: XDisplay, id: Xid, interval: c_int) -> () = By::Drawable(display, id);
    glXSwapIntervalMESA(interval: c_int) -> c_int = By::Current;
    glXSwapIntervalSGI(interval: c_int) -> c_int = By::Current;
    glXGetSwapIntervalMESA() -> c_int = By::Current;
    glXQueryRendererIntegerMESA(display: XDisplay, screen: c_int, renderer: c_int, name: c_int, result: Out<c_uint>) -> Bool
        = By::Screen(display, screen);
    glXQueryRendererStringMESA(display: XDisplay, screen: c_int, renderer: c_int, name: c_int) -> *const c_char
        = By::Screen(display, screen);
    glXQueryCurrentRendererIntegerMESA(name: c_int, result: Out<c_uint>) -> Bool = By::Current;
    glXQueryCurrentRendererStringMESA(name: c_int) -> *const c_char = By::Current;
}
