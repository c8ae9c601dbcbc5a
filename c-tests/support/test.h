/* What every C test uses. Include it first. A failed check prints its line, and the test goes on.
 *
 *     #include "support/test.h"
 *
 *     static void clear_fills_the_buffer(void) {
 *         glClearColor(1, 0, 0, 1);
 *         glClear(GL_COLOR_BUFFER_BIT);
 *         CHECK_PIXEL(3, 3, 255, 0, 0, 255);
 *     }
 *
 *     int main(void) {
 *         RUN(clear_fills_the_buffer);
 *         return test_result();
 *     }
 */
#ifndef SUPPORT_TEST_H
#define SUPPORT_TEST_H

#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <GL/glext.h>
#include <GL/osmesa.h>
#include <math.h>
#include <stdarg.h>

#include "../../examples/png.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

static int test_failures;

__attribute__((format(printf, 3, 4))) static inline void test_fail(const char *file, int line, const char *format, ...) {
    if (__atomic_add_fetch(&test_failures, 1, __ATOMIC_RELAXED) > 40) return;
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s:%d: ", file, line);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
}

/* What main returns. */
static inline int test_result(void) { return test_failures != 0; }

#define FAIL(...) test_fail(__FILE__, __LINE__, __VA_ARGS__)
#define CHECK(condition) ((condition) ? (void)0 : FAIL("%s is false", #condition))
/* As CHECK, for what the rest of the test cannot do without. */
#define REQUIRE(condition) ((condition) ? (void)0 : (FAIL("%s is false", #condition), exit(1)))
#define CHECK_EQUAL(actual, expected) check_equal(__FILE__, __LINE__, #actual, (long long)(actual), (long long)(expected))
#define CHECK_NEAR(actual, expected, slack) check_near(__FILE__, __LINE__, #actual, actual, expected, slack)
/* Takes the pending GL error. */
#define CHECK_ERROR(expected) CHECK_EQUAL(glGetError(), expected)
/* Makes a call and checks the GL error that it leaves. */
#define CHECK_CALL(call, expected) ((void)(call), check_equal(__FILE__, __LINE__, "the error of " #call, glGetError(), expected))
#define CHECK_INTEGER(name, expected) CHECK_EQUAL(get_integer(name), expected)
/* Reads a pixel of the read buffer with glReadPixels, as bytes. */
#define CHECK_PIXEL(x, y, r, g, b, a) CHECK_PIXEL_NEAR(x, y, r, g, b, a, 0)
#define CHECK_PIXEL_NEAR(x, y, r, g, b, a, slack) check_pixel(__FILE__, __LINE__, x, y, (const int[]){r, g, b, a}, slack)

static inline void check_equal(const char *file, int line, const char *what, long long actual, long long expected) {
    if (actual != expected) test_fail(file, line, "%s is %lld (%#llx), not %lld (%#llx)", what, actual, actual, expected, expected);
}

static inline void check_near(const char *file, int line, const char *what, double actual, double expected, double slack) {
    if (!(fabs(actual - expected) <= slack)) test_fail(file, line, "%s is %g, not %g +- %g", what, actual, expected, slack);
}

static inline GLint get_integer(GLenum name) {
    GLint values[16] = {-12345};
    glGetIntegerv(name, values);
    return values[0];
}

static inline void check_pixel(const char *file, int line, int x, int y, const int want[4], int slack) {
    GLubyte got[4] = {1, 2, 3, 4};
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, got);
    int wrong = 0;
    for (int i = 0; i < 4; i++) wrong |= abs(got[i] - want[i]) > slack;
    if (wrong)
        test_fail(file, line, "pixel (%d, %d) is %d %d %d %d, not %d %d %d %d", x, y, got[0], got[1], got[2], got[3],
                  want[0], want[1], want[2], want[3]);
}

typedef struct {
    OSMesaContext context;
    GLubyte *pixels; /* RGBA, bottom row first; up to date after glFinish */
    int width, height;
} Canvas;

/* Makes current a new RGBA context with depth, stencil and accumulation buffers, and OpenGL's initial state. */
static inline Canvas open_canvas(int width, int height) {
    Canvas canvas = {OSMesaCreateContextExt(OSMESA_RGBA, 24, 8, 16, NULL), calloc((size_t)width * height, 4), width, height};
    REQUIRE(canvas.context && canvas.pixels);
    REQUIRE(OSMesaMakeCurrent(canvas.context, canvas.pixels, GL_UNSIGNED_BYTE, width, height));
    return canvas;
}

static inline void close_canvas(Canvas canvas) {
    OSMesaDestroyContext(canvas.context);
    free(canvas.pixels);
}

/* Makes vertex coordinates count the viewport's pixels. z from -1 to 1 gives depth from 1 to 0. */
static inline void use_pixel_coordinates(void) {
    GLint viewport[4];
    glGetIntegerv(GL_VIEWPORT, viewport);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glOrtho(0, viewport[2], 0, viewport[3], -1, 1);
    glMatrixMode(GL_MODELVIEW);
}

static inline void clear_with(float red, float green, float blue) {
    glClearColor(red, green, blue, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

/* There everything is slow, and the process's memory includes valgrind's own. */
static inline int is_under_valgrind(void) { return getenv("WRAPPER") && strstr(getenv("WRAPPER"), "valgrind"); }

#define HEAVY_LAYERS (is_under_valgrind() ? 1 : 15)

/* Queues enough drawing to keep the rendering threads busy for a while. It leaves the viewport in one colour. */
static inline void paint_heavily(float red, float green, float blue) {
    clear_with(0, 0, 0);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    int layers = HEAVY_LAYERS;
    glColor3f(red / layers, green / layers, blue / layers);
    for (int layer = 0; layer < layers; layer++) glRectf(-1, -1, 1, 1);
    glDisable(GL_BLEND);
}

/* Saves the viewport's part of the read buffer, for a person to look at. */
static inline void save_png(const char *path) {
    GLint viewport[4];
    glGetIntegerv(GL_VIEWPORT, viewport);
    GLubyte *pixels = malloc((size_t)viewport[2] * viewport[3] * 4);
    glReadPixels(viewport[0], viewport[1], viewport[2], viewport[3], GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    CHECK(write_png(path, pixels, viewport[2], viewport[3]));
    free(pixels);
}

enum { CANVAS_SIZE = 64 };

/* Runs a function on a fresh canvas of CANVAS_SIZE squared. It must leave no GL error. */
#define RUN(function) run_on_canvas(__FILE__, __LINE__, "the error left by " #function, function)

static inline void run_on_canvas(const char *file, int line, const char *what, void (*function)(void)) {
    Canvas canvas = open_canvas(CANVAS_SIZE, CANVAS_SIZE);
    function();
    check_equal(file, line, what, glGetError(), GL_NO_ERROR);
    close_canvas(canvas);
}

#endif
