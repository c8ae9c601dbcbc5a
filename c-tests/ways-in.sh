# Every way in which a program can be given Patina as it lies in build/lib.
. "$(dirname "$0")/support/script.sh"
cc -Wall -Wextra -Werror -o "$scratch/glew" c-tests/programs/glew.c -lGLEW -lGL -lX11
cc -Wall -Wextra -Werror -o "$scratch/egl" c-tests/programs/egl.c -lEGL -lOpenGL

for setting in LD_PRELOAD="$lib/libGL.so.1" LD_LIBRARY_PATH="$lib"; do
    prints 'renderer string: Patina' env "$setting" glxinfo -B
    prints Patina env "$setting" "$scratch/glew"
    prints Patina env -u DISPLAY "$setting" "$scratch/egl"
done

for platform in osmesa egl; do
    prints Patina env -u DISPLAY LD_LIBRARY_PATH="$lib" PYOPENGL_PLATFORM=$platform \
        "${PYTHON:-python3}" c-tests/programs/pyopengl.py
done

read -ra flags <<<"$(PKG_CONFIG_PATH=$lib/pkgconfig pkg-config --cflags --libs patina)"
cc -o "$scratch/linked" c-tests/programs/egl.c "${flags[@]}"
prints Patina "$scratch/linked"

cmake -S c-tests/programs -B "$scratch/cmake" -DCMAKE_LIBRARY_PATH="$lib"
cmake --build "$scratch/cmake"
prints Patina "$scratch/cmake/egl"
