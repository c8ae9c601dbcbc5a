//! What the program does on a connection that it shares with us.
//!
//! Between our uses we hold the socket, as XCB lets one library do. So we hear when the program is about to make a
//! request, through Xlib or XCB, and can count how many it has made. Only Xlib shows us what they are.

use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed};

use x11rb::protocol::xproto;

/// Requests that input loops repeat, and that change no pixel, read none, and resize nothing.
const POLLS: [u8; 9] = [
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

/// A stretch of time in which the program has made no request but polls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Epoch(u32);

#[derive(Default)]
pub(super) struct Traffic {
    /// How many of our uses are in progress.
    uses: AtomicU32,
    /// The connection's count of requests when our last use ended.
    requests: AtomicU64,
    /// How many of the later ones were polls.
    polls: AtomicU64,
    epoch: AtomicU32,
    has_polled_in_this_frame: AtomicBool,
    expects_poll: AtomicBool,
    /// Whether someone else has taken the socket since our last use.
    was_taken: AtomicBool,
}

impl Traffic {
    /// `count_requests` takes the socket.
    pub fn begin_use(&self, count_requests: impl FnOnce() -> Option<u64>) {
        if self.uses.fetch_add(1, Relaxed) == 0 {
            let requests = count_requests();
            let explained = self.requests.load(Relaxed) + self.polls.swap(0, Relaxed);
            let has_only_polled = requests == Some(explained);
            self.epoch.fetch_add((!has_only_polled).into(), Relaxed);
            // XPending takes the socket and sends nothing, which is a poll too.
            if self.was_taken.swap(false, Relaxed) && has_only_polled {
                self.has_polled_in_this_frame.store(true, Relaxed);
            }
        }
    }

    pub fn end_use(&self, count_requests: impl FnOnce() -> Option<u64>) {
        if self.uses.load(Relaxed) == 1 {
            self.requests.store(count_requests().unwrap_or(0), Relaxed);
        }
        self.uses.fetch_sub(1, Relaxed);
    }

    /// As of the start of the use in progress.
    pub fn epoch(&self) -> Epoch {
        Epoch(self.epoch.load(Relaxed))
    }

    /// Notes what Xlib is about to send, and returns whether it is nothing but polls.
    pub fn note_requests(&self, bytes: &[u8]) -> bool {
        let Some(count) = count_polls(bytes) else { return false };
        self.polls.fetch_add(count, Relaxed);
        self.has_polled_in_this_frame.store(true, Relaxed);
        true
    }

    pub fn note_frame(&self) {
        self.expects_poll.store(self.has_polled_in_this_frame.swap(false, Relaxed), Relaxed);
    }

    /// Notes that someone takes the socket. Returns whether their request, which we cannot see, can pass the frame being
    /// drawn. One of ours can. So can Xlib's in a program that polls in every frame: if it is no poll, Xlib will show us.
    /// Other programs wait even for Xlib, because we hear of no XCB request once Xlib has the socket.
    pub fn note_taking(&self, is_xlib: impl FnOnce() -> bool) -> bool {
        let is_ours = self.uses.load(Relaxed) > 0;
        self.was_taken.fetch_or(!is_ours, Relaxed);
        is_ours || (self.expects_poll.load(Relaxed) && is_xlib())
    }
}

/// None if any request is something else.
fn count_polls(mut requests: &[u8]) -> Option<u64> {
    let mut count = 0;
    while let [opcode, _, first, second, ..] = *requests {
        let length = 4 * usize::from(u16::from_ne_bytes([first, second]));
        if length == 0 || !POLLS.contains(&opcode) {
            return None;
        }
        requests = requests.get(length..).unwrap_or_default();
        count += 1;
    }
    Some(count)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn request(opcode: u8, words: u16) -> Vec<u8> {
        [&[opcode, 0], &words.to_ne_bytes()[..], &vec![0; 4 * words as usize - 4]].concat()
    }

    #[test]
    fn one_request_that_touches_pixels_is_found_among_others() {
        let pointer = request(xproto::QUERY_POINTER_REQUEST, 2);
        let image = request(xproto::GET_IMAGE_REQUEST, 5);
        assert_eq!(count_polls(&[&pointer[..], &pointer].concat()), Some(2));
        assert_eq!(count_polls(&[&pointer[..], &image, &pointer].concat()), None);
    }

    #[test]
    fn a_loop_that_only_looks_for_events_does_not_wait_for_its_frames() {
        let traffic = Traffic::default();
        let swap = |requests| {
            traffic.begin_use(|| Some(requests));
            traffic.note_frame();
            traffic.end_use(|| Some(requests));
        };
        swap(5);
        assert!(!traffic.note_taking(|| true));
        swap(5);
        assert!(traffic.note_taking(|| true));
        assert!(!traffic.note_taking(|| false), "a request through XCB may read pixels");
        // A request that Xlib did not show may have read pixels, and so may the next.
        swap(6);
        assert!(!traffic.note_taking(|| true));
    }

    #[test]
    fn only_requests_that_are_neither_ours_nor_polls_end_an_epoch() {
        let traffic = Traffic::default();
        let epoch_of_use = |before, after| {
            traffic.begin_use(|| Some(before));
            traffic.end_use(|| Some(after));
            traffic.epoch()
        };
        let first = epoch_of_use(10, 13);
        assert_eq!(epoch_of_use(13, 14), first);
        traffic.note_requests(&request(xproto::QUERY_POINTER_REQUEST, 2));
        assert_eq!(epoch_of_use(15, 16), first);
        assert_ne!(epoch_of_use(17, 17), first);
    }
}
