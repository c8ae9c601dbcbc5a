//! The checks and look-ups of arguments that commands of every area share.

use super::prelude::*;

/// How a command names an object.
#[derive(Clone, Copy, Debug)]
pub enum Which {
    /// By the target that it is bound to.
    Bound(GLenum),
    /// By its own name, with direct state access.
    Named(GLuint),
}

/// A row of a table of enumerants: the name, its meaning, and the versions and extensions that accept it.
pub type Named<T> = (GLenum, T, Features);

impl Context {
    /// What an enumerant means, or GL_INVALID_ENUM with a sentence that calls it `what`.
    pub(super) fn look_up<T: Copy>(&self, table: &[Named<T>], name: GLenum, what: &str) -> GlResult<T> {
        let row = table.iter().find(|row| row.0 == name && self.has(row.2)).filter(|_| self.knows(name));
        row.map(|row| row.1).ok_or_else(|| invalid_enum!("{} is not {what}", Enum(name)))
    }
}

/// The first enumerant that has this meaning.
pub fn name_of<T: PartialEq>(table: &[Named<T>], meaning: T) -> GLenum {
    table.iter().find(|row| row.1 == meaning).map_or(GL_NONE, |row| row.0)
}

/// The position of an enumerant in a run of `count` that starts at `first`.
pub fn numbered(name: GLenum, first: GLenum, count: usize) -> Option<usize> {
    Some(name.wrapping_sub(first) as usize).filter(|&index| index < count)
}

pub fn one_of(value: impl Number, allowed: &[GLenum]) -> GlResult<GLenum> {
    let name = value.to_enum();
    require!(allowed.contains(&name), invalid_enum, "{} is not one of the values allowed here", Enum(name));
    Ok(name)
}

/// For the commands that bind several things, where a fault in one leaves the others to be bound. Calls `bind` with
/// each number below `count`, and returns the first error.
pub fn bind_each(count: usize, mut bind: impl FnMut(usize) -> GlResult) -> GlResult {
    let mut outcome = Ok(());
    for number in 0..count {
        outcome = outcome.and(bind(number));
    }
    outcome
}

/// For the commands that are told the size of the program's memory (ARB_robustness).
pub fn check_capacity(bytes: usize, capacity: GLsizei) -> GlResult {
    require!(bytes <= capacity.max(0) as usize, invalid_operation, "{bytes} bytes do not fit in {capacity}");
    Ok(())
}
