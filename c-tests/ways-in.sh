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

# However the library has come in, a toolkit that opens OpenGL by any name gets the same one.
mapfile -t names <packaging/names
cc -DTOOLKIT -shared -fPIC -o "$scratch/libtoolkit.so" c-tests/programs/toolkit.c -ldl
link_toolkit=(cc -o "$scratch/toolkit" c-tests/programs/toolkit.c "$scratch/libtoolkit.so" -ldl)
"${link_toolkit[@]}" "${flags[@]}"
prints 'one driver' "$scratch/toolkit" "${names[@]}"
prints 'NEEDED.*libGL.so.1' readelf -d "$scratch/toolkit"
"${link_toolkit[@]}" -L"$lib" -Wl,--enable-new-dtags,-rpath,"$lib" -lGL
prints 'one driver' "$scratch/toolkit" "${names[@]}"
"${link_toolkit[@]}" -lGL
prints 'one driver' env LD_PRELOAD="$(realpath --relative-to=. "$lib")/libGL.so.1" "$scratch/toolkit" "${names[@]}"
mkdir "$scratch/game"
ln -s "$lib/libGL.so.1" "$scratch/game"
prints 'one driver' env LD_LIBRARY_PATH="$scratch/game" "$scratch/toolkit" "${names[@]}"

cmake -S c-tests/programs -B "$scratch/cmake" -DCMAKE_LIBRARY_PATH="$lib"
cmake --build "$scratch/cmake"
prints Patina "$scratch/cmake/egl"
