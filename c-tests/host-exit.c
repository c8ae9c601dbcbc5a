/* A process ends cleanly wherever it is. EXIT_RUNS says how often each way is tried. */
#include "support/x11.h"

#include "support/process.h"

static GlxWindow w;

static void animate(int frames) {
    for (int frame = 0; frame < frames; frame++) {
        paint_heavily(1, 0, 1);
        glXSwapBuffers(w.display, w.window);
    }
}

static void stop_in_mid_frame(void) {
    w = open_glx_window(DOUBLE_BUFFERED, 200, 150);
    animate(getpid() % 8);
    paint_heavily(0, 1, 0);
    glBegin(GL_TRIANGLES);
    glVertex2f(0, 0);
}

static void *exit_soon(void *unused) {
    usleep(getpid() % 20 * 500);
    exit(unused != NULL);
}

static void exit_from_another_thread(void) {
    w = open_glx_window(DOUBLE_BUFFERED, 200, 150);
    pthread_t thread;
    pthread_create(&thread, NULL, exit_soon, NULL);
    for (;;) animate(1);
}

static void *draw_and_exit(void *unused) {
    open_canvas(200, 150);
    paint_heavily(1, 1, 0);
    exit(unused != NULL);
}

static void exit_from_the_drawing_thread(void) {
    pthread_t thread;
    pthread_create(&thread, NULL, draw_and_exit, NULL);
    pthread_join(thread, NULL);
}

static void draw_at_exit(void) {
    animate(5);
    CHECK_SHOWN(w.display, w.window, w.visual, 0, 0, 1, 0, 1);
    close_glx_window(w);
    Canvas canvas = open_canvas(100, 100);
    paint_heavily(0, 1, 1);
    CHECK_PIXEL(99, 99, 0, 255, 255, 255);
    close_canvas(canvas);
    _exit(test_result());
}

static void call_gl_from_atexit(void) {
    atexit(draw_at_exit);
    w = open_glx_window(DOUBLE_BUFFERED, 200, 150);
    animate(6);
}

static void destroy_the_window_first(void) {
    w = open_glx_window(DOUBLE_BUFFERED, 200, 150);
    animate(5);
    XDestroyWindow(w.display, w.window);
    animate(5);
    glViewport(0, 0, 10, 10);
    glDrawBuffer(GL_FRONT);
    clear_with(1, 1, 1);
    glFinish();
    CHECK(glXMakeCurrent(w.display, None, NULL));
    glXDestroyContext(w.display, w.context);
    XCloseDisplay(w.display);
}

static void close_the_display_first(void) {
    w = open_glx_window(DOUBLE_BUFFERED, 200, 150);
    animate(6);
    XCloseDisplay(w.display);
    glDrawBuffer(GL_FRONT);
    glViewport(0, 0, 10, 10);
    paint_heavily(1, 1, 1);
    glFinish();
    CHECK(glXMakeCurrent(w.display, None, NULL));
}

int main(void) {
    setenv("PATINA_THREADS", "3", 1);
    int runs = atoi(getenv("EXIT_RUNS") ?: "8");
    for (int run = 0; run < runs && !test_failures; run++) {
        CHECK_IN_CHILD(stop_in_mid_frame);
        CHECK_IN_CHILD(exit_from_another_thread);
        CHECK_IN_CHILD(exit_from_the_drawing_thread);
        CHECK_IN_CHILD(call_gl_from_atexit);
        CHECK_IN_CHILD(destroy_the_window_first);
        CHECK_IN_CHILD(close_the_display_first);
    }
    return test_result();
}
