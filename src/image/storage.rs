//! The memory behind every texture level, renderbuffer and window buffer.
//!
//! There are only four layouts, so that samplers and blenders need few cases. Every format is stored expanded to the
//! four channels that a shader would see: luminance as (L, L, L, 1), alpha as (0, 0, 0, A), red as (R, 0, 0, 1).

use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::Usage;

/// How one pixel lies in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// The `u32` 0xAARRGGBB, which is also the X server's layout. A colour index lives in the red channel.
    Bgra8,
    /// `[u16; 4]`, normalised.
    Rgba16,
    /// `[f32; 4]`.
    RgbaF32,
    /// A `u32` with stencil in the top 8 bits and depth in the low 24.
    DepthStencil,
}

impl Layout {
    pub const fn pixel_bytes(self) -> usize {
        match self {
            Layout::Bgra8 | Layout::DepthStencil => 4,
            Layout::Rgba16 => 8,
            Layout::RgbaF32 => 16,
        }
    }
}

/// Which channels of an image carry information.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BaseFormat {
    Alpha,
    Luminance,
    LuminanceAlpha,
    Intensity,
    Red,
    Rg,
    Rgb,
    Rgba,
    Depth,
    DepthStencil,
    Stencil,
}

impl BaseFormat {
    /// Keeps the channels that this format has and fills the others, as they are stored.
    #[inline(always)]
    pub fn expand<T: Copy>(self, [r, g, b, a]: [T; 4], zero: T, one: T) -> [T; 4] {
        match self {
            BaseFormat::Alpha => [zero, zero, zero, a],
            BaseFormat::Luminance => [r, r, r, one],
            BaseFormat::LuminanceAlpha => [r, r, r, a],
            BaseFormat::Intensity => [r, r, r, r],
            BaseFormat::Red => [r, zero, zero, one],
            BaseFormat::Rg => [r, g, zero, one],
            BaseFormat::Rgb => [r, g, b, one],
            BaseFormat::Rgba | BaseFormat::Depth | BaseFormat::DepthStencil | BaseFormat::Stencil => [r, g, b, a],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;

/// Memory that someone else allocated, such as a segment shared with the X server.
///
/// # Safety
/// `bytes` must always return the same initialised, writable, 16-byte aligned range, valid until `self` is dropped.
pub unsafe trait ExternalMemory: Send + Sync {
    fn bytes(&self) -> NonNull<[u8]>;
}

/// Zeroed heap memory. `calloc` leaves untouched pages unmapped, which an aligned allocation would not.
struct Heap {
    block: NonNull<u8>,
    length: usize,
}

impl Heap {
    const ALIGNMENT: usize = 64;

    fn zeroed(length: usize) -> Result<Heap, OutOfMemory> {
        // SAFETY: calloc accepts any size, and its result is checked.
        let block = unsafe { libc::calloc(length + Self::ALIGNMENT, 1) };
        Ok(Heap { block: NonNull::new(block.cast()).ok_or(OutOfMemory)?, length })
    }
}

// SAFETY: the block is plain memory with one owner.
unsafe impl Send for Heap {}
// SAFETY: as above; `Heap` itself never reads or writes it.
unsafe impl Sync for Heap {}

// SAFETY: the range lies inside the block, which has `ALIGNMENT` spare bytes and lives until the drop.
unsafe impl ExternalMemory for Heap {
    fn bytes(&self) -> NonNull<[u8]> {
        // SAFETY: the offset is less than `ALIGNMENT`.
        let start = unsafe { self.block.add(self.block.as_ptr().addr().wrapping_neg() % Self::ALIGNMENT) };
        NonNull::slice_from_raw_parts(start, self.length)
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        // SAFETY: the block came from calloc and is freed once.
        unsafe { libc::free(self.block.as_ptr().cast()) }
    }
}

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
    pitch: usize,
    top_down: bool,
    start: NonNull<u8>,
    _memory: Box<dyn ExternalMemory>,
    usage: Usage,
}

// SAFETY: `start` points into `_memory`, which is `Send` and `Sync`.
unsafe impl Send for Image {}
// SAFETY: as above; the pixels are plain bytes, and no address or length depends on their staying the same.
unsafe impl Sync for Image {}

static BYTES_MADE: AtomicUsize = AtomicUsize::new(0);

/// The rows of an apron: one that continues the image, and one that a filter may read and give no weight.
const APRON_ROWS: usize = 2;
/// Vector loads may run this far past the last pixel.
const SLACK_BYTES: usize = 64;

impl Image {
    /// An image full of zero bytes. `layers` counts the slices of a 3D texture, or the samples of a multisampled buffer.
    pub fn new(layout: Layout, width: usize, height: usize, layers: usize) -> Result<Image, OutOfMemory> {
        let memory = Heap::zeroed(Self::memory_bytes(layout, width, height, layers)?)?;
        BYTES_MADE.fetch_add(memory.length, Ordering::Relaxed);
        Ok(Self::assemble(layout, [width, height, layers], false, Box::new(memory)))
    }

    /// The bytes of all images that `new` has made, wrapping on overflow.
    pub fn bytes_ever_made() -> usize {
        BYTES_MADE.load(Ordering::Relaxed)
    }

    /// A `Bgra8` image with its top row first in memory, as X wants it. `memory` must hold `memory_bytes`.
    /// In memory it is `pitch_pixels` wide, and `padded_height - height` unused rows come before the top row.
    pub fn top_down_in(width: usize, height: usize, memory: Box<dyn ExternalMemory>) -> Result<Image, OutOfMemory> {
        if memory.bytes().len() < Self::memory_bytes(Layout::Bgra8, width, height, 1)? {
            return Err(OutOfMemory);
        }
        Ok(Self::assemble(Layout::Bgra8, [width, height, 1], true, memory))
    }

    /// The memory that an image of this size occupies, padding included.
    pub fn memory_bytes(layout: Layout, width: usize, height: usize, layers: usize) -> Result<usize, OutOfMemory> {
        if width.max(height) > 1 << 24 {
            return Err(OutOfMemory);
        }
        let layer = Self::pitch_for(layout, width).checked_mul(height.next_multiple_of(2));
        let apron = if layout == Layout::Bgra8 { APRON_ROWS * Self::pitch_for(layout, width) } else { 0 };
        let bytes = layer.and_then(|layer| layer.checked_mul(layers)?.checked_add(apron + SLACK_BYTES));
        // Samplers number the pixels of an image with 32-bit integers.
        bytes
            .filter(|&bytes| bytes < isize::MAX as usize / 2 && bytes / layout.pixel_bytes() < 1 << 31)
            .ok_or(OutOfMemory)
    }

    /// Rows have room for an apron and whole 4×2 blocks. Long ones are whole cache lines, but no power of two of them.
    fn pitch_for(layout: Layout, width: usize) -> usize {
        let pixels = width + usize::from(layout == Layout::Bgra8 && width > 0);
        let bytes = pixels.next_multiple_of(if width > 128 { 16 } else { 4 }) * layout.pixel_bytes();
        if bytes > 0 && bytes.is_multiple_of(1024) { bytes + 64 } else { bytes }
    }

    fn assemble(layout: Layout, size: [usize; 3], top_down: bool, memory: Box<dyn ExternalMemory>) -> Image {
        let [width, height, layers] = size;
        Image {
            layout,
            width,
            height,
            layers,
            pitch: Self::pitch_for(layout, width),
            top_down,
            start: memory.bytes().cast(),
            _memory: memory,
            usage: Usage::default(),
        }
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn layers(&self) -> usize {
        self.layers
    }

    pub fn pitch_pixels(&self) -> usize {
        self.pitch / self.layout.pixel_bytes()
    }

    pub fn padded_height(&self) -> usize {
        self.height.next_multiple_of(2)
    }

    pub fn usage(&self) -> &Usage {
        &self.usage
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
    pub fn row_step(&self) -> isize {
        if self.top_down { -(self.pitch as isize) } else { self.pitch as isize }
    }

    /// The bytes from a layer to the next.
    pub fn layer_step(&self) -> usize {
        self.pitch * self.padded_height()
    }

    /// The address of pixel (0, 0) of layer 0.
    pub fn origin(&self) -> *mut u8 {
        let rows_before = if self.top_down { self.padded_height().saturating_sub(1) } else { 0 };
        self.start.as_ptr().wrapping_add(rows_before * self.pitch)
    }

    /// Access to the rows. A command must not read a row while it has it from a writer.
    pub fn read(&self) -> ImageReader<'_> {
        ImageReader { image: self }
    }

    /// Access to change the rows. A command may use writers on several threads, for different rows.
    pub fn write(&self) -> ImageWriter<'_> {
        ImageWriter { image: self }
    }

    /// Whether two columns and two rows past the image can be read.
    pub fn has_apron(&self) -> bool {
        self.layout == Layout::Bgra8 && !self.top_down && self.layers == 1 && self.width > 0 && self.height > 0
    }

    /// Whether the column and the row past the image repeat its first ones, so that a filter need not wrap.
    pub fn has_wrapped_apron(&self) -> bool {
        self.usage.has_wrapped_apron()
    }

    /// Makes `has_wrapped_apron` true until the image changes, if it has an apron and is not changing now.
    pub fn wrap_apron(&self) {
        if self.has_wrapped_apron() || !self.has_apron() || self.is_being_drawn() {
            return;
        }
        let (first, pitch) = (self.origin().cast::<u32>(), self.pitch_pixels());
        // SAFETY: the apron is inside the image's memory, and no reference to a row includes it.
        self.usage.wrap_apron(|| unsafe {
            (0..self.height).for_each(|y| first.add(y * pitch + self.width).write(first.add(y * pitch).read()));
            std::ptr::copy_nonoverlapping(first, first.add(self.height * pitch), self.width + 1);
        });
    }

    #[inline]
    fn row_pointer(&self, y: usize, layer: usize) -> *mut [u8] {
        assert!(y < self.height && layer < self.layers, "row outside the image");
        let start = self.origin().wrapping_add(layer * self.layer_step()).wrapping_offset(y as isize * self.row_step());
        std::ptr::slice_from_raw_parts_mut(start, self.width * self.layout.pixel_bytes())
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

pub struct ImageReader<'a> {
    image: &'a Image,
}

impl ImageReader<'_> {
    /// One row's pixels, aligned to 16 bytes.
    #[inline]
    pub fn row(&self, y: usize, layer: usize) -> &[u8] {
        // SAFETY: the row is inside the image's memory. `Image` says who keeps writers away.
        unsafe { &*self.image.row_pointer(y, layer) }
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

impl ImageWriter<'_> {
    /// One row's pixels, aligned to 16 bytes.
    #[inline]
    pub fn row_mut(&mut self, y: usize, layer: usize) -> &mut [u8] {
        // SAFETY: the row is inside the image's memory. `Image` says who keeps everyone else away.
        unsafe { &mut *self.image.row_pointer(y, layer) }
    }
}
