/* Queued drawing keeps the bytes that it was given, however a buffer changes afterwards. Also storage and bindings. */
#include "support/geometry.h"

#include <sys/resource.h>

enum { WAYS = 8 };

/* Puts a word at the start of the buffer on a target, in one of the ways that a program can. */
static void change(GLenum target, GLsizeiptr size, int way, GLuint word) {
    static GLuint whole[1 << 16];
    const GLbitfield invalidations[] = {0, GL_MAP_INVALIDATE_RANGE_BIT, GL_MAP_INVALIDATE_BUFFER_BIT};
    whole[0] = word;
    switch (way) {
    case 0: return glBufferSubData(target, 0, 4, &word);
    case 1: return glBufferSubData(target, 0, size, whole);
    case 2: return glBufferData(target, size, whole, GL_STREAM_DRAW);
    case 3: return new_buffer(GL_COPY_READ_BUFFER, 4, &word), glCopyBufferSubData(GL_COPY_READ_BUFFER, target, 0, 0, 4);
    case 4: return glClearBufferSubData(target, GL_RGBA8, 0, 4, GL_RGBA, GL_UNSIGNED_BYTE, &word);
    default:
        *(GLuint *)glMapBufferRange(target, 0, 4, GL_MAP_WRITE_BIT | invalidations[way - 5]) = word;
        glUnmapBuffer(target);
    }
}

/* Pixel (x, way) gets the colour x + 1 from the buffer. Nothing is read until the end. */
static void draw_between_changes(GLenum target, GLsizeiptr size) {
    for (int way = 0; way < WAYS; way++) {
        for (int x = 0; x < 3; x++) {
            change(target, size, way, 0xff000000 | way << 8 | (x + 1));
            glViewport(x, way, 1, 1);
            /* With enough draws, a buffer that was being copied is read in place again. */
            for (int draws = x == 1 ? 100 : 1; draws > 0; draws--) glDrawArrays(GL_POINTS, 0, 1);
        }
    }
    for (int way = 0; way < WAYS; way++)
        for (int x = 0; x < 3; x++) CHECK_PIXEL(x, way, x + 1, way, 0, 255);
}

static const char *const SHOW_TINT = GLSL(in vec4 tint; out vec4 color; void main() { color = tint; });

static void use_color_array(void) {
    use_stages(GLSL(layout(location = 0) in vec4 a; out vec4 tint; void main() { gl_Position = vec4(0, 0, 0, 1); tint = a; }),
               NULL, SHOW_TINT);
    glVertexAttribPointer(0, 4, GL_UNSIGNED_BYTE, GL_TRUE, 0, 0), glEnableVertexAttribArray(0);
}

static const GLsizeiptr SIZES[] = {4, 64, 1 << 18};

static void vertices_are_as_they_were_at_the_draw(void) {
    for (int i = 0; i < COUNT(SIZES); i++) {
        new_buffer(GL_ARRAY_BUFFER, SIZES[i], NULL);
        use_color_array();
        glClear(GL_COLOR_BUFFER_BIT);
        draw_between_changes(GL_ARRAY_BUFFER, SIZES[i]);
    }
}

static void uniform_blocks_are_as_they_were_at_the_draw(void) {
    GLuint program = use_stages(GLSL(void main() { gl_Position = vec4(0, 0, 0, 1); }), NULL,
                                GLSL(uniform Block { uint word; }; out vec4 color;
                                     void main() { color = vec4(uvec4(word) >> uvec4(0, 8, 16, 24) & 255u) / 255.; }));
    glUniformBlockBinding(program, 0, 7);
    for (int i = 0; i < COUNT(SIZES); i++) {
        glBindBufferRange(GL_UNIFORM_BUFFER, 7, new_buffer(GL_UNIFORM_BUFFER, SIZES[i], NULL), 0, 4);
        glClear(GL_COLOR_BUFFER_BIT);
        draw_between_changes(GL_UNIFORM_BUFFER, SIZES[i]);
    }
}

static void a_persistent_mapping_is_the_store_itself(void) {
    const GLbitfield flags = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    new_buffer(GL_ARRAY_BUFFER, 0, NULL);
    CHECK_CALL(glBufferStorage(GL_ARRAY_BUFFER, 64, NULL, GL_MAP_PERSISTENT_BIT), GL_INVALID_VALUE);
    glBufferStorage(GL_ARRAY_BUFFER, 64, NULL, flags | GL_DYNAMIC_STORAGE_BIT);
    CHECK_CALL(glBufferData(GL_ARRAY_BUFFER, 64, NULL, GL_STATIC_DRAW), GL_INVALID_OPERATION);
    GLuint *words = glMapBufferRange(GL_ARRAY_BUFFER, 0, 64, flags);
    REQUIRE(words && (size_t)words % get_integer(GL_MIN_MAP_BUFFER_ALIGNMENT) == 0);
    use_color_array();
    words[0] = 0xff000001;
    glViewport(0, 0, 1, 1), glDrawArrays(GL_POINTS, 0, 1);
    change(GL_ARRAY_BUFFER, 64, 0, 0xff000002);
    CHECK_EQUAL(words[0], 0xff000002);
    words[1] = 0xff000003;
    glViewport(1, 0, 1, 1), glDrawArrays(GL_POINTS, 1, 1);
    CHECK_PIXEL(0, 0, 1, 0, 0, 255);
    CHECK_PIXEL(1, 0, 3, 0, 0, 255);

    new_buffer(GL_ARRAY_BUFFER, 0, NULL);
    glBufferStorage(GL_ARRAY_BUFFER, 4, "abc", GL_MAP_READ_BIT);
    CHECK_CALL(glBufferSubData(GL_ARRAY_BUFFER, 0, 1, "x"), GL_INVALID_OPERATION);
    CHECK_CALL(glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY), GL_INVALID_OPERATION);
}

static void clearing_converts_one_value(void) {
    GLushort words[6];
    new_buffer(GL_ARRAY_BUFFER, 12, (GLushort[]){1, 2, 3, 4, 5, 6});
    glClearBufferSubData(GL_ARRAY_BUFFER, GL_RG16, 4, 8, GL_BGR, GL_FLOAT, FLOATS(0, .2, 7));
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, 12, words);
    CHECK(!memcmp(words, (GLushort[]){1, 2, 65535, 13107, 65535, 13107}, 12));
    glClearBufferData(GL_ARRAY_BUFFER, GL_R16I, GL_RED_INTEGER, GL_INT, INTEGERS(-2));
    glClearBufferSubData(GL_ARRAY_BUFFER, GL_R8, 0, 2, GL_RED, GL_FLOAT, NULL);
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, 12, words);
    CHECK(words[0] == 0 && words[1] == 0xfffe && words[5] == 0xfffe);
    CHECK_CALL(glClearBufferData(GL_ARRAY_BUFFER, GL_RGBA16, GL_RED, GL_FLOAT, NULL), GL_INVALID_VALUE);
    CHECK_CALL(glClearBufferData(GL_ARRAY_BUFFER, GL_RGB8, GL_RED, GL_FLOAT, NULL), GL_INVALID_ENUM);
    CHECK_CALL(glClearBufferData(GL_ARRAY_BUFFER, GL_R16I, GL_RED, GL_FLOAT, NULL), GL_INVALID_OPERATION);
}

static GLint indexed(GLenum name, GLuint index) {
    GLint value = -12345;
    glGetIntegeri_v(name, index, &value);
    return value;
}

static void several_points_bind_at_once(void) {
    GLuint buffer = new_buffer(GL_ARRAY_BUFFER, 256, NULL);
    CHECK_CALL(glBindBuffersRange(GL_UNIFORM_BUFFER, 2, 2, (GLuint[]){buffer, buffer}, (GLintptr[]){1, 32}, (GLsizeiptr[]){4, 8}),
               GL_INVALID_VALUE);
    CHECK_EQUAL(indexed(GL_UNIFORM_BUFFER_BINDING, 2), 0);
    CHECK(indexed(GL_UNIFORM_BUFFER_START, 3) == 32 && indexed(GL_UNIFORM_BUFFER_SIZE, 3) == 8);
    CHECK_INTEGER(GL_UNIFORM_BUFFER_BINDING, 0);
    CHECK_CALL(glBindBuffersBase(GL_TRANSFORM_FEEDBACK_BUFFER, 3, 2, NULL), GL_INVALID_OPERATION);
    glDeleteBuffers(1, &buffer);
    CHECK_EQUAL(indexed(GL_UNIFORM_BUFFER_BINDING, 3), 0);
}

static void replaced_stores_do_not_pile_up(void) {
    enum { SIZE = 8 << 20 };
    void *bytes = calloc(SIZE, 1);
    new_buffer(GL_ARRAY_BUFFER, 0, NULL);
    use_color_array();
    for (int i = 0; i < 60; i++) glBufferData(GL_ARRAY_BUFFER, SIZE, bytes, GL_STREAM_DRAW), glDrawArrays(GL_POINTS, 0, 1);
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    if (usage.ru_maxrss > 150 << 10 && !is_under_valgrind()) FAIL("the peak was %ld KB", usage.ru_maxrss);
    free(bytes);
}

int main(void) {
    RUN_CORE(vertices_are_as_they_were_at_the_draw);
    RUN_CORE(uniform_blocks_are_as_they_were_at_the_draw);
    RUN_CORE(a_persistent_mapping_is_the_store_itself);
    RUN_CORE(clearing_converts_one_value);
    RUN_CORE(several_points_bind_at_once);
    RUN_CORE(replaced_stores_do_not_pile_up);
    return test_result();
}
