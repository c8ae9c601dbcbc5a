//! Getting pixels to and from an X server, with the core protocol and MIT-SHM. The server's GLX is never used.
//!
//! Requests go through XCB, on the connection behind the program's `Display`. There they are ordered with the program's
//! own, yet their errors and replies reach neither its error handler nor its event queue.

mod connection;
mod courier;
mod font;
mod presenter;
mod put;
pub mod segment;
mod visual;
mod xlib;

pub use connection::{Connection, Geometry};
pub use font::{Font, Glyph};
pub use presenter::Presenter;
pub use visual::{PixelFormat, Visual};
pub use xlib::{ExtensionCodes, VisualInfo, XDisplay, XError, Xid};
