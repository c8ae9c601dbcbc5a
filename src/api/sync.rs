//! Sync objects. A `GLsync` holds a number and is never followed.

use super::memory::{write, write_all};
use crate::gl::prelude::*;

pub fn fence_sync(gl: &mut Context, condition: GLenum, flags: GLbitfield) -> GlResult<GLsync> {
    gl.create_fence(condition, flags).map(std::ptr::without_provenance_mut)
}

pub fn is_sync(gl: &mut Context, sync: GLsync) -> GlResult<bool> {
    Ok(gl.fence_name(sync.addr()).is_ok())
}

pub fn delete_sync(gl: &mut Context, sync: GLsync) -> GlResult {
    gl.delete_fence(sync.addr())
}

pub fn client_wait_sync(gl: &mut Context, sync: GLsync, flags: GLbitfield, timeout: GLuint64) -> GlResult<GLenum> {
    gl.wait_in_client(sync.addr(), flags, timeout)
}

pub fn wait_sync(gl: &mut Context, sync: GLsync, flags: GLbitfield, timeout: GLuint64) -> GlResult {
    gl.wait_in_server(sync.addr(), flags, timeout)
}

pub unsafe fn get_sync_iv(
    gl: &mut Context,
    sync: GLsync,
    name: GLenum,
    capacity: GLsizei,
    length: *mut GLsizei,
    values: *mut GLint,
) -> GlResult {
    let value = gl.fence_value(sync.addr(), name)?;
    require!(capacity >= 0, invalid_value, "the buffer size {capacity} is negative");
    // SAFETY: the handlers' contract.
    unsafe {
        write_all(values, (capacity > 0).then_some(value as GLint));
        write(length, capacity.min(1));
    }
    Ok(())
}
