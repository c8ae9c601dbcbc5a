/* Times a frame through OSMesa at one size and at ten times that, and prints "name ratio" lines; see scaling.py. */
#include <GL/osmesa.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { SIDE = 1024, TRIANGLES = 300000, ROUNDS = 9 };
static unsigned char frame[SIDE * SIDE * 4];
static float vertices[TRIANGLES * 3][2];

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + t.tv_nsec * 1e-9;
}

static void triangles(int times) { glDrawArrays(GL_TRIANGLES, 0, TRIANGLES / 10 * 3 * times); }

static void draws(int times) {
    for (int i = 0; i < 4000 * times; i++) {
        (i & 1 ? glEnable : glDisable)(GL_BLEND);
        glDrawArrays(GL_TRIANGLES, i * 3, 3);
    }
}

static void pixels(int times) {
    glEnable(GL_BLEND);
    for (int i = 0; i < 4 * times; i++) glRectf(-1, -1, 1, 1);
}

static double best_time(void (*draw)(int), int times) {
    double best = 1e9;
    for (int round = 0; round < ROUNDS; round++) {
        GLuint pixel;
        double start = now();
        draw(times);
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &pixel);
        double time = now() - start;
        if (time < best) best = time;
    }
    return best;
}

int main(void) {
    OSMesaContext context = OSMesaCreateContextExt(OSMESA_RGBA, 0, 0, 0, NULL);
    if (!context || !OSMesaMakeCurrent(context, frame, GL_UNSIGNED_BYTE, SIDE, SIDE)) return puts("no context"), 1;
    for (int i = 0; i < TRIANGLES; i++) {
        float x = rand() % 1900 / 1000.f - .95f, y = rand() % 1900 / 1000.f - .95f;
        for (int corner = 0; corner < 3; corner++) {
            vertices[3 * i + corner][0] = x + (corner == 1) * .01f;
            vertices[3 * i + corner][1] = y + (corner == 2) * .01f;
        }
    }
    glInterleavedArrays(GL_V2F, 0, vertices);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glColor4f(.9f, .5f, .1f, .5f);
    printf("triangles %f\n", best_time(triangles, 10) / best_time(triangles, 1));
    printf("draws %f\n", best_time(draws, 10) / best_time(draws, 1));
    printf("pixels %f\n", best_time(pixels, 10) / best_time(pixels, 1));
    return glGetError() != GL_NO_ERROR;
}
