//! GLX 1.4, wholly on the client's side.
//!
//! A function that can fail runs in `request`, which makes up the X error that a server would have sent.

mod configs;
mod contexts;
mod drawables;
mod fonts;
mod present;
mod server;
mod strings;

#[allow(dead_code, reason = "generated")]
mod consts {
    include!(concat!(env!("OUT_DIR"), "/glx_constants.rs"));
}

use std::sync::Arc;

use patina_image::OutOfMemory;
use server::Server;

use super::entry::entered;
use super::host::called_back;
use super::x11::{ExtensionCodes, XDisplay, XError, Xid};

/// Xlib's `Bool`.
pub type Bool = std::ffi::c_int;

/// The protocol's request numbers, by which errors name their cause.
#[derive(Clone, Copy)]
enum Request {
    CreateContext = 3,
    DestroyContext = 4,
    MakeCurrent = 5,
    IsDirect = 6,
    CopyContext = 10,
    SwapBuffers = 11,
    UseXFont = 12,
    CreateGlxPixmap = 13,
    DestroyGlxPixmap = 15,
    VendorPrivate = 16,
    CreatePixmap = 22,
    DestroyPixmap = 23,
    CreateNewContext = 24,
    QueryContext = 25,
    MakeContextCurrent = 26,
    CreatePbuffer = 27,
    DestroyPbuffer = 28,
    GetDrawableAttributes = 29,
    ChangeDrawableAttributes = 30,
    CreateWindow = 31,
    DestroyWindow = 32,
    CreateContextAttribs = 34,
}

/// An X error, with the resource or value at fault.
#[derive(Clone, Copy)]
enum Error {
    Value(i32),
    XWindow(Xid),
    XPixmap(Xid),
    Font(Xid),
    Match,
    Access,
    Alloc,
    Context,
    ContextState,
    Drawable(Xid),
    Pixmap(Xid),
    FbConfig,
    Pbuffer(Xid),
    Window(Xid),
    Profile,
}

impl Error {
    /// The core protocol's errors have fixed codes, and GLX's count from one that the server chooses.
    fn code_and_resource(self, first_glx_error: u8) -> (u8, Xid) {
        let glx = |number: u8| first_glx_error.wrapping_add(number);
        match self {
            Error::Value(value) => (2, (value as u32).into()),
            Error::XWindow(id) => (3, id),
            Error::XPixmap(id) => (4, id),
            Error::Font(id) => (7, id),
            Error::Match => (8, 0),
            Error::Access => (10, 0),
            Error::Alloc => (11, 0),
            Error::Context => (glx(0), 0),
            Error::ContextState => (glx(1), 0),
            Error::Drawable(id) => (glx(2), id),
            Error::Pixmap(id) => (glx(3), id),
            Error::FbConfig => (glx(9), 0),
            Error::Pbuffer(id) => (glx(10), id),
            Error::Window(id) => (glx(12), id),
            Error::Profile => (glx(13), 0),
        }
    }
}

impl From<OutOfMemory> for Error {
    fn from(_: OutOfMemory) -> Error {
        Error::Alloc
    }
}

type Result<T = ()> = std::result::Result<T, Error>;

pub fn has_screen(display: XDisplay, screen: std::ffi::c_int) -> bool {
    query(display, |server| server.configs(screen)).is_some()
}

extern "C" fn display_closing(display: XDisplay, _: *mut ExtensionCodes) -> std::ffi::c_int {
    called_back((), || {
        contexts::forget_display(display);
        drawables::forget_display(display);
        Server::forget(display);
    });
    0
}

/// Runs a function that raises no X error.
#[inline(always)]
fn query<R>(display: XDisplay, work: impl FnOnce(&Arc<Server>) -> Option<R>) -> Option<R> {
    entered(None, || work(&Server::of(display, display_closing)?))
}

/// Runs a function, and raises its error once nothing is held, because the program's handler may not return.
#[inline(always)]
fn request<R: Copy + Default>(display: XDisplay, request: Request, work: impl FnOnce(&Arc<Server>) -> Result<R>) -> R {
    let outcome = query(display, |server| {
        Some(work(server).map_err(|error| {
            let (code, resource) = error.code_and_resource(server.codes.first_error as u8);
            XError { code, major_opcode: server.codes.major_opcode as u8, minor_opcode: request as u8, resource }
        }))
    });
    outcome.and_then(|result| result.map_err(|error| display.raise(error)).ok()).unwrap_or_default()
}
