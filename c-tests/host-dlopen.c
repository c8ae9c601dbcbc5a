/* The library is loaded with dlopen, in each mode, and closed before the display. It is not linked. */
#include "support/x11.h"

#include <dlfcn.h>

#include "support/process.h"

static int mode;
#define CALL(name) ((__typeof__(&name))dlsym(library, #name))

static void draw_then_unload(void) {
    void *library = dlopen("libGL.so.1", mode);
    REQUIRE(library);
    CHECK_EQUAL(count_entries("/proc/self/task"), 1);
    Display *display = open_display();
    XVisualInfo *visual = CALL(glXChooseVisual)(display, 0, DOUBLE_BUFFERED);
    Window window = open_window(display, visual, 300, 300);
    REQUIRE(CALL(glXMakeCurrent)(display, window, CALL(glXCreateContext)(display, visual, NULL, True)));
    for (int frame = 0; frame < 6; frame++) {
        CALL(glColor3f)(frame & 1, 0, 1);
        for (int layer = 0; layer < 20; layer++) CALL(glRectf)(-1, -1, 1, 1);
        CALL(glXSwapBuffers)(display, window);
    }
    CHECK(dlopen("libEGL.so.1", mode | RTLD_NOLOAD) == library && !dlclose(library));
    CHECK(!dlclose(library));
    CHECK_SHOWN(display, window, visual, 299, 299, 1, 0, 1);
    XCloseDisplay(display);
}

int main(void) {
    REQUIRE(!dlsym(RTLD_DEFAULT, "glBegin"));
    const int modes[] = {RTLD_LAZY | RTLD_GLOBAL, RTLD_NOW | RTLD_LOCAL, RTLD_NOW | RTLD_DEEPBIND};
    for (int i = 0; i < COUNT(modes); i++) {
        mode = modes[i];
        CHECK_IN_CHILD(draw_then_unload);
    }
    return test_result();
}
