//! Compressed texture images from and to the program's memory.

use crate::api::pixel::pointer::{Input, Output};
use crate::gl::prelude::*;
use crate::gl::texture::{Definition, Region};

fn define(gl: &mut Context, definition: Definition, length: GLsizei, blocks: Input) -> GlResult {
    if gl.is_palette_image_format(definition.internal) {
        return gl.define_palette_images(&definition, length, &blocks);
    }
    let blocks = gl.upload_blocks(definition.internal, definition.lengths(), length, &blocks);
    if definition.is_proxy() {
        return gl.define_compressed_image(&definition, length, &blocks);
    }
    gl.listable_upload(&blocks, move |gl, blocks| gl.define_compressed_image(&definition, length, blocks))
}

fn replace(gl: &mut Context, region: Region, internal: GLenum, length: GLsizei, blocks: Input) -> GlResult {
    require!(!gl.is_palette_image_format(internal), invalid_operation, "a palette image can only be replaced whole");
    let blocks = gl.upload_blocks(internal, region.lengths(), length, &blocks);
    gl.listable_upload(&blocks, move |gl, blocks| gl.replace_blocks(&region, internal, length, blocks))
}

pub unsafe fn compressed_tex_image_1d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    internal: GLenum,
    width: GLsizei,
    border: GLint,
    length: GLsizei,
    blocks: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    define(gl, Definition::new(target, level, internal, &[width], border), length, unsafe { Input::new(blocks) })
}

pub unsafe fn compressed_tex_image_2d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    internal: GLenum,
    width: GLsizei,
    height: GLsizei,
    border: GLint,
    length: GLsizei,
    blocks: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    define(gl, Definition::new(target, level, internal, &[width, height], border), length, unsafe {
        Input::new(blocks)
    })
}

pub unsafe fn compressed_tex_image_3d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    internal: GLenum,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    border: GLint,
    length: GLsizei,
    blocks: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    define(gl, Definition::new(target, level, internal, &[width, height, depth], border), length, unsafe {
        Input::new(blocks)
    })
}

pub unsafe fn compressed_tex_sub_image_1d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    x: GLint,
    width: GLsizei,
    internal: GLenum,
    length: GLsizei,
    blocks: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    replace(gl, Region::new(Which::Bound(target), level, &[x], &[width]), internal, length, unsafe {
        Input::new(blocks)
    })
}

pub unsafe fn compressed_tex_sub_image_2d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    internal: GLenum,
    length: GLsizei,
    blocks: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    replace(gl, Region::new(Which::Bound(target), level, &[x, y], &[width, height]), internal, length, unsafe {
        Input::new(blocks)
    })
}

pub unsafe fn compressed_tex_sub_image_3d(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    internal: GLenum,
    length: GLsizei,
    blocks: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    replace(
        gl,
        Region::new(Which::Bound(target), level, &[x, y, z], &[width, height, depth]),
        internal,
        length,
        unsafe { Input::new(blocks) },
    )
}

pub unsafe fn compressed_texture_sub_image_1d(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    width: GLsizei,
    internal: GLenum,
    length: GLsizei,
    blocks: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    replace(gl, Region::new(Which::Named(texture), level, &[x], &[width]), internal, length, unsafe {
        Input::new(blocks)
    })
}

pub unsafe fn compressed_texture_sub_image_2d(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    internal: GLenum,
    length: GLsizei,
    blocks: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    replace(gl, Region::new(Which::Named(texture), level, &[x, y], &[width, height]), internal, length, unsafe {
        Input::new(blocks)
    })
}

pub unsafe fn compressed_texture_sub_image_3d(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    internal: GLenum,
    length: GLsizei,
    blocks: *const c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    replace(
        gl,
        Region::new(Which::Named(texture), level, &[x, y, z], &[width, height, depth]),
        internal,
        length,
        unsafe { Input::new(blocks) },
    )
}

pub unsafe fn get_compressed_tex_image(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    blocks: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.download_blocks(Which::Bound(target), level, None, &mut unsafe { Output::new(blocks) })
}

pub unsafe fn get_compressed_texture_image(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    capacity: GLsizei,
    blocks: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    gl.download_blocks(Which::Named(texture), level, None, &mut unsafe { Output::new(blocks) }.with_capacity(capacity))
}

pub unsafe fn getn_compressed_tex_image_arb(
    gl: &mut Context,
    target: GLenum,
    level: GLint,
    capacity: GLsizei,
    blocks: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let mut memory = unsafe { Output::new(blocks) }.with_capacity(capacity);
    gl.download_blocks(Which::Bound(target), level, None, &mut memory)
}

pub unsafe fn get_compressed_texture_sub_image(
    gl: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    capacity: GLsizei,
    blocks: *mut c_void,
) -> GlResult {
    // SAFETY: the handlers' contract.
    let mut memory = unsafe { Output::new(blocks) }.with_capacity(capacity);
    gl.download_blocks(Which::Named(texture), level, Some([[x, y, z], [width, height, depth]]), &mut memory)
}
