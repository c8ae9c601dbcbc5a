/* Usage: scaling KIND TIMES
 * Draws a frame through OSMesa with TIMES, from 1 to 10, the usual amount of one kind of work; see scaling.py. */
#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SIDE = 1024, MOST_TIMES = 10, TRIANGLES = 10000, DRAWS = 1000, INSTANCES = 2000, LAYERS = 4 };
static unsigned char frame[SIDE * SIDE * 4];
static float vertices[MOST_TIMES * TRIANGLES * 3][2];

static void triangles(int times) { glDrawArrays(GL_TRIANGLES, 0, 3 * TRIANGLES * times); }

/* The change of state keeps them from being merged. */
static void draws(int times) {
    for (int i = 0; i < DRAWS * times; i++) {
        (i & 1 ? glEnable : glDisable)(GL_BLEND);
        glDrawArrays(GL_TRIANGLES, i * 3, 3);
    }
}

static void instances(int times) { glDrawArraysInstanced(GL_TRIANGLES, 0, 3, INSTANCES * times); }

static void pixels(int times) {
    int side = lround(SIDE * sqrt((double)times / MOST_TIMES));
    glViewport(0, 0, side, side);
    for (int layer = 0; layer < LAYERS; layer++) glRectf(-1, -1, 1, 1);
}

/* Each instance is the first triangle, moved to where one of the vertices is. */
static void use_instancing(void) {
    const char *source = "#version 130\nin vec2 place; void main() {"
                         " gl_Position = vec4(place + .01 * vec2(gl_VertexID & 1, gl_VertexID >> 1), 0, 1);"
                         " gl_FrontColor = gl_Color; }";
    GLuint program = glCreateProgram(), shader = glCreateShader(GL_VERTEX_SHADER);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glBindAttribLocation(program, 1, "place");
    glLinkProgram(program);
    glUseProgram(program);
    glVertexAttribPointer(1, 2, GL_FLOAT, GL_FALSE, 3 * sizeof *vertices, vertices);
    glVertexAttribDivisor(1, 1);
    glEnableVertexAttribArray(1);
}

/* Reading a pixel finishes the drawing. glFinish would add a copy of the whole frame, which does not grow. */
static void draw_frame(void (*draw)(int), int times) {
    GLuint pixel;
    draw(times);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &pixel);
}

/* callgrind counts the instructions of this function alone. */
__attribute__((noipa)) void counted_frame(void (*draw)(int), int times) { draw_frame(draw, times); }

int main(int argc, char **argv) {
    const struct { const char *name; void (*draw)(int); } kinds[] = {
        {"triangles", triangles}, {"draws", draws}, {"instances", instances}, {"pixels", pixels}};
    void (*draw)(int) = NULL;
    for (size_t i = 0; argc == 3 && i < sizeof kinds / sizeof *kinds; i++)
        if (!strcmp(argv[1], kinds[i].name)) draw = kinds[i].draw;
    int times = draw ? atoi(argv[2]) : 0;
    if (times < 1 || times > MOST_TIMES) return puts("usage: scaling KIND TIMES"), 2;

    OSMesaContext context = OSMesaCreateContextExt(OSMESA_RGBA, 0, 0, 0, NULL);
    if (!context || !OSMesaMakeCurrent(context, frame, GL_UNSIGNED_BYTE, SIDE, SIDE)) return puts("no context"), 1;
    for (int i = 0; i < MOST_TIMES * TRIANGLES; i++) {
        float x = rand() % 1900 / 1000.f - .95f, y = rand() % 1900 / 1000.f - .95f;
        for (int corner = 0; corner < 3; corner++) {
            vertices[3 * i + corner][0] = x + (corner == 1) * .01f;
            vertices[3 * i + corner][1] = y + (corner == 2) * .01f;
        }
    }
    glInterleavedArrays(GL_V2F, 0, vertices);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glColor4f(.9f, .5f, .1f, .5f);
    if (draw == instances) use_instancing();
    /* What is done only once would make any growth look small. */
    draw_frame(draw, 1);
    counted_frame(draw, times);
    glFinish();
    int is_drawn = 0;
    for (size_t i = 0; i < sizeof frame && !is_drawn; i += 4) is_drawn = frame[i] != 0;
    if (glGetError() || !is_drawn) return puts("a GL error, or nothing drawn"), 1;
    return 0;
}
