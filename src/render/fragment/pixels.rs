//! Reaches the blocks of an image that is being drawn.

use patina_image::{Image, Layout};
use patina_simd::{F32x8, I32x8, Isa};

use crate::Attachment;
use crate::scene::MAX_DEPTH;

/// One sample of an attachment. Images are padded, so a block that touches the target lies in their memory.
#[derive(Clone, Copy, PartialEq)]
pub struct Pixels {
    origin: *mut u8,
    row_step: isize,
}

impl Pixels {
    pub const NONE: Pixels = Pixels { origin: std::ptr::null_mut(), row_step: 0 };

    #[inline(always)]
    pub fn of_image(image: &Image) -> Pixels {
        Pixels { origin: image.origin(), row_step: image.row_step() }
    }

    #[inline(always)]
    pub fn of(Attachment { image, layer, origin, .. }: &Attachment, sample: usize) -> Pixels {
        let mut first = Pixels::of_image(image);
        first.origin = first.origin.wrapping_add((layer + sample) * image.layer_step());
        Pixels { origin: first.address([origin[0] as i32, origin[1] as i32], image.layout().pixel_bytes()), ..first }
    }

    #[inline(always)]
    pub fn address(self, [x, y]: [i32; 2], pixel_bytes: usize) -> *mut u8 {
        self.origin.wrapping_offset(y as isize * self.row_step + x as isize * pixel_bytes as isize)
    }

    /// Makes another pixel of four bytes the origin.
    #[inline(always)]
    pub fn moved(self, to: [i32; 2]) -> Pixels {
        Pixels { origin: self.address(to, 4), ..self }
    }

    /// The bytes from the origin to pixels less than a tile away, for pixels of four bytes.
    #[inline(always)]
    pub fn offsets<S: Isa>(self, x: I32x8<S>, y: I32x8<S>) -> [i32; 8] {
        (y * self.row_step as i32 + (x << 2)).to_array()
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
        let (low, rows) = (self.address(corner, 4), pixels.to_halves());
        // SAFETY: the caller vouches for both rows.
        unsafe {
            low.cast::<[i32; 4]>().write(rows[0]);
            low.offset(self.row_step).cast::<[i32; 4]>().write(rows[1]);
        }
    }

    /// Loads the first `count` words of each pixel, which are all that it has.
    ///
    /// # Safety
    /// As for `load`, but for the size of the pixels.
    #[inline(always)]
    pub unsafe fn load_words<S: Isa>(self, [x, y]: [i32; 2], count: usize) -> [I32x8<S>; 4] {
        let mut words = [I32x8::splat(0); 4];
        for n in 0..count.min(4) {
            let mut lanes = [0; 8];
            for lane in 0..8 {
                let pixel = self.address([x + lane as i32 % 4, y + lane as i32 / 4], 4 * count).cast::<i32>();
                // SAFETY: the caller vouches for the pixel.
                lanes[lane] = unsafe { pixel.add(n).read() };
            }
            words[n] = I32x8::from_array(lanes);
        }
        words
    }

    /// # Safety
    /// As for `load_words`.
    #[inline(always)]
    pub unsafe fn store_words<S: Isa>(self, [x, y]: [i32; 2], count: usize, words: [I32x8<S>; 4]) {
        for n in 0..count.min(4) {
            let lanes = words[n].to_array();
            for lane in 0..8 {
                let pixel = self.address([x + lane as i32 % 4, y + lane as i32 / 4], 4 * count).cast::<i32>();
                // SAFETY: the caller vouches for the pixel.
                unsafe { pixel.add(n).write(lanes[lane]) };
            }
        }
    }
}

/// The channels in the words of eight pixels. Depth comes in all four.
#[inline(always)]
pub fn decode_words<S: Isa>(layout: Layout, [a, b, c, d]: [I32x8<S>; 4]) -> [F32x8<S>; 4] {
    #[inline(always)]
    fn field<S: Isa>(word: I32x8<S>, shift: i32, max: i32) -> F32x8<S> {
        (word.shr_unsigned(shift) & max).to_f32() / max as f32
    }
    match layout {
        Layout::Bgra8 => [field(a, 16, 0xff), field(a, 8, 0xff), field(a, 0, 0xff), field(a, 24, 0xff)],
        Layout::Rgba16 => [field(a, 0, 0xffff), field(a, 16, 0xffff), field(b, 0, 0xffff), field(b, 16, 0xffff)],
        Layout::RgbaF32 => [F32x8::from_bits(a), F32x8::from_bits(b), F32x8::from_bits(c), F32x8::from_bits(d)],
        Layout::DepthStencil => [field(a, 0, MAX_DEPTH); 4],
    }
}
