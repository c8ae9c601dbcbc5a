//! The images that drawing changes.

use std::sync::Arc;

use patina_image::{BaseFormat, Image};

use super::{Color, MAX_SIZE, Rect, SAMPLES};

/// One layer of an image, or all its samples, as a colour, depth or stencil buffer.
#[derive(Clone, Debug, PartialEq)]
pub struct Attachment {
    pub image: Arc<Image>,
    /// The slice of a 3D texture, counting its border. Zero otherwise.
    pub layer: usize,
    /// The image's pixel that is (0, 0) of the buffer: non-zero for a texture with a border.
    pub origin: [usize; 2],
    pub base: BaseFormat,
    /// Whether colours are encoded as sRGB on writing and decoded for blending (GL_FRAMEBUFFER_SRGB is on).
    pub srgb: bool,
    /// Whether an `RgbaF32` image stands for a 16-bit float format, so that writes are rounded to it.
    pub half_float: bool,
}

impl Attachment {
    pub fn whole(image: Arc<Image>, base: BaseFormat) -> Attachment {
        Attachment { image, layer: 0, origin: [0, 0], base, srgb: false, half_float: false }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Target {
    pub width: usize,
    pub height: usize,
    /// Whether every image has `SAMPLES` layers, one per sample.
    pub multisampled: bool,
    /// Each buffer with the number of the fragment output that it takes. GL_FRONT_AND_BACK is two buffers with output 0.
    pub colors: Vec<(u8, Attachment)>,
    pub depth: Option<Attachment>,
    /// May be the same image as `depth`.
    pub stencil: Option<Attachment>,
    /// Whether the colour buffers hold 8-bit indices. A colour's first component is then the index, unscaled.
    pub color_index: bool,
}

impl Target {
    pub(crate) fn attachments(&self) -> impl Iterator<Item = &Attachment> {
        self.colors.iter().map(|(_, color)| color).chain(&self.depth).chain(&self.stencil)
    }

    pub(crate) fn samples(&self) -> usize {
        if self.multisampled { SAMPLES } else { 1 }
    }

    /// Shrinks it to the pixels that every attachment has. Drawing relies on this to stay inside the images.
    pub(crate) fn fit_to_attachments(&mut self) {
        let (mut width, mut height) = (self.width.min(MAX_SIZE), self.height.min(MAX_SIZE));
        for Attachment { image, layer, origin, .. } in self.attachments() {
            let has_layers = layer + self.samples() <= image.layers();
            width = width.min(if has_layers { image.width().saturating_sub(2 * origin[0]) } else { 0 });
            height = height.min(image.height().saturating_sub(2 * origin[1]));
        }
        (self.width, self.height) = (width, height);
    }
}

/// A glClear. Buffers that the target lacks are skipped.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Clear {
    pub scissor: Option<Rect>,
    /// Clamped for fixed-point buffers.
    pub color: Option<Color>,
    /// Clears only the buffers that take this output, for glClearBuffer.
    pub only_output: Option<u8>,
    pub color_mask: [bool; 4],
    pub index_mask: u8,
    pub depth: Option<f32>,
    pub stencil: Option<u8>,
    pub stencil_mask: u8,
}
