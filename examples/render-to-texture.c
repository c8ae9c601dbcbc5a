/* Render to texture with no display. Usage: render-to-texture [FILE.png]
 *
 * glTexImage2D         uploads the weathered copper, and the lamps that it reflects.
 * glCopyTexSubImage1D  turns one drawn row of pixels into the colours of the backdrop.
 * glCopyTexImage2D     captures whole passes: the reflection in the floor, the glow, and the frame to be smoothed.
 */
#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <GL/osmesa.h>
#include <math.h>

#include "png.h"

/* The scene is drawn at twice the picture's size. */
enum { PICTURE_WIDTH = 1280, PICTURE_HEIGHT = 560, WIDTH = 2 * PICTURE_WIDTH, HEIGHT = 2 * PICTURE_HEIGHT };
enum { NEW_COPPER = 1, AGING_COPPER, OLD_COPPER, LAMPS, BACKDROP, REFLECTION, FRAME, GLOW };

#define TURN 6.2831853f

typedef struct {
    float x, y, z;
} Vector;

static Vector add(Vector a, Vector b, float times) { return (Vector){a.x + times * b.x, a.y + times * b.y, a.z + times * b.z}; }
static Vector cross(Vector a, Vector b) { return (Vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x}; }
static Vector unit(Vector a) { return add((Vector){0, 0, 0}, a, 1 / sqrtf(a.x * a.x + a.y * a.y + a.z * a.z)); }
static float mix(float from, float to, float share) { return from + (to - from) * share; }

static float smooth_step(float from, float to, float value) {
    float t = fminf(fmaxf((value - from) / (to - from), 0), 1);
    return t * t * (3 - 2 * t);
}

static float speckle(unsigned x, unsigned y, unsigned cells) {
    unsigned hash = (x % cells * 374761393u + y % cells * 668265263u + cells) * 1274126177u;
    return ((hash ^ hash >> 15) * 2246822519u >> 8) / 16777216.f;
}

/* Cloudy noise from 0 to 1 that repeats with period 1. */
static float clouds(float s, float t, unsigned cells) {
    float sum = 0, total = 0;
    for (float weight = 1; cells <= 256; cells *= 2, total += weight, weight *= .62f) {
        unsigned x = s * cells, y = t * cells;
        float across = smooth_step(x, x + 1, s * cells), up = smooth_step(y, y + 1, t * cells);
        sum += weight * mix(mix(speckle(x, y, cells), speckle(x + 1, y, cells), across),
                            mix(speckle(x, y + 1, cells), speckle(x + 1, y + 1, cells), across), up);
    }
    return sum / total;
}

static void bind(GLenum target, GLuint texture) {
    glBindTexture(target, texture);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(target, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(target, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
}

enum { SIZE = 512 };
static float texels[SIZE][SIZE][4];

/* Alpha says how much the metal still shines. */
static void upload_copper(GLuint texture, float age) {
    for (int y = 0; y < SIZE; y++)
        for (int x = 0; x < SIZE; x++) {
            float s = (float)x / SIZE, t = (float)y / SIZE, wear = clouds(s, t, 4) + age, grain = clouds(t, s, 16);
            float tarnish = smooth_step(.90f, 1.f, wear), crust = smooth_step(.985f, 1.04f, wear);
            const float metal[] = {.42f, .20f, .11f}, green[] = {mix(.02f, .55f, grain), mix(.45f, .98f, grain), mix(.45f, .85f, grain)};
            for (int c = 0; c < 3; c++) texels[y][x][c] = mix(metal[c] * (1 - .6f * tarnish), green[c], crust);
            texels[y][x][3] = (1 - .6f * tarnish) * (1 - .93f * crust) * mix(.8f, 1.1f, grain);
        }
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIZE, SIZE, 0, GL_RGBA, GL_FLOAT, texels);
}

/* A sphere map: what a polished copper ball shows of a studio. */
static void upload_lamps(void) {
    for (int y = 0; y < SIZE; y++)
        for (int x = 0; x < SIZE; x++) {
            float u = 2.f * x / SIZE - 1, v = 2.f * y / SIZE - 1;
            float key = smooth_step(.30f, .10f, hypotf(u + .38f, 1.3f * (v - .48f)));
            float ceiling = smooth_step(-.15f, .05f, v - .25f * u * u) * smooth_step(1.2f, -.1f, v);
            float rim = smooth_step(.72f, .98f, hypotf(u, v)) * smooth_step(-.3f, .9f, u);
            const float white[] = {1, .88f, .74f}, warm[] = {.54f, .29f, .17f}, cool[] = {.35f, .5f, .5f};
            for (int c = 0; c < 3; c++) texels[y][x][c] = key * white[c] + ceiling * warm[c] + rim * cool[c];
        }
    bind(GL_TEXTURE_2D, LAMPS);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8, SIZE, SIZE, 0, GL_RGBA, GL_FLOAT, texels);
}

static void look_at_pixels(int width, int height) {
    glViewport(0, 0, width, height);
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glMatrixMode(GL_MODELVIEW);
    glLoadIdentity();
}

/* Draws a gradient along the bottom row, and copies it into a one-dimensional texture. */
static void capture_backdrop_colors(void) {
    const float stops[][3] = {{.20f, .34f, .35f}, {.11f, .21f, .24f}, {.05f, .11f, .14f}, {.025f, .05f, .075f}, {.01f, .02f, .035f}};
    look_at_pixels(256, 1);
    glBegin(GL_QUAD_STRIP);
    for (int i = 0; i < 5; i++) {
        glColor3fv(stops[i]);
        glVertex2f(i / 2.f - 1, -1);
        glVertex2f(i / 2.f - 1, 1);
    }
    glEnd();
    bind(GL_TEXTURE_1D, BACKDROP);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGB8, 256, 0, GL_RGB, GL_UNSIGNED_BYTE, NULL);
    glCopyTexSubImage1D(GL_TEXTURE_1D, 0, 0, 0, 0, 256);
}

static void draw_backdrop(void) {
    look_at_pixels(WIDTH, HEIGHT);
    glEnable(GL_TEXTURE_1D);
    glColor3f(1, 1, 1);
    glBegin(GL_TRIANGLE_FAN);
    glTexCoord1f(0);
    glVertex2f(0, 0);
    glTexCoord1f(1.25f);
    for (int i = 0; i <= 96; i++) glVertex2f(1.5f * cosf(TURN * i / 96), 1.9f * sinf(TURN * i / 96));
    glEnd();
    glDisable(GL_TEXTURE_1D);
}

static Vector knot_centre(float angle) {
    return (Vector){.52f * (sinf(angle) + 2 * sinf(2 * angle)), .52f * (cosf(angle) - 2 * cosf(2 * angle)), -.5f * sinf(3 * angle)};
}

static void knot_vertex(float s, float t) {
    Vector centre = knot_centre(TURN * s), ahead = unit(add(knot_centre(TURN * s + .01f), centre, -1));
    Vector side = unit(cross(ahead, (Vector){0, 0, 1})), up = cross(side, ahead);
    Vector normal = add(add((Vector){0, 0, 0}, side, cosf(TURN * t)), up, sinf(TURN * t));
    Vector position = add(centre, normal, .3f);
    glTexCoord2f(5 * s, t + .45f);
    glNormal3f(normal.x, normal.y, normal.z);
    glVertex3f(position.x, position.y, position.z);
}

static void ball_vertex(float s, float t) {
    Vector normal = {sinf(TURN * t / 2) * sinf(TURN * s), -cosf(TURN * t / 2), -sinf(TURN * t / 2) * cosf(TURN * s)};
    glTexCoord2f(2 * s, t);
    glNormal3f(normal.x, normal.y, normal.z);
    glVertex3f(.8f * normal.x, .8f * normal.y, .8f * normal.z);
}

static void draw_object(void (*vertex)(float, float), int columns, GLuint texture, Vector place, float turn) {
    glPushMatrix();
    glTranslatef(place.x, place.y, place.z);
    glRotatef(turn, 0, 1, 0);
    glBindTexture(GL_TEXTURE_2D, texture);
    for (int column = 0; column < columns; column++) {
        glBegin(GL_QUAD_STRIP);
        for (int row = 0; row <= 64; row++)
            for (int next = 0; next < 2; next++) vertex((float)(column + next) / columns, row / 64.f);
        glEnd();
    }
    glPopMatrix();
}

static void draw_objects(void) {
    draw_object(ball_vertex, 128, NEW_COPPER, (Vector){-3.15f, .8f, .4f}, 0);
    draw_object(knot_vertex, 480, AGING_COPPER, (Vector){0, 1.86f, 0}, 16);
    draw_object(ball_vertex, 128, OLD_COPPER, (Vector){3.15f, .8f, .4f}, 0);
}

/* Two passes: the lit colour, then the lamps' reflections wherever the metal shines. */
static void draw_scene(int is_mirrored) {
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    glMatrixMode(GL_PROJECTION);
    glFrustum(-.2f * WIDTH / HEIGHT, .2f * WIDTH / HEIGHT, -.2f, .2f, 1, 30);
    glMatrixMode(GL_MODELVIEW);
    glTranslatef(0, -1.2f, -12);
    glRotatef(7, 1, 0, 0);
    glScalef(1, is_mirrored ? -1 : 1, 1);
    glLightfv(GL_LIGHT0, GL_POSITION, (float[]){-.7f, 1, .8f, 0});
    glLightfv(GL_LIGHT0, GL_DIFFUSE, (float[]){1.25f, 1.18f, 1.08f, 1});
    glLightfv(GL_LIGHT1, GL_POSITION, (float[]){1, .1f, -.4f, 0});
    glLightfv(GL_LIGHT1, GL_DIFFUSE, (float[]){.35f, .55f, .7f, 1});
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, (float[]){.4f, .55f, .7f, 1});
    const GLenum features[] = {GL_DEPTH_TEST, GL_LIGHTING, GL_LIGHT0, GL_LIGHT1, GL_TEXTURE_2D};
    for (int i = 0; i < 5; i++) glEnable(features[i]);
    glClear(GL_DEPTH_BUFFER_BIT);
    draw_objects();

    glDisable(GL_LIGHTING);
    glDepthFunc(GL_LEQUAL);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE);
    glActiveTexture(GL_TEXTURE1);
    glEnable(GL_TEXTURE_2D);
    glBindTexture(GL_TEXTURE_2D, LAMPS);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE);
    glTexGeni(GL_S, GL_TEXTURE_GEN_MODE, GL_SPHERE_MAP);
    glTexGeni(GL_T, GL_TEXTURE_GEN_MODE, GL_SPHERE_MAP);
    glEnable(GL_TEXTURE_GEN_S);
    glEnable(GL_TEXTURE_GEN_T);
    glActiveTexture(GL_TEXTURE0);
    draw_objects();
    glPopAttrib();
}

static void capture(GLuint texture, int width, int height) {
    bind(GL_TEXTURE_2D, texture);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, width, height, 0);
}

/* Covers the viewport with the bound texture, moved by a share of its size and faded from top to bottom. */
static void cover(float x, float y, float top, float bottom) {
    glEnable(GL_TEXTURE_2D);
    glBegin(GL_QUADS);
    for (int corner = 0; corner < 4; corner++) {
        float s = corner == 1 || corner == 2, t = corner / 2, strength = mix(bottom, top, t);
        glColor4f(strength, strength, strength, strength);
        glTexCoord2f(s + x, t + y);
        glVertex2f(2 * s - 1, 2 * t - 1);
    }
    glEnd();
    glDisable(GL_TEXTURE_2D);
}

/* Shrinks a texture and blurs it, each pass adding up shifted copies of the last. */
static void blur(GLuint from, GLuint to, int shrink, int passes) {
    int width = WIDTH / shrink, height = HEIGHT / shrink;
    look_at_pixels(width, height);
    glBindTexture(GL_TEXTURE_2D, from);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    for (int pass = 0; pass < passes; pass++) {
        glClear(GL_COLOR_BUFFER_BIT);
        for (int corner = 0; corner < 4; corner++)
            cover((corner & 1 ? 1 : -1) * (pass + .5f) / width, (corner & 2 ? 1 : -1) * (pass + .5f) / height, .25f, .25f);
        capture(to, width, height);
    }
    glDisable(GL_BLEND);
}

static void draw_picture(void) {
    upload_copper(NEW_COPPER, .30f);
    upload_copper(AGING_COPPER, .53f);
    upload_copper(OLD_COPPER, .62f);
    upload_lamps();
    capture_backdrop_colors();

    look_at_pixels(WIDTH, HEIGHT);
    glClear(GL_COLOR_BUFFER_BIT);
    glColor3f(1, 1, 1);
    draw_scene(1);
    capture(REFLECTION, WIDTH, HEIGHT);
    blur(REFLECTION, REFLECTION, 2, 3);

    draw_backdrop();
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    cover(0, 0, 1, .3f);
    glDisable(GL_BLEND);
    glColor3f(1, 1, 1);
    draw_scene(0);
    capture(FRAME, WIDTH, HEIGHT);
    blur(FRAME, GLOW, 8, 5);

    /* At half the size, each pixel is the mean of four. */
    look_at_pixels(PICTURE_WIDTH, PICTURE_HEIGHT);
    glBindTexture(GL_TEXTURE_2D, FRAME);
    cover(0, 0, 1, 1);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_COLOR, GL_ONE);
    glBindTexture(GL_TEXTURE_2D, GLOW);
    cover(0, 0, .55f, .55f);
}

int main(int argc, char **argv) {
    static GLubyte canvas[HEIGHT][WIDTH][4], picture[PICTURE_HEIGHT][PICTURE_WIDTH][4];
    const char *path = argc > 1 ? argv[1] : "demo.png";
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    if (!OSMesaMakeCurrent(context, canvas, GL_UNSIGNED_BYTE, WIDTH, HEIGHT)) return fputs("no context\n", stderr), 1;
    draw_picture();
    glReadPixels(0, 0, PICTURE_WIDTH, PICTURE_HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, picture);
    if (glGetError()) return fputs("a GL error occurred; PATINA_DEBUG=1 explains it\n", stderr), 1;
    if (!write_png(path, picture[0][0], PICTURE_WIDTH, PICTURE_HEIGHT)) return perror(path), 1;
    printf("%s drew %s\n", glGetString(GL_RENDERER), path);
    OSMesaDestroyContext(context);
    return 0;
}
