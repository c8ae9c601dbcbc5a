/* For tests that need an X server: the runner starts one for each test that includes this. */
#ifndef SUPPORT_X11_H
#define SUPPORT_X11_H

#include "test.h"

#define GLX_GLXEXT_PROTOTYPES
#include <GL/glx.h>
#include <X11/Xlib.h>
#include <X11/Xutil.h>

static inline Display *open_display(void) {
    Display *display = XOpenDisplay(NULL);
    REQUIRE(display);
    return display;
}

/* A mapped window in the screen's top left corner. */
static inline Window open_window(Display *display, const XVisualInfo *visual, int width, int height) {
    Window root = RootWindow(display, visual->screen);
    XSetWindowAttributes attributes = {.colormap = XCreateColormap(display, root, visual->visual, AllocNone)};
    Window window = XCreateWindow(display, root, 0, 0, width, height, 0, visual->depth, InputOutput, visual->visual,
                                  CWColormap | CWBorderPixel, &attributes);
    XMapWindow(display, window);
    XSync(display, False);
    return window;
}

/* The pixel value that the server holds. Unlike OpenGL, X counts y from the top. */
static inline unsigned long server_pixel(Display *display, Drawable drawable, int x, int y) {
    XImage *image = XGetImage(display, drawable, x, y, 1, 1, AllPlanes, ZPixmap);
    REQUIRE(image);
    unsigned long pixel = XGetPixel(image, 0, 0);
    XDestroyImage(image);
    return pixel;
}

typedef struct {
    Display *display;
    XVisualInfo *visual;
    Window window;
    GLXContext context;
} GlxWindow;

/* Makes a new context current in a new window. `attributes` are those of glXChooseVisual. */
static inline GlxWindow open_glx_window(int *attributes, int width, int height) {
    GlxWindow w = {.display = open_display()};
    REQUIRE(w.visual = glXChooseVisual(w.display, DefaultScreen(w.display), attributes));
    w.window = open_window(w.display, w.visual, width, height);
    REQUIRE(w.context = glXCreateContext(w.display, w.visual, NULL, True));
    REQUIRE(glXMakeCurrent(w.display, w.window, w.context));
    return w;
}

static inline void close_glx_window(GlxWindow w) {
    glXMakeCurrent(w.display, None, NULL);
    glXDestroyContext(w.display, w.context);
    XDestroyWindow(w.display, w.window);
    XFree(w.visual);
    XCloseDisplay(w.display);
}

#endif
