//! The images that drawing changes.

use std::sync::Arc;

use patina_image::{BaseFormat, Format, Image};

use super::{CUBE_FACES, Color, MAX_DRAW_BUFFERS, MAX_SIZE, Rect, SAMPLES};

/// Where the layers of an attachment lie, after the first.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Stacking {
    #[default]
    Layers,
    /// In a 1D array.
    Rows,
    /// The images of a cube map, all of one size and layout.
    Faces(Arc<[Arc<Image>; CUBE_FACES]>),
}

/// An image as a colour, depth or stencil buffer.
#[derive(Clone, Debug, PartialEq)]
pub struct Attachment {
    pub image: Arc<Image>,
    /// The image's layer that is the target's first, counting any border.
    pub layer: usize,
    /// The image's pixel that is (0, 0) of the buffer: non-zero for a texture with a border, or a row of a 1D array.
    pub origin: [usize; 2],
    pub stacking: Stacking,
    /// It has the image's layout. It is sRGB only if drawing converts colours, as with GL_FRAMEBUFFER_SRGB.
    pub format: Format,
}

impl Attachment {
    pub fn whole(image: Arc<Image>, base: BaseFormat) -> Attachment {
        let format = Format::of_layout(image.layout(), base);
        Attachment { image, layer: 0, origin: [0, 0], stacking: Stacking::Layers, format }
    }

    /// The image that holds one of the target's layers, with the image's own layer and the origin in that.
    #[inline(always)]
    pub(crate) fn locate(&self, layer: usize) -> (&Image, usize, [usize; 2]) {
        match &self.stacking {
            Stacking::Layers => (&self.image, self.layer + layer, self.origin),
            Stacking::Rows => (&self.image, self.layer, [self.origin[0], self.origin[1] + layer]),
            Stacking::Faces(faces) => (&faces[layer % CUBE_FACES], self.layer, self.origin),
        }
    }

    /// Those that a layered clear reaches, which may be more than the target's other buffers have.
    pub(crate) fn layers(&self) -> usize {
        match self.stacking {
            // The first layer is past a border, if there is one, and another lies at the far end.
            Stacking::Layers => self.image.layers().saturating_sub(2 * self.layer),
            Stacking::Rows => self.image.height() - self.origin[1],
            Stacking::Faces(_) => CUBE_FACES,
        }
    }

    /// Whether both are the same pixels, whichever part of them each is for.
    pub(crate) fn is_same_as(&self, other: &Attachment) -> bool {
        (&self.image, self.layer, self.origin) == (&other.image, other.layer, other.origin)
    }

    pub(crate) fn images(&self) -> &[Arc<Image>] {
        match &self.stacking {
            Stacking::Faces(faces) => &faces[..],
            _ => std::slice::from_ref(&self.image),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct RenderTarget {
    pub width: usize,
    pub height: usize,
    /// The layers that a geometry shader can choose among. Zero means one.
    pub layers: usize,
    /// Whether every image has `SAMPLES` samples.
    pub multisampled: bool,
    /// Each buffer with the number of the fragment output that it takes. GL_FRONT_AND_BACK is two buffers with output 0.
    pub colors: Vec<(u8, Attachment)>,
    pub depth: Option<Attachment>,
    /// May be the same image as `depth`.
    pub stencil: Option<Attachment>,
    /// Whether the colour buffers hold 8-bit indices. A colour's first component is then the index, unscaled.
    pub color_index: bool,
}

impl RenderTarget {
    fn attachments(&self) -> impl Iterator<Item = &Attachment> {
        self.colors.iter().map(|(_, color)| color).chain(&self.depth).chain(&self.stencil)
    }

    pub(crate) fn images(&self) -> impl Iterator<Item = &Arc<Image>> {
        self.attachments().flat_map(Attachment::images)
    }

    pub(crate) fn samples(&self) -> usize {
        if self.multisampled { SAMPLES } else { 1 }
    }

    pub(crate) fn last_layer(&self) -> usize {
        self.layers.saturating_sub(1)
    }

    /// Shrinks it to the pixels that every attachment has. Drawing relies on this to stay inside the images.
    pub(crate) fn fit_to_attachments(&mut self) {
        let mut size = [self.width.min(MAX_SIZE), self.height.min(MAX_SIZE)];
        for attachment in self.attachments() {
            let (_, last_layer, [x, y]) = attachment.locate(self.last_layer());
            for image in attachment.images() {
                let fits = last_layer < image.layers()
                    && image.samples() == self.samples()
                    && image.layout() == attachment.format.layout;
                size[0] = size[0].min(if fits { image.width().saturating_sub(x) } else { 0 });
                size[1] = size[1].min(image.height().saturating_sub(y));
            }
        }
        [self.width, self.height] = size;
    }
}

/// A glClear, of all layers. Buffers that the target lacks are skipped.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Clear {
    pub scissor: Option<Rect>,
    /// Clamped for fixed-point buffers. Integer buffers take its bits.
    pub color: Option<Color>,
    /// Clears only the buffers that take this output, for glClearBuffer.
    pub only_output: Option<u8>,
    /// By output.
    pub color_masks: [[bool; 4]; MAX_DRAW_BUFFERS],
    pub index_mask: u8,
    pub depth: Option<f32>,
    pub stencil: Option<u8>,
    pub stencil_mask: u8,
}
