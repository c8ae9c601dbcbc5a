/* Swap intervals. The clock is the test's own, and moves only when the library sleeps. */
// Link: -lXrandr
#include "support/x11.h"

#include "support/window.h"

#include <X11/extensions/Xrandr.h>
#include <time.h>

#include "support/process.h"

static long long nanoseconds = 1000000000;

int clock_gettime(clockid_t clock, struct timespec *time) {
    (void)clock;
    *time = (struct timespec){nanoseconds / 1000000000, nanoseconds % 1000000000};
    return 0;
}

int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time, struct timespec *left) {
    (void)clock, (void)left;
    nanoseconds = (flags & TIMER_ABSTIME ? 0 : nanoseconds) + time->tv_sec * 1000000000LL + time->tv_nsec;
    return 0;
}

int nanosleep(const struct timespec *time, struct timespec *left) { return clock_nanosleep(0, 0, time, left); }

/* The program spends 5 ms on each frame. */
static double milliseconds_a_frame(AnyWindow w) {
    swap(w);
    long long start = nanoseconds;
    for (int frame = 0; frame < 10; frame++) {
        clear_with(0, 0, 1);
        nanoseconds += 5000000;
        swap(w);
    }
    return (nanoseconds - start) / 1e7;
}

static void set_interval(AnyWindow w, int interval) {
    if (w.egl) CHECK(eglSwapInterval(w.egl, interval));
    else glXSwapIntervalEXT(w.display, w.window, interval);
}

static void check_intervals(double expected) {
    Display *display = open_display();
    for (Interface interface = 0; interface < INTERFACES; interface++) {
        AnyWindow w = open_any_window(interface, display, 50, 50);
        CHECK_NEAR(milliseconds_a_frame(w), 5, .01);
        set_interval(w, 1);
        CHECK_NEAR(milliseconds_a_frame(w), expected, .01);
        set_interval(w, 0);
        CHECK_NEAR(milliseconds_a_frame(w), 5, .01);
        close_any_window(w);
    }
}

static void an_unknown_rate_is_60_hertz(void) {
    check_intervals(1000. / 60);
    AnyWindow w = open_any_window(WITH_GLX, open_display(), 50, 50);
    CHECK_EQUAL(glXSwapIntervalSGI(2), 0);
    CHECK_NEAR(milliseconds_a_frame(w), 2000. / 60, .01);
    CHECK_EQUAL(glXSwapIntervalMESA(3), 0);
    CHECK_NEAR(milliseconds_a_frame(w), 3000. / 60, .01);

    /* An interval may be set before the window has had a context, and outlasts a change of configuration. */
    w.window = open_window(w.display, w.visual, 50, 50);
    set_interval(w, 1);
    GLXFBConfig config = choose_config(w.display, (int[]){GLX_DOUBLEBUFFER, True, GLX_SAMPLES, 4, None});
    w.context = glXCreateNewContext(w.display, config, GLX_RGBA_TYPE, NULL, True);
    make_current(w);
    CHECK_NEAR(milliseconds_a_frame(w), 1000. / 60, .01);
}

static void vblank_mode_0_turns_pacing_off(void) {
    setenv("vblank_mode", "0", 1);
    check_intervals(5);
}

static void the_monitor_sets_the_rate(void) {
    Display *display = open_display();
    Window root = DefaultRootWindow(display);
    XRRScreenResources *screen = XRRGetScreenResources(display, root);
    XRRModeInfo timing = {.width = 640, .height = 480, .hSyncStart = 650, .hSyncEnd = 660, .hTotal = 800, .vSyncStart = 490,
                          .vSyncEnd = 495, .vTotal = 500, .dotClock = 800 * 500 * 100, .name = "100", .nameLength = 3};
    RRMode mode = XRRCreateMode(display, root, &timing);
    XRRAddOutputMode(display, screen->outputs[0], mode);
    REQUIRE(XRRSetCrtcConfig(display, screen, screen->crtcs[0], CurrentTime, 0, 0, mode, RR_Rotate_0, screen->outputs, 1) == 0);
    check_intervals(10);
}

int main(void) {
    unsetenv("vblank_mode");
    CHECK_IN_CHILD(an_unknown_rate_is_60_hertz);
    CHECK_IN_CHILD(vblank_mode_0_turns_pacing_off);
    CHECK_IN_CHILD(the_monitor_sets_the_rate);
    return test_result();
}
