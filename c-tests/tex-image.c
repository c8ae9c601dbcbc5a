/* glTexImage2D and its relatives: targets, formats, storage modes, transfer, borders and errors. */
#include "support/images.h"

#define T2D GL_TEXTURE_2D

static const GLubyte color[4] = {51, 102, 153, 204};
static const GLubyte zeros[1024];

static void each_target_has_its_own_image(void) {
    GLenum targets[9] = {T2D, GL_TEXTURE_RECTANGLE, GL_DETAIL_TEXTURE_2D_SGIS};
    for (int face = 0; face < 6; face++) targets[3 + face] = GL_TEXTURE_CUBE_MAP_POSITIVE_X + face;
    for (int i = 0; i < 9; i++) solid_image(targets[i], 0, GL_RGBA8, 3 + i, i, 2, 3, 4);
    for (int i = 0; i < 9; i++) {
        CHECK_EQUAL(level_parameter(targets[i], 0, GL_TEXTURE_WIDTH), 3 + i);
        CHECK_TEXEL_OF(targets[i], 0, 2, 2, i, 2, 3, 4);
    }
    CHECK_EQUAL(level_parameter(T2D, 1, GL_TEXTURE_WIDTH), 0);
    CHECK_EQUAL(level_parameter(T2D, 1, GL_TEXTURE_INTERNAL_FORMAT), 1);
}

static void a_proxy_reads_nothing_and_zeroes_what_does_not_fit(void) {
    const GLenum proxies[] = {GL_PROXY_TEXTURE_2D, GL_PROXY_TEXTURE_CUBE_MAP, GL_PROXY_TEXTURE_RECTANGLE};
    const GLenum names[] = {GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_BORDER, GL_TEXTURE_INTERNAL_FORMAT, GL_TEXTURE_RED_SIZE};
    const GLint most = get_integer(GL_MAX_TEXTURE_SIZE), fitting[] = {most, most, 0, GL_RGB8, 8};
    CHECK_EQUAL(most, 16384);
    for (int i = 0; i < COUNT(proxies); i++) {
        CHECK_CALL(glTexImage2D(proxies[i], 0, GL_RGB8, most, most, 0, GL_RGB, UBYTE, (void *)16), GL_NO_ERROR);
        for (int n = 0; n < COUNT(names); n++) CHECK_EQUAL(level_parameter(proxies[i], 0, names[n]), fitting[n]);
        CHECK_CALL(glTexImage2D(proxies[i], 0, GL_RGB8, 2 * most, 2 * most, 0, GL_RGB, UBYTE, (void *)16), GL_NO_ERROR);
        for (int n = 0; n < COUNT(names); n++) CHECK_EQUAL(level_parameter(proxies[i], 0, names[n]), 0);
        CHECK_CALL(glTexImage2D(proxies[i], 0, GL_RGB8, -1, -1, 0, GL_RGB, UBYTE, NULL), GL_INVALID_VALUE);
        CHECK_CALL(glGetTexImage(proxies[i], 0, GL_RGB, UBYTE, NULL), GL_INVALID_ENUM);
    }
    CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_WIDTH), 0);
    glNewList(1, GL_COMPILE);
    glTexImage2D(GL_PROXY_TEXTURE_2D, 1, GL_RGB8, 10, 6, 1, GL_RGB, UBYTE, NULL);
    CHECK_EQUAL(level_parameter(GL_PROXY_TEXTURE_2D, 1, GL_TEXTURE_WIDTH), 10);
    glEndList();
}

static void internal_formats_keep_their_channels(void) {
    static const struct {
        int texel[4];
        GLenum formats[20];
    } groups[] = {
        {{0, 0, 0, 204}, {GL_ALPHA, GL_ALPHA4, GL_ALPHA8, GL_ALPHA12, GL_ALPHA16, GL_ALPHA16F_ARB, GL_ALPHA32F_ARB, GL_COMPRESSED_ALPHA}},
        {{51, 0, 0, 255}, {1, GL_LUMINANCE, GL_LUMINANCE4, GL_LUMINANCE8, GL_LUMINANCE12, GL_LUMINANCE16, GL_SLUMINANCE,
                           GL_SLUMINANCE8, GL_LUMINANCE32F_ARB, GL_COMPRESSED_LUMINANCE, GL_COMPRESSED_SLUMINANCE}},
        {{51, 0, 0, 255}, {GL_INTENSITY, GL_INTENSITY4, GL_INTENSITY8, GL_INTENSITY12, GL_INTENSITY16, GL_INTENSITY16F_ARB,
                           GL_COMPRESSED_INTENSITY, GL_RED, GL_R8, GL_R16, GL_R16F, GL_R32F, GL_COMPRESSED_RED, GL_COMPRESSED_RED_RGTC1}},
        {{51, 0, 0, 204}, {2, GL_LUMINANCE_ALPHA, GL_LUMINANCE4_ALPHA4, GL_LUMINANCE6_ALPHA2, GL_LUMINANCE8_ALPHA8,
                           GL_LUMINANCE12_ALPHA4, GL_LUMINANCE12_ALPHA12, GL_LUMINANCE16_ALPHA16, GL_SLUMINANCE8_ALPHA8,
                           GL_COMPRESSED_LUMINANCE_ALPHA}},
        {{51, 102, 0, 255}, {GL_RG, GL_RG8, GL_RG16, GL_RG16F, GL_RG32F, GL_COMPRESSED_RG, GL_COMPRESSED_RG_RGTC2}},
        {{51, 102, 153, 255}, {3, GL_RGB, GL_R3_G3_B2, GL_RGB4, GL_RGB5, GL_RGB8, GL_RGB10, GL_RGB12, GL_RGB16, GL_SRGB,
                               GL_SRGB8, GL_RGB16F, GL_RGB32F, GL_COMPRESSED_RGB, GL_COMPRESSED_SRGB}},
        {{51, 102, 153, 204}, {4, GL_RGBA, GL_RGBA2, GL_RGBA4, GL_RGB5_A1, GL_RGBA8, GL_RGBA12, GL_RGBA16,
                               GL_SRGB_ALPHA, GL_SRGB8_ALPHA8, GL_RGBA16F, GL_RGBA32F, GL_COMPRESSED_RGBA, GL_COMPRESSED_SRGB_ALPHA}},
        {{51, 102, 153, 170}, {GL_RGB10_A2}},
    };
    clear_to(51, 102, 153, 204);
    for (int i = 0; i < COUNT(groups); i++) {
        const int *texel = groups[i].texel;
        for (const GLenum *format = groups[i].formats; *format; format++) {
            glTexImage2D(T2D, 0, *format, 1, 1, 0, GL_RGBA, UBYTE, color);
            CHECK_TEXEL(0, 0, texel[0], texel[1], texel[2], texel[3]);
            if (*format <= 4) continue;
            glCopyTexImage2D(T2D, 0, *format, 0, 0, 5, 5, 0);
            CHECK_TEXEL(4, 4, texel[0], texel[1], texel[2], texel[3]);
        }
    }
}

static void wide_formats_keep_their_precision(void) {
    const GLenum formats[] = {GL_RGB12, GL_RGBA16, GL_LUMINANCE12, GL_LUMINANCE16_ALPHA16, GL_INTENSITY16, GL_R16};
    GLushort value = 0x1234, back;
    for (int i = 0; i < COUNT(formats); i++) {
        glTexImage2D(T2D, 0, formats[i], 1, 1, 0, GL_RED, GL_UNSIGNED_SHORT, &value);
        glGetTexImage(T2D, 0, GL_RED, GL_UNSIGNED_SHORT, &back);
        CHECK_EQUAL(back, value);
        CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_INTERNAL_FORMAT), formats[i]);
    }
    const GLfloat wide[4] = {-2, 3.5f, 0.2f, 100};
    glTexImage2D(T2D, 0, GL_RGBA32F, 1, 1, 0, GL_RGBA, GL_FLOAT, wide);
    CHECK_TEXEL(0, 0, -510, 892.5, 51, 25500);
    CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_RED_TYPE), GL_FLOAT);
    glTexImage2D(T2D, 0, GL_RGBA16, 1, 1, 0, GL_RGBA, GL_FLOAT, wide);
    CHECK_TEXEL(0, 0, 0, 255, 51, 255);

    GLuint packed = 0x12345678, packed_back = 0;
    glTexImage2D(T2D, 0, GL_DEPTH24_STENCIL8, 1, 1, 0, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, &packed);
    glGetTexImage(T2D, 0, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, &packed_back);
    CHECK_EQUAL(packed_back, packed);
    struct { GLfloat depth; GLuint stencil; } pairs[2] = {{0, 1}, {1, 0x1fe}};
    glTexImage2D(T2D, 0, GL_DEPTH32F_STENCIL8, 2, 1, 0, GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV, pairs);
    memset(pairs, 9, sizeof pairs);
    glGetTexImage(T2D, 0, GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV, pairs);
    CHECK(pairs[0].depth == 0 && pairs[0].stencil == 1 && pairs[1].depth == 1 && pairs[1].stencil == 0xfe);
}

static void formats_and_types_are_unpacked(void) {
    const struct {
        GLenum format, type;
        const void *data;
        double texel[4];
    } cases[] = {
        {GL_RED, UBYTE, color, {51, 0, 0, 255}},
        {GL_GREEN, UBYTE, color, {0, 51, 0, 255}},
        {GL_BLUE, UBYTE, color, {0, 0, 51, 255}},
        {GL_ALPHA, UBYTE, color, {0, 0, 0, 51}},
        {GL_RG, UBYTE, color, {51, 102, 0, 255}},
        {GL_LUMINANCE, UBYTE, color, {51, 51, 51, 255}},
        {GL_LUMINANCE_ALPHA, UBYTE, color, {51, 51, 51, 102}},
        {GL_BGR, UBYTE, color, {153, 102, 51, 255}},
        {GL_BGRA, UBYTE, color, {153, 102, 51, 204}},
        {GL_ABGR_EXT, UBYTE, color, {204, 153, 102, 51}},
        {GL_RGB, GL_BYTE, (GLbyte[]){127, -128, 25}, {255, 0, 51, 255}},
        {GL_RGB, GL_SHORT, (GLshort[]){32767, -5, 6553}, {255, 0, 51, 255}},
        {GL_RGB, GL_INT, (GLint[]){INT_MAX, INT_MIN, INT_MAX / 5}, {255, 0, 51, 255}},
        {GL_RGB, GL_UNSIGNED_INT, (GLuint[]){UINT_MAX, 0, UINT_MAX / 5}, {255, 0, 51, 255}},
        {GL_RGB, GL_HALF_FLOAT, (GLushort[]){0x3c00, 0xbc00, 0x3400}, {255, 0, 64, 255}},
        {GL_RGB, GL_UNSIGNED_BYTE_3_3_2, (GLubyte[]){0xe1}, {255, 0, 85, 255}},
        {GL_RGB, GL_UNSIGNED_BYTE_2_3_3_REV, (GLubyte[]){0x47}, {255, 0, 85, 255}},
        {GL_RGB, GL_UNSIGNED_SHORT_5_6_5, (GLushort[]){31 << 11 | 21 << 5}, {255, 85, 0, 255}},
        {GL_RGB, GL_UNSIGNED_SHORT_5_6_5_REV, (GLushort[]){31 << 11 | 21 << 5}, {0, 85, 255, 255}},
        {GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4, (GLushort[]){0x1234}, {17, 34, 51, 68}},
        {GL_BGRA, GL_UNSIGNED_SHORT_4_4_4_4_REV, (GLushort[]){0x1234}, {34, 51, 68, 17}},
        {GL_RGBA, GL_UNSIGNED_SHORT_5_5_5_1, (GLushort[]){0xf801}, {255, 0, 0, 255}},
        {GL_BGRA, GL_UNSIGNED_SHORT_1_5_5_5_REV, (GLushort[]){0x001f}, {0, 0, 255, 0}},
        {GL_RGBA, GL_UNSIGNED_INT_8_8_8_8, (GLuint[]){0x01020304}, {1, 2, 3, 4}},
        {GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV, (GLuint[]){0x01020304}, {2, 3, 4, 1}},
        {GL_RGBA, GL_UNSIGNED_INT_10_10_10_2, (GLuint[]){341u << 22 | 1023 << 2 | 2}, {85, 0, 255, 170}},
        {GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, (GLuint[]){2u << 30 | 1023 << 20 | 341}, {85, 0, 255, 170}},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        glTexImage2D(T2D, 0, GL_RGBA8, 1, 1, 0, cases[i].format, cases[i].type, cases[i].data);
        CHECK_TEXEL(0, 0, cases[i].texel[0], cases[i].texel[1], cases[i].texel[2], cases[i].texel[3]);
    }
}

static void indices_are_shifted_offset_and_mapped(void) {
    glPixelMapfv(GL_PIXEL_MAP_I_TO_R, 8, (GLfloat[]){0, 0.2f, 0.4f, 0.6f, 0.8f, 1, 0, 0});
    glPixelMapusv(GL_PIXEL_MAP_I_TO_A, 2, (GLushort[]){0, 65535});
    glPixelTransferi(GL_INDEX_SHIFT, 1), glPixelTransferi(GL_INDEX_OFFSET, 1);
    glTexImage2D(T2D, 0, GL_RGBA8, 2, 1, 0, GL_COLOR_INDEX, UBYTE, (GLubyte[]){1, 6});
    CHECK_TEXEL(0, 0, 153, 0, 0, 255);
    CHECK_TEXEL(1, 0, 255, 0, 0, 255);

    glPixelTransferi(GL_INDEX_SHIFT, 0), glPixelTransferi(GL_INDEX_OFFSET, 0);
    for (int lsb_first = 0; lsb_first < 2; lsb_first++) {
        glPixelStorei(GL_UNPACK_LSB_FIRST, lsb_first), glPixelStorei(GL_UNPACK_SKIP_PIXELS, 1);
        glTexImage2D(T2D, 0, GL_RGBA8, 7, 1, 0, GL_COLOR_INDEX, GL_BITMAP, (GLubyte[]){0x40});
        CHECK_TEXEL(lsb_first ? 5 : 0, 0, 51, 0, 0, 255);
        CHECK_TEXEL(lsb_first ? 0 : 5, 0, 0, 0, 0, 0);
    }
}

static void storage_modes_find_the_pixels(void) {
    GLubyte bytes[256];
    for (int i = 0; i < 256; i++) bytes[i] = i;
    glPixelStorei(GL_UNPACK_ALIGNMENT, 8), glPixelStorei(GL_UNPACK_ROW_LENGTH, 3);
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 1), glPixelStorei(GL_UNPACK_SKIP_PIXELS, 1);
    glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, 4), glPixelStorei(GL_UNPACK_SKIP_IMAGES, 1);
    glTexImage2D(T2D, 0, GL_RGB8, 2, 2, 0, GL_RGB, UBYTE, bytes);
    CHECK_TEXEL(1, 1, 38, 39, 40, 255);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGB8, 2, 2, 2, 0, GL_RGB, UBYTE, bytes);
    CHECK_TEXEL_OF(GL_TEXTURE_3D, 0, 1, 3, 166, 167, 168, 255);
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 0), glPixelStorei(GL_UNPACK_SKIP_PIXELS, 0);
    glPixelStorei(GL_UNPACK_SWAP_BYTES, 1);
    glTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA8, 1, 0, GL_RGBA, GL_UNSIGNED_INT_8_8_8_8, (GLuint[]){0x01020304});
    CHECK_TEXEL_OF(GL_TEXTURE_1D, 0, 0, 0, 4, 3, 2, 1);
    CHECK_CALL(glPixelStorei(GL_UNPACK_ALIGNMENT, 3), GL_INVALID_VALUE);
    CHECK_CALL(glPixelStorei(GL_PACK_ROW_LENGTH, -1), GL_INVALID_VALUE);
    CHECK_CALL(glPixelStorei(GL_RED_SCALE, 1), GL_INVALID_ENUM);
}

static void a_volume_may_have_no_slices(void) {
    CHECK_CALL(glTexImage3D(GL_TEXTURE_3D, 0, GL_RGB8, 2, 2, 0, 0, GL_RGB, UBYTE, NULL), GL_NO_ERROR);
    CHECK_EQUAL(level_parameter(GL_TEXTURE_3D, 0, GL_TEXTURE_DEPTH), 0);
}

static void colors_are_scaled_biased_and_mapped(void) {
    glPixelTransferf(GL_RED_SCALE, 2), glPixelTransferf(GL_GREEN_BIAS, 0.2f), glPixelTransferf(GL_ALPHA_SCALE, 9);
    glTexImage2D(T2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, UBYTE, color);
    CHECK_TEXEL(0, 0, 102, 153, 153, 255);
    glPixelMapfv(GL_PIXEL_MAP_B_TO_B, 3, (GLfloat[]){0, 0.8f, 0});
    glPixelTransferi(GL_MAP_COLOR, GL_TRUE);
    glTexSubImage2D(T2D, 0, 0, 0, 1, 1, GL_RGBA, UBYTE, color);
    CHECK_TEXEL(0, 0, 0, 0, 204, 0);

    GLfloat depth = 0.5f;
    glPixelTransferf(GL_DEPTH_SCALE, 0.5f), glPixelTransferf(GL_DEPTH_BIAS, 0.125f);
    glTexImage2D(T2D, 0, GL_DEPTH_COMPONENT, 1, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
    glGetTexImage(T2D, 0, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
    CHECK_NEAR(depth, 0.375, 1e-6);
}

static void null_pixels_give_zeros(void) {
    solid_image(T2D, 0, GL_RGBA8, 64, 1, 2, 3, 4);
    glTexImage2D(T2D, 0, GL_RGBA8, 64, 64, 0, GL_RGBA, UBYTE, NULL);
    CHECK_TEXEL(63, 63, 0, 0, 0, 0);
    glTexImage2D(T2D, 0, GL_RGB8, 64, 64, 0, GL_RGBA, UBYTE, NULL);
    CHECK_TEXEL(63, 63, 0, 0, 0, 255);
}

static void pixel_buffers_take_offsets(void) {
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 1);
    glBufferData(GL_PIXEL_UNPACK_BUFFER, 8, (GLubyte[]){1, 2, 3, 4, 5, 6, 7, 8}, GL_STATIC_DRAW);
    glTexImage2D(T2D, 0, GL_RGBA8, 2, 1, 0, GL_RGBA, UBYTE, NULL);
    glTexSubImage2D(T2D, 0, 1, 0, 1, 1, GL_RGBA, UBYTE, (void *)3);
    CHECK_TEXEL(0, 0, 1, 2, 3, 4);
    CHECK_TEXEL(1, 0, 4, 5, 6, 7);
    CHECK_CALL(glTexImage2D(T2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, UBYTE, (void *)5), GL_INVALID_OPERATION);
    CHECK_CALL(glTexImage2D(T2D, 0, GL_RGBA8, 1, 1, 0, GL_RED, GL_SHORT, (void *)1), GL_INVALID_OPERATION);
    glMapBuffer(GL_PIXEL_UNPACK_BUFFER, GL_READ_ONLY);
    CHECK_CALL(glTexImage2D(T2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, UBYTE, NULL), GL_INVALID_OPERATION);
    glUnmapBuffer(GL_PIXEL_UNPACK_BUFFER);
    CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_WIDTH), 2);

    GLubyte back[8];
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 1);
    glGetTexImage(T2D, 0, GL_GREEN, UBYTE, (void *)6);
    CHECK_CALL(glGetTexImage(T2D, 0, GL_GREEN, UBYTE, (void *)7), GL_INVALID_OPERATION);
    glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 0, 8, back);
    CHECK(!memcmp(back, (GLubyte[]){1, 2, 3, 4, 5, 6, 2, 5}, 8));
}

static void borders_are_stored_and_addressed(void) {
    glTexImage2D(T2D, 0, GL_RGBA8, 6, 4, 1, GL_RGBA, UBYTE, zeros);
    CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_WIDTH), 6);
    CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_HEIGHT), 4);
    CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_BORDER), 1);
    glTexSubImage2D(T2D, 0, -1, -1, 1, 1, GL_RGBA, UBYTE, color);
    glTexSubImage2D(T2D, 0, 4, 2, 1, 1, GL_BGRA, UBYTE, color);
    CHECK_TEXEL(0, 0, 51, 102, 153, 204);
    CHECK_TEXEL(5, 3, 153, 102, 51, 204);
    CHECK_TEXEL(1, 1, 0, 0, 0, 0);
    CHECK_LISTED(glTexSubImage2D(T2D, 0, -2, 0, 1, 1, GL_RGBA, UBYTE, color), GL_INVALID_VALUE);
    CHECK_LISTED(glTexSubImage2D(T2D, 0, 0, 3, 1, 1, GL_RGBA, UBYTE, color), GL_INVALID_VALUE);
}

static void a_list_unpacks_when_compiled_and_transfers_when_called(void) {
    GLubyte pixels[8] = {9, 9, 9, 9, 10, 20, 30, 40};
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 1);
    glNewList(1, GL_COMPILE);
    glTexImage2D(T2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, UBYTE, pixels);
    glEndList();
    CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_WIDTH), 0);
    memset(pixels, 0, sizeof pixels);
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 0);
    glPixelTransferf(GL_RED_SCALE, 2);
    glCallList(1);
    CHECK_TEXEL(0, 0, 20, 20, 30, 40);
}

static void bad_arguments_change_nothing(void) {
    const struct {
        GLenum target;
        GLint level, internal, width, height, border;
        GLenum format, type, error;
    } cases[] = {
        {GL_TEXTURE_1D, 0, GL_RGB, 2, 2, 0, GL_RGB, UBYTE, GL_INVALID_ENUM},
        {GL_TEXTURE_CUBE_MAP, 0, GL_RGB, 2, 2, 0, GL_RGB, UBYTE, GL_INVALID_ENUM},
        {GL_TEXTURE_2D_ARRAY, 0, GL_RGB, 2, 2, 0, GL_RGB, UBYTE, GL_INVALID_ENUM},
        {T2D, 0, GL_RGB, 2, 2, 0, GL_INTENSITY, UBYTE, GL_INVALID_ENUM},
        {T2D, 0, GL_RGB, 2, 2, 0, GL_STENCIL_INDEX, UBYTE, GL_INVALID_ENUM},
        {T2D, 0, GL_RGB, 2, 2, 0, GL_RGB, GL_DOUBLE, GL_INVALID_ENUM},
        {T2D, 0, GL_RGB, 2, 2, 0, GL_RGB, GL_BITMAP, GL_INVALID_ENUM},
        {T2D, -1, GL_RGB, 2, 2, 0, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {T2D, 15, GL_RGB, 1, 1, 0, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {T2D, 14, GL_RGB, 2, 2, 0, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {T2D, 0, 0, 2, 2, 0, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {T2D, 0, 5, 2, 2, 0, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {T2D, 0, GL_BGRA, 2, 2, 0, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {T2D, 0, GL_RGB, -1, 2, 0, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {T2D, 0, GL_RGB, 2, -1, 0, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {T2D, 0, GL_RGB, 16385, 1, 0, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {T2D, 0, GL_RGB, INT_MAX, INT_MAX, 0, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {T2D, 0, GL_RGB, 6, 6, 2, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {T2D, 0, GL_RGB, 2, 2, -1, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {T2D, 0, GL_RGB, 1, 3, 1, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {GL_TEXTURE_CUBE_MAP_NEGATIVE_Z, 0, GL_RGB, 2, 4, 0, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {GL_TEXTURE_RECTANGLE, 1, GL_RGB, 2, 2, 0, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {GL_TEXTURE_RECTANGLE, 0, GL_RGB, 4, 4, 1, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {GL_DETAIL_TEXTURE_2D_SGIS, 1, GL_RGB, 2, 2, 0, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {GL_DETAIL_TEXTURE_2D_SGIS, 0, GL_RGB, 4, 4, 1, GL_RGB, UBYTE, GL_INVALID_VALUE},
        {T2D, 0, GL_RGB, 2, 2, 0, GL_RGBA, GL_UNSIGNED_SHORT_5_6_5, GL_INVALID_OPERATION},
        {T2D, 0, GL_RGB, 2, 2, 0, GL_BGR, GL_UNSIGNED_BYTE_3_3_2, GL_INVALID_OPERATION},
        {T2D, 0, GL_RGB, 2, 2, 0, GL_RGB, GL_UNSIGNED_INT_8_8_8_8, GL_INVALID_OPERATION},
        {T2D, 0, GL_RGB, 2, 2, 0, GL_DEPTH_COMPONENT, GL_FLOAT, GL_INVALID_OPERATION},
        {T2D, 0, GL_DEPTH_COMPONENT16, 2, 2, 0, GL_STENCIL_INDEX, GL_INT, GL_INVALID_OPERATION},
        {T2D, 0, GL_DEPTH_COMPONENT16, 2, 2, 0, GL_RED, GL_FLOAT, GL_INVALID_OPERATION},
        {T2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 6, 6, 1, GL_RGB, UBYTE, GL_INVALID_OPERATION},
        {T2D, 0, GL_COLOR_INDEX8_EXT, 2, 2, 0, GL_RGB, UBYTE, GL_INVALID_OPERATION},
    };
    static const GLubyte data[4 * 16385];
    glTexImage2D(T2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, UBYTE, color);
    for (int i = 0; i < COUNT(cases); i++) {
        int before = test_failures;
        CHECK_LISTED(glTexImage2D(cases[i].target, cases[i].level, cases[i].internal, cases[i].width, cases[i].height,
                                  cases[i].border, cases[i].format, cases[i].type, data), cases[i].error);
        if (test_failures != before) FAIL("in case %d", i);
    }
    CHECK_REFUSED_IN_BEGIN(glTexImage2D(T2D, 0, GL_RGB, 2, 2, 0, GL_RGB, UBYTE, data));
    CHECK_REFUSED_IN_BEGIN(glTexSubImage2D(T2D, 0, 0, 0, 1, 1, GL_RGB, UBYTE, data));
    CHECK_LISTED(glTexSubImage2D(T2D, 1, 0, 0, 1, 1, GL_RGB, UBYTE, data), GL_INVALID_OPERATION);
    CHECK_LISTED(glTexSubImage2D(GL_PROXY_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGB, UBYTE, data), GL_INVALID_ENUM);
    CHECK_TEXEL(0, 0, 51, 102, 153, 204);
}

static void compressed_blocks_are_kept_and_decoded(void) {
    const GLenum dxt1 = GL_COMPRESSED_RGB_S3TC_DXT1_EXT;
    const GLubyte red_then_blue[16] = {0x00, 0xf8, 0, 0, 0, 0, 0, 0, 0x1f, 0x00, 0, 0, 0, 0, 0, 0};
    GLubyte back[16];
    glCompressedTexImage2D(T2D, 0, dxt1, 7, 3, 0, 16, red_then_blue);
    CHECK_TEXEL(3, 2, 255, 0, 0, 255);
    CHECK_TEXEL(6, 2, 0, 0, 255, 255);
    CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_COMPRESSED), GL_TRUE);
    CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_COMPRESSED_IMAGE_SIZE), 16);
    glCompressedTexSubImage2D(T2D, 0, 4, 0, 3, 3, dxt1, 8, red_then_blue);
    glGetCompressedTexImage(T2D, 0, back);
    CHECK(!memcmp(back, red_then_blue, 8) && !memcmp(back + 8, red_then_blue, 8));
    CHECK_LISTED(glCompressedTexImage2D(T2D, 0, dxt1, 7, 3, 0, 15, red_then_blue), GL_INVALID_VALUE);
    CHECK_LISTED(glCompressedTexImage2D(T2D, 0, GL_COMPRESSED_RGB, 4, 4, 0, 8, red_then_blue), GL_INVALID_ENUM);
    CHECK_LISTED(glCompressedTexImage1D(GL_TEXTURE_1D, 0, dxt1, 4, 0, 8, red_then_blue), GL_INVALID_ENUM);
    CHECK_LISTED(glCompressedTexSubImage2D(T2D, 0, 2, 0, 4, 3, dxt1, 8, red_then_blue), GL_INVALID_OPERATION);
    CHECK_LISTED(glTexSubImage2D(T2D, 0, 0, 0, 2, 3, GL_RGB, UBYTE, zeros), GL_INVALID_OPERATION);
    solid_image(T2D, 0, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, 8, 0, 255, 0, 77);
    CHECK_TEXEL(5, 5, 0, 255, 0, 77);
    solid_image(T2D, 0, GL_COMPRESSED_RGBA, 8, 0, 255, 0, 77);
    CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_INTERNAL_FORMAT), GL_RGBA);
    CHECK_CALL(glGetCompressedTexImage(T2D, 0, back), GL_INVALID_OPERATION);
}

static void storage_is_immutable(void) {
    CHECK_CALL(glTexStorage2D(T2D, 1, GL_RGBA8, 4, 4), GL_INVALID_OPERATION);
    new_texture(T2D, GL_NEAREST);
    CHECK_CALL(glTexStorage2D(T2D, 1, GL_RGBA, 4, 4), GL_INVALID_ENUM);
    CHECK_CALL(glTexStorage2D(T2D, 4, GL_RGBA8, 4, 4), GL_INVALID_OPERATION);
    CHECK_CALL(glTexStorage2D(T2D, 1, GL_RGBA8, 0, 4), GL_INVALID_VALUE);
    CHECK_CALL(glTexStorage2D(T2D, 3, GL_RGBA8, 7, 2), GL_NO_ERROR);
    CHECK_EQUAL(texture_parameter(T2D, GL_TEXTURE_IMMUTABLE_FORMAT), GL_TRUE);
    CHECK_EQUAL(level_parameter(T2D, 1, GL_TEXTURE_WIDTH), 3);
    glTexSubImage2D(T2D, 2, 0, 0, 1, 1, GL_RGBA, UBYTE, color);
    CHECK_TEXEL_OF(T2D, 2, 0, 0, 51, 102, 153, 204);
    CHECK_CALL(glTexImage2D(T2D, 0, GL_RGBA8, 7, 2, 0, GL_RGBA, UBYTE, NULL), GL_INVALID_OPERATION);
    CHECK_CALL(glCopyTexImage2D(T2D, 0, GL_RGBA8, 0, 0, 7, 2, 0), GL_INVALID_OPERATION);
}

static void constant_data_is_copied(void) {
    GLubyte pixel[4] = {1, 2, 3, 4};
    CHECK_INTEGER(GL_UNPACK_CONSTANT_DATA_SUNX, GL_FALSE);
    glPixelStorei(GL_UNPACK_CONSTANT_DATA_SUNX, GL_TRUE);
    CHECK_INTEGER(GL_UNPACK_CONSTANT_DATA_SUNX, GL_TRUE);
    glTexImage2D(T2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, UBYTE, pixel);
    glFinishTextureSUNX();
    pixel[0] = 99;
    CHECK_TEXEL(0, 0, 1, 2, 3, 4);
    CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_CONSTANT_DATA_SUNX), GL_FALSE);
    glTexSubImage2D(T2D, 0, 0, 0, 1, 1, GL_RGBA, UBYTE, pixel);
    CHECK_TEXEL(0, 0, 99, 2, 3, 4);
    glNewList(1, GL_COMPILE);
    CHECK_CALL(glTexSubImage2D(T2D, 0, 0, 0, 1, 1, GL_RGBA, UBYTE, pixel), GL_INVALID_OPERATION);
    glEndList();
}

int main(void) {
    RUN(each_target_has_its_own_image);
    RUN(a_proxy_reads_nothing_and_zeroes_what_does_not_fit);
    RUN(internal_formats_keep_their_channels);
    RUN(wide_formats_keep_their_precision);
    RUN(formats_and_types_are_unpacked);
    RUN(indices_are_shifted_offset_and_mapped);
    RUN(storage_modes_find_the_pixels);
    RUN(a_volume_may_have_no_slices);
    RUN(colors_are_scaled_biased_and_mapped);
    RUN(null_pixels_give_zeros);
    RUN(pixel_buffers_take_offsets);
    RUN(borders_are_stored_and_addressed);
    RUN(a_list_unpacks_when_compiled_and_transfers_when_called);
    RUN(bad_arguments_change_nothing);
    RUN(compressed_blocks_are_kept_and_decoded);
    RUN(storage_is_immutable);
    RUN(constant_data_is_copied);
    return test_result();
}
