/* Times single operations through OSMesa and prints "name rate unit" lines; see calls.py. */
#define GL_GLEXT_PROTOTYPES
#include <GL/osmesa.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { W = 1024, H = 768, T = 512 };
static unsigned char frame[W * H * 4], pixels[W * H * 4];
static float mesh[128 * 128 * 6][6];
static unsigned turn; /* changes what each repetition draws, so that none can be skipped */

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + t.tv_nsec * 1e-9;
}

static void layers(int count) {
    for (int i = 0; i < count; i++) {
        float shift = turn++ % 64 / 64.f, z = .9f - i * .1f, w = 1.25f;
        glBegin(GL_QUADS);
        glColor4f(.9f, .8f, .7f, .6f);
        glTexCoord2f(shift, 0), glVertex4f(-1, -1, z, 1);
        glTexCoord2f(shift + 2, .3f), glVertex4f(w, -w, z * w, w);
        glColor4f(.7f, .8f, .9f, .5f);
        glTexCoord2f(shift + 1.7f, 2), glVertex4f(w, w, z * w, w);
        glTexCoord2f(shift - .3f, 1.7f), glVertex4f(-1, 1, z, 1);
        glEnd();
    }
}

static void mark(void) {
    glColor3ub(turn, turn >> 2, 99), turn++;
    glRectf(-1, -1, -.98f, -.98f);
}

static void texture(GLenum filter) {
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, filter != GL_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, T, T, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, filter);
}

static void depth_blend(void) {
    glEnable(GL_DEPTH_TEST), glEnable(GL_BLEND), glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
}
static void plain(void) { texture(GL_LINEAR); }
static void bilinear(void) { depth_blend(), texture(GL_LINEAR), glEnable(GL_TEXTURE_2D); }
static void trilinear(void) { depth_blend(), texture(GL_LINEAR_MIPMAP_LINEAR), glEnable(GL_TEXTURE_2D); }
static void row(void) { glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, W, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL); }
static void lit(void) {
    glEnable(GL_DEPTH_TEST), glEnable(GL_LIGHTING), glEnable(GL_LIGHT0), glEnable(GL_NORMALIZE);
    glInterleavedArrays(GL_N3F_V3F, 0, mesh);
}

static void clear(void) { glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT); }
static void fill(void) { clear(), layers(8); }
static void arrays(void) { clear(), glDrawArrays(GL_TRIANGLES, 0, 128 * 128 * 6); }
static void immediate(void) {
    clear();
    glBegin(GL_TRIANGLES);
    for (int i = 0; i < 128 * 128 * 6; i++) glNormal3fv(mesh[i]), glVertex3fv(mesh[i] + 3);
    glEnd();
}
static void small_draws(void) {
    clear();
    for (int i = 0; i < 4096; i++) {
        (i & 1 ? glEnable : glDisable)(GL_BLEND);
        glPushMatrix(), glTranslatef(0, i % 7 * .01f, 0), glDrawArrays(GL_TRIANGLES, i * 6, 6), glPopMatrix();
    }
}
static void upload(GLenum format, GLenum type) {
    for (int i = 0; i < 8; i++) glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, T, T, 0, format, type, pixels + turn++ % 64 * 4);
}
static void upload_rgba(void) { upload(GL_RGBA, GL_UNSIGNED_BYTE); }
static void upload_rgb(void) { upload(GL_RGB, GL_UNSIGNED_BYTE); }
static void upload_565(void) { upload(GL_RGB, GL_UNSIGNED_SHORT_5_6_5); }
static void copy(GLenum format) {
    for (int i = 0; i < 8; i++) mark(), glCopyTexImage2D(GL_TEXTURE_2D, 0, format, 0, 0, T, T, 0);
}
static void copy_rgba(void) { copy(GL_RGBA8); }
static void copy_rgb(void) { copy(GL_RGB); }
static void copy_luminance(void) { copy(GL_LUMINANCE); }
static void copy_row(void) {
    for (int i = 0; i < 256; i++) mark(), glCopyTexSubImage1D(GL_TEXTURE_1D, 0, 0, 0, i % 4, W);
}
static void read_back(void) { mark(), glReadPixels(0, 0, W, H, GL_RGB, GL_UNSIGNED_BYTE, pixels); }

/* A program that indexes an array of so many vectors. The size should not affect the cost of changing one. */
static void uniform_array(int length) {
    char source[200];
    snprintf(source, sizeof source, "uniform vec4 a[%d]; void main() { gl_Position = gl_Vertex + a[int(gl_Vertex.w)]; }", length);
    GLuint program = glCreateProgram(), shader = glCreateShader(GL_VERTEX_SHADER);
    glShaderSource(shader, 1, (const char *[]){source}, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    glUseProgram(program);
}

static void few_uniforms(void) { uniform_array(16); }
static void many_uniforms(void) { uniform_array(4000); }

static void change_uniform(void) {
    GLint program;
    glGetIntegerv(GL_CURRENT_PROGRAM, &program);
    GLint location = glGetUniformLocation(program, "a[1]");
    for (int i = 0; i < 2048; i++) {
        glUniform4f(location, i % 64 / 33.f, i / 64 / 17.f, 0, 0);
        glRectf(-1, -1, -.99f, -.99f);
    }
}

static const struct { const char *name, *unit; double work; void (*set_up)(void), (*step)(void); } cases[] = {
    {"teximage-rgba", "Mtexel/s", 8e-6 * T * T, plain, upload_rgba},
    {"teximage-rgb", "Mtexel/s", 8e-6 * T * T, plain, upload_rgb},
    {"teximage-565", "Mtexel/s", 8e-6 * T * T, plain, upload_565},
    {"copyteximage-rgba", "Mtexel/s", 8e-6 * T * T, plain, copy_rgba},
    {"copyteximage-rgb", "Mtexel/s", 8e-6 * T * T, plain, copy_rgb},
    {"copyteximage-lum", "Mtexel/s", 8e-6 * T * T, plain, copy_luminance},
    {"copytexsubimage1d", "kcall/s", .256, row, copy_row},
    {"readpixels-rgb", "Mpixel/s", 1e-6 * W * H, plain, read_back},
    {"fill-gouraud", "Mpixel/s", 8e-6 * W * H, depth_blend, fill},
    {"fill-bilinear", "Mpixel/s", 8e-6 * W * H, bilinear, fill},
    {"fill-trilinear", "Mpixel/s", 8e-6 * W * H, trilinear, fill},
    {"lit-arrays", "Mtri/s", 2e-6 * 128 * 128, lit, arrays},
    {"lit-immediate", "Mtri/s", 2e-6 * 128 * 128, lit, immediate},
    {"small-draws", "kcall/s", 4.096, lit, small_draws},
    {"uniform-of-16", "kcall/s", 2.048, few_uniforms, change_uniform},
    {"uniform-of-4000", "kcall/s", 2.048, many_uniforms, change_uniform},
};

int main(int argc, char **argv) {
    static const int corner[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};
    for (int i = 0; i < 128 * 128 * 6; i++) {
        float x = (i / 6 % 128 + corner[i % 6][0]) / 128.f - .5f, y = (i / 768 + corner[i % 6][1]) / 128.f - .5f;
        memcpy(mesh[i], (float[]){x, y, 1, x, y, x * y}, sizeof mesh[i]);
    }
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        if (argc > 1 && !strstr(cases[c].name, argv[1])) continue;
        for (size_t i = 0; i < sizeof pixels; i++) pixels[i] = rand();
        OSMesaContext context = OSMesaCreateContextExt(OSMESA_RGBA, 24, 8, 0, NULL);
        if (!context || !OSMesaMakeCurrent(context, frame, GL_UNSIGNED_BYTE, W, H)) return puts("no context"), 1;
        cases[c].set_up(), cases[c].step(), glFinish();
        /* Reading a pixel ends each step; Mesa's glFinish would add a copy of the whole frame. */
        double start = now(), steps = 0;
        for (GLuint pixel; now() - start < .4; steps++)
            cases[c].step(), glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &pixel);
        glFinish();
        if (glGetError()) return printf("GL error in %s\n", cases[c].name), 1;
        printf("%s %f %s\n", cases[c].name, steps * cases[c].work / (now() - start), cases[c].unit);
        OSMesaDestroyContext(context);
    }
}
