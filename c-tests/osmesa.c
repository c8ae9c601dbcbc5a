/* OSMesa: formats, layouts, the getters and the life of the program's buffer. */
#include "support/test.h"

#include <sys/mman.h>

static void clear_to(float r, float g, float b, float a) {
    glClearColor(r, g, b, a);
    glClear(GL_COLOR_BUFFER_BIT);
    glFinish();
}

static void formats_order_their_components(void) {
    const struct {
        GLenum format;
        int size;
        GLubyte bytes[4];
    } cases[] = {
        {OSMESA_RGBA, 4, {255, 51, 0, 153}}, {OSMESA_BGRA, 4, {0, 51, 255, 153}}, {OSMESA_ARGB, 4, {153, 255, 51, 0}},
        {OSMESA_RGB, 3, {255, 51, 0}},       {OSMESA_BGR, 3, {0, 51, 255}},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        int size = cases[i].size;
        OSMesaContext context = OSMesaCreateContext(cases[i].format, NULL);
        GLubyte bytes[3 * 3 * 4 + 1];
        GLushort shorts[3 * 3 * 4];
        float floats[3 * 3 * 4];
        memset(bytes, 7, sizeof bytes);
        REQUIRE(OSMesaMakeCurrent(context, bytes, GL_UNSIGNED_BYTE, 3, 3));
        clear_to(1, .2f, 0, .6f);
        CHECK_INTEGER(GL_ALPHA_BITS, size == 4 ? 8 : 0);
        REQUIRE(OSMesaMakeCurrent(context, shorts, GL_UNSIGNED_SHORT, 3, 3));
        clear_to(1, .2f, 0, .6f);
        CHECK_INTEGER(GL_RED_BITS, 16);
        REQUIRE(OSMesaMakeCurrent(context, floats, GL_FLOAT, 3, 3));
        clear_to(1, .2f, 0, .6f);
        for (int at = 0; at < 9 * size; at++) {
            CHECK_EQUAL(bytes[at], cases[i].bytes[at % size]);
            CHECK_EQUAL(shorts[at], 257 * cases[i].bytes[at % size]);
            CHECK_NEAR(floats[at], cases[i].bytes[at % size] / 255., 1e-6);
        }
        CHECK_EQUAL(bytes[9 * size], 7);
        OSMesaDestroyContext(context);
    }
}

static void packed_and_indexed_formats(void) {
    GLushort packed[4];
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGB_565, NULL);
    CHECK(!OSMesaMakeCurrent(context, packed, GL_UNSIGNED_BYTE, 2, 2));
    REQUIRE(OSMesaMakeCurrent(context, packed, GL_UNSIGNED_SHORT_5_6_5, 2, 2));
    clear_to(1, 0, 1, 1);
    CHECK_EQUAL(packed[3], 0xf81f);
    OSMesaDestroyContext(context);

    GLubyte indices[4] = {1, 2, 3, 4};
    context = OSMesaCreateContext(OSMESA_COLOR_INDEX, NULL);
    REQUIRE(OSMesaMakeCurrent(context, indices, GL_UNSIGNED_BYTE, 2, 2));
    CHECK_INTEGER(GL_INDEX_MODE, 1);
    glIndexi(200);
    glRectf(-1, -1, 1, 0);
    glFinish();
    CHECK(!memcmp(indices, (GLubyte[]){200, 200, 3, 4}, 4));
    OSMesaDestroyContext(context);
}

static GLint osmesa_integer(GLint name) {
    GLint value = -1;
    OSMesaGetIntegerv(name, &value);
    return value;
}

static void row_length_and_direction(void) {
    GLuint pixels[2][5] = {{1, 2, 3, 4, 5}, {6, 7, 8, 9, 10}};
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    REQUIRE(OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, 3, 2));
    CHECK_EQUAL(osmesa_integer(OSMESA_Y_UP), 1);
    OSMesaPixelStore(OSMESA_ROW_LENGTH, 5);
    OSMesaPixelStore(OSMESA_Y_UP, 0);
    glRectf(-1, -1, 1, 0);
    glFlush();
    CHECK(!memcmp(pixels, (GLuint[]){1, 2, 3, 4, 5, ~0u, ~0u, ~0u, 9, 10}, sizeof pixels));
    const GLint values[][2] = {{OSMESA_WIDTH, 3},      {OSMESA_HEIGHT, 2}, {OSMESA_FORMAT, OSMESA_RGBA},
                               {OSMESA_ROW_LENGTH, 5}, {OSMESA_Y_UP, 0},   {OSMESA_TYPE, GL_UNSIGNED_BYTE},
                               {OSMESA_MAX_WIDTH, 16384}};
    for (int i = 0; i < COUNT(values); i++) CHECK_EQUAL(osmesa_integer(values[i][0]), values[i][1]);
    CHECK_CALL(OSMesaPixelStore(OSMESA_ROW_LENGTH, -1), GL_INVALID_VALUE);
    CHECK_CALL(OSMesaPixelStore(OSMESA_WIDTH, 1), GL_INVALID_ENUM);
    CHECK_CALL(osmesa_integer(0), GL_INVALID_ENUM);
    OSMesaDestroyContext(context);
}

static void getters_give_the_buffers(void) {
    Canvas canvas = open_canvas(4, 2);
    GLint width, height, detail;
    void *buffer;
    CHECK(OSMesaGetColorBuffer(canvas.context, &width, &height, &detail, &buffer));
    CHECK(width == 4 && height == 2 && detail == OSMESA_RGBA && buffer == canvas.pixels);
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    glTranslatef(0, 0, -1);
    glRectf(-1, -1, 1, 0);
    REQUIRE(OSMesaGetDepthBuffer(canvas.context, &width, &height, &detail, &buffer));
    CHECK(width == 4 && height == 2 && detail == 4);
    CHECK_EQUAL(((GLuint *)buffer)[3], 0);
    CHECK_EQUAL(((GLuint *)buffer)[4], 0xffffff);
    close_canvas(canvas);

    OSMesaContext bare = OSMesaCreateContextExt(OSMESA_RGBA, 0, 0, 0, NULL);
    REQUIRE(OSMesaMakeCurrent(bare, &width, GL_UNSIGNED_BYTE, 1, 1));
    CHECK(!OSMesaGetDepthBuffer(bare, &width, &height, &detail, &buffer) && !buffer);
    OSMesaDestroyContext(bare);
}

static void attributes_and_bad_arguments(void) {
    const int good[] = {OSMESA_FORMAT, OSMESA_BGRA, OSMESA_STENCIL_BITS, 1, OSMESA_PROFILE, OSMESA_COMPAT_PROFILE,
                        OSMESA_CONTEXT_MAJOR_VERSION, 2, OSMESA_CONTEXT_MINOR_VERSION, 1, 0};
    const int bad[][3] = {{OSMESA_PROFILE, 99}, {OSMESA_CONTEXT_MAJOR_VERSION, 4}, {OSMESA_FORMAT, 99},
                          {OSMESA_DEPTH_BITS, -1}, {0x99, 1}};
    for (int i = 0; i < COUNT(bad); i++) CHECK(!OSMesaCreateContextAttribs(bad[i], NULL));
    GLuint pixel;
    OSMesaContext context = OSMesaCreateContextAttribs(good, NULL);
    CHECK(!OSMesaMakeCurrent(context, NULL, GL_UNSIGNED_BYTE, 1, 1));
    CHECK(!OSMesaMakeCurrent(context, &pixel, GL_UNSIGNED_BYTE, 0, 1));
    CHECK(!OSMesaMakeCurrent(context, &pixel, GL_UNSIGNED_BYTE, 1, 16385));
    CHECK(!OSMesaMakeCurrent(context, &pixel, GL_DOUBLE, 1, 1));
    CHECK(!OSMesaGetCurrentContext());
    REQUIRE(OSMesaMakeCurrent(context, &pixel, GL_UNSIGNED_BYTE, 1, 1));
    CHECK(OSMesaGetCurrentContext() == context);
    CHECK_INTEGER(GL_STENCIL_BITS, 8);
    CHECK_INTEGER(GL_DEPTH_BITS, 0);
    CHECK(OSMesaMakeCurrent(NULL, NULL, 0, 0, 0));
    CHECK(!OSMesaGetCurrentContext());
    OSMesaDestroyContext(context);
    CHECK(!OSMesaMakeCurrent(context, &pixel, GL_UNSIGNED_BYTE, 1, 1));
    CHECK(OSMesaGetProcAddress("glClear") == (OSMESAproc)glClear);
    CHECK(!OSMesaGetProcAddress("glNoSuchCommand"));
}

static void a_freed_buffer_is_not_touched(void) {
    OSMesaContext context = OSMesaCreateContext(OSMESA_RGBA, NULL);
    for (int size = 16; size <= 32; size += 16) {
        void *buffer = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        REQUIRE(OSMesaMakeCurrent(context, buffer, GL_UNSIGNED_BYTE, size, size));
        glRectf(-1, -1, 1, 1);
        CHECK_PIXEL(0, 0, 255, 255, 255, 255);
        mprotect(buffer, 4096, PROT_NONE);
    }
    OSMesaDestroyContext(context);
}

int main(void) {
    formats_order_their_components();
    packed_and_indexed_formats();
    row_length_and_direction();
    getters_give_the_buffers();
    attributes_and_bad_arguments();
    a_freed_buffer_is_not_touched();
    return test_result();
}
