/* For tests of OpenGL 3.3: programs with three stages, buffers, and transform feedback. */
#ifndef SUPPORT_GEOMETRY_H
#define SUPPORT_GEOMETRY_H

#include "core.h"
#include "shaders.h"
#include "state.h"

#define GLSL(...) "#version 330\n" #__VA_ARGS__
#define INTEGERS(...) (const GLint[]){__VA_ARGS__}

/* Makes a buffer and binds it. */
static inline GLuint new_buffer(GLenum target, GLsizeiptr size, const void *data) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, size, data, GL_STATIC_DRAW);
    return buffer;
}

/* Only the vertex shader is needed. */
static inline GLuint attach_stages(const char *vertex, const char *geometry, const char *fragment) {
    GLuint program = attach_sources(vertex, fragment);
    if (geometry) glAttachShader(program, compile_shader(GL_GEOMETRY_SHADER, geometry));
    return program;
}

static inline GLuint use_stages(const char *vertex, const char *geometry, const char *fragment) {
    return link_and_use(attach_stages(vertex, geometry, fragment));
}

/* Uses a program whose output `result` is captured. */
static inline GLuint use_capturing(const char *vertex, const char *geometry) {
    GLuint program = attach_stages(vertex, geometry, NULL);
    glTransformFeedbackVaryings(program, 1, (const char *[]){"result"}, GL_INTERLEAVED_ATTRIBS);
    return link_and_use(program);
}

static inline GLuint query_result(GLuint query) {
    GLuint result = 12345;
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &result);
    return result;
}

/* Starts capturing into a new buffer of so many words, all -1. */
static inline GLuint begin_capture(GLenum mode, int words) {
    GLuint buffer = new_buffer(GL_TRANSFORM_FEEDBACK_BUFFER, 4 * words, NULL);
    memset(glMapBuffer(GL_TRANSFORM_FEEDBACK_BUFFER, GL_WRITE_ONLY), 0xff, 4 * words);
    glUnmapBuffer(GL_TRANSFORM_FEEDBACK_BUFFER);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    glBeginTransformFeedback(mode);
    return buffer;
}

/* Ends the capture, and gives its words until the buffer is unmapped. */
static inline const GLint *end_capture(void) {
    glEndTransformFeedback();
    const GLint *words = glMapBuffer(GL_TRANSFORM_FEEDBACK_BUFFER, GL_READ_ONLY);
    REQUIRE(words);
    return words;
}

/* Makes a draw, and compares all the integers that it gives to `result` with those listed. */
#define CHECK_CAPTURE(mode, draw, ...) \
    (begin_capture(mode, 256), (draw), check_capture(__FILE__, __LINE__, INTEGERS(__VA_ARGS__, -1), COUNT((INTEGERS(__VA_ARGS__, -1)))))

static inline void check_capture(const char *file, int line, const GLint *expected, int count) {
    const GLint *words = end_capture();
    for (int i = 0; i < count; i++)
        if (words[i] != expected[i]) test_fail(file, line, "word %d is %d, not %d", i, words[i], expected[i]);
}

#endif
