/* Stereo and auxiliary buffers. The window shows the left eye. */
#include "support/x11.h"

#include "support/window.h"

static void fill(GLenum buffer, int red, int green, int blue) {
    glDrawBuffer(buffer);
    glColor3f(red, green, blue);
    glRectf(-1, -1, 1, 1);
}

#define CHECK_BUFFER(buffer, r, g, b) (glReadBuffer(buffer), CHECK_PIXEL(1, 1, 255 * (r), 255 * (g), 255 * (b), 255))

static void each_eye_has_two_buffers(void) {
    GlxWindow w = open_glx_window((int[]){GLX_RGBA, GLX_DOUBLEBUFFER, GLX_STEREO, None}, 8, 8);
    CHECK_INTEGER(GL_STEREO, GL_TRUE);
    fill(GL_FRONT_AND_BACK, 1, 1, 1);
    CHECK_BUFFER(GL_FRONT_RIGHT, 1, 1, 1);
    fill(GL_BACK, 1, 0, 0);
    CHECK_BUFFER(GL_BACK_RIGHT, 1, 0, 0);
    fill(GL_BACK_RIGHT, 0, 1, 0);
    CHECK_BUFFER(GL_BACK, 1, 0, 0);
    CHECK_BUFFER(GL_RIGHT, 1, 1, 1);
    glXSwapBuffers(w.display, w.window);
    CHECK_WINDOW(w, 1, 1, 1, 0, 0);
    CHECK_BUFFER(GL_FRONT_LEFT, 1, 0, 0);
    CHECK_BUFFER(GL_FRONT_RIGHT, 0, 1, 0);
    fill(GL_RIGHT, 0, 0, 1);
    glFinish();
    CHECK_WINDOW(w, 1, 1, 1, 0, 0);
    CHECK_BUFFER(GL_BACK_RIGHT, 0, 0, 1);
    CHECK_ERROR(GL_NO_ERROR);
    close_glx_window(w);
}

static void auxiliary_buffers_outlast_swaps_and_resizing(void) {
    GlxWindow w = open_glx_window((int[]){GLX_RGBA, GLX_DOUBLEBUFFER, GLX_AUX_BUFFERS, 1, None}, 8, 8);
    int count = 0;
    glXGetConfig(w.display, w.visual, GLX_AUX_BUFFERS, &count);
    CHECK_EQUAL(count, 4);
    CHECK_INTEGER(GL_AUX_BUFFERS, 4);
    CHECK_INTEGER(GL_STEREO, GL_FALSE);
    CHECK_CALL(glDrawBuffer(GL_BACK_RIGHT), GL_INVALID_OPERATION);
    fill(GL_AUX0, 1, 0, 1);
    glDrawBuffers(2, (GLenum[]){GL_AUX3, GL_BACK_LEFT});
    clear_with(0, 1, 1);
    glXSwapBuffers(w.display, w.window);
    CHECK_WINDOW(w, 1, 1, 0, 1, 1);
    XResizeWindow(w.display, w.window, 16, 16);
    XSync(w.display, False);
    glViewport(0, 0, 16, 16);
    fill(GL_BACK, 0, 0, 0);
    CHECK_BUFFER(GL_AUX3, 0, 1, 1);
    CHECK_BUFFER(GL_AUX0, 1, 0, 1);
    glWindowPos2i(0, 0);
    glCopyPixels(0, 0, 8, 8, GL_COLOR);
    CHECK_BUFFER(GL_BACK, 1, 0, 1);
    CHECK_ERROR(GL_NO_ERROR);
    close_glx_window(w);
}

static void nobody_gets_them_unasked(void) {
    GlxWindow w = open_glx_window((int[]){GLX_RGBA, GLX_DOUBLEBUFFER, GLX_STENCIL_SIZE, 1, GLX_ACCUM_ALPHA_SIZE, 1, None}, 8, 8);
    CHECK_INTEGER(GL_STEREO, GL_FALSE);
    CHECK_INTEGER(GL_AUX_BUFFERS, 0);
    CHECK_CALL(glReadBuffer(GL_AUX0), GL_INVALID_OPERATION);
    close_glx_window(w);
}

int main(void) {
    each_eye_has_two_buffers();
    auxiliary_buffers_outlast_swaps_and_resizing();
    nobody_gets_them_unasked();
    return test_result();
}
