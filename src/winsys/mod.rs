//! Window systems: GLX, EGL, OSMesa and the libglvnd vendor interface.
//!
//! The three interfaces are thin: they check arguments, name objects and report errors, each in its own way. Contexts,
//! configurations and drawables are common to them, so a thread has one current context however it was made.
//!
//! | modules | job |
//! |---|---|
//! | `glvnd`, `glx`, `egl`, `osmesa` | the interfaces |
//! | `entry`, `arguments`, `request`, `config`, `functions` | what they share in taking a call |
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
mod functions;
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

use functions::proc_address;
