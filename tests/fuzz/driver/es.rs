//! Recipes for OpenGL ES, which refuses most of the desktop's formats, shaders and ways to draw.

use patina::gl::consts::*;

use super::arguments::{Arguments, data};
use super::calls::{call, exercise};
use super::contexts::{EGL_GL_RENDERBUFFER, EGL_GL_TEXTURE_2D, with_egl_image};
use super::shaders::link_and_use;
use super::table::*;

/// The internal format, format and type. ES 1 has the first five.
const FORMATS: [[u32; 3]; 14] = [
    [GL_RGBA, GL_RGBA, GL_UNSIGNED_BYTE],
    [GL_RGB, GL_RGB, GL_UNSIGNED_SHORT_5_6_5],
    [GL_RGBA, GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4],
    [GL_LUMINANCE_ALPHA, GL_LUMINANCE_ALPHA, GL_UNSIGNED_BYTE],
    [GL_BGRA, GL_BGRA, GL_UNSIGNED_BYTE],
    [GL_RGBA, GL_RGBA, GL_HALF_FLOAT_OES],
    [GL_SRGB8_ALPHA8, GL_RGBA, GL_UNSIGNED_BYTE],
    [GL_R8_SNORM, GL_RED, GL_BYTE],
    [GL_RG16UI, GL_RG_INTEGER, GL_UNSIGNED_SHORT],
    [GL_RGBA32F, GL_RGBA, GL_FLOAT],
    [GL_RGB9_E5, GL_RGB, GL_FLOAT],
    [GL_R11F_G11F_B10F, GL_RGB, GL_UNSIGNED_INT_10F_11F_11F_REV],
    [GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT],
    [GL_DEPTH24_STENCIL8, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8],
];

/// With the bytes of a block of 4×4.
const BLOCK_FORMATS: [(u32, i32); 5] = [
    (GL_ETC1_RGB8_OES, 8),
    (GL_COMPRESSED_RGB8_ETC2, 8),
    (GL_COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2, 8),
    (GL_COMPRESSED_RGBA8_ETC2_EAC, 16),
    (GL_COMPRESSED_SIGNED_RG11_EAC, 16),
];

const SHADERS_100: [&str; 2] = [
    "attribute vec4 weight; uniform mat4 shift; uniform vec4 tint[3]; varying vec4 v;
    void main() { gl_Position = weight + shift * weight; gl_PointSize = weight.x * 9.0; v = weight + tint[int(weight.y)]; }",
    "#extension GL_OES_EGL_image_external : enable
    precision mediump float; uniform sampler2D image; uniform samplerExternalOES video; varying vec4 v;
    void main() { if (v.x > 1.0) discard; gl_FragColor = texture2DProj(image, v) + texture2D(video, gl_PointCoord); }",
];
const SHADERS_300: [&str; 2] = [
    "#version 300 es
    layout(location = 0) in vec4 position; layout(location = 1) in ivec2 step; uniform Block { vec4 shifts[4]; };
    out vec4 tint; flat out int id;
    void main() { gl_Position = position + shifts[gl_InstanceID]; tint = position; id = step.x + gl_VertexID; }",
    "#version 300 es
    precision highp float; uniform sampler2D image; in vec4 tint; flat in int id; layout(location = 0) out vec4 color[2];
    void main() { color[0] = textureOffset(image, tint.xy, ivec2(1)); color[1] = texelFetch(image, ivec2(id), id); }",
];

pub unsafe fn texture(a: &mut Arguments) {
    let is_es1 = a.context().profile.version.0 == 1;
    let [width, height] = [(); 2].map(|()| a.pick(&[1, 2, 3, 4, 8, 13, 16]));
    let target = GL_TEXTURE_2D;
    // SAFETY: the sizes are small.
    unsafe {
        glActiveTexture(GL_TEXTURE0 + a.pick(&[0, 0, 1]));
        glBindTexture(target, a.random.u32(..3));
        match a.random.u8(..4) {
            0 if is_es1 => {
                // A negative level says how many more follow. The first two sizes suit a single level of two formats.
                let format = a.random.u32(GL_PALETTE4_RGB8_OES..=GL_PALETTE8_RGB5_A1_OES);
                let bytes = a.pick(&[16 * 3 + 8, 256 * 4 + 16, 2000]);
                glCompressedTexImage2D(target, -a.random.i32(0..3), format, 4, 4, 0, bytes, data(a));
            }
            0 | 1 => {
                let (format, block_bytes) = a.pick(&BLOCK_FORMATS[..if is_es1 { 1 } else { BLOCK_FORMATS.len() }]);
                let bytes = (width + 3) / 4 * ((height + 3) / 4) * block_bytes;
                glCompressedTexImage2D(target, 0, format, width, height, 0, bytes, data(a));
            }
            _ => {
                let [internal, format, kind] = a.pick(&FORMATS[..if is_es1 { 5 } else { FORMATS.len() }]);
                glTexImage2D(target, 0, internal as i32, width, height, 0, format, kind, data(a));
                glGenerateMipmap(target);
            }
        }
        let filter = a.pick(&[GL_NEAREST, GL_LINEAR, GL_LINEAR_MIPMAP_LINEAR]);
        glTexParameteri(target, GL_TEXTURE_MIN_FILTER, filter as i32);
        glEnable(target);
    }
    let part = a.pick(&["SubImage", "CopyTex", "Compressed", "TexEnv", "TexParameter", "TexStorage", "TexGen"]);
    exercise(a, part);
}

pub unsafe fn program(a: &mut Arguments) {
    let [vertex, fragment] = a.pick(&[SHADERS_100, SHADERS_300]);
    let captured = [c"gl_Position".as_ptr()];
    // SAFETY: there are as many names as it says.
    unsafe {
        let program = glCreateProgram();
        glTransformFeedbackVaryings(program, a.random.i32(0..=1), captured.as_ptr(), GL_INTERLEAVED_ATTRIBS);
        link_and_use(program, &[(GL_VERTEX_SHADER, vertex), (GL_FRAGMENT_SHADER, fragment)]);
        glUniform1i(glGetUniformLocation(program, c"video".as_ptr()), 1);
        glBindBufferBase(GL_UNIFORM_BUFFER, 0, a.random.u32(..4));
    }
    exercise(a, "Uniform");
}

/// Draws from the program's memory.
pub unsafe fn draw(a: &mut Arguments) {
    let kind = a.pick(&[GL_FLOAT, GL_FLOAT, GL_FIXED, GL_BYTE, GL_SHORT]);
    // SAFETY: the data is longer than this, and `Arguments` keeps later draws within it.
    unsafe {
        glBindVertexArray(0);
        glBindBuffer(GL_ARRAY_BUFFER, 0);
        glVertexAttribPointer(0, a.random.i32(2..=4), kind, a.random.u8(..2), 0, data(a));
        glEnableVertexAttribArray(0);
        glVertexPointer(a.random.i32(2..=4), kind, 0, data(a));
        glTexCoordPointer(2, kind, 0, data(a));
        glPointSizePointerOES(a.pick(&[GL_FLOAT, GL_FIXED]), 0, data(a));
        glEnableClientState(GL_VERTEX_ARRAY);
        glEnableClientState(a.pick(&[GL_TEXTURE_COORD_ARRAY, GL_POINT_SIZE_ARRAY_OES]));
        glDrawArrays(a.random.u32(..=GL_TRIANGLE_FAN), 0, a.random.i32(0..40));
    }
    call(a, "glDrawElements");
}

pub unsafe fn draw_texture(a: &mut Arguments) {
    // SAFETY: an array has more than four values.
    unsafe { glTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_CROP_RECT_OES, a.array("crop")) };
    exercise(a, "DrawTex");
}

/// ES 1 has these commands only under the names of their extension.
pub unsafe fn framebuffer(a: &mut Arguments) {
    let name = a.random.u32(1..3);
    let format = a.pick(&[GL_RGBA4, GL_RGB565, GL_RGBA8]);
    // SAFETY: they have no pointers.
    unsafe {
        glBindFramebufferOES(GL_FRAMEBUFFER, a.random.u32(..3));
        glBindRenderbufferOES(GL_RENDERBUFFER, name);
        glRenderbufferStorageOES(GL_RENDERBUFFER, format, a.random.i32(1..80), a.random.i32(1..80));
        match a.random.bool() {
            true => glFramebufferRenderbufferOES(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, name),
            false => glFramebufferTexture2DOES(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, name, 0),
        }
    }
    exercise(a, "Framebuffer");
}

pub unsafe fn egl_image(a: &mut Arguments) {
    let kind = a.pick(&[EGL_GL_TEXTURE_2D, EGL_GL_RENDERBUFFER]);
    // SAFETY: an image is only looked up.
    with_egl_image(kind, a.random.u32(1..4), |image| unsafe {
        match a.pick(&[GL_TEXTURE_2D, GL_TEXTURE_EXTERNAL_OES, GL_RENDERBUFFER]) {
            GL_RENDERBUFFER => glEGLImageTargetRenderbufferStorageOES(GL_RENDERBUFFER, image),
            target => glEGLImageTargetTexture2DOES(target, image),
        }
    });
}
