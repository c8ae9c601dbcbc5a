//! What a drawable needs from a window system.

use std::sync::Arc;
use std::time::Duration;

use patina_image::{Area, Image, OutOfMemory};
use patina_render::Renderer;
use smallvec::{SmallVec, smallvec};

/// The window system's side of one window or pixmap.
pub trait Presenter: Send {
    /// As last heard. None once the drawable is known to be gone.
    fn size(&self) -> Option<[usize; 2]>;

    /// Makes sure of the size, and that the drawable still exists.
    fn measure(&mut self);

    /// Makes sure of the size. It is called for every frame, so it should cost no round trip.
    fn update_size(&mut self) {
        self.measure();
    }

    /// Whether a new size may be taken after a frame's first drawing.
    fn resizes_in_mid_frame(&self) -> bool {
        true
    }

    /// A colour image that the server can read where it lies, if that is possible.
    fn shared_image(&mut self, size: [usize; 2]) -> Option<Arc<Image>>;

    /// Takes all images from the server. Their pixels stay.
    fn release_images(&mut self);

    /// Sends a finished frame. Its image must stay as it is until `settle`.
    fn show(&mut self, frame: &Frame) -> Result<(), OutOfMemory>;

    /// Has a rendering thread send the frame, if that is worthwhile and safe. The last must have settled.
    fn show_when_drawn(&mut self, _frame: &Frame, _renderer: &mut Renderer) -> bool {
        false
    }

    /// Waits until the server has all that was sent.
    fn settle(&mut self) {}

    /// The image for the frame after `shown`. `previous` was shown before that, and has settled.
    fn next_image(&mut self, _shown: &Arc<Image>, previous: Arc<Image>) -> Result<Arc<Image>, OutOfMemory> {
        Ok(previous)
    }

    /// Reads the drawable's pixels into every sample of an image, as far as the server gives them.
    fn fetch(&mut self, _image: &Image) {}

    /// The time between refreshes of the screen, if the caller has to keep the swap interval. Otherwise `show` does.
    fn refresh_period(&mut self) -> Option<Duration> {
        None
    }
}

pub struct Frame<'a> {
    pub image: &'a Arc<Image>,
    /// Empty if all may have changed. As in OpenGL, y counts from the bottom.
    pub damage: &'a [Area],
    pub swap_interval: u32,
}

/// Rectangles within an image, with y counting from the top.
pub type Region = SmallVec<[Area; 4]>;

impl<'a> Frame<'a> {
    pub fn whole(image: &'a Arc<Image>) -> Frame<'a> {
        Frame { image, damage: &[], swap_interval: 0 }
    }

    /// The part to send.
    pub fn region(&self) -> Region {
        /// Each rectangle is a request, so more than these are sent as the one around them.
        const MOST_RECTANGLES: usize = 32;
        let bounds = Area::sized([self.image.width(), self.image.height()]);
        if self.damage.is_empty() {
            return smallvec![bounds];
        }
        let from_top = |area: Area| Area { y: bounds.rows().end - area.rows().end, ..area };
        let parts = self.damage.iter().map(|area| area.intersect(bounds)).filter(|area| !area.is_empty()).map(from_top);
        if self.damage.len() <= MOST_RECTANGLES { parts.collect() } else { parts.reduce(around).into_iter().collect() }
    }
}

fn around(first: Area, second: Area) -> Area {
    let x = first.x.min(second.x);
    let y = first.y.min(second.y);
    let right = first.columns().end.max(second.columns().end);
    let bottom = first.rows().end.max(second.rows().end);
    Area { x, y, width: (right - x) as usize, height: (bottom - y) as usize }
}
