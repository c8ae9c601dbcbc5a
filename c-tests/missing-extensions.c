/* PATINA_DEBUG=1 names the extension or version that a program wants and Patina lacks. */
#include "support/shaders.h"

#include <unistd.h>

static FILE *messages;

/* What the library has printed since the last call. */
static const char *new_messages(void) {
    static char text[2048];
    clearerr(messages);
    text[fread(text, 1, sizeof text - 1, messages)] = 0;
    return text;
}

#define CHECK_SAID(words) (strstr(new_messages(), words) ? (void)0 : FAIL("nothing says %s", words))

static void requests_are_explained(void) {
    void (*finish_fence)(GLuint) = (void (*)(GLuint))OSMesaGetProcAddress("glFinishFenceNV");
    CHECK_SAID("glFinishFenceNV belongs to GL_NV_fence, which Patina does not offer");
    /* A loader asks for all of an extension's commands, and one line is enough. */
    OSMesaGetProcAddress("glSetFenceNV");
    OSMesaGetProcAddress("glBegin");
    CHECK(!*new_messages());
    CHECK(!OSMesaGetProcAddress("glNothing"));
    CHECK_SAID("there is no function glNothing");

    CHECK_CALL(finish_fence(1), GL_INVALID_OPERATION);
    CHECK_SAID("it belongs to GL_NV_fence");
    CHECK_CALL(glEnable(GL_REGISTER_COMBINERS_NV), GL_INVALID_ENUM);
    CHECK_SAID("0x8522 (of GL_NV_register_combiners, which Patina does not offer)");
    CHECK_CALL(glCreateShader(GL_COMPUTE_SHADER), GL_INVALID_ENUM);
    CHECK_SAID("GL_VERSION_4_3");
    compile_shader(GL_FRAGMENT_SHADER, "#extension GL_NV_gpu_shader5 : require\nvoid main() {}");
    CHECK_SAID("GL_NV_gpu_shader5");
    compile_shader(GL_FRAGMENT_SHADER, "#version 430\nvoid main() {}");
    CHECK_SAID("430");
}

int main(void) {
    char path[] = "/tmp/patina-messages-XXXXXX";
    int file = mkstemp(path);
    REQUIRE((messages = fopen(path, "r")) && !unlink(path));
    stderr = fdopen(dup(2), "w");
    dup2(file, 2);
    setenv("PATINA_DEBUG", "1", 1);
    RUN(requests_are_explained);
    return test_result();
}
