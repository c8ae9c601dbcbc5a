/* glCopyTexSubImage1D, 2D and 3D, by target and by name. */
#include "support/images.h"

#define T1D GL_TEXTURE_1D

static GLuint texture;
static int is_by_name;

/* Each test runs with both forms of the command. */
static void copy(GLint level, GLint offset, GLint x, GLint y, GLsizei width) {
    if (is_by_name)
        glCopyTextureSubImage1D(texture, level, offset, x, y, width);
    else
        glCopyTexSubImage1D(T1D, level, offset, x, y, width);
}

#define CHECK_UNTOUCHED(s) CHECK_TEXEL_OF(T1D, 0, s, 0, 7, 7, 7, 7)

static void set_up(int width, int border) {
    GLubyte sevens[256];
    memset(sevens, 7, sizeof sevens);
    texture = new_texture(T1D, GL_NEAREST);
    glTexImage1D(T1D, 0, GL_RGBA8, width, border, GL_RGBA, UBYTE, sevens);
    paint();
}

static void only_the_named_texels_change(void) {
    set_up(8, 0);
    copy(0, 2, 10, 20, 3);
    CHECK_CALL(copy(0, 8, 10, 20, 0), GL_NO_ERROR);
    CHECK_CALL(copy(0, 0, 10, 20, 0), GL_NO_ERROR);
    for (int s = 0; s < 8; s++)
        if (s >= 2 && s < 5)
            CHECK_COPIED(T1D, s, 0, 8 + s, 20);
        else
            CHECK_UNTOUCHED(s);
}

static void offset_minus_one_is_the_border(void) {
    set_up(6, 1);
    copy(0, -1, 10, 20, 1);
    copy(0, 4, 30, 20, 1);
    CHECK_COPIED(T1D, 0, 0, 10, 20);
    CHECK_UNTOUCHED(1);
    CHECK_COPIED(T1D, 5, 0, 30, 20);
    CHECK_LISTED(copy(0, -1, 0, 0, 6), GL_NO_ERROR);
    CHECK_LISTED(copy(0, -2, 0, 0, 1), GL_INVALID_VALUE);
    CHECK_LISTED(copy(0, 0, 0, 0, 6), GL_INVALID_VALUE);
}

static void pixels_outside_the_buffer_leave_texels_alone(void) {
    set_up(8, 0);
    copy(0, 0, 0, 64, 8), copy(0, 0, INT_MIN, 0, 8), copy(0, 0, INT_MAX, INT_MAX, 8);
    copy(0, 0, -2, 5, 3), copy(0, 5, 63, 5, 3);
    CHECK_UNTOUCHED(1);
    CHECK_COPIED(T1D, 2, 0, 0, 5);
    CHECK_UNTOUCHED(3);
    CHECK_COPIED(T1D, 5, 0, 63, 5);
    CHECK_UNTOUCHED(6);
}

static void the_transfer_and_the_format_apply(void) {
    set_up(8, 0);
    glTexImage1D(T1D, 1, GL_LUMINANCE16_ALPHA16, 4, 0, GL_RGBA, UBYTE, NULL);
    glPixelTransferf(GL_RED_SCALE, 0.5f);
    copy(1, 3, 10, 20, 1);
    CHECK_TEXEL_OF(T1D, 1, 3, 0, 20, 0, 0, 245);
    CHECK_UNTOUCHED(3);
}

static void a_list_copies_when_called(void) {
    set_up(8, 0);
    glNewList(1, GL_COMPILE);
    copy(0, 1, 0, 0, 1);
    glEndList();
    CHECK_UNTOUCHED(1);
    clear_to(1, 2, 3, 4);
    glCallList(1);
    CHECK_TEXEL_OF(T1D, 0, 1, 0, 1, 2, 3, 4);
}

static void bad_arguments_change_nothing(void) {
    set_up(8, 0);
    CHECK_LISTED(copy(0, -1, 0, 0, 1), GL_INVALID_VALUE);
    CHECK_LISTED(copy(0, 4, 0, 0, 5), GL_INVALID_VALUE);
    CHECK_LISTED(copy(0, 9, 0, 0, 0), GL_INVALID_VALUE);
    CHECK_LISTED(copy(0, INT_MAX, 0, 0, INT_MAX), GL_INVALID_VALUE);
    CHECK_LISTED(copy(0, 0, 0, 0, -1), GL_INVALID_VALUE);
    CHECK_LISTED(copy(-1, 0, 0, 0, 1), GL_INVALID_VALUE);
    CHECK_LISTED(copy(15, 0, 0, 0, 1), GL_INVALID_VALUE);
    CHECK_LISTED(copy(1, 0, 0, 0, 1), GL_INVALID_OPERATION);
    CHECK_REFUSED_IN_BEGIN(copy(0, 0, 0, 0, 1));
    glTexImage1D(T1D, 1, GL_COLOR_INDEX8_EXT, 4, 0, GL_COLOR_INDEX, UBYTE, NULL);
    CHECK_LISTED(copy(1, 0, 0, 0, 1), GL_INVALID_OPERATION);

    glReadBuffer(GL_NONE);
    CHECK_LISTED(copy(0, 0, 0, 0, 1), GL_INVALID_OPERATION);
    new_framebuffer(GL_NONE, 0);
    CHECK_LISTED(copy(0, 0, 0, 0, 1), GL_INVALID_FRAMEBUFFER_OPERATION);
    new_framebuffer(GL_RGBA8, 0);
    glReadBuffer(GL_COLOR_ATTACHMENT1);
    CHECK_LISTED(copy(0, 0, 0, 0, 1), GL_INVALID_OPERATION);
    new_framebuffer(GL_RGBA8, 4);
    CHECK_LISTED(copy(0, 0, 0, 0, 1), GL_INVALID_OPERATION);
    CHECK_UNTOUCHED(0);
}

static void the_target_or_the_name_must_be_one_dimensional(void) {
    GLuint unbound, flat = new_texture(GL_TEXTURE_2D, GL_NEAREST);
    glGenTextures(1, &unbound);
    solid_image(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 0, 0, 0, 0);
    glTexImage1D(T1D, 0, GL_RGBA8, 4, 0, GL_RGBA, UBYTE, NULL);
    CHECK_LISTED(glCopyTexSubImage1D(GL_TEXTURE_2D, 0, 0, 0, 0, 1), GL_INVALID_ENUM);
    CHECK_LISTED(glCopyTexSubImage1D(GL_PROXY_TEXTURE_1D, 0, 0, 0, 0, 1), GL_INVALID_ENUM);
    const GLuint names[] = {0, flat, unbound, 0xffffffff};
    for (int i = 0; i < COUNT(names); i++) CHECK_LISTED(glCopyTextureSubImage1D(names[i], 0, 0, 0, 0, 1), GL_INVALID_OPERATION);
}

static void rectangles_go_to_images_slices_and_faces(void) {
    GLuint volume, cube;
    paint();
    solid_image(GL_TEXTURE_2D, 0, GL_RGBA8, 8, 7, 7, 7, 7);
    glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 2, 3, 10, 20, 2, 2);
    CHECK_COPIED(GL_TEXTURE_2D, 3, 4, 11, 21);
    CHECK_TEXEL(4, 4, 7, 7, 7, 7);

    glCreateTextures(GL_TEXTURE_3D, 1, &volume), glCreateTextures(GL_TEXTURE_CUBE_MAP, 1, &cube);
    glTextureStorage3D(volume, 1, GL_RGBA8, 4, 4, 4), glTextureStorage2D(cube, 1, GL_RGBA8, 4, 4);
    glCopyTextureSubImage3D(volume, 0, 1, 1, 2, 10, 20, 2, 2);
    glCopyTextureSubImage3D(cube, 0, 1, 1, 3, 10, 20, 2, 2);
    CHECK_CALL(glCopyTextureSubImage3D(cube, 0, 0, 0, 6, 0, 0, 1, 1), GL_INVALID_VALUE);
    CHECK_CALL(glCopyTextureSubImage2D(cube, 0, 0, 0, 0, 0, 1, 1), GL_INVALID_OPERATION);
    glBindTextureUnit(0, volume), glBindTextureUnit(0, cube);
    CHECK_COPIED(GL_TEXTURE_3D, 2, 2 * 4 + 1, 11, 20);
    CHECK_COPIED(GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, 2, 1, 11, 20);
    CHECK_TEXEL_OF(GL_TEXTURE_CUBE_MAP_POSITIVE_Y, 0, 2, 1, 0, 0, 0, 0);
}

int main(void) {
    for (is_by_name = 0; is_by_name < 2; is_by_name++) {
        RUN(only_the_named_texels_change);
        RUN(offset_minus_one_is_the_border);
        RUN(pixels_outside_the_buffer_leave_texels_alone);
        RUN(the_transfer_and_the_format_apply);
        RUN(a_list_copies_when_called);
        RUN(bad_arguments_change_nothing);
    }
    RUN(the_target_or_the_name_must_be_one_dimensional);
    RUN(rectangles_go_to_images_slices_and_faces);
    return test_result();
}
