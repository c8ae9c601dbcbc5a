/* Each API and profile knows its own enumerants, and no others. */
#include "support/test.h"

#include "support/core.h"
#include "support/es.h"

static GLint value[16];

static GLint stencil_type(void) {
    GLint type = -12345;
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_STENCIL, GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE, &type);
    return type;
}

static void bind_new_buffer(void) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, 4, NULL, GL_STATIC_DRAW);
}

/* GL_LIGHT0 has the value of GL_COLOR_BUFFER_BIT, and GL_ABGR_EXT that of GL_HINT_BIT. */
static void a_bit_of_a_mask_neither_brings_nor_removes_a_name(void) {
    GLubyte pixel[4];
    CHECK_CALL(glEnable(GL_LIGHT0), GL_INVALID_ENUM);
    clear_with(1, 0, 0);
    CHECK_CALL(glReadPixels(0, 0, 1, 1, GL_ABGR_EXT, GL_UNSIGNED_BYTE, pixel), GL_NO_ERROR);
    CHECK(memcmp(pixel, (GLubyte[]){255, 0, 0, 255}, 4) == 0);
}

static void the_core_profile(void) {
    CHECK_CALL(glGetIntegeri_v(GL_VERTEX_BINDING_BUFFER, 0, value), GL_NO_ERROR);
    CHECK_CALL(glIsEnabled(GL_VERTEX_ARRAY), GL_INVALID_ENUM);
    CHECK_CALL(glObjectLabel(GL_DISPLAY_LIST, 1, -1, "list"), GL_INVALID_ENUM);
    CHECK_CALL(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8UI, 1, 1, 0, GL_LUMINANCE_INTEGER_EXT, GL_UNSIGNED_BYTE, NULL),
               GL_INVALID_ENUM);
    CHECK_EQUAL(stencil_type(), GL_UNSIGNED_INT);
}

static void the_compatibility_profile(void) { CHECK_EQUAL(stencil_type(), GL_INDEX); }

static void both_lines_of_es(void) {
    GLuint renderbuffer;
    bind_new_buffer();
    glGetBufferParameteriv(GL_ARRAY_BUFFER, GL_BUFFER_ACCESS, value);
    CHECK_EQUAL(value[0], GL_WRITE_ONLY);
    void *(*map_buffer)(GLenum, GLenum) = (void *)eglGetProcAddress("glMapBufferOES");
    CHECK_CALL(map_buffer(GL_ARRAY_BUFFER, GL_READ_ONLY), GL_INVALID_ENUM);
    CHECK(map_buffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY));

    const int is_es1 = strstr((const char *)glGetString(GL_VERSION), "ES-CM") != NULL;
    PFNGLGENRENDERBUFFERSPROC generate = (void *)eglGetProcAddress(is_es1 ? "glGenRenderbuffersOES" : "glGenRenderbuffers");
    PFNGLBINDRENDERBUFFERPROC bind = (void *)eglGetProcAddress(is_es1 ? "glBindRenderbufferOES" : "glBindRenderbuffer");
    PFNGLGETRENDERBUFFERPARAMETERIVPROC get =
        (void *)eglGetProcAddress(is_es1 ? "glGetRenderbufferParameterivOES" : "glGetRenderbufferParameteriv");
    generate(1, &renderbuffer);
    bind(GL_RENDERBUFFER, renderbuffer);
    get(GL_RENDERBUFFER, GL_RENDERBUFFER_INTERNAL_FORMAT, value);
    CHECK_EQUAL(value[0], GL_RGBA4);
    CHECK_CALL(get(GL_RENDERBUFFER, GL_RENDERBUFFER_SAMPLES, value), is_es1 ? GL_INVALID_ENUM : GL_NO_ERROR);
}

static void es_3(void) {
    CHECK_CALL(glEnable(GL_LIGHT0), GL_INVALID_ENUM);
    CHECK_CALL(glGetQueryiv(GL_ANY_SAMPLES_PASSED, GL_QUERY_COUNTER_BITS, value), GL_INVALID_ENUM);
    CHECK_CALL(glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_FRONT_LEFT, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, value),
               GL_INVALID_ENUM);
    bind_new_texture(GL_TEXTURE_2D);
    CHECK_CALL(glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGB10, 1, 1), GL_INVALID_ENUM);
    /* Allowed, although ES 3 has no clip planes. */
    CHECK_INTEGER(GL_MAX_CLIP_PLANES, 8);
}

static void es_1(void) {
    GLuint framebuffer;
    CHECK_CALL(glBlendFunc(GL_SRC_COLOR, GL_ONE), GL_INVALID_ENUM);
    CHECK_CALL(glBlendFunc(GL_ONE, GL_CONSTANT_ALPHA), GL_INVALID_ENUM);
    CHECK_CALL(glBlendFunc(GL_SRC_ALPHA_SATURATE, GL_SRC_COLOR), GL_NO_ERROR);
    CHECK_CALL(glEnable(GL_TEXTURE_1D), GL_INVALID_ENUM);
    CHECK_CALL(glEnable(GL_TEXTURE_GEN_S), GL_INVALID_ENUM);
    CHECK_CALL(glGetIntegerv(GL_ALPHA_SCALE, value), GL_INVALID_ENUM);
    CHECK_CALL(glGetMaterialfv(GL_FRONT, GL_COLOR_INDEXES, (GLfloat[4]){0}), GL_INVALID_ENUM);
    CHECK_CALL(glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, 1, 1, 0), GL_INVALID_ENUM);
    CHECK_CALL(glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 0, 0, 1, 1, 0), GL_NO_ERROR);
    bind_new_buffer();
    CHECK_CALL(glBufferData(GL_ARRAY_BUFFER, 4, NULL, GL_STREAM_DRAW), GL_INVALID_ENUM);

    ((PFNGLGENFRAMEBUFFERSPROC)eglGetProcAddress("glGenFramebuffersOES"))(1, &framebuffer);
    ((PFNGLBINDFRAMEBUFFERPROC)eglGetProcAddress("glBindFramebufferOES"))(GL_FRAMEBUFFER, framebuffer);
    PFNGLFRAMEBUFFERRENDERBUFFERPROC attach = (void *)eglGetProcAddress("glFramebufferRenderbufferOES");
    CHECK_CALL(attach(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT1, GL_RENDERBUFFER, 0), GL_INVALID_ENUM);
    CHECK_CALL(attach(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, 0), GL_NO_ERROR);
}

int main(void) {
    RUN_CORE(a_bit_of_a_mask_neither_brings_nor_removes_a_name);
    RUN_CORE(the_core_profile);
    RUN(the_compatibility_profile);
    RUN_ES(1, both_lines_of_es);
    RUN_ES(3, both_lines_of_es);
    RUN_ES(3, es_3);
    RUN_ES(1, es_1);
    return test_result();
}
