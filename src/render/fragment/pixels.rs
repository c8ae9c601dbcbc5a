//! Reaches the blocks of an image that is being drawn.

use patina_image::{Image, Words, load_words, store_words};
use patina_simd::{I32x8, Isa};

use crate::Attachment;

/// One layer of an attachment, from one of its samples on. Images are padded, so a block that touches the target lies in their memory.
#[derive(Clone, Copy, PartialEq)]
pub struct Pixels {
    origin: *mut u8,
    row_step: isize,
    sample_step: usize,
}

impl Pixels {
    pub const NONE: Pixels = Pixels { origin: std::ptr::null_mut(), row_step: 0, sample_step: 0 };

    #[inline(always)]
    pub fn of_image(image: &Image) -> Pixels {
        Pixels { origin: image.origin(), row_step: image.row_step(), sample_step: image.slice_step() }
    }

    #[inline(always)]
    pub fn of(attachment: &Attachment, layer: usize, sample: usize) -> Pixels {
        let (image, layer, [x, y]) = attachment.locate(layer);
        let mut first = Pixels::of_image(image);
        first.origin = first.origin.wrapping_add(image.slice(layer, sample) * image.slice_step());
        Pixels { origin: first.address([x as i32, y as i32], image.layout().pixel_bytes()), ..first }
    }

    #[inline(always)]
    pub fn address(self, [x, y]: [i32; 2], pixel_bytes: usize) -> *mut u8 {
        self.origin.wrapping_offset(y as isize * self.row_step + x as isize * pixel_bytes as isize)
    }

    #[inline(always)]
    pub fn sample(self, sample: usize) -> Pixels {
        Pixels { origin: self.origin.wrapping_add(sample * self.sample_step), ..self }
    }

    /// Makes another pixel of four bytes the origin.
    #[inline(always)]
    pub fn moved(self, to: [i32; 2]) -> Pixels {
        self.moved_by_pixels_of(4, to)
    }

    #[inline(always)]
    pub fn moved_by_pixels_of(self, pixel_bytes: usize, to: [i32; 2]) -> Pixels {
        Pixels { origin: self.address(to, pixel_bytes), ..self }
    }

    /// The bytes from the origin to pixels less than a tile away.
    #[inline(always)]
    pub fn offsets<S: Isa>(self, x: I32x8<S>, y: I32x8<S>, pixel_bytes: usize) -> [i32; 8] {
        (y * self.row_step as i32 + (x << pixel_bytes.ilog2() as i32)).to_array()
    }

    #[inline(always)]
    pub fn offset(self, bytes: i32) -> Pixels {
        Pixels { origin: self.origin.wrapping_offset(bytes as isize), ..self }
    }

    /// # Safety
    /// The pixels have four bytes. The block touches the target, in a tile that this thread has to itself.
    #[inline(always)]
    pub unsafe fn load<S: Isa>(self, corner: [i32; 2]) -> I32x8<S> {
        let low = self.address(corner, 4);
        // SAFETY: the caller vouches for both rows.
        unsafe {
            I32x8::from_halves(low.cast::<[i32; 4]>().read(), low.offset(self.row_step).cast::<[i32; 4]>().read())
        }
    }

    /// # Safety
    /// As for `load`.
    #[inline(always)]
    pub unsafe fn store<S: Isa>(self, corner: [i32; 2], pixels: I32x8<S>) {
        let low = self.address(corner, 4);
        let rows = pixels.to_halves();
        // SAFETY: the caller vouches for both rows.
        unsafe {
            low.cast::<[i32; 4]>().write(rows[0]);
            low.offset(self.row_step).cast::<[i32; 4]>().write(rows[1]);
        }
    }

    /// # Safety
    /// As for `load`, but the pixels have `bytes` each.
    #[inline(always)]
    pub unsafe fn load_words<S: Isa>(self, corner: [i32; 2], bytes: usize) -> Words<S> {
        let low = self.address(corner, bytes).cast_const();
        // SAFETY: the caller vouches for both rows.
        unsafe { load_words([low, low.offset(self.row_step)], bytes) }
    }

    /// # Safety
    /// As for `load_words`.
    #[inline(always)]
    pub unsafe fn store_words<S: Isa>(self, corner: [i32; 2], bytes: usize, words: Words<S>) {
        let low = self.address(corner, bytes);
        // SAFETY: the caller vouches for both rows.
        unsafe { store_words([low, low.offset(self.row_step)], bytes, words) }
    }
}
