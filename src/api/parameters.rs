//! The vector forms of glLight, glMaterial, glFog and their like, and their queries.

use super::memory::{read_up_to_4, write_value};
use crate::gl::prelude::*;
use crate::gl::state::parameters::{self, Parameters};

unsafe fn read<T: Number>(name: GLenum, values: *const T) -> GlResult<Parameters> {
    // SAFETY: the handlers' contract.
    Ok(parameters::from_vector(name, unsafe { read_up_to_4(values, parameters::count(name)) }?))
}

pub unsafe fn light_v<T: Number>(gl: &mut Context, light: GLenum, name: GLenum, values: *const T) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = unsafe { read(name, values) }?;
    gl.listable(move |gl| gl.set_light(light, name, values))
}

pub unsafe fn get_light_v<T: Number>(gl: &mut Context, light: GLenum, name: GLenum, values: *mut T) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.light_value(light, name)) }
}

pub unsafe fn light_model_v<T: Number>(gl: &mut Context, name: GLenum, values: *const T) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = unsafe { read(name, values) }?;
    gl.listable(move |gl| gl.set_light_model(name, values))
}

pub unsafe fn material_v<T: Number>(gl: &mut Context, face: GLenum, name: GLenum, values: *const T) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = unsafe { read(name, values) }?;
    gl.set_material(face, name, values)
}

pub unsafe fn get_material_v<T: Number>(gl: &mut Context, face: GLenum, name: GLenum, values: *mut T) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.material_value(face, name)) }
}

pub unsafe fn fog_v<T: Number>(gl: &mut Context, name: GLenum, values: *const T) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = unsafe { read(name, values) }?;
    gl.listable(move |gl| gl.set_fog(name, values))
}

pub unsafe fn point_parameter_v<T: Number>(gl: &mut Context, name: GLenum, values: *const T) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = unsafe { read(name, values) }?;
    gl.listable(move |gl| gl.set_point_parameter(name, values))
}

pub unsafe fn tex_gen_v<T: Number>(gl: &mut Context, coordinate: GLenum, name: GLenum, values: *const T) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = unsafe { read(name, values) }?;
    gl.listable(move |gl| gl.set_tex_gen(coordinate, name, values))
}

pub unsafe fn get_tex_gen_v<T: Number>(gl: &mut Context, coordinate: GLenum, name: GLenum, values: *mut T) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.tex_gen_value(coordinate, name)) }
}

pub unsafe fn get_clip_plane(gl: &mut Context, plane: GLenum, equation: *mut GLdouble) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(equation, gl.clip_plane_value(plane)) }
}
