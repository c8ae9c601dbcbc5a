/* The interface of a linked program: blocks, locations, captured outputs and geometry layouts (3.3 section 2.11). */
#include "support/core.h"

static GLint uniform_property(GLuint program, const char *name, GLenum property) {
    GLuint index = GL_INVALID_INDEX;
    GLint value = -12345;
    glGetUniformIndices(program, 1, &name, &index);
    glGetActiveUniformsiv(program, 1, &index, property, &value);
    return value;
}

static GLint block_integer(GLuint program, const char *name, GLenum parameter) {
    GLint value = -12345;
    glGetActiveUniformBlockiv(program, glGetUniformBlockIndex(program, name), parameter, &value);
    return value;
}

static int links(GLuint program) {
    glLinkProgram(program);
    return program_integer(program, GL_LINK_STATUS);
}

static void the_standard_layout(void) {
    GLuint program = use_sources(COVER_VERTEX_SHADER,
        "#version 330\nstruct S { int d; bvec2 e; };"
        "layout(std140) uniform B { float a; vec2 b; vec3 c; float after; S s; float f[2]; mat2x3 m; layout(row_major) mat2x3 r; S t[2]; uint z; };"
        "uniform A { vec4 v; } instances[2]; uniform float plain; out vec4 color; void main() { color = instances[1].v * plain; }");
    const struct { const char *name; int offset, array_stride, matrix_stride; } members[] = {
        {"a", 0, 0, 0}, {"b", 8, 0, 0}, {"c", 16, 0, 0}, {"after", 28, 0, 0}, {"s.d", 32, 0, 0}, {"s.e", 40, 0, 0},
        {"f[0]", 48, 16, 0}, {"m", 80, 0, 16}, {"r", 112, 0, 16}, {"t[0].d", 160, 0, 0}, {"t[1].e", 184, 0, 0},
        {"z", 192, 0, 0}, {"A.v", 0, 0, 0}, {"plain", -1, -1, -1}};
    for (int index = 0; index < COUNT(members); index++) {
        CHECK_EQUAL(uniform_property(program, members[index].name, GL_UNIFORM_OFFSET), members[index].offset);
        CHECK_EQUAL(uniform_property(program, members[index].name, GL_UNIFORM_ARRAY_STRIDE), members[index].array_stride);
        CHECK_EQUAL(uniform_property(program, members[index].name, GL_UNIFORM_MATRIX_STRIDE), members[index].matrix_stride);
    }
    CHECK(uniform_property(program, "r", GL_UNIFORM_IS_ROW_MAJOR) && !uniform_property(program, "m", GL_UNIFORM_IS_ROW_MAJOR));
    CHECK_EQUAL(uniform_property(program, "z", GL_UNIFORM_TYPE), GL_UNSIGNED_INT);
    CHECK_EQUAL(glGetUniformLocation(program, "a"), -1);
    CHECK_EQUAL(program_integer(program, GL_ACTIVE_UNIFORM_BLOCKS), 3);
    CHECK_EQUAL(block_integer(program, "B", GL_UNIFORM_BLOCK_DATA_SIZE), 208);
    CHECK_EQUAL(block_integer(program, "A[1]", GL_UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER), 1);
    CHECK_EQUAL(block_integer(program, "A[1]", GL_UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER), 0);
    glUniformBlockBinding(program, glGetUniformBlockIndex(program, "A[1]"), 5);
    CHECK(block_integer(program, "A[1]", GL_UNIFORM_BLOCK_BINDING) == 5 && block_integer(program, "A[0]", GL_UNIFORM_BLOCK_BINDING) == 0);
    CHECK_CALL(glUniformBlockBinding(program, 3, 0), GL_INVALID_VALUE);
    CHECK_CALL(glUniformBlockBinding(program, 0, 1000), GL_INVALID_VALUE);
    CHECK_EQUAL(glGetUniformBlockIndex(program, "instances"), GL_INVALID_INDEX);
}

static void uniform_locations_and_types(void) {
    GLuint program = use_sources(COVER_VERTEX_SHADER,
        "#version 330\n#extension GL_ARB_explicit_uniform_location : require\n"
        "layout(location = 1) uniform uvec2 pairs[2]; layout(location = 7) uniform float idle; uniform float others[2];"
        "out vec4 color; void main() { color = vec4(pairs[1], others[0], others[1]); }");
    CHECK_EQUAL(glGetUniformLocation(program, "pairs[1]"), 2);
    GLint others = glGetUniformLocation(program, "others");
    CHECK(others > 2 && others != 6 && others != 7);
    CHECK_CALL(glUniform2i(2, 1, 1), GL_INVALID_OPERATION);
    CHECK_CALL(glUniform1f(7, 1), GL_NO_ERROR);
    CHECK_CALL(glUniform1f(20, 1), GL_INVALID_OPERATION);
    glUniform2ui(2, 0xfffffff0, 3);
    GLuint values[2] = {0, 0};
    CHECK_CALL(glGetnUniformuiv(program, 2, 7, values), GL_INVALID_OPERATION);
    CHECK_EQUAL(values[0], 0);
    glGetnUniformuiv(program, 2, 8, values);
    CHECK(values[0] == 0xfffffff0 && values[1] == 3);
}

static void output_locations(void) {
    GLuint program = attach_sources(COVER_VERTEX_SHADER,
        "#version 330\nlayout(location = 4) out vec4 declared; out vec4 bound[2]; out vec4 second;"
        "void main() { declared = bound[0] = bound[1] = second = vec4(1); }");
    glBindFragDataLocation(program, 7, "declared");
    glBindFragDataLocation(program, 1, "bound");
    glBindFragDataLocationIndexed(program, 0, 1, "second");
    CHECK_CALL(glBindFragDataLocationIndexed(program, 1, 1, "second"), GL_INVALID_VALUE);
    CHECK_CALL(glBindFragDataLocation(program, 0, "gl_FragColor"), GL_INVALID_OPERATION);
    CHECK_CALL(CHECK_EQUAL(glGetFragDataLocation(program, "bound"), -1), GL_INVALID_OPERATION);
    REQUIRE(links(program));
    CHECK_EQUAL(glGetFragDataLocation(program, "declared"), 4);
    CHECK_EQUAL(glGetFragDataLocation(program, "bound[1]"), 2);
    CHECK(glGetFragDataIndex(program, "second") == 1 && glGetFragDataIndex(program, "none") == -1);
    glBindFragDataLocation(program, 3, "bound");
    CHECK(!links(program));
}

static void captured_outputs(void) {
    GLuint program = attach_sources("#version 330\nout ivec2 list[3]; out B { mat2 m; } b; void main() { gl_Position = vec4(0); }", NULL);
    glTransformFeedbackVaryings(program, 3, (const char *[]){"list[1]", "B.m", "gl_Position"}, GL_SEPARATE_ATTRIBS);
    REQUIRE(links(program));
    CHECK_EQUAL(program_integer(program, GL_TRANSFORM_FEEDBACK_VARYINGS), 3);
    CHECK_EQUAL(program_integer(program, GL_TRANSFORM_FEEDBACK_BUFFER_MODE), GL_SEPARATE_ATTRIBS);
    char name[16];
    GLsizei size;
    GLenum type;
    glGetTransformFeedbackVarying(program, 0, sizeof name, NULL, &size, &type, name);
    CHECK(!strcmp(name, "list[1]") && size == 1 && type == GL_INT_VEC2);
    const char *wrong[][2] = {{"list", "list[2]"}, {"list[3]", "B.m"}, {"b.m", "list"}};
    for (int index = 0; index < COUNT(wrong); index++) {
        glTransformFeedbackVaryings(program, 2, wrong[index], GL_INTERLEAVED_ATTRIBS);
        CHECK(!links(program));
    }
    CHECK_CALL(glTransformFeedbackVaryings(program, 1, wrong[0], GL_POINTS), GL_INVALID_ENUM);
}

static void geometry_layouts(void) {
    GLuint program = attach_sources(COVER_VERTEX_SHADER, NULL);
    REQUIRE(links(program));
    CHECK_CALL(program_integer(program, GL_GEOMETRY_VERTICES_OUT), GL_INVALID_OPERATION);
    glAttachShader(program, compile_shader(GL_GEOMETRY_SHADER, "#version 150\nlayout(lines_adjacency) in; void main() {}"));
    CHECK(!links(program));
    glAttachShader(program, compile_shader(GL_GEOMETRY_SHADER, "#version 150\nlayout(line_strip, max_vertices = 5) out;"));
    REQUIRE(links(program));
    CHECK_EQUAL(program_integer(program, GL_GEOMETRY_VERTICES_OUT), 5);
    CHECK_EQUAL(program_integer(program, GL_GEOMETRY_INPUT_TYPE), GL_LINES_ADJACENCY);
    CHECK_EQUAL(program_integer(program, GL_GEOMETRY_OUTPUT_TYPE), GL_LINE_STRIP);
}

static void there_are_no_binaries(void) {
    GLuint program = use_sources(COVER_VERTEX_SHADER, NULL);
    CHECK_INTEGER(GL_NUM_PROGRAM_BINARY_FORMATS, 0);
    CHECK_EQUAL(program_integer(program, GL_PROGRAM_BINARY_LENGTH), 0);
    char binary[4] = {0};
    GLsizei length = 9;
    GLenum format = 0;
    CHECK_CALL(glGetProgramBinary(program, sizeof binary, &length, &format, binary), GL_INVALID_OPERATION);
    CHECK_EQUAL(length, 0);
    CHECK_CALL(glProgramBinary(program, 1, binary, sizeof binary), GL_INVALID_ENUM);
    CHECK(!program_integer(program, GL_LINK_STATUS));
}

int main(void) {
    RUN_CORE(the_standard_layout);
    RUN_CORE(uniform_locations_and_types);
    RUN_CORE(output_locations);
    RUN_CORE(captured_outputs);
    RUN_CORE(geometry_layouts);
    RUN_CORE(there_are_no_binaries);
    return test_result();
}
