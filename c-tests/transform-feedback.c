/* Transform feedback, geometry shaders, queries and conditional rendering. */
#include "support/geometry.h"

#include <sys/resource.h>

static const char *const SHOW_VERTEX_ID = GLSL(flat out int result; void main() { result = gl_VertexID; });
static const char *const PASS_VERTEX_ID = GLSL(flat out int id; void main() { id = gl_VertexID; });

static GLuint begin_query(GLenum target) {
    GLuint query;
    glGenQueries(1, &query);
    glBeginQuery(target, query);
    return query;
}

static GLuint end_query(GLenum target, GLuint query) { return glEndQuery(target), query_result(query); }

static void only_whole_primitives_that_fit_are_written(void) {
    use_capturing(SHOW_VERTEX_ID, NULL);
    GLuint generated = begin_query(GL_PRIMITIVES_GENERATED), written = begin_query(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
    begin_capture(GL_TRIANGLES, 8);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDrawArrays(GL_TRIANGLES, 10, 9);
    CHECK_CALL(glDrawArrays(GL_LINES, 0, 2), GL_INVALID_OPERATION);
    CHECK_CALL(glUseProgram(0), GL_INVALID_OPERATION);
    CHECK_CALL(glLinkProgram(get_integer(GL_CURRENT_PROGRAM)), GL_INVALID_OPERATION);
    CHECK_CALL(glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 0), GL_INVALID_OPERATION);
    CHECK(!memcmp(end_capture(), INTEGERS(0, 1, 2, 10, 11, 12, -1, -1), 32));
    CHECK_EQUAL(end_query(GL_PRIMITIVES_GENERATED, generated), 4);
    CHECK_EQUAL(end_query(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, written), 2);
}

static void objects_pause_and_remember_their_count(void) {
    use_capturing(SHOW_VERTEX_ID, NULL);
    GLuint object;
    glGenTransformFeedbacks(1, &object);
    glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, object);
    CHECK_CALL(glDrawTransformFeedback(GL_POINTS, object), GL_INVALID_OPERATION);
    GLuint buffer = begin_capture(GL_POINTS, 8);
    glDrawArrays(GL_POINTS, 1, 2);
    CHECK_CALL(glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, 0), GL_INVALID_OPERATION);
    glPauseTransformFeedback();
    glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, 0);
    CHECK_CAPTURE(GL_POINTS, glDrawArrays(GL_POINTS, 50, 1), 50);
    CHECK_CALL(glDeleteTransformFeedbacks(1, &object), GL_INVALID_OPERATION);
    glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, object);
    glResumeTransformFeedback();
    glDrawArrays(GL_POINTS, 7, 1);
    glEndTransformFeedback();

    glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, 0);
    use_capturing(GLSL(layout(location = 0) in int a; flat out int result; void main() { result = 2 * a; }), NULL);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glVertexAttribIPointer(0, 1, GL_INT, 0, 0), glEnableVertexAttribArray(0);
    CHECK_CAPTURE(GL_POINTS, glDrawTransformFeedback(GL_POINTS, object), 2, 4, 14);
}

/* Each round reads what the last wrote, with nothing in between that waits. */
static void buffers_can_take_turns(void) {
    enum { VERTICES = 20000, ROUNDS = 9 };
    use_capturing(GLSL(layout(location = 0) in int a; flat out int result; void main() { result = a + gl_VertexID; }), NULL);
    GLint *zeros = calloc(VERTICES, 4);
    GLuint buffers[] = {new_buffer(GL_ARRAY_BUFFER, 4 * VERTICES, zeros), new_buffer(GL_ARRAY_BUFFER, 4 * VERTICES, zeros)};
    glEnable(GL_RASTERIZER_DISCARD);
    glEnableVertexAttribArray(0);
    for (int round = 0; round < ROUNDS; round++) {
        glBindBuffer(GL_ARRAY_BUFFER, buffers[round & 1]);
        glVertexAttribIPointer(0, 1, GL_INT, 0, 0);
        glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffers[~round & 1]);
        glBeginTransformFeedback(GL_POINTS), glDrawArrays(GL_POINTS, 0, VERTICES), glEndTransformFeedback();
    }
    glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 4 * VERTICES, zeros);
    int wrong = 0;
    for (int i = 0; i < VERTICES; i++) wrong += zeros[i] != ROUNDS * i;
    CHECK_EQUAL(wrong, 0);
    free(zeros);
}

#define ECHO(input) \
    "#version 330\nlayout(" input ") in; layout(points, max_vertices = 6) out; flat in int id[]; flat out int result;" \
    "void main() { for (int i = 0; i < id.length(); i++) { result = id[i] + 100 * gl_PrimitiveIDIn; EmitVertex(); } }"

static void geometry_shaders_get_the_neighbours(void) {
    use_capturing(PASS_VERTEX_ID, ECHO("lines_adjacency"));
    CHECK_CAPTURE(GL_POINTS, glDrawArrays(GL_LINE_STRIP_ADJACENCY, 0, 5), 0, 1, 2, 3, 101, 102, 103, 104);
    CHECK_CALL(glDrawArrays(GL_LINES, 0, 2), GL_INVALID_OPERATION);
    /* Table 2.4 of OpenGL 3.3. */
    use_capturing(PASS_VERTEX_ID, ECHO("triangles_adjacency"));
    CHECK_CAPTURE(GL_POINTS, glDrawArrays(GL_TRIANGLES_ADJACENCY, 0, 6), 0, 1, 2, 3, 4, 5);
    CHECK_CAPTURE(GL_POINTS, glDrawArrays(GL_TRIANGLE_STRIP_ADJACENCY, 1, 7), 1, 2, 3, 6, 5, 4);
    CHECK_CAPTURE(GL_POINTS, glDrawArrays(GL_TRIANGLE_STRIP_ADJACENCY, 1, 10),
                  1, 2, 3, 7, 5, 4, 105, 101, 103, 106, 107, 109, 205, 203, 207, 210, 209, 208);
}

static void primitive_ids_go_on_after_a_restart_and_start_again_with_an_instance(void) {
    use_capturing(PASS_VERTEX_ID, ECHO("lines"));
    new_buffer(GL_ELEMENT_ARRAY_BUFFER, 5, "\1\2\0\3\4");
    glEnable(GL_PRIMITIVE_RESTART);
    CHECK_CAPTURE(GL_POINTS, glDrawElementsInstanced(GL_LINE_STRIP, 5, GL_UNSIGNED_BYTE, 0, 2), 1, 2, 103, 104, 1, 2, 103, 104);
}

/* Primitive n emits n % 7 vertices, in strips of three, and may emit only five. */
static void lanes_that_emit_different_amounts_stay_in_order(void) {
    enum { POINTS = 3000 };
    use_capturing(PASS_VERTEX_ID, GLSL(
        layout(points) in; layout(line_strip, max_vertices = 5) out; flat in int id[]; flat out int result;
        void main() {
            for (int i = 0; i < id[0] % 7; i++) {
                result = 10 * id[0] + i;
                if (id[0] % 2 == 0) EmitVertex();
                if (id[0] % 2 == 1) EmitVertex();
                if (i == 2) EndPrimitive();
            }
        }));
    begin_capture(GL_LINES, 6 * POINTS);
    glDrawArrays(GL_POINTS, 0, POINTS);
    const GLint *words = end_capture();
    int wrong = 0;
    for (int point = 0; point < POINTS; point++)
        for (int i = 1; i < point % 7 && i < 5; i++)
            if (i != 3) wrong += words[0] != 10 * point + i - 1 || words[1] != 10 * point + i, words += 2;
    CHECK_EQUAL(wrong, 0);
    CHECK_EQUAL(*words, -1);
}

static void amplification_takes_bounded_memory(void) {
    use_stages(GLSL(void main() {}), GLSL(
        layout(points) in; layout(triangle_strip, max_vertices = 256) out;
        void main() { for (int i = 0; i < 256; i++) { gl_Position = vec4(vec2(i / 2, i % 2) / 30., 0, 1); EmitVertex(); } }),
        GLSL(out vec4 color; void main() { color = vec4(1); }));
    glViewport(0, 0, 16, 64);
    GLuint query = begin_query(GL_PRIMITIVES_GENERATED);
    glDrawArraysInstanced(GL_POINTS, 0, 100, 400);
    CHECK_EQUAL(end_query(GL_PRIMITIVES_GENERATED, query), 100 * 400 * 254);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    if (usage.ru_maxrss > 150 << 10 && !is_under_valgrind()) FAIL("the peak was %ld KB", usage.ru_maxrss);
}

static void a_condition_or_discarding_stops_all_drawing(void) {
    GLuint none = begin_query(GL_ANY_SAMPLES_PASSED);
    glEndQuery(GL_ANY_SAMPLES_PASSED);
    GLuint some = begin_query(GL_ANY_SAMPLES_PASSED);
    glColor3f(0, 1, 0), fill_viewport();
    CHECK_CALL(glBeginQuery(GL_SAMPLES_PASSED, 99), GL_INVALID_OPERATION);
    CHECK_EQUAL(end_query(GL_ANY_SAMPLES_PASSED, some), 1);
    for (int discards = 0; discards < 2; discards++) {
        discards ? glEnable(GL_RASTERIZER_DISCARD) : glBeginConditionalRender(none, GL_QUERY_NO_WAIT);
        glColor3f(1, 0, 0), fill_viewport();
        clear_with(1, 0, 0);
        glWindowPos2i(0, 0);
        glDrawPixels(1, 1, GL_RGB, GL_FLOAT, FLOATS(1, 0, 0));
        glBitmap(1, 1, 0, 0, 0, 0, (GLubyte[]){0x80});
        discards ? glDisable(GL_RASTERIZER_DISCARD) : glEndConditionalRender();
        CHECK_PIXEL(0, 0, 0, 255, 0, 255);
    }
    glBeginConditionalRender(some, GL_QUERY_WAIT), fill_viewport(), glEndConditionalRender();
    CHECK_PIXEL(0, 0, 255, 0, 0, 255);
    CHECK_CALL(glEndConditionalRender(), GL_INVALID_OPERATION);
}

static void timestamps_enclose_the_time_elapsed(void) {
    GLuint stamps[2];
    GLint64 before, first, elapsed, second, after;
    glGenQueries(2, stamps);
    glGetInteger64v(GL_TIMESTAMP, &before);
    glQueryCounter(stamps[0], GL_TIMESTAMP);
    GLuint query = begin_query(GL_TIME_ELAPSED);
    paint_heavily(1, 0, 0);
    glEndQuery(GL_TIME_ELAPSED);
    glQueryCounter(stamps[1], GL_TIMESTAMP);
    glGetQueryObjecti64v(stamps[1], GL_QUERY_RESULT, &second);
    glGetInteger64v(GL_TIMESTAMP, &after);
    glGetQueryObjecti64v(query, GL_QUERY_RESULT, &elapsed);
    glGetQueryObjecti64v(stamps[0], GL_QUERY_RESULT, &first);
    CHECK(before <= first && elapsed > 0 && first + elapsed <= second && second <= after);
    CHECK_CALL(glQueryCounter(query, GL_TIMESTAMP), GL_INVALID_OPERATION);
}

int main(void) {
    setenv("PATINA_THREADS", "3", 1);
    RUN_CORE(only_whole_primitives_that_fit_are_written);
    RUN_CORE(objects_pause_and_remember_their_count);
    RUN_CORE(buffers_can_take_turns);
    RUN_CORE(geometry_shaders_get_the_neighbours);
    RUN_CORE(primitive_ids_go_on_after_a_restart_and_start_again_with_an_instance);
    RUN_CORE(lanes_that_emit_different_amounts_stay_in_order);
    RUN_CORE(amplification_takes_bounded_memory);
    RUN(a_condition_or_discarding_stops_all_drawing);
    RUN(timestamps_enclose_the_time_elapsed);
    return test_result();
}
