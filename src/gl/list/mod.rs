//! Display lists.

use crate::gl::prelude::*;

#[derive(Default)]
pub struct ListTable {}

#[derive(Default)]
pub struct Lists {}

impl Context {
    /// Whether a display list is being compiled.
    pub fn is_compiling(&self) -> bool {
        false
    }

    /// Records the command in progress if a list is being compiled, and executes it unless the mode is GL_COMPILE.
    pub fn listable(&mut self, action: impl Fn(&mut Context) -> GlResult + Send + Sync + 'static) -> GlResult {
        action(self)
    }
}
