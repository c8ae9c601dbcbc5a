//! EGLImages of textures and renderbuffers (EGL 1.5 §3.9). GL_OES_EGL_image takes them.

use super::consts::*;
use super::{Boolean, call_on, command, give_out, require, wide, widened};
use crate::gl::texture::Target;
use crate::winsys::arguments::{Handle, In, aliases};
use crate::winsys::egl_images::{EglImage, IMAGES};

#[unsafe(no_mangle)]
extern "C-unwind" fn eglCreateImage(
    display: Handle,
    context: Handle,
    kind: i32,
    name: usize,
    list: In<isize>,
) -> Handle {
    create(display, context, kind, name, wide(list))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglCreateImageKHR(
    display: Handle,
    context: Handle,
    kind: i32,
    name: usize,
    list: In<i32>,
) -> Handle {
    create(display, context, kind, name, widened(list))
}

#[inline(always)]
fn create(
    display: Handle,
    context: Handle,
    kind: i32,
    name: usize,
    list: impl Iterator<Item = (i32, isize)>,
) -> Handle {
    call_on(display, |session| {
        let context = session.contexts.get(context).ok_or(EGL_BAD_CONTEXT)?;
        let shared = context.shared();
        let name = u32::try_from(name).map_err(|_| EGL_BAD_PARAMETER)?;
        let mut level = 0;
        let mut slice = 0;
        for (attribute, value) in list {
            match attribute {
                EGL_GL_TEXTURE_LEVEL => level = value as usize,
                EGL_GL_TEXTURE_ZOFFSET if kind == EGL_GL_TEXTURE_3D => slice = value as usize,
                EGL_GL_TEXTURE_ZOFFSET | EGL_IMAGE_PRESERVED => {}
                _ => return Err(EGL_BAD_PARAMETER),
            }
        }
        let of_texture = |target, face| match shared.texture_image(name, target, [level, face, slice]) {
            None if level != 0 && shared.texture_image(name, target, [0, face, 0]).is_some() => Err(EGL_BAD_MATCH),
            image => image.ok_or(EGL_BAD_PARAMETER),
        };
        let pixels = match kind {
            EGL_GL_TEXTURE_2D => of_texture(Target::TwoD, 0)?,
            EGL_GL_TEXTURE_3D => of_texture(Target::ThreeD, 0)?,
            EGL_GL_TEXTURE_CUBE_MAP_POSITIVE_X..=EGL_GL_TEXTURE_CUBE_MAP_NEGATIVE_Z => {
                of_texture(Target::Cube, (kind - EGL_GL_TEXTURE_CUBE_MAP_POSITIVE_X) as usize)?
            }
            EGL_GL_RENDERBUFFER => shared.renderbuffer_image(name).ok_or(EGL_BAD_PARAMETER)?,
            _ => return Err(EGL_BAD_PARAMETER),
        };
        require(IMAGES.find(|other| other.pixels.is_same_as(&pixels)).is_none(), EGL_BAD_ACCESS)?;
        give_out(&IMAGES, EglImage { display, pixels })
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn eglDestroyImage(display: Handle, image: Handle) -> Boolean {
    command(display, |_| {
        require(IMAGES.get(image).is_some_and(|image| image.display == display), EGL_BAD_PARAMETER)?;
        IMAGES.remove(image);
        Ok(())
    })
}

aliases! {
    eglDestroyImageKHR => eglDestroyImage(display: Handle, image: Handle) -> Boolean;
}
