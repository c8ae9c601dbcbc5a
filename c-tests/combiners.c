/* GL_ATI_texture_env_combine3 and GL_NV_texture_env_combine4. */
#include "support/images.h"

/* The texel, the primary colour and the constant, in 255ths. */
static const int texel[4] = {51, 102, 204, 153}, primary[4] = {204, 51, 102, 102}, constant[4] = {102, 204, 153, 51};

static void set_up(GLenum mode) {
    new_texture(GL_TEXTURE_2D, GL_NEAREST);
    solid_image(GL_TEXTURE_2D, 0, GL_RGBA8, 1, texel[0], texel[1], texel[2], texel[3]);
    glEnable(GL_TEXTURE_2D);
    glColor4ub(primary[0], primary[1], primary[2], primary[3]);
    GLfloat color[4];
    for (int i = 0; i < 4; i++) color[i] = constant[i] / 255.f;
    glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, color);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, mode);
}

/* Sets one argument of both combiners. */
static void set_argument(int index, GLenum source, int is_complemented) {
    glTexEnvi(GL_TEXTURE_ENV, GL_SRC0_RGB + index, source);
    glTexEnvi(GL_TEXTURE_ENV, GL_SRC0_ALPHA + index, source);
    glTexEnvi(GL_TEXTURE_ENV, GL_OPERAND0_RGB + index, GL_SRC_COLOR + is_complemented);
    glTexEnvi(GL_TEXTURE_ENV, GL_OPERAND0_ALPHA + index, GL_SRC_ALPHA + is_complemented);
}

static void draw_with(GLenum function) {
    glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB, function);
    glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_ALPHA, function);
    glRectf(-1, -1, 1, 1);
}

/* Checks each channel against a formula of t, p and c: the texel, the primary colour and the constant. */
#define CHECK_RESULT(function, formula) \
    do { \
        int want[4]; \
        for (int i = 0; i < 4; i++) { \
            __attribute__((unused)) double t = texel[i] / 255., p = primary[i] / 255., c = constant[i] / 255.; \
            want[i] = (int)lround(255 * fmin(1, fmax(0, formula))); \
        } \
        draw_with(function); \
        check_pixel(__FILE__, __LINE__, 5, 5, want, 1); \
    } while (0)

static GLint environment_value(GLenum name) {
    GLint value = -1;
    glGetTexEnviv(GL_TEXTURE_ENV, name, &value);
    return value;
}

static void three_terms(void) {
    set_up(GL_COMBINE);
    set_argument(0, GL_TEXTURE, 0);
    set_argument(1, GL_PRIMARY_COLOR, 0);
    set_argument(2, GL_CONSTANT, 0);
    CHECK_RESULT(GL_MODULATE_ADD_ATI, t * c + p);
    CHECK_RESULT(GL_MODULATE_SIGNED_ADD_ATI, t * c + p - 0.5);
    CHECK_RESULT(GL_MODULATE_SUBTRACT_ATI, t * c - p);
    CHECK_EQUAL(environment_value(GL_COMBINE_ALPHA), GL_MODULATE_SUBTRACT_ATI);
    set_argument(1, GL_ZERO, 0);
    CHECK_RESULT(GL_MODULATE_ADD_ATI, t * c);
    set_argument(1, GL_ONE, 0);
    glTexEnvf(GL_TEXTURE_ENV, GL_RGB_SCALE, 2);
    glTexEnvf(GL_TEXTURE_ENV, GL_ALPHA_SCALE, 2);
    set_argument(2, GL_ZERO, 1);
    set_argument(1, GL_ONE, 1);
    CHECK_RESULT(GL_MODULATE_SIGNED_ADD_ATI, 2 * (t - 0.5));
}

static void four_terms(void) {
    CHECK_EQUAL(environment_value(GL_SOURCE3_RGB_NV), GL_ZERO);
    CHECK_EQUAL(environment_value(GL_SOURCE3_ALPHA_NV), GL_ZERO);
    CHECK_EQUAL(environment_value(GL_OPERAND3_RGB_NV), GL_ONE_MINUS_SRC_COLOR);
    CHECK_EQUAL(environment_value(GL_OPERAND3_ALPHA_NV), GL_ONE_MINUS_SRC_ALPHA);
    set_up(GL_COMBINE4_NV);
    set_argument(0, GL_TEXTURE, 0);
    set_argument(1, GL_PREVIOUS, 0);
    set_argument(2, GL_CONSTANT, 0);
    CHECK_RESULT(GL_ADD, t * p + c);
    set_argument(3, GL_TEXTURE0, 1);
    CHECK_RESULT(GL_ADD, t * p + c * (1 - t));
    CHECK_RESULT(GL_ADD_SIGNED, t * p + c * (1 - t) - 0.5);
    CHECK_CALL(glTexEnvi(GL_TEXTURE_ENV, GL_OPERAND3_ALPHA_NV, GL_SRC_COLOR), GL_INVALID_ENUM);

    /* A unit that is disabled gives ones. */
    glPushAttrib(GL_TEXTURE_BIT);
    set_argument(1, GL_TEXTURE3, 0);
    set_argument(3, GL_ZERO, 0);
    CHECK_RESULT(GL_ADD, t);
    glPopAttrib();
    CHECK_EQUAL(environment_value(GL_SOURCE3_RGB_NV), GL_TEXTURE0);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_COMBINE);
    CHECK_RESULT(GL_ADD, t + p);
}

static void colour_and_alpha_may_differ(void) {
    set_up(GL_COMBINE4_NV);
    for (int index = 0; index < 4; index++) set_argument(index, GL_CONSTANT, 1);
    glTexEnvi(GL_TEXTURE_ENV, GL_SRC0_ALPHA, GL_ZERO);
    glTexEnvi(GL_TEXTURE_ENV, GL_OPERAND0_ALPHA, GL_SRC_ALPHA);
    CHECK_RESULT(GL_ADD, (i < 3 ? 2 : 1) * (1 - c) * (1 - c));
}

int main(void) {
    RUN(three_terms);
    RUN(four_terms);
    RUN(colour_and_alpha_may_differ);
    return test_result();
}
