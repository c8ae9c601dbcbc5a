//! The matrix stacks (2.1 §2.11.2).

use std::array;

use glam::{DMat4, DVec3, DVec4};
use patina_render::{IDENTITY, MAX_TEXTURE_UNITS, Matrix};
use patina_shader::limits::MAX_PROGRAM_MATRICES;

use crate::gl::prelude::*;

pub const MAX_MATRIX_STACK_DEPTH: usize = 64;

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

#[inline]
pub fn transform_point(matrix: &Matrix, [x, y, z, w]: [f32; 4]) -> [f32; 4] {
    array::from_fn(|row| matrix[row] * x + matrix[4 + row] * y + matrix[8 + row] * z + matrix[12 + row] * w)
}

/// Takes a plane through the inverse of a matrix. A singular matrix leaves it as it is.
pub fn transform_plane(matrix: &Matrix, plane: [f64; 4]) -> [f32; 4] {
    let matrix = DMat4::from_cols_array(&matrix.map(f64::from));
    let inverse = if matrix.determinant().is_normal() { matrix.inverse() } else { DMat4::IDENTITY };
    (inverse.transpose() * DVec4::from_array(plane)).as_vec4().to_array()
}

pub fn transposed<T: Copy>(matrix: [T; 16]) -> [T; 16] {
    array::from_fn(|index| matrix[index % 4 * 4 + index / 4])
}

impl Context {
    pub fn matrix_mode(&mut self, mode: GLenum) -> GlResult {
        let is_known = match mode {
            GL_MODELVIEW | GL_PROJECTION | GL_TEXTURE => true,
            GL_COLOR => self.has(SGI_COLOR_MATRIX),
            _ => self.has(ASSEMBLY_PROGRAMS) && numbered(mode, GL_MATRIX0_ARB, MAX_PROGRAM_MATRICES).is_some(),
        };
        require!(is_known, invalid_enum, "{} is not a matrix mode", Enum(mode));
        self.state.transform.matrix_mode = mode;
        Ok(())
    }

    /// The active texture unit, if it has texture coordinates.
    pub(in crate::gl) fn coordinate_unit(&self) -> GlResult<usize> {
        let unit = self.textures.active_unit();
        require!(unit < MAX_TEXTURE_UNITS, invalid_operation, "texture unit {unit} has no coordinates");
        Ok(unit)
    }

    /// The stack that the matrix mode names, and the state that depends on it.
    #[inline]
    pub(in crate::gl) fn current_stack(&mut self) -> GlResult<(&mut MatrixStack, Dirty)> {
        let mode = self.state.transform.matrix_mode;
        let unit = if mode == GL_TEXTURE { self.coordinate_unit()? } else { 0 };
        let matrices = &mut self.state.matrices;
        Ok(match mode {
            GL_MODELVIEW => (&mut matrices.model_view, Dirty::MODEL_VIEW),
            GL_PROJECTION => (&mut matrices.projection, Dirty::PROJECTION),
            GL_TEXTURE => (&mut matrices.texture[unit], Dirty::COORDINATES),
            GL_COLOR => (&mut matrices.color, Dirty::empty()),
            _ => (&mut matrices.program[(mode - GL_MATRIX0_ARB) as usize], Dirty::PROGRAM_MATRIX),
        })
    }

    #[inline]
    fn edit_matrix(&mut self, edit: impl FnOnce(&mut Matrix)) -> GlResult {
        let (stack, dependents) = self.current_stack()?;
        edit(&mut stack.top);
        self.changed(dependents)
    }

    fn multiply_by(&mut self, right: Matrix) -> GlResult {
        let columns: [[f32; 4]; 4] = bytemuck::cast(right);
        self.edit_matrix(|top| *top = bytemuck::cast(columns.map(|column| transform_point(top, column))))
    }

    pub fn push_matrix(&mut self) -> GlResult {
        let (stack, _) = self.current_stack()?;
        require!(stack.depth() < MAX_MATRIX_STACK_DEPTH, stack_overflow, "the matrix stack is full");
        stack.below.try_reserve(1)?;
        stack.below.push(stack.top);
        Ok(())
    }

    pub fn pop_matrix(&mut self) -> GlResult {
        let (stack, dependents) = self.current_stack()?;
        stack.top = stack.below.pop().ok_or_else(|| stack_underflow!("the matrix stack has only one matrix"))?;
        self.changed(dependents)
    }

    pub fn load_identity(&mut self) -> GlResult {
        self.load_matrix(IDENTITY)
    }

    pub fn load_matrix<T: Number>(&mut self, matrix: [T; 16]) -> GlResult {
        self.edit_matrix(|top| *top = matrix.map(T::to_f32))
    }

    pub fn load_transpose_matrix<T: Number>(&mut self, matrix: [T; 16]) -> GlResult {
        self.load_matrix(transposed(matrix))
    }

    pub fn mult_matrix<T: Number>(&mut self, matrix: [T; 16]) -> GlResult {
        self.multiply_by(matrix.map(T::to_f32))
    }

    pub fn mult_transpose_matrix<T: Number>(&mut self, matrix: [T; 16]) -> GlResult {
        self.mult_matrix(transposed(matrix))
    }

    pub fn translate<T: Number>(&mut self, x: T, y: T, z: T) -> GlResult {
        self.edit_matrix(|top| {
            let origin = transform_point(top, [x.to_f32(), y.to_f32(), z.to_f32(), 1.0]);
            top[12..].copy_from_slice(&origin);
        })
    }

    pub fn scale<T: Number>(&mut self, x: T, y: T, z: T) -> GlResult {
        self.edit_matrix(|top| {
            for (column, factor) in top.as_chunks_mut::<4>().0.iter_mut().zip([x, y, z]) {
                *column = column.map(|element| element * factor.to_f32());
            }
        })
    }

    /// An axis of no length changes nothing.
    pub fn rotate<T: Number>(&mut self, degrees: T, x: T, y: T, z: T) -> GlResult {
        let Some(axis) = DVec3::from_array([x, y, z].map(T::to_f64)).try_normalize() else { return Ok(()) };
        self.mult_matrix(DMat4::from_axis_angle(axis, degrees.to_f64().to_radians()).to_cols_array())
    }

    pub fn frustum(&mut self, left: f64, right: f64, bottom: f64, top: f64, near: f64, far: f64) -> GlResult {
        require!(
            near > 0.0 && far > 0.0,
            invalid_value,
            "the near and far distances {near} and {far} must be positive"
        );
        let [width, height, depth] = extent([right - left, top - bottom, far - near])?;
        self.mult_matrix::<f64>(bytemuck::cast([
            [2.0 * near / width, 0.0, 0.0, 0.0],
            [0.0, 2.0 * near / height, 0.0, 0.0],
            [(right + left) / width, (top + bottom) / height, -(far + near) / depth, -1.0],
            [0.0, 0.0, -2.0 * far * near / depth, 0.0],
        ]))
    }

    pub fn ortho(&mut self, left: f64, right: f64, bottom: f64, top: f64, near: f64, far: f64) -> GlResult {
        let [width, height, depth] = extent([right - left, top - bottom, far - near])?;
        self.mult_matrix::<f64>(bytemuck::cast([
            [2.0 / width, 0.0, 0.0, 0.0],
            [0.0, 2.0 / height, 0.0, 0.0],
            [0.0, 0.0, -2.0 / depth, 0.0],
            [-(right + left) / width, -(top + bottom) / height, -(far + near) / depth, 1.0],
        ]))
    }
}

fn extent(size: [f64; 3]) -> GlResult<[f64; 3]> {
    require!(!size.contains(&0.0), invalid_value, "the volume has no width, height or depth");
    Ok(size)
}
