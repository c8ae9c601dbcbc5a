/* Framebuffer objects: completeness, attachments, several draw buffers, multisampling, blits and access by name. */
#include "support/images.h"

#define T2D GL_TEXTURE_2D
#define CHECK_STATUS(status) CHECK_EQUAL(glCheckFramebufferStatus(GL_FRAMEBUFFER), status)

static void completeness_follows_the_attachments(void) {
    new_framebuffer(GL_NONE, 0);
    CHECK_STATUS(GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT);
    CHECK_CALL(glClear(GL_COLOR_BUFFER_BIT), GL_INVALID_FRAMEBUFFER_OPERATION);
    GLuint texture = new_texture(T2D, GL_NEAREST);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, T2D, texture, 0);
    CHECK_STATUS(GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    solid_image(T2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 0, 0, 0, 0);
    CHECK_STATUS(GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    solid_image(T2D, 0, GL_RGB16, 4, 0, 0, 0, 0);
    CHECK_STATUS(GL_FRAMEBUFFER_COMPLETE);
    CHECK_INTEGER(GL_RED_BITS, 16);
    CHECK_INTEGER(GL_ALPHA_BITS, 0);
    attach_renderbuffer(GL_DEPTH_ATTACHMENT, GL_RGBA8, 0, 4);
    CHECK_STATUS(GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);
    attach_renderbuffer(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT, 4, 4);
    CHECK_STATUS(GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE);
    glDeleteTextures(1, &texture);
    CHECK_STATUS(GL_FRAMEBUFFER_COMPLETE);
    CHECK_INTEGER(GL_SAMPLES, 4);
}

static void drawing_reaches_a_texture_inside_its_border(void) {
    GLuint texture = new_texture(T2D, GL_NEAREST);
    glTexImage2D(T2D, 0, GL_RGBA8, 6, 6, 1, GL_RGBA, UBYTE, NULL);
    new_framebuffer(GL_NONE, 0);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, T2D, texture, 0);
    clear_to(1, 2, 3, 4);
    CHECK_TEXEL(0, 0, 0, 0, 0, 0);
    CHECK_TEXEL(4, 4, 1, 2, 3, 4);
    CHECK_TEXEL(5, 4, 0, 0, 0, 0);

    /* The attachment follows the level to its new image. */
    clear_to(9, 9, 9, 9);
    solid_image(T2D, 0, GL_LUMINANCE8, 8, 0, 0, 0, 0);
    glColor3ub(50, 60, 70), glRectf(-1, -1, 1, 1);
    CHECK_TEXEL(7, 7, 50, 0, 0, 255);
    CHECK_PIXEL(7, 7, 50, 0, 0, 255);
}

static void several_buffers_are_drawn_at_once(void) {
    new_framebuffer(GL_RGBA8, 0);
    attach_renderbuffer(GL_COLOR_ATTACHMENT7, GL_RGBA16F, 0, 64);
    attach_renderbuffer(GL_COLOR_ATTACHMENT1, GL_RGBA8, 0, 64);
    glDrawBuffers(3, (GLenum[]){GL_COLOR_ATTACHMENT7, GL_NONE, GL_COLOR_ATTACHMENT0});
    glColor3ub(50, 60, 70), glRectf(-1, -1, 1, 1);
    CHECK_PIXEL(5, 5, 50, 60, 70, 255);
    glReadBuffer(GL_COLOR_ATTACHMENT7);
    CHECK_PIXEL(5, 5, 50, 60, 70, 255);
    glReadBuffer(GL_COLOR_ATTACHMENT1);
    CHECK_PIXEL(5, 5, 0, 0, 0, 0);
    CHECK_LISTED(glDrawBuffers(2, ((GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT0})), GL_INVALID_OPERATION);
    CHECK_LISTED(glDrawBuffers(9, NULL), GL_INVALID_VALUE);
    CHECK_LISTED(glDrawBuffer(GL_FRONT), GL_INVALID_OPERATION);
}

static void a_blit_resolves_four_samples(void) {
    new_framebuffer(GL_RGBA8, 2);
    CHECK_INTEGER(GL_SAMPLES, 4);
    use_pixel_coordinates();
    glColor4ub(200, 200, 200, 200), glRectf(0, 0, 10.5f, 64);
    CHECK_CALL(glReadPixels(0, 0, 1, 1, GL_RED, UBYTE, (GLubyte[4]){0}), GL_INVALID_OPERATION);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    CHECK_CALL(glBlitFramebuffer(0, 0, 32, 32, 0, 0, 64, 64, GL_COLOR_BUFFER_BIT, GL_NEAREST), GL_INVALID_OPERATION);
    glBlitFramebuffer(0, 0, 64, 64, 0, 0, 64, 64, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    CHECK_PIXEL(9, 5, 200, 200, 200, 200);
    CHECK_PIXEL(10, 5, 100, 100, 100, 100);
}

static void a_blit_stretches_mirrors_and_filters(void) {
    paint();
    GLuint framebuffer = new_framebuffer(GL_RGBA8, 0);
    glBlitNamedFramebuffer(0, framebuffer, 10, 20, 12, 22, 8, 0, 0, 8, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    CHECK_PAINTED(3, 3, 11, 20);
    CHECK_PAINTED(4, 4, 10, 21);
    glBlitNamedFramebuffer(0, framebuffer, 10, 20, 12, 21, 0, 0, 1, 1, GL_COLOR_BUFFER_BIT, GL_LINEAR);
    CHECK_PIXEL_NEAR(0, 0, 42, 80, 31, 245, 1);
    CHECK_CALL(glBlitFramebuffer(0, 0, 1, 1, 1, 1, 2, 2, GL_DEPTH_BUFFER_BIT, GL_LINEAR), GL_INVALID_OPERATION);
    CHECK_CALL(glBlitFramebuffer(0, 0, 1, 1, 1, 1, 2, 2, GL_ACCUM_BUFFER_BIT, GL_NEAREST), GL_INVALID_VALUE);
}

static void objects_work_by_name(void) {
    GLuint framebuffer, renderbuffer, texture, packed;
    GLubyte texel[4];
    GLint value;
    glCreateFramebuffers(1, &framebuffer), glCreateRenderbuffers(1, &renderbuffer), glCreateTextures(T2D, 1, &texture);
    glTextureStorage2D(texture, 2, GL_RGBA8, 2, 2);
    glNamedRenderbufferStorage(renderbuffer, GL_DEPTH24_STENCIL8, 2, 2);
    glNamedFramebufferTexture(framebuffer, GL_COLOR_ATTACHMENT2, texture, 0);
    glNamedFramebufferRenderbuffer(framebuffer, GL_DEPTH_STENCIL_ATTACHMENT, GL_RENDERBUFFER, renderbuffer);
    glNamedFramebufferDrawBuffer(framebuffer, GL_COLOR_ATTACHMENT2);
    CHECK_EQUAL(glCheckNamedFramebufferStatus(framebuffer, GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
    glGetNamedFramebufferAttachmentParameteriv(framebuffer, GL_STENCIL_ATTACHMENT, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, &value);
    CHECK_EQUAL(value, renderbuffer);
    glClearNamedFramebufferfv(framebuffer, GL_COLOR, 0, (GLfloat[]){0.2f, 0.4f, 0.6f, 0.8f});
    glClearNamedFramebufferfi(framebuffer, GL_DEPTH_STENCIL, 0, 1, 0x12);
    glGenerateTextureMipmap(texture);
    glGetTextureImage(texture, 1, GL_RGBA, UBYTE, 4, texel);
    CHECK(!memcmp(texel, (GLubyte[]){51, 102, 153, 204}, 4));
    CHECK_CALL(glGetTextureImage(texture, 0, GL_RGBA, UBYTE, 4, texel), GL_INVALID_OPERATION);
    CHECK_INTEGER(GL_FRAMEBUFFER_BINDING, 0);
    CHECK_PIXEL(0, 0, 0, 0, 0, 0);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    glReadPixels(1, 1, 1, 1, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, &packed);
    CHECK_EQUAL(packed, 0xffffff12);
}

int main(void) {
    RUN(completeness_follows_the_attachments);
    RUN(drawing_reaches_a_texture_inside_its_border);
    RUN(several_buffers_are_drawn_at_once);
    RUN(a_blit_resolves_four_samples);
    RUN(a_blit_stretches_mirrors_and_filters);
    RUN(objects_work_by_name);
    return test_result();
}
