/* glCopyTexImage1D and glCopyTexImage2D. tex-image.c copies into each internal format. */
#include "support/images.h"

#define T2D GL_TEXTURE_2D

static void lower_x_and_y_become_lower_s_and_t(void) {
    const GLenum targets[] = {T2D, GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, GL_TEXTURE_RECTANGLE, GL_DETAIL_TEXTURE_2D_SGIS};
    paint();
    glPixelZoom(2, -1), glPixelStorei(GL_UNPACK_SKIP_ROWS, 3), glEnable(GL_SCISSOR_TEST), glScissor(0, 0, 1, 1);
    for (int i = 0; i < COUNT(targets); i++) {
        glCopyTexImage2D(targets[i], 0, GL_RGBA8, 5 + i, 9, 11, 11, 0);
        CHECK_COPIED(targets[i], 0, 0, 5 + i, 9);
        CHECK_COPIED(targets[i], 10, 3, 15 + i, 12);
    }
    glCopyTexImage1D(GL_TEXTURE_1D, 0, GL_RGBA, 7, 30, 5, 0);
    CHECK_COPIED(GL_TEXTURE_1D, 4, 0, 11, 30);
}

static void the_size_includes_the_border(void) {
    paint();
    glCopyTexImage2D(T2D, 0, GL_RGBA8, 10, 20, 6, 4, 1);
    CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_WIDTH), 6);
    CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_BORDER), 1);
    CHECK_COPIED(T2D, 0, 0, 10, 20);
    CHECK_COPIED(T2D, 5, 3, 15, 23);
}

static void the_transfer_applies_and_then_the_clamp(void) {
    clear_to(51, 102, 153, 204);
    glPixelTransferf(GL_RED_SCALE, 10), glPixelTransferf(GL_GREEN_BIAS, -1), glPixelTransferf(GL_BLUE_BIAS, 0.2f);
    glCopyTexImage2D(T2D, 0, GL_RGBA8, 0, 0, 1, 1, 0);
    CHECK_TEXEL(0, 0, 255, 0, 204, 204);
    glCopyTexImage2D(T2D, 0, GL_RGBA32F, 0, 0, 1, 1, 0);
    CHECK_TEXEL(0, 0, 510, -153, 204, 204);
}

static void size_zero_makes_a_null_texture(void) {
    new_texture(T2D, GL_NEAREST);
    solid_image(T2D, 0, GL_RGBA8, 1, 255, 0, 0, 255);
    CHECK_CALL(glCopyTexImage2D(T2D, 0, GL_RGBA8, 0, 0, 0, 4, 0), GL_NO_ERROR);
    CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_WIDTH), 0);
    glEnable(T2D);
    draw_textured(0, 0, 1, 1);
    CHECK_PIXEL(5, 5, 255, 255, 255, 255);
}

static void depth_formats_read_the_depth_buffer(void) {
    GLfloat depth;
    GLuint packed;
    glClearDepth(0.25), glClearStencil(0x5a);
    glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glCopyTexImage2D(T2D, 0, GL_DEPTH24_STENCIL8, 3, 3, 1, 1, 0);
    glGetTexImage(T2D, 0, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, &packed);
    CHECK_EQUAL(packed, 0x4000005a);
    glPixelTransferf(GL_DEPTH_SCALE, 2);
    glCopyTexImage2D(T2D, 0, GL_DEPTH_COMPONENT16, 3, 3, 1, 1, 0);
    glGetTexImage(T2D, 0, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
    CHECK_NEAR(depth, 0.5, 1 / 65535.);

    new_framebuffer(GL_RGBA8, 0);
    CHECK_LISTED(glCopyTexImage2D(T2D, 0, GL_DEPTH_COMPONENT, 0, 0, 1, 1, 0), GL_INVALID_OPERATION);
    attach_renderbuffer(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, 0, 8);
    glReadBuffer(GL_NONE);
    CHECK_LISTED(glCopyTexImage2D(T2D, 0, GL_DEPTH_COMPONENT, 0, 0, 1, 1, 0), GL_NO_ERROR);
    CHECK_LISTED(glCopyTexImage2D(T2D, 0, GL_DEPTH_STENCIL, 0, 0, 1, 1, 0), GL_INVALID_OPERATION);
}

static void pixels_outside_the_buffer_become_zeros(void) {
    paint();
    solid_image(T2D, 0, GL_RGBA8, 70, 9, 9, 9, 9);
    glCopyTexImage2D(T2D, 0, GL_RGBA8, -2, -3, 70, 70, 0);
    CHECK_TEXEL(1, 5, 0, 0, 0, 0);
    CHECK_TEXEL(5, 67, 0, 0, 0, 0);
    CHECK_COPIED(T2D, 2, 3, 0, 0);
    CHECK_COPIED(T2D, 65, 66, 63, 63);
    CHECK_CALL(glCopyTexImage2D(T2D, 0, GL_RGB8, INT_MAX, INT_MIN, 70, 70, 0), GL_NO_ERROR);
    CHECK_TEXEL(30, 30, 0, 0, 0, 255);
}

static void the_source_is_the_read_buffer_of_the_read_framebuffer(void) {
    GLuint framebuffer = new_framebuffer(GL_RGBA8, 0);
    attach_renderbuffer(GL_COLOR_ATTACHMENT3, GL_SRGB8_ALPHA8, 0, 8);
    glDrawBuffer(GL_COLOR_ATTACHMENT3), glReadBuffer(GL_COLOR_ATTACHMENT3);
    clear_to(10, 120, 30, 40);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glEnable(GL_FRAMEBUFFER_SRGB);
    glCopyTexImage2D(T2D, 0, GL_RGBA8, 0, 0, 4, 4, 0);
    CHECK_TEXEL(3, 3, 10, 120, 30, 40);
    glDeleteFramebuffers(1, &framebuffer);
    glCopyTexImage2D(T2D, 0, GL_RGBA8, 0, 0, 4, 4, 0);
    CHECK_TEXEL(3, 3, 0, 0, 0, 0);
}

static void a_texture_can_be_redefined_from_itself(void) {
    GLuint texture = new_texture(T2D, GL_NEAREST);
    paint();
    glCopyTexImage2D(T2D, 0, GL_RGBA8, 0, 0, 64, 64, 0);
    new_framebuffer(GL_NONE, 0);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, T2D, texture, 0);
    glCopyTexImage2D(T2D, 0, GL_RGBA8, 0, 0, 64, 64, 0);
    glCopyTexImage2D(T2D, 0, GL_RGBA8, 8, 9, 16, 16, 0);
    CHECK_COPIED(T2D, 1, 1, 9, 10);
    CHECK_PAINTED(1, 1, 9, 10);
}

static void mipmaps_are_generated_after_copies(void) {
    glTexParameteri(T2D, GL_GENERATE_MIPMAP, GL_TRUE);
    paint();
    glCopyTexImage2D(T2D, 0, GL_RGB8, 0, 0, 4, 4, 0);
    CHECK_TEXEL_OF(T2D, 1, 1, 0, 10, 2, 4, 255);
    CHECK_TEXEL_OF(T2D, 2, 0, 0, 6, 6, 4, 255);
    clear_to(200, 0, 0, 0);
    glCopyTexSubImage2D(T2D, 0, 0, 0, 0, 0, 2, 2);
    CHECK_TEXEL_OF(T2D, 1, 0, 0, 200, 0, 0, 255);
}

static void a_list_copies_when_called(void) {
    glNewList(1, GL_COMPILE);
    glCopyTexImage2D(T2D, 0, GL_RGBA8, 0, 0, 2, 2, 0);
    glEndList();
    CHECK_EQUAL(level_parameter(T2D, 0, GL_TEXTURE_WIDTH), 0);
    clear_to(1, 2, 3, 4);
    glCallList(1);
    CHECK_TEXEL(1, 1, 1, 2, 3, 4);
}

static void bad_arguments_change_nothing(void) {
    const GLenum bad_targets[] = {GL_TEXTURE_1D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP, GL_PROXY_TEXTURE_2D, GL_PROXY_TEXTURE_CUBE_MAP};
    const GLenum bad_formats[] = {0, 1, 2, 3, 4, GL_BGRA, GL_COLOR_INDEX, GL_COLOR_INDEX8_EXT, GL_STENCIL_INDEX8};
    solid_image(T2D, 0, GL_RGBA8, 1, 5, 6, 7, 8);
    for (int i = 0; i < COUNT(bad_targets); i++) CHECK_LISTED(glCopyTexImage2D(bad_targets[i], 0, GL_RGB, 0, 0, 2, 2, 0), GL_INVALID_ENUM);
    for (int i = 0; i < COUNT(bad_formats); i++) {
        CHECK_LISTED(glCopyTexImage2D(T2D, 0, bad_formats[i], 0, 0, 2, 2, 0), GL_INVALID_VALUE);
        CHECK_LISTED(glCopyTexImage1D(GL_TEXTURE_1D, 0, bad_formats[i], 0, 0, 2, 0), GL_INVALID_VALUE);
    }
    CHECK_LISTED(glCopyTexImage2D(T2D, -1, GL_RGB, 0, 0, 2, 2, 0), GL_INVALID_VALUE);
    CHECK_LISTED(glCopyTexImage2D(T2D, 15, GL_RGB, 0, 0, 1, 1, 0), GL_INVALID_VALUE);
    CHECK_LISTED(glCopyTexImage2D(T2D, 0, GL_RGB, 0, 0, -1, 2, 0), GL_INVALID_VALUE);
    CHECK_LISTED(glCopyTexImage2D(T2D, 0, GL_RGB, 0, 0, 2, 16387, 0), GL_INVALID_VALUE);
    CHECK_LISTED(glCopyTexImage2D(T2D, 0, GL_RGB, 0, 0, 6, 6, 2), GL_INVALID_VALUE);
    CHECK_LISTED(glCopyTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_RGB, 0, 0, 2, 4, 0), GL_INVALID_VALUE);
    CHECK_LISTED(glCopyTexImage2D(GL_DETAIL_TEXTURE_2D_SGIS, 1, GL_RGB, 0, 0, 2, 2, 0), GL_INVALID_VALUE);
    CHECK_LISTED(glCopyTexImage2D(GL_DETAIL_TEXTURE_2D_SGIS, 0, GL_RGB, 0, 0, 4, 4, 1), GL_INVALID_VALUE);
    CHECK_REFUSED_IN_BEGIN(glCopyTexImage2D(T2D, 0, GL_RGB, 0, 0, 2, 2, 0));
    glReadBuffer(GL_NONE);
    CHECK_LISTED(glCopyTexImage2D(T2D, 0, GL_RGB, 0, 0, 2, 2, 0), GL_INVALID_OPERATION);
    new_framebuffer(GL_NONE, 0);
    CHECK_LISTED(glCopyTexImage2D(T2D, 0, GL_RGB, 0, 0, 2, 2, 0), GL_INVALID_FRAMEBUFFER_OPERATION);
    new_framebuffer(GL_RGBA8, 4);
    CHECK_LISTED(glCopyTexImage2D(T2D, 0, GL_RGB, 0, 0, 2, 2, 0), GL_INVALID_OPERATION);
    CHECK_TEXEL(0, 0, 5, 6, 7, 8);
}

int main(void) {
    RUN(lower_x_and_y_become_lower_s_and_t);
    RUN(the_size_includes_the_border);
    RUN(the_transfer_applies_and_then_the_clamp);
    RUN(size_zero_makes_a_null_texture);
    RUN(depth_formats_read_the_depth_buffer);
    RUN(pixels_outside_the_buffer_become_zeros);
    RUN(the_source_is_the_read_buffer_of_the_read_framebuffer);
    RUN(a_texture_can_be_redefined_from_itself);
    RUN(mipmaps_are_generated_after_copies);
    RUN(a_list_copies_when_called);
    RUN(bad_arguments_change_nothing);
    return test_result();
}
