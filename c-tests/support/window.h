/* For tests that hold for an X window whether it is drawn in through GLX or EGL. Include x11.h first. */
#ifndef SUPPORT_WINDOW_H
#define SUPPORT_WINDOW_H

#include "egl.h"

typedef enum { WITH_GLX, WITH_EGL, INTERFACES } Interface;

typedef struct {
    Display *display;
    XVisualInfo *visual;
    Window window;
    EGLDisplay egl; /* null with GLX */
    EGLSurface surface;
    void *context;
} AnyWindow;

#define CHECK_WINDOW(w, x, y, r, g, b) CHECK_SHOWN((w).display, (w).window, (w).visual, x, y, r, g, b)

static inline void make_current(AnyWindow w) {
    if (w.egl) REQUIRE(eglMakeCurrent(w.egl, w.surface, w.surface, w.context));
    else REQUIRE(glXMakeCurrent(w.display, w.window, w.context));
}

static inline void release_current(AnyWindow w) {
    if (w.egl) CHECK(eglMakeCurrent(w.egl, NULL, NULL, NULL));
    else CHECK(glXMakeCurrent(w.display, None, NULL));
}

/* Makes a new context current in a new window, which has back and depth buffers. */
static inline AnyWindow open_any_window(Interface interface, Display *display, int width, int height) {
    AnyWindow w = {.display = display};
    REQUIRE(w.visual = glXChooseVisual(display, 0, DOUBLE_BUFFERED));
    w.window = open_window(display, w.visual, width, height);
    if (interface == WITH_GLX) {
        w.context = glXCreateContext(display, w.visual, NULL, True);
    } else {
        EGLint wishes[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_DEPTH_SIZE, 1, EGL_NONE}, count;
        EGLConfig config;
        w.egl = eglGetDisplay(display);
        REQUIRE(eglInitialize(w.egl, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
        REQUIRE(eglChooseConfig(w.egl, wishes, &config, 1, &count) && count == 1);
        w.surface = eglCreateWindowSurface(w.egl, config, w.window, NULL);
        w.context = eglCreateContext(w.egl, config, NULL, NULL);
    }
    make_current(w);
    return w;
}

/* The display stays open. */
static inline void close_any_window(AnyWindow w) {
    release_current(w);
    if (w.egl) CHECK(eglDestroySurface(w.egl, w.surface) && eglDestroyContext(w.egl, w.context));
    else glXDestroyContext(w.display, w.context);
    XDestroyWindow(w.display, w.window);
    XFree(w.visual);
}

static inline void swap(AnyWindow w) {
    if (w.egl) eglSwapBuffers(w.egl, w.surface);
    else glXSwapBuffers(w.display, w.window);
}

/* Swaps enough frames of one colour that the last is still being drawn in the background on return. */
static inline void animate(AnyWindow w, int red, int green, int blue) {
    for (int frame = 0; frame < 16; frame++) {
        paint_heavily(red, green, blue);
        swap(w);
    }
}

#endif
