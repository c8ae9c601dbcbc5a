/* Versions, profiles and flags of contexts, through GLX, EGL and OSMesa. */
#include "support/x11.h"

#include "support/window.h"

#include "support/process.h"

static Display *display;
static GLXFBConfig glx_config;
static EGLDisplay egl;
static EGLConfig egl_config;
static Interface interface;

enum { CORE = GL_CONTEXT_CORE_PROFILE_BIT, COMPATIBILITY = GL_CONTEXT_COMPATIBILITY_PROFILE_BIT };
/* GLX and EGL give these bits the same values. */
enum { DEBUG = 1, FORWARD = 2, ROBUST = 4 };

/* A profile of 0 is left out of the request. */
typedef struct {
    int major, minor, profile, flags, is_lost_on_reset, has_no_errors, is_not_flushed;
    void *share;
} Wish;

static void *create(Wish wish) {
    last_x_error = 0;
    if (interface == WITH_GLX) {
        const int list[] = {
            GLX_CONTEXT_MAJOR_VERSION_ARB, wish.major, GLX_CONTEXT_MINOR_VERSION_ARB, wish.minor,
            GLX_CONTEXT_FLAGS_ARB, wish.flags, GLX_CONTEXT_OPENGL_NO_ERROR_ARB, wish.has_no_errors,
            GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB, wish.is_lost_on_reset ? GLX_LOSE_CONTEXT_ON_RESET_ARB : GLX_NO_RESET_NOTIFICATION_ARB,
            GLX_CONTEXT_RELEASE_BEHAVIOR_ARB, wish.is_not_flushed ? 0 : GLX_CONTEXT_RELEASE_BEHAVIOR_FLUSH_ARB,
            wish.profile ? GLX_CONTEXT_PROFILE_MASK_ARB : None, wish.profile, None};
        return glXCreateContextAttribsARB(display, glx_config, wish.share, True, list);
    }
    const EGLint list[] = {
        EGL_CONTEXT_MAJOR_VERSION, wish.major, EGL_CONTEXT_MINOR_VERSION, wish.minor,
        EGL_CONTEXT_FLAGS_KHR, wish.flags, EGL_CONTEXT_OPENGL_NO_ERROR_KHR, wish.has_no_errors,
        EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, wish.is_lost_on_reset ? EGL_LOSE_CONTEXT_ON_RESET : EGL_NO_RESET_NOTIFICATION,
        EGL_CONTEXT_RELEASE_BEHAVIOR_KHR, wish.is_not_flushed ? 0 : EGL_CONTEXT_RELEASE_BEHAVIOR_FLUSH_KHR,
        wish.profile ? EGL_CONTEXT_OPENGL_PROFILE_MASK : EGL_NONE, wish.profile, EGL_NONE};
    return eglCreateContext(egl, egl_config, wish.share, list);
}

/* With no drawable. */
static void *use(void *context) {
    REQUIRE(context);
    if (interface == WITH_GLX) REQUIRE(glXMakeContextCurrent(display, None, None, context));
    else REQUIRE(eglMakeCurrent(egl, NULL, NULL, context));
    return context;
}

#define USE(...) use(create((Wish){.major = __VA_ARGS__}))
#define CHECK_REFUSED(x_error, ...) \
    (CHECK(!create((Wish){.major = __VA_ARGS__})), \
     interface == WITH_GLX ? CHECK_EQUAL(last_x_error, x_error) : CHECK_EQUAL(eglGetError(), EGL_BAD_MATCH))

static void check_profile(int profile) {
    CHECK_INTEGER(GL_MAJOR_VERSION, 3);
    CHECK_INTEGER(GL_MINOR_VERSION, 3);
    CHECK_INTEGER(GL_CONTEXT_PROFILE_MASK, profile);
    CHECK_CALL(glLoadIdentity(), profile == CORE ? GL_INVALID_OPERATION : GL_NO_ERROR);
}

static void versions_and_profiles(void) {
    USE(1), check_profile(COMPATIBILITY);
    CHECK_INTEGER(GL_CONTEXT_FLAGS, 0);
    CHECK_EQUAL(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_UNDEFINED);
    USE(3, .profile = CORE), check_profile(COMPATIBILITY);
    USE(3, .minor = 2), check_profile(CORE);
    USE(3, .minor = 3, .profile = CORE), check_profile(CORE);
    USE(3, .minor = 3, .profile = COMPATIBILITY), check_profile(COMPATIBILITY);
    const int undefined[][2] = {{0, 0}, {-1, 0}, {1, -1}, {1, 6}, {2, 2}, {3, 4}};
    for (int i = 0; i < COUNT(undefined); i++) CHECK_REFUSED(BadMatch, undefined[i][0], .minor = undefined[i][1]);
    CHECK_REFUSED(glx_error(display, BAD_FBCONFIG), 4, .minor = 6);
    CHECK_REFUSED(glx_error(display, BAD_PROFILE), 3, .minor = 3, .profile = CORE | COMPATIBILITY);
}

static void flags(void) {
    USE(3, .flags = FORWARD), check_profile(CORE);
    CHECK_INTEGER(GL_CONTEXT_FLAGS, GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT);
    CHECK_REFUSED(BadMatch, 2, .minor = 1, .flags = FORWARD);
    USE(3, .flags = DEBUG);
    CHECK_INTEGER(GL_CONTEXT_FLAGS, GL_CONTEXT_FLAG_DEBUG_BIT);
    CHECK(glIsEnabled(GL_DEBUG_OUTPUT));
    CHECK_INTEGER(GL_RESET_NOTIFICATION_STRATEGY_ARB, GL_NO_RESET_NOTIFICATION_ARB);
    CHECK_INTEGER(GL_CONTEXT_RELEASE_BEHAVIOR, GL_CONTEXT_RELEASE_BEHAVIOR_FLUSH);

    void *robust = USE(3, .flags = ROBUST, .is_lost_on_reset = 1);
    CHECK_INTEGER(GL_CONTEXT_FLAGS, GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT_ARB);
    CHECK_INTEGER(GL_RESET_NOTIFICATION_STRATEGY_ARB, GL_LOSE_CONTEXT_ON_RESET_ARB);
    CHECK_REFUSED(BadMatch, 3, .share = robust);
    USE(3, .is_lost_on_reset = 1, .share = robust);

    void *unchecked = USE(3, .has_no_errors = 1);
    CHECK_INTEGER(GL_CONTEXT_FLAGS, GL_CONTEXT_FLAG_NO_ERROR_BIT_KHR);
    CHECK_REFUSED(BadMatch, 3, .share = unchecked);
    CHECK_REFUSED(BadMatch, 3, .has_no_errors = 1, .flags = DEBUG);
    CHECK_REFUSED(BadMatch, 3, .has_no_errors = 1, .flags = ROBUST);
}

static void drawing_outlasts_a_release_without_a_flush(void) {
    void *context = USE(3, .is_not_flushed = 1);
    CHECK_INTEGER(GL_CONTEXT_RELEASE_BEHAVIOR, GL_NONE);
    GLuint framebuffer, buffer;
    glGenFramebuffers(1, &framebuffer), glGenRenderbuffers(1, &buffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer), glBindRenderbuffer(GL_RENDERBUFFER, buffer);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 4, 4);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, buffer);
    clear_with(0, 1, 0);
    USE(3);
    use(context);
    CHECK_PIXEL(3, 3, 0, 255, 0, 255);
}

static int use_osmesa(int profile, int major, int minor) {
    static GLubyte pixel[4];
    const int list[] = {OSMESA_PROFILE, profile, OSMESA_CONTEXT_MAJOR_VERSION, major, OSMESA_CONTEXT_MINOR_VERSION, minor, 0};
    OSMesaContext context = OSMesaCreateContextAttribs(list, NULL);
    return context && OSMesaMakeCurrent(context, pixel, GL_UNSIGNED_BYTE, 1, 1);
}

static void osmesa_has_profiles(void) {
    CHECK(use_osmesa(OSMESA_CORE_PROFILE, 3, 3)), check_profile(CORE);
    CHECK(use_osmesa(OSMESA_CORE_PROFILE, 1, 0)), check_profile(CORE);
    CHECK(use_osmesa(OSMESA_COMPAT_PROFILE, 3, 2)), check_profile(COMPATIBILITY);
    CHECK(!use_osmesa(OSMESA_CORE_PROFILE, 2, 7) && !use_osmesa(OSMESA_CORE_PROFILE, 4, 6));
}

static void start(void) {
    display = open_display();
    XSetErrorHandler(note_x_error);
    glx_config = choose_config(display, (int[]){None});
    egl = eglGetDisplay(display);
    egl_config = start_egl(egl, EGL_PBUFFER_BIT);
}

static FILE *messages;

static void check_message(const char *part) {
    char line[300] = "";
    clearerr(messages);
    if (!fgets(line, sizeof line, messages) || !strstr(line, part)) FAIL("\"%s\" is not in the message: %s", part, line);
}

static void refusals_are_explained(void) {
    char path[] = "/tmp/patina-messages-XXXXXX";
    int file = mkstemp(path);
    REQUIRE((messages = fopen(path, "r")) && !unlink(path));
    stderr = fdopen(dup(2), "w");
    dup2(file, 2);
    setenv("PATINA_DEBUG", "1", 1);
    setenv("PATINA_GL_VERSION", "2.1", 1);
    start();
    const char *too_new = "OpenGL 3.3 core: the latest version on offer is 2.1";
    for (interface = 0; interface < INTERFACES; interface++) {
        CHECK_REFUSED(glx_error(display, BAD_FBCONFIG), 3, .minor = 3), check_message(too_new);
        CHECK_REFUSED(BadMatch, 2, .flags = FORWARD), check_message("OpenGL 2.0, forward compatible: there is no such version");
    }
    CHECK(!use_osmesa(OSMESA_CORE_PROFILE, 3, 3)), check_message(too_new);
    CHECK(!glXChooseVisual(display, 0, (int[]){GLX_RGBA, GLX_SAMPLES, 16, None}));
    check_message("GLX_SAMPLES 16: the values on offer for GLX_SAMPLES are {0, 4}");
    CHECK(eglChooseConfig(egl, (EGLint[]){EGL_RED_SIZE, 10, EGL_NONE}, NULL, 0, &(EGLint){0}));
    check_message("EGL_RED_SIZE 10: the values on offer for EGL_RED_SIZE are {8}");
    CHECK(!eglBindAPI(EGL_OPENVG_API)), check_message("eglBindAPI(0x30a1)");

    /* Before OpenGL 3.0 a GLX context needs a drawable. */
    interface = WITH_GLX;
    void *old = create((Wish){.major = 2});
    CHECK_X_ERROR(display, glXMakeCurrent(display, None, old), BadMatch);
}

int main(void) {
    CHECK_IN_CHILD(refusals_are_explained);
    start();
    CHECK(strstr(glXQueryExtensionsString(display, 0), "GLX_ARB_create_context_robustness"));
    CHECK(strstr(eglQueryString(egl, EGL_EXTENSIONS), "EGL_EXT_create_context_robustness"));
    for (interface = 0; interface < INTERFACES; interface++) {
        versions_and_profiles();
        flags();
        drawing_outlasts_a_release_without_a_flush();
    }
    osmesa_has_profiles();
    return test_result();
}
