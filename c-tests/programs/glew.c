/* A GLEW program, built against the system's headers and libraries. It prints its renderer if all is well. */
#include <GL/glxew.h>
#include <stdio.h>

#define NEED(condition) if (!(condition)) return printf("no %s\n", #condition)

int main(void) {
    Display *display = XOpenDisplay(NULL);
    XVisualInfo *visual = glXChooseVisual(display, 0, (int[]){GLX_RGBA, GLX_DOUBLEBUFFER, None});
    NEED(visual);
    Window window = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, 8, 8, 0, 0, 0);
    NEED(glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True)));
    NEED(glewInit() == GLEW_OK && GLEW_VERSION_2_1 && GLEW_ARB_imaging && GLXEW_VERSION_1_4 && GLXEW_SGIX_pbuffer);

    int count;
    unsigned width = 0;
    GLXFBConfig *configs = glXChooseFBConfigSGIX(display, 0, (int[]){None}, &count);
    NEED(configs);
    GLXPbuffer pbuffer = glXCreateGLXPbufferSGIX(display, configs[0], 5, 5, NULL);
    glXQueryGLXPbufferSGIX(display, pbuffer, GLX_WIDTH, &width);
    NEED(width == 5);
    NEED(glXMakeCurrent(display, pbuffer, glXCreateContextWithConfigSGIX(display, configs[0], GLX_RGBA_TYPE, NULL, True)));
    GLuint pixel = 0;
    glWindowPos2i(4, 4);
    glDrawPixels(1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &(GLuint){0xff123456});
    glReadPixels(4, 4, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &pixel);
    NEED(pixel == 0xff123456);
    puts((const char *)glGetString(GL_RENDERER));
    XCloseDisplay(display);
    return 0;
}
