/* Shaders that multiply a texel by a colour take a short cut. It must give what the shader says. */
#include "support/shaders.h"

enum { SIDE = 16 };
typedef GLubyte Picture[SIDE * SIDE * 4];
static Picture texels;

static void make_texture(void) {
    for (int i = 0; i < COUNT(texels); i++) texels[i] = (GLubyte)(i * 37 + i / 7);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIDE, SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glViewport(0, 0, SIDE, SIDE);
}

/* The texture coordinates put a texel on each pixel when `stretch` is 1. */
static void draw(float stretch, Picture picture) {
    glBegin(GL_QUADS);
    for (int corner = 0; corner < 4; corner++) {
        float x = corner == 1 || corner == 2, y = corner >= 2;
        glTexCoord2f(x * stretch, y * stretch);
        glVertex2f(2 * x - 1, 2 * y - 1);
    }
    glEnd();
    glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, picture);
}

/* `t` is the texel, `u` a uniform colour and `v` the same as a varying. */
static void use_expression(const char *expression, const float color[4]) {
    char source[512];
    snprintf(source, sizeof source,
             "uniform sampler2D map; uniform vec4 u;"
             "void main() { vec4 t = texture2D(map, gl_TexCoord[0].st), v = gl_TexCoord[1]; gl_FragColor = %s; }",
             expression);
    glUniform4fv(glGetUniformLocation(use_sources(NULL, source), "u"), 1, color);
    glMultiTexCoord4fv(GL_TEXTURE1, color);
}

static void products_are_those_of_the_expression(void) {
    const float colors[][4] = {{.9f, .5f, .25f, .75f}, {2, -1, 1.5f, .5f}};
    /* For each channel: `*` is the texel times the colour, `t` the texel, `c` the colour, and `r` the red texel. */
    const struct { const char *expression, *channels; } cases[] = {
        {"t * u", "****"}, {"v * t", "****"}, {"t", "tttt"}, {"vec4(t.rgb * u.rgb, u.a)", "***c"},
        {"vec4(v.rgb, t.a * v.a)", "ccc*"}, {"t.rrra", "rrrt"},
    };
    make_texture();
    for (int n = 0; n < 2 * COUNT(cases); n++) {
        Picture picture;
        use_expression(cases[n / 2].expression, colors[n % 2]);
        draw(1, picture);
        for (int i = 0; i < COUNT(picture); i++) {
            char kind = cases[n / 2].channels[i % 4];
            float texel = kind == 'c' ? 255 : texels[kind == 'r' ? i / 4 * 4 : i];
            float expected = fminf(fmaxf(texel * (kind == '*' || kind == 'c' ? colors[n % 2][i % 4] : 1), 0), 255);
            if (fabsf(picture[i] - expected) <= .6f) continue;
            FAIL("byte %d of %s with colour %d is %d, not %g", i, cases[n / 2].expression, n % 2, picture[i], expected);
            break;
        }
    }
}

static void a_uniform_colour_gives_the_bits_of_fixed_function(void) {
    const float color[4] = {.9f, .5f, .25f, .75f};
    Picture fixed, shaded;
    make_texture();
    glEnable(GL_TEXTURE_2D);
    glColor4fv(color);
    draw(.75f, fixed);
    use_expression("t * u", color);
    draw(.75f, shaded);
    CHECK(!memcmp(fixed, shaded, sizeof fixed));
}

int main(void) {
    RUN(products_are_those_of_the_expression);
    RUN(a_uniform_colour_gives_the_bits_of_fixed_function);
    return test_result();
}
