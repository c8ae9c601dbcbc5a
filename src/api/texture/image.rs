//! Texture images from and to the program's memory.

use crate::api::pixel::pointer::{Input, Output};
use crate::gl::prelude::*;
use crate::gl::texture::{Definition, MAX_SOURCE_SIZE, Region};

fn define(gl: &mut Context, definition: Definition, format: [GLenum; 2], pixels: Input) -> GlResult {
    let pixels = gl.upload(format, definition.lengths(), MAX_SOURCE_SIZE, &pixels);
    if definition.is_proxy() {
        return gl.define_image(&definition, &pixels);
    }
    gl.listable_upload(&pixels, move |gl, pixels| gl.define_image(&definition, pixels))
}

fn replace(gl: &mut Context, region: Region, format: [GLenum; 2], pixels: Input) -> GlResult {
    gl.check_constant_sub_image()?;
    let pixels = gl.upload(format, region.lengths(), MAX_SOURCE_SIZE, &pixels);
    gl.listable_upload(&pixels, move |gl, pixels| gl.replace_region(&region, pixels))
}

pub unsafe fn tex_image_1d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    internal: impl Number,
    width: GLsizei,
    border: GLint,
    format: GLenum,
    kind: GLenum,
    pixels: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    define(gl, Definition::new(target, level, internal.to_enum(), &[width], border), [format, kind], unsafe {
        Input::new(pixels)
    })
}

pub unsafe fn tex_image_2d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    internal: impl Number,
    width: GLsizei,
    height: GLsizei,
    border: GLint,
    format: GLenum,
    kind: GLenum,
    pixels: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    define(gl, Definition::new(target, level, internal.to_enum(), &[width, height], border), [format, kind], unsafe {
        Input::new(pixels)
    })
}

pub unsafe fn tex_image_3d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    internal: impl Number,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    border: GLint,
    format: GLenum,
    kind: GLenum,
    pixels: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    define(
        gl,
        Definition::new(target, level, internal.to_enum(), &[width, height, depth], border),
        [format, kind],
        unsafe { Input::new(pixels) },
    )
}

pub unsafe fn tex_sub_image_1d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    x: GLint,
    width: GLsizei,
    format: GLenum,
    kind: GLenum,
    pixels: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    replace(gl, Region::new(Which::Bound(target), level, &[x], &[width]), [format, kind], unsafe { Input::new(pixels) })
}

pub unsafe fn tex_sub_image_2d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    kind: GLenum,
    pixels: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    replace(gl, Region::new(Which::Bound(target), level, &[x, y], &[width, height]), [format, kind], unsafe {
        Input::new(pixels)
    })
}

pub unsafe fn tex_sub_image_3d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    format: GLenum,
    kind: GLenum,
    pixels: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    replace(gl, Region::new(Which::Bound(target), level, &[x, y, z], &[width, height, depth]), [format, kind], unsafe {
        Input::new(pixels)
    })
}

pub unsafe fn texture_sub_image_1d(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    width: GLsizei,
    format: GLenum,
    kind: GLenum,
    pixels: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    replace(gl, Region::new(Which::Named(texture), level, &[x], &[width]), [format, kind], unsafe {
        Input::new(pixels)
    })
}

pub unsafe fn texture_sub_image_2d(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    kind: GLenum,
    pixels: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    replace(gl, Region::new(Which::Named(texture), level, &[x, y], &[width, height]), [format, kind], unsafe {
        Input::new(pixels)
    })
}

pub unsafe fn texture_sub_image_3d(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    format: GLenum,
    kind: GLenum,
    pixels: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    replace(
        gl,
        Region::new(Which::Named(texture), level, &[x, y, z], &[width, height, depth]),
        [format, kind],
        unsafe { Input::new(pixels) },
    )
}

pub unsafe fn get_tex_image(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    format: GLenum,
    kind: GLenum,
    pixels: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.download_texture(Which::Bound(target), level, None, [format, kind], &mut unsafe { Output::new(pixels) })
}

pub unsafe fn get_texture_image(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    format: GLenum,
    kind: GLenum,
    capacity: GLsizei,
    pixels: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let mut memory = unsafe { Output::new(pixels) }.with_capacity(capacity);
    gl.download_texture(Which::Named(texture), level, None, [format, kind], &mut memory)
}

pub unsafe fn getn_tex_image_arb(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    format: GLenum,
    kind: GLenum,
    capacity: GLsizei,
    pixels: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let mut memory = unsafe { Output::new(pixels) }.with_capacity(capacity);
    gl.download_texture(Which::Bound(target), level, None, [format, kind], &mut memory)
}

pub unsafe fn get_texture_sub_image(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    format: GLenum,
    kind: GLenum,
    capacity: GLsizei,
    pixels: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let mut memory = unsafe { Output::new(pixels) }.with_capacity(capacity);
    gl.download_texture(
        Which::Named(texture),
        level,
        Some([[x, y, z], [width, height, depth]]),
        [format, kind],
        &mut memory,
    )
}

pub unsafe fn clear_tex_image(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    format: GLenum,
    kind: GLenum,
    value: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.clear_texels(texture, level, None, [format, kind], &unsafe { Input::new(value) })
}

pub unsafe fn clear_tex_sub_image(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    format: GLenum,
    kind: GLenum,
    value: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.clear_texels(texture, level, Some([[x, y, z], [width, height, depth]]), [format, kind], &unsafe {
        Input::new(value)
    })
}
