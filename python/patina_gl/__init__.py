"""OpenGL in software, for rendering with no GPU and no display.

import patina_gl; patina_gl.enable()   # before importing mujoco, pyvista, moderngl, pyrender, vispy, pyglet, ...
"""

from . import _environment, _imports, _loader
from ._loader import TooLateError

__all__ = ["TooLateError", "enable"]


def enable() -> None:
    """Makes Patina the OpenGL of this process and of its children. Calling it again does no harm.

    Raises TooLateError, and changes nothing, if another OpenGL has been loaded.
    """
    _loader.load()
    _environment.prepare()
    _imports.watch()
