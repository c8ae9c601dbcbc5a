/* Sharing the X connection with the program: its locks, its grabs, its XCB requests, and its end. */
// Link: -lX11-xcb -lxcb
// Environment: PATINA_THREADS=3
#include "support/x11.h"

#include "support/window.h"

#include <X11/Xlib-xcb.h>

#include "support/process.h"

static Interface interface;
static Display *display;
static int stop;

static void *resize_the_viewport(void *unused) {
    AnyWindow w = open_any_window(interface, display, 40, 40);
    for (int frame = 0; !__atomic_load_n(&stop, __ATOMIC_RELAXED); frame++) {
        XNoOp(display);
        glClear(GL_COLOR_BUFFER_BIT);
        glViewport(0, 0, frame % 1000, 7);
        if (frame % 4 == 0) swap(w);
    }
    close_any_window(w);
    return unused;
}

static void one_thread_locks_the_display(void) {
    REQUIRE(XInitThreads());
    display = open_display();
    AnyWindow w = open_any_window(interface, display, 100, 100);
    pthread_t thread;
    pthread_create(&thread, NULL, resize_the_viewport, NULL);
    for (int frame = 0; frame < 300; frame++) {
        XLockDisplay(display);
        XNoOp(display);
        usleep(100);
        clear_with(0, 1, 0);
        swap(w);
        if (frame % 50 == 0) close_any_window(w), w = open_any_window(interface, display, 100, 100);
        XUnlockDisplay(display);
        usleep(100);
    }
    __atomic_store_n(&stop, 1, __ATOMIC_RELAXED);
    pthread_join(thread, NULL);
}

static int uses_xcb, polls, extra_frames;

static void grab(void) {
    if (uses_xcb) xcb_grab_server(XGetXCBConnection(display));
    else XGrabServer(display);
}

static void check_frames_under_a_grab(AnyWindow w) {
    animate(w, 0, 1, 0);
    CHECK_WINDOW(w, 299, 299, 0, 1, 0);
    /* A frame that was held up may lie in either buffer, and only one has the last. */
    if (extra_frames) swap(w);
    paint_heavily(0, 0, 1);
    swap(w);
    XUngrabServer(display);
    XSync(display, False);
    usleep(50000);
    CHECK_WINDOW(w, 299, 299, 0, 0, 1);
    animate(w, 1, 1, 0);
    CHECK_WINDOW(w, 299, 299, 1, 1, 0);
}

static void the_grab_comes_first(void) {
    display = open_display();
    grab();
    check_frames_under_a_grab(open_any_window(interface, display, 300, 300));
}

static void the_animation_comes_first(void) {
    display = open_display();
    AnyWindow w = open_any_window(interface, display, 300, 300);
    animate(w, 1, 0, 0);
    /* A program that polls is not made to wait for its frame, so the grab can hold that up. */
    for (int frame = 0; frame < 4 * polls; frame++) {
        XQueryKeymap(display, (char[32]){0});
        paint_heavily(1, 0, 0);
        swap(w);
    }
    grab();
    check_frames_under_a_grab(w);
}

static void xcb_sees_the_last_frame(void) {
    display = open_display();
    xcb_connection_t *xcb = XGetXCBConnection(display);
    AnyWindow w = open_any_window(interface, display, 400, 400);
    for (int round = 0; round < 12; round++) {
        /* A program that polls in every frame is not made to wait for its polls. */
        for (int frame = 0; frame < 16; frame++) {
            paint_heavily(frame < 15, frame == 15, 0);
            if (round % 4 == 3) XPending(display);
            swap(w);
        }
        if (round % 4 == 1) XPending(display);
        if (round % 4 == 2) XQueryKeymap(display, (char[32]){0});
        xcb_get_image_cookie_t request = xcb_get_image(xcb, XCB_IMAGE_FORMAT_Z_PIXMAP, w.window, 399, 0, 1, 1, ~0u);
        xcb_get_image_reply_t *reply = xcb_get_image_reply(xcb, request, NULL);
        REQUIRE(reply);
        CHECK_EQUAL(*(uint32_t *)xcb_get_image_data(reply) & 0xffffff, 0x00ff00);
        free(reply);
    }
}

/* If XPending waited for the frame, the fence would be signalled every time. */
static void polling_does_not_wait_for_the_frame(void) {
    display = open_display();
    AnyWindow w = open_any_window(interface, display, 400, 400);
    int passed = 0;
    for (int frame = 0; frame < 200 && passed < 3; frame++) {
        for (int layer = 0; layer < 4; layer++) paint_heavily(1, 0, 0);
        GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
        swap(w);
        XPending(display);
        passed += glClientWaitSync(fence, 0, 0) == GL_TIMEOUT_EXPIRED;
        glDeleteSync(fence);
    }
    CHECK_EQUAL(passed, 3);
}

static int end_well(Display *dead) { exit(dead != display); }

static void (*show_frame)(AnyWindow);

static void flush(AnyWindow w) { (void)w, glDrawBuffer(GL_FRONT), clear_with(1, 1, 1), glFlush(); }
static void finish(AnyWindow w) { (void)w, glDrawBuffer(GL_FRONT), clear_with(1, 1, 1), glFinish(); }
static void draw_and_swap(AnyWindow w) { paint_heavily(1, 1, 1), swap(w); }

static void a_killed_client_hears_of_it(void) {
    display = open_display();
    XSetIOErrorHandler(end_well);
    AnyWindow w = open_any_window(interface, display, 200, 200);
    animate(w, 1, 0, 0);
    Display *killer = open_display();
    XKillClient(killer, w.window);
    XSync(killer, False);
    for (int frame = 0; frame < 10; frame++) show_frame(w);
    FAIL("the I/O error handler was not called");
}

int main(void) {
    for (interface = 0; interface < INTERFACES; interface++) {
        CHECK_IN_CHILD(one_thread_locks_the_display);
        for (uses_xcb = 0; uses_xcb < 2; uses_xcb++) {
            CHECK_IN_CHILD(the_grab_comes_first);
            for (polls = 0; polls < 2; polls++)
                for (extra_frames = 0; extra_frames < 2; extra_frames++) CHECK_IN_CHILD(the_animation_comes_first);
        }
        CHECK_IN_CHILD(xcb_sees_the_last_frame);
        /* Under valgrind, frames are too far apart to be an animation. */
        if (!is_under_valgrind()) CHECK_IN_CHILD(polling_does_not_wait_for_the_frame);
        void (*const ways[])(AnyWindow) = {swap, draw_and_swap, flush, finish};
        for (int way = 0; way < COUNT(ways); way++) {
            show_frame = ways[way];
            CHECK_IN_CHILD(a_killed_client_hears_of_it);
        }
    }
    return test_result();
}
