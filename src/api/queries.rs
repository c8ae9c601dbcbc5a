//! The commands of query objects that take pointers.

use super::memory::{elements, write_names, write_value};
use crate::gl::prelude::*;

pub unsafe fn gen_queries(gl: &mut Context, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.generate_queries(count, None)) }
}

pub unsafe fn create_queries(gl: &mut Context, target: GLenum, count: GLsizei, names: *mut GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_names(names, gl.generate_queries(count, Some(target))) }
}

pub unsafe fn delete_queries(gl: &mut Context, count: GLsizei, names: *const GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { elements(names, count) }?.iter().for_each(|&name| gl.delete_query(name));
    Ok(())
}

pub unsafe fn get_query_iv(gl: &mut Context, target: GLenum, name: GLenum, value: *mut GLint) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.query_target_value(target, name)) }
}

pub unsafe fn get_query_object_v<T: Number>(gl: &mut Context, object: GLuint, name: GLenum, value: *mut T) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { write_value(value, gl.query_object_value(object, name)) }
}
