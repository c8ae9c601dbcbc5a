/* Making and destroying contexts and objects leaves no memory, threads, descriptors or shared segments behind. */
#include "support/x11.h"

#include <dlfcn.h>
#include <malloc.h>
#include <sys/socket.h>

#include "support/egl.h"
#include "support/process.h"

static void use_objects(void) {
    GLuint texture, buffer, framebuffer, renderbuffer, query, list = glGenLists(1);
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, 1, 1, 0);
    glEnable(GL_TEXTURE_2D);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, 256, NULL, GL_STATIC_DRAW);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 8, 8);
    glFramebufferRenderbuffer(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    glGenQueries(1, &query);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    glNewList(list, GL_COMPILE_AND_EXECUTE);
    glRectf(-1, -1, 1, 1);
    glEndList();
    GLuint program = glCreateProgram(), shader = glCreateShader(GL_FRAGMENT_SHADER);
    glShaderSource(shader, 1, (const char *[]){"void main() { gl_FragColor = gl_Color.bgra; }"}, NULL);
    glCompileShader(shader);
    glAttachShader(program, shader);
    glLinkProgram(program);
    glUseProgram(program);
    glCallList(list);
    CHECK_ERROR(GL_NO_ERROR);
}

static void osmesa_cycle(void) {
    Canvas canvas = open_canvas(16, 16);
    use_objects();
    close_canvas(canvas);
}

static void egl_cycle(void) {
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    EGLConfig config = start_egl(display, EGL_PBUFFER_BIT);
    EGLSurface surface = new_egl_pbuffer(display, config, 16, 16);
    REQUIRE(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL)));
    glRectf(-1, -1, 1, 1);
    eglTerminate(display);
    eglReleaseThread();
}

static GlxWindow lasting;

static void window_cycle(void) {
    XSetWindowAttributes inherited = {0};
    Window window = XCreateWindow(lasting.display, lasting.window, 0, 0, 16, 16, 0, CopyFromParent, InputOutput, CopyFromParent, 0, &inherited);
    GLXContext context = glXCreateContext(lasting.display, lasting.visual, NULL, True);
    REQUIRE(glXMakeCurrent(lasting.display, window, context));
    glRectf(-1, -1, 1, 1);
    glXSwapBuffers(lasting.display, window);
    glXMakeCurrent(lasting.display, None, NULL);
    glXDestroyContext(lasting.display, context);
    XDestroyWindow(lasting.display, window);
}

static void display_cycle(void) {
    GlxWindow w = open_glx_window(DOUBLE_BUFFERED, 200, 200);
    for (int frame = 0; frame < 5; frame++) {
        paint_heavily(1, 0, 0);
        glXSwapBuffers(w.display, w.window);
    }
    close_glx_window(w);
}

/* The library makes a second connection in the background, which is still under way when a short animation ends. */
int connect(int socket, __CONST_SOCKADDR_ARG address, socklen_t length) {
    if (gettid() != getpid()) usleep(20000);
    return ((__typeof__(&connect))dlsym(RTLD_NEXT, "connect"))(socket, address, length);
}

typedef struct {
    long heap, threads, descriptors, segments;
} Usage;

static Usage usage(void) {
    struct mallinfo2 heap = mallinfo2();
    Usage usage = {heap.uordblks + heap.hblkhd, count_entries("/proc/self/task"), count_entries("/proc/self/fd"), 0};
    FILE *maps = fopen("/proc/self/maps", "r");
    for (char line[512]; fgets(line, sizeof line, maps);) usage.segments += strstr(line, "memfd:") != NULL;
    fclose(maps);
    return usage;
}

/* Caches may grow a little, but by less than the smallest allocation for each of 10,000 cycles. */
static void check_cycles(const char *name, void (*cycle)(void), int count) {
    for (int i = 0; i < count / 10; i++) cycle();
    Usage before = usage();
    for (int i = 0; i < count; i++) cycle();
    Usage after = usage();
    if (after.heap - before.heap > 150000 || after.threads > before.threads || after.descriptors > before.descriptors ||
        after.segments > before.segments)
        FAIL("%s left %ld bytes, %ld threads, %ld descriptors and %ld segments", name, after.heap - before.heap,
             after.threads - before.threads, after.descriptors - before.descriptors, after.segments - before.segments);
}

int main(void) {
    setenv("PATINA_THREADS", "2", 1);
    int descriptors = count_entries("/proc/self/fd");
    display_cycle();
    CHECK_EQUAL(count_entries("/proc/self/fd"), descriptors);
    check_cycles("displays", display_cycle, 100);
    check_cycles("OSMesa", osmesa_cycle, 10000);
    check_cycles("EGL", egl_cycle, 10000);
    lasting = open_glx_window(DOUBLE_BUFFERED, 16, 16);
    check_cycles("windows", window_cycle, 10000);
    return test_result();
}
