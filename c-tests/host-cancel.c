/* A thread that draws can be cancelled, or fork from a signal handler, wherever it is. */
// Environment: PATINA_THREADS=3
#include "support/x11.h"

#include "support/window.h"

#include <signal.h>
#include <sys/time.h>

#include "support/process.h"

static Interface interface;
static AnyWindow w;
static void (*step)(void);
static int steps;

static void swap_a_frame(void) { paint_heavily(1, 0, 0), swap(w); }
static void flush_the_front(void) { glDrawBuffer(GL_FRONT), clear_with(1, 0, 0), glFlush(); }
static void finish_the_front(void) { glDrawBuffer(GL_FRONT), clear_with(1, 0, 0), glFinish(); }
static void swap_in_time(void) { w.egl ? eglSwapInterval(w.egl, 1) : (unsigned)glXSwapIntervalMESA(1), swap(w); }

/* The loop has no cancellation point of its own. */
static void *repeat_the_step(void *unused) {
    make_current(w);
    for (;;) {
        step();
        __atomic_add_fetch(&steps, 1, __ATOMIC_RELAXED);
    }
    return unused;
}

static void cancel_a_loop(void) {
    w = open_any_window(interface, open_display(), 200, 200);
    for (int round = 0; round < 3; round++) {
        release_current(w);
        pthread_t thread;
        void *result;
        steps = 0;
        pthread_create(&thread, NULL, repeat_the_step, NULL);
        while (__atomic_load_n(&steps, __ATOMIC_RELAXED) < 4 * round) usleep(300);
        pthread_cancel(thread);
        pthread_join(thread, &result);
        CHECK(result == PTHREAD_CANCELED);
        make_current(w);
        glDrawBuffer(GL_BACK);
        clear_with(0, round & 1, 1);
        swap(w);
        CHECK_WINDOW(w, 199, 199, 0, round & 1, 1);
    }
}

static int got_through;

/* These calls read files, write messages, start threads and talk to the server. */
static void *work_with_a_cancellation_pending(void *unused) {
    pthread_cancel(pthread_self());
    Canvas canvas = open_canvas(300, 300);
    paint_heavily(0, 1, 0);
    glEnable(0);
    CHECK_PIXEL(0, 0, 0, 255, 0, 255);
    close_canvas(canvas);
    CHECK(eglInitialize(eglGetDisplay(EGL_DEFAULT_DISPLAY), NULL, NULL));
    make_current(w);
    paint_heavily(0, 1, 0);
    glViewport(0, 0, 5, 5);
    glReadBuffer(GL_FRONT);
    CHECK_PIXEL(0, 0, 0, 0, 0, 255);
    got_through = 1;
    pthread_testcancel();
    return unused;
}

static void other_calls_are_no_cancellation_points(void) {
    setenv("PATINA_DEBUG", "1", 1);
    unsetenv("PATINA_THREADS");
    w = open_any_window(interface, open_display(), 200, 200);
    release_current(w);
    pthread_t thread;
    pthread_create(&thread, NULL, work_with_a_cancellation_pending, NULL);
    pthread_join(thread, NULL);
    CHECK(got_through);
}

static volatile sig_atomic_t forks;

static void fork_and_wait(int signal) {
    (void)signal;
    pid_t child = fork();
    if (child == 0) _exit(0);
    forks += wait_status(child) == 0;
}

/* These calls spend their time under the library's locks. None allocates: glibc's fork needs malloc's lock. */
static void fork_from_a_signal_handler(void) {
    w = open_any_window(interface, open_display(), 50, 50);
    Canvas canvas = open_canvas(4, 4);
    sigaction(SIGPROF, &(struct sigaction){.sa_handler = fork_and_wait, .sa_flags = SA_RESTART}, NULL);
    setitimer(ITIMER_PROF, &(struct itimerval){{0, 2000}, {0, 2000}}, NULL);
    while (forks < 100) {
        if (w.egl) surface_value(w.egl, w.surface, EGL_CONFIG_ID);
        else glXIsDirect(w.display, w.context);
    }
    setitimer(ITIMER_PROF, &(struct itimerval){0}, NULL);
    close_canvas(canvas);
}

int main(void) {
    for (interface = 0; interface < INTERFACES; interface++) {
        void (*const loops[])(void) = {swap_a_frame, flush_the_front, finish_the_front, swap_in_time};
        for (int loop = 0; loop < COUNT(loops); loop++) {
            step = loops[loop];
            CHECK_IN_CHILD(cancel_a_loop);
        }
        CHECK_IN_CHILD(other_calls_are_no_cancellation_points);
        CHECK_IN_CHILD(fork_from_a_signal_handler);
    }
    return test_result();
}
