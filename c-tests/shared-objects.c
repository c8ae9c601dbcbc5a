/* Contexts on different threads see each other's flushed drawing and changes, and never deadlock over them. */
#include "support/test.h"

#include "support/process.h"

enum { SIZE = 512 };
#define ROUNDS (is_under_valgrind() ? 3 : 20)

static OSMesaContext first;
static pthread_barrier_t barrier;
static GLuint textures[2];

static void meet(void) { pthread_barrier_wait(&barrier); }

/* Red or green, by turns. */
static void paint_round(int round) { paint_heavily(round & 1, !(round & 1), 0); }
#define CHECK_ROUND(x, y, round) CHECK_PIXEL(x, y, 255 * (round & 1), 255 * !(round & 1), 0, 255)

static GLuint new_texture(GLenum internal, GLenum format) {
    GLuint name;
    glGenTextures(1, &name);
    glBindTexture(GL_TEXTURE_2D, name);
    glTexImage2D(GL_TEXTURE_2D, 0, internal, SIZE, SIZE, 0, format, GL_UNSIGNED_BYTE, NULL);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    return name;
}

static void attach(GLenum target, GLuint texture) {
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(target, framebuffer);
    glFramebufferTexture2D(target, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    glViewport(0, 0, SIZE, SIZE);
}

static void *run_on_a_sharing_context(void *function) {
    GLuint *pixels = calloc(SIZE * SIZE, 4);
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, first);
    REQUIRE(OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, SIZE, SIZE));
    ((void (*)(void))function)();
    CHECK_ERROR(GL_NO_ERROR);
    OSMesaDestroyContext(context);
    free(pixels);
    return NULL;
}

static void run_together(void (*here)(void), void (*there)(void)) {
    Canvas canvas = open_canvas(SIZE, SIZE);
    first = canvas.context;
    for (int i = 0; i < 2; i++) textures[i] = new_texture(GL_RGBA8, GL_RGBA);
    glFinish();
    pthread_t thread;
    pthread_create(&thread, NULL, run_on_a_sharing_context, there);
    here();
    pthread_join(thread, NULL);
    CHECK_ERROR(GL_NO_ERROR);
    close_canvas(canvas);
}

static void copy_across(int from) {
    attach(GL_READ_FRAMEBUFFER, textures[from]);
    attach(GL_DRAW_FRAMEBUFFER, textures[!from]);
    glBindTexture(GL_TEXTURE_2D, textures[!from]);
    meet();
    for (int round = 0; round < 20 * ROUNDS; round++) {
        glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, SIZE, 32);
        glBlitFramebuffer(0, 0, SIZE, 32, 0, 0, SIZE, 32, GL_COLOR_BUFFER_BIT, GL_NEAREST);
        glCopyPixels(0, 0, 32, 32, GL_COLOR);
    }
}
static void copy_one_way(void) { copy_across(0); }
static void copy_the_other_way(void) { copy_across(1); }

static void draw_and_flush(void) {
    attach(GL_FRAMEBUFFER, textures[0]);
    for (int round = 0; round < ROUNDS; round++) {
        paint_round(round);
        glFlush();
        meet();
        meet();
    }
}

static void read_the_texture(void) {
    attach(GL_READ_FRAMEBUFFER, textures[0]);
    for (int round = 0; round < ROUNDS; round++) {
        meet();
        CHECK_ROUND(SIZE - 1, SIZE - 1, round);
        meet();
    }
}

static void start_sampling(void) {
    glBindTexture(GL_TEXTURE_2D, textures[0]);
    glEnable(GL_TEXTURE_2D);
    glTexCoord2f(.99f, .99f);
}

static void sample_the_texture(void) {
    start_sampling();
    for (int round = 0; round < ROUNDS; round++) {
        /* A recording that is open already, and has used the texture, must notice too. */
        glRectf(-1, -1, -.9f, -.9f);
        meet();
        glRectf(-1, -1, -.9f, -.9f);
        CHECK_ROUND(0, 0, round);
        meet();
    }
}

static void draw_over_it(void) {
    attach(GL_FRAMEBUFFER, textures[0]);
    for (int round = 0; round < ROUNDS; round++) {
        meet();
        glColor3f(0, 0, 1);
        glRectf(.9f, .9f, 1, 1);
        CHECK_PIXEL(SIZE - 1, SIZE - 1, 0, 0, 255, 255);
        meet();
    }
}

static void sample_and_flush(void) {
    start_sampling();
    for (int round = 0; round < ROUNDS; round++) {
        meet();
        for (int layer = 0; layer < 15; layer++) glRectf(-1, -1, 1, 1);
        glFlush();
        meet();
        meet();
        CHECK_ROUND(SIZE - 1, SIZE - 1, round);
    }
}

static void clear_it_afterwards(void) {
    attach(GL_FRAMEBUFFER, textures[0]);
    for (int round = 0; round < ROUNDS; round++) {
        clear_with(round & 1, !(round & 1), 0);
        glFlush();
        meet();
        meet();
        clear_with(0, 0, 1);
        glFinish();
        meet();
    }
}

/* The other context's unflushed drawing keeps the old image in use, so each of these replaces it. */
static void upload(void) {
    static GLuint texels[SIZE * SIZE];
    glBindTexture(GL_TEXTURE_2D, textures[0]);
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < SIZE * SIZE; i++) texels[i] = round & 1 ? 0xff0000ff : 0xff00ff00;
        meet();
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, texels);
        meet();
    }
    meet();
    glDeleteTextures(1, textures);
    meet();
}

static void see_the_uploads(void) {
    start_sampling();
    for (int round = 0; round < ROUNDS; round++) {
        glRectf(-1, -1, 1, 1);
        glGetError();
        meet();
        meet();
        if (round & 2) glBindTexture(GL_TEXTURE_2D, textures[0]);
        glRectf(-1, -1, 1, 1);
        CHECK_ROUND(0, 0, round);
    }
    meet();
    meet();
    /* The name now stands for a new, empty texture. */
    GLint width = -1;
    glBindTexture(GL_TEXTURE_2D, textures[0]);
    glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &width);
    CHECK_EQUAL(width, 0);
}

static void change_the_palette(void) {
    glBindTexture(GL_TEXTURE_2D, textures[0]);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_COLOR_INDEX8_EXT, 1, 1, 0, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, "");
    for (int round = 0; round < ROUNDS; round++) {
        glColorTableEXT(GL_TEXTURE_2D, GL_RGB, 1, GL_RGB, GL_FLOAT, (const GLfloat[]){round & 1, !(round & 1), 0});
        meet();
        meet();
    }
}

static void see_the_palette(void) {
    start_sampling();
    for (int round = 0; round < ROUNDS; round++) {
        meet();
        glRectf(-1, -1, -.9f, -.9f);
        CHECK_ROUND(0, 0, round);
        meet();
    }
}

static GLsync fence;

static void make_fences(void) {
    attach(GL_FRAMEBUFFER, textures[0]);
    for (int round = 0; round < ROUNDS; round++) {
        paint_round(round);
        fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
        meet();
        meet();
    }
}

static void wait_for_fences(void) {
    attach(GL_READ_FRAMEBUFFER, textures[0]);
    for (int round = 0; round < ROUNDS; round++) {
        meet();
        /* A wait of one nanosecond has to make progress too. */
        const GLuint64 timeouts[] = {0, 1, GL_TIMEOUT_IGNORED};
        while (glClientWaitSync(fence, 0, timeouts[round % 3]) == GL_TIMEOUT_EXPIRED) sched_yield();
        CHECK_EQUAL(glClientWaitSync(fence, 0, 0), GL_ALREADY_SIGNALED);
        glDeleteSync(fence);
        CHECK_ROUND(SIZE - 1, SIZE - 1, round);
        meet();
    }
}

static void polling_a_query_makes_it_available(void) {
    GLuint is_available = 0, samples;
    glBeginQuery(GL_SAMPLES_PASSED, 1);
    paint_round(0);
    glEndQuery(GL_SAMPLES_PASSED);
    while (!is_available) glGetQueryObjectuiv(1, GL_QUERY_RESULT_AVAILABLE, &is_available), sched_yield();
    glGetQueryObjectuiv(1, GL_QUERY_RESULT, &samples);
    CHECK_EQUAL(samples, HEAVY_LAYERS * CANVAS_SIZE * CANVAS_SIZE);
}

/* Each corner shows the depth of the opposite one, which is drawn in another tile. */
static void sampling_the_attached_depth_texture_sees_earlier_drawing_only(void) {
    attach(GL_FRAMEBUFFER, new_texture(GL_RGBA8, GL_RGBA));
    GLuint depths = new_texture(GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_TEXTURE_2D, depths, 0);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_ALWAYS);
    for (int round = 1; round < 5; round++) {
        glDepthRange(round / 5.0, round / 5.0);
        glRectf(-1, -1, 1, 1);
        glDepthMask(GL_FALSE);
        glEnable(GL_TEXTURE_2D);
        glBegin(GL_QUADS);
        glTexCoord2f(1, 1), glVertex2f(-1, -1);
        glTexCoord2f(0, 1), glVertex2f(1, -1);
        glTexCoord2f(0, 0), glVertex2f(1, 1);
        glTexCoord2f(1, 0), glVertex2f(-1, 1);
        glEnd();
        glDisable(GL_TEXTURE_2D);
        glDepthMask(GL_TRUE);
        glClear(GL_DEPTH_BUFFER_BIT);
        CHECK_PIXEL_NEAR(0, 0, 51 * round, 51 * round, 51 * round, 255, 1);
        CHECK_PIXEL_NEAR(SIZE - 1, SIZE - 1, 51 * round, 51 * round, 51 * round, 255, 1);
    }
}

static void run_all(void) {
    pthread_barrier_init(&barrier, NULL, 2);
    run_together(copy_one_way, copy_the_other_way);
    run_together(draw_and_flush, read_the_texture);
    run_together(draw_and_flush, sample_the_texture);
    run_together(draw_and_flush, draw_over_it);
    run_together(sample_and_flush, clear_it_afterwards);
    run_together(upload, see_the_uploads);
    run_together(change_the_palette, see_the_palette);
    run_together(make_fences, wait_for_fences);
    RUN(polling_a_query_makes_it_available);
    RUN(sampling_the_attached_depth_texture_sees_earlier_drawing_only);
}

int main(void) {
    setenv("PATINA_THREADS", "1", 1);
    CHECK_IN_CHILD(run_all);
    setenv("PATINA_THREADS", "4", 1);
    CHECK_IN_CHILD(run_all);
    return test_result();
}
