/* Copies and reads from the kinds of window that a canvas is not: double-buffered, multisampled, colour-index. */
#include "support/images.h"
#include "support/x11.h"

#define T2D GL_TEXTURE_2D

static void front_and_back_are_separate_sources(void) {
    GlxWindow window = open_glx_window(DOUBLE_BUFFERED, 32, 32);
    clear_to(10, 20, 30, 255);
    glDrawBuffer(GL_FRONT), clear_to(40, 50, 60, 255);
    glCopyTexImage2D(T2D, 0, GL_RGB8, 0, 0, 2, 1, 0);
    glReadBuffer(GL_FRONT), glCopyTexSubImage2D(T2D, 0, 1, 0, 0, 0, 1, 1);
    CHECK_TEXEL(0, 0, 10, 20, 30, 255);
    CHECK_TEXEL(1, 0, 40, 50, 60, 255);
    CHECK_ERROR(GL_NO_ERROR);
    close_glx_window(window);
}

static void a_multisampled_window_is_resolved(void) {
    GlxWindow window = open_glx_window((int[]){GLX_RGBA, GLX_DOUBLEBUFFER, GLX_SAMPLE_BUFFERS, 1, None}, 32, 32);
    use_pixel_coordinates();
    clear_to(0, 0, 0, 255);
    glColor3ub(200, 100, 40), glRectf(0, 0, 10.5f, 32);
    glCopyTexImage2D(T2D, 0, GL_RGB8, 9, -1, 3, 2, 0);
    CHECK_TEXEL(0, 0, 0, 0, 0, 255);
    CHECK_TEXEL(0, 1, 200, 100, 40, 255);
    CHECK_TEXEL(1, 1, 100, 50, 20, 255);
    CHECK_ERROR(GL_NO_ERROR);
    close_glx_window(window);
}

static void indices_are_mapped_to_texels_that_are_not_drawn(void) {
    GLubyte indices[16 * 16], index;
    OSMesaContext context = OSMesaCreateContext(OSMESA_COLOR_INDEX, NULL);
    REQUIRE(context && OSMesaMakeCurrent(context, indices, UBYTE, 16, 16));
    glClearIndex(3), glClear(GL_COLOR_BUFFER_BIT);
    glPixelMapfv(GL_PIXEL_MAP_I_TO_G, 4, (GLfloat[]){0, 0, 0, 0.2f});
    new_texture(T2D, GL_NEAREST);
    glCopyTexImage2D(T2D, 0, GL_RGB8, 0, 0, 1, 1, 0);
    CHECK_TEXEL(0, 0, 0, 51, 0, 255);
    glEnable(T2D), glIndexi(7), draw_textured(0, 0, 1, 1);
    glWindowPos2i(1, 0), glPixelTransferi(GL_INDEX_OFFSET, 10), glCopyPixels(0, 0, 1, 1, GL_COLOR);
    glReadPixels(1, 0, 1, 1, GL_COLOR_INDEX, UBYTE, &index);
    CHECK_EQUAL(index, 27);
    CHECK_CALL(glDrawPixels(1, 1, GL_RED, UBYTE, &index), GL_INVALID_OPERATION);
    OSMesaDestroyContext(context);
}

int main(void) {
    front_and_back_are_separate_sources();
    a_multisampled_window_is_resolved();
    indices_are_mapped_to_texels_that_are_not_drawn();
    return test_result();
}
