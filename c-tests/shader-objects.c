/* Shader and program objects: lifetimes, sources, logs, attributes, uniforms and their errors. */
#include "support/shaders.h"

static const char *const green = "void main() { gl_FragColor = vec4(0, 1, 0, 1); }";
static const char *const tinted = "uniform vec4 tint; void main() { gl_FragColor = tint; }";

static void names_are_checked_for_existence_and_kind(void) {
    GLuint shader = glCreateShader(GL_VERTEX_SHADER), program = glCreateProgram();
    CHECK(glIsShader(shader) && !glIsShader(program) && glIsProgram(program) && !glIsProgram(0));
    CHECK_CALL(glCreateShader(GL_TEXTURE_2D), GL_INVALID_ENUM);
    CHECK_CALL(glCompileShader(program), GL_INVALID_OPERATION);
    CHECK_CALL(glCompileShader(999), GL_INVALID_VALUE);
    CHECK_CALL(glDeleteProgram(shader), GL_INVALID_OPERATION);
    CHECK_CALL(glDeleteShader(0), GL_NO_ERROR);
    CHECK_CALL(glDetachShader(program, shader), GL_INVALID_OPERATION);
    CHECK_CALL(glAttachShader(program, shader), GL_NO_ERROR);
    CHECK_CALL(glAttachShader(program, shader), GL_INVALID_OPERATION);
    CHECK_CALL(glUseProgram(program), GL_INVALID_OPERATION);
    CHECK_CALL(glGetUniformLocation(program, "x"), GL_INVALID_OPERATION);
    CHECK_CALL(shader_integer(shader, GL_LINK_STATUS), GL_INVALID_ENUM);
    glLinkProgram(program);
    CHECK(!program_integer(program, GL_LINK_STATUS) && program_integer(program, GL_INFO_LOG_LENGTH) > 1);
}

static void deletion_waits_for_the_last_use(void) {
    GLuint program = use_sources(NULL, green), shader = 0;
    GLsizei count = 0;
    glGetAttachedShaders(program, 1, &count, &shader);
    CHECK(count == 1 && shader_integer(shader, GL_DELETE_STATUS));
    glDeleteProgram(program);
    CHECK(glIsProgram(program) && program_integer(program, GL_DELETE_STATUS));
    CHECK_INTEGER(GL_CURRENT_PROGRAM, program);
    fill_viewport();
    glUseProgram(0);
    CHECK(!glIsProgram(program) && !glIsShader(shader));
    CHECK_PIXEL(5, 5, 0, 255, 0, 255);
}

static void source_comes_in_pieces_and_goes_back_whole(void) {
    const char *pieces[] = {"void maXXX", "in() { gl_FragColor = vec4(0.", "5); }"};
    GLuint shader = glCreateShader(GL_FRAGMENT_SHADER);
    CHECK_EQUAL(shader_integer(shader, GL_SHADER_SOURCE_LENGTH), 0);
    glShaderSource(shader, 3, pieces, (const GLint[]){7, -1, 6});
    glCompileShader(shader);
    CHECK(shader_integer(shader, GL_COMPILE_STATUS) && shader_integer(shader, GL_INFO_LOG_LENGTH) == 0);
    CHECK_EQUAL(shader_integer(shader, GL_SHADER_SOURCE_LENGTH), sizeof "void main() { gl_FragColor = vec4(0.5); }");
    char text[10];
    GLsizei length;
    glGetShaderSource(shader, sizeof text, &length, text);
    CHECK(length == 9 && !strcmp(text, "void main"));
    CHECK_CALL(glShaderSource(shader, -1, pieces, NULL), GL_INVALID_VALUE);
}

static void the_log_gives_line_column_and_cause(void) {
    GLuint shader = compile_shader(GL_VERTEX_SHADER, "void main() {\n  gl_Position = missing;\n}");
    char log[100];
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    CHECK(!strcmp(log, "0:2(17): error: `missing` is not declared\n"));
    CHECK_EQUAL(shader_integer(shader, GL_INFO_LOG_LENGTH), strlen(log) + 1);
}

static void a_failed_link_leaves_the_old_program_drawing(void) {
    GLuint program = use_sources(NULL, tinted);
    GLint tint = glGetUniformLocation(program, "tint");
    GLuint second_main = compile_shader(GL_FRAGMENT_SHADER, green);
    glAttachShader(program, second_main);
    glLinkProgram(program);
    CHECK(!program_integer(program, GL_LINK_STATUS));
    glUniform4f(tint, 1, 0, 1, 1);
    fill_viewport();
    CHECK_PIXEL(5, 5, 255, 0, 255, 255);
    glDetachShader(program, second_main);
    glLinkProgram(program);
    fill_viewport();
    CHECK_PIXEL(5, 5, 0, 0, 0, 0);
}

typedef void GetActive(GLuint, GLuint, GLsizei, GLsizei *, GLint *, GLenum *, GLchar *);

static int is_listed(GLuint program, GLenum counted, GetActive *get, const char *wanted, GLint size, GLenum type) {
    for (GLint index = 0; index < program_integer(program, counted); index++) {
        char name[64];
        GLint its_size;
        GLenum its_type;
        get(program, index, sizeof name, NULL, &its_size, &its_type, name);
        if (!strcmp(name, wanted)) return its_size == size && its_type == type;
    }
    return 0;
}

static void attributes_keep_their_bindings_and_avoid_each_other(void) {
    GLuint program = attach_sources("attribute mat3 m; attribute vec2 bound, unused;"
                                    "void main() { gl_Position = gl_Vertex; gl_FrontColor = vec4(m[2], bound.y); }",
                                    NULL);
    glBindAttribLocation(program, 2, "bound");
    CHECK_CALL(glBindAttribLocation(program, 1, "gl_Color"), GL_INVALID_OPERATION);
    CHECK_CALL(glBindAttribLocation(program, get_integer(GL_MAX_VERTEX_ATTRIBS), "m"), GL_INVALID_VALUE);
    link_and_use(program);
    GLint matrix = glGetAttribLocation(program, "m");
    CHECK(glGetAttribLocation(program, "bound") == 2 && matrix > 2);
    CHECK(glGetAttribLocation(program, "unused") == -1 && glGetAttribLocation(program, "gl_Vertex") == -1);
    CHECK_EQUAL(program_integer(program, GL_ACTIVE_ATTRIBUTES), 3);
    CHECK_EQUAL(program_integer(program, GL_ACTIVE_ATTRIBUTE_MAX_LENGTH), sizeof "gl_Vertex");
    CHECK(is_listed(program, GL_ACTIVE_ATTRIBUTES, glGetActiveAttrib, "m", 1, GL_FLOAT_MAT3));
    glVertexAttrib3f(matrix + 2, 1, 0, 1);
    glVertexAttrib2f(2, 0, 0.2f);
    fill_viewport();
    CHECK_PIXEL(5, 5, 255, 0, 255, 51);

    glBindAttribLocation(program, get_integer(GL_MAX_VERTEX_ATTRIBS) - 2, "m");
    glLinkProgram(program);
    CHECK(!program_integer(program, GL_LINK_STATUS));
}

static GLuint use_many_uniforms(void) {
    return use_sources(NULL, "#version 120\n"
                             "struct S { bvec2 b; int i[3]; }; uniform S s[2]; uniform mat2x3 m; uniform float f = 2.5, unused;"
                             "uniform sampler2D flat_map; uniform samplerCube cube_map;"
                             "void main() { gl_FragColor = vec4(s[1].b, s[0].i[2], m[1].z * f) * gl_Fog.color"
                             "  + texture2D(flat_map, vec2(0)) + textureCube(cube_map, vec3(1)); }");
}

static void uniforms_are_listed_and_located(void) {
    GLuint program = use_many_uniforms();
    CHECK_EQUAL(program_integer(program, GL_ACTIVE_UNIFORMS), 9);
    CHECK_EQUAL(program_integer(program, GL_ACTIVE_UNIFORM_MAX_LENGTH), sizeof "gl_Fog.color");
    CHECK(is_listed(program, GL_ACTIVE_UNIFORMS, glGetActiveUniform, "s[1].i[0]", 3, GL_INT));
    CHECK(is_listed(program, GL_ACTIVE_UNIFORMS, glGetActiveUniform, "s[0].b", 1, GL_BOOL_VEC2));
    CHECK(is_listed(program, GL_ACTIVE_UNIFORMS, glGetActiveUniform, "m", 1, GL_FLOAT_MAT2x3));
    CHECK(is_listed(program, GL_ACTIVE_UNIFORMS, glGetActiveUniform, "cube_map", 1, GL_SAMPLER_CUBE));
    CHECK_CALL(glGetActiveUniform(program, 9, 0, NULL, NULL, NULL, NULL), GL_INVALID_VALUE);
    CHECK_EQUAL(glGetUniformLocation(program, "s[1].i[0]"), glGetUniformLocation(program, "s[1].i"));
    const char *absent[] = {"s", "s[0]", "s[2].b", "s[0].i[3]", "s[0].i[-1]", "s[0].i[01]", "m[0]", "unused", "gl_Fog.color", ""};
    for (int i = 0; i < COUNT(absent); i++) CHECK_EQUAL(glGetUniformLocation(program, absent[i]), -1);
}

static void uniforms_take_only_their_own_types(void) {
    CHECK_CALL(glUniform1f(-1, 0), GL_INVALID_OPERATION);
    GLuint program = use_many_uniforms();
    GLint f = glGetUniformLocation(program, "f"), b = glGetUniformLocation(program, "s[1].b");
    GLint m = glGetUniformLocation(program, "m"), map = glGetUniformLocation(program, "flat_map");
    const GLfloat counting[] = {0, 1, 2, 3, 4, 5};
    GLfloat floats[6];
    GLint integers[2];
    CHECK_CALL(glUniform1f(-1, 0), GL_NO_ERROR);
    CHECK_CALL(glUniform1f(9999, 0), GL_INVALID_OPERATION);
    CHECK_CALL(glUniform1i(f, 1), GL_INVALID_OPERATION);
    CHECK_CALL(glUniform2f(f, 1, 1), GL_INVALID_OPERATION);
    CHECK_CALL(glUniform1fv(f, 2, counting), GL_INVALID_OPERATION);
    CHECK_CALL(glUniform1fv(f, -1, counting), GL_INVALID_VALUE);
    CHECK_CALL(glUniformMatrix3x2fv(m, 1, GL_FALSE, counting), GL_INVALID_OPERATION);
    CHECK_CALL(glUniform1f(map, 0), GL_INVALID_OPERATION);
    CHECK_CALL(glUniform1i(map, get_integer(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS)), GL_INVALID_VALUE);
    CHECK_CALL(glGetUniformfv(program, -1, floats), GL_INVALID_OPERATION);
    glGetUniformfv(program, f, floats);
    CHECK(floats[0] == 2.5f);

    glUniform2f(b, -0.0f, 0.25f);
    glGetUniformiv(program, b, integers);
    CHECK(integers[0] == 0 && integers[1] == 1);
    glUniformMatrix2x3fv(m, 1, GL_TRUE, counting);
    glGetUniformfv(program, m, floats);
    CHECK(!memcmp(floats, (const GLfloat[]){0, 2, 4, 1, 3, 5}, sizeof floats));
    glUniform1iv(glGetUniformLocation(program, "s[0].i[1]"), 4, (const GLint[]){7, 8, 9, 9});
    glGetUniformiv(program, glGetUniformLocation(program, "s[0].i[2]"), integers);
    CHECK_EQUAL(integers[0], 8);
    glGetUniformiv(program, b, integers);
    CHECK_EQUAL(integers[0], 0);
}

static void samplers_of_two_types_cannot_share_a_unit(void) {
    GLuint program = use_many_uniforms();
    glValidateProgram(program);
    CHECK(!program_integer(program, GL_VALIDATE_STATUS) && program_integer(program, GL_INFO_LOG_LENGTH) > 1);
    CHECK_CALL(fill_viewport(), GL_INVALID_OPERATION);
    glUniform1i(glGetUniformLocation(program, "cube_map"), 1);
    glValidateProgram(program);
    CHECK(program_integer(program, GL_VALIDATE_STATUS));
    CHECK_CALL(fill_viewport(), GL_NO_ERROR);
}

static void lists_record_use_and_uniforms_but_not_building(void) {
    GLfloat color[] = {0, 0, 1, 1};
    glNewList(1, GL_COMPILE);
    GLuint program = use_sources(NULL, tinted);
    glUniform4fv(glGetUniformLocation(program, "tint"), 1, color);
    fill_viewport();
    CHECK_CALL(glUniform4fv(0, -1, color), GL_NO_ERROR);
    glEndList();
    color[0] = 1;
    CHECK_INTEGER(GL_CURRENT_PROGRAM, 0);
    CHECK_CALL(glCallList(1), GL_INVALID_VALUE);
    CHECK_INTEGER(GL_CURRENT_PROGRAM, program);
    CHECK_PIXEL(5, 5, 0, 0, 255, 255);
}

static void the_arb_commands_see_the_same_objects(void) {
    GLuint program = use_sources(NULL, green);
    GLhandleARB shader;
    GLfloat type;
    GLint value;
    CHECK_EQUAL(glGetHandleARB(GL_PROGRAM_OBJECT_ARB), program);
    glGetAttachedObjectsARB(program, 1, NULL, &shader);
    glGetObjectParameterfvARB(shader, GL_OBJECT_TYPE_ARB, &type);
    glGetObjectParameterivARB(shader, GL_OBJECT_SUBTYPE_ARB, &value);
    CHECK(type == GL_SHADER_OBJECT_ARB && value == GL_FRAGMENT_SHADER_ARB);
    CHECK_CALL(glGetObjectParameterivARB(shader, GL_OBJECT_LINK_STATUS_ARB, &value), GL_INVALID_OPERATION);
    glDetachObjectARB(program, shader);
    CHECK_CALL(glDeleteObjectARB(shader), GL_INVALID_VALUE);
}

int main(void) {
    RUN(names_are_checked_for_existence_and_kind);
    RUN(deletion_waits_for_the_last_use);
    RUN(source_comes_in_pieces_and_goes_back_whole);
    RUN(the_log_gives_line_column_and_cause);
    RUN(a_failed_link_leaves_the_old_program_drawing);
    RUN(attributes_keep_their_bindings_and_avoid_each_other);
    RUN(uniforms_are_listed_and_located);
    RUN(uniforms_take_only_their_own_types);
    RUN(samplers_of_two_types_cannot_share_a_unit);
    RUN(lists_record_use_and_uniforms_but_not_building);
    RUN(the_arb_commands_see_the_same_objects);
    return test_result();
}
