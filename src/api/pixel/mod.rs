//! The commands that pass pixels, other than those of textures.

pub mod imaging;
pub(super) mod pointer;
pub mod rectangle;
pub mod sized;
