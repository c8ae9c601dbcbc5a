/* Old extensions of geometry, fragments and pixels, and old programs' habits. */
#include "support/images.h"

#include "support/process.h"
#include "support/state.h"

static void old_programs_find_the_names(void) {
    static const char *const names[] = {
        "GL_ATI_fragment_shader ", "GL_ATI_texture_env_combine3 ", "GL_NV_texture_env_combine4 ", "GL_S3_s3tc ",
        "GL_ATI_texture_mirror_once ", "GL_EXT_texture_mirror_clamp ", "GL_EXT_direct_state_access ",
        "GL_EXT_depth_bounds_test ", "GL_NV_depth_clamp ", "GL_NV_fog_distance ", "GL_ATI_draw_buffers ",
        "GL_ATI_texture_float ", "GL_EXT_convolution ", "GL_EXT_histogram ", "GL_SGI_color_matrix ", "GL_SGI_color_table ",
        "GL_SGI_texture_color_table ", "GL_SGIS_sharpen_texture ", "GL_EXT_polygon_offset ", "GL_EXT_blend_logic_op ",
        "GL_IBM_rasterpos_clip ", "GL_MESA_pack_invert ",
    };
    for (int i = 0; i < COUNT(names); i++)
        if (!strstr((const char *)glGetString(GL_EXTENSIONS), names[i])) FAIL("%sis missing", names[i]);
    CHECK_INTEGER(GL_MAX_SHININESS_NV, 128);
    CHECK_INTEGER(GL_MAX_SPOT_EXPONENT_NV, 128);
}

static float depth_at(int x) {
    GLfloat depth = -1;
    glReadPixels(x, 4, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
    return depth;
}

static void bounds_test_the_stored_depth(void) {
    use_pixel_coordinates();
    CHECK_FLOATS(GL_DEPTH_BOUNDS_EXT, 0, 1);
    glEnable(GL_SCISSOR_TEST);
    for (int i = 0; i < 5; i++) {
        glScissor(8 * i, 0, 8, 8);
        glClearDepth((i + 1) / 8.);
        glClear(GL_DEPTH_BUFFER_BIT);
    }
    glDisable(GL_SCISSOR_TEST);

    /* The bounds themselves pass. The depth test need not be enabled, and a discarded fragment changes no stencil. */
    glPushAttrib(GL_DEPTH_BUFFER_BIT);
    glDepthBoundsEXT(2 / 8., 4 / 8.);
    glEnable(GL_DEPTH_BOUNDS_TEST_EXT);
    glRecti(0, 0, 40, 8);
    glEnable(GL_STENCIL_TEST);
    glStencilOp(GL_INCR, GL_INCR, GL_INCR);
    glRecti(0, 0, 40, 8);
    for (int i = 0; i < 5; i++) {
        int passes = i >= 1 && i <= 3;
        GLubyte stencil = 9;
        glReadPixels(8 * i + 4, 4, 1, 1, GL_STENCIL_INDEX, UBYTE, &stencil);
        CHECK_EQUAL(stencil, passes);
        CHECK_PIXEL(8 * i + 4, 4, 255 * passes, 255 * passes, 255 * passes, 255 * passes);
    }
    glDisable(GL_STENCIL_TEST);

    /* The first square takes the pixel out of the bounds, so the second is discarded. */
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_ALWAYS);
    glDepthRange(0.9, 0.9);
    glBegin(GL_QUADS);
    glColor3f(1, 0, 0), square_vertices(8), glColor3f(0, 1, 0), square_vertices(8);
    glEnd();
    CHECK_SQUARE(8, 255, 0, 0);
    glRasterPos2i(4, 4);
    glDrawPixels(1, 1, GL_RGBA, UBYTE, (GLubyte[]){9, 9, 9, 9});
    CHECK_NO_SQUARE(0);

    CHECK_CALL(glDepthBoundsEXT(0.6, 0.5), GL_INVALID_VALUE);
    glDepthBoundsEXT(-1, 0.5);
    CHECK_FLOATS(GL_DEPTH_BOUNDS_EXT, 0, 0.5f);
    glPopAttrib();
    CHECK(!glIsEnabled(GL_DEPTH_BOUNDS_TEST_EXT));
    CHECK_FLOATS(GL_DEPTH_BOUNDS_EXT, 0, 1);
}

static void the_first_polygon_offset_is_a_depth(void) {
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_ALWAYS);
    glEnable(GL_POLYGON_OFFSET_EXT);
    glPolygonOffsetEXT(2, 0.125f);
    CHECK_FLOATS(GL_POLYGON_OFFSET_FACTOR_EXT, 2);
    CHECK_FLOATS(GL_POLYGON_OFFSET_BIAS_EXT, 0.125f);
    /* The depth goes from 0 to 1 across the canvas. */
    glBegin(GL_QUADS);
    glVertex3f(-1, -1, -1), glVertex3f(1, -1, 1), glVertex3f(1, 1, 1), glVertex3f(-1, 1, -1);
    glEnd();
    CHECK_NEAR(depth_at(8), (8.5 + 2) / 64 + 0.125, 1e-5);
    CHECK_NEAR(depth_at(60), 1, 0);
    glPolygonOffset(0, 0);
    glRectf(-1, -1, 1, 1);
    CHECK_NEAR(depth_at(8), 0.5, 1e-5);

    glEnable(GL_DEPTH_CLAMP_NV);
    glTranslatef(0, 0, -5);
    glRectf(-1, -1, 1, 1);
    CHECK_NEAR(depth_at(8), 0, 0);
}

static void blending_can_be_a_logic_op(void) {
    clear_to(0xf0, 0x0f, 0xff, 0);
    glColor4ub(0xff, 0xff, 0x33, 0x80);
    glLogicOp(GL_XOR);
    glBlendEquationEXT(GL_LOGIC_OP);
    CHECK_INTEGER(GL_BLEND_EQUATION_EXT, GL_LOGIC_OP);
    glEnable(GL_BLEND);
    glRectf(-1, -1, 1, 1);
    CHECK_PIXEL(5, 5, 0x0f, 0xf0, 0xcc, 0x80);
    CHECK_CALL(glBlendEquationSeparate(GL_LOGIC_OP, GL_FUNC_ADD), GL_INVALID_ENUM);

    glPushAttrib(GL_COLOR_BUFFER_BIT);
    glBlendEquationSeparateATI(GL_MIN, GL_MAX);
    glRectf(-1, -1, 1, 1);
    CHECK_PIXEL(5, 5, 0x0f, 0xf0, 0x33, 0x80);
    glPopAttrib();
    CHECK_INTEGER(GL_BLEND_EQUATION_EXT, GL_LOGIC_OP);
    glDisable(GL_BLEND);
    glRectf(-1, -1, 1, 1);
    CHECK_PIXEL(5, 5, 0xff, 0xff, 0x33, 0x80);
}

static void a_raster_position_may_lie_outside(void) {
    use_pixel_coordinates();
    glRasterPos2i(-1, 4);
    CHECK_INTEGER(GL_CURRENT_RASTER_POSITION_VALID, 0);
    glPushAttrib(GL_ENABLE_BIT);
    glEnable(GL_RASTER_POSITION_UNCLIPPED_IBM);
    glRasterPos2i(-1, 4);
    CHECK_FLOATS(GL_CURRENT_RASTER_POSITION, -1, 4, 0.5f, 1);
    glDrawPixels(2, 1, GL_RGBA, UBYTE, (GLubyte[]){1, 2, 3, 4, 5, 6, 7, 8});
    CHECK_PIXEL(0, 4, 5, 6, 7, 8);
    glRasterPos3i(4, 4, 2);
    CHECK_INTEGER(GL_CURRENT_RASTER_POSITION_VALID, 0);
    glPopAttrib();
    CHECK(!glIsEnabled(GL_RASTER_POSITION_UNCLIPPED_IBM));

    glWindowPos4fMESA(-3, 70, 0.25f, 2);
    CHECK_FLOATS(GL_CURRENT_RASTER_POSITION, -3, 70, 0.25f, 2);
    glWindowPos2ivMESA((GLint[]){1, 2});
    CHECK_FLOATS(GL_CURRENT_RASTER_POSITION, 1, 2, 0, 1);
}

static void packing_can_start_at_the_top(void) {
    GLubyte rows[4][4] = {{0}};
    paint();
    glPushClientAttrib(GL_CLIENT_PIXEL_STORE_BIT);
    glPixelStorei(GL_PACK_INVERT_MESA, GL_TRUE);
    glPixelStorei(GL_PACK_SKIP_ROWS, 1);
    glReadPixels(0, 1, 1, 3, GL_RGBA, UBYTE, rows);
    CHECK(rows[0][1] == 0 && rows[1][1] == 12 && rows[2][1] == 8 && rows[3][1] == 4);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 5, 1, 2, 0);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, UBYTE, rows);
    CHECK(rows[1][1] == 24 && rows[2][1] == 20);
    /* Rows outside the buffer are left alone, and keep their places. */
    glReadPixels(0, 63, 1, 2, GL_RGBA, UBYTE, rows);
    CHECK_EQUAL(rows[2][1], 252);
    glPopClientAttrib();
    CHECK_INTEGER(GL_PACK_INVERT_MESA, GL_FALSE);
}

static void commands_have_vendors_names(void) {
    use_pixel_coordinates();
    glVertexPointer(2, GL_INT, 0, (GLint[]){0, 0, 8, 0, 8, 8, 0, 8, 16, 0, 24, 0, 24, 8, 16, 8});
    glEnableClientState(GL_VERTEX_ARRAY);
    glMultiDrawArraysSUN(GL_QUADS, (GLint[]){0, 4}, (GLsizei[]){4, 4}, 2);
    CHECK_SQUARE(16, 255, 255, 255);
    glColor3f(0, 1, 0);
    const GLubyte corners[] = {0, 1, 2, 3};
    glMultiDrawElementsSUN(GL_QUADS, (GLsizei[]){4}, UBYTE, (const void *[]){corners}, 1);
    CHECK_SQUARE(0, 0, 255, 0);
    glDrawBuffersATI(2, (GLenum[]){GL_NONE, GL_FRONT_LEFT});
    CHECK_INTEGER(GL_DRAW_BUFFER1_ATI, GL_FRONT_LEFT);
}

/* A table that inverts, a filter that averages two pixels, a matrix that swaps red and green, and then statistics. */
static void imaging_has_its_first_names(void) {
    glColorTableSGI(GL_COLOR_TABLE_SGI, GL_RGB, 2, GL_LUMINANCE, UBYTE, (GLubyte[]){255, 0});
    glEnable(GL_COLOR_TABLE_SGI);
    glConvolutionFilter2DEXT(GL_CONVOLUTION_2D_EXT, GL_INTENSITY, 2, 1, GL_LUMINANCE, GL_FLOAT, FLOATS(0.25f, 0.75f));
    glEnable(GL_CONVOLUTION_2D_EXT);
    glMatrixMode(GL_COLOR);
    glLoadMatrixf(FLOATS(0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1));
    glPixelTransferf(GL_POST_COLOR_MATRIX_BLUE_SCALE_SGI, 0.2f);
    glHistogramEXT(GL_HISTOGRAM_EXT, 4, GL_RGB, GL_FALSE);
    glMinmaxEXT(GL_MINMAX_EXT, GL_RGB, GL_FALSE);
    glEnable(GL_HISTOGRAM_EXT);
    glEnable(GL_MINMAX_EXT);
    glDrawPixels(2, 1, GL_RGBA, UBYTE, (GLubyte[]){0, 255, 0, 255, 255, 0, 0, 255});

    GLuint counts[4];
    glGetHistogramEXT(GL_HISTOGRAM_EXT, GL_TRUE, GL_RED, GL_UNSIGNED_INT, counts);
    CHECK(counts[0] == 0 && counts[1] == 0 && counts[2] == 1 && counts[3] == 0);
    GLfloat values[6];
    glGetMinmaxEXT(GL_MINMAX_EXT, GL_FALSE, GL_RGB, GL_FLOAT, values);
    CHECK_VALUES(values, 0.75f, 0.25f, 0.2f, 0.75f, 0.25f, 0.2f);
    glGetConvolutionFilterEXT(GL_CONVOLUTION_2D_EXT, GL_RED, GL_FLOAT, values);
    CHECK_VALUES(values, 0.25f, 0.75f);
    glGetConvolutionParameterfvEXT(GL_CONVOLUTION_2D_EXT, GL_CONVOLUTION_WIDTH_EXT, values);
    CHECK_VALUES(values, 2);
    CHECK_INTEGER(GL_COLOR_MATRIX_STACK_DEPTH_SGI, 1);
}

static void the_quirk_ignores_one_value_for_several(void) {
    setenv("PATINA_QUIRKS", "lenient-parameters", 1);
    open_canvas(CANVAS_SIZE, CANVAS_SIZE);
    GLfloat values[4];
    CHECK_CALL(glMaterialf(GL_FRONT, GL_AMBIENT, 1), GL_NO_ERROR);
    glGetMaterialfv(GL_FRONT, GL_AMBIENT, values);
    CHECK_VALUES(values, 0.2f, 0.2f, 0.2f, 1);
    CHECK_CALL(glLightModeli(GL_LIGHT_MODEL_AMBIENT, 1), GL_NO_ERROR);
    CHECK_FLOATS(GL_LIGHT_MODEL_AMBIENT, 0.2f, 0.2f, 0.2f, 1);
    CHECK_CALL(glLightf(GL_LIGHT0, GL_POSITION, 1), GL_NO_ERROR);
    CHECK_CALL(glTexGend(GL_S, GL_OBJECT_PLANE, 0), GL_NO_ERROR);
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR, 1);
    glEndList();
    CHECK_CALL(glCallList(1), GL_NO_ERROR);
    CHECK_EQUAL(texture_parameter(GL_TEXTURE_2D, GL_TEXTURE_BORDER_COLOR), 0);
}

/* The screensaver biof turns by ten degrees for each second since 1970. As a float, that would move in steps of 1024. */
static void a_huge_angle_keeps_its_precision(void) {
    glRotated(360 * 27777778. + 30, 0, 0, 1);
    CHECK_FLOATS(GL_MODELVIEW_MATRIX, 0.866f, 0.5f, 0, 0, -0.5f, 0.866f);
}

int main(void) {
    CHECK_IN_CHILD(the_quirk_ignores_one_value_for_several);
    RUN(old_programs_find_the_names);
    RUN(bounds_test_the_stored_depth);
    RUN(the_first_polygon_offset_is_a_depth);
    RUN(blending_can_be_a_logic_op);
    RUN(a_raster_position_may_lie_outside);
    RUN(packing_can_start_at_the_top);
    RUN(commands_have_vendors_names);
    RUN(imaging_has_its_first_names);
    RUN(a_huge_angle_keeps_its_precision);
    return test_result();
}
