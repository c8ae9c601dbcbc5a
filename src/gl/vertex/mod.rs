//! Vertices.

use crate::gl::prelude::*;

pub struct Attribute;

#[derive(Default)]
pub struct Immediate {}

impl Immediate {
    pub fn is_idle(&self) -> bool {
        true
    }

    pub fn try_attribute(&mut self, _: Attribute) -> bool {
        false
    }
}

impl Context {
    pub fn set_attribute(&mut self, _: Attribute) -> GlResult {
        Ok(())
    }

    pub fn flush_geometry(&mut self) -> GlResult {
        Ok(())
    }

    pub fn leave_geometry(&mut self) -> GlResult {
        Ok(())
    }
}
