/* Memory stays bounded without a flush, and running out of it is an error that the context survives. */
#include "support/test.h"

#include <sys/resource.h>
#include <unistd.h>

#include "support/state.h"

enum { MB = 1 << 20, TRIANGLES = 3000000 };

static void small_triangle(int i) {
    int x = i % 61, y = i / 61 % 61;
    glColor3ub(i, i >> 8, 255), glVertex2i(x, y), glVertex2i(x + 2, y), glVertex2i(x, y + 2);
}

static void millions_of_triangles_need_no_flush(void) {
    use_pixel_coordinates();
    glBegin(GL_TRIANGLES);
    for (int i = 0; i < TRIANGLES; i++) small_triangle(i);
    glEnd();
    for (int i = 0; i < TRIANGLES / 4; i++) {
        (i & 1 ? glEnable : glDisable)(GL_BLEND);
        glBegin(GL_TRIANGLES), small_triangle(i), glEnd();
    }
    glNewList(1, GL_COMPILE), glBegin(GL_TRIANGLES);
    for (int i = 0; i < 1000; i++) small_triangle(i);
    glEnd(), glEndList();
    for (int i = 0; i < TRIANGLES / 1000; i++) glCallList(1);
    glColor3f(0, 1, 0), square(0);
    CHECK_SQUARE(0, 0, 255, 0);

    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    if (usage.ru_maxrss > 200 << 10) FAIL("the peak was %ld KB", usage.ru_maxrss);
}

static void leave_room_for(rlim_t bytes) {
    unsigned long pages;
    struct rlimit limit;
    FILE *file = fopen("/proc/self/statm", "r");
    REQUIRE(file && fscanf(file, "%lu", &pages) == 1 && !fclose(file) && !getrlimit(RLIMIT_AS, &limit));
    limit.rlim_cur = pages * sysconf(_SC_PAGESIZE) + bytes;
    REQUIRE(!setrlimit(RLIMIT_AS, &limit));
}

static void check_still_draws(int x) { glColor3f(1, 0, 1), square(x), CHECK_SQUARE(x, 255, 0, 255), CHECK_ERROR(GL_NO_ERROR); }

static void failed_allocations_are_errors(void) {
    GLint size;
    use_pixel_coordinates();
    leave_room_for(48 * MB);
    glBindBuffer(GL_ARRAY_BUFFER, 1), glBufferData(GL_ARRAY_BUFFER, 16, NULL, GL_STATIC_DRAW);
    CHECK_CALL(glBufferData(GL_ARRAY_BUFFER, 1000 * MB, NULL, GL_STATIC_DRAW), GL_OUT_OF_MEMORY);
    glGetBufferParameteriv(GL_ARRAY_BUFFER, GL_BUFFER_SIZE, &size), CHECK_EQUAL(size, 16);
    CHECK_CALL(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 16384, 16384, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL), GL_OUT_OF_MEMORY);
    check_still_draws(0);

    glNewList(1, GL_COMPILE), glBegin(GL_POINTS);
    for (int i = 0; i < 30000000; i++) glVertex2i(i, 0);
    glEnd();
    CHECK_CALL(glEndList(), GL_OUT_OF_MEMORY);
    check_still_draws(8);

    /* These use memory up in small pieces. */
    glNewList(1, GL_COMPILE);
    for (int i = 0; i < 10000000; i++) glLoadMatrixd((const GLdouble[16]){i});
    CHECK_CALL(glEndList(), GL_OUT_OF_MEMORY);
    check_still_draws(16);

    GLuint lists = 0;
    while (lists < 10000000 && glGetError() != GL_OUT_OF_MEMORY) glNewList(++lists, GL_COMPILE), square(0), glEndList();
    CHECK(lists < 10000000);
    glDeleteLists(1, lists);
    check_still_draws(24);

    GLuint buffers = 1;
    while (buffers < 10000000 && glGetError() != GL_OUT_OF_MEMORY)
        glBindBuffer(GL_ARRAY_BUFFER, ++buffers), glBufferData(GL_ARRAY_BUFFER, 500, NULL, GL_STATIC_DRAW);
    CHECK(buffers < 10000000);
    for (; buffers; buffers--) glDeleteBuffers(1, &buffers);
    check_still_draws(32);
}

int main(void) {
    RUN(millions_of_triangles_need_no_flush);
    RUN(failed_allocations_are_errors);
    return test_result();
}
