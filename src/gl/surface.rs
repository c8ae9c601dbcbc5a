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
    /// Whether there are buffers for the right eye. Only the left ones are shown.
    pub stereo: bool,
    /// Whether there are `AUX_BUFFERS` auxiliary colour buffers.
    pub has_aux_buffers: bool,
    /// Whether the colour, depth and stencil images have `patina_render::SAMPLES` layers.
    pub multisampled: bool,
    pub srgb_capable: bool,
}

/// As many as there are enumerants for.
const AUX_BUFFERS: u8 = 4;

impl Config {
    pub fn aux_buffers(&self) -> u8 {
        if self.has_aux_buffers { AUX_BUFFERS } else { 0 }
    }

    pub fn has(&self, which: SurfaceBuffer) -> bool {
        use SurfaceBuffer::*;
        match which {
            Front => true,
            Back => self.double_buffered,
            FrontRight => self.stereo,
            BackRight => self.stereo && self.double_buffered,
            Aux0 | Aux1 | Aux2 | Aux3 => self.has_aux_buffers,
            DepthStencil => self.depth_bits | self.stencil_bits != 0,
            Accumulation => self.accum_bits[0] != 0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SurfaceBuffer {
    Front,
    Back,
    FrontRight,
    BackRight,
    Aux0,
    Aux1,
    Aux2,
    Aux3,
    DepthStencil,
    /// An `RgbaF32` image.
    Accumulation,
}

impl SurfaceBuffer {
    pub const ALL: [SurfaceBuffer; 10] = {
        use SurfaceBuffer::*;
        [Front, Back, FrontRight, BackRight, Aux0, Aux1, Aux2, Aux3, DepthStencil, Accumulation]
    };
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
