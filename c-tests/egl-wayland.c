/* EGL's Wayland platform, on a headless Weston. */
// Link: build/xdg-shell.c -lwayland-client -lwayland-egl -lpng
// Environment: PATINA_THREADS=3 MALLOC_PERTURB_=165
#include "support/weston.h"

#include "support/egl.h"

static EGLDisplay display;
static EGLConfig config;
static EGLSurface surface;
static WaylandWindow w;

static void open_surface(int width, int height, Placement placement, EGLint name, EGLint value) {
    EGLint count;
    REQUIRE(eglChooseConfig(display, (EGLint[]){EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, name, value, EGL_NONE}, &config, 1, &count));
    w = open_wayland_window(width, height, placement);
    surface = eglCreatePlatformWindowSurface(display, config, w.native, NULL);
    REQUIRE(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL)));
}

static void open_plain_surface(int width, int height) { open_surface(width, height, CENTRED, EGL_ALPHA_SIZE, 0); }

static void close_surface(void) {
    CHECK(eglDestroyContext(display, eglGetCurrentContext()) && eglMakeCurrent(display, NULL, NULL, NULL));
    CHECK(eglDestroySurface(display, surface));
    close_wayland_window(w);
}

static void swap(void) { CHECK(eglSwapBuffers(display, surface)); }

static void a_frame_is_shown_the_right_way_up(void) {
    open_plain_surface(100, 61);
    CHECK_EGL_FAILS(eglCreateWindowSurface(display, config, (EGLNativeWindowType)w.native, NULL), EGL_BAD_ALLOC);
    CHECK_EGL_FAILS(eglCreatePlatformWindowSurface(display, config, NULL, NULL), EGL_BAD_NATIVE_WINDOW);
    CHECK_EGL_FAILS(eglCreatePlatformPixmapSurface(display, config, w.native, NULL), EGL_BAD_PARAMETER);
    glClearColor(0, 0, 1, 0);
    glClear(GL_COLOR_BUFFER_BIT);
    glColor3f(1, 0, 0);
    use_pixel_coordinates();
    glRecti(0, 0, 1, 1);
    swap();
    take_screenshot();
    /* The window's top row is 31 above the centre, as the shell rounds. */
    CHECK_EQUAL(screen_pixel(-50, 29), 0xff0000);
    CHECK_EQUAL(screen_pixel(-50, 28), 0x0000ff);
    CHECK_EQUAL(screen_pixel(49, -31), 0x0000ff);
    close_surface();
}

static void alpha_and_samples_reach_the_screen(void) {
    open_surface(SCREEN_WIDTH, SCREEN_HEIGHT, MAXIMISED, EGL_ALPHA_SIZE, 8);
    glClear(GL_COLOR_BUFFER_BIT);
    glRectf(0, -1, 1, 1);
    swap();
    take_screenshot();
    CHECK_EQUAL(screen_pixel(-1, 0), BACKGROUND);
    CHECK_EQUAL(screen_pixel(0, 0), 0xffffff);
    close_surface();

    open_surface(100, 100, CENTRED, EGL_SAMPLES, 4);
    use_pixel_coordinates();
    for (int frame = 0; frame < 6; frame++) {
        clear_with(0, 0, 0);
        glColor3f(0, 0, frame & 1);
        glRectf(0, 0, 50.5f, 100);
        swap();
    }
    take_screenshot();
    CHECK_EQUAL(screen_pixel(-1, 0), 255);
    CHECK_NEAR(screen_pixel(0, 0), 128, 1);
    close_surface();
}

static void frames_build_on_each_other(void) {
    open_plain_surface(200, 100);
    use_pixel_coordinates();
    CHECK_EQUAL(surface_value(display, surface, EGL_BUFFER_AGE_EXT), 0);
    clear_with(0, 0, 0);
    for (int frame = 0; frame < 20; frame++) {
        eglSwapInterval(display, frame < 5);
        glRecti(10 * frame, 0, 10 * frame + 5, 20);
        CHECK(eglSwapBuffersWithDamageKHR(display, surface, (EGLint[]){10 * frame, 0, 5, 20}, 1));
        CHECK_EQUAL(surface_value(display, surface, EGL_BUFFER_AGE_EXT), 1);
    }
    take_screenshot();
    for (int x = 0; x < 200; x += 5) CHECK_EQUAL(screen_pixel(x - 100, 40), x % 10 ? 0 : 0xffffff);
    close_surface();
}

static void a_resize_waits_for_the_next_frame(void) {
    int width, height;
    open_plain_surface(100, 100);
    wl_egl_window_resize(w.native, 120, 100, 0, 0);
    CHECK_EQUAL(surface_value(display, surface, EGL_WIDTH), 120);
    clear_with(1, 0, 0);
    wl_egl_window_resize(w.native, 200, 150, 0, 0);
    glViewport(0, 0, 200, 150);
    CHECK_EQUAL(surface_value(display, surface, EGL_WIDTH), 120);
    swap();
    wl_egl_window_get_attached_size(w.native, &width, &height);
    CHECK(width == 120 && height == 100);
    clear_with(0, 1, 0);
    swap();
    wl_egl_window_get_attached_size(w.native, &width, &height);
    CHECK(width == 200 && height == 150);
    CHECK_EQUAL(surface_value(display, surface, EGL_HEIGHT), 150);
    take_screenshot();
    CHECK_EQUAL(screen_pixel(0, 0), 0x00ff00);
    close_surface();
}

static void a_resize_needs_no_drawing(void) {
    int width, height;
    config = start_egl(display, EGL_WINDOW_BIT);
    w = open_wayland_window(100, 100, CENTRED);
    surface = eglCreatePlatformWindowSurface(display, config, w.native, NULL);
    wl_egl_window_resize(w.native, 120, 110, 0, 0);
    REQUIRE(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL)));
    GLint viewport[4];
    glGetIntegerv(GL_VIEWPORT, viewport);
    CHECK(viewport[2] == 120 && viewport[3] == 110);
    swap();
    wl_egl_window_resize(w.native, 140, 130, 0, 0);
    swap();
    wl_egl_window_get_attached_size(w.native, &width, &height);
    CHECK(width == 140 && height == 130);
    close_surface();
}

static void a_current_surface_can_be_replaced(void) {
    open_plain_surface(50, 50);
    swap();
    CHECK(eglDestroySurface(display, surface));
    clear_with(1, 0, 0);
    CHECK_PIXEL(0, 0, 255, 0, 0, 255);
    REQUIRE(surface = eglCreatePlatformWindowSurface(display, config, w.native, NULL));
    REQUIRE(eglMakeCurrent(display, surface, surface, eglGetCurrentContext()));
    clear_with(0, 1, 0);
    swap();
    take_screenshot();
    CHECK_EQUAL(screen_pixel(0, 0), 0x00ff00);
    close_surface();
}

/* Nothing of ours may be left on the display, although the context is released only afterwards. */
static void the_connection_may_end_before_the_context(void) {
    open_plain_surface(50, 50);
    swap();
    CHECK(eglTerminate(display));
    close_wayland_window(w);
    wl_display_disconnect(weston.display);
    clear_with(1, 0, 1);
    CHECK_PIXEL(0, 0, 255, 0, 255, 255);
    CHECK(eglReleaseThread());
    connect_to_weston();
}

static int callbacks;

static void count_callback(void *unused, struct wl_callback *callback, uint32_t time) {
    (void)unused, (void)time;
    wl_callback_destroy(callback);
    callbacks++;
}

/* The program's callback for each frame comes before the library's, so it has been read once the next is swapped. */
static void interval_1_waits_for_frame_callbacks(void) {
    static const struct wl_callback_listener listener = {count_callback};
    open_plain_surface(50, 50);
    for (int frame = 0; frame < 8; frame++) {
        int dispatched = callbacks;
        wl_callback_add_listener(wl_surface_frame(w.surface), &listener, NULL);
        swap();
        CHECK_EQUAL(callbacks, dispatched);
        wl_display_dispatch_pending(weston.display);
        CHECK(callbacks >= frame);
    }
    close_surface();
}

/* No callback comes, and the child's alarm ends a swap that waits for good. */
static void a_hidden_window_still_swaps(void) {
    open_surface(50, 50, HIDDEN, EGL_ALPHA_SIZE, 0);
    swap();
    swap();
    close_surface();
}

/* A wait in each frame would outlast the child's alarm. */
static void interval_0_never_blocks(void) {
    open_surface(50, 50, HIDDEN, EGL_ALPHA_SIZE, 0);
    CHECK(eglSwapInterval(display, 0));
    for (int frame = 0; frame < 1000; frame++) swap();
    close_surface();

    open_plain_surface(50, 50);
    CHECK(eglSwapInterval(display, 0));
    kill(weston.process, SIGSTOP);
    for (int frame = 0; frame < 1000; frame++) clear_with(1, frame & 1, 0), swap();
    kill(weston.process, SIGCONT);
    wl_display_roundtrip(weston.display);
    CHECK(eglSwapBuffersWithDamageKHR(display, surface, (EGLint[]){0, 0, 1, 1}, 1));
    take_screenshot();
    CHECK_EQUAL(screen_pixel(0, 0), 0xffff00);
    close_surface();
}

static void surfaces_leak_nothing(void) {
    int descriptors = count_entries("/proc/self/fd");
    for (int round = 0; round < 30; round++) {
        open_plain_surface(20, 20);
        swap();
        close_surface();
    }
    CHECK_EQUAL(count_entries("/proc/self/fd"), descriptors);
    char command[80];
    snprintf(command, sizeof command, "grep -q memfd:patina /proc/%d/maps", getpid());
    CHECK(system(command) != 0);
}

static void swap_in_vain(void) {
    for (int frame = 0; frame < 6; frame++) clear_with(0, 1, 1), eglSwapBuffers(display, surface);
    CHECK_EGL_FAILS(eglSwapBuffers(display, surface), EGL_BAD_NATIVE_WINDOW);
    CHECK_PIXEL(0, 0, 0, 255, 255, 255);
}

static void the_window_may_go_first(void) {
    open_plain_surface(50, 50);
    swap();
    CHECK_IN_CHILD(swap_in_vain);
    swap();
    close_wayland_window(w);
    swap_in_vain();
    CHECK(eglReleaseThread() && eglDestroySurface(display, surface));
}

/* The compositor ends a connection that uses a destroyed surface. */
static void the_surface_may_go_first(void) {
    open_surface(50, 50, HIDDEN, EGL_ALPHA_SIZE, 0);
    wl_surface_destroy(w.surface);
    swap_in_vain();
    CHECK(eglReleaseThread());
}

static void the_compositor_may_go_first(void) {
    open_plain_surface(50, 50);
    swap();
    kill(weston.process, SIGTERM);
    while (wl_display_roundtrip(weston.display) >= 0 && eglSwapBuffers(display, surface)) {}
    swap_in_vain();
    close_surface();
}

static void the_desktop_appears(void) {
    do take_screenshot();
    while (screen_pixel(0, 0) != BACKGROUND);
}

static void displays_are_found(void) {
    CHECK(eglGetDisplay((EGLNativeDisplayType)weston.display) == display);
    EGLDisplay own = eglGetPlatformDisplay(EGL_PLATFORM_WAYLAND_KHR, EGL_DEFAULT_DISPLAY, NULL);
    CHECK(new_egl_pbuffer(own, start_egl(own, EGL_PBUFFER_BIT), 4, 4) && eglTerminate(own));
}

static void (*test)(void);

static void connect_and_test(void) {
    connect_to_weston();
    display = eglGetPlatformDisplay(EGL_PLATFORM_WAYLAND_KHR, weston.display, NULL);
    start_egl(display, EGL_WINDOW_BIT);
    test();
    CHECK(eglTerminate(display));
    wl_display_disconnect(weston.display);
}

int main(void) {
    void (*const tests[])(void) = {
        the_desktop_appears, displays_are_found, a_frame_is_shown_the_right_way_up,
        alpha_and_samples_reach_the_screen, frames_build_on_each_other, a_resize_waits_for_the_next_frame,
        a_resize_needs_no_drawing, a_current_surface_can_be_replaced, the_connection_may_end_before_the_context,
        interval_1_waits_for_frame_callbacks, a_hidden_window_still_swaps, interval_0_never_blocks, surfaces_leak_nothing,
        the_window_may_go_first, the_surface_may_go_first, the_compositor_may_go_first};
    unsetenv("vblank_mode");
    start_weston("headless-backend.so");
    for (int i = 0; i < COUNT(tests); i++) {
        test = tests[i];
        int status = wait_status(start_child(connect_and_test));
        if (status) FAIL("test %d ended with status %#x", i, status);
    }
    stop_weston();
    return test_result();
}
