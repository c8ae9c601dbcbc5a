//! All that there is to a texture image besides its texels.

use std::fmt;

use patina_image::{Area, Channels, ClientFormat, ClientLayout, Element};

use super::Target;
use crate::gl::pixel::{InternalFormat, Storage};
use crate::gl::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub internal: &'static InternalFormat,
    /// With the border.
    pub size: [usize; 3],
    /// Zero beyond the first `axes`.
    pub border: [usize; 3],
    /// The dimensions that are not layers.
    pub axes: usize,
    /// One, unless the texture is multisampled.
    pub samples: usize,
    /// What the program asked for. The samples of all images lie alike.
    pub has_fixed_samples: bool,
}

impl Shape {
    pub fn new(target: Target, internal: &'static InternalFormat, size: [usize; 3], border: usize) -> Shape {
        let axes = target.axes();
        let border = std::array::from_fn(|axis| if axis < axes { border } else { 0 });
        Shape { internal, size, border, axes, samples: 1, has_fixed_samples: true }
    }

    pub fn inner_size(&self) -> [usize; 3] {
        std::array::from_fn(|axis| self.size[axis].saturating_sub(2 * self.border[axis]))
    }

    /// Whether it is a null texture.
    pub fn is_empty(&self) -> bool {
        self.inner_size().contains(&0)
    }

    /// The levels after this one in a whole mipmap.
    pub fn halvings(&self) -> usize {
        self.inner_size().into_iter().take(self.axes).fold(1, usize::max).ilog2() as usize
    }

    /// The shape of the mipmap level so many after this one.
    pub fn halved(&self, times: usize) -> Shape {
        let mut halved = *self;
        for (axis, inner) in self.inner_size().into_iter().enumerate().take(self.axes) {
            halved.size[axis] = (inner >> times).max(1) + 2 * self.border[axis];
        }
        halved
    }

    pub fn area(&self) -> Area {
        Area::sized([self.size[0], self.size[1]])
    }

    /// How a paletted image keeps its indices.
    pub fn index_layout(&self) -> GlResult<ClientLayout> {
        Ok(ClientLayout::tight(ClientFormat { channels: Channels::ColorIndex, element: Element::U16 }, self.size)?)
    }

    /// The size of the compressed blocks or the palette indices.
    pub fn encoded_bytes(&self) -> usize {
        match self.internal.storage {
            Storage::Compressed(codec) => codec.image_bytes(self.size) as usize,
            Storage::Paletted(_) => size_of::<u16>() * self.size.iter().product::<usize>(),
            _ => 0,
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [width, height, depth] = self.size;
        write!(f, "{width}×{height}×{depth} {} with border {}", Enum(self.internal.name), self.border[0])
    }
}
