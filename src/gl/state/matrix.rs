//! The matrix stacks (2.1 §2.11.2).

use crate::render::{IDENTITY, MAX_TEXTURE_UNITS, Matrix};

pub const MAX_PROGRAM_MATRICES: usize = 8;

pub struct MatrixStack {
    pub top: Matrix,
    below: Vec<Matrix>,
}

impl Default for MatrixStack {
    fn default() -> MatrixStack {
        MatrixStack { top: IDENTITY, below: Vec::new() }
    }
}

impl MatrixStack {
    pub fn depth(&self) -> usize {
        self.below.len() + 1
    }
}

#[derive(Default)]
pub struct Matrices {
    pub model_view: MatrixStack,
    pub projection: MatrixStack,
    pub texture: [MatrixStack; MAX_TEXTURE_UNITS],
    pub color: MatrixStack,
    pub program: [MatrixStack; MAX_PROGRAM_MATRICES],
}
