//! Where the rows of an image lie in the program's memory (2.1 §3.6.4).

use std::ops::Range;

use super::{ClientFormat, OutOfMemory};

/// The glPixelStore modes of one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PixelStore {
    pub swap_bytes: bool,
    pub lsb_first: bool,
    pub row_length: u32,
    pub image_height: u32,
    pub skip_pixels: u32,
    pub skip_rows: u32,
    pub skip_images: u32,
    pub alignment: u32,
}

impl PixelStore {
    /// Rows with nothing between them.
    pub const TIGHT: PixelStore = PixelStore {
        swap_bytes: false,
        lsb_first: false,
        row_length: 0,
        image_height: 0,
        skip_pixels: 0,
        skip_rows: 0,
        skip_images: 0,
        alignment: 1,
    };

    /// The modes that apply to images of fewer than three dimensions.
    pub fn flat(self) -> PixelStore {
        PixelStore { image_height: 0, skip_images: 0, ..self }
    }
}

impl Default for PixelStore {
    fn default() -> PixelStore {
        PixelStore { alignment: 4, ..PixelStore::TIGHT }
    }
}

/// An image's place in memory, counted from the program's pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClientLayout {
    pub format: ClientFormat,
    /// Width, height and depth.
    pub size: [usize; 3],
    pub(super) swap_bytes: bool,
    pub(super) lsb_first: bool,
    /// The bits to skip in each row's first byte.
    pub(super) first_bit: usize,
    start: usize,
    row_bytes: usize,
    row_step: usize,
    layer_step: usize,
    extent: usize,
    top_down: bool,
}

impl ClientLayout {
    /// Fails if no address space could hold the image.
    pub fn new(format: ClientFormat, store: &PixelStore, size: [usize; 3]) -> Result<ClientLayout, OutOfMemory> {
        // Every factor is below 2^36, and no product has more than three.
        let [width, height, depth] = size.map(|length| length as u128);
        let or = |mode: u32, otherwise: u128| if mode == 0 { otherwise } else { u128::from(mode) };
        let bits = format.pixel_bits() as u128;
        let padding = u128::from(store.alignment) - 1;
        let row_step = ((or(store.row_length, width) * bits).div_ceil(8) + padding) & !padding;
        let layer_step = row_step * or(store.image_height, height);
        let skipped_bits = u128::from(store.skip_pixels) * bits;
        let start =
            u128::from(store.skip_images) * layer_step + u128::from(store.skip_rows) * row_step + skipped_bits / 8;
        let row_bytes = (skipped_bits % 8 + width * bits).div_ceil(8);
        let extent =
            if size.contains(&0) { 0 } else { start + (depth - 1) * layer_step + (height - 1) * row_step + row_bytes };
        // A step too large for a `usize` is never taken, or the extent would be too large as well.
        Ok(ClientLayout {
            format,
            size,
            swap_bytes: store.swap_bytes && format.element.bytes() > 1,
            lsb_first: store.lsb_first,
            first_bit: (skipped_bits % 8) as usize,
            start: start as usize,
            row_bytes: row_bytes as usize,
            row_step: row_step as usize,
            layer_step: layer_step as usize,
            extent: isize::try_from(extent).map_err(|_| OutOfMemory)? as usize,
            top_down: false,
        })
    }

    pub fn tight(format: ClientFormat, size: [usize; 3]) -> Result<ClientLayout, OutOfMemory> {
        ClientLayout::new(format, &PixelStore::TIGHT, size)
    }

    /// The same memory with the top row first.
    pub fn top_down(self) -> ClientLayout {
        ClientLayout { top_down: true, ..self }
    }

    /// The bytes from the pointer to the end of the last pixel. Padding after that need not exist.
    pub fn extent(&self) -> usize {
        self.extent
    }

    #[inline]
    pub fn row(&self, y: usize, layer: usize) -> Range<usize> {
        let y = if self.top_down { self.size[1] - 1 - y } else { y };
        let start = self.start + layer * self.layer_step + y * self.row_step;
        start..start + self.row_bytes
    }

    /// Copies the pixels without what lies between their rows, for a display list to keep.
    pub fn compact(&self, bytes: &[u8]) -> Result<(ClientLayout, Vec<u8>), OutOfMemory> {
        let mut kept = Vec::new();
        if self.extent == 0 {
            return Ok((*self, kept));
        }
        let [_, height, depth] = self.size;
        let layer_step = self.row_bytes.checked_mul(height).ok_or(OutOfMemory)?;
        let extent = layer_step.checked_mul(depth).ok_or(OutOfMemory)?;
        kept.try_reserve_exact(extent).map_err(|_| OutOfMemory)?;
        for layer in 0..depth {
            for y in 0..height {
                kept.extend_from_slice(&bytes[self.row(y, layer)]);
            }
        }
        Ok((ClientLayout { start: 0, row_step: self.row_bytes, layer_step, extent, top_down: false, ..*self }, kept))
    }
}
