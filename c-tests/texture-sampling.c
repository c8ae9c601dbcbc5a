/* Texture objects as drawing sees them: binding, completeness, borders, palettes, detail and environments. */
#include "support/images.h"

#define T2D GL_TEXTURE_2D

static void use_texture(GLenum filter) {
    new_texture(T2D, filter);
    glEnable(T2D);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE);
}

#define CHECK_SAMPLE(s, t, r, g, b, a) (draw_textured(s, t, s, t), CHECK_PIXEL_NEAR(9, 9, r, g, b, a, 1))

static void binding_an_unused_name_creates_it(void) {
    const GLuint name = 0xfffffff0;
    GLboolean resident = 7;
    CHECK(!glIsTexture(name));
    glBindTexture(T2D, name);
    CHECK(glIsTexture(name));
    CHECK_CALL(glBindTexture(GL_TEXTURE_1D, name), GL_INVALID_OPERATION);
    CHECK_CALL(glBindTexture(GL_DETAIL_TEXTURE_2D_SGIS, name), GL_INVALID_VALUE);
    CHECK(glAreTexturesResident(1, &name, &resident) && resident == 7);
    GLfloat priority = -3;
    glPrioritizeTextures(1, &name, &priority);
    glGetTexParameterfv(T2D, GL_TEXTURE_PRIORITY, &priority);
    CHECK_NEAR(priority, 0, 0);
    glDeleteTextures(1, &name);
    CHECK_INTEGER(GL_TEXTURE_BINDING_2D, 0);
    CHECK_CALL(glAreTexturesResident(1, &name, &resident), GL_INVALID_VALUE);
}

static char last_message[512];

static void APIENTRY keep_message(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar *text, const void *data) {
    (void)source, (void)type, (void)id, (void)severity, (void)length, (void)data;
    snprintf(last_message, sizeof last_message, "%s", text);
}

static void an_incomplete_texture_is_off_and_explained(void) {
    glDebugMessageCallback(keep_message, NULL), glEnable(GL_DEBUG_OUTPUT);
    use_texture(GL_NEAREST);
    glTexParameteri(T2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST);
    solid_image(T2D, 0, GL_RGBA8, 2, 255, 0, 0, 255);
    CHECK_SAMPLE(0, 0, 255, 255, 255, 255);
    CHECK(strstr(last_message, "level 1 has no image"));
    solid_image(T2D, 1, GL_RGB8, 1, 0, 255, 0, 255);
    CHECK_SAMPLE(0, 0, 255, 255, 255, 255);
    CHECK(strstr(last_message, "GL_RGB8"));
    glTexParameteri(T2D, GL_TEXTURE_MAX_LEVEL, 0);
    CHECK_SAMPLE(0, 0, 255, 0, 0, 255);
    glTexParameteri(T2D, GL_TEXTURE_BASE_LEVEL, 1), glTexParameteri(T2D, GL_TEXTURE_MAX_LEVEL, INT_MAX);
    CHECK_SAMPLE(0, 0, 0, 255, 0, 255);
    glTexParameteri(T2D, GL_TEXTURE_BASE_LEVEL, INT_MAX);
    CHECK_SAMPLE(0, 0, 255, 255, 255, 255);
}

static void the_border_is_filtered_under_clamp(void) {
    use_texture(GL_LINEAR);
    glTexImage2D(T2D, 0, GL_RGBA8, 4, 4, 1, GL_RGBA, UBYTE, NULL);
    glTexSubImage2D(T2D, 0, -1, 0, 1, 2, GL_RGBA, UBYTE, (GLubyte[]){200, 0, 0, 0, 200, 0, 0, 0});
    glTexParameterfv(T2D, GL_TEXTURE_BORDER_COLOR, (GLfloat[]){0, 1, 0, 0});
    glTexParameteri(T2D, GL_TEXTURE_WRAP_S, GL_CLAMP);
    CHECK_SAMPLE(-3, 0.5f, 100, 0, 0, 0);
    glTexParameteri(T2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_BORDER);
    CHECK_SAMPLE(-3, 0.5f, 200, 0, 0, 0);
    glTexParameteri(T2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    CHECK_SAMPLE(-3, 0.5f, 0, 0, 0, 0);
    glTexParameteri(T2D, GL_TEXTURE_WRAP_S, GL_CLAMP);
    glTexImage2D(T2D, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, UBYTE, NULL);
    CHECK_SAMPLE(-3, 0.5f, 0, 128, 0, 0);
}

/* No read comes between the draws, so each is still queued when its texture changes. */
static void queued_drawing_keeps_the_texels_that_it_was_given(void) {
    use_texture(GL_NEAREST);
    for (int x = 0; x < 64; x++) {
        glViewport(x, 0, 1, 64);
        if (x % 8 == 0) solid_image(T2D, 0, GL_RGBA8, x < 32 ? 128 : 1024, x, 0, 0, 255);
        else glTexSubImage2D(T2D, 0, 0, 0, 1, 1, GL_RGBA, UBYTE, (GLubyte[]){x, 1, 0, 255});
        draw_textured(0, 0, 0, 0.5f);
        draw_textured(0, 0, 0, 0);
    }
    CHECK_TEXEL(5, 5, 56, 0, 0, 255);
    glDeleteTextures(1, (GLuint[]){get_integer(GL_TEXTURE_BINDING_2D)});
    for (int x = 0; x < 64; x++) CHECK_PIXEL(x, 9, x, x % 8 != 0, 0, 255);
}

static void palettes_color_the_indices(void) {
    const GLubyte palette[4][3] = {{10, 0, 0}, {0, 20, 0}, {0, 0, 30}, {40, 40, 40}};
    GLubyte indices[4];
    use_texture(GL_NEAREST);
    glTexImage2D(T2D, 0, GL_COLOR_INDEX4_EXT, 2, 1, 0, GL_COLOR_INDEX, UBYTE, (GLubyte[]){1, 0x36});
    CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_INDEX_SIZE_EXT), 4);
    glGetTexImage(T2D, 0, GL_COLOR_INDEX, UBYTE, indices);
    CHECK(indices[0] == 1 && indices[1] == 6);
    glColorTableEXT(T2D, GL_RGB, 4, GL_RGB, UBYTE, palette);
    CHECK_SAMPLE(0.25f, 0, 0, 20, 0, 255);
    CHECK_SAMPLE(0.75f, 0, 0, 0, 30, 255);
    glColorSubTableEXT(T2D, 2, 1, GL_RGB, UBYTE, palette[3]);
    CHECK_SAMPLE(0.75f, 0, 40, 40, 40, 255);
    glTexSubImage2D(T2D, 0, 1, 0, 1, 1, GL_COLOR_INDEX, UBYTE, (GLubyte[]){0});
    CHECK_SAMPLE(0.75f, 0, 10, 0, 0, 255);
    glColorTableEXT(GL_SHARED_TEXTURE_PALETTE_EXT, GL_RGBA, 1, GL_RGBA, UBYTE, (GLubyte[]){1, 2, 3, 4});
    glEnable(GL_SHARED_TEXTURE_PALETTE_EXT);
    CHECK_SAMPLE(0.75f, 0, 1, 2, 3, 4);
    CHECK_TEXEL(0, 0, 1, 2, 3, 4);
    glDisable(GL_SHARED_TEXTURE_PALETTE_EXT);
    CHECK_TEXEL(0, 0, 0, 20, 0, 255);
    CHECK_CALL(glColorTableEXT(T2D, GL_RGB, 3, GL_RGB, UBYTE, palette), GL_INVALID_VALUE);
}

/* 4 texels over 64 pixels is a level of detail of -4, where the initial function has the weight 1. */
static void detail_is_added_under_magnification(void) {
    use_texture(GL_LINEAR);
    solid_image(T2D, 0, GL_RGBA8, 4, 100, 100, 100, 100);
    solid_image(GL_DETAIL_TEXTURE_2D_SGIS, 0, GL_RGBA8, 2, 153, 102, 255, 153);
    const struct { GLenum filter, mode; int r, g, b, a; } cases[] = {
        {GL_LINEAR_DETAIL_SGIS, GL_ADD, 151, 49, 255, 151},
        {GL_LINEAR_DETAIL_COLOR_SGIS, GL_MODULATE, 120, 80, 200, 100},
        {GL_LINEAR_DETAIL_ALPHA_SGIS, GL_ADD, 100, 100, 100, 151},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        glTexParameteri(T2D, GL_TEXTURE_MAG_FILTER, cases[i].filter);
        glTexParameteri(T2D, GL_DETAIL_TEXTURE_MODE_SGIS, cases[i].mode);
        draw_textured(0, 0, 1, 1);
        CHECK_PIXEL_NEAR(9, 9, cases[i].r, cases[i].g, cases[i].b, cases[i].a, 2);
    }
    glDetailTexFuncSGIS(T2D, 2, (GLfloat[]){0, 0, -8, 1});
    draw_textured(0, 0, 1, 1);
    CHECK_PIXEL_NEAR(9, 9, 100, 100, 100, 125, 2);
    solid_image(GL_DETAIL_TEXTURE_2D_SGIS, 0, GL_RGBA16, 2, 0, 0, 0, 0);
    draw_textured(0, 0, 1, 1);
    CHECK_PIXEL(9, 9, 100, 100, 100, 100);
    CHECK_CALL(glTexParameteri(T2D, GL_DETAIL_TEXTURE_LEVEL_SGIS, 1), GL_INVALID_VALUE);
    CHECK_CALL(glTexParameteri(T2D, GL_DETAIL_TEXTURE_MODE_SGIS, GL_BLEND), GL_INVALID_VALUE);
    CHECK_CALL(glDetailTexFuncSGIS(GL_TEXTURE_1D, 0, NULL), GL_INVALID_ENUM);
}

static void combiners_take_their_arguments(void) {
    use_texture(GL_NEAREST);
    solid_image(T2D, 0, GL_RGBA8, 1, 100, 110, 120, 55);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_COMBINE);
    glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB, GL_SUBTRACT), glTexEnvi(GL_TEXTURE_ENV, GL_RGB_SCALE, 2);
    glTexEnvi(GL_TEXTURE_ENV, GL_SRC1_RGB, GL_CONSTANT), glTexEnvi(GL_TEXTURE_ENV, GL_OPERAND1_RGB, GL_SRC_ALPHA);
    glTexEnvi(GL_TEXTURE_ENV, GL_OPERAND0_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, (GLfloat[]){1, 1, 1, 0.2f});
    CHECK_SAMPLE(0, 0, 98, 118, 138, 200);
    CHECK_CALL(glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_ALPHA, GL_DOT3_RGB), GL_INVALID_ENUM);
    CHECK_CALL(glTexEnvi(GL_TEXTURE_ENV, GL_OPERAND2_ALPHA, GL_SRC_COLOR), GL_INVALID_ENUM);
    CHECK_CALL(glTexEnvi(GL_TEXTURE_ENV, GL_ALPHA_SCALE, 3), GL_INVALID_VALUE);
}

static void only_the_results_of_float_texels_are_clamped(void) {
    use_texture(GL_NEAREST);
    glTexImage2D(T2D, 0, GL_RGB32F, 1, 1, 0, GL_RGB, GL_FLOAT, (GLfloat[]){2, -1, 0.2f});
    glEnable(GL_BLEND), glBlendFunc(GL_SRC_ALPHA, GL_ZERO), glColor4f(0.2f, 1, 1, 0.5f);
    CHECK_SAMPLE(0, 0, 128, 0, 26, 64);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_MODULATE);
    CHECK_SAMPLE(0, 0, 51, 0, 26, 64);
}

static void the_attribute_stack_restores_bindings_and_parameters(void) {
    glActiveTexture(GL_TEXTURE3);
    GLuint kept = new_texture(T2D, GL_NEAREST), deleted = new_texture(GL_TEXTURE_1D, GL_NEAREST);
    glEnable(T2D);
    glPushAttrib(GL_TEXTURE_BIT);
    glTexParameteri(T2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR), glDisable(T2D);
    glBindTexture(T2D, 0), glDeleteTextures(1, &deleted), glActiveTexture(GL_TEXTURE0);
    glPopAttrib();
    CHECK_INTEGER(GL_ACTIVE_TEXTURE, GL_TEXTURE3);
    CHECK_INTEGER(GL_TEXTURE_BINDING_2D, kept);
    CHECK_INTEGER(GL_TEXTURE_BINDING_1D, 0);
    CHECK_EQUAL(texture_parameter(T2D, GL_TEXTURE_MAG_FILTER), GL_NEAREST);
    CHECK(glIsEnabled(T2D));
}

static void only_integer_queries_return_an_unclamped_border_color(void) {
    GLuint name = new_texture(T2D, GL_NEAREST);
    GLint integers[4];
    GLfloat floats[4];
    glTextureParameterIiv(name, GL_TEXTURE_BORDER_COLOR, (GLint[]){256, -75, 0, 1});
    glGetTextureParameterIiv(name, GL_TEXTURE_BORDER_COLOR, integers);
    glGetTexParameterfv(T2D, GL_TEXTURE_BORDER_COLOR, floats);
    CHECK(integers[0] == 256 && integers[1] == -75 && floats[0] == 1 && floats[1] == 0);
}

static void bad_parameters_are_refused(void) {
    CHECK_LISTED(glTexParameteri(T2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR_MIPMAP_LINEAR), GL_INVALID_ENUM);
    CHECK_LISTED(glTexParameteri(T2D, GL_TEXTURE_BORDER_COLOR, 0), GL_INVALID_ENUM);
    CHECK_LISTED(glTexParameteri(T2D, GL_TEXTURE_MAX_LEVEL, -1), GL_INVALID_VALUE);
    CHECK_LISTED(glTexParameterf(T2D, GL_TEXTURE_MAX_ANISOTROPY_EXT, NAN), GL_INVALID_VALUE);
    CHECK_LISTED(glTexParameteri(GL_TEXTURE_RECTANGLE, GL_TEXTURE_WRAP_S, GL_REPEAT), GL_INVALID_ENUM);
    CHECK_LISTED(glTexParameteri(GL_TEXTURE_CUBE_MAP_POSITIVE_X, GL_TEXTURE_WRAP_S, GL_REPEAT), GL_INVALID_ENUM);
    CHECK_EQUAL(texture_parameter(GL_TEXTURE_RECTANGLE, GL_TEXTURE_WRAP_S), GL_CLAMP_TO_EDGE);
}

int main(void) {
    RUN(binding_an_unused_name_creates_it);
    RUN(an_incomplete_texture_is_off_and_explained);
    RUN(the_border_is_filtered_under_clamp);
    RUN(queued_drawing_keeps_the_texels_that_it_was_given);
    RUN(palettes_color_the_indices);
    RUN(detail_is_added_under_magnification);
    RUN(combiners_take_their_arguments);
    RUN(only_the_results_of_float_texels_are_clamped);
    RUN(the_attribute_stack_restores_bindings_and_parameters);
    RUN(only_integer_queries_return_an_unclamped_border_color);
    RUN(bad_parameters_are_refused);
    return test_result();
}
