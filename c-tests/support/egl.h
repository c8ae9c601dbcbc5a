/* For tests of EGL. Include test.h or x11.h first. */
#ifndef SUPPORT_EGL_H
#define SUPPORT_EGL_H

#define EGL_EGLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>

/* Makes a call that must fail, and checks the EGL error that it leaves. */
#define CHECK_EGL_FAILS(call, expected) \
    (CHECK(!(call)), check_equal(__FILE__, __LINE__, "the error of " #call, eglGetError(), expected))

/* Initialises the display, and chooses an RGBA configuration for a kind of surface. */
static inline EGLConfig start_egl(EGLDisplay display, EGLint surface_bit) {
    const EGLint wishes[] = {EGL_SURFACE_TYPE, surface_bit, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_ALPHA_SIZE, 8, EGL_NONE};
    EGLConfig config;
    EGLint count;
    REQUIRE(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    REQUIRE(eglChooseConfig(display, wishes, &config, 1, &count) && count == 1);
    return config;
}

static inline EGLSurface new_egl_pbuffer(EGLDisplay display, EGLConfig config, int width, int height) {
    return eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, width, EGL_HEIGHT, height, EGL_NONE});
}

static inline EGLint surface_value(EGLDisplay display, EGLSurface surface, EGLint name) {
    EGLint value = -12345;
    CHECK(eglQuerySurface(display, surface, name, &value));
    return value;
}

#endif
