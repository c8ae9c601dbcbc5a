//! Lending a pbuffer to a texture (EGL 1.5 §3.6).

use std::sync::Arc;

use patina_image::OutOfMemory;

use super::consts::*;
use super::displays::Session;
use super::objects::EglSurface;
use super::surfaces::find;
use super::{Boolean, Result, command, require};
use crate::gl;
use crate::gl::consts::{GL_RGB8, GL_RGBA8};
use crate::gl::texture::Loan;
use crate::winsys::arguments::Handle;
use crate::winsys::context::with_gl;
use crate::winsys::drawable::Kind;

fn find_texture_source(session: &Session, handle: Handle, buffer: i32) -> Result<Arc<EglSurface>> {
    let surface = find(session, handle)?;
    require(surface.drawable.kind == Kind::Pbuffer, EGL_BAD_SURFACE)?;
    require(surface.options.texture_format.is_some(), EGL_BAD_MATCH)?;
    require(buffer == EGL_BACK_BUFFER, EGL_BAD_PARAMETER).map(|()| surface)
}

/// Changes the current context's textures, after the drawing that it has recorded.
fn change_textures<R>(work: impl FnOnce(&mut gl::Context) -> R) -> Option<R> {
    with_gl(|gl| {
        gl.submit();
        gl.dirty |= gl::Dirty::TEXTURES;
        work(gl)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglBindTexImage(display: Handle, surface: Handle, buffer: i32) -> Boolean {
    command(display, |session| {
        let surface = find_texture_source(session, surface, buffer)?;
        let mut loan = surface.loan.lock();
        require(!loan.as_ref().is_some_and(Loan::is_running), EGL_BAD_ACCESS)?;
        *loan = None;
        let picture = surface.drawable.picture().map_err(|OutOfMemory| EGL_BAD_ALLOC)?;
        let format = if surface.options.texture_format == Some(EGL_TEXTURE_RGB) { GL_RGB8 } else { GL_RGBA8 };
        let borrowed = change_textures(|gl| gl.borrow_color_buffer(picture, format, surface.options.has_mipmaps));
        *loan = borrowed.transpose().map_err(|_| EGL_BAD_MATCH)?;
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglReleaseTexImage(display: Handle, surface: Handle, buffer: i32) -> Boolean {
    command(display, |session| {
        let loan = find_texture_source(session, surface, buffer)?.loan.lock().take();
        change_textures(|gl| {
            gl.renderer.finish();
            drop(loan);
        });
        Ok(())
    })
}
