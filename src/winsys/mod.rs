//! Window systems: GLX, EGL, OSMesa and the libglvnd vendor interface.
//!
//! The three interfaces are thin: they check arguments, name objects and report errors, each in its own way. Contexts,
//! configurations and drawables are common to them, so a thread has one current context however it was made.
//!
//! | modules | job |
//! |---|---|
//! | `glvnd`, `glx`, `egl`, `osmesa` | the interfaces |
//! | `entry`, `arguments`, `request`, `config` | what they share in taking a call |
//! | `context`, `drawable`, `buffers`, `pace`, `egl_images` | the objects behind their handles |
//! | `presenter`, `x11`, `wayland`, `segment`, `monitor` | getting a frame to the screen |
//! | `host`, `global`, `library` | living in another program's process |
//!
//! Locks are taken in this order: an X display's, a drawable's state, a courier's phase, and the one of `global`.

mod arguments;
mod buffers;
mod config;
mod context;
mod description;
mod drawable;
mod egl;
mod egl_images;
mod entry;
mod global;
mod glvnd;
mod glx;
mod host;
mod library;
mod monitor;
mod osmesa;
mod pace;
mod presenter;
mod request;
mod segment;
mod wayland;
mod x11;

use std::ffi::c_void;

mod exports {
    use std::ffi::c_void;

    use crate::api::proc_table::ProcTable;

    include!(concat!(env!("OUT_DIR"), "/winsys_table.rs"));
}

/// Every GetProcAddress. The exports find the current context for themselves, so one address serves all contexts.
extern "C" fn proc_address(name: arguments::Text) -> *const c_void {
    host::called_back(std::ptr::null(), || {
        let find = |name| crate::api::exports::TABLE.find(name).or_else(|| exports::TABLE.find(name));
        match name.bytes() {
            Some(description::NAME) => description::describe as *const c_void,
            name => name.and_then(find).unwrap_or(std::ptr::null()),
        }
    })
}
