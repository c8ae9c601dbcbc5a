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

/* The pixel value of a colour whose components are each 0 or 1. */
static inline unsigned long pure_pixel(const XVisualInfo *visual, int red, int green, int blue) {
    return red * visual->red_mask | green * visual->green_mask | blue * visual->blue_mask;
}

#define CHECK_SHOWN(display, drawable, visual, x, y, r, g, b) \
    CHECK_EQUAL(server_pixel(display, drawable, x, y) & pure_pixel(visual, 1, 1, 1), pure_pixel(visual, r, g, b))

static int last_x_error;

static inline int note_x_error(Display *display, XErrorEvent *event) {
    (void)display;
    last_x_error = event->error_code;
    return 0;
}

/* Makes a call and checks the X error that it raises. The test must have installed note_x_error. */
#define CHECK_X_ERROR(display, call, expected) \
    (last_x_error = 0, (void)(call), XSync(display, False), \
     check_equal(__FILE__, __LINE__, "the X error of " #call, last_x_error, expected))

enum { BAD_CONTEXT = 0, BAD_CONTEXT_STATE, BAD_DRAWABLE, BAD_PIXMAP, BAD_FBCONFIG = 9, BAD_PBUFFER, BAD_WINDOW = 12, BAD_PROFILE };

/* The code of one of the errors above. */
static inline int glx_error(Display *display, int number) {
    int first_error, first_event;
    REQUIRE(glXQueryExtension(display, &first_error, &first_event));
    return first_error + number;
}

static inline GLXFBConfig choose_config(Display *display, const int *attributes) {
    int count;
    GLXFBConfig *configs = glXChooseFBConfig(display, DefaultScreen(display), attributes, &count);
    REQUIRE(configs);
    GLXFBConfig best = configs[0];
    XFree(configs);
    return best;
}

#define DOUBLE_BUFFERED ((int[]){GLX_RGBA, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 1, None})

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
