//! The pair of contexts that one input runs on. They share their objects.

use std::ffi::c_void;
use std::ptr;

use patina::gl::consts::*;

unsafe extern "C" {
    fn OSMesaCreateContextExt(format: u32, depth: i32, stencil: i32, accum: i32, share: usize) -> usize;
    fn OSMesaCreateContextAttribs(list: *const i32, share: usize) -> usize;
    fn OSMesaMakeCurrent(context: usize, pixels: *mut c_void, kind: u32, width: i32, height: i32) -> bool;
    fn OSMesaDestroyContext(context: usize);
    fn eglGetPlatformDisplay(platform: i32, native: usize, list: *const isize) -> usize;
    fn eglInitialize(display: usize, major: *mut i32, minor: *mut i32) -> u32;
    fn eglChooseConfig(display: usize, list: *const i32, configs: *mut usize, room: i32, count: *mut i32) -> u32;
    fn eglCreatePbufferSurface(display: usize, config: usize, list: *const i32) -> usize;
    fn eglCreateContext(display: usize, config: usize, share: usize, list: *const i32) -> usize;
    fn eglMakeCurrent(display: usize, draw: usize, read: usize, context: usize) -> u32;
    fn eglDestroySurface(display: usize, surface: usize) -> u32;
    fn eglDestroyContext(display: usize, context: usize) -> u32;
    fn eglReleaseThread() -> u32;
    fn eglGetCurrentContext() -> usize;
    fn eglCreateImage(display: usize, context: usize, kind: i32, name: usize, list: *const isize) -> usize;
    fn eglDestroyImage(display: usize, image: usize) -> u32;
}

const OSMESA_PROFILE: i32 = 0x33;
const OSMESA_CORE_PROFILE: i32 = 0x34;
const EGL_ALPHA_SIZE: i32 = 0x3021;
const EGL_STENCIL_SIZE: i32 = 0x3026;
const EGL_SAMPLES: i32 = 0x3031;
const EGL_SURFACE_TYPE: i32 = 0x3033;
const EGL_NONE: i32 = 0x3038;
const EGL_HEIGHT: i32 = 0x3056;
const EGL_WIDTH: i32 = 0x3057;
const EGL_CONTEXT_MAJOR_VERSION: i32 = 0x3098;
const EGL_PLATFORM_SURFACELESS_MESA: i32 = 0x31DD;
pub const EGL_GL_TEXTURE_2D: i32 = 0x30B1;
pub const EGL_GL_RENDERBUFFER: i32 = 0x30B9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Compatibility,
    ColorIndex,
    Core,
    Es1,
    Es3,
}

impl Kind {
    /// Each kind gets a share of the inputs that suits the amount of code that only it reaches.
    pub fn of(byte: u8) -> Kind {
        match byte % 16 {
            0..7 => Kind::Compatibility,
            7 => Kind::ColorIndex,
            8..11 => Kind::Core,
            11..13 => Kind::Es1,
            _ => Kind::Es3,
        }
    }
}

/// It must be current nowhere when it is dropped.
pub enum Context {
    OsMesa { handle: usize, pixels: Vec<u32>, size: [i32; 2] },
    Egl { handle: usize, surface: usize },
}

fn display() -> usize {
    // SAFETY: the list may be null, and so may the places for the version.
    unsafe {
        let display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, 0, ptr::null());
        eglInitialize(display, ptr::null_mut(), ptr::null_mut());
        display
    }
}

impl Context {
    /// The first has every ancillary buffer. The second has none, and in ES it is multisampled.
    pub fn pair(kind: Kind, size: [i32; 2]) -> [Context; 2] {
        let first = Context::new(kind, size, None);
        let second = Context::new(kind, size, Some(&first));
        [first, second]
    }

    fn new(kind: Kind, size: [i32; 2], first: Option<&Context>) -> Context {
        let share = first.map_or(0, |(Context::OsMesa { handle, .. } | Context::Egl { handle, .. })| *handle);
        let bits = if first.is_none() { 8 } else { 0 };
        let osmesa = |handle| Context::OsMesa { handle, pixels: vec![0; (size[0] * size[1]) as usize], size };
        // SAFETY: each list has its terminator, and there is room for one configuration.
        unsafe {
            let es = |major| {
                let samples = first.is_some().into();
                let wish =
                    [EGL_SURFACE_TYPE, 0, EGL_ALPHA_SIZE, 8, EGL_STENCIL_SIZE, bits, EGL_SAMPLES, samples, EGL_NONE];
                let version = [EGL_CONTEXT_MAJOR_VERSION, major, EGL_NONE];
                let size = [EGL_WIDTH, size[0], EGL_HEIGHT, size[1], EGL_NONE];
                let mut config = 0;
                eglChooseConfig(display(), wish.as_ptr(), &mut config, 1, &mut 0);
                Context::Egl {
                    handle: eglCreateContext(display(), config, share, version.as_ptr()),
                    surface: eglCreatePbufferSurface(display(), config, size.as_ptr()),
                }
            };
            match kind {
                Kind::Compatibility => osmesa(OSMesaCreateContextExt(GL_RGBA, bits, bits, bits, share)),
                Kind::ColorIndex => osmesa(OSMesaCreateContextExt(GL_COLOR_INDEX, bits, bits, bits, share)),
                Kind::Core => {
                    osmesa(OSMesaCreateContextAttribs([OSMESA_PROFILE, OSMESA_CORE_PROFILE, 0].as_ptr(), share))
                }
                Kind::Es1 => es(1),
                Kind::Es3 => es(3),
            }
        }
    }

    pub fn make_current(&mut self) {
        // SAFETY: the pixels last as long as the context.
        let is_current = unsafe {
            match self {
                Context::OsMesa { handle, pixels, size } => {
                    OSMesaMakeCurrent(*handle, pixels.as_mut_ptr().cast(), GL_UNSIGNED_BYTE, size[0], size[1])
                }
                Context::Egl { handle, surface } => eglMakeCurrent(display(), *surface, *surface, *handle) != 0,
            }
        };
        assert!(is_current);
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: handles are only looked up.
        unsafe {
            match *self {
                Context::OsMesa { handle, .. } => OSMesaDestroyContext(handle),
                Context::Egl { handle, surface } => {
                    eglDestroySurface(display(), surface);
                    eglDestroyContext(display(), handle);
                }
            }
        }
    }
}

pub fn release_current() {
    // SAFETY: there is no buffer to write.
    unsafe {
        OSMesaMakeCurrent(0, ptr::null_mut(), 0, 0, 0);
        eglReleaseThread();
    }
}

/// Lends `work` an EGLImage of an object of the current context, or null if it cannot be one.
pub fn with_egl_image(kind: i32, name: u32, work: impl FnOnce(*mut c_void)) {
    // SAFETY: the list may be null, and handles are only looked up.
    unsafe {
        let image = eglCreateImage(display(), eglGetCurrentContext(), kind, name as usize, ptr::null());
        work(ptr::without_provenance_mut(image));
        eglDestroyImage(display(), image);
    }
}
