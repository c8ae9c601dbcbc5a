//! A connection to a compositor, and the buffers that it shares with us.

use std::ffi::c_void;
use std::os::fd::AsRawFd;
use std::sync::Arc;

use patina_image::Image;

use super::client::{Argument, Awaited, Display, Proxy, Queue, client};
use crate::winsys::segment::SegmentImage;

// The requests' numbers in the core protocol.
const DISPLAY_GET_REGISTRY: u32 = 1;
const REGISTRY_BIND: u32 = 0;
const SHM_CREATE_POOL: u32 = 0;
const POOL_CREATE_BUFFER: u32 = 0;
const POOL_DESTROY: u32 = 1;
const BUFFER_DESTROY: u32 = 0;

// Every compositor has these two formats, and they are our own layout.
const ARGB8888: i32 = 0;
const XRGB8888: i32 = 1;

/// The fields are dropped in this order.
pub struct Compositor {
    shm: Proxy,
    _queue: Queue,
    pub(super) display: Display,
}

impl Compositor {
    /// Null asks for the default compositor.
    ///
    /// # Safety
    /// Otherwise `display` must be a `wl_display` that outlives the result.
    pub unsafe fn connect(display: *mut c_void) -> Option<Arc<Compositor>> {
        // SAFETY: the caller vouches for the display.
        let display = unsafe { Display::new(display) }?;
        let queue = display.new_queue()?;
        // SAFETY: the requests have these arguments, and the registry is dropped before the queue is dispatched again.
        let shm = unsafe {
            let registry =
                queue.wrap_display()?.make(DISPLAY_GET_REGISTRY, client().registry_interface, &mut [Argument::NEW])?;
            let name = Argument::number(registry.find_global(&queue, c"wl_shm")?);
            let mut arguments = [name, Argument::text(c"wl_shm"), Argument::number(1), Argument::NEW];
            registry.make(REGISTRY_BIND, client().shm_interface, &mut arguments)?
        };
        Some(Arc::new(Compositor { shm, _queue: queue, display }))
    }

    /// A buffer whose releases arrive on `queue`.
    pub(super) fn new_buffer(&self, queue: &Queue, size: [usize; 2], has_alpha: bool) -> Option<Buffer> {
        let SegmentImage { image, memory, bytes } = SegmentImage::new(size)?;
        let stride = 4 * image.pitch_pixels() as i32;
        let offset = (image.padded_height() - image.height()) as i32 * stride;
        let format = if has_alpha { ARGB8888 } else { XRGB8888 };
        let mut pool_arguments = [0, memory.as_raw_fd(), i32::try_from(bytes).ok()?].map(Argument::number);
        let mut buffer_arguments = [0, offset, size[0] as i32, size[1] as i32, stride, format].map(Argument::number);
        pool_arguments[0] = Argument::NEW;
        buffer_arguments[0] = Argument::NEW;
        // SAFETY: the requests have these arguments.
        let buffer = unsafe {
            let pool = queue.wrap(&self.shm)?.make(SHM_CREATE_POOL, client().pool_interface, &mut pool_arguments)?;
            let buffer = pool.make(POOL_CREATE_BUFFER, client().buffer_interface, &mut buffer_arguments);
            pool.send(POOL_DESTROY, &mut []);
            buffer?
        };
        Some(Buffer { image, release: Awaited::new(buffer) })
    }
}

pub(super) struct Buffer {
    pub image: Arc<Image>,
    /// Pending while the compositor may read the image.
    pub release: Awaited,
}

impl Drop for Buffer {
    fn drop(&mut self) {
        // SAFETY: the request has no arguments.
        unsafe { self.release.proxy.send(BUFFER_DESTROY, &mut []) };
    }
}
