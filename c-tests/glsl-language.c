/* What GLSL 1.30 to 3.30 compute, and what they refuse. */
#include "support/core.h"

/* The statements must leave `ok` true. `one` and `half_` are not known to the compiler, and `x` is the pixel's column. */
static void check_statements(const char *statements) {
    char source[2048];
    snprintf(source, sizeof source,
             "#version 330\n#extension GL_ARB_shading_language_420pack : require\n"
             "#extension GL_ARB_shading_language_packing : require\n"
             "uniform int one = 1; uniform float half_ = 0.5; out vec4 color;\n"
             "bool near(float a, float b) { return abs(a - b) < 1e-5; }\n"
             "void main() { int x = int(gl_FragCoord.x); bool ok; %s; color = vec4(!ok, ok, 0, 1); }",
             statements);
    use_sources(COVER_VERTEX_SHADER, source);
    draw_cover();
    GLubyte row[16][4];
    glReadPixels(0, 0, 16, 1, GL_RGBA, GL_UNSIGNED_BYTE, row);
    for (int x = 0; x < 16; x++)
        if (row[x][1] != 255) return FAIL("at column %d: %s", x, statements);
}

static void results(void) {
    const char *cases[] = {
        "ok = uint(-one) / 2u == 0x7fffffffu && uint(-one) > 1u && float(uint(-one)) == 4294967296.0",
        "ok = (-8 * one) >> 1 == -4 && uint(-8 * one) >> 29 == 7u && one << 31u == -2147483648",
        "ok = (x * 7 + 3) % 7 == 3 && ((x ^ 5) & ~x | 0) == (5 & ~x) && ivec2(6, 7) % (one + 3) == ivec2(2, 3)",
        "float whole; ok = modf(-5.0 * half_, whole) == -0.5 && whole == -2.0",
        "ok = roundEven(5.0 * half_) == 2.0 && roundEven(7.0 * half_) == 4.0 && trunc(-3.0 * half_) == -1.0",
        "ok = near(sinh(half_), 0.5210953) && near(cosh(half_), 1.127626) && near(tanh(half_), 0.4621172) && tanh(400.0 * half_) == 1.0",
        "ok = near(asinh(-half_), -0.4812118) && near(acosh(4.0 * half_), 1.3169579) && near(atanh(half_), 0.5493061)",
        "ok = isinf(1.0 / (half_ - 0.5)) && isnan(uintBitsToFloat(0x7fc00000u * uint(one))) && floatBitsToInt(half_) == 0x3f000000",
        "mat3 m = mat3(half_, 0, 0, 1, 2, 0, 3, 4, 4); ok = determinant(m) == 4.0 && inverse(m) * m == mat3(1)",
        "ok = mix(vec2(1, 2), vec2(3, 4), bvec2(one, 0)) == vec2(3, 2) && clamp(uint(x), 20u, 30u) == 20u",
        "ok = packUnorm2x16(vec2(2.0 * half_, 0)) == 0xffffu && packSnorm4x8(vec4(-2.0 * half_, 0, 1, 9)) == 0x7f7f0081u",
        "ok = unpackSnorm2x16(0x7fff8000u * uint(one)) == vec2(-1, 1) && unpackHalf2x16(packHalf2x16(vec2(half_, -2))) == vec2(0.5, -2)",
        "struct S { vec2 v; int k[2]; } s = {{1, half_}, {3, x}}; ok = s.v.y == 0.5 && s.k[1] == x && s.v.length() == 2 && half_.xx == vec2(0.5)",
        /* Falling through, a default in the middle, and a variable that outlives its arm. */
        "int r = 0; switch (x) { case 0: r += 1; case 1: int t = 10; r += t; break; default: r += 100; case 5: t = 1000; r += t; }"
        "ok = r == (x == 0 ? 11 : x == 1 ? 10 : x == 5 ? 1000 : 1100)",
        /* In a loop, `break` leaves the switch and `continue` the iteration. */
        "int r = 0; for (int i = 0; i < x; i++) { switch (i & 3) { case 0: continue; case 1: if (i > 4) break; r += 100;"
        "default: for (;;) break; r += 10; } r++; } int want = 0;"
        "for (int i = 0; i < x; i++) want += i % 4 == 0 ? 0 : i % 4 != 1 ? 11 : i > 4 ? 1 : 111; ok = r == want",
    };
    for (int index = 0; index < COUNT(cases); index++) check_statements(cases[index]);
}

static void fragment_coordinate_conventions(void) {
    use_sources(COVER_VERTEX_SHADER, "#version 150\nlayout(origin_upper_left, pixel_center_integer) in vec4 gl_FragCoord;"
                                     "out vec4 color; void main() { color = vec4(gl_FragCoord.xy / 255.0, 0, 1); }");
    draw_cover();
    CHECK_PIXEL(3, 0, 3, CANVAS_SIZE - 1, 0, 255);
    /* The origin follows the framebuffer's height. */
    GLuint framebuffer, renderbuffer;
    glGenFramebuffers(1, &framebuffer), glGenRenderbuffers(1, &renderbuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer), glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 8, 20);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    draw_cover();
    CHECK_PIXEL(3, 0, 3, 19, 0, 255);
}

static void samplers_follow_a_loop_counter(void) {
    GLuint textures[3];
    glGenTextures(3, textures);
    for (int index = 0; index < 3; index++) {
        glActiveTexture(GL_TEXTURE0 + 40 + index);
        glBindTexture(GL_TEXTURE_2D, textures[index]);
        const GLubyte texel[4] = {index == 0 ? 10 : 0, index == 1 ? 20 : 0, index == 2 ? 30 : 0, 85};
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, texel);
    }
    use_sources(COVER_VERTEX_SHADER,
                "#version 330\n#extension GL_ARB_shading_language_420pack : require\n"
                "layout(binding = 40) uniform sampler2D maps[3]; uniform int count = 3; out vec4 color;"
                "void main() { color = vec4(0); for (int i = 0; i < count; i++) color += texture(maps[i], vec2(0.5)); }");
    draw_cover();
    CHECK_PIXEL(5, 5, 10, 20, 30, 255);
}

static void blocks_and_structs_pass_between_stages(void) {
    use_sources("#version 330\nstruct S { vec2 v; float w[2]; }; out S s; out Block { float a; vec2 b; } blocks[2];"
                "void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1);"
                "s = S(vec2(0, 0.2), float[](0, 0.4)); blocks[1].b = vec2(0, 0.6); blocks[0].a = 0.8; }",
                "#version 330\nstruct S { vec2 v; float w[2]; }; in S s; in Block { float a; vec2 b; } others[2];"
                "uniform int one = 1; out vec4 color; void main() { color = vec4(s.v.y, s.w[one], others[one].b.y, others[0].a); }");
    draw_cover();
    CHECK_PIXEL(5, 5, 51, 102, 153, 204);
}

static void check_refused(GLenum type, const char *source, const char *reason) {
    char log[512] = "";
    GLuint shader = compile_shader(type, source);
    glGetShaderInfoLog(shader, sizeof log, NULL, log);
    if (shader_integer(shader, GL_COMPILE_STATUS) || !strstr(log, reason)) FAIL("%s gives: %s", source, log);
}

static void refusals(void) {
    check_refused(GL_FRAGMENT_SHADER, "#version 130\nin int k;", "must be `flat`");
    check_refused(GL_FRAGMENT_SHADER, "#version 130\nuint k = 1;", "expected uint but found int");
    check_refused(GL_FRAGMENT_SHADER, "#version 130\nvoid main() { switch (1) { case 1: case 1: break; } }", "twice");
    check_refused(GL_FRAGMENT_SHADER, "#version 130\nuniform sampler2D s; uniform ivec2 o; vec4 c = textureOffset(s, vec2(0), o);", "constant");
    check_refused(GL_FRAGMENT_SHADER, "#version 130\nuniform sampler2D s[2]; uniform int i; vec4 c = texture(s[i], vec2(0));", "loop's counter");
    check_refused(GL_VERTEX_SHADER, "#version 150\nlayout(location = 0) in vec4 v;", "location");
    check_refused(GL_VERTEX_SHADER, "#version 150\nout gl_PerVertex { vec4 gl_Position; }; void main() { gl_PointSize = 1.0; }", "not declared");
    check_refused(GL_GEOMETRY_SHADER, "#version 150\nlayout(lines) in; in vec4 v[3];", "number of input vertices");
    check_refused(GL_FRAGMENT_SHADER, "#version 100\nfloat x;", "no default precision");
    check_refused(GL_VERTEX_SHADER, "#version 300 es\nfloat x = 1;", "expected float but found int");
    check_refused(GL_VERTEX_SHADER, "#version 300 es\n#if UNKNOWN\n#endif", "not a macro");
    check_refused(GL_VERTEX_SHADER, "#version 330\n#line 40\nnothing", "0:40(1)");
}

int main(void) {
    RUN_CORE(results);
    RUN_CORE(fragment_coordinate_conventions);
    RUN_CORE(samplers_follow_a_loop_counter);
    RUN_CORE(blocks_and_structs_pass_between_stages);
    RUN_CORE(refusals);
    return test_result();
}
