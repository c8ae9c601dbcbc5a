/* EGL's windows and pixmaps, and one set of function pointers serving every kind of context. */
// Xvfb: -screen 0 640x480x24
// Xvfb: -screen 0 640x480x16 -extension GLX
#include "support/x11.h"

#include "support/egl.h"

static void windows_and_pixmaps(Display *x, EGLDisplay display) {
    EGLConfig config = start_egl(display, EGL_WINDOW_BIT | EGL_PIXMAP_BIT);
    EGLint id, count;
    REQUIRE(eglGetConfigAttrib(display, config, EGL_NATIVE_VISUAL_ID, &id));
    XVisualInfo *visual = XGetVisualInfo(x, VisualIDMask, &(XVisualInfo){.visualid = id}, &count);
    Window window = open_window(x, visual, 20, 10);
    Pixmap pixmap = XCreatePixmap(x, window, 20, 10, visual->depth);
    XSync(x, False);
    EGLContext context = eglCreateContext(display, config, NULL, NULL);
    EGLSurface surface = eglCreatePlatformWindowSurface(display, config, &window, NULL);
    CHECK_EGL_FAILS(eglCreateWindowSurface(display, config, window, NULL), EGL_BAD_ALLOC);
    CHECK_EGL_FAILS(eglCreateWindowSurface(display, config, pixmap, NULL), EGL_BAD_NATIVE_WINDOW);
    CHECK_EGL_FAILS(eglCreatePixmapSurface(display, config, window, NULL), EGL_BAD_NATIVE_PIXMAP);

    REQUIRE(eglMakeCurrent(display, surface, surface, context));
    clear_with(1, 0, 0);
    CHECK(eglSwapBuffers(display, surface));
    CHECK_SHOWN(x, window, visual, 19, 9, 1, 0, 0);
    clear_with(0, 1, 0);
    CHECK(eglCopyBuffers(display, surface, pixmap));
    CHECK_SHOWN(x, pixmap, visual, 19, 9, 0, 1, 0);
    XResizeWindow(x, window, 33, 44);
    XSync(x, False);
    CHECK_EQUAL(surface_value(display, surface, EGL_HEIGHT), 44);

    EGLSurface on_pixmap = eglCreatePixmapSurface(display, config, pixmap, NULL);
    REQUIRE(eglMakeCurrent(display, on_pixmap, on_pixmap, context));
    glRectf(-1, -1, 0, 1);
    CHECK(eglWaitClient());
    CHECK_SHOWN(x, pixmap, visual, 0, 0, 1, 1, 1);
    CHECK_SHOWN(x, pixmap, visual, 19, 0, 0, 1, 0);

    REQUIRE(eglMakeCurrent(display, surface, surface, context));
    XDestroyWindow(x, window);
    XSync(x, False);
    CHECK_EGL_FAILS(eglSwapBuffers(display, surface), EGL_BAD_NATIVE_WINDOW);
    CHECK_EGL_FAILS(eglWaitClient(), EGL_BAD_CURRENT_SURFACE);
    CHECK_EGL_FAILS(eglWaitNative(EGL_CORE_NATIVE_ENGINE), EGL_BAD_CURRENT_SURFACE);
    eglReleaseThread();
    eglTerminate(display);
    XFree(visual);
}

static void (*clear_color)(float, float, float, float), (*clear)(GLbitfield);
static void (*read_pixels)(int, int, int, int, GLenum, GLenum, void *);

static void check_pointers(void) {
    GLubyte pixel[4] = {0};
    clear_color(1, 0, 1, 1);
    clear(GL_COLOR_BUFFER_BIT);
    read_pixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    CHECK(!memcmp(pixel, "\xff\0\xff\xff", 4));
}

int main(void) {
    clear_color = (__typeof__(clear_color))eglGetProcAddress("glClearColor");
    clear = (__typeof__(clear))glXGetProcAddress((const GLubyte *)"glClear");
    read_pixels = (__typeof__(read_pixels))OSMesaGetProcAddress("glReadPixels");
    Display *x = open_display();
    windows_and_pixmaps(x, eglGetDisplay(x));
    windows_and_pixmaps(x, eglGetDisplay(EGL_DEFAULT_DISPLAY));

    Canvas canvas = open_canvas(4, 4);
    check_pointers();
    GlxWindow w = open_glx_window(DOUBLE_BUFFERED, 4, 4);
    CHECK(!OSMesaGetCurrentContext());
    check_pointers();
    EGLDisplay display = eglGetDisplay(x);
    EGLConfig config = start_egl(display, EGL_PBUFFER_BIT);
    EGLSurface surface = new_egl_pbuffer(display, config, 4, 4);
    REQUIRE(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL)));
    CHECK(!glXGetCurrentContext());
    close_glx_window(w);
    close_canvas(canvas);
    check_pointers();
    return test_result();
}
