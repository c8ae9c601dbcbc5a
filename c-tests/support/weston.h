/* For tests of Wayland: a Weston of the test's own, a window on it, and screenshots.
 * It needs "// Link: build/xdg-shell.c -lwayland-client -lwayland-egl -lpng". */
#ifndef SUPPORT_WESTON_H
#define SUPPORT_WESTON_H

#include "test.h"

#include <glob.h>
#include <libpng/png.h>
#include <signal.h>
#include <sys/prctl.h>
#include <wayland-egl.h>

#include "../../build/xdg-shell.h"
#include "process.h"

enum { SCREEN_WIDTH = 320, SCREEN_HEIGHT = 240, BACKGROUND = 0x336699 };

static struct {
    pid_t process;
    char folder[32];
    struct wl_display *display;
    struct wl_compositor *compositor;
    struct xdg_wm_base *shell;
} weston = {.folder = "/tmp/patina-weston-XXXXXX"};

static void bind_global(void *unused, struct wl_registry *registry, uint32_t name, const char *interface, uint32_t version) {
    (void)unused;
    if (!strcmp(interface, "wl_compositor"))
        weston.compositor = wl_registry_bind(registry, name, &wl_compositor_interface, version < 5 ? version : 5);
    if (!strcmp(interface, "xdg_wm_base")) weston.shell = wl_registry_bind(registry, name, &xdg_wm_base_interface, 1);
}

static inline void connect_to_weston(void) {
    static const struct wl_registry_listener listener = {.global = bind_global};
    for (int tries = 0; tries < 3000 && !(weston.display = wl_display_connect(NULL)); tries++) usleep(10000);
    REQUIRE(weston.display);
    wl_registry_add_listener(wl_display_get_registry(weston.display), &listener, NULL);
    REQUIRE(wl_display_roundtrip(weston.display) >= 0 && weston.compositor && weston.shell);
}

/* It also moves to a new working folder. --debug lets any client take screenshots. */
static inline void start_weston(const char *backend) {
    REQUIRE(mkdtemp(weston.folder) && !chdir(weston.folder));
    setenv("XDG_RUNTIME_DIR", weston.folder, 1);
    setenv("WAYLAND_DISPLAY", "socket", 1);
    unsetenv("XDG_PICTURES_DIR");
    FILE *settings = fopen("weston.ini", "w");
    fprintf(settings, "[shell]\npanel-position=none\nstartup-animation=none\nclose-animation=none\nlocking=false\n"
                      "background-color=0xff%06x\n[input-method]\npath=\n", BACKGROUND);
    fclose(settings);
    setenv("XDG_CONFIG_HOME", weston.folder, 1);
    REQUIRE((weston.process = fork()) >= 0);
    if (weston.process) return;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    execlp("weston", "weston", "--backend", backend, "--use-pixman", "--width=320", "--height=240",
           "--socket=socket", "--debug", "--log=/dev/null", NULL);
    _exit(127);
}

static inline void stop_weston(void) {
    kill(weston.process, SIGTERM);
    wait_status(weston.process);
    unlink("weston.ini");
    rmdir(weston.folder);
}

typedef struct {
    struct wl_surface *surface;
    struct xdg_surface *role;
    struct xdg_toplevel *toplevel;
    struct wl_egl_window *native;
} WaylandWindow;

static void acknowledge(void *unused, struct xdg_surface *role, uint32_t serial) {
    (void)unused;
    xdg_surface_ack_configure(role, serial);
}

/* A centred window has black around it and behind it. A maximised one must have the screen's size. */
typedef enum { HIDDEN, CENTRED, MAXIMISED } Placement;

static inline WaylandWindow open_wayland_window(int width, int height, Placement placement) {
    static const struct xdg_surface_listener listener = {acknowledge};
    WaylandWindow w = {.surface = wl_compositor_create_surface(weston.compositor)};
    if (placement != HIDDEN) {
        w.role = xdg_wm_base_get_xdg_surface(weston.shell, w.surface);
        xdg_surface_add_listener(w.role, &listener, NULL);
        w.toplevel = xdg_surface_get_toplevel(w.role);
        if (placement == CENTRED) xdg_toplevel_set_fullscreen(w.toplevel, NULL);
        else xdg_toplevel_set_maximized(w.toplevel);
        wl_surface_commit(w.surface);
        REQUIRE(wl_display_roundtrip(weston.display) >= 0 && wl_display_roundtrip(weston.display) >= 0);
    }
    w.native = wl_egl_window_create(w.surface, width, height);
    return w;
}

static inline void close_wayland_window(WaylandWindow w) {
    if (w.native) wl_egl_window_destroy(w.native);
    if (w.role) xdg_toplevel_destroy(w.toplevel), xdg_surface_destroy(w.role);
    wl_surface_destroy(w.surface);
}

static GLubyte screen[SCREEN_HEIGHT][SCREEN_WIDTH][3];

static inline void take_screenshot(void) {
    glob_t files;
    png_image picture = {.version = PNG_IMAGE_VERSION};
    REQUIRE(wl_display_roundtrip(weston.display) >= 0 && system("weston-screenshooter") == 0);
    REQUIRE(!glob("*.png", 0, NULL, &files) && png_image_begin_read_from_file(&picture, files.gl_pathv[0]));
    picture.format = PNG_FORMAT_RGB;
    REQUIRE(PNG_IMAGE_SIZE(picture) == sizeof screen && png_image_finish_read(&picture, NULL, screen, 0, NULL));
    unlink(files.gl_pathv[0]);
    globfree(&files);
}

/* A pixel of the last screenshot, as 0xRRGGBB. x and y count from the screen's centre, to the right and down. */
static inline int screen_pixel(int x, int y) {
    const GLubyte *pixel = screen[SCREEN_HEIGHT / 2 + y][SCREEN_WIDTH / 2 + x];
    return pixel[0] << 16 | pixel[1] << 8 | pixel[2];
}

#endif
