/* Requests that the specifications let a driver refuse, and that old programs count on. */
#include "support/x11.h"

#include "support/window.h"

static Display *display;

static int visual_value(XVisualInfo *visual, int name) {
    int value = -1;
    REQUIRE(visual);
    CHECK_EQUAL(glXGetConfig(display, visual, name, &value), 0);
    return value;
}

static int count_configs(const int *attributes) {
    int count = 0;
    XFree(glXChooseFBConfig(display, 0, attributes, &count));
    return count;
}

static void glx_rgba_may_be_forgotten(void) {
    GlxWindow w = open_glx_window((int[]){GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 16, None}, 8, 8);
    clear_with(1, 0, 1);
    glXSwapBuffers(w.display, w.window);
    CHECK_WINDOW(w, 0, 0, 1, 0, 1);
    close_glx_window(w);
    CHECK_EQUAL(visual_value(glXChooseVisual(display, 0, (int[]){None}), GLX_RGBA), True);
}

static void a_depth_of_32_gets_the_most_there_is(void) {
    CHECK_EQUAL(visual_value(glXChooseVisual(display, 0, (int[]){GLX_RGBA, GLX_DEPTH_SIZE, 32, None}), GLX_DEPTH_SIZE), 24);
    CHECK(count_configs((int[]){GLX_DEPTH_SIZE, 32, GLX_STENCIL_SIZE, 8, None}));
    CHECK(!count_configs((int[]){GLX_DEPTH_SIZE, 33, None}));
    EGLDisplay egl = eglGetDisplay(display);
    EGLint count = 0;
    start_egl(egl, EGL_WINDOW_BIT);
    CHECK(eglChooseConfig(egl, (EGLint[]){EGL_DEPTH_SIZE, 32, EGL_NONE}, NULL, 0, &count) && count > 0);
    CHECK(eglChooseConfig(egl, (EGLint[]){EGL_COLOR_COMPONENT_TYPE_EXT, EGL_DONT_CARE, EGL_NONE}, NULL, 0, &count) && count > 0);
}

static void unknown_attributes_need_not_be_wanted(void) {
    const int names[] = {GLX_BIND_TO_TEXTURE_RGB_EXT, GLX_Y_INVERTED_EXT, GLX_SWAP_METHOD_OML, GLX_FLOAT_COMPONENTS_NV};
    for (int i = 0; i < COUNT(names); i++) {
        CHECK(count_configs((int[]){names[i], GLX_DONT_CARE, None}));
        CHECK(count_configs((int[]){names[i], False, None}));
        CHECK(!count_configs((int[]){names[i], True, None}));
        XVisualInfo *visual = glXChooseVisual(display, 0, (int[]){GLX_RGBA, names[i], GLX_DONT_CARE, GLX_DOUBLEBUFFER, None});
        CHECK_EQUAL(visual_value(visual, GLX_DOUBLEBUFFER), True);
    }
}

static void a_swap_is_a_copy(void) {
    CHECK(count_configs((int[]){GLX_SWAP_METHOD_OML, GLX_SWAP_UNDEFINED_OML, GLX_TRANSPARENT_TYPE, None, None}));
    CHECK(count_configs((int[]){GLX_SWAP_METHOD_OML, GLX_SWAP_COPY_OML, None}));
    CHECK(!count_configs((int[]){GLX_SWAP_METHOD_OML, GLX_SWAP_EXCHANGE_OML, None}));
}

static void a_pixmap_can_be_swapped(void) {
    GlxWindow w = open_glx_window(DOUBLE_BUFFERED, 8, 8);
    Pixmap pixmap = XCreatePixmap(w.display, w.window, 8, 8, w.visual->depth);
    GLXPixmap drawable = glXCreateGLXPixmap(w.display, w.visual, pixmap);
    REQUIRE(glXMakeCurrent(w.display, drawable, w.context));
    for (int frame = 0; frame < 6; frame++) {
        clear_with(1, frame & 1, 0);
        glXSwapBuffers(w.display, drawable);
        CHECK_SHOWN(display, pixmap, w.visual, 7, 7, 1, frame & 1, 0);
        CHECK_PIXEL(0, 0, 255, 255 * (frame & 1), 0, 255);
    }
    close_glx_window(w);
}

static void a_window_may_have_another_depth(void) {
    GlxWindow w = open_glx_window(DOUBLE_BUFFERED, 8, 8);
    XVisualInfo deep;
    REQUIRE(w.visual->depth == 24 && XMatchVisualInfo(w.display, 0, 32, TrueColor, &deep));
    Window window = open_window(w.display, &deep, 8, 8);
    REQUIRE(glXMakeCurrent(w.display, window, w.context));
    clear_with(1, 0, 1);
    glXSwapBuffers(w.display, window);
    CHECK_EQUAL(server_pixel(w.display, window, 7, 7), 0xffff00ff);
    close_glx_window(w);
}

/* Xlib's own handler is in place, and would end the process at an error. */
static void an_interval_may_be_set_with_no_drawable(void) {
    glXSwapIntervalEXT(display, glXGetCurrentDrawable(), 1);
    XSync(display, False);
}

int main(void) {
    display = open_display();
    glx_rgba_may_be_forgotten();
    a_depth_of_32_gets_the_most_there_is();
    unknown_attributes_need_not_be_wanted();
    a_swap_is_a_copy();
    a_pixmap_can_be_swapped();
    a_window_may_have_another_depth();
    an_interval_may_be_set_with_no_drawable();
    return test_result();
}
