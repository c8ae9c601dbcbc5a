/* What PATINA_GL_VERSION and PATINA_QUIRKS change about textures. Settings are read once, so each gets a process. */
#include "support/images.h"

#include <sys/wait.h>
#include <unistd.h>

#define T2D GL_TEXTURE_2D

static void run_with(const char *name, const char *value, void (*test)(void)) {
    pid_t child = fork();
    if (child == 0) {
        setenv(name, value, 1);
        RUN(test);
        exit(test_result());
    }
    int status = -1;
    waitpid(child, &status, 0);
    if (status != 0) FAIL("the test with %s=%s failed", name, value);
}

static GLenum define(GLenum internal, int width, int border, GLenum format, GLenum type) {
    glTexImage2D(T2D, 0, internal, width, 4 + 2 * border, border, format, type, NULL);
    return glGetError();
}

static void version_1_1(void) {
    CHECK_EQUAL(define(GL_RGB, 4, 0, GL_BGR, UBYTE), GL_INVALID_ENUM);
    CHECK_EQUAL(define(GL_RGB, 4, 0, GL_RGB, GL_UNSIGNED_SHORT_5_6_5), GL_INVALID_ENUM);
    CHECK_CALL(glTexParameteri(T2D, GL_TEXTURE_BASE_LEVEL, 1), GL_INVALID_ENUM);
    CHECK_CALL(glTexImage3D(GL_TEXTURE_3D, 0, GL_RGB, 1, 1, 1, 0, GL_RGB, UBYTE, NULL), GL_INVALID_OPERATION);
}

static void version_1_2(void) {
    CHECK_EQUAL(define(GL_RGB, 6, 0, GL_BGR, UBYTE), GL_INVALID_VALUE);
    CHECK_EQUAL(define(GL_RGB, 6, 1, GL_BGR, UBYTE), GL_NO_ERROR);
    CHECK_EQUAL(define(GL_RGB, 8, 1, GL_BGR, UBYTE), GL_INVALID_VALUE);
    CHECK_EQUAL(define(GL_RGB, 0, 0, GL_BGR, UBYTE), GL_NO_ERROR);
    CHECK_EQUAL(define(GL_RGB, 4, 0, GL_DEPTH_COMPONENT, GL_FLOAT), GL_INVALID_ENUM);
    CHECK_EQUAL(define(GL_DEPTH_COMPONENT, 4, 0, GL_DEPTH_COMPONENT, GL_FLOAT), GL_INVALID_ENUM);
    CHECK_EQUAL(define(GL_SRGB8, 4, 0, GL_RGB, UBYTE), GL_INVALID_VALUE);
    CHECK_CALL(glCopyTexImage2D(T2D, 0, GL_RGB, 0, 0, 5, 4, 0), GL_INVALID_VALUE);
    CHECK_CALL(glCopyTexImage2D(T2D, 0, GL_DEPTH_COMPONENT, 0, 0, 4, 4, 0), GL_INVALID_VALUE);
    CHECK_CALL(glCopyTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_RGB, 0, 0, 4, 4, 0), GL_INVALID_ENUM);

    /* The rule holds for the size after convolution. */
    glConvolutionFilter1D(GL_CONVOLUTION_1D, GL_LUMINANCE, 3, GL_LUMINANCE, GL_FLOAT, (GLfloat[]){0, 1, 0});
    glEnable(GL_CONVOLUTION_1D);
    CHECK_CALL(glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_RGB, 0, 0, 10, 0), GL_NO_ERROR);
    CHECK_CALL(glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_RGB, 0, 0, 8, 0), GL_INVALID_VALUE);
}

static void version_1_4(void) {
    CHECK_EQUAL(define(GL_DEPTH_COMPONENT, 4, 0, GL_DEPTH_COMPONENT, GL_FLOAT), GL_NO_ERROR);
    CHECK_EQUAL(define(GL_RGB, 6, 0, GL_RGB, UBYTE), GL_INVALID_VALUE);
}

static void both_quirks(void) {
    CHECK_CALL(glCopyTexImage2D(T2D, 0, 3, 0, 0, 4, 4, 0), GL_INVALID_ENUM);
    CHECK_EQUAL(define(5, 4, 0, GL_RGB, UBYTE), GL_INVALID_VALUE);
    new_texture(T2D, GL_LINEAR);
    solid_image(T2D, 0, GL_RGBA8, 2, 200, 100, 50, 255);
    glTexParameteri(T2D, GL_TEXTURE_WRAP_S, GL_CLAMP);
    CHECK_EQUAL(texture_parameter(T2D, GL_TEXTURE_WRAP_S), GL_CLAMP);
    glEnable(T2D);
    draw_textured(-1, 0, -1, 1);
    CHECK_PIXEL(9, 9, 200, 100, 50, 255);
}

int main(void) {
    run_with("PATINA_GL_VERSION", "1.1", version_1_1);
    run_with("PATINA_GL_VERSION", "1.2", version_1_2);
    run_with("PATINA_GL_VERSION", "1.4", version_1_4);
    run_with("PATINA_QUIRKS", "copy-format-enum,clamp-to-edge", both_quirks);
    return test_result();
}
