/* Which formats suit which images and commands, and the limits and choices that docs/textures.md and docs/pixels.md give. */
#include "support/images.h"

#include "support/shaders.h"

static const GLubyte zeros[256];

/* 3.3 core §3.8.3 and §3.8.5. */
static void a_volume_is_stored_uncompressed_where_the_codec_has_none(void) {
    const GLenum formats[][2] = {{GL_COMPRESSED_RGB_S3TC_DXT1_EXT, GL_RGB}, {GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT, GL_SRGB_ALPHA},
                                 {GL_COMPRESSED_RG_RGTC2, GL_RG}, {GL_COMPRESSED_SIGNED_RED_RGTC1, GL_RED_SNORM}};
    for (int i = 0; i < COUNT(formats); i++) {
        CHECK_CALL(glTexImage3D(GL_TEXTURE_3D, 0, formats[i][0], 4, 4, 2, 0, GL_RGBA, UBYTE, zeros), GL_NO_ERROR);
        CHECK_EQUAL(level_parameter(GL_TEXTURE_3D, 0, GL_TEXTURE_INTERNAL_FORMAT), formats[i][1]);
        CHECK_EQUAL(level_parameter(GL_TEXTURE_3D, 0, GL_TEXTURE_COMPRESSED), GL_FALSE);
    }
    CHECK_CALL(glCompressedTexImage3D(GL_TEXTURE_3D, 0, GL_COMPRESSED_RED_RGTC1, 4, 4, 1, 0, 8, zeros), GL_INVALID_OPERATION);
    CHECK_CALL(glCompressedTexImage3D(GL_TEXTURE_3D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 4, 4, 1, 0, 8, zeros), GL_INVALID_ENUM);
}

static void other_images_cannot_be_compressed(void) {
    const GLenum dxt1 = GL_COMPRESSED_RGB_S3TC_DXT1_EXT;
    CHECK_CALL(glCopyTexImage2D(GL_TEXTURE_RECTANGLE, 0, dxt1, 0, 0, 4, 4, 0), GL_INVALID_ENUM);
    CHECK_CALL(glCopyTexImage2D(GL_TEXTURE_1D_ARRAY, 0, dxt1, 0, 0, 4, 4, 0), GL_INVALID_ENUM);
    CHECK_CALL(glCopyTexImage2D(GL_TEXTURE_2D, 0, dxt1, 0, 0, 6, 6, 1), GL_INVALID_OPERATION);
    CHECK_CALL(glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB8_ETC2, 0, 0, 4, 4, 0), GL_INVALID_OPERATION);
}

static void integers_take_no_packed_floats(void) {
    CHECK_CALL(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8UI, 1, 1, 0, GL_RGB_INTEGER, GL_UNSIGNED_INT_10F_11F_11F_REV, zeros),
               GL_INVALID_OPERATION);
    CHECK_CALL(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8UI, 1, 1, 0, GL_RGB_INTEGER, GL_UNSIGNED_INT_5_9_9_9_REV, zeros),
               GL_INVALID_OPERATION);
}

static void only_what_can_be_drawn_to_has_samples(void) {
    CHECK_CALL(glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 4, GL_COMPRESSED_RGBA, 4, 4, GL_TRUE), GL_INVALID_ENUM);
    CHECK_CALL(glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 4, 4, 4, 4, GL_TRUE), GL_INVALID_ENUM);
    CHECK_CALL(glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 1, GL_RGBA, 4, 4, GL_TRUE), GL_NO_ERROR);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_2D_MULTISAMPLE, 0, GL_TEXTURE_SAMPLES), 4);
}

/* EXT_texture_integer. */
static void fixed_function_cannot_draw_integers(void) {
    new_framebuffer(GL_RGBA8UI, 0);
    CHECK_CALL(glRectf(-1, -1, 1, 1), GL_INVALID_OPERATION);
    CHECK_CALL(glDrawPixels(1, 1, GL_RGBA, UBYTE, zeros), GL_INVALID_OPERATION);
    CHECK_CALL(glClear(GL_COLOR_BUFFER_BIT), GL_NO_ERROR);
    use_sources(NULL, "#version 130\nout uvec4 color; void main() { color = uvec4(7); }");
    CHECK_CALL(glRectf(-1, -1, 1, 1), GL_NO_ERROR);
    glUseProgram(0);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    CHECK_CALL(glRectf(-1, -1, 1, 1), GL_NO_ERROR);
}

static void clamping_belongs_to_the_enables_too(void) {
    glPushAttrib(GL_ENABLE_BIT);
    glClampColor(GL_CLAMP_VERTEX_COLOR, GL_FALSE);
    glClampColor(GL_CLAMP_FRAGMENT_COLOR, GL_FALSE);
    glClampColor(GL_CLAMP_READ_COLOR, GL_TRUE);
    glPopAttrib();
    CHECK_INTEGER(GL_CLAMP_VERTEX_COLOR, GL_TRUE);
    CHECK_INTEGER(GL_CLAMP_FRAGMENT_COLOR, GL_FIXED_ONLY);
    CHECK_INTEGER(GL_CLAMP_READ_COLOR, GL_FIXED_ONLY);
}

static void shared_exponents_cannot_be_drawn_to(void) {
    new_framebuffer(GL_RGB9_E5, 0);
    CHECK_EQUAL(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_UNSUPPORTED);
}

/* 0.5 is 188 in sRGB. */
static void drawing_converts_to_srgb_and_reading_does_not(void) {
    new_framebuffer(GL_SRGB8_ALPHA8, 0);
    glEnable(GL_FRAMEBUFFER_SRGB);
    clear_with(.5f, 0, 1);
    CHECK_PIXEL(0, 0, 188, 0, 255, 255);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, 1, 1, 0);
    CHECK_TEXEL(0, 0, 188, 0, 255, 255);
}

static void a_color_index_context_copies_only_indices(void) {
    GLubyte indices[16];
    OSMesaContext context = OSMesaCreateContext(OSMESA_COLOR_INDEX, NULL);
    REQUIRE(context && OSMesaMakeCurrent(context, indices, UBYTE, 4, 4));
    CHECK_CALL(glCopyPixels(0, 0, 1, 1, GL_COLOR), GL_NO_ERROR);
    new_framebuffer(GL_RG8, 0);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    CHECK_CALL(glCopyPixels(0, 0, 3, 1, GL_COLOR), GL_INVALID_OPERATION);
    OSMesaDestroyContext(context);
}

static void draw_from_cube(float s, float t, float r) {
    glTexCoord3f(s, t, r);
    fill_viewport();
}

/* Faces of one texel, so that an edge weighs two faces alike, and a corner has four weights for three faces. */
static void a_corner_of_a_seamless_cube_repeats_a_texel(void) {
    new_texture(GL_TEXTURE_CUBE_MAP, GL_LINEAR);
    for (int face = 0; face < 6; face++)
        solid_image(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_RGBA8, 1, 240 * (face == 0), 240 * (face == 2), 240 * (face == 4), 255);
    glEnable(GL_TEXTURE_CUBE_MAP);
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    draw_from_cube(1, 0, 1.0001f);
    CHECK_PIXEL(0, 0, 120, 0, 120, 255);
    draw_from_cube(1, 1, 1.0001f);
    CHECK_PIXEL(0, 0, 120, 60, 60, 255);
}

static void the_limit_of_size_applies_after_convolution(void) {
    static const GLubyte row[16387];
    glConvolutionFilter1D(GL_CONVOLUTION_1D, GL_LUMINANCE, 3, GL_LUMINANCE, UBYTE, zeros);
    glEnable(GL_CONVOLUTION_1D);
    CHECK_CALL(glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, 16386, 0, GL_RED, UBYTE, row), GL_NO_ERROR);
    CHECK_CALL(glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, 16387, 0, GL_RED, UBYTE, row), GL_INVALID_VALUE);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_1D, 0, GL_TEXTURE_WIDTH), 16384);
}

static void the_limits_are_those_in_the_manual(void) {
    GLint side = 0;
    CHECK_INTEGER(GL_MAX_3D_TEXTURE_SIZE, 2048);
    CHECK_INTEGER(GL_MAX_ARRAY_TEXTURE_LAYERS, 2048);
    CHECK_INTEGER(GL_MAX_COLOR_ATTACHMENTS, 8);
    CHECK_INTEGER(GL_MAX_DUAL_SOURCE_DRAW_BUFFERS, 1);
    CHECK_INTEGER(GL_MAX_PIXEL_MAP_TABLE, 65536);
    CHECK_CALL(glHistogram(GL_HISTOGRAM, 65536, GL_RGBA, GL_FALSE), GL_NO_ERROR);
    CHECK_CALL(glHistogram(GL_HISTOGRAM, 2 * 65536, GL_RGBA, GL_FALSE), GL_TABLE_TOO_LARGE);
    glGetConvolutionParameteriv(GL_CONVOLUTION_2D, GL_MAX_CONVOLUTION_WIDTH, &side);
    CHECK_EQUAL(side, 32);
    CHECK_CALL(glDrawPixels(1 << 24, 0, GL_RGBA, UBYTE, zeros), GL_NO_ERROR);
    CHECK_CALL(glDrawPixels((1 << 24) + 1, 0, GL_RGBA, UBYTE, zeros), GL_INVALID_VALUE);
}

int main(void) {
    RUN_IN_BOTH_PROFILES(a_volume_is_stored_uncompressed_where_the_codec_has_none);
    RUN(other_images_cannot_be_compressed);
    RUN_IN_BOTH_PROFILES(integers_take_no_packed_floats);
    RUN_IN_BOTH_PROFILES(only_what_can_be_drawn_to_has_samples);
    RUN(fixed_function_cannot_draw_integers);
    RUN(clamping_belongs_to_the_enables_too);
    RUN_IN_BOTH_PROFILES(shared_exponents_cannot_be_drawn_to);
    RUN_IN_BOTH_PROFILES(drawing_converts_to_srgb_and_reading_does_not);
    a_color_index_context_copies_only_indices();
    RUN(a_corner_of_a_seamless_cube_repeats_a_texel);
    RUN(the_limit_of_size_applies_after_convolution);
    RUN(the_limits_are_those_in_the_manual);
    return test_result();
}
