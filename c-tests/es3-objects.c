/* OpenGL ES 3.0: the rules for textures, framebuffers and transform feedback that desktop OpenGL lacks. */
#include "support/test.h"

#include "support/es.h"

static void tex_image(GLenum internal, GLenum format, GLenum type) {
    glTexImage2D(GL_TEXTURE_2D, 0, internal, 4, 4, 0, format, type, NULL);
}

static void each_name_for_half_floats_has_its_own_formats(void) {
    CHECK_CALL(tex_image(GL_RGBA, GL_RGBA, GL_HALF_FLOAT), GL_INVALID_OPERATION);
    CHECK_CALL(tex_image(GL_RGBA16F, GL_RGBA, GL_HALF_FLOAT_OES), GL_INVALID_OPERATION);
    CHECK_CALL(tex_image(GL_RGBA, GL_RGBA, GL_HALF_FLOAT_OES), GL_NO_ERROR);
    CHECK_CALL(tex_image(GL_RGBA16F, GL_RGBA, GL_HALF_FLOAT), GL_NO_ERROR);
}

static void floats_can_be_compressed(void) {
    CHECK_CALL(tex_image(GL_COMPRESSED_RGB_S3TC_DXT1_EXT, GL_RGB, GL_FLOAT), GL_NO_ERROR);
    CHECK_CALL(glGenerateMipmap(GL_TEXTURE_2D), GL_INVALID_OPERATION);
}

static void unsized_floats_have_mipmaps(void) {
    tex_image(GL_LUMINANCE, GL_LUMINANCE, GL_FLOAT);
    CHECK_CALL(glGenerateMipmap(GL_TEXTURE_2D), GL_NO_ERROR);
    tex_image(GL_RGBA8_SNORM, GL_RGBA, GL_BYTE);
    CHECK_CALL(glGenerateMipmap(GL_TEXTURE_2D), GL_INVALID_OPERATION);
}

static void check_depth_texture(GLenum internal, GLenum filter, int red) {
    bind_new_texture(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, filter);
    glTexImage2D(GL_TEXTURE_2D, 0, internal, 1, 1, 0, GL_DEPTH_COMPONENT, GL_UNSIGNED_SHORT, (GLushort[]){0xffff});
    draw_es_square();
    CHECK_PIXEL(0, 0, red, 0, 0, 255);
}

/* §3.8.13. An incomplete texture is black. */
static void sized_depths_are_not_filtered(void) {
    use_es_fragment_shader("uniform sampler2D depths;"
                           "void main() { gl_FragColor = vec4(texture2D(depths, vec2(.5)).r, 0, 0, 1); }");
    check_depth_texture(GL_DEPTH_COMPONENT16, GL_NEAREST, 255);
    check_depth_texture(GL_DEPTH_COMPONENT16, GL_LINEAR, 0);
    check_depth_texture(GL_DEPTH_COMPONENT, GL_LINEAR, 255);
}

static void a_face_is_no_layer(void) {
    const GLuint cube = bind_new_texture(GL_TEXTURE_CUBE_MAP);
    bind_new_target(GL_RGBA8);
    CHECK_CALL(glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, cube, 0, 1), GL_INVALID_OPERATION);
}

static void a_draw_that_fails_takes_no_room(void) {
    GLuint buffer, empty, program = use_es_fragment_shader("#version 300 es\nvoid main() {}");
    glTransformFeedbackVaryings(program, 1, (const char *[]){"place"}, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    glGenBuffers(1, &buffer);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, 2 * sizeof(GLfloat), NULL, GL_STREAM_READ);
    glBeginTransformFeedback(GL_POINTS);
    glGenFramebuffers(1, &empty);
    glBindFramebuffer(GL_FRAMEBUFFER, empty);
    CHECK_CALL(glDrawArrays(GL_POINTS, 0, 1), GL_INVALID_FRAMEBUFFER_OPERATION);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    CHECK_CALL(glDrawArrays(GL_POINTS, 0, 1), GL_NO_ERROR);
    CHECK_CALL(glDrawArrays(GL_POINTS, 0, 1), GL_INVALID_OPERATION);
}

/* EGL 1.5 §3.6.1. The image has the size and the format of the buffer, so it might be written in place. */
static void redefining_a_texture_releases_its_pbuffer(void) {
    const EGLint wishes[] = {EGL_TEXTURE_FORMAT, EGL_TEXTURE_RGBA, EGL_TEXTURE_TARGET, EGL_TEXTURE_2D,
                             EGL_WIDTH, 1, EGL_HEIGHT, 1, EGL_NONE};
    EGLSurface source = eglCreatePbufferSurface(es_display, es_config, wishes);
    REQUIRE(source && eglBindTexImage(es_display, source, EGL_BACK_BUFFER));
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[]){1, 2, 3, 4});
    CHECK(eglBindTexImage(es_display, source, EGL_BACK_BUFFER));
}

int main(void) {
    RUN_ES(3, each_name_for_half_floats_has_its_own_formats);
    RUN_ES(3, floats_can_be_compressed);
    RUN_ES(3, unsized_floats_have_mipmaps);
    RUN_ES(3, sized_depths_are_not_filtered);
    RUN_ES(3, a_face_is_no_layer);
    RUN_ES(3, a_draw_that_fails_takes_no_room);
    RUN_ES(3, redefining_a_texture_releases_its_pbuffer);
    return test_result();
}
