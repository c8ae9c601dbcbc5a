//! Sampler objects.

use crate::api::memory::{elements, read_up_to_4, write_names, write_value};
use crate::gl::prelude::*;
use crate::gl::texture::{Arguments, value_count};

pub unsafe fn gen_samplers(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.create_samplers(count)) }
}

pub unsafe fn create_samplers(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { gen_samplers(gl, count, names) }
}

pub unsafe fn delete_samplers(gl: &mut Context, count: GLsizei, names: *const GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.delete_samplers(&unsafe { elements(names, count) }?)
}

pub unsafe fn bind_samplers(gl: &mut Context, first: GLuint, count: GLsizei, names: *const GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    let names = (!names.is_null()).then(|| unsafe { elements(names, count) }).transpose()?;
    gl.bind_to_units(first, count, names.as_deref(), Context::bind_sampler)
}

pub unsafe fn sampler_parameter_v<T: Number>(
    gl: &mut Context,
    sampler: GLuint,
    name: GLenum,
    values: *const T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = Arguments::new(unsafe { read_up_to_4(values, value_count(name)) }?);
    gl.listable(move |gl| gl.set_sampler_parameter(sampler, name, &values))
}

pub unsafe fn get_sampler_parameter_v<T: Number>(
    gl: &mut Context,
    sampler: GLuint,
    name: GLenum,
    values: *mut T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.sampler_value(sampler, name, false)) }
}

pub unsafe fn sampler_parameter_iiv(gl: &mut Context, sampler: GLuint, name: GLenum, values: *const GLint) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = Arguments::unconverted(unsafe { read_up_to_4(values, value_count(name)) }?);
    gl.listable(move |gl| gl.set_sampler_parameter(sampler, name, &values))
}

pub unsafe fn get_sampler_parameter_iiv(
    gl: &mut Context,
    sampler: GLuint,
    name: GLenum,
    values: *mut GLint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.sampler_value(sampler, name, true)) }
}

pub unsafe fn sampler_parameter_iuiv(
    gl: &mut Context,
    sampler: GLuint,
    name: GLenum,
    values: *const GLuint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = Arguments::unconverted(unsafe { read_up_to_4(values, value_count(name)) }?);
    gl.listable(move |gl| gl.set_sampler_parameter(sampler, name, &values))
}

pub unsafe fn get_sampler_parameter_iuiv(
    gl: &mut Context,
    sampler: GLuint,
    name: GLenum,
    values: *mut GLuint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.sampler_value(sampler, name, true)) }
}
