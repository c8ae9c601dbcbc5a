/* For tests of OpenGL ES. Its headers cannot be included beside the desktop's, so this has what only they declare.
 * Include test.h or x11.h first. */
#ifndef SUPPORT_ES_H
#define SUPPORT_ES_H

#include "egl.h"

enum {
    GL_HALF_FLOAT_OES = 0x8D61, GL_ETC1_RGB8_OES = 0x8D64, GL_TEXTURE_EXTERNAL_OES = 0x8D65, GL_SAMPLER_EXTERNAL_OES = 0x8D66,
    GL_POINT_SIZE_ARRAY_OES = 0x8B9C, GL_TEXTURE_CROP_RECT_OES = 0x8B9D, GL_TEXTURE_GEN_STR_OES = 0x8D60,
};

static EGLDisplay es_display;
static EGLConfig es_config;

/* Makes current a new context of OpenGL ES, on a pbuffer of 64 squared with 8 bits for each of RGBA. */
static inline EGLContext open_es(int major) {
    const EGLint wishes[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES_BIT | EGL_OPENGL_ES3_BIT,
                             EGL_ALPHA_SIZE, 8, EGL_DEPTH_SIZE, 1, EGL_NONE};
    EGLint count;
    es_display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    REQUIRE(eglInitialize(es_display, NULL, NULL) && eglChooseConfig(es_display, wishes, &es_config, 1, &count) && count);
    EGLContext context = eglCreateContext(es_display, es_config, NULL, (EGLint[]){EGL_CONTEXT_CLIENT_VERSION, major, EGL_NONE});
    EGLSurface surface = new_egl_pbuffer(es_display, es_config, 64, 64);
    REQUIRE(context && eglMakeCurrent(es_display, surface, surface, context));
    return context;
}

/* Runs a function in a fresh context. It must leave no GL error. */
#define RUN_ES(major, function) \
    (open_es(major), function(), check_equal(__FILE__, __LINE__, "the error left by " #function, glGetError(), GL_NO_ERROR))

/* Uses a program whose vertex shader passes on `corner`, attribute 0, and the position in the square as `place`. */
static inline GLuint use_es_fragment_shader(const char *source) {
    const char *sources[] = {
        strstr(source, "300 es") ? "#version 300 es\nin vec4 corner; out vec2 place;"
                                   "void main() { gl_Position = corner; place = corner.xy * .5 + .5; gl_PointSize = 8.; }"
                                 : "attribute vec4 corner; varying vec2 place;"
                                   "void main() { gl_Position = corner; place = corner.xy * .5 + .5; gl_PointSize = 8.; }",
        source};
    GLuint program = glCreateProgram();
    for (int stage = 0; stage < 2; stage++) {
        char log[400] = "";
        GLuint shader = glCreateShader(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, &sources[stage], NULL);
        glCompileShader(shader);
        glGetShaderInfoLog(shader, sizeof log, NULL, log);
        if (*log) FAIL("%s", log);
        glAttachShader(program, shader);
    }
    glBindAttribLocation(program, 0, "corner");
    glLinkProgram(program);
    CHECK_CALL(glUseProgram(program), GL_NO_ERROR);
    return program;
}

static const GLbyte es_square[] = {-1, -1, 1, -1, -1, 1, 1, 1};

static inline void draw_es_square(void) {
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 2, GL_BYTE, GL_FALSE, 0, es_square);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

/* Binds a new texture that needs no mipmaps. */
static inline GLuint bind_new_texture(GLenum target) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(target, texture);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    return texture;
}

/* Binds a new framebuffer with a renderbuffer of 4 squared, which stays bound. */
static inline GLuint bind_new_target(GLenum format) {
    GLuint framebuffer, buffer;
    glGenFramebuffers(1, &framebuffer), glGenRenderbuffers(1, &buffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer), glBindRenderbuffer(GL_RENDERBUFFER, buffer);
    glRenderbufferStorage(GL_RENDERBUFFER, format, 4, 4);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, buffer);
    return buffer;
}

#endif
