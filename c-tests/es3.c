/* OpenGL ES 2.0 and 3.0: how they are reached, and where they differ from desktop OpenGL. */
#include "support/x11.h"

#include "support/es.h"

static int is_es(void) { return !strncmp((const char *)glGetString(GL_VERSION), "OpenGL ES 3.0 ", 14); }

static void the_default_api_is_es(void) {
    CHECK_EQUAL(eglQueryAPI(), EGL_OPENGL_ES_API);
    EGLint value, count;
    EGLContext context = open_es(2);
    CHECK(is_es());
    CHECK(eglQueryContext(es_display, context, EGL_CONTEXT_CLIENT_TYPE, &value) && value == EGL_OPENGL_ES_API);
    const EGLint refused[][5] = {{EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 1, EGL_NONE},
                                 {EGL_CONTEXT_MAJOR_VERSION, 2, EGL_CONTEXT_MINOR_VERSION, 1, EGL_NONE}};
    for (int i = 0; i < COUNT(refused); i++) CHECK_EGL_FAILS(eglCreateContext(es_display, es_config, NULL, refused[i]), EGL_BAD_MATCH);
    CHECK_EGL_FAILS(eglCreateContext(es_display, es_config, NULL, (EGLint[]){EGL_CONTEXT_OPENGL_PROFILE_MASK, 1, EGL_NONE}), EGL_BAD_ATTRIBUTE);

    /* A program that asks for desktop configurations alone need not bind that API. */
    const EGLint desktop[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_NONE};
    REQUIRE(eglChooseConfig(es_display, desktop, &es_config, 1, &count));
    REQUIRE(eglMakeCurrent(es_display, NULL, NULL, eglCreateContext(es_display, es_config, NULL, NULL)));
    CHECK(!strstr((const char *)glGetString(GL_VERSION), "ES"));
}

static void glx_has_an_es_profile(void) {
    Display *display = open_display();
    const int list[] = {GLX_CONTEXT_MAJOR_VERSION_ARB, 2, GLX_CONTEXT_PROFILE_MASK_ARB, GLX_CONTEXT_ES2_PROFILE_BIT_EXT, None};
    GLXFBConfig config = choose_config(display, (int[]){GLX_DOUBLEBUFFER, True, None});
    XVisualInfo *visual = glXGetVisualFromFBConfig(display, config);
    Window window = open_window(display, visual, 8, 8);
    REQUIRE(glXMakeCurrent(display, window, glXCreateContextAttribsARB(display, config, NULL, True, list)));
    CHECK(is_es());
    use_es_fragment_shader("void main() { gl_FragColor = vec4(0, 1, 1, 1); }");
    draw_es_square();
    glXSwapBuffers(display, window);
    CHECK_SHOWN(display, window, visual, 7, 7, 0, 1, 1);
}

static void desktop_names_are_refused(void) {
    CHECK_CALL(glBegin(GL_POINTS), GL_INVALID_OPERATION);
    CHECK_CALL(glPolygonMode(GL_FRONT_AND_BACK, GL_LINE), GL_INVALID_OPERATION);
    CHECK_CALL(glDrawArrays(GL_QUADS, 0, 4), GL_INVALID_ENUM);
    CHECK_CALL(glEnable(GL_TEXTURE_2D), GL_INVALID_ENUM);
    CHECK_CALL(glEnable(GL_FRAMEBUFFER_SRGB), GL_INVALID_ENUM);
    CHECK_CALL(glBindTexture(GL_TEXTURE_1D, 0), GL_INVALID_ENUM);
    CHECK_CALL(glBindBuffer(GL_TEXTURE_BUFFER, 0), GL_INVALID_ENUM);
    CHECK_CALL(glBeginQuery(GL_SAMPLES_PASSED, 1), GL_INVALID_ENUM);
    CHECK_CALL(glCreateShader(GL_GEOMETRY_SHADER), GL_INVALID_ENUM);
    CHECK_CALL(glHint(GL_LINE_SMOOTH_HINT, GL_NICEST), GL_INVALID_ENUM);
    CHECK_CALL(glPixelStorei(GL_UNPACK_SWAP_BYTES, 1), GL_INVALID_ENUM);
    CHECK_CALL(glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_LOD_BIAS, 1), GL_INVALID_ENUM);
    CHECK_CALL(glVertexAttribPointer(0, 4, GL_DOUBLE, 0, 0, NULL), GL_INVALID_ENUM);
}

static void tex_image(GLenum internal, GLenum format, GLenum type) {
    glTexImage2D(GL_TEXTURE_2D, 0, internal, 4, 4, 0, format, type, NULL);
}

static void pixels_must_suit_their_texture(void) {
    static const GLubyte zeros[256];
    CHECK_CALL(tex_image(GL_RGBA, GL_RGB, GL_UNSIGNED_BYTE), GL_INVALID_OPERATION);
    CHECK_CALL(tex_image(GL_RGBA8, GL_RGBA, GL_FLOAT), GL_INVALID_OPERATION);
    CHECK_CALL(tex_image(GL_RGBA8UI, GL_RGBA_INTEGER, GL_UNSIGNED_SHORT), GL_INVALID_OPERATION);
    CHECK_CALL(tex_image(GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT, GL_FLOAT), GL_INVALID_OPERATION);
    CHECK_CALL(tex_image(4, GL_RGBA, GL_UNSIGNED_BYTE), GL_INVALID_VALUE);
    CHECK_CALL(tex_image(GL_RGBA16, GL_RGBA, GL_UNSIGNED_SHORT), GL_INVALID_VALUE);
    CHECK_CALL(tex_image(GL_RGBA, GL_RGBA, GL_UNSIGNED_INT_8_8_8_8), GL_INVALID_ENUM);
    CHECK_CALL(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 6, 6, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL), GL_INVALID_VALUE);
    CHECK_CALL(tex_image(GL_RGB565, GL_RGB, GL_UNSIGNED_SHORT_5_6_5), GL_NO_ERROR);
    CHECK_CALL(glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGB, GL_UNSIGNED_BYTE, zeros), GL_NO_ERROR);
    CHECK_CALL(glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, zeros), GL_INVALID_OPERATION);
    CHECK_CALL(glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_ETC1_RGB8_OES, 4, 4, 0, 8, zeros), GL_NO_ERROR);
    CHECK_CALL(glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, GL_ETC1_RGB8_OES, 8, zeros), GL_INVALID_OPERATION);
}

static void check_texel(int line, GLenum format, GLenum type, const void *texel, const int expected[4]) {
    glTexImage2D(GL_TEXTURE_2D, 0, format, 1, 1, 0, format, type, texel);
    draw_es_square();
    check_pixel(__FILE__, line, 0, 0, expected, 1);
}

static void unsized_formats_are_sampled(void) {
    use_es_fragment_shader("uniform sampler2D image; void main() { gl_FragColor = texture2D(image, vec2(.5)) * .5; }");
    bind_new_texture(GL_TEXTURE_2D);
    check_texel(__LINE__, GL_BGRA, GL_UNSIGNED_BYTE, (GLubyte[]){20, 40, 60, 80}, (int[]){30, 20, 10, 40});
    check_texel(__LINE__, GL_ALPHA, GL_UNSIGNED_BYTE, (GLubyte[]){100}, (int[]){0, 0, 0, 50});
    /* Floats are not clamped, and depth is luminance. */
    check_texel(__LINE__, GL_RGBA, GL_FLOAT, (float[]){2, 1, 0, 2}, (int[]){255, 128, 0, 255});
    check_texel(__LINE__, GL_LUMINANCE, GL_HALF_FLOAT_OES, (GLushort[]){0x4000}, (int[]){255, 255, 255, 128});
    check_texel(__LINE__, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, (GLushort[]){0xffff}, (int[]){128, 128, 128, 128});
}

static void copy(GLenum internal) { glCopyTexImage2D(GL_TEXTURE_2D, 0, internal, 0, 0, 4, 4, 0); }

static void a_copy_adds_no_channel_and_changes_no_type(void) {
    CHECK_CALL(copy(GL_LUMINANCE_ALPHA), GL_NO_ERROR);
    CHECK_CALL(copy(GL_RG8), GL_NO_ERROR);
    const GLenum unlike[] = {GL_RGB565, GL_RGB10_A2, GL_RGBA16F, GL_RGBA8UI, GL_SRGB8_ALPHA8, GL_RGBA8_SNORM, GL_DEPTH_COMPONENT16};
    for (int i = 0; i < COUNT(unlike); i++) CHECK_CALL(copy(unlike[i]), GL_INVALID_OPERATION);
    CHECK_CALL(copy(GL_INTENSITY), GL_INVALID_ENUM);
    CHECK_CALL(copy(GL_RGBA), GL_NO_ERROR);
    bind_new_target(GL_RGB8);
    CHECK_CALL(glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, 1, 1), GL_INVALID_OPERATION);
    CHECK_CALL(copy(GL_ALPHA), GL_INVALID_OPERATION);
    CHECK_CALL(copy(GL_LUMINANCE), GL_NO_ERROR);
}

static void read_as(GLenum format, GLenum type) { glReadPixels(0, 0, 1, 1, format, type, (float[4]){0}); }

static void buffers_have_fewer_ways(void) {
    CHECK_INTEGER(GL_READ_BUFFER, GL_BACK);
    CHECK_INTEGER(GL_DRAW_BUFFER0, GL_BACK);
    CHECK_CALL(glReadBuffer(GL_FRONT), GL_INVALID_ENUM);
    CHECK_CALL(glDrawBuffers(1, (GLenum[]){GL_BACK}), GL_NO_ERROR);
    CHECK_CALL(glDrawBuffers(2, (GLenum[]){GL_BACK, GL_NONE}), GL_INVALID_OPERATION);
    CHECK_CALL(read_as(GL_RGBA, GL_FLOAT), GL_INVALID_OPERATION);
    CHECK_CALL(read_as(GL_RGB, GL_UNSIGNED_BYTE), GL_INVALID_OPERATION);
    CHECK_CALL(read_as(GL_DEPTH_COMPONENT, GL_FLOAT), GL_INVALID_OPERATION);
    CHECK_CALL(read_as(GL_BGRA, GL_UNSIGNED_BYTE), GL_NO_ERROR);
    CHECK_CALL(glBlitFramebuffer(0, 0, 1, 1, 2, 2, 3, 3, GL_COLOR_BUFFER_BIT, GL_NEAREST), GL_INVALID_OPERATION);

    bind_new_target(GL_RG16I);
    CHECK_CALL(glDrawBuffers(1, (GLenum[]){GL_COLOR_ATTACHMENT1}), GL_INVALID_OPERATION);
    CHECK_CALL(read_as(GL_RGBA_INTEGER, GL_INT), GL_NO_ERROR);
    CHECK_CALL(read_as(GL_RGBA_INTEGER, GL_UNSIGNED_INT), GL_INVALID_OPERATION);
    CHECK_CALL(read_as(get_integer(GL_IMPLEMENTATION_COLOR_READ_FORMAT), get_integer(GL_IMPLEMENTATION_COLOR_READ_TYPE)), GL_NO_ERROR);
    CHECK_CALL(glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RG16I, 4, 4), GL_INVALID_OPERATION);
    const GLenum not_drawn_to[] = {GL_RGBA, GL_SRGB8, GL_RGB32F, GL_RGB8UI, GL_R8_SNORM, GL_LUMINANCE8};
    for (int i = 0; i < COUNT(not_drawn_to); i++) CHECK_CALL(glRenderbufferStorage(GL_RENDERBUFFER, not_drawn_to[i], 4, 4), GL_INVALID_ENUM);
}

static void srgb_and_point_sizes_need_no_enabling(void) {
    use_es_fragment_shader("#version 300 es\nout lowp vec4 colour; void main() { colour = vec4(.5, gl_PointCoord.x, 0, 1); }");
    glDrawArrays(GL_POINTS, 0, 1);
    CHECK_PIXEL_NEAR(35, 35, 128, 239, 0, 255, 1);
    CHECK_PIXEL(36, 35, 0, 0, 0, 0);
    bind_new_target(GL_SRGB8_ALPHA8);
    clear_with(.5f, 0, 1);
    CHECK_PIXEL(0, 0, 188, 0, 255, 255);
}

static void only_plain_draws_are_captured(void) {
    GLuint buffer, program = use_es_fragment_shader("#version 300 es\nvoid main() {}");
    glTransformFeedbackVaryings(program, 1, (const char *[]){"place"}, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    glGenBuffers(1, &buffer);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, 6 * 8, NULL, GL_STREAM_READ);
    glBeginTransformFeedback(GL_TRIANGLES);
    CHECK_CALL(glDrawArrays(GL_TRIANGLE_STRIP, 0, 5), GL_INVALID_OPERATION);
    CHECK_CALL(glDrawArrays(GL_LINES, 0, 2), GL_INVALID_OPERATION);
    CHECK_CALL(glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, "\0\1\2"), GL_INVALID_OPERATION);
    CHECK_CALL(glDrawArraysInstanced(GL_TRIANGLES, 0, 3, 3), GL_INVALID_OPERATION);
    CHECK_CALL(glDrawArrays(GL_TRIANGLES, 0, 5), GL_NO_ERROR);
    CHECK_CALL(glDrawArrays(GL_TRIANGLES, 0, 3), GL_NO_ERROR);
    CHECK_CALL(glDrawArrays(GL_TRIANGLES, 0, 3), GL_INVALID_OPERATION);
    glEndTransformFeedback();
}

int main(void) {
    the_default_api_is_es();
    glx_has_an_es_profile();
    RUN_ES(3, desktop_names_are_refused);
    RUN_ES(3, pixels_must_suit_their_texture);
    RUN_ES(2, unsized_formats_are_sampled);
    RUN_ES(3, a_copy_adds_no_channel_and_changes_no_type);
    RUN_ES(3, buffers_have_fewer_ways);
    RUN_ES(3, srgb_and_point_sizes_need_no_enabling);
    RUN_ES(3, only_plain_draws_are_captured);
    return test_result();
}
