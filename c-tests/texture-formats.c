/* Each format is stored at its own size, and glTexImage2D and the copies take all of them in both profiles. */
#include "support/images.h"

#include <unistd.h>

static void queries_report_what_is_stored(void) {
    const struct {
        GLenum internal;
        int red, alpha, depth;
        GLenum type;
    } formats[] = {
        {GL_R8, 8, 0, 0, GL_UNSIGNED_NORMALIZED},          {GL_RG16, 16, 0, 0, GL_UNSIGNED_NORMALIZED},
        {GL_RGBA8_SNORM, 8, 8, 0, GL_SIGNED_NORMALIZED},   {GL_RGB16_SNORM, 16, 0, 0, GL_SIGNED_NORMALIZED},
        {GL_RGBA16F, 16, 16, 0, GL_FLOAT},                 {GL_R32F, 32, 0, 0, GL_FLOAT},
        {GL_R11F_G11F_B10F, 11, 0, 0, GL_FLOAT},           {GL_RGB9_E5, 9, 0, 0, GL_FLOAT},
        {GL_RGB10_A2, 10, 2, 0, GL_UNSIGNED_NORMALIZED},   {GL_RGB10_A2UI, 10, 2, 0, GL_UNSIGNED_INT},
        {GL_RG8I, 8, 0, 0, GL_INT},                        {GL_RGBA32UI, 32, 32, 0, GL_UNSIGNED_INT},
        {GL_DEPTH_COMPONENT16, 0, 0, 16, GL_UNSIGNED_NORMALIZED}, {GL_DEPTH24_STENCIL8, 0, 0, 24, GL_UNSIGNED_NORMALIZED},
        {GL_DEPTH_COMPONENT32F, 0, 0, 32, GL_FLOAT},       {GL_DEPTH32F_STENCIL8, 0, 0, 32, GL_FLOAT},
    };
    for (int i = 0; i < COUNT(formats); i++) {
        new_texture(GL_TEXTURE_2D, GL_NEAREST);
        glTexStorage2D(GL_TEXTURE_2D, 1, formats[i].internal, 4, 4);
        CHECK_EQUAL(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_RED_SIZE), formats[i].red);
        CHECK_EQUAL(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_ALPHA_SIZE), formats[i].alpha);
        CHECK_EQUAL(level_parameter(GL_TEXTURE_2D, 0, GL_TEXTURE_DEPTH_SIZE), formats[i].depth);
        GLenum type_query = formats[i].depth ? GL_TEXTURE_DEPTH_TYPE : GL_TEXTURE_RED_TYPE;
        CHECK_EQUAL(level_parameter(GL_TEXTURE_2D, 0, type_query), formats[i].type);
    }
}

static long resident_bytes(void) {
    long pages = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    REQUIRE(file && fscanf(file, "%*d %ld", &pages) == 1);
    fclose(file);
    return pages * sysconf(_SC_PAGESIZE);
}

static void a_volume_takes_little_more_than_its_texels(void) {
    enum { SIDE = 256, TEXELS = SIDE * SIDE * SIDE };
    const struct {
        GLenum internal, format, type;
        long bytes;
    } formats[] = {{GL_R8, GL_RED, UBYTE, 1}, {GL_R16, GL_RED, GL_UNSIGNED_SHORT, 2}, {GL_R32F, GL_RED, GL_FLOAT, 4},
                   {GL_RGBA16F, GL_RGBA, GL_HALF_FLOAT, 8}};
    void *texels = memset(malloc(8L * TEXELS), 0x3b, 8L * TEXELS);
    for (int i = 0; i < COUNT(formats); i++) {
        new_texture(GL_TEXTURE_3D, GL_LINEAR);
        long before = resident_bytes();
        glTexImage3D(GL_TEXTURE_3D, 0, formats[i].internal, SIDE, SIDE, SIDE, 0, formats[i].format, formats[i].type, texels);
        double ratio = (double)(resident_bytes() - before) / (formats[i].bytes * TEXELS);
        CHECK_NEAR(ratio, 1, 0.25);
    }
    free(texels);
}

static void only_the_compatibility_profile_has_borders_and_old_formats(void) {
    GLenum error = is_core() ? GL_INVALID_VALUE : GL_NO_ERROR;
    CHECK_CALL(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 6, 6, 1, GL_RGBA, UBYTE, NULL), error);
    CHECK_CALL(glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, 6, 6, 1), error);
    CHECK_CALL(glTexImage2D(GL_TEXTURE_2D, 0, 3, 4, 4, 0, GL_RGBA, UBYTE, NULL), error);
    const GLenum old[] = {GL_ALPHA, GL_LUMINANCE8, GL_LUMINANCE_ALPHA, GL_INTENSITY16, GL_SLUMINANCE, GL_COMPRESSED_ALPHA};
    for (int i = 0; i < COUNT(old); i++) {
        CHECK_CALL(glTexImage2D(GL_TEXTURE_2D, 0, old[i], 4, 4, 0, GL_RGBA, UBYTE, NULL), error);
        CHECK_CALL(glCopyTexImage2D(GL_TEXTURE_2D, 0, old[i], 0, 0, 4, 4, 0), error);
    }
    error = is_core() ? GL_INVALID_ENUM : GL_NO_ERROR;
    CHECK_CALL(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_LUMINANCE, UBYTE, NULL), error);
    CHECK_CALL(glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP), error);
    CHECK_CALL(glBindTexture(GL_TEXTURE_2D, 77), is_core() ? GL_INVALID_OPERATION : GL_NO_ERROR);
}

static void attach_texture(GLenum point, GLuint texture) { glFramebufferTexture(GL_FRAMEBUFFER, point, texture, 0); }

static void rows_of_a_copy_become_layers(void) {
    const GLubyte rows[3][2][4] = {{{1}, {2}}, {{3}, {4}}, {{5}, {6}}};
    attach_texture(GL_COLOR_ATTACHMENT0, new_texture(GL_TEXTURE_2D, GL_NEAREST));
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 3, 0, GL_RGBA, UBYTE, rows);
    GLuint array = new_texture(GL_TEXTURE_1D_ARRAY, GL_NEAREST);
    glCopyTexImage2D(GL_TEXTURE_1D_ARRAY, 0, GL_RGBA8, 0, 0, 2, 3, 0);
    CHECK_CALL(glCopyTexSubImage1D(GL_TEXTURE_1D_ARRAY, 0, 0, 0, 0, 1), GL_INVALID_ENUM);
    for (int layer = 0; layer < 3; layer++) {
        glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, array, 0, layer);
        CHECK_PIXEL(1, 0, 2 * layer + 2, 0, 0, 0);
    }
    /* Layers do not shrink in a mipmap. */
    glGenerateMipmap(GL_TEXTURE_1D_ARRAY);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_1D_ARRAY, 1, GL_TEXTURE_WIDTH), 1);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_1D_ARRAY, 1, GL_TEXTURE_HEIGHT), 3);
}

static void integers_are_copied_exactly(void) {
    const GLint values[4] = {INT_MIN, INT_MAX, -1, (1 << 24) + 1};
    GLint found[4];
    new_framebuffer(GL_RGBA32I, 0);
    glClearBufferiv(GL_COLOR, 0, values);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32I, 3, 3, 1, 1, 0);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA_INTEGER, GL_INT, found);
    CHECK(!memcmp(found, values, sizeof found));

    /* A narrower format clamps. */
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA16I, 1, 0, GL_RGBA_INTEGER, GL_INT, NULL);
    glCopyTexSubImage1D(GL_TEXTURE_1D, 0, 0, 3, 3, 1);
    glGetTexImage(GL_TEXTURE_1D, 0, GL_RGBA_INTEGER, GL_INT, found);
    CHECK(!memcmp(found, (GLint[]){-32768, 32767, -1, 32767}, sizeof found));

    CHECK_CALL(glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, 1, 1, 0), GL_INVALID_OPERATION);
    CHECK_CALL(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8UI, 1, 1, 0, GL_RGBA, UBYTE, values), GL_INVALID_OPERATION);
    CHECK_CALL(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA_INTEGER, UBYTE, values), GL_INVALID_OPERATION);
    CHECK_CALL(glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, UBYTE, found), GL_INVALID_OPERATION);
    CHECK_CALL(glGenerateMipmap(GL_TEXTURE_2D), GL_INVALID_OPERATION);
    new_framebuffer(GL_RGBA8, 0);
    CHECK_CALL(glCopyTexSubImage1D(GL_TEXTURE_1D, 0, 0, 0, 0, 1), GL_INVALID_OPERATION);
}

static void float_depth_is_copied_exactly_to_a_cube_face(void) {
    const GLfloat depth = 0x1.23456p-30f;
    GLfloat found = 0;
    attach_renderbuffer(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F, 0, CANVAS_SIZE);
    glClearBufferfv(GL_DEPTH, 0, &depth);
    glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_DEPTH_COMPONENT24, 1, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
    glCopyTexImage2D(GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, 0, GL_DEPTH_COMPONENT32F, 5, 5, 1, 1, 0);
    glGetTexImage(GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, 0, GL_DEPTH_COMPONENT, GL_FLOAT, &found);
    CHECK(found == depth);
}

static void every_format_can_have_four_samples(void) {
    const GLenum formats[] = {GL_R8, GL_RG16_SNORM, GL_RGB10_A2, GL_R11F_G11F_B10F, GL_RGBA16F, GL_RGBA32F, GL_SRGB8_ALPHA8};
    for (int i = 0; i < COUNT(formats); i++) {
        GLuint texture;
        glCreateTextures(GL_TEXTURE_2D_MULTISAMPLE, 1, &texture);
        glTextureStorage2DMultisample(texture, 2, formats[i], 8, 8, GL_TRUE);
        GLuint samples = new_framebuffer(GL_NONE, 0);
        attach_texture(GL_COLOR_ATTACHMENT0, texture);
        CHECK_INTEGER(GL_SAMPLES, 4);
        clear_to(255, 0, 0, 255);
        GLuint resolved = new_framebuffer(formats[i], 0);
        glBlitNamedFramebuffer(samples, resolved, 0, 0, 8, 8, 0, 0, 8, 8, GL_COLOR_BUFFER_BIT, GL_NEAREST);
        CHECK_PIXEL(7, 7, 255, 0, 0, 255);
    }
    CHECK_CALL(glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 5, GL_RGBA8, 1, 1, GL_TRUE), GL_INVALID_OPERATION);
    CHECK_CALL(glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 4, GL_COMPRESSED_RED_RGTC1, 1, 1, GL_TRUE), GL_INVALID_ENUM);
    CHECK_CALL(glTexImage2D(GL_TEXTURE_2D_MULTISAMPLE, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, UBYTE, NULL), GL_INVALID_ENUM);
    CHECK_CALL(glTexParameteri(GL_TEXTURE_2D_MULTISAMPLE, GL_TEXTURE_MIN_FILTER, GL_LINEAR), GL_INVALID_ENUM);
}

static void blocks_change_before_and_after_their_first_use(void) {
    const GLubyte red[8] = {0x00, 0xf8}, green[8] = {0xe0, 0x07}, blue[8] = {0x1f, 0x00};
    GLubyte blocks[3][8];
    for (int i = 0; i < 3; i++) memcpy(blocks[i], red, 8);
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 12, 4, 0, sizeof blocks, blocks);
    memset(blocks, 0, sizeof blocks);
    glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 4, 0, 4, 4, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 8, green);
    CHECK_TEXEL(5, 1, 0, 255, 0, 255);
    glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 8, 0, 4, 4, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 8, blue);
    CHECK_TEXEL(0, 0, 255, 0, 0, 255);
    CHECK_TEXEL(11, 3, 0, 0, 255, 255);
    glGetCompressedTexImage(GL_TEXTURE_2D, 0, blocks);
    CHECK(!memcmp(blocks[0], red, 8) && !memcmp(blocks[1], green, 8) && !memcmp(blocks[2], blue, 8));
}

static void parts_are_cleared_copied_and_read(void) {
    GLuint array = new_texture(GL_TEXTURE_2D_ARRAY, GL_NEAREST), words = new_texture(GL_TEXTURE_2D, GL_NEAREST);
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 1, GL_RGBA8, 4, 4, 3);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_R32UI, 2, 1);
    glClearTexSubImage(array, 0, 1, 2, 2, 1, 1, 1, GL_RGBA, UBYTE, (GLubyte[]){1, 2, 3, 4});
    glCopyImageSubData(array, GL_TEXTURE_2D_ARRAY, 0, 0, 2, 2, words, GL_TEXTURE_2D, 0, 0, 0, 0, 2, 1, 1);
    GLuint found[2] = {9, 9};
    glGetTextureSubImage(words, 0, 1, 0, 0, 1, 1, 1, GL_RED_INTEGER, GL_UNSIGNED_INT, 4, found);
    CHECK(found[0] == 0x04030201 && found[1] == 9);
    CHECK_CALL(glGetTextureSubImage(words, 0, 0, 0, 0, 2, 1, 1, GL_RED_INTEGER, GL_UNSIGNED_INT, 4, found), GL_INVALID_OPERATION);
    CHECK_CALL(glClearTexSubImage(array, 0, 0, 0, 3, 1, 1, 1, GL_RGBA, UBYTE, NULL), GL_INVALID_OPERATION);
    CHECK_CALL(glCopyImageSubData(array, GL_TEXTURE_2D_ARRAY, 0, 0, 0, 0, words, GL_TEXTURE_2D, 0, 0, 0, 0, 3, 1, 1), GL_INVALID_VALUE);
}

static void a_sampler_object_overrides_the_texture(void) {
    GLuint sampler;
    glEnable(GL_TEXTURE_2D);
    new_texture(GL_TEXTURE_2D, GL_NEAREST);
    solid_image(GL_TEXTURE_2D, 0, GL_SRGB8_ALPHA8, 2, 188, 188, 188, 255);
    glGenSamplers(1, &sampler);
    glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glSamplerParameteri(sampler, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_BORDER);
    glSamplerParameterfv(sampler, GL_TEXTURE_BORDER_COLOR, (GLfloat[]){0, 1, 0, 1});
    glBindSampler(0, sampler);
    draw_textured(0, 0, 2, 1);
    CHECK_PIXEL(5, 5, 128, 128, 128, 255);
    CHECK_PIXEL(60, 5, 0, 255, 0, 255);
    glSamplerParameteri(sampler, GL_TEXTURE_SRGB_DECODE_EXT, GL_SKIP_DECODE_EXT);
    draw_textured(0, 0, 2, 1);
    CHECK_PIXEL(5, 5, 188, 188, 188, 255);
    glDeleteSamplers(1, &sampler);
    CHECK_INTEGER(GL_SAMPLER_BINDING, 0);
    draw_textured(0, 0, 2, 1);
    CHECK_PIXEL(60, 5, 128, 128, 128, 255);
}

static void each_buffer_has_its_own_blending_and_mask(void) {
    new_framebuffer(GL_RGBA16F, 0);
    attach_renderbuffer(GL_COLOR_ATTACHMENT1, GL_RGB10_A2, 0, CANVAS_SIZE);
    glDrawBuffers(2, (GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1});
    clear_to(51, 51, 51, 255);
    glEnablei(GL_BLEND, 0);
    glBlendFunciARB(0, GL_ONE, GL_ONE);
    glColorMaski(1, GL_TRUE, GL_FALSE, GL_TRUE, GL_TRUE);
    glColor4f(.4f, .4f, .4f, 0);
    glRectf(-1, -1, 1, 1);
    CHECK_PIXEL(9, 9, 153, 153, 153, 255);
    glReadBuffer(GL_COLOR_ATTACHMENT1);
    CHECK_PIXEL(9, 9, 102, 51, 102, 0);
}

int main(void) {
    RUN(a_volume_takes_little_more_than_its_texels);
    RUN_IN_BOTH_PROFILES(queries_report_what_is_stored);
    RUN_IN_BOTH_PROFILES(only_the_compatibility_profile_has_borders_and_old_formats);
    RUN_IN_BOTH_PROFILES(rows_of_a_copy_become_layers);
    RUN_IN_BOTH_PROFILES(integers_are_copied_exactly);
    RUN_IN_BOTH_PROFILES(float_depth_is_copied_exactly_to_a_cube_face);
    RUN_IN_BOTH_PROFILES(every_format_can_have_four_samples);
    RUN_IN_BOTH_PROFILES(blocks_change_before_and_after_their_first_use);
    RUN_IN_BOTH_PROFILES(parts_are_cleared_copied_and_read);
    RUN(a_sampler_object_overrides_the_texture);
    RUN(each_buffer_has_its_own_blending_and_mask);
    return test_result();
}
