//! The compositor's side of one window.
//!
//! Frames are drawn in shared buffers, and a buffer is the compositor's from its commit until its release. The commit
//! is made before the swap returns, because it also applies whatever the program has set on the surface.

use std::sync::Arc;
use std::time::Duration;

use patina_image::{Image, Layout, OutOfMemory};

use super::client::{Argument, Awaited, Proxy, Queue, client};
use super::compositor::{Buffer, Compositor};
use super::window::Window;
use crate::winsys::presenter::{Frame, Presenter};

// The requests of wl_surface, and the versions that brought the later ones.
const ATTACH: u32 = 1;
const DAMAGE: u32 = 2;
const FRAME: u32 = 3;
const COMMIT: u32 = 6;
const DAMAGE_BUFFER: u32 = 9;
const OFFSET: u32 = 10;
const VERSION_WITH_DAMAGE_BUFFER: u32 = 4;
const VERSION_WITH_OFFSET: u32 = 5;

/// One on the screen, one that the compositor has queued, one on its way there and one being drawn.
const MOST_BUFFERS: usize = 4;
/// A compositor that releases no buffer for this long is taken to have stalled, and frames are dropped until it does.
const PATIENCE_FOR_BUFFER: Duration = Duration::from_millis(100);
/// A hidden window gets no frame callback, and its program still has to answer the compositor.
const PATIENCE_FOR_CALLBACK: Duration = Duration::from_secs(1);

/// The proxies come before their queue, and that before the compositor, to be dropped in that order.
pub struct WaylandPresenter {
    window: Window,
    size: [usize; 2],
    has_alpha: bool,
    is_stalled: bool,
    /// Whether the compositor lacks the damage of a frame.
    has_dropped_frame: bool,
    buffers: Vec<Buffer>,
    /// Those of an earlier size, until they are released.
    retired: Vec<Buffer>,
    callback: Option<Awaited>,
    surface: Proxy,
    queue: Queue,
    compositor: Arc<Compositor>,
}

impl WaylandPresenter {
    pub fn new(compositor: &Arc<Compositor>, window: Window, has_alpha: bool) -> Option<WaylandPresenter> {
        let queue = compositor.display.is_usable().then(|| compositor.display.new_queue())??;
        // SAFETY: the program vouches that its window's surface is live, and on this display.
        let surface = unsafe { queue.wrap_raw(window.surface()?) }?;
        Some(WaylandPresenter {
            size: window.size()?,
            window,
            has_alpha,
            is_stalled: false,
            has_dropped_frame: false,
            buffers: Vec::new(),
            retired: Vec::new(),
            callback: None,
            surface,
            queue,
            compositor: compositor.clone(),
        })
    }

    /// The image of a buffer that the compositor does not hold and that passes the test, or of a new one.
    fn free_image(&mut self, size: [usize; 2], is_fit: impl Fn(&Arc<Image>) -> bool) -> Option<Arc<Image>> {
        self.size()?;
        let find = |buffers: &[Buffer]| {
            let free = buffers.iter().find(|buffer| !buffer.release.is_pending() && is_fit(&buffer.image));
            free.map(|buffer| buffer.image.clone())
        };
        let has_room = self.buffers.len() < MOST_BUFFERS;
        let patience = if has_room || self.is_stalled { Duration::ZERO } else { PATIENCE_FOR_BUFFER };
        self.queue.wait(patience, || find(&self.buffers).is_some());
        self.retired.retain(|buffer| buffer.release.is_pending());
        let found = find(&self.buffers).or_else(|| self.shared_image(size));
        self.is_stalled = found.is_none();
        found
    }

    fn index_of(&self, image: &Arc<Image>) -> Option<usize> {
        self.buffers.iter().position(|buffer| buffer.image == *image)
    }

    /// The index of a buffer that has the image's picture. One that is multisampled or in private memory is copied.
    fn buffer_with(&mut self, image: &Arc<Image>) -> Option<usize> {
        self.index_of(image).or_else(|| {
            let is_unused = |image: &Arc<Image>| Arc::strong_count(image) == 1;
            let copy = self.free_image([image.width(), image.height()], is_unused)?;
            patina_image::resolve(image, &copy);
            self.index_of(&copy)
        })
    }

    fn awaits_callback(&self) -> bool {
        self.callback.as_ref().is_some_and(Awaited::is_pending)
    }

    /// Asks to be told when the compositor has used the next commit. Without that commit, it would never answer.
    fn request_callback(&mut self) {
        // SAFETY: the request has this argument.
        let callback = unsafe { self.surface.make(FRAME, client().callback_interface, &mut [Argument::NEW]) };
        self.callback = callback.map(Awaited::new).inspect(Awaited::expect_event);
    }

    fn commit(&self, buffer: &Buffer, frame: &Frame) -> Option<()> {
        let offset = self.window.attach([frame.image.width(), frame.image.height()])?;
        let version = self.surface.version();
        let [x, y] = if version < VERSION_WITH_OFFSET { offset } else { [0; 2] }.map(Argument::number);
        buffer.release.expect_event();
        // SAFETY: the requests have these arguments.
        unsafe {
            self.surface.send(ATTACH, &mut [Argument::object(&buffer.release.proxy), x, y]);
            if version >= VERSION_WITH_OFFSET && offset != [0; 2] {
                self.surface.send(OFFSET, &mut offset.map(Argument::number));
            }
            // The older request is in the surface's coordinates, whose scale and rotation only the program knows.
            if version < VERSION_WITH_DAMAGE_BUFFER || self.has_dropped_frame {
                self.surface.send(DAMAGE, &mut [0, 0, i32::MAX, i32::MAX].map(Argument::number));
            } else {
                for area in frame.region() {
                    let numbers = [area.x as i32, area.y as i32, area.width as i32, area.height as i32];
                    self.surface.send(DAMAGE_BUFFER, &mut numbers.map(Argument::number));
                }
            }
            self.surface.send(COMMIT, &mut []);
        }
        self.compositor.display.flush();
        Some(())
    }
}

impl Presenter for WaylandPresenter {
    fn size(&self) -> Option<[usize; 2]> {
        (self.compositor.display.is_usable() && self.window.size().is_some()).then_some(self.size)
    }

    /// `size` always knows whether the window exists.
    fn measure(&mut self) {}

    fn update_size(&mut self) {
        self.size = self.window.size().unwrap_or(self.size);
    }

    fn resizes_in_mid_frame(&self) -> bool {
        false
    }

    fn shared_image(&mut self, size: [usize; 2]) -> Option<Arc<Image>> {
        self.size().filter(|_| self.buffers.len() < MOST_BUFFERS && !self.is_stalled)?;
        let buffer = self.compositor.new_buffer(&self.queue, size, self.has_alpha)?;
        let image = buffer.image.clone();
        self.buffers.push(buffer);
        Some(image)
    }

    fn release_images(&mut self) {
        self.retired.extend(self.buffers.drain(..).filter(|buffer| buffer.release.is_pending()));
        // A compositor that has stalled must not make us keep the buffers of every size.
        self.retired.drain(..self.retired.len().saturating_sub(MOST_BUFFERS));
        self.is_stalled = false;
    }

    fn show(&mut self, frame: &Frame) -> Result<(), OutOfMemory> {
        if self.size().is_some() {
            if frame.swap_interval > 0 {
                self.queue.wait(PATIENCE_FOR_CALLBACK, || !self.awaits_callback());
            }
            let index = self.buffer_with(frame.image);
            if frame.swap_interval > 0 && index.is_some() && !self.awaits_callback() {
                self.request_callback();
            }
            self.has_dropped_frame = index.and_then(|index| self.commit(&self.buffers[index], frame)).is_none();
        }
        Ok(())
    }

    /// While the compositor holds every buffer, drawing goes on in private memory.
    fn next_image(&mut self, shown: &Arc<Image>, previous: Arc<Image>) -> Result<Arc<Image>, OutOfMemory> {
        if shown.samples() > 1 {
            return Ok(previous);
        }
        match self.free_image([shown.width(), shown.height()], |image| image != shown) {
            Some(image) => Ok(image),
            None if self.index_of(&previous).is_none() => Ok(previous),
            None => Ok(Arc::new(Image::new(Layout::BGRA8, shown.width(), shown.height(), 1)?)),
        }
    }
}
