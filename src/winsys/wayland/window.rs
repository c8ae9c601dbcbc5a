//! The program's `wl_egl_window`, a structure that libwayland-egl shares with drivers.

use std::ffi::{c_int, c_void};
use std::ptr::{NonNull, null};

use parking_lot::Mutex;

use crate::winsys::buffers::MAX_SIZE;

/// Earlier ones began with a pointer instead, so a great number is no version.
const VERSIONS: std::ops::Range<isize> = 3..4096;

#[repr(C)]
struct WlEglWindow {
    version: isize,
    size: [c_int; 2],
    /// How far the next buffer's top left corner is to move.
    offset: [c_int; 2],
    attached_size: [c_int; 2],
    driver: *const Link,
    _on_resize: usize,
    on_destroy: Option<unsafe extern "C" fn(*const Link)>,
    surface: Option<NonNull<c_void>>,
}

/// None once the program has destroyed the window.
type Link = Mutex<Option<NonNull<WlEglWindow>>>;

pub struct Window(Box<Link>);

// SAFETY: the structure is reached under the lock, which its destruction takes too.
unsafe impl Send for Window {}

pub enum WindowError {
    Invalid,
    /// It has an EGL surface already.
    Taken,
}

impl Window {
    /// # Safety
    /// `window` must be null or a `wl_egl_window`.
    pub unsafe fn claim(window: *mut c_void) -> Result<Window, WindowError> {
        unsafe extern "C" fn forget(link: *const Link) {
            // SAFETY: a `Window` removes this hook before it frees its link.
            *unsafe { &*link }.lock() = None;
        }
        let mut window = NonNull::new(window.cast::<WlEglWindow>()).ok_or(WindowError::Invalid)?;
        // SAFETY: every version has a first word.
        if !VERSIONS.contains(&unsafe { window.cast::<isize>().read() }) {
            return Err(WindowError::Invalid);
        }
        // SAFETY: the known versions have the rest.
        let shared = unsafe { window.as_mut() };
        if !shared.driver.is_null() {
            return Err(WindowError::Taken);
        }
        let claimed = Window(Box::new(Mutex::new(Some(window))));
        shared.driver = &raw const *claimed.0;
        shared.on_destroy = Some(forget);
        Ok(claimed)
    }

    fn with<R>(&self, work: impl FnOnce(&mut WlEglWindow) -> R) -> Option<R> {
        // SAFETY: the window lives while the link is set and locked.
        self.0.lock().as_mut().map(|shared| work(unsafe { shared.as_mut() }))
    }

    /// The `wl_surface`.
    pub(super) fn surface(&self) -> Option<NonNull<c_void>> {
        self.with(|shared| shared.surface)?
    }

    /// As of the last wl_egl_window_resize. None if the window is gone.
    pub(super) fn size(&self) -> Option<[usize; 2]> {
        self.with(|shared| shared.size.map(|length| length.clamp(1, MAX_SIZE as c_int) as usize))
    }

    /// Notes the size of a buffer that is being attached, and returns how far to move it.
    pub(super) fn attach(&self, size: [usize; 2]) -> Option<[c_int; 2]> {
        self.with(|shared| {
            shared.attached_size = size.map(|length| length as c_int);
            let is_resized = shared.attached_size == shared.size;
            if is_resized { std::mem::take(&mut shared.offset) } else { [0; 2] }
        })
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        self.with(|shared| {
            shared.driver = null();
            shared.on_destroy = None;
        });
    }
}
