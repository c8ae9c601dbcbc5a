//! Images that only queued drawing still needs. Reusing them saves page faults, and counting them bounds memory.

use std::collections::VecDeque;
use std::sync::Arc;

use patina_image::{Image, Layout};

use crate::gl::prelude::*;

const MAX_BYTES: usize = 16 << 20;
const MAX_IMAGES: usize = 256;
/// The allocator recycles anything smaller well enough.
const MIN_BYTES: usize = 4096;

/// Oldest first.
#[derive(Default)]
pub struct Recycler {
    images: VecDeque<Arc<Image>>,
    bytes: usize,
}

fn is_idle(image: &Arc<Image>) -> bool {
    Arc::strong_count(image) == 1 && !image.is_in_use()
}

impl Recycler {
    fn remove(&mut self, index: usize) -> Option<Arc<Image>> {
        self.images.remove(index).inspect(|image| self.bytes -= image.bytes())
    }

    /// An image with any contents, all of which the caller must overwrite.
    pub fn take(&mut self, layout: Layout, size: [usize; 3]) -> GlResult<Arc<Image>> {
        let index = self.images.iter().position(|image| image.has_shape(layout, size) && is_idle(image));
        match index.and_then(|index| self.remove(index)) {
            Some(image) => {
                image.cancel_decoding();
                Ok(image)
            }
            None => Ok(Arc::new(Image::new(layout, size[0], size[1], size[2])?)),
        }
    }

    pub fn free_idle(&mut self) {
        self.images.retain(|image| !is_idle(image));
        self.bytes = self.images.iter().map(|image| image.bytes()).sum();
    }
}

impl Context {
    /// Keeps an image for reuse. If too many are kept, waits for the oldest and frees it.
    pub(in crate::gl) fn recycle(&mut self, image: Arc<Image>) {
        if image.bytes() < MIN_BYTES {
            return;
        }
        let recycler = &mut self.pixels.recycler;
        while (recycler.bytes + image.bytes() > MAX_BYTES || recycler.images.len() == MAX_IMAGES)
            && let Some(oldest) = recycler.remove(0)
        {
            self.renderer.before_write(&oldest);
        }
        recycler.bytes += image.bytes();
        recycler.images.push_back(image);
    }
}
