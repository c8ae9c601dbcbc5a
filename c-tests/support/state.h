/* Checks of queried state, and small drawing helpers. Include it after test.h. */
#ifndef SUPPORT_STATE_H
#define SUPPORT_STATE_H

#include <string.h>

#define FLOATS(...) (const GLfloat[]){__VA_ARGS__}
/* Compares the first values of an array with those listed. */
#define CHECK_VALUES(actual, ...) \
    check_values(__FILE__, __LINE__, #actual, actual, FLOATS(__VA_ARGS__), COUNT((FLOATS(__VA_ARGS__))))
#define CHECK_FLOATS(name, ...) CHECK_VALUES(get_floats(name), __VA_ARGS__)

static inline void check_values(const char *file, int line, const char *what, const GLfloat *actual,
                                const GLfloat *expected, int count) {
    for (int i = 0; i < count; i++)
        if (!(fabs(actual[i] - expected[i]) <= 2e-3))
            test_fail(file, line, "%s[%d] is %g, not %g", what, i, actual[i], expected[i]);
}

/* Good until the next call. */
static inline const GLfloat *get_floats(GLenum name) {
    static GLfloat values[16];
    for (int i = 0; i < 16; i++) values[i] = NAN;
    glGetFloatv(name, values);
    return values;
}

/* The vertices of a square of 8 pixels at (x, 0), for GL_QUADS under use_pixel_coordinates. */
static inline void square_vertices(int x) {
    glVertex2i(x, 0), glVertex2i(x + 8, 0), glVertex2i(x + 8, 8), glVertex2i(x, 8);
}

static inline void square(int x) { glBegin(GL_QUADS), square_vertices(x), glEnd(); }

#define CHECK_SQUARE(x, r, g, b) CHECK_PIXEL_NEAR((x) + 4, 4, r, g, b, 255, 1)
#define CHECK_NO_SQUARE(x) CHECK_PIXEL((x) + 4, 4, 0, 0, 0, 0)

#endif
