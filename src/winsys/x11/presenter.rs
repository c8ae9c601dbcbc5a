//! The server's side of one window or pixmap.
//!
//! Each put is followed by a request for the drawable's geometry, whose reply is collected only when it is needed. It
//! proves that the server has read the image, and it brings news of a resize, without the cost of a round trip.

use std::sync::Arc;

use patina_image::{Image, Layout, OutOfMemory};
use patina_render::Renderer;
use x11rb::connection::{Connection as _, SequenceNumber};
use x11rb::cookie::Cookie;
use x11rb::protocol::shm::ConnectionExt as _;
use x11rb::protocol::xproto::{ConnectionExt as _, CreateGCAux, ImageFormat};

use super::connection::protocol_id;
use super::put::Put;
use super::segment::Segment;
use super::{Connection, Geometry, PixelFormat, Xid};
use crate::winsys::global::Process;

pub struct Presenter {
    /// None if a forked child could not connect.
    connection: Option<Arc<Connection>>,
    process: Process,
    drawable: u32,
    format: PixelFormat,
    /// As last heard. None once the drawable is gone.
    size: Option<[usize; 2]>,
    graphics_context: Option<u32>,
    /// The images that the server can read, with its names for them.
    attached: Vec<(Arc<Image>, u32)>,
    /// What multisampled images are resolved into.
    resolved: Option<Arc<Image>>,
    pending_geometry: Option<SequenceNumber>,
}

impl Presenter {
    pub fn new(connection: &Arc<Connection>, drawable: Xid, geometry: Geometry, format: PixelFormat) -> Presenter {
        Presenter {
            connection: Some(connection.clone()),
            process: Process::this(),
            drawable: protocol_id(drawable).unwrap_or_default(),
            format,
            size: Some(geometry.size),
            graphics_context: None,
            attached: Vec::new(),
            resolved: None,
            pending_geometry: None,
        }
    }

    /// None once the drawable is known to be gone.
    pub fn size(&self) -> Option<[usize; 2]> {
        self.size
    }

    /// After a fork, one request on the inherited connection would put the parent's out of step. So the child
    /// connects anew, and forgets what the server holds for the parent.
    fn connection(&mut self) -> Option<Arc<Connection>> {
        if !self.process.is_this() {
            self.connection = self.connection.take().and_then(|inherited| inherited.reopen());
            (self.process, self.graphics_context, self.pending_geometry) = (Process::this(), None, None);
            self.attached.clear();
        }
        self.connection.clone()
    }

    /// A colour image that the server can read where it lies, if that is possible.
    pub fn shared_image(&mut self, [width, height]: [usize; 2]) -> Option<Arc<Image>> {
        let connection = self.connection().filter(|connection| self.format.is_ours() && connection.shares_memory())?;
        let (segment, memory) = Segment::new(Image::memory_bytes(Layout::Bgra8, width, height, 1).ok()?)?;
        let image = Arc::new(Image::top_down_in(width, height, Box::new(segment)).ok()?);
        self.attached.push((image.clone(), connection.attach(memory)?));
        Some(image)
    }

    pub fn release_images(&mut self) {
        self.settle();
        self.resolved = None;
        let connection = self.connection();
        for (_, segment) in self.attached.drain(..) {
            let request = connection.as_ref().and_then(|connection| connection.xcb()?.shm_detach(segment).ok());
            request.into_iter().for_each(|request| request.ignore_error());
        }
    }

    fn graphics_context(&mut self, connection: &Connection) -> Option<u32> {
        if self.graphics_context.is_none() {
            let (id, values) = (connection.new_id()?, CreateGCAux::new().graphics_exposures(0));
            // Checked, so that it exists by the time another connection uses it.
            connection.xcb()?.create_gc(id, self.drawable, &values).ok()?.check().ok()?;
            self.graphics_context = Some(id);
        }
        self.graphics_context
    }

    /// None if there is nowhere to put the image.
    fn prepare(&mut self, connection: &Connection, image: &Arc<Image>) -> Result<Option<Put>, OutOfMemory> {
        let Some(graphics_context) = self.size.and_then(|_| self.graphics_context(connection)) else { return Ok(None) };
        let (mut image, mut samples) = (image.clone(), None);
        if image.layers() > 1 {
            let size = [image.width(), image.height()];
            let resolved = match self.resolved.take().or_else(|| self.shared_image(size)) {
                Some(resolved) => resolved,
                None => Arc::new(Image::new(Layout::Bgra8, size[0], size[1], 1)?),
            };
            samples = Some(std::mem::replace(&mut image, self.resolved.insert(resolved).clone()));
        }
        let segment = self.attached.iter().find(|(attached, _)| *attached == image).map(|&(_, segment)| segment);
        Ok(Some(Put { drawable: self.drawable, graphics_context, format: self.format, samples, image, segment }))
    }

    /// Sends a finished image. It must stay as it is until `settle`.
    pub fn show(&mut self, image: &Arc<Image>) -> Result<(), OutOfMemory> {
        self.settle();
        let Some(connection) = self.connection() else { return Ok(()) };
        if let (Some(put), Some(xcb)) = (self.prepare(&connection, image)?, connection.xcb()) {
            put.send(xcb, false);
            self.ask_geometry(&connection);
        }
        Ok(())
    }

    /// Has a rendering thread send the image, if that is worthwhile and safe. The last must have settled.
    pub fn show_when_drawn(&mut self, image: &Arc<Image>, renderer: &mut Renderer) -> bool {
        let mut arrange = || {
            let connection = self.connection().filter(|_| renderer.is_busy())?;
            let put = self.prepare(&connection, image).ok()?.filter(|put| put.segment.is_some())?;
            let courier = connection.start_courier()?;
            // This also makes Xlib send what it has buffered, which the courier needs to see.
            self.ask_geometry(&connection);
            courier.accept(put)
        };
        arrange().map(|job| renderer.then(job)).is_some()
    }

    fn ask_geometry(&mut self, connection: &Connection) -> Option<()> {
        let xcb = connection.xcb()?;
        let request = xcb.get_geometry(self.drawable).ok()?;
        self.pending_geometry = Some(request.sequence_number());
        std::mem::forget(request);
        xcb.flush().ok()
    }

    /// Waits until the server has read all that was sent, and notes the size that the drawable then had.
    pub fn settle(&mut self) {
        let Some(connection) = self.connection() else { return };
        connection.courier().inspect(|courier| courier.wait());
        if let (Some(request), Some(xcb)) = (self.pending_geometry.take(), connection.xcb()) {
            let geometry = Cookie::new(xcb, request).reply().ok().and_then(|reply| connection.read_geometry(reply));
            self.size = geometry.map(|geometry| geometry.size);
        }
    }

    /// Finds out the present size.
    pub fn measure(&mut self) {
        let Some(connection) = self.connection() else { return };
        if let (Some(request), Some(xcb)) = (self.pending_geometry.take(), connection.xcb()) {
            Cookie::<_, x11rb::protocol::xproto::GetGeometryReply>::new(xcb, request).discard_reply_and_errors();
        }
        // The reply comes after all earlier puts of this connection, so it stands in for the one discarded.
        self.size = connection.geometry(self.drawable.into()).map(|geometry| geometry.size);
    }

    /// Reads the drawable's pixels into every sample of an image. Rows that the server will not give stay as they are.
    pub fn fetch(&mut self, image: &Image) {
        const ROWS_AT_ONCE: usize = 128;
        self.settle();
        let Some(connection) = self.connection() else { return };
        let (width, height) = (image.width(), image.height());
        let mut writer = image.write();
        for top in (0..height).step_by(ROWS_AT_ONCE) {
            let rows = ROWS_AT_ONCE.min(height - top) as u16;
            let ask = |xcb: &x11rb::xcb_ffi::XCBConnection| {
                xcb.get_image(ImageFormat::Z_PIXMAP, self.drawable, 0, top as i16, width as u16, rows, !0)
                    .ok()?
                    .reply()
                    .ok()
            };
            let strip = connection.xcb().and_then(ask).map(|reply| reply.data).unwrap_or_default();
            for (y, row) in (top..height).zip(strip.chunks_exact(self.format.row_bytes(width))) {
                (0..image.layers()).for_each(|layer| self.format.decode(row, writer.row_mut(height - 1 - y, layer)));
            }
        }
    }
}

impl Drop for Presenter {
    fn drop(&mut self) {
        if !self.process.is_this() {
            return;
        }
        self.release_images();
        if let (Some(xcb), Some(id)) = (self.connection.as_ref().and_then(|open| open.xcb()), self.graphics_context) {
            xcb.free_gc(id).into_iter().for_each(|request| request.ignore_error());
            xcb.flush().ok();
        }
    }
}
