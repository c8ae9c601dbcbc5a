/* SDL 2, over GLX and over EGL. */
// Link: -lSDL2
#include "support/x11.h"

#include <SDL2/SDL.h>

#include "support/client.h"

int main(void) {
    for (int uses_egl = 0; uses_egl < 2; uses_egl++) {
        setenv("SDL_VIDEO_X11_FORCE_EGL", uses_egl ? "1" : "0", 1);
        REQUIRE(SDL_Init(SDL_INIT_VIDEO) == 0);
        SDL_Window *window = SDL_CreateWindow("SDL", 0, 0, 100, 100, SDL_WINDOW_OPENGL);
        SDL_GLContext context = SDL_GL_CreateContext(window);
        REQUIRE(context);
        CHECK_EQUAL(!glXGetCurrentContext(), uses_egl);
        CHECK_EQUAL(SDL_GL_SetSwapInterval(1), 0);
        draw_for_client();
        SDL_GL_SwapWindow(window);
        check_screen();
        SDL_GL_DeleteContext(context);
        SDL_Quit();
    }
    return test_result();
}
