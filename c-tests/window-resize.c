/* A window that changes size loses no drawing, and its next frame fills it. */
// Xvfb: -screen 0 640x480x24
// Xvfb: -screen 0 640x480x16 -extension GLX -extension Present
// Environment: PATINA_THREADS=3
#include "support/x11.h"

#include "support/window.h"

static Display *display, *window_manager;

static void resize(Display *by, AnyWindow w, int width, int height) {
    XResizeWindow(by, w.window, width, height);
    if (by != w.display) XSync(by, False);
}

static int reported_width(AnyWindow w) {
    unsigned width = 0;
    if (w.egl) return surface_value(w.egl, w.surface, EGL_WIDTH);
    glXQueryDrawable(w.display, w.window, GLX_WIDTH, &width);
    return width;
}

static void the_first_frame_has_the_new_size(AnyWindow w, Display *by) {
    resize(by, w, 200, 150);
    clear_with(0, 0, 1);
    swap(w);
    CHECK_WINDOW(w, 199, 149, 0, 0, 1);
}

static void a_clear_may_come_before_the_viewport(AnyWindow w, Display *by) {
    resize(by, w, 200, 150);
    clear_with(0, 0, 1);
    glViewport(0, 0, 200, 150);
    glColor3f(1, 0, 0);
    glRectf(0, 0, 1, 1);
    swap(w);
    CHECK_WINDOW(w, 0, 0, 0, 0, 1);
    CHECK_WINDOW(w, 199, 149, 0, 0, 1);
    CHECK_WINDOW(w, 199, 0, 1, 0, 0);
}

static void a_blit_may_start_the_frame(AnyWindow w, Display *by) {
    GLuint framebuffer, buffer;
    glGenFramebuffers(1, &framebuffer), glGenRenderbuffers(1, &buffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer), glBindRenderbuffer(GL_RENDERBUFFER, buffer);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 200, 150);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, buffer);
    clear_with(1, 0, 1);
    resize(by, w, 200, 150);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, 200, 150, 0, 0, 200, 150, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    swap(w);
    CHECK_WINDOW(w, 199, 149, 1, 0, 1);
}

static void the_last_frame_is_kept(AnyWindow w, Display *by) {
    paint_heavily(0, 1, 1);
    swap(w);
    resize(by, w, 200, 150);
    glColor3f(1, 0, 0);
    glRectf(0, 0, 1, 1);
    CHECK_PIXEL(0, 0, 0, 255, 255, 255);
    CHECK_PIXEL(99, 99, 255, 0, 0, 255);
}

static void a_frame_with_no_drawing_fills_the_window(AnyWindow w, Display *by) {
    resize(by, w, 200, 150);
    swap(w);
    CHECK_WINDOW(w, 199, 149, 1, 1, 0);
}

static void the_size_is_reported_at_once(AnyWindow w, Display *by) {
    resize(by, w, 123, 45);
    CHECK_EQUAL(reported_width(w), 123);
}

enum { BY_VIEWPORT, BY_QUERY, BY_MAKING_CURRENT, BY_WAITING, WAYS_OF_NOTICING };
static int noticing;

/* The red square is still in the batch of glBegin and glEnd when the size changes. */
static void half_a_frame_is_kept(AnyWindow w, Display *by) {
    paint_heavily(0, 0, 1);
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    glColor3f(1, 0, 0);
    glRectf(-1, -1, 0, 0);
    resize(by, w, 200, 150);
    if (noticing == BY_QUERY) CHECK_EQUAL(reported_width(w), 200);
    if (noticing == BY_MAKING_CURRENT) make_current(w);
    if (noticing == BY_WAITING) w.egl ? (void)eglWaitNative(EGL_CORE_NATIVE_ENGINE) : glXWaitX();
    glViewport(0, 0, 200, 150);
    glColor3f(0, 1, 0);
    glRectf(-1, -1, 1, -.5f);
    swap(w);
    CHECK_WINDOW(w, 10, 149, 1, 0, 0);
    CHECK_WINDOW(w, 199, 149, 0, 1, 0);
    CHECK_WINDOW(w, 10, 60, 0, 0, 1);
}

static void in_every_setting(void (*test)(AnyWindow, Display *)) {
    for (int setting = 0; setting < 4 * INTERFACES; setting++) {
        int failures = test_failures, is_animating = setting & 1;
        AnyWindow w = open_any_window(setting / 4, display, 100, 100);
        if (is_animating) animate(w, 1, 1, 0);
        else clear_with(1, 1, 0), swap(w);
        test(w, setting & 2 ? window_manager : display);
        close_any_window(w);
        if (test_failures > failures) fprintf(stderr, "  in setting %d\n", setting);
    }
}

static void a_single_buffer_follows_too(void) {
    GlxWindow w = open_glx_window((int[]){GLX_RGBA, None}, 50, 50);
    for (int size = 50; size < 200; size += 20) {
        XResizeWindow(w.display, w.window, size, size);
        clear_with(0, 1, size / 20 % 2);
        glFlush();
        CHECK_WINDOW(w, size - 1, size - 1, 0, 1, size / 20 % 2);
    }
    close_glx_window(w);
}

/* The clear with which a program sets itself up starts a frame, which is still open at the first redraw. */
static void a_redraw_may_follow_drawing_that_was_never_swapped(Interface interface) {
    AnyWindow w = open_any_window(interface, display, 100, 100);
    clear_with(1, 0, 0);
    resize(window_manager, w, 200, 150);
    clear_with(0, 0, 1);
    glRectf(-1, -1, 1, 1);
    swap(w);
    CHECK_WINDOW(w, 199, 149, 0, 0, 1);
    CHECK_WINDOW(w, 99, 149, 1, 1, 1);
    close_any_window(w);
}

int main(void) {
    display = open_display();
    window_manager = open_display();
    in_every_setting(the_first_frame_has_the_new_size);
    in_every_setting(a_clear_may_come_before_the_viewport);
    in_every_setting(a_blit_may_start_the_frame);
    in_every_setting(the_last_frame_is_kept);
    in_every_setting(a_frame_with_no_drawing_fills_the_window);
    in_every_setting(the_size_is_reported_at_once);
    for (noticing = 0; noticing < WAYS_OF_NOTICING; noticing++) in_every_setting(half_a_frame_is_kept);
    a_single_buffer_follows_too();
    for (Interface interface = 0; interface < INTERFACES; interface++) a_redraw_may_follow_drawing_that_was_never_swapped(interface);
    /* None of the events by which the library hears of a new size has reached the program. */
    XSync(display, False);
    CHECK_EQUAL(XPending(display), 0);
    return test_result();
}
