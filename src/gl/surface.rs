//! What a context knows of the window system.

use std::sync::Arc;

use patina_image::{Image, OutOfMemory};
use patina_render::Renderer;

use super::Context;

/// The buffers that a surface has. A size of zero bits means that the buffer is absent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Config {
    /// Red, green, blue and alpha, as queries report them. All zero for colour indices.
    pub color_bits: [u8; 4],
    pub index_bits: u8,
    pub depth_bits: u8,
    pub stencil_bits: u8,
    pub accum_bits: [u8; 4],
    pub double_buffered: bool,
    /// Whether the colour, depth and stencil images have `patina_render::SAMPLES` layers.
    pub multisampled: bool,
    pub srgb_capable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SurfaceBuffer {
    Front,
    Back,
    DepthStencil,
    /// An `RgbaF32` image.
    Accumulation,
}

/// A window, pixmap or off-screen buffer. It may be current in several contexts, on several threads.
pub trait Surface: Send + Sync {
    fn config(&self) -> Config;

    /// Width and height.
    fn size(&self) -> [usize; 2];

    /// Changes whenever `size` or `buffer` would answer differently. It is asked before every draw.
    fn generation(&self) -> u32;

    /// None if the configuration lacks the buffer. It may be allocated on first use.
    fn buffer(&self, which: SurfaceBuffer) -> Result<Option<Arc<Image>>, OutOfMemory>;

    /// The buffers are about to be asked for, to be drawn in. At the start of a frame they may change size.
    fn before_drawing(&self) {}

    /// The colour buffers are about to be cleared, as they are at the start of a redraw.
    fn before_clear(&self, _gl: &mut Context) {}

    /// The program has called glViewport, as it does when its window has changed size.
    fn check_size(&self, _viewport: [usize; 2], _gl: &mut Context) {}

    /// The front buffer has been drawn to, and it is time to show that: glFlush, glFinish or the end of being current.
    /// The drawing may still be queued in `gl.renderer`.
    fn show_front(&self, gl: &mut Context);

    /// Returns when the renderer has no more to do with this surface's images. Other drawing may stay queued.
    fn finish_drawing(&self, renderer: &mut Renderer) {
        renderer.finish();
    }

    /// Returns when every frame that was swapped is on the screen.
    fn wait_until_shown(&self) {}
}
