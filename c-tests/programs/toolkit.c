/* Built with -DTOOLKIT, a library that opens OpenGL by name, as GLFW does. Otherwise a program that links it. */
#define _GNU_SOURCE
#include <GL/gl.h>
#include <dlfcn.h>
#include <stdio.h>

void *toolkit_function(const char *library, const char *name);

#ifdef TOOLKIT
void *toolkit_function(const char *library, const char *name) {
    void *handle = dlopen(library, RTLD_LAZY | RTLD_LOCAL);
    return handle ? dlsym(handle, name) : NULL;
}
#else
int main(int count, char **libraries) {
    glFlush();
    for (int i = 1; i < count; i++) {
        void *found = toolkit_function(libraries[i], "glFlush");
        if (!found || found != dlsym(RTLD_DEFAULT, "glFlush") || !toolkit_function(libraries[i], "OSMesaMakeCurrent")) {
            printf("%s is another driver\n", libraries[i]);
            return 1;
        }
    }
    puts("one driver");
    return 0;
}
#endif
