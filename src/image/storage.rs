//! The memory behind every texture level, renderbuffer and window buffer.
//!
//! An image is a stack of slices: one for each sample of each layer. Rows are padded to whole 4×2 blocks, and have an
//! apron of two more columns, so that a filter can load a texel with its right neighbour wherever it is.

use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::deferred::Deferred;
use super::{AlignedBytes, ExternalMemory, Layout, OutOfMemory, Precision, Usage};

/// A fixed-size array of pixels, shared by reference count. Row 0 is the bottom one, as in OpenGL.
///
/// The pixels are shared memory, like a segment that the X server also maps, and have no lock: two contexts that copied
/// between two images in opposite directions would each hold one lock and want the other. Queued drawing is kept apart
/// by calling `Renderer::before_read` or `Renderer::before_write` first, and contexts by the program. One that fails to
/// gets mixed pixels and nothing worse: the memory never moves, and every bit pattern is a valid pixel.
pub struct Image {
    layout: Layout,
    width: usize,
    height: usize,
    layers: usize,
    samples: usize,
    pitch_pixels: usize,
    /// That of the layout, at hand for loops over rows.
    pixel_bytes: usize,
    top_down: bool,
    start: NonNull<u8>,
    _memory: Box<dyn ExternalMemory>,
    usage: Usage,
    deferred: Deferred<Box<dyn RowSource>>,
}

/// What an image's pixels can be made from when they are first wanted.
pub(super) trait RowSource: Send + Sync {
    /// Writes the rows of one part of the image. No two parts have a row in common.
    fn fill(&self, part: usize, writer: &mut ImageWriter);
}

/// The samples in a pixel of a multisampled image.
pub const SAMPLES: usize = 4;

// SAFETY: `start` points into `_memory`, which is `Send` and `Sync`.
unsafe impl Send for Image {}
// SAFETY: as above; the pixels are plain bytes, and no address or length depends on their staying the same.
unsafe impl Sync for Image {}

static BYTES_MADE: AtomicUsize = AtomicUsize::new(0);

/// The rows or columns of an apron: one that continues the image, and one that a filter may read and give no weight.
const APRON: usize = 2;
/// Vector loads may run this far past the last pixel.
const SLACK_BYTES: usize = 64;

impl Image {
    /// An image full of zero bytes.
    pub fn new(layout: Layout, width: usize, height: usize, layers: usize) -> Result<Image, OutOfMemory> {
        Image::with_samples(layout, [width, height, layers], 1)
    }

    /// As `new`, with one sample in each pixel or with `SAMPLES`.
    pub fn with_samples(layout: Layout, size: [usize; 3], samples: usize) -> Result<Image, OutOfMemory> {
        let [width, height, layers] = size;
        let bytes = Self::memory_bytes(layout, width, height, layers.saturating_mul(samples))?;
        let memory = AlignedBytes::zeroed(bytes)?;
        BYTES_MADE.fetch_add(bytes, Ordering::Relaxed);
        Ok(Image { samples, ..Self::assemble(layout, size, false, Box::new(memory)) })
    }

    /// The bytes of all images that `new` has made, wrapping on overflow.
    pub fn bytes_ever_made() -> usize {
        BYTES_MADE.load(Ordering::Relaxed)
    }

    /// A `BGRA8` image with its top row first in memory, as X wants it. `memory` must hold `memory_bytes`.
    /// In memory it is `pitch_pixels` wide, and `padded_height - height` unused rows come before the top row.
    pub fn top_down_in(width: usize, height: usize, memory: Box<dyn ExternalMemory>) -> Result<Image, OutOfMemory> {
        if memory.bytes().len() < Self::memory_bytes(Layout::BGRA8, width, height, 1)? {
            return Err(OutOfMemory);
        }
        Ok(Self::assemble(Layout::BGRA8, [width, height, 1], true, memory))
    }

    /// The memory that an image of this size occupies, padding included.
    pub fn memory_bytes(layout: Layout, width: usize, height: usize, slices: usize) -> Result<usize, OutOfMemory> {
        // Far above any size that OpenGL accepts, and low enough that padding cannot overflow.
        if width.max(height) > 1 << 24 {
            return Err(OutOfMemory);
        }
        let rows = height.next_multiple_of(2).checked_mul(slices).and_then(|rows| rows.checked_add(APRON));
        let pixels = rows.and_then(|rows| rows.checked_mul(Self::pitch_for(layout, width)));
        // Samplers number the pixels of an image with 32-bit integers.
        let pixels = pixels.filter(|&pixels| pixels < 1 << 31).ok_or(OutOfMemory)?;
        // Halving leaves room for the slack, and for a signed step between any two rows.
        let bytes = pixels.checked_mul(layout.pixel_bytes()).filter(|&bytes| bytes < isize::MAX as usize / 2);
        Ok(bytes.ok_or(OutOfMemory)? + SLACK_BYTES)
    }

    /// In pixels. Long rows are whole vectors, but no power of two of cache lines, which would share cache sets.
    fn pitch_for(layout: Layout, width: usize) -> usize {
        // Short rows get no more than whole blocks, or the small levels of a mipmap would be mostly padding.
        if width <= 128 {
            return if width == 0 { 0 } else { (width + APRON).next_multiple_of(4) };
        }
        let step = (32 / layout.pixel_bytes()).max(16);
        let pixels = (width + APRON).next_multiple_of(step);
        if (pixels * layout.pixel_bytes()).is_multiple_of(1024) { pixels + step } else { pixels }
    }

    fn assemble(layout: Layout, size: [usize; 3], top_down: bool, memory: Box<dyn ExternalMemory>) -> Image {
        let [width, height, layers] = size;
        Image {
            layout,
            width,
            height,
            layers,
            samples: 1,
            pitch_pixels: Self::pitch_for(layout, width),
            pixel_bytes: layout.pixel_bytes(),
            top_down,
            start: memory.bytes().cast(),
            _memory: memory,
            usage: Usage::default(),
            deferred: Deferred::default(),
        }
    }

    #[inline]
    pub fn layout(&self) -> Layout {
        self.layout
    }

    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    #[inline]
    pub fn height(&self) -> usize {
        self.height
    }

    #[inline]
    pub fn layers(&self) -> usize {
        self.layers
    }

    #[inline]
    pub fn samples(&self) -> usize {
        self.samples
    }

    #[inline]
    pub fn slices(&self) -> usize {
        self.layers * self.samples
    }

    /// The slice that holds one sample of a layer.
    #[inline]
    pub fn slice(&self, layer: usize, sample: usize) -> usize {
        layer * self.samples + sample
    }

    #[inline]
    pub fn pitch_pixels(&self) -> usize {
        self.pitch_pixels
    }

    #[inline]
    fn pitch(&self) -> usize {
        self.pitch_pixels * self.pixel_bytes
    }

    #[inline]
    pub fn padded_height(&self) -> usize {
        self.height.next_multiple_of(2)
    }

    #[inline]
    pub fn usage(&self) -> &Usage {
        &self.usage
    }

    /// Has the pixels made, in so many parts, when they are first wanted. Nothing may be using the image.
    pub(super) fn fill_later(&self, source: Box<dyn RowSource>, parts: usize) {
        self.deferred.put_off(source, parts);
        self.usage.note_change();
    }

    /// Drops what `decode_later` gave, and leaves the texels unspecified if they were still pending.
    pub fn cancel_decoding(&self) {
        self.deferred.cancel();
    }

    #[inline(always)]
    pub fn is_pending(&self) -> bool {
        self.deferred.is_pending()
    }

    /// Returns when the pixels are there. Readers and writers call it; so must whoever uses `origin`.
    #[inline(always)]
    pub fn settle(&self) {
        if self.is_pending() {
            self.fill_now();
        }
    }

    #[cold]
    fn fill_now(&self) {
        self.deferred.finish(|source, part| source.fill(part, &mut ImageWriter { image: self }));
    }

    /// Whether queued drawing reads or writes this image.
    pub fn is_in_use(&self) -> bool {
        self.usage.queued.is_any()
    }

    /// Whether queued drawing writes this image.
    pub fn is_being_drawn(&self) -> bool {
        self.usage.queued.writes.is_any()
    }

    /// The bytes from a row to the one above it.
    #[inline]
    pub fn row_step(&self) -> isize {
        if self.top_down { -(self.pitch() as isize) } else { self.pitch() as isize }
    }

    /// The bytes from a slice to the next.
    #[inline]
    pub fn slice_step(&self) -> usize {
        self.pitch() * self.padded_height()
    }

    /// The pixels from one to the next along a row, a column and the slices.
    #[inline]
    pub fn strides(&self) -> [i32; 3] {
        let pitch = self.pitch_pixels as i32;
        [1, if self.top_down { -pitch } else { pitch }, pitch.wrapping_mul(self.padded_height() as i32)]
    }

    /// The address of pixel (0, 0) of slice 0. The pixels are there after `settle`.
    #[inline]
    pub fn origin(&self) -> *mut u8 {
        let rows_before = if self.top_down { self.padded_height().saturating_sub(1) } else { 0 };
        self.start.as_ptr().wrapping_add(rows_before * self.pitch())
    }

    /// Access to the rows. A command must not read a row while it has it from a writer.
    pub fn read(&self) -> ImageReader<'_> {
        self.settle();
        ImageReader { image: self }
    }

    /// Access to change the rows. A command may use writers on several threads, for different rows.
    pub fn write(&self) -> ImageWriter<'_> {
        self.settle();
        ImageWriter { image: self }
    }

    /// Whether the column past the image repeats its first one, so that a filter need not wrap. In a single slice of
    /// bytes, so does the row past it.
    #[inline]
    pub fn has_wrapped_apron(&self) -> bool {
        self.usage.has_wrapped_apron()
    }

    /// Makes `has_wrapped_apron` true until the image changes, if it can be and the image is not changing now.
    pub fn wrap_apron(&self) {
        let is_empty = self.width == 0 || self.height == 0;
        if self.has_wrapped_apron() || is_empty || self.top_down || self.is_being_drawn() || self.is_pending() {
            return;
        }
        self.usage.wrap_apron(|| {
            let bytes = self.pixel_bytes;
            for slice in 0..self.slices() {
                for y in 0..self.height {
                    let row = self.row_pointer(y, slice).cast::<u8>();
                    // SAFETY: the image is not empty, so the row has a pixel.
                    let first = unsafe { std::slice::from_raw_parts(row, bytes) };
                    // A clamping filter gives the apron no weight, which would turn an infinity into NaN.
                    if !self.layout.is_finite(first) {
                        return false;
                    }
                    // SAFETY: the apron is inside the image's memory, and no reference to a row includes it.
                    unsafe { row.add(self.width * bytes).copy_from_nonoverlapping(row, bytes) };
                }
            }
            if self.slices() == 1 && self.layout.precision == Precision::Unorm8 {
                let first = self.origin();
                // SAFETY: the image is bottom-up, and `memory_bytes` counts `APRON` whole rows after its only slice.
                unsafe { first.add(self.height * self.pitch()).copy_from_nonoverlapping(first, self.pitch()) };
            }
            true
        });
    }

    #[inline]
    fn row_pointer(&self, y: usize, slice: usize) -> *mut [u8] {
        assert!(y < self.height && slice < self.slices(), "row outside the image");
        let start = self.origin().wrapping_add(slice * self.slice_step()).wrapping_offset(y as isize * self.row_step());
        std::ptr::slice_from_raw_parts_mut(start, self.width * self.pixel_bytes)
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Image({:?} {}×{}×{})", self.layout, self.width, self.height, self.layers)
    }
}

/// Images are equal only to themselves, so that state which holds them compares cheaply.
impl PartialEq for Image {
    fn eq(&self, other: &Image) -> bool {
        std::ptr::eq(self, other)
    }
}

#[derive(Clone, Copy)]
pub struct ImageReader<'a> {
    image: &'a Image,
}

impl ImageReader<'_> {
    /// One row's pixels, aligned to four of them.
    #[inline]
    pub fn row(&self, y: usize, slice: usize) -> &[u8] {
        // SAFETY: `row_pointer` checks that the row is in the image. That nothing writes it meanwhile is not checked:
        // it is the rule of `Image::read`, and for other threads that of `Image`.
        unsafe { &*self.image.row_pointer(y, slice) }
    }
}

pub struct ImageWriter<'a> {
    image: &'a Image,
}

impl Drop for ImageWriter<'_> {
    fn drop(&mut self) {
        self.image.usage.note_change();
    }
}

impl<'a> ImageWriter<'a> {
    pub fn image(&self) -> &'a Image {
        self.image
    }

    /// One row's pixels, aligned to four of them.
    #[inline]
    pub fn row_mut(&mut self, y: usize, slice: usize) -> &mut [u8] {
        // SAFETY: `row_pointer` checks that the row is in the image. That nothing else has it meanwhile is not checked:
        // it is the rule of `Image::read` and `Image::write`, and for other threads that of `Image`.
        unsafe { &mut *self.image.row_pointer(y, slice) }
    }
}
