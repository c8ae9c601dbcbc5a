//! A connection to an X server: the program's, or one of our own.
//!
//! XCB takes the socket from Xlib before each request. Xlib yields it only when no other thread has locked the display,
//! and meanwhile XCB holds up everyone else, the thread with that lock included. So we take the display's lock first:
//! before any request, and before any lock of ours under which one is made.

use std::cell::Cell;
use std::ffi::{CStr, CString, c_int, c_long, c_void};
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::os::fd::{AsRawFd, OwnedFd};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use once_cell::sync::OnceCell;
use parking_lot::Mutex;
use x11rb::connection::Connection as _;
use x11rb::protocol::shm::ConnectionExt as _;
use x11rb::protocol::xproto::{ConnectionExt as _, GetGeometryReply, WindowClass};
use x11rb::xcb_ffi::{XCBConnection, load_libxcb};

use super::courier::{Courier, PATIENCE};
use super::traffic::{Epoch, Traffic};
use super::visual::{self, Visual};
use super::xcb;
use super::xlib::{ExtensionCodes, XDisplay, Xid};
use crate::winsys::buffers::MAX_SIZE;
use crate::winsys::global::{Global, Process};
use crate::winsys::host::{Background, Busy, called_back};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Owner {
    Us,
    Xlib(XDisplay),
    /// The program, which has given us no more than the connection.
    Xcb,
}

pub struct Connection {
    xcb: ManuallyDrop<XCBConnection>,
    owner: Owner,
    name: Option<CString>,
    pub default_screen: usize,
    process: Process,
    is_closed: AtomicBool,
    is_known_broken: AtomicBool,
    /// For each screen, the visuals of each format.
    families: Vec<Vec<Vec<Visual>>>,
    shares_memory: OnceCell<AtomicBool>,
    traffic: Traffic,
    has_called_courier: AtomicBool,
    /// The thread that connects the courier.
    call_to_courier: Mutex<Option<Background>>,
    courier: OnceCell<Arc<Courier>>,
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

thread_local! {
    /// A display that this thread has found broken, and that Xlib has yet to hear of.
    static LOST: Cell<XDisplay> = const { Cell::new(XDisplay::NULL) };
}

/// Lets Xlib call the program's I/O error handler, if a connection has broken. The caller must hold nothing.
pub fn report_lost_connection() {
    let display = LOST.replace(XDisplay::NULL);
    if display != XDisplay::NULL && Connection::known(display).is_some() {
        display.sync();
    }
}

impl Connection {
    fn new(xcb: XCBConnection, owner: Owner, name: Option<CString>, default_screen: usize) -> Arc<Self> {
        Arc::new(Connection {
            families: (0..xcb.setup().roots.len()).map(|screen| visual::families(xcb.setup(), screen)).collect(),
            xcb: ManuallyDrop::new(xcb),
            owner,
            name,
            default_screen,
            process: Process::this(),
            is_closed: false.into(),
            is_known_broken: false.into(),
            shares_memory: OnceCell::new(),
            traffic: Traffic::default(),
            has_called_courier: false.into(),
            call_to_courier: Mutex::default(),
            courier: OnceCell::new(),
        })
    }

    /// Connects to the named display, or to that of the variable DISPLAY.
    pub fn open(name: Option<&CStr>) -> Option<Arc<Connection>> {
        load_libxcb().ok()?;
        let (xcb, screen) = XCBConnection::connect(name).ok()?;
        Some(Connection::new(xcb, Owner::Us, name.map(CString::from), screen))
    }

    /// Another connection to the same server. XCB does not keep the name that this needs.
    pub fn reopen(&self) -> Option<Arc<Connection>> {
        if self.owner == Owner::Xcb { None } else { Connection::open(self.name.as_deref()) }
    }

    fn find(test: impl Fn(&Connection) -> bool) -> Option<Arc<Connection>> {
        DISPLAYS.with(|all| all.iter().find(|known| test(known)).cloned())
    }

    fn known(display: XDisplay) -> Option<Arc<Connection>> {
        Connection::find(|known| known.owner == Owner::Xlib(display))
    }

    /// # Safety
    /// `raw` must be an `xcb_connection_t *` that stays open for as long as the result is used.
    pub unsafe fn of_xcb(raw: *mut c_void, default_screen: usize) -> Option<Arc<Connection>> {
        load_libxcb().ok()?;
        // SAFETY: the caller vouches for it.
        let xcb = unsafe { XCBConnection::from_raw_xcb_connection(raw, false) }.ok()?;
        Some(Connection::new(xcb, Owner::Xcb, None, default_screen))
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
        display.before_flush(display_flushing)?;
        let new = Connection::new(xcb, Owner::Xlib(display), Some(name), screen);
        DISPLAYS.with(|all| all.push(new));
        Connection::known(display)
    }

    /// A forked child leaves its parent's display alone.
    pub fn lock(&self) -> Lock {
        let display = match self.owner {
            Owner::Xlib(display) if self.is_open() && self.process.is_this() => display,
            _ => XDisplay::NULL,
        };
        let lock = Lock { display, _busy: Busy::begin() };
        display.lock();
        lock
    }

    /// None once the program has closed the display.
    pub(super) fn xcb(&self) -> Option<Use<'_>> {
        let lock = self.is_open().then(|| self.lock())?;
        self.traffic.begin_use(|| self.take_socket());
        Some(Use { connection: self, _lock: lock })
    }

    /// Returns how many requests have been made. On a connection of our own there is no need to know.
    fn take_socket(&self) -> Option<u64> {
        if self.owner == Owner::Us { Some(0) } else { xcb::take_socket(&self.xcb, socket_wanted) }
    }

    /// That of the `xcb_connection_t`.
    pub(super) fn address(&self) -> usize {
        self.xcb.get_raw_xcb_connection().addr()
    }

    pub fn is_open(&self) -> bool {
        !self.is_closed.load(Ordering::Acquire)
    }

    /// Whether the connection is our own, but belongs to the parent of a fork.
    pub fn is_parents(&self) -> bool {
        self.owner == Owner::Us && !self.process.is_this()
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
        let xcb = self.xcb()?;
        self.read_geometry(xcb.get_geometry(protocol_id(drawable)?).ok()?.reply().ok()?)
    }

    pub(super) fn read_geometry(&self, reply: GetGeometryReply) -> Option<Geometry> {
        let screen = self.xcb.setup().roots.iter().position(|screen| screen.root == reply.root)?;
        let size = [reply.width, reply.height].map(|length| usize::from(length).min(MAX_SIZE));
        Some(Geometry { screen, depth: reply.depth, size })
    }

    /// A window's geometry, and its visual if that can be drawn in. None if there is no such window.
    pub fn window(&self, window: Xid) -> Option<(Geometry, Option<Visual>)> {
        let xcb = self.xcb()?;
        let attributes = xcb.get_window_attributes(protocol_id(window)?).ok()?;
        // Both requests are out before either reply is awaited, which saves a round trip.
        let geometry = self.geometry(window)?;
        let attributes = attributes.reply().ok()?;
        let visual = self.visual(geometry.screen, attributes.visual.into());
        Some((geometry, visual.filter(|_| attributes.class != WindowClass::INPUT_ONLY)))
    }

    /// None if there is no such pixmap.
    pub fn pixmap(&self, pixmap: Xid) -> Option<Geometry> {
        self.geometry(pixmap).filter(|_| self.window(pixmap).is_none())
    }

    /// Whether the server is thought to accept our memory. Sending a descriptor over TCP would break the connection.
    pub(super) fn shares_memory(&self) -> bool {
        let Some(xcb) = self.xcb().filter(|xcb| is_local(xcb.as_raw_fd())) else { return false };
        let ask = || {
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

    /// The courier, once it has connected. That happens in the background, as a grab of the server holds it up.
    pub(super) fn call_courier(self: &Arc<Self>) -> Option<&Arc<Courier>> {
        if self.owner != Owner::Xcb && !self.has_called_courier.swap(true, Ordering::Relaxed) {
            let name = self.name.clone();
            let caller = Arc::downgrade(self);
            *self.call_to_courier.lock() = Background::start(move || {
                let courier = Courier::connect(name.as_deref());
                if let Some((courier, caller)) = courier.zip(caller.upgrade()) {
                    caller.courier.set(courier).ok();
                }
            });
        }
        self.courier()
    }

    /// A forked child leaves its parent's courier alone.
    pub(super) fn courier(&self) -> Option<&Arc<Courier>> {
        self.courier.get().filter(|courier| courier.is_ours())
    }

    /// Sees that no thread or connection of ours outlasts the display. A forked child has no such thread.
    fn end_call_to_courier(&self) {
        if self.process.is_this()
            && let Some(call) = self.call_to_courier.lock().take()
        {
            call.finish_within(PATIENCE);
        }
    }

    /// Returns when the frame that the courier has, if any, is on the screen.
    pub(super) fn wait_for_courier(&self) {
        self.courier().inspect(|courier| courier.wait());
    }
}

/// The display's lock, which a thread may take more than once.
pub struct Lock {
    display: XDisplay,
    _busy: Busy,
}

impl Drop for Lock {
    fn drop(&mut self) {
        self.display.unlock();
    }
}

/// The right to make requests. The program's earlier ones have been sent.
pub(super) struct Use<'a> {
    connection: &'a Connection,
    _lock: Lock,
}

impl Use<'_> {
    pub fn epoch(&self) -> Epoch {
        self.connection.traffic.epoch()
    }

    pub fn note_frame(&self) {
        self.connection.traffic.note_frame();
    }
}

impl Deref for Use<'_> {
    type Target = XCBConnection;

    fn deref(&self) -> &XCBConnection {
        &self.connection.xcb
    }
}

impl Drop for Use<'_> {
    fn drop(&mut self) {
        let connection = self.connection;
        connection.traffic.end_use(|| connection.take_socket());
        if let Owner::Xlib(display) = connection.owner
            && xcb::is_broken(&connection.xcb)
            && !connection.is_known_broken.swap(true, Ordering::Relaxed)
        {
            LOST.set(display);
        }
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        // In a forked child the handle names a thread that is not there, so it must not even be detached.
        if !self.process.is_this() {
            std::mem::forget(self.call_to_courier.get_mut().take());
        }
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
    called_back((), || {
        let is_closing = |known: &mut Arc<Connection>| known.owner == Owner::Xlib(display);
        for connection in DISPLAYS.with(|all| all.extract_if(.., is_closing).collect::<Vec<_>>()) {
            connection.end_call_to_courier();
            connection.wait_for_courier();
            connection.is_closed.store(true, Ordering::Release);
        }
    });
    0
}

/// Someone is about to make a request, through Xlib or XCB.
extern "C" fn socket_wanted(raw: *mut c_void) {
    called_back((), || {
        if let Some(connection) = Connection::find(|known| known.address() == raw.addr())
            && !connection.traffic.note_taking(xcb::is_socket_going_to_xlib)
        {
            connection.wait_for_courier();
        }
    });
}

unsafe extern "C" fn display_flushing(display: XDisplay, _: *mut ExtensionCodes, bytes: *const u8, length: c_long) {
    called_back((), || {
        // SAFETY: Xlib passes the bytes that it is about to send.
        let requests = unsafe { crate::api::memory::bytes(bytes.cast(), length as usize) }.unwrap_or_default();
        if let Some(connection) = Connection::known(display)
            && !connection.traffic.note_requests(requests)
        {
            connection.wait_for_courier();
        }
    });
}
