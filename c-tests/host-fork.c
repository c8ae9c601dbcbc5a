/* After a fork, parent and child both go on drawing, on old contexts and new ones, without disturbing each other. */
#include "support/x11.h"

#include "support/egl.h"
#include "support/process.h"

static void draw_and_check(int red, int green, int blue) {
    for (int frame = 0; frame < 3; frame++) {
        paint_heavily(red, green, blue);
        CHECK_PIXEL(150, 150, 255 * red, 255 * green, 255 * blue, 255);
    }
}

static void draw_on_a_new_canvas(void) {
    Canvas canvas = open_canvas(200, 200);
    draw_and_check(0, 1, 1);
    close_canvas(canvas);
}

static void carry_on(void) {
    CHECK_PIXEL(199, 199, 255, 0, 0, 255);
    draw_and_check(0, 0, 1);
    draw_on_a_new_canvas();
    CHECK_IN_CHILD(draw_on_a_new_canvas);
}

static void with_drawing_under_way(void) {
    Canvas canvas = open_canvas(200, 200);
    for (int round = 0; round < 10; round++) {
        paint_heavily(1, 0, 0);
        if (round & 1) glFlush();
        pid_t child = start_child(carry_on);
        CHECK_PIXEL(199, 199, 255, 0, 0, 255);
        draw_and_check(0, 1, 0);
        CHECK_EQUAL(wait_status(child), 0);
    }
    close_canvas(canvas);
}

static int stop;

static void *draw_until_stopped(void *unused) {
    while (!__atomic_load_n(&stop, __ATOMIC_RELAXED)) draw_on_a_new_canvas();
    return unused;
}

static void while_another_thread_draws(void) {
    pthread_t thread;
    pthread_create(&thread, NULL, draw_until_stopped, NULL);
    for (int round = 0; round < 30; round++) CHECK_IN_CHILD(draw_on_a_new_canvas);
    __atomic_store_n(&stop, 1, __ATOMIC_RELAXED);
    pthread_join(thread, NULL);
}

static GlxWindow w;
static EGLSurface surface;

static void animate(int red, int green, int blue) {
    for (int frame = 0; frame < 6; frame++) {
        paint_heavily(red, green, blue);
        if (surface) CHECK(eglSwapBuffers(eglGetCurrentDisplay(), surface));
        else glXSwapBuffers(w.display, w.window);
    }
}

/* The child leaves the inherited display alone, as Xlib requires. */
static void animate_in_the_child(void) {
    CHECK_PIXEL(199, 199, 255, 0, 0, 255);
    animate(0, 0, 1);
    glFinish();
    CHECK_SHOWN(open_display(), w.window, w.visual, 199, 199, 0, 0, 1);
    surface = NULL;
    w = open_glx_window(DOUBLE_BUFFERED, 200, 200);
    animate(1, 1, 0);
    CHECK_SHOWN(w.display, w.window, w.visual, 199, 199, 1, 1, 0);
    close_glx_window(w);
}

static void in_a_window(void) {
    for (int round = 0; round < 3; round++) {
        animate(1, 0, 0);
        CHECK_IN_CHILD(animate_in_the_child);
        CHECK_PIXEL(199, 199, 255, 0, 0, 255);
        animate(0, 1, 0);
        glFinish();
        CHECK_SHOWN(w.display, w.window, w.visual, 199, 199, 0, 1, 0);
    }
}

int main(void) {
    setenv("PATINA_THREADS", "3", 1);
    with_drawing_under_way();
    while_another_thread_draws();
    w = open_glx_window(DOUBLE_BUFFERED, 200, 200);
    in_a_window();
    EGLDisplay display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    EGLConfig config = start_egl(display, EGL_WINDOW_BIT);
    surface = eglCreateWindowSurface(display, config, w.window, NULL);
    REQUIRE(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL)));
    in_a_window();
    return test_result();
}
