# The launcher's options and exit statuses.
. "$(dirname "$0")/support/script.sh"
patina=$lib/../bin/patina

status_of() {
    "$@" >/dev/null 2>&1 && echo 0 || echo $?
}

prints '^usage: patina' "$patina" --help
prints '^patina [0-9]+\.[0-9]+' "$patina" --version
prints '^threads: +5$' env PATINA_THREADS=5 "$patina" --info
prints GL_ARB_imaging "$patina" --info
prints 'renderer string: Patina' "$patina" glxinfo -B
prints ':/inherited --info$' env LD_LIBRARY_PATH=/inherited "$patina" -- sh -c 'echo $LD_LIBRARY_PATH $0' --info
[ "$(status_of "$patina")" = 2 ]
[ "$(status_of "$patina" --loud true)" = 2 ]
[ "$(status_of "$patina" --capture)" = 2 ]
[ "$(status_of "$patina" --capture /dev/null/frames true)" = 125 ]
[ "$(status_of "$patina" "$scratch")" = 126 ]
[ "$(status_of "$patina" "$scratch/absent")" = 127 ]
[ "$(status_of "$patina" sh -c 'exit 7')" = 7 ]

mkdir "$scratch/frames"
echo earlier >"$scratch/frames/frame-000001.png"
cc -o "$scratch/one-frame" -x c - -lGL -lX11 <<'END'
#include <GL/glx.h>
int main(void) {
    Display *display = XOpenDisplay(NULL);
    Window window = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, 8, 8, 0, 0, 0);
    XVisualInfo *visual = glXChooseVisual(display, 0, (int[]){GLX_RGBA, GLX_DOUBLEBUFFER, None});
    glXMakeCurrent(display, window, glXCreateContext(display, visual, NULL, True));
    glXSwapBuffers(display, window);
}
END
"$patina" --capture="$scratch/frames" "$scratch/one-frame"
[ "$(cat "$scratch/frames/frame-000001.png")" = earlier ]
[ "$(ls "$scratch/frames" | xargs)" = "frame-000001.png frame-000002.png" ]

# glxgears runs until it has reported a rate.
coproc gears { exec "$patina" --fps --capture "$scratch/new folder" glxgears -geometry 64x48 2>&1; }
pid=$!
grep -Eqm1 '^patina: [0-9.]+ fps' <&"${gears[0]}"
kill $pid
header=$(od -An -tx1 -N24 "$scratch/new folder/frame-000002.png" | tr -d ' \n')
[ "$header" = 89504e470d0a1a0a0000000d494844520000004000000030 ]
