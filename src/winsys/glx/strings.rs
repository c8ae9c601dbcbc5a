//! Versions, extensions and what GLX_MESA_query_renderer tells.

use std::ffi::{CString, c_char, c_int, c_uint, c_void};

use once_cell::sync::Lazy;

use super::consts::*;
use super::contexts::of_current;
use super::{Bool, has_screen, query};
use crate::gl::{self, Api, ContextFlags, Profile};
use crate::winsys::arguments::{Out, Text};
use crate::winsys::entry::entered;
use crate::winsys::proc_address;
use crate::winsys::request::{extension_string, offers_flags};
use crate::winsys::x11::XDisplay;

static EXTENSIONS: Lazy<CString> = Lazy::new(|| {
    let always = "GLX_ARB_create_context GLX_ARB_create_context_profile GLX_ARB_framebuffer_sRGB \
        GLX_ARB_get_proc_address GLX_ARB_multisample GLX_EXT_create_context_es2_profile \
        GLX_EXT_create_context_es_profile GLX_EXT_framebuffer_sRGB GLX_EXT_swap_control GLX_EXT_visual_info \
        GLX_EXT_visual_rating GLX_MESA_query_renderer GLX_MESA_swap_control GLX_SGIS_multisample GLX_SGIX_fbconfig \
        GLX_SGIX_pbuffer GLX_SGI_swap_control";
    let optional = [
        ("GLX_ARB_context_flush_control", offers_flags(ContextFlags::NO_FLUSH_ON_RELEASE)),
        ("GLX_ARB_create_context_no_error", offers_flags(ContextFlags::NO_ERROR)),
        ("GLX_ARB_create_context_robustness", offers_flags(ContextFlags::ROBUST_ACCESS)),
    ];
    extension_string(always, &optional)
});

#[unsafe(no_mangle)]
extern "C-unwind" fn glXQueryExtension(display: XDisplay, first_error: Out<c_int>, first_event: Out<c_int>) -> Bool {
    let Some(codes) = query(display, |server| Some(server.codes)) else { return 0 };
    first_error.set(codes.first_error);
    first_event.set(codes.first_event);
    1
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXQueryVersion(_: XDisplay, major: Out<c_int>, minor: Out<c_int>) -> Bool {
    major.set(1);
    minor.set(4);
    1
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXGetClientString(_: XDisplay, name: c_int) -> *const c_char {
    match name {
        GLX_VENDOR => c"Patina".as_ptr(),
        GLX_VERSION => c"1.4".as_ptr(),
        GLX_EXTENSIONS => entered(std::ptr::null(), || EXTENSIONS.as_ptr()),
        _ => std::ptr::null(),
    }
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXQueryServerString(display: XDisplay, screen: c_int, name: c_int) -> *const c_char {
    if has_screen(display, screen) { glXGetClientString(display, name) } else { std::ptr::null() }
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXQueryExtensionsString(display: XDisplay, screen: c_int) -> *const c_char {
    glXQueryServerString(display, screen, GLX_EXTENSIONS)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXGetProcAddress(name: Text) -> *const c_void {
    proc_address(name)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXGetProcAddressARB(name: Text) -> *const c_void {
    proc_address(name)
}

fn renderer_values(name: c_int) -> Option<Vec<c_uint>> {
    const NO_PCI_ID: c_uint = !0;
    let latest = |api, is_version_1| {
        let gl::Version(major, minor) = Profile::latest_version(api, is_version_1).unwrap_or(gl::Version(0, 0));
        vec![major.into(), minor.into()]
    };
    let has_core_profile = Profile::choose(Api::Core, 3, 2, ContextFlags::empty()).is_ok();
    Some(match name {
        GLX_RENDERER_VENDOR_ID_MESA | GLX_RENDERER_DEVICE_ID_MESA => vec![NO_PCI_ID],
        GLX_RENDERER_VERSION_MESA => {
            env!("CARGO_PKG_VERSION").split('.').take(3).map(|part| part.parse().unwrap_or(0)).collect()
        }
        GLX_RENDERER_ACCELERATED_MESA => vec![0],
        GLX_RENDERER_VIDEO_MEMORY_MESA => vec![memory_megabytes()],
        GLX_RENDERER_UNIFIED_MEMORY_ARCHITECTURE_MESA => vec![1],
        GLX_RENDERER_PREFERRED_PROFILE_MESA => vec![GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB as c_uint],
        GLX_RENDERER_OPENGL_COMPATIBILITY_PROFILE_VERSION_MESA => latest(Api::Compatibility, false),
        GLX_RENDERER_OPENGL_CORE_PROFILE_VERSION_MESA if has_core_profile => latest(Api::Core, false),
        GLX_RENDERER_OPENGL_CORE_PROFILE_VERSION_MESA => vec![0, 0],
        GLX_RENDERER_OPENGL_ES_PROFILE_VERSION_MESA => latest(Api::Es, true),
        GLX_RENDERER_OPENGL_ES2_PROFILE_VERSION_MESA => latest(Api::Es, false),
        _ => return None,
    })
}

fn memory_megabytes() -> c_uint {
    // SAFETY: sysconf has no preconditions.
    let [pages, page_bytes] = [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    ((pages.max(0) as u64 * page_bytes.max(0) as u64) >> 20) as c_uint
}

/// Each screen has one renderer.
fn has_renderer(display: XDisplay, screen: c_int, renderer: c_int) -> bool {
    renderer == 0 && has_screen(display, screen)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXQueryRendererIntegerMESA(
    display: XDisplay,
    screen: c_int,
    renderer: c_int,
    name: c_int,
    result: Out<c_uint>,
) -> Bool {
    let values = query(display, |_| renderer_values(name)).filter(|_| has_renderer(display, screen, renderer));
    values.map(|values| result.set_all(values)).is_some().into()
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXQueryRendererStringMESA(
    display: XDisplay,
    screen: c_int,
    renderer: c_int,
    name: c_int,
) -> *const c_char {
    static NAMES: Lazy<[CString; 2]> =
        Lazy::new(|| [gl::VENDOR, gl::RENDERER].map(|name| CString::new(name).unwrap_or_default()));
    let index = [GLX_RENDERER_VENDOR_ID_MESA, GLX_RENDERER_DEVICE_ID_MESA].iter().position(|&known| known == name);
    let text = query(display, |_| Some(NAMES[index?].as_ptr())).filter(|_| has_renderer(display, screen, renderer));
    text.unwrap_or(std::ptr::null())
}

fn current_screen() -> (XDisplay, c_int) {
    let open =
        of_current(|current| current.server.connection.is_open().then(|| (current.server.display, current.screen())));
    open.flatten().unwrap_or((XDisplay::NULL, 0))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXQueryCurrentRendererIntegerMESA(name: c_int, result: Out<c_uint>) -> Bool {
    let (display, screen) = current_screen();
    glXQueryRendererIntegerMESA(display, screen, 0, name, result)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXQueryCurrentRendererStringMESA(name: c_int) -> *const c_char {
    let (display, screen) = current_screen();
    glXQueryRendererStringMESA(display, screen, 0, name)
}
