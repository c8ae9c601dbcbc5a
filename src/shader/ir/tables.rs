//! The memory that a stage can index.

use std::sync::Arc;

use super::Op;

/// Words that no shader changes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Table {
    /// A stretch of the program's uniforms.
    Uniforms { start: u32, length: u32 },
    /// Each is an `Op::Constant`, `Op::Uniform` or `Op::State`.
    List(Arc<[Op]>),
    /// A uniform block, as the front end numbers them.
    Block(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TableId {
    /// It is fixed when the stage is bound.
    Bound(u32),
    /// It lies in a buffer object, which drawing that is queued earlier may yet write.
    Block(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ArrayId(pub u32);
