//! glCallLists.

use super::memory::bytes;
use crate::gl::list::{decode_offsets, offset_bytes};
use crate::gl::prelude::*;

pub unsafe fn call_lists(gl: &mut Context, count: GLsizei, kind: GLenum, offsets: *const c_void) -> GlResult {
    let offsets = offset_bytes(kind).and_then(|size| {
        require!(count >= 0, invalid_value, "the count {count} is negative");
        let length = if offsets.is_null() { 0 } else { size.saturating_mul(count as usize) };
        // SAFETY: the handlers' contract.
        decode_offsets(kind, unsafe { bytes(offsets, length) }?)
    });
    gl.listable(move |gl| gl.call_list_offsets(offsets.as_ref().map_err(GlError::clone)?))
}
