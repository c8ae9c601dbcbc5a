/* Builds GLSL programs for tests. */
#ifndef SUPPORT_SHADERS_H
#define SUPPORT_SHADERS_H

#include "test.h"

#include <string.h>

#define PLAIN_VERTEX_SHADER "void main() { gl_Position = ftransform(); }"

static inline GLint shader_integer(GLuint shader, GLenum name) {
    GLint value = -12345;
    glGetShaderiv(shader, name, &value);
    return value;
}

static inline GLint program_integer(GLuint program, GLenum name) {
    GLint value = -12345;
    glGetProgramiv(program, name, &value);
    return value;
}

static inline GLuint compile_shader(GLenum type, const char *source) {
    GLuint shader = glCreateShader(type);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    return shader;
}

/* Either source may be null. The shaders go when the program does. */
static inline GLuint attach_sources(const char *vertex, const char *fragment) {
    GLuint program = glCreateProgram();
    for (int stage = 0; stage < 2; stage++) {
        const char *source = stage ? fragment : vertex;
        if (!source) continue;
        GLuint shader = compile_shader(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER, source);
        char log[512];
        glGetShaderInfoLog(shader, sizeof log, NULL, log);
        if (!shader_integer(shader, GL_COMPILE_STATUS)) FAIL("%s%s", log, source);
        glAttachShader(program, shader);
        glDeleteShader(shader);
    }
    return program;
}

static inline GLuint link_and_use(GLuint program) {
    char log[512];
    glLinkProgram(program);
    glGetProgramInfoLog(program, sizeof log, NULL, log);
    if (!program_integer(program, GL_LINK_STATUS)) FAIL("%s", log);
    glUseProgram(program);
    return program;
}

static inline GLuint use_sources(const char *vertex, const char *fragment) {
    return link_and_use(attach_sources(vertex, fragment));
}

static inline void load_assembly(GLenum target, const char *source) {
    glProgramStringARB(target, GL_PROGRAM_FORMAT_ASCII_ARB, (GLsizei)strlen(source), source);
}

/* With identity matrices. */
static inline void fill_viewport(void) { glRectf(-1, -1, 1, 1); }

#endif
