//! The commands that draw from arrays (3.3 §2.8.3). Their contract covers the indices, and the elements of enabled
//! arrays that they use.

use super::memory::{bytes, elements};
use crate::gl::prelude::*;
use crate::gl::vertex::ClientMemory;
use crate::gl::vertex::array_draw::{IndexLists, Instancing};

/// Lends any of the program's memory. The caller vouches for what its command reads, and gives this to nothing else.
#[inline(always)]
unsafe fn client_memory<'a>() -> ClientMemory<'a> {
    // SAFETY: `gl` asks only for the indices and the elements that the command uses.
    &|address, length| unsafe { bytes(std::ptr::with_exposed_provenance(address), length) }
}

pub unsafe fn array_element(gl: &mut Context, index: GLint) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.emit_element(index, unsafe { client_memory() })
}

pub unsafe fn draw_arrays(gl: &mut Context, mode: GLenum, first: GLint, count: GLsizei) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.draw_ranges(mode, &[first], &[count], None, unsafe { client_memory() })
}

pub unsafe fn draw_arrays_instanced(
    gl: &mut Context,
    mode: GLenum,
    first: GLint,
    count: GLsizei,
    instances: GLsizei,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.draw_ranges(mode, &[first], &[count], Some(Instancing { count: instances, base: 0 }), unsafe { client_memory() })
}

pub unsafe fn draw_arrays_instanced_base_instance(
    gl: &mut Context,
    mode: GLenum,
    first: GLint,
    count: GLsizei,
    instances: GLsizei,
    base: GLuint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.draw_ranges(mode, &[first], &[count], Some(Instancing { count: instances, base }), unsafe { client_memory() })
}

pub unsafe fn multi_draw_arrays(
    gl: &mut Context,
    mode: GLenum,
    firsts: *const GLint,
    counts: *const GLsizei,
    draws: GLsizei,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let memory = unsafe { client_memory() };
    // SAFETY: the handlers' contract.
    match unsafe { (elements(firsts, draws), elements(counts, draws)) } {
        (Ok(firsts), Ok(counts)) => gl.draw_ranges(mode, &firsts, &counts, None, memory),
        (Err(error), _) | (_, Err(error)) => gl.listable_error(error),
    }
}

pub unsafe fn draw_transform_feedback(gl: &mut Context, mode: GLenum, object: GLuint) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.draw_captured(mode, object, unsafe { client_memory() })
}

#[inline]
unsafe fn draw_one_list(
    gl: &mut Context,
    mode: GLenum,
    count: GLsizei,
    kind: GLenum,
    indices: *const c_void,
    base_vertex: GLint,
    instancing: Option<Instancing>,
) -> GlResult {
    let lists =
        IndexLists { kind, counts: &[count], pointers: &[indices.expose_provenance()], base_vertices: &[base_vertex] };
    // SAFETY: the handlers' contract.
    gl.draw_indexed(mode, lists, instancing, unsafe { client_memory() })
}

pub unsafe fn draw_elements(
    gl: &mut Context,
    mode: GLenum,
    count: GLsizei,
    kind: GLenum,
    indices: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { draw_one_list(gl, mode, count, kind, indices, 0, None) }
}

pub unsafe fn draw_elements_base_vertex(
    gl: &mut Context,
    mode: GLenum,
    count: GLsizei,
    kind: GLenum,
    indices: *const c_void,
    base_vertex: GLint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { draw_one_list(gl, mode, count, kind, indices, base_vertex, None) }
}

pub unsafe fn draw_elements_instanced(
    gl: &mut Context,
    mode: GLenum,
    count: GLsizei,
    kind: GLenum,
    indices: *const c_void,
    instances: GLsizei,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { draw_one_list(gl, mode, count, kind, indices, 0, Some(Instancing { count: instances, base: 0 })) }
}

pub unsafe fn draw_elements_instanced_base_vertex(
    gl: &mut Context,
    mode: GLenum,
    count: GLsizei,
    kind: GLenum,
    indices: *const c_void,
    instances: GLsizei,
    base_vertex: GLint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe {
        draw_one_list(gl, mode, count, kind, indices, base_vertex, Some(Instancing { count: instances, base: 0 }))
    }
}

pub unsafe fn draw_elements_instanced_base_instance(
    gl: &mut Context,
    mode: GLenum,
    count: GLsizei,
    kind: GLenum,
    indices: *const c_void,
    instances: GLsizei,
    base: GLuint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { draw_one_list(gl, mode, count, kind, indices, 0, Some(Instancing { count: instances, base })) }
}

pub unsafe fn draw_elements_instanced_base_vertex_base_instance(
    gl: &mut Context,
    mode: GLenum,
    count: GLsizei,
    kind: GLenum,
    indices: *const c_void,
    instances: GLsizei,
    base_vertex: GLint,
    base: GLuint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { draw_one_list(gl, mode, count, kind, indices, base_vertex, Some(Instancing { count: instances, base })) }
}

pub unsafe fn draw_range_elements(
    gl: &mut Context,
    mode: GLenum,
    start: GLuint,
    end: GLuint,
    count: GLsizei,
    kind: GLenum,
    indices: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { draw_range_elements_base_vertex(gl, mode, start, end, count, kind, indices, 0) }
}

/// Programs get the range wrong, so it is only checked.
pub unsafe fn draw_range_elements_base_vertex(
    gl: &mut Context,
    mode: GLenum,
    start: GLuint,
    end: GLuint,
    count: GLsizei,
    kind: GLenum,
    indices: *const c_void,
    base_vertex: GLint,
) -> GlResult {
    if end < start {
        return gl.listable_error(invalid_value!("the range ends at {end}, before its start at {start}"));
    }
    // SAFETY: the handlers' contract.
    unsafe { draw_one_list(gl, mode, count, kind, indices, base_vertex, None) }
}

unsafe fn draw_several_lists(
    gl: &mut Context,
    mode: GLenum,
    counts: *const GLsizei,
    kind: GLenum,
    indices: *const *const c_void,
    draws: GLsizei,
    base_vertices: &[GLint],
) -> GlResult {
    // SAFETY: the handlers' contract.
    let memory = unsafe { client_memory() };
    // SAFETY: the handlers' contract.
    match unsafe { (elements(counts, draws), elements(indices.cast::<usize>(), draws)) } {
        (Ok(counts), Ok(pointers)) => gl.draw_indexed(
            mode,
            IndexLists { kind, counts: &counts, pointers: &pointers, base_vertices },
            None,
            memory,
        ),
        (Err(error), _) | (_, Err(error)) => gl.listable_error(error),
    }
}

pub unsafe fn multi_draw_elements(
    gl: &mut Context,
    mode: GLenum,
    counts: *const GLsizei,
    kind: GLenum,
    indices: *const *const c_void,
    draws: GLsizei,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe { draw_several_lists(gl, mode, counts, kind, indices, draws, &[]) }
}

pub unsafe fn multi_draw_elements_base_vertex(
    gl: &mut Context,
    mode: GLenum,
    counts: *const GLsizei,
    kind: GLenum,
    indices: *const *const c_void,
    draws: GLsizei,
    base_vertices: *const GLint,
) -> GlResult {
    // SAFETY: the handlers' contract.
    unsafe {
        match elements(base_vertices, draws) {
            Ok(base_vertices) => draw_several_lists(gl, mode, counts, kind, indices, draws, &base_vertices),
            Err(error) => gl.listable_error(error),
        }
    }
}
