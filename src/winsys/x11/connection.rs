//! A connection to an X server: the program's, or one of our own.

use std::ffi::{CStr, CString, c_int, c_long};
use std::mem::ManuallyDrop;
use std::os::fd::{AsRawFd, OwnedFd};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use once_cell::sync::OnceCell;
use x11rb::connection::Connection as _;
use x11rb::protocol::shm::ConnectionExt as _;
use x11rb::protocol::xproto::{ConnectionExt as _, GetGeometryReply, WindowClass};
use x11rb::xcb_ffi::{XCBConnection, load_libxcb};

use super::courier::Courier;
use super::visual::{self, Visual};
use super::xlib::{ExtensionCodes, XDisplay, Xid};
use crate::api::guard::shielded;
use crate::winsys::buffers::MAX_SIZE;
use crate::winsys::global::{Global, Process};

pub struct Connection {
    xcb: ManuallyDrop<XCBConnection>,
    /// None if the connection is our own.
    display: Option<XDisplay>,
    name: Option<CString>,
    pub default_screen: usize,
    process: Process,
    is_closed: AtomicBool,
    /// For each screen, the visuals of each format.
    families: Vec<Vec<Vec<Visual>>>,
    shares_memory: OnceCell<AtomicBool>,
    courier: OnceCell<Option<Arc<Courier>>>,
}

#[derive(Clone, Copy)]
pub struct Geometry {
    pub screen: usize,
    pub depth: u8,
    /// No larger than a surface can be.
    pub size: [usize; 2],
}

/// The program's connections that are still open.
static DISPLAYS: Global<Vec<Arc<Connection>>> = Global::new(Vec::new());

impl Connection {
    fn new(xcb: XCBConnection, display: Option<XDisplay>, name: Option<CString>, default_screen: usize) -> Arc<Self> {
        Arc::new(Connection {
            families: (0..xcb.setup().roots.len()).map(|screen| visual::families(xcb.setup(), screen)).collect(),
            xcb: ManuallyDrop::new(xcb),
            display,
            name,
            default_screen,
            process: Process::this(),
            is_closed: false.into(),
            shares_memory: OnceCell::new(),
            courier: OnceCell::new(),
        })
    }

    /// Connects to the named display, or to that of the variable DISPLAY.
    pub fn open(name: Option<&CStr>) -> Option<Arc<Connection>> {
        load_libxcb().ok()?;
        let (xcb, screen) = XCBConnection::connect(name).ok()?;
        Some(Connection::new(xcb, None, name.map(CString::from), screen))
    }

    /// Another connection to the same server.
    pub fn reopen(&self) -> Option<Arc<Connection>> {
        Connection::open(self.name.as_deref())
    }

    fn known(display: XDisplay) -> Option<Arc<Connection>> {
        DISPLAYS.with(|all| all.iter().find(|known| known.display == Some(display)).cloned())
    }

    pub fn of_display(display: XDisplay) -> Option<Arc<Connection>> {
        if let Some(known) = Connection::known(display) {
            return Some(known);
        }
        let (raw, name, screen) = display.parts()?;
        load_libxcb().ok()?;
        // SAFETY: the connection is valid until XCloseDisplay, and `xcb()` refuses it from then on.
        let xcb = unsafe { XCBConnection::from_raw_xcb_connection(raw, false) }.ok()?;
        display.on_close(display_closing)?;
        let new = Connection::new(xcb, Some(display), Some(name), screen);
        DISPLAYS.with(|all| all.push(new));
        Connection::known(display)
    }

    /// None once the program has closed the display.
    pub(super) fn xcb(&self) -> Option<&XCBConnection> {
        self.is_open().then_some(&*self.xcb)
    }

    pub fn is_open(&self) -> bool {
        !self.is_closed.load(Ordering::Acquire)
    }

    /// Whether the connection is our own, but belongs to the parent of a fork.
    pub fn is_parents(&self) -> bool {
        self.display.is_none() && !self.process.is_this()
    }

    pub fn is_to_same_server(&self, other: &Connection) -> bool {
        self.name == other.name
    }

    pub fn screens(&self) -> usize {
        self.families.len()
    }

    /// The visuals that can be drawn in, those of equal format together. The default visual is the very first.
    pub fn visual_families(&self, screen: usize) -> &[Vec<Visual>] {
        self.families.get(screen).map_or(&[], Vec::as_slice)
    }

    pub fn visual(&self, screen: usize, id: Xid) -> Option<Visual> {
        self.visual_families(screen).iter().flatten().find(|visual| Xid::from(visual.id) == id).copied()
    }

    /// A name that no other resource on the server will get.
    pub fn new_id(&self) -> Option<u32> {
        self.xcb()?.generate_id().ok()
    }

    /// None if there is no such window or pixmap.
    pub fn geometry(&self, drawable: Xid) -> Option<Geometry> {
        self.read_geometry(self.xcb()?.get_geometry(protocol_id(drawable)?).ok()?.reply().ok()?)
    }

    pub(super) fn read_geometry(&self, reply: GetGeometryReply) -> Option<Geometry> {
        let screen = self.xcb.setup().roots.iter().position(|screen| screen.root == reply.root)?;
        let size = [reply.width, reply.height].map(|length| usize::from(length).min(MAX_SIZE));
        Some(Geometry { screen, depth: reply.depth, size })
    }

    /// A window's geometry, and its visual if that can be drawn in. None if there is no such window.
    pub fn window(&self, window: Xid) -> Option<(Geometry, Option<Visual>)> {
        let attributes = self.xcb()?.get_window_attributes(protocol_id(window)?).ok()?;
        let (geometry, attributes) = (self.geometry(window), attributes.reply().ok()?);
        let visual = self.visual(geometry?.screen, attributes.visual.into());
        Some((geometry?, visual.filter(|_| attributes.class != WindowClass::INPUT_ONLY)))
    }

    /// None if there is no such pixmap.
    pub fn pixmap(&self, pixmap: Xid) -> Option<Geometry> {
        self.geometry(pixmap).filter(|_| self.window(pixmap).is_none())
    }

    /// Whether the server is thought to accept our memory. Sending a descriptor over TCP would break the connection.
    pub(super) fn shares_memory(&self) -> bool {
        let ask = || {
            let xcb = self.xcb().filter(|xcb| is_local(xcb.as_raw_fd()))?;
            let version = xcb.shm_query_version().ok()?.reply().ok()?;
            Some((version.major_version, version.minor_version) >= (1, 2))
        };
        self.shares_memory.get_or_init(|| ask().unwrap_or(false).into()).load(Ordering::Relaxed)
    }

    /// Lets the server read a segment, and returns its name there. A refusal ends all attempts.
    pub(super) fn attach(&self, memory: OwnedFd) -> Option<u32> {
        let id = self.new_id()?;
        let is_attached = self.xcb()?.shm_attach_fd(id, memory, true).ok()?.check().is_ok();
        self.shares_memory.get()?.fetch_and(is_attached, Ordering::Relaxed);
        is_attached.then_some(id)
    }

    /// The courier, which is started if need be. A forked child leaves its parent's alone.
    pub(super) fn start_courier(&self) -> Option<&Arc<Courier>> {
        self.courier.get_or_init(|| {
            let courier = Courier::new(self.reopen()?)?;
            self.display.map_or(Some(()), |display| display.before_flush(display_flushing))?;
            Some(courier)
        });
        self.courier()
    }

    pub(super) fn courier(&self) -> Option<&Arc<Courier>> {
        self.courier.get()?.as_ref().filter(|courier| courier.is_ours())
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        // Disconnecting shuts the socket down for the parent too.
        if !self.is_parents() {
            // SAFETY: the field is not used again. Dropping the wrapper of a program's connection leaves that alone.
            unsafe { ManuallyDrop::drop(&mut self.xcb) };
        }
    }
}

/// An `XID` as the protocol has it.
pub(super) fn protocol_id(id: Xid) -> Option<u32> {
    u32::try_from(id as usize).ok()
}

fn is_local(socket: c_int) -> bool {
    let mut address = libc::sockaddr { sa_family: 0, sa_data: [0; 14] };
    let mut length = size_of_val(&address) as libc::socklen_t;
    // SAFETY: at most `length` bytes are written.
    unsafe { libc::getsockname(socket, &mut address, &mut length) };
    c_int::from(address.sa_family) == libc::AF_UNIX
}

extern "C" fn display_closing(display: XDisplay, _: *mut ExtensionCodes) -> c_int {
    shielded((), || {
        let closing: Vec<_> = DISPLAYS.with(|all| all.extract_if(.., |known| known.display == Some(display)).collect());
        for connection in closing {
            connection.courier().inspect(|courier| courier.wait());
            connection.is_closed.store(true, Ordering::Release);
        }
    });
    0
}

unsafe extern "C" fn display_flushing(display: XDisplay, _: *mut ExtensionCodes, bytes: *const u8, length: c_long) {
    shielded((), || {
        // SAFETY: Xlib passes the bytes that it is about to send.
        let requests = unsafe { crate::api::memory::bytes(bytes.cast(), length as usize) }.unwrap_or_default();
        if let Some(courier) = Connection::known(display).as_ref().and_then(|connection| connection.courier()) {
            courier.precede(requests);
        }
    });
}
