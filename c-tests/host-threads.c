/* Our threads keep out of the program's way, and the program's threads can draw at once. */
#include "support/test.h"

#include <dlfcn.h>
#include <errno.h>
#include <signal.h>

#include "support/process.h"

static int threads_are_refused, refusals;

/* The library's calls come here too, as they would fail under a limit on processes. */
int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *), void *argument) {
    if (threads_are_refused) return refusals++, EAGAIN;
    return ((__typeof__(&pthread_create))dlsym(RTLD_NEXT, "pthread_create"))(thread, attributes, start, argument);
}

static void draw(void) {
    open_canvas(600, 600);
    for (int frame = 0; frame < 3; frame++) {
        paint_heavily(1, 1, 0);
        glFlush();
    }
    CHECK_PIXEL(599, 599, 255, 255, 0, 255);
}

static void the_caller_works_when_threads_cannot_start(void) {
    threads_are_refused = 1;
    draw();
    CHECK(refusals > 0);
}

static void workers_block_signals(void) {
    draw();
    CHECK(count_entries("/proc/self/task") > 1);
    sigset_t signals, before;
    sigemptyset(&signals);
    const int kinds[] = {SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGPIPE, SIGPROF, SIGRTMIN};
    for (int i = 0; i < COUNT(kinds); i++) sigaddset(&signals, kinds[i]);
    pthread_sigmask(SIG_BLOCK, &signals, &before);
    /* Any of these would end the process if a worker took it. */
    for (int i = 0; i < COUNT(kinds); i++) {
        CHECK(!sigismember(&before, kinds[i]));
        kill(getpid(), kinds[i]);
        CHECK_EQUAL(sigwaitinfo(&signals, NULL), kinds[i]);
    }
}

static void *draw_with_the_shared_list(void *context) {
    GLuint *pixels = calloc(128 * 128, 4), name;
    REQUIRE(OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, 128, 128));
    glEnable(GL_TEXTURE_2D);
    for (GLuint frame = 0; frame < 100; frame++) {
        glGenTextures(1, &name);
        GLuint texel = 0xff000000 | name << 8 | frame;
        glBindTexture(GL_TEXTURE_2D, name);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, &texel);
        glCallList(1);
        glDeleteTextures(1, &name);
        glFinish();
        CHECK_EQUAL(pixels[128 * 128 - 1], texel);
    }
    OSMesaDestroyContext(context);
    free(pixels);
    return NULL;
}

static void contexts_draw_at_once_and_share_objects(void) {
    Canvas canvas = open_canvas(4, 4);
    glNewList(1, GL_COMPILE);
    glRectf(-1, -1, 1, 1);
    glEndList();
    pthread_t threads[4];
    pthread_attr_t small_stack;
    pthread_attr_init(&small_stack);
    pthread_attr_setstacksize(&small_stack, 128 << 10);
    for (int i = 0; i < COUNT(threads); i++)
        pthread_create(&threads[i], &small_stack, draw_with_the_shared_list, OSMesaCreateContext(OSMESA_RGBA, canvas.context));
    for (int i = 0; i < COUNT(threads); i++) pthread_join(threads[i], NULL);
}

int main(void) {
    setenv("PATINA_THREADS", "3", 1);
    CHECK_IN_CHILD(the_caller_works_when_threads_cannot_start);
    CHECK_IN_CHILD(workers_block_signals);
    CHECK_IN_CHILD(contexts_draw_at_once_and_share_objects);
    return test_result();
}
