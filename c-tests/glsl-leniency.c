/* Shaders that other drivers accept: some always, and some under PATINA_QUIRKS=lenient-shaders. */
#include "support/shaders.h"

#include "support/process.h"

static char log_text[512];

static int compiles(const char *fragment) {
    GLuint shader = compile_shader(GL_FRAGMENT_SHADER, fragment);
    glGetShaderInfoLog(shader, sizeof log_text, NULL, log_text);
    return shader_integer(shader, GL_COMPILE_STATUS);
}

static void check_green(const char *vertex, const char *fragment) {
    clear_with(1, 0, 0);
    use_sources(vertex, fragment);
    fill_viewport();
    CHECK_PIXEL(5, 5, 0, 255, 0, 255);
}

static void what_mesa_accepts(void) {
    const char *dead_read = "varying vec4 lost; void main() { gl_FragColor = vec4(0, 1, 0, 1); if (false) gl_FragColor = lost; }";
    check_green(PLAIN_VERTEX_SHADER, dead_read);
    check_green("varying vec4 lost;" PLAIN_VERTEX_SHADER, dead_read);
    check_green(NULL, "#version 120\nuniform int k = -3; void main() { int r = clamp(abs(k), 0, 1); gl_FragColor = vec4(0, r, 0, 1); }");
    CHECK(compiles("#version 120\nfloat f = 10000000000;") && strstr(log_text, "warning"));
    check_green(NULL, "#version 100\nvoid main() { gl_FragColor = vec4(0, 1, 0, GL_ES); }");
    CHECK_CALL(load_assembly(GL_FRAGMENT_PROGRAM_ARB, "!!ARBfp1.0 OPTION ATI_draw_buffers; MOV result.color[1], 1; END"), GL_NO_ERROR);
}

static void what_nobody_accepts(void) {
    CHECK(!compiles("void f(float) {}") && strstr(log_text, "needs a name"));
    CHECK(!compiles("void main() { nothing; }") && !strstr(log_text, "lenient-shaders"));
    const char with_mark[] = "\xff\xfe" "v\0o\0i\0d\0", without[] = "v\0o\0i\0d\0";
    CHECK(!compiles(with_mark) && strstr(log_text, "UTF-16"));
    GLuint shader = glCreateShader(GL_FRAGMENT_SHADER);
    glShaderSource(shader, 1, (const char *[]){without}, (const GLint[]){8});
    glCompileShader(shader);
    glGetShaderInfoLog(shader, sizeof log_text, NULL, log_text);
    CHECK(!shader_integer(shader, GL_COMPILE_STATUS) && strstr(log_text, "UTF-16"));
}

static void an_array_is_active_up_to_its_last_used_element(void) {
    GLuint program = use_sources(NULL, "uniform vec4 colors[60]; void main() { gl_FragColor = colors[24]; }");
    GLint size = 0;
    GLenum type;
    glGetActiveUniform(program, 0, sizeof log_text, NULL, &size, &type, log_text);
    CHECK_EQUAL(size, 25);
    CHECK(glGetUniformLocation(program, "colors[24]") != -1 && glGetUniformLocation(program, "colors[25]") == -1);
    static const GLfloat all[60][4];
    CHECK_CALL(glUniform4fv(glGetUniformLocation(program, "colors"), 60, all[0]), GL_NO_ERROR);
}

/* It lies between the tangents of 1.57 and of the float nearest to that. */
static void a_tangent_is_close_near_its_pole(void) {
    check_green(NULL, "#version 120\nuniform float x = 1.57; void main() { vec2 error = abs(vec2(tan(1.57), tan(x)) - 1255.807);"
                      "gl_FragColor = vec4(0, error.x < 0.042 && error.y < 0.042, 0, 1); }");
}

/* Each draws green. */
static const char *const vendor_shaders[] = {
    "void main() { vec4 g = vec4(0, 0.5, 0, 0.5); g *= 2; gl_FragColor = g; }",
    "void main() { gl_FragColor = vec4(mat3(gl_ModelViewMatrix)[1], 1); }",
    "void main() { float a[] = float[](0, 1); gl_FragColor = vec4(0, a[1], 0, a.length()); }",
    "precision mediump float; void main() { lowp vec4 g = vec4(0, 1, 0, 1); gl_FragColor = g; }",
    "uniform sampler2D s; void main() { gl_FragColor = texture2DLod(s, vec2(0), 0.0).rarg + vec4(0, 0, 0, 1); }",
    "#define G 1\n#version 120\nvoid main() { gl_FragColor = vec4(0, G, 0, 1); }",
};

static const char two_samplers[] = "uniform sampler2D a; uniform samplerCube b;"
    "void main() { gl_FragColor = texture2D(a, vec2(0)).rara * textureCube(b, vec3(1)).aaaa; }";

static void without_the_quirk(void) {
    for (int index = 0; index < COUNT(vendor_shaders); index++)
        if (compiles(vendor_shaders[index]) || !strstr(log_text, "PATINA_QUIRKS=lenient-shaders")) FAIL("%s", vendor_shaders[index]);
    use_sources(NULL, two_samplers);
    CHECK_CALL(fill_viewport(), GL_INVALID_OPERATION);
}

static void with_the_quirk(void) {
    setenv("PATINA_QUIRKS", "lenient-shaders", 1);
    open_canvas(CANVAS_SIZE, CANVAS_SIZE);
    for (int index = 0; index < COUNT(vendor_shaders); index++) {
        CHECK(compiles(vendor_shaders[index]) && strstr(log_text, "warning"));
        check_green(NULL, vendor_shaders[index]);
    }
    /* A correct shader keeps its meaning. */
    CHECK(compiles("float centroid;") && !log_text[0]);
    check_green(NULL, "uniform vec3 zero; void main() { gl_FragColor = vec4(0, normalize(zero) == vec3(0), 0, 1); }");
    check_green(NULL, two_samplers);
    CHECK_ERROR(GL_NO_ERROR);
}

int main(void) {
    CHECK_IN_CHILD(with_the_quirk);
    RUN(what_mesa_accepts);
    RUN(what_nobody_accepts);
    RUN(an_array_is_active_up_to_its_last_used_element);
    RUN(a_tangent_is_close_near_its_pole);
    RUN(without_the_quirk);
    return test_result();
}
