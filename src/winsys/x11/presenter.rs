//! The server's side of one window or pixmap.
//!
//! Each put is followed by a request for the drawable's geometry, whose reply is collected only when it is needed. It
//! proves that the server has read the image, and has done the program's earlier requests, at the cost of no round trip.

use std::sync::Arc;
use std::time::{Duration, Instant};

use patina_image::{Image, Layout, OutOfMemory};
use patina_render::Renderer;
use x11rb::connection::{Connection as _, SequenceNumber};
use x11rb::cookie::Cookie;
use x11rb::protocol::shm::ConnectionExt as _;
use x11rb::protocol::xproto::{ConnectionExt as _, CreateGCAux, GetGeometryReply, ImageFormat};
use x11rb::xcb_ffi::XCBConnection;

use super::connection::protocol_id;
use super::put::Put;
use super::traffic::Epoch;
use super::watch::Watch;
use super::{Connection, Geometry, PixelFormat, Xid, refresh};
use crate::winsys::global::Process;
use crate::winsys::presenter::{Frame, Presenter};
use crate::winsys::segment::SegmentImage;

/// A watch costs a few round trips, so a window gets one only after its size has been asked for this often.
const QUESTIONS_BEFORE_WATCH: u32 = 4;
const USUAL_REFRESH_PERIOD: Duration = Duration::from_nanos(1_000_000_000 / 60);
/// The window may move to another monitor.
const REFRESH_PERIOD_LIFETIME: Duration = Duration::from_secs(2);

pub struct XPresenter {
    /// None if a forked child could not connect.
    connection: Option<Arc<Connection>>,
    process: Process,
    drawable: u32,
    format: PixelFormat,
    size: Option<[usize; 2]>,
    /// What multisampled images are resolved into.
    resolved: Option<Arc<Image>>,
    refresh_period: Option<(Duration, Instant)>,
    on_server: OnServer,
}

/// What belongs to one connection.
#[derive(Default)]
struct OnServer {
    graphics_context: Option<u32>,
    /// The images that the server can read, with its names for them.
    attached: Vec<(Arc<Image>, u32)>,
    pending_geometry: Option<(SequenceNumber, Epoch)>,
    /// When the last request for the geometry that has been answered was made.
    measured_in: Option<Epoch>,
    size_questions: u32,
    watch: Option<Watch>,
}

impl XPresenter {
    pub fn new(connection: &Arc<Connection>, drawable: Xid, geometry: Geometry, format: PixelFormat) -> XPresenter {
        XPresenter {
            connection: Some(connection.clone()),
            process: Process::this(),
            drawable: protocol_id(drawable).unwrap_or_default(),
            format,
            size: Some(geometry.size),
            resolved: None,
            refresh_period: None,
            on_server: OnServer::default(),
        }
    }

    /// After a fork, one request on the inherited connection would put the parent's out of step. So the child
    /// connects anew, and forgets what the server holds for the parent.
    fn connection(&mut self) -> Option<Arc<Connection>> {
        if !self.process.is_this() {
            self.connection = self.connection.take().and_then(|inherited| inherited.reopen());
            self.process = Process::this();
            self.on_server = OnServer::default();
        }
        self.connection.clone()
    }

    fn graphics_context(&mut self, connection: &Connection) -> Option<u32> {
        // A frame that a grab has held up must not follow a later one. Without its graphics context it fails.
        if connection.courier().is_some_and(|courier| courier.is_overdue()) {
            self.free_graphics_context(connection);
        }
        if self.on_server.graphics_context.is_none() {
            let id = connection.new_id()?;
            let values = CreateGCAux::new().graphics_exposures(0);
            // Checked, so that it exists by the time another connection uses it.
            connection.xcb()?.create_gc(id, self.drawable, &values).ok()?.check().ok()?;
            self.on_server.graphics_context = Some(id);
        }
        self.on_server.graphics_context
    }

    fn free_graphics_context(&mut self, connection: &Connection) {
        if let Some((xcb, id)) = connection.xcb().zip(self.on_server.graphics_context.take()) {
            xcb.free_gc(id).into_iter().for_each(|request| request.ignore_error());
            xcb.flush().ok();
        }
    }

    /// None if there is nowhere to put the image.
    fn prepare(&mut self, connection: &Connection, frame: &Frame) -> Result<Option<Put>, OutOfMemory> {
        let Some(graphics_context) = self.size.and_then(|_| self.graphics_context(connection)) else { return Ok(None) };
        let samples = (frame.image.samples() > 1).then(|| frame.image.clone());
        let image = if samples.is_some() { self.resolved(frame.image)? } else { frame.image.clone() };
        let attachment = self.on_server.attached.iter().find(|(attached, _)| *attached == image);
        let segment = attachment.map(|&(_, segment)| segment);
        let region = frame.region();
        Ok(Some(Put {
            drawable: self.drawable,
            graphics_context,
            format: self.format,
            samples,
            image,
            segment,
            region,
        }))
    }

    fn resolved(&mut self, samples: &Image) -> Result<Arc<Image>, OutOfMemory> {
        let size = [samples.width(), samples.height()];
        let image = match self.resolved.take().or_else(|| self.shared_image(size)) {
            Some(image) => image,
            None => Arc::new(Image::new(Layout::BGRA8, size[0], size[1], 1)?),
        };
        Ok(self.resolved.insert(image).clone())
    }

    /// The reply comes after those to all earlier requests, so it stands in for one that is still pending.
    fn ask_geometry(&mut self, connection: &Connection) -> Option<()> {
        let xcb = connection.xcb()?;
        if let Some((earlier, _)) = self.on_server.pending_geometry.take() {
            Cookie::<_, GetGeometryReply>::new(&*xcb, earlier).discard_reply_and_errors();
        }
        let request = xcb.get_geometry(self.drawable).ok()?;
        self.on_server.pending_geometry = Some((request.sequence_number(), xcb.epoch()));
        // Dropping the cookie would discard the reply.
        std::mem::forget(request);
        xcb.flush().ok()
    }

    fn collect_geometry(&mut self, connection: &Connection) {
        if let Some((request, epoch)) = self.on_server.pending_geometry.take()
            && let Some(xcb) = connection.xcb()
        {
            let geometry = Cookie::new(&*xcb, request).reply().ok().and_then(|reply| connection.read_geometry(reply));
            self.size = geometry.map(|geometry| geometry.size);
            self.on_server.measured_in = Some(epoch);
        }
    }
}

impl Presenter for XPresenter {
    fn size(&self) -> Option<[usize; 2]> {
        self.size
    }

    fn measure(&mut self) {
        let Some(connection) = self.connection() else { return };
        match self.ask_geometry(&connection) {
            Some(()) => self.collect_geometry(&connection),
            None => self.size = None,
        }
    }

    fn update_size(&mut self) {
        let Some(connection) = self.connection() else { return };
        let Some(xcb) = connection.xcb() else { return };
        let on_server = &mut self.on_server;
        // A request of the program's may be a resize that the server has not got to.
        let is_known = on_server.watch.as_ref().is_some_and(|watch| !watch.take_news(&connection))
            && on_server.measured_in == Some(xcb.epoch())
            && self.size.is_some();
        if !is_known {
            on_server.size_questions = on_server.size_questions.saturating_add(1);
            if on_server.size_questions == QUESTIONS_BEFORE_WATCH {
                on_server.watch = Watch::start(&connection, self.drawable);
            }
            self.measure();
        }
    }

    fn shared_image(&mut self, size: [usize; 2]) -> Option<Arc<Image>> {
        let connection = self.connection().filter(|connection| self.format.is_ours() && connection.shares_memory())?;
        let SegmentImage { image, memory, .. } = SegmentImage::new(size)?;
        self.on_server.attached.push((image.clone(), connection.attach(memory)?));
        Some(image)
    }

    fn release_images(&mut self) {
        self.settle();
        self.resolved = None;
        let connection = self.connection();
        let xcb = connection.as_ref().and_then(|connection| connection.xcb());
        for (_, segment) in self.on_server.attached.drain(..) {
            let request = xcb.as_ref().and_then(|xcb| xcb.shm_detach(segment).ok());
            request.into_iter().for_each(|request| request.ignore_error());
        }
    }

    fn show(&mut self, frame: &Frame) -> Result<(), OutOfMemory> {
        self.settle();
        let Some(connection) = self.connection() else { return Ok(()) };
        if let Some(xcb) = connection.xcb()
            && let Some(put) = self.prepare(&connection, frame)?
        {
            xcb.note_frame();
            put.send(&xcb, false);
            self.ask_geometry(&connection);
        }
        Ok(())
    }

    fn show_when_drawn(&mut self, frame: &Frame, renderer: &mut Renderer) -> bool {
        let mut arrange = || {
            let connection = self.connection().filter(|_| renderer.is_busy())?;
            let xcb = connection.xcb().filter(|xcb| self.on_server.measured_in == Some(xcb.epoch()))?;
            let put = self.prepare(&connection, frame).ok()?;
            let put = put.filter(|put| put.segment.is_some() && !put.region.is_empty())?;
            let job = connection.call_courier()?.accept(put, xcb.epoch())?;
            xcb.note_frame();
            // This finds out if the window or the connection has gone.
            self.ask_geometry(&connection);
            Some(job)
        };
        arrange().map(|job| renderer.then(job)).is_some()
    }

    fn settle(&mut self) {
        if let Some(connection) = self.connection() {
            connection.wait_for_courier();
            self.collect_geometry(&connection);
        }
    }

    fn refresh_period(&mut self) -> Option<Duration> {
        let is_fresh = |(_, found): &(Duration, Instant)| found.elapsed() < REFRESH_PERIOD_LIFETIME;
        self.refresh_period = self.refresh_period.filter(is_fresh).or_else(|| {
            let period = self.connection().and_then(|connection| refresh::period(&*connection.xcb()?, self.drawable));
            Some((period.unwrap_or(USUAL_REFRESH_PERIOD), Instant::now()))
        });
        self.refresh_period.map(|(period, _)| period)
    }

    fn fetch(&mut self, image: &Image) {
        const ROWS_AT_ONCE: usize = 128;
        self.settle();
        let Some(connection) = self.connection() else { return };
        let [width, height] = [image.width(), image.height()];
        let mut writer = image.write();
        for top in (0..height).step_by(ROWS_AT_ONCE) {
            let rows = ROWS_AT_ONCE.min(height - top) as u16;
            let ask = |xcb: &XCBConnection| {
                xcb.get_image(ImageFormat::Z_PIXMAP, self.drawable, 0, top as i16, width as u16, rows, !0)
                    .ok()?
                    .reply()
                    .ok()
            };
            let strip = connection.xcb().and_then(|xcb| ask(&xcb)).map(|reply| reply.data).unwrap_or_default();
            for (y, row) in (top..height).zip(strip.chunks_exact(self.format.row_bytes(width))) {
                (0..image.samples()).for_each(|sample| self.format.decode(row, writer.row_mut(height - 1 - y, sample)));
            }
        }
    }
}

impl Drop for XPresenter {
    fn drop(&mut self) {
        if let Some(connection) = self.connection.clone().filter(|_| self.process.is_this()) {
            self.release_images();
            self.on_server.watch.take().into_iter().for_each(|watch| watch.stop(&connection));
            self.free_graphics_context(&connection);
        }
    }
}
