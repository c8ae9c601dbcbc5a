//! Sending one picture to the server.

use std::sync::Arc;

use patina_image::Image;
use x11rb::connection::Connection as _;
use x11rb::protocol::shm::ConnectionExt as _;
use x11rb::protocol::xproto::{ConnectionExt as _, ImageFormat};
use x11rb::xcb_ffi::XCBConnection;

use super::PixelFormat;

/// Names on the server are good on every connection to it, so any of them can send this.
pub(super) struct Put {
    pub drawable: u32,
    pub graphics_context: u32,
    pub format: PixelFormat,
    /// A multisampled image to resolve into `image` first.
    pub samples: Option<Arc<Image>>,
    pub image: Arc<Image>,
    /// The server's name for the memory of `image`.
    pub segment: Option<u32>,
}

impl Put {
    /// With `report`, the server answers a put from shared memory with one event or one error.
    pub fn send(&self, xcb: &XCBConnection, report: bool) -> Option<()> {
        let (image, z_pixmap) = (&self.image, ImageFormat::Z_PIXMAP.into());
        if let Some(samples) = &self.samples {
            patina_image::resolve(samples, image);
        }
        let Some(segment) = self.segment else { return self.send_through_socket(xcb) };
        let [width, height, pitch, rows] =
            [image.width(), image.height(), image.pitch_pixels(), image.padded_height()].map(|length| length as u16);
        let (to, gc, depth, top) = (self.drawable, self.graphics_context, self.format.depth, rows - height);
        let request =
            xcb.shm_put_image(to, gc, pitch, rows, 0, top, width, height, 0, 0, depth, z_pixmap, report, segment, 0);
        let request = request.ok()?;
        if !report {
            request.ignore_error();
        }
        Some(())
    }

    fn send_through_socket(&self, xcb: &XCBConnection) -> Option<()> {
        const HEADER_BYTES: usize = 24;
        let (width, height) = (self.image.width(), self.image.height());
        let row_bytes = self.format.row_bytes(width);
        let room = 4 * usize::from(xcb.setup().maximum_request_length) - HEADER_BYTES;
        let rows_at_once = room.checked_div(row_bytes)?.min(height).max(1);
        let mut strip = patina_image::try_filled(0, rows_at_once * row_bytes).ok()?;
        let (reader, encode) = (self.image.read(), self.format.encoder());
        for top in (0..height).step_by(rows_at_once) {
            let rows = rows_at_once.min(height - top);
            let strip = &mut strip[..rows * row_bytes];
            for (y, row) in (top..).zip(strip.chunks_exact_mut(row_bytes)) {
                encode(reader.row(height - 1 - y, 0), row);
            }
            let (to, gc, depth) = (self.drawable, self.graphics_context, self.format.depth);
            let request =
                xcb.put_image(ImageFormat::Z_PIXMAP, to, gc, width as u16, rows as u16, 0, top as i16, 0, depth, strip);
            request.ok()?.ignore_error();
        }
        Some(())
    }
}
