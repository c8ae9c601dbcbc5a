//! Selection and feedback.

use super::prelude::*;

#[derive(Default)]
pub struct Feedback {}

impl Context {
    /// Called by glBitmap, glDrawPixels and glCopyPixels, with their token, when the raster position is valid.
    /// Returns whether the context is in selection or feedback mode, in which case they draw nothing.
    pub fn capture_pixel_command(&mut self, _token: GLenum) -> bool {
        false
    }
}
