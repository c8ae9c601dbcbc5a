//! glGet and glGetString.

use super::memory::{write_address, write_all, write_value};
use crate::gl::prelude::*;

pub unsafe fn get_boolean_v(gl: &mut Context, name: GLenum, values: *mut GLboolean) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_all(values, gl.state_value(name)?.booleans()) };
    Ok(())
}

pub unsafe fn get_integer_v(gl: &mut Context, name: GLenum, values: *mut GLint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.state_value(name)) }
}

pub unsafe fn get_integer_64_v(gl: &mut Context, name: GLenum, values: *mut GLint64) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.state_value(name)) }
}

pub unsafe fn get_float_v(gl: &mut Context, name: GLenum, values: *mut GLfloat) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.state_value(name)) }
}

pub unsafe fn get_double_v(gl: &mut Context, name: GLenum, values: *mut GLdouble) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.state_value(name)) }
}

pub unsafe fn get_pointer_v(gl: &mut Context, name: GLenum, pointer: *mut *mut c_void) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_address(pointer, gl.pointer_value(name)) }
}

pub fn get_string(gl: &mut Context, name: GLenum) -> GlResult<*const GLubyte> {
    Ok(gl.string(name)?.as_ptr().cast())
}

pub fn get_string_i(gl: &mut Context, name: GLenum, index: GLuint) -> GlResult<*const GLubyte> {
    Ok(gl.indexed_string(name, index)?.as_ptr().cast())
}

pub unsafe fn get_boolean_i_v(gl: &mut Context, name: GLenum, index: GLuint, values: *mut GLboolean) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_all(values, gl.indexed_value(name, index)?.booleans()) };
    Ok(())
}

pub unsafe fn get_integer_i_v(gl: &mut Context, name: GLenum, index: GLuint, values: *mut GLint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.indexed_value(name, index)) }
}

pub unsafe fn get_integer_64_i_v(gl: &mut Context, name: GLenum, index: GLuint, values: *mut GLint64) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(values, gl.indexed_value(name, index)) }
}
