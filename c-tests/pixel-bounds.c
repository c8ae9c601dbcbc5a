/* Pixel commands touch no memory but their image's, survive wild arguments, and report a lack of memory.
 * Everything runs on a stack of 128 KB. */
#include "support/images.h"

#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#define T2D GL_TEXTURE_2D

static void an_image_may_end_or_start_at_a_guard_page(void) {
    const struct { GLenum internal, format, type; int bits; } kinds[] = {
        {GL_RGBA8, GL_RGBA, UBYTE, 32}, {GL_RGBA8, GL_BGRA, UBYTE, 32}, {GL_RGB8, GL_RGB, UBYTE, 24},
        {GL_LUMINANCE8, GL_LUMINANCE, UBYTE, 8}, {GL_RGBA8, GL_LUMINANCE_ALPHA, UBYTE, 16},
        {GL_RGB8, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, 16}, {GL_RGB16, GL_RGB, GL_UNSIGNED_SHORT, 48},
        {GL_RGB32F, GL_RGB, GL_FLOAT, 96}, {GL_DEPTH_COMPONENT, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, 16},
        {GL_NONE, GL_STENCIL_INDEX, GL_BITMAP, 1},
    };
    const size_t room = 1 << 16;
    GLubyte *start = (GLubyte *)mmap(NULL, 3 * room, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + room;
    REQUIRE(mprotect(start, room, PROT_READ | PROT_WRITE) == 0);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 8), glPixelStorei(GL_PACK_ALIGNMENT, 8);
    for (int k = 0; k < COUNT(kinds); k++) {
        for (int width = 1; width <= 40; width++) {
            int row = (width * kinds[k].bits + 7) / 8, length = 2 * ((row + 7) & ~7) + row;
            GLubyte *const places[] = {start, start + room - length};
            for (int i = 0; i < 2; i++) {
                glDrawPixels(width, 3, kinds[k].format, kinds[k].type, places[i]);
                glReadPixels(0, 0, width, 3, kinds[k].format, kinds[k].type, places[i]);
                if (kinds[k].internal == GL_NONE) {
                    glBitmap(width, 3, 0, 0, 0, 0, places[i]);
                    continue;
                }
                glNewList(1, GL_COMPILE_AND_EXECUTE);
                glTexImage2D(T2D, 0, kinds[k].internal, width, 3, 0, kinds[k].format, kinds[k].type, places[i]);
                glEndList();
                glTexSubImage2D(T2D, 0, 0, 0, width, 3, kinds[k].format, kinds[k].type, places[i]);
                glGetTexImage(T2D, 0, kinds[k].format, kinds[k].type, places[i]);
            }
        }
    }
    munmap(start - room, 3 * room);
}

/* The library reports a fault of its own that it has caught as another error than these. */
static void take_argument_error(void) {
    GLenum error = glGetError();
    CHECK(error == GL_NO_ERROR || error == GL_INVALID_VALUE || error == GL_INVALID_OPERATION);
}

static void wild_numbers_are_refused_or_harmless(void) {
    const int wild[] = {INT_MIN, INT_MIN + 1, -1, 0, 1, 63, INT_MAX - 1, INT_MAX};
    const float zooms[] = {NAN, INFINITY, -INFINITY, 0, 1e-40f, 1e30f, -1e30f, 1};
    static GLubyte pixels[4 * 4 * 4];
    solid_image(T2D, 0, GL_RGBA8, 64, 0, 0, 0, 0);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 1), glBufferData(GL_PIXEL_PACK_BUFFER, 64, NULL, GL_STREAM_READ);
    for (int i = 0; i < 8 * 8 * 8; i++) {
        int a = wild[i % 8], b = wild[i / 8 % 8], c = wild[i / 64];
        glPixelZoom(zooms[i % 8], zooms[i / 8 % 8]), glWindowPos2f(zooms[i / 64], 1);
        glPixelTransferi(GL_INDEX_SHIFT, a), glPixelTransferi(GL_INDEX_OFFSET, b);
        glDrawPixels(4, 4, GL_RGBA, UBYTE, pixels), glDrawPixels(4, 4, GL_STENCIL_INDEX, UBYTE, pixels);
        glBitmap(4, 4, zooms[i % 8], 0, 0, zooms[i / 8 % 8], pixels);
        CHECK_ERROR(GL_NO_ERROR);
        CHECK_CALL(glBlitFramebuffer(a, b, c, a, b, c, a, c, GL_COLOR_BUFFER_BIT, i & 1 ? GL_LINEAR : GL_NEAREST), GL_NO_ERROR);
        CHECK_CALL(glCopyPixels(a, b, c, c, i & 1 ? GL_COLOR : GL_STENCIL), c < 0 ? GL_INVALID_VALUE : GL_NO_ERROR);
        CHECK_CALL(glCopyTexImage2D(GL_TEXTURE_RECTANGLE, 0, GL_RGB, a, b, c, c, 0), c < 0 || c > 63 ? GL_INVALID_VALUE : GL_NO_ERROR);
        glCopyTexSubImage2D(T2D, 0, a, b, b, a, c, c), take_argument_error();
        glTexSubImage2D(T2D, a, b, c, 1, 1, GL_RGBA, UBYTE, pixels), take_argument_error();
        glPixelStorei(GL_PACK_ROW_LENGTH, a), glPixelStorei(GL_PACK_SKIP_ROWS, b), glPixelStorei(GL_PACK_SKIP_PIXELS, c);
        glReadPixels(a, b, c, c, GL_RGBA, GL_FLOAT, NULL), take_argument_error();
        CHECK_CALL(glGetTexImage(T2D, 0, GL_RGBA, UBYTE, NULL), GL_INVALID_OPERATION);
    }
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    glPixelStorei(GL_PACK_ROW_LENGTH, 0), glPixelStorei(GL_PACK_SKIP_ROWS, 0), glPixelStorei(GL_PACK_SKIP_PIXELS, 0);
    clear_to(1, 2, 3, 4);
    CHECK_PIXEL(0, 0, 1, 2, 3, 4);
}

static void a_failed_allocation_leaves_the_old_image(void) {
    unsigned long pages = 0;
    struct rlimit old;
    solid_image(T2D, 0, GL_RGBA8, 2, 1, 2, 3, 4);
    FILE *sizes = fopen("/proc/self/statm", "r");
    REQUIRE(sizes && fscanf(sizes, "%lu", &pages) == 1 && getrlimit(RLIMIT_AS, &old) == 0);
    fclose(sizes);
    REQUIRE(setrlimit(RLIMIT_AS, &(struct rlimit){pages * getpagesize() + (200 << 20), old.rlim_max}) == 0);
    CHECK_CALL(glTexImage2D(T2D, 0, GL_RGBA8, 16384, 8192, 0, GL_RGBA, UBYTE, NULL), GL_OUT_OF_MEMORY);
    CHECK_CALL(glCopyTexImage2D(T2D, 0, GL_RGBA8, 0, 0, 16384, 8192, 0), GL_OUT_OF_MEMORY);
    glBindRenderbuffer(GL_RENDERBUFFER, 1);
    CHECK_CALL(glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 16384, 8192), GL_OUT_OF_MEMORY);
    setrlimit(RLIMIT_AS, &old);
    CHECK_CALL(glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, 2048, 2048, 2048, 0, GL_RGBA, UBYTE, NULL), GL_OUT_OF_MEMORY);
    CHECK_TEXEL(1, 1, 1, 2, 3, 4);
}

static void *run_all(void *unused) {
    RUN(an_image_may_end_or_start_at_a_guard_page);
    RUN(wild_numbers_are_refused_or_harmless);
    RUN(a_failed_allocation_leaves_the_old_image);
    return unused;
}

int main(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 128 << 10);
    REQUIRE(pthread_create(&thread, &attributes, run_all, NULL) == 0);
    pthread_join(thread, NULL);
    return test_result();
}
