//! The images of one surface. Each is allocated when it is first used.

use std::sync::Arc;

use patina_image::{Image, Layout, OutOfMemory};
use patina_render::SAMPLES;

use crate::gl::{Config, SurfaceBuffer};

/// The greatest width and height of a surface.
pub const MAX_SIZE: usize = 16384;

pub struct Buffers {
    config: Config,
    size: [usize; 2],
    images: [Option<Arc<Image>>; SurfaceBuffer::ALL.len()],
}

impl Buffers {
    pub fn new(config: Config, size: [usize; 2]) -> Buffers {
        Buffers { config, size, images: Default::default() }
    }

    pub fn config(&self) -> Config {
        self.config
    }

    pub fn size(&self) -> [usize; 2] {
        self.size
    }

    pub fn existing(&self, which: SurfaceBuffer) -> Option<&Arc<Image>> {
        self.images[which as usize].as_ref()
    }

    /// None if the configuration lacks the buffer. `offer` may supply a new single-sampled image that can be shown.
    pub fn get(
        &mut self,
        which: SurfaceBuffer,
        offer: impl FnOnce([usize; 2]) -> Option<Arc<Image>>,
    ) -> Result<Option<Arc<Image>>, OutOfMemory> {
        let config = self.config;
        let samples = if config.multisampled { SAMPLES } else { 1 };
        let (layout, samples) = match which {
            SurfaceBuffer::DepthStencil => (Layout::DEPTH_STENCIL, samples),
            SurfaceBuffer::Accumulation => (Layout::RGBA_FLOAT, 1),
            _ => (config.color_layout(), samples),
        };
        let exists = config.has(which);
        let slot = &mut self.images[which as usize];
        if exists && slot.is_none() {
            let is_shown = matches!(which, SurfaceBuffer::Front | SurfaceBuffer::Back);
            let offered = if is_shown && layout == Layout::BGRA8 && samples == 1 { offer(self.size) } else { None };
            *slot = Some(match offered {
                Some(image) => image,
                None => Arc::new(Image::with_samples(layout, [self.size[0], self.size[1], 1], samples)?),
            });
        }
        Ok(slot.clone())
    }

    pub fn replace(&mut self, which: SurfaceBuffer, image: Arc<Image>) {
        self.images[which as usize] = Some(image);
    }
}

/// Fills an image from a finished one of another size, with the bottom left corners together. The last column and row
/// are repeated over any new area, so that a buffer which was cleared stays so.
pub fn carry_over(from: &Image, to: &Image) {
    if from.width() == 0 || from.height() == 0 {
        return;
    }
    let pixel_bytes = from.layout().pixel_bytes();
    let kept_bytes = from.width().min(to.width()) * pixel_bytes;
    let reader = from.read();
    let mut writer = to.write();
    for slice in 0..to.slices() {
        for y in 0..to.height() {
            let old_row = reader.row(y.min(from.height() - 1), slice);
            let last_pixel = &old_row[old_row.len() - pixel_bytes..];
            let (kept, new) = writer.row_mut(y, slice).split_at_mut(kept_bytes);
            kept.copy_from_slice(&old_row[..kept_bytes]);
            new.chunks_exact_mut(pixel_bytes).for_each(|pixel| pixel.copy_from_slice(last_pixel));
        }
    }
}
