//! One context's way into the renderer.

use super::*;
use crate::image::{Image, OutOfMemory};

/// Limits the threads that draw, the calling one included. Without it, the processors available decide.
pub fn set_thread_limit(_threads: usize) {}

/// The threads that draw, the calling one included.
pub fn thread_count() -> usize {
    1
}

/// A draw compiled once for many uses, as a display list wants it.
pub struct Mesh {}

impl Mesh {
    pub fn compile(_draw: &Draw) -> Result<Mesh, OutOfMemory> {
        Ok(Mesh {})
    }
}

/// Records drawing and has it done in the background. State stays until it is set again.
#[derive(Default)]
pub struct Renderer {}

impl Renderer {
    pub fn set_target(&mut self, _target: Target) {}
    pub fn set_transform(&mut self, _transform: &Transform) {}
    pub fn set_vertex(&mut self, _state: VertexState) {}
    pub fn set_raster(&mut self, _state: RasterState) {}
    pub fn set_shading(&mut self, _state: ShadingState) {}
    pub fn set_output(&mut self, _state: OutputState) {}

    pub fn draw(&mut self, _draw: &Draw, _current: &CurrentValues) -> Result<(), OutOfMemory> {
        Ok(())
    }
    pub fn draw_mesh(&mut self, _mesh: &std::sync::Arc<Mesh>, _current: &CurrentValues) -> Result<(), OutOfMemory> {
        Ok(())
    }
    pub fn draw_pixels(&mut self, _rectangle: PixelRectangle) {}
    pub fn clear(&mut self, _clear: &Clear) {}

    /// Runs the geometry stages at once and reports the primitives instead of drawing them: for feedback, selection
    /// and, with a single point, the raster position.
    pub fn capture(&mut self, _draw: &Draw, _current: &CurrentValues, _report: &mut dyn FnMut(Captured)) {}
    pub fn capture_mesh(&mut self, _mesh: &Mesh, _current: &CurrentValues, _report: &mut dyn FnMut(Captured)) {}

    /// Makes sure that all recorded drawing will be done without further calls.
    pub fn flush(&mut self) {}
    /// Returns when all recorded drawing is done.
    pub fn finish(&mut self) {}
    /// Waits until recorded drawing has left its pixels in `image`.
    pub fn before_read(&mut self, _image: &Image) {}
    /// Waits until recorded drawing no longer reads or writes `image`.
    pub fn before_write(&mut self, _image: &Image) {}
    /// Runs a job, on some thread, once all earlier drawing is done.
    pub fn then(&mut self, job: Box<dyn FnOnce() + Send>) {
        job();
    }
    /// Whether recorded drawing is still to be done.
    pub fn is_busy(&self) -> bool {
        false
    }
    /// Gives `to` the pixels of `from`, in order with drawing.
    pub fn copy(&mut self, _from: &std::sync::Arc<Image>, _to: &std::sync::Arc<Image>) {}
    /// Whether background work has run out of memory since the last call, and dropped primitives.
    pub fn take_out_of_memory(&mut self) -> bool {
        false
    }
}
