//! glGet, glIsEnabled and glEnable, driven by one table of state for each area.
//!
//! A name is in one table only. The tables answer for any API, and `Context::knows` keeps a context to its own names.

pub(super) mod capabilities;
mod limits;
mod profile;
mod state;
mod strings;
mod value;

pub use value::Value;

use super::prelude::*;
use super::state::{blend, clamping, hints};
use super::vertex::array_queries;
use super::{buffer, debug, feedback, framebuffer, pixel, program, query, texture, transform_feedback};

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

/// Defines an `IndexedTable` from rows of `NAME [if FEATURES] => [COUNT] expression`. The index is below the count.
macro_rules! indexed_table {
    ($(#[$doc:meta])* $visibility:vis fn $table:ident($gl:ident, $index:ident) {
        $($names:pat $(if $features:expr)? => [$count:expr] $value:expr,)*
    }) => {
        $(#[$doc])*
        $visibility fn $table($gl: &$crate::gl::Context, name: u32, $index: usize) -> Option<Option<$crate::gl::Value>> {
            match name {
                $($names $(if $gl.has($features))? => Some(($index < $count).then(|| $crate::gl::Value::from($value))),)*
                _ => None,
            }
        }
    };
}
pub(crate) use indexed_table;

/// Gives None for a name that it lacks, and `Some(None)` for an index out of range.
type IndexedTable = fn(&Context, GLenum, usize) -> Option<Option<Value>>;

const INDEXED_TABLES: &[IndexedTable] = &[
    buffer::indexed_query,
    array_queries::indexed_query,
    state::indexed_query,
    blend::indexed_query,
    texture::indexed_query,
];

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
            profile::query,
            texture::query,
            framebuffer::query,
            pixel::query,
            program::query,
            buffer::query,
            array_queries::query,
            query::query,
            transform_feedback::query,
            blend::query,
            clamping::query,
            hints::query,
            feedback::query,
            debug::query,
        ];
        self.require_known(name)?;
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
        if matches!(name, GL_IMPLEMENTATION_COLOR_READ_FORMAT | GL_IMPLEMENTATION_COLOR_READ_TYPE)
            && self.has(ARB_ES2_COMPATIBILITY | ES)
        {
            return Ok(self.best_read_format()?[usize::from(name == GL_IMPLEMENTATION_COLOR_READ_TYPE)].into());
        }
        let value = tables.iter().find_map(|table| table(self, name));
        let value = value.or_else(|| state::current_matrix(self, name));
        let value = value.or_else(|| capabilities::any(self, name).map(|(flag, _)| (*flag).into()));
        value.ok_or_else(|| invalid_enum!("{} is not the name of any state", Enum(name)))
    }

    /// glGetIntegeri_v and its kin.
    pub fn indexed_value(&mut self, name: GLenum, index: GLuint) -> GlResult<Value> {
        if let Some(value) = self.selected_value(name, index) {
            return value;
        }
        let row =
            INDEXED_TABLES.iter().find_map(|table| table(self, name, index as usize)).filter(|_| self.knows(name));
        let value = row.ok_or_else(|| invalid_enum!("{} is not the name of any indexed state", Enum(name)))?;
        value.ok_or_else(|| invalid_value!("{} has no index {index}", Enum(name)))
    }

    /// glGetPointerv.
    pub fn pointer_value(&self, name: GLenum) -> GlResult<usize> {
        let address = match name {
            GL_DEBUG_CALLBACK_FUNCTION if self.has(DEBUG_OUTPUT) => {
                Some(self.debug.callback.map_or(0, |callback| callback as usize))
            }
            GL_DEBUG_CALLBACK_USER_PARAM if self.has(DEBUG_OUTPUT) => Some(self.debug.user_data),
            _ if !self.knows(name) => None,
            _ => self.array_pointer(name).or_else(|| self.feedback.pointer(name)),
        };
        address.ok_or_else(|| invalid_enum!("{} is not the name of a pointer", Enum(name)))
    }
}
