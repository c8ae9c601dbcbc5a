/* What the test of each toolkit draws and checks. */
#ifndef SUPPORT_CLIENT_H
#define SUPPORT_CLIENT_H

#include "x11.h"

/* Draws a frame. The window's centre must be on the screen at (50, 50). */
static inline void draw_for_client(void) {
    CHECK(strstr((const char *)glGetString(GL_RENDERER), "Patina"));
    clear_with(0, 0, 1);
    glColor3f(1, 1, 0);
    glRectf(-.5f, -.5f, .5f, .5f);
}

/* Checks that the frame, once swapped, is on the screen. */
static inline void check_screen(void) {
    glFinish();
    Display *display = open_display();
    CHECK_EQUAL(server_pixel(display, DefaultRootWindow(display), 50, 50), 0xffff00);
    CHECK_EQUAL(server_pixel(display, DefaultRootWindow(display), 10, 10), 0x0000ff);
    XCloseDisplay(display);
}

#endif
