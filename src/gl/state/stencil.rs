//! The stencil test (2.1 §4.1.5), with GL_EXT_stencil_two_side and GL_ATI_separate_stencil.

use std::ops::Range;

use patina_render::{Compare, StencilFace, StencilOp};

use super::output::{ALWAYS, comparison};
use super::{Choice, faces};
use crate::gl::prelude::*;

#[derive(Clone, Copy)]
pub struct Face {
    pub function: Choice<Compare>,
    pub reference: u8,
    pub value_mask: u32,
    pub write_mask: u32,
    /// For failing the stencil test, failing the depth test, and passing both.
    pub operations: [Choice<StencilOp>; 3],
}

#[derive(Clone)]
pub struct StencilGroup {
    pub test: bool,
    /// GL_STENCIL_TEST_TWO_SIDE_EXT.
    pub two_sided: bool,
    pub active_face: GLenum,
    /// Front, back, and the separate back state of GL_EXT_stencil_two_side.
    pub faces: [Face; 3],
    pub clear: i32,
}

impl Default for StencilGroup {
    fn default() -> StencilGroup {
        let operations = [Choice { name: GL_KEEP, value: StencilOp::Keep }; 3];
        let face = Face { function: ALWAYS, reference: 0, value_mask: !0, write_mask: !0, operations };
        StencilGroup { test: false, two_sided: false, active_face: GL_FRONT, faces: [face; 3], clear: 0 }
    }
}

impl StencilGroup {
    pub fn active(&self) -> Option<[StencilFace; 2]> {
        let face = |index: usize| {
            let Face { function, reference, value_mask, write_mask, operations } = self.faces[index];
            let [fail, depth_fail, pass] = operations.map(|operation| operation.value);
            let value_mask = value_mask as u8;
            let write_mask = write_mask as u8;
            StencilFace { compare: function.value, reference, value_mask, write_mask, fail, depth_fail, pass }
        };
        self.test.then(|| [face(0), face(if self.two_sided { 2 } else { 1 })])
    }

    /// The faces that the commands without a face argument change.
    fn implied_faces(&self) -> Range<usize> {
        if self.active_face == GL_FRONT { 0..2 } else { 2..3 }
    }

    /// The face that the queries without BACK in their names report.
    pub fn queried_face(&self) -> &Face {
        &self.faces[self.implied_faces().start]
    }
}

impl Context {
    fn edit_stencil(&mut self, faces: Range<usize>, edit: impl Fn(&mut Face)) -> GlResult {
        self.state.stencil.faces[faces].iter_mut().for_each(edit);
        self.changed(Dirty::OUTPUT)
    }

    fn set_stencil_function(&mut self, faces: Range<usize>, function: GLenum, reference: i32, mask: u32) -> GlResult {
        let values = (comparison(function)?, reference.clamp(0, 255) as u8, mask);
        self.edit_stencil(faces, |face| (face.function, face.reference, face.value_mask) = values)
    }

    fn set_stencil_operations(&mut self, faces: Range<usize>, [fail, depth_fail, pass]: [GLenum; 3]) -> GlResult {
        let wraps = self.has(V1_4 | EXT_STENCIL_WRAP);
        let operation = |name| {
            let value = match name {
                GL_KEEP => StencilOp::Keep,
                GL_ZERO => StencilOp::Zero,
                GL_REPLACE => StencilOp::Replace,
                GL_INCR => StencilOp::Increment,
                GL_DECR => StencilOp::Decrement,
                GL_INVERT => StencilOp::Invert,
                GL_INCR_WRAP if wraps => StencilOp::IncrementWrap,
                GL_DECR_WRAP if wraps => StencilOp::DecrementWrap,
                _ => return Err(invalid_enum!("{} is not a stencil operation", Enum(name))),
            };
            Ok(Choice { name, value })
        };
        let operations = [operation(fail)?, operation(depth_fail)?, operation(pass)?];
        self.edit_stencil(faces, |face| face.operations = operations)
    }

    pub fn stencil_func(&mut self, function: GLenum, reference: i32, mask: u32) -> GlResult {
        self.set_stencil_function(self.state.stencil.implied_faces(), function, reference, mask)
    }

    pub fn stencil_func_separate(&mut self, face: GLenum, function: GLenum, reference: i32, mask: u32) -> GlResult {
        self.set_stencil_function(faces(face)?, function, reference, mask)
    }

    pub fn stencil_func_separate_ati(&mut self, front: GLenum, back: GLenum, reference: i32, mask: u32) -> GlResult {
        comparison(back)?;
        self.stencil_func_separate(GL_FRONT, front, reference, mask)?;
        self.stencil_func_separate(GL_BACK, back, reference, mask)
    }

    pub fn stencil_op(&mut self, fail: GLenum, depth_fail: GLenum, pass: GLenum) -> GlResult {
        self.set_stencil_operations(self.state.stencil.implied_faces(), [fail, depth_fail, pass])
    }

    pub fn stencil_op_separate(&mut self, face: GLenum, fail: GLenum, depth_fail: GLenum, pass: GLenum) -> GlResult {
        self.set_stencil_operations(faces(face)?, [fail, depth_fail, pass])
    }

    pub fn stencil_mask(&mut self, mask: u32) -> GlResult {
        self.edit_stencil(self.state.stencil.implied_faces(), |face| face.write_mask = mask)
    }

    pub fn stencil_mask_separate(&mut self, face: GLenum, mask: u32) -> GlResult {
        self.edit_stencil(faces(face)?, |face| face.write_mask = mask)
    }

    pub fn active_stencil_face_ext(&mut self, face: GLenum) -> GlResult {
        self.state.stencil.active_face = one_of(face, &[GL_FRONT, GL_BACK])?;
        Ok(())
    }

    pub fn clear_stencil(&mut self, value: i32) -> GlResult {
        self.state.stencil.clear = value;
        Ok(())
    }
}
