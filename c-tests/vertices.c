/* Immediate mode, vertex arrays and buffer objects. */
#include "support/test.h"

#include "support/state.h"

static const GLshort corners[][2] = {{0, 0}, {8, 0}, {8, 8}, {0, 8}, {16, 0}, {24, 0}, {24, 8}, {16, 8}};

static void state_changes_between_primitives_affect_only_later_ones(void) {
    use_pixel_coordinates();
    glColor3f(1, 0, 0), square(0);
    glDisable(GL_BLEND), glColor3f(0, 1, 0), square(8);
    glColorMask(1, 0, 1, 1), glColor3f(1, 1, 1), square(16);
    glColorMask(1, 1, 1, 1), glTranslatef(8, 0, 0), square(16);
    glEnable(GL_CULL_FACE), glCullFace(GL_FRONT), square(24);
    CHECK_SQUARE(0, 255, 0, 0), CHECK_SQUARE(8, 0, 255, 0), CHECK_SQUARE(16, 255, 0, 255);
    CHECK_SQUARE(24, 255, 255, 255), CHECK_NO_SQUARE(32);
}

static void emit(GLfloat red, GLfloat green) { glMaterialfv(GL_FRONT, GL_EMISSION, FLOATS(red, green, 0, 1)); }

static void materials_change_between_vertices(void) {
    use_pixel_coordinates();
    glEnable(GL_LIGHTING), glLightModelfv(GL_LIGHT_MODEL_AMBIENT, FLOATS(0, 0, 0, 1));
    glBegin(GL_QUADS), emit(1, 0), square_vertices(0), emit(0, 1), square_vertices(8), glEnd();
    square(16);
    emit(1, 1), square(24);
    /* Long enough to be drawn in several parts. */
    glBegin(GL_QUADS), square_vertices(32), emit(1, 0);
    for (int i = 0; i < 10000; i++) square_vertices(i < 9999 ? -100 : 40);
    glEnd();
    CHECK_SQUARE(0, 255, 0, 0), CHECK_SQUARE(8, 0, 255, 0), CHECK_SQUARE(16, 0, 255, 0);
    CHECK_SQUARE(24, 255, 255, 0), CHECK_SQUARE(32, 255, 255, 0), CHECK_SQUARE(40, 255, 0, 0);
}

static void arrays_are_read_when_the_draw_is_called(void) {
    struct { GLubyte color[4]; GLfloat position[2]; } vertices[8];
    for (int i = 0; i < 8; i++) vertices[i] = (__typeof__(vertices[0])){{i < 4 ? 255 : 0, 0, 255, 255}, {corners[i][0], corners[i][1]}};
    use_pixel_coordinates();
    glInterleavedArrays(GL_C4UB_V2F, 0, vertices);
    glDrawElements(GL_QUADS, 4, GL_UNSIGNED_BYTE, (const GLubyte[]){4, 5, 6, 7});
    glBegin(GL_POLYGON);
    for (int i = 0; i < 4; i++) glArrayElement(i);
    glEnd();
    memset(vertices, 0, sizeof vertices);
    CHECK_SQUARE(0, 255, 0, 255), CHECK_SQUARE(16, 0, 0, 255);
    CHECK_CALL(glDrawArrays(GL_QUADS, 0, -1), GL_INVALID_VALUE);
    CHECK_CALL(glDrawElements(GL_QUADS, 4, GL_FLOAT, vertices), GL_INVALID_ENUM);
    CHECK_CALL(glDrawRangeElements(GL_QUADS, 2, 1, 4, GL_UNSIGNED_BYTE, vertices), GL_INVALID_VALUE);
    CHECK_CALL(glVertexPointer(1, GL_FLOAT, 0, NULL), GL_INVALID_VALUE);
    CHECK_CALL(glNormalPointer(GL_UNSIGNED_BYTE, 0, NULL), GL_INVALID_ENUM);
}

static void buffers_can_change_while_draws_are_queued(void) {
    use_pixel_coordinates();
    glBindBuffer(GL_ARRAY_BUFFER, 7);
    glBufferData(GL_ARRAY_BUFFER, sizeof corners, corners, GL_DYNAMIC_DRAW);
    glVertexPointer(2, GL_SHORT, 0, NULL), glEnableClientState(GL_VERTEX_ARRAY);
    glColor3f(1, 0, 0), glDrawArrays(GL_QUADS, 0, 4);
    glBufferSubData(GL_ARRAY_BUFFER, 0, 16, corners + 4);
    glColor3f(0, 1, 0), glDrawArrays(GL_QUADS, 0, 4);
    GLshort *mapped = glMapBufferRange(GL_ARRAY_BUFFER, 0, 16, GL_MAP_READ_BIT | GL_MAP_WRITE_BIT);
    for (int i = 0; i < 8; i += 2) mapped[i] += 16;
    CHECK_CALL(glDrawArrays(GL_QUADS, 0, 4), GL_INVALID_OPERATION);
    CHECK(glUnmapBuffer(GL_ARRAY_BUFFER));
    glColor3f(0, 0, 1), glDrawArrays(GL_QUADS, 0, 4);
    glDeleteBuffers(1, &(GLuint){7});
    CHECK_INTEGER(GL_VERTEX_ARRAY_BUFFER_BINDING, 0);
    CHECK_SQUARE(0, 255, 0, 0), CHECK_SQUARE(16, 0, 255, 0), CHECK_SQUARE(32, 0, 0, 255);
}

static void direct_access_to_buffers_and_array_objects(void) {
    GLuint buffers[2], object;
    GLint value;
    char text[9] = "........";
    glCreateBuffers(2, buffers);
    glNamedBufferData(buffers[0], 8, "abcdefgh", GL_STATIC_COPY);
    glNamedBufferData(buffers[1], 6, NULL, GL_STREAM_READ);
    glCopyNamedBufferSubData(buffers[0], buffers[1], 2, 0, 5);
    glGetNamedBufferSubData(buffers[1], 1, 5, text);
    CHECK(!strcmp(text, "defg"));
    CHECK_CALL(glCopyNamedBufferSubData(buffers[0], buffers[0], 0, 2, 3), GL_INVALID_VALUE);
    CHECK_CALL(glNamedBufferSubData(buffers[1], 4, 3, text), GL_INVALID_VALUE);
    CHECK_CALL(glNamedBufferSubData(99, 0, 1, text), GL_INVALID_OPERATION);
    CHECK_CALL(glMapNamedBufferRange(buffers[0], 0, 4, GL_MAP_READ_BIT | GL_MAP_INVALIDATE_RANGE_BIT), GL_INVALID_OPERATION);
    CHECK_CALL(glUnmapNamedBuffer(buffers[0]), GL_INVALID_OPERATION);

    glCreateVertexArrays(1, &object);
    glVertexArrayElementBuffer(object, buffers[1]), glEnableVertexArrayAttrib(object, 3);
    CHECK_INTEGER(GL_ELEMENT_ARRAY_BUFFER_BINDING, 0);
    glBindVertexArray(object);
    CHECK_INTEGER(GL_ELEMENT_ARRAY_BUFFER_BINDING, buffers[1]);
    glGetVertexAttribiv(3, GL_VERTEX_ATTRIB_ARRAY_ENABLED, &value), CHECK_EQUAL(value, 1);
    glDeleteVertexArrays(1, &object);
    glGetVertexAttribiv(3, GL_VERTEX_ATTRIB_ARRAY_ENABLED, &value), CHECK_EQUAL(value, 0);
    CHECK_CALL(glBindVertexArray(object), GL_INVALID_OPERATION);
}

static void queries_count_samples(void) {
    GLuint query, samples;
    use_pixel_coordinates();
    glCreateQueries(GL_SAMPLES_PASSED, 1, &query);
    square(0);
    glBeginQuery(GL_SAMPLES_PASSED, query), square(8), square(60);
    CHECK_CALL(glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples), GL_INVALID_OPERATION);
    glEndQuery(GL_SAMPLES_PASSED), square(16);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
    CHECK_EQUAL(samples, 64 + 32);
    CHECK_CALL(glEndQuery(GL_SAMPLES_PASSED), GL_INVALID_OPERATION);

    GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    glFinish();
    CHECK_EQUAL(glClientWaitSync(fence, 0, 0), GL_ALREADY_SIGNALED);
    glDeleteSync(fence);
    CHECK_CALL(CHECK_EQUAL(glClientWaitSync(fence, 0, 0), GL_WAIT_FAILED), GL_INVALID_VALUE);
}

int main(void) {
    RUN(state_changes_between_primitives_affect_only_later_ones);
    RUN(materials_change_between_vertices);
    RUN(arrays_are_read_when_the_draw_is_called);
    RUN(buffers_can_change_while_draws_are_queued);
    RUN(direct_access_to_buffers_and_array_objects);
    RUN(queries_count_samples);
    return test_result();
}
