"""With no display, adjusts a library's back end just before it is imported, where no variable set earlier would do."""

from __future__ import annotations

import ctypes
import importlib.util
import sys

from . import _environment


def _follow_later_choices() -> None:
    """The program may have set MUJOCO_GL or PYOPENGL_PLATFORM since enable(), and the two must agree."""
    if "OpenGL.platform" not in sys.modules:
        _environment.pick_back_ends()


def _give_pyopengl_egl() -> None:
    if "OpenGL.platform" not in sys.modules:
        _environment.pick("PYOPENGL_PLATFORM", "egl")
        _environment.pick_back_ends()
    else:
        _add_egl_to_pyopengl_osmesa()


def _add_egl_to_pyopengl_osmesa() -> None:
    """PyOpenGL settles on one platform at its first import, but Patina's OSMesa is EGL and OpenGL ES too."""
    module = sys.modules["OpenGL.platform"]
    platform = module.PLATFORM
    if hasattr(platform, "EGL") or not hasattr(platform, "OSMesa"):
        return
    # This takes OSMesaGetCurrentContext from the platform, so it must be imported before that changes.
    osmesa = importlib.import_module("OpenGL.osmesa")
    egl_context = ctypes.CFUNCTYPE(ctypes.c_void_p)(("eglGetCurrentContext", platform.GL))

    def current_context() -> object:
        return osmesa.OSMesaGetCurrentContext() or egl_context()

    vars(platform).update(dict.fromkeys(["EGL", "GLES1", "GLES2", "GLES3"], platform.GL))
    for namespace in (platform, module):
        vars(namespace).update(GetCurrentContext=current_context, CurrentContextIsValid=current_context)


def _give_moderngl_egl() -> None:
    """Its default is X11, and it has no variable for that."""
    if importlib.util.find_spec("glcontext"):
        glcontext = importlib.import_module("glcontext")
        vars(glcontext)["default_backend"] = lambda: glcontext.get_backend_by_name("egl")


def _give_vispy_egl() -> None:
    """It would take any toolkit that is installed, and it has no variable either."""
    config = importlib.import_module("vispy.util").config
    config["default_backend"] = config["default_backend"] or "egl"


ADJUSTMENTS = {
    "moderngl": _give_moderngl_egl,
    "mujoco": _follow_later_choices,
    "OpenGL.EGL": _give_pyopengl_egl,
    "OpenGL.GLES1": _give_pyopengl_egl,
    "OpenGL.GLES2": _give_pyopengl_egl,
    "OpenGL.GLES3": _give_pyopengl_egl,
    "OpenGL.platform": _follow_later_choices,
    "vispy.app": _give_vispy_egl,
}


class _Watcher:
    """A finder that finds nothing, and so leaves each import to the others."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> None:
        if name in ADJUSTMENTS and _environment.is_headless():
            ADJUSTMENTS[name]()


def watch() -> None:
    if not any(isinstance(finder, _Watcher) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Watcher())
