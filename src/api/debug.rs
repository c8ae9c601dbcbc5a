//! GL_KHR_debug and GL_ARB_debug_output.

use super::memory::{elements, string, write, write_all, write_string};
use crate::gl::debug::{Labelled, MessageClass};
use crate::gl::prelude::*;

pub unsafe fn debug_message_callback(gl: &mut Context, callback: GLDEBUGPROC, user_data: *const c_void) -> GlResult {
    gl.debug.callback = callback;
    gl.debug.user_data = user_data.expose_provenance();
    Ok(())
}

pub unsafe fn debug_message_control(
    gl: &mut Context,
    source: GLenum,
    kind: GLenum,
    severity: GLenum,
    count: GLsizei,
    ids: *const GLuint,
    enabled: bool,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.control_messages(MessageClass { source, kind, severity }, &unsafe { elements(ids, count) }?, enabled)
}

pub unsafe fn debug_message_insert(
    gl: &mut Context,
    source: GLenum,
    kind: GLenum,
    id: GLuint,
    severity: GLenum,
    length: GLsizei,
    text: *const GLchar,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.insert_message(source, kind, id, severity, unsafe { string(text, length) }?)
}

pub unsafe fn push_debug_group(
    gl: &mut Context,
    source: GLenum,
    id: GLuint,
    length: GLsizei,
    text: *const GLchar,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.push_group(source, id, unsafe { string(text, length) }?)
}

pub unsafe fn get_debug_message_log(
    gl: &mut Context,
    count: GLuint,
    capacity: GLsizei,
    sources: *mut GLenum,
    kinds: *mut GLenum,
    ids: *mut GLuint,
    severities: *mut GLenum,
    lengths: *mut GLsizei,
    texts: *mut GLchar,
) -> GlResult<GLuint> {
    require!(capacity >= 0 || texts.is_null(), invalid_value, "the buffer size {capacity} is negative");
    let mut room = if texts.is_null() { usize::MAX } else { capacity as usize };
    let mut taken = Vec::new();
    while taken.len() < count as usize
        && let Some(message) = gl.debug.log.pop_front_if(|message| message.text.len() < room)
    {
        room -= message.text.len() + 1;
        taken.push(message);
    }
    // SAFETY: the handlers' contract.
    unsafe {
        write_all(sources, taken.iter().map(|message| message.source));
        write_all(kinds, taken.iter().map(|message| message.kind));
        write_all(ids, taken.iter().map(|message| message.id));
        write_all(severities, taken.iter().map(|message| message.severity));
        write_all(lengths, taken.iter().map(|message| message.text.len() as GLsizei + 1));
        write_all(texts.cast(), taken.iter().flat_map(|message| message.text.iter().copied().chain([0u8])));
    }
    Ok(taken.len() as GLuint)
}

unsafe fn store_label(gl: &mut Context, object: Labelled, length: GLsizei, text: *const GLchar) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.set_label(object, if text.is_null() { &[] } else { unsafe { string(text, length) }? })
}

/// With no buffer, the length is that of the whole label.
unsafe fn return_label(label: &[u8], capacity: GLsizei, length: *mut GLsizei, text: *mut GLchar) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe {
        write_string(label, capacity, length, text)?;
        if text.is_null() || capacity == 0 {
            write(length, label.len() as GLsizei);
        }
    }
    Ok(())
}

pub unsafe fn object_label(
    gl: &mut Context,
    kind: GLenum,
    name: GLuint,
    length: GLsizei,
    text: *const GLchar,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { store_label(gl, Labelled::Named(kind, name), length, text) }
}

pub unsafe fn object_ptr_label(
    gl: &mut Context,
    sync: *const c_void,
    length: GLsizei,
    text: *const GLchar,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { store_label(gl, Labelled::Fence(sync.addr()), length, text) }
}

pub unsafe fn get_object_label(
    gl: &mut Context,
    kind: GLenum,
    name: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    text: *mut GLchar,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { return_label(&gl.label(Labelled::Named(kind, name))?, capacity, length, text) }
}

pub unsafe fn get_object_ptr_label(
    gl: &mut Context,
    sync: *const c_void,
    capacity: GLsizei,
    length: *mut GLsizei,
    text: *mut GLchar,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { return_label(&gl.label(Labelled::Fence(sync.addr()))?, capacity, length, text) }
}
