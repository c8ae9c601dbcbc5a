/* GL_ARB_imaging on uploads, copies, draws and reads. */
#include "support/images.h"

#define T2D GL_TEXTURE_2D

/* Checks what the transfer that `enable` turns on makes of one colour, along each of the four ways. */
static void check_each_way(void (*enable)(void), int r, int g, int b, int a) {
    const GLubyte color[4] = {51, 102, 153, 204};
    clear_to(51, 102, 153, 204);
    glPushAttrib(GL_PIXEL_MODE_BIT);
    enable();
    glTexImage2D(T2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, UBYTE, color);
    CHECK_TEXEL(0, 0, r, g, b, a);
    glCopyTexImage2D(T2D, 0, GL_RGBA8, 0, 0, 2, 2, 0);
    CHECK_TEXEL(1, 1, r, g, b, a);
    CHECK_PIXEL(0, 0, r, g, b, a);
    glWindowPos2i(1, 0), glDrawPixels(1, 1, GL_RGBA, UBYTE, color);
    glWindowPos2i(2, 0), glCopyPixels(0, 0, 1, 1, GL_COLOR);
    glPopAttrib();
    glMatrixMode(GL_COLOR), glLoadIdentity();
    CHECK_PIXEL(1, 0, r, g, b, a);
    CHECK_PIXEL(2, 0, r, g, b, a);
}

static void table(void) {
    glColorTableParameterfv(GL_COLOR_TABLE, GL_COLOR_TABLE_SCALE, (GLfloat[]){2, 2, 2, 2});
    glColorTable(GL_COLOR_TABLE, GL_LUMINANCE, 4, GL_LUMINANCE, UBYTE, (GLubyte[]){10, 20, 30, 40});
    glEnable(GL_COLOR_TABLE);
}

static void matrix(void) {
    glMatrixMode(GL_COLOR);
    glLoadMatrixf((GLfloat[]){0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1});
    glPixelTransferf(GL_POST_COLOR_MATRIX_BLUE_BIAS, 0.2f);
}

static void filter(void) {
    glConvolutionFilter2D(GL_CONVOLUTION_2D, GL_RGB, 1, 1, GL_RGB, GL_FLOAT, (GLfloat[]){2, 0.5f, 1});
    glPixelTransferf(GL_POST_CONVOLUTION_ALPHA_SCALE, 0.5f);
    glEnable(GL_CONVOLUTION_2D);
}

static void stages_in_order(void) {
    filter(), matrix();
    glColorTable(GL_POST_CONVOLUTION_COLOR_TABLE, GL_ALPHA, 2, GL_ALPHA, UBYTE, (GLubyte[]){200, 0});
    glColorTable(GL_POST_COLOR_MATRIX_COLOR_TABLE, GL_ALPHA, 2, GL_ALPHA, UBYTE, (GLubyte[]){0, 33});
    glEnable(GL_POST_CONVOLUTION_COLOR_TABLE), glEnable(GL_POST_COLOR_MATRIX_COLOR_TABLE);
}

static void each_stage_applies_everywhere(void) {
    check_each_way(table, 40, 40, 60, 204);
    check_each_way(matrix, 102, 51, 204, 204);
    check_each_way(filter, 102, 51, 153, 102);
    check_each_way(stages_in_order, 51, 102, 204, 33);
}

static void convolution_has_three_border_modes(void) {
    const GLubyte row[4] = {10, 20, 40, 80};
    const struct { GLenum mode; int width, first, last; } cases[] = {
        {GL_REDUCE, 2, 90, 180}, {GL_CONSTANT_BORDER, 4, 91, 251}, {GL_REPLICATE_BORDER, 4, 50, 255}};
    glConvolutionFilter1D(GL_CONVOLUTION_1D, GL_LUMINANCE, 3, GL_LUMINANCE, GL_FLOAT, (GLfloat[]){1, 2, 1});
    glConvolutionParameterfv(GL_CONVOLUTION_1D, GL_CONVOLUTION_BORDER_COLOR, (GLfloat[]){0.2f, 0, 0, 0});
    glEnable(GL_CONVOLUTION_1D);
    for (int i = 0; i < COUNT(cases); i++) {
        glConvolutionParameteri(GL_CONVOLUTION_1D, GL_CONVOLUTION_BORDER_MODE, cases[i].mode);
        glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, 4, 0, GL_RED, UBYTE, row);
        CHECK_EQUAL(level_parameter(GL_TEXTURE_1D, 0, GL_TEXTURE_WIDTH), cases[i].width);
        CHECK_TEXEL_OF(GL_TEXTURE_1D, 0, 0, 0, cases[i].first, 0, 0, 255);
        CHECK_TEXEL_OF(GL_TEXTURE_1D, 0, cases[i].width - 1, 0, cases[i].last, 0, 0, 255);
    }
}

static void a_separable_filter_reduces_copies(void) {
    GLfloat row[3], column[2];
    paint();
    glSeparableFilter2D(GL_SEPARABLE_2D, GL_INTENSITY, 3, 2, GL_RED, GL_FLOAT, (GLfloat[]){0, 0, 1}, (GLfloat[]){0, 1});
    glGetSeparableFilter(GL_SEPARABLE_2D, GL_RED, GL_FLOAT, row, column, NULL);
    CHECK(row[2] == 1 && column[0] == 0 && column[1] == 1);
    glEnable(GL_SEPARABLE_2D);
    glCopyTexImage2D(T2D, 0, GL_RGBA8, 10, 20, 6, 5, 0);
    CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_HEIGHT), 4);
    CHECK_COPIED(T2D, 0, 0, 12, 21);
    CHECK_CALL(glCopyTexSubImage2D(T2D, 0, 3, 3, 30, 30, 3, 2), GL_NO_ERROR);
    CHECK_COPIED(T2D, 3, 3, 32, 31);
}

static void statistics_count_and_may_sink(void) {
    const GLubyte pixels[4][4] = {{0, 9, 9, 9}, {80, 9, 9, 9}, {90, 9, 9, 9}, {250, 9, 9, 9}};
    GLuint counts[4];
    GLubyte extremes[2];
    glHistogram(GL_HISTOGRAM, 4, GL_RGB, GL_FALSE), glEnable(GL_HISTOGRAM);
    glMinmax(GL_MINMAX, GL_RGB, GL_FALSE), glEnable(GL_MINMAX);
    glTexImage2D(T2D, 0, GL_RGBA8, 4, 1, 0, GL_RGBA, UBYTE, pixels);
    glGetHistogram(GL_HISTOGRAM, GL_TRUE, GL_RED, GL_UNSIGNED_INT, counts);
    CHECK(counts[0] == 1 && counts[1] == 2 && counts[2] == 0 && counts[3] == 1);
    glGetMinmax(GL_MINMAX, GL_TRUE, GL_RED, UBYTE, extremes);
    CHECK(extremes[0] == 0 && extremes[1] == 250);

    glHistogram(GL_HISTOGRAM, 4, GL_RGB, GL_TRUE);
    glCopyTexSubImage2D(T2D, 0, 0, 0, 0, 0, 4, 1);
    glDrawPixels(4, 1, GL_RGBA, UBYTE, pixels);
    glGetHistogram(GL_HISTOGRAM, GL_FALSE, GL_RED, GL_UNSIGNED_INT, counts);
    CHECK(counts[0] == 5 && counts[1] == 2);
    glDisable(GL_HISTOGRAM);
    CHECK_TEXEL(3, 0, 250, 9, 9, 9);
    CHECK_PIXEL(3, 0, 0, 0, 0, 0);
}

static void tables_are_copied_queried_and_checked(void) {
    GLubyte entries[4][4];
    GLint value;
    paint();
    glCopyColorTable(GL_COLOR_TABLE, GL_RGBA, 10, 20, 4);
    glCopyColorSubTable(GL_COLOR_TABLE, 3, 30, 30, 1);
    glGetColorTable(GL_COLOR_TABLE, GL_RGBA, UBYTE, entries);
    CHECK(!memcmp(entries[2], (GLubyte[]){PAINTED(12, 20), PAINTED(30, 30)}, 8));
    glColorTable(GL_PROXY_COLOR_TABLE, GL_RGB, 1 << 20, GL_RGB, UBYTE, NULL);
    glGetColorTableParameteriv(GL_PROXY_COLOR_TABLE, GL_COLOR_TABLE_WIDTH, &value);
    CHECK_EQUAL(value, 0);
    CHECK_LISTED(glColorTable(GL_COLOR_TABLE, GL_RGB, 1 << 20, GL_RGB, UBYTE, NULL), GL_TABLE_TOO_LARGE);
    CHECK_LISTED(glColorTable(GL_COLOR_TABLE, GL_RGB, 3, GL_RGB, UBYTE, entries), GL_INVALID_VALUE);
    CHECK_LISTED(glColorSubTable(GL_COLOR_TABLE, 3, 2, GL_RGB, UBYTE, entries), GL_INVALID_VALUE);
    CHECK_LISTED(glConvolutionFilter1D(GL_CONVOLUTION_2D, GL_RGB, 1, GL_RGB, UBYTE, entries), GL_INVALID_ENUM);
    CHECK_LISTED(glCopyConvolutionFilter2D(GL_CONVOLUTION_2D, GL_RGB, 0, 0, 33, 1), GL_INVALID_VALUE);
    CHECK_LISTED(glHistogram(GL_HISTOGRAM, 3, GL_RGB, GL_FALSE), GL_INVALID_VALUE);
    CHECK_LISTED(glMinmax(GL_MINMAX, GL_INTENSITY, GL_FALSE), GL_INVALID_ENUM);
}

int main(void) {
    RUN(each_stage_applies_everywhere);
    RUN(convolution_has_three_border_modes);
    RUN(a_separable_filter_reduces_copies);
    RUN(statistics_count_and_may_sink);
    RUN(tables_are_copied_queried_and_checked);
    return test_result();
}
