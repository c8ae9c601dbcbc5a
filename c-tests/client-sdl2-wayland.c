/* SDL 2 with OpenGL ES, on Wayland. Weston runs in an X window, since SDL_Init crashes if there is no seat. */
// Link: build/xdg-shell.c -lwayland-client -lwayland-egl -lpng -lSDL2
#include "support/weston.h"
#include "support/x11.h"

#include <SDL2/SDL.h>

static void draw_and_look(void) {
    connect_to_weston();
    unsetenv("DISPLAY");
    setenv("SDL_VIDEODRIVER", "wayland", 1);
    /* SDL would look for the desktop's services. */
    setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", 1);
    setenv("DBUS_SYSTEM_BUS_ADDRESS", "disabled:", 1);
    REQUIRE(SDL_Init(SDL_INIT_VIDEO) == 0);
    SDL_SetHint(SDL_HINT_RENDER_DRIVER, "opengles2");
    SDL_Window *window = SDL_CreateWindow("SDL", 0, 0, SCREEN_WIDTH, SCREEN_HEIGHT, SDL_WINDOW_FULLSCREEN_DESKTOP);
    SDL_Renderer *renderer = SDL_CreateRenderer(window, -1, SDL_RENDERER_ACCELERATED | SDL_RENDERER_PRESENTVSYNC);
    REQUIRE(renderer);
    CHECK(strstr((const char *)glGetString(GL_VERSION), "OpenGL ES"));
    /* The desktop fades in first. */
    for (int tries = 0; tries < 100 && screen_pixel(-10, -10) != 0xffff00; tries++) {
        SDL_PumpEvents();
        SDL_SetRenderDrawColor(renderer, 0, 0, 255, 255);
        SDL_RenderClear(renderer);
        SDL_SetRenderDrawColor(renderer, 255, 255, 0, 255);
        SDL_RenderFillRect(renderer, &(SDL_Rect){0, 0, SCREEN_WIDTH / 2, SCREEN_HEIGHT / 2});
        SDL_RenderPresent(renderer);
        take_screenshot();
    }
    CHECK_EQUAL(screen_pixel(-10, -10), 0xffff00);
    CHECK_EQUAL(screen_pixel(10, 10), 0x0000ff);
    SDL_Quit();
}

int main(void) {
    start_weston("x11-backend.so");
    CHECK_EQUAL(wait_status(start_child(draw_and_look)), 0);
    stop_weston();
    return test_result();
}
