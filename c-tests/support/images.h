/* What the tests of textures, pixels and framebuffers share. Include it in place of test.h. */
#ifndef SUPPORT_IMAGES_H
#define SUPPORT_IMAGES_H

#include "test.h"

#include <limits.h>
#include <string.h>

#define UBYTE GL_UNSIGNED_BYTE

static inline GLint level_parameter(GLenum target, GLint level, GLenum name) {
    GLint value = -12345;
    glGetTexLevelParameteriv(target, level, name, &value);
    return value;
}

static inline GLint texture_parameter(GLenum target, GLenum name) {
    GLint values[4] = {-12345};
    glGetTexParameteriv(target, name, values);
    return values[0];
}

/* Checks one texel, counted from the corner of the border, as glGetTexImage returns it in floats, times 255. */
#define CHECK_TEXEL(x, y, r, g, b, a) CHECK_TEXEL_OF(GL_TEXTURE_2D, 0, x, y, r, g, b, a)
#define CHECK_TEXEL_OF(target, level, x, y, r, g, b, a) \
    check_texel(__FILE__, __LINE__, target, level, x, y, (const double[]){r, g, b, a})

static inline void check_texel(const char *file, int line, GLenum target, int level, int x, int y, const double want[4]) {
    int width = level_parameter(target, level, GL_TEXTURE_WIDTH);
    int rows = level_parameter(target, level, GL_TEXTURE_HEIGHT);
    if (target == GL_TEXTURE_3D) rows *= level_parameter(target, level, GL_TEXTURE_DEPTH);
    if (x >= width || y >= rows) {
        test_fail(file, line, "texel (%d, %d) is outside %d by %d", x, y, width, rows);
        return;
    }
    GLfloat(*texels)[4] = calloc((size_t)width * rows, sizeof *texels), *got = texels[y * width + x];
    glGetTexImage(target, level, GL_RGBA, GL_FLOAT, texels);
    int wrong = 0;
    for (int i = 0; i < 4; i++) wrong |= !(fabs(got[i] * 255 - want[i]) <= 0.51);
    if (wrong)
        test_fail(file, line, "texel (%d, %d) is %g %g %g %g, not %g %g %g %g", x, y, got[0] * 255, got[1] * 255,
                  got[2] * 255, got[3] * 255, want[0], want[1], want[2], want[3]);
    free(texels);
}

/* The colour that `paint` gives a pixel, as four arguments. */
#define PAINTED(x, y) 4 * (x), 4 * (y), (x) + (y) + 1, 255 - (x)
#define APPLY(macro, ...) macro(__VA_ARGS__)
#define CHECK_COPIED(target, s, t, x, y) APPLY(CHECK_TEXEL_OF, target, 0, s, t, PAINTED(x, y))
#define CHECK_PAINTED(x, y, from_x, from_y) APPLY(CHECK_PIXEL, x, y, PAINTED(from_x, from_y))

/* Gives each pixel of the canvas its own colour. */
static inline void paint(void) {
    static GLubyte pixels[CANVAS_SIZE][CANVAS_SIZE][4];
    for (int y = 0; y < CANVAS_SIZE; y++)
        for (int x = 0; x < CANVAS_SIZE; x++) memcpy(pixels[y][x], (GLubyte[]){PAINTED(x, y)}, 4);
    glRasterPos2f(-1, -1);
    glDrawPixels(CANVAS_SIZE, CANVAS_SIZE, GL_RGBA, UBYTE, pixels);
}

static inline void clear_to(int r, int g, int b, int a) {
    glClearColor(r / 255.f, g / 255.f, b / 255.f, a / 255.f);
    glClear(GL_COLOR_BUFFER_BIT);
}

/* Binds a new texture that needs no mipmaps. */
static inline GLuint new_texture(GLenum target, GLenum filter) {
    GLuint name;
    glGenTextures(1, &name);
    glBindTexture(target, name);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, filter);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, filter);
    return name;
}

/* Defines a 2D image of one colour. */
static inline void solid_image(GLenum target, int level, GLenum internal, int size, int r, int g, int b, int a) {
    GLubyte(*texels)[4] = malloc((size_t)size * size * 4);
    for (int i = 0; i < size * size; i++) memcpy(texels[i], (GLubyte[]){r, g, b, a}, 4);
    glTexImage2D(target, level, internal, size, size, 0, GL_RGBA, UBYTE, texels);
    free(texels);
}

/* Fills the viewport with the texture coordinates from (s0, t0) to (s1, t1). */
static inline void draw_textured(float s0, float t0, float s1, float t1) {
    glBegin(GL_QUADS);
    glTexCoord2f(s0, t0), glVertex2f(-1, -1);
    glTexCoord2f(s1, t0), glVertex2f(1, -1);
    glTexCoord2f(s1, t1), glVertex2f(1, 1);
    glTexCoord2f(s0, t1), glVertex2f(-1, 1);
    glEnd();
}

static inline GLuint attach_renderbuffer(GLenum point, GLenum internal, int samples, int size) {
    GLuint name;
    glGenRenderbuffers(1, &name);
    glBindRenderbuffer(GL_RENDERBUFFER, name);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, internal, size, size);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, point, GL_RENDERBUFFER, name);
    return name;
}

/* Binds a new framebuffer object. It has one colour buffer of the canvas's size, unless `internal` is GL_NONE. */
static inline GLuint new_framebuffer(GLenum internal, int samples) {
    GLuint name;
    glGenFramebuffers(1, &name);
    glBindFramebuffer(GL_FRAMEBUFFER, name);
    if (internal != GL_NONE) attach_renderbuffer(GL_COLOR_ATTACHMENT0, internal, samples, CANVAS_SIZE);
    return name;
}

/* Runs a function in a context of each profile, on a framebuffer object of the canvas's size. */
#define RUN_IN_BOTH_PROFILES(function) run_in_both_profiles(__FILE__, __LINE__, "the error left by " #function, function)

static inline int is_core(void) { return get_integer(GL_CONTEXT_PROFILE_MASK) == GL_CONTEXT_CORE_PROFILE_BIT; }

static inline void run_in_both_profiles(const char *file, int line, const char *what, void (*function)(void)) {
    for (int core = 0; core < 2; core++) {
        const int wishes[] = {OSMESA_PROFILE, core ? OSMESA_CORE_PROFILE : OSMESA_COMPAT_PROFILE,
                              OSMESA_CONTEXT_MAJOR_VERSION, 3, OSMESA_CONTEXT_MINOR_VERSION, 3, 0};
        OSMesaContext context = OSMesaCreateContextAttribs(wishes, NULL);
        GLubyte pixel[4];
        REQUIRE(context && OSMesaMakeCurrent(context, pixel, UBYTE, 1, 1));
        new_framebuffer(GL_RGBA8, 0);
        glViewport(0, 0, CANVAS_SIZE, CANVAS_SIZE);
        function();
        check_equal(file, line, what, glGetError(), GL_NO_ERROR);
        OSMesaDestroyContext(context);
    }
}

/* Checks a call's error directly, and in a display list, where it waits for execution. */
#define CHECK_LISTED(call, error)                                                      \
    do {                                                                               \
        CHECK_CALL(call, error);                                                       \
        CHECK_CALL((glNewList(999, GL_COMPILE), call, glEndList()), GL_NO_ERROR);      \
        check_equal(__FILE__, __LINE__, "the listed error of " #call, (glCallList(999), glGetError()), error); \
    } while (0)
#define CHECK_REFUSED_IN_BEGIN(call) CHECK_CALL((glBegin(GL_POINTS), call, glEnd()), GL_INVALID_OPERATION)

#endif
