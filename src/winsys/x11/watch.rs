//! Hearing of a window's new size without asking for it.
//!
//! The Present extension reports it on the program's connection, before the core event does, and in a queue of ours.

use x11rb::protocol::present::{ConnectionExt as _, EventMask};

use super::Connection;
use super::xcb::PresentEvents;

pub(super) struct Watch {
    window: u32,
    selection: u32,
    events: PresentEvents,
    /// The address of the connection, which every call must be given again.
    connection: usize,
}

impl Watch {
    /// None if the server lacks the extension, or the drawable is no window.
    pub fn start(connection: &Connection, window: u32) -> Option<Watch> {
        let xcb = connection.xcb()?;
        xcb.present_query_version(1, 0).ok()?.reply().ok()?;
        let selection = connection.new_id()?;
        let events = PresentEvents::new(&xcb, selection)?;
        let watch = Watch { window, selection, events, connection: connection.address() };
        if watch.select(connection, EventMask::CONFIGURE_NOTIFY).is_none() {
            watch.stop(connection);
            return None;
        }
        Some(watch)
    }

    fn select(&self, connection: &Connection, mask: EventMask) -> Option<()> {
        connection.xcb()?.present_select_input(self.selection, self.window, mask).ok()?.check().ok()
    }

    /// Whether the window has moved or changed size since the last call.
    pub fn take_news(&self, connection: &Connection) -> bool {
        assert_eq!(connection.address(), self.connection);
        // SAFETY: it is the queue's connection.
        connection.xcb().is_none_or(|xcb| unsafe { self.events.take_all(&xcb) })
    }

    pub fn stop(self, connection: &Connection) {
        assert_eq!(connection.address(), self.connection);
        // This waits for the server, or a last event could reach the program.
        self.select(connection, EventMask::NO_EVENT);
        if let Some(xcb) = connection.xcb() {
            // SAFETY: it is the queue's connection.
            unsafe { self.events.close(&xcb) };
        }
    }
}
