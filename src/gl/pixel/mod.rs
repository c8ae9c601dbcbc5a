//! Pixel storage and transfer, and the commands that draw, read and copy pixels.

use super::prelude::*;

#[derive(Default)]
pub struct PixelState {}

/// The pixel storage modes, as an entry of the client attribute stack.
pub struct SavedClient {}

pub(super) fn save_client(_gl: &Context) -> SavedClient {
    SavedClient {}
}

pub(super) fn restore_client(_gl: &mut Context, _saved: SavedClient) {}

/// This area's part of glGet. Write it with `state_table!`.
pub(super) fn query(_gl: &Context, _name: GLenum) -> Option<Value> {
    None
}

/// This area's part of glEnable, glIsEnabled and glGet. Write it with `capability_table!`.
pub(super) fn capability(_gl: &mut Context, _name: GLenum) -> Option<(&mut bool, Dirty)> {
    None
}

/// This area's part of an entry of the attribute stack.
pub struct Saved {}

/// Saves what `mask` names, GL_ENABLE_BIT included.
pub(super) fn save(_gl: &Context, _mask: GLbitfield) -> Saved {
    Saved {}
}

/// Restores it, possibly into another context. The caller marks everything dirty.
pub(super) fn restore(_gl: &mut Context, _saved: Saved) {}
