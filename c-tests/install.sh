# Installing, being a vendor of the system's libglvnd, uninstalling, and the Debian package.
. "$(dirname "$0")/support/script.sh"
prefix=$scratch/prefix
cc -o "$scratch/glew" c-tests/programs/glew.c -lGLEW -lGL -lX11
cc -o "$scratch/egl" c-tests/programs/egl.c -lEGL -lOpenGL

packaging/install install "" "$prefix" 1.2.3
[ -z "$(cd "$prefix" && find . ! -type d | grep -v patina)" ]
prints "$prefix/lib/patina/libGL.so.1" "$prefix/bin/patina" --info
prints Patina "$prefix/bin/patina" "$scratch/glew"
read -ra flags <<<"$(PKG_CONFIG_PATH=$prefix/lib/pkgconfig pkg-config --cflags --libs patina)"
cc -o "$scratch/demo" examples/render-to-texture.c "${flags[@]}" -lm
prints "$scratch/demo.png" "$scratch/demo" "$scratch/demo.png"

prints 'soname: \[libGLX_patina.so.0\]' readelf -d "$prefix/lib/libGLX_patina.so.0"
as_vendor=(env LD_LIBRARY_PATH="$prefix/lib" __GLX_VENDOR_LIBRARY_NAME=patina
    __EGL_VENDOR_LIBRARY_DIRS="$prefix/share/glvnd/egl_vendor.d")
prints libGLdispatch "${as_vendor[@]}" ldd "$scratch/glew"
prints 'renderer string: Patina' "${as_vendor[@]}" glxinfo -B
prints Patina "${as_vendor[@]}" "$scratch/glew"
prints Patina "${as_vendor[@]}" "$scratch/egl"
"${as_vendor[@]}" "${PYTHON:-python3}" c-tests/programs/vendor.py
prints "GL_RENDERER: Patina" "${as_vendor[@]}" es2_info
# It exits with the number of platforms that have no display.
prints "vendor string: Patina" echo "$("${as_vendor[@]}" eglinfo 2>&1)"
# libglvnd falls back on the vendor called "indirect" when it cannot load the one that the server names.
ln -s "$prefix/lib/libGLX_patina.so.0" "$scratch/libGLX_indirect.so.0"
: >"$scratch/libGLX_mesa.so.0"
prints 'renderer string: Patina' env LD_LIBRARY_PATH="$scratch" glxinfo -B

packaging/install uninstall "" "$prefix" 1.2.3
[ -z "$(find "$prefix" ! -type d)" ]

if command -v dpkg-deb >/dev/null; then
    mkdir -p "$scratch/build/lib32"
    cp -r "$lib" "$lib/../bin" "$scratch/build"
    # A stand-in for the 32-bit library, which takes a cross compiler.
    [ "$(uname -m)" != x86_64 ] ||
        cc -m32 -shared -nostdlib -x c -o "$scratch/build/lib32/libpatina.so.0" - <<<'void glFlush(void) {}'
    BUILD=$scratch/build packaging/make-deb 1.2.3 "$scratch"
    dpkg-deb --extract "$scratch"/patina_1.2.3_*.deb "$scratch/unpacked"
    prints Patina "$scratch/unpacked/usr/bin/patina" "$scratch/egl"
    prints '^libdir=/usr/lib/patina$' cat "$scratch/unpacked/usr/lib/pkgconfig/patina.pc"
    prints '^\.TH PATINA 1' zcat "$scratch/unpacked/usr/share/man/man1/patina.1.gz"
    if [ "$(uname -m)" = x86_64 ]; then
        dpkg-deb --extract "$scratch"/patina-lib32_1.2.3_*.deb "$scratch/32"
        prints /usr/lib32/libEGL_patina.so.0 cat "$scratch/32/usr/share/glvnd/egl_vendor.d/99_patina32.json"
        for vendor in "$scratch"/32/usr/{lib32,lib/i386-linux-gnu}/lib{GLX,EGL}_patina.so.0; do
            prints ELF32 readelf -h "$vendor"
            prints 'rpath: .*/usr/lib32/patina' readelf -d "$vendor"
        done
    fi
fi
