//! Sending one picture to the server.

use std::sync::Arc;

use patina_image::{Area, Image};
use x11rb::connection::{Connection as _, RequestConnection as _};
use x11rb::protocol::shm::PutImageRequest;
use x11rb::protocol::xproto::{ConnectionExt as _, ImageFormat};
use x11rb::xcb_ffi::XCBConnection;

use super::PixelFormat;
use crate::winsys::presenter::Region;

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
    pub region: Region,
}

impl Put {
    /// With `report`, the server answers a put from shared memory with one event or one error.
    pub fn send(&self, xcb: &XCBConnection, report: bool) -> Option<()> {
        if let Some(samples) = &self.samples {
            patina_image::resolve(samples, &self.image);
        }
        self.region.iter().zip(1..).try_for_each(|(&area, count)| match self.segment {
            Some(segment) => self.send_from_segment(xcb, segment, area, report && count == self.region.len()),
            None => self.send_through_socket(xcb, area),
        })
    }

    fn send_from_segment(&self, xcb: &XCBConnection, segment: u32, area: Area, report: bool) -> Option<()> {
        // The image is padded to whole blocks above its top row, which comes first in the segment.
        let unused_rows = self.image.padded_height() - self.image.height();
        let request = PutImageRequest {
            drawable: self.drawable,
            gc: self.graphics_context,
            total_width: self.image.pitch_pixels() as u16,
            total_height: self.image.padded_height() as u16,
            src_x: area.x as u16,
            src_y: area.y as u16 + unused_rows as u16,
            src_width: area.width as u16,
            src_height: area.height as u16,
            dst_x: area.x as i16,
            dst_y: area.y as i16,
            depth: self.format.depth,
            format: ImageFormat::Z_PIXMAP.into(),
            send_event: report,
            shmseg: segment,
            offset: 0,
        };
        let request = xcb.send_trait_request_without_reply(request).ok()?;
        if !report {
            request.ignore_error();
        }
        Some(())
    }

    fn send_through_socket(&self, xcb: &XCBConnection, area: Area) -> Option<()> {
        const HEADER_BYTES: usize = 24;
        let row_bytes = self.format.row_bytes(area.width);
        let room = 4 * usize::from(xcb.setup().maximum_request_length) - HEADER_BYTES;
        let rows_at_once = room.checked_div(row_bytes)?.min(area.height).max(1);
        let mut strip = patina_image::try_filled(0, rows_at_once * row_bytes).ok()?;
        let reader = self.image.read();
        let encode = self.format.encoder();
        let columns = 4 * area.x as usize..4 * area.columns().end as usize;
        for top in area.rows().step_by(rows_at_once) {
            let rows = rows_at_once.min((area.rows().end - top) as usize);
            let strip = &mut strip[..rows * row_bytes];
            for (y, row) in (top as usize..).zip(strip.chunks_exact_mut(row_bytes)) {
                encode(&reader.row(self.image.height() - 1 - y, 0)[columns.clone()], row);
            }
            let request = xcb.put_image(
                ImageFormat::Z_PIXMAP,
                self.drawable,
                self.graphics_context,
                area.width as u16,
                rows as u16,
                area.x as i16,
                top as i16,
                0,
                self.format.depth,
                strip,
            );
            request.ok()?.ignore_error();
        }
        Some(())
    }
}
