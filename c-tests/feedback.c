/* Selection, feedback and evaluators (2.1 sections 5.1 to 5.3). */
#include "support/test.h"

#include "support/state.h"

static GLfloat fed[256];

static void start_feedback(GLenum layout) { glFeedbackBuffer(COUNT(fed), layout, fed), glRenderMode(GL_FEEDBACK); }

static void selection_records_names_and_depths(void) {
    GLuint hits[16];
    CHECK_CALL(glRenderMode(GL_SELECT), GL_INVALID_OPERATION);
    glSelectBuffer(COUNT(hits), hits), glRenderMode(GL_SELECT);
    CHECK_CALL(glLoadName(1), GL_INVALID_OPERATION);
    CHECK_CALL(glPopName(), GL_STACK_UNDERFLOW);
    glPushName(5), glBegin(GL_LINES), glVertex3f(0, 0, -3), glVertex3f(0, .5f, 3), glEnd();
    glLoadName(6), glRectf(2, 2, 3, 3);
    glPushName(7), glRasterPos3f(0, 0, 1);
    CHECK_EQUAL(glRenderMode(GL_RENDER), 2);
    CHECK(hits[0] == 1 && hits[1] < 1000 && hits[2] > 0xfffff000 && hits[3] == 5);
    CHECK(hits[4] == 2 && hits[5] == 0xffffffff && hits[7] == 6 && hits[8] == 7);

    hits[2] = 99;
    glSelectBuffer(2, hits), glRenderMode(GL_SELECT), glRectf(-1, -1, 1, 1);
    CHECK_EQUAL(glRenderMode(GL_RENDER), -1);
    CHECK(hits[0] == 0 && hits[2] == 99);
    CHECK_NO_SQUARE(0);
}

static void feedback_records_tokens_in_order(void) {
    use_pixel_coordinates();
    start_feedback(GL_2D);
    glBegin(GL_LINE_STRIP), glVertex2i(1, 2), glVertex2i(3, 4), glVertex2i(3, 100), glEnd();
    glPassThrough(42);
    glBegin(GL_TRIANGLES), glVertex2i(0, 0), glVertex2i(8, 0), glVertex2i(0, 8), glEnd();
    glRasterPos2i(5, 6), glBitmap(0, 0, 0, 0, 0, 0, NULL);
    CHECK_EQUAL(glRenderMode(GL_RENDER), 23);
    CHECK_VALUES(fed, GL_LINE_RESET_TOKEN, 1, 2, 3, 4, GL_LINE_TOKEN, 3, 4, 3, 64, GL_PASS_THROUGH_TOKEN, 42,
                 GL_POLYGON_TOKEN, 3, 0, 0, 8, 0, 0, 8, GL_BITMAP_TOKEN, 5, 6);
}

static void curves_leave_the_current_values_alone(void) {
    use_pixel_coordinates();
    glMap1f(GL_MAP1_VERTEX_3, 0, 2, 4, 3, FLOATS(0, 0, 0, -9, 16, 32, 0, -9, 32, 0, 0)), glEnable(GL_MAP1_VERTEX_3);
    glMap1f(GL_MAP1_COLOR_4, 0, 2, 4, 2, FLOATS(0, 0, 0, 1, 1, 0, 0, 1)), glEnable(GL_MAP1_COLOR_4);
    start_feedback(GL_3D_COLOR);
    glBegin(GL_POINTS), glEvalCoord1f(1), glVertex2i(1, 1), glEnd();
    CHECK_EQUAL(glRenderMode(GL_RENDER), 16);
    CHECK_VALUES(fed, GL_POINT_TOKEN, 16, 16, .5, .5, 0, 0, 1, GL_POINT_TOKEN, 1, 1, .5, 1, 1, 1, 1);
    glGetMapfv(GL_MAP1_VERTEX_3, GL_COEFF, fed), CHECK_VALUES(fed, 0, 0, 0, 16, 32, 0, 32, 0, 0);
    CHECK_CALL(glMap1f(GL_MAP1_VERTEX_3, 0, 1, 2, 2, fed), GL_INVALID_VALUE);
    CHECK_CALL(glMap1f(GL_MAP2_VERTEX_3, 0, 1, 3, 2, fed), GL_INVALID_ENUM);
}

static void meshes_are_lit_with_automatic_normals(void) {
    use_pixel_coordinates();
    glMap2f(GL_MAP2_VERTEX_3, 0, 1, 3, 2, 0, 1, 6, 2, FLOATS(0, 0, 0, 16, 0, 0, 0, 8, 0, 16, 8, 0));
    glEnable(GL_MAP2_VERTEX_3), glEnable(GL_AUTO_NORMAL), glEnable(GL_LIGHTING), glEnable(GL_LIGHT0);
    glNormal3f(1, 0, 0);
    glMapGrid2f(4, 0, 1, 3, 0, 1), glEvalMesh2(GL_FILL, 0, 2, 0, 3);
    /* 0.2 * 0.2 of ambient light and 0.8 of diffuse. */
    CHECK_SQUARE(0, 214, 214, 214), CHECK_NO_SQUARE(8);
}

int main(void) {
    RUN(selection_records_names_and_depths);
    RUN(feedback_records_tokens_in_order);
    RUN(curves_leave_the_current_values_alone);
    RUN(meshes_are_lit_with_automatic_normals);
    return test_result();
}
