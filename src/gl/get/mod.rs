//! glGet, glIsEnabled and glEnable, driven by one table of state for each area.

pub(super) mod capabilities;
mod limits;
mod state;
mod strings;
mod value;

pub use value::Value;

use super::prelude::*;
use super::state::hints;
use super::vertex::arrays;
use super::{buffer, debug, feedback, framebuffer, pixel, program, texture};

/// Defines `fn(&Context, GLenum) -> Option<Value>` from rows of `NAME [if FEATURES] => expression`.
macro_rules! state_table {
    ($(#[$doc:meta])* $visibility:vis fn $table:ident($gl:ident $(, $name:ident)?) {
        $($names:pat $(if $features:expr)? => $value:expr,)*
    }) => {
        $(#[$doc])*
        $visibility fn $table($gl: &$crate::gl::Context, name: u32) -> Option<$crate::gl::Value> {
            $(let $name = name;)?
            match name {
                $($names $(if $gl.has($features))? => Some($crate::gl::Value::from($value)),)*
                _ => None,
            }
        }
    };
}
pub(crate) use state_table;

/// Defines `fn(&mut Context, GLenum) -> Option<(&mut bool, Dirty)>` from rows of
/// `NAME [if FEATURES] => (place, DIRTY_BITS)`. It serves glEnable, glDisable, glIsEnabled and glGet.
macro_rules! capability_table {
    ($(#[$doc:meta])* $visibility:vis fn $table:ident($gl:ident $(, $name:ident)?) {
        $($names:pat $(if $features:expr)? => ($place:expr $(, $dirty:ident)*),)*
    }) => {
        $(#[$doc])*
        $visibility fn $table($gl: &mut $crate::gl::Context, name: u32) -> Option<(&mut bool, $crate::gl::Dirty)> {
            $(let $name = name;)?
            match name {
                $($names $(if $gl.has($features))? => {
                    Some((&mut $place, $crate::gl::Dirty::empty()$(.union($crate::gl::Dirty::$dirty))*))
                })*
                _ => None,
            }
        }
    };
}
pub(crate) use capability_table;

impl Context {
    /// glGet.
    pub fn state_value(&mut self, name: GLenum) -> GlResult<Value> {
        let tables = [
            state::query,
            limits::query,
            texture::query,
            framebuffer::query,
            pixel::query,
            program::query,
            buffer::query,
            arrays::query,
            hints::query,
            feedback::query,
            debug::query,
        ];
        if matches!(
            name,
            GL_TEXTURE_MATRIX
                | GL_TRANSPOSE_TEXTURE_MATRIX
                | GL_TEXTURE_STACK_DEPTH
                | GL_CURRENT_TEXTURE_COORDS
                | GL_CURRENT_RASTER_TEXTURE_COORDS
                | GL_TEXTURE_GEN_S..=GL_TEXTURE_GEN_Q
        ) {
            self.coordinate_unit()?;
        }
        let value = tables.iter().find_map(|table| table(self, name));
        let value = value.or_else(|| state::current_matrix(self, name));
        let value = value.or_else(|| capabilities::any(self, name).map(|(flag, _)| (*flag).into()));
        value.ok_or_else(|| invalid_enum!("{} is not the name of any state", Enum(name)))
    }

    /// glGetPointerv.
    pub fn pointer_value(&self, name: GLenum) -> GlResult<usize> {
        let address = match name {
            GL_DEBUG_CALLBACK_FUNCTION if self.has(DEBUG_OUTPUT) => {
                Some(self.debug.callback.map_or(0, |callback| callback as usize))
            }
            GL_DEBUG_CALLBACK_USER_PARAM if self.has(DEBUG_OUTPUT) => Some(self.debug.user_data),
            _ => self.array_pointer(name).or_else(|| self.feedback.pointer(name)),
        };
        address.ok_or_else(|| invalid_enum!("{} is not the name of a pointer", Enum(name)))
    }
}
