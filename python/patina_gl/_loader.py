"""Loads the library under all its names.

Libraries open OpenGL by name, and the loader answers with a loaded library of that SONAME before it searches any
folder. So there is a stub for each name, which only depends on the library.
"""

from __future__ import annotations

import ctypes
import os
import pathlib

FOLDER = pathlib.Path(__file__).resolve().parent / "lib"
LIBRARY = "libpatina.so.0"
RTLD_DI_LINKMAP = 2


class TooLateError(RuntimeError):
    """Another OpenGL was loaded before enable() was called."""


class _LinkMap(ctypes.Structure):
    _fields_ = [("offset", ctypes.c_void_p), ("path", ctypes.c_char_p)]


def _loaded(name: str) -> ctypes.CDLL | None:
    try:
        return ctypes.CDLL(name, os.RTLD_NOLOAD)
    except OSError:
        return None


def _path_of(library: ctypes.CDLL) -> str:
    link_map = ctypes.POINTER(_LinkMap)()
    ctypes.CDLL("libdl.so.2").dlinfo(ctypes.c_void_p(library._handle), RTLD_DI_LINKMAP, ctypes.byref(link_map))
    return os.fsdecode(link_map.contents.path)


def _is_patina(library: ctypes.CDLL) -> bool:
    """No other library is both OSMesa and a vendor of libglvnd."""
    return hasattr(library, "OSMesaMakeCurrent") and hasattr(library, "__egl_Main")


def load() -> None:
    stubs = sorted(path for path in FOLDER.glob("*.so*") if path.name != LIBRARY)
    # A name with a version comes first, as it is the one that the user will know.
    for stub in sorted(stubs, key=lambda path: path.suffix == ".so"):
        other = _loaded(stub.name)
        if other and not _is_patina(other):
            raise TooLateError(
                f"{_path_of(other)} is already loaded. Call patina_gl.enable() before importing anything that uses"
                " OpenGL, or start the program with the launcher: patina python ..."
            )
    # A copy from elsewhere may be in use already, and a process must have only one.
    ctypes.CDLL(LIBRARY if _loaded(LIBRARY) else str(FOLDER / LIBRARY), os.RTLD_GLOBAL)
    for stub in stubs:
        ctypes.CDLL(str(stub))
