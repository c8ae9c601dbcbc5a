/* GL_ARB_separate_shader_objects: pipelines, separable programs, glProgramUniform and locations of varyings. */
#include "support/shaders.h"

#define SEPARATE "#extension GL_ARB_separate_shader_objects : require\n"

static const char *const tinted = "uniform vec4 tint; void main() { gl_FragColor = tint; }";
static const char *const two_outputs =
    "uniform float scale; varying vec2 a, b;"
    "void main() { gl_Position = gl_Vertex; a = vec2(scale, 0); b = vec2(0, scale); gl_FrontColor = vec4(0, 1, 1, 1); }";

static GLuint separable(GLenum type, const char *source) { return glCreateShaderProgramv(type, 1, &source); }

static int links(GLenum type, const char *source) { return program_integer(separable(type, source), GL_LINK_STATUS); }

static GLint pipeline_integer(GLuint pipeline, GLenum name) {
    GLint value = -12345;
    glGetProgramPipelineiv(pipeline, name, &value);
    return value;
}

static GLuint bind_stages(GLuint vertex, GLuint fragment) {
    GLuint pipeline;
    glGenProgramPipelines(1, &pipeline);
    glUseProgramStages(pipeline, GL_VERTEX_SHADER_BIT, vertex);
    glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT, fragment);
    glBindProgramPipeline(pipeline);
    return pipeline;
}

#define CHECK_DRAWS(r, g, b, a)        \
    do {                               \
        fill_viewport();               \
        CHECK_PIXEL(5, 5, r, g, b, a); \
    } while (0)

static void names_get_objects_when_first_used(void) {
    GLuint generated, created;
    glGenProgramPipelines(1, &generated);
    glCreateProgramPipelines(1, &created);
    CHECK(!glIsProgramPipeline(generated) && glIsProgramPipeline(created) && !glIsProgramPipeline(0));
    CHECK_EQUAL(pipeline_integer(generated, GL_VALIDATE_STATUS), GL_FALSE);
    CHECK(glIsProgramPipeline(generated));
    CHECK_CALL(glObjectLabel(GL_PROGRAM_PIPELINE, created, -1, "label"), GL_NO_ERROR);
    CHECK_CALL(pipeline_integer(created, GL_LINK_STATUS), GL_INVALID_ENUM);
    CHECK_CALL(glUseProgramStages(created, 0x100, 0), GL_INVALID_VALUE);
    CHECK_CALL(glUseProgramStages(created, GL_ALL_SHADER_BITS, use_sources(NULL, tinted)), GL_INVALID_OPERATION);
    glBindProgramPipeline(generated);
    CHECK_INTEGER(GL_PROGRAM_PIPELINE_BINDING, generated);
    glDeleteProgramPipelines(1, &generated);
    CHECK_INTEGER(GL_PROGRAM_PIPELINE_BINDING, 0);
    CHECK_CALL(glBindProgramPipeline(generated), GL_INVALID_OPERATION);
}

static void a_program_from_source_has_the_compilers_log(void) {
    GLuint broken = separable(GL_VERTEX_SHADER, "not a shader");
    CHECK(!program_integer(broken, GL_LINK_STATUS) && program_integer(broken, GL_INFO_LOG_LENGTH) > 1);
    CHECK(program_integer(broken, GL_PROGRAM_SEPARABLE) && !program_integer(broken, GL_ATTACHED_SHADERS));
    CHECK_CALL(glProgramUniform1f(broken, 0, 1), GL_INVALID_OPERATION);
    CHECK_CALL(glProgramUniform1f(999, 0, 1), GL_INVALID_VALUE);
    CHECK_CALL(glProgramParameteri(broken, GL_PROGRAM_SEPARABLE, 2), GL_INVALID_VALUE);
    CHECK_CALL(separable(GL_TEXTURE_2D, tinted), GL_INVALID_ENUM);
}

static void varyings_meet_by_name_and_uniforms_stay_apart(void) {
    GLuint vertex = separable(GL_VERTEX_SHADER, two_outputs);
    GLuint first = separable(GL_FRAGMENT_SHADER,
                             "varying vec2 b, a; uniform float scale; void main() { gl_FragColor = vec4(b, scale, a.x); }");
    GLuint second = separable(GL_FRAGMENT_SHADER, "varying vec2 a; void main() { gl_FragColor = vec4(a, 0, 1); }");
    GLuint pipeline = bind_stages(vertex, first);
    glProgramUniform1f(vertex, glGetUniformLocation(vertex, "scale"), 1);
    glProgramUniform1fv(first, glGetUniformLocation(first, "scale"), 1, (const GLfloat[]){0.2f});
    CHECK_DRAWS(0, 255, 51, 255);
    glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT, second);
    CHECK_DRAWS(255, 0, 0, 255);
    glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT, first);
    CHECK_DRAWS(0, 255, 51, 255);
}

static void varyings_meet_by_location(void) {
    const char *vertex = SEPARATE "out vec4 gl_Position; layout(location = 2) out vec2 a[2]; layout(location = 0) out float b;"
                                  "void main() { gl_Position = gl_Vertex; a[0] = vec2(0); a[1] = vec2(1, 0); b = 0.2; }";
    const char *fragment = SEPARATE "layout(location = 0) in float a; layout(location = 2) in vec2 b[2];"
                                    "void main() { gl_FragColor = vec4(b[1], a, 1); }";
    bind_stages(separable(GL_VERTEX_SHADER, vertex), separable(GL_FRAGMENT_SHADER, fragment));
    CHECK_DRAWS(255, 0, 51, 255);
    glClear(GL_COLOR_BUFFER_BIT);
    use_sources(vertex, fragment);
    CHECK_DRAWS(255, 0, 51, 255);
    CHECK(links(GL_FRAGMENT_SHADER, SEPARATE "layout(location = 0) in mat2 a; layout(location = 2) in float b; void main() {}"));
    CHECK(!links(GL_FRAGMENT_SHADER, SEPARATE "layout(location = 0) in mat2 a; layout(location = 1) in float b; void main() {}"));
    CHECK(!links(GL_FRAGMENT_SHADER, SEPARATE "layout(location = 1000) in float a; void main() {}"));
    CHECK(!links(GL_FRAGMENT_SHADER, "layout(location = 0) in float a; void main() {}"));
}

static void a_missing_stage_is_assembly_or_fixed(void) {
    glColor3f(1, 0, 0);
    GLuint pipeline = bind_stages(separable(GL_VERTEX_SHADER, two_outputs), 0);
    CHECK_DRAWS(0, 255, 255, 255);
    load_assembly(GL_FRAGMENT_PROGRAM_ARB, "!!ARBfp1.0 MOV result.color, fragment.color.yxzw; END");
    glEnable(GL_FRAGMENT_PROGRAM_ARB);
    CHECK_DRAWS(255, 0, 255, 255);
    glUseProgramStages(pipeline, GL_ALL_SHADER_BITS,
                       separable(GL_FRAGMENT_SHADER, "void main() { gl_FragColor = gl_Color.ggra; }"));
    CHECK_EQUAL(pipeline_integer(pipeline, GL_VERTEX_SHADER), 0);
    CHECK_DRAWS(0, 0, 255, 255);
}

static void a_program_in_use_comes_before_the_pipeline(void) {
    GLuint fragment = separable(GL_FRAGMENT_SHADER, tinted), pipeline = bind_stages(0, fragment);
    GLint tint = glGetUniformLocation(fragment, "tint");
    CHECK_CALL(glUniform4f(tint, 0, 1, 0, 1), GL_INVALID_OPERATION);
    glActiveShaderProgram(pipeline, fragment);
    glUniform4f(tint, 0, 1, 0, 1);
    glUniform4f(glGetUniformLocation(use_sources(NULL, tinted), "tint"), 1, 0, 0, 1);
    CHECK_DRAWS(255, 0, 0, 255);
    glUseProgram(0);
    CHECK_INTEGER(GL_CURRENT_PROGRAM, 0);
    CHECK_DRAWS(0, 255, 0, 255);
}

static void a_pipeline_follows_links_and_delays_deletion(void) {
    GLuint fragment = separable(GL_FRAGMENT_SHADER, tinted), pipeline = bind_stages(0, fragment);
    glBindProgramPipeline(0);
    glAttachShader(fragment, compile_shader(GL_FRAGMENT_SHADER, "void main() { gl_FragColor = vec4(0, 0, 1, 1); }"));
    glLinkProgram(fragment);
    glAttachShader(fragment, compile_shader(GL_FRAGMENT_SHADER, "not a shader"));
    glLinkProgram(fragment);
    glDeleteProgram(fragment);
    glBindProgramPipeline(pipeline);
    CHECK_DRAWS(0, 0, 255, 255);
    CHECK(glIsProgram(fragment));
    glDeleteProgramPipelines(1, &pipeline);
    CHECK(!glIsProgram(fragment));
}

static void check_cannot_run(GLuint pipeline) {
    glValidateProgramPipeline(pipeline);
    CHECK(!pipeline_integer(pipeline, GL_VALIDATE_STATUS) && pipeline_integer(pipeline, GL_INFO_LOG_LENGTH) > 1);
    CHECK_CALL(fill_viewport(), GL_INVALID_OPERATION);
}

static void validation_covers_both_programs(void) {
    GLuint both = attach_sources(PLAIN_VERTEX_SHADER, tinted);
    glProgramParameteri(both, GL_PROGRAM_SEPARABLE, GL_TRUE);
    glLinkProgram(both);
    check_cannot_run(bind_stages(both, 0));
    GLuint pipeline = bind_stages(both, both);
    glValidateProgramPipeline(pipeline);
    CHECK(pipeline_integer(pipeline, GL_VALIDATE_STATUS));
    glProgramParameteri(both, GL_PROGRAM_SEPARABLE, GL_FALSE);
    glLinkProgram(both);
    check_cannot_run(pipeline);
    check_cannot_run(bind_stages(
        separable(GL_VERTEX_SHADER, "uniform sampler1D s; void main() { gl_Position = texture1D(s, 0.0); }"),
        separable(GL_FRAGMENT_SHADER, "uniform sampler2D s; void main() { gl_FragColor = texture2D(s, vec2(0)); }")));
}

static void lists_record_stages_and_uniforms_but_not_binding(void) {
    GLuint fragment = separable(GL_FRAGMENT_SHADER, tinted);
    GLint tint = glGetUniformLocation(fragment, "tint");
    glNewList(1, GL_COMPILE);
    GLuint pipeline = bind_stages(0, fragment);
    glProgramUniform4fv(fragment, tint, 1, (const GLfloat[]){0, 1, 0, 1});
    glEndList();
    CHECK_INTEGER(GL_PROGRAM_PIPELINE_BINDING, pipeline);
    CHECK_EQUAL(pipeline_integer(pipeline, GL_FRAGMENT_SHADER), 0);
    glProgramUniform4f(fragment, tint, 1, 0, 0, 1);
    glCallList(1);
    CHECK_DRAWS(0, 255, 0, 255);
}

int main(void) {
    RUN(names_get_objects_when_first_used);
    RUN(a_program_from_source_has_the_compilers_log);
    RUN(varyings_meet_by_name_and_uniforms_stay_apart);
    RUN(varyings_meet_by_location);
    RUN(a_missing_stage_is_assembly_or_fixed);
    RUN(a_program_in_use_comes_before_the_pipeline);
    RUN(a_pipeline_follows_links_and_delays_deletion);
    RUN(validation_covers_both_programs);
    RUN(lists_record_stages_and_uniforms_but_not_binding);
    return test_result();
}
