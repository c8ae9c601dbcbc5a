/* The library exports OpenGL and its window systems, and nothing of Rust's. */
#include "support/test.h"

#include <dlfcn.h>
#include <string.h>

static void absent_commands_are_errors(void) {
    CHECK_CALL(glDispatchCompute(1, 1, 1), GL_INVALID_OPERATION);
    CHECK_CALL(CHECK(glGetProgramResourceIndex(1, GL_UNIFORM, "") == 0), GL_INVALID_OPERATION);
}

static void calls_without_a_context_are_harmless(void) {
    GLint value = 7;
    glBegin(GL_POINTS), glVertex2f(0, 0), glEnd(), glDispatchCompute(1, 1, 1);
    glGetIntegerv(GL_MAX_LIGHTS, &value);
    CHECK_EQUAL(value, 7);
    CHECK(glGetString(GL_VERSION) == NULL);
}

int main(void) {
    Dl_info library;
    char command[4200], name[512];
    REQUIRE(dladdr(dlsym(RTLD_DEFAULT, "glBegin"), &library));
    snprintf(command, sizeof command, "nm -D --defined-only --format=just-symbols '%s'", library.dli_fname);
    FILE *symbols = popen(command, "r");
    REQUIRE(symbols);
    int count = 0;
    for (; fscanf(symbols, "%511s", name) == 1; count++) {
        static const char *const prefixes[] = {"gl", "egl", "OSMesa", "__glx_Main", "__egl_Main"};
        int is_known = 0;
        for (int i = 0; i < COUNT(prefixes); i++) is_known |= !strncmp(name, prefixes[i], strlen(prefixes[i]));
        if (!is_known) FAIL("%s is exported", name);
    }
    CHECK_EQUAL(pclose(symbols), 0);
    CHECK(count > 3000);
    calls_without_a_context_are_harmless();
    RUN(absent_commands_are_errors);
    return test_result();
}
