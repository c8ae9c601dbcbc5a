/* Many workers cost little when they have little to do, and a signal handler may fork while its thread is one. */
#include "support/test.h"

#include <signal.h>
#include <sys/resource.h>
#include <sys/time.h>

#include "support/process.h"

static long resident_megabytes(void) {
    long pages;
    FILE *file = fopen("/proc/self/statm", "r");
    REQUIRE(file && fscanf(file, "%*d %ld", &pages) == 1 && !fclose(file));
    return pages * sysconf(_SC_PAGESIZE) >> 20;
}

static void little_memory_outlives_a_context(void) {
    long before = resident_megabytes();
    Canvas canvas = open_canvas(1024, 768);
    use_pixel_coordinates();
    /* The heavy start holds up the queue, so that it fills. */
    for (int frame = 0; frame < 20; frame++) paint_heavily(1, 0, 0);
    glBegin(GL_TRIANGLES);
    for (int i = 0; i < 1500000; i++) {
        int x = i % 1020, y = i / 1020 % 760;
        glColor3ub(i, 0, 0), glVertex2i(x, y), glVertex2i(x + 3, y), glVertex2i(x, y + 3);
    }
    glEnd();
    glFinish();
    close_canvas(canvas);
    long left = resident_megabytes() - before;
    if (left >= 48) FAIL("%ld MB are left", left);
}

static long sleeps(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_nvcsw;
}

/* A worker that is woken soon sleeps again, which the system counts. */
static void small_passes_wake_few_workers(void) {
    enum { FRAMES = 200 };
    open_canvas(600, 600);
    paint_heavily(1, 0, 0);
    glFinish();
    usleep(100000);
    long before = sleeps();
    for (int frame = 0; frame < FRAMES; frame++) {
        glRectf(-1, -1, -.9f, -.9f);
        glFlush();
        usleep(500);
    }
    long each = (sleeps() - before) / FRAMES;
    if (each > 6) FAIL("each small pass caused %ld sleeps", each);
}

static volatile sig_atomic_t forks;

/* The C library's own fork deadlocks if it interrupts malloc, so a signal is let in only outside that. */
extern void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
extern void __libc_free(void *);
static __thread volatile sig_atomic_t is_allocating;
#define ALLOCATE(call) ({ is_allocating = 1; void *memory = call; is_allocating = 0; memory; })
void *malloc(size_t size) { return ALLOCATE(__libc_malloc(size)); }
void *calloc(size_t count, size_t size) { return ALLOCATE(__libc_calloc(count, size)); }
void *realloc(void *old, size_t size) { return ALLOCATE(__libc_realloc(old, size)); }
void free(void *old) { is_allocating = 1, __libc_free(old), is_allocating = 0; }

static void fork_and_wait(int signal) {
    (void)signal;
    if (is_allocating) return;
    pid_t child = fork();
    if (child == 0) _exit(0);
    if (child > 0 && wait_status(child) == 0) forks++;
}

static void a_signal_handler_may_fork(void) {
    open_canvas(600, 600);
    paint_heavily(1, 0, 0);
    glFinish();
    signal(SIGPROF, fork_and_wait);
    setitimer(ITIMER_PROF, &(struct itimerval){{0, 5000}, {0, 5000}}, NULL);
    for (int frame = 0; forks < 50; frame++) {
        paint_heavily(frame & 1, 1, 0);
        if (frame & 2) glFlush();
        CHECK_PIXEL(599, 599, 255 * (frame & 1), 255, 0, 255);
    }
    signal(SIGPROF, SIG_IGN);
}

int main(void) {
    setenv("PATINA_THREADS", "64", 1);
    CHECK_IN_CHILD(little_memory_outlives_a_context);
    CHECK_IN_CHILD(small_passes_wake_few_workers);
    setenv("PATINA_THREADS", "3", 1);
    CHECK_IN_CHILD(a_signal_handler_may_fork);
    setenv("PATINA_THREADS", "1", 1);
    CHECK_IN_CHILD(a_signal_handler_may_fork);
    return test_result();
}
