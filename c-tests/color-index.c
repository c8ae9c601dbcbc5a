/* Colour-index contexts: lighting (2.1 section 2.14.5), fog (3.10), logic ops and masks. */
#include "support/test.h"

#include "support/state.h"

static GLubyte indices[CANVAS_SIZE][CANVAS_SIZE];

#define CHECK_INDEX(x, expected) (glFinish(), CHECK_EQUAL(indices[4][(x) + 4], expected))

static void indices_come_from_calls_arrays_and_lists(void) {
    glColor3f(1, 1, 1), glIndexi(256 + 17), square(0);
    glNewList(1, GL_COMPILE), glIndexub(18), square(8), glIndexf(19), square(16), glEndList(), glCallList(1);
    glIndexPointer(GL_SHORT, 0, (const GLshort[]){20, 20, 20, 20}), glEnableClientState(GL_INDEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, FLOATS(24, 0, 32, 0, 32, 8, 24, 8)), glEnableClientState(GL_VERTEX_ARRAY);
    glDrawArrays(GL_QUADS, 0, 4);
    CHECK_INDEX(0, 17), CHECK_INDEX(8, 18), CHECK_INDEX(16, 19), CHECK_INDEX(24, 20), CHECK_INDEX(32, 3);
    glIndexi(21), glRasterPos2i(40, 0);
    CHECK_INTEGER(GL_CURRENT_RASTER_INDEX, 21);
}

static void lighting_picks_from_the_materials_ramp(void) {
    glEnable(GL_LIGHTING), glEnable(GL_LIGHT0);
    glMaterialfv(GL_FRONT, GL_COLOR_INDEXES, FLOATS(10, 50, 90)), square(0);
    glLightfv(GL_LIGHT0, GL_SPECULAR, FLOATS(0, 0, 0, 1)), square(8);
    glLightfv(GL_LIGHT0, GL_DIFFUSE, FLOATS(1, 0, 0, 1)), square(16);
    glNormal3f(0, 0, -1), square(24);
    CHECK_INDEX(0, 90), CHECK_INDEX(8, 50), CHECK_INDEX(16, 10 + 12), CHECK_INDEX(24, 10);
}

static void fog_adds_part_of_its_index(void) {
    glEnable(GL_FOG), glFogi(GL_FOG_MODE, GL_LINEAR), glFogi(GL_FOG_INDEX, 40);
    glTranslatef(0, 0, -.25f), glIndexi(100), square(0);
    CHECK_INDEX(0, 110);
}

static void logic_ops_and_masks_apply(void) {
    glIndexi(0x35), glEnable(GL_INDEX_LOGIC_OP), glLogicOp(GL_XOR), square(0);
    glDisable(GL_INDEX_LOGIC_OP), glIndexMask(0xf0), square(8);
    CHECK_INDEX(0, 0x36), CHECK_INDEX(8, 0x33);
    glClearIndex(0xaa), glClear(GL_COLOR_BUFFER_BIT);
    CHECK_INDEX(0, 0xa6);
}

static void rgba_operations_have_no_effect(void) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (const GLubyte[4]){0});
    glEnable(GL_TEXTURE_2D), glEnable(GL_ALPHA_TEST), glAlphaFunc(GL_NEVER, 0), glColorMask(0, 0, 0, 0);
    glEnable(GL_BLEND), glBlendFunc(GL_ZERO, GL_ZERO), glEnable(GL_COLOR_LOGIC_OP), glLogicOp(GL_CLEAR);
    glIndexi(77), square(0);
    CHECK_INDEX(0, 77);
}

int main(void) {
    void (*const tests[])(void) = {indices_come_from_calls_arrays_and_lists, lighting_picks_from_the_materials_ramp,
                                   fog_adds_part_of_its_index, logic_ops_and_masks_apply, rgba_operations_have_no_effect};
    for (int i = 0; i < COUNT(tests); i++) {
        OSMesaContext context = OSMesaCreateContext(OSMESA_COLOR_INDEX, NULL);
        REQUIRE(OSMesaMakeCurrent(context, indices, GL_UNSIGNED_BYTE, CANVAS_SIZE, CANVAS_SIZE));
        use_pixel_coordinates();
        glClearIndex(3), glClear(GL_COLOR_BUFFER_BIT);
        tests[i]();
        CHECK_ERROR(GL_NO_ERROR);
        OSMesaDestroyContext(context);
    }
    return test_result();
}
