/* EGL with no DISPLAY: pbuffers, no surface at all, the device, fences, images, and the errors. */
#include "support/test.h"

#include "support/egl.h"

static void a_pbuffer_can_be_drawn_in(EGLDisplay display) {
    EGLConfig config = start_egl(display, EGL_PBUFFER_BIT);
    EGLSurface surface = new_egl_pbuffer(display, config, 9, 5);
    EGLContext context = eglCreateContext(display, config, NULL, NULL);
    REQUIRE(eglMakeCurrent(display, surface, surface, context));
    CHECK(eglGetCurrentDisplay() == display && eglGetCurrentContext() == context && eglGetCurrentSurface(EGL_READ) == surface);
    CHECK_EQUAL(surface_value(display, surface, EGL_WIDTH), 9);
    CHECK_EQUAL(surface_value(display, surface, EGL_RENDER_BUFFER), EGL_BACK_BUFFER);
    /* VTK asks for the sizes of the draw buffer. */
    GLint red_bits = 0;
    CHECK_INTEGER(GL_DRAW_BUFFER, GL_BACK);
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_BACK_LEFT, GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE, &red_bits);
    CHECK_EQUAL(red_bits, 8);
    glRectf(-1, -1, 1, 1);
    CHECK(eglSwapBuffers(display, surface));
    CHECK_PIXEL(8, 4, 255, 255, 255, 255);
    /* What is current outlives its display's termination. */
    CHECK(eglTerminate(display));
    clear_with(0, 1, 0);
    CHECK_PIXEL(8, 4, 0, 255, 0, 255);
    CHECK_EGL_FAILS(eglSwapBuffers(display, surface), EGL_NOT_INITIALIZED);
    CHECK(eglMakeCurrent(display, NULL, NULL, NULL) && !eglGetCurrentContext());
}

static void no_surface_is_needed(EGLDisplay display) {
    start_egl(display, 0);
    REQUIRE(eglMakeCurrent(display, NULL, NULL, eglCreateContext(display, EGL_NO_CONFIG_KHR, NULL, NULL)));
    CHECK_EQUAL(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_UNDEFINED);
    CHECK_CALL(glClear(GL_COLOR_BUFFER_BIT), GL_INVALID_FRAMEBUFFER_OPERATION);
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glBindTexture(GL_TEXTURE_2D, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0);
    clear_with(1, 0, 1);
    CHECK_PIXEL(3, 3, 255, 0, 255, 255);
}

static void fences_and_images(EGLDisplay display) {
    EGLSync fence = eglCreateSync(display, EGL_SYNC_FENCE, NULL);
    EGLAttrib status = 0;
    CHECK_EQUAL(eglClientWaitSync(display, fence, 0, EGL_FOREVER), EGL_CONDITION_SATISFIED);
    CHECK(eglGetSyncAttrib(display, fence, EGL_SYNC_STATUS, &status) && status == EGL_SIGNALED);
    CHECK(eglDestroySync(display, fence));
    CHECK_EGL_FAILS(eglWaitSync(display, fence, 0), EGL_BAD_PARAMETER);

    EGLContext context = eglGetCurrentContext();
    EGLImage image = eglCreateImage(display, context, EGL_GL_TEXTURE_2D, (EGLClientBuffer)1, NULL);
    CHECK_EGL_FAILS(eglCreateImage(display, context, EGL_GL_TEXTURE_2D, (EGLClientBuffer)1, NULL), EGL_BAD_ACCESS);
    CHECK_EGL_FAILS(eglCreateImage(display, context, EGL_GL_TEXTURE_3D, (EGLClientBuffer)1, NULL), EGL_BAD_PARAMETER);
    CHECK_EGL_FAILS(eglCreateImage(display, context, EGL_GL_RENDERBUFFER, (EGLClientBuffer)1, NULL), EGL_BAD_PARAMETER);
    CHECK_EGL_FAILS(eglCreateImage(display, NULL, EGL_GL_TEXTURE_2D, (EGLClientBuffer)1, NULL), EGL_BAD_CONTEXT);
    CHECK(eglDestroyImage(display, image));
    CHECK_EGL_FAILS(eglDestroyImage(display, image), EGL_BAD_PARAMETER);
}

static void a_pbuffer_can_be_a_texture(EGLDisplay display) {
    EGLConfig config = start_egl(display, EGL_PBUFFER_BIT);
    const EGLint as_texture[] = {EGL_TEXTURE_FORMAT, EGL_TEXTURE_RGBA, EGL_TEXTURE_TARGET, EGL_TEXTURE_2D,
                                 EGL_WIDTH, 2, EGL_HEIGHT, 2, EGL_NONE};
    EGLSurface source = eglCreatePbufferSurface(display, config, as_texture), plain = new_egl_pbuffer(display, config, 4, 4);
    EGLContext context = eglCreateContext(display, config, NULL, NULL);
    CHECK_EGL_FAILS(eglCreatePbufferSurface(display, config, as_texture + 2), EGL_BAD_MATCH);
    REQUIRE(eglMakeCurrent(display, source, source, context));
    clear_with(1, 0, 1);
    REQUIRE(eglMakeCurrent(display, plain, plain, context));
    glViewport(0, 0, 4, 4);
    glEnable(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    CHECK(eglBindTexImage(display, source, EGL_BACK_BUFFER));
    CHECK_EGL_FAILS(eglBindTexImage(display, source, EGL_BACK_BUFFER), EGL_BAD_ACCESS);
    CHECK_EGL_FAILS(eglBindTexImage(display, plain, EGL_BACK_BUFFER), EGL_BAD_MATCH);
    glRectf(-1, -1, 0, 1);
    CHECK(eglReleaseTexImage(display, source, EGL_BACK_BUFFER));
    glRectf(0, -1, 1, 1);
    CHECK_PIXEL(0, 0, 255, 0, 255, 255);
    CHECK_PIXEL(3, 0, 255, 255, 255, 255);
}

/* As xscreensaver does. */
static void spelling_out_the_default_api_finds_desktop_configs(EGLDisplay display) {
    EGLint wishes[] = {EGL_SURFACE_TYPE, 0, EGL_RENDERABLE_TYPE, EGL_OPENGL_ES_BIT, EGL_NONE}, count, apis;
    EGLConfig config;
    REQUIRE(eglChooseConfig(display, wishes, &config, 1, &count) && count == 1);
    CHECK(eglGetConfigAttrib(display, config, EGL_RENDERABLE_TYPE, &apis) && apis & EGL_OPENGL_BIT);
}

static void bad_arguments(EGLDisplay display) {
    EGLConfig config = start_egl(display, EGL_PBUFFER_BIT), sampled;
    EGLint count;
    CHECK_EGL_FAILS(eglInitialize(&count, NULL, NULL), EGL_BAD_DISPLAY);
    CHECK_EGL_FAILS(eglBindAPI(EGL_OPENVG_API), EGL_BAD_PARAMETER);
    CHECK_EGL_FAILS(eglGetConfigs(display, NULL, 0, NULL), EGL_BAD_PARAMETER);
    CHECK_EGL_FAILS(eglChooseConfig(display, (EGLint[]){1, 1, EGL_NONE}, NULL, 0, &count), EGL_BAD_ATTRIBUTE);
    CHECK(eglChooseConfig(display, (EGLint[]){EGL_SURFACE_TYPE, 0, EGL_RENDERABLE_TYPE, EGL_OPENVG_BIT, EGL_NONE}, NULL, 0, &count) && !count);
    CHECK_EGL_FAILS(eglCreateContext(display, &count, NULL, NULL), EGL_BAD_CONFIG);
    CHECK_EGL_FAILS(eglCreateContext(display, config, NULL, (EGLint[]){EGL_CONTEXT_MAJOR_VERSION, 4, EGL_NONE}), EGL_BAD_MATCH);
    CHECK_EGL_FAILS(new_egl_pbuffer(display, config, -1, 1), EGL_BAD_PARAMETER);
    CHECK_EGL_FAILS(new_egl_pbuffer(display, config, 1, 20000), EGL_BAD_ALLOC);
    EGLSurface largest = eglCreatePbufferSurface(display, config, (EGLint[]){EGL_HEIGHT, INT32_MAX, EGL_LARGEST_PBUFFER, 1, EGL_NONE});
    CHECK_EQUAL(surface_value(display, largest, EGL_HEIGHT), 16384);
    CHECK_EGL_FAILS(eglSwapBuffers(display, largest), EGL_BAD_SURFACE);

    REQUIRE(eglChooseConfig(display, (EGLint[]){EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_SAMPLES, 4, EGL_NONE}, &sampled, 1, &count));
    EGLSurface surface = new_egl_pbuffer(display, sampled, 4, 4);
    CHECK_EGL_FAILS(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL)), EGL_BAD_MATCH);
    EGLContext context = eglCreateContext(display, sampled, NULL, NULL);
    CHECK_EGL_FAILS(eglMakeCurrent(display, surface, NULL, context), EGL_BAD_MATCH);
    CHECK(eglMakeCurrent(display, surface, surface, context));
    CHECK_INTEGER(GL_SAMPLES, 4);
}

int main(void) {
    EGLDeviceEXT device;
    EGLint count;
    REQUIRE(eglQueryDevicesEXT(1, &device, &count) && count == 1);
    CHECK(strstr(eglQueryDeviceStringEXT(device, EGL_EXTENSIONS), "EGL_MESA_device_software"));
    CHECK_EGL_FAILS(eglInitialize(eglGetPlatformDisplay(EGL_PLATFORM_X11_KHR, NULL, NULL), NULL, NULL), EGL_NOT_INITIALIZED);
    EGLDisplay surfaceless = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    CHECK(surfaceless == eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL));
    a_pbuffer_can_be_drawn_in(surfaceless);
    a_pbuffer_can_be_drawn_in(eglGetDisplay(EGL_DEFAULT_DISPLAY));
    a_pbuffer_can_be_drawn_in(eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device, NULL));
    no_surface_is_needed(surfaceless);
    fences_and_images(surfaceless);
    a_pbuffer_can_be_a_texture(surfaceless);
    spelling_out_the_default_api_finds_desktop_configs(surfaceless);
    bad_arguments(surfaceless);
    CHECK(eglReleaseThread() && !eglGetCurrentContext());
    CHECK_EQUAL(eglQueryAPI(), EGL_OPENGL_ES_API);
    return test_result();
}
