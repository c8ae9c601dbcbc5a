//! Uniforms.

use crate::api::memory::{elements, string, write_value, write_value_within};
use crate::gl::prelude::*;
use crate::gl::program::UniformValues;
use crate::gl::try_copy;

fn set_or_record(gl: &mut Context, program: Option<GLuint>, location: GLint, values: UniformValues) -> GlResult {
    if !gl.is_compiling() {
        return gl.set_uniform(program, location, values);
    }
    let shape = values.shape;
    let transposed = values.transposed;
    let words = try_copy(values.words)?;
    gl.listable(move |gl| gl.set_uniform(program, location, UniformValues { shape, transposed, words: &words }))
}

pub unsafe fn uniform_nv<T: Number, const N: usize>(
    gl: &mut Context,
    location: GLint,
    count: GLsizei,
    vectors: *const [T; N],
) -> GlResult {
    // SAFETY: there are `count` vectors.
    match unsafe { elements(vectors, count) } {
        Ok(vectors) => set_or_record(gl, None, location, UniformValues::vectors(&vectors)),
        Err(error) => gl.listable_error(error),
    }
}

pub unsafe fn uniform_matrix_nv<const C: usize, const R: usize>(
    gl: &mut Context,
    location: GLint,
    count: GLsizei,
    transposed: bool,
    matrices: *const [[f32; R]; C],
) -> GlResult {
    // SAFETY: there are `count` matrices.
    match unsafe { elements(matrices, count) } {
        Ok(matrices) => set_or_record(gl, None, location, UniformValues::matrices(&matrices, transposed)),
        Err(error) => gl.listable_error(error),
    }
}

pub unsafe fn program_uniform_nv<T: Number, const N: usize>(
    gl: &mut Context,
    program: GLuint,
    location: GLint,
    count: GLsizei,
    vectors: *const [T; N],
) -> GlResult {
    // SAFETY: there are `count` vectors.
    match unsafe { elements(vectors, count) } {
        Ok(vectors) => set_or_record(gl, Some(program), location, UniformValues::vectors(&vectors)),
        Err(error) => gl.listable_error(error),
    }
}

pub unsafe fn program_uniform_matrix_nv<const C: usize, const R: usize>(
    gl: &mut Context,
    program: GLuint,
    location: GLint,
    count: GLsizei,
    transposed: bool,
    matrices: *const [[f32; R]; C],
) -> GlResult {
    // SAFETY: there are `count` matrices.
    match unsafe { elements(matrices, count) } {
        Ok(matrices) => set_or_record(gl, Some(program), location, UniformValues::matrices(&matrices, transposed)),
        Err(error) => gl.listable_error(error),
    }
}

pub unsafe fn get_uniform_location(gl: &mut Context, program: GLuint, name: *const GLchar) -> GlResult<GLint> {
    // SAFETY: the name has a terminator.
    gl.uniform_location(program, unsafe { string(name, -1) }?)
}

pub unsafe fn get_uniform_v<T: Number>(gl: &mut Context, program: GLuint, location: GLint, result: *mut T) -> GlResult {
    // SAFETY: there is room for the uniform's components.
    unsafe { write_value(result, gl.uniform_value(program, location)) }
}

pub unsafe fn getn_uniform_v<T: Number>(
    gl: &mut Context,
    program: GLuint,
    location: GLint,
    capacity: GLsizei,
    result: *mut T,
) -> GlResult {
    // SAFETY: there is room for `capacity` bytes.
    unsafe { write_value_within(result, capacity, gl.uniform_value(program, location)?) }
}

pub unsafe fn getn_uniform_v_arb<T: Number>(
    gl: &mut Context,
    program: GLuint,
    location: GLint,
    capacity: GLsizei,
    result: *mut T,
) -> GlResult {
    // SAFETY: the commands are alike.
    unsafe { getn_uniform_v(gl, program, location, capacity, result) }
}
