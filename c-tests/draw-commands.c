/* Which vertices the draw commands make, and what their attributes are. Transform feedback shows them. */
#include "support/geometry.h"

static const char *const SHOW_VERTEX_ID = GLSL(flat out int result; void main() { result = gl_VertexID; });

static void topologies_are_taken_apart_in_order(void) {
    use_capturing(SHOW_VERTEX_ID, NULL);
    CHECK_CAPTURE(GL_LINES, glDrawArrays(GL_LINE_LOOP, 5, 3), 5, 6, 6, 7, 7, 5);
    CHECK_CAPTURE(GL_LINES, glDrawArrays(GL_LINES_ADJACENCY, 0, 9), 1, 2, 5, 6);
    CHECK_CAPTURE(GL_TRIANGLES, glDrawArrays(GL_TRIANGLE_STRIP, 0, 4), 0, 1, 2, 2, 1, 3);
    CHECK_CAPTURE(GL_TRIANGLES, glDrawArrays(GL_TRIANGLE_FAN, 0, 4), 0, 1, 2, 0, 2, 3);
    CHECK_CAPTURE(GL_TRIANGLES, glDrawArrays(GL_TRIANGLE_STRIP_ADJACENCY, 0, 8), 0, 2, 4, 4, 2, 6);
    glProvokingVertex(GL_FIRST_VERTEX_CONVENTION);
    CHECK_CAPTURE(GL_TRIANGLES, glDrawArrays(GL_TRIANGLE_STRIP, 0, 4), 0, 1, 2, 1, 3, 2);
    CHECK_CAPTURE(GL_TRIANGLES, glDrawArrays(GL_TRIANGLE_FAN, 0, 4), 1, 2, 0, 2, 3, 0);
    CHECK_CALL(glDrawArrays(GL_QUADS, 0, 4), GL_INVALID_ENUM);
}

static void restart_comes_before_the_base_vertex(void) {
    use_capturing(SHOW_VERTEX_ID, NULL);
    new_buffer(GL_ELEMENT_ARRAY_BUFFER, 16, (GLushort[]){0, 1, 2, 9, 9, 3, 4, 0xffff});
    glPrimitiveRestartIndex(9);
    CHECK_CAPTURE(GL_LINES, glDrawElementsBaseVertex(GL_LINES, 4, GL_UNSIGNED_SHORT, 0, 7), 7, 8, 9, 16);
    glEnable(GL_PRIMITIVE_RESTART);
    CHECK_CAPTURE(GL_LINES, glDrawElementsBaseVertex(GL_LINE_STRIP, 7, GL_UNSIGNED_SHORT, 0, 7), 7, 8, 8, 9, 10, 11);
    CHECK_CAPTURE(GL_LINES, glDrawElements(GL_LINE_LOOP, 7, GL_UNSIGNED_SHORT, 0), 0, 1, 1, 2, 2, 0, 3, 4, 4, 3);
    glEnable(GL_PRIMITIVE_RESTART_FIXED_INDEX);
    CHECK_CAPTURE(GL_POINTS, glDrawElementsBaseVertex(GL_POINTS, 4, GL_UNSIGNED_SHORT, (void *)8, -3), 6, 0, 1);
}

static void instances_step_through_arrays_with_divisors(void) {
    use_capturing(GLSL(layout(location = 1) in int step; flat out int result;
                       void main() { result = 1000 * step + 10 * gl_InstanceID + gl_VertexID; }), NULL);
    new_buffer(GL_ARRAY_BUFFER, 4, (GLbyte[]){1, 2, 3, -4});
    glVertexAttribIPointer(1, 1, GL_BYTE, 0, 0);
    glEnableVertexAttribArray(1);
    glVertexAttribDivisor(1, 2);
    CHECK_CAPTURE(GL_POINTS, glDrawArraysInstanced(GL_POINTS, 1, 2, 3), 1001, 1002, 1011, 1012, 2021, 2022);
    CHECK_CAPTURE(GL_POINTS, glDrawArraysInstancedBaseInstance(GL_POINTS, 0, 1, 5, 2), 3000, 3010, -3980, -3970, 40);
    CHECK_CAPTURE(GL_POINTS, glDrawArraysInstancedBaseInstance(GL_POINTS, 0, 2, 1, 1), 2000, 2001);
    CHECK_CALL(glDrawArraysInstanced(GL_POINTS, 0, 1, -1), GL_INVALID_VALUE);
}

/* Instances that share a piece, and instances of several pieces. */
static void large_draws_keep_their_order(void) {
    use_capturing(GLSL(flat out int result; void main() { result = gl_InstanceID << 16 | gl_VertexID; }), NULL);
    const int shapes[][2] = {{3, 7000}, {1024, 9}, {2500, 5}};
    for (int shape = 0; shape < COUNT(shapes); shape++) {
        int vertices = shapes[shape][0], instances = shapes[shape][1], wrong = 0;
        begin_capture(GL_POINTS, vertices * instances);
        glDrawArraysInstanced(GL_POINTS, 0, vertices, instances);
        const GLint *words = end_capture();
        for (int i = 0; i < vertices * instances; i++) wrong += words[i] != (i / vertices << 16 | i % vertices);
        CHECK_EQUAL(wrong, 0);
    }
}

static void instancing_reads_the_programs_memory(void) {
    use_capturing(GLSL(layout(location = 0) in int a; layout(location = 1) in int b; flat out int result;
                       void main() { result = a + b; }), NULL);
    GLint a[] = {1, 2, 3}, b[] = {10, 20};
    glVertexAttribIPointer(0, 1, GL_INT, 0, a), glEnableVertexAttribArray(0);
    glVertexAttribIPointer(1, 1, GL_INT, 0, b), glEnableVertexAttribArray(1);
    glVertexAttribDivisor(1, 1);
    CHECK_CAPTURE(GL_POINTS, (glDrawElementsInstanced(GL_POINTS, 2, GL_UNSIGNED_BYTE, "\2\1", 2), a[1] = b[1] = 0),
                  13, 12, 23, 22);
}

static const char *const SHOW_ATTRIBUTE = GLSL(layout(location = 1) in vec4 a; out vec4 result; void main() { result = a; });

static const GLfloat *attribute_value(void) {
    begin_capture(GL_POINTS, 4);
    glDrawArrays(GL_POINTS, 0, 1);
    return (const GLfloat *)end_capture();
}

static const GLfloat *element_value(GLint size, GLenum type, GLboolean normalized, const void *bytes) {
    new_buffer(GL_ARRAY_BUFFER, 8, bytes);
    glVertexAttribPointer(1, size, type, normalized, 0, 0);
    glEnableVertexAttribArray(1);
    return attribute_value();
}

static void formats_have_their_values(void) {
    use_capturing(SHOW_ATTRIBUTE, NULL);
    const GLuint packed[2] = {2u << 30 | 0x200 << 20 | 0 << 10 | 0x1ff};
    CHECK_VALUES(element_value(2, GL_HALF_FLOAT, 0, (GLushort[4]){0x3800, 0xc200}), .5, -3, 0, 1);
    CHECK_VALUES(element_value(2, GL_FIXED, 1, (GLint[]){0x18000, -0x4000}), 1.5, -.25, 0, 1);
    CHECK_VALUES(element_value(GL_BGRA, GL_UNSIGNED_BYTE, 1, (GLubyte[8]){0, 51, 255, 102}), 1, .2, 0, .4);
    CHECK_VALUES(element_value(3, GL_BYTE, 1, (GLbyte[8]){-128, 0, 127}), -1, 0, 1, 1);
    CHECK_VALUES(element_value(4, GL_INT_2_10_10_10_REV, 0, packed), 511, 0, -512, -2);
    CHECK_VALUES(element_value(GL_BGRA, GL_INT_2_10_10_10_REV, 1, packed), -1, 0, 1, -1);
    CHECK_VALUES(element_value(4, GL_UNSIGNED_INT_2_10_10_10_REV, 0, packed), 511, 0, 512, 2);
    glDisableVertexAttribArray(1);
    glVertexAttribP3ui(1, GL_INT_2_10_10_10_REV, GL_FALSE, packed[0]);
    CHECK_VALUES(attribute_value(), 511, 0, -512, 1);

    CHECK_CALL(glVertexAttribP3ui(1, GL_INT, GL_FALSE, 0), GL_INVALID_ENUM);
    CHECK_CALL(glVertexAttribPointer(1, 3, GL_INT_2_10_10_10_REV, 0, 0, 0), GL_INVALID_OPERATION);
    CHECK_CALL(glVertexAttribPointer(1, GL_BGRA, GL_UNSIGNED_BYTE, 0, 0, 0), GL_INVALID_OPERATION);
    CHECK_CALL(glVertexAttribIPointer(1, 1, GL_FLOAT, 0, 0), GL_INVALID_ENUM);
    CHECK_CALL(glVertexAttribIPointer(1, GL_BGRA, GL_UNSIGNED_BYTE, 0, 0), GL_INVALID_VALUE);
}

static void integer_attributes_keep_their_bits(void) {
    use_capturing(GLSL(layout(location = 1) in ivec4 a; flat out ivec4 result; void main() { result = a; }), NULL);
    glVertexAttribI2i(1, 0x7f800001, -7);
    CHECK_CAPTURE(GL_POINTS, glDrawArrays(GL_POINTS, 0, 1), 0x7f800001, -7, 0, 1);
    GLint value[4];
    glGetVertexAttribIiv(1, GL_CURRENT_VERTEX_ATTRIB, value);
    CHECK(value[0] == 0x7f800001 && value[1] == -7 && value[3] == 1);
}

static GLint array_value(GLuint object, GLuint index, GLenum name) {
    GLint value = -12345;
    glGetVertexArrayIndexediv(object, index, name, &value);
    return value;
}

static void formats_and_bindings_are_apart(void) {
    use_capturing(GLSL(layout(location = 1) in int a; layout(location = 2) in int b; flat out int result;
                       void main() { result = 100 * a + b; }), NULL);
    GLuint buffer = new_buffer(GL_ARRAY_BUFFER, 12, (GLshort[]){1, 2, 3, 4, 5, 6}), object;
    glCreateVertexArrays(1, &object);
    for (GLuint index = 1; index <= 2; index++) {
        glVertexArrayAttribIFormat(object, index, 1, GL_SHORT, 2 * (index - 1));
        glVertexArrayAttribBinding(object, index, 5);
        glEnableVertexArrayAttrib(object, index);
    }
    glVertexArrayVertexBuffer(object, 5, buffer, 2, 4);
    glBindVertexArray(object);
    CHECK_CAPTURE(GL_POINTS, glDrawArrays(GL_POINTS, 0, 2), 203, 405);
    glBindVertexBuffer(5, buffer, 8, 0);
    CHECK_CAPTURE(GL_POINTS, glDrawArrays(GL_POINTS, 0, 2), 506, 506);
    CHECK_EQUAL(array_value(object, 2, GL_VERTEX_ATTRIB_RELATIVE_OFFSET), 2);
    CHECK_EQUAL(array_value(object, 2, GL_VERTEX_ATTRIB_ARRAY_INTEGER), 1);
    CHECK_EQUAL(array_value(object, 5, GL_VERTEX_BINDING_BUFFER), buffer);

    /* One bad binding does not stop the others. */
    CHECK_CALL(glBindVertexBuffers(4, 2, (GLuint[]){999, buffer}, (GLintptr[]){0, 0}, (GLsizei[]){2, 2}), GL_INVALID_OPERATION);
    CHECK_CAPTURE(GL_POINTS, glDrawArrays(GL_POINTS, 0, 2), 102, 203);
    glBindVertexBuffers(5, 1, NULL, NULL, NULL);
    CHECK_EQUAL(array_value(object, 5, GL_VERTEX_BINDING_STRIDE), 16);
    CHECK_CALL(glBindVertexBuffers(15, 2, NULL, NULL, NULL), GL_INVALID_OPERATION);
    CHECK_CALL(glBindVertexBuffer(0, 999, 0, 0), GL_INVALID_OPERATION);
    CHECK_CALL(glVertexAttribFormat(0, 1, GL_FLOAT, 0, 2048), GL_INVALID_VALUE);
}

static void the_core_profile_needs_objects(void) {
    CHECK_CALL(glVertexAttribPointer(0, 1, GL_FLOAT, 0, 0, "client"), GL_INVALID_OPERATION);
    CHECK_CALL(glBindBuffer(GL_ARRAY_BUFFER, 77), GL_INVALID_OPERATION);
    CHECK_CALL(glBeginQuery(GL_SAMPLES_PASSED, 77), GL_INVALID_OPERATION);
    CHECK_CALL(glPolygonMode(GL_FRONT, GL_LINE), GL_INVALID_ENUM);
    glBindVertexArray(0);
    CHECK_CALL(glVertexAttribPointer(0, 1, GL_FLOAT, 0, 0, 0), GL_INVALID_OPERATION);
    CHECK_CALL(glDrawArrays(GL_POINTS, 0, 1), GL_INVALID_OPERATION);
}

static void lists_keep_restarts_and_refuse_instancing(void) {
    use_capturing(GLSL(layout(location = 0) in float a; flat out int result; void main() { result = int(a); }), NULL);
    glVertexAttribPointer(0, 1, GL_FLOAT, 0, 0, FLOATS(10, 11, 12, 13)), glEnableVertexAttribArray(0);
    glEnableClientState(GL_PRIMITIVE_RESTART_NV);
    glPrimitiveRestartIndexNV(7);
    glNewList(1, GL_COMPILE);
    glDrawElements(GL_LINE_STRIP, 5, GL_UNSIGNED_BYTE, "\0\1\7\2\3");
    glBegin(GL_LINE_STRIP), glArrayElement(3), glArrayElement(2), glArrayElement(7), glArrayElement(1), glArrayElement(0), glEnd();
    CHECK_CALL(glDrawArraysInstanced(GL_LINES, 0, 2, 1), GL_INVALID_OPERATION);
    glEndList();
    glDisableClientState(GL_PRIMITIVE_RESTART_NV);
    CHECK_CAPTURE(GL_LINES, glCallList(1), 10, 11, 12, 13, 13, 12, 11, 10);
    CHECK_CALL(glPrimitiveRestartNV(), GL_INVALID_OPERATION);
}

int main(void) {
    RUN_CORE(topologies_are_taken_apart_in_order);
    RUN_CORE(restart_comes_before_the_base_vertex);
    RUN_CORE(instances_step_through_arrays_with_divisors);
    RUN_CORE(large_draws_keep_their_order);
    RUN(instancing_reads_the_programs_memory);
    RUN_CORE(formats_have_their_values);
    RUN_CORE(integer_attributes_keep_their_bits);
    RUN_CORE(formats_and_bindings_are_apart);
    RUN_CORE(the_core_profile_needs_objects);
    RUN(lists_keep_restarts_and_refuse_instancing);
    return test_result();
}
