/* Display lists (2.1 section 5.4). */
#include "support/test.h"

#include "support/state.h"

static void compiling_defers_effects_and_errors(void) {
    glNewList(1, GL_COMPILE);
    glLineWidth(4), glLineWidth(-1), glColor3f(0, 1, 0), glEnableClientState(GL_COLOR_ARRAY);
    CHECK_INTEGER(GL_LIST_INDEX, 1), CHECK(!glIsList(1));
    CHECK_CALL(glNewList(2, GL_COMPILE), GL_INVALID_OPERATION);
    CHECK_CALL(glEndList(), GL_NO_ERROR);
    CHECK_INTEGER(GL_LINE_WIDTH, 1), CHECK_INTEGER(GL_COLOR_ARRAY, 1), CHECK_FLOATS(GL_CURRENT_COLOR, 1, 1, 1);
    CHECK_CALL(glCallList(1), GL_INVALID_VALUE);
    CHECK_INTEGER(GL_LINE_WIDTH, 4), CHECK_FLOATS(GL_CURRENT_COLOR, 0, 1, 0);
}

static void a_list_is_replaced_at_its_end_and_calls_are_by_name(void) {
    glNewList(1, GL_COMPILE), glTranslatef(1, 0, 0), glEndList();
    glNewList(2, GL_COMPILE_AND_EXECUTE), glCallList(1), glEndList();
    glNewList(1, GL_COMPILE), glTranslatef(10, 0, 0), glEndList();
    glCallList(2);
    CHECK_NEAR(get_floats(GL_MODELVIEW_MATRIX)[12], 11, 0);
    glListBase(-256), glCallLists(2, GL_2_BYTES, "\1\2\1\7");
    CHECK_NEAR(get_floats(GL_MODELVIEW_MATRIX)[12], 21, 0);
}

static void nesting_stops_at_the_limit(void) {
    glNewList(1, GL_COMPILE), glTranslatef(1, 0, 0), glCallList(1), glEndList();
    glCallList(1);
    CHECK_NEAR(get_floats(GL_MODELVIEW_MATRIX)[12], get_integer(GL_MAX_LIST_NESTING), 0);
}

static void vertices_take_the_callers_values_until_the_list_sets_its_own(void) {
    use_pixel_coordinates();
    glNewList(1, GL_COMPILE);
    square(0);
    glBegin(GL_QUADS), square_vertices(8), glColor3f(0, 1, 0), square_vertices(16), glEnd();
    square(24), glColor3f(0, 0, 1), square(32), glColor3f(1, 0, 1), square(40), glColor3f(0, 1, 1);
    glEndList();
    glColor3f(1, 0, 0), glCallList(1), square(48);
    CHECK_SQUARE(0, 255, 0, 0), CHECK_SQUARE(8, 255, 0, 0), CHECK_SQUARE(16, 0, 255, 0), CHECK_SQUARE(24, 0, 255, 0);
    CHECK_SQUARE(32, 0, 0, 255), CHECK_SQUARE(40, 255, 0, 255), CHECK_SQUARE(48, 0, 255, 255);
}

static void a_primitive_can_span_lists(void) {
    use_pixel_coordinates();
    glNewList(1, GL_COMPILE), glBegin(GL_QUADS), glVertex2i(0, 0), glEndList();
    glNewList(2, GL_COMPILE), glVertex2i(8, 8), glVertex2i(0, 8), glEnd(), glEndList();
    glNewList(3, GL_COMPILE), square(8), glEndList();
    glCallList(1), glVertex2i(8, 0), glCallList(2);
    CHECK_SQUARE(0, 255, 255, 255);
    CHECK_CALL((glBegin(GL_POINTS), glCallList(3), glEnd()), GL_INVALID_OPERATION);
}

static void commands_out_of_place_are_errors_at_every_call(void) {
    use_pixel_coordinates();
    glNewList(1, GL_COMPILE_AND_EXECUTE), glBegin(GL_POINTS), glLineWidth(2), glEnd();
    CHECK_CALL(glEndList(), GL_INVALID_OPERATION);
    CHECK_CALL(glCallList(1), GL_INVALID_OPERATION);
    CHECK_INTEGER(GL_LINE_WIDTH, 1);
    glNewList(2, GL_COMPILE), square_vertices(0), glRecti(8, 0, 16, 8), glEndList();
    CHECK_CALL((glBegin(GL_QUADS), glCallList(2), glEnd()), GL_INVALID_OPERATION);
    CHECK_SQUARE(0, 255, 255, 255), CHECK_NO_SQUARE(8);
}

static void arrays_are_copied_into_the_list(void) {
    GLint positions[64][2] = {{0, 0}, {8, 0}, {8, 8}, {0, 8}};
    use_pixel_coordinates();
    glVertexPointer(2, GL_INT, 0, positions), glEnableClientState(GL_VERTEX_ARRAY);
    glNewList(1, GL_COMPILE);
    glDrawArrays(GL_QUADS, 0, 4), glTranslatef(8, 0, 0), glDrawArrays(GL_QUADS, 0, 64);
    glEndList();
    memset(positions, 0, sizeof positions);
    CHECK_NO_SQUARE(0);
    glColor3f(1, 1, 0), glCallList(1);
    CHECK_SQUARE(0, 255, 255, 0), CHECK_SQUARE(8, 255, 255, 0);
}

static void materials_are_compiled(void) {
    GLfloat values[4];
    use_pixel_coordinates();
    glEnable(GL_LIGHTING), glLightModelfv(GL_LIGHT_MODEL_AMBIENT, FLOATS(0, 0, 0, 1));
    glNewList(1, GL_COMPILE);
    glMaterialfv(GL_FRONT, GL_EMISSION, FLOATS(1, 0, 0, 1)), square(0);
    glBegin(GL_QUADS), square_vertices(8);
    glMaterialfv(GL_FRONT, GL_EMISSION, FLOATS(0, 1, 0, 1)), square_vertices(16), glEnd();
    glMaterialfv(GL_FRONT, GL_EMISSION, FLOATS(0, 0, 1, 1)), square(24);
    glEndList();
    glCallList(1);
    CHECK_SQUARE(0, 255, 0, 0), CHECK_SQUARE(8, 255, 0, 0), CHECK_SQUARE(16, 0, 255, 0), CHECK_SQUARE(24, 0, 0, 255);
    glGetMaterialfv(GL_FRONT, GL_EMISSION, values), CHECK_VALUES(values, 0, 0, 1, 1);
}

int main(void) {
    RUN(compiling_defers_effects_and_errors);
    RUN(a_list_is_replaced_at_its_end_and_calls_are_by_name);
    RUN(nesting_stops_at_the_limit);
    RUN(vertices_take_the_callers_values_until_the_list_sets_its_own);
    RUN(a_primitive_can_span_lists);
    RUN(commands_out_of_place_are_errors_at_every_call);
    RUN(arrays_are_copied_into_the_list);
    RUN(materials_are_compiled);
    return test_result();
}
