//! Presenting a frame from a rendering thread, so that the program can record the next while this one is drawn.
//!
//! The program may not have called XInitThreads, so the courier has a connection of its own. The server does not order
//! requests of different connections. To keep the order that the program expects, the courier watches what Xlib sends,
//! and holds back any request that could tell the difference until the frame is on the screen.

use std::os::fd::AsRawFd;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Once, Weak};

use parking_lot::{Condvar, Mutex};
use x11rb::connection::{Connection as _, RequestConnection as _};
use x11rb::protocol::{shm, xproto};

use super::Connection;
use super::put::Put;
use crate::api::guard::shielded;
use crate::winsys::global::{Global, Process};

/// Requests that input loops repeat, and that neither change nor read any pixel.
const UNRELATED_REQUESTS: [u8; 9] = [
    xproto::CHANGE_PROPERTY_REQUEST,
    xproto::FORCE_SCREEN_SAVER_REQUEST,
    xproto::GET_GEOMETRY_REQUEST,
    xproto::GET_PROPERTY_REQUEST,
    xproto::GET_WINDOW_ATTRIBUTES_REQUEST,
    xproto::QUERY_KEYMAP_REQUEST,
    xproto::QUERY_POINTER_REQUEST,
    xproto::TRANSLATE_COORDINATES_REQUEST,
    xproto::WARP_POINTER_REQUEST,
];

/// A program that has grabbed the server keeps it from answering us, and must be let go on to release it.
const PATIENCE_MILLISECONDS: i32 = 500;

#[derive(Clone, Copy, PartialEq)]
enum Frame {
    None,
    BeingDrawn,
    Sent,
    /// Sent, and not worth waiting for again.
    Overdue,
}

pub(super) struct Courier {
    connection: Arc<Connection>,
    process: Process,
    frame: Mutex<Frame>,
    drawn: Condvar,
    /// Whether the program has sent requests that the next frame must not overtake.
    is_disturbed: AtomicBool,
}

static COURIERS: Global<Vec<Weak<Courier>>> = Global::new(Vec::new());

impl Courier {
    pub fn new(connection: Arc<Connection>) -> Option<Arc<Courier>> {
        // Looked up now, so that a rendering thread never waits for the server.
        connection.xcb()?.extension_information(shm::X11_EXTENSION_NAME).ok()??;
        let (frame, drawn, is_disturbed) = (Mutex::new(Frame::None), Condvar::new(), true.into());
        let courier = Arc::new(Courier { connection, process: Process::this(), frame, drawn, is_disturbed });
        COURIERS.with(|all| {
            all.retain(|other| other.strong_count() > 0);
            all.push(Arc::downgrade(&courier));
        });
        static AT_EXIT: Once = Once::new();
        // SAFETY: the handler stays loaded, as the library is never unmapped.
        AT_EXIT.call_once(|| _ = unsafe { libc::atexit(deliver_last_frames) });
        Some(courier)
    }

    pub fn is_ours(&self) -> bool {
        self.process.is_this()
    }

    /// Takes charge of a frame, unless it must go in order with the program's requests or another is under way.
    /// Returns the job to run when the frame is drawn.
    pub fn accept(self: &Arc<Self>, put: Put) -> Option<Box<dyn FnOnce() + Send>> {
        let mut frame = self.frame.lock();
        if self.is_disturbed.swap(false, Ordering::AcqRel) || *frame != Frame::None {
            return None;
        }
        *frame = Frame::BeingDrawn;
        let mut delivery = Delivery { courier: self.clone(), outcome: Frame::None };
        Some(Box::new(move || delivery.send(&put)))
    }

    /// Returns when the server has shown the frame under way, if there is one.
    pub fn wait(&self) {
        let mut frame = self.frame.lock();
        self.drawn.wait_while(&mut frame, |frame| *frame == Frame::BeingDrawn);
        let Some(xcb) = self.connection.xcb().filter(|_| *frame != Frame::None) else { return };
        loop {
            match xcb.poll_for_raw_event() {
                // Every client is told of changes to the keyboard.
                Ok(Some(event)) if event[0] & 0x7f == xproto::MAPPING_NOTIFY_EVENT => {}
                Ok(None) if *frame == Frame::Sent && wait_for_input(xcb.as_raw_fd()) => {}
                Ok(None) => break *frame = Frame::Overdue,
                _ => break *frame = Frame::None,
            }
        }
    }

    /// The program is about to send these requests.
    pub fn precede(&self, requests: &[u8]) {
        if !are_unrelated(requests) {
            self.is_disturbed.store(true, Ordering::Release);
            self.wait();
        }
    }
}

/// Wakes those who wait even if the job is dropped, or panics.
struct Delivery {
    courier: Arc<Courier>,
    outcome: Frame,
}

impl Delivery {
    fn send(&mut self, put: &Put) {
        if self.courier.is_ours()
            && let Some(xcb) = self.courier.connection.xcb()
            && put.send(xcb, true).is_some()
            && xcb.flush().is_ok()
        {
            self.outcome = Frame::Sent;
        }
    }
}

impl Drop for Delivery {
    fn drop(&mut self) {
        if self.courier.is_ours() {
            *self.courier.frame.lock() = self.outcome;
            self.courier.drawn.notify_all();
        }
    }
}

fn are_unrelated(mut requests: &[u8]) -> bool {
    while let [opcode, _, first, second, ..] = *requests {
        let length = 4 * usize::from(u16::from_ne_bytes([first, second]));
        if length == 0 || !UNRELATED_REQUESTS.contains(&opcode) {
            return false;
        }
        requests = requests.get(length..).unwrap_or_default();
    }
    true
}

/// Returns false when patience runs out.
fn wait_for_input(socket: i32) -> bool {
    let mut request = libc::pollfd { fd: socket, events: libc::POLLIN, revents: 0 };
    // SAFETY: there is one request.
    unsafe { libc::poll(&mut request, 1, PATIENCE_MILLISECONDS) != 0 }
}

/// A window of another program, or the root, shows the last frame after we have gone.
extern "C" fn deliver_last_frames() {
    shielded((), || {
        let couriers: Vec<_> = COURIERS.with(|all| all.iter().filter_map(Weak::upgrade).collect());
        couriers.iter().filter(|courier| courier.is_ours()).for_each(|courier| courier.wait());
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_request_that_touches_pixels_is_found_among_others() {
        let request =
            |opcode, words: u16| [&[opcode, 0], &words.to_ne_bytes()[..], &vec![0; 4 * words as usize - 4]].concat();
        let (pointer, image) = (request(xproto::QUERY_POINTER_REQUEST, 2), request(xproto::GET_IMAGE_REQUEST, 5));
        assert!(are_unrelated(&[&pointer[..], &pointer].concat()));
        assert!(!are_unrelated(&[&pointer[..], &image, &pointer].concat()));
    }
}
