/* Initial values (2.1 tables 6.5 to 6.37), the conversions of glGet, matrices and the attribute stacks. */
#include "support/test.h"

#include <limits.h>

#include "support/state.h"

static void initial_values(void) {
    static const struct {
        GLenum name;
        int count;
        GLfloat values[4];
    } table[] = {
        {GL_CURRENT_COLOR, 4, {1, 1, 1, 1}}, {GL_CURRENT_SECONDARY_COLOR, 4, {0, 0, 0, 1}}, {GL_CURRENT_INDEX, 1, {1}},
        {GL_CURRENT_TEXTURE_COORDS, 4, {0, 0, 0, 1}}, {GL_CURRENT_NORMAL, 3, {0, 0, 1}}, {GL_CURRENT_FOG_COORD, 1, {0}},
        {GL_CURRENT_RASTER_POSITION, 4, {0, 0, 0, 1}}, {GL_CURRENT_RASTER_DISTANCE, 1, {0}},
        {GL_CURRENT_RASTER_COLOR, 4, {1, 1, 1, 1}}, {GL_CURRENT_RASTER_SECONDARY_COLOR, 4, {0, 0, 0, 1}},
        {GL_CURRENT_RASTER_INDEX, 1, {1}}, {GL_CURRENT_RASTER_POSITION_VALID, 1, {1}}, {GL_EDGE_FLAG, 1, {1}},
        {GL_CLIENT_ACTIVE_TEXTURE, 1, {GL_TEXTURE0}}, {GL_VERTEX_ARRAY, 1, {0}}, {GL_VERTEX_ARRAY_SIZE, 1, {4}},
        {GL_NORMAL_ARRAY_TYPE, 1, {GL_FLOAT}}, {GL_SECONDARY_COLOR_ARRAY_SIZE, 1, {3}}, {GL_MATRIX_MODE, 1, {GL_MODELVIEW}},
        {GL_VIEWPORT, 4, {0, 0, CANVAS_SIZE, CANVAS_SIZE}}, {GL_SCISSOR_BOX, 4, {0, 0, CANVAS_SIZE, CANVAS_SIZE}},
        {GL_DEPTH_RANGE, 2, {0, 1}}, {GL_MODELVIEW_STACK_DEPTH, 1, {1}}, {GL_FOG_DENSITY, 1, {1}}, {GL_FOG_END, 1, {1}},
        {GL_FOG_MODE, 1, {GL_EXP}}, {GL_FOG_COORD_SRC, 1, {GL_FRAGMENT_DEPTH}}, {GL_SHADE_MODEL, 1, {GL_SMOOTH}},
        {GL_COLOR_MATERIAL_PARAMETER, 1, {GL_AMBIENT_AND_DIFFUSE}}, {GL_COLOR_MATERIAL_FACE, 1, {GL_FRONT_AND_BACK}},
        {GL_LIGHT_MODEL_AMBIENT, 4, {.2, .2, .2, 1}}, {GL_LIGHT_MODEL_COLOR_CONTROL, 1, {GL_SINGLE_COLOR}},
        {GL_POINT_SIZE, 1, {1}}, {GL_POINT_DISTANCE_ATTENUATION, 3, {1, 0, 0}},
        {GL_POINT_SPRITE_COORD_ORIGIN, 1, {GL_UPPER_LEFT}}, {GL_LINE_STIPPLE_PATTERN, 1, {0xffff}},
        {GL_CULL_FACE_MODE, 1, {GL_BACK}}, {GL_FRONT_FACE, 1, {GL_CCW}}, {GL_POLYGON_MODE, 2, {GL_FILL, GL_FILL}},
        {GL_MULTISAMPLE, 1, {1}}, {GL_DITHER, 1, {1}}, {GL_SAMPLE_COVERAGE_VALUE, 1, {1}},
        {GL_ALPHA_TEST_FUNC, 1, {GL_ALWAYS}}, {GL_STENCIL_BACK_FAIL, 1, {GL_KEEP}}, {GL_DEPTH_FUNC, 1, {GL_LESS}},
        {GL_BLEND_SRC_RGB, 1, {GL_ONE}}, {GL_BLEND_DST_ALPHA, 1, {GL_ZERO}}, {GL_BLEND_EQUATION_ALPHA, 1, {GL_FUNC_ADD}},
        {GL_LOGIC_OP_MODE, 1, {GL_COPY}}, {GL_COLOR_WRITEMASK, 4, {1, 1, 1, 1}}, {GL_DEPTH_CLEAR_VALUE, 1, {1}},
        {GL_MAP2_GRID_DOMAIN, 4, {0, 1, 0, 1}}, {GL_MAP2_GRID_SEGMENTS, 2, {1, 1}}, {GL_FOG_HINT, 1, {GL_DONT_CARE}},
        {GL_RENDER_MODE, 1, {GL_RENDER}}, {GL_FEEDBACK_BUFFER_TYPE, 1, {GL_2D}}, {GL_LIST_MODE, 1, {0}},
    };
    for (int i = 0; i < COUNT(table); i++) {
        char name[16];
        snprintf(name, sizeof name, "%#x", table[i].name);
        const GLfloat *values = get_floats(table[i].name);
        check_values(__FILE__, __LINE__, name, values, table[i].values, table[i].count);
        CHECK(isnan(values[table[i].count]));
    }
}

static void queries_convert(void) {
    GLint color[4];
    GLboolean flags[4];
    glColor4f(1, -1, 0, .5f);
    glGetIntegerv(GL_CURRENT_COLOR, color);
    CHECK(color[0] == INT_MAX && color[1] == INT_MIN && color[2] == 0 && color[3] == INT_MAX / 2);
    glGetBooleanv(GL_CURRENT_COLOR, flags);
    CHECK(flags[0] == GL_TRUE && flags[1] == GL_TRUE && flags[2] == GL_FALSE);
    glLineWidth(2.6f);
    CHECK_INTEGER(GL_LINE_WIDTH, 3);
    CHECK_INTEGER(GL_STENCIL_WRITEMASK, -1);
    CHECK_CALL(CHECK_INTEGER(GL_TRIANGLES, -12345), GL_INVALID_ENUM);
}

static void strings_suit_old_programs(void) {
    /* Old games search this for numbers, so only the version has any. */
    const char *version = (const char *)glGetString(GL_VERSION);
    CHECK(strspn(version, "0123456789.") == 3 && version[3] == ' ' && !strpbrk(version + 3, "0123456789"));
    CHECK(strlen((const char *)glGetString(GL_EXTENSIONS)) < 4096);
    CHECK_CALL(CHECK(glGetString(GL_BLEND) == NULL), GL_INVALID_ENUM);
}

static void bad_arguments_change_nothing(void) {
    CHECK_CALL(glLineWidth(0), GL_INVALID_VALUE);
    CHECK_CALL(glPointSize(NAN), GL_INVALID_VALUE);
    CHECK_CALL(glViewport(1, 1, -1, 1), GL_INVALID_VALUE);
    CHECK_CALL(glBlendFunc(GL_SRC_ALPHA, GL_FUNC_ADD), GL_INVALID_ENUM);
    CHECK_CALL(glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 91), GL_INVALID_VALUE);
    CHECK_CALL(glLightf(GL_LIGHT0, GL_POSITION, 1), GL_INVALID_ENUM);
    CHECK_CALL(glMaterialf(GL_FRONT, GL_SHININESS, 129), GL_INVALID_VALUE);
    CHECK_CALL(glMaterialf(GL_FRONT, GL_AMBIENT, 1), GL_INVALID_ENUM);
    CHECK_CALL(glTexGeni(GL_R, GL_TEXTURE_GEN_MODE, GL_SPHERE_MAP), GL_INVALID_ENUM);
    CHECK_CALL(glFrustum(-1, 1, -1, 1, 0, 1), GL_INVALID_VALUE);
    CHECK_CALL(glEnable(GL_LIGHT0 + get_integer(GL_MAX_LIGHTS)), GL_INVALID_ENUM);
    CHECK_CALL(glClear(1), GL_INVALID_VALUE);
    CHECK_CALL(glEnd(), GL_INVALID_OPERATION);
    glBegin(GL_POINTS), glEnable(GL_BLEND), glTranslatef(1, 1, 1), glEnd();
    CHECK_ERROR(GL_INVALID_OPERATION);
    CHECK(!glIsEnabled(GL_BLEND));
    CHECK_FLOATS(GL_MODELVIEW_MATRIX, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1);
    initial_values();
}

static void matrices(void) {
    glTranslatef(1, 2, 3), glRotatef(90, 0, 0, 5), glScalef(2, 3, 4);
    CHECK_FLOATS(GL_MODELVIEW_MATRIX, 0, 2, 0, 0, -3, 0, 0, 0, 0, 0, 4, 0, 1, 2, 3, 1);
    CHECK_FLOATS(GL_TRANSPOSE_MODELVIEW_MATRIX, 0, -3, 0, 1, 2, 0, 0, 2);
    glMatrixMode(GL_PROJECTION);
    glFrustum(0, 2, -1, 1, 1, 3);
    CHECK_FLOATS(GL_PROJECTION_MATRIX, 1, 0, 0, 0, 0, 1, 0, 0, 1, 0, -2, -1, 0, 0, -3, 0);
    CHECK_CALL(glPopMatrix(), GL_STACK_UNDERFLOW);
    for (int i = 1; i < get_integer(GL_MAX_PROJECTION_STACK_DEPTH); i++) CHECK_CALL(glPushMatrix(), GL_NO_ERROR);
    CHECK_CALL(glPushMatrix(), GL_STACK_OVERFLOW);
}

static void lights_and_planes_are_kept_in_eye_coordinates(void) {
    GLfloat values[4];
    GLdouble plane[4];
    glTranslatef(1, 2, 3), glScalef(2, 2, 2);
    glLightfv(GL_LIGHT3, GL_POSITION, FLOATS(1, 0, 0, 1));
    glLightfv(GL_LIGHT3, GL_SPOT_DIRECTION, FLOATS(0, 1, 0));
    glTexGenfv(GL_T, GL_EYE_PLANE, FLOATS(0, 2, 0, 0));
    glClipPlane(GL_CLIP_PLANE1, (const GLdouble[]){2, 0, 0, 0});
    glGetLightfv(GL_LIGHT3, GL_POSITION, values), CHECK_VALUES(values, 3, 2, 3, 1);
    glGetLightfv(GL_LIGHT3, GL_SPOT_DIRECTION, values), CHECK_VALUES(values, 0, 2, 0);
    glGetTexGenfv(GL_T, GL_EYE_PLANE, values), CHECK_VALUES(values, 0, 1, 0, -2);
    glGetClipPlane(GL_CLIP_PLANE1, plane), CHECK(plane[0] == 1 && plane[3] == -1);
}

static void materials_follow_the_color_while_enabled(void) {
    GLfloat values[4];
    glColorMaterial(GL_FRONT, GL_EMISSION);
    glEnable(GL_COLOR_MATERIAL);
    glColor3f(.1f, .2f, .3f);
    glMaterialfv(GL_FRONT_AND_BACK, GL_EMISSION, FLOATS(1, 0, 0, 1));
    glDisable(GL_COLOR_MATERIAL);
    glColor3f(0, 0, 0);
    glGetMaterialfv(GL_FRONT, GL_EMISSION, values), CHECK_VALUES(values, .1, .2, .3, 1);
    glGetMaterialfv(GL_BACK, GL_EMISSION, values), CHECK_VALUES(values, 1, 0, 0, 1);
}

static void attribute_stacks_restore_only_their_groups(void) {
    glPushAttrib(GL_LINE_BIT | GL_ENABLE_BIT | GL_CURRENT_BIT);
    glLineWidth(3), glPointSize(3), glColor3f(0, 0, 0), glFogf(GL_FOG_END, 9);
    glEnable(GL_FOG), glEnable(GL_TEXTURE_GEN_Q), glEnable(GL_TEXTURE_2D), glDisable(GL_DITHER);
    glPopAttrib();
    CHECK(!glIsEnabled(GL_FOG) && !glIsEnabled(GL_TEXTURE_GEN_Q) && !glIsEnabled(GL_TEXTURE_2D) && glIsEnabled(GL_DITHER));
    CHECK_INTEGER(GL_LINE_WIDTH, 1), CHECK_INTEGER(GL_POINT_SIZE, 3), CHECK_INTEGER(GL_FOG_END, 9);
    CHECK_FLOATS(GL_CURRENT_COLOR, 1, 1, 1, 1);
    CHECK_CALL(glPopAttrib(), GL_STACK_UNDERFLOW);
    for (int i = 0; i < get_integer(GL_MAX_ATTRIB_STACK_DEPTH); i++) glPushAttrib(GL_ALL_ATTRIB_BITS);
    CHECK_CALL(glPushAttrib(0), GL_STACK_OVERFLOW);

    glPushClientAttrib(GL_CLIENT_VERTEX_ARRAY_BIT);
    glEnableClientState(GL_COLOR_ARRAY), glColorPointer(3, GL_BYTE, 8, NULL), glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glPopClientAttrib();
    CHECK_INTEGER(GL_COLOR_ARRAY, 0), CHECK_INTEGER(GL_COLOR_ARRAY_STRIDE, 0), CHECK_INTEGER(GL_PACK_ALIGNMENT, 1);
}

static void raster_position(void) {
    glColor3f(0, .5f, 2), glTexCoord2f(3, 4);
    glRasterPos4f(1, -1, 0, 2);
    CHECK_FLOATS(GL_CURRENT_RASTER_POSITION, 48, 16, .5, 2);
    CHECK_FLOATS(GL_CURRENT_RASTER_COLOR, 0, .5, 1, 1);
    CHECK_FLOATS(GL_CURRENT_RASTER_TEXTURE_COORDS, 3, 4, 0, 1);
    glRasterPos2f(1.01f, 0);
    CHECK_INTEGER(GL_CURRENT_RASTER_POSITION_VALID, 0);
    glDepthRange(.25, .75);
    glWindowPos3f(-5, 500, 2);
    CHECK_INTEGER(GL_CURRENT_RASTER_POSITION_VALID, 1);
    CHECK_FLOATS(GL_CURRENT_RASTER_POSITION, -5, 500, .75, 1);
}

int main(void) {
    RUN(initial_values);
    RUN(queries_convert);
    RUN(strings_suit_old_programs);
    RUN(bad_arguments_change_nothing);
    RUN(matrices);
    RUN(lights_and_planes_are_kept_in_eye_coordinates);
    RUN(materials_follow_the_color_while_enabled);
    RUN(attribute_stacks_restore_only_their_groups);
    RUN(raster_position);
    return test_result();
}
