//! Short correct sequences, which reach the states that single random calls seldom do.

use patina::gl::consts::*;

use super::arguments::{Arguments, data};
use super::calls::{call, exercise};
use super::contexts::Kind;
use super::geometry::{capture, instances, three_stages};
use super::shaders::{ASSEMBLY, assembly, pipeline, program};
use super::table::*;
use super::{Call, LARGE, SMALL, es};

/// The first nine are uncompressed colour.
#[rustfmt::skip]
const FORMATS: &[u32] = &[
    GL_RGBA8, GL_RGB5, GL_ALPHA, GL_LUMINANCE16_ALPHA16, GL_INTENSITY, GL_RG8, GL_RGBA16F, GL_RGB32F, GL_SRGB8_ALPHA8,
    GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, GL_COMPRESSED_RED_RGTC1, GL_DEPTH_COMPONENT, GL_DEPTH24_STENCIL8,
    GL_COLOR_INDEX8_EXT, GL_R8, GL_R16, GL_R32F, GL_R11F_G11F_B10F, GL_RGBA8_SNORM, GL_COMPRESSED_RGBA_BPTC_UNORM,
];
#[rustfmt::skip]
const CAPABILITIES: &[u32] = &[
    GL_BLEND, GL_DEPTH_TEST, GL_STENCIL_TEST, GL_ALPHA_TEST, GL_SCISSOR_TEST, GL_COLOR_LOGIC_OP, GL_FOG, GL_LIGHTING,
    GL_LIGHT0, GL_COLOR_MATERIAL, GL_CLIP_PLANE0, GL_DEPTH_CLAMP, GL_TEXTURE_GEN_S, GL_POINT_SMOOTH, GL_POINT_SPRITE,
    GL_LINE_SMOOTH, GL_LINE_STIPPLE, GL_POLYGON_SMOOTH, GL_POLYGON_STIPPLE, GL_POLYGON_OFFSET_FILL, GL_CONVOLUTION_2D,
    GL_COLOR_TABLE, GL_HISTOGRAM, GL_SAMPLE_ALPHA_TO_COVERAGE, GL_FRAMEBUFFER_SRGB, GL_TEXTURE_CUBE_MAP_SEAMLESS,
    GL_DEPTH_BOUNDS_TEST_EXT, GL_TEXTURE_COLOR_TABLE_SGI,
];

macro_rules! recipes {
    ($($name:path),*) => {
        // SAFETY: each recipe gives its pointers small sizes, or checks as `Arguments` does.
        &[$(Call { name: stringify!($name), has_pointers: false, invoke: |a| unsafe { $name(a) } }),*]
    };
}

/// One that is listed twice comes twice as often.
#[rustfmt::skip]
pub fn of(kind: Kind) -> &'static [Call] {
    match kind {
        Kind::Es1 => recipes![
            es::draw, es::draw, es::draw, es::texture, es::texture, es::draw_texture, es::egl_image, enable, enable,
            es::framebuffer, pixels, synchronise, recover
        ],
        Kind::Es3 => recipes![
            es::draw, es::draw, es::draw, es::texture, es::texture, es::program, es::program, es::egl_image, enable,
            instances, capture, framebuffer, pixels, synchronise, recover, recover
        ],
        _ => recipes![
            primitive, primitive, primitive, primitive, arrays, arrays, texture, texture, enable, enable, enable,
            framebuffer, program, pipeline, three_stages, instances, capture, assembly, ati_shader, list, surface,
            pixels, synchronise, recover, recover
        ],
    }
}

unsafe fn primitive(a: &mut Arguments) {
    let attributes =
        ["glColor4f", "glTexCoord4f", "glNormal3f", "glMaterialfv", "glEdgeFlag", "glVertexAttrib4f", "glFogCoordf"];
    // SAFETY: it has no pointer.
    unsafe { glBegin(a.random.u32(..10)) };
    for _ in 0..a.random.u8(..12) {
        for name in [a.pick(&attributes), a.pick(&["glVertex2f", "glVertex2f", "glVertex3f", "glVertex4f"])] {
            call(a, name);
        }
    }
    call(a, "glEnd");
}

unsafe fn arrays(a: &mut Arguments) {
    let target = a.pick(&[GL_ARRAY_BUFFER, GL_ELEMENT_ARRAY_BUFFER]);
    // SAFETY: the data is longer than this.
    unsafe {
        glBindBuffer(target, a.random.u32(..4));
        glBufferData(target, a.random.isize(0..2000), data(a), GL_STREAM_DRAW);
    }
    let part = a.pick(&["Buffer", "Pointer", "VertexAttribArray"]);
    exercise(a, part);
    for name in ["glInterleavedArrays", a.pick(&["glDrawArrays", "glDrawElements"])] {
        call(a, name);
    }
}

unsafe fn texture(a: &mut Arguments) {
    let targets =
        [GL_TEXTURE_1D, GL_TEXTURE_2D, GL_TEXTURE_2D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP, GL_TEXTURE_RECTANGLE];
    let index = a.random.usize(..targets.len());
    let target = targets[index];
    let internal = a.pick(FORMATS) as i32;
    let border = i32::from(a.random.u8(..8) == 0);
    let [width, height, depth] = [(); 3].map(|()| a.pick(&[1, 2, 3, 4, 8, 13, 16]) + 2 * border);
    let (format, kind) = match internal as u32 {
        GL_DEPTH_COMPONENT | GL_DEPTH24_STENCIL8 => (GL_DEPTH_COMPONENT, GL_FLOAT),
        GL_COLOR_INDEX8_EXT => (GL_COLOR_INDEX, GL_UNSIGNED_BYTE),
        _ => (GL_RGBA, a.pick(&[GL_UNSIGNED_BYTE, GL_FLOAT])),
    };
    // SAFETY: the sizes are small.
    unsafe {
        glActiveTexture(GL_TEXTURE0 + a.pick(&[0, 0, 1]));
        glBindTexture(target, index as u32);
        glTexParameteri(target, GL_GENERATE_MIPMAP, 1);
        for axis in [GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R] {
            let wrap = a.pick(&[GL_REPEAT, GL_CLAMP, GL_CLAMP_TO_EDGE, GL_CLAMP_TO_BORDER, GL_MIRRORED_REPEAT]);
            glTexParameteri(target, axis, wrap as i32);
        }
        glTexParameteri(
            target,
            GL_TEXTURE_MIN_FILTER,
            a.pick(&[GL_NEAREST, GL_LINEAR, GL_LINEAR_MIPMAP_LINEAR]) as i32,
        );
        match target {
            GL_TEXTURE_1D => glTexImage1D(target, 0, internal, width, border, format, kind, data(a)),
            GL_TEXTURE_3D => glTexImage3D(target, 0, internal, width, height, depth, border, format, kind, data(a)),
            GL_TEXTURE_CUBE_MAP => (GL_TEXTURE_CUBE_MAP_POSITIVE_X..=GL_TEXTURE_CUBE_MAP_NEGATIVE_Z)
                .for_each(|face| glTexImage2D(face, 0, internal, width, width, border, format, kind, data(a))),
            _ => glTexImage2D(target, 0, internal, width, height, border, format, kind, data(a)),
        }
        glEnable(target);
    }
    let part = a.pick(&["SubImage", "SubImage2D", "GetTex", "Compressed", "TexEnv", "TexParameter", "TexGen"]);
    exercise(a, part);
}

unsafe fn enable(a: &mut Arguments) {
    // SAFETY: it has no pointer.
    unsafe { glEnable(a.pick(CAPABILITIES)) };
    let name = a.pick(&[
        "glBlendFunc",
        "glStencilOp",
        "glPolygonMode",
        "glLineWidth",
        "glPointSize",
        "glViewport",
        "glTexEnvi",
    ]);
    exercise(a, name);
}

unsafe fn framebuffer(a: &mut Arguments) {
    let samples = a.pick(&[0, 0, 4]);
    // SAFETY: they have no pointers.
    unsafe {
        glBindFramebuffer(a.pick(&[GL_FRAMEBUFFER, GL_FRAMEBUFFER, GL_READ_FRAMEBUFFER]), a.random.u32(1..3));
        let color = (GL_COLOR_ATTACHMENT0, a.pick(&FORMATS[..9]));
        for (attachment, format) in [color, (GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8)] {
            let name = a.random.u32(1..3) + if format == GL_DEPTH24_STENCIL8 { 2 } else { 0 };
            glBindRenderbuffer(GL_RENDERBUFFER, name);
            let [width, height] = [(); 2].map(|()| a.random.i32(1..80));
            glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, width, height);
            glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, name);
        }
        if samples == 0 && a.random.bool() {
            glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0);
        }
    }
    exercise(a, "Framebuffer");
}

/// One or two passes. Some instructions break the extension's rules, and are refused.
unsafe fn ati_shader(a: &mut Arguments) {
    let register = |a: &mut Arguments| GL_REG_0_ATI + a.random.u32(..6);
    let sources = [GL_REG_0_ATI, GL_REG_1_ATI, GL_CON_0_ATI, GL_ONE, GL_PRIMARY_COLOR];
    // SAFETY: they have no pointers.
    unsafe {
        glBindFragmentShaderATI(a.random.u32(..3));
        glBeginFragmentShaderATI();
        for _pass in 0..a.random.u8(1..3) {
            for _ in 0..a.random.u8(..4) {
                let route = if a.random.bool() { glSampleMapATI } else { glPassTexCoordATI };
                let from = a.pick(&[GL_TEXTURE0, GL_TEXTURE1, GL_REG_0_ATI]);
                route(register(a), from, GL_SWIZZLE_STR_ATI + a.random.u32(..4));
            }
            for _ in 0..a.random.u8(1..5) {
                let operation = a.pick(&[GL_ADD_ATI, GL_MUL_ATI, GL_DOT3_ATI, GL_DOT4_ATI]);
                let [left, right] = [(); 2].map(|()| a.pick(&sources));
                let modifiers = a.random.u32(..16);
                glColorFragmentOp2ATI(operation, register(a), 0, 0, left, 0, modifiers, right, 0, 0);
                glAlphaFragmentOp2ATI(operation, register(a), 0, left, 0, modifiers, right, 0, 0);
            }
            exercise(a, "FragmentOp");
        }
        glEndFragmentShaderATI();
        glEnable(GL_FRAGMENT_SHADER_ATI);
    }
}

unsafe fn list(a: &mut Arguments) {
    let name = a.random.u32(1..5);
    // SAFETY: as for any recipe.
    unsafe {
        glNewList(name, a.pick(&[GL_COMPILE, GL_COMPILE_AND_EXECUTE]));
        for _ in 0..a.random.u8(..6) {
            let any = CALLS[a.random.usize(..CALLS.len())].name;
            match a.random.u8(..4) {
                0 => arrays(a),
                1 => call(a, any),
                _ => primitive(a),
            }
        }
        glEndList();
        glCallList(name);
    }
}

unsafe fn surface(a: &mut Arguments) {
    let target = a.pick(&[GL_MAP2_VERTEX_3, GL_MAP2_VERTEX_4, GL_MAP2_COLOR_4]);
    // SAFETY: the data is longer than 16 points.
    unsafe {
        glMap2f(target, 0.0, 1.0, 4, a.random.i32(1..5), 0.0, 1.0, 16, a.random.i32(1..5), data(a).cast());
        glEnable(target);
    }
    call(a, "glEvalMesh2");
}

unsafe fn pixels(a: &mut Arguments) {
    let name = a.pick(&[
        "glDrawPixels",
        "glReadPixels",
        "glCopyPixels",
        "glBitmap",
        "glBlitFramebuffer",
        "glCopyTexSubImage2D",
        "glClear",
    ]);
    call(a, "glWindowPos2i");
    exercise(a, name);
}

/// Lets the other context meet this one's queued drawing.
unsafe fn synchronise(a: &mut Arguments) {
    // SAFETY: they have no pointers.
    unsafe {
        match a.random.u8(..3) {
            0 => glFlush(),
            1 => _ = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0),
            _ => exercise(a, "Sync"),
        }
    }
}

/// Leaves one of the states in which nothing is drawn.
unsafe fn recover(a: &mut Arguments) {
    // SAFETY: they have no pointers.
    unsafe {
        glEndList();
        glRenderMode(GL_RENDER);
        glEndConditionalRender();
        glEndTransformFeedback();
        glDisable(GL_RASTERIZER_DISCARD);
        glBindBuffer(a.pick(&[GL_PIXEL_PACK_BUFFER, GL_PIXEL_UNPACK_BUFFER]), 0);
        match a.random.u8(..7) {
            0 => {
                glBindFramebuffer(GL_FRAMEBUFFER, 0);
                glBindFramebufferOES(GL_FRAMEBUFFER, 0);
            }
            1 => glUseProgram(0),
            2 => glDisable(a.pick(&ASSEMBLY).0),
            3 => glBindProgramPipeline(0),
            4 if !a.context().is_core() => glBindVertexArray(0),
            5 => glDisable(GL_FRAGMENT_SHADER_ATI),
            _ => {
                let [width, height] = a.pick(&[SMALL, LARGE]);
                glViewport(0, 0, width, height);
            }
        }
        glLoadIdentity();
    }
}
