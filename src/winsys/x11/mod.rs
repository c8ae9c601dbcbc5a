//! Getting pixels to and from an X server. Only the core protocol is needed, and the server's GLX is never used.
//!
//! Requests go through XCB, on the program's connection. There they are ordered with the program's own, yet their
//! errors and replies reach neither its error handler nor its event queue.

mod connection;
mod courier;
mod font;
mod presenter;
mod put;
mod refresh;
mod traffic;
mod visual;
mod watch;
mod xcb;
mod xlib;

pub use connection::{Connection, Geometry, Lock, report_lost_connection};
pub use font::{Font, Glyph};
pub use presenter::XPresenter;
pub use visual::{PixelFormat, Visual};
pub use xlib::{CloseHook, ExtensionCodes, VisualInfo, XDisplay, XError, Xid};
