//! The renderer.

mod input;
mod renderer;
mod state;

pub use input::*;
pub use renderer::{Mesh, Renderer, set_thread_limit, thread_count};
pub use state::*;
