/* The limits in docs/geometry.md, and its choices where the specification leaves one. */
#include "support/geometry.h"

static void the_limits_are_those_in_the_manual(void) {
    CHECK_INTEGER(GL_MAX_VERTEX_ATTRIBS, 16);
    CHECK_INTEGER(GL_MAX_VERTEX_ATTRIB_BINDINGS, 16);
    CHECK_INTEGER(GL_MAX_VERTEX_ATTRIB_RELATIVE_OFFSET, 2047);
    CHECK_CALL(glBindVertexBuffer(0, 0, 0, 2048), GL_NO_ERROR);
    CHECK_CALL(glBindVertexBuffer(0, 0, 0, 2049), GL_INVALID_VALUE);
    CHECK_INTEGER(GL_MAX_CLIP_DISTANCES, 8);
    CHECK_INTEGER(GL_MAX_UNIFORM_BUFFER_BINDINGS, 72);
    CHECK_INTEGER(GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT, 16);
    CHECK_INTEGER(GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS, 4);
}

static void a_binding_that_fails_makes_no_buffer(void) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    CHECK_CALL(glBindBufferRange(GL_UNIFORM_BUFFER, 0, buffer, 8, 16), GL_INVALID_VALUE);
    CHECK(!glIsBuffer(buffer));
}

static void what_a_uniform_block_lacks_is_zero(void) {
    use_capturing(GLSL(layout(std140) uniform Block { ivec4 rows[2]; }; flat out int result;
                       void main() { result = rows[gl_VertexID].x; }), NULL);
    CHECK_CAPTURE(GL_POINTS, glDrawArrays(GL_POINTS, 0, 2), 0, 0);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, new_buffer(GL_UNIFORM_BUFFER, 16, INTEGERS(7, 7, 7, 7)));
    CHECK_CAPTURE(GL_POINTS, glDrawArrays(GL_POINTS, 0, 2), 7, 0);
}

static void only_indices_restart_and_they_may_be_the_programs(void) {
    use_capturing(GLSL(flat out int result; void main() { result = gl_VertexID; }), NULL);
    glEnable(GL_PRIMITIVE_RESTART);
    glPrimitiveRestartIndex(1);
    CHECK_CAPTURE(GL_POINTS, glDrawArrays(GL_POINTS, 0, 3), 0, 1, 2);
    CHECK_CAPTURE(GL_POINTS, glDrawElements(GL_POINTS, 3, GL_UNSIGNED_BYTE, "\0\1\2"), 0, 2);
}

static void vertices_beyond_the_maximum_are_dropped(void) {
    use_capturing(GLSL(void main() {}),
                  GLSL(layout(points) in; layout(points, max_vertices = 2) out; flat out int result;
                       void main() { for (int i = 0; i < 5; i++) { result = i; EmitVertex(); } }));
    CHECK_CAPTURE(GL_POINTS, glDrawArrays(GL_POINTS, 0, 1), 0, 1);
}

static void check_red_layer(GLenum convention, int red_layer) {
    GLubyte layers[2][4];
    glProvokingVertex(convention);
    clear_with(0, 0, 0);
    glDrawArrays(GL_POINTS, 0, 1);
    glGetTexImage(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA, GL_UNSIGNED_BYTE, layers);
    CHECK_EQUAL(layers[red_layer][0], 255);
    CHECK_EQUAL(layers[!red_layer][0], 0);
}

static void the_provoking_vertex_chooses_the_layer(void) {
    GLuint texture, framebuffer;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D_ARRAY, texture);
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 1, GL_RGBA8, 1, 1, 2);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
    use_stages(GLSL(void main() {}),
               GLSL(layout(points) in; layout(triangle_strip, max_vertices = 3) out;
                    void main() {
                        for (int i = 0; i < 3; i++) {
                            gl_Position = vec4(i == 1 ? 3 : -1, i == 2 ? 3 : -1, 0, 1);
                            gl_Layer = i / 2;
                            EmitVertex();
                        }
                    }),
               GLSL(out vec4 color; void main() { color = vec4(1); }));
    check_red_layer(GL_FIRST_VERTEX_CONVENTION, 0);
    check_red_layer(GL_LAST_VERTEX_CONVENTION, 1);
}

static void a_signed_value_outside_an_array_is_never_zero(void) {
    GLfloat value[4];
    glVertexAttrib4Nbv(1, (const GLbyte[]){0, 127, -128, 0});
    glGetVertexAttribfv(1, GL_CURRENT_VERTEX_ATTRIB, value);
    CHECK_VALUES(value, 1 / 255.f, 1, -1);
    glVertexAttribP4ui(1, GL_INT_2_10_10_10_REV, GL_TRUE, 0);
    glGetVertexAttribfv(1, GL_CURRENT_VERTEX_ATTRIB, value);
    CHECK_NEAR(value[3], 1 / 3., 1e-6);
}

static void deleting_an_active_query_ends_it(void) {
    GLuint query;
    GLint current = -12345;
    glGenQueries(1, &query);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    glDeleteQueries(1, &query);
    glGetQueryiv(GL_SAMPLES_PASSED, GL_CURRENT_QUERY, &current);
    CHECK_EQUAL(current, 0);
    CHECK_CALL(glEndQuery(GL_SAMPLES_PASSED), GL_INVALID_OPERATION);
}

static void a_quad_is_two_triangles_with_the_color_of_its_last_vertex(void) {
    GLuint query;
    glGenQueries(1, &query);
    glProvokingVertex(GL_FIRST_VERTEX_CONVENTION);
    glShadeModel(GL_FLAT);
    glBeginQuery(GL_PRIMITIVES_GENERATED, query);
    glBegin(GL_QUADS);
    glColor3f(1, 0, 0);
    glVertex2f(-1, -1), glVertex2f(1, -1), glVertex2f(1, 1);
    glColor3f(0, 1, 0);
    glVertex2f(-1, 1);
    glEnd();
    glEndQuery(GL_PRIMITIVES_GENERATED);
    CHECK_EQUAL(query_result(query), 2);
    CHECK_PIXEL(60, 2, 0, 255, 0, 255);
    CHECK_PIXEL(2, 60, 0, 255, 0, 255);
}

int main(void) {
    RUN_CORE(the_limits_are_those_in_the_manual);
    RUN_CORE(a_binding_that_fails_makes_no_buffer);
    RUN_CORE(what_a_uniform_block_lacks_is_zero);
    RUN_CORE(only_indices_restart_and_they_may_be_the_programs);
    RUN_CORE(vertices_beyond_the_maximum_are_dropped);
    RUN_CORE(the_provoking_vertex_chooses_the_layer);
    RUN_CORE(a_signed_value_outside_an_array_is_never_zero);
    RUN_CORE(deleting_an_active_query_ends_it);
    RUN(a_quad_is_two_triangles_with_the_color_of_its_last_vertex);
    return test_result();
}
