/* glDrawPixels, glCopyPixels, glReadPixels, glBitmap, glPixelZoom and the accumulation buffer. */
#include "support/images.h"

static void zoom_scales_and_mirrors(void) {
    const GLubyte pixels[2][4] = {{1, 2, 3, 4}, {5, 6, 7, 8}};
    glWindowPos2i(10, 10), glPixelZoom(3, -2);
    glDrawPixels(2, 1, GL_RGBA, UBYTE, pixels);
    CHECK_PIXEL(12, 8, 1, 2, 3, 4);
    CHECK_PIXEL(13, 9, 5, 6, 7, 8);
    CHECK_PIXEL(16, 9, 0, 0, 0, 0);
    CHECK_PIXEL(13, 10, 0, 0, 0, 0);
}

/* A large rectangle skips the renderer unless a fragment operation is on, even one that changes nothing. */
static void large_rectangles_are_the_same_with_and_without_fragment_operations(void) {
    static GLubyte pixels[130 * 130 * 4], results[2][64 * 64 * 4];
    const GLfloat zooms[][2] = {{1, 1}, {1, -1}, {-2, 3}, {0.5f, 0.25f}};
    for (int i = 0; i < COUNT(pixels); i++) pixels[i] = i * 7 + i / 509;
    glEnable(GL_SCISSOR_TEST), glScissor(3, 4, 55, 50);
    for (int z = 0; z < COUNT(zooms); z++) {
        glPixelZoom(zooms[z][0], zooms[z][1]), glWindowPos2f(20.7f, 30.2f);
        for (int tests = 0; tests < 2; tests++) {
            (tests ? glEnable : glDisable)(GL_ALPHA_TEST);
            clear_to(1, 2, 3, 4);
            glDrawPixels(130, 130, GL_RGBA, UBYTE, pixels);
            glReadPixels(0, 0, 64, 64, GL_RGBA, UBYTE, results[tests]);
        }
        CHECK(!memcmp(results[0], results[1], sizeof results[0]));
    }
    CHECK_PIXEL(20, 30, 1, 2, 3, 4);
    const GLubyte *first = &pixels[(1 * 130 + 1) * 4];
    CHECK_PIXEL(21, 30, first[0], first[1], first[2], first[3]);
}

static void an_overlapping_copy_reads_first(void) {
    paint();
    glWindowPos2i(3, 2), glCopyPixels(0, 0, 40, 40, GL_COLOR);
    CHECK_PAINTED(42, 41, 39, 39);
    CHECK_PAINTED(43, 41, 43, 41);
}

static void depths_are_tested_and_stencil_is_masked(void) {
    GLfloat depths[2] = {0.25f, 0.75f};
    GLubyte stencil = 0xff;
    glClearDepth(0.5), glClearStencil(0), glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST), glStencilMask(0x3c);
    glDrawPixels(2, 1, GL_DEPTH_COMPONENT, GL_FLOAT, depths);
    glDrawPixels(1, 1, GL_STENCIL_INDEX, UBYTE, &stencil);
    glReadPixels(0, 0, 2, 1, GL_DEPTH_COMPONENT, GL_FLOAT, depths);
    glReadPixels(0, 0, 1, 1, GL_STENCIL_INDEX, UBYTE, &stencil);
    CHECK_NEAR(depths[0], 0.25, 1e-6);
    CHECK_NEAR(depths[1], 0.5, 1e-6);
    CHECK_EQUAL(stencil, 0x3c);
    CHECK_PIXEL(0, 0, 255, 255, 255, 255);
    CHECK_PIXEL(1, 0, 0, 0, 0, 0);
}

static void reading_packs_and_skips_what_is_outside(void) {
    GLubyte bytes[16];
    clear_to(10, 20, 30, 40);
    memset(bytes, 99, sizeof bytes);
    glPixelStorei(GL_PACK_ROW_LENGTH, 5), glPixelStorei(GL_PACK_SKIP_PIXELS, 1);
    glReadPixels(-1, 62, 3, 2, GL_LUMINANCE, UBYTE, bytes);
    CHECK(!memcmp(bytes, (GLubyte[]){99, 99, 60, 60, 99, 99, 99, 99, 99, 99, 60, 60, 99}, 13));
    CHECK_CALL(glReadPixels(0, 0, 1, 1, GL_COLOR_INDEX, UBYTE, bytes), GL_INVALID_OPERATION);
    CHECK_CALL(glReadPixels(0, 0, -1, 1, GL_RGB, UBYTE, bytes), GL_INVALID_VALUE);
    CHECK_CALL(glReadBuffer(GL_BACK_RIGHT), GL_INVALID_OPERATION);
    CHECK_CALL(glReadBuffer(GL_DEPTH), GL_INVALID_ENUM);
    CHECK_REFUSED_IN_BEGIN(glReadPixels(0, 0, 1, 1, GL_RGB, UBYTE, bytes));
}

static void bitmaps_draw_their_ones_and_advance(void) {
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glNewList(1, GL_COMPILE);
    glBitmap(2, 2, 1, 0, 5, 0, (GLubyte[]){0x80, 0x40});
    glEndList();
    glColor3ub(9, 8, 7), glWindowPos2i(10, 10), glPixelZoom(4, 4);
    glCallList(1), glCallList(1);
    CHECK_PIXEL(9, 10, 9, 8, 7, 255);
    CHECK_PIXEL(10, 10, 0, 0, 0, 0);
    CHECK_PIXEL(15, 11, 9, 8, 7, 255);
    CHECK_INTEGER(GL_CURRENT_RASTER_POSITION, 20);
}

static void the_accumulation_buffer_sums_within_the_scissor_box(void) {
    glClearAccum(0.2f, 0, -0.2f, 0), glClear(GL_ACCUM_BUFFER_BIT);
    clear_to(100, 100, 200, 100);
    glAccum(GL_ACCUM, 0.5f), glAccum(GL_MULT, 2), glAccum(GL_ADD, 0.2f);
    glEnable(GL_SCISSOR_TEST), glScissor(0, 0, 4, 4), glColorMask(1, 1, 1, 0);
    glAccum(GL_RETURN, 1);
    CHECK_PIXEL(3, 3, 253, 151, 149, 100);
    CHECK_PIXEL(4, 3, 100, 100, 200, 100);
    glAccum(GL_LOAD, 1), glAccum(GL_RETURN, 0.2f);
    CHECK_PIXEL(3, 3, 51, 30, 30, 100);
    CHECK_LISTED(glAccum(GL_BLEND, 1), GL_INVALID_ENUM);
    new_framebuffer(GL_RGBA8, 0);
    CHECK_LISTED(glAccum(GL_LOAD, 1), GL_INVALID_OPERATION);
}

int main(void) {
    RUN(zoom_scales_and_mirrors);
    RUN(large_rectangles_are_the_same_with_and_without_fragment_operations);
    RUN(an_overlapping_copy_reads_first);
    RUN(depths_are_tested_and_stencil_is_masked);
    RUN(reading_packs_and_skips_what_is_outside);
    RUN(bitmaps_draw_their_ones_and_advance);
    RUN(the_accumulation_buffer_sums_within_the_scissor_box);
    return test_result();
}
