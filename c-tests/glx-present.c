/* What reaches the X server, and when, on every kind of server. */
// Xvfb: -screen 0 640x480x24
// Xvfb: -screen 0 640x480x24 -extension GLX -extension MIT-SHM
// Xvfb: -screen 0 640x480x16
// Xvfb: -screen 0 640x480x30 -extension GLX
#include "support/x11.h"

#define CHECK_WINDOW(w, x, y, r, g, b) CHECK_SHOWN(w.display, w.window, w.visual, x, y, r, g, b)

static void a_swap_shows_the_back_buffer_the_right_way_up(void) {
    GlxWindow w = open_glx_window(DOUBLE_BUFFERED, 61, 47);
    clear_with(0, 0, 1);
    glColor3f(1, 0, 0);
    glRectf(-1, -1, 0, 0);
    glXSwapBuffers(w.display, w.window);
    CHECK_WINDOW(w, 0, 46, 1, 0, 0);
    CHECK_WINDOW(w, 0, 0, 0, 0, 1);
    CHECK_WINDOW(w, 60, 46, 0, 0, 1);
    CHECK_PIXEL(0, 0, 255, 0, 0, 255);
    clear_with(0, 1, 0);
    glFinish();
    CHECK_WINDOW(w, 0, 0, 0, 0, 1);
    glReadBuffer(GL_FRONT);
    CHECK_PIXEL(60, 46, 0, 0, 255, 255);
    glDrawBuffer(GL_FRONT);
    glRectf(0, 0, 1, 1);
    glFlush();
    CHECK_WINDOW(w, 60, 0, 1, 0, 0);
    CHECK_WINDOW(w, 0, 0, 0, 0, 1);
    close_glx_window(w);
}

/* An animation's frames are shown in the background. Each way of waiting must still find the last one. */
static void an_animation_can_be_observed(void) {
    GlxWindow w = open_glx_window(DOUBLE_BUFFERED, 400, 300);
    Display *other = open_display();
    for (int frame = 0; frame < 100; frame++) {
        int r = frame & 1, g = frame >> 1 & 1, b = frame >> 2 & 1;
        paint_heavily(r, g, b);
        glXSwapBuffers(w.display, w.window);
        switch (frame % 25) {
        case 4: CHECK_WINDOW(w, 399, 299, r, g, b); continue;
        case 9: glFinish(); break;
        case 14: glXWaitGL(); break;
        case 19: XSync(w.display, False); break;
        case 24:
            glReadBuffer(GL_FRONT);
            CHECK_PIXEL(399, 299, 255 * r, 255 * g, 255 * b, 255);
            continue;
        default: continue;
        }
        CHECK_SHOWN(other, w.window, w.visual, 399, 299, r, g, b);
    }
    XCloseDisplay(other);
    close_glx_window(w);
}

static void frames_build_on_each_other(void) {
    GlxWindow w = open_glx_window(DOUBLE_BUFFERED, 320, 200);
    use_pixel_coordinates();
    clear_with(0, 0, 0);
    for (int frame = 0; frame < 20; frame++) {
        glRecti(16 * frame, 0, 16 * frame + 8, 200);
        glXSwapBuffers(w.display, w.window);
    }
    for (int x = 0; x < 320; x += 8) CHECK_WINDOW(w, x, 100, !(x & 8), !(x & 8), !(x & 8));
    close_glx_window(w);
}

static void buffers_follow_the_window(void) {
    GlxWindow w = open_glx_window(DOUBLE_BUFFERED, 50, 50);
    for (int frame = 0; frame < 12; frame++) {
        int size = 50 + 30 * (frame / 4);
        XResizeWindow(w.display, w.window, size, size + 1);
        glViewport(0, 0, size, size + 1);
        paint_heavily(frame & 1, 1, 0);
        glXSwapBuffers(w.display, w.window);
        CHECK_WINDOW(w, size - 1, size, frame & 1, 1, 0);
    }
    close_glx_window(w);
}

static void samples_are_resolved(void) {
    GlxWindow w = open_glx_window((int[]){GLX_RGBA, GLX_DOUBLEBUFFER, GLX_SAMPLES, 4, None}, 8, 8);
    CHECK_INTEGER(GL_SAMPLES, 4);
    use_pixel_coordinates();
    clear_with(0, 0, 0);
    glColor3f(0, 0, 1);
    glRectf(0, 0, 4.5f, 8);
    glXSwapBuffers(w.display, w.window);
    CHECK_WINDOW(w, 3, 3, 0, 0, 1);
    CHECK_NEAR((double)(server_pixel(w.display, w.window, 4, 3) & w.visual->blue_mask) / w.visual->blue_mask, .5, .03);
    close_glx_window(w);
}

static void x_and_opengl_share_a_pixmap(void) {
    GlxWindow w = open_glx_window((int[]){GLX_RGBA, None}, 8, 8);
    Pixmap pixmap = XCreatePixmap(w.display, w.window, 8, 8, w.visual->depth);
    GC pen = XCreateGC(w.display, pixmap, GCForeground, &(XGCValues){.foreground = pure_pixel(w.visual, 0, 1, 0)});
    XFillRectangle(w.display, pixmap, pen, 0, 0, 8, 8);
    GLXPixmap drawable = glXCreateGLXPixmap(w.display, w.visual, pixmap);
    REQUIRE(glXMakeCurrent(w.display, drawable, w.context));
    glRectf(-1, -1, 0, 1);
    glXWaitGL();
    CHECK_SHOWN(w.display, pixmap, w.visual, 0, 0, 1, 1, 1);
    CHECK_SHOWN(w.display, pixmap, w.visual, 7, 0, 0, 1, 0);
    XFillRectangle(w.display, pixmap, pen, 0, 0, 8, 4);
    glXWaitX();
    CHECK_PIXEL(0, 7, 0, 255, 0, 255);
    CHECK_PIXEL(0, 0, 255, 255, 255, 255);
    glXDestroyGLXPixmap(w.display, drawable);
    XFreeGC(w.display, pen);
    close_glx_window(w);
}

int main(void) {
    XSetErrorHandler(note_x_error);
    a_swap_shows_the_back_buffer_the_right_way_up();
    an_animation_can_be_observed();
    frames_build_on_each_other();
    buffers_follow_the_window();
    samples_are_resolved();
    x_and_opengl_share_a_pixmap();
    CHECK_EQUAL(last_x_error, 0);
    CHECK(XSetErrorHandler(NULL) == note_x_error);
    return test_result();
}
