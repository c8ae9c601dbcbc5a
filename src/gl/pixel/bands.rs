//! Shares large copies of pixels among threads, in bands of rows.

use std::sync::atomic::{AtomicBool, Ordering};

use patina_image::{Area, OutOfMemory};

use crate::gl::prelude::*;

/// Writing this much takes several times as long as waking a thread.
const MIN_BAND_BYTES: usize = 512 << 10;
/// More bands than threads let a thread that starts late take fewer.
const BANDS_PER_THREAD: usize = 2;

impl Context {
    /// Calls `work` for bands that together are `area`, on any threads. `pixel_bytes` measures the cost of a pixel.
    pub(in crate::gl) fn in_bands(
        &self,
        area: Area,
        pixel_bytes: usize,
        work: &(dyn Fn(Area) -> Result<(), OutOfMemory> + Sync),
    ) -> GlResult {
        let most = (area.width * area.height * pixel_bytes / MIN_BAND_BYTES).min(area.height);
        if most < 2 {
            return Ok(work(area)?);
        }
        let count = most.min(BANDS_PER_THREAD * patina_render::thread_count());
        let has_failed = AtomicBool::new(false);
        self.renderer.parallel(count, &|band| {
            let [start, end] = [band, band + 1].map(|band| area.height * band / count);
            if work(Area { y: area.y + start as i64, height: end - start, ..area }).is_err() {
                has_failed.store(true, Ordering::Relaxed);
            }
        });
        if has_failed.into_inner() { Err(OutOfMemory.into()) } else { Ok(()) }
    }
}
