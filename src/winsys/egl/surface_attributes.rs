//! Asking for and setting the attributes of a surface (EGL 1.5 §3.5.6), with EGL_EXT_buffer_age.

use std::sync::atomic::Ordering::Relaxed;

use super::consts::*;
use super::present::find_current;
use super::surfaces::find;
use super::{Boolean, command, require};
use crate::winsys::arguments::{Handle, Out};
use crate::winsys::drawable::Kind;

const EGL_UNKNOWN: i32 = -1;

#[unsafe(no_mangle)]
extern "C-unwind" fn eglQuerySurface(display: Handle, handle: Handle, name: i32, result: Out<i32>) -> Boolean {
    command(display, |session| {
        let surface = find(session, handle)?;
        let length = |axis: usize| surface.drawable.refresh()[axis] as i32;
        require(!result.is_null(), EGL_BAD_PARAMETER)?;
        result.set(match name {
            EGL_WIDTH => length(0),
            EGL_HEIGHT => length(1),
            EGL_BUFFER_AGE_EXT => find_current(session, handle)?.drawable.buffer_age() as i32,
            EGL_CONFIG_ID => surface.config.id,
            EGL_RENDER_BUFFER => surface.render_buffer(),
            EGL_SWAP_BEHAVIOR => surface.swap_behavior.load(Relaxed),
            EGL_MULTISAMPLE_RESOLVE => EGL_MULTISAMPLE_RESOLVE_DEFAULT,
            EGL_HORIZONTAL_RESOLUTION | EGL_VERTICAL_RESOLUTION | EGL_PIXEL_ASPECT_RATIO => EGL_UNKNOWN,
            EGL_GL_COLORSPACE if surface.options.is_srgb => EGL_GL_COLORSPACE_SRGB,
            EGL_GL_COLORSPACE => EGL_GL_COLORSPACE_LINEAR,
            EGL_VG_COLORSPACE => EGL_VG_COLORSPACE_SRGB,
            EGL_VG_ALPHA_FORMAT => EGL_VG_ALPHA_FORMAT_NONPRE,
            EGL_LARGEST_PBUFFER | EGL_TEXTURE_FORMAT | EGL_TEXTURE_TARGET | EGL_MIPMAP_TEXTURE | EGL_MIPMAP_LEVEL
                if surface.drawable.kind != Kind::Pbuffer =>
            {
                return Ok(());
            }
            EGL_LARGEST_PBUFFER => surface.options.is_largest.into(),
            EGL_TEXTURE_FORMAT => surface.options.texture_format.unwrap_or(EGL_NO_TEXTURE),
            EGL_TEXTURE_TARGET => surface.options.texture_target.unwrap_or(EGL_NO_TEXTURE),
            EGL_MIPMAP_TEXTURE => surface.options.has_mipmaps.into(),
            EGL_MIPMAP_LEVEL => surface.mipmap_level.load(Relaxed),
            _ => return Err(EGL_BAD_ATTRIBUTE),
        });
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglSurfaceAttrib(display: Handle, surface: Handle, name: i32, value: i32) -> Boolean {
    command(display, |session| {
        let surface = find(session, surface)?;
        match (name, value) {
            (EGL_MIPMAP_LEVEL, _) => surface.mipmap_level.store(value, Relaxed),
            (EGL_SWAP_BEHAVIOR, EGL_BUFFER_PRESERVED | EGL_BUFFER_DESTROYED) => {
                surface.swap_behavior.store(value, Relaxed)
            }
            (EGL_MULTISAMPLE_RESOLVE, EGL_MULTISAMPLE_RESOLVE_DEFAULT) => {}
            (EGL_MULTISAMPLE_RESOLVE, EGL_MULTISAMPLE_RESOLVE_BOX) => return Err(EGL_BAD_MATCH),
            (EGL_SWAP_BEHAVIOR | EGL_MULTISAMPLE_RESOLVE, _) => return Err(EGL_BAD_PARAMETER),
            _ => return Err(EGL_BAD_ATTRIBUTE),
        }
        Ok(())
    })
}
