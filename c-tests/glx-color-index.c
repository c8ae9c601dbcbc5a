/* GLX on a PseudoColor visual. */
// Xvfb: -screen 0 320x240x8 -cc 3
#include "support/x11.h"

int main(void) {
    GlxWindow w = open_glx_window((int[]){GLX_BUFFER_SIZE, 8, GLX_DOUBLEBUFFER, None}, 15, 15);
    CHECK_EQUAL(w.visual->class, PseudoColor);
    CHECK_INTEGER(GL_INDEX_MODE, 1);
    CHECK_INTEGER(GL_INDEX_BITS, 8);
    glClearIndex(37);
    glClear(GL_COLOR_BUFFER_BIT);
    glIndexi(201);
    glRectf(-1, -1, 0, 0);
    glXSwapBuffers(w.display, w.window);
    CHECK_EQUAL(server_pixel(w.display, w.window, 14, 0), 37);
    CHECK_EQUAL(server_pixel(w.display, w.window, 0, 14), 201);
    close_glx_window(w);
    return test_result();
}
