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
    images: [Option<Arc<Image>>; 4],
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

    /// None if the configuration lacks the buffer. `offer` may supply a new single-sampled colour image.
    pub fn get(
        &mut self,
        which: SurfaceBuffer,
        offer: impl FnOnce([usize; 2]) -> Option<Arc<Image>>,
    ) -> Result<Option<Arc<Image>>, OutOfMemory> {
        let config = self.config;
        let samples = if config.multisampled { SAMPLES } else { 1 };
        let color = match config.color_bits[0] {
            32 => Layout::RgbaF32,
            16 => Layout::Rgba16,
            _ => Layout::Bgra8,
        };
        let (exists, layout, layers) = match which {
            SurfaceBuffer::Front => (true, color, samples),
            SurfaceBuffer::Back => (config.double_buffered, color, samples),
            SurfaceBuffer::DepthStencil => {
                (config.depth_bits | config.stencil_bits != 0, Layout::DepthStencil, samples)
            }
            SurfaceBuffer::Accumulation => (config.accum_bits[0] != 0, Layout::RgbaF32, 1),
        };
        let slot = &mut self.images[which as usize];
        if exists && slot.is_none() {
            let offered = if layout == Layout::Bgra8 && layers == 1 { offer(self.size) } else { None };
            *slot = Some(match offered {
                Some(image) => image,
                None => Arc::new(Image::new(layout, self.size[0], self.size[1], layers)?),
            });
        }
        Ok(slot.clone())
    }

    pub fn exchange_front_and_back(&mut self) {
        self.images.swap(SurfaceBuffer::Front as usize, SurfaceBuffer::Back as usize);
    }
}
