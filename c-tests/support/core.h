/* Runs tests in the core profile, with GLSL 3.30. */
#ifndef SUPPORT_CORE_H
#define SUPPORT_CORE_H

#include "shaders.h"

/* Covers the viewport under draw_cover, and needs no arrays. */
#define COVER_VERTEX_SHADER \
    "#version 330\nvoid main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }"

static inline void draw_cover(void) { glDrawArrays(GL_TRIANGLES, 0, 3); }

/* As open_canvas, in OpenGL 3.3 with OSMESA_CORE_PROFILE or OSMESA_COMPAT_PROFILE. A vertex array object is bound. */
static inline Canvas open_canvas_of_profile(int profile, int width, int height) {
    const int list[] = {OSMESA_PROFILE, profile, OSMESA_CONTEXT_MAJOR_VERSION, 3, OSMESA_CONTEXT_MINOR_VERSION, 3,
                        OSMESA_DEPTH_BITS, 24, OSMESA_STENCIL_BITS, 8, 0};
    Canvas canvas = {OSMesaCreateContextAttribs(list, NULL), calloc((size_t)width * height, 4), width, height};
    REQUIRE(canvas.context && canvas.pixels);
    REQUIRE(OSMesaMakeCurrent(canvas.context, canvas.pixels, GL_UNSIGNED_BYTE, width, height));
    GLuint array;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    return canvas;
}

/* As RUN. */
#define RUN_CORE(function) run_in_core(__FILE__, __LINE__, "the error left by " #function, function)

static inline void run_in_core(const char *file, int line, const char *what, void (*function)(void)) {
    Canvas canvas = open_canvas_of_profile(OSMESA_CORE_PROFILE, CANVAS_SIZE, CANVAS_SIZE);
    function();
    check_equal(file, line, what, glGetError(), GL_NO_ERROR);
    close_canvas(canvas);
}

#endif
