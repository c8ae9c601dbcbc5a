//! Texture names, parameters and environments.

use crate::api::memory::{elements, read_up_to_4, write_names, write_value};
use crate::gl::prelude::*;
use crate::gl::texture::{Arguments, value_count};
use crate::gl::try_copy;

pub unsafe fn gen_textures(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.generate_textures(count)) }
}

pub unsafe fn create_textures(gl: &mut Context, target: GLenum, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.create_textures(target, count)) }
}

pub unsafe fn delete_textures(gl: &mut Context, count: GLsizei, names: *const GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.delete_textures(&unsafe { elements(names, count) }?)
}

pub unsafe fn bind_textures(gl: &mut Context, first: GLuint, count: GLsizei, names: *const GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    let names = (!names.is_null()).then(|| unsafe { elements(names, count) }).transpose()?;
    gl.bind_to_units(first, count, names.as_deref(), Context::bind_texture_unit)
}

pub unsafe fn are_textures_resident(
    gl: &mut Context,
    count: GLsizei,
    names: *const GLuint,
    _residences: *mut GLboolean,
) -> GlResult<bool> {
    // SAFETY: the handlers' contract.
    gl.check_residence(&unsafe { elements(names, count) }?)
}

pub unsafe fn prioritize_textures(
    gl: &mut Context,
    count: GLsizei,
    names: *const GLuint,
    priorities: *const f32,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let names = try_copy(&unsafe { elements(names, count.max(0)) }?)?;
    // SAFETY: the handlers' contract.
    let priorities = try_copy(&unsafe { elements(priorities, count.max(0)) }?)?;
    gl.listable(move |gl| gl.set_priorities(count, &names, &priorities))
}

pub unsafe fn tex_parameter_v<T: Number>(gl: &mut Context, target: GLenum, name: GLenum, values: *const T) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = Arguments::new(unsafe { read_up_to_4(values, value_count(name)) }?);
    gl.listable(move |gl| gl.set_texture_parameter(Which::Bound(target), name, &values))
}

pub unsafe fn get_tex_parameter_v<T: Number>(
    gl: &mut Context,
    target: GLenum,
    name: GLenum,
    values: *mut T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.texture_value(Which::Bound(target), name)) }
}

pub unsafe fn get_tex_level_parameter_v<T: Number>(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    name: GLenum,
    values: *mut T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.level_value(Which::Bound(target), level, name)) }
}

pub unsafe fn texture_parameter_v<T: Number>(
    gl: &mut Context,
    texture: GLuint,
    name: GLenum,
    values: *const T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = Arguments::new(unsafe { read_up_to_4(values, value_count(name)) }?);
    gl.listable(move |gl| gl.set_texture_parameter(Which::Named(texture), name, &values))
}

pub unsafe fn get_texture_parameter_v<T: Number>(
    gl: &mut Context,
    texture: GLuint,
    name: GLenum,
    values: *mut T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.texture_value(Which::Named(texture), name)) }
}

pub unsafe fn get_texture_level_parameter_v<T: Number>(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    name: GLenum,
    values: *mut T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.level_value(Which::Named(texture), level, name)) }
}

pub unsafe fn tex_parameter_iiv(gl: &mut Context, target: GLenum, name: GLenum, values: *const GLint) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = Arguments::unconverted(unsafe { read_up_to_4(values, value_count(name)) }?);
    gl.listable(move |gl| gl.set_texture_parameter(Which::Bound(target), name, &values))
}

pub unsafe fn get_tex_parameter_iiv(gl: &mut Context, target: GLenum, name: GLenum, values: *mut GLint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.unconverted_texture_value(Which::Bound(target), name)) }
}

pub unsafe fn tex_parameter_iuiv(gl: &mut Context, target: GLenum, name: GLenum, values: *const GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = Arguments::unconverted(unsafe { read_up_to_4(values, value_count(name)) }?);
    gl.listable(move |gl| gl.set_texture_parameter(Which::Bound(target), name, &values))
}

pub unsafe fn get_tex_parameter_iuiv(gl: &mut Context, target: GLenum, name: GLenum, values: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.unconverted_texture_value(Which::Bound(target), name)) }
}

pub unsafe fn texture_parameter_iiv(gl: &mut Context, texture: GLuint, name: GLenum, values: *const GLint) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = Arguments::unconverted(unsafe { read_up_to_4(values, value_count(name)) }?);
    gl.listable(move |gl| gl.set_texture_parameter(Which::Named(texture), name, &values))
}

pub unsafe fn get_texture_parameter_iiv(
    gl: &mut Context,
    texture: GLuint,
    name: GLenum,
    values: *mut GLint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.unconverted_texture_value(Which::Named(texture), name)) }
}

pub unsafe fn texture_parameter_iuiv(
    gl: &mut Context,
    texture: GLuint,
    name: GLenum,
    values: *const GLuint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = Arguments::unconverted(unsafe { read_up_to_4(values, value_count(name)) }?);
    gl.listable(move |gl| gl.set_texture_parameter(Which::Named(texture), name, &values))
}

pub unsafe fn get_texture_parameter_iuiv(
    gl: &mut Context,
    texture: GLuint,
    name: GLenum,
    values: *mut GLuint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.unconverted_texture_value(Which::Named(texture), name)) }
}

pub unsafe fn tex_env_v<T: Number>(gl: &mut Context, target: GLenum, name: GLenum, values: *const T) -> GlResult {
    // SAFETY: the handlers' contract.
    let values = Arguments::new(unsafe { read_up_to_4(values, value_count(name)) }?);
    gl.listable(move |gl| gl.set_environment(target, name, &values))
}

pub unsafe fn get_tex_env_v<T: Number>(gl: &mut Context, target: GLenum, name: GLenum, values: *mut T) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.environment_value(target, name)) }
}
