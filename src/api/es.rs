//! The commands that only OpenGL ES has, where they take pointers.

use patina_shader::attribute::POINT_SIZE;

use super::arrays::array_arguments;
use super::memory::{read_up_to_4, write_all, write_value};
use crate::gl::prelude::*;
use crate::gl::texture::{Arguments, value_count};

unsafe fn read_for_texture(name: GLenum, values: *const GLfixed) -> GlResult<Arguments> {
    // SAFETY: the handlers' contract.
    let values = unsafe { read_up_to_4(values, value_count(name)) }?;
    Ok(Arguments::new(values.map(|value| value.for_texture(name))))
}

pub unsafe fn tex_env_xv(gl: &mut Context, target: GLenum, name: GLenum, values: *const GLfixed) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.set_environment(target, name, &unsafe { read_for_texture(name, values) }?)
}

pub unsafe fn tex_parameter_xv(gl: &mut Context, target: GLenum, name: GLenum, values: *const GLfixed) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.set_texture_parameter(Which::Bound(target), name, &unsafe { read_for_texture(name, values) }?)
}

pub unsafe fn get_fixed_v(gl: &mut Context, name: GLenum, values: *mut GLfixed) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.state_value(name)) }
}

pub unsafe fn get_clip_plane_f(gl: &mut Context, plane: GLenum, equation: *mut GLfloat) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(equation, gl.clip_plane_value(plane)) }
}

pub unsafe fn get_clip_plane_x(gl: &mut Context, plane: GLenum, equation: *mut GLfixed) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(equation, gl.clip_plane_value(plane)) }
}

pub unsafe fn tex_gen_v_oes<T: Number>(gl: &mut Context, coordinate: GLenum, name: GLenum, mode: *const T) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.tex_gen_oes(coordinate, name, unsafe { read_up_to_4(mode, 1) }?[0])
}

pub unsafe fn get_tex_gen_v_oes<T: Number>(
    gl: &mut Context,
    coordinate: GLenum,
    name: GLenum,
    mode: *mut T,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(mode, gl.es_tex_gen_value(coordinate, name)) }
}

pub unsafe fn point_size_pointer_oes(
    gl: &mut Context,
    kind: GLenum,
    stride: GLsizei,
    pointer: *const c_void,
) -> GlResult {
    gl.set_array(POINT_SIZE, array_arguments(1, kind, stride, 0, pointer))
}

/// Each element is its mantissa times two to its exponent. Returns a bit for each that is not finite.
pub unsafe fn query_matrix_x_oes(
    gl: &mut Context,
    mantissas: *mut GLfixed,
    exponents: *mut GLint,
) -> GlResult<GLbitfield> {
    let elements: Vec<f32> = gl.current_matrix_value()?.numbers().collect();
    let parts = elements.iter().map(|&element| libm::frexpf(element));
    // SAFETY: the handlers' contract.
    unsafe {
        write_all(mantissas, parts.clone().map(|(mantissa, _)| GLfixed::from_f64(mantissa.into())));
        write_all(exponents, parts.map(|(_, exponent)| exponent));
    }
    Ok((0..).zip(elements).map(|(index, element)| u32::from(!element.is_finite()) << index).sum())
}

pub unsafe fn discard_framebuffer_ext(
    gl: &mut Context,
    target: GLenum,
    count: GLsizei,
    points: *const GLenum,
) -> GlResult {
    require!(target == GL_FRAMEBUFFER, invalid_enum, "the target {} is not GL_FRAMEBUFFER", Enum(target));
    // SAFETY: the handlers' contract.
    unsafe { super::framebuffer::invalidate_framebuffer(gl, target, count, points) }
}

pub fn egl_image_target_texture_2d_oes(gl: &mut Context, target: GLenum, image: GLeglImageOES) -> GlResult {
    gl.define_texture_as(target, image.addr())
}

pub fn egl_image_target_renderbuffer_storage_oes(gl: &mut Context, target: GLenum, image: GLeglImageOES) -> GlResult {
    gl.define_renderbuffer_as(target, image.addr())
}
