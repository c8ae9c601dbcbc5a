//! glXUseXFont (GLX 1.4 §3.3.11).

use std::ffi::c_int;

use patina_image::ClientFormat;

use super::contexts::request_on_current;
use super::{Error, Request};
use crate::gl::pixel::Upload;
use crate::gl::{self, GlResult, consts::GL_COMPILE};
use crate::winsys::context::with_gl;
use crate::winsys::x11::{Font, Glyph, Xid};

/// A character that the font lacks gets an empty list.
fn define_list(gl: &mut gl::Context, name: u32, glyph: Option<Glyph>) -> GlResult {
    gl.new_list(name, GL_COMPILE)?;
    let recorded = glyph.map_or(Ok(()), |Glyph { size, origin, advance, bits }| {
        let bits = Upload::tight(ClientFormat::BITMAP, size.map(usize::from), &bits);
        gl.list_bitmap(size.map(i32::from), origin.map(|at| at as f32), [advance.into(), 0.0], &bits)
    });
    gl.end_list().and(recorded)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn glXUseXFont(id: Xid, first: c_int, count: c_int, first_list: c_int) {
    const MOST_CHARACTERS: c_int = 1 << 16;
    static COMMAND: gl::Command =
        gl::Command { name: "glXUseXFont", role: gl::Role::Other, ..gl::Command::WINDOW_SYSTEM };
    request_on_current(Request::UseXFont, |current| {
        let font = Font::query(&current.server.connection, id).ok_or(Error::Font(id))?;
        if with_gl(|gl| gl.is_compiling()) == Some(true) {
            return Err(Error::ContextState);
        }
        for index in 0..count.min(MOST_CHARACTERS) {
            let glyph = u16::try_from(first.saturating_add(index)).ok().and_then(|code| font.glyph(code));
            with_gl(|gl| gl.run(&COMMAND, |gl| define_list(gl, first_list.wrapping_add(index) as u32, glyph)));
        }
        Ok(())
    });
}
