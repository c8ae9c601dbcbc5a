/* A window that one thread draws in, while another swaps it or follows its size. */
// Environment: PATINA_THREADS=3
#include "support/x11.h"

#include "support/window.h"

#include "support/process.h"

enum { SIZE = 400, ROUNDS = 10 };

static AnyWindow w;
static pthread_barrier_t barrier;

static void meet(void) { pthread_barrier_wait(&barrier); }

/* A flush is all that GLX asks for before another thread uses the picture. */
static void *draw_and_flush(void *unused) {
    GLXContext context = glXCreateContext(w.display, w.visual, NULL, True);
    REQUIRE(glXMakeCurrent(w.display, w.window, context));
    for (int round = 0; round < ROUNDS; round++) {
        for (int layer = 0; layer < 4; layer++) paint_heavily(round & 1, 0, 1);
        glFlush();
        meet();
        meet();
    }
    return unused;
}

static void swap_each_frame(int is_current, int resizes) {
    w = open_any_window(WITH_GLX, open_display(), SIZE, SIZE);
    if (!is_current) release_current(w);
    pthread_t thread;
    pthread_create(&thread, NULL, draw_and_flush, NULL);
    for (int round = 0; round < ROUNDS; round++) {
        meet();
        if (resizes) {
            XResizeWindow(w.display, w.window, SIZE + round + 1, SIZE);
            glXWaitX();
        }
        swap(w);
        CHECK_WINDOW(w, 0, SIZE - 1, round & 1, 0, 1);
        CHECK_WINDOW(w, SIZE - 1, 0, round & 1, 0, 1);
        meet();
    }
    pthread_join(thread, NULL);
    close_any_window(w);
}

int main(void) {
    REQUIRE(XInitThreads());
    pthread_barrier_init(&barrier, NULL, 2);
    swap_each_frame(0, 0);
    swap_each_frame(1, 0);
    swap_each_frame(1, 1);
    return test_result();
}
