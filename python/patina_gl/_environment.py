"""The variables that lead libraries, and child processes, to Patina."""

import os

from ._loader import FOLDER

# These libraries look for OpenGL with ldconfig, which does not know the wheel's folder.
LIBRARIES = {
    "EGL_LIBRARY": "libEGL.so.1",
    "GLCONTEXT_LINUX_LIBEGL": "libEGL.so.1",
    "GLCONTEXT_LINUX_LIBGL": "libGL.so.1",
    "OSMESA_LIBRARY": "libOSMesa.so.8",
    "VISPY_GL_LIB": "libGL.so.1",
}

# The variables that we have given a back end, so that a later choice of the program's can overrule them.
PICKED = "PATINA_GL_PICKED"


def is_headless() -> bool:
    return not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def pick(name: str, value: str) -> None:
    """Sets a variable, unless the user has."""
    picked = dict(item.split("=") for item in os.environ.get(PICKED, "").split())
    if os.environ.get(name, "") in ("", picked.get(name)):
        os.environ[name] = picked[name] = value
        os.environ[PICKED] = " ".join(map("=".join, picked.items()))


def pick_back_ends() -> None:
    # MuJoCo refuses a PyOpenGL platform other than its own. Without a wish for either, it is OSMesa: pyrender asks
    # EGL for a later OpenGL than it needs.
    wishes = [os.environ.get(name, "").lower() for name in ("MUJOCO_GL", "PYOPENGL_PLATFORM")]
    platform = "egl" if "egl" in wishes else "osmesa"
    pick("MUJOCO_GL", platform)
    pick("PYOPENGL_PLATFORM", platform)
    pick("VTK_DEFAULT_OPENGL_WINDOW", "vtkEGLRenderWindow")
    pick("PYVISTA_OFF_SCREEN", "true")
    pick("PYGLET_HEADLESS", "true")
    pick("ARCADE_HEADLESS", "true")


def prepare() -> None:
    os.environ.update({variable: str(FOLDER / name) for variable, name in LIBRARIES.items()})
    inherited = [folder for folder in os.environ.get("LD_LIBRARY_PATH", "").split(":") if folder]
    os.environ["LD_LIBRARY_PATH"] = ":".join(dict.fromkeys([str(FOLDER), *inherited]))
    os.environ["PATINA_GL_ENABLED"] = "1"
    if is_headless():
        pick_back_ends()
