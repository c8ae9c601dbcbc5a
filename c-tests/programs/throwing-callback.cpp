// An exception from the synchronous debug callback reaches the caller of the command, and the context goes on working.
#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <GL/glext.h>
#include <GL/osmesa.h>

#include <cstdio>
#include <stdexcept>

static void throw_message(GLenum, GLenum, GLuint, GLenum, GLsizei, const GLchar *text, const void *) {
    throw std::runtime_error(text);
}

static bool throws(void (*call)(), GLenum error) {
    try {
        call();
    } catch (const std::runtime_error &) {
        return glGetError() == error;
    }
    return false;
}

int main() {
    GLuint pixel = 0;
    OSMesaMakeCurrent(OSMesaCreateContext(OSMESA_RGBA, nullptr), &pixel, GL_UNSIGNED_BYTE, 1, 1);
    glEnable(GL_DEBUG_OUTPUT);
    glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    glDebugMessageCallback(throw_message, nullptr);

    // One for each way through the guard.
    const struct {
        void (*call)();
        GLenum error;
    } cases[] = {
        {[] { glLineWidth(-1); }, GL_INVALID_VALUE},
        {[] { glEnable(0); }, GL_INVALID_ENUM},
        {[] { glGetString(0); }, GL_INVALID_ENUM},
        {[] { glVertexAttrib1f(1000, 0); }, GL_INVALID_VALUE},
        {[] { glEnd(); }, GL_INVALID_OPERATION},
        {[] { glLoadMatrixf(nullptr); }, GL_INVALID_VALUE},
        {[] { glDispatchCompute(1, 1, 1); }, GL_INVALID_OPERATION},
    };
    int failures = 0;
    for (const auto &each : cases) {
        if (!throws(each.call, each.error)) failures++, std::printf("case %d failed\n", int(&each - cases));
    }
    glColor3f(0, 1, 0);
    glRectf(-1, -1, 1, 1);
    glFinish();
    return failures != 0 || pixel != 0xff00ff00;
}
