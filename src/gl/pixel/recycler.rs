//! Images that only queued drawing still needs. Reusing them saves page faults, and counting them bounds memory.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use patina_image::{Image, Layout};

use crate::gl::prelude::*;

const MAX_BYTES: usize = 16 << 20;
const MAX_IMAGES: usize = 256;
/// The allocator recycles anything smaller well enough.
const MIN_BYTES: usize = 4096;

/// Copying this much costs no more than the shortest wait for drawing.
const FREE_COPY_BYTES: usize = 128 << 10;
/// To change part of a larger image, waiting costs less than copying the rest.
const MAX_COPY_BYTES: usize = 2 << 20;
/// A program that changes a large image between all its draws would do little but copy. So beyond a burst, copies get
/// about a tenth of the time that memory has.
const BURST_BYTES: usize = MAX_BYTES / 2;
const COPY_BYTES_PER_MICROSECOND: usize = 2 << 10;

/// Oldest first.
#[derive(Default)]
pub struct Recycler {
    images: VecDeque<Arc<Image>>,
    bytes: usize,
    /// The part of a burst that recent copies have taken, and when that was so.
    copied: Option<(usize, Instant)>,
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

    /// Whether to copy an image that is in use rather than wait for it. A yes counts as a copy.
    pub fn affords_copy(&mut self, bytes: usize) -> bool {
        if bytes <= FREE_COPY_BYTES || bytes > MAX_COPY_BYTES {
            return bytes <= FREE_COPY_BYTES;
        }
        let now = Instant::now();
        let owed = self.copied.map_or(0, |(copied, then)| {
            let elapsed = usize::try_from((now - then).as_micros()).unwrap_or(usize::MAX);
            copied.saturating_sub(elapsed.saturating_mul(COPY_BYTES_PER_MICROSECOND))
        });
        let is_affordable = owed + bytes <= BURST_BYTES;
        if is_affordable {
            self.copied = Some((owed + bytes, now));
        }
        is_affordable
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
