//! glGet, glIsEnabled and glEnable, driven by one table of state for each area.

mod value;

pub use value::Value;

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
