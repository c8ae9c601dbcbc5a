/* Old extensions of textures: mirrored clamps, sharpening, colour tables, and early names for formats. */
#include "support/images.h"

#include "support/shaders.h"

#define T2D GL_TEXTURE_2D

static void start_texturing(GLenum filter) {
    new_texture(T2D, filter);
    glEnable(T2D);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE);
}

static int red_at(float s) {
    GLubyte red;
    glTexCoord2f(s, 0.5f);
    fill_viewport();
    glReadPixels(5, 5, 1, 1, GL_RED, UBYTE, &red);
    return red;
}

static void clamps_mirror_once(void) {
    start_texturing(GL_LINEAR);
    glTexImage2D(T2D, 0, GL_LUMINANCE8, 4, 1, 0, GL_LUMINANCE, UBYTE, (GLubyte[]){20, 60, 100, 140});
    glTexParameterfv(T2D, GL_TEXTURE_BORDER_COLOR, (GLfloat[]){1, 1, 1, 1});
    /* Far out they give the last texel, half of it with the border, and the border. */
    const GLenum modes[] = {GL_MIRROR_CLAMP_TO_EDGE_ATI, GL_MIRROR_CLAMP_ATI, GL_MIRROR_CLAMP_TO_BORDER_EXT};
    const double far_out[] = {140, 197.5, 255};
    for (int i = 0; i < COUNT(modes); i++) {
        glTexParameteri(T2D, GL_TEXTURE_WRAP_S, modes[i]);
        CHECK_EQUAL(texture_parameter(T2D, GL_TEXTURE_WRAP_S), modes[i]);
        CHECK_EQUAL(red_at(0), 20);
        CHECK_EQUAL(red_at(-0.375f), 60);
        CHECK_NEAR(red_at(-3), far_out[i], 1);
        CHECK_NEAR(red_at(3), far_out[i], 1);
        CHECK_CALL(glTexParameteri(GL_TEXTURE_RECTANGLE, GL_TEXTURE_WRAP_S, modes[i]), GL_INVALID_ENUM);
    }
    glTexParameteri(T2D, GL_TEXTURE_WRAP_S, GL_MIRRORED_REPEAT_IBM);
    CHECK_EQUAL(red_at(1.375f), 100);
}

/* Stretches the texture's 16 texels over the canvas's 64 pixels: a level of detail of -2. */
static void draw_magnified(GLenum filter) {
    glTexParameteri(T2D, GL_TEXTURE_MAG_FILTER, filter);
    CHECK_EQUAL(texture_parameter(T2D, GL_TEXTURE_MAG_FILTER), filter);
    glBegin(GL_QUADS);
    glTexCoord2f(0, 0), glVertex2f(-1, -1), glTexCoord2f(1, 0), glVertex2f(1, -1);
    glTexCoord2f(1, 1), glVertex2f(1, 1), glTexCoord2f(0, 1), glVertex2f(-1, 1);
    glEnd();
}

static void sharpening_moves_away_from_level_1(void) {
    start_texturing(GL_LINEAR);
    solid_image(T2D, 0, GL_RGBA8, 16, 100, 100, 240, 100);
    draw_magnified(GL_LINEAR_SHARPEN_SGIS);
    CHECK_PIXEL(5, 5, 100, 100, 240, 100);

    /* The initial function is 0.5 there. */
    solid_image(T2D, 1, GL_RGBA8, 8, 60, 140, 40, 20);
    draw_magnified(GL_LINEAR_SHARPEN_SGIS);
    CHECK_PIXEL(5, 5, 120, 80, 255, 140);
    draw_magnified(GL_LINEAR_SHARPEN_COLOR_SGIS);
    CHECK_PIXEL(5, 5, 120, 80, 255, 100);
    draw_magnified(GL_LINEAR_SHARPEN_ALPHA_SGIS);
    CHECK_PIXEL(5, 5, 100, 100, 240, 140);

    glPushAttrib(GL_TEXTURE_BIT);
    glNewList(1, GL_COMPILE);
    glSharpenTexFuncSGIS(T2D, 3, (GLfloat[]){0, 0, -3, 2, -1, 1});
    glEndList();
    CHECK_EQUAL(texture_parameter(T2D, GL_SHARPEN_TEXTURE_FUNC_POINTS_SGIS), 2);
    glCallList(1);
    CHECK_EQUAL(texture_parameter(T2D, GL_SHARPEN_TEXTURE_FUNC_POINTS_SGIS), 3);
    draw_magnified(GL_LINEAR_SHARPEN_SGIS);
    CHECK_PIXEL(5, 5, 160, 40, 255, 220);
    glPopAttrib();
    GLfloat points[4] = {9, 9, 9, 9};
    glGetSharpenTexFuncSGIS(T2D, points);
    CHECK(points[0] == 0 && points[1] == 0 && points[2] == -4 && points[3] == 1);
    CHECK_CALL(glSharpenTexFuncSGIS(GL_TEXTURE_3D, 2, points), GL_NO_ERROR);
    CHECK_CALL(glSharpenTexFuncSGIS(GL_TEXTURE_CUBE_MAP, 2, points), GL_INVALID_ENUM);
    CHECK_CALL(glSharpenTexFuncSGIS(T2D, -1, points), GL_INVALID_VALUE);
}

static GLint table_width(GLenum target) {
    GLint width = -1;
    glGetColorTableParameterivSGI(target, GL_COLOR_TABLE_WIDTH_SGI, &width);
    return width;
}

static void a_table_maps_filtered_texels(void) {
    const GLenum table = GL_TEXTURE_COLOR_TABLE_SGI;
    const GLubyte entries[4][4] = {{1, 2, 3, 4}, {10, 20, 30, 40}, {50, 60, 70, 80}, {90, 100, 110, 120}};
    start_texturing(GL_LINEAR);
    glTexImage2D(T2D, 0, GL_LUMINANCE8, 2, 1, 0, GL_LUMINANCE, UBYTE, (GLubyte[]){0, 170});
    glEnable(table);
    CHECK_EQUAL(red_at(0.5f), 85);
    /* Luminance becomes a whole colour. Its alpha is one, which takes the last entry. */
    glColorTableSGI(table, GL_RGBA8, 4, GL_RGBA, UBYTE, entries);
    fill_viewport();
    CHECK_PIXEL(5, 5, 10, 20, 30, 120);
    use_sources(NULL, "uniform sampler2D s; void main() { gl_FragColor = texture2D(s, vec2(0.75)); }");
    fill_viewport();
    CHECK_PIXEL(5, 5, 50, 60, 70, 120);
    glUseProgram(0);

    glPushAttrib(GL_TEXTURE_BIT | GL_PIXEL_MODE_BIT);
    glColorTableParameterfvSGI(table, GL_COLOR_TABLE_SCALE_SGI, (GLfloat[]){1, 1, 1, 2});
    glColorTableSGI(table, GL_ALPHA8, 2, GL_RGBA, UBYTE, entries);
    fill_viewport();
    CHECK_PIXEL(5, 5, 85, 85, 85, 80);
    glPopAttrib();
    GLubyte back[4][4];
    glGetColorTableSGI(table, GL_RGBA, UBYTE, back);
    CHECK(!memcmp(back, entries, sizeof back));
    glPushAttrib(GL_ENABLE_BIT);
    glDisable(table);
    CHECK_EQUAL(red_at(0.5f), 85);
    glPopAttrib();
    CHECK_EQUAL(red_at(0.5f), 10);

    /* Each unit has its own table and proxy. */
    glColorTableSGI(GL_PROXY_TEXTURE_COLOR_TABLE_SGI, GL_RGBA8, 256, GL_RGBA, UBYTE, NULL);
    CHECK_EQUAL(table_width(GL_PROXY_TEXTURE_COLOR_TABLE_SGI), 256);
    glActiveTexture(GL_TEXTURE1);
    CHECK(!glIsEnabled(table) && table_width(table) == 0 && table_width(GL_PROXY_TEXTURE_COLOR_TABLE_SGI) == 0);
    glCopyColorTableSGI(table, GL_RGB8, 0, 0, 8);
    CHECK_EQUAL(table_width(table), 8);
    CHECK_CALL(glColorTableSGI(table, GL_RGBA8, 3, GL_RGBA, UBYTE, entries), GL_INVALID_VALUE);
}

static void formats_have_earlier_names(void) {
    start_texturing(GL_NEAREST);
    for (GLenum name = GL_RGB_S3TC; name <= GL_RGBA4_DXT5_S3TC; name++) {
        solid_image(T2D, 0, name, 4, 255, 0, 255, 68);
        CHECK(level_parameter(T2D, 0, GL_TEXTURE_COMPRESSED));
        CHECK_TEXEL(1, 1, 255, 0, 255, name < GL_RGBA_S3TC ? 255 : 68);
    }
    /* A block of GL_EXT_texture_compression_dxt1 whose texels all take the first colour, which is green. */
    glCompressedTexImage2D(T2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 4, 4, 0, 8, (GLubyte[8]){0xe0, 0x07});
    CHECK_TEXEL(1, 1, 0, 255, 0, 255);
    glTexImage2D(T2D, 0, GL_RGBA_FLOAT16_ATI, 1, 1, 0, GL_RGBA, GL_FLOAT, (GLfloat[]){2, -1, 0.5f, 1});
    CHECK_TEXEL(0, 0, 510, -255, 127.5, 255);
    /* GL_APPLE_packed_pixels */
    glTexImage2D(T2D, 0, GL_RGBA8, 1, 1, 0, GL_BGRA, GL_UNSIGNED_SHORT_1_5_5_5_REV, (GLushort[]){0xfc00});
    CHECK_TEXEL(0, 0, 255, 0, 0, 255);
    glTexImage2D(T2D, 0, GL_DEPTH_STENCIL_NV, 1, 1, 0, GL_DEPTH_STENCIL_NV, GL_UNSIGNED_INT_24_8_NV, (GLuint[]){0x40000007});
    GLuint packed = 0;
    glGetTexImage(T2D, 0, GL_DEPTH_STENCIL_NV, GL_UNSIGNED_INT_24_8_NV, &packed);
    CHECK_EQUAL(packed, 0x40000007);
}

int main(void) {
    RUN(clamps_mirror_once);
    RUN(sharpening_moves_away_from_level_1);
    RUN(a_table_maps_filtered_texels);
    RUN(formats_have_earlier_names);
    return test_result();
}
