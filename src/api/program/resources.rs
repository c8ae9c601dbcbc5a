//! The attributes, uniform blocks and outputs of programs.

use crate::api::memory::{elements, string, write, write_all, write_string, write_value};
use crate::gl::prelude::*;
use crate::gl::program::{Active, Resource};
use crate::gl::try_vec;

unsafe fn write_active(
    active: Active,
    capacity: GLsizei,
    length: *mut GLsizei,
    size: *mut GLint,
    ty: *mut GLenum,
    name: *mut GLchar,
) -> GlResult {
    // SAFETY: the name holds `capacity` bytes, and the others one number each.
    unsafe {
        write_string(active.name.as_bytes(), capacity, length, name)?;
        write(size, active.size);
        write(ty, active.ty);
    }
    Ok(())
}

/// An array of `count` strings with terminators.
unsafe fn strings<'a>(pointers: *const *const GLchar, count: GLsizei) -> GlResult<Vec<&'a [u8]>> {
    require!(count >= 0, invalid_value, "the count {count} is negative");
    require!(count == 0 || !pointers.is_null(), invalid_value, "the array of strings is null");
    let mut all = try_vec(count as usize)?;
    for index in 0..count as usize {
        // SAFETY: the caller's promise.
        all.push(unsafe { string(pointers.add(index).read_unaligned(), -1) }?);
    }
    Ok(all)
}

pub unsafe fn get_active_uniform(
    gl: &mut Context,
    program: GLuint,
    index: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    size: *mut GLint,
    ty: *mut GLenum,
    name: *mut GLchar,
) -> GlResult {
    // SAFETY: the pointers are the command's.
    unsafe { write_active(gl.active_resource(program, Resource::Uniform, index)?, capacity, length, size, ty, name) }
}

pub unsafe fn get_active_attrib(
    gl: &mut Context,
    program: GLuint,
    index: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    size: *mut GLint,
    ty: *mut GLenum,
    name: *mut GLchar,
) -> GlResult {
    // SAFETY: the pointers are the command's.
    unsafe { write_active(gl.active_resource(program, Resource::Attribute, index)?, capacity, length, size, ty, name) }
}

pub unsafe fn get_transform_feedback_varying(
    gl: &mut Context,
    program: GLuint,
    index: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    size: *mut GLint,
    ty: *mut GLenum,
    name: *mut GLchar,
) -> GlResult {
    // SAFETY: the pointers are the command's.
    unsafe { write_active(gl.active_resource(program, Resource::Captured, index)?, capacity, length, size, ty, name) }
}

pub unsafe fn transform_feedback_varyings(
    gl: &mut Context,
    program: GLuint,
    count: GLsizei,
    names: *const *const GLchar,
    mode: GLenum,
) -> GlResult {
    // SAFETY: there are `count` names.
    gl.choose_captured(program, &unsafe { strings(names, count) }?, mode)
}

pub unsafe fn bind_attrib_location(
    gl: &mut Context,
    program: GLuint,
    location: GLuint,
    name: *const GLchar,
) -> GlResult {
    // SAFETY: the name has a terminator.
    gl.bind_attribute_name(program, location, unsafe { string(name, -1) }?)
}

pub unsafe fn get_attrib_location(gl: &mut Context, program: GLuint, name: *const GLchar) -> GlResult<GLint> {
    // SAFETY: the name has a terminator.
    gl.attribute_location(program, unsafe { string(name, -1) }?)
}

pub unsafe fn bind_frag_data_location(
    gl: &mut Context,
    program: GLuint,
    location: GLuint,
    name: *const GLchar,
) -> GlResult {
    // SAFETY: the name has a terminator.
    unsafe { bind_frag_data_location_indexed(gl, program, location, 0, name) }
}

pub unsafe fn bind_frag_data_location_indexed(
    gl: &mut Context,
    program: GLuint,
    location: GLuint,
    index: GLuint,
    name: *const GLchar,
) -> GlResult {
    // SAFETY: the name has a terminator.
    gl.bind_output_name(program, location, index, unsafe { string(name, -1) }?)
}

pub unsafe fn get_frag_data_location(gl: &mut Context, program: GLuint, name: *const GLchar) -> GlResult<GLint> {
    // SAFETY: the name has a terminator.
    gl.output_location(program, unsafe { string(name, -1) }?).map(|[location, _]| location)
}

pub unsafe fn get_frag_data_index(gl: &mut Context, program: GLuint, name: *const GLchar) -> GlResult<GLint> {
    // SAFETY: the name has a terminator.
    gl.output_location(program, unsafe { string(name, -1) }?).map(|[_, index]| index)
}

pub unsafe fn get_uniform_indices(
    gl: &mut Context,
    program: GLuint,
    count: GLsizei,
    names: *const *const GLchar,
    indices: *mut GLuint,
) -> GlResult {
    // SAFETY: there are `count` names, and room for as many indices.
    unsafe { write_all(indices, gl.uniform_indices(program, &strings(names, count)?)?) };
    Ok(())
}

pub unsafe fn get_active_uniforms_iv(
    gl: &mut Context,
    program: GLuint,
    count: GLsizei,
    indices: *const GLuint,
    property: GLenum,
    values: *mut GLint,
) -> GlResult {
    // SAFETY: there are `count` indices, and room for as many values.
    unsafe { write_all(values, gl.uniform_properties(program, &elements(indices, count)?, property)?) };
    Ok(())
}

pub unsafe fn get_active_uniform_name(
    gl: &mut Context,
    program: GLuint,
    index: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    name: *mut GLchar,
) -> GlResult {
    let active = gl.active_resource(program, Resource::Uniform, index)?;
    // SAFETY: the name holds `capacity` bytes.
    unsafe { write_string(active.name.as_bytes(), capacity, length, name) }
}

pub unsafe fn get_uniform_block_index(gl: &mut Context, program: GLuint, name: *const GLchar) -> GlResult<GLuint> {
    // SAFETY: the name has a terminator.
    gl.block_index(program, unsafe { string(name, -1) }?)
}

pub unsafe fn get_active_uniform_block_iv(
    gl: &mut Context,
    program: GLuint,
    index: GLuint,
    parameter: GLenum,
    values: *mut GLint,
) -> GlResult {
    // SAFETY: there is room for the parameter's values.
    unsafe { write_value(values, gl.block_parameter(program, index, parameter)) }
}

pub unsafe fn get_active_uniform_block_name(
    gl: &mut Context,
    program: GLuint,
    index: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    name: *mut GLchar,
) -> GlResult {
    // SAFETY: the name holds `capacity` bytes.
    unsafe { write_string(gl.block_name(program, index)?.as_bytes(), capacity, length, name) }
}
