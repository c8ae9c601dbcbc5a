/* EGL on XCB, displays of which eglGetDisplay is not told the kind, and swapping part of a window. */
// Link: -lxcb
// Xvfb: -screen 0 640x480x24
// Xvfb: -screen 0 640x480x24 -extension MIT-SHM
// Environment: PATINA_THREADS=3 MALLOC_PERTURB_=165
#include "support/x11.h"

#include "support/window.h"

#include <sys/mman.h>
#include <xcb/xcb.h>

static uint32_t xcb_pixel(xcb_connection_t *xcb, xcb_drawable_t drawable, int x, int y) {
    xcb_get_image_cookie_t request = xcb_get_image(xcb, XCB_IMAGE_FORMAT_Z_PIXMAP, drawable, x, y, 1, 1, ~0u);
    xcb_get_image_reply_t *reply = xcb_get_image_reply(xcb, request, NULL);
    REQUIRE(reply);
    uint32_t pixel = *(uint32_t *)xcb_get_image_data(reply) & 0xffffff;
    free(reply);
    return pixel;
}

static void draw_through_xcb(xcb_connection_t *xcb, EGLDisplay display) {
    /* An xcb_window_t is half a Window, so what follows it must not be read. */
    xcb_window_t window[2] = {xcb_generate_id(xcb), ~0u};
    xcb_window_t root = xcb_setup_roots_iterator(xcb_get_setup(xcb)).data->root;
    xcb_create_window(xcb, 0, *window, root, 0, 0, 200, 200, 0, XCB_WINDOW_CLASS_INPUT_OUTPUT, 0, 0, NULL);
    xcb_map_window(xcb, *window);
    EGLConfig config = start_egl(display, EGL_WINDOW_BIT);
    EGLSurface surface = eglCreatePlatformWindowSurface(display, config, window, NULL);
    REQUIRE(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL)));
    for (int frame = 0; frame < 12; frame++) {
        paint_heavily(1, frame & 1, 0);
        CHECK(eglSwapBuffers(display, surface));
    }
    CHECK_EQUAL(xcb_pixel(xcb, *window, 199, 199), 0xffff00);
    xcb_configure_window(xcb, *window, XCB_CONFIG_WINDOW_WIDTH, (uint32_t[]){250});
    clear_with(0, 0, 1);
    CHECK(eglSwapBuffers(display, surface));
    CHECK_EQUAL(xcb_pixel(xcb, *window, 249, 199), 0x0000ff);
    CHECK(eglReleaseThread() && eglTerminate(display));
    CHECK(!xcb_poll_for_event(xcb));
    xcb_destroy_window(xcb, *window);
}

static void displays_are_told_apart(void) {
    CHECK(strstr(eglQueryString(NULL, EGL_EXTENSIONS), "EGL_EXT_platform_xcb"));
    xcb_connection_t *xcb = xcb_connect(NULL, NULL);
    draw_through_xcb(xcb, eglGetDisplay((EGLNativeDisplayType)xcb));
    draw_through_xcb(xcb, eglGetPlatformDisplay(EGL_PLATFORM_XCB_EXT, xcb, (EGLAttrib[]){EGL_PLATFORM_XCB_SCREEN_EXT, 0, EGL_NONE}));
    CHECK(eglInitialize(eglGetPlatformDisplay(EGL_PLATFORM_XCB_EXT, EGL_DEFAULT_DISPLAY, NULL), NULL, NULL));
    CHECK_EGL_FAILS(eglInitialize(eglGetPlatformDisplay(EGL_PLATFORM_X11_KHR, xcb, NULL), NULL, NULL), EGL_NOT_INITIALIZED);
    CHECK_EGL_FAILS(eglInitialize(eglGetPlatformDisplay(EGL_PLATFORM_WAYLAND_KHR, xcb, NULL), NULL, NULL), EGL_NOT_INITIALIZED);
    xcb_disconnect(xcb);

    EGLDeviceEXT device;
    REQUIRE(eglQueryDevicesEXT(1, &device, &(EGLint){0}));
    CHECK(eglGetDisplay(device) == eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device, NULL));
    CHECK(eglInitialize(eglGetDisplay(device), NULL, NULL));

    void *zeros[64] = {0}, *unreadable = mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    void *const strangers[] = {zeros, unreadable, (void *)1, (void *)-1};
    /* Valgrind reports the bad addresses that these are. */
    int count = is_under_valgrind() ? 1 : COUNT(strangers);
    for (int i = 0; i < count; i++) CHECK(eglGetDisplay(strangers[i]) == EGL_NO_DISPLAY);
}

static void the_connection_may_end_before_the_context(void) {
    AnyWindow w = open_any_window(WITH_EGL, open_display(), 200, 200);
    CHECK(eglDestroySurface(w.egl, w.surface));
    xcb_connection_t *xcb = xcb_connect(NULL, NULL);
    w.egl = eglGetPlatformDisplay(EGL_PLATFORM_XCB_EXT, xcb, NULL);
    EGLConfig config = start_egl(w.egl, EGL_WINDOW_BIT);
    w.surface = eglCreateWindowSurface(w.egl, config, w.window, NULL);
    w.context = eglCreateContext(w.egl, config, NULL, NULL);
    make_current(w);
    animate(w, 0, 1, 0);
    CHECK(eglTerminate(w.egl));
    xcb_disconnect(xcb);
    CHECK_WINDOW(w, 199, 199, 0, 1, 0);
    clear_with(1, 0, 1);
    CHECK_PIXEL(0, 0, 255, 0, 255, 255);
    CHECK(eglReleaseThread());
}

static void a_setting_picks_the_default_platform(void) {
    CHECK(eglGetDisplay(EGL_DEFAULT_DISPLAY) != eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL));
    setenv("EGL_PLATFORM", "surfaceless", 1);
    CHECK(eglGetDisplay(EGL_DEFAULT_DISPLAY) == eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL));
    setenv("EGL_PLATFORM", "wayland", 1);
    CHECK(eglGetDisplay(EGL_DEFAULT_DISPLAY) == eglGetPlatformDisplay(EGL_PLATFORM_WAYLAND_KHR, NULL, NULL));
    unsetenv("EGL_PLATFORM");
}

static void swap_damage(AnyWindow w, const EGLint *rectangles, int count) {
    CHECK(eglSwapBuffersWithDamageKHR(w.egl, w.surface, rectangles, count));
}

/* Each frame changes more than it owns up to, which shows what was sent. */
static void only_the_damage_is_sent(void) {
    AnyWindow w = open_any_window(WITH_EGL, open_display(), 301, 201);
    const EGLint two[] = {10, 20, 30, 40, 290, 190, 0x7fffffff, 0x7fffffff};
    CHECK_EQUAL(surface_value(w.egl, w.surface, EGL_BUFFER_AGE_EXT), 0);
    clear_with(1, 0, 0);
    swap_damage(w, two, 2);
    CHECK_WINDOW(w, 150, 100, 1, 0, 0);
    for (int frame = 0; frame < 16; frame++) {
        CHECK_EQUAL(surface_value(w.egl, w.surface, EGL_BUFFER_AGE_EXT), 1);
        paint_heavily(0, frame & 1, 1);
        swap_damage(w, two, 2);
    }
    CHECK_WINDOW(w, 10, 180, 0, 1, 1);
    CHECK_WINDOW(w, 39, 141, 0, 1, 1);
    CHECK_WINDOW(w, 300, 0, 0, 1, 1);
    CHECK_WINDOW(w, 9, 180, 1, 0, 0);
    CHECK_WINDOW(w, 10, 181, 1, 0, 0);
    CHECK_WINDOW(w, 40, 141, 1, 0, 0);
    CHECK_WINDOW(w, 39, 140, 1, 0, 0);

    EGLint many[100][4];
    for (int i = 0; i < COUNT(many); i++) memcpy(many[i], (EGLint[]){100 + i, 50 + i, 1, 1}, sizeof many[i]);
    swap_damage(w, *many, COUNT(many));
    CHECK_WINDOW(w, 100, 150, 0, 1, 1);
    CHECK_WINDOW(w, 199, 51, 0, 1, 1);
    swap_damage(w, (EGLint[]){-9, -9, 5, 5, 0, 0, -1, -1}, 2);
    CHECK_WINDOW(w, 0, 200, 1, 0, 0);
    swap_damage(w, NULL, 0);
    CHECK_WINDOW(w, 0, 200, 0, 1, 1);
    CHECK_EGL_FAILS(eglSwapBuffersWithDamageKHR(w.egl, w.surface, two, -1), EGL_BAD_PARAMETER);
    CHECK_EGL_FAILS(eglSwapBuffersWithDamageEXT(w.egl, w.surface, NULL, 1), EGL_BAD_PARAMETER);

    XResizeWindow(w.display, w.window, 100, 100);
    CHECK_EQUAL(surface_value(w.egl, w.surface, EGL_BUFFER_AGE_EXT), 0);
    clear_with(0, 1, 0);
    swap_damage(w, two, 1);
    CHECK_WINDOW(w, 99, 0, 0, 1, 0);
    release_current(w);
    CHECK_EGL_FAILS(eglQuerySurface(w.egl, w.surface, EGL_BUFFER_AGE_EXT, &(EGLint){0}), EGL_BAD_SURFACE);
}

int main(void) {
    unsetenv("EGL_PLATFORM");
    displays_are_told_apart();
    the_connection_may_end_before_the_context();
    a_setting_picks_the_default_platform();
    only_the_damage_is_sent();
    return test_result();
}
