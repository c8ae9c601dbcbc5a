//! ARB assembly programs.

use std::borrow::Cow;

use bytemuck::Pod;

use crate::api::memory::{elements, write_all, write_names, write_value};
use crate::gl::prelude::*;
use crate::gl::try_copy;

/// Gives `command` the elements now, or a copy of them from a display list.
fn run_or_record<T: Pod + Send + Sync>(
    gl: &mut Context,
    elements: GlResult<Cow<[T]>>,
    command: impl Fn(&mut Context, &[T]) -> GlResult + Send + Sync + 'static,
) -> GlResult {
    match elements {
        Ok(elements) if !gl.is_compiling() => command(gl, &elements),
        Ok(elements) => {
            let copy = try_copy(&elements)?;
            gl.listable(move |gl| command(gl, &copy))
        }
        Err(error) => gl.listable_error(error),
    }
}

pub unsafe fn gen_programs_arb(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: there is room for `count` names.
    unsafe { write_names(names, gl.generate_assembly_programs(count)) }
}

pub unsafe fn delete_programs_arb(gl: &mut Context, count: GLsizei, names: *const GLuint) -> GlResult {
    // SAFETY: there are `count` names.
    gl.delete_assembly_programs(&unsafe { elements(names, count) }?)
}

pub unsafe fn program_string_arb(
    gl: &mut Context,
    target: GLenum,
    format: GLenum,
    length: GLsizei,
    text: *const c_void,
) -> GlResult {
    // SAFETY: there are `length` bytes.
    let text = unsafe { elements(text.cast::<u8>(), length) };
    run_or_record(gl, text, move |gl, text| gl.load_assembly(target, format, text))
}

pub unsafe fn program_env_parameters_nv_ext(
    gl: &mut Context,
    target: GLenum,
    first: GLuint,
    count: GLsizei,
    values: *const [f32; 4],
) -> GlResult {
    // SAFETY: there are `count` vectors.
    let values = unsafe { elements(values, count) };
    run_or_record(gl, values, move |gl, values| gl.set_environment_parameters(target, first, values))
}

pub unsafe fn program_local_parameters_nv_ext(
    gl: &mut Context,
    target: GLenum,
    first: GLuint,
    count: GLsizei,
    values: *const [f32; 4],
) -> GlResult {
    // SAFETY: there are `count` vectors.
    let values = unsafe { elements(values, count) };
    run_or_record(gl, values, move |gl, values| gl.set_local_parameters(target, first, values))
}

pub unsafe fn get_program_env_parameter_v_arb<T: Number>(
    gl: &mut Context,
    target: GLenum,
    index: GLuint,
    result: *mut T,
) -> GlResult {
    // SAFETY: there is room for four numbers.
    unsafe { write_value(result, gl.environment_parameter(target, index)) }
}

pub unsafe fn get_program_local_parameter_v_arb<T: Number>(
    gl: &mut Context,
    target: GLenum,
    index: GLuint,
    result: *mut T,
) -> GlResult {
    // SAFETY: there is room for four numbers.
    unsafe { write_value(result, gl.local_parameter(target, index)) }
}

pub unsafe fn get_programiv_arb(gl: &mut Context, target: GLenum, name: GLenum, result: *mut GLint) -> GlResult {
    // SAFETY: each parameter is one number.
    unsafe { write_value(result, gl.assembly_parameter(target, name)) }
}

pub unsafe fn get_program_string_arb(gl: &mut Context, target: GLenum, name: GLenum, text: *mut c_void) -> GlResult {
    // SAFETY: there is room for GL_PROGRAM_LENGTH_ARB bytes.
    gl.assembly_source(target, name).map(|source| unsafe { write_all(text.cast(), source) })
}
