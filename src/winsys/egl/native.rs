//! Telling what kind of display a pointer is. eglGetDisplay is not told, and programs give it all kinds.

use std::ffi::{c_int, c_void};
use std::io::{PipeReader, PipeWriter, Read};
use std::os::fd::AsRawFd;

use bytemuck::Pod;

use super::device;
use crate::winsys::library::loaded_symbol;

/// `EGLNativeDisplayType`. Only C code can make one, and it vouches that a display stays open while EGL uses it.
#[repr(transparent)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct NativeDisplay(*mut c_void);

// SAFETY: it is only an address until it is given to the library whose display it is.
unsafe impl Send for NativeDisplay {}
// SAFETY: as above.
unsafe impl Sync for NativeDisplay {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Platform {
    Xlib,
    Xcb,
    Wayland,
    Device,
    Surfaceless,
}

const WORD: usize = size_of::<usize>();
const X_PROTOCOL_VERSION: u16 = 11;

impl NativeDisplay {
    pub fn is_default(self) -> bool {
        self.0.is_null()
    }

    pub fn raw(self) -> *mut c_void {
        self.0
    }

    /// None for anything else, such as a GBM device, or memory that cannot be read.
    pub fn platform(self) -> Option<Platform> {
        let address = self.0.expose_provenance();
        if address == device::handle() {
            return Some(Platform::Device);
        }
        let prober = Prober::new()?;
        let first_word = prober.read::<usize>(address)?;
        let starts_with = |library, name| loaded_symbol(library, name).is_some_and(|mark| mark.addr() == first_word);
        // The public part of a `Display` has two pointers and two integers before the protocol's version.
        let is_xlib = || prober.read(address.wrapping_add(2 * WORD + 8)) == Some(c_int::from(X_PROTOCOL_VERSION));
        // An `xcb_connection_t` starts with its error, and a pointer to the server's greeting: success, and the version.
        let is_xcb = || {
            let greeting = prober.read::<usize>(address.wrapping_add(WORD)).unwrap_or(0);
            prober.read::<c_int>(address) == Some(0)
                && greeting != 0
                && prober.read::<u8>(greeting) == Some(1)
                && prober.read(greeting.wrapping_add(2)) == Some(X_PROTOCOL_VERSION)
        };
        match () {
            () if starts_with(c"libwayland-client.so.0", c"wl_display_interface") => Some(Platform::Wayland),
            () if starts_with(c"libgbm.so.1", c"gbm_create_device") => None,
            () if is_xlib() => Some(Platform::Xlib),
            () => is_xcb().then_some(Platform::Xcb),
        }
    }
}

/// Reads through a pipe, so that a bad address is the kernel's to refuse.
struct Prober(PipeReader, PipeWriter);

impl Prober {
    fn new() -> Option<Prober> {
        std::io::pipe().ok().map(|(reader, writer)| Prober(reader, writer))
    }

    fn read<T: Pod>(&self, address: usize) -> Option<T> {
        let mut value = T::zeroed();
        let bytes = bytemuck::bytes_of_mut(&mut value);
        // SAFETY: the kernel checks the address.
        let count = unsafe { libc::write(self.1.as_raw_fd(), std::ptr::with_exposed_provenance(address), bytes.len()) };
        (&self.0).read_exact(&mut bytes[..usize::try_from(count).ok()?]).ok()?;
        (count as usize == size_of::<T>()).then_some(value)
    }
}
