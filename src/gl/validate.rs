//! Hands changed state to the renderer before a draw.

use super::prelude::*;

bitflags::bitflags! {
    /// Groups of state. Whoever changes one sets its bit in `Context::dirty`.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Dirty: u32 {
        /// The draw framebuffer, its images, its draw buffers or GL_FRAMEBUFFER_SRGB.
        const TARGET = 1 << 0;
        const MODEL_VIEW = 1 << 1;
        const PROJECTION = 1 << 2;
        /// Texture matrices and coordinate generation.
        const COORDINATES = 1 << 3;
        const PROGRAM_MATRIX = 1 << 4;
        /// Lights, the light model, materials and the scaling of normals.
        const LIGHTING = 1 << 5;
        const CLIP_PLANES = 1 << 6;
        /// Fog and the colour sum.
        const FOG = 1 << 7;
        /// Viewport, depth range, scissor, points, lines and polygons.
        const RASTER = 1 << 8;
        /// The per-fragment operations.
        const OUTPUT = 1 << 9;
        /// Texture enables, bindings and environments, and the images and parameters of bound textures.
        const TEXTURES = 1 << 10;
        /// The programs in use, and their uniforms and parameters.
        const PROGRAM = 1 << 11;
    }
}

/// What was last derived from the state.
#[derive(Default)]
pub(super) struct Derived {}

impl Context {
    /// Ends a command that has changed these groups.
    #[inline]
    pub fn changed(&mut self, groups: Dirty) -> GlResult {
        self.dirty |= groups;
        Ok(())
    }

    /// Gives the renderer the draw framebuffer, or fails if that is incomplete. Enough for clearing.
    pub fn prepare_target(&mut self) -> GlResult {
        Ok(())
    }

    /// Gives the renderer all the state that has changed.
    pub fn prepare_draw(&mut self) -> GlResult {
        self.prepare_target()
    }
}
