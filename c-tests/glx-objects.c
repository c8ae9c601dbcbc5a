/* GLX's configurations, contexts and drawables, with the errors of each. */
// Xvfb: -screen 0 640x480x24
// Xvfb: -screen 0 640x480x24 -extension GLX
#include "support/x11.h"

#include <pthread.h>

static Display *display;
#define RAISES(call, error) CHECK_X_ERROR(display, call, error)
#define RAISES_GLX(call, error) CHECK_X_ERROR(display, call, glx_error(display, error))

static int config_value(GLXFBConfig config, int name) {
    int value = -1;
    CHECK_EQUAL(glXGetFBConfigAttrib(display, config, name, &value), Success);
    return value;
}

static unsigned drawable_value(GLXDrawable drawable, int name) {
    unsigned value = 12345;
    glXQueryDrawable(display, drawable, name, &value);
    return value;
}

static GLXContext new_context(GLXFBConfig config, GLXContext share) {
    return glXCreateNewContext(display, config, GLX_RGBA_TYPE, share, True);
}

static GLXPbuffer new_pbuffer(GLXFBConfig config, int width, int height) {
    return glXCreatePbuffer(display, config, (int[]){GLX_PBUFFER_WIDTH, width, GLX_PBUFFER_HEIGHT, height, None});
}

static void configs_are_sorted_and_filtered(void) {
    GLXFBConfig least = choose_config(display, (int[]){None});
    const int absent[] = {GLX_DOUBLEBUFFER, GLX_ALPHA_SIZE, GLX_DEPTH_SIZE, GLX_STENCIL_SIZE, GLX_SAMPLES, GLX_ACCUM_RED_SIZE};
    for (int i = 0; i < COUNT(absent); i++) {
        CHECK_EQUAL(config_value(least, absent[i]), 0);
        CHECK(config_value(choose_config(display, (int[]){absent[i], 1, None}), absent[i]) > 0);
    }
    int count = 1, id = config_value(least, GLX_FBCONFIG_ID);
    CHECK(choose_config(display, (int[]){GLX_FBCONFIG_ID, id, GLX_DEPTH_SIZE, 99, None}) == least);
    CHECK(!glXChooseFBConfig(display, 0, (int[]){GLX_LEVEL, 1, None}, &count) && count == 0);
    CHECK(!glXChooseFBConfig(display, 0, (int[]){0x7777, 1, None}, &count));
    CHECK(!glXChooseFBConfig(display, 9, NULL, &count));
    CHECK_EQUAL(glXGetFBConfigAttrib(display, least, 0x7777, &count), GLX_BAD_ATTRIBUTE);

    XVisualInfo *single = glXChooseVisual(display, 0, (int[]){GLX_RGBA, None}), *both = glXChooseVisual(display, 0, DOUBLE_BUFFERED);
    CHECK(glXGetConfig(display, single, GLX_DOUBLEBUFFER, &count) == Success && count == 0);
    CHECK(glXGetConfig(display, both, GLX_DOUBLEBUFFER, &count) == Success && count == 1);
    CHECK(glXGetFBConfigFromVisualSGIX(display, single) == least);
    XFree(single), XFree(both);
}

static void versions_that_we_lack_fail_cleanly(GLXFBConfig config) {
#define CREATE(...) glXCreateContextAttribsARB(display, config, NULL, True, (int[]){__VA_ARGS__, None})
    GLXContext context;
    RAISES_GLX(context = CREATE(GLX_CONTEXT_MAJOR_VERSION_ARB, 4, GLX_CONTEXT_MINOR_VERSION_ARB, 3), BAD_FBCONFIG);
    CHECK(!context);
    RAISES(CREATE(GLX_CONTEXT_MINOR_VERSION_ARB, 9), BadMatch);
    RAISES(CREATE(GLX_CONTEXT_FLAGS_ARB, 0x100), BadValue);
    RAISES(CREATE(GLX_RENDER_TYPE, GLX_COLOR_INDEX_TYPE), BadMatch);
    RAISES_GLX(CREATE(GLX_CONTEXT_PROFILE_MASK_ARB, 0), BAD_PROFILE);
    RAISES(context = CREATE(GLX_CONTEXT_MAJOR_VERSION_ARB, 2, GLX_CONTEXT_MINOR_VERSION_ARB, 1), 0);
    int type;
    CHECK(glXQueryContext(display, context, GLX_RENDER_TYPE, &type) == Success && type == GLX_RGBA_TYPE);
    CHECK(glXIsDirect(display, context));
    glXDestroyContext(display, context);
    RAISES_GLX(glXDestroyContext(display, context), BAD_CONTEXT);
    RAISES_GLX(new_context(config, context), BAD_CONTEXT);
    RAISES_GLX(new_context(NULL, NULL), BAD_FBCONFIG);
}

static void drawables_are_checked(GLXFBConfig config) {
    XVisualInfo *visual = glXGetVisualFromFBConfig(display, config);
    Window native = open_window(display, visual, 30, 20);
    Pixmap bitmap = XCreatePixmap(display, native, 4, 4, 1);
    GLXWindow window = glXCreateWindow(display, config, native, NULL);
    GLXContext context = new_context(config, NULL);
    CHECK_EQUAL(drawable_value(window, GLX_HEIGHT), 20);
    RAISES(glXCreateWindow(display, config, native, NULL), BadAlloc);
    RAISES(glXCreateWindow(display, config, bitmap, NULL), BadWindow);
    RAISES(glXCreatePixmap(display, config, native, NULL), BadPixmap);
    RAISES(glXCreatePixmap(display, config, bitmap, NULL), BadMatch);
    RAISES(new_pbuffer(config, 20000, 1), BadAlloc);
    RAISES(glXMakeCurrent(display, window, NULL), BadMatch);
    RAISES_GLX(glXMakeCurrent(display, bitmap, context), BAD_DRAWABLE);
    RAISES_GLX(glXSwapBuffers(display, bitmap), BAD_DRAWABLE);
    RAISES_GLX(glXDestroyPbuffer(display, window), BAD_PBUFFER);
    RAISES_GLX(glXDestroyPixmap(display, window), BAD_PIXMAP);

    GLXPbuffer largest = glXCreateGLXPbufferSGIX(display, config, 20000, 1, (int[]){GLX_LARGEST_PBUFFER, True, None});
    CHECK_EQUAL(drawable_value(largest, GLX_WIDTH), 16384);
    unsigned long events = 0;
    glXSelectEvent(display, largest, GLX_PBUFFER_CLOBBER_MASK);
    glXGetSelectedEvent(display, largest, &events);
    CHECK_EQUAL(events, GLX_PBUFFER_CLOBBER_MASK);
    glXDestroyPbuffer(display, largest);

    CHECK_EQUAL(glXSwapIntervalSGI(1), GLX_BAD_CONTEXT);
    REQUIRE(glXMakeCurrent(display, window, context));
    CHECK_EQUAL(glXSwapIntervalSGI(0), GLX_BAD_VALUE);
    CHECK_EQUAL(glXSwapIntervalMESA(2), 0);
    CHECK_EQUAL(drawable_value(window, GLX_SWAP_INTERVAL_EXT), 2);
    glXSwapIntervalEXT(display, window, 3);
    CHECK_EQUAL(glXGetSwapIntervalMESA(), 3);
    RAISES(glXSwapIntervalEXT(display, window, -1), BadValue);
    glXMakeCurrent(display, None, NULL);
    glXDestroyWindow(display, window);
    RAISES_GLX(glXDestroyWindow(display, window), BAD_WINDOW);
    window = glXCreateWindow(display, config, native, NULL);
    XDestroyWindow(display, native);
    RAISES_GLX(glXMakeCurrent(display, window, context), BAD_WINDOW);
    RAISES_GLX(glXDestroyWindow(display, window), BAD_WINDOW);
    XFree(visual);
}

static void reading_and_drawing_are_separate(GLXFBConfig config) {
    GLXContext context = new_context(config, NULL);
    GLXPbuffer from = new_pbuffer(config, 8, 8), to = new_pbuffer(config, 8, 8);
    REQUIRE(glXMakeCurrent(display, from, context));
    clear_with(1, 0, 0);
    REQUIRE(glXMakeContextCurrent(display, to, from, context));
    CHECK(glXGetCurrentDrawable() == to && glXGetCurrentReadDrawable() == from && glXGetCurrentDisplay() == display);
    clear_with(0, 1, 0);
    glWindowPos2i(0, 0);
    glCopyPixels(0, 0, 4, 8, GL_COLOR);
    CHECK_PIXEL(7, 7, 255, 0, 0, 255);
    REQUIRE(glXMakeCurrent(display, to, context));
    CHECK_PIXEL(3, 0, 255, 0, 0, 255);
    CHECK_PIXEL(4, 0, 0, 255, 0, 255);
}

static void *take_the_context(void *context) {
    GLXPbuffer own = new_pbuffer(choose_config(display, (int[]){None}), 4, 4);
    return glXMakeCurrent(display, own, context) ? context : NULL;
}

static int moves_to_a_thread(GLXContext context) {
    pthread_t thread;
    void *result;
    pthread_create(&thread, NULL, take_the_context, context);
    pthread_join(thread, &result);
    return result != NULL;
}

/* This comes before any other use of GL_ENABLE_BIT. The core profile has fewer capabilities to save. */
static void copying_a_core_context_takes_nothing_from_others(GLXFBConfig config) {
    const int core[] = {GLX_CONTEXT_MAJOR_VERSION_ARB, 3, GLX_CONTEXT_MINOR_VERSION_ARB, 3, None};
    GLXContext source = glXCreateContextAttribsARB(display, config, NULL, True, core), plain = new_context(config, NULL);
    RAISES(glXCopyContext(display, source, plain, GL_ENABLE_BIT), 0);
    REQUIRE(glXMakeCurrent(display, new_pbuffer(config, 1, 1), plain));
    glPushAttrib(GL_ENABLE_BIT);
    glEnable(GL_STENCIL_TEST_TWO_SIDE_EXT);
    glPopAttrib();
    CHECK(!glIsEnabled(GL_STENCIL_TEST_TWO_SIDE_EXT));
}

static void contexts_share_copy_and_move(GLXFBConfig config) {
    GLXContext first = new_context(config, NULL), second = new_context(config, first);
    GLXPbuffer pbuffer = new_pbuffer(config, 8, 8);
    REQUIRE(glXMakeCurrent(display, pbuffer, first));
    glBindTexture(GL_TEXTURE_2D, 5);
    glLineWidth(3);
    glPointSize(4);
    RAISES(glXCopyContext(display, first, second, GL_LINE_BIT), 0);
    RAISES(glXCopyContext(display, second, first, GL_LINE_BIT), BadAccess);
    RAISES(CHECK(!moves_to_a_thread(first)), BadAccess);
    REQUIRE(glXMakeCurrent(display, pbuffer, second));
    CHECK(glIsTexture(5));
    CHECK_INTEGER(GL_LINE_WIDTH, 3);
    CHECK_INTEGER(GL_POINT_SIZE, 1);
    CHECK(moves_to_a_thread(first));
    /* That thread has ended, which released the context. */
    CHECK(glXMakeCurrent(display, pbuffer, first));
    GLuint hits[4];
    glSelectBuffer(4, hits);
    glRenderMode(GL_SELECT);
    RAISES_GLX(glXMakeCurrent(display, pbuffer, second), BAD_CONTEXT_STATE);
    glRenderMode(GL_RENDER);
}

static void a_font_draws_as_x_draws_it(void) {
    GlxWindow w = open_glx_window(DOUBLE_BUFFERED, 48, 20);
    Font font = XLoadFont(w.display, "fixed");
    Pixmap reference = XCreatePixmap(w.display, w.window, 48, 20, w.visual->depth);
    GC pen = XCreateGC(w.display, reference, GCFont, &(XGCValues){.font = font});
    XFillRectangle(w.display, reference, pen, 0, 0, 48, 20);
    XSetForeground(w.display, pen, 0xffffff);
    XDrawString(w.display, reference, pen, 2, 14, "Fg j_Q", 6);

    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 3);
    glXUseXFont(font, ' ', 95, 1000 + ' ');
    CHECK_INTEGER(GL_UNPACK_SKIP_PIXELS, 3);
    clear_with(0, 0, 0);
    glWindowPos2i(2, 6);
    glListBase(1000);
    glCallLists(6, GL_UNSIGNED_BYTE, "Fg j_Q");
    glXSwapBuffers(w.display, w.window);
    for (int at = 0; at < 48 * 20; at++)
        CHECK_EQUAL(server_pixel(w.display, w.window, at % 48, at / 48) & 0xffffff, server_pixel(w.display, reference, at % 48, at / 48));
    CHECK_X_ERROR(w.display, glXUseXFont(w.window, 0, 1, 1), BadFont);
    glNewList(1, GL_COMPILE);
    CHECK_X_ERROR(w.display, glXUseXFont(font, 0, 1, 2), glx_error(w.display, BAD_CONTEXT_STATE));
    glEndList();
    XFreeGC(w.display, pen);
    close_glx_window(w);
}

int main(void) {
    XInitThreads();
    XSetErrorHandler(note_x_error);
    display = open_display();
    GLXFBConfig config = choose_config(display, (int[]){None});
    configs_are_sorted_and_filtered();
    versions_that_we_lack_fail_cleanly(config);
    drawables_are_checked(config);
    reading_and_drawing_are_separate(config);
    copying_a_core_context_takes_nothing_from_others(config);
    contexts_share_copy_and_move(config);
    a_font_draws_as_x_draws_it();
    XCloseDisplay(display);
    return test_result();
}
