/* An EGLImage shares pixels between contexts that share no objects. */
// Environment: PATINA_THREADS=3
#include "support/test.h"

#include "support/es.h"

static void use(EGLContext context) {
    EGLSurface surface = eglGetCurrentSurface(EGL_DRAW);
    REQUIRE(eglMakeCurrent(es_display, surface, surface, context));
}

static EGLImage image_of(EGLenum kind, GLuint name) {
    EGLImage image = eglCreateImageKHR(es_display, eglGetCurrentContext(), kind, (EGLClientBuffer)(size_t)name, NULL);
    REQUIRE(image);
    return image;
}

static void define(int red, int green, int blue) {
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[]){red, green, blue, 255});
}

#define CHECK_SAMPLED(r, g, b) (draw_es_square(), CHECK_PIXEL(9, 9, r, g, b, 255))
static const char *const SAMPLES_2D = "uniform sampler2D image; void main() { gl_FragColor = texture2D(image, vec2(.5)); }";

static void siblings_share_until_one_is_redefined(void) {
    EGLContext source = open_es(2);
    GLuint texture = bind_new_texture(GL_TEXTURE_2D);
    define(255, 0, 0);
    use_es_fragment_shader(SAMPLES_2D);
    EGLImage image = image_of(EGL_GL_TEXTURE_2D, texture);

    EGLContext target = open_es(2);
    bind_new_texture(GL_TEXTURE_2D);
    use_es_fragment_shader(SAMPLES_2D);
    glEGLImageTargetTexture2DOES(GL_TEXTURE_2D, image);
    CHECK(eglDestroyImageKHR(es_display, image));
    CHECK_CALL(glEGLImageTargetTexture2DOES(GL_TEXTURE_2D, image), GL_INVALID_VALUE);
    CHECK_SAMPLED(255, 0, 0);

    /* The texture is in use when it changes, which would otherwise give it new memory. */
    use(source);
    draw_es_square();
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[]){0, 255, 0, 255});
    use(target);
    CHECK_SAMPLED(0, 255, 0);
    define(0, 0, 255);
    CHECK_SAMPLED(0, 0, 255);
    use(source);
    CHECK_SAMPLED(0, 255, 0);
}

static void a_renderbuffer_becomes_an_external_texture(void) {
    EGLContext source = open_es(3);
    EGLImage image = image_of(EGL_GL_RENDERBUFFER, bind_new_target(GL_RGBA8));
    clear_with(1, 1, 0);

    EGLContext target = open_es(3);
    bind_new_texture(GL_TEXTURE_EXTERNAL_OES);
    glEGLImageTargetTexture2DOES(GL_TEXTURE_EXTERNAL_OES, image);
    use_es_fragment_shader("#extension GL_OES_EGL_image_external : require\n"
                           "uniform samplerExternalOES image; void main() { gl_FragColor = texture2D(image, vec2(.5)); }");
    CHECK_SAMPLED(255, 255, 0);
    use(source);
    clear_with(0, 1, 1);
    use(target);
    use_es_fragment_shader("#version 300 es\n#extension GL_OES_EGL_image_external_essl3 : require\n"
                           "uniform samplerExternalOES image; out lowp vec4 colour;"
                           "void main() { colour = texelFetch(image, textureSize(image, 0) - 1, 0); }");
    CHECK_SAMPLED(0, 255, 255);
    CHECK_CALL(glTexParameteri(GL_TEXTURE_EXTERNAL_OES, GL_TEXTURE_WRAP_S, GL_REPEAT), GL_INVALID_ENUM);
    CHECK_CALL(glGenerateMipmap(GL_TEXTURE_EXTERNAL_OES), GL_INVALID_ENUM);
    CHECK_CALL(glTexImage2D(GL_TEXTURE_EXTERNAL_OES, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL), GL_INVALID_ENUM);

    /* Desktop OpenGL can draw in it. */
    Canvas canvas = open_canvas(4, 4);
    bind_new_target(GL_RGBA8);
    glEGLImageTargetRenderbufferStorageOES(GL_RENDERBUFFER, image);
    paint_heavily(1, 0, 1);
    close_canvas(canvas);
    REQUIRE(eglMakeCurrent(es_display, NULL, NULL, source));
    CHECK_PIXEL(3, 3, 255, 0, 255, 255);
}

int main(void) {
    siblings_share_until_one_is_redefined();
    a_renderbuffer_becomes_an_external_texture();
    return test_result();
}
