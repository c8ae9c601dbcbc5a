/* The objects, parameters, errors and options of ARB assembly programs. */
#include "support/shaders.h"

enum { VERTEX = GL_VERTEX_PROGRAM_ARB, FRAGMENT = GL_FRAGMENT_PROGRAM_ARB };

static const char *const sum = "!!ARBfp1.0 ADD result.color, program.env[1], program.local[2]; END";

static GLint target_integer(GLenum target, GLenum name) {
    GLint value = -12345;
    glGetProgramivARB(target, name, &value);
    return value;
}

static void a_name_belongs_to_its_first_target(void) {
    GLuint name;
    glGenProgramsARB(1, &name);
    CHECK(!glIsProgramARB(name));
    glBindProgramARB(VERTEX, name);
    CHECK(glIsProgramARB(name) && target_integer(VERTEX, GL_PROGRAM_BINDING_ARB) == (GLint)name);
    CHECK_CALL(glBindProgramARB(FRAGMENT, name), GL_INVALID_OPERATION);
    CHECK_CALL(glBindProgramARB(GL_TEXTURE_2D, name), GL_INVALID_ENUM);
    glDeleteProgramsARB(1, &name);
    CHECK(!glIsProgramARB(name) && target_integer(VERTEX, GL_PROGRAM_BINDING_ARB) == 0);
}

static void a_failed_load_is_explained_and_changes_nothing(void) {
    glEnable(FRAGMENT);
    CHECK_CALL(fill_viewport(), GL_INVALID_OPERATION);
    load_assembly(FRAGMENT, sum);
    CHECK_CALL(load_assembly(FRAGMENT, "!!ARBfp1.0\nMOV result.color, t;\nEND"), GL_INVALID_OPERATION);
    CHECK_INTEGER(GL_PROGRAM_ERROR_POSITION_ARB, 29);
    CHECK(!strcmp((const char *)glGetString(GL_PROGRAM_ERROR_STRING_ARB), "line 2, column 19: error: `t` is not declared"));
    char text[100] = "";
    glGetProgramStringARB(FRAGMENT, GL_PROGRAM_STRING_ARB, text);
    CHECK(!strcmp(text, sum) && target_integer(FRAGMENT, GL_PROGRAM_LENGTH_ARB) == (GLint)strlen(sum));
    CHECK_CALL(fill_viewport(), GL_NO_ERROR);
    load_assembly(FRAGMENT, sum);
    CHECK_INTEGER(GL_PROGRAM_ERROR_POSITION_ARB, -1);
    CHECK_EQUAL(glGetString(GL_PROGRAM_ERROR_STRING_ARB)[0], 0);
    CHECK_CALL(glProgramStringARB(FRAGMENT, GL_RGBA, 3, "END"), GL_INVALID_ENUM);
}

static void resources_are_counted(void) {
    load_assembly(FRAGMENT, "!!ARBfp1.0 TEMP a, b; TEX a, fragment.texcoord, texture, 2D; MAD b, a, 2, fragment.color;"
                            "TEX result.color, b, texture[1], CUBE; END");
    const GLint counts[][2] = {
        {GL_PROGRAM_INSTRUCTIONS_ARB, 3}, {GL_PROGRAM_ALU_INSTRUCTIONS_ARB, 1}, {GL_PROGRAM_TEX_INSTRUCTIONS_ARB, 2},
        {GL_PROGRAM_TEX_INDIRECTIONS_ARB, 2}, {GL_PROGRAM_TEMPORARIES_ARB, 2}, {GL_PROGRAM_PARAMETERS_ARB, 1},
        {GL_PROGRAM_NATIVE_ATTRIBS_ARB, 2}, {GL_PROGRAM_UNDER_NATIVE_LIMITS_ARB, 1},
    };
    for (int i = 0; i < COUNT(counts); i++) CHECK_EQUAL(target_integer(FRAGMENT, counts[i][0]), counts[i][1]);
    CHECK_CALL(target_integer(VERTEX, GL_PROGRAM_TEX_INSTRUCTIONS_ARB), GL_INVALID_ENUM);
}

static void locals_belong_to_a_program_and_the_environment_to_a_target(void) {
    glEnable(FRAGMENT);
    glProgramEnvParameter4dARB(FRAGMENT, 1, 1, 0, 0, 1);
    glProgramEnvParameter4fARB(VERTEX, 1, 1, 1, 1, 1);
    for (GLuint name = 1; name <= 2; name++) {
        glBindProgramARB(FRAGMENT, name);
        load_assembly(FRAGMENT, sum);
        glProgramLocalParameters4fvEXT(FRAGMENT, 1, 2, (const GLfloat[]){9, 9, 9, 9, 0, 0.2f * name, 0, 0});
    }
    glBindProgramARB(FRAGMENT, 1);
    fill_viewport();
    CHECK_PIXEL(5, 5, 255, 51, 0, 255);

    GLint limit = target_integer(FRAGMENT, GL_MAX_PROGRAM_ENV_PARAMETERS_ARB);
    GLdouble last[4];
    CHECK_CALL(glProgramEnvParameters4fvEXT(FRAGMENT, limit - 1, 2, (const GLfloat[8]){1}), GL_INVALID_VALUE);
    CHECK_CALL(glGetProgramEnvParameterdvARB(FRAGMENT, limit, last), GL_INVALID_VALUE);
    glGetProgramEnvParameterdvARB(FRAGMENT, limit - 1, last);
    CHECK(last[0] == 0 && last[3] == 0);
}

static void lists_keep_their_own_copy_of_a_program(void) {
    char text[100];
    glNewList(1, GL_COMPILE);
    glBindProgramARB(FRAGMENT, 4);
    load_assembly(FRAGMENT, strcpy(text, sum));
    glProgramLocalParameter4fvARB(FRAGMENT, 2, (const GLfloat[]){0, 0, 1, 1});
    glEnable(FRAGMENT);
    glEndList();
    memset(text, 0, sizeof text);
    CHECK(!glIsProgramARB(4));
    glPushAttrib(GL_ENABLE_BIT);
    glCallList(1);
    fill_viewport();
    glPopAttrib();
    CHECK(!glIsEnabled(FRAGMENT));
    CHECK_PIXEL(5, 5, 0, 0, 255, 255);
}

static void options_add_fog(void) {
    const struct { const char *option; double factor; } modes[] = {{"linear", 0.75}, {"exp", exp(-0.5)}, {"exp2", exp(-0.25)}};
    glEnable(FRAGMENT);
    glFogi(GL_FOG_COORD_SRC, GL_FOG_COORD);
    glFogf(GL_FOG_END, 2);
    glFogCoordf(0.5f);
    for (int i = 0; i < COUNT(modes); i++) {
        char text[100];
        snprintf(text, sizeof text, "!!ARBfp1.0 OPTION ARB_fog_%s; MOV result.color, {3, 0, 0, 1}; END", modes[i].option);
        load_assembly(FRAGMENT, text);
        fill_viewport();
        CHECK_PIXEL_NEAR(5, 5, (int)lround(255 * modes[i].factor), 0, 0, 255, 1);
    }
}

static void glsl_overrides_only_the_stages_that_it_has(void) {
    load_assembly(VERTEX, "!!ARBvp1.0 MOV result.position, vertex.attrib[0]; MOV result.color, {1, 0, 0, 1}; END");
    glEnable(VERTEX);
    glEnable(FRAGMENT);
    use_sources(NULL, "void main() { gl_FragColor = gl_Color.grba; }");
    fill_viewport();
    CHECK_PIXEL(5, 5, 0, 255, 0, 255);
}

int main(void) {
    RUN(a_name_belongs_to_its_first_target);
    RUN(a_failed_load_is_explained_and_changes_nothing);
    RUN(resources_are_counted);
    RUN(locals_belong_to_a_program_and_the_environment_to_a_target);
    RUN(lists_keep_their_own_copy_of_a_program);
    RUN(options_add_fog);
    RUN(glsl_overrides_only_the_stages_that_it_has);
    return test_result();
}
