/* What happens at the ends of arrays, and past the limits that keep one command from taking all time or memory. */
#include "support/geometry.h"

static void vertices_past_a_buffer_are_zeros_and_indices_are_dropped(void) {
    use_capturing(GLSL(layout(location = 0) in int a; layout(location = 1) in int b; flat out int result;
                       void main() { result = 10 * a + b; }), NULL);
    new_buffer(GL_ARRAY_BUFFER, 8, INTEGERS(1, 2));
    glVertexAttribIPointer(0, 1, GL_INT, 0, NULL), glEnableVertexAttribArray(0);
    new_buffer(GL_ARRAY_BUFFER, 12, INTEGERS(3, 4, 5));
    glVertexAttribIPointer(1, 1, GL_INT, 0, NULL), glEnableVertexAttribArray(1);
    CHECK_CAPTURE(GL_POINTS, glDrawArrays(GL_POINTS, 0, 100), 13, 24, 5);
    new_buffer(GL_ELEMENT_ARRAY_BUFFER, 12, INTEGERS(1, 1000, 0));
    CHECK_CAPTURE(GL_POINTS, glDrawElements(GL_POINTS, 100, GL_UNSIGNED_INT, NULL), 24, 0, 13);

    use_capturing(GLSL(layout(location = 0) in int a; flat out int result; void main() { result = 10 * a + gl_VertexID; }), NULL);
    CHECK_CAPTURE(GL_POINTS, glDrawArrays(GL_POINTS, 0, 5), 10, 21, 2, 3, 4);
}

static void an_array_with_no_memory_counts_as_disabled(void) {
    use_pixel_coordinates();
    glVertexPointer(2, GL_INT, 0, INTEGERS(0, 0, 8, 0, 8, 8, 0, 8)), glEnableClientState(GL_VERTEX_ARRAY);
    glColorPointer(4, GL_FLOAT, 0, NULL), glEnableClientState(GL_COLOR_ARRAY);
    glColor3f(0, 1, 0), glDrawArrays(GL_QUADS, 0, 4);
    CHECK_SQUARE(0, 0, 255, 0);
    GLuint buffer = new_buffer(GL_ARRAY_BUFFER, 100, NULL);
    glColorPointer(4, GL_FLOAT, 0, (void *)16), glDeleteBuffers(1, &buffer);
    glColor3f(0, 0, 1), glDrawArrays(GL_QUADS, 0, 4);
    CHECK_SQUARE(0, 0, 0, 255);
}

static void a_draw_that_reads_nothing_is_cut_short(void) {
    GLuint query;
    use_stages(GLSL(void main() { gl_Position = vec4(0); }), NULL, NULL);
    glEnable(GL_RASTERIZER_DISCARD);
    glGenQueries(1, &query), glBeginQuery(GL_PRIMITIVES_GENERATED, query);
    glDrawArrays(GL_POINTS, 0, 0x7fffffff);
    glEndQuery(GL_PRIMITIVES_GENERATED);
    CHECK_EQUAL(query_result(query), 1 << 20);
}

/* Followed to the end, this would be 2^64 calls. */
static void a_list_that_calls_itself_twice_gives_up(void) {
    glNewList(1, GL_COMPILE), glTranslatef(1, 0, 0), glCallList(1), glCallList(1), glEndList();
    glCallList(1);
    float calls = get_floats(GL_MODELVIEW_MATRIX)[12];
    CHECK(calls >= 512 && calls <= 1024 + 64);
}

static void evaluators_and_stacks_have_their_limits(void) {
    static const GLfloat points[33 * 3];
    CHECK_CALL(glMap1f(GL_MAP1_VERTEX_3, 0, 1, 3, 32, points), GL_NO_ERROR);
    CHECK_CALL(glMap1f(GL_MAP1_VERTEX_3, 0, 1, 3, 33, points), GL_INVALID_VALUE);
    glEnable(GL_MAP2_VERTEX_3);
    CHECK_CALL(glEvalMesh2(GL_POINT, 0, 2048, 0, 2048), GL_OUT_OF_MEMORY);
    CHECK_INTEGER(GL_MAX_MODELVIEW_STACK_DEPTH, 64);
    CHECK_INTEGER(GL_MAX_ATTRIB_STACK_DEPTH, 32);
    glSelectBuffer(4, (GLuint[4]){0}), glRenderMode(GL_SELECT);
    for (int depth = 0; depth < 128; depth++) glPushName(depth);
    CHECK_ERROR(GL_NO_ERROR);
    CHECK_CALL(glPushName(0), GL_STACK_OVERFLOW);
    glRenderMode(GL_RENDER);
}

static void count_message(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar *text, const void *count) {
    (void)source, (void)type, (void)id, (void)severity, (void)length, (void)text;
    ++*(int *)count;
}

static void debug_messages_do_not_pile_up(void) {
    int count = 0;
    glNewList(1, GL_COMPILE);
    for (int i = 0; i < 2000; i++) glLineWidth(-1);
    glEndList();
    glEnable(GL_DEBUG_OUTPUT);
    CHECK_CALL(glCallList(1), GL_INVALID_VALUE);
    CHECK_INTEGER(GL_DEBUG_LOGGED_MESSAGES, 64);
    glDebugMessageCallback(count_message, &count);
    CHECK_CALL(glCallList(1), GL_INVALID_VALUE);
    CHECK_EQUAL(count, 1024);
}

int main(void) {
    RUN_CORE(vertices_past_a_buffer_are_zeros_and_indices_are_dropped);
    RUN(an_array_with_no_memory_counts_as_disabled);
    RUN_CORE(a_draw_that_reads_nothing_is_cut_short);
    RUN(a_list_that_calls_itself_twice_gives_up);
    RUN(evaluators_and_stacks_have_their_limits);
    RUN(debug_messages_do_not_pile_up);
    return test_result();
}
