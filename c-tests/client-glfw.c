/* GLFW, through each of its three ways to make a context. */
// Link: -lglfw
#include "support/x11.h"

#include <GLFW/glfw3.h>

#include "support/client.h"

int main(void) {
    REQUIRE(glfwInit());
    const int interfaces[] = {GLFW_NATIVE_CONTEXT_API, GLFW_EGL_CONTEXT_API, GLFW_OSMESA_CONTEXT_API};
    for (int i = 0; i < COUNT(interfaces); i++) {
        glfwWindowHint(GLFW_CONTEXT_CREATION_API, interfaces[i]);
        glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 4);
        CHECK(!glfwCreateWindow(100, 100, "too new", NULL, NULL));
        glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 2);
        GLFWwindow *window = glfwCreateWindow(100, 100, "GLFW", NULL, NULL);
        REQUIRE(window);
        glfwMakeContextCurrent(window);
        draw_for_client();
        CHECK_PIXEL(50, 50, 255, 255, 0, 255);
        glfwSwapBuffers(window);
        if (interfaces[i] != GLFW_OSMESA_CONTEXT_API) check_screen();
        glfwDestroyWindow(window);
    }
    glfwTerminate();
    return test_result();
}
