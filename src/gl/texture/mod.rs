//! Texture objects, texture units and texture environments.

use smallvec::SmallVec;

use super::prelude::*;
use super::{Label, Shared};
use crate::render::TextureUnit;

#[derive(Default)]
pub struct SharedTextures {}

pub struct TextureState {}

impl TextureState {
    pub fn new(_shared: &Shared) -> TextureState {
        TextureState {}
    }

    /// The unit that glActiveTexture chose. It may be past the last set of texture coordinates.
    pub fn active_unit(&self) -> usize {
        0
    }
}

impl Context {
    /// The enabled units that have a complete texture. Asked before a draw when `Dirty::TEXTURES` is set.
    pub(super) fn fixed_texture_units(&mut self) -> SmallVec<[TextureUnit; 2]> {
        SmallVec::new()
    }
}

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

/// The label of the object of kind GL_TEXTURE, if there is such an object.
pub(super) fn with_label(_gl: &Context, _kind: GLenum, _name: GLuint, _visit: &mut dyn FnMut(&Label)) -> Option<()> {
    None
}
