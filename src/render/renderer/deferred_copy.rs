//! The copy that keeps a back buffer's pixels across a swap.
//!
//! Most programs clear the buffer next, and the copy would be wasted. So it waits until something draws to the buffer,
//! reads it, or changes its source, and a full clear cancels it.

use std::sync::Arc;

use patina_image::{BaseFormat, Image};

use super::Renderer;
use crate::bounds::Bounds;
use crate::record::Fill;
use crate::{Attachment, Clear, MAX_SIZE, RenderTarget, SAMPLES};

impl Renderer {
    /// Gives `to` the pixels that earlier drawing leaves in `from`, if the images are alike. That costs nothing if
    /// the next thing to happen to `to` is a full clear.
    pub fn copy(&mut self, from: &Arc<Image>, to: &Arc<Image>) {
        self.record_copy();
        let form = |image: &Image| (image.layout(), image.width(), image.height(), image.slices());
        if form(from) == form(to) {
            self.deferred_copy = Some([from.clone(), to.clone()]);
        }
    }

    pub(super) fn copy_before_clear(&mut self, clear: &Clear) {
        let Some([_, to]) = self.deferred_copy.as_ref().filter(|_| clear.color.is_some()) else { return };
        let is_whole = Bounds::within(&self.target, clear.scissor).area() == to.width() * to.height();
        let is_unmasked = clear.color_masks.as_flattened().iter().all(|&is_open| is_open)
            && clear.only_output.is_none()
            && !self.target.color_index;
        if is_whole && is_unmasked && self.target.colors.iter().any(|(_, color)| color.image == *to) {
            self.deferred_copy = None;
        }
        self.record_copy();
    }

    #[inline]
    pub(super) fn record_copy(&mut self) {
        let Some([from, to]) = self.deferred_copy.take() else { return };
        let [from, to] = [from, to].map(|image| Attachment::whole(image, BaseFormat::Rgba));
        // Sharing a pass with the drawing that follows spares the pixels a trip through memory.
        let is_drawn_next = matches!(&self.target.colors[..], [(_, only)] if only.image == to.image)
            && (self.target.width, self.target.height, self.target.samples())
                == (to.image.width(), to.image.height(), to.image.samples());
        let result = if is_drawn_next {
            self.open().push_fill(Fill::Copy(from))
        } else {
            let multisampled = to.image.samples() == SAMPLES;
            let mut target = RenderTarget {
                width: MAX_SIZE,
                height: MAX_SIZE,
                multisampled,
                colors: vec![(0, to)],
                ..RenderTarget::default()
            };
            target.fit_to_attachments();
            self.submit();
            let owner = self.queue.owner;
            self.queue.recording().open(&Arc::new(target), owner);
            let result = self.queue.recording().push_fill(Fill::Copy(from));
            self.submit();
            result
        };
        self.conclude(result);
    }
}
