/* OpenGL ES 1.1: fixed point, and the extensions that desktop OpenGL lacks. */
#include "support/test.h"

#include "support/es.h"

enum { ONE = 1 << 16 };
void glOrthox(int, int, int, int, int, int), glTranslatex(int, int, int), glColor4x(int, int, int, int);
void glClearColorx(int, int, int, int), glFogx(GLenum, int), glLightxv(GLenum, GLenum, const int *);
void glTexEnvx(GLenum, GLenum, int), glTexParameterx(GLenum, GLenum, int), glGetFixedv(GLenum, int *);
void glGetLightxv(GLenum, GLenum, int *), glGetTexEnvxv(GLenum, GLenum, int *);
void glDrawTexiOES(int, int, int, int, int), glPointSizePointerOES(GLenum, GLsizei, const void *);
void glTexGeniOES(GLenum, GLenum, int), glGetTexGenivOES(GLenum, GLenum, int *);

static void draw_square(void) {
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_BYTE, 0, es_square);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

static void fixed_point_is_scaled(void) {
    CHECK(!strncmp((const char *)glGetString(GL_VERSION), "OpenGL ES-CM 1.1 ", 17));
    glClearColorx(0, 0, ONE, ONE);
    glClear(GL_COLOR_BUFFER_BIT);
    glOrthox(0, 64 * ONE, 0, 64 * ONE, -ONE, ONE);
    glTranslatex(10 * ONE, 20 * ONE, 0);
    glColor4x(ONE, ONE / 4, 0, ONE);
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FIXED, 0, (int[]){0, 0, 2 * ONE, 0, 0, ONE, 2 * ONE, ONE});
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    CHECK_PIXEL(11, 20, 255, 64, 0, 255);
    CHECK_PIXEL(12, 20, 0, 0, 255, 255);

    int values[16], exponents[16];
    glLightxv(GL_LIGHT1, GL_DIFFUSE, (int[]){ONE / 2, 0, 3 * ONE, ONE});
    glGetLightxv(GL_LIGHT1, GL_DIFFUSE, values);
    CHECK(values[0] == ONE / 2 && values[2] == 3 * ONE);
    CHECK_EQUAL(glQueryMatrixxOES(values, exponents), 0);
    CHECK_NEAR(ldexp(values[0], exponents[0] - 16), 1. / 32, 1e-9);
}

static void enumerants_are_not_scaled(void) {
    int value;
    glFogx(GL_FOG_MODE, GL_LINEAR);
    glGetFixedv(GL_FOG_MODE, &value);
    CHECK_EQUAL(value, GL_LINEAR);
    glFogx(GL_FOG_END, 3 * ONE);
    CHECK_INTEGER(GL_FOG_END, 3);
    glTexParameterx(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexEnvx(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_COMBINE);
    glTexEnvx(GL_TEXTURE_ENV, GL_RGB_SCALE, 2 * ONE);
    glGetTexEnvxv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, &value);
    CHECK_EQUAL(value, GL_COMBINE);
    glGetTexEnvxv(GL_TEXTURE_ENV, GL_RGB_SCALE, &value);
    CHECK_EQUAL(value, 2 * ONE);
}

static void desktop_names_are_refused(void) {
    CHECK_CALL(glBegin(GL_POINTS), GL_INVALID_OPERATION);
    CHECK_CALL(glCreateProgram(), GL_INVALID_OPERATION);
    CHECK_CALL(glEnableClientState(GL_EDGE_FLAG_ARRAY), GL_INVALID_ENUM);
    CHECK_CALL(glVertexPointer(2, GL_INT, 0, NULL), GL_INVALID_ENUM);
    CHECK_CALL(glColorPointer(3, GL_FLOAT, 0, NULL), GL_INVALID_VALUE);
    CHECK_CALL(glMaterialf(GL_FRONT, GL_SHININESS, 1), GL_INVALID_ENUM);
    CHECK_CALL(glLightModelf(GL_LIGHT_MODEL_LOCAL_VIEWER, 1), GL_INVALID_ENUM);
    CHECK_CALL(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL), GL_INVALID_OPERATION);
}

static void each_point_has_its_size(void) {
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, (float[]){-.5f, 0, .5f, 0});
    glPointSizePointerOES(GL_FIXED, 0, (int[]){2 * ONE, 10 * ONE});
    glDrawArrays(GL_POINTS, 0, 2);
    CHECK_PIXEL(52, 36, 0, 0, 0, 0);
    glEnableClientState(GL_POINT_SIZE_ARRAY_OES);
    glDrawArrays(GL_POINTS, 0, 2);
    CHECK_PIXEL(15, 31, 255, 255, 255, 255);
    CHECK_PIXEL(17, 32, 0, 0, 0, 0);
    CHECK_PIXEL(52, 36, 255, 255, 255, 255);
    CHECK_PIXEL(53, 36, 0, 0, 0, 0);
}

/* Level 0 is 2 by 2: red and green, then blue and red. Level 1 is blue. */
static void load_palette_image(void) {
    const GLubyte data[16 * 3 + 3] = {255, 0, 0, 0, 255, 0, 0, 0, 255, [48] = 0x01, 0x20, 0x20};
    bind_new_texture(GL_TEXTURE_2D);
    CHECK_CALL(glCompressedTexImage2D(GL_TEXTURE_2D, -1, GL_PALETTE4_RGB8_OES, 2, 2, 0, 50, data), GL_INVALID_VALUE);
    CHECK_CALL(glCompressedTexImage2D(GL_TEXTURE_2D, -2, GL_PALETTE4_RGB8_OES, 2, 2, 0, 51, data), GL_INVALID_VALUE);
    glCompressedTexImage2D(GL_TEXTURE_2D, -1, GL_PALETTE4_RGB8_OES, 2, 2, 0, sizeof data, data);
    glEnable(GL_TEXTURE_2D);
}

static void a_texture_rectangle_ignores_the_geometry_state(void) {
    load_palette_image();
    glViewport(50, 50, 1, 1);
    glTranslatex(9 * ONE, 0, 0);
    glEnable(GL_LIGHTING), glEnable(GL_CULL_FACE), glCullFace(GL_FRONT_AND_BACK);
    glTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_CROP_RECT_OES, (int[]){0, 2, 2, -2});
    glDrawTexiOES(10, 20, 0, 4, 4);
    CHECK_PIXEL(10, 20, 0, 0, 255, 255);
    CHECK_PIXEL(13, 23, 0, 255, 0, 255);
    CHECK_PIXEL(14, 23, 0, 0, 0, 0);
    CHECK(glIsEnabled(GL_LIGHTING) && get_integer(GL_VIEWPORT) == 50 && get_integer(GL_CURRENT_TEXTURE_COORDS) == 0);
    CHECK_CALL(glDrawTexiOES(0, 0, 0, 0, 1), GL_INVALID_VALUE);

    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST);
    glDrawTexiOES(0, 0, 0, 1, 1);
    CHECK_PIXEL(0, 0, 0, 0, 255, 255);
}

static void cube_coordinates_are_generated_together(void) {
    int mode;
    bind_new_texture(GL_TEXTURE_CUBE_MAP);
    for (int face = 0; face < 6; face++)
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[]){face, 0, 0, 255});
    glGetTexGenivOES(GL_TEXTURE_GEN_STR_OES, GL_TEXTURE_GEN_MODE, &mode);
    CHECK_EQUAL(mode, GL_REFLECTION_MAP);
    CHECK_CALL(glTexGeniOES(GL_TEXTURE_GEN_STR_OES, GL_TEXTURE_GEN_MODE, GL_EYE_LINEAR), GL_INVALID_ENUM);
    glTexGeniOES(GL_TEXTURE_GEN_STR_OES, GL_TEXTURE_GEN_MODE, GL_NORMAL_MAP);
    glEnable(GL_TEXTURE_GEN_STR_OES), glEnable(GL_TEXTURE_CUBE_MAP);
    CHECK(glIsEnabled(GL_TEXTURE_GEN_STR_OES));
    glNormal3f(0, -1, 0);
    draw_square();
    CHECK_PIXEL(5, 5, 3, 0, 0, 255);
}

int main(void) {
    RUN_ES(1, fixed_point_is_scaled);
    RUN_ES(1, enumerants_are_not_scaled);
    RUN_ES(1, desktop_names_are_refused);
    RUN_ES(1, each_point_has_its_size);
    RUN_ES(1, a_texture_rectangle_ignores_the_geometry_state);
    RUN_ES(1, cube_coordinates_are_generated_together);
    return test_result();
}
