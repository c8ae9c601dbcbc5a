//! Presenting a frame from a rendering thread, so that the program can record the next while this one is drawn.
//!
//! The program may not have called XInitThreads, so the courier has a connection of its own. The server does not order
//! requests of different connections, and serves only one during a grab. So the courier takes a frame only if the
//! server has answered it since the program's last request, and the program's next one waits for that frame.
//!
//! A frame takes it from `Idle` through `BeingDrawn` and `Sent` back to `Idle`. At most one answer is ever due on its
//! connection, so whatever arrives there is that answer.

use std::ffi::CStr;
use std::mem::ManuallyDrop;
use std::os::fd::AsRawFd;
use std::sync::{Arc, Once, Weak};
use std::time::Duration;

use parking_lot::{Condvar, Mutex};
use x11rb::connection::{Connection as _, RequestConnection as _};
use x11rb::protocol::shm;
use x11rb::protocol::xproto::{self, ConnectionExt as _};
use x11rb::xcb_ffi::XCBConnection;

use super::put::Put;
use super::traffic::Epoch;
use crate::winsys::global::{Global, Process};
use crate::winsys::host::{Busy, called_back};

/// A grab that we have not seen keeps the server from answering us, and the program must be let go on to release it.
pub(super) const PATIENCE: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// With the last epoch in which the server answered.
    Idle(Option<Epoch>),
    /// A request is out to see whether the server answers.
    Probing(Epoch),
    BeingDrawn(Epoch),
    Sent(Epoch),
    /// Sent, and not worth waiting for again.
    Overdue,
}

pub(super) struct Courier {
    xcb: ManuallyDrop<XCBConnection>,
    process: Process,
    phase: Mutex<Phase>,
    drawn: Condvar,
}

static COURIERS: Global<Vec<Weak<Courier>>> = Global::new(Vec::new());

impl Courier {
    /// Connects to the named display, and waits for the server so that nothing later has to. libxcb must be loaded.
    pub fn connect(name: Option<&CStr>) -> Option<Arc<Courier>> {
        let (xcb, _) = XCBConnection::connect(name).ok()?;
        xcb.extension_information(shm::X11_EXTENSION_NAME).ok()??;
        let courier = Arc::new(Courier {
            xcb: ManuallyDrop::new(xcb),
            process: Process::this(),
            phase: Mutex::new(Phase::Idle(None)),
            drawn: Condvar::new(),
        });
        COURIERS.with(|all| {
            all.retain(|other| other.strong_count() > 0);
            all.push(Arc::downgrade(&courier));
        });
        Some(courier)
    }

    pub fn is_ours(&self) -> bool {
        self.process.is_this()
    }

    /// Takes charge of a frame, unless another is under way or the server has yet to answer in this epoch. The server
    /// must have done the program's requests of earlier ones. Returns the job to run when the frame is drawn.
    pub fn accept(self: &Arc<Self>, put: Put, epoch: Epoch) -> Option<Box<dyn FnOnce() + Send>> {
        static AT_EXIT: Once = Once::new();
        // SAFETY: the handler stays loaded, as the library is never unmapped.
        AT_EXIT.call_once(|| _ = unsafe { libc::atexit(deliver_last_frames) });
        let mut phase = self.phase.lock();
        if let Phase::Probing(probed) = *phase
            && self.take_answer(Duration::ZERO)
        {
            *phase = Phase::Idle(Some(probed));
        }
        match *phase {
            Phase::Idle(answered) if answered == Some(epoch) => {
                *phase = Phase::BeingDrawn(epoch);
                let mut delivery = Delivery { courier: self.clone(), outcome: Phase::Idle(None) };
                return Some(Box::new(move || delivery.send(&put, epoch)));
            }
            Phase::Idle(_) if self.probe().is_some() => *phase = Phase::Probing(epoch),
            _ => {}
        }
        None
    }

    /// Makes a request that fails. Unlike a reply, its error can be looked for without waiting.
    fn probe(&self) -> Option<()> {
        let _busy = Busy::begin();
        self.xcb.free_pixmap(x11rb::NONE).ok()?;
        self.xcb.flush().ok()
    }

    /// Returns when the server has shown the frame under way, if there is one.
    pub fn wait(&self) {
        let mut phase = self.phase.lock();
        self.drawn.wait_while(&mut phase, |phase| matches!(phase, Phase::BeingDrawn(_)));
        *phase = match *phase {
            Phase::Sent(epoch) if self.take_answer(PATIENCE) => Phase::Idle(Some(epoch)),
            Phase::Sent(_) => Phase::Overdue,
            Phase::Overdue if self.take_answer(Duration::ZERO) => Phase::Idle(None),
            unchanged => unchanged,
        };
    }

    /// Whether the server may yet show a frame that `wait` has given up on.
    pub fn is_overdue(&self) -> bool {
        *self.phase.lock() == Phase::Overdue
    }

    /// Takes the one event or error that is due. Returns false if it does not come in time.
    fn take_answer(&self, time: Duration) -> bool {
        let _busy = Busy::begin();
        let xcb = &*self.xcb;
        loop {
            match xcb.poll_for_raw_event() {
                // Every client is told of changes to the keyboard.
                Ok(Some(event)) if event[0] & 0x7f == xproto::MAPPING_NOTIFY_EVENT => {}
                Ok(None) if !time.is_zero() && wait_for_input(xcb.as_raw_fd(), time) => {}
                Ok(None) => return false,
                _ => return true,
            }
        }
    }
}

impl Drop for Courier {
    fn drop(&mut self) {
        // In a forked child, disconnecting would shut the socket down for the parent too.
        if self.is_ours() {
            // SAFETY: the field is not used again.
            unsafe { ManuallyDrop::drop(&mut self.xcb) };
        }
    }
}

/// Wakes those who wait even if the job is dropped, or panics.
struct Delivery {
    courier: Arc<Courier>,
    outcome: Phase,
}

impl Delivery {
    fn send(&mut self, put: &Put, epoch: Epoch) {
        let _busy = Busy::begin();
        let xcb = &*self.courier.xcb;
        if self.courier.is_ours() && put.send(xcb, true).is_some() && xcb.flush().is_ok() {
            self.outcome = Phase::Sent(epoch);
        }
    }
}

impl Drop for Delivery {
    fn drop(&mut self) {
        if self.courier.is_ours() {
            *self.courier.phase.lock() = self.outcome;
            self.courier.drawn.notify_all();
        }
    }
}

/// Returns false when the time runs out.
fn wait_for_input(socket: i32, time: Duration) -> bool {
    let mut request = libc::pollfd { fd: socket, events: libc::POLLIN, revents: 0 };
    // SAFETY: there is one request.
    unsafe { libc::poll(&mut request, 1, time.as_millis() as i32) != 0 }
}

/// A window of another program, or the root, shows the last frame after we have gone.
extern "C" fn deliver_last_frames() {
    called_back((), || {
        let couriers: Vec<_> = COURIERS.with(|all| all.iter().filter_map(Weak::upgrade).collect());
        couriers.iter().filter(|courier| courier.is_ours()).for_each(|courier| courier.wait());
    });
}
