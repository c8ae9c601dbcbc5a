/* Wild values are harmless, on a 128 KB stack and with floating-point traps on. */
#include "support/test.h"

#include <fenv.h>
#include <float.h>
#include <limits.h>
#include <pthread.h>

#include "support/state.h"

enum { TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW };

static const GLfloat floats[] = {NAN, INFINITY, -INFINITY, FLT_MAX, -FLT_MAX, 1e-42f, 0, 3e9f, .5f};
static const GLdouble doubles[] = {NAN, INFINITY, -INFINITY, DBL_MAX, -DBL_MAX, DBL_MIN, 0, 3e9, .5};
static const GLint integers[] = {INT_MIN, INT_MIN + 1, -1, 0, 40, 1 << 30, INT_MAX - 1, INT_MAX};

/* A caught panic would show as GL_OUT_OF_MEMORY. */
static void expect_only_argument_errors(void) {
    GLenum error = glGetError();
    CHECK(error == GL_NO_ERROR || error == GL_INVALID_VALUE || error == GL_INVALID_OPERATION);
}

static void draw_every_primitive(int seed) {
    for (GLenum mode = GL_POINTS; mode <= GL_POLYGON; mode++) {
        glBegin(mode);
        for (int i = 0; i < 6; i++) {
            GLfloat vertex[4] = {i & 1 ? .9f : -.9f, i & 2 ? .8f : -.7f, 0, 1}, wild = floats[(seed + i) % COUNT(floats)];
            if ((seed >> 2) % 6 == i) vertex[seed & 3] = floats[seed / 24 % COUNT(floats)];
            glColor4f(wild, 1, 0, wild), glNormal3f(wild, 0, 1), glFogCoordd(doubles[seed % COUNT(doubles)]);
            glTexCoord4f(wild, 1, 0, floats[seed % COUNT(floats)]), glVertex4fv(vertex);
        }
        glEnd();
    }
    expect_only_argument_errors();
}

static void enable_everything(void) {
    static const GLenum capabilities[] = {GL_DEPTH_TEST, GL_BLEND, GL_FOG, GL_LIGHTING, GL_LIGHT0, GL_NORMALIZE,
        GL_COLOR_MATERIAL, GL_TEXTURE_2D, GL_LINE_STIPPLE, GL_POLYGON_OFFSET_FILL, GL_CLIP_PLANE0, GL_SCISSOR_TEST};
    glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, floats);
    for (int i = 0; i < COUNT(capabilities); i++) glEnable(capabilities[i]);
    glDepthFunc(GL_LEQUAL), glClear(GL_DEPTH_BUFFER_BIT);
}

static void wild_vertices(void) {
    for (int pass = 0; pass < 3; pass++) {
        for (int seed = 0; seed < 24 * COUNT(floats); seed++) draw_every_primitive(seed);
        enable_everything();
        if (pass) glEnable(GL_POINT_SMOOTH), glEnable(GL_LINE_SMOOTH), glEnable(GL_POLYGON_SMOOTH), glEnable(GL_DEPTH_CLAMP);
    }
}

static void wild_state(void) {
    enable_everything();
    for (int i = 0; i < COUNT(floats); i++) {
        GLfloat x = floats[i];
        for (int change = 0; change < 6; change++) {
            glPushAttrib(GL_ALL_ATTRIB_BITS), glPushMatrix();
            if (change == 0) glLineWidth(x), glPointSize(x), glPolygonOffset(x, x), glDepthRange(doubles[i], 1);
            if (change == 1) glFogf(GL_FOG_DENSITY, x), glLightfv(GL_LIGHT0, GL_POSITION, FLOATS(x, x, 0, x));
            if (change == 2) glRotatef(x, 1, x, 0), glScalef(x, 1, 1);
            if (change == 3) glClipPlane(GL_CLIP_PLANE0, (const GLdouble[]){doubles[i], 1, 0, doubles[i]});
            if (change == 4) glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, FLOATS(x, x, x)), glClearColor(x, x, x, x);
            if (change == 5) glWindowPos3f(x, 4, x), glPixelZoom(x, 1);
            glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
            draw_every_primitive(24 * 8);
            glDrawPixels(2, 2, GL_RGBA, GL_UNSIGNED_BYTE, floats), glBitmap(2, 2, x, 0, x, x, (const GLubyte *)floats);
            glPopMatrix(), glPopAttrib();
        }
    }
    for (int i = 0; i < COUNT(integers) * COUNT(integers); i++) {
        GLint corner = integers[i % COUNT(integers)], size = integers[i / COUNT(integers)];
        glViewport(corner, corner, size, size), glScissor(0, 0, 64, 64), draw_every_primitive(24 * 8);
        glViewport(0, 0, 64, 64), glScissor(corner, corner, size, size), draw_every_primitive(24 * 8);
        glClear(GL_COLOR_BUFFER_BIT), glRecti(corner, corner, size, size), glRasterPos2i(corner, size);
    }
    expect_only_argument_errors();
}

static void draws_past_the_end_of_a_buffer(void) {
    static const GLuint indices[] = {0, 1, 2, 1000, UINT_MAX, INT_MAX};
    glBindBuffer(GL_ARRAY_BUFFER, 1), glBufferData(GL_ARRAY_BUFFER, 30, floats, GL_STATIC_DRAW);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 2), glBufferData(GL_ELEMENT_ARRAY_BUFFER, sizeof indices, indices, GL_STATIC_DRAW);
    glEnableClientState(GL_VERTEX_ARRAY);
    for (int i = 0; i < COUNT(integers) * COUNT(integers); i++) {
        GLint a = integers[i % COUNT(integers)], b = integers[i / COUNT(integers)];
        glVertexPointer(2, GL_FLOAT, b < 0 ? 0 : b, (const void *)(intptr_t)a);
        glNewList(1, GL_COMPILE_AND_EXECUTE);
        glDrawArrays(GL_TRIANGLES, a, b), glDrawArrays(GL_LINE_LOOP, 0, INT_MAX);
        glDrawElements(GL_TRIANGLES, b, GL_UNSIGNED_INT, (const void *)(intptr_t)a);
        glDrawRangeElements(GL_TRIANGLES, 0, 2, 6, GL_UNSIGNED_INT, NULL);
        glBegin(GL_POINTS), glArrayElement(b), glEnd();
        glEndList(), glCallList(1);
        expect_only_argument_errors();
    }
    /* The pointer is left as an offset into no buffer. */
    glVertexPointer(2, GL_FLOAT, 0, (const void *)8), glDeleteBuffers(1, &(GLuint){1});
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void lists_that_call_themselves(void) {
    glNewList(1, GL_COMPILE), glCallList(1), glCallLists(2, GL_UNSIGNED_BYTE, "\1\2"), glEndList();
    glNewList(2, GL_COMPILE_AND_EXECUTE), glCallList(1), glPushAttrib(GL_ALL_ATTRIB_BITS), glPopAttrib(), glEndList();
    glCallList(1);
    use_pixel_coordinates();
    glNewList(3, GL_COMPILE), square(0), glEndList(), glCallList(3);
    CHECK_SQUARE(0, 255, 255, 255);
}

static void names_near_the_limit(void) {
    GLuint name;
    glNewList(UINT_MAX, GL_COMPILE), glEndList();
    CHECK(glIsList(UINT_MAX) && glGenLists(INT_MAX) != 0);
    glDeleteLists(UINT_MAX - 1, INT_MAX);
    CHECK(!glIsList(UINT_MAX));
    glBindBuffer(GL_ARRAY_BUFFER, UINT_MAX), glBindTexture(GL_TEXTURE_2D, UINT_MAX), glBeginQuery(GL_SAMPLES_PASSED, UINT_MAX);
    glGenBuffers(1, &name), CHECK(name != 0 && name != UINT_MAX);
    CHECK(glIsBuffer(UINT_MAX) && glIsTexture(UINT_MAX) && glIsQuery(UINT_MAX));
    CHECK_EQUAL((GLuint)get_integer(GL_ARRAY_BUFFER_BINDING), UINT_MAX);
}

static void objects_deleted_in_use(void) {
    const GLuint one = 1;
    use_pixel_coordinates();
    glBindTexture(GL_TEXTURE_2D, one), glEnable(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 1, 1, 0, GL_RGB, GL_UNSIGNED_BYTE, "\0\377\0");
    glBindBuffer(GL_ARRAY_BUFFER, one), glBufferData(GL_ARRAY_BUFFER, 8, NULL, GL_STATIC_DRAW);
    glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY);
    glPushAttrib(GL_ALL_ATTRIB_BITS), glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS), glBeginQuery(GL_SAMPLES_PASSED, one);
    glNewList(1, GL_COMPILE), square(0), glEndList(), glCallList(1);
    glDeleteLists(1, 1), glDeleteTextures(1, &one), glDeleteBuffers(1, &one), glDeleteQueries(1, &one);
    glPopAttrib(), glPopClientAttrib();
    CHECK_SQUARE(0, 0, 255, 0);
    CHECK(!glIsBuffer(one) && !glIsQuery(one));
}

static void draw_scene(void) {
    enable_everything();
    glFrustum(-.3, .3, -.3, .3, .7, 9), glTranslated(.1, .2, -2.3), glRotated(33.3, .1, .7, .3);
    glBegin(GL_TRIANGLE_FAN);
    for (int i = 0; i < COUNT(doubles); i++) {
        static const GLdouble ring[] = {.1, .7, .9, .3, -.3, -.9, -.7, -.1, .6, .35, .2};
        glColor3s(9001 + 2003 * i, 30011, 77 * i), glNormal3b(i, 50, 100), glTexCoord2dv(ring + i), glVertex3d(ring[i], ring[i + 2], .1);
    }
    glEnd(), glFinish();
}

static void the_rounding_mode_is_kept_and_changes_no_pixel(void) {
    static const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    static GLubyte first[CANVAS_SIZE * CANVAS_SIZE * 4], blank[sizeof first];
    GLfloat first_matrix[16];
    for (int i = 0; i < COUNT(modes); i++) {
        fesetround(modes[i]);
        Canvas canvas = open_canvas(CANVAS_SIZE, CANVAS_SIZE);
        draw_scene();
        CHECK_EQUAL(fegetround(), modes[i]);
        if (i == 0) memcpy(first, canvas.pixels, sizeof first), glGetFloatv(GL_MODELVIEW_MATRIX, first_matrix);
        CHECK(!memcmp(first, canvas.pixels, sizeof first));
        CHECK(!memcmp(first_matrix, get_floats(GL_MODELVIEW_MATRIX), sizeof first_matrix));
        close_canvas(canvas);
    }
    CHECK(memcmp(first, blank, sizeof first));
    fesetround(FE_TONEAREST);
}

static void *run_all(void *unused) {
    feenableexcept(TRAPS);
    int traps = fegetexcept();
    RUN(wild_vertices);
    RUN(wild_state);
    RUN(draws_past_the_end_of_a_buffer);
    RUN(lists_that_call_themselves);
    RUN(names_near_the_limit);
    RUN(objects_deleted_in_use);
    the_rounding_mode_is_kept_and_changes_no_pixel();
    CHECK_EQUAL(fegetexcept(), traps);
    return unused;
}

int main(void) {
    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 128 << 10);
    REQUIRE(!pthread_create(&thread, &attributes, run_all, NULL));
    pthread_join(thread, NULL);
    return test_result();
}
