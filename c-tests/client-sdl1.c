/* SDL 1.2. */
// Link: -lSDL
#include "support/x11.h"

#include <SDL/SDL.h>

#include "support/client.h"

int main(void) {
    setenv("SDL_VIDEO_WINDOW_POS", "0,0", 1);
    REQUIRE(SDL_Init(SDL_INIT_VIDEO) == 0);
    SDL_GL_SetAttribute(SDL_GL_DOUBLEBUFFER, 1);
    REQUIRE(SDL_SetVideoMode(100, 100, 0, SDL_OPENGL));
    draw_for_client();
    SDL_GL_SwapBuffers();
    check_screen();
    SDL_Quit();
    return test_result();
}
